//! The version of the stored format.

use termvault_model::{Error, Result, Time};

use crate::{Expect, Item, Table, Write, keys, ledger::purge};

/// The format that this release writes. It reads this one and every earlier one.
pub const FORMAT: u32 = 2;

/// An earlier format needs no rewriting, since what it lacks has defaults. Its mark is raised, so that an earlier
/// release cannot misread what this one writes.
pub(crate) async fn check(table: &Table) -> Result<()> {
    loop {
        match table.get(&keys::format()).await?.map(|item| item.json::<u32>()).transpose()? {
            Some(FORMAT) => return Ok(()),
            Some(..FORMAT) => {
                let raised = Item::new(keys::format(), &FORMAT)?;
                return table.write_all(&[Write::put(raised), Write::put(purge::mark(Time::now())?)]).await;
            }
            Some(newer) => {
                return Err(Error::internal(format!(
                    "This store has format {newer}, and this release of Termvault reads formats up to {FORMAT}. \
                     Upgrade Termvault."
                )));
            }
            None => drop(table.transact(&[Write::Put(Item::new(keys::format(), &FORMAT)?, Expect::Absent)]).await?),
        }
    }
}
