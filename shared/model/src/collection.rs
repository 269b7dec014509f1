//! A collection's references: what each says.

use std::{borrow::Cow, sync::Arc};

use serde::{Deserialize, Serialize};

pub use crate::reference_edit::{NewReference, ReferenceEdit, ReferenceOptions, Transform, check_weight};
use crate::{
    Code, ContentKind, ContentUrl, Error, Extras, Kind, LedgerNumber, OwnerNumber, RepoKind, RepoNumber, RepoUrl,
    Resource, Result, Seq, Text, VersionId,
    cascade::Cascade,
    input::{Fields, Object, choice_of, number_of, quoted, text_of},
    limits,
    url::{RepoPath, encode},
};

/// A source, by its relative or canonical URL, and perhaps one of its versions.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct System {
    pub url: Text,
    pub version: Option<VersionId>,
}

/// The source that a reference's URL led to when it was added, and that source's owner.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Binding {
    pub source: RepoNumber,
    pub owner: OwnerNumber,
}

/// All that decides which states of which source a reference reads.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Origin {
    pub system: System,
    pub binding: Option<Binding>,
}

/// The state of a source that a collection reads for one `Origin`. The source's settings at that time are in the
/// directory's history.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pin {
    pub system: System,
    #[serde(default)]
    pub binding: Option<Binding>,
    pub source: RepoNumber,
    pub at: Seq,
    /// The side ledger that `at` is a commit of. `None` is the source's own.
    #[serde(default)]
    pub side_ledger: Option<LedgerNumber>,
    /// Where to look for a concept or mapping that the source's newest release does not hold yet.
    pub unreleased: Option<Seq>,
}

impl Pin {
    pub fn origin(&self) -> Origin {
        Origin { system: self.system.clone(), binding: self.binding }
    }

    /// The ledger and the commit of each state to read, in the order in which to look.
    pub fn states(&self) -> impl Iterator<Item = (LedgerNumber, Seq)> + use<> {
        let unreleased = self.unreleased.map(|seq| (self.source, seq));
        [(self.side_ledger.unwrap_or(self.source), self.at)].into_iter().chain(unreleased)
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Reference {
    pub expression: Text,
    /// An exclusion takes away what the others bring.
    pub include: bool,
    pub system: System,
    /// `None` is both kinds, of a whole source.
    pub kind: Option<ContentKind>,
    pub code: Option<Code>,
    pub revision: Option<Seq>,
    /// The references of one request share it.
    pub cascade: Option<Arc<Cascade>>,
    /// `None` if its URL led to no source when it was added, if an export brought it, and in format 1.
    #[serde(default)]
    pub binding: Option<Binding>,
    /// The fields that an export gave it and that do not follow from the above. Replies show them.
    #[serde(default)]
    pub as_exported: Extras,
    /// Whether an export gave it in a form that this server cannot evaluate. It then brings nothing by itself.
    #[serde(default)]
    pub is_opaque: bool,
    /// How many with its expression came before it. OCL lets a collection hold one expression several times.
    #[serde(default)]
    pub repeat: u32,
}

impl Resource for Reference {
    const KIND: Kind = Kind::Reference;

    fn key(&self) -> Cow<'_, str> {
        if self.include && !self.is_opaque && self.repeat == 0 {
            return self.expression.as_str().into();
        }
        let exclusion = if self.include { "" } else { "!" };
        let opaque = if self.is_opaque { "?" } else { "" };
        let repeat = if self.repeat > 0 { format!("{}#", self.repeat) } else { String::new() };
        format!("{repeat}{opaque}{exclusion}{}", self.expression).into()
    }

    fn weight(&self) -> usize {
        let cascade = self.cascade.as_ref().map_or(0, |cascade| cascade.weight());
        self.expression.len() + self.system.url.len() + self.as_exported.as_json().len() + cascade
    }
}

fn check_length(expression: &str) -> Result<(), String> {
    if expression.len() <= limits::EXPRESSION_BYTES {
        return Ok(());
    }
    let limit = limits::EXPRESSION_BYTES;
    Err(format!(
        "An expression has at most {limit} bytes ({} KB), and this one has {}.",
        limit / 1024,
        expression.len()
    ))
}

/// The system, the kind of content, and what follows that. A version holds no slash, so after one the first slash counts.
fn split_at_kind(text: &str) -> Option<(&str, ContentKind, &str)> {
    let version_end = text.find('|').and_then(|bar| Some(bar + text[bar..].find('/')?));
    let markers = [ContentKind::Concept, ContentKind::Mapping].map(|kind| (kind, format!("/{}/", kind.segment())));
    let after_version = markers.iter().find_map(|(kind, marker)| {
        let (system, rest) = text.split_at(version_end?);
        Some((system, *kind, rest.strip_prefix(marker)?))
    });
    after_version.or_else(|| {
        markers.iter().find_map(|(kind, marker)| text.rsplit_once(marker).map(|(system, below)| (system, *kind, below)))
    })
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

impl Reference {
    pub fn new(
        system: System,
        kind: Option<ContentKind>,
        code: Option<Code>,
        revision: Option<Seq>,
    ) -> Result<Self, String> {
        let relative = system.relative();
        if relative.as_ref().is_some_and(|repo| repo.kind == RepoKind::Collection) {
            return Err("A reference names a source or its content, not another collection.".into());
        }
        if let Some(id) = system.version.as_ref().filter(|id| relative.is_some() && crate::version::is_route_word(id)) {
            return Err(format!("{} has its own meaning in a URL, and is no version.", quoted(id)));
        }
        let mut expression = match (&system.version, relative) {
            (None, _) => system.url.to_string(),
            (Some(version), Some(_)) => format!("{}{}/", system.url, encode(version)),
            (Some(version), None) => format!("{}|{version}", system.url),
        };
        if let Some(kind) = kind {
            expression = format!("{}/{}/", expression.trim_end_matches('/'), kind.segment());
        }
        expression.extend(code.as_ref().map(|code| format!("{}/", encode(code))));
        expression.extend(revision.map(|revision| format!("{revision}/")));
        Ok(Self { kind, code, revision, ..Self::blank(expression.into(), system) })
    }

    pub fn origin(&self) -> Origin {
        Origin { system: self.system.clone(), binding: self.binding }
    }

    /// The same reference with its code in the clean spelling. `None` if that is how it is spelled already.
    pub fn cleaned(&self) -> Option<Self> {
        let code = self.code.as_ref().filter(|code| !crate::lookalike::is_clean(code))?.cleaned().ok()?;
        let plain = Self::new(self.system.clone(), self.kind, Some(code), self.revision).ok()?;
        Some(Self { expression: plain.expression, code: plain.code, ..self.clone() })
    }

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
            as_exported: Extras::default(),
            is_opaque: false,
            repeat: 0,
        }
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        check_length(text)?;
        if text.contains('?') {
            return Err("A reference cannot hold a search. List the concepts that it finds instead.".into());
        }
        let relative = |repo: RepoUrl, version| System { url: repo.to_string().into(), version };
        if let Some(url) = ContentUrl::parse(text) {
            return Self::new(relative(url.repo, url.version), Some(url.kind), Some(url.code), url.revision);
        }
        if let Some(RepoPath { repo, version, rest }) = RepoPath::parse(text)
            && let [kind] = rest[..]
            && let Some(kind) = ContentKind::from_segment(kind)
        {
            return Self::new(relative(repo, version), Some(kind), None, None);
        }
        if let Some((system, kind, below)) = split_at_kind(text) {
            let segments: Vec<&str> = below.trim_end_matches('/').split('/').collect();
            let named = (segments != [""]).then(|| crate::url::code_and_revision(&segments)).transpose()?;
            let (code, revision) = named.unzip();
            return Self::new(System::parse(system)?, Some(kind), code, revision.flatten());
        }
        Self::new(System::parse(text)?, None, None, None)
    }

