use flate2::{Compression, write::GzEncoder};

use super::*;

const EXPORT: &str =
    r#"{"type": "Source Version", "id": "v1", "url": "/orgs/O/sources/S/", "concepts": [{"id": "a"}]}"#;

fn gzipped(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_gzip_reads_as_its_content_does() {
    for text in [CLEAN, EXPORT, "{\"a\": 1}\n{\"a\": 2}\n"] {
        let (start, end) = text.as_bytes().split_at(12);
        assert_eq!(values(gzipped(text)), values(text));
        assert_eq!(values([gzipped(start), gzipped(end)].concat()), values(text));
    }
}

#[test]
fn a_gzip_that_is_cut_short_is_refused() {
    let whole = gzipped(CLEAN);
    assert!(refusal(&whole[..whole.len() - 5]).starts_with("The archive cannot be unpacked"));
}

#[test]
fn a_gzip_is_not_unpacked_past_the_limit() {
    assert_eq!(refusal(gzipped(vec![b'x'; 1 << 20]).repeat(501)), too_large());
}

#[test]
fn stray_files_in_a_zip_are_left_out_and_named() {
    let strays = ["README", "LICENSE.txt", "guide.pdf", "img/logo.PNG", ".old.csv", "notes.txt"];
    for (name, text) in [("data/terms.csv", CLEAN), ("terms.txt", "{\"a\": 1}"), ("export.json", EXPORT)] {
        let files: Vec<_> =
            strays.map(|stray| (stray, "One, two.\nThree, four.")).into_iter().chain([(name, text)]).collect();
        let listed = strays.map(|stray| format!("{stray:?}")).join(", ");
        assert_eq!(values(zipped(&files)), values(text));
        assert_eq!(warnings(zipped(&files))[0], format!("Of the zip, {name:?} was read. Left out: {listed}."));
    }
}

#[test]
fn a_systems_clutter_in_a_zip_needs_no_warning() {
    let clutter = ["Desktop.ini", "a/.DS_Store", "._terms.csv", "~$terms.xlsx", ".~lock.terms.csv#", "Thumbs.db"];
    let files: Vec<_> = clutter.map(|name| (name, "x")).into_iter().chain([("terms.csv", CLEAN)]).collect();
    assert_eq!(warnings(zipped(&files)), [""; 0]);
}

#[test]
fn several_data_files_are_refused_by_name() {
    let zip = zipped(&[("a.csv", CLEAN), ("README.md", "x"), ("b.txt", "id\tname\n1\tToux\n")]);
    assert!(refusal(zip).contains("holds 2: \"a.csv\", \"b.txt\"."));
}

#[test]
fn too_many_entries_are_refused_by_their_limit() {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    (0..10_001).for_each(|name| zip.add_directory(name.to_string(), zip::write::SimpleFileOptions::default()).unwrap());
    assert!(refusal(zip.finish().unwrap().into_inner()).contains("at most 10000 entries, and this one has 10001"));
}

#[test]
fn open_document_and_old_excel_files_count_as_workbooks() {
    let ods = zipped(&[("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), ("content.xml", "<a/>")]);
    for workbook in [ods, b"\xd0\xcf\x11\xe0\0\0\0\0".to_vec()] {
        let mut file = Cursor::new(workbook);
        check(&mut file).unwrap();
        assert!(archive::unpack(&mut file).unwrap().is_none());
    }
}

#[test]
fn an_archive_in_an_archive_is_refused() {
    assert!(refusal(gzipped(zipped(&[("terms.csv", CLEAN)]))).contains("another archive"));
}
