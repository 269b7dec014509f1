//! `$clone`: copies a concept, with what a cascade reaches from it, into another source.

use foldhash::HashMap;
use termvault_model::{
    Code, Concept, Error, Label, LabelKind, Mapping, Number, RepoUrl, Result, Row, Text,
    action::Effect,
    cloning::{CloneRule, Cloning},
    input::{quoted, same_word},
    limits,
    mapping::{End, Place},
};
use termvault_store::catalog::ByTo;

use super::{Applied, Draft, Subject};
use crate::{
    Found, Repository,
    cascade::{ReachedConcept, walk},
    heavy, rules,
};

/// What a clone has added to a source.
pub struct Copies {
    /// The source, at the version that the originals were read in.
    pub origin: Repository,
    pub target: Repository,
    pub concepts: Vec<Row<Concept>>,
    pub mappings: Vec<Row<Mapping>>,
}

struct Cloner<'a> {
    rule: &'a CloneRule,
    /// The id of each new copy, by its original's.
    new_ids: HashMap<Code, Code>,
    copies: Copies,
}

/// Says which original a refusal is about.
fn about<'a>(noun: &'static str, code: &'a str) -> impl Fn(Error) -> Error + 'a {
    move |error| match error.is_fault() {
        true => error,
        false => Error::invalid("detail", format!("The copy of the {noun} {} is refused. {error}", quoted(code))),
    }
}

impl Draft {
    pub(super) async fn clone_into(&mut self, target: Repository, cloning: &Cloning) -> Result<Applied> {
        let (origin, steps) = self.originals(cloning).await?;
        let copies = Copies { origin, target, concepts: Vec::new(), mappings: Vec::new() };
        let mut cloner = Cloner { rule: &cloning.rule, new_ids: HashMap::default(), copies };
        // All ids come first, since a child may be met before its parent.
        let mut new = Vec::new();
        for original in steps.iter().map(|step| &step.concept.row) {
            if self.equivalent(&cloner, &cloner.copies.origin.url, &original.id)?.is_none() {
                let (number, id) = self.identify::<Concept>(&cloner.copies.target, None).await?;
                cloner.new_ids.insert(original.id.clone(), id.clone());
                new.push((number, id, original));
            }
        }
        for (number, id, original) in new {
            let copy = self.copy_concept(&cloner, number, id, original).map_err(about("concept", &original.id))?;
            self.link_to_original(&mut cloner, &copy.id, &original.id).await?;
            cloner.copies.concepts.push(copy);
        }
        for original in steps.iter().flat_map(|step| &step.mappings) {
            self.copy_mapping(&mut cloner, &original.row).await.map_err(about("mapping", &original.row.id))?;
        }
        if self.touched.len() > limits::CLONED_ITEMS {
            let message = format!("One request copies at most {} concepts and mappings.", limits::CLONED_ITEMS);
            return Err(Error::invalid("detail", message));
        }
        let effect = if cloner.copies.concepts.is_empty() { Effect::Unchanged } else { Effect::Created };
        Applied::new(effect, Subject::Copies(cloner.copies))
    }

    async fn originals(&self, Cloning { original, rule }: &Cloning) -> Result<(Repository, Vec<ReachedConcept>)> {
        let origin = self.snapshot.repo(&original.repo, original.version.as_deref())?;
        if !origin.is_source() {
            return Err(Error::invalid(
                "detail",
                format!("{original} is in a collection. Give its URL in its source."),
            ));
        }
        let contents = self.snapshot.contents(&origin).await?;
        let mut start: Found<Concept> = contents.one(&origin, &original.code, None)?;
        if let Some(version) = original.revision {
            let missing = || Error::not_found(format!("{} has no version {version}.", quoted(&original.code)));
            start.row = start.source.revision(&start.row, version).await?.ok_or_else(missing)?;
        }
        let cascade = rule.cascade.clone();
        Ok((origin, heavy::run(move || walk(&contents, start, &cascade, &|_| Ok(false))).await??))
    }

