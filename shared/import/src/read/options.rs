//! What a submitter may say about a file: where an export goes, and how to read what would be ambiguous.

use serde::{Deserialize, Serialize};
use termvault_model::{
    Mnemonic, OwnerKind, OwnerUrl, VersionId,
    input::{choice_of, quoted},
};

use super::ReadError;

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
    /// Whether lines show the defaults that a new resource gets for a table's empty cells.
    #[serde(skip)]
    pub spell_out_defaults: bool,
    /// Whether an export's lines get a digest, by which a file of them imports as the export itself would.
    #[serde(skip)]
    pub sign_exports: bool,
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
    /// The query parameters and form fields that `from_params` reads.
    pub const PARAMS: [&str; 7] = ["owner", "owner_type", "version", "encoding", "sheet", "date_order", "decimal"];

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
        Ok(options)
    }

    fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        const ORDERS: [(&str, DateOrder); 2] = [("dmy", DateOrder::DayFirst), ("mdy", DateOrder::MonthFirst)];
        const MARKS: [(&str, Decimal); 2] = [("point", Decimal::Point), ("comma", Decimal::Comma)];
        match name {
            "version" => self.version = Some(VersionId::parse(value)?),
            "sheet" => self.sheet = Some(value.into()),
            "date_order" => self.date_order = Some(choice_of(&value.into(), &ORDERS)?),
            "decimal" => self.decimal = Some(choice_of(&value.into(), &MARKS)?),
            "encoding" => {
                let unknown = || format!("{} is not an encoding, such as utf-8 or windows-1251.", quoted(value));
                let encoding = super::encoding::canonical_name(value).ok_or_else(unknown)?;
                self.encoding = Some(encoding.into());
            }
            _ => {}
        }
        Ok(())
    }
}

pub(crate) fn parse_owner_kind(text: &str) -> Result<OwnerKind, String> {
    let kinds = [OwnerKind::Organization, OwnerKind::User].map(|kind| (kind.name(), kind));
    choice_of(&text.to_lowercase().replace("organisation", "organization").into(), &kinds)
}
