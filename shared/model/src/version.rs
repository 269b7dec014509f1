//! Repository versions: a name for a `seq`, with the repository's metadata at that moment.

use std::borrow::Cow;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Counts, Error, Extras, Kind, LedgerNumber, Repo, RepoNumber, Resource, Result, Seq, Text, VersionId,
    collection::Pin,
    details::{DetailFields, Details, DetailsPatch, Shape},
    expansion::{Expanding, NamedExpansion},
    input::{Fields, Object, assign, quoted},
    stored_version::StoredVersion,
};

pub const HEAD: &str = "HEAD";
pub const LATEST: &str = "latest";

/// Whether a segment below a repository is a route, and so cannot be a version's id.
pub fn is_route_word(segment: &str) -> bool {
    const WORDS: [&str; 11] = [
        "concepts",
        "mappings",
        "references",
        "versions",
        "extras",
        "summary",
        "metrics",
        "hierarchy",
        "expansions",
        "export",
        "processing",
    ];
    WORDS.contains(&segment)
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "StoredVersion", into = "StoredVersion")]
pub struct Version {
    /// The repository's number.
    pub repo: RepoNumber,
    pub id: VersionId,
    /// The commit that it names.
    pub at: Seq,
    /// The side ledger that `at` is a commit of, for an export that HEAD never equalled. `None` is the repository's own.
    pub side_ledger: Option<LedgerNumber>,
    /// Whether it came from an export. A collection's version then holds exactly the copies in `frozen`.
    pub is_imported: bool,
    /// For a collection: the states of the sources that its references are read at.
    pub pins: Vec<Pin>,
    /// The last commit of each source that its mappings may lead to, in the order of their numbers. `None` in format 1.
    pub heads: Option<Vec<(RepoNumber, Seq)>>,
    pub counts: Counts,
    pub released: bool,
    pub retired: bool,
    /// The version before it, when one was named.
    pub follows: Option<VersionId>,
    pub parent: Option<VersionId>,
    /// The repository as it stood.
    pub frozen: Repo,
    /// The version's own. Both start as the repository's.
    pub details: Details,
    pub extras: Extras,
    /// For a collection.
    pub expanding: Expanding,
    /// Set if it is no version that clients see, but a named expansion of one.
    pub expansion: Option<Box<NamedExpansion>>,
}

pub(crate) const EDITABLE: &DetailFields = &[
    ("description", Shape::Text),
    ("external_id", Shape::Text),
    ("canonical_url", Shape::Text),
    ("revision_date", Shape::Time),
];

impl Resource for Version {
    const KIND: Kind = Kind::Version;

    fn key(&self) -> Cow<'_, str> {
        format!("{}/{}", self.repo, self.id).into()
    }
}

/// A new version, or a change to one. A field that is left out stays as it is.
#[derive(Clone, Debug, Default, JsonSchema)]
pub struct VersionPatch {
    pub id: Option<VersionId>,
    pub released: Option<bool>,
    pub retired: Option<bool>,
    #[schemars(rename = "previous_version")]
    pub follows: Option<VersionId>,
    #[schemars(rename = "parent_version")]
    pub parent: Option<VersionId>,
    #[schemars(flatten, with = "crate::schema::VersionDetails")]
    pub details: DetailsPatch,
    pub extras: Option<Extras>,
    pub autoexpand: Option<bool>,
    /// The expansion that is to be a collection's content.
    #[schemars(with = "Option<String>")]
    pub expansion_url: Option<Text>,
}

impl VersionPatch {
    pub fn read(object: &Object) -> Result<Self> {
        let mut fields = Fields::new(object);
        let patch = Self {
            id: fields.version_id("id").or_else(|| fields.version_id("version")),
            released: fields.flag("released"),
            retired: fields.flag("retired"),
            follows: fields.version_id("previous_version"),
            parent: fields.version_id("parent_version"),
            details: DetailsPatch::read(&mut fields, &[EDITABLE]),
            extras: Extras::read(&mut fields),
            autoexpand: fields.flag("autoexpand"),
            expansion_url: fields.text("expansion_url"),
        };
        fields.finish(patch)
    }
}

impl Version {
    pub fn check_id(id: &str) -> Result<()> {
        if is_route_word(id) || id.eq_ignore_ascii_case(HEAD) || id.eq_ignore_ascii_case(LATEST) {
            return Err(Error::invalid("id", format!("{} has its own meaning in a URL. Choose another.", quoted(id))));
        }
        Ok(())
    }

    /// The repository's settings under the id `HEAD`, as yet without content.
    pub fn head(number: RepoNumber, repo: &Repo) -> Self {
        Self {
            repo: number,
            id: VersionId::head(),
            at: 0,
            side_ledger: None,
            is_imported: false,
            pins: Vec::new(),
            heads: None,
            counts: Counts::default(),
            released: false,
            retired: false,
            follows: None,
            parent: None,
            frozen: repo.clone(),
            details: repo.details.clone(),
            extras: repo.extras.clone(),
            expanding: repo.expanding.clone(),
            expansion: None,
        }
    }

    /// Whether it is not stored, and only stands for HEAD.
    pub fn is_head(&self) -> bool {
        self.id.as_str() == HEAD
    }

    /// The commit of another source at which its mappings' ends are read: 0 for a source that it did not note, and
    /// `None` in format 1.
    pub fn head_of(&self, source: RepoNumber) -> Option<Seq> {
        let heads = self.heads.as_ref()?;
        Some(heads.binary_search_by_key(&source, |(number, _)| *number).map_or(0, |place| heads[place].1))
    }

    /// The ledger that holds its content, or a collection's references.
    pub fn ledger(&self) -> RepoNumber {
        self.side_ledger.unwrap_or(self.repo)
    }

    /// Every commit that it reads.
    pub fn states(&self) -> Vec<(LedgerNumber, Seq)> {
        let pins = Pin::with_nested(&self.pins);
        let inner_copies = pins.iter().flat_map(|pin| &pin.inner).flat_map(|inner| &inner.copies);
        let copies = self.frozen.copies.iter().chain(inner_copies).map(|copy| (copy.ledger, copy.at));
        [(self.ledger(), self.at)].into_iter().chain(pins.iter().flat_map(|pin| pin.states())).chain(copies).collect()
    }

    pub fn apply(&mut self, patch: &VersionPatch) -> Result<()> {
        crate::action::keep_id("id", &self.id, patch.id.as_deref())?;
        assign(&mut self.released, &patch.released);
        assign(&mut self.retired, &patch.retired);
        assign(&mut self.extras, &patch.extras);
        assign(&mut self.expanding.lacks_automatic, &patch.autoexpand.map(|is_on| !is_on));
        self.follows = patch.follows.clone().or(self.follows.take());
        self.parent = patch.parent.clone().or(self.parent.take());
        self.details.apply(&patch.details);
        Ok(())
    }
}
