//! A sheet, as a workbook lists it.

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, schemars::JsonSchema)]
pub struct SheetName {
    pub name: String,
    pub hidden: bool,
}
