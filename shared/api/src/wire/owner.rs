//! Users and organizations.

use serde_json::Value;
use termvault_model::{
    Access, Owner, OwnerKind, RepoKind, Row,
    input::Object,
    owner::{detail_tables, id_field},
};
use termvault_service::Snapshot;

use super::{Form, object, put};

pub(crate) fn owner(snapshot: &Snapshot, row: &Row<Owner>, form: Form) -> Object {
    let (kind, url) = (row.url.kind, row.url.to_string());
    let mut object = object! {
        "type": kind.name(),
        (id_field(kind)): row.url.id.as_str(),
        "name": row.name.as_str(),
        "url": url.as_str(),
        "company": row.details.text("company"),
        "logo_url": row.details.text("logo_url"),
    };
    if form < Form::Detail {
        return object;
    }
    object.extend(row.details.to_object(&detail_tables(kind)));
    super::put_stamps(&mut object, row);
    put!(object, {"uuid": row.number.to_string(), "extras": row.extras.to_object()});
    let repos = snapshot.repos_of(row.number);
    for repo_kind in [RepoKind::Source, RepoKind::Collection] {
        let (name, own) = (repo_kind.segment(), repos.iter().filter(|repo| repo.kind == repo_kind));
        put!(object, {
            (format!("{name}_url")): format!("{url}{name}/"),
            (format!("public_{name}")): own.clone().filter(|repo| repo.access != Access::None).count(),
            (name): own.count(),
        });
    }
    if kind == OwnerKind::Organization {
        let members = row.members.iter().filter(|member| snapshot.owner_by_number(**member).is_some()).count();
        put!(object, {"public_access": row.access.name(), "members": members, "members_url": format!("{url}members/")});
        return object;
    }
    let orgs = snapshot.orgs_of(row.number);
    put!(object, {
        "first_name": row.details.text("first_name").unwrap_or(&row.name),
        "orgs": orgs.len(),
        "owned_orgs": orgs.iter().filter(|org| org.created.by == row.url.id).count(),
        "organizations_url": format!("{url}orgs/"),
        "verified": true,
        "status": if row.is_active() { "verified" } else { "deactivated" },
        "deactivated_at": row.account.deactivated.map(|at| at.to_string()),
        "date_joined": row.created.at.to_string(),
        "last_login": Value::Null,
        "bookmarks": 0,
    });
    if snapshot.acts_for(row.number) {
        put!(object, {
            "email": row.account.email.as_str(),
            "is_staff": row.account.is_admin,
            "is_superuser": row.account.is_admin,
        });
    } else {
        // Only an admin creates or edits another user, so these would tell who is one.
        put!(object, {"created_by": Value::Null, "updated_by": Value::Null});
    }
    object
}
