//! What a submitter may say about a file: where it goes, what its columns mean, and how to read what would be ambiguous.

use encoding_rs::Encoding;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use termvault_model::{
    Mnemonic, OwnerKind, OwnerUrl, RepoUrl, VersionId,
    input::{choice_of, parse_flag, parse_json, quoted, text_of},
};

use super::{
    ReadError,
    table::{Defaults, Meaning},
};

/// So many columns can be given a reading, and so many fields a default.
const MOST_PAIRS: usize = 500;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Options {
    /// The owner that takes the place of an export's own.
    pub owner: Option<OwnerUrl>,
    /// The id that takes the place of an export's version.
    pub version: Option<VersionId>,
    /// The name of a text encoding, as the WHATWG spells it.
    pub encoding: Option<String>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    pub date_order: Option<DateOrder>,
    pub decimal: Option<Decimal>,
    /// The source or collection that the file's content goes into.
    #[serde(default)]
    pub into: Option<RepoUrl>,
    #[serde(default)]
    pub create: Create,
    /// A column's title, or `#` and its number, with how to read it.
    #[serde(default)]
    pub columns: Vec<(String, String)>,
    /// A field, with its value for the rows that give none.
    #[serde(default)]
    pub defaults: Vec<(String, String)>,
    /// Whether lines show the defaults that a new resource gets for a table's empty cells.
    #[serde(skip)]
    pub spell_out_defaults: bool,
    /// Whether an export's lines get a digest, by which a file of them imports as the export itself would.
    #[serde(skip)]
    pub sign_exports: bool,
}

/// What is made if the content's repository is absent.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Create {
    #[default]
    Nothing,
    Repository,
    RepositoryAndOwner,
}

/// How to read `01/02/2024`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// The mark before a number's fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Decimal {
    Point,
    Comma,
}

impl Options {
    /// Reads the options among a request's parameters. Other parameters and blank values are passed over.
    pub fn from_params(
        params: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Result<Self, ReadError> {
        let (mut options, mut owner, mut owner_kind) = (Self::default(), None, None);
        for (name, value) in params {
            let (name, value) = (name.as_ref(), value.as_ref().trim());
            let outcome = match name {
                _ if value.is_empty() => Ok(()),
                "owner" => Mnemonic::parse(value).map(|id| owner = Some(id)),
                "owner_type" => parse_owner_kind(value).map(|kind| owner_kind = Some(kind)),
                _ => options.set(name, value),
            };
            outcome.map_err(|message| ReadError::Refused(format!("{name}: {message}")))?;
        }
        if owner.is_none() && owner_kind.is_some() {
            return Err(ReadError::Refused("owner_type: Give the owner too.".into()));
        }
        options.owner = owner.map(|id| OwnerUrl { kind: owner_kind.unwrap_or(OwnerKind::Organization), id });
        Defaults::new(&options).map_err(|message| ReadError::Refused(format!("defaults: {message}")))?;
        Ok(options)
    }

    /// The language of names whose column and row give none.
    pub fn locale(&self) -> Option<String> {
        Defaults::new(self).ok()?.given_locale().map(String::from)
    }

    fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        const ORDERS: [(&str, DateOrder); 2] = [("dmy", DateOrder::DayFirst), ("mdy", DateOrder::MonthFirst)];
        const MARKS: [(&str, Decimal); 2] = [("point", Decimal::Point), ("comma", Decimal::Comma)];
        match name {
            "version" => self.version = Some(VersionId::parse(value)?),
            "sheet" => self.sheet = Some(value.into()),
            "into" => self.into = Some(parse_target(value)?),
            "create" => {
                let creates =
                    parse_flag(value).ok_or_else(|| format!("Expected true or false, not {}.", quoted(value)))?;
                self.create = if creates { Create::RepositoryAndOwner } else { Create::Nothing };
            }
            "columns" => {
                add_pairs(&mut self.columns, value, |pair| pair.rsplit_once('='))?;
                self.columns.iter().try_for_each(|(_, reading)| Meaning::chosen(reading).map(drop))?;
            }
            "defaults" => add_pairs(&mut self.defaults, value, |pair| pair.split_once('='))?,
            "date_order" => self.date_order = Some(choice_of(&value.into(), &ORDERS)?),
            "decimal" => self.decimal = Some(choice_of(&value.into(), &MARKS)?),
            "encoding" => {
                let unknown = || format!("{} is not an encoding, such as utf-8 or windows-1251.", quoted(value));
                let encoding = Encoding::for_label_no_replacement(value.as_bytes()).ok_or_else(unknown)?;
                self.encoding = Some(encoding.name().into());
            }
            _ => {}
        }
        Ok(())
    }
}

fn parse_target(text: &str) -> Result<RepoUrl, String> {
    match RepoUrl::parse_versioned(text) {
        Some((url, None)) => Ok(url),
        Some((url, Some(version))) if version.as_str() == "HEAD" => Ok(url),
        Some((url, Some(_))) => Err(format!("A version cannot be changed. Import into {url}.")),
        None => Err(format!("Expected a URL such as /orgs/Ministry/sources/Terms/, not {}.", quoted(text))),
    }
}

/// Takes a JSON object, a JSON list of `name=value`, or one `name=value`.
fn add_pairs(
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

pub(crate) fn parse_owner_kind(text: &str) -> Result<OwnerKind, String> {
    let kinds = [OwnerKind::Organization, OwnerKind::User].map(|kind| (kind.name(), kind));
    choice_of(&text.to_lowercase().replace("organisation", "organization").into(), &kinds)
}
