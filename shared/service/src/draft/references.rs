//! Adds references to a collection, and removes them.

use foldhash::HashSet;
use termvault_model::{
    Concept, Content, Error, Reference, Resource, Result, Row, Text,
    action::Effect,
    collection::{NewReference, ReferenceEdit, Transform, check_weight},
    input::quoted,
    limits,
    mapping::Place,
    repo::Schema,
};

use super::{
    Applied, Draft, Subject,
    evaluation::{Evaluation, Newcomers},
};
use crate::{
    Found, Repository, Right,
    collections::{NameBook, Selection},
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
    evaluation: Evaluation<'a>,
    /// Of the references that transforms have made.
    weight: usize,
    additions: Vec<Addition>,
}

impl Draft {
    pub(super) async fn edit_references(&mut self, collection: &Repository, edit: &ReferenceEdit) -> Result<Applied> {
        let mark = self.touched.len();
        let (effect, subject) = match edit {
            ReferenceEdit::Add(references) => {
                let mut adding = Adding { evaluation: Evaluation::new(collection), weight: 0, additions: Vec::new() };
                for new in references {
                    tokio::task::coop::consume_budget().await;
                    let outcome = self.add_expression(new, &mut adding).await;
                    adding.report_failure(&new.written, outcome)?;
                }
                (Effect::Created, Subject::References(adding.additions))
            }
            ReferenceEdit::RemoveAll => {
                self.remove_references(self.now.references.iter().map(|row| row.key().into()).collect())?
            }
            ReferenceEdit::Remove(expressions, ids) => {
                let by_id = ids.iter().filter_map(|id| by_number(&self.now.references, *id));
                let rows = self.with_expressions(expressions).chain(by_id);
                self.remove_references(rows.map(|row| row.key().into()).collect())?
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
            let as_given = row.as_given.get("expression").ok();
            wanted.contains(&row.expression)
                || as_given.is_some_and(|text| wanted.contains(text.as_str().unwrap_or("")))
        })
    }

    /// The reference in the spelling that adding it has left in the collection.
    fn as_held(&self, reference: Reference) -> Reference {
        match reference.cleaned() {
            Some(cleaned) if !self.now.references.iter().any(|row| row.expression == reference.expression) => cleaned,
            _ => reference,
        }
    }

    fn remove_references(&mut self, keys: Vec<Text>) -> Result<(Effect, Subject)> {
        for key in keys {
            if self.get::<Reference>(&key).is_some() {
                self.erase::<Reference>(&key)?;
            }
        }
        self.names = None;
        Ok((Effect::Deleted, Subject::Nothing))
    }

    async fn add_expression(&mut self, new: &NewReference, adding: &mut Adding<'_>) -> Result<()> {
        let bound = self.snapshot.admit_reference(adding.evaluation.collection, new).await?;
        let reference = self.cleaned_if_unknown(bound, adding).await?;
        if let Some(transform) = new.transform {
            return self.add_transformed(&reference, transform, adding).await;
        }
        let (outcome, warning) = self.add_reference(&reference, adding).await?;
        adding.additions.push(Addition { expression: new.written.clone(), outcome: Ok(outcome), warning });
        Ok(())
    }

    /// Adds a reference to each thing that this one brings.
    async fn add_transformed(
        &mut self,
        reference: &Reference,
        transform: Transform,
        adding: &mut Adding<'_>,
    ) -> Result<()> {
        let selection = adding.evaluation.select(&self.snapshot, reference).await?;
        check_transformable(&selection, adding.additions.len())?;
        let mut warning = cascade_warning(reference, &selection).await?;
        let concepts = selection.concepts.iter().map(|found| single(reference, found, transform));
        let mappings = selection.mappings.iter().map(|found| single(reference, found, transform));
        let mut singles = Vec::new();
        for single in concepts.chain(mappings) {
            let single = single?;
            adding.weight += single.weight();
            check_weight(adding.weight)?;
            singles.push(single);
        }
        for single in singles {
            tokio::task::coop::consume_budget().await;
            let expression = single.expression.to_string();
            match self.add_reference(&single, adding).await {
                Ok((added, _)) => {
                    adding.additions.push(Addition { expression, outcome: Ok(added), warning: warning.take() })
                }
                Err(error) => adding.report_failure(&expression, Err(error))?,
            }
        }
        Ok(())
    }

    /// The reference with its code's clean spelling, unless the collection or the source knows the one that it has.
    async fn cleaned_if_unknown(&self, reference: Reference, adding: &mut Adding<'_>) -> Result<Reference> {
        let Some(cleaned) = reference.cleaned() else { return Ok(reference) };
        let is_known = self.get::<Reference>(&reference.key()).is_some()
            || !adding.evaluation.targets(&self.snapshot, &reference).await?.is_empty();
        Ok(if is_known { reference } else { cleaned })
    }

