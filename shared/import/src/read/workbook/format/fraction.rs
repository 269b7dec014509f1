//! Formats that show a common fraction, such as `# ?/?` and `?/8`.

use super::{Decimal, FormattedNumber, Section, Token};

const MOST_DENOMINATOR_DIGITS: usize = 7;
/// The share of a number by which its 15 digits may differ from the fraction that was typed.
const TOLERANCE: f64 = 1e-14;

/// `None` if the section is of another kind.
pub(super) fn show(section: &Section, magnitude: &Decimal) -> Option<FormattedNumber> {
    let slash = section.tokens.iter().position(|token| *token == Token::Slash)?;
    let before = &section.tokens[..slash];
    let after = &section.tokens[slash + 1..];
    let numerator_places = before.iter().rev().take_while(|token| token.is_digit()).count();
    let is_denominator = |token: &&Token| token.is_digit() || matches!(token, Token::Literal('1'..='9'));
    let (denominator_tokens, suffix) = after.split_at(after.iter().take_while(is_denominator).count());
    if numerator_places == 0 || denominator_tokens.is_empty() {
        return None;
    }
    let mut text: String = before.iter().take_while(|token| !token.is_digit()).filter_map(Token::literal).collect();
    let number = magnitude.to_f64();
    let denominator = choose_denominator(denominator_tokens, number.fract());
    let numerator = (number * denominator).round();
    let has_whole_part = before[..slash - numerator_places].iter().any(Token::is_digit);
    let whole = (numerator / denominator).floor();
    let rest = numerator % denominator;
    text += &match has_whole_part {
        true if rest == 0.0 => format!("{whole}"),
        true if whole > 0.0 => format!("{whole} {rest}/{denominator}"),
        _ => format!("{numerator}/{denominator}"),
    };
    text.extend(suffix.iter().filter_map(Token::literal));
    let is_rounded = (numerator / denominator - number).abs() > number * TOLERANCE;
    Some(FormattedNumber { text, is_rounded, is_zero: numerator == 0.0 })
}

fn choose_denominator(tokens: &[Token], fraction: f64) -> f64 {
    let tokens = &tokens[..tokens.len().min(MOST_DENOMINATOR_DIGITS)];
    if tokens.iter().all(Token::is_digit) {
        return closest_denominator(fraction, 10f64.powi(tokens.len() as i32));
    }
    let fixed: String = tokens.iter().map(|token| token.literal().unwrap_or('0')).collect();
    fixed.parse().unwrap_or(1.0)
}

/// The last denominator below `bound` in the number's continued fraction, which is the one that Excel takes.
fn closest_denominator(mut fraction: f64, bound: f64) -> f64 {
    let mut previous = 0.0;
    let mut current = 1.0;
    while fraction > 0.0 {
        let inverse = fraction.recip();
        let next = inverse.floor() * current + previous;
        if next >= bound {
            break;
        }
        previous = current;
        current = next;
        fraction = inverse.fract();
    }
    current
}
