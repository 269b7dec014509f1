//! The JSON that clients see, apart from how anything is stored.

mod concept;
mod mapping;
mod owner;
mod reference;
mod repo;

pub(crate) use concept::{concept, label};
pub(crate) use mapping::mapping;
pub(crate) use owner::owner;
pub(crate) use reference::{additions, reference};
pub(crate) use repo::{counted_repo, expansion_id, expansion_url, repo, version};
use serde_json::Value;
pub(crate) use termvault_http::Form;
use termvault_model::{Access, Content, Revision, checksum::Checksums, input::Object};
use termvault_service::Found;

/// Sets fields of an object: `put!(object, {"name": value, …})`. Each value is anything that `Value` is made from.
macro_rules! put {
    (@name ($computed:expr)) => { $computed };
    (@name $literal:literal) => { $literal };
    ($object:expr, {$($name:tt: $value:expr),* $(,)?}) => {{
        $($object.insert(String::from($crate::wire::put!(@name $name)), serde_json::Value::from($value));)*
    }};
}
pub(crate) use put;

/// An object with these fields.
macro_rules! object {
    ($($fields:tt)*) => {{
        let mut object = termvault_model::input::Object::new();
        $crate::wire::put!(object, {$($fields)*});
        object
    }};
}
pub(crate) use object;

fn checksums(sums: Checksums) -> Object {
    object! {"standard": sums.standard, "smart": sums.smart}
}

fn put_stamps<T>(object: &mut Object, row: &Revision<T>) {
    put!(object, {
        "created_on": row.created.at.to_string(),
        "created_by": row.created.by.as_str(),
        "updated_on": row.updated.at.to_string(),
        "updated_by": row.updated.by.as_str(),
    });
}

/// What concepts and mappings share.
fn content<T: Content>(Found { source, row }: &Found<T>, sums: Checksums, form: Form) -> Object {
    let repo = &source.repo;
    let url = repo.url.content(T::CONTENT, row.code());
    let mut object = Object::with_capacity([16, 48, 64][form as usize]);
    put!(object, {
        "type": T::CONTENT.name(),
        "id": row.code().as_str(),
        "uuid": row.number.to_string(),
        "url": url.as_str(),
        "version_url": format!("{url}{}/", row.version()),
        "retired": row.is_retired(),
        "checksums": checksums(sums),
    });
    if source.copied_in.is_some() {
        put!(object, {"is_copy": true});
    }
    if form == Form::Brief {
        return object;
    }
    let updated = Value::from(row.updated.at.to_string());
    put!(object, {
        "external_id": row.external_id(),
        "retire_reason": row.retire_reason(),
        "source": repo.url.id.as_str(),
        "owner": repo.url.owner.id.as_str(),
        "owner_type": repo.url.owner.kind.name(),
        "owner_url": repo.url.owner.to_string(),
        "version": row.version().to_string(),
        "versions_url": format!("{url}versions/"),
        "previous_version_url": row.shown_previous().map(|seq| format!("{url}{seq}/")),
        "versioned_object_id": row.number,
        "is_latest_version": true,
        // As in OCL, the comment that came with retiring shows in the history only.
        "update_comment": row.comment.as_deref().filter(|_| !row.is_retired()),
        "latest_source_version": source.release_holding(row.written_at()),
        "version_created_on": updated.clone(),
        "version_created_by": row.updated.by.as_str(),
        "version_updated_on": updated,
        "version_updated_by": row.updated.by.as_str(),
    });
    if form == Form::Detail {
        put_stamps(&mut object, row);
        put!(object, {"extras": row.extras().to_object(), "public_can_view": repo.row.access != Access::None});
    }
    object
}
