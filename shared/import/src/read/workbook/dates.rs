//! Dates, times and durations in ISO 8601.

use jiff::{
    SignedDuration,
    civil::{Date, DateTime, Time, date},
};

use super::stored::CellContent;
use crate::read::cell::CellValue;

const DAY_MILLIS: i64 = 86_400_000;
/// The serial number of the first day of the year 10000.
const END_OF_DAYS: f64 = 2_958_466.0;
const HIDDEN_PART: &str = "Cells hold both a date and a time, and only the one that they show was read";

/// The day from which a workbook counts.
#[derive(Clone, Copy, Default)]
pub(super) enum Epoch {
    #[default]
    Year1900,
    Year1904,
}

/// What a number format shows of a point in time.
#[derive(Clone, Copy, Default)]
pub(super) struct DateParts {
    pub(super) date: bool,
    pub(super) time: bool,
    /// Whether the hours go past 24, as in `[h]:mm`.
    pub(super) elapsed: bool,
    pub(super) second_fraction: bool,
}

fn date_cell(text: String) -> CellContent<'static> {
    CellContent { value: CellValue::Date, ..CellContent::text(text) }
}

fn clock(millis: i64) -> String {
    let sign = if millis < 0 { "-" } else { "" };
    let seconds = millis.unsigned_abs() / 1000;
    let clock = format!("{sign}{:02}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    match millis.unsigned_abs() % 1000 {
        0 => clock,
        fraction => format!("{clock}.{fraction:03}"),
    }
}

/// Midnight is left out, since many programs write every date with a time.
fn day_and_time(day: String, millis: i64, shows_time: bool) -> CellContent<'static> {
    match millis {
        0 => date_cell(day),
        _ if shows_time => date_cell(format!("{day}T{}", clock(millis))),
        _ => date_cell(day).with_note(HIDDEN_PART),
    }
}

fn day_name(days: i64, epoch: Epoch) -> Option<String> {
    let start = match (epoch, days) {
        (Epoch::Year1904, _) => date(1904, 1, 1),
        (Epoch::Year1900, ..60) => date(1899, 12, 31),
        // Excel counts a leap day that never was.
        (Epoch::Year1900, 60) => return Some("1900-02-29".into()),
        (Epoch::Year1900, _) => date(1899, 12, 30),
    };
    start.checked_add(SignedDuration::from_hours(days * 24)).ok().as_ref().map(Date::to_string)
}

/// Reads Excel's count of days. `None` if no date has that number.
pub(super) fn from_serial(days: f64, parts: DateParts, epoch: Epoch) -> Option<CellContent<'static>> {
    if days.abs() >= END_OF_DAYS {
        return None;
    }
    let step = if parts.second_fraction { 1 } else { 1000 };
    let millis = (days * (DAY_MILLIS / step) as f64).round() as i64 * step;
    let whole_days = millis.div_euclid(DAY_MILLIS);
    let time = millis.rem_euclid(DAY_MILLIS);
    if parts.date {
        // Only LibreOffice shows days before the first, and it counts them without the false leap day.
        let is_before_1900 = whole_days < 0 && matches!(epoch, Epoch::Year1900);
        return Some(day_and_time(day_name(whole_days - i64::from(is_before_1900), epoch)?, time, parts.time));
    }
    if parts.elapsed || whole_days <= 0 {
        return Some(date_cell(clock(millis)));
    }
    Some(date_cell(clock(time)).with_note(HIDDEN_PART))
}

fn rounded_millis(duration: SignedDuration) -> i64 {
    (duration.as_secs_f64() * 1000.0).round() as i64
}

/// Reads a date, a time or a duration that the file spells in ISO 8601.
pub(super) fn from_iso(text: &str, shows_time: bool) -> Option<CellContent<'static>> {
    let text = text.trim().trim_end_matches('Z');
    if let Ok(moment) = text.parse::<DateTime>() {
        let moment = moment.round(jiff::Unit::Millisecond).ok()?;
        let time = rounded_millis(moment.time().duration_since(Time::midnight()));
        return Some(day_and_time(moment.date().to_string(), time, shows_time));
    }
    let duration = match text.parse::<Time>() {
        Ok(time) => time.duration_since(Time::midnight()),
        Err(_) => text.parse::<jiff::Span>().ok()?.to_duration(date(2000, 1, 1)).ok()?,
    };
    Some(date_cell(clock(rounded_millis(duration))))
}