    /// Reads `{expression}` or `{system, version, code, …}`.
    pub(crate) fn read(object: &Object) -> Result<Self> {
        let mut fields = Fields::new(object);
        for unsupported in ["filter", "valueset"] {
            if fields.raw(unsupported).is_some_and(|value| !value.is_null() && value.as_array() != Some(&Vec::new())) {
                fields.fail(unsupported, "A reference cannot select by this. List the concepts instead.");
            }
        }
        let kinds = [ContentKind::Concept, ContentKind::Mapping].map(|kind| (kind.segment(), kind));
        let whole = fields.text("expression").or_else(|| fields.text("url"));
        let system = fields.optional("system", |value| System::parse(&text_of(value)?));
        let version = fields.version_id("version");
        let code = fields.code("code");
        let kind = fields.optional("reference_type", |value| choice_of(value, &kinds));
        let revision = fields.optional("resource_version", |value| number_of(value, "a version's number"));
        let built = match (whole, system) {
            // OCL leaves the version out of the expression, and gives it beside.
            (Some(text), _) => Self::parse(&text).and_then(|read| {
                let system = System { version: read.system.version.or(version), ..read.system };
                let code = read.code.or(code);
                let revision = read.revision.or(revision).filter(|_| code.is_some());
                let kind = read.kind.or(code.as_ref().map(|_| kind.unwrap_or(ContentKind::Concept)));
                Self::new(system, kind, code, revision)
            }),
            (None, Some(system)) => {
                let system = System { version: version.or(system.version), ..system };
                let revision = revision.filter(|_| code.is_some());
                Self::new(system, kind.or(code.as_ref().map(|_| ContentKind::Concept)), code, revision)
            }
            (None, None) => Err("Give an expression, or a system.".into()),
        };
        fields.finish(built)?.map_err(|message| Error::invalid("detail", message))
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn an_expression_reads_back_as_itself(
            text in "(/orgs/O/sources/S(/v1)?|https://example.org/cs(\\|v1)?)(/(concepts|mappings)(/[a-c é]{1,3}(/7)?)?)?/?"
        ) {
            if let Ok(reference) = Reference::parse(&text) {
                prop_assert_eq!(Reference::parse(&reference.expression), Ok(reference));
            }
        }
    }
}
