//! What every resource shares: a key, a number, and a chain of immutable revisions.

use std::{borrow::Cow, fmt::Debug, num::NonZeroU64, ops::Deref, sync::Arc};

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::{Code, ContentKind, Extras, Mnemonic, Number, Seq, Text, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Kind {
    Owner,
    Repo,
    Version,
    Concept,
    Mapping,
    Reference,
    RegistryEntry,
}

pub trait Resource: Clone + Debug + PartialEq + Serialize + DeserializeOwned + Send + Sync + 'static {
    const KIND: Kind;

    /// What tells it from the others of its kind in one ledger.
    fn key(&self) -> Cow<'_, str>;

    /// About how many bytes of heap it holds, for bounding caches.
    fn weight(&self) -> usize {
        1024
    }
}

/// A concept or a mapping.
pub trait Content: Resource {
    const CONTENT: ContentKind;

    fn code(&self) -> &Code;
    fn external_id(&self) -> Option<&str>;
    fn extras(&self) -> &Extras;
    fn extras_mut(&mut self) -> &mut Extras;
    fn is_retired(&self) -> bool;
    fn retire_reason(&self) -> Option<&str>;
    fn set_retired(&mut self, retired: bool, reason: Option<Text>);
}

macro_rules! content {
    ($name:ident) => {
        impl Content for crate::$name {
            const CONTENT: ContentKind = ContentKind::$name;

            fn code(&self) -> &Code {
                &self.id
            }
            fn external_id(&self) -> Option<&str> {
                self.external_id.as_deref()
            }
            fn extras(&self) -> &Extras {
                &self.extras
            }
            fn extras_mut(&mut self) -> &mut Extras {
                &mut self.extras
            }
            fn is_retired(&self) -> bool {
                self.retired
            }
            fn retire_reason(&self) -> Option<&str> {
                self.retire_reason.as_deref()
            }
            fn set_retired(&mut self, retired: bool, reason: Option<Text>) {
                (self.retired, self.retire_reason) = (retired, reason);
            }
        }
    };
}

content!(Concept);
content!(Mapping);

/// Who did something, and when.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Stamp {
    pub by: Mnemonic,
    pub at: Time,
}

/// Where a resource came from. A newer export takes away only what an earlier one brought.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Provenance {
    /// It was created on this server.
    #[default]
    Local,
    /// It is as an export gave it.
    Imported,
    /// An export brought it, and it was edited here since.
    Edited,
}

impl Provenance {
    pub fn after_edit(self) -> Self {
        if self == Self::Local { self } else { Self::Edited }
    }
}

/// One immutable state of a resource.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Revision<T> {
    pub number: Number<T>,
    /// The commit that wrote it.
    pub seq: Seq,
    /// The commit of the revision that it replaced.
    pub previous: Option<Seq>,
    pub created: Stamp,
    pub updated: Stamp,
    pub comment: Option<Text>,
    #[serde(default)]
    pub provenance: Provenance,
    /// What clients see in place of `seq`, in a ledger whose commits mean nothing to them: a copy or a side ledger.
    #[serde(default)]
    pub shown_version: Option<NonZeroU64>,
    /// Set if it only gives the revision before it a new `version`, and takes that one's place in the history.
    #[serde(default)]
    pub renewal: Option<Box<Renewal>>,
    pub body: T,
}

/// The revision that first held a renewed revision's content.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Renewal {
    pub seq: Seq,
    pub previous: Option<Seq>,
}

/// A revision as catalogs and readers share it.
pub type Row<T> = Arc<Revision<T>>;

impl<T> Revision<T> {
    /// A first revision, made on this server.
    pub fn first(number: Number<T>, seq: Seq, stamp: Stamp, body: T) -> Self {
        Self {
            number,
            seq,
            previous: None,
            created: stamp.clone(),
            updated: stamp,
            comment: None,
            provenance: Provenance::Local,
            shown_version: None,
            renewal: None,
            body,
        }
    }

    /// The `version` of a concept or mapping, as clients see it.
    pub fn version(&self) -> u64 {
        self.shown_version.map_or(self.seq, NonZeroU64::get)
    }

    /// The commit that wrote its content.
    pub fn written_at(&self) -> Seq {
        self.renewal.as_ref().map_or(self.seq, |renewal| renewal.seq)
    }

    /// The commit of the entry before it in the history that clients see.
    pub fn shown_previous(&self) -> Option<Seq> {
        self.renewal.as_ref().map_or(self.previous, |renewal| renewal.previous)
    }

    /// Its place in the order of last update.
    pub fn position(&self) -> (Seq, Number<T>) {
        (self.seq, self.number)
    }
}

impl<T> Deref for Revision<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.body
    }
}

/// What a repository holds at one `seq`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    /// Unretired ones only, as for `mappings`.
    pub concepts: u64,
    pub mappings: u64,
    pub references: u64,
    /// Links from a concept to a parent.
    pub links: u64,
}
