//! Numbers as decimal digits. An `f64` would alter long codes, and would round 1.005 down where a spreadsheet rounds up.

use std::fmt;

use crate::read::cell::CellValue;

/// A spreadsheet keeps so many digits. What lies beyond them in a fraction is the noise of binary numbers.
const KEPT_DIGITS: i32 = 15;
/// A little more than the range of an `f64`.
const MOST_DIGITS: usize = 400;
/// Up to here an `f64` holds every whole number.
const LARGEST_EXACT: f64 = (1u64 << 53) as f64;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Decimal {
    pub(super) is_negative: bool,
    /// With no zeros at either end, so empty for zero.
    pub(super) digits: String,
    /// How many digits come before the decimal point: 3 for 120, and -1 for 0.012.
    pub(super) point: i32,
}

impl Decimal {
    fn new(is_negative: bool, digits: &str, point: i32) -> Self {
        let significant = digits.trim_start_matches('0');
        if significant.is_empty() {
            return Self::default();
        }
        let leading_zeros = (digits.len() - significant.len()) as i32;
        Self { is_negative, digits: significant.trim_end_matches('0').into(), point: point - leading_zeros }
    }

    fn parse(text: &str) -> Option<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent: i32 = exponent.parse().ok()?;
        let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = [whole, fraction].concat();
        let is_valid = (1..=MOST_DIGITS).contains(&digits.len())
            && exponent.unsigned_abs() as usize <= MOST_DIGITS
            && digits.bytes().all(|digit| digit.is_ascii_digit());
        is_valid.then(|| Self::new(mantissa.starts_with('-'), &digits, whole.len() as i32 + exponent))
    }

    pub(super) fn is_zero(&self) -> bool {
        self.digits.is_empty()
    }

    pub(super) fn is_whole(&self) -> bool {
        self.digits.len() as i32 <= self.point
    }

    pub(super) fn is_long(&self) -> bool {
        self.point > KEPT_DIGITS
    }

    pub(super) fn abs(&self) -> Self {
        Self { is_negative: false, ..self.clone() }
    }

    /// Multiplied by this power of ten.
    pub(super) fn shifted(&self, power: i32) -> Self {
        Self::new(self.is_negative, &self.digits, self.point + power)
    }

    /// To so many places after the point, with halves away from zero.
    pub(super) fn rounded(&self, places: i32) -> Self {
        let Ok(length) = usize::try_from(self.point + places) else { return Self::default() };
        let Some((kept, dropped)) = self.digits.split_at_checked(length) else { return self.clone() };
        if dropped < "5" {
            return Self::new(self.is_negative, kept, self.point);
        }
        match kept.trim_end_matches('9').as_bytes() {
            [] => Self::new(self.is_negative, "1", self.point + 1),
            [start @ .., last] => {
                let raised = format!("{}{}", &kept[..start.len()], char::from(last + 1));
                Self::new(self.is_negative, &raised, self.point)
            }
        }
    }

    /// The digits before the point, which are none below 1.
    pub(super) fn whole_digits(&self) -> String {
        self.digits.chars().chain(std::iter::repeat('0')).take(self.point.max(0) as usize).collect()
    }

    pub(super) fn fraction_digits(&self) -> String {
        let zeros = "0".repeat((-self.point).max(0) as usize);
        zeros + self.digits.get(self.point.max(0) as usize..).unwrap_or_default()
    }

    pub(super) fn to_f64(&self) -> f64 {
        self.to_string().parse().unwrap_or(f64::NAN)
    }
}

/// Every digit, with no exponent.
impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let sign = if self.is_negative { "-" } else { "" };
        let point = if self.is_whole() { "" } else { "." };
        write!(out, "{sign}{:0>1}{point}{}", self.whole_digits(), self.fraction_digits())
    }
}

/// The number in a cell.
pub(super) struct StoredNumber {
    pub(super) value: Decimal,
    has_lost_digits: bool,
}

impl StoredNumber {
    pub(super) fn parse(text: &str) -> Option<Self> {
        let stored = Decimal::parse(text.trim())?;
        let has_exponent = text.contains(['e', 'E']);
        let holds_every_digit = stored.is_whole() && (!has_exponent || stored.digits.len() as i32 == stored.point);
        let value = if holds_every_digit { stored } else { stored.rounded(KEPT_DIGITS - stored.point) };
        let has_lost_digits = value.is_long() && (has_exponent || value.digits.len() as i32 <= KEPT_DIGITS);
        Some(Self { value, has_lost_digits })
    }

    /// `None` for infinity, and for what is not a number.
    pub(super) fn from_f64(number: f64) -> Option<Self> {
        Self::parse(&if number.abs() < LARGEST_EXACT { number.to_string() } else { format!("{number:e}") })
    }

    pub(super) fn cell_value(&self, is_rounded: bool) -> CellValue {
        CellValue::Number { exact: self.value.to_string(), is_rounded, has_lost_digits: self.has_lost_digits }
    }
}
