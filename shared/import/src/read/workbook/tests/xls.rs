use super::*;

pub(super) fn container(name: &str, stream: &[u8]) -> Vec<u8> {
    let mut container = cfb::CompoundFile::create_with_version(cfb::Version::V3, Cursor::new(Vec::new())).unwrap();
    container.create_stream(name).unwrap().write_all(stream).unwrap();
    container.into_inner().into_inner()
}

/// A record whose fields are 16-bit words and then other bytes.
fn record(kind: u16, words: &[u16], bytes: &[u8]) -> Vec<u8> {
    let length = (words.len() * 2 + bytes.len()) as u16;
    [kind, length].iter().chain(words).flat_map(|word| word.to_le_bytes()).chain(bytes.iter().copied()).collect()
}

fn start() -> Vec<u8> {
    record(0x809, &[0x600, 0], &[])
}

fn end() -> Vec<u8> {
    record(0x0A, &[], &[])
}

/// The styles are General, `000` and a date. The first shared string has a font run, and changes its width midway.
pub(super) fn stream(sheet: &[Vec<u8>]) -> Vec<u8> {
    let globals = |sheet_start: u16| {
        let records = [
            start(),
            record(0x22, &[1], &[]),
            record(0x41E, &[164, 3], b"\x00000"),
            record(0xE0, &[0, 0], &[]),
            record(0xE0, &[0, 164], &[]),
            record(0xE0, &[0, 14], &[]),
            record(0x85, &[sheet_start, 0, 1], b"\x03\x00Old"),
            record(0xFC, &[2, 0, 2, 0, 3], b"\x08\x01\x00a\xe9"),
            record(0x3C, &[], b"\x01\x16\x04font\x01\x00\x00b"),
            end(),
        ];
        records.concat()
    };
    [globals(globals(0).len() as u16), start(), sheet.concat(), end()].concat()
}

pub(super) fn file(sheet: &[Vec<u8>]) -> Vec<u8> {
    container("Workbook", &stream(sheet))
}

pub(super) fn all_kinds_of_cell() -> [Vec<u8>; 10] {
    [
        record(0x203, &[1, 0, 0], &1_234_567_890_123_456f64.to_le_bytes()),
        record(0xFD, &[0, 0, 0, 0, 0], &[]),
        record(0xFD, &[0, 1, 0, 1, 0], &[]),
        record(0x204, &[0, 2, 0, 1], b"\x00c"),
        record(0xBD, &[1, 1, 1, 7 << 2 | 2, 0, 0, 125 << 2 | 3, 0, 2], &[]),
        record(0x203, &[1, 3, 2], &43920f64.to_le_bytes()),
        record(0x205, &[2, 0, 0], &[1, 0]),
        record(0x205, &[2, 1, 0], &[7, 1]),
        record(0x06, &[2, 2, 0, 0, 0, 0, 0xffff], &[]),
        record(0x207, &[2], b"\x00ok"),
    ]
}

#[test]
fn cells_of_all_kinds_are_read_in_order_with_their_formats() {
    let file = file(&all_kinds_of_cell());
    assert_eq!(sheets(&file), [("Old".into(), true)]);
    assert_eq!(scan(&file).lines(), ["1 aéЖ|b|c", "2 1234567890123456|007|1.25|2024-03-31", "3 TRUE|#DIV/0!|ok"]);
}

#[test]
fn a_number_past_the_exact_range_has_lost_digits() {
    let scanned = scan(&file(&[record(0x203, &[0, 0, 0], &8.123_456_789_012_346e17_f64.to_le_bytes())]));
    assert_eq!(scanned.cells(0)[0].value, number("812345678901235000", false, true));
}

#[test]
fn merged_cells_are_filled_and_unseen_things_told() {
    let scanned = scan(&file(&[
        record(0x7D, &[1, 1, 100, 0, 1], &[]),
        record(0x208, &[65535, 0, 0, 0, 0, 0, 0x20, 0], &[]),
        record(0x204, &[0, 0, 0, 1], b"\x00a"),
        record(0x06, &[0, 1, 0, 3, 0, 0, 0xffff], &[]),
        record(0x204, &[65535, 1, 0, 1], b"\x00b"),
        record(0xE5, &[1, 0, 65535, 0, 0], &[]),
        record(0x1C, &[0, 0], &[]),
    ]));
    assert_eq!(scanned.lines(), ["1 a|", "65536 a|b"]);
    assert_eq!(scanned.examples("no saved one"), Some("B1"));
    assert_eq!(scanned.examples("hidden or filtered"), Some("row 65536"));
    assert_eq!(scanned.examples("Hidden columns"), Some("column B"));
    assert_eq!(scanned.examples("Comments"), Some("A1"));
}

#[test]
fn the_numbers_of_a_chart_are_not_cells() {
    let chart = [start(), record(0x203, &[0, 0, 0], &[0; 8]), end(), record(0x204, &[1, 0, 0, 1], b"\x00a")];
    assert_eq!(scan(&file(&chart)).lines(), ["2 a"]);
}

#[test]
fn the_records_may_be_under_their_older_name() {
    assert_eq!(scan(&container("BOOK", &stream(&[record(0x204, &[0, 0, 0, 1], b"\x00a")]))).lines(), ["1 a"]);
}

#[test]
fn other_office_files_are_refused_by_name() {
    assert_refused(&container("EncryptedPackage", b"?"), "password");
    assert_refused(&container("Workbook", &[start(), record(0x2F, &[1], &[])].concat()), "password");
    assert_refused(&container("WordDocument", b"?"), "Word document");
    assert_refused(&container("Book", &record(0x809, &[0x500, 0], &[])), "Excel 95");
    assert_refused(&container("PowerPoint Document", b"?"), "not a workbook");
}

#[test]
fn damaged_records_are_refused_without_a_panic() {
    assert_damage_is_refused(&stream(&all_kinds_of_cell()), |stream| container("Workbook", stream));
}

#[test]
fn a_damaged_container_is_refused_without_a_panic() {
    assert_damage_is_refused(&file(&all_kinds_of_cell()), <[u8]>::to_vec);
}
