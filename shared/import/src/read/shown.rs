//! What the readers note of a file for its preview.

use schemars::JsonSchema;
use serde::Serialize;
use termvault_model::RepoUrl;

use crate::read::{lines::ColumnReading, table::Layout, workbook::sheet_name::SheetName};

#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct ShownRow {
    pub number: u64,
    pub cells: Vec<String>,
    pub error: Option<String>,
}

/// The option without which a file cannot be imported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Need {
    Into,
    Sheet,
    Encoding,
    Source,
    Columns,
}

#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
pub struct Preview {
    pub format: Option<&'static str>,
    pub layout: Option<Layout>,
    pub sheets: Vec<SheetName>,
    pub sheet: Option<String>,
    pub encoding: Option<&'static str>,
    pub columns: Vec<ColumnReading>,
    pub rows: Vec<ShownRow>,
    pub warnings: Vec<String>,
    /// Why the file would be refused.
    pub problem: Option<String>,
    pub needs: Option<Need>,
    /// The repositories that its first lines go into, and that no line before them makes.
    #[serde(skip)]
    pub repositories: Vec<RepoUrl>,
}
