//! Walks from concepts along mappings and the hierarchy. Each concept is visited once, so cycles end.

use foldhash::HashSet;
use termvault_model::{Concept, Error, Mapping, Result, cascade::Cascade, limits};
use termvault_store::catalog::ByParent;

use crate::{Contents, Direction, Found, work::Work};

/// A concept that the walk reached.
pub struct ReachedConcept {
    pub concept: Found<Concept>,
    /// The step from which it was first reached.
    pub from: Option<usize>,
    pub level: usize,
    pub mappings: Vec<Found<Mapping>>,
    /// The concepts next to it, whether or not the walk had met them before. `None` where the levels ran out.
    pub neighbours: Option<Vec<Found<Concept>>>,
}

/// A concept's mappings that the rule returns, and the concepts that it goes on to.
struct Surroundings {
    mappings: Vec<Found<Mapping>>,
    neighbours: Vec<Found<Concept>>,
}

pub(crate) struct Walk<'a> {
    pub(crate) contents: &'a Contents,
    pub(crate) rule: &'a Cascade,
    /// Concepts for which this is true are neither returned nor passed through.
    pub(crate) omit: &'a dyn Fn(&Found<Concept>) -> Result<bool>,
    /// The most concepts and mappings that it may return.
    pub(crate) limit: usize,
    pub(crate) work: &'a Work,
}

/// The steps of a `$cascade`, nearest first. It passes through no concept for which `omit` is true, and of those returns
/// only the start.
pub fn walk(
    contents: &Contents,
    start: Found<Concept>,
    rule: &Cascade,
    omit: &dyn Fn(&Found<Concept>) -> Result<bool>,
) -> Result<Vec<ReachedConcept>> {
    if omit(&start)? {
        return Ok(vec![ReachedConcept::new(start, None, 0)]);
    }
    Walk { contents, rule, omit, limit: limits::CASCADE_ITEMS, work: &Work::of_request() }.steps_from([start])
}

impl ReachedConcept {
    fn new(concept: Found<Concept>, from: Option<usize>, level: usize) -> Self {
        Self { concept, from, level, mappings: Vec::new(), neighbours: None }
    }
}

impl Walk<'_> {
    /// The steps, nearest first. A step's level is its distance from the nearest start.
    pub(crate) fn steps_from(&self, starts: impl IntoIterator<Item = Found<Concept>>) -> Result<Vec<ReachedConcept>> {
        let mut seen = HashSet::default();
        let distinct = starts.into_iter().filter(|start| seen.insert(start.row.number));
        let mut steps: Vec<ReachedConcept> = distinct.map(|start| ReachedConcept::new(start, None, 0)).collect();
        let mut items = steps.len();
        let mut index = 0;
        while let Some(ReachedConcept { concept, level, .. }) = steps.get(index) {
            let level = *level;
            if self.rule.levels.is_some_and(|levels| level >= levels) {
                break;
            }
            let Surroundings { mappings, neighbours } = self.around(concept)?;
            let known = steps.len();
            let new = neighbours.iter().filter(|next| seen.insert(next.row.number));
            steps.extend(new.map(|next| ReachedConcept::new(next.clone(), Some(index), level + 1)));
            items += mappings.len() + steps.len() - known;
            if items > self.limit {
                return Err(too_many(self.limit));
            }
            steps[index].mappings = mappings;
            steps[index].neighbours = Some(neighbours);
            index += 1;
        }
        Ok(steps)
    }

    fn around(&self, concept: &Found<Concept>) -> Result<Surroundings> {
        let rule = self.rule;
        let direction = if rule.reverse { Direction::Incoming } else { Direction::Outgoing };
        let mut mappings = self.mappings_at(concept, direction)?;
        let followed = mappings.iter().filter(|mapping| rule.follows(&mapping.row));
        let mut neighbours = Vec::new();
        for mapping in followed {
            neighbours.extend(self.contents.concept_at(direction.ends(&mapping.row).1, &mapping.source.repo)?);
        }
        mappings.retain(|mapping| rule.returns(&mapping.row));
        if rule.to_concepts && rule.hierarchy {
            neighbours.extend(self.relatives(concept)?);
        }
        let mut distinct = HashSet::default();
        neighbours.retain(|next| distinct.insert(next.row.number) && (rule.include_retired || !next.row.retired));
        let kept = neighbours.into_iter().map(|next| Ok((!(self.omit)(&next)?).then_some(next)));
        let neighbours = kept.filter_map(Result::transpose).collect::<Result<_>>()?;
        self.work.count_rows(1)?;
        Ok(Surroundings { mappings, neighbours })
    }

    fn mappings_at(&self, concept: &Found<Concept>, direction: Direction) -> Result<Vec<Found<Mapping>>> {
        if !self.rule.mappings {
            return Ok(Vec::new());
        }
        let mut mappings = self.contents.mappings_with_code(&concept.row.id, direction)?;
        self.work.count_rows(mappings.len())?;
        self.work.count_steps(mappings.len() * self.rule.listed_types().count())?;
        mappings.retain(|mapping| {
            (self.rule.include_retired || !mapping.row.retired) && mapping.has_end_in(&concept.source.repo, direction)
        });
        mappings.sort_by(Found::by_type_and_weight);
        Ok(mappings)
    }

    /// The concept's children, or its parents if the walk goes in reverse.
    fn relatives(&self, concept: &Found<Concept>) -> Result<Vec<Found<Concept>>> {
        let source = &concept.source.repo;
        if self.rule.reverse {
            self.work.count_rows(concept.row.parents.len())?;
            let parents = concept.row.parents.iter().map(|code| self.contents.concept_in(source, code));
            return parents.filter_map(Result::transpose).collect();
        }
        let mut children = Vec::new();
        for part in self.contents.parts.iter().filter(|part| part.source.repo.url == source.url) {
            let rows = part.held.concepts.look_up::<ByParent>(&[&concept.row.id])?;
            children.extend(rows.iter().map(|row| part.found(row)));
        }
        self.work.count_rows(children.len())?;
        children.sort_by(|a, b| a.row.id.cmp(&b.row.id));
        Ok(children)
    }
}

fn too_many(limit: usize) -> Error {
    let message = format!("This cascade reaches more than {limit} concepts and mappings, which is the limit.");
    Error::invalid("cascadeLevels", format!("{message} Ask for fewer levels or map types."))
}
