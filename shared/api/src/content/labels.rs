//! Reads a concept's names and descriptions.

use serde_json::Value;
use termvault_http::{Call, Reply};
use termvault_model::{Concept, LabelKind, Result, limits, query::Window};

use super::locate::locate;
use crate::wire;

pub(crate) async fn read(call: Call) -> Result<Reply> {
    let kind = if call.is_under("names") { LabelKind::Name } else { LabelKind::Description };
    let concept = locate::<Concept>(&call).await?.found.row;
    let labels = concept.labels(kind);
    if let Some(id) = call.segment("label") {
        return Ok(Reply::json(wire::label(kind, &labels[concept.label_index(kind, &id)?])));
    }
    // They are part of one resource, so by default they come all at once.
    let window = Window::read(&call.params, limits::PAGE_ITEMS, limits::PAGE_ITEMS)?;
    let page: Vec<Value> = window.of(labels).into_iter().map(|label| wire::label(kind, label)).collect();
    let returned = page.len();
    Ok(call.with_paging(Reply::json(page), labels.len(), returned, window))
}
