//! A collection's references: what each says.
//!
//! One reference is one `include` or `exclude` of a FHIR `ValueSet.compose`, with at most one listed code. It brings
//! what its system, its filters and all of its value sets have in common.

use std::{borrow::Cow, sync::Arc};

use serde::{Deserialize, Serialize};

use crate::{
    Code, ContentKind, Extras, Kind, OwnerNumber, OwnerUrl, RepoKind, RepoNumber, RepoUrl, Resource, Seq, Text,
    VersionId, cascade::Cascade, expression::check_length, filter::Filter, input::quoted,
};
pub use crate::{
    pin::{Composition, Narrowing, Pin},
    reference_edit::{NewReference, ReferenceEdit, ReferenceOptions, Transform, check_weight},
};

/// A repository, by its relative or canonical URL, and perhaps one of its versions.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct System {
    pub url: Text,
    pub version: Option<VersionId>,
}

/// The repository that a reference's URL led to when it was added, and its owner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Binding {
    pub source: RepoNumber,
    pub owner: OwnerNumber,
}

/// All that decides which states of which repository a reference reads.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Origin {
    pub system: System,
    pub kind: RepoKind,
    pub namespace: Option<OwnerUrl>,
    pub binding: Option<Binding>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reference {
    pub expression: Text,
    /// An exclusion takes away what the others bring.
    pub include: bool,
    /// Its source, or if it names none its first value set.
    pub system: System,
    /// `None` is both kinds, of a whole source.
    pub kind: Option<ContentKind>,
    pub code: Option<Code>,
    pub revision: Option<Seq>,
    /// The references of one request share it.
    pub cascade: Option<Arc<Cascade>>,
    /// `None` if its URL led nowhere when it was added, if an export brought it, and in format 1.
    #[serde(default)]
    pub binding: Option<Binding>,
    /// `None` for most, so that they take little memory.
    #[serde(default)]
    pub selector: Option<Box<Selector>>,
    /// Fields that it was given and that do not follow from the above. Replies show them.
    #[serde(default)]
    pub as_given: Extras,
    /// Whether an export gave it in a form that this server cannot evaluate. It then brings nothing by itself.
    #[serde(default)]
    pub is_opaque: bool,
    /// How many with its expression came before it. OCL lets a collection hold one expression several times.
    #[serde(default)]
    pub repeat: u32,
}

/// What a reference may say beyond a source and a code.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Selector {
    /// Whether the reference's `system` is a collection.
    pub reads_collection: bool,
    pub filters: Vec<Filter>,
    /// Further collections, each of which must hold what the reference brings.
    pub within: Vec<ValueSet>,
    /// The owner whose registry and claims say what its canonical URLs mean.
    pub namespace: Option<OwnerUrl>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ValueSet {
    pub system: System,
    pub binding: Option<Binding>,
}

impl Resource for Reference {
    const KIND: Kind = Kind::Reference;

    fn key(&self) -> Cow<'_, str> {
        if self.include && !self.is_opaque && self.repeat == 0 && self.selector.is_none() {
            return self.expression.as_str().into();
        }
        let exclusion = if self.include { "" } else { "!" };
        let opaque = if self.is_opaque { "?" } else { "" };
        let repeat = if self.repeat > 0 { format!("{}#", self.repeat) } else { String::new() };
        let value_sets: String = self.value_sets().map(|system| format!(" in {system}")).collect();
        format!("{repeat}{opaque}{exclusion}{}{value_sets}", self.expression).into()
    }

    fn weight(&self) -> usize {
        let cascade = self.cascade.as_ref().map_or(0, |cascade| cascade.weight());
        let value_sets: usize = self.value_sets().map(|system| size_of::<ValueSet>() + system.url.len()).sum();
        // The expression spells the filters out.
        let filters = self.selector.as_ref().map_or(0, |_| size_of_val(self.filters()) + self.expression.len());
        self.expression.len() + self.system.url.len() + self.as_given.as_json().len() + cascade + value_sets + filters
    }
}

