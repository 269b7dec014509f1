//! A collection's expansions. Each version has an automatic one, unless that is turned off, and may have named ones.
//!
//! A named expansion fixes the states of its sources as a version does, and so it is stored as a `Version`.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{
    Error, Extras, Result, Seq, Text, VersionId, VersionNumber,
    collection::{Narrowing, System},
    input::{Fields, Object, quoted, require_all, required, text_of},
    limits,
    query::text::TextQuery,
};

const AUTOMATIC: &str = "autoexpand-";
/// These shape one reply of FHIR's `$expand`, and say nothing of what an expansion holds. They are stored and shown.
const PRESENTATION: [&str; 7] = [
    "count",
    "offset",
    "includeDesignations",
    "includeDefinition",
    "excludeNested",
    "excludeNotForUI",
    "excludePostCoordinated",
];
pub const SYSTEM_VERSION: &str = "system-version";
pub const CHECK_SYSTEM_VERSION: &str = "check-system-version";
pub const FORCE_SYSTEM_VERSION: &str = "force-system-version";
pub const EXCLUDE_SYSTEM: &str = "exclude-system";

/// Which expansion is the content of a collection's HEAD or version.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Expanding {
    pub lacks_automatic: bool,
    /// A named one that takes the automatic one's place, with the directory's commit that evaluated it. Evaluating it
    /// again is thus an edit of its version, and calls for a new export.
    pub default: Option<(VersionId, Seq)>,
}

/// What a `Version` has that is a named expansion.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct NamedExpansion {
    /// The version that it belongs to, which may be HEAD.
    pub of: VersionNumber,
    pub of_id: VersionId,
    pub name: VersionId,
    /// As they were given.
    pub parameters: Extras,
    pub narrowing: Narrowing,
    /// Each parameter that names something unknown, with that URL.
    pub unresolved: Vec<(Text, Text)>,
}

#[derive(Clone, Debug)]
pub enum ExpansionEdit {
    Create(Box<NewExpansion>),
    Evaluate(VersionId),
    Delete(VersionId),
}

#[derive(Clone, Debug, JsonSchema)]
pub struct NewExpansion {
    pub mnemonic: VersionId,
    pub parameters: Extras,
    #[schemars(with = "Option<String>")]
    pub canonical_url: Option<Text>,
    pub extras: Option<Extras>,
}

#[derive(Clone, Debug, Default)]
pub struct Parameters {
    pub narrowing: Narrowing,
    /// Versions to read and repositories to leave out, each with the parameter that names it.
    pub systems: Vec<(&'static str, System)>,
    /// Years, months or days, in one of which a version must have its `revision_date`.
    pub dates: Vec<Text>,
}

pub fn automatic_name(version: &str) -> String {
    format!("{AUTOMATIC}{version}")
}

pub fn is_automatic(name: &str) -> bool {
    name.starts_with(AUTOMATIC)
}

impl NewExpansion {
    pub fn read(object: &Object) -> Result<Self> {
        let mut fields = Fields::new(object);
        let mnemonic = fields.version_id("mnemonic");
        let parameters =
            fields.optional("parameters", |value| value.as_object().ok_or("Expected a JSON object.".into()));
        let canonical_url = fields.text("canonical_url");
        let extras = Extras::read(&mut fields);
        if mnemonic.as_deref().is_some_and(is_automatic) {
            fields.fail("mnemonic", format!("Only the automatic expansion has a name that starts with {AUTOMATIC}"));
        }
        fields.finish(())?;
        require_all(&[("mnemonic", mnemonic.is_some()), ("parameters", parameters.is_some())])?;
        let parameters = Extras::new(required("parameters", parameters)?);
        Parameters::read(&parameters)?;
        Ok(Self { mnemonic: required("mnemonic", mnemonic)?, parameters, canonical_url, extras })
    }
}

/// The items of a list, or of a text with commas.
fn items(value: &Value) -> Result<Vec<Text>, String> {
    let texts = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice).iter().map(text_of);
    let texts: Vec<Text> = texts.collect::<Result<_, _>>()?;
    let items = texts.iter().flat_map(|text| text.split(',')).map(str::trim).filter(|item| !item.is_empty());
    let items: Vec<Text> = items.take(limits::QUERY_TERMS + 1).map(Text::from).collect();
    if items.len() > limits::QUERY_TERMS {
        return Err(format!("A parameter has at most {} values.", limits::QUERY_TERMS));
    }
    Ok(items)
}

fn systems(parameter: &str, value: &Value) -> Result<Vec<System>, String> {
    let parse = |text: &Text| match System::parse(text)? {
        System { version: None, .. } if parameter != EXCLUDE_SYSTEM => {
            Err(format!("{} names no version. Write it as URL|version.", quoted(text)))
        }
        system => Ok(system),
    };
    items(value)?.iter().map(parse).collect()
}

fn dates(value: &Value) -> Result<Vec<Text>, String> {
    let dates = items(value)?;
    let is_date = |text: &&Text| {
        let filling = [(4, "-01-01"), (7, "-01"), (10, "")].into_iter().find(|(length, _)| *length == text.len());
        filling.is_some_and(|(_, rest)| format!("{text}{rest}").parse::<jiff::civil::Date>().is_ok())
    };
    match dates.iter().find(|text| !is_date(text)) {
        Some(text) => {
            Err(format!("{} is not a year, a month or a day, such as 2024, 2024-03 or 2024-03-31.", quoted(text)))
        }
        None => Ok(dates),
    }
}

impl Parameters {
    pub fn read(given: &Extras) -> Result<Self> {
        let given = given.to_object();
        let mut fields = Fields::new(&given);
        let mut parameters = Self {
            narrowing: Narrowing {
                active_only: fields.flag("activeOnly").unwrap_or(false),
                words: fields.text("filter").filter(|words| !words.trim().is_empty()),
            },
            dates: fields.optional("date", dates).unwrap_or_default(),
            systems: Vec::new(),
        };
        let with_systems = [SYSTEM_VERSION, CHECK_SYSTEM_VERSION, FORCE_SYSTEM_VERSION, EXCLUDE_SYSTEM];
        for name in with_systems {
            let systems = fields.optional(name, |value| systems(name, value)).unwrap_or_default();
            parameters.systems.extend(systems.into_iter().map(|system| (name, system)));
        }
        let known = [&["activeOnly", "filter", "date"][..], &with_systems, &PRESENTATION].concat();
        for name in given.keys().filter(|name| !known.contains(&name.as_str())) {
            fields.fail("detail", format!("{} is no parameter. They are {}.", quoted(name), known.join(", ")));
        }
        TextQuery::parse("parameters", parameters.narrowing.words.as_deref().unwrap_or_default())?;
        fields.finish(parameters).map_err(|error| Error::invalid("parameters", error.to_string()))
    }
}
