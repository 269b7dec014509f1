//! Writes what an export states, as it is. The rules for new content do not apply to it.
//!
//! The caller has checked with `Snapshot::import_target` that it may administer the repository.

use std::{num::NonZeroU64, sync::Arc};

use termvault_model::{
    Access, Code, Concept, Counts, Error, LedgerNumber, Mapping, Number, Owner, OwnerKind, OwnerUrl, Provenance, Repo,
    RepoNumber, RepoUrl, Result, Revision, Seq, Stamp, Text, Time, Version,
    action::Effect,
    exported::Exported,
    imported::{ExportMark, SourceCopy},
    input::{quoted, required},
    repo::RepoPatch,
    version::VersionPatch,
};
use termvault_store::{Catalog, Stored};

use super::Draft;
use crate::{Repository, Right, rules};

/// A revision for a side ledger or a copy.
pub struct FixedRevision<T> {
    pub body: T,
    pub comment: Option<Text>,
    /// The resource's number, if HEAD has it too.
    pub number: Option<Number<T>>,
    pub shown_version: u64,
    pub at: Time,
}

/// A version whose content has been written.
pub struct WrittenVersion<'a> {
    pub settings: &'a RepoPatch,
    pub patch: &'a VersionPatch,
    pub mark: &'a ExportMark,
    pub side_ledger: Option<LedgerNumber>,
    pub at: Seq,
    pub counts: Counts,
    pub copies: &'a [SourceCopy],
}

impl Draft {
    /// The state that the draft began with.
    pub fn base(&self) -> &Arc<Catalog> {
        &self.base
    }

    /// The ledger's last commit once the draft is committed.
    pub fn seq_afterwards(&self) -> Seq {
        self.base.seq + Seq::from(!self.touched.is_empty())
    }

    pub fn counts(&self) -> Counts {
        self.now.counts
    }

    /// How many resources the ledger holds by now, retired ones too.
    pub fn rows(&self) -> u64 {
        self.now.rows() as u64
    }

    /// A number for the ledger of a copy.
    pub async fn new_ledger(&self) -> Result<RepoNumber> {
        self.next_number().await
    }

    /// Creates an export's owner if it is missing. A user has no password, and so cannot log in.
    pub async fn ensure_owner(&mut self, url: &OwnerUrl) -> Result<Effect> {
        if self.snapshot.any_owner(url).is_ok() {
            return Ok(Effect::Exists);
        }
        let mut owner = Owner::named(url.clone());
        match url.kind {
            OwnerKind::Organization => _ = owner.members.insert(self.snapshot.user()?.number),
            OwnerKind::User if self.snapshot.is_admin() => Owner::check_username(&url.id)?,
            OwnerKind::User => {
                let cause = format!("There is no user {}, and only an admin may create one.", quoted(&url.id));
                return Err(self.snapshot.refusal(format!("{cause} Name another owner with --owner.")));
            }
        }
        Ok(self.save(owner, None).await?.0)
    }

    /// Creates an export's repository if it is missing.
    pub async fn ensure_repo(&mut self, url: &RepoUrl, settings: &RepoPatch) -> Result<(Effect, Repository)> {
        let owner = self.snapshot.any_owner(&url.owner)?.clone();
        self.snapshot.require_acting_for(&owner)?;
        let effect = match self.snapshot.any_repo(url) {
            Ok(_) => Effect::Unchanged,
            Err(_) => self.save_repo(Repo::create(owner.number, url.kind, settings)?).await?.0,
        };
        Ok((effect, self.snapshot.repo_for(Right::Administer, url)?))
    }

    /// Gives HEAD the export's settings. An export may narrow who has access, and never widens it.
    pub async fn take_settings(&mut self, repo: &Repository, settings: &RepoPatch) -> Result<(Effect, Access)> {
        let openness =
            |access: &Access| [Access::None, Access::View, Access::Edit].iter().position(|own| own == access);
        let mut body = repo.row.body.clone();
        body.apply(settings)?;
        let access = std::cmp::min_by_key(body.access, repo.row.access, openness);
        Ok((self.save_repo(Repo { access, ..body }).await?.0, access))
    }

    /// A collection that was made immutable here takes no export. One that exports made so takes further ones.
    pub fn require_open_to_exports(&self, repo: &Repository) -> Result<()> {
        if self.snapshot.versions(repo).iter().any(|version| version.is_imported) {
            return Ok(());
        }
        self.snapshot.require_mutable(repo)
    }

