//! Carries a request's actions through a draft: plans, answers, commits, and plans again after a lost race.

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use serde_json::{Value, json};
use termvault_model::{Action, ExtraEdit, Number, Result, action::Effect, input::Object, query::Params};
use termvault_service::{Applied, Draft, Snapshot, Subject, answers::Ticket};
use termvault_store::{Verdict, ledger::Priority, table::Backoff};

use crate::{
    content,
    http::{Call, Reply},
    wire::{self, Form},
};

pub(crate) trait Plan: Sync {
    type Answer: Serialize + DeserializeOwned + Send + Sync;

    /// The answer, and whether the draft is to be committed. The answer comes first so that it can be stored too.
    fn run(&self, draft: &mut Draft) -> impl Future<Output = Result<(Self::Answer, bool)>> + Send;
}

/// The only way from a request to a commit. `authorize` names the ledger, or refuses the caller. It is asked before the
/// turn is taken, so that a stranger cannot hold it, and again after, when its answer counts.
///
/// Returns the answer, and whether it is the stored one of an earlier request.
pub(crate) async fn commit<P: Plan>(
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

/// What a write answers with.
#[derive(Clone)]
pub(crate) enum Shape {
    Created,
    Current,
    Nothing,
    Fixed(Value),
}

/// One REST write. An action of a mutation is one too.
#[derive(Clone)]
pub(crate) struct Write {
    pub(crate) action: Action,
    pub(crate) shape: Shape,
    pub(crate) params: Params,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Answer {
    pub(crate) status: u16,
    pub(crate) location: Option<String>,
    pub(crate) body: Option<Value>,
}

/// The edit that a `PUT` or `DELETE` of an attribute makes, and its answer.
pub(crate) fn extra_edit(is_delete: bool, key: &str, body: &Object) -> Result<(ExtraEdit, Shape)> {
    if is_delete {
        return Ok((ExtraEdit::delete(key), Shape::Nothing));
    }
    let edit = ExtraEdit::put(key, body)?;
    let shape = Shape::Fixed(json!({key: edit.value}));
    Ok((edit, shape))
}

impl Write {
    /// `view` has the action's changes in it.
    pub(crate) async fn answer(&self, view: &Snapshot, applied: &Applied) -> Result<Answer> {
        let body: Value = match (&self.shape, &applied.subject) {
            (Shape::Nothing, _) | (_, Subject::Nothing) => {
                return Ok(Answer { status: 204, location: None, body: None });
            }
            (Shape::Fixed(value), _) => value.clone(),
            (_, Subject::Owner(owner)) => wire::owner(view, owner, Form::Detail).into(),
            (_, Subject::Repo(repo)) if repo.version.is_some() => {
                wire::version(view, repo, Form::Detail, applied.effect != Effect::Unchanged).into()
            }
            (_, Subject::Repo(repo)) => wire::counted_repo(view, repo).await?.into(),
            (_, Subject::Concept(repo, row)) => content::read::written(view, repo, row, &self.params).await?.into(),
            (_, Subject::Mapping(repo, row)) => content::read::written(view, repo, row, &self.params).await?.into(),
            (_, Subject::Label(_, row, kind, id)) => {
                wire::label(*kind, &row.labels(*kind)[row.label_index(*kind, &id.to_string())?])
            }
            (_, Subject::References(additions)) => additions.iter().map(wire::addition).collect(),
        };
        let Shape::Created = self.shape else { return Ok(Answer { status: 200, location: None, body: Some(body) }) };
        let is_version = matches!(&applied.subject, Subject::Repo(repo) if repo.version.is_some());
        let location = body[if is_version { "version_url" } else { "url" }].as_str().map(String::from);
        Ok(Answer { status: 201, location, body: Some(body) })
    }
}

impl Plan for Write {
    type Answer = Answer;

    async fn run(&self, draft: &mut Draft) -> Result<(Answer, bool)> {
        match draft.apply(&self.action).await {
            Ok(applied) => Ok((self.answer(&draft.view(), &applied).await?, true)),
            Err(fault) if fault.is_fault() => Err(fault),
            Err(error) => Ok((Answer { status: error.status(), location: None, body: Some(error.to_json()) }, false)),
        }
    }
}

impl From<Answer> for Reply {
    fn from(Answer { status, location, body }: Answer) -> Self {
        let reply = body.map_or_else(|| Self::empty(status), |body| Self::json(body).status(status));
        location.into_iter().fold(reply, |reply, location| reply.header("location", location))
    }
}

impl Call {
    /// The answer, and whether it is a repeat.
    pub(crate) async fn submit(&self, write: &Write) -> Result<(Answer, bool)> {
        // A write whose body was cut off is refused, even if it needs none.
        self.bytes()?;
        commit(&self.snapshot, |snapshot| snapshot.ledger_of(&write.action), self.body_ticket().await?, write).await
    }

    pub(crate) async fn write(&self, action: Action, shape: Shape) -> Result<Reply> {
        Ok(self.submit(&Write { action, shape, params: self.params.clone() }).await?.0.into())
    }

    pub(crate) fn extra_edit(&self) -> Result<(ExtraEdit, Shape)> {
        extra_edit(self.method() == http::Method::DELETE, &self.segment("key").unwrap_or_default(), &self.object()?)
    }

    /// Answers with all attributes, or with the one that the path names.
    pub(crate) fn extras(&self, extras: &termvault_model::Extras) -> Result<Reply> {
        match self.segment("key") {
            Some(key) => Ok(Reply::json(json!({key.as_ref(): extras.get(&key)?}))),
            None => Ok(Reply::json(extras.to_object())),
        }
    }
}
