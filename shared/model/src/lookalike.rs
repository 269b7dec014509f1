//! Ids that look the same and are not: they differ by invisible characters, outer spaces or Unicode normalization.

use std::borrow::Cow;

use icu_properties::{
    CodePointMapData, CodePointSetData,
    props::{DefaultIgnorableCodePoint, Script, VariationSelector},
};
use unicode_normalization::{UnicodeNormalization, char::canonical_combining_class};

use crate::input::quoted;

const JOINERS: [char; 2] = ['\u{200c}', '\u{200d}'];
const NO_BREAK_SPACES: [char; 3] = ['\u{a0}', '\u{2007}', '\u{202f}'];
/// The combining class of the sign that takes the vowel from an Indic consonant.
const VIRAMA: u8 = 9;

/// The one spelling that all look-alikes of an id share: without invisible characters and outer spaces, with plain
/// spaces for no-break ones, and composed (NFC).
pub fn clean(id: &str) -> Cow<'_, str> {
    if id.is_ascii() {
        return id.trim().into();
    }
    let composed: Vec<char> = id.nfc().collect();
    let mut visible = String::with_capacity(id.len());
    for (place, &c) in composed.iter().enumerate() {
        if NO_BREAK_SPACES.contains(&c) {
            visible.push(' ');
        } else if !is_invisible(c) || changes_shapes(c, visible.chars().next_back(), &composed[place + 1..]) {
            visible.push(c);
        }
    }
    // An invisible character may have stood between a letter and its accent.
    visible.trim().nfc().collect::<String>().into()
}

pub fn is_clean(id: &str) -> bool {
    clean(id) == id
}

/// The id for a message, with what sets it apart from its clean spelling.
pub fn spelled_out(id: &str) -> String {
    let cleaned = clean(id);
    let mut hidden: Vec<char> = id.chars().filter(|c| !cleaned.contains(*c) && !c.is_ascii_graphic()).collect();
    hidden.extend(id.chars().take(1).chain(id.chars().next_back()).filter(|c| c.is_whitespace()));
    hidden.sort_unstable();
    hidden.dedup();
    let points: Vec<String> = hidden.iter().take(4).map(|c| format!("U+{:04X}", u32::from(*c))).collect();
    if points.is_empty() { quoted(id) } else { format!("{} (with {})", quoted(id), points.join(", ")) }
}

fn is_invisible(c: char) -> bool {
    CodePointSetData::new::<DefaultIgnorableCodePoint>().contains(c)
}

fn is_selector(c: char) -> bool {
    CodePointSetData::new::<VariationSelector>().contains(c)
}

/// Whether an invisible character changes how its neighbours look, as in Persian, Indic scripts and emoji.
fn changes_shapes(c: char, before: Option<char>, rest: &[char]) -> bool {
    let Some(before) = before else { return false };
    if is_selector(c) {
        return !is_invisible(before) && (may_join(before) || script_of(before) == Script::Han);
    }
    if !JOINERS.contains(&c) || JOINERS.contains(&before) {
        return false;
    }
    let after = rest.iter().take(8).find(|next| !is_invisible(**next));
    canonical_combining_class(before) == VIRAMA || (may_join(before) && after.is_some_and(|next| may_join(*next)))
}

fn script_of(c: char) -> Script {
    CodePointMapData::<Script>::new().get(c)
}

fn may_join(c: char) -> bool {
    const NEVER_JOINED: [Script; 7] = [
        Script::Latin,
        Script::Greek,
        Script::Cyrillic,
        Script::Han,
        Script::Hiragana,
        Script::Katakana,
        Script::Hangul,
    ];
    !c.is_ascii() && !c.is_whitespace() && !c.is_numeric() && !NEVER_JOINED.contains(&script_of(c))
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    #[test]
    fn what_cannot_be_seen_is_no_part_of_the_clean_spelling() {
        let spellings = [
            " fièvre 1\u{a0}",
            "fie\u{300}vre 1",
            "fie\u{200b}\u{300}vre\u{a0}1",
            "\u{feff}fiè\u{ad}vre 1\u{200e}",
            "\u{202a} fi\u{200d}èvre 1\u{2060}\u{fe0f}\u{202c}",
        ];
        for spelling in spellings {
            assert_eq!(clean(spelling), "fièvre 1", "{spelling:?}");
        }
    }

    #[test]
    fn joiners_stay_where_a_script_needs_them() {
        for id in ["می\u{200c}خواهم", "क्\u{200d}ष", "അവന്\u{200d}", "👩\u{200d}⚕\u{fe0f}"] {
            assert_eq!(clean(id), id);
        }
        assert_eq!(clean("\u{200c}تب\u{200c}"), "تب");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn a_clean_spelling_is_clean(id in "[e ب्⚕\u{300}\u{a0}\u{200b}\u{200c}\u{200d}\u{fe0f}]{0,12}") {
            prop_assert!(is_clean(&clean(&id)));
        }
    }
}
