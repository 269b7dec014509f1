use super::*;
use crate::read::encoding::canonical_name;

/// Names, and an encoding that they may be saved in.
const SAVED: [(&str, &str); 16] = [
    ("macintosh", "Crème brûlée|Rhume léger"),
    ("macintosh", "Anémie"),
    ("macintosh", "Infección|Neumonía|Riñón"),
    ("macintosh", "Hörsturz|Übelkeit|Lähmung"),
    ("macintosh", "Infecção|Pressão"),
    ("cp850", "Anémie|Lèpre"),
    ("cp850", "Acné"),
    ("cp850", "Infección|Neumonía|Cáncer"),
    ("cp850", "Hörsturz|Lähmung"),
    ("cp850", "Infecção|Pressão"),
    ("cp852", "Gorączka|Ból głowy|Zapalenie płuc"),
    ("windows-1250", "Ból głowy|Zapalenie płuc"),
    ("windows-1250", "Horečka|Průjem|Zápal plic|Kašel"),
    ("IBM866", "Головная боль|Кашель"),
    ("windows-1251", "Кашель"),
    ("Shift_JIS", "頭痛があります|インフルエンザ"),
];

fn table_of(names: &str) -> String {
    let rows = names.split('|').enumerate().map(|(id, name)| format!("Organization,{id},{name}\r\n"));
    format!("resource_type,id,name\r\n{}", rows.collect::<String>())
}

fn encoded(text: &str, encoding: &str) -> Vec<u8> {
    match encoding.strip_prefix("cp") {
        Some(page) => {
            let table = oem_cp::code_table::ENCODING_TABLE_CP_MAP.get(&page.parse().unwrap()).unwrap();
            oem_cp::encode_string_checked(text, table).unwrap()
        }
        None => encoding_rs::Encoding::for_label(encoding.as_bytes()).unwrap().encode(text).0.into_owned(),
    }
}

fn read_as(bytes: &[u8], encoding: &str) -> Result<Vec<Value>, String> {
    let lines = lines_with(bytes, &Options::from_params([("encoding", encoding)]).unwrap())?;
    Ok(lines.into_iter().map(|(_, value)| value).collect())
}

#[test]
fn another_code_page_is_refused_and_offered_first_with_one_of_the_files_words() {
    for (encoding, names) in SAVED {
        let message = refusal(encoded(&table_of(names), encoding));
        let first = message.split("encoding=").nth(1).unwrap();
        assert!(first.starts_with(&format!("{encoding} reads")), "{names}: {message}");
        assert!(names.contains(first.split('"').nth(1).unwrap()), "{names}: {message}");
    }
}

#[test]
fn a_chosen_code_page_reads_as_utf8_does() {
    for (encoding, names) in SAVED {
        let table = table_of(&[names; 600].join("|"));
        assert_eq!(read_as(&encoded(&table, encoding), encoding).unwrap(), values(table));
    }
}

#[test]
fn good_western_text_needs_no_option() {
    let lists = [
        "Crohn’s disease",
        "Œdème|Cœur|À jeun|l’œil|jusqu’à",
        "¿Dónde?|Niño|1ª dosis|Nº 5",
        "Größe|Übelkeit|„akut“",
        "Infecção|AÇÃO",
        "5 µg/m²|37°C|±2|½ tablet|£3|Aspirin®",
        "dose–response|fever—high|wait…then|“mild”",
        "Blåmärke|Ødem",
        "ng’ombe",
    ];
    for table in lists.map(table_of) {
        assert_eq!(values(encoded(&table, "windows-1252")), values(&table));
    }
}

#[test]
fn code_pages_go_by_their_usual_labels() {
    let labels = [
        ("macintosh", "macintosh mac_roman MacRoman x-mac-roman"),
        ("cp850", "cp850 IBM850 ibm-850 850 DOS-850"),
        ("cp437", "cp437 IBM437"),
        ("IBM866", "cp866 ibm866 DOS-866"),
        ("windows-1252", "cp1252 latin_1 1252"),
        ("UTF-8", "utf8 utf-8-sig"),
    ];
    for (name, labels) in labels {
        labels.split(' ').for_each(|label| assert_eq!(canonical_name(label), Some(name), "{label}"));
    }
    assert_eq!(canonical_name("cp851x"), None);
}

#[test]
fn a_chosen_encoding_that_cannot_be_right_is_refused() {
    let mac = encoded(&table_of("Toux|Lèpre"), "macintosh");
    let message = read_as(&mac, "windows-1252").unwrap_err();
    assert!(message.contains("line 3 holds the control character U+008F"), "{message}");
    assert!(message.contains("encoding=macintosh reads \"Lèpre\""), "{message}");
    assert!(read_as(&mac, "utf-8").unwrap_err().contains("encoding=macintosh"));
    let unassigned = read_as(b"resource_type,id,name\nOrganization,O,\xd2\n", "windows-1253").unwrap_err();
    assert!(unassigned.contains("stand for no character"), "{unassigned}");
}

#[test]
fn a_control_character_far_down_a_western_file_is_found() {
    let mut file = encoded(&table_of(&["Anémie sévère"; 50_000].join("|")), "windows-1252");
    file.extend(b"Organization,O,L\x8fpre\r\n");
    assert!(refusal(file).contains("line 50002 holds the control character U+008F"));
}

#[test]
fn half_a_character_in_utf16_is_refused() {
    let text = format!("\u{feff}{}", table_of("a#b"));
    let units = text.encode_utf16().map(|unit| if unit == u16::from(b'#') { 0xd800 } else { unit });
    assert!(refusal(units.flat_map(u16::to_le_bytes).collect::<Vec<u8>>()).contains("stand for no character"));
}

#[test]
fn a_letter_that_was_lost_before_is_a_warning() {
    assert!(warnings(table_of("Toux|L\u{fffd}pre"))[0].starts_with("The file holds U+FFFD, first in line 3."));
}
