//! Requests to add references to a collection or to remove them, in all the forms that clients write.

use std::sync::Arc;

use serde_json::Value;

use crate::{
    ContentKind, Error, ErrorKind, Number, Reference, Resource, Result, Text, VersionId,
    cascade::Cascade,
    input::{Fields, Object, choice_of, number_of, quoted, same_word, text_of},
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
    pub fn name(self) -> &'static str {
        if self == Self::Extensional { "extensional" } else { "resourceversions" }
    }

    pub fn from_json(value: &Value) -> Result<Self, String> {
        choice_of(value, &[Self::ResourceVersions, Self::Extensional].map(|transform| (transform.name(), transform)))
    }
}

/// What holds for every expression that does not say otherwise.
#[derive(Clone, Debug, Default)]
pub struct ReferenceOptions {
    pub is_exclusion: bool,
    pub cascade: Option<Arc<Cascade>>,
    /// The cascade's `source_version`, for references that name no version.
    pub version: Option<VersionId>,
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
        let cascade = CASCADE.into_iter().find_map(|name| fields.optional(name, |value| self.cascade_from(value)));
        let transform = ["transform", "__transform", "transformReferences"]
            .into_iter()
            .find_map(|name| fields.optional(name, Transform::from_json));
        let (cascade, version) = cascade.unwrap_or_else(|| (self.cascade.clone(), self.version.clone()));
        fields.finish(Self {
            is_exclusion: is_exclusion.unwrap_or(self.is_exclusion),
            cascade,
            version,
            transform: transform.or(self.transform),
        })
    }

    /// The rule, and the version that it names.
    fn cascade_from(&self, value: &Value) -> Result<(Option<Arc<Cascade>>, Option<VersionId>), String> {
        let given = |name: &str| {
            let mut fields = value.as_object().into_iter().flatten();
            fields.find(|(own, value)| same_word(own, name) && !is_blank(value)).map(|(_, value)| value)
        };
        if given("max_results").is_some() {
            return Err("max_results would leave content out unsaid. Give cascade_levels instead.".into());
        }
        if given("omit_if_exists_in").is_some() {
            return Err("omit_if_exists_in is for $cascade. Add an exclusion of that repository instead.".into());
        }
        let version = given("source_version").map(|id| VersionId::parse(&text_of(id)?)).transpose()?;
        let own = Cascade::from_json(value)?;
        // TermBrowser sends the rule in the query string, and repeats only its method in the body.
        let repeats = |outer: &&Arc<Cascade>| {
            value.is_string() && own.as_ref().is_some_and(|own| own.to_concepts == outer.to_concepts)
        };
        Ok((self.cascade.as_ref().filter(repeats).cloned().or(own.map(Arc::new)), version))
    }

    fn applied_to(&self, mut reference: Reference) -> Result<Reference, String> {
        if let (Some(version), None) = (&self.version, &reference.system.version) {
            reference = reference.at_version(version)?;
        }
        let cascade = self.cascade.clone().filter(|_| reference.can_cascade());
        if self.cascade.is_some() && cascade.is_none() && reference.value_sets().next().is_some() {
            return Err(NO_START.into());
        }
        Ok(Reference { include: !self.is_exclusion, cascade, ..reference })
    }
}

const LISTS: [&str; 5] = ["data", "expressions", "references", "concepts", "mappings"];
const CASCADE: [&str; 2] = ["cascade", "__cascade"];
/// An object with one of these is a reference itself.
const NAMING: [&str; 5] = ["expression", "system", "url", "valueset", "valueSet"];
/// The lists of codes that such an object may have.
const CODES: [(&str, ContentKind); 4] = [
    ("concept", ContentKind::Concept),
    ("concepts", ContentKind::Concept),
    ("mapping", ContentKind::Mapping),
    ("mappings", ContentKind::Mapping),
];
/// Keys by which a sender means to narrow a reference, each with the one that does. Passing over one of them would
/// bring a whole source.
const MISTAKEN: [(&str, &str); 8] = [
    ("filters", "filter"),
    ("q", "filter"),
    ("search_term", "filter"),
    ("codes", "concept"),
    ("concept_id", "code"),
    ("concept_code", "code"),
    ("value_set", "valueset"),
    ("valuesets", "valueset"),
];
const NO_START: &str = "A cascade needs a code or a filter to start from.";

