//! Reads a format's code, such as `#,##0.00;[Red]-#,##0.00`. Any code is taken: what has no meaning stands for itself.

use std::cmp::Ordering::{self, Equal, Greater, Less};

use super::{Condition, DateParts, NumberFormat, Section, Token};

/// The longer signs come first, since the others are their starts.
const COMPARISONS: [(&str, &[Ordering]); 6] = [
    ("<=", &[Less, Equal]),
    (">=", &[Greater, Equal]),
    ("<>", &[Less, Greater]),
    ("<", &[Less]),
    (">", &[Greater]),
    ("=", &[Equal]),
];

impl NumberFormat {
    pub(super) fn parse(code: &str) -> Self {
        if code.is_empty() || code.eq_ignore_ascii_case("General") {
            return Self::default();
        }
        let mut sections = Vec::new();
        let mut parser = SectionParser::new(code);
        while let Some(character) = parser.next_character() {
            if character == ';' {
                let next = SectionParser::new(parser.rest);
                sections.push(parser.finish());
                parser = next;
            } else {
                parser.read(character);
            }
        }
        sections.push(parser.finish());
        sections.truncate(4);
        let has_four = sections.len() == 4;
        let text_section = sections.pop_if(|last| has_four || last.tokens.contains(&Token::Text));
        Self { number_sections: sections, text_section }
    }
}

struct SectionParser<'a> {
    rest: &'a str,
    section: Section,
    date_parts: DateParts,
    /// An `m` is a month, unless hours or seconds make it a minute.
    has_month_or_minute: bool,
}

impl<'a> SectionParser<'a> {
    fn new(rest: &'a str) -> Self {
        Self { rest, section: Section::default(), date_parts: DateParts::default(), has_month_or_minute: false }
    }

    fn next_character(&mut self) -> Option<char> {
        let character = self.rest.chars().next()?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    fn take_until(&mut self, end: char) -> &'a str {
        let (taken, rest) = self.rest.split_once(end).unwrap_or((self.rest, ""));
        self.rest = rest;
        taken
    }

    /// Moves past `word` if it comes next, in any case.
    fn skip(&mut self, word: &str) -> bool {
        let found = self.rest.split_at_checked(word.len()).filter(|(start, _)| start.eq_ignore_ascii_case(word));
        found.inspect(|(_, rest)| self.rest = rest).is_some()
    }

    fn push(&mut self, token: Token) {
        self.section.tokens.push(token);
    }

    fn push_literal(&mut self, text: &str) {
        self.section.tokens.extend(text.chars().map(Token::Literal));
    }

    fn read(&mut self, character: char) {
        match character {
            '"' => {
                let quoted = self.take_until('"');
                self.push_literal(quoted);
            }
            '\\' => {
                let escaped = self.next_character();
                self.section.tokens.extend(escaped.map(Token::Literal));
            }
            // These pad the cell with the width of the next character.
            '_' | '*' => drop(self.next_character()),
            '[' => self.read_brackets(),
            '0' => self.push(Token::Zero),
            '#' | '?' => self.push(Token::OptionalDigit),
            '.' if self.date_parts.time && self.rest.starts_with('0') => {
                self.date_parts.second_fraction = true;
                self.rest = self.rest.trim_start_matches('0');
            }
            '.' => self.push(Token::Point),
            ',' => self.push(Token::Comma),
            '/' => self.push(Token::Slash),
            '@' => self.push(Token::Text),
            '%' => {
                self.section.scale += 2;
                self.push(Token::Literal('%'));
            }
            'E' | 'e' if self.skip("+") => self.push(Token::Exponent { letter: character, shows_plus: true }),
            'E' | 'e' if self.skip("-") => self.push(Token::Exponent { letter: character, shows_plus: false }),
            'G' | 'g' if self.skip("eneral") => self.push(Token::General),
            'A' | 'a' if self.skip("M/PM") || self.skip("/P") => self.date_parts.time = true,
            _ => self.read_letter(character),
        }
    }

    fn read_letter(&mut self, letter: char) {
        match letter.to_ascii_lowercase() {
            'y' | 'd' => self.date_parts.date = true,
            'h' | 's' => self.date_parts.time = true,
            'm' => self.has_month_or_minute = true,
            _ => {}
        }
        self.push(Token::Literal(letter));
    }

    /// Brackets hold a currency, a unit of elapsed time, a condition, or something that adds no text, such as a colour.
    fn read_brackets(&mut self) {
        let inside = self.take_until(']');
        if let Some(currency) = inside.strip_prefix('$') {
            self.push_literal(currency.split_once('-').map_or(currency, |(symbol, _locale)| symbol));
        } else if !inside.is_empty() && inside.chars().all(|letter| "hmsHMS".contains(letter)) {
            self.date_parts.time = true;
            self.date_parts.elapsed = true;
        } else if let Some(condition) = parse_condition(inside) {
            self.section.condition = Some(condition);
        }
    }

    fn finish(mut self) -> Section {
        self.date_parts.date |= self.has_month_or_minute && !self.date_parts.time;
        // Beside digits, as in `0 mg`, the letters are a unit that nobody put in quotes.
        let shows_value = self.section.tokens.iter().any(|token| token.is_digit() || *token == Token::General);
        let is_date = (self.date_parts.date || self.date_parts.time) && !shows_value;
        self.section.date_parts = is_date.then_some(self.date_parts);
        resolve_commas(&mut self.section);
        self.section
    }
}

fn parse_condition(text: &str) -> Option<Condition> {
    COMPARISONS
        .iter()
        .find_map(|(sign, accepted)| Some(Condition { accepted, bound: text.strip_prefix(sign)?.trim().parse().ok()? }))
}

/// A comma between digits separates thousands, one after the digits divides by a thousand, and any other is text.
fn resolve_commas(section: &mut Section) {
    let tokens = std::mem::take(&mut section.tokens);
    for (index, token) in tokens.iter().enumerate() {
        if *token != Token::Comma {
            section.tokens.push(*token);
        } else if !section.tokens.last().is_some_and(Token::is_digit) {
            section.tokens.push(Token::Literal(','));
        } else if tokens.get(index + 1).is_some_and(Token::is_digit) {
            section.has_thousands_separator = true;
        } else {
            section.scale -= 3;
        }
    }
}
