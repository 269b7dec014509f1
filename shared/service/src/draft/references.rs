//! Adds references to a collection, and removes them.

use foldhash::HashSet;
use termvault_model::{
    Concept, Content, Error, Reference, Resource, Result, Row, Text,
    action::Effect,
    collection::{NewReference, ReferenceEdit, System, Transform},
    input::quoted,
    limits,
    mapping::Place,
    repo::Schema,
};

use super::{Applied, Draft, Subject};
use crate::{
    Found, Repository, Right,
    collections::{NameBook, Readers, Selection},
    directory::by_number,
};

/// A warning names so many of the concepts that it is about.
const NAMED_CONCEPTS: usize = 10;

/// What became of one expression.
pub struct Addition {
    pub expression: String,
    /// `Effect::Unchanged` if the collection had it already.
    pub outcome: Result<(Effect, Row<Reference>)>,
    pub warning: Option<String>,
}

/// The state of one request to add references.
struct Adding<'a> {
    collection: &'a Repository,
    /// Made when the first expression has to be evaluated.
    readers: Option<Readers>,
    /// The concepts that an earlier cascade of the request has passed, and that need no second warning.
    cascaded: HashSet<(System, Text)>,
    additions: Vec<Addition>,
}

impl Draft {
    pub(super) async fn edit_references(&mut self, collection: &Repository, edit: &ReferenceEdit) -> Result<Applied> {
        let mark = self.touched.len();
        let (effect, subject) = match edit {
            ReferenceEdit::Add(references) => {
                let mut adding =
                    Adding { collection, readers: None, cascaded: HashSet::default(), additions: Vec::new() };
                for new in references {
                    let outcome = self.add_expression(new, &mut adding).await;
                    adding.report_failure(&new.written, outcome)?;
                }
                (Effect::Created, Subject::References(adding.additions))
            }
            ReferenceEdit::RemoveAll => {
                self.remove_references(self.now.references.iter().map(|row| row.key().into()).collect())
            }
            ReferenceEdit::Remove(expressions, ids) => {
                let by_id = ids.iter().filter_map(|id| by_number(&self.now.references, *id));
                let rows = self.with_expressions(expressions).chain(by_id);
                self.remove_references(rows.map(|row| row.key().into()).collect())
            }
        };
        if self.touched.len() == mark {
            return Applied::new(Effect::Unchanged, subject);
        }
        self.snapshot.require_mutable(collection)?;
        Applied::new(effect, subject)
    }

    /// The references with one of these expressions, in this server's spelling or in an export's.
    fn with_expressions(&self, written: &[Text]) -> impl Iterator<Item = &Row<Reference>> {
        let normal = written.iter().filter_map(|text| Some(self.as_held(Reference::parse(text).ok()?).expression));
        let wanted: HashSet<Text> = normal.chain(written.iter().cloned()).collect();
        self.now.references.iter().filter(move |row| {
            let as_exported = row.as_exported.get("expression").ok();
            wanted.contains(&row.expression)
                || as_exported.is_some_and(|text| wanted.contains(text.as_str().unwrap_or("")))
        })
    }

    /// The reference in the spelling that adding it has left in the collection.
    fn as_held(&self, reference: Reference) -> Reference {
        match reference.cleaned() {
            Some(cleaned) if !self.now.references.iter().any(|row| row.expression == reference.expression) => cleaned,
            _ => reference,
        }
    }

    fn remove_references(&mut self, keys: Vec<Text>) -> (Effect, Subject) {
        for key in keys {
            if self.get::<Reference>(&key).is_some() {
                self.erase::<Reference>(&key);
            }
        }
        self.names = None;
        (Effect::Deleted, Subject::Nothing)
    }

    async fn add_expression(&mut self, new: &NewReference, adding: &mut Adding<'_>) -> Result<()> {
        let reference = new.reference.as_ref().map_err(|message| Error::invalid("detail", message))?;
        if let Some(source) = self.snapshot.source_named(&reference.system, adding.collection.row.owner) {
            self.snapshot.require(Right::Read, &source)?;
        }
        let cleaned = self.cleaned_if_unknown(reference, adding).await?;
        let reference = cleaned.as_ref().unwrap_or(reference);
        let warning = self.cascade_warning(reference, adding).await?;
        let Some(transform) = new.transform else {
            let outcome = Ok(self.add_reference(reference, adding).await?);
            adding.additions.push(Addition { expression: new.written.clone(), outcome, warning });
            return Ok(());
        };
        let selection = self.select(reference, adding).await?;
        let mut warning = warning;
        for single in transformed(reference, &selection, transform, adding.additions.len())? {
            let expression = single.expression.to_string();
            match self.add_reference(&single, adding).await {
                Ok(added) => {
                    adding.additions.push(Addition { expression, outcome: Ok(added), warning: warning.take() })
                }
                Err(error) => adding.report_failure(&expression, Err(error))?,
            }
        }
        Ok(())
    }

