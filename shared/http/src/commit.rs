//! Carries a request's plan through a draft: plans, answers, commits, and plans again after a lost race.

use http::StatusCode;
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::value::{RawValue, to_raw_value};
use termvault_model::{Error, LedgerNumber, Result};
use termvault_service::{Draft, Snapshot, answers::IdempotentWrite};
use termvault_store::{TransactionOutcome, ledger::Priority};

use crate::{Reply, reply::JSON};

pub trait Plan: Sync {
    type Answer: Serialize + DeserializeOwned + Send + Sync;

    /// The answer, and whether the draft is to be committed. The answer comes first so that it can be stored too.
    fn run(&self, draft: &mut Draft) -> impl Future<Output = Result<(Self::Answer, bool)>> + Send;
}

/// The only way from a request to a commit. `authorize` names the ledger, or refuses the caller. It is asked before the
/// turn is taken, so that a stranger cannot hold it, and again after, when its answer counts.
///
/// Returns the answer, and whether it is the stored one of an earlier request.
pub async fn commit<P: Plan>(
    snapshot: &Snapshot,
    authorize: impl Fn(&Snapshot) -> Result<LedgerNumber>,
    idempotent_write: Option<&IdempotentWrite>,
    plan: &P,
) -> Result<(P::Answer, bool)> {
    let store = &snapshot.store;
    let mut backoff = store.table.race_backoff();
    let mut ledger = authorize(snapshot)?;
    loop {
        let mut draft = Draft::begin(snapshot, ledger, Priority::Interactive).await?;
        // After the draft's state is fixed: if that holds the first request's commit, its answer is there too.
        if let Some(idempotent_write) = idempotent_write
            && let Some(answer) = idempotent_write.first_answer(store).await?
        {
            return Ok((answer, true));
        }
        // The repository may have been deleted, and another made under its URL.
        ledger = authorize(draft.snapshot())?;
        if ledger != draft.ledger() {
            continue;
        }
        let (answer, keep) = plan.run(&mut draft).await?;
        let record = match idempotent_write {
            Some(idempotent_write) => vec![idempotent_write.record(store, &answer).await?],
            None => Vec::new(),
        };
        let is_done = if keep {
            record.into_iter().for_each(|write| draft.also(write));
            draft.commit().await?.is_committed()
        } else {
            drop(draft);
            store.table.transact(&record).await? == TransactionOutcome::Done
        };
        if is_done {
            return Ok((answer, false));
        }
        backoff.pause().await?;
    }
}

/// The reply to a REST write, in the form that is stored under its `Idempotency-Key`.
#[derive(Serialize, Deserialize)]
pub struct Answer {
    pub status: u16,
    pub location: Option<String>,
    pub body: Option<Box<RawValue>>,
}

impl Answer {
    pub fn empty(status: StatusCode) -> Self {
        Self { status: status.as_u16(), location: None, body: None }
    }

    pub fn new(status: StatusCode, body: &impl Serialize) -> Result<Self> {
        Ok(Self { body: Some(to_raw_value(body).map_err(Error::internal)?), ..Self::empty(status) })
    }

    pub fn status(&self) -> StatusCode {
        StatusCode::from_u16(self.status).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
    }
}

impl From<Answer> for Reply {
    fn from(answer: Answer) -> Self {
        let status = answer.status();
        let reply = match answer.body {
            Some(body) => Self::new(JSON, String::from(Box::<str>::from(body))).status(status),
            None => Self::empty(status),
        };
        match answer.location {
            Some(location) => reply.header("location", location),
            None => reply,
        }
    }
}
