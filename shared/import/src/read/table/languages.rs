//! Languages, as the title of a column names them.

use std::{collections::HashMap, sync::LazyLock};

use isolang::Language;

use crate::read::table::words::words_of;

/// Each language's names in French, Spanish, Portuguese and itself, without accents. The English ones come from ISO 639.
const NAMES: [(&str, &str); 30] = [
    ("en", "anglais ingles"),
    ("fr", "francais frances"),
    ("es", "espagnol espanol espanhol castellano"),
    ("pt", "portugais portugues"),
    ("ar", "arabe العربية"),
    ("sw", "swahili kiswahili suajili suaili"),
    ("de", "allemand aleman alemao deutsch"),
    ("it", "italien italiano"),
    ("nl", "neerlandais neerlandes holandes nederlands"),
    ("ru", "russe ruso russo русскии"),
    ("uk", "ukrainien ucraniano украінська"),
    ("zh", "chinois chino chines mandarin 中文"),
    ("ja", "japonais japones 日本語"),
    ("ko", "coreen coreano"),
    ("vi", "vietnamien vietnamita"),
    ("km", "khmer jemer"),
    ("ht", "creole kreyol criollo crioulo"),
    ("rw", "ikinyarwanda"),
    ("rn", "kirundi"),
    ("lg", "luganda"),
    ("ny", "chichewa"),
    ("st", "sesotho"),
    ("am", "amharique amarico"),
    ("mg", "malgache malgaxe"),
    ("fa", "farsi persan persa"),
    ("bn", "bangla"),
    ("el", "greek grec griego grego"),
    ("tr", "turc turco turkce"),
    ("pl", "polonais polaco polones polski"),
    ("id", "indonesien indonesio"),
];
/// Codes of languages that, as a title, more likely mean a number, a unit or an English word.
const MISTAKABLE: [&str; 22] = [
    "id", "no", "nr", "sn", "mg", "ml", "kg", "hr", "na", "or", "to", "is", "as", "be", "an", "so", "st", "ss", "ab",
    "av", "co", "cr",
];
/// The codes of three letters that are taken for a language outside brackets. Many others are words.
const LONG_CODES: [&str; 7] = ["eng", "fra", "spa", "por", "swa", "ara", "hat"];

static BY_NAME: LazyLock<HashMap<String, &'static str>> = LazyLock::new(|| {
    let codes = ('a'..='z').flat_map(|first| ('a'..='z').map(move |second| format!("{first}{second}")));
    let english = codes.filter_map(|code| Language::from_639_1(&code)).filter_map(|language| {
        let name = language.to_name().split(" (").next()?;
        Some((words_of(name).join(" "), language.to_639_1()?))
    });
    let others = NAMES.iter().flat_map(|(code, names)| names.split(' ').map(|name| (name.to_owned(), *code)));
    english.chain(others).chain([("haitian creole".to_owned(), "ht")]).collect()
});

/// The locale of a code such as `fr`, `FRA` or `pt-br`, in its usual spelling.
pub(super) fn of_code(text: &str) -> Option<String> {
    let (code, rest) = text.split_at(text.find(['-', '_']).unwrap_or(text.len()));
    let code = code.to_ascii_lowercase();
    let language = Language::from_639_1(&code).or_else(|| Language::from_639_3(&code))?.to_639_1()?;
    let Some((separator, region)) = rest.split_at_checked(1) else { return Some(language.into()) };
    let region = region.to_ascii_lowercase();
    match region.as_str() {
        "hans" | "hant" | "latn" | "cyrl" | "arab" => {
            Some(format!("{language}{separator}{}{}", region[..1].to_ascii_uppercase(), &region[1..]))
        }
        _ if region.len() == 2 && region.bytes().all(|byte| byte.is_ascii_lowercase()) => {
            Some(format!("{language}{separator}{}", region.to_ascii_uppercase()))
        }
        _ => None,
    }
}

/// The locale of a code or of a language's name.
pub(super) fn of_code_or_name(text: &str) -> Option<String> {
    of_code(text.trim()).or_else(|| BY_NAME.get(&words_of(text).join(" ")).map(|code| code.to_string()))
}

/// The locale that some words of a title name. `title` shows how a region is joined to its language.
pub(super) fn of_words(words: &[String], title: &str) -> Option<String> {
    if let Some(code) = BY_NAME.get(&words.join(" ")) {
        return Some(code.to_string());
    }
    let is_plain = |code: &str| (code.len() == 2 && !MISTAKABLE.contains(&code)) || LONG_CODES.contains(&code);
    match words {
        [code] if is_plain(code) => of_code(code),
        [code, region] if is_plain(code) && region != "id" => {
            let spellings = ['-', '_'].map(|separator| format!("{code}{separator}{region}"));
            of_code(spellings.iter().find(|spelling| title.to_lowercase().contains(*spelling))?)
        }
        _ => None,
    }
}
