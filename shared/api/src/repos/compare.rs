//! `$compare`: how many concepts and mappings differ between two versions, and which.

use serde_json::{Value, json};
use termvault_http::{Call, Reply};
use termvault_model::{
    Content, Counts, Error, RepoUrl, Result,
    input::{Fields, Object, quoted, required, text_of},
};
use termvault_service::{
    Contents, Repository,
    compare::{Category, Changed, Comparison},
    heavy,
};
use termvault_store::Stored;

use crate::wire::{object, put};

pub(super) const CATEGORIES: [(Category, &str); 5] = [
    (Category::New, "new"),
    (Category::Removed, "removed"),
    (Category::Retired, "changed_retired"),
    (Category::Major, "changed_major"),
    (Category::Minor, "changed_minor"),
];

/// The comparison that a request asks for, and its `verbosity`.
pub(super) async fn requested(call: &Call) -> Result<(Comparison, usize)> {
    call.snapshot.user()?;
    let body = call.object()?;
    let side = |field: &str| -> Result<Repository> {
        let text = text_of(required(field, body.get(field))?).map_err(|message| Error::invalid(field, message))?;
        let wrong =
            || Error::invalid(field, format!("{} is not a URL such as /orgs/Clinic/sources/Terms/v1/.", quoted(&text)));
        let (url, version) = RepoUrl::parse_versioned(&text).ok_or_else(wrong)?;
        call.snapshot.repo(&url, version.as_deref())
    };
    let mut fields = Fields::new(&body);
    let in_body = fields.optional("verbosity", |value| termvault_model::input::number_of(value, "a whole number"));
    let verbosity = call.params.number("verbosity")?.or(fields.finish(in_body)?).unwrap_or(0);
    Ok((call.snapshot.compare(&side("version1")?, &side("version2")?).await?, verbosity))
}

pub(super) fn meta(comparison: &Comparison) -> Object {
    let side = |(repo, counts): &(Repository, Counts)| json!({"uri": repo.version_url(), "concepts": counts.concepts, "mappings": counts.mappings});
    object! {"version1": side(&comparison.sides[0]), "version2": side(&comparison.sides[1])}
}

fn listed<'a>(ids: impl Iterator<Item = &'a str>, with_ids: bool) -> Value {
    let mut ids: Vec<&str> = ids.collect();
    if ids.is_empty() || !with_ids {
        return ids.len().into();
    }
    ids.sort_unstable();
    json!({"total": ids.len(), "mnemonic": ids})
}

pub(super) fn tally<T: Content>(changes: &[Changed<T>], with_ids: bool) -> Object {
    let of = |category: Category| {
        changes.iter().filter(move |change| change.category == category).map(|change| change.now.row.code().as_str())
    };
    let mut object: Object =
        CATEGORIES.iter().map(|(category, name)| ((*name).to_owned(), listed(of(*category), with_ids))).collect();
    put!(object, {"changed_total": changes.iter().filter(|change| change.category >= Category::Retired).count()});
    object
}

/// `newer` is given when the unchanged are to be named, which alone takes the whole repository.
fn with_same<T: Content + Stored>(
    changes: &[Changed<T>],
    active: u64,
    verbosity: usize,
    newer: Option<&Contents>,
) -> Object {
    let mut object = tally(changes, verbosity >= 2);
    let is_still_active = |change: &&Changed<T>| !matches!(change.category, Category::Removed | Category::Retired);
    let changed: std::collections::HashSet<_> =
        changes.iter().filter(is_still_active).map(|change| change.now.row.number).collect();
    let same = active.saturating_sub(changed.len() as u64);
    let named = newer.map(|contents| {
        let rows = contents.parts.iter().flat_map(|part| part.held.set::<T>().iter());
        listed(
            rows.filter(|row| !row.is_retired() && !changed.contains(&row.number)).map(|row| row.code().as_str()),
            true,
        )
    });
    if verbosity >= 1 {
        // What is the same in every field has the same meaning too, so nothing is the same in a minor way only.
        put!(object, {"same_total": same, "same_major": named.unwrap_or(same.into()), "same_minor": 0});
    }
    object
}

pub(crate) async fn compare(call: Call) -> Result<Reply> {
    let (comparison, verbosity) = requested(&call).await?;
    let (repo, counts) = comparison.sides[1].clone();
    let newer = if verbosity >= 3 { Some(call.snapshot.contents(&repo).await?) } else { None };
    heavy::run(move || {
        Reply::json(object! {
            "meta": meta(&comparison),
            "concepts": with_same(&comparison.concepts, counts.concepts, verbosity, newer.as_ref()),
            "mappings": with_same(&comparison.mappings, counts.mappings, verbosity, newer.as_ref()),
        })
    })
    .await
}
