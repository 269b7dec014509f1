//! Many writes that need not be atomic, such as those of a restore.

use std::{collections::HashMap, time::Duration};

use aws_sdk_dynamodb::types::{DeleteRequest, PutRequest, WriteRequest};
use futures::{StreamExt, TryStreamExt, stream};
use termvault_model::{Error, Result};

use super::{Expect, Table, Write, write::PARTITION_UNITS};

const BATCH_ITEMS: usize = 25;
const BATCHES_AT_ONCE: usize = 8;

impl Table {
    /// Makes writes that have no conditions and whose keys all differ, in any order.
    ///
    /// On DynamoDB they go in batches, at half the price of transactions, and no faster than a partition takes them.
    pub async fn write_each(&self, mut writes: &[Write]) -> Result<()> {
        if !self.is_distant() {
            return self.write_all(writes).await;
        }
        while !writes.is_empty() {
            let (count, busiest_units) = one_seconds_worth(writes);
            let (now, later) = writes.split_at(count);
            let pace = tokio::time::sleep(Duration::from_secs_f64(busiest_units as f64 / PARTITION_UNITS as f64));
            let batches: Vec<_> = now.chunks(BATCH_ITEMS).map(|batch| self.write_batch(batch)).collect();
            stream::iter(batches).buffer_unordered(BATCHES_AT_ONCE).try_collect::<()>().await?;
            pace.await;
            writes = later;
        }
        Ok(())
    }

    async fn write_batch(&self, writes: &[Write]) -> Result<()> {
        let bytes = writes.iter().map(Write::size).sum();
        let mut left = writes.iter().map(request_for).collect::<Result<Vec<_>>>()?;
        let mut backoff = self.policy.for_faults();
        self.meter.wrote(writes, false);
        loop {
            let request = self.client.batch_write_item().request_items(&*self.name, left);
            let reply = self.persist(bytes, || async { Ok(request.clone().send().await?) }).await?;
            left = reply.unprocessed_items.into_iter().flat_map(HashMap::into_values).flatten().collect();
            if left.is_empty() {
                return Ok(());
            }
            backoff.pause().await?;
        }
    }
}

/// How many of the first writes no partition needs more than a second for, and the units of the busiest partition.
fn one_seconds_worth(writes: &[Write]) -> (usize, usize) {
    let mut by_partition: HashMap<&str, usize> = HashMap::new();
    let mut busiest = 0;
    for (index, write) in writes.iter().enumerate() {
        let units = by_partition.entry(&write.key().pk).or_default();
        *units += write.units();
        if *units > PARTITION_UNITS && index > 0 {
            return (index, busiest);
        }
        busiest = busiest.max(*units);
    }
    (writes.len(), busiest)
}

fn request_for(write: &Write) -> Result<WriteRequest> {
    let request = match write {
        Write::Put(item, Expect::Anything) => PutRequest::builder()
            .set_item(Some(item.attributes()))
            .build()
            .map(|put| WriteRequest::builder().put_request(put)),
        Write::Delete(key, Expect::Anything) => {
            let delete = DeleteRequest::builder().set_key(Some(key.attributes())).build();
            delete.map(|delete| WriteRequest::builder().delete_request(delete))
        }
        _ => return Err(Error::internal("A write in a batch cannot have a condition.")),
    };
    Ok(request.map_err(Error::internal)?.build())
}
