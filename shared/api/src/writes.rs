//! One REST write: its action, and the answer that is stored under its `Idempotency-Key`.

use http::StatusCode;
use termvault_http::{
    Answer, Call, Created, Form, Plan, Rendered, Reply, ReplyDescription, Respond, commit, reply::status_of,
};
use termvault_model::{Action, Error, ExtraEdit, LabelKind, Result, action::Effect, input::Object};
use termvault_service::{Applied, Draft, Snapshot, Subject};

use crate::{
    content::shown::{EmbedParams, written},
    registry::EntryReply,
    wire::{
        Additions, AttributeReply, DescriptionReply, ExpansionReply, LabelReply, NameReply, OwnerExtras, OwnerReply,
        RepoReply, VersionReply,
    },
};

/// What a write answers with.
#[derive(Clone)]
pub(crate) enum WriteReply {
    Created,
    Current,
    Nothing,
    Attribute(AttributeReply),
}

/// One REST write. An action of a mutation is one too.
#[derive(Clone)]
pub(crate) struct RestWrite {
    pub(crate) action: Action,
    pub(crate) expected: WriteReply,
    /// What the concept in the answer is to have in it.
    pub(crate) embed: EmbedParams,
}

/// The answer to a write that leaves nothing to show.
pub(crate) struct Done(Reply);

impl Respond for Done {
    fn respond(self) -> Result<Reply> {
        Ok(self.0)
    }

    fn describe(schemas: &mut schemars::SchemaGenerator) -> Vec<ReplyDescription> {
        termvault_http::NoContent::describe(schemas)
    }
}

impl WriteReply {
    pub(crate) fn status(&self) -> StatusCode {
        match self {
            Self::Created => StatusCode::CREATED,
            Self::Current | Self::Attribute(_) => StatusCode::OK,
            Self::Nothing => StatusCode::NO_CONTENT,
        }
    }
}

impl RestWrite {
    pub(crate) fn new(action: Action, expected: WriteReply) -> Self {
        Self { action, expected, embed: EmbedParams::default() }
    }

    /// The `PUT` of an attribute. `action` makes the edit to whatever has the attribute.
    pub(crate) fn of_attribute(name: &str, body: &Object, action: impl FnOnce(ExtraEdit) -> Action) -> Result<Self> {
        let edit = ExtraEdit::put(name, body)?;
        let reply = AttributeReply::new(name, edit.value.clone().unwrap_or_default());
        Ok(Self::new(action(edit), WriteReply::Attribute(reply)))
    }

    /// `view` has the action's changes in it.
    pub(crate) async fn answer(&self, view: &Snapshot, applied: &Applied) -> Result<Answer> {
        let status = self.expected.status();
        let located =
            |answer: Answer, url: String| Answer { location: (status == StatusCode::CREATED).then_some(url), ..answer };
        Ok(match (&self.expected, &applied.subject) {
            (WriteReply::Nothing, _) | (_, Subject::Nothing) => Answer::empty(StatusCode::NO_CONTENT),
            (WriteReply::Attribute(attribute), _) => Answer::new(status, attribute)?,
            (_, Subject::Owner(owner)) => {
                let reply = OwnerReply::whole(view, owner, OwnerExtras::default()).await?;
                located(Answer::new(status, &reply)?, reply.url)
            }
            (_, Subject::Repo(repo)) if repo.version.is_some() => {
                let reply = VersionReply::new(view, repo, Form::Detail, applied.effect != Effect::Unchanged);
                located(Answer::new(status, &reply)?, reply.version_url)
            }
            (_, Subject::Repo(repo)) => {
                let reply = RepoReply::counted(view, repo).await?;
                located(Answer::new(status, &reply)?, reply.fields.identity.url)
            }
            (_, Subject::Concept(repo, row)) => {
                let reply = written(view, repo, row, &self.embed).await?;
                located(Answer::new(status, &reply)?, reply.content.url)
            }
            (_, Subject::Mapping(repo, row)) => {
                let reply = written(view, repo, row, &self.embed).await?;
                located(Answer::new(status, &reply)?, reply.content.url)
            }
            (_, Subject::Label(_, row, kind, id)) => {
                let label = &row.labels(*kind)[row.label_index(*kind, &id.to_string())?];
                match kind {
                    LabelKind::Name => Answer::new(status, &NameReply::new(label))?,
                    LabelKind::Description => Answer::new(status, &DescriptionReply::new(label))?,
                }
            }
            (_, Subject::Expansion(expansion)) => {
                let reply = ExpansionReply::new(expansion);
                located(Answer::new(status, &reply)?, reply.url)
            }
            (_, Subject::RegistryEntry(entry)) => {
                let reply = EntryReply::new(view, entry);
                located(Answer::new(status, &reply)?, reply.uri)
            }
            (_, Subject::Copies(_)) => return Err(Error::internal("A clone has an answer of its own.")),
            (_, Subject::References(additions)) => Answer::new(status, &Additions(additions))?,
        })
    }

    /// The answer, and whether it is a repeat.
    pub(crate) async fn submit(&self, call: &Call) -> Result<(Answer, bool)> {
        // A write whose body was cut off is refused, even if it needs none.
        call.bytes()?;
        commit(
            &call.snapshot,
            |snapshot| snapshot.ledger_of(&self.action),
            call.idempotent_write_of_body().await?,
            self,
        )
        .await
    }

    pub(crate) async fn reply<R: From<Reply>>(&self, call: &Call) -> Result<R> {
        Ok(Reply::from(self.submit(call).await?.0).into())
    }
}

impl Plan for RestWrite {
    type Answer = Answer;

    async fn run(&self, draft: &mut Draft) -> Result<(Answer, bool)> {
        match draft.apply(&self.action).await {
            Ok(applied) => Ok((self.answer(&draft.view(), &applied).await?, true)),
            Err(fault) if fault.is_fault() => Err(fault),
            Err(error) => Ok((Answer::new(status_of(&error), &error.reply())?, false)),
        }
    }
}

pub(crate) async fn create<T>(call: &Call, action: Action) -> Result<Created<T>> {
    RestWrite::new(action, WriteReply::Created).reply(call).await
}

pub(crate) async fn update<T>(call: &Call, action: Action) -> Result<Rendered<T>> {
    RestWrite::new(action, WriteReply::Current).reply(call).await
}

pub(crate) async fn perform(call: &Call, action: Action) -> Result<Done> {
    RestWrite::new(action, WriteReply::Nothing).reply(call).await.map(Done)
}
