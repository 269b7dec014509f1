//! The readers, on files and options from a seeded generator.

use encoding_rs::Encoding;
use flate2::{Compression, write::GzEncoder};

use super::*;
use crate::{
    fuzzing::{config, damaged, joined, one_of},
    read::table::Meaning,
    size::{Size, count_values},
};

const INTO: (&str, &str) = ("into", "/orgs/O/sources/S/");
const SYNTAX: &str = "\" \"\" , ; \t | \n \r { } [ ] : \\ \u{feff} \u{1a} é null -1e999 PK\x03\x04 sep=; /concepts/ %";
const TITLES: &str = "Code id Name name[fr] name[2] name_locale name_type[2] Synonyms Parent Answers French Class retired \
    attr:a:int attr:b:float attr:c:list attr:d:json attr:e:bool attr_key[1] attr_value[1] map_to_concept_id[1] map_type[1] \
    map_to_concept_url sort_weight revision_date resource_type owner_id source json __action Uuid Void/Retire \
    Mappings|SAME-AS|CIEL Mappings|X Shortname:en Shortname:en:Preferred expressions _order:1 [ attr: é";
const CELLS: &str = "A 007 1 , . ; | : / - + e E+17 \" ' = \n [ ] {} é ’ \u{a0} \u{2212} true 31/12/2024 2024-02-30 T25:61 \
    Mar Concept Mapping Source Reference /orgs/O/sources/S/ concepts/A/ CIEL: fr";
const READINGS: &str = "id name synonyms description parent answers ignore attr: map: SAME-AS : [ ] fr tet 2 int list \
    /orgs/O/sources/S/ https://x.org source: concept_class locale _ = é";
const EXPORT: &str = r#"{"type": "Source Version", "url": "/orgs/O/sources/S/", "id": "v1", "source": {"name": "S"},
    "concepts": [{"id": "A", "url": "/orgs/O/sources/S/concepts/A/", "display_name": "a", "display_locale": "en",
        "names": [{"name": "a", "locale": "en"}], "parent_concept_urls": ["/orgs/O/sources/S/concepts/B%252F/"]}],
    "mappings": [{"id": "1", "map_type": "X", "from_concept_url": "/orgs/O/sources/S/concepts/A/", "to_concept_code": "B",
        "to_source_url": "/orgs/O/sources/S/"}]}"#;
const JSON_LINES: &str =
    "{\"type\": \"Concept\", \"id\": \"A\", \"names\": [\n{\"name\": \"a\\\"\"}]}\n{\"type\": \"Mapping\"}\n";
/// Each encoding with words that it can spell.
const WORDS: [(&str, &str); 6] = [
    ("windows-1252", "Fièvre légère Größe niño œdème"),
    ("windows-1251", "Лихорадка кашель боль острый"),
    ("windows-1250", "Gorączka kašel bőr ostrý"),
    ("windows-1256", "حمى سعال ألم حاد"),
    ("shift_jis", "発熱 せき 痛み 表"),
    ("macintosh", "Fièvre légère Größe niño"),
];

fn options(params: &[(&str, &str)]) -> Options {
    Options::from_params(params.iter().copied()).unwrap()
}

fn csv(rows: &[Vec<String>], delimiter: u8) -> Vec<u8> {
    let mut writer = ::csv::WriterBuilder::new().delimiter(delimiter).flexible(true).from_writer(Vec::new());
    rows.iter().for_each(|row| writer.write_record(row).unwrap());
    writer.into_inner().unwrap()
}

fn gzipped(file: &[u8]) -> Vec<u8> {
    let mut gzip = GzEncoder::new(Vec::new(), Compression::fast());
    gzip.write_all(file).unwrap();
    gzip.finish().unwrap()
}

fn list_of(names: &[String], delimiter: u8) -> Vec<u8> {
    let rows = names.iter().enumerate().map(|(index, name)| vec![format!("C{index}"), name.clone()]);
    csv(&[vec!["Code".into(), "Name".into()]].into_iter().chain(rows).collect::<Vec<_>>(), delimiter)
}

fn names_in(file: &[u8], options: &Options) -> Result<Vec<String>, String> {
    let name = |line: &Value| line["names"][0]["name"].as_str().map_or_else(|| line.to_string(), String::from);
    Ok(lines_with(file, options)?.iter().map(|(_, line)| name(line)).collect())
}

fn damaged_file() -> impl Strategy<Value = Vec<u8>> {
    let utf16 = CLEAN.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let files =
        [CLEAN.into(), JSON_LINES.into(), EXPORT.into(), utf16, gzipped(CLEAN.as_bytes()), zipped(&[("a.csv", CLEAN)])];
    prop::strategy::Union::new(files.map(|file| damaged(file, SYNTAX)))
}

#[test]
fn bars_in_a_title_or_a_cell_are_not_taken_for_the_separator() {
    let initializer = b"Fully specified name:en,Mappings|SAME-AS|CIEL\nFever,140238\n";
    assert_eq!(names_in(initializer, &options(&[INTO])).unwrap()[0], "Fever");
    assert_eq!(names_in(b"Code,Name\nA,a|Code|Name|z\n", &options(&[INTO])).unwrap(), ["a|Code|Name|z"]);
}

