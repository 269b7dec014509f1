//! Reads. All are strongly consistent, and only `scan_page_with_expired` returns an expired item.

use std::collections::HashMap;

use aws_sdk_dynamodb::types::{AttributeValue, KeysAndAttributes};
use futures::{StreamExt, TryStreamExt, stream};
use termvault_model::{Error, Result};

use super::{Item, Key, Range, Table, item::Attributes};

const BATCH_KEYS: usize = 100;

/// Up to 1 MB of items.
pub struct ItemPage {
    pub items: Vec<Item>,
    /// Where the next page starts, if there may be one.
    pub next: Option<Key>,
}

fn items(found: impl IntoIterator<Item = Attributes>) -> Result<Vec<Item>> {
    let mut items = found.into_iter().map(Item::from_attributes).collect::<Result<Vec<_>>>()?;
    items.retain(|item| !item.is_expired());
    Ok(items)
}

impl Table {
    pub async fn get(&self, key: &Key) -> Result<Option<Item>> {
        let request = || self.client.get_item().table_name(&*self.name).set_key(Some(key.attributes()));
        let reply = self.persist(0, || async { Ok(request().consistent_read(true).send().await?) }).await?;
        let item = items(reply.item)?.pop();
        self.meter.read([item.as_ref().map_or(0, Item::size)]);
        Ok(item)
    }

    /// The items in the order of `keys`, which must all differ.
    pub async fn get_many(&self, keys: &[Key]) -> Result<Vec<Option<Item>>> {
        if let [key] = keys {
            return Ok(vec![self.get(key).await?]);
        }
        let batches: Vec<_> = keys.chunks(BATCH_KEYS).map(|batch| self.get_batch(batch)).collect();
        let found: Vec<Item> = stream::iter(batches).buffer_unordered(8).try_concat().await?;
        let mut found: HashMap<Key, Item> = found.into_iter().map(|item| (item.key.clone(), item)).collect();
        Ok(keys.iter().map(|key| found.remove(key)).collect())
    }

    async fn get_batch(&self, keys: &[Key]) -> Result<Vec<Item>> {
        let mut wanted: Vec<Attributes> = keys.iter().map(Key::attributes).collect();
        let mut found = Vec::new();
        let mut backoff = self.policy.for_faults();
        loop {
            let asked = wanted.len();
            let batch = KeysAndAttributes::builder().set_keys(Some(wanted)).consistent_read(true);
            let batch = batch.build().map_err(Error::internal)?;
            let request = || self.client.batch_get_item().request_items(&*self.name, batch.clone());
            let reply = self.persist(0, || async { Ok(request().send().await?) }).await?;
            let got = items(reply.responses.into_iter().flat_map(HashMap::into_values).flatten())?;
            wanted =
                reply.unprocessed_keys.into_iter().flat_map(HashMap::into_values).flat_map(|rest| rest.keys).collect();
            let absent = asked.saturating_sub(got.len() + wanted.len());
            self.meter.read(got.iter().map(Item::size).chain(std::iter::repeat_n(0, absent)));
            found.extend(got);
            if wanted.is_empty() {
                return Ok(found);
            }
            if wanted.len() < asked {
                backoff = self.policy.for_faults();
            }
            backoff.pause().await?;
        }
    }

    /// Every item of the range, up to its limit.
    pub async fn query(&self, range: &Range) -> Result<Vec<Item>> {
        let mut items = Vec::new();
        let mut after = None;
        let limit = range.limit.unwrap_or(usize::MAX);
        loop {
            let page = self.query_page(range, after.as_ref()).await?;
            items.extend(page.items);
            after = page.next;
            if after.is_none() || items.len() >= limit {
                items.truncate(limit);
                return Ok(items);
            }
        }
    }

    pub async fn query_page(&self, range: &Range, after: Option<&Key>) -> Result<ItemPage> {
        let text = |text: &String| AttributeValue::S(text.clone());
        let request = || {
            let request = self.client.query().table_name(&*self.name).consistent_read(true);
            let request = match &range.between {
                None => request.key_condition_expression("pk = :pk"),
                Some((first, last)) => request
                    .key_condition_expression("pk = :pk AND sk BETWEEN :first AND :last")
                    .expression_attribute_values(":first", text(first))
                    .expression_attribute_values(":last", text(last)),
            };
            request
                .expression_attribute_values(":pk", text(&range.pk))
                .scan_index_forward(!range.reversed)
                .set_limit(range.limit.map(|limit| i32::try_from(limit).unwrap_or(i32::MAX)))
                .set_exclusive_start_key(after.map(Key::attributes))
        };
        let reply = self.persist(0, || async { Ok(request().send().await?) }).await?;
        let mut page = self.page(reply.items, reply.last_evaluated_key)?;
        page.items.retain(|item| !item.is_expired());
        Ok(page)
    }

    /// A page of the whole table, in no useful order.
    pub async fn scan_page(&self, after: Option<&Key>) -> Result<ItemPage> {
        let mut page = self.scan_page_with_expired(after).await?;
        page.items.retain(|item| !item.is_expired());
        Ok(page)
    }

    /// The same, with the items that have expired and that the table still holds.
    pub async fn scan_page_with_expired(&self, after: Option<&Key>) -> Result<ItemPage> {
        let request = || self.client.scan().table_name(&*self.name).set_exclusive_start_key(after.map(Key::attributes));
        let reply = self.persist(0, || async { Ok(request().consistent_read(true).send().await?) }).await?;
        self.page(reply.items, reply.last_evaluated_key)
    }

    fn page(&self, found: Option<Vec<Attributes>>, last: Option<Attributes>) -> Result<ItemPage> {
        let items = found.into_iter().flatten().map(Item::from_attributes).collect::<Result<Vec<_>>>()?;
        self.meter.read([items.iter().map(Item::size).sum()]);
        Ok(ItemPage { items, next: last.map(|mut last| Key::take(&mut last)).transpose()? })
    }
}
