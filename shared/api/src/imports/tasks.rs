//! Lists, reads and cancels import tasks.

use schemars::JsonSchema;
use serde::Deserialize;
use termvault_http::{Call, Either, Empty, NoContent, Rendered};
use termvault_import::Task;
use termvault_model::{
    Error, Mnemonic, OwnerKind, OwnerNumber, OwnerUrl, Result,
    input::{required, text_of},
    limits,
};
use termvault_service::Snapshot;

use super::{
    results::{self, Dialect, ResultParams, TaskResults},
    task_reply::TaskReply,
};

#[derive(Deserialize, JsonSchema)]
pub(crate) struct TaskParams {
    /// Reads the task with this id, and lists none.
    task: Option<String>,
    /// Whose tasks to list. Only an admin may name another user.
    username: Option<String>,
    queue: Option<String>,
    results: ResultParams,
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct CancelParams {
    /// The task's id, unless the path or the body has it.
    task_id: Option<String>,
    /// The same as `task_id`.
    task: Option<String>,
}

type OneOrAll = Either<TaskResults, Rendered<Vec<TaskReply>>>;

pub(crate) async fn read(call: Call, params: ResultParams) -> Result<TaskResults> {
    let task = Task::find(&call.snapshot, &call.segment("task").unwrap_or_default()).await?;
    results::of(&call, &params, &task, Dialect::Ocl).await
}

pub(crate) async fn find(call: Call, params: TaskParams) -> Result<OneOrAll> {
    find_in(Dialect::Ocl, &call, &params).await
}

pub(crate) async fn find_as_in_spec(call: Call, params: TaskParams) -> Result<OneOrAll> {
    find_in(Dialect::Spec, &call, &params).await
}

async fn find_in(dialect: Dialect, call: &Call, params: &TaskParams) -> Result<OneOrAll> {
    let snapshot = &call.snapshot;
    if let Some(id) = &params.task {
        return results::of(call, &params.results, &Task::find(snapshot, id).await?, dialect).await.map(Either::Left);
    }
    let user = listed_user(snapshot, call.segment("user").as_deref().or(params.username.as_deref()))?;
    let tasks = Task::list(snapshot, user, call.segment("queue").as_deref().or(params.queue.as_deref())).await?;
    let window = params.results.paging.window(limits::PAGE_ITEMS, limits::PAGE_ITEMS)?;
    let page: Vec<_> = window.of(&tasks).into_iter().map(TaskReply::of).collect();
    Ok(Either::Right(Rendered::of(&page)?.map(|reply| call.with_paging(reply, tasks.len(), page.len(), window))))
}

/// `None` is everybody, whom an admin means by naming nobody.
fn listed_user(snapshot: &Snapshot, name: Option<&str>) -> Result<Option<OwnerNumber>> {
    let caller = snapshot.user()?;
    match name {
        Some(name) if name != caller.url.id.as_str() => {
            snapshot.require_admin("list the tasks of others")?;
            let id = Mnemonic::parse(name).map_err(|message| Error::invalid("username", message))?;
            Ok(Some(snapshot.owner(&OwnerUrl { kind: OwnerKind::User, id })?.number))
        }
        None if snapshot.is_admin() => Ok(None),
        _ => Ok(Some(caller.number)),
    }
}

pub(crate) async fn cancel(call: Call, params: CancelParams) -> Result<NoContent> {
    call.snapshot.user()?;
    let in_body = call.object()?.get("task_id").and_then(|id| text_of(id).ok());
    let in_url = call.segment("task").map(String::from).or(params.task_id).or(params.task);
    Task::cancel(&call.snapshot, required("task_id", in_url.as_deref().or(in_body.as_deref()))?).await?;
    Ok(Empty)
}
