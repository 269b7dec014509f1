//! The import of a large `.xlsx` file, whose texts are shared strings as in a file that Excel saves.

use std::{
    collections::HashMap,
    io::{Cursor, Write},
};

use zip::{ZipWriter, write::SimpleFileOptions};

use crate::{
    measure::{import, memory, note},
    support::*,
};

const CONCEPTS: usize = 100_000;
const HEADER: [&str; 8] =
    ["resource_type", "owner_id", "source", "id", "name", "concept_class", "description", "attr:dose:float"];
const WORKBOOK: &str = r#"<workbook xmlns:r="http://schemas.openxmlformats.org/officeDocument/2006/relationships">
<sheets><sheet name="Concepts" sheetId="1" r:id="sheet"/></sheets></workbook>"#;
const RELATIONSHIPS: &str = r#"<Relationships><Relationship Id="sheet" Target="worksheets/sheet1.xml"
Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"/></Relationships>"#;
/// The second style shows a code with six digits.
const STYLES: &str = r#"<styleSheet><numFmts><numFmt numFmtId="164" formatCode="000000"/></numFmts>
<cellXfs><xf numFmtId="0"/><xf numFmtId="164"/></cellXfs></styleSheet>"#;

#[derive(Default)]
struct Sheet {
    xml: String,
    strings_xml: String,
    string_numbers: HashMap<String, usize>,
}

impl Sheet {
    fn text(&mut self, text: &str) {
        let count = self.string_numbers.len();
        let number = *self.string_numbers.entry(text.to_owned()).or_insert(count);
        if number == count {
            self.strings_xml += &format!("<si><t>{text}</t></si>");
        }
        self.xml += &format!(r#"<c t="s"><v>{number}</v></c>"#);
    }

    fn header(&mut self) {
        self.xml += "<row>";
        for title in HEADER {
            self.text(title);
        }
        self.xml += "</row>";
    }

    fn concept(&mut self, number: usize) {
        self.xml += "<row>";
        for text in ["Concept", "Clinic", "Drugs"] {
            self.text(text);
        }
        self.xml += &format!(r#"<c s="1"><v>{number}</v></c>"#);
        self.text(&format!("Preparation {number}, oral tablet"));
        self.text("Drug");
        self.text(&format!("Item {number} of the formulary, taken with water twice a day after meals"));
        self.xml += &format!("<c><v>{}</v></c></row>", (number % 4000) as f64 / 8.0);
    }
}

fn file() -> Vec<u8> {
    let mut sheet = Sheet::default();
    sheet.header();
    for number in 1..=CONCEPTS {
        sheet.concept(number);
    }
    let parts = [
        ("xl/workbook.xml", WORKBOOK),
        ("xl/_rels/workbook.xml.rels", RELATIONSHIPS),
        ("xl/styles.xml", STYLES),
        ("xl/sharedStrings.xml", &format!("<sst>{}</sst>", sheet.strings_xml)),
        ("xl/worksheets/sheet1.xml", &format!("<worksheet><sheetData>{}</sheetData></worksheet>", sheet.xml)),
    ];
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in parts {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(xml.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub async fn run() {
    let data = tempfile::tempdir().unwrap();
    let process = Process::serve(data.path());
    let api = &process.admin;
    api.post("/orgs/", json!({"id": "Clinic", "name": "Clinic"})).await.is(201);
    api.post("/orgs/Clinic/sources/", json!({"id": "Drugs", "name": "Drugs"})).await.is(201);
    let (lines, sample) = import(api, &file(), "created").await;
    sample.lines("Import of a workbook", lines);
    note("Peak memory", format!("{} MiB", memory(&process, "VmHWM")));
    api.get("/orgs/Clinic/sources/Drugs/concepts/000007/").await.is(200);
}
