//! Scores a segment's rows against a search.
//!
//! A score depends on the row and the search alone, never on what else the segment holds. So results from any number
//! of segments and sources can be merged, and every process gives the same order.

use tantivy::{
    Term,
    postings::{BlockSegmentPostings, TermInfo},
    query::{DfaWrapper, FuzzyTermQuery},
};
use termvault_model::{Error, Result, query::text::TextQuery};

use super::{
    Bits,
    index::{Entry, Role, Searchable, TERMS, TextIndex, Whole, Wholes, Words},
};
use crate::segment::{ReadAhead, Segment, key_hash};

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

    fn score_of(self, entry: Option<Entry>, inexact: u8) -> u32 {
        let (weight, brevity) = match entry {
            Some(Entry { role: Role::Name(weight), words, .. }) => (weight, u8::MAX - words),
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

/// The rows of a segment that a search finds.
pub struct Hits {
    pub rows: Bits,
    /// By place.
    pub scores: Vec<u32>,
}

impl Hits {
    /// A row's best score counts.
    pub fn add(&mut self, place: usize, score: u32) {
        self.rows.insert(place);
        self.scores[place] = self.scores[place].max(score);
    }
}

const EXACT: u8 = 0;
const PREFIX: u8 = 1;
const TYPO: u8 = 2;

/// How an entry or a row has matched the words so far.
#[derive(Clone, Copy, Default)]
struct Progress {
    words: u8,
    worst_cost: u8,
    total_cost: u8,
}

impl Progress {
    fn advance(&mut self, cost: u8) {
        self.words += 1;
        self.worst_cost = self.worst_cost.max(cost);
        self.total_cost = self.total_cost.saturating_add(cost);
    }

    /// `entry` is `None` if the words stand in several of a row's entries.
    fn score(self, entry: Option<Entry>) -> u32 {
        let tier = match self.worst_cost {
            _ if entry.is_some_and(|entry| entry.role == Role::Note) => Tier::Note,
            EXACT => Tier::Words,
            PREFIX => Tier::Prefixes,
            _ => Tier::Typos,
        };
        tier.score_of(entry, self.total_cost)
    }
}

/// The documents that have a word, by the cost of the match. Each is under its lowest cost only.
struct Documents([Bits; 3]);

impl Documents {
    /// Cheapest first.
    fn for_each(&self, mut visit: impl FnMut(usize, u8)) {
        for (documents, cost) in self.0.iter().zip(0..) {
            documents.ones().for_each(|document| visit(document, cost));
        }
    }

    fn cost_of(&self, document: usize) -> Option<u8> {
        self.0.iter().position(|documents| documents.contains(document)).map(|cost| cost as u8)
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
            let term = Term::from_field_text(TERMS, text);
            let typos = (distance > 0).then(|| FuzzyTermQuery::new(term, distance, true).automaton()).transpose();
            Ok(Word { text: text.clone(), is_prefix: query.prefixes, typos: typos.map_err(Error::internal)? })
        };
        Ok(Self { query, words: words.iter().map(prepare).collect::<Result<_>>()? })
    }

    pub fn query(&self) -> &TextQuery {
        self.query
    }

    pub fn read_ahead<'s, T: Searchable>(&self, ahead: &mut ReadAhead<'s>, segment: &'s Segment<T>) {
        ahead.part(segment, &Words);
        ahead.shard(segment, &Wholes, Wholes::hash(&self.query.whole));
        ahead.key(segment, key_hash(&self.query.text));
    }

    /// Rows that later commits have replaced are found too.
    pub fn run<T: Searchable>(&self, segment: &Segment<T>) -> Result<Hits> {
        let index = segment.part(&Words)?;
        let mut hits = Hits { rows: Bits::with_capacity(segment.places()), scores: vec![0; segment.places()] };
        self.add_by_words(&index, &mut hits)?;
        self.leave_out_excluded(&index, &mut hits)?;
        for whole in Wholes::equal_to(segment, Wholes::hash(&self.query.whole))? {
            let entry = match whole {
                Whole::ExternalId(place) => Entry { place, role: Role::ExternalId, words: 0 },
                Whole::Document(document) => index.entry(document),
            };
            let score = match entry.role {
                Role::Code => {
                    let is_as_typed = segment.places_of_key(key_hash(&self.query.text))?.contains(&entry.place);
                    Tier::Code.score() + u32::from(is_as_typed)
                }
                Role::ExternalId => Tier::ExternalId.score(),
                Role::Name(_) | Role::Note => Tier::Name.score_of(Some(entry), 0),
            };
            hits.add(entry.place, score);
        }
        Ok(hits)
    }

    /// A row matches if one entry has all the words, or if its entries other than notes have them between them.
    fn add_by_words(&self, index: &TextIndex, hits: &mut Hits) -> Result<()> {
        let mut in_one_entry: Vec<(u32, Progress)> = Vec::new();
        // With one word, no row can do better than its best entry.
        let mut by_row = vec![Progress::default(); if self.words.len() > 1 { hits.scores.len() } else { 0 }];
        for (word, number) in self.words.iter().zip(0_u8..) {
            let documents = word.documents(index)?;
            if number == 0 {
                documents.for_each(|document, cost| {
                    in_one_entry.push((document as u32, Progress { words: 1, worst_cost: cost, total_cost: cost }));
                });
            } else {
                in_one_entry.retain_mut(|(document, progress)| {
                    documents.cost_of(*document as usize).map(|cost| progress.advance(cost)).is_some()
                });
            }
            let mut has_rows = false;
            if !by_row.is_empty() {
                documents.for_each(|document, cost| {
                    let entry = index.entry(document);
                    if entry.role != Role::Note && by_row[entry.place].words == number {
                        by_row[entry.place].advance(cost);
                        has_rows = true;
                    }
                });
            }
            if in_one_entry.is_empty() && !has_rows {
                return Ok(());
            }
        }
        for (document, progress) in in_one_entry {
            let entry = index.entry(document as usize);
            if entry.role != Role::Note || progress.worst_cost != TYPO {
                hits.add(entry.place, progress.score(Some(entry)));
            }
        }
        let has_all = |(_, progress): &(usize, Progress)| usize::from(progress.words) == self.words.len();
        by_row
            .into_iter()
            .enumerate()
            .filter(has_all)
            .for_each(|(place, progress)| hits.add(place, progress.score(None)));
        Ok(())
    }

    fn leave_out_excluded(&self, index: &TextIndex, hits: &mut Hits) -> Result<()> {
        if self.words.is_empty() && !self.query.excluded.is_empty() {
            hits.rows.insert_range(..);
            hits.scores.fill(Tier::Words.score());
        }
        for text in &self.query.excluded {
            Word { text: text.clone(), is_prefix: false, typos: None }.documents(index)?.for_each(|document, _| {
                let place = index.entry(document).place;
                hits.rows.remove(place);
                hits.scores[place] = 0;
            });
        }
        Ok(())
    }
}

impl Word {
    fn documents(&self, index: &TextIndex) -> Result<Documents> {
        let mut by_cost = [EXACT, PREFIX, TYPO].map(|_| Bits::with_capacity(index.documents()));
        self.read_postings(index, &mut by_cost).map_err(Error::internal)?;
        let [exact, prefix, typo] = &mut by_cost;
        prefix.difference_with(exact);
        typo.difference_with(exact);
        typo.difference_with(prefix);
        Ok(Documents(by_cost))
    }

    fn read_postings(&self, index: &TextIndex, by_cost: &mut [Bits; 3]) -> std::io::Result<()> {
        // A short prefix has thousands of terms, so they share one reader.
        let mut blocks = BlockSegmentPostings::empty();
        let mut postings = |term: &TermInfo, cost: u8| {
            index.terms.reset_block_postings_from_terminfo(term, &mut blocks)?;
            while !blocks.docs().is_empty() {
                blocks.docs().iter().for_each(|document| by_cost[usize::from(cost)].insert(*document as usize));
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
        Ok(())
    }
}
