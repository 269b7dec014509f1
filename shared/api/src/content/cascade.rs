//! `$cascade`: a concept with all that its mappings and its hierarchy lead to, flat or as a tree.

use serde_json::{Value, json};
use termvault_http::{Call, Reply};
use termvault_model::{
    Concept, Error, Mapping, RepoUrl, Result, Time,
    cascade::Cascade,
    input::{Object, quoted, same_word},
    query::Params,
};
use termvault_service::{
    Contents, Direction, Ends, Found,
    cascade::{Step, walk},
    heavy,
};

use super::{Shown, locate::locate};
use crate::wire::{self, Form, put};

/// JSON that nests deeper than this breaks many parsers.
const TREE_LEVELS: usize = 60;
/// A concept stands in a tree once for each link to it, so a tree may be far larger than the flat list.
const TREE_CONCEPTS: usize = 50_000;

#[derive(Clone, Copy)]
enum View {
    Flat { with_start: bool },
    Tree,
}

impl View {
    fn read(params: &Params) -> Result<Self> {
        let is_tree = |view: &str| ["flat", "hierarchy"].contains(&view).then_some(view == "hierarchy");
        if params.read("view", "flat or hierarchy", is_tree)? == Some(true) {
            return Ok(Self::Tree);
        }
        Ok(Self::Flat { with_start: params.optional_flag("includeSelf")? != Some(false) })
    }
}

pub(crate) async fn cascade(call: Call) -> Result<Reply> {
    let located = locate::<Concept>(&call).await?;
    let contents = located.contents(&call).await?;
    let rule = Cascade::read(&call.params)?;
    let is_reverse = rule.reverse;
    let view = View::read(&call.params)?;
    let steps = steps_from(&call, contents, located.found, rule).await?;
    let mut concepts = Vec::with_capacity(steps.len());
    for step in &steps {
        tokio::task::coop::consume_budget().await;
        concepts.extend(Concept::show(&call.snapshot, std::slice::from_ref(&step.concept), Form::Brief).await?);
    }
    let mappings: Vec<_> = steps.iter().flat_map(|step| step.mappings.clone()).collect();
    let ends = call.snapshot.ends(&mappings).await?;
    let query = call.parts.uri.query().map(|query| format!("?{query}")).unwrap_or_default();
    let requested_url = format!("{}{query}", call.sent_path());
    let repo_version_url = located.repo.url.version(located.repo.version_id());
    let render = move || {
        let show = |mapping: &Found<Mapping>| with_target(mapping, &ends, is_reverse);
        let entry: Value = match view {
            View::Tree => tree(&steps, concepts, &show)?,
            View::Flat { with_start } => {
                concepts.into_iter().skip(usize::from(!with_start)).chain(mappings.iter().map(show)).collect()
            }
        };
        Ok(Reply::json(wire::object! {
            "resourceType": "Bundle",
            "type": "searchset",
            "meta": json!({"lastUpdated": Time::now().to_string()}),
            "total": entry.as_array().map(Vec::len),
            "entry": entry,
            "requested_url": requested_url,
            "repo_version_url": repo_version_url,
        }))
    };
    heavy::run(render).await?
}

async fn steps_from(call: &Call, contents: Contents, start: Found<Concept>, rule: Cascade) -> Result<Vec<Step>> {
    let known = known_elsewhere(call).await?;
    let params = call.params.clone();
    let omit =
        move |concept: &Found<Concept>| known.as_ref().is_some_and(|known| has_equivalent(known, concept, &params));
    heavy::run(move || walk(&contents, start, &rule, &omit)).await?
}

async fn known_elsewhere(call: &Call) -> Result<Option<Contents>> {
    let Some(text) = call.params.get("omitIfExistsIn") else { return Ok(None) };
    let wrong =
        || Error::invalid("omitIfExistsIn", format!("{} is not the URL of a source or collection.", quoted(text)));
    let (url, version) = RepoUrl::parse_versioned(text).ok_or_else(wrong)?;
    call.snapshot.contents(&call.snapshot.repo(&url, version.as_deref())?).await.map(Some)
}

/// Whether a repository holds the concept itself, or a mapping to it of an `equivalencyMapType`.
fn has_equivalent(known: &Contents, Found { source, row }: &Found<Concept>, params: &Params) -> bool {
    let equates = |found: &Found<Mapping>| {
        !found.row.retired && params.list("equivalencyMapType").any(|name| same_word(name, &found.row.map_type))
    };
    known.concept_in(&source.repo, &row.id).is_some()
        || known.mappings_of(&source.repo, &row.id, &[Direction::Incoming]).iter().any(equates)
}

fn with_target(mapping: &Found<Mapping>, ends: &Ends, reverse: bool) -> Object {
    let (full, side) = (wire::mapping(mapping, ends, Form::List), if reverse { "from" } else { "to" });
    let field = |name: &str| full.get(&format!("{side}_{name}")).cloned().unwrap_or_default();
    let mut object = wire::mapping(mapping, ends, Form::Brief);
    for name in ["concept_code", "concept_url", "source_owner", "source_name"] {
        put!(object, {(format!("cascade_target_{name}")): field(name)});
    }
    put!(object, {"cascade_target_concept_name": Some(field("concept_name_resolved")).filter(Value::is_string).unwrap_or(field("concept_name"))});
    object
}

/// A concept that is met again stands there without its entries, so each is spelled out once.
fn tree(steps: &[Step], mut concepts: Vec<Object>, show: &dyn Fn(&Found<Mapping>) -> Object) -> Result<Value> {
    if steps.last().is_some_and(|step| step.level > TREE_LEVELS) {
        return Err(Error::invalid(
            "view",
            format!("A hierarchy has at most {TREE_LEVELS} levels. Give cascadeLevels, or ask for the flat view."),
        ));
    }
    if steps.iter().flat_map(|step| &step.neighbours).map(Vec::len).sum::<usize>() > TREE_CONCEPTS {
        let message = format!("A hierarchy shows at most {TREE_CONCEPTS} concepts, with those that are met again.");
        return Err(Error::invalid("view", format!("{message} Give cascadeLevels, or ask for the flat view.")));
    }
    for (object, step) in concepts.iter_mut().zip(steps) {
        put!(object, {
            "concept_class": step.concept.row.class.as_str(),
            "datatype": step.concept.row.datatype.as_str(),
            "terminal": step.neighbours.as_ref().map(|next| next.is_empty() && step.mappings.is_empty()),
            "entries": Value::Array(Vec::new()),
        });
    }
    let places: std::collections::HashMap<_, usize> =
        steps.iter().map(|step| step.concept.row.number).zip(0..).collect();
    let mut whole = concepts.clone();
    for (index, step) in steps.iter().enumerate().rev() {
        let below = step.neighbours.iter().flatten().filter_map(|next| places.get(&next.row.number).copied());
        let below = below.map(|next| {
            if steps[next].from == Some(index) { std::mem::take(&mut whole[next]) } else { concepts[next].clone() }
        });
        let entries: Value = below.chain(step.mappings.iter().map(show)).collect();
        put!(whole[index], {"entries": entries});
    }
    Ok(whole.swap_remove(0).into())
}
