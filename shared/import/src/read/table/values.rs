//! Flags, numbers and lists as people write them. What could mean two things is an error, unless the file shows which.

use serde_json::Value;
use termvault_model::input::{parse_flag, parse_json, quoted};

use super::{Layout, dates, header::Header};
use crate::read::{
    DateOrder, DecimalMark, Options,
    cell::{Cell, CellValue},
    table::text::{Given, text_of},
};

/// The conventions that an option gives, or else those that the file's unambiguous cells follow.
#[derive(Default)]
pub(super) struct Habits {
    decimal: Option<DecimalMark>,
    date_order: Option<DateOrder>,
    /// The mark that the layout prescribes. It holds if no cell shows another.
    usual_mark: Option<DecimalMark>,
    marks_seen: Vec<DecimalMark>,
    orders_seen: Vec<DateOrder>,
}

pub(super) fn flag(text: &str) -> Result<Value, String> {
    // Spreadsheets write these in their user's language.
    let foreign = match text.to_lowercase().as_str() {
        "vrai" | "wahr" | "verdadero" | "verdadeiro" | "vero" | "oui" | "sí" | "si" | "sim" => Some(true),
        "faux" | "falsch" | "falso" | "non" | "não" | "nao" => Some(false),
        _ => None,
    };
    parse_flag(text)
        .or(foreign)
        .map(Value::Bool)
        .ok_or_else(|| format!("Expected true or false, not {}.", quoted(text)))
}

/// A JSON list, or items between commas with or without brackets.
pub(super) fn list(Given { text, number }: Given) -> Vec<Value> {
    if number.is_some() {
        return vec![text.into()];
    }
    if let Ok(Value::Array(items)) = parse_json(text.as_bytes())
        && items.iter().all(Value::is_string)
    {
        return items;
    }
    let inner = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(text);
    inner.split(',').map(str::trim).filter(|item| !item.is_empty()).map(Value::from).collect()
}

/// What is not JSON stays text.
pub(super) fn json(text: &str) -> Value {
    parse_json(text.as_bytes()).unwrap_or_else(|_| text.into())
}

/// The number as JSON, if the text is one under this decimal mark.
fn under(mark: DecimalMark, text: &str) -> Option<String> {
    let (point, group) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let text = text.replace('\u{2212}', "-");
    let (sign, digits) = text.strip_prefix('-').map_or(("", text.trim_start_matches('+')), |digits| ("-", digits));
    let (digits, exponent) = digits.split_at(digits.find(['e', 'E']).unwrap_or(digits.len()));
    let (whole, fraction) = digits.split_once(point).unwrap_or((digits, ""));
    let groups: Vec<&str> = whole.split([group, ' ', '\'', '’', '\u{a0}', '\u{202f}']).collect();
    let leads = (1..=3).contains(&groups[0].len()) && !groups[0].starts_with('0');
    if groups.len() > 1 && !(leads && groups[1..].iter().all(|group| group.len() == 3)) {
        return None;
    }
    let whole = groups.concat();
    if whole.len() + fraction.len() == 0 || !whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let whole = Some(whole.trim_start_matches('0')).filter(|whole| !whole.is_empty()).unwrap_or("0");
    Some(format!("{sign}{whole}{}{fraction}{exponent}", if fraction.is_empty() { "" } else { "." }))
}

impl Habits {
    pub(super) fn new(options: &Options, layout: Layout) -> Self {
        let usual_mark = (layout == Layout::Initializer).then_some(DecimalMark::Point);
        Self { decimal: options.decimal, date_order: options.date_order, usual_mark, ..Self::default() }
    }

    pub(super) fn learn(&mut self, header: &Header, cells: &[Cell]) {
        fn note<T: PartialEq>(seen: &mut Vec<T>, readings: [(T, bool); 2]) {
            if let [(only, true), (_, false)] | [(_, false), (only, true)] = readings
                && !seen.contains(&only)
            {
                seen.push(only);
            }
        }
        for (column, cell) in header.columns.iter().zip(cells).filter(|(_, cell)| cell.value == CellValue::Text) {
            let Some(cell) = text_of(cell) else { continue };
            if column.meaning.is_number() {
                note(
                    &mut self.marks_seen,
                    [DecimalMark::Point, DecimalMark::Comma].map(|mark| (mark, under(mark, cell).is_some())),
                );
            } else if column.meaning.is_date() {
                let orders = [DateOrder::DayFirst, DateOrder::MonthFirst];
                note(&mut self.orders_seen, orders.map(|order| (order, dates::under(order, cell).is_some())));
            }
        }
    }

    fn decimal(&self, Given { text, number }: Given) -> Result<(String, f64), String> {
        let chosen = match (
            under(DecimalMark::Point, text),
            under(DecimalMark::Comma, text),
            self.decimal,
            &self.marks_seen[..],
        ) {
            _ if number.is_some() => number.map(String::from),
            (point, _, Some(DecimalMark::Point), _) => point,
            (_, comma, Some(DecimalMark::Comma), _) => comma,
            (Some(point), Some(comma), None, seen) if point != comma => match seen {
                [DecimalMark::Comma] => Some(comma),
                [DecimalMark::Point] => Some(point),
                [] if self.usual_mark == Some(DecimalMark::Point) && text.contains('.') => Some(point),
                _ => {
                    return Err(format!(
                        "{} may be {point} or {comma}. Say which with the option decimal=point or decimal=comma.",
                        quoted(text)
                    ));
                }
            },
            (point, comma, ..) => point.or(comma),
        };
        let finite =
            |json: String| json.parse().ok().filter(|number: &f64| number.is_finite()).map(|number| (json, number));
        chosen.and_then(finite).ok_or_else(|| format!("Expected a number, not {}.", quoted(text)))
    }

    pub(super) fn number(&self, given: Given) -> Result<Value, String> {
        self.decimal(given).map(|(_, number)| number.into())
    }

    pub(super) fn whole(&self, given: Given) -> Result<Value, String> {
        match self.decimal(given)? {
            (json, _) if !json.contains(['.', 'e', 'E']) => Ok(self::json(&json)),
            (_, number) if number.fract() == 0.0 && number.abs() < 1e15 => Ok((number as i64).into()),
            _ => Err(format!("Expected a whole number, not {}.", quoted(given.number.unwrap_or(given.text)))),
        }
    }

    pub(super) fn date(&self, given: Given) -> Result<Value, String> {
        let text = given.number.unwrap_or(given.text);
        let readings = (dates::under(DateOrder::DayFirst, text), dates::under(DateOrder::MonthFirst, text));
        let seen = if let [only] = self.orders_seen[..] { Some(only) } else { None };
        let chosen = match (readings, self.date_order.or(seen)) {
            ((day, _), Some(DateOrder::DayFirst)) => day,
            ((_, month), Some(DateOrder::MonthFirst)) => month,
            ((Some(day), Some(month)), None) if day != month => {
                return Err(format!(
                    "{} may be {day} or {month}. Write it so, or give the option date_order=dmy or date_order=mdy.",
                    quoted(text)
                ));
            }
            ((day, month), None) => day.or(month),
        };
        chosen.map(Value::String).ok_or_else(|| format!("Expected a date such as 2024-03-31, not {}.", quoted(text)))
    }
}
