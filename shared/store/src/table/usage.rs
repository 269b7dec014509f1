//! Counts calls and capacity units: on AWS they are the latency and the bill.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Write;

/// What a process has asked of the table since it started.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Usage {
    pub calls: u64,
    pub transactions: u64,
    pub read_units: u64,
    pub write_units: u64,
    pub items_written: u64,
    pub bytes_written: u64,
}

#[derive(Default)]
pub(super) struct Meter {
    calls: AtomicU64,
    transactions: AtomicU64,
    read_units: AtomicU64,
    write_units: AtomicU64,
    items_written: AtomicU64,
    bytes_written: AtomicU64,
}

impl Meter {
    /// One call that read so many bytes, each amount billed on its own.
    pub(super) fn read(&self, amounts: impl IntoIterator<Item = usize>) {
        self.calls.fetch_add(1, Relaxed);
        self.read_units.fetch_add(amounts.into_iter().map(read_units).sum(), Relaxed);
    }

    pub(super) fn wrote(&self, writes: &[Write], is_transaction: bool) {
        let units: u64 = writes.iter().map(|write| write.units() as u64).sum();
        self.calls.fetch_add(1, Relaxed);
        self.transactions.fetch_add(is_transaction.into(), Relaxed);
        self.write_units.fetch_add(if is_transaction { 2 * units } else { units }, Relaxed);
        self.items_written.fetch_add(writes.len() as u64, Relaxed);
        self.bytes_written.fetch_add(writes.iter().map(|write| write.size() as u64).sum(), Relaxed);
    }

    pub(super) fn usage(&self) -> Usage {
        Usage {
            calls: self.calls.load(Relaxed),
            transactions: self.transactions.load(Relaxed),
            read_units: self.read_units.load(Relaxed),
            write_units: self.write_units.load(Relaxed),
            items_written: self.items_written.load(Relaxed),
            bytes_written: self.bytes_written.load(Relaxed),
        }
    }
}

fn read_units(bytes: usize) -> u64 {
    bytes.div_ceil(4096).max(1) as u64
}