impl System {
    /// Reads a relative URL that may end in a version, or a canonical one that may end in `|version`.
    pub fn parse(text: &str) -> Result<Self, String> {
        let (url, version) = text.trim().split_once('|').unwrap_or((text.trim(), ""));
        check_length(url)?;
        let version = (!version.is_empty()).then(|| VersionId::parse(version)).transpose()?;
        match RepoUrl::parse_versioned(url) {
            Some((repo, own)) => Ok(Self { url: repo.to_string().into(), version: version.or(own) }),
            None if url.contains(':') && !url.starts_with('/') => Ok(Self { url: url.into(), version }),
            None => {
                crate::ids::check_lengths_in(url)?;
                Err(format!(
                    "{} is neither a URL such as /orgs/Clinic/sources/Terms/ nor a canonical URL.",
                    quoted(text)
                ))
            }
        }
    }

    pub fn relative(&self) -> Option<RepoUrl> {
        RepoUrl::parse_versioned(&self.url).map(|(repo, _)| repo)
    }
}

impl std::fmt::Display for System {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.url)?;
        self.version.iter().try_for_each(|version| write!(f, "|{version}"))
    }
}

impl Reference {
    pub fn blank(expression: Text, system: System) -> Self {
        Self {
            expression,
            include: true,
            system,
            kind: None,
            code: None,
            revision: None,
            cascade: None,
            binding: None,
            selector: None,
            as_given: Extras::default(),
            is_opaque: false,
            repeat: 0,
        }
    }

    pub fn reads_collection(&self) -> bool {
        self.selector.as_ref().is_some_and(|selector| selector.reads_collection)
    }

    pub fn filters(&self) -> &[Filter] {
        self.selector.as_ref().map_or(&[], |selector| &selector.filters)
    }

    pub fn namespace(&self) -> Option<&OwnerUrl> {
        self.selector.as_ref()?.namespace.as_ref()
    }

    fn within(&self) -> &[ValueSet] {
        self.selector.as_ref().map_or(&[], |selector| &selector.within)
    }

    /// Every collection that it names.
    pub fn value_sets(&self) -> impl Iterator<Item = &System> {
        self.reads_collection().then_some(&self.system).into_iter().chain(self.within().iter().map(|set| &set.system))
    }

    /// Whether it says which concepts to start from, as a cascade needs.
    pub fn can_cascade(&self) -> bool {
        self.kind == Some(ContentKind::Concept) && (self.code.is_some() || !self.filters().is_empty())
    }

    /// That of its `system`.
    pub fn origin(&self) -> Origin {
        Origin {
            system: self.system.clone(),
            kind: if self.reads_collection() { RepoKind::Collection } else { RepoKind::Source },
            namespace: self.namespace().cloned(),
            binding: self.binding,
        }
    }

    /// Those of the collections that narrow it.
    pub fn narrowing_origins(&self) -> impl Iterator<Item = Origin> {
        self.within().iter().map(|set| Origin {
            system: set.system.clone(),
            kind: RepoKind::Collection,
            namespace: self.namespace().cloned(),
            binding: set.binding,
        })
    }

    pub fn origins(&self) -> impl Iterator<Item = Origin> {
        [self.origin()].into_iter().chain(self.narrowing_origins())
    }

    /// Sets the binding of each origin, in the order of `origins`.
    pub fn bind(&mut self, bindings: Vec<Option<Binding>>) {
        let within = self.selector.iter_mut().flat_map(|selector| &mut selector.within).map(|set| &mut set.binding);
        [&mut self.binding].into_iter().chain(within).zip(bindings).for_each(|(own, binding)| *own = binding);
    }

    /// Adds a field to those that are only shown.
    pub fn showing(mut self, field: &str, value: &str) -> Self {
        let mut shown = self.as_given.to_object();
        shown.insert(field.into(), value.into());
        self.as_given = Extras::new(&shown);
        self
    }
}
