//! What a commit does to resources, for every kind of resource.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};
use termvault_model::{
    Concept, Counts, Error, Kind, Mapping, Owner, Reference, RegistryEntry, Repo, Resource, Result, Row, Seq, Text,
    Time, Version,
};

use crate::{Catalog, Set};

/// What one commit did to one resource. A revision's item holds this, and so does the log.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Change<T> {
    Put(Row<T>),
    /// From here on the key is free. Earlier revisions stay, for the versions that hold them.
    Erase {
        key: Text,
        /// 0 once a purge has begun to remove the earlier revisions.
        previous: Seq,
        /// Format 1 did not record it.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        at: Option<Time>,
    },
}

impl<T: Resource> Change<T> {
    pub fn erasing(row: &Row<T>, at: Time) -> Self {
        Self::Erase { key: row.key().into(), previous: row.seq, at: Some(at) }
    }

    pub fn key(&self) -> Cow<'_, str> {
        match self {
            Self::Put(row) => row.key(),
            Self::Erase { key, .. } => key.as_str().into(),
        }
    }

    pub fn row(&self) -> Option<&Row<T>> {
        match self {
            Self::Put(row) => Some(row),
            Self::Erase { .. } => None,
        }
    }

    /// The commit of the revision that this change replaced.
    pub fn previous(&self) -> Option<Seq> {
        match self {
            Self::Put(row) => row.previous,
            Self::Erase { previous, .. } => Some(*previous).filter(|previous| *previous > 0),
        }
    }
}

/// A kind of resource that ledgers hold.
pub trait Stored: Resource {
    fn set(catalog: &Catalog) -> &Set<Self>;
    fn set_mut(catalog: &mut Catalog) -> &mut Set<Self>;
    fn changes(changes: &Changes) -> &[Change<Self>];
    fn changes_mut(changes: &mut Changes) -> &mut Vec<Change<Self>>;
    /// What it adds to its repository's counts.
    fn counts(&self) -> Counts;
}

/// A kind whose rows are always in memory, so that reading them cannot fail. Concepts and mappings may be in files.
pub trait Resident: Stored {}

impl Resident for Owner {}
impl Resident for Repo {}
impl Resident for Version {}
impl Resident for Reference {}
impl Resident for RegistryEntry {}

/// Runs a block once for each kind of resource, with `$T` as that kind's type.
#[macro_export]
macro_rules! for_each_kind {
    ($T:ident => $body:block) => {
        $crate::for_each_kind!($T => $body; Owner Repo Version Concept Mapping Reference RegistryEntry)
    };
    ($T:ident => $body:block; $($name:ident)*) => {{
        $({
            type $T = termvault_model::$name;
            $body
        })*
    }};
}

macro_rules! kinds {
    ($($name:ident in $field:ident as $letter:literal counts $counts:expr;)*) => {
        /// Changes by kind, each kind's in the order that they were made.
        #[derive(Clone, Debug, Default)]
        pub struct Changes { $(pub $field: Vec<Change<$name>>),* }

        impl Changes {
            pub fn len(&self) -> usize {
                0 $(+ self.$field.len())*
            }

            pub fn is_empty(&self) -> bool {
                self.len() == 0
            }

            /// Adds a change from a line of the log.
            pub(crate) fn push_json(&mut self, letter: char, json: &str) -> Result<()> {
                match letter {
                    $($letter => self.$field.push(serde_json::from_str(json).map_err(Error::internal)?),)*
                    _ => return Err(Error::internal(format!("{letter:?} is no kind of resource"))),
                }
                Ok(())
            }
        }

        /// What stands for a kind in keys and in the log.
        pub(crate) fn letter(kind: Kind) -> char {
            match kind { $(Kind::$name => $letter),* }
        }

        $(impl Stored for $name {
            fn set(catalog: &Catalog) -> &Set<Self> {
                &catalog.$field
            }
            fn set_mut(catalog: &mut Catalog) -> &mut Set<Self> {
                &mut catalog.$field
            }
            fn changes(changes: &Changes) -> &[Change<Self>] {
                &changes.$field
            }
            fn changes_mut(changes: &mut Changes) -> &mut Vec<Change<Self>> {
                &mut changes.$field
            }
            fn counts(&self) -> Counts {
                let counts: fn(&Self) -> Counts = $counts;
                counts(self)
            }
        })*
    };
}

kinds! {
    Owner in owners as 'O' counts |_| Counts::default();
    Repo in repos as 'S' counts |_| Counts::default();
    Version in versions as 'V' counts |_| Counts::default();
    Concept in concepts as 'C' counts |concept| Counts {
        concepts: (!concept.retired).into(),
        links: concept.parents.len() as u64,
        ..Counts::default()
    };
    Mapping in mappings as 'M' counts |mapping| Counts { mappings: (!mapping.retired).into(), ..Counts::default() };
    Reference in references as 'R' counts |_| Counts { references: 1, ..Counts::default() };
    RegistryEntry in registry as 'U' counts |_| Counts::default();
}
