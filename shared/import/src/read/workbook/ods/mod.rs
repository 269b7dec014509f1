//! OpenDocument spreadsheets. All sheets are in one part, which is unpacked to a file so that each can be found at once.

mod cell;
mod sheet;

use std::{
    collections::HashSet,
    fs::File,
    io::{self, Seek, SeekFrom},
};

use super::{
    limits::check_sheet,
    package::Package,
    stored::{SheetReader, Stop, Visit},
    xml::{Element, Xml},
};
use crate::read::{
    error::{ReadError, refused},
    workbook::{
        faults::{HAS_PASSWORD, unreadable},
        sheet_name::SheetName,
    },
};

const CONTENT: &str = "content.xml";
const MANIFEST: &str = "META-INF/manifest.xml";
/// LibreOffice puts all parts into this one when it encrypts a file.
const ENCRYPTED: &str = "encrypted-package";

pub(super) struct Ods {
    content: File,
    outline: Outline,
}

#[derive(Default)]
struct Outline {
    /// Each with the byte of the content at which it starts.
    sheets: Vec<(SheetName, u64)>,
    has_scientific_format: bool,
}

pub(super) fn is_open_document(package: &Package) -> bool {
    (package.has(CONTENT) || package.has(ENCRYPTED)) && (package.has("mimetype") || package.has(MANIFEST))
}

impl Ods {
    pub(super) fn open(mut package: Package) -> Result<Self, ReadError> {
        if is_encrypted(&mut package)? {
            return refused(HAS_PASSWORD);
        }
        let mut content = tempfile::tempfile()?;
        io::copy(&mut package.text(CONTENT)?, &mut content).map_err(unreadable)?;
        let outline = read_outline(xml_at(&content, 0)?)?;
        Ok(Self { content, outline })
    }
}

impl SheetReader for Ods {
    fn sheets(&self) -> Vec<SheetName> {
        self.outline.sheets.iter().map(|(name, _)| name.clone()).collect()
    }

    fn walk(&mut self, sheet: usize, visit: Visit) -> Result<(), Stop> {
        let (_, offset) = self.outline.sheets[sheet];
        sheet::walk(xml_at(&self.content, offset)?, self.outline.has_scientific_format, visit)
    }
}

fn xml_at(mut content: &File, offset: u64) -> Result<Xml<'_>, ReadError> {
    content.seek(SeekFrom::Start(offset))?;
    Ok(Xml::new(Box::new(content)))
}

fn is_encrypted(package: &mut Package) -> Result<bool, ReadError> {
    if !package.has(MANIFEST) {
        return Ok(package.has(ENCRYPTED));
    }
    let mut xml = package.xml(MANIFEST)?;
    let root = xml.root()?;
    while let Some(element) = xml.descendant(&root)? {
        if element.name() == "encryption-data" {
            return Ok(true);
        }
    }
    Ok(false)
}

fn read_outline(mut xml: Xml) -> Result<Outline, ReadError> {
    let root = xml.root()?;
    let mut outline = Outline::default();
    let mut hiding_styles = HashSet::new();
    while let Some(element) = xml.descendant(&root)? {
        match element.name() {
            "scientific-number" => outline.has_scientific_format = true,
            "style" if element.text("family")? == "table" && hides_its_sheet(&mut xml, &element)? => {
                let name = SheetName { name: element.text("name")?.into(), hidden: true };
                check_sheet(&name, hiding_styles.len())?;
                hiding_styles.insert(name.name);
            }
            "spreadsheet" => {
                outline.sheets = read_sheet_list(&mut xml, &element, &hiding_styles)?;
                return Ok(outline);
            }
            _ => {}
        }
    }
    refused("This OpenDocument file is not a spreadsheet. Send an .ods, .xlsx or CSV file.")
}

fn hides_its_sheet(xml: &mut Xml, style: &Element) -> Result<bool, ReadError> {
    while let Some(properties) = xml.child(style)? {
        if properties.text("display")? == "false" {
            return Ok(true);
        }
    }
    Ok(false)
}

fn read_sheet_list(
    xml: &mut Xml,
    spreadsheet: &Element,
    hiding_styles: &HashSet<String>,
) -> Result<Vec<(SheetName, u64)>, ReadError> {
    let mut sheets = Vec::new();
    while let Some(table) = xml.child(spreadsheet)? {
        if table.name() == "table" {
            let hidden = hiding_styles.contains(&*table.text("style-name")?);
            let name = SheetName { name: table.text("name")?.into(), hidden };
            check_sheet(&name, sheets.len())?;
            sheets.push((name, table.offset));
        }
    }
    Ok(sheets)
}
