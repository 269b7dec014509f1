//! How text is compared in a search: without case or accents, word by word.

use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

use super::SearchParams;
use crate::{Error, Result, limits};

/// What holds a code such as `A15.7` or `Food/Papaya` together.
const JOINERS: [char; 4] = ['.', '/', '-', '_'];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TextQuery {
    /// As it was typed.
    pub text: String,
    /// The whole of it, folded.
    pub whole: String,
    /// All of these must match. Codes are whole.
    pub words: Vec<String>,
    /// The same with codes split, for when nothing else is found.
    pub parts: Vec<String>,
    /// Written as `-word`.
    pub excluded: Vec<String>,
    pub prefixes: bool,
    pub typos: bool,
    pub mapped_codes: bool,
}

/// Lower case, without accents and vowel points, and with single spaces.
pub fn fold(text: &str) -> String {
    let mut folded = String::with_capacity(text.len());
    for word in text.split_whitespace() {
        if !folded.is_empty() {
            folded.push(' ');
        }
        if word.is_ascii() {
            let start = folded.len();
            folded.push_str(word);
            folded[start..].make_ascii_lowercase();
            continue;
        }
        for letter in word.nfkd().flat_map(char::to_lowercase).filter(|c| !is_ornament(*c)).nfc() {
            match plain(letter) {
                Some(plain) => folded.push_str(plain),
                None => folded.push(letter),
            }
        }
    }
    // A word of ornaments alone leaves a gap, and some signs decompose into a space and an accent.
    if !text.is_ascii() && folded.split(' ').any(str::is_empty) {
        return folded.split_whitespace().collect::<Vec<_>>().join(" ");
    }
    folded
}

/// Accents, Hebrew and Arabic points, the Arabic stretching mark, and invisible marks of direction.
fn is_ornament(c: char) -> bool {
    matches!(c, '\u{300}'..='\u{36f}' | '\u{591}'..='\u{5bd}' | '\u{640}' | '\u{64b}'..='\u{65f}' | '\u{670}')
        || matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}')
}

/// Letters that Unicode does not decompose, as people type them.
fn plain(letter: char) -> Option<&'static str> {
    Some(match letter {
        'ß' => "ss",
        'æ' => "ae",
        'œ' => "oe",
        'ø' => "o",
        'ł' => "l",
        'đ' => "d",
        'ı' => "i",
        'ς' => "σ",
        'ة' => "ه",
        'ى' => "ي",
        '’' | '‘' => "'",
        '‐' | '–' => "-",
        _ => return None,
    })
}

/// Scripts that put no spaces between words: Thai, Lao, Burmese, Khmer, kana and Han.
fn is_unspaced(c: char) -> bool {
    matches!(c, '\u{e00}'..='\u{eff}' | '\u{1000}'..='\u{109f}' | '\u{1780}'..='\u{17ff}' | '\u{3040}'..='\u{30ff}')
        || matches!(c, '\u{3400}'..='\u{9fff}' | '\u{20000}'..='\u{323af}')
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric() || (!c.is_ascii() && is_combining_mark(c))
}

/// Runs of letters, with the joiners between them. A run is wholly in an unspaced script, or not at all.
fn runs(folded: &str) -> impl Iterator<Item = &str> {
    let mut rest = folded;
    std::iter::from_fn(move || {
        rest = rest.trim_start_matches(|c| !is_letter(c));
        let unspaced = is_unspaced(rest.chars().next()?);
        let belongs =
            |c: char| if is_letter(c) { is_unspaced(c) == unspaced } else { !unspaced && JOINERS.contains(&c) };
        let (run, after) = rest.split_at(rest.find(|c| !belongs(c)).unwrap_or(rest.len()));
        rest = after;
        Some(run.trim_end_matches(JOINERS))
    })
}

fn parts(run: &str) -> impl Iterator<Item = &str> {
    run.split(JOINERS).filter(|part| !part.is_empty())
}

/// Each letter of an unspaced run with the one after it. The last stands alone.
fn pairs(run: &str) -> impl Iterator<Item = &str> {
    run.char_indices().map(|(at, _)| &run[at..]).map(|rest| &rest[..rest.chars().take(2).map(char::len_utf8).sum()])
}

/// Arabic writes its article as part of the word.
fn without_article(word: &str) -> Option<&str> {
    word.strip_prefix("ال").filter(|rest| rest.chars().nth(1).is_some())
}

