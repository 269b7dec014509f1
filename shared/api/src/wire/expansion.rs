//! A collection's expansions.

use std::collections::BTreeSet;

use schemars::JsonSchema;
use serde::Serialize;
use termvault_http::ListItem;
use termvault_model::{
    Extras, Reference, RepoKind, Result,
    collection::{Origin, Pin},
};
use termvault_service::{Repository, Snapshot};

use super::{Attributes, Form, VersionReply, repo::ActiveCounts, shared::owned};

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Expansion")]
pub(crate) struct ExpansionReply {
    id: u32,
    mnemonic: String,
    pub(crate) url: String,
    collection_version: String,
    canonical_url: Option<String>,
    /// Always false, since an expansion is whole as soon as it is made.
    is_processing: bool,
    parameters: Attributes,
    extras: Attributes,
    #[serde(flatten)]
    detail: Option<ExpansionDetail>,
    #[serde(skip_serializing_if = "Option::is_none")]
    summary: Option<ActiveCounts>,
}

#[derive(Default, Serialize, JsonSchema)]
struct ExpansionDetail {
    created_on: String,
    created_by: String,
    /// The versions that references name.
    explicit_source_versions: Vec<VersionReply>,
    explicit_collection_versions: Vec<VersionReply>,
    /// The versions that the other references have led to.
    evaluated_source_versions: Vec<VersionReply>,
    evaluated_collection_versions: Vec<VersionReply>,
    unresolved_repo_versions: Vec<Unresolved>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord, Serialize, JsonSchema)]
struct Unresolved {
    url: String,
    /// What names it.
    r#type: String,
}

impl ListItem for ExpansionReply {}

impl ExpansionReply {
    /// `expansion` is a version with that expansion as its content.
    pub(crate) fn new(expansion: &Repository) -> Self {
        let named = expansion.named_expansion();
        let mnemonic = expansion.expansion_name().unwrap_or_default();
        Self {
            id: expansion.version_number().get(),
            url: expansion.url.expansion(expansion.version_id(), &mnemonic),
            mnemonic,
            collection_version: expansion.version_id().into(),
            canonical_url: owned(named.and(expansion.details().text("canonical_url"))),
            is_processing: false,
            parameters: Attributes(named.map_or_else(Extras::default, |named| named.parameters.clone())),
            extras: Attributes(named.map_or_else(Extras::default, |_| expansion.extras().clone())),
            detail: None,
            summary: None,
        }
    }

    pub(crate) async fn with(
        snapshot: &Snapshot,
        expansion: &Repository,
        form: Form,
        has_summary: bool,
    ) -> Result<Self> {
        let mut reply = Self::new(expansion);
        if form == Form::Detail {
            reply.detail = Some(ExpansionDetail::of(snapshot, expansion).await?);
        }
        if has_summary {
            reply.summary = Some(snapshot.counts(expansion).await?.into());
        }
        Ok(reply)
    }
}

impl ExpansionDetail {
    async fn of(snapshot: &Snapshot, expansion: &Repository) -> Result<Self> {
        let created = expansion.version.as_ref().map_or(&expansion.row.created, |version| &version.created);
        let mut detail =
            Self { created_on: created.at.to_string(), created_by: created.by.to_string(), ..Self::default() };
        let pins = snapshot.pins_of(expansion, &snapshot.catalog_of(expansion).await?.references).await?;
        for pin in pins.iter().filter(|pin| !pin.is_left_out) {
            let Some(version) = snapshot.version_of_pin(pin) else { continue };
            let list = match (pin.system.version.is_some(), version.is_source()) {
                (true, true) => &mut detail.explicit_source_versions,
                (true, false) => &mut detail.explicit_collection_versions,
                (false, true) => &mut detail.evaluated_source_versions,
                (false, false) => &mut detail.evaluated_collection_versions,
            };
            if list.iter().all(|listed| listed.version_url != version.version_url()) {
                list.push(VersionReply::new(snapshot, &version, Form::List, false));
            }
        }
        let references = snapshot.visible_references(expansion).await?;
        let references = references.iter().filter(|reference| !reference.is_opaque);
        let mut unresolved: BTreeSet<_> =
            references.flat_map(|row| unresolved_in(snapshot, expansion, row, &pins)).collect();
        for (parameter, url) in expansion.named_expansion().into_iter().flat_map(|named| &named.unresolved) {
            unresolved.insert(Unresolved { url: url.to_string(), r#type: format!("expansion.parameters.{parameter}") });
        }
        Ok(Self { unresolved_repo_versions: unresolved.into_iter().collect(), ..detail })
    }
}

/// A repository that an expansion's parameters leave out has no pin either, and does not count here.
fn unresolved_in(snapshot: &Snapshot, expansion: &Repository, reference: &Reference, pins: &[Pin]) -> Vec<Unresolved> {
    let is_left_out = |origin: &Origin| {
        expansion.named_expansion().is_some()
            && snapshot.resolve(&origin.system, origin.namespace.as_ref()).repo.is_some()
    };
    let origins =
        reference.origins().filter(|origin| pins.iter().all(|pin| pin.origin() != *origin) && !is_left_out(origin));
    let field = |is_source| if is_source { "reference.system" } else { "reference.valueset" };
    origins
        .map(|origin| Unresolved {
            url: origin.system.to_string(),
            r#type: field(origin.kind == RepoKind::Source).into(),
        })
        .collect()
}
