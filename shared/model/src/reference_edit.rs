//! Requests to add references to a collection or to remove them, in all the forms that clients write.

use std::sync::Arc;

use serde_json::Value;

use crate::{
    ContentKind, Error, ErrorKind, Number, Reference, Resource, Result, Text,
    cascade::Cascade,
    input::{Fields, Object, choice_of, number_of, text_of},
    limits,
};

/// One expression of a request, as it was written and as it was understood.
#[derive(Clone, Debug)]
pub struct NewReference {
    pub written: String,
    pub reference: Result<Reference, String>,
    pub transform: Option<Transform>,
}

/// Stores a reference to each thing that an expression brings today, in place of the expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transform {
    /// Each is pinned to the version that it has now.
    ResourceVersions,
    /// Each follows its source.
    Extensional,
}

impl Transform {
    pub fn from_json(value: &Value) -> Result<Self, String> {
        choice_of(value, &[("resourceversions", Self::ResourceVersions), ("extensional", Self::Extensional)])
    }
}

/// What holds for every expression that does not say otherwise.
#[derive(Clone, Debug, Default)]
pub struct ReferenceOptions {
    pub is_exclusion: bool,
    pub cascade: Option<Arc<Cascade>>,
    pub transform: Option<Transform>,
}

#[derive(Clone, Debug)]
pub enum ReferenceEdit {
    Add(Vec<NewReference>),
    /// By expression and by id. An expression removes both an inclusion and an exclusion.
    Remove(Vec<Text>, Vec<Number<Reference>>),
    RemoveAll,
}

impl ReferenceOptions {
    /// These options, less what the object says itself.
    fn within(&self, object: &Object) -> Result<Self> {
        let mut fields = Fields::new(object);
        let is_exclusion = fields.flag("include").map(|include| !include).or(fields.flag("exclude"));
        let cascade = ["cascade", "__cascade"].into_iter().find_map(|name| fields.optional(name, Cascade::from_json));
        let transform = ["transform", "__transform", "transformReferences"]
            .into_iter()
            .find_map(|name| fields.optional(name, Transform::from_json));
        fields.finish(Self {
            is_exclusion: is_exclusion.unwrap_or(self.is_exclusion),
            cascade: cascade.map_or_else(|| self.cascade.clone(), |own| own.map(Arc::new)),
            transform: transform.or(self.transform),
        })
    }

    fn applied_to(&self, reference: Reference) -> Reference {
        let cascades = reference.kind == Some(ContentKind::Concept) && reference.code.is_some();
        let cascade = self.cascade.clone().filter(|_| cascades);
        Reference { include: !self.is_exclusion, cascade, ..reference }
    }
}

const LISTS: [&str; 5] = ["data", "expressions", "references", "concepts", "mappings"];

fn says(object: &Object, name: &str) -> bool {
    object.get(name).is_some_and(|value| !value.is_null())
}

/// Gathers the expressions of a request, which may nest in lists and objects and inherit their options.
fn gather(value: &Value, options: &ReferenceOptions, found: &mut Vec<NewReference>) -> Result<()> {
    match value {
        Value::Null => Ok(()),
        Value::Array(items) => items.iter().try_for_each(|item| gather(item, options, found)),
        Value::Object(object) => gather_object(object, &options.within(object)?, found),
        Value::String(text) => push(text.clone(), Reference::parse(text), options, found),
        other => push(other.to_string(), Err("An expression is a URL, as text.".into()), options, found),
    }
}

fn gather_object(object: &Object, options: &ReferenceOptions, found: &mut Vec<NewReference>) -> Result<()> {
    let mut fields = Fields::new(object);
    let has_lists = LISTS.iter().any(|name| fields.raw(name).is_some());
    if says(object, "expression") || says(object, "system") || !has_lists {
        let reference = Reference::read(object).map_err(|error| error.to_string());
        let written = match &reference {
            Ok(reference) => reference.expression.to_string(),
            Err(_) => Value::from(object.clone()).to_string(),
        };
        return push(written, reference, options, found);
    }
    let source = fields.text("uri");
    let source = fields.finish(source)?;
    for name in LISTS {
        match (object.get(name), &source) {
            (Some(all), Some(source)) if all == "*" => {
                gather(&format!("{}/{name}/", source.trim_end_matches('/')).into(), options, found)?;
            }
            (Some(list), _) => gather(list, options, found)?,
            (None, _) => {}
        }
    }
    Ok(())
}

fn push(
    written: String,
    reference: Result<Reference, String>,
    options: &ReferenceOptions,
    found: &mut Vec<NewReference>,
) -> Result<()> {
    if found.len() == limits::EXPRESSIONS {
        let message = format!("One request has at most {} expressions.", limits::EXPRESSIONS);
        return Err(Error::invalid("expressions", message));
    }
    let reference = reference.map(|reference| options.applied_to(reference));
    found.push(NewReference { written, reference, transform: options.transform });
    Ok(())
}

/// Refuses the references of one request, if they weigh so many bytes and that is too many.
pub fn check_weight(bytes: usize) -> Result<()> {
    if bytes <= limits::REFERENCE_BYTES {
        return Ok(());
    }
    let message = format!(
        "One request stores at most {} MB of references, each with its own copy of its cascade. Send fewer at once.",
        limits::REFERENCE_BYTES >> 20
    );
    Err(Error::new(ErrorKind::TooLarge, message))
}

impl ReferenceEdit {
    pub fn add(body: &Value, options: &ReferenceOptions) -> Result<Self> {
        let mut wanted = Vec::new();
        let says = |name: &&str| body.get(name).is_some_and(|value| !value.is_null());
        if !body.is_object() || ["data", "expression", "expressions", "system", "concepts", "mappings"].iter().any(says)
        {
            gather(body, options, &mut wanted)?;
        }
        if wanted.is_empty() {
            let example = r#"{"data": {"expressions": ["/orgs/Clinic/sources/Terms/concepts/1001/"]}}"#;
            return Err(Error::invalid("data", format!("Give at least one expression, as in {example}.")));
        }
        check_weight(wanted.iter().flat_map(|new| &new.reference).map(Resource::weight).sum())?;
        Ok(Self::Add(wanted))
    }

    pub fn remove(body: &Object) -> Result<Self> {
        let mut fields = Fields::new(body.get("data").and_then(Value::as_object).unwrap_or(body));
        let names = ["references", "expressions", "expression"];
        let written = names.map(|name| fields.list(name, limits::EXPRESSIONS, text_of).unwrap_or_default()).concat();
        let ids = fields.list("ids", limits::EXPRESSIONS, |id| number_of(id, "a reference's id")).unwrap_or_default();
        if written.is_empty() && ids.is_empty() {
            fields.fail("references", "Give the expressions to remove, their ids, or \"*\" for all.");
        }
        if written.iter().any(|text| text == "*") {
            return fields.finish(Self::RemoveAll);
        }
        fields.finish(Self::Remove(written, ids))
    }
}
