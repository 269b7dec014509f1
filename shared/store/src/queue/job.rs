//! What a queue message asks for.

use serde::{Deserialize, Serialize};
use termvault_model::{Error, LedgerNumber, RepoNumber, Result, Seq, VersionNumber, input::quoted};

use super::{Message, Queue};
use crate::Store;

/// A task's id starts with a UUID, which has so many characters.
const UUID_CHARS: usize = 36;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Job {
    /// Splits a task's file into batches.
    Split { task: String },
    /// Applies a task's batches, up to this one.
    Apply { task: String, last_batch: u64 },
    /// Builds a version's zip.
    Export { repo: RepoNumber, version: VersionNumber },
    /// Makes a file of another format from that zip.
    Convert { repo: RepoNumber, version: VersionNumber, format: String },
    /// Writes a ledger's checkpoint, for this commit or else for its head.
    Checkpoint { ledger: LedgerNumber, at: Option<Seq> },
    /// Writes a checkpoint that does without a file which is missing or damaged.
    Replace { ledger: LedgerNumber, file: u64 },
}

impl Job {
    pub fn queue(&self) -> Queue {
        match self {
            Self::Split { .. } => Queue::Files,
            Self::Apply { .. } => Queue::Lines,
            Self::Export { .. } | Self::Convert { .. } | Self::Checkpoint { .. } | Self::Replace { .. } => {
                Queue::Exports
            }
        }
    }

    /// Jobs about one task or one file share a group, so they are handled in turn.
    fn group(&self) -> String {
        match self {
            Self::Split { task } | Self::Apply { task, .. } => task.chars().take(UUID_CHARS).collect(),
            Self::Export { repo, version } => format!("{repo}-{version}"),
            Self::Convert { repo, version, format } => format!("{repo}-{version}.{format}"),
            Self::Checkpoint { ledger, .. } | Self::Replace { ledger, .. } => format!("checkpoint-{ledger}"),
        }
    }

    fn message(&self) -> Result<Message> {
        Ok(Message { group: self.group(), body: serde_json::to_string(self).map_err(Error::internal)? })
    }

    pub fn parse(queue: Queue, body: &str) -> Result<Self> {
        let job = serde_json::from_str(body).ok().or_else(|| Self::parse_format_1(queue, body));
        job.ok_or_else(|| Error::internal(format!("The message {} names no job.", quoted(body))))
    }

    /// The first release wrote `LAST_BATCH TASK` and `REPO-VERSION`. Such messages may wait in a queue during an update.
    fn parse_format_1(queue: Queue, body: &str) -> Option<Self> {
        if queue == Queue::Exports {
            let (repo, version) = body.split_once('-')?;
            return Some(Self::Export { repo: repo.parse().ok()?, version: version.parse().ok()? });
        }
        let (last_batch, task) = body.split_once(' ')?;
        Some(match queue {
            Queue::Files => Self::Split { task: task.into() },
            _ => Self::Apply { task: task.into(), last_batch: last_batch.parse().ok()? },
        })
    }
}

impl Store {
    /// Queues the jobs in their order.
    pub async fn enqueue(&self, jobs: &[Job]) -> Result<()> {
        for jobs in jobs.chunk_by(|one, next| one.queue() == next.queue()) {
            let messages = jobs.iter().map(Job::message).collect::<Result<_>>()?;
            self.queues.send(jobs[0].queue(), messages).await?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use termvault_model::Number;

    use super::*;

    #[test]
    fn messages_of_this_release_and_of_the_first_are_read() {
        let jobs = [
            ("0 id-user~standard", Job::Split { task: "id-user~standard".into() }),
            ("49 id-user~q", Job::Apply { task: "id-user~q".into(), last_batch: 49 }),
            ("3-17", Job::Export { repo: Number::new(3), version: Number::new(17) }),
        ];
        for (old, job) in jobs {
            assert_eq!(Job::parse(job.queue(), old).unwrap(), job);
            assert_eq!(Job::parse(job.queue(), &job.message().unwrap().body).unwrap(), job);
        }
    }
}
