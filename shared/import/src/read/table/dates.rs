//! Dates in their many spellings, and as a spreadsheet's serial numbers.

use jiff::{
    ToSpan,
    civil::{Date, Time, date},
};

use crate::read::DateOrder;

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
/// From 1927 to 2173. A smaller number is more likely a year.
const SERIALS: std::ops::Range<f64> = 10_000.0..100_000.0;

/// The date in ISO 8601, if the text is one when day and month come in this order.
pub(super) fn under(order: DateOrder, text: &str) -> Option<String> {
    if let Some(serial) = text.replace(',', ".").parse::<f64>().ok().filter(|serial| SERIALS.contains(serial)) {
        let moment =
            date(1899, 12, 30).at(0, 0, 0, 0).checked_add(((serial * 86_400.0).round() as i64).seconds()).ok()?;
        return Some(written(moment.date(), moment.time()));
    }
    if text.parse::<jiff::Timestamp>().is_ok() {
        return Some(text.into());
    }
    let (day, clock) = match text.find(':') {
        Some(colon) => text.split_at(text[..colon].rfind([' ', 'T'])?),
        None => (text, " 0:00"),
    };
    Some(written(day_of(order, &day.to_lowercase())?, time_of(&clock[1..].to_lowercase())?))
}

fn written(day: Date, time: Time) -> String {
    if time == Time::midnight() { day.to_string() } else { day.to_datetime(time).to_string() }
}

fn day_of(order: DateOrder, text: &str) -> Option<Date> {
    let is_weekday =
        |word: &str| ["mon", "tue", "wed", "thu", "fri", "sat", "sun"].iter().any(|day| word.starts_with(day));
    let words: Vec<&str> =
        text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty() && !is_weekday(word)).collect();
    let named = |word: &str| MONTHS.iter().position(|month| word.len() >= 3 && month.starts_with(word));
    let (year, month, day) = match words[..] {
        [digits] if digits.len() == 8 && digits.is_ascii() => (&digits[..4], &digits[4..6], &digits[6..]),
        [year, month, day] if year.len() == 4 && named(year).is_none() && year.parse::<i16>().is_ok() => {
            (year, month, day)
        }
        [month, day, year] if named(month).is_some() => (year, month, day),
        [day, month, year] if named(month).is_some() || order == DateOrder::DayFirst => (year, month, day),
        [month, day, year] => (year, month, day),
        _ => return None,
    };
    // Spreadsheets read a short year up to 29 as this century's.
    let year = match (year.len(), year.parse::<i16>().ok()?) {
        (2, short @ ..30) => 2000 + short,
        (2, short) => 1900 + short,
        (4, year) => year,
        _ => return None,
    };
    let month = named(month).map_or_else(|| month.parse().ok(), |index| Some(index as i8 + 1))?;
    Date::new(year, month, day.trim_end_matches(char::is_alphabetic).parse().ok()?).ok()
}

fn time_of(text: &str) -> Option<Time> {
    let clock = text.trim_end_matches(['a', 'p', 'm', ' ']);
    let mut parts = clock.split(':').map(|part| part.split('.').next()?.parse::<i8>().ok());
    let hour = parts.next()??;
    let minute = parts.next()??;
    let second = parts.next().unwrap_or(Some(0))?;
    let hour = match text[clock.len()..].trim() {
        "" => hour,
        "am" => hour % 12,
        "pm" => hour % 12 + 12,
        _ => return None,
    };
    Time::new(hour, minute, second, 0).ok()
}
