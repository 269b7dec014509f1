//! Writes concepts or mappings to a page, a few at a time.

use termvault_http::{Call, Reply};
use termvault_model::{Result, input::Object};
use termvault_service::{Contents, Found, listing::Listing};

use super::{Shown, shown};

/// What the items that are rendered together may hold. As a tree of JSON, attributes take up to fifty times as much.
const BATCH_BYTES: usize = 512 * 1024;

pub(super) fn content_bytes<T: Shown>(items: &[Found<T>]) -> usize {
    items.iter().map(|found| found.row.weight()).sum()
}

/// Cuts items into stretches of at most `most`, and of fewer where they are large.
pub(crate) fn batches<T: Shown>(mut items: &[Found<T>], most: usize) -> impl Iterator<Item = &[Found<T>]> {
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

/// Answers with the listing's items, and all that the request asks for in each. `amend` has the last word on an item.
pub(super) async fn answer<T: Shown>(
    call: &Call,
    contents: &Contents,
    listing: Listing<Found<T>>,
    amend: fn(&mut Object),
) -> Result<Reply> {
    let form = call.form()?;
    let mut page = call.begin_page(&listing)?;
    page.body.expect_content(content_bytes(&listing.items))?;
    for batch in batches(&listing.items, T::BATCH_ITEMS) {
        for mut item in shown(&call.snapshot, Some(contents), &call.params, batch, form).await? {
            amend(&mut item);
            page.push(item)?;
        }
        page.body.pause().await;
    }
    page.finish()
}
