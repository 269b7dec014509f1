//! Judges how much a file's words look like language in each encoding. Nothing in a file names its code page.

use encoding_rs::WINDOWS_1252;
use foldhash::HashSet;
use icu_properties::{
    CodePointMapData,
    props::{GeneralCategory, GeneralCategoryGroup, Script},
};
use termvault_model::input::quoted;

use super::charset::Charset;
use crate::read::encoding::charset::is_unreadable;

/// The encodings that are tried beside the detector's guess, the commoner ones first.
const CANDIDATES: &str = "windows-1252 macintosh cp850 cp437 windows-1250 cp852 windows-1251 ibm866 windows-1254 \
                          windows-1253 windows-1256 windows-1255 windows-1257 iso-8859-2 cp860 cp863 cp865 cp857 cp775 \
                          cp737 koi8-r x-mac-cyrillic cp855 cp862 cp720 windows-874";
/// What the languages in Latin script have beyond ASCII.
const ALPHABETS: [&str; 14] = [
    "àâçéèêëîïôùûüœ",
    "áéíñóúü",
    "àáâãçéêíóôõú",
    "äöüßé",
    "àèéìòù",
    "åäöæøé",
    "áæðéíóöúýþ",
    "ąćęłńóśźż",
    "áäčďéěíĺľňóôřšťúůýž",
    "áéíóöőúüű",
    "čćđšž",
    "ăâîșşțţ",
    "çğıİöşü",
    "āąčēęėģīįķļņšūųžõäöü",
];
/// Signs that people type between letters.
const WITHIN_WORDS: &str = "’‘´–—…·•°×÷±µºª®™²\u{a0}\u{ad}";
/// Signs that text hardly ever holds.
const STRAY: &str = "ˆ˜¨¯¸ƒ¤¦¬ˇ˘˙˚˛˝";
const NEVER_AFTER_A_LETTER: &str = "‚„¡¢£‹";
const NEVER_BEFORE_A_LETTER: &str = "‚†‡¢‰";
const MOST_WORDS: usize = 5000;
const MOST_OFFERED: usize = 4;

/// The different words of a file that have bytes beyond ASCII.
pub(super) struct Words<'a>(Vec<&'a [u8]>);

/// The words as one encoding reads them.
struct DecodedWords {
    charset: Charset,
    words: Vec<String>,
    oddities: usize,
}

impl<'a> Words<'a> {
    pub(super) fn of(sample: &'a [u8]) -> Self {
        let mut seen = HashSet::default();
        // From `@` on, a byte may be the second half of an East Asian character.
        let words = sample.split(|byte| *byte < b'@').filter(|word| !word.is_ascii() && seen.insert(*word));
        Self(words.take(MOST_WORDS).collect())
    }

    fn read_as(&self, charset: Charset) -> DecodedWords {
        let words: Vec<String> = self.0.iter().map(|word| charset.decode(word)).collect();
        DecodedWords { charset, oddities: words.iter().map(|word| oddities(word)).sum(), words }
    }

    /// The readings without control characters, from the most plausible on. Among equals, `guess` leads.
    fn readings(&self, guess: Charset) -> Vec<DecodedWords> {
        let mut readings: Vec<DecodedWords> = Vec::new();
        let candidates = CANDIDATES.split(' ').filter_map(Charset::for_label);
        for reading in [guess].into_iter().chain(candidates).map(|charset| self.read_as(charset)) {
            let is_readable = !reading.words.iter().any(|word| word.contains(is_unreadable));
            if is_readable && readings.iter().all(|other| other.words != reading.words) {
                readings.push(reading);
            }
        }
        readings.sort_by_cached_key(|reading| (reading.oddities, foreign_letters(&reading.words)));
        readings
    }

    /// Whether Windows-1252 makes many of the words odd, and another encoding far fewer.
    pub(super) fn are_garbled_as_western(&self, guess: Charset) -> bool {
        let western = self.read_as(Charset::Web(WINDOWS_1252)).oddities;
        western * 5 >= self.0.len().max(1)
            && self.readings(guess).first().is_some_and(|best| best.oddities * 2 < western)
    }

    /// A sentence that offers the encodings that fit, each with a word as it would read. `failed` is not among them.
    pub(super) fn advice(&self, guess: Charset, failed: Option<Charset>) -> String {
        let mut readings = self.readings(guess);
        readings.retain(|reading| failed.is_none_or(|failed| failed.name() != reading.charset.name()));
        let Some(best) = readings.first().filter(|best| !best.words.is_empty()) else {
            return "Save it as UTF-8, or name its encoding with the option encoding.".into();
        };
        let place = best.most_telling_word();
        let fits = readings.iter().take(MOST_OFFERED).filter(|reading| reading.oddities <= best.oddities * 2);
        let offers: Vec<String> = fits
            .map(|reading| format!("encoding={} reads {}", reading.charset.name(), quoted(&reading.words[place])))
            .collect();
        format!("Save it as UTF-8, or choose the encoding that reads it right: {}.", offers.join("; "))
    }
}

