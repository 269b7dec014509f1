//! Reads and checks the options as a request or a command spells them.

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::Value;
use termvault_model::{
    Mnemonic, OwnerKind, OwnerUrl, RepoUrl, VersionId,
    input::{choice_of, parse_json, quoted, text_of},
    query::{Params, Repeated},
};

use crate::{
    line::parse_owner_kind,
    read::{
        error::ReadError,
        options::{Create, DateOrder, DecimalMark, Options},
        table::{Defaults, Meaning},
    },
};

/// So many columns can be given a reading, and so many fields a default.
pub(crate) const MOST_PAIRS: usize = 500;

/// The options as a request or a command spells them.
#[derive(Clone, Debug, Deserialize, JsonSchema)]
pub struct OptionParams {
    /// The URL of the source or collection that a list's rows go into.
    into: Option<String>,
    /// Makes the source or collection if it is absent.
    create: bool,
    /// A JSON object from a column's title to its reading, such as `name[fr]`.
    columns: Repeated,
    /// A JSON object of values for the rows that give none.
    defaults: Repeated,
    /// The text's encoding, such as `windows-1251`.
    encoding: Option<String>,
    /// The sheet of a workbook.
    sheet: Option<String>,
    /// `dmy` or `mdy`.
    date_order: Option<String>,
    /// `point` or `comma`.
    decimal: Option<String>,
    /// The owner that takes the place of an export's own.
    owner: Option<String>,
    /// `Organization` or `User`.
    owner_type: Option<String>,
    /// The id that takes the place of an export's version.
    version: Option<String>,
}

impl Options {
    /// Reads the options among a request's parameters. Other parameters and blank values are passed over.
    pub fn from_params(
        params: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Result<Self, ReadError> {
        let params: Params =
            params.into_iter().map(|(name, value)| (name.as_ref().into(), value.as_ref().into())).collect();
        Self::new(&params.decode().map_err(|error| ReadError::Refused(error.to_string()))?)
    }

    pub fn new(params: &OptionParams) -> Result<Self, ReadError> {
        const ORDERS: [(&str, DateOrder); 2] = [("dmy", DateOrder::DayFirst), ("mdy", DateOrder::MonthFirst)];
        const MARKS: [(&str, DecimalMark); 2] = [("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];
        let owner = parsed("owner", &params.owner, Mnemonic::parse)?;
        let owner_kind = parsed("owner_type", &params.owner_type, parse_owner_kind)?;
        if owner.is_none() && owner_kind.is_some() {
            return Err(ReadError::Refused("owner_type: Give the owner too.".into()));
        }
        let options = Self {
            owner: owner.map(|id| OwnerUrl { kind: owner_kind.unwrap_or(OwnerKind::Organization), id }),
            version: parsed("version", &params.version, VersionId::parse)?,
            encoding: parsed("encoding", &params.encoding, parse_encoding)?,
            sheet: params.sheet.clone(),
            date_order: parsed("date_order", &params.date_order, |text| choice_of(&text.into(), &ORDERS))?,
            decimal: parsed("decimal", &params.decimal, |text| choice_of(&text.into(), &MARKS))?,
            into: parsed("into", &params.into, parse_target)?,
            create: if params.create { Create::RepositoryAndOwner } else { Create::Nothing },
            columns: named("columns", pairs(&params.columns, |pair| pair.rsplit_once('=')))?,
            defaults: named("defaults", pairs(&params.defaults, |pair| pair.split_once('=')))?,
            ..Self::default()
        };
        for (_, reading) in &options.columns {
            named("columns", Meaning::chosen(reading))?;
        }
        named("defaults", Defaults::new(&options))?;
        Ok(options)
    }

    /// The language of names whose column and row give none.
    pub fn locale(&self) -> Option<String> {
        Defaults::new(self).ok()?.given_locale().map(String::from)
    }
}

/// Puts the option's name before what is wrong with it.
pub(crate) fn named<T>(option: &str, outcome: Result<T, String>) -> Result<T, ReadError> {
    outcome.map_err(|message| ReadError::Refused(format!("{option}: {message}")))
}

pub(crate) fn parsed<T>(
    option: &str,
    text: &Option<String>,
    parse: impl FnOnce(&str) -> Result<T, String>,
) -> Result<Option<T>, ReadError> {
    named(option, text.as_deref().map(parse).transpose())
}

pub(crate) fn parse_encoding(text: &str) -> Result<String, String> {
    let name = super::encoding::canonical_name(text).map(String::from);
    name.ok_or_else(|| format!("{} is not an encoding, such as utf-8 or windows-1251.", quoted(text)))
}

pub(crate) fn pairs(
    given: &Repeated,
    split: fn(&str) -> Option<(&str, &str)>,
) -> Result<Vec<(String, String)>, String> {
    let mut pairs = Vec::new();
    for text in &given.0 {
        add_pairs(&mut pairs, text, split)?;
    }
    Ok(pairs)
}

pub(crate) fn parse_target(text: &str) -> Result<RepoUrl, String> {
    match RepoUrl::parse_versioned(text) {
        Some((url, None)) => Ok(url),
        Some((url, Some(version))) if version.as_str() == "HEAD" => Ok(url),
        Some((url, Some(_))) => Err(format!("A version cannot be changed. Import into {url}.")),
        None => Err(format!("Expected a URL such as /orgs/Ministry/sources/Terms/, not {}.", quoted(text))),
    }
}

/// Takes a JSON object, a JSON list of `name=value`, or one `name=value`.
pub(crate) fn add_pairs(
    pairs: &mut Vec<(String, String)>,
    text: &str,
    split: fn(&str) -> Option<(&str, &str)>,
) -> Result<(), String> {
    let mut add = |name: &str, value: &str| pairs.push((name.trim().into(), value.trim().into()));
    let unsplit = |pair: &str| format!("Expected NAME=VALUE or a JSON object, not {}.", quoted(pair));
    let joined = match parse_json(text.as_bytes()) {
        Ok(Value::Object(object)) => {
            for (name, value) in &object {
                add(name, &text_of(value).unwrap_or_else(|_| value.to_string().into()));
            }
            Vec::new()
        }
        Ok(Value::Array(items)) => items.iter().map(text_of).collect::<Result<_, _>>()?,
        _ => vec![text.into()],
    };
    for pair in joined {
        let (name, value) = split(&pair).ok_or_else(|| unsplit(&pair))?;
        add(name, value);
    }
    if pairs.len() > MOST_PAIRS {
        return Err(format!("At most {MOST_PAIRS} can be given."));
    }
    Ok(())
}