    /// The reference with its code's clean spelling, unless the collection or the source knows the one that it has.
    async fn cleaned_if_unknown(&self, reference: &Reference, adding: &mut Adding<'_>) -> Result<Option<Reference>> {
        let Some(cleaned) = reference.cleaned() else { return Ok(None) };
        let is_known =
            self.get::<Reference>(&reference.key()).is_some() || !self.select(reference, adding).await?.is_empty();
        Ok((!is_known).then_some(cleaned))
    }

    async fn select(&self, reference: &Reference, adding: &mut Adding<'_>) -> Result<Selection> {
        let readers = match adding.readers.take() {
            Some(readers) => readers,
            None => self.snapshot.readers_of_copies(adding.collection).await?,
        };
        let readers = adding.readers.insert(readers);
        readers.look_up(&self.snapshot, adding.collection, &reference.system).await?;
        readers.select(reference).await
    }

    async fn add_reference(
        &mut self,
        reference: &Reference,
        adding: &mut Adding<'_>,
    ) -> Result<(Effect, Row<Reference>)> {
        // Adding an expression again may give it a cascade, but takes none away.
        let is_enough = |old: &&Row<Reference>| reference.cascade.is_none() || old.cascade == reference.cascade;
        if let Some(old) = self.get::<Reference>(&reference.key()).filter(is_enough) {
            return Ok((Effect::Unchanged, old.clone()));
        }
        if !reference.include {
            self.names = None;
        } else if adding.collection.row.schema == Schema::OpenMrs {
            let selection = self.select(reference, adding).await?;
            let book = match self.names.take() {
                Some(book) => book,
                None => NameBook::of(&self.view().expand(adding.collection).await?),
            };
            self.names.insert(book).admit(&selection)?;
        }
        self.save(reference.clone(), None).await
    }

    /// A cascade brings an active mapping to a retired concept, but not that concept. OpenMRS cannot load such a set.
    async fn cascade_warning(&self, reference: &Reference, adding: &mut Adding<'_>) -> Result<Option<String>> {
        let Some(rule) = reference.cascade.as_ref().filter(|rule| reference.include && rule.to_concepts) else {
            return Ok(None);
        };
        let start = (reference.system.clone(), reference.code.as_deref().unwrap_or_default().into());
        if rule.include_retired || rule.reverse || adding.cascaded.contains(&start) {
            return Ok(None);
        }
        let selection = self.select(reference, adding).await?;
        if rule.levels.is_none() {
            let passed =
                selection.concepts.iter().map(|found| (reference.system.clone(), found.row.id.as_str().into()));
            adding.cascaded.extend(passed);
        }
        let mut left_out = Vec::new();
        for Found { source, row } in &selection.mappings {
            if row.to.place == Place::Home && rule.follows(row) {
                let target = source.get::<Concept>(&row.to.code).await?;
                left_out.extend(target.filter(|concept| concept.retired).map(|concept| quoted(&concept.id)));
            }
        }
        left_out.sort();
        left_out.dedup();
        let count = left_out.len();
        left_out.truncate(NAMED_CONCEPTS);
        Ok((count > 0).then(|| {
            format!(
                "The cascade brings mappings to retired concepts, and leaves those out ({count}: {}). Add them, or \
                 retire the mappings, before OpenMRS loads the collection.",
                left_out.join(", ")
            )
        }))
    }
}

impl Adding<'_> {
    /// An expression fails alone, unless the fault is the server's.
    fn report_failure(&mut self, expression: &str, outcome: Result<()>) -> Result<()> {
        match outcome {
            Err(error) if !error.is_fault() => {
                self.additions.push(Addition { expression: expression.into(), outcome: Err(error), warning: None });
                Ok(())
            }
            other => other,
        }
    }
}

/// A reference to each thing that `reference` selects. The request has made `so_far` references before these.
fn transformed(
    reference: &Reference,
    selection: &Selection,
    transform: Transform,
    so_far: usize,
) -> Result<Vec<Reference>> {
    fn single<T: Content>(reference: &Reference, found: &Found<T>, transform: Transform) -> Result<Reference> {
        let revision = (transform == Transform::ResourceVersions).then(|| found.row.version());
        let single =
            Reference::new(reference.system.clone(), Some(T::CONTENT), Some(found.row.code().clone()), revision);
        Ok(Reference { include: reference.include, ..single.map_err(|message| Error::invalid("detail", message))? })
    }
    if selection.is_empty() {
        return Err(Error::invalid("transform", "The expression brings nothing, so there is nothing to transform."));
    }
    if so_far + selection.concepts.len() + selection.mappings.len() > limits::EXPRESSIONS {
        return Err(Error::invalid(
            "transform",
            format!("One request makes at most {} references.", limits::EXPRESSIONS),
        ));
    }
    let concepts = selection.concepts.iter().map(|found| single(reference, found, transform));
    concepts.chain(selection.mappings.iter().map(|found| single(reference, found, transform))).collect()
}