pub(crate) fn is_blank(value: &Value) -> bool {
    value.is_null() || value == "" || value.as_array().is_some_and(Vec::is_empty)
}

fn says(object: &Object, name: &str) -> bool {
    object.get(name).is_some_and(|value| !is_blank(value))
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
    let wraps_a_list = LISTS[..3].iter().any(|name| says(object, name));
    let is_named = says(object, "expression") || says(object, "system");
    if is_named || !has_lists || (!wraps_a_list && NAMING.iter().any(|name| says(object, name))) {
        return gather_reference(object, options, found);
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

/// An object that lists codes stands for one reference to each.
fn gather_reference(object: &Object, options: &ReferenceOptions, found: &mut Vec<NewReference>) -> Result<()> {
    let fields = Fields::new(object);
    // In a reply, `concepts` and `mappings` are counts.
    let is_list = |name: &str, value: &Value| value.is_array() || !(name.ends_with('s') || is_blank(value));
    let list = |(name, kind)| fields.raw(name).filter(|value| is_list(name, value)).map(|value| (kind, value));
    let lists: Vec<(ContentKind, &Value)> = CODES.into_iter().filter_map(list).collect();
    let mut read = Reference::read(object).map_err(|error| error.to_string());
    let is_wide = lists.is_empty() && read.as_ref().is_ok_and(|reference| reference.code.is_none());
    if let Some((wrong, right)) = MISTAKEN.into_iter().find(|(key, _)| is_wide && says(object, key)) {
        read = Err(format!("A reference has no {wrong}. Use {right}."));
    }
    let (Ok(whole), false) = (&read, lists.is_empty()) else { return push_object(object, read, options, found) };
    let before = found.len();
    for (kind, list) in lists {
        for item in list.as_array().map_or(std::slice::from_ref(list), Vec::as_slice) {
            let listed = listed_code(whole, kind, item);
            let written = listed.as_ref().map_or_else(|_| item.to_string(), |listed| listed.expression.to_string());
            push(written, listed, options, found)?;
        }
    }
    if found.len() == before {
        let refusal = Err("The list of codes is empty. Leave it out to bring all of them.".into());
        return push(whole.expression.to_string(), refusal, options, found);
    }
    Ok(())
}

fn listed_code(whole: &Reference, kind: ContentKind, item: &Value) -> Result<Reference, String> {
    if whole.code.is_some() {
        return Err("A reference has one code or a list of them, and not both.".into());
    }
    let Value::Object(entry) = item else { return whole.with_code(kind, &text_of(item)?) };
    if let Some(other) = entry.keys().find(|key| !["code", "display"].contains(&key.as_str()) && says(entry, key)) {
        return Err(format!("A listed code has a code and a display, and no {}.", quoted(other)));
    }
    let listed = whole.with_code(kind, &text_of(entry.get("code").ok_or("A listed entry needs a code.")?)?)?;
    let display = entry.get("display").filter(|display| !is_blank(display)).map(text_of).transpose()?;
    Ok(display.iter().fold(listed, |listed, display| listed.showing("display", display)))
}

fn push_object(
    object: &Object,
    read: Result<Reference, String>,
    options: &ReferenceOptions,
    found: &mut Vec<NewReference>,
) -> Result<()> {
    let Ok(reference) = &read else { return push(Value::from(object.clone()).to_string(), read, options, found) };
    let has_own_cascade = options.cascade.is_some() && CASCADE.iter().any(|name| says(object, name));
    if has_own_cascade && reference.code.is_none() && !reference.can_cascade() {
        let of_concepts =
            Reference::new(reference.system.clone(), reference.kind.or(Some(ContentKind::Concept)), None, None);
        return push(of_concepts.unwrap_or(reference.clone()).expression.into(), Err(NO_START.into()), options, found);
    }
    push(reference.expression.to_string(), read, options, found)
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
    let reference = reference.and_then(|reference| options.applied_to(reference));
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
        if !body.is_object() || LISTS.iter().chain(&NAMING).any(says) {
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
