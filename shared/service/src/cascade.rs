//! Walks from a concept along mappings and the hierarchy. Each concept is visited once, so cycles end.

use foldhash::HashSet;
use termvault_model::{Concept, Error, Mapping, Result, cascade::Cascade};
use termvault_store::catalog::ByParent;

use crate::{Contents, Direction, Found};

/// A concept that the walk reached.
pub struct Step {
    pub concept: Found<Concept>,
    /// The step from which it was first reached.
    pub from: Option<usize>,
    pub level: usize,
    pub mappings: Vec<Found<Mapping>>,
    /// The concepts next to it, whether or not the walk had met them before. `None` where the levels ran out.
    pub neighbours: Option<Vec<Found<Concept>>>,
}

/// The steps, nearest first. Concepts for which `omit` is true are neither returned nor passed through.
pub fn walk(
    contents: &Contents,
    start: Found<Concept>,
    cascade: &Cascade,
    omit: &(dyn Fn(&Found<Concept>) -> bool + Sync),
    limit: usize,
) -> Result<Vec<Step>> {
    let mut seen = HashSet::from_iter([start.row.number]);
    let step = |concept, from, level| Step { concept, from, level, mappings: Vec::new(), neighbours: None };
    let (mut steps, mut index, mut items) = (vec![step(start, None, 0)], 0, 1);
    while let Some(Step { concept, level, .. }) = steps.get(index) {
        let level = *level;
        if cascade.levels.is_some_and(|levels| level >= levels) {
            break;
        }
        let (mappings, mut neighbours) = around(contents, concept, cascade);
        neighbours.retain(|next| (cascade.include_retired || !next.row.retired) && !omit(next));
        let known = steps.len();
        let new = neighbours.iter().filter(|next| seen.insert(next.row.number));
        steps.extend(new.map(|next| step(next.clone(), Some(index), level + 1)));
        items += mappings.len() + steps.len() - known;
        if items > limit {
            let message = format!("This cascade reaches more than {limit} concepts and mappings, which is the limit.");
            return Err(Error::invalid("cascadeLevels", format!("{message} Ask for fewer levels or map types.")));
        }
        (steps[index].mappings, steps[index].neighbours) = (mappings, Some(neighbours));
        index += 1;
    }
    Ok(steps)
}

fn around(
    contents: &Contents,
    concept: &Found<Concept>,
    cascade: &Cascade,
) -> (Vec<Found<Mapping>>, Vec<Found<Concept>>) {
    let (source, code) = (&concept.source.repo, concept.row.id.as_str());
    let direction = if cascade.reverse { Direction::Incoming } else { Direction::Outgoing };
    let mut mappings = if cascade.mappings { contents.mappings_of(source, code, &[direction]) } else { Vec::new() };
    mappings.retain(|mapping| cascade.include_retired || !mapping.row.retired);
    let followed = mappings.iter().filter(|mapping| cascade.follows(&mapping.row));
    let mut neighbours: Vec<_> = followed
        .filter_map(|mapping| contents.concept_at(direction.ends(&mapping.row).1, &mapping.source.repo))
        .collect();
    mappings.retain(|mapping| cascade.returns(&mapping.row));
    if cascade.to_concepts && cascade.hierarchy && cascade.reverse {
        neighbours.extend(concept.row.parents.iter().filter_map(|parent| contents.concept_in(source, parent)));
    } else if cascade.to_concepts && cascade.hierarchy {
        let parts = contents.parts.iter().filter(|part| part.source.repo.url == source.url);
        let mut children: Vec<_> = parts
            .flat_map(|part| part.held.concepts.find::<ByParent>(&[code]).into_iter().map(|row| part.found(row)))
            .collect();
        children.sort_by(|a, b| a.row.id.cmp(&b.row.id));
        neighbours.extend(children);
    }
    let mut distinct = HashSet::default();
    neighbours.retain(|next| distinct.insert(next.row.number));
    (mappings, neighbours)
}