fn json_value() -> impl Strategy<Value = Value> {
    let plain = prop_oneof![joined(SYNTAX, 4).prop_map(Value::from), any::<i32>().prop_map(Value::from)];
    plain.prop_recursive(3, 12, 3, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 1..3).prop_map(Value::from),
            prop::collection::btree_map(joined(SYNTAX, 2), inner, 1..3).prop_map(Value::from_iter),
        ]
    })
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn a_damaged_file_is_read_in_order_or_refused_as_its_preview_says(file in damaged_file()) {
        let seen = preview(&mut Cursor::new(&file), &Options::default());
        prop_assert!(seen.is_ok(), "the machine is blamed: {seen:?}");
        let lines = lines_with(&file, &Options::default());
        prop_assert_eq!(lines.as_ref().err(), seen.as_ref().unwrap().problem.as_ref());
        prop_assert!(lines.unwrap_or_default().is_sorted_by_key(|(number, _)| *number));
    }

    #[test]
    fn a_line_that_is_cut_short_takes_no_other_along(value in json_value(), cut in any::<prop::sample::Index>()) {
        let whole = json!({"a": value});
        let text = whole.to_string();
        let part = &text[..text.floor_char_boundary(2 + cut.index(text.len() - 2))];
        let read = values(format!("{text}\n{part}\n{text}\n{text}\n"));
        prop_assert!(read[1].is_string(), "{read:?}");
        prop_assert_eq!(read.iter().filter(|line| **line == whole).count(), 3, "{:?}", read);
    }

    #[test]
    fn the_values_of_json_are_counted_as_a_parser_finds_them(value in json_value()) {
        let line = json!({"a": value});
        prop_assert_eq!(count_values(line.to_string().as_bytes()), Size::of_object(line.as_object().unwrap()).values);
    }

    #[test]
    fn a_list_reads_the_same_with_any_separator_and_in_any_archive(
        names in prop::collection::vec(joined("\" , ; \t | \n { [ é Code 熱", 5).prop_map(|text| format!("a{text}z")), 1..5),
        delimiter in prop::sample::select(&b",;\t|"[..]),
        packing in 0..4_usize,
    ) {
        let file = list_of(&names, delimiter);
        let text = str::from_utf8(&file).unwrap();
        let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect();
        let packed = [gzipped(&file), zipped(&[("a.csv", text)]), utf16, file.clone()];
        prop_assert_eq!(names_in(&packed[packing], &options(&[INTO])), Ok(names));
    }

    #[test]
    fn text_is_read_right_in_its_named_encoding_and_never_garbled_without_a_word(
        (label, names) in prop::sample::select(&WORDS[..]).prop_flat_map(|(label, words)| {
            (Just(label), prop::collection::vec(one_of(words).prop_map(String::from), 1..8))
        }),
    ) {
        let text = String::from_utf8(list_of(&names, b',')).unwrap();
        let file = Encoding::for_label(label.as_bytes()).unwrap().encode(&text).0;
        prop_assert_eq!(names_in(&file, &options(&[INTO, ("encoding", label)])), Ok(names.clone()));
        let seen = preview(&mut Cursor::new(&file), &options(&[INTO])).unwrap();
        if !seen.problem.iter().chain(&seen.warnings).any(|message| message.contains("encoding")) {
            for (read, written) in names_in(&file, &options(&[INTO])).unwrap().iter().zip(&names) {
                prop_assert!(read == written || read.contains("is not UTF-8"), "{seen:?}");
            }
        }
    }

    #[test]
    fn every_filled_row_has_a_line_whatever_its_columns_are(
        titles in prop::collection::vec(one_of(TITLES).prop_map(String::from), 0..6),
        rows in prop::collection::vec(prop::collection::vec(joined(CELLS, 3), 0..7), 1..4),
    ) {
        let header = [vec!["Fully specified name:en".into()], titles].concat();
        let rows: Vec<_> = rows.into_iter().map(|cells| [vec!["Term".into()], cells].concat()).collect();
        let file = csv(&[vec![header], rows.clone()].concat(), b',');
        let mut numbers: Vec<u64> = lines_with(&file, &options(&[INTO])).unwrap().iter().map(|(number, _)| *number).collect();
        numbers.dedup();
        prop_assert_eq!(numbers, (2..).take(rows.len()).collect::<Vec<u64>>());
    }

    #[test]
    fn an_option_is_refused_by_name_or_leaves_the_row_a_line(
        option in one_of("columns defaults"),
        reading in joined(READINGS, 3),
        value in joined(CELLS, 2),
    ) {
        let pair = if option == "columns" { json!({"Other": reading}) } else { json!({reading: value}) };
        match Options::from_params([INTO, (option, &pair.to_string())]) {
            Err(error) => prop_assert!(error.to_string().starts_with(&format!("{option}: ")), "{error}"),
            Ok(options) => prop_assert_eq!(lines_with(b"Code,Name,Other\nA,Fever,B\n", &options).map(|lines| lines[0].0), Ok(2)),
        }
    }
}

proptest! {
    #![proptest_config(config(3000))]

    #[test]
    fn the_reading_that_a_preview_shows_can_be_given_as_the_option(reading in joined(READINGS, 5)) {
        if let Ok(meaning) = Meaning::chosen(reading.trim()) {
            prop_assert_eq!(Meaning::chosen(&meaning.to_string()), Ok(meaning));
        }
    }
}
