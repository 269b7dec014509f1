//! Excel's number formats, which turn what a cell stores into what it shows.
//!
//! The libraries for this compute with `f64`, pad with spaces, and do not tell whether digits were hidden.

mod built_in;
mod digits;
mod fraction;
mod parse;
mod styles;

use std::{borrow::Cow, cmp::Ordering};

pub(super) use self::styles::Styles;
use super::{
    dates::{self, DateParts, Epoch},
    decimal::{Decimal, StoredNumber},
    stored::{CellContent, HIDDEN_VALUE, TooLong},
};
use crate::read::error::MAX_LINE_BYTES;

/// The default is General.
#[derive(Default)]
pub(crate) struct NumberFormat {
    /// For positive numbers, negative ones and zero, unless they have conditions.
    number_sections: Vec<Section>,
    text_section: Option<Section>,
}

/// The part of a format between semicolons.
#[derive(Default)]
struct Section {
    tokens: Vec<Token>,
    condition: Option<Condition>,
    date_parts: Option<DateParts>,
    has_thousands_separator: bool,
    /// The power of ten by which percent signs and trailing commas scale the number.
    scale: i32,
}

#[derive(Clone, Copy, PartialEq)]
enum Token {
    Literal(char),
    /// `0`, which shows a zero where the number has no digit.
    Zero,
    /// `#` or `?`.
    OptionalDigit,
    Point,
    /// Found only during parsing, which resolves its three meanings.
    Comma,
    Slash,
    Exponent {
        letter: char,
        shows_plus: bool,
    },
    General,
    /// `@`.
    Text,
}

impl Token {
    fn is_digit(&self) -> bool {
        matches!(self, Self::Zero | Self::OptionalDigit)
    }

    /// What it shows where it has no other job.
    fn literal(&self) -> Option<char> {
        match self {
            Self::Literal(character) => Some(*character),
            Self::Point => Some('.'),
            Self::Slash => Some('/'),
            _ => None,
        }
    }
}

struct Condition {
    accepted: &'static [Ordering],
    bound: f64,
}

impl Condition {
    fn holds_for(&self, number: f64) -> bool {
        number.partial_cmp(&self.bound).is_some_and(|ordering| self.accepted.contains(&ordering))
    }

    fn is_only_for_negatives(&self) -> bool {
        self.bound <= 0.0 && !self.accepted.contains(&Ordering::Greater)
    }
}

/// A number as a section shows it, without its sign.
struct FormattedNumber {
    text: String,
    is_rounded: bool,
    is_zero: bool,
}

impl NumberFormat {
    pub(super) fn show_number(&self, number: &StoredNumber, epoch: Epoch) -> CellContent<'static> {
        let value = &number.value;
        let general = || CellContent { value: number.cell_value(false), ..CellContent::text(value.to_string()) };
        let Some((section, spells_sign)) = self.section_for(value) else { return general() };
        if let Some(parts) = section.date_parts {
            return dates::from_serial(value.to_f64(), parts, epoch).unwrap_or_else(general);
        }
        let magnitude = value.abs().shifted(section.scale);
        let shown = fraction::show(section, &magnitude).unwrap_or_else(|| digits::show(section, &magnitude));
        let text = shown.text.trim();
        if text.is_empty() {
            return general().with_note(HIDDEN_VALUE);
        }
        let sign = if value.is_negative && !spells_sign && !shown.is_zero { "-" } else { "" };
        CellContent { value: number.cell_value(shown.is_rounded), ..CellContent::text(format!("{sign}{text}")) }
    }

    /// Also tells whether the section is one for negative numbers, which has its own way to show the sign.
    fn section_for(&self, value: &Decimal) -> Option<(&Section, bool)> {
        let sections = &self.number_sections;
        if sections.iter().all(|section| section.condition.is_none()) {
            return match &sections[..] {
                [_, negative, ..] if value.is_negative => Some((negative, true)),
                [_, _, zero, ..] if value.is_zero() => Some((zero, false)),
                _ => Some((sections.first()?, false)),
            };
        }
        let number = value.to_f64();
        sections.iter().enumerate().find_map(|(index, section)| match &section.condition {
            Some(condition) => condition.holds_for(number).then(|| (section, condition.is_only_for_negatives())),
            None if index == 0 => (number > 0.0).then_some((section, false)),
            None if index == 1 && sections.len() > 2 => (number < 0.0).then_some((section, true)),
            None => Some((section, false)),
        })
    }

    pub(super) fn show_text<'a>(&self, text: impl Into<Cow<'a, str>>) -> Result<CellContent<'a>, TooLong> {
        let text = text.into();
        let section = self.text_section.as_ref().filter(|section| section.tokens != [Token::Text] && !text.is_empty());
        let Some(section) = section else { return Ok(CellContent::text(text)) };
        if !section.tokens.iter().any(|token| matches!(token, Token::Text | Token::General)) {
            return Ok(CellContent::text(text).with_note(HIDDEN_VALUE));
        }
        let mut shown = String::new();
        for token in &section.tokens {
            match token {
                Token::Text | Token::General if shown.len() + text.len() > MAX_LINE_BYTES => return Err(TooLong),
                Token::Text | Token::General => shown.push_str(&text),
                other => shown.extend(other.literal()),
            }
        }
        Ok(CellContent::text(shown))
    }

    /// Whether a date with this format shows its time. It does, unless the format says otherwise.
    pub(super) fn shows_time(&self) -> bool {
        self.number_sections.first().and_then(|section| section.date_parts).is_none_or(|parts| parts.time)
    }
}
