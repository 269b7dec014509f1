//! How often checkpoints are written and looked for, and how large and how lasting their files are.

use std::time::Duration;

/// A process reads a checkpoint again after this, to learn whether its files have been replaced.
pub(super) const TRUSTED_FOR: Duration = Duration::from_secs(20 * 60);

#[derive(Clone, Copy)]
pub(crate) struct Pace {
    /// A checkpoint is due after so many changes, which a new process replays in some 10 ms.
    pub(super) changes: usize,
    /// Fewer rows stay in the checkpoint itself.
    pub(super) file_rows: usize,
    /// The most that a file's rows take in memory, which is where it is built.
    pub(super) file_bytes: usize,
    /// A process looks for a ledger's checkpoint, and asks for one, at most once in this time.
    pub(super) pause: Duration,
    /// For how long a file stays after the last checkpoint has stopped naming it.
    pub(super) grace: Duration,
    /// Up to so many commits, replaying the log is quicker than asking for a checkpoint.
    pub(super) short_log: u64,
}

impl Pace {
    pub(super) const USUAL: Self = Self {
        changes: 256,
        file_rows: 128,
        file_bytes: 64 << 20,
        pause: Duration::from_secs(2),
        grace: Duration::from_secs(3600),
        short_log: 2,
    };
    /// With no grace, files also vanish beneath those who read them.
    pub(crate) const TINY: Self = Self {
        changes: 2,
        file_rows: 1,
        file_bytes: 256 << 10,
        pause: Duration::ZERO,
        grace: Duration::ZERO,
        short_log: 0,
    };

    /// Bulk work writes a file once so much has gathered. Two of those are too large to be merged.
    pub(super) fn flush_bytes(self) -> usize {
        self.file_bytes * 3 / 4
    }
}
