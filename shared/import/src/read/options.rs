//! What a submitter may say about a file: where it goes, what its columns mean, and how to read what would be ambiguous.

use serde::{Deserialize, Serialize};
use termvault_model::{OwnerUrl, RepoUrl, VersionId};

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
    pub decimal: Option<DecimalMark>,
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
pub enum DecimalMark {
    Point,
    Comma,
}
