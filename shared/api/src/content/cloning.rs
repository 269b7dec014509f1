//! `$clone`: copies concepts, with what they lead to, into a source.

use std::{collections::BTreeMap, sync::Arc};

use http::StatusCode;
use indexmap::{IndexMap, IndexSet};
use schemars::JsonSchema;
use serde::Serialize;
use termvault_http::{Answer, Call, Plan, Rendered, Reply, commit, reply::status_of};
use termvault_model::{
    Action, Concept, ContentKind, ContentUrl, Error, ErrorReply, Extras, Mapping, RepoKind, RepoUrl, Result, Row,
    cloning::{CloneRule, Cloning},
    input::{Fields, quoted, text_of},
    limits,
};
use termvault_service::{Draft, Found, Right, Snapshot, Source, Subject};

use super::{
    cascade::{BundleForm, CascadeReply, check_weight, requested_url},
    locate::{LocateParams, locate},
    pages::content_bytes,
    shown::Shown,
    write::require_head,
};
use crate::wire::Form;

#[derive(JsonSchema)]
#[expect(dead_code, reason = "it only describes the body")]
pub(crate) struct CloneInto {
    /// The source that gets the copies.
    source_uri: String,
    /// Those of `$cascade`, and `equivalencyMapType`.
    parameters: Option<Extras>,
}

#[derive(JsonSchema)]
#[expect(dead_code, reason = "it only describes the body")]
pub(crate) struct CloneFrom {
    /// The URLs of the originals.
    expressions: Vec<String>,
    /// Those of `$cascade`, and `equivalencyMapType`.
    parameters: Option<Extras>,
}

/// What became of one original.
#[derive(Serialize, JsonSchema)]
pub(crate) struct CloneOutcome {
    status: u16,
    #[serde(skip_serializing_if = "Option::is_none")]
    bundle: Option<CascadeReply>,
    #[serde(skip_serializing_if = "Option::is_none")]
    errors: Option<ErrorReply>,
}

/// All originals are copied in one commit. Each is copied whole or not at all.
struct ClonePlan {
    target: RepoUrl,
    /// Each as it was written, and as it was understood.
    originals: Vec<(String, Result<ContentUrl>)>,
    rule: CloneRule,
    form: Form,
    requested_url: String,
    /// Whether the one original's outcome is the whole answer.
    is_single: bool,
}

fn found_in<T>(source: &Arc<Source>, rows: Vec<Row<T>>) -> Vec<Found<T>> {
    rows.into_iter().map(|row| Found { source: source.clone(), row }).collect()
}

impl ClonePlan {
    async fn copy(&self, draft: &mut Draft, original: &Result<ContentUrl>) -> Result<CascadeReply> {
        let cloning = Cloning { original: original.clone()?, rule: self.rule.clone() };
        let applied = draft.apply(&Action::Clone(self.target.clone(), Box::new(cloning))).await?;
        let Subject::Copies(copies) = applied.subject else { return Err(Error::internal("A clone made no copies.")) };
        let view = draft.view();
        let target = Arc::new(view.source(&copies.target).await?);
        let concepts = found_in(&target, copies.concepts);
        let mappings = found_in(&target, copies.mappings);
        check_weight(self.form, (content_bytes(&concepts) + content_bytes(&mappings)) * self.originals.len())?;
        let concepts = Concept::show(&view, &concepts, self.form).await?;
        let mappings = Mapping::show(&view, &mappings, self.form).await?;
        Ok(CascadeReply::flat(concepts, mappings, self.requested_url.clone(), &copies.origin))
    }

    async fn submit<R: From<Reply>>(&self, call: &Call) -> Result<R> {
        let authorize = |snapshot: &Snapshot| Ok(snapshot.repo_for(Right::Edit, &self.target)?.number());
        let (answer, _) = commit(&call.snapshot, authorize, call.idempotent_write_of_body().await?, self).await?;
        Ok(Reply::from(answer).into())
    }
}

impl Plan for ClonePlan {
    type Answer = Answer;

    async fn run(&self, draft: &mut Draft) -> Result<(Answer, bool)> {
        let mut outcomes = IndexMap::new();
        for (written, original) in &self.originals {
            let mark = draft.mark();
            let outcome = match self.copy(draft, original).await {
                Err(fault) if fault.is_fault() => return Err(fault),
                Err(error) if self.is_single => return Ok((Answer::new(status_of(&error), &error.reply())?, false)),
                Ok(bundle) if self.is_single => return Ok((Answer::new(StatusCode::OK, &bundle)?, true)),
                Ok(bundle) => CloneOutcome { status: StatusCode::OK.as_u16(), bundle: Some(bundle), errors: None },
                Err(error) => {
                    draft.undo(mark);
                    CloneOutcome { status: error.status(), bundle: None, errors: Some(error.reply()) }
                }
            };
            outcomes.insert(written, outcome);
        }
        Ok((Answer::new(StatusCode::OK, &outcomes)?, true))
    }
}

pub(crate) async fn clone_one(call: Call, form: BundleForm) -> Result<Rendered<CascadeReply>> {
    call.snapshot.user()?;
    let located = locate::<Concept>(&call, &LocateParams::default()).await?;
    let body = call.object()?;
    let given = Fields::new(&body).text("source_uri").unwrap_or_default();
    let target = match RepoUrl::parse_versioned(&given) {
        Some((url, version)) if url.kind == RepoKind::Source => require_head(&url, version.as_deref()).map(|()| url)?,
        _ => {
            return Err(Error::invalid(
                "detail",
                format!("source_uri must be a source's URL, and not {}.", quoted(&given)),
            ));
        }
    };
    let original = ContentUrl {
        repo: located.repo.url,
        version: located.repo.version.map(|version| version.id.clone()),
        kind: ContentKind::Concept,
        code: located.found.row.id.clone(),
        revision: call.raw_segment("revision").map(|_| located.found.row.version()),
    };
    let originals = vec![(original.to_string(), Ok(original))];
    let rule = CloneRule::read(&body)?;
    ClonePlan { target, originals, rule, form: form.form(), requested_url: requested_url(&call), is_single: true }
        .submit(&call)
        .await
}

pub(crate) async fn clone_many(call: Call, form: BundleForm) -> Result<Rendered<BTreeMap<String, CloneOutcome>>> {
    let target = call.repo(Right::Edit)?.url;
    let body = call.object()?;
    let mut fields = Fields::new(&body);
    let expressions = fields.list("expressions", limits::EXAMINED_EXPRESSIONS, text_of).unwrap_or_default();
    let expressions: IndexSet<_> = fields.finish(expressions)?.into_iter().collect();
    if expressions.is_empty() {
        return Err(Error::invalid("detail", "Give the URLs of the concepts to copy, as expressions."));
    }
    let parsed = |text: &str| ContentUrl::parse_concept(text).map_err(|message| Error::invalid("detail", message));
    let originals = expressions.iter().map(|text| (text.to_string(), parsed(text))).collect();
    let rule = CloneRule::read(&body)?;
    ClonePlan { target, originals, rule, form: form.form(), requested_url: requested_url(&call), is_single: false }
        .submit(&call)
        .await
}
