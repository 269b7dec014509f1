//! Matches an attribute's value against the values of a filter.

use std::collections::BTreeSet;

#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    /// Matches whatever is there, an object or an empty list too.
    Present,
    Whole(String),
    /// Matches the whole value or one of its words. `*` stands for any text.
    Word(String),
}

/// Patterns of which any may match, prepared for many values. Those without a wildcard are looked up all at once.
#[derive(Default)]
pub struct Patterns<'a> {
    is_any: bool,
    wholes: BTreeSet<&'a str>,
    words: BTreeSet<&'a str>,
    numbers: BTreeSet<&'a str>,
    wildcards: Vec<Wildcard<'a>>,
}

/// The text before the first `*`, between the stars, and after the last.
struct Wildcard<'a> {
    start: &'a str,
    middle: Vec<&'a str>,
    end: &'a str,
}

impl<'a> Patterns<'a> {
    pub fn new(patterns: &'a [Pattern]) -> Self {
        let mut prepared = Self::default();
        for pattern in patterns {
            match pattern {
                Pattern::Present => prepared.is_any = true,
                Pattern::Whole(whole) => _ = prepared.wholes.insert(whole),
                Pattern::Word(word) => match Wildcard::parse(word) {
                    Some(wildcard) => prepared.wildcards.push(wildcard),
                    None => {
                        prepared.words.insert(word);
                        prepared.numbers.extend(shortest_number(word));
                    }
                },
            }
        }
        prepared
    }

    /// How many times `matches` reads a value: once for each wildcard, and once for all other words.
    pub fn passes(&self) -> usize {
        self.wildcards.len() + usize::from(!self.words.is_empty())
    }

    /// `value` is as `flatten` tells it.
    pub fn matches(&self, value: Option<&str>) -> bool {
        let Some(value) = value else { return self.is_any };
        if self.is_any || self.wholes.contains(value) {
            return true;
        }
        self.passes() > 0 && (self.has_number(value) || candidates(value).any(|text| self.has_word(text)))
    }

    fn has_number(&self, value: &str) -> bool {
        shortest_number(value).is_some_and(|number| self.numbers.contains(number))
    }

    fn has_word(&self, text: &str) -> bool {
        self.words.contains(text) || self.wildcards.iter().any(|wildcard| wildcard.matches(text))
    }
}

/// The whole value, and each of its words with and without the punctuation around it.
fn candidates(value: &str) -> impl Iterator<Item = &str> {
    let words = value.split_whitespace().flat_map(move |word| {
        let bare = word.trim_matches(|c| "()[]{}\"',;:.!?".contains(c));
        [(word.len() < value.len()).then_some(word), (bare.len() < word.len()).then_some(bare)]
    });
    std::iter::once(value).chain(words.flatten())
}

/// `2.50` is `2.5`, but `007` is not `7`.
fn shortest_number(text: &str) -> Option<&str> {
    if !text.bytes().all(|byte| byte.is_ascii_digit() || b"-.".contains(&byte)) {
        return None;
    }
    match text.split_once('.').map_or("", |(_, fraction)| fraction) {
        "" => Some(text),
        fraction if fraction.contains('.') => None,
        _ => Some(text.trim_end_matches('0').trim_end_matches('.')),
    }
}

impl<'a> Wildcard<'a> {
    /// `None` if the pattern has no `*`.
    fn parse(pattern: &'a str) -> Option<Self> {
        let (start, rest) = pattern.split_once('*')?;
        let (middle, end) = rest.rsplit_once('*').unwrap_or(("", rest));
        Some(Self { start, middle: middle.split('*').filter(|part| !part.is_empty()).collect(), end })
    }

    /// Each step uses up some of the text, so the time depends on the text's length and not on the pattern's.
    fn matches(&self, text: &str) -> bool {
        let Some(mut rest) = text.strip_prefix(self.start).and_then(|rest| rest.strip_suffix(self.end)) else {
            return false;
        };
        for part in &self.middle {
            if part.len() > rest.len() {
                return false;
            }
            let Some((_, after)) = rest.split_once(part) else { return false };
            rest = after;
        }
        true
    }
}
