//! Scores a segment's rows against a search.
//!
//! A score depends on the row and the search alone, never on what else the segment holds. So results from any number
//! of segments and sources can be merged, and every process gives the same order.

use tantivy::{
    Term,
    postings::TermInfo,
    query::{DfaWrapper, FuzzyTermQuery},
    schema::{Field, IndexRecordOption},
};
use termvault_model::{Error, Result, query::text::TextQuery};

use super::{
    Bits,
    index::{Entry, Role, Searchable, TextIndex},
};
use crate::catalog::Segment;

/// How a row matched, weakest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    Note = 1,
    Typos,
    Prefixes,
    /// Through another resource, as a concept does by the code that it maps to.
    Linked,
    Words,
    ExternalId,
    Name,
    Code,
}

impl Tier {
    /// Each tier has 2²⁰ scores.
    pub fn score(self) -> u32 {
        (self as u32) << 20
    }

    fn score_of(self, entry: Option<&Entry>, inexact: u8) -> u32 {
        let (weight, brevity) = match entry {
            Some(Entry { role: Role::Name(weight), words, .. }) => (*weight, u8::MAX - words),
            Some(Entry { words, .. }) => (4, u8::MAX - words),
            None => (0, 0),
        };
        self.score() | u32::from(u8::MAX - inexact) << 12 | u32::from(weight) << 8 | u32::from(brevity)
    }
}

struct Word {
    text: String,
    is_prefix: bool,
    typos: Option<DfaWrapper>,
}

/// A search, prepared once for all the segments that it meets.
pub struct Matcher<'a> {
    query: &'a TextQuery,
    words: Vec<Word>,
}

/// How an entry or a row has matched the words so far.
#[derive(Clone, Copy)]
struct Progress([u8; 3]);

const EXACT: u8 = 0;
const PREFIX: u8 = 1;
const TYPO: u8 = 2;

impl Progress {
    /// Counts the word, if all before it matched and it has not matched already.
    fn advance(state: &mut [u8; 3], word: u8, cost: u8) -> Option<Self> {
        let [matched, worst, total] = *state;
        (matched == word).then(|| {
            *state = [matched + 1, worst.max(cost), total.saturating_add(cost)];
            Self(*state)
        })
    }

    fn score(self, entry: Option<&Entry>) -> u32 {
        let tier = match self.0[1] {
            _ if entry.is_some_and(|entry| entry.role == Role::Note) => Tier::Note,
            EXACT => Tier::Words,
            PREFIX => Tier::Prefixes,
            _ => Tier::Typos,
        };
        tier.score_of(entry, self.0[2])
    }
}

impl<'a> Matcher<'a> {
    /// A generous matcher, for when the strict one finds nothing, splits codes and forgives more.
    pub fn new(query: &'a TextQuery, is_generous: bool) -> Result<Self> {
        let words = if is_generous { &query.parts } else { &query.words };
        let prepare = |text: &String| {
            let distance = match text.chars().count() {
                _ if !query.typos || text.contains(char::is_numeric) => 0,
                8..=40 if is_generous => 2,
                5..=40 => 1,
                length @ ..5 if is_generous && length + words.len() >= 5 => 1,
                _ => 0,
            };
            let term = Term::from_field_text(Field::from_field_id(0), text);
            let typos = (distance > 0).then(|| FuzzyTermQuery::new(term, distance, true).automaton()).transpose();
            Ok(Word { text: text.clone(), is_prefix: query.prefixes, typos: typos.map_err(Error::internal)? })
        };
        Ok(Self { query, words: words.iter().map(prepare).collect::<Result<_>>()? })
    }

    pub fn query(&self) -> &TextQuery {
        self.query
    }

    /// The places that match, each with a score. A place may come more than once, and its best score counts.
    pub fn run<T: Searchable>(&self, segment: &Segment<T>) -> Result<Vec<(u32, u32)>> {
        let index = TextIndex::of(segment)?;
        let mut found = self.by_words(&index, segment.rows().len()).map_err(Error::internal)?;
        let as_typed = segment.place_of(&self.query.text);
        for entry in index.equal_to(&self.query.whole) {
            let score = match entry.role {
                Role::Code => Tier::Code.score() + u32::from(as_typed == Some(entry.place as usize)),
                Role::Name(_) => Tier::Name.score_of(Some(entry), 0),
                Role::ExternalId => Tier::ExternalId.score(),
                Role::Note => continue,
            };
            found.push((entry.place, score));
        }
        Ok(found)
    }

    fn by_words(&self, index: &TextIndex, rows: usize) -> std::io::Result<Vec<(u32, u32)>> {
        let (mut by_entry, mut by_row) = (vec![[0_u8; 3]; index.entries.len()], vec![[0_u8; 3]; rows]);
        let mut found = Vec::new();
        for (word, number) in self.words.iter().zip(0_u8..) {
            let is_last = usize::from(number) + 1 == self.words.len();
            let mut matched = false;
            word.entries(index, |document, cost| {
                let entry = &index.entries[document];
                let is_note = entry.role == Role::Note;
                if is_note && cost == TYPO {
                    return;
                }
                let within = Progress::advance(&mut by_entry[document], number, cost);
                let across =
                    if is_note { None } else { Progress::advance(&mut by_row[entry.place as usize], number, cost) };
                matched |= within.is_some() || across.is_some();
                let score = within.map(|within| within.score(Some(entry))).max(across.map(|across| across.score(None)));
                found.extend(score.filter(|_| is_last).map(|score| (entry.place, score)));
            })?;
            if !matched {
                break;
            }
        }
        if !self.query.excluded.is_empty() {
            let mut excluded = Bits::none(rows);
            for text in &self.query.excluded {
                let word = Word { text: text.clone(), is_prefix: false, typos: None };
                word.entries(index, |document, _| excluded.insert(index.entries[document].place as usize))?;
            }
            if self.words.is_empty() {
                found.extend((0..rows as u32).map(|place| (place, Tier::Words.score())));
            }
            found.retain(|(place, _)| !excluded.contains(*place as usize));
        }
        Ok(found)
    }
}

impl Word {
    /// Tells each entry that has the word, with the cost of the match, cheapest first.
    fn entries(&self, index: &TextIndex, mut found: impl FnMut(usize, u8)) -> std::io::Result<()> {
        // Gathered first, so that the many terms of a short prefix make one pass over the entries and not one each.
        let mut by_cost = [EXACT, PREFIX, TYPO].map(|cost| (cost, Bits::none(index.entries.len())));
        let mut postings = |term: &TermInfo, cost: u8| {
            let mut blocks = index.terms.read_block_postings_from_terminfo(term, IndexRecordOption::Basic)?;
            while !blocks.docs().is_empty() {
                blocks.docs().iter().for_each(|document| by_cost[usize::from(cost)].1.insert(*document as usize));
                blocks.advance();
            }
            std::io::Result::Ok(())
        };
        let dictionary = index.terms.terms();
        let text = self.text.as_bytes();
        let mut starting = dictionary.range().ge(text).into_stream()?;
        while starting.advance() && starting.key().starts_with(text) && (self.is_prefix || starting.key() == text) {
            postings(starting.value(), if starting.key() == text { EXACT } else { PREFIX })?;
        }
        if let Some(automaton) = &self.typos {
            let mut near = dictionary.search(automaton).into_stream()?;
            while near.advance() {
                if near.key() != text {
                    postings(near.value(), TYPO)?;
                }
            }
        }
        for (cost, documents) in by_cost {
            documents.descending(0).for_each(|document| found(document, cost));
        }
        Ok(())
    }
}
