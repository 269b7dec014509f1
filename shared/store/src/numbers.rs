//! Hands out resource numbers from blocks that a process reserves on one shared counter.

use std::ops::Range;

use termvault_model::{Error, Result};
use tokio::sync::Mutex;

use crate::{Expect, Item, Table, TransactionOutcome, Write, keys};

#[derive(Default)]
pub(crate) struct Numbers(Mutex<Block>);

#[derive(Default)]
struct Block {
    free: Range<u32>,
    size: u32,
    generation: u64,
}

impl Numbers {
    pub(crate) async fn next(&self, table: &Table, generation: u64) -> Result<u32> {
        let mut block = self.0.lock().await;
        // A restored table knows nothing of a block that was reserved before.
        if block.generation != generation {
            *block = Block { generation, ..Block::default() };
        }
        let mut backoff = table.race_backoff();
        loop {
            if let Some(number) = block.free.next() {
                return Ok(number);
            }
            // Blocks grow: a short-lived function wastes few numbers, and an import seldom comes back.
            let size = (block.size * 4).clamp(64, 16_384);
            let counter = table.get(&keys::numbers()).await?;
            let first: u32 = counter.as_ref().map_or(Ok(1), Item::json)?;
            if first > i32::MAX.unsigned_abs() - size {
                return Err(Error::internal("The server has used up its 2,147,483,647 resource numbers."));
            }
            let raised = Item::new(keys::numbers(), &(first + size))?.with_new_tag();
            match table.transact(&[Write::Put(raised, Expect::unchanged(counter.as_ref()))]).await? {
                TransactionOutcome::Done => *block = Block { free: first..first + size, size, generation },
                TransactionOutcome::Refused { .. } => backoff.pause().await?,
            }
        }
    }
}