/// Tells every term by which folded text is found, and returns how many words it has.
pub fn terms<'a>(folded: &'a str, mut emit: impl FnMut(&'a str)) -> usize {
    let mut words = 0;
    for run in runs(folded) {
        if run.starts_with(is_unspaced) {
            words += run.chars().count();
            pairs(run).for_each(&mut emit);
            continue;
        }
        emit(run);
        for part in parts(run) {
            words += 1;
            [(part.len() < run.len()).then_some(part), without_article(part)].into_iter().flatten().for_each(&mut emit);
        }
    }
    words
}

fn query_words(folded: &str, split_codes: bool) -> Vec<String> {
    let mut words: Vec<&str> = Vec::new();
    for run in runs(folded) {
        if run.starts_with(is_unspaced) {
            words.extend(pairs(run).take((run.chars().count() - 1).max(1)));
        } else if split_codes || run.chars().all(|c| c.is_alphabetic() || c == '-') {
            words.extend(parts(run).map(|part| without_article(part).unwrap_or(part)));
        } else {
            words.push(run);
        }
    }
    words.sort_unstable();
    words.dedup();
    // Long words match the fewest names, so a search that finds nothing ends soonest with them first.
    words.sort_by_key(|word| std::cmp::Reverse(word.len()));
    words.into_iter().map(String::from).collect()
}

impl TextQuery {
    /// `None` for text that asks for everything.
    pub fn parse(field: &str, text: &str) -> Result<Option<Self>> {
        if text.chars().nth(limits::QUERY_CHARS).is_some() {
            return Err(Error::invalid(field, format!("A search has at most {} characters.", limits::QUERY_CHARS)));
        }
        if text.split_whitespace().nth(limits::QUERY_TERMS).is_some() {
            return Err(Error::invalid(field, format!("A search has at most {} words.", limits::QUERY_TERMS)));
        }
        let text = text.trim();
        let unquoted = text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let text = unquoted.filter(|rest| !rest.contains('"')).unwrap_or(text);
        let whole = fold(text);
        let is_excluded =
            |word: &&str| word.strip_prefix('-').is_some_and(|rest| rest.starts_with(char::is_alphabetic));
        let (excluded, wanted): (Vec<&str>, Vec<&str>) = whole.split(' ').partition(is_excluded);
        let query = Self {
            text: text.into(),
            words: query_words(&wanted.join(" "), false),
            parts: query_words(&wanted.join(" "), true),
            excluded: query_words(&excluded.join(" "), false),
            whole,
            prefixes: true,
            typos: true,
            mapped_codes: true,
        };
        let words = query.words.len().max(query.parts.len()) + query.excluded.len();
        if words > limits::QUERY_TERMS {
            let message = format!(
                "A search has at most {} words, and this one has {words}. Each part of a code counts, and each letter \
                 of a script without spaces. Search for fewer.",
                limits::QUERY_TERMS
            );
            return Err(Error::invalid(field, message));
        }
        Ok((!query.whole.trim_matches('*').is_empty()).then_some(query))
    }

    pub(super) fn new(params: &SearchParams) -> Result<Option<Self>> {
        let Some(query) = Self::parse("q", params.q.as_deref().unwrap_or_default())? else { return Ok(None) };
        Ok(Some(Self {
            prefixes: !params.exclude_wildcard,
            typos: !params.exclude_fuzzy,
            mapped_codes: params.search_map_codes.unwrap_or(true),
            ..query
        }))
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    #[test]
    fn codes_stay_whole_and_hyphenated_words_do_not() {
        let query = TextQuery::parse("q", "A15.7 (Food/Papaya) Drug-résistant -child").unwrap().unwrap();
        assert_eq!(query.words, ["food/papaya", "resistant", "a15.7", "drug"]);
        assert_eq!(query.excluded, ["child"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn every_word_of_a_text_is_one_of_its_terms(text in "\\PC{0,24}|[a-cÉ1./_ (\"疟疾病الم-]{0,24}") {
            let folded = fold(&text);
            let mut indexed = Vec::new();
            terms(&folded, |term| indexed.push(term));
            for word in TextQuery::parse("q", &text).unwrap().iter().flat_map(|query| query.words.iter().chain(&query.parts)) {
                prop_assert!(indexed.contains(&word.as_str()), "{word:?} is not in {indexed:?}");
            }
        }
    }
}
