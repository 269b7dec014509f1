//! Tells, after a shared walk, how much each reference reaches and which references reach each concept.
//!
//! With no limit on levels, the concepts of a cycle are reached all together or not at all. They are therefore taken as
//! one cluster, and a ring with a reference to each of its concepts costs no more than a ring with one.

use std::collections::BTreeMap;

use foldhash::HashMap;
use termvault_model::{Concept, Number, Reference, Result, limits};

use super::{Selection, cycles::components, gather::Cascading};
use crate::{cascade::ReachedConcept, work::Work};

#[derive(Default)]
pub(super) struct Cluster {
    pub(super) selection: Selection,
    /// The references that bring its concepts.
    pub(super) reached_by: Vec<Number<Reference>>,
    /// Those of them that have a level left there, and so bring its mappings too.
    pub(super) passed_by: Vec<Number<Reference>>,
    /// The clusters that it leads to.
    next: Vec<usize>,
    /// How many of its concepts and mappings count.
    counts: [usize; 2],
    /// The start of the last search that met it.
    last_search: Option<usize>,
}

pub(super) struct Reach {
    pub(super) clusters: Vec<Cluster>,
    /// For each reference, how many concepts and how many mappings it brings.
    pub(super) counts: Vec<(Number<Reference>, [usize; 2])>,
}

impl Reach {
    /// `count` tells how many of a selection's concepts and mappings stay in the collection.
    pub(super) fn of(group: &Cascading, count: impl Fn(&Selection) -> Result<[usize; 2]>, work: &Work) -> Result<Self> {
        let steps = group.walk(work)?;
        // No path without a repeat is longer than the walk.
        let levels = group.rule.levels.filter(|levels| *levels < steps.len());
        let (mut clusters, cluster_of) = clustered(steps, levels.is_none());
        for cluster in &mut clusters {
            cluster.counts = count(&cluster.selection)?;
        }
        let mut starting: BTreeMap<usize, Vec<Number<Reference>>> = BTreeMap::new();
        for (reference, start) in &group.starts {
            if let Some(cluster) = cluster_of.get(&start.row.number) {
                starting.entry(*cluster).or_default().push(*reference);
            }
        }
        let mut reach = Self { clusters, counts: Vec::new() };
        for (start, references) in starting {
            work.count_steps(reach.search(start, &references, levels))?;
        }
        Ok(reach)
    }

    /// Notes all that the references reach from their common start. Returns how many steps that took.
    fn search(&mut self, start: usize, references: &[Number<Reference>], levels: Option<usize>) -> usize {
        let mut counts = [0, 0];
        let mut steps = 0;
        let mut waiting = std::collections::VecDeque::from([(start, 0)]);
        while let Some((place, level)) = waiting.pop_front() {
            steps += 1;
            let cluster = &mut self.clusters[place];
            if cluster.last_search.replace(start) == Some(start) {
                continue;
            }
            counts[0] += cluster.counts[0];
            note(&mut cluster.reached_by, references);
            if levels.is_none_or(|levels| level < levels) {
                counts[1] += cluster.counts[1];
                note(&mut cluster.passed_by, references);
                waiting.extend(cluster.next.iter().map(|next| (*next, level + 1)));
                steps += 1;
            }
        }
        self.counts.extend(references.iter().map(|reference| (*reference, counts)));
        steps
    }
}

/// No reply names more references for one item, so no more are kept.
fn note(noted: &mut Vec<Number<Reference>>, references: &[Number<Reference>]) {
    let room = limits::NAMED_REFERENCES - noted.len();
    if room > 0 {
        noted.extend(references.iter().take(room));
    }
}

/// The clusters, and for each concept's number the place of its own.
fn clustered(steps: Vec<ReachedConcept>, joins_cycles: bool) -> (Vec<Cluster>, HashMap<Number<Concept>, usize>) {
    let mut places: HashMap<Number<Concept>, usize> =
        steps.iter().map(|step| step.concept.row.number).zip(0..).collect();
    let edges_of = |step: &ReachedConcept| -> Vec<usize> {
        step.neighbours.iter().flatten().filter_map(|next| places.get(&next.row.number).copied()).collect()
    };
    let edges: Vec<Vec<usize>> = steps.iter().map(edges_of).collect();
    let cluster_of = if joins_cycles { components(&edges) } else { (0..steps.len()).collect() };
    let mut clusters = Vec::new();
    clusters.resize_with(cluster_of.iter().max().map_or(0, |last| last + 1), Cluster::default);
    for ((step, targets), own) in steps.into_iter().zip(&edges).zip(&cluster_of) {
        let cluster = &mut clusters[*own];
        cluster.selection.concepts.push(step.concept);
        cluster.selection.mappings.extend(step.mappings);
        cluster.next.extend(targets.iter().map(|target| cluster_of[*target]).filter(|other| other != own));
    }
    for cluster in &mut clusters {
        cluster.next.sort_unstable();
        cluster.next.dedup();
    }
    places.values_mut().for_each(|place| *place = cluster_of[*place]);
    (clusters, places)
}
