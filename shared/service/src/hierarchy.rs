//! The top of a source's hierarchy.

use termvault_model::{Concept, Result, Row, lookalike, query::Window};
use termvault_store::{Catalog, search::ColumnOf, segment::ReadAhead};

/// The ids of the unretired concepts that have no parent.
pub(crate) const TOP_CONCEPTS: ColumnOf<Concept> = ColumnOf {
    name: "top",
    values: |row, emit| (row.parents.is_empty() && !row.retired).then_some(row.id.as_str()).into_iter().for_each(emit),
};

pub struct TopConcepts {
    pub total: usize,
    /// Each with whether the source names it as its root.
    pub page: Vec<(Row<Concept>, bool)>,
}

/// The root, and then the unretired concepts that have no parent, by id. It may block.
pub fn top_concepts(catalog: &Catalog, root: Option<&str>, window: Window) -> Result<TopConcepts> {
    let concepts = &catalog.concepts;
    let mut roots = Vec::new();
    for id in root.into_iter().flat_map(|root| [root.into(), lookalike::clean(root)]) {
        if !roots.contains(&id.to_string()) && concepts.contains(&id)? {
            roots.push(id.to_string());
        }
    }
    roots.sort_unstable();
    let mut ahead = ReadAhead::default();
    concepts.layers().iter().for_each(|layer| ahead.part(&layer.segment, &TOP_CONCEPTS));
    ahead.fetch();
    let mut total = roots.len();
    // Each layer tells its ids in order, so only its first can be on the page.
    let mut ids = Vec::new();
    for layer in concepts.layers() {
        let mut taken = 0;
        layer.segment.part(&TOP_CONCEPTS)?.for_each(|id, places| {
            places.for_each(|place| {
                if layer.is_live(place) && !roots.iter().any(|root| root == id) {
                    ids.extend((taken < window.end()).then(|| id.to_owned()));
                    taken += 1;
                }
            });
        })?;
        total += taken;
    }
    ids.sort_unstable();
    let ids: Vec<&String> = window.of(roots.iter().chain(&ids));
    concepts.read_ahead(ids.iter().map(|id| id.as_str().into()));
    let mut page = Vec::new();
    for id in ids {
        page.extend(concepts.read(id)?.map(|row| (row, roots.contains(id))));
    }
    Ok(TopConcepts { total, page })
}
