//! Writes concepts or mappings to a page, a few at a time.

use termvault_http::{Call, Form, List, Page};
use termvault_model::Result;
use termvault_service::{Contents, Found};

use super::shown::{EmbedParams, Shown, shown};

/// What the items that are rendered together may hold. As a tree of JSON, attributes take up to fifty times as much.
const BATCH_BYTES: usize = 512 * 1024;

pub(super) fn content_bytes<T: Shown>(items: &[Found<T>]) -> usize {
    items.iter().map(|found| found.row.weight()).sum()
}

/// Cuts items into stretches of at most `most`, and of fewer where they are large.
pub(super) fn batches<T: Shown>(mut items: &[Found<T>], most: usize) -> impl Iterator<Item = &[Found<T>]> {
    std::iter::from_fn(move || {
        let mut count = 0;
        let mut bytes = 0;
        while count < most.min(items.len()) && bytes < BATCH_BYTES {
            bytes += items[count].row.weight();
            count += 1;
        }
        items.split_off(..count).filter(|batch| !batch.is_empty())
    })
}

/// How a request wants its items shown.
pub(super) struct Showing<'a> {
    pub(super) call: &'a Call,
    pub(super) contents: &'a Contents,
    pub(super) embed: &'a EmbedParams,
    pub(super) form: Form,
}

impl Showing<'_> {
    /// `amend` has the last word on an item.
    pub(super) async fn fill<T: Shown>(
        &self,
        mut page: Page<'_, T::Reply>,
        items: &[Found<T>],
        amend: fn(&mut T::Reply),
    ) -> Result<List<T::Reply>> {
        page.body.expect_content(content_bytes(items))?;
        for batch in batches(items, T::BATCH_ITEMS) {
            for mut item in shown(&self.call.snapshot, Some(self.contents), self.embed, batch, self.form).await? {
                amend(&mut item);
                page.push(item)?;
            }
            page.body.pause().await;
        }
        page.finish()
    }
}
