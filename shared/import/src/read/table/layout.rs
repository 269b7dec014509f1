//! The kinds of table.

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Layout {
    /// OCL's: each row says what it is and where it belongs.
    Resources,
    /// Each row is a concept of one source, or a reference of one collection.
    List,
    /// The concepts of OpenMRS's Initializer.
    Initializer,
}
