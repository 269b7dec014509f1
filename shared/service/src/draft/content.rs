//! What concepts and mappings have in common: ids, attributes, retiring and erasing.

use termvault_model::{
    Code, Content, ContentKind, Error, ErrorKind, Number, Result, Row, Text,
    action::{ContentEdit, Reason},
    input::quoted,
    repo::AutoField,
};
use termvault_store::{Stored, catalog::ByExternalId};

use super::Draft;
use crate::{Repository, source::missing};

fn auto_fields<T: Content>() -> [AutoField; 2] {
    match T::CONTENT {
        ContentKind::Concept => [AutoField::ConceptId, AutoField::ConceptExternalId],
        ContentKind::Mapping => [AutoField::MappingId, AutoField::MappingExternalId],
    }
}

pub(super) fn taken<T: Content>(source: &Repository, row: &Row<T>) -> Error {
    Error::duplicate(format!("{} has a {} {} already.", source.url, T::CONTENT.noun(), quoted(row.code())))
}

impl Draft {
    pub(super) fn require<T: Stored + Content>(&self, source: &Repository, code: &str) -> Result<Row<T>> {
        self.read(code)?.ok_or_else(|| missing::<T>(source, code))
    }

    /// The number and id of a new resource. Without a scheme, its number serves as its id.
    pub(super) async fn identify<T: Stored + Content>(
        &mut self,
        source: &Repository,
        given: Option<&Code>,
    ) -> Result<(Number<T>, Code)> {
        let is_taken = |draft: &Self, id: &str| draft.now.set::<T>().contains(id);
        let given = given.map(|id| self.new_id::<T>(source, id)).transpose()?;
        let id = if given.is_some() { given } else { self.auto_id(&source.row, auto_fields::<T>()[0], is_taken)? };
        loop {
            let number: Number<T> = self.next_number().await?;
            let id = id.clone().unwrap_or_else(|| u64::from(number.get()).into());
            if !is_taken(self, &id)? {
                return Ok((number, id));
            }
        }
    }

    /// In a source that fills in external ids, a new resource gets one and an old one does not lose its own.
    pub(super) fn external_id<T: Stored + Content>(
        &mut self,
        source: &Repository,
        given: Option<Text>,
        old: Option<&T>,
    ) -> Result<Option<Text>> {
        let field = auto_fields::<T>()[1];
        if given.as_deref().is_some_and(|id| !id.is_empty()) || source.row.auto_id(field).scheme.is_none() {
            return Ok(given);
        }
        let is_taken = |draft: &Self, id: &str| Ok(!draft.now.set::<T>().look_up::<ByExternalId>(&[id])?.is_empty());
        match old {
            Some(old) => Ok(old.external_id().map(Text::from)),
            None => Ok(self.auto_id(&source.row, field, is_taken)?.map(|id| id.as_str().into())),
        }
    }

    /// The state and comment that an edit to an attribute or to `retired` leads to.
    pub(super) fn amended<T: Stored + Content, P>(
        &self,
        source: &Repository,
        edit: &ContentEdit<P>,
    ) -> Result<(T, Option<Text>)> {
        let set_retired = |code: &Code, retired: bool, reason: &Reason| {
            let mut body = self.require::<T>(source, code)?.body.clone();
            if body.is_retired() == retired {
                let state = if retired { "retired already" } else { "not retired" };
                return Err(Error::invalid(
                    "__all__",
                    format!("The {} {} is {state}.", T::CONTENT.noun(), quoted(code)),
                ));
            }
            body.set_retired(retired, reason.retire_reason.clone().filter(|_| retired));
            Ok((body, reason.comment.clone()))
        };
        match edit {
            ContentEdit::Retire(code, reason) => set_retired(code, true, reason),
            ContentEdit::Reactivate(code, reason) => set_retired(code, false, reason),
            ContentEdit::Extra(code, edit) => {
                let mut body = self.require::<T>(source, code)?.body.clone();
                body.extras_mut().edit(edit)?;
                Ok((body, None))
            }
            _ => Err(Error::internal("This edit is no amendment.")),
        }
    }

    pub(super) async fn erase_content<T: Stored + Content>(&mut self, source: &Repository, code: &Code) -> Result<()> {
        let row = self.require::<T>(source, code)?;
        // Of the versions in one ledger, the last holds all that HEAD has kept since the others.
        let mut versions = self.snapshot.versions(source);
        versions.sort_by_key(|version| (version.ledger(), std::cmp::Reverse(version.at)));
        versions.dedup_by_key(|version| version.ledger());
        for version in versions {
            let held = self.snapshot.store.ledger(version.ledger()).get::<T>(code, version.at).await?;
            if held.is_some_and(|held| held.number == row.number) {
                let message = format!(
                    "Version {} holds the {} {}. Retire it instead.",
                    version.id,
                    T::CONTENT.noun(),
                    quoted(code)
                );
                return Err(Error::new(ErrorKind::Conflict, message));
            }
        }
        self.erase::<T>(code)
    }
}
