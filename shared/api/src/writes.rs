//! One REST write: its action, and the shape of its answer.

use serde_json::{Value, json};
use termvault_http::{Answer, Call, Form, Plan, Reply, commit};
use termvault_model::{Action, ExtraEdit, Result, action::Effect, input::Object, query::Params};
use termvault_service::{Applied, Draft, Snapshot, Subject};

use crate::{content, wire};

/// The body that sets an attribute.
pub(crate) const EXTRA_EXAMPLE: &str = r#"{"key": "any JSON value"}"#;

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
                return Ok(Answer::new(204, None));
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
            (_, Subject::References(additions)) => {
                return Ok(Answer { text: Some(wire::additions(additions)?), ..Answer::new(200, None) });
            }
        };
        let Shape::Created = self.shape else { return Ok(Answer::new(200, Some(body))) };
        let is_version = matches!(&applied.subject, Subject::Repo(repo) if repo.version.is_some());
        let location = body[if is_version { "version_url" } else { "url" }].as_str().map(String::from);
        Ok(Answer { location, ..Answer::new(201, Some(body)) })
    }
}

impl Plan for Write {
    type Answer = Answer;

    async fn run(&self, draft: &mut Draft) -> Result<(Answer, bool)> {
        match draft.apply(&self.action).await {
            Ok(applied) => Ok((self.answer(&draft.view(), &applied).await?, true)),
            Err(fault) if fault.is_fault() => Err(fault),
            Err(error) => Ok((Answer::new(error.status(), Some(error.to_json())), false)),
        }
    }
}

/// The answer, and whether it is a repeat.
pub(crate) async fn submit(call: &Call, write: &Write) -> Result<(Answer, bool)> {
    // A write whose body was cut off is refused, even if it needs none.
    call.bytes()?;
    commit(&call.snapshot, |snapshot| snapshot.ledger_of(&write.action), call.body_ticket().await?, write).await
}

pub(crate) async fn apply(call: &Call, action: Action, shape: Shape) -> Result<Reply> {
    Ok(submit(call, &Write { action, shape, params: call.params.clone() }).await?.0.into())
}

pub(crate) fn requested_extra_edit(call: &Call) -> Result<(ExtraEdit, Shape)> {
    extra_edit(call.method() == http::Method::DELETE, &call.segment("key").unwrap_or_default(), &call.object()?)
}

/// Answers with all attributes, or with the one that the path names.
pub(crate) fn reply_with_extras(call: &Call, extras: &termvault_model::Extras) -> Result<Reply> {
    match call.segment("key") {
        Some(key) => Ok(Reply::json(json!({key.as_ref(): extras.get(&key)?}))),
        None => Ok(Reply::json(extras.to_object())),
    }
}
