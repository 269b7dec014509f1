//! Who may see which references of a collection. A reference's text names a source and its codes, so it is as private
//! as that source.

use std::sync::Arc;

use foldhash::HashMap;
use termvault_model::{
    Access, Number, Provenance, Reference, RepoNumber, Result, Revision, Row,
    collection::{Origin, System},
};
use termvault_store::Set;

use crate::{Repository, Right, Snapshot, heavy};

/// What an editor sees in place of the expression of a reference that they may not read.
pub const WITHHELD: &str = "(withheld)";

/// What a reference's text tells of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Disclosure {
    /// An export brought it together with its content, and both are as public as the collection.
    Copy,
    /// A source, or another collection.
    Source(RepoNumber),
    /// A source that is gone. It may have been private.
    DeletedSource,
    /// No source, as far as is known.
    Nothing,
}

impl Disclosure {
    pub(crate) fn repo(self) -> Option<RepoNumber> {
        if let Self::Source(number) = self { Some(number) } else { None }
    }
}

/// Finds what each of one collection's references tells of, looking each system up once.
pub(crate) struct Disclosures<'a> {
    snapshot: &'a Snapshot,
    collection: &'a Repository,
    pinned: HashMap<Origin, RepoNumber>,
    named: HashMap<Origin, Disclosure>,
}

impl<'a> Disclosures<'a> {
    pub(crate) fn new(snapshot: &'a Snapshot, collection: &'a Repository) -> Self {
        let pins = collection.version.iter().flat_map(|version| &version.pins);
        let pinned = pins.map(|pin| (pin.origin(), pin.source)).collect();
        Self { snapshot, collection, pinned, named: HashMap::default() }
    }

    /// One for each repository that it names.
    pub(crate) fn of(&mut self, reference: &Revision<Reference>) -> Vec<Disclosure> {
        if reference.provenance != Provenance::Local && !self.collection.settings().copies.is_empty() {
            return vec![Disclosure::Copy];
        }
        reference.origins().map(|origin| self.of_origin(origin)).collect()
    }

    fn of_origin(&mut self, origin: Origin) -> Disclosure {
        if let Some(known) = self.named.get(&origin) {
            return *known;
        }
        let disclosure = match self.pinned.get(&origin) {
            Some(source) => self.numbered(*source),
            None => self.looked_up(&origin),
        };
        self.named.insert(origin, disclosure);
        disclosure
    }

    fn numbered(&self, source: RepoNumber) -> Disclosure {
        self.snapshot.repo_by_number(source).map_or(Disclosure::DeletedSource, |_| Disclosure::Source(source))
    }

    fn looked_up(&self, origin: &Origin) -> Disclosure {
        let url = origin.system.relative();
        if self.collection.settings().copies.iter().any(|copy| Some(&copy.url) == url.as_ref()) {
            return Disclosure::Copy;
        }
        let is_unbound_in_version = origin.binding.is_none() && self.collection.stored_version().is_some();
        match self.snapshot.source_of_origin(origin, self.collection.row.owner) {
            // The reference led nowhere when the version was made, so it tells nothing of a source that came later.
            Some(source) if is_unbound_in_version && source.row.access == Access::None => Disclosure::Nothing,
            Some(source) => Disclosure::Source(source.number()),
            None if origin.binding.is_some() => Disclosure::DeletedSource,
            None => Disclosure::Nothing,
        }
    }
}

impl Snapshot {
    /// The references that the caller may see. Whoever may edit the collection gets a stand-in for each of the others,
    /// so as to remove it by its id. Searches, filters and counts work on this set, and so tell nothing more.
    pub async fn visible_references(&self, collection: &Repository) -> Result<Set<Reference>> {
        let all = self.catalog_of(collection).await?.references.clone();
        if self.is_admin() {
            return Ok(all);
        }
        let snapshot = self.clone();
        let collection = collection.clone();
        heavy::run(move || snapshot.without_hidden(&collection, all)).await
    }

    /// Those of the references with these numbers that the caller may see.
    pub async fn visible_among(
        &self,
        collection: &Repository,
        numbers: &[Number<Reference>],
    ) -> Result<Vec<Row<Reference>>> {
        let catalog = self.catalog_of(collection).await?;
        let mut disclosures = Disclosures::new(self, collection);
        let rows = numbers.iter().filter_map(|number| crate::directory::by_number(&catalog.references, *number));
        Ok(rows.filter(|row| self.may_see_all(collection, row, disclosures.of(row))).cloned().collect())
    }

    fn may_see_all(
        &self,
        collection: &Repository,
        reference: &Revision<Reference>,
        disclosed: Vec<Disclosure>,
    ) -> bool {
        self.is_admin() || disclosed.into_iter().all(|told| self.may_see_reference(collection, reference, told))
    }

    fn without_hidden(&self, collection: &Repository, all: Set<Reference>) -> Set<Reference> {
        let mut disclosures = Disclosures::new(self, collection);
        let hidden: HashMap<Number<Reference>, &Row<Reference>> = all
            .iter()
            .filter(|row| !self.may_see_all(collection, row, disclosures.of(row)))
            .map(|row| (row.number, row))
            .collect();
        let shown = all.filtered(|row| !hidden.contains_key(&row.number));
        if self.may(Right::Edit, &collection.row) {
            shown.with(hidden.into_values().map(stand_in).collect())
        } else {
            shown
        }
    }

    /// A reference that leads nowhere is hidden from outsiders like one to a private source. They cannot tell the two
    /// apart, and deleting a source shows them nothing new.
    fn may_see_reference(
        &self,
        collection: &Repository,
        reference: &Revision<Reference>,
        disclosure: Disclosure,
    ) -> bool {
        let is_author = || self.caller().is_some_and(|user| user.url.id == reference.created.by);
        match disclosure {
            Disclosure::Copy => true,
            Disclosure::Source(number) => self.may_read_source(number),
            Disclosure::DeletedSource => self.acts_for_owner_in(&reference.system),
            Disclosure::Nothing => self.may(Right::Administer, &collection.row) || is_author(),
        }
    }

    pub(crate) fn may_read_source(&self, number: RepoNumber) -> bool {
        crate::directory::by_number(&self.directory.repos, number).is_some_and(|source| self.may(Right::Read, source))
    }

    fn acts_for_owner_in(&self, system: &System) -> bool {
        let owner = system.relative().and_then(|url| self.any_owner(&url.owner).ok());
        owner.is_some_and(|owner| self.acts_for(owner.number))
    }
}

/// Keeps a reference's number and stamps, and nothing of what it names.
fn stand_in(row: &Row<Reference>) -> Row<Reference> {
    let blank = Reference::blank(WITHHELD.into(), System { url: WITHHELD.into(), version: None });
    // `repeat` gives each stand-in a key of its own.
    let body = Reference { include: row.include, is_opaque: true, repeat: row.number.get(), ..blank };
    Arc::new(Revision { body, comment: None, ..Revision::clone(row) })
}
