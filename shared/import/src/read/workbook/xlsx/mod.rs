//! Excel's zipped XML: `.xlsx` and `.xlsm`. The shared strings and styles are kept in memory, and sheets are streamed.

mod cell;
mod relationships;
mod sheet;
mod text;

use std::collections::HashSet;

use self::relationships::Relationships;
use super::{
    dates::Epoch,
    format::Styles,
    limits::check_sheet,
    package::Package,
    stored::{SheetReader, Stop, Visit},
    strings::SharedStrings,
    xml::{Element, Xml},
};
use crate::read::{
    error::{ReadError, refused},
    workbook::{faults::damaged, sheet_name::SheetName},
};

pub(super) struct Xlsx<'a> {
    package: Package<'a>,
    sheets: Vec<SheetPart>,
    shared: StringsAndStyles,
}

struct SheetPart {
    name: SheetName,
    path: String,
    comments_path: Option<String>,
}

/// What the cells of all sheets depend on.
#[derive(Default)]
struct StringsAndStyles {
    strings: SharedStrings,
    styles: Styles,
    epoch: Epoch,
    /// Whether the file asks for its formulas to be computed on opening, as it does if a program wrote it.
    awaits_calculation: bool,
}

impl<'a> Xlsx<'a> {
    pub(super) fn open(mut package: Package<'a>) -> Result<Self, ReadError> {
        if package.has("xl/workbook.bin") {
            return refused("This is a binary Excel workbook (.xlsb). Save it as .xlsx or as CSV.");
        }
        let top = Relationships::of(&mut package, "")?;
        let path = top.path_of_kind("officeDocument").unwrap_or("xl/workbook.xml");
        let related = Relationships::of(&mut package, path)?;
        let mut shared = StringsAndStyles::default();
        let mut sheets = read_workbook(package.xml(path)?, &related, &mut shared)?;
        find_comments(&mut package, &mut sheets)?;
        let styles_path = related.path_of_kind("styles").unwrap_or("xl/styles.xml");
        if package.has(styles_path) {
            shared.styles = read_styles(package.xml(styles_path)?)?;
        }
        let strings_path = related.path_of_kind("sharedStrings").unwrap_or("xl/sharedStrings.xml");
        if package.has(strings_path) {
            shared.strings = text::read_shared_strings(package.xml(strings_path)?)?;
        }
        Ok(Self { package, sheets, shared })
    }
}

impl SheetReader for Xlsx<'_> {
    fn sheets(&self) -> Vec<SheetName> {
        self.sheets.iter().map(|sheet| sheet.name.clone()).collect()
    }

    fn walk(&mut self, sheet: usize, visit: Visit) -> Result<(), Stop> {
        let part = &self.sheets[sheet];
        sheet::walk(self.package.xml(&part.path)?, &self.shared, visit)?;
        match &part.comments_path {
            Some(path) => sheet::walk_comments(self.package.xml(path)?, visit),
            None => Ok(()),
        }
    }
}

fn read_workbook(
    mut xml: Xml,
    related: &Relationships,
    shared: &mut StringsAndStyles,
) -> Result<Vec<SheetPart>, ReadError> {
    let root = xml.root()?;
    let mut sheets = Vec::new();
    while let Some(element) = xml.child(&root)? {
        match element.name() {
            "workbookPr" if element.flag("date1904")? => shared.epoch = Epoch::Year1904,
            "calcPr" => shared.awaits_calculation = element.flag("fullCalcOnLoad")?,
            "sheets" => sheets = read_sheet_list(&mut xml, &element, related)?,
            _ => {}
        }
    }
    Ok(sheets)
}

fn read_sheet_list(xml: &mut Xml, list: &Element, related: &Relationships) -> Result<Vec<SheetPart>, ReadError> {
    let mut sheets = Vec::new();
    while let Some(sheet) = xml.child(list)? {
        let hidden = matches!(&*sheet.text("state")?, "hidden" | "veryHidden");
        let name = SheetName { name: text::decode(sheet.text("name")?.into_owned()), hidden };
        check_sheet(&name, sheets.len())?;
        let id = sheet.text("id")?;
        // Excel lists a macro module as a hidden sheet without a part.
        if id.is_empty() && hidden {
            continue;
        }
        let target = related.get(&id).ok_or_else(|| damaged(format!("the sheet {} is missing", name.name)))?;
        if !matches!(&*target.kind, "chartsheet" | "dialogsheet") {
            sheets.push(SheetPart { name, path: target.path.clone(), comments_path: None });
        }
    }
    Ok(sheets)
}

fn find_comments(package: &mut Package, sheets: &mut [SheetPart]) -> Result<(), ReadError> {
    let mut used_paths = HashSet::new();
    for sheet in sheets {
        sheet.comments_path = Relationships::of(package, &sheet.path)?.path_of_kind("comments").map(String::from);
        // A part that many sheets claim would be read for each, past the limit on a file's size.
        if !sheet.comments_path.iter().chain([&sheet.path]).all(|path| used_paths.insert(path.clone())) {
            return Err(damaged("two of its sheets share one part"));
        }
    }
    Ok(())
}

fn read_styles(mut xml: Xml) -> Result<Styles, ReadError> {
    let root = xml.root()?;
    let mut styles = Styles::default();
    while let Some(list) = xml.child(&root)? {
        while let Some(item) = xml.child(&list)? {
            let format_id = || item.number("numFmtId").map(Option::unwrap_or_default);
            match (list.name(), item.name()) {
                ("numFmts", "numFmt") => {
                    styles.add_format(format_id()?, &text::decode(item.text("formatCode")?.into()))?
                }
                ("cellXfs", "xf") => styles.add_style(format_id()?)?,
                _ => {}
            }
        }
    }
    Ok(styles)
}
