//! Carries a request's plan through a draft: plans, answers, commits, and plans again after a lost race.

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::Value;
use termvault_model::{Number, Result};
use termvault_service::{Draft, Snapshot, answers::Ticket};
use termvault_store::{Verdict, ledger::Priority, table::Backoff};

use crate::Reply;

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
    authorize: impl Fn(&Snapshot) -> Result<Number>,
    ticket: Option<&Ticket>,
    plan: &P,
) -> Result<(P::Answer, bool)> {
    let (store, mut backoff) = (&snapshot.store, Backoff::for_races());
    let mut ledger = authorize(snapshot)?;
    loop {
        let mut draft = Draft::begin(snapshot, ledger, Priority::Interactive).await?;
        // After the draft's state is fixed: if that holds the first request's commit, its answer is there too.
        if let Some(ticket) = ticket
            && let Some(answer) = ticket.first_answer(store).await?
        {
            return Ok((answer, true));
        }
        // The repository may have been deleted, and another made under its URL.
        ledger = authorize(draft.snapshot())?;
        if ledger != draft.ledger() {
            continue;
        }
        let (answer, keep) = plan.run(&mut draft).await?;
        let record = match ticket {
            Some(ticket) => vec![ticket.record(store, &answer).await?],
            None => Vec::new(),
        };
        let is_done = if keep {
            record.into_iter().for_each(|write| draft.also(write));
            draft.commit().await?.is_committed()
        } else {
            drop(draft);
            store.table.transact(&record).await? == Verdict::Done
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
    pub body: Option<Value>,
    /// In the place of `body`, JSON that would be too large as a tree.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub text: Option<String>,
}

impl Answer {
    pub fn new(status: u16, body: Option<Value>) -> Self {
        Self { status, location: None, body, text: None }
    }
}

impl From<Answer> for Reply {
    fn from(Answer { status, location, body, text }: Answer) -> Self {
        let with_body = body.map(Self::json).or_else(|| text.map(|text| Self::new("application/json", text)));
        let reply = with_body.map_or_else(|| Self::empty(status), |reply| reply.status(status));
        location.into_iter().fold(reply, |reply, location| reply.header("location", location))
    }
}
