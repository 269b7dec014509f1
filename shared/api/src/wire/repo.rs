//! Sources, collections and their versions.

use serde_json::Value;
use termvault_model::{
    Counts, Result, Row, Version, VersionId, checksum,
    input::Object,
    repo::{AutoField, detail_tables},
    url::encode,
    version::HEAD,
};
use termvault_service::{Repository, Snapshot};

use super::{Form, object, put};

/// The name of the one expansion that a collection version has.
pub(crate) fn expansion_id(repo: &Repository) -> String {
    format!("autoexpand-{}", repo.version_id())
}

pub(crate) fn expansion_url(repo: &Repository) -> String {
    format!("{}expansions/{}/", repo.url.version(repo.version_id()), encode(&expansion_id(repo)))
}

/// The repository's fields, with the settings of its version if it has one.
pub(crate) fn repo(repo: &Repository, form: Form) -> Object {
    let (settings, url, base) = (repo.settings(), repo.url.to_string(), repo.version_url());
    let (details, extras) = repo
        .version
        .as_ref()
        .map_or((&settings.details, &settings.extras), |version| (&version.details, &version.extras));
    let (type_field, type_name) = settings.type_field();
    let mut object = object! {
        "type": repo.url.kind.name(),
        "id": settings.id.as_str(),
        "short_code": settings.id.as_str(),
        "name": settings.name.as_str(),
        "url": url.as_str(),
        "version": repo.version_id(),
        "owner": repo.url.owner.id.as_str(),
        "owner_type": repo.url.owner.kind.name(),
        "owner_url": repo.url.owner.to_string(),
        (type_field): type_name,
        "canonical_url": details.text("canonical_url"),
        "public_access": repo.row.access.name(),
    };
    let smart = checksum::of_object(&object);
    let mut rest = details.to_object(&detail_tables(repo.url.kind));
    put!(rest, {
        "full_name": settings.full_name.as_str(),
        "default_locale": settings.default_locale.as_str(),
        "supported_locales": settings.supported_locales.iter().map(|locale| locale.as_str()).collect::<Value>(),
        "custom_validation_schema": settings.schema.name(),
        "extras": extras.to_object(),
    });
    let standard = checksum::of_value(&Value::from([smart.clone(), checksum::of_object(&rest)]));
    put!(object, {
        "checksums": object! {"standard": standard, "smart": smart},
        "created_at": repo.row.created.at.to_string(),
        "updated_at": repo.row.updated.at.to_string(),
    });
    if !repo.is_source() {
        put!(object, {"expansion_url": expansion_url(repo)});
    }
    if form < Form::Detail {
        return object;
    }
    object.extend(rest);
    super::put_stamps(&mut object, &repo.row);
    put!(object, {
        "uuid": repo.number().to_string(),
        "versions_url": format!("{url}versions/"),
        "concepts_url": format!("{base}concepts/"),
        "mappings_url": format!("{base}mappings/"),
    });
    if !repo.is_source() {
        put!(object, {"references_url": format!("{base}references/"), "expansions_url": format!("{base}expansions/"), "autoexpand_head": true});
        return object;
    }
    put!(object, {"hierarchy_root_url": settings.hierarchy_root.as_ref().map(|code| repo.url.concept(code))});
    for field in AutoField::ALL {
        put!(object, {(field.name()): settings.auto_id(field).scheme.map(|scheme| scheme.name())});
        object.extend(field.start_name().map(|name| (name, settings.auto_id(field).start_from.into())));
    }
    object
}

fn put_counts(object: &mut Object, counts: Counts) {
    put!(object, {"active_concepts": counts.concepts, "active_mappings": counts.mappings});
}

/// HEAD in detail. HEAD counts as one of the versions.
pub(crate) async fn counted_repo(snapshot: &Snapshot, head: &Repository) -> Result<Object> {
    let mut object = repo(head, Form::Detail);
    put_counts(&mut object, snapshot.counts(head).await?);
    put!(object, {"versions": snapshot.versions(head).len() + 1});
    Ok(object)
}

/// A version, which may be HEAD.
pub(crate) fn version(snapshot: &Snapshot, at: &Repository, form: Form, is_processing: bool) -> Object {
    let mut object = repo(at, form);
    let (kind, stored) = (at.url.kind, at.version.as_ref().filter(|version| version.id.as_str() != HEAD));
    let all = snapshot.versions(at);
    let url_of = |id: &VersionId| at.url.version(id);
    let named = |id: &Option<VersionId>| id.as_ref().filter(|id| all.iter().any(|other| other.id == **id)).map(url_of);
    let previous = stored.map(|version| {
        let before = all.iter().skip_while(|other| other.number != version.number).nth(1);
        named(&version.follows).or(before.map(|before| url_of(&before.id))).unwrap_or_else(|| at.url.to_string())
    });
    put!(object, {
        "type": format!("{} Version", kind.name()),
        "id": at.version_id(),
        "version_url": at.version_url(),
        "previous_version_url": previous,
        "released": stored.is_some_and(|version| version.released),
        "retired": stored.is_some_and(|version| version.retired),
        "is_processing": is_processing,
    });
    if let Some(version) = stored {
        put!(object, {"created_at": version.created.at.to_string(), "updated_at": version.updated.at.to_string()});
    }
    if !at.is_source() {
        put!(object, {"autoexpand": true});
    }
    if form < Form::Detail {
        return object;
    }
    if let Some(version) = stored {
        super::put_stamps(&mut object, version);
        put!(object, {"uuid": version.number.to_string()});
    }
    if let Some(version) = at.version.as_ref().filter(|_| at.is_source()) {
        put_counts(&mut object, version.counts);
    }
    // Later edits of HEAD must not show. A version of format 1 keeps the stamp that it showed, until there is one.
    let is_stamped = |version: &&Row<Version>| version.heads.is_some() || version.created.at < at.row.updated.at;
    let updated = stored.filter(is_stamped).map_or(&at.row.updated, |version| &version.created).clone();
    let settings = termvault_model::Revision { body: at.settings().clone(), updated, ..(*at.row).clone() };
    let frozen = Repository { row: std::sync::Arc::new(settings), ..at.at(None) };
    put!(object, {
        (format!("{}_url", kind.noun())): at.url.to_string(),
        "root_version_url": all.last().map(|first| url_of(&first.id)),
        "parent_version_url": stored.and_then(|version| named(&version.parent)),
        "_ocl_processing": is_processing,
        "external_exports": Value::Array(Vec::new()),
        (kind.noun()): repo(&frozen, Form::Detail),
    });
    object
}
