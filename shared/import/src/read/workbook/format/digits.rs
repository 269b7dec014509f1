//! Puts a number's digits in the places that a section has for them.

use super::{Decimal, FormattedNumber, Section, Token};

pub(super) fn show(section: &Section, magnitude: &Decimal) -> FormattedNumber {
    let tokens = &section.tokens[..];
    if tokens.contains(&Token::General) || !tokens.iter().any(Token::is_digit) {
        return show_without_places(tokens, magnitude);
    }
    for (index, token) in tokens.iter().enumerate() {
        if let Token::Exponent { letter, shows_plus } = *token {
            let (mut shown, exponent) = show_mantissa(&tokens[..index], magnitude);
            shown.text.push(letter);
            shown.text.extend(if exponent < 0 { Some('-') } else { shows_plus.then_some('+') });
            shown.text += &fill_whole(&tokens[index + 1..], &exponent.unsigned_abs().to_string(), false);
            return shown;
        }
    }
    show_fixed(tokens, magnitude, section.has_thousands_separator)
}

fn show_without_places(tokens: &[Token], magnitude: &Decimal) -> FormattedNumber {
    let mut text = String::new();
    for token in tokens {
        match token {
            Token::General => text += &magnitude.to_string(),
            other => text.extend(other.literal()),
        }
    }
    let shows_number = tokens.contains(&Token::General);
    FormattedNumber { text, is_rounded: !shows_number && !magnitude.is_zero(), is_zero: !shows_number }
}

/// The second part starts with the point, and is empty if there is none.
fn split_at_point(tokens: &[Token]) -> (&[Token], &[Token]) {
    tokens.split_at(tokens.iter().position(|token| *token == Token::Point).unwrap_or(tokens.len()))
}

fn places(tokens: &[Token]) -> i32 {
    tokens.iter().filter(|token| token.is_digit()).count() as i32
}

fn show_fixed(tokens: &[Token], magnitude: &Decimal, has_separator: bool) -> FormattedNumber {
    let (whole, fraction) = split_at_point(tokens);
    let rounded = magnitude.rounded(places(fraction));
    let text = fill_whole(whole, &rounded.whole_digits(), has_separator)
        + &fill_fraction(fraction, &rounded.fraction_digits());
    FormattedNumber { text, is_rounded: rounded != *magnitude, is_zero: rounded.is_zero() }
}

/// Also returns the exponent that goes with it.
fn show_mantissa(tokens: &[Token], magnitude: &Decimal) -> (FormattedNumber, i32) {
    let (whole, fraction) = split_at_point(tokens);
    let whole_places = places(whole);
    let exponent_of = |number: &Decimal| match whole_places {
        _ if number.is_zero() => 0,
        // As in `##0.0E+0`, whose exponent is a multiple of three.
        2.. if whole.contains(&Token::OptionalDigit) => (number.point - 1).div_euclid(whole_places) * whole_places,
        _ => number.point - whole_places,
    };
    // Rounding can add a digit, as from 9.99 to 10.0, which moves the exponent.
    let exponent = exponent_of(&magnitude.rounded(places(fraction) - exponent_of(magnitude)));
    (show_fixed(tokens, &magnitude.shifted(-exponent), false), exponent)
}

/// Fills the places from the right. The first one takes all the digits that are left.
fn fill_whole(tokens: &[Token], digits: &str, has_separator: bool) -> String {
    let mut digits = digits.chars().rev();
    let mut places_left = places(tokens);
    let mut text = BackwardText { characters: Vec::new(), digit_count: 0, has_separator };
    if places_left == 0 {
        text.push_digits(&mut digits);
    }
    for token in tokens.iter().rev() {
        if !token.is_digit() {
            text.characters.extend(token.literal());
            continue;
        }
        text.push_digits(digits.next().or((*token == Token::Zero).then_some('0')));
        places_left -= 1;
        if places_left == 0 {
            text.push_digits(&mut digits);
        }
    }
    text.characters.iter().rev().collect()
}

struct BackwardText {
    characters: Vec<char>,
    digit_count: usize,
    has_separator: bool,
}

impl BackwardText {
    fn push_digits(&mut self, digits: impl IntoIterator<Item = char>) {
        for digit in digits {
            if self.has_separator && self.digit_count > 0 && self.digit_count.is_multiple_of(3) {
                self.characters.push(',');
            }
            self.characters.push(digit);
            self.digit_count += 1;
        }
    }
}

fn fill_fraction(tokens: &[Token], digits: &str) -> String {
    let mut digits = digits.chars();
    let fill = |token: &Token| match token {
        Token::Zero => digits.next().or(Some('0')),
        Token::OptionalDigit => digits.next(),
        other => other.literal(),
    };
    tokens.iter().filter_map(fill).collect()
}