impl DecodedWords {
    /// The place of the first word that has the most different letters beyond ASCII, and is more than a letter.
    fn most_telling_word(&self) -> usize {
        let worth = |word: &String| {
            let letters: HashSet<char> = word.chars().filter(|c| !c.is_ascii() && c.is_alphabetic()).collect();
            (word.chars().nth(2).is_some(), letters.len())
        };
        self.words.iter().enumerate().rev().max_by_key(|(_, word)| worth(word)).map_or(0, |(place, _)| place)
    }
}

fn script_of(c: char) -> Script {
    CodePointMapData::<Script>::new().get(c)
}

/// A mark counts too, since it belongs to the letter before it.
fn is_letter(c: char) -> bool {
    let category = CodePointMapData::<GeneralCategory>::new().get(c);
    !WITHIN_WORDS.contains(c) && (c.is_alphabetic() || GeneralCategoryGroup::Mark.contains(category))
}

/// How many Latin letters lie outside the one alphabet that holds most of them.
fn foreign_letters(words: &[String]) -> usize {
    let letters = words.iter().flat_map(|word| word.chars()).filter(|c| !c.is_ascii() && is_letter(*c));
    let latin: Vec<char> = letters.filter(|c| script_of(*c) == Script::Latin).collect();
    let is_in =
        |alphabet: &str, c: char| alphabet.contains(c) || c.to_lowercase().all(|small| alphabet.contains(small));
    ALPHABETS.iter().map(|alphabet| latin.iter().filter(|c| !is_in(alphabet, **c)).count()).min().unwrap_or(0)
}

/// How many characters of a word stand where no language would put them.
fn oddities(word: &str) -> usize {
    let chars: Vec<char> = word.chars().collect();
    let is_odd_at = |place: &usize| {
        let before = &chars[..*place];
        let c = chars[*place];
        let after = &chars[place + 1..];
        match c {
            _ if c.is_ascii() => false,
            '\u{2500}'..='\u{25ff}' => true,
            _ if is_unreadable(c) || STRAY.contains(c) => true,
            _ if is_letter(c) => is_odd_letter(before, c, after),
            _ => is_odd_sign(before, c, after),
        }
    };
    (0..chars.len()).filter(is_odd_at).count()
}

fn is_odd_letter(before: &[char], c: char, after: &[char]) -> bool {
    let previous = before.last().copied().filter(|c| is_letter(*c));
    let next = after.first().copied().filter(|c| is_letter(*c));
    let is_misplaced_capital = c.is_uppercase()
        && previous.is_some_and(|previous| previous.is_lowercase() || next.is_some_and(char::is_lowercase));
    if script_of(c) != Script::Latin {
        let touches_latin = previous.into_iter().chain(next).any(|c| c.is_ascii_lowercase());
        return is_misplaced_capital || touches_latin;
    }
    let is_consonant = |c: char| c.is_ascii_alphabetic() && !"aeiouyAEIOUY".contains(c);
    let stands_for_a_vowel = "šž".contains(c) && previous.is_some_and(is_consonant) && next.is_some_and(is_consonant);
    let is_fourth_accent = before.iter().rev().take(3).filter(|c| !c.is_ascii() && is_letter(**c)).count() == 3;
    is_misplaced_capital || stands_for_a_vowel || is_fourth_accent
}

fn is_odd_sign(before: &[char], c: char, after: &[char]) -> bool {
    let follows_letter = before.last().is_some_and(|c| is_letter(*c));
    let precedes_letter = after.first().is_some_and(|c| is_letter(*c));
    match (follows_letter, precedes_letter) {
        (true, true) if WITHIN_WORDS.contains(c) => ends_like_spanish(before, c, after),
        // East Asian text has no spaces around its punctuation.
        (true, true) => c < '\u{3000}',
        (true, false) => NEVER_AFTER_A_LETTER.contains(c),
        (false, true) => NEVER_BEFORE_A_LETTER.contains(c),
        (false, false) => false,
    }
}

/// Mac Roman has ó, ñ and í where Windows has its dashes and apostrophe, so only a word's ending gives them away.
fn ends_like_spanish(before: &[char], sign: char, after: &[char]) -> bool {
    match (sign, after) {
        ('—', ['n']) | ('–', ['o' | 'a'] | ['o' | 'a', 's']) => before.len() >= 2,
        ('’', ['a'] | ['a', 's']) => before.len() >= 4 && !matches!(before, [.., 'q', 'u'] | [.., 'n', 'g']),
        _ => false,
    }
}