    /// Makes HEAD's resource say what the export says.
    pub async fn take_exported<T: Stored + Exported>(&mut self, body: T, comment: Option<Text>) -> Result<Effect> {
        let stamp = self.stamp()?;
        let key = body.key().into_owned();
        let (effect, row) = match self.read::<T>(&key)? {
            Some(old) if old.says_the_same(&body) => return Ok(Effect::Unchanged),
            Some(old) => {
                let next = Revision::first(old.number, self.now.seq, stamp, body.succeeding(&old));
                (Effect::Updated, Revision { created: old.created.clone(), ..next })
            }
            None => (Effect::Created, Revision::first(self.next_number().await?, self.now.seq, stamp, body)),
        };
        let previous = self.base.set::<T>().read(&key)?.map(|committed| committed.seq);
        self.put(&Arc::new(Revision { previous, comment, provenance: Provenance::Imported, ..row }))?;
        Ok(effect)
    }

    /// Frees a mapping's id by giving the mapping another, which passes the test. Returns that id.
    pub async fn move_mapping(&mut self, old: &Mapping, is_free: impl Fn(&str) -> bool + Send) -> Result<Code> {
        loop {
            let number: Number<Mapping> = self.next_number().await?;
            let id = Code::from(u64::from(number.get()));
            if is_free(&id) && !self.now.mappings.contains(&id)? {
                let comment = format!("Its id was {}, which an export gave to another mapping.", quoted(&old.id));
                self.erase::<Mapping>(&old.id)?;
                self.save_as(number, Mapping { id: id.clone(), ..old.clone() }, Some(comment.into()))?;
                return Ok(id);
            }
        }
    }

    /// Takes from HEAD what an earlier export brought. The versions that hold it keep it.
    pub fn drop_exported<T: Stored>(&mut self, key: &str) -> Result<()> {
        self.erase::<T>(key)
    }

    /// Adds a resource to a side ledger or a copy.
    pub async fn put_fixed<T: Stored>(&mut self, fixed: FixedRevision<T>) -> Result<()> {
        let number = match fixed.number {
            Some(number) => number,
            None => self.next_number().await?,
        };
        let stamp = Stamp { at: fixed.at, ..self.stamp()? };
        self.put(&Arc::new(Revision {
            comment: fixed.comment,
            provenance: Provenance::Imported,
            shown_version: NonZeroU64::new(fixed.shown_version),
            ..Revision::first(number, self.now.seq, stamp, fixed.body)
        }))
    }

    /// The first rule for new content that a concept of the draft breaks.
    pub fn concept_fault(&self, code: &str, source: &Repo) -> Result<Option<Error>> {
        let Some(concept) = self.read::<Concept>(code)? else { return Ok(None) };
        Ok(rules::concept_faults(&concept, source, &self.now)?.into_iter().next())
    }

    /// The first rule for new content that a mapping of the draft breaks.
    pub fn mapping_fault(&self, code: &str, source: &Repo) -> Result<Option<Error>> {
        let Some(mapping) = self.read::<Mapping>(code)? else { return Ok(None) };
        Ok(rules::mapping_faults(&mapping, source, &self.now)?.into_iter().next())
    }

    /// Notes that HEAD holds this export, and gives a collection its copies.
    pub async fn mark_head(&mut self, repo: &Repository, mark: &ExportMark, copies: &[SourceCopy]) -> Result<()> {
        let body = Repo { imported: Some(mark.clone()), copies: copies.to_vec(), ..repo.row.body.clone() };
        self.save(body, None).await.map(drop)
    }

    /// Makes the version, which must not exist. It is dated as its export says, and so takes its place among the others.
    pub async fn add_imported_version(&mut self, repo: &Repository, written: WrittenVersion<'_>) -> Result<()> {
        let frozen = Repo {
            imported: Some(written.mark.clone()),
            copies: written.copies.to_vec(),
            ..Repo::create(repo.row.owner, repo.url.kind, written.settings)?
        };
        let mut version = Version {
            id: required("id", written.patch.id.clone())?,
            at: written.at,
            side_ledger: written.side_ledger,
            is_imported: true,
            counts: written.counts,
            ..Version::head(repo.number(), &frozen)
        };
        version.apply(written.patch)?;
        version.heads = Some(self.snapshot.heads_for(repo, &version).await?);
        let updated = self.stamp()?;
        let created = Stamp { at: written.mark.made, ..updated.clone() };
        let first = Revision::first(self.next_number().await?, self.now.seq, updated, version);
        let row = Arc::new(Revision { created, ..first });
        self.put(&row)?;
        self.start_export(repo, &row)
    }
}
