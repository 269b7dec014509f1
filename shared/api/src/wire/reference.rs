//! A collection's references.

use schemars::JsonSchema;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};
use termvault_http::ListItem;
use termvault_model::{ContentKind, Reference, Row, action::Effect, input::Object};
use termvault_service::{Repository, draft::Addition, reference_access::WITHHELD};

use super::Form;

#[derive(Clone, Serialize, JsonSchema)]
#[schemars(rename = "Reference")]
pub(crate) struct ReferenceReply {
    r#type: &'static str,
    id: u32,
    uuid: String,
    uri: String,
    #[schemars(with = "String")]
    expression: Value,
    /// `concepts` or `mappings`.
    #[schemars(with = "String")]
    reference_type: Value,
    include: bool,
    last_resolved_at: Option<String>,
    #[serde(flatten)]
    detail: Option<ReferenceDetail>,
}

/// A field that an export gave shows as it was given, so it may be any JSON.
#[derive(Clone, Serialize, JsonSchema)]
struct ReferenceDetail {
    system: Value,
    version: Value,
    code: Value,
    resource_version: Value,
    cascade: Value,
    /// How many it brings.
    concepts: usize,
    /// How many it brings.
    mappings: usize,
    /// What it says, in words.
    translation: String,
    created_at: String,
    updated_at: String,
    created_by: String,
    namespace: Value,
    valueset: Value,
    filter: Value,
    display: Value,
    transform: Value,
}

/// The fields that a reference was given, and that do not follow from the others.
struct AsGiven(Object);

impl AsGiven {
    fn or(&mut self, name: &str, own: impl Into<Value>) -> Value {
        self.0.remove(name).unwrap_or_else(|| own.into())
    }
}

impl ReferenceReply {
    /// `counts` are the concepts and mappings that it brings.
    pub(crate) fn new(collection: &Repository, row: &Row<Reference>, counts: [usize; 2], form: Form) -> Self {
        let mut exported = AsGiven(row.as_given.to_object());
        Self {
            r#type: "CollectionReference",
            id: row.number.get(),
            uuid: row.number.to_string(),
            uri: format!("{}references/{}/", collection.version_url(), row.number),
            expression: exported.or("expression", row.expression.as_str()),
            reference_type: exported.or("reference_type", row.kind.unwrap_or(ContentKind::Concept).segment()),
            include: row.include,
            last_resolved_at: (counts != [0, 0]).then(|| row.updated.at.to_string()),
            detail: (form == Form::Detail).then(|| ReferenceDetail::new(row, counts, exported)),
        }
    }
}

impl ReferenceDetail {
    fn new(row: &Row<Reference>, [concepts, mappings]: [usize; 2], mut exported: AsGiven) -> Self {
        let source = (!row.reads_collection()).then_some(&row.system);
        let list = |items: Vec<Value>| (!items.is_empty()).then_some(items);
        let value_sets = row.value_sets().map(|system| system.to_string().into());
        let filters = row
            .filters()
            .iter()
            .map(|own| json!({"property": own.property, "op": own.operator.name(), "value": own.value}));
        Self {
            system: exported.or("system", source.map(|system| system.url.as_str())),
            version: exported.or("version", source.and_then(|system| system.version.as_deref())),
            code: exported.or("code", row.code.as_deref()),
            resource_version: exported.or("resource_version", row.revision.map(|seq| seq.to_string())),
            cascade: exported.or("cascade", row.cascade.as_ref().map(|cascade| cascade.to_json())),
            concepts,
            mappings,
            translation: translation(row),
            created_at: row.created.at.to_string(),
            updated_at: row.updated.at.to_string(),
            created_by: row.created.by.to_string(),
            namespace: exported.or("namespace", row.namespace().map(ToString::to_string)),
            valueset: exported.or("valueset", list(value_sets.collect())),
            filter: exported.or("filter", list(filters.collect())),
            display: exported.or("display", Value::Null),
            transform: exported.or("transform", Value::Null),
        }
    }
}

impl ListItem for ReferenceReply {}

fn translation(reference: &Reference) -> String {
    if reference.expression == WITHHELD {
        return "Names a source that you may not read, or that does not exist".into();
    }
    if reference.is_opaque {
        return "Kept as it was exported, and not evaluated".into();
    }
    let what = match (reference.kind, &reference.code, reference.revision) {
        (Some(kind), Some(code), Some(seq)) => format!("version {seq} of the {} {code}", kind.noun()),
        (Some(kind), Some(code), None) => format!("the {} {code}", kind.noun()),
        (Some(kind), None, _) => format!("all {}", kind.segment()),
        (None, ..) => "all concepts and mappings".into(),
    };
    let version = reference.system.version.as_ref().map(|id| format!(" at version {id}")).unwrap_or_default();
    let with = |to_concepts| if to_concepts { ", with its mappings and their targets" } else { ", with its mappings" };
    let more = reference.cascade.as_ref().map_or("", |cascade| with(cascade.to_concepts));
    let conditions =
        reference.filters().iter().map(|own| format!("{} {} {}", own.property, own.operator.name(), own.value));
    let conditions = conditions.collect::<Vec<_>>().join(" and ");
    let conditions = if conditions.is_empty() { conditions } else { format!(" where {conditions}") };
    let within: String =
        reference.narrowing_origins().map(|origin| format!(", if also in {}", origin.system)).collect();
    format!(
        "{} {what} of {}{version}{conditions}{within}{more}",
        if reference.include { "Include" } else { "Exclude" },
        reference.system.url
    )
}

/// What became of one expression.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Addition")]
pub(crate) struct AdditionReply {
    added: bool,
    expression: String,
    message: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    warning: Option<String>,
}

/// A list of `AdditionReply`. There may be 100,000, so each is made as it is written.
pub(crate) struct Additions<'a>(pub(crate) &'a [Addition]);

impl Serialize for Additions<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(AdditionReply::of))
    }
}

impl AdditionReply {
    fn of(Addition { expression, outcome, warning }: &Addition) -> Self {
        let (added, message) = match outcome {
            Ok((Effect::Unchanged, _)) => (false, "The collection has this reference already.".into()),
            Ok((_, row)) => (true, format!("{}.", translation(row))),
            Err(error) => (false, error.reason()),
        };
        Self { added, expression: expression.clone(), message, warning: warning.clone() }
    }
}