    /// Returns what became of it, and a warning.
    async fn add_reference(
        &mut self,
        reference: &Reference,
        adding: &mut Adding<'_>,
    ) -> Result<((Effect, Row<Reference>), Option<String>)> {
        let collection = adding.evaluation.collection;
        let old = self.get::<Reference>(&reference.key()).cloned();
        let reference = &old.as_ref().map_or_else(|| reference.clone(), |old| added_again(reference, old));
        // The binding may be the old reference's, to a source that has become private since.
        if let Some(source) = reference.binding.and_then(|binding| self.snapshot.repo_by_number(binding.source)) {
            self.snapshot.require(Right::Read, &source)?;
        }
        let unchanged = old.filter(|old| self.brings_the_same(old, reference, collection));
        let checks_names = unchanged.is_none() && reference.include && collection.row.schema == Schema::OpenMrs;
        let newcomers = match checks_names || may_leave_out_retired(reference) {
            true => adding.evaluation.newcomers(&self.snapshot, reference).await?,
            false => Newcomers::default(),
        };
        let warning = cascade_warning(reference, &newcomers.selection).await?;
        if checks_names {
            self.admit_names(&newcomers.selection, &adding.evaluation).await?;
        }
        let outcome = match unchanged {
            Some(old) => (Effect::Unchanged, old),
            None => self.save(reference.clone(), None).await?,
        };
        if outcome.0 != Effect::Unchanged && !reference.include {
            self.names = None;
        }
        adding.evaluation.accept(newcomers);
        Ok((outcome, warning))
    }

    /// Whether two references with one expression have the same cascade, and read the same repositories.
    fn brings_the_same(&self, old: &Reference, new: &Reference, collection: &Repository) -> bool {
        let repo_of = |origin| self.snapshot.source_of_origin(&origin, collection.row.owner).map(|repo| repo.number());
        let reads_the_same =
            old.origins().eq(new.origins()) || old.origins().map(repo_of).eq(new.origins().map(repo_of));
        let shows_the_same =
            new.as_given.get("display").ok().is_none_or(|display| old.as_given.get("display") == Ok(display));
        old.cascade == new.cascade && reads_the_same && shows_the_same
    }

    async fn admit_names(&mut self, selection: &Selection, evaluation: &Evaluation<'_>) -> Result<()> {
        let book = match self.names.take() {
            Some(book) => book,
            None => {
                // Each exclusion in a request makes this necessary again.
                let contents = self.view().expand(&evaluation.collection.with_automatic_expansion()).await?;
                let rows = contents.parts.iter().map(|part| part.held.rows()).sum::<usize>();
                evaluation.work.count_rows(rows + self.now.references.len())?;
                NameBook::of(&contents)?
            }
        };
        self.names.insert(book).admit(selection)
    }
}

/// Adding an expression again may give it a cascade, or bind it to the source that its URL means by now. It takes
/// neither away.
fn added_again(new: &Reference, old: &Reference) -> Reference {
    let cascade = new.cascade.clone().or_else(|| old.cascade.clone());
    Reference { cascade, binding: new.binding.or(old.binding), ..new.clone() }
}

fn may_leave_out_retired(reference: &Reference) -> bool {
    let rule = reference.cascade.as_ref().filter(|_| reference.include);
    rule.is_some_and(|rule| rule.to_concepts && !rule.include_retired && !rule.reverse)
}

/// A cascade brings an active mapping to a retired concept, but not that concept. OpenMRS cannot load such a set.
async fn cascade_warning(reference: &Reference, selection: &Selection) -> Result<Option<String>> {
    let Some(rule) = reference.cascade.as_ref().filter(|_| may_leave_out_retired(reference)) else { return Ok(None) };
    let mut left_out = Vec::new();
    for Found { source, row } in &selection.mappings {
        tokio::task::coop::consume_budget().await;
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

impl Adding<'_> {
    /// An expression fails alone, unless the fault is the server's or the request as a whole is past a limit.
    fn report_failure(&mut self, expression: &str, outcome: Result<()>) -> Result<()> {
        self.evaluation.work.check()?;
        check_weight(self.weight)?;
        match outcome {
            Err(error) if !error.is_fault() => {
                self.additions.push(Addition { expression: expression.into(), outcome: Err(error), warning: None });
                Ok(())
            }
            other => other,
        }
    }
}

/// The request has made `so_far` references before those to this selection.
fn check_transformable(selection: &Selection, so_far: usize) -> Result<()> {
    if selection.is_empty() {
        return Err(Error::invalid("transform", "The expression brings nothing, so there is nothing to transform."));
    }
    if so_far + selection.len() > limits::EXPRESSIONS {
        let message = format!("One request makes at most {} references.", limits::EXPRESSIONS);
        return Err(Error::invalid("transform", message));
    }
    Ok(())
}

/// A reference to one of the things that `reference` brings.
fn single<T: Content>(reference: &Reference, found: &Found<T>, transform: Transform) -> Result<Reference> {
    let revision = (transform == Transform::ResourceVersions).then(|| found.row.version());
    let single = reference.to_single(T::CONTENT, found.row.code(), revision);
    let single = single.map_err(|message| Error::invalid("detail", message))?.showing("transform", transform.name());
    // A pinned reference tells in which release it found what it names.
    let release = found.source.release().filter(|_| revision.is_some() && single.selector.is_none());
    Ok(match release.filter(|_| single.system.version.is_none()) {
        Some(release) => single.showing("version", release),
        None => single,
    })
}