    /// The target's concept that stands for one of another source: its new copy, or one that maps to it.
    fn equivalent(&self, cloner: &Cloner, source: &RepoUrl, code: &Code) -> Result<Option<Code>> {
        let Copies { origin, target, .. } = &cloner.copies;
        if let Some(copy) = cloner.new_ids.get(code).filter(|_| *source == origin.url) {
            return Ok(Some(copy.clone()));
        }
        let leads_there = |to: &End| match &to.place {
            Place::System(url) => *source == origin.url && origin.settings().canonical_url() == Some(url),
            _ => to.repo(&target.url).as_ref() == Some(source),
        };
        for mapping in self.now.mappings.look_up::<ByTo>(&[code])? {
            let equates =
                !mapping.retired && cloner.rule.equivalency.iter().any(|name| same_word(name, &mapping.map_type));
            if equates
                && mapping.from.place == Place::Home
                && leads_there(&mapping.to)
                && self.now.concepts.contains(&mapping.from.code)?
            {
                return Ok(Some(mapping.from.code.clone()));
            }
        }
        Ok(None)
    }

    /// A parent that has no equivalent in the target stays the original one.
    fn copy_concept(
        &mut self,
        cloner: &Cloner,
        number: Number<Concept>,
        id: Code,
        original: &Concept,
    ) -> Result<Row<Concept>> {
        let Copies { origin, target, .. } = &cloner.copies;
        let external_id = self.external_id::<Concept>(target, None, None)?;
        let mut copy = Concept { id, external_id, parents: Vec::new(), shown_locale: None, ..original.clone() };
        let mut other_parents = copy.other_parents.to_vec();
        for parent in &original.parents {
            match self.equivalent(cloner, &origin.url, parent)? {
                Some(own) if copy.parents.contains(&own) => {}
                Some(own) => copy.parents.push(own),
                None if origin.url == target.url => copy.parents.push(parent.clone()),
                None => other_parents.push(origin.url.concept(parent).into()),
            }
        }
        copy.other_parents = other_parents.into();
        for kind in LabelKind::BOTH {
            copy.labels_mut(kind).iter_mut().for_each(|label: &mut Label| label.external_id = None);
        }
        self.name_new_labels(target, &mut copy, 0)?;
        let (_, row) = self.save_as(number, copy, None)?;
        self.check_concept(target, &row).map(|()| row)
    }

    async fn link_to_original(&mut self, cloner: &mut Cloner<'_>, copy: &Code, original: &Code) -> Result<()> {
        let Some(map_type) = cloner.rule.equivalency.first() else { return Ok(()) };
        let to = cloner.end_in(&cloner.copies.origin.url, End::home(original.clone()));
        let link = Mapping::new(copy.clone(), (Text::clone(map_type), End::home(copy.clone()), to));
        self.add_copied_mapping(cloner, link).await.map_err(about("concept", original))
    }

    /// Only a new copy gets mappings. Each leads to the target's equivalent of its end, or else where it did.
    async fn copy_mapping(&mut self, cloner: &mut Cloner<'_>, original: &Mapping) -> Result<()> {
        let Some(from) = cloner.new_ids.get(&original.from.code).filter(|_| original.from.place == Place::Home) else {
            return Ok(());
        };
        let to = match original.to.repo(&cloner.copies.origin.url) {
            Some(source) => match self.equivalent(cloner, &source, &original.to.code)? {
                Some(own) => End { name: original.to.name.clone(), ..End::home(own) },
                None => cloner.end_in(&source, original.to.clone()),
            },
            None => original.to.clone(),
        };
        let from = End { name: original.from.name.clone(), ..End::home(from.clone()) };
        let twins = rules::between(&self.now, &from, &to)?;
        if twins.iter().any(|twin| twin.map_type == original.map_type && !twin.retired) {
            return Ok(());
        }
        self.add_copied_mapping(cloner, Mapping { from, to, ..original.clone() }).await
    }

    /// The target gives it its id and its external id.
    async fn add_copied_mapping(&mut self, cloner: &mut Cloner<'_>, mapping: Mapping) -> Result<()> {
        let target = &cloner.copies.target;
        let (number, id) = self.identify::<Mapping>(target, None).await?;
        let external_id = self.external_id::<Mapping>(target, None, None)?;
        let (_, row) = self.put_mapping(target, number, Mapping { id, external_id, ..mapping }, None)?;
        cloner.copies.mappings.push(row);
        Ok(())
    }
}

impl Cloner<'_> {
    /// An end in `source`, as a mapping of the target spells it.
    fn end_in(&self, source: &RepoUrl, end: End) -> End {
        let place =
            if *source == self.copies.target.url { Place::Home } else { Place::Repo(source.to_string().into()) };
        End { place, ..end }
    }
}
