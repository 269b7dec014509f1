//! `$compare`: how many concepts and mappings differ between two versions, and which.

use std::collections::HashSet;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use termvault_http::{Call, Rendered};
use termvault_model::{
    Code, Content, Counts, Error, RepoUrl, Result,
    input::{Fields, Object, number_of, quoted, required, text_of},
};
use termvault_service::{
    Contents, Repository, Snapshot,
    compare::{Category, Changed, Comparison},
    heavy,
};
use termvault_store::Stored;

#[derive(Deserialize, JsonSchema)]
pub(crate) struct CompareParams {
    /// From 0 to 4. Each step tells more.
    verbosity: Option<usize>,
}

#[derive(JsonSchema)]
pub(crate) struct CompareRequest {
    /// The URL of a version, or of a repository for its HEAD.
    version1: String,
    version2: String,
    verbosity: Option<usize>,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Comparison")]
pub(crate) struct ComparisonReply {
    meta: Sides,
    concepts: Differences,
    mappings: Differences,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct Sides {
    /// The older one.
    version1: Side,
    version2: Side,
}

#[derive(Serialize, JsonSchema)]
struct Side {
    uri: String,
    concepts: u64,
    mappings: u64,
}

#[derive(Serialize, JsonSchema)]
pub(super) struct Differences {
    new: Tally,
    removed: Tally,
    changed_retired: Tally,
    changed_major: Tally,
    changed_minor: Tally,
    changed_total: usize,
    #[serde(flatten)]
    same: Option<Same>,
}

#[derive(Serialize, JsonSchema)]
struct Same {
    same_total: u64,
    same_major: Tally,
    /// Always 0: what is the same in every field has the same meaning too.
    same_minor: u64,
}

/// A count, which at a higher verbosity comes with the ids.
#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
enum Tally {
    Count(u64),
    Ids(CountedIds),
}

#[derive(Serialize, JsonSchema)]
struct CountedIds {
    total: usize,
    mnemonic: Vec<Code>,
}

impl CompareRequest {
    fn read(body: &Object) -> Result<Self> {
        let url = |field| text_of(required(field, body.get(field))?).map_err(|message| Error::invalid(field, message));
        let mut fields = Fields::new(body);
        let verbosity = fields.optional("verbosity", |value| number_of(value, "a whole number"));
        Ok(Self {
            verbosity: fields.finish(verbosity)?,
            version1: url("version1")?.into(),
            version2: url("version2")?.into(),
        })
    }
}

fn side(snapshot: &Snapshot, field: &str, text: &str) -> Result<Repository> {
    let Some((url, version)) = RepoUrl::parse_versioned(text) else {
        return Err(Error::invalid(
            field,
            format!("{} is not a URL such as /orgs/Clinic/sources/Terms/v1/.", quoted(text)),
        ));
    };
    snapshot.repo(&url, version.as_deref())
}

/// The comparison that a request asks for, and its `verbosity`.
pub(super) async fn requested(call: &Call, params: &CompareParams) -> Result<(Comparison, usize)> {
    let snapshot = &call.snapshot;
    snapshot.user()?;
    let request = CompareRequest::read(&call.object()?)?;
    let one = side(snapshot, "version1", &request.version1)?;
    let other = side(snapshot, "version2", &request.version2)?;
    Ok((snapshot.compare(&one, &other).await?, params.verbosity.or(request.verbosity).unwrap_or(0)))
}

impl Sides {
    pub(super) fn of(comparison: &Comparison) -> Self {
        let [version1, version2] = comparison.sides.each_ref().map(Side::of);
        Self { version1, version2 }
    }
}

impl Side {
    fn of((repo, counts): &(Repository, Counts)) -> Self {
        Self { uri: repo.version_url(), concepts: counts.concepts, mappings: counts.mappings }
    }
}

impl Tally {
    fn of<'a>(ids: impl Iterator<Item = &'a Code>, with_ids: bool) -> Self {
        if !with_ids {
            return Self::Count(ids.count() as u64);
        }
        let mut mnemonic: Vec<Code> = ids.cloned().collect();
        mnemonic.sort_unstable();
        if mnemonic.is_empty() { Self::Count(0) } else { Self::Ids(CountedIds { total: mnemonic.len(), mnemonic }) }
    }
}

impl Differences {
    pub(super) fn of<T: Content>(changes: &[Changed<T>], with_ids: bool) -> Self {
        let tally = |category: Category| {
            let own = changes.iter().filter(|change| change.category == category);
            Tally::of(own.map(|change| change.now.row.code()), with_ids)
        };
        Self {
            new: tally(Category::New),
            removed: tally(Category::Removed),
            changed_retired: tally(Category::Retired),
            changed_major: tally(Category::Major),
            changed_minor: tally(Category::Minor),
            changed_total: changes.iter().filter(|change| change.category >= Category::Retired).count(),
            same: None,
        }
    }

    /// `newer` is given when the unchanged are to be named, which alone takes the whole repository.
    fn with_same<T: Content + Stored>(
        changes: &[Changed<T>],
        active: u64,
        verbosity: usize,
        newer: Option<&Contents>,
    ) -> Result<Self> {
        let same = (verbosity >= 1).then(|| Same::of(changes, active, newer)).transpose()?;
        Ok(Self { same, ..Self::of(changes, verbosity >= 2) })
    }
}

impl Same {
    fn of<T: Content + Stored>(changes: &[Changed<T>], active: u64, newer: Option<&Contents>) -> Result<Self> {
        let still_active =
            changes.iter().filter(|change| !matches!(change.category, Category::Removed | Category::Retired));
        let changed: HashSet<_> = still_active.map(|change| change.now.row.number).collect();
        let same_total = active.saturating_sub(changed.len() as u64);
        let mut ids = Vec::new();
        for row in newer.iter().flat_map(|contents| &contents.parts).flat_map(|part| part.held.set::<T>().scan()) {
            let row = row?;
            ids.extend((!row.is_retired() && !changed.contains(&row.number)).then(|| row.code().clone()));
        }
        let same_major = if newer.is_some() { Tally::of(ids.iter(), true) } else { Tally::Count(same_total) };
        Ok(Self { same_total, same_major, same_minor: 0 })
    }
}

pub(crate) async fn compare(call: Call, params: CompareParams) -> Result<Rendered<ComparisonReply>> {
    let (comparison, verbosity) = requested(&call, &params).await?;
    let (repo, counts) = comparison.sides[1].clone();
    let newer = if verbosity >= 3 { Some(call.snapshot.contents(&repo).await?) } else { None };
    heavy::run(move || {
        Rendered::of(&ComparisonReply {
            meta: Sides::of(&comparison),
            concepts: Differences::with_same(&comparison.concepts, counts.concepts, verbosity, newer.as_ref())?,
            mappings: Differences::with_same(&comparison.mappings, counts.mappings, verbosity, newer.as_ref())?,
        })
    })
    .await?
}
