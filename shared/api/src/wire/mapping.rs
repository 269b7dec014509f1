//! Mappings.

use std::sync::Arc;

use termvault_model::{
    Mapping, checksum,
    input::Object,
    mapping::{End, EndFields, FROM, TO},
};
use termvault_service::{Ends, Found, Source};

use super::{Form, put};

pub(crate) fn mapping(found: &Found<Mapping>, ends: &Ends, form: Form) -> Object {
    let (home, row) = (&found.source, &found.row);
    let mut object = super::content(found, checksum::of_mapping(row, &home.repo.url), form);
    put!(object, {"map_type": row.map_type.as_str(), "sort_weight": row.sort_weight});
    if form >= Form::List {
        put!(object, {"versioned_object_url": object["url"].clone()});
    }
    put_end(&mut object, ("from", &FROM), &row.from, ends, home, form);
    put_end(&mut object, ("to", &TO), &row.to, ends, home, form);
    object
}

/// As in OCL, an end has a URL and a resolved name only while its concept is on this server. It also has the URL that
/// an export gave it.
fn put_end(
    object: &mut Object,
    (side, fields): (&str, &EndFields),
    end: &End,
    ends: &Ends,
    home: &Arc<Source>,
    form: Form,
) {
    let resolved = ends.of(end, home);
    let concept = resolved.source.zip(resolved.concept);
    let home = &home.repo;
    let as_exported = || end.repo(&home.url).filter(|_| end.is_linked).map(|repo| repo.concept(&end.code));
    put!(object, {
        (fields.code): Some(end.code.as_str()).filter(|code| !code.is_empty()),
        (fields.concept_url): concept.map(|(source, row)| source.url.concept(&row.id)).or_else(as_exported),
    });
    if form == Form::Brief {
        return;
    }
    let (url, repo) =
        (end.source_url(&home.url), resolved.source.map(|source| source.url.clone()).or_else(|| end.repo(&home.url)));
    let last_segment = url.as_deref().and_then(|url| url.trim_end_matches('/').rsplit('/').next());
    put!(object, {
        (fields.name): end.name.as_deref(),
        (fields.source_url): url.as_deref(),
        (fields.version): end.version.as_deref(),
        ([side, "_source_name"].concat()): repo.as_ref().map(|repo| repo.id.as_str()).or(last_segment),
        ([side, "_source_owner"].concat()): repo.as_ref().map_or("", |repo| &repo.owner.id),
        ([side, "_source_owner_type"].concat()): repo.as_ref().map(|repo| repo.owner.kind.name()),
    });
    if let Some((source, row)) = concept {
        put!(object, {([fields.name, "_resolved"].concat()): row.display_name(source.settings())});
    }
}
