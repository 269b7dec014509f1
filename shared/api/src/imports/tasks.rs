//! Lists, reads and cancels import tasks.

use termvault_http::{Call, Reply};
use termvault_import::Task;
use termvault_model::{
    Error, Mnemonic, OwnerKind, OwnerUrl, Result,
    input::{required, text_of},
    limits,
    query::Window,
};

use super::results;

pub(crate) async fn list_or_read(call: Call) -> Result<Reply> {
    let (snapshot, params) = (&call.snapshot, &call.params);
    let caller = snapshot.user()?;
    if let Some(id) = call.segment("task").as_deref().or(params.get("task")) {
        return results::reply(&call, &Task::find(snapshot, id).await?).await;
    }
    let user = match call.segment("user").as_deref().or(params.get("username")) {
        Some(name) if name != caller.url.id.as_str() => {
            snapshot.require_admin("list the tasks of others")?;
            let id = Mnemonic::parse(name).map_err(|message| Error::invalid("username", message))?;
            Some(snapshot.owner(&OwnerUrl { kind: OwnerKind::User, id })?.number)
        }
        None if snapshot.is_admin() => None,
        _ => Some(caller.number),
    };
    let tasks = Task::list(snapshot, user, call.segment("queue").as_deref().or(params.get("queue"))).await?;
    let window = Window::read(params, limits::PAGE_ITEMS, limits::PAGE_ITEMS)?;
    let page: Vec<_> = window.of(&tasks).into_iter().map(results::task).collect();
    let returned = page.len();
    Ok(call.with_paging(Reply::json(page), tasks.len(), returned, window))
}

pub(crate) async fn cancel(call: Call) -> Result<Reply> {
    call.snapshot.user()?;
    let in_body = call.object()?.get("task_id").and_then(|id| text_of(id).ok());
    let in_url = call.segment("task").or(call.params.get("task_id").or(call.params.get("task")).map(Into::into));
    Task::cancel(&call.snapshot, required("task_id", in_url.as_deref().or(in_body.as_deref()))?).await?;
    Ok(Reply::empty(204))
}
