//! Rows of a CSV file whose quotes break the rules. A strict parser would cut their text, or drop its quotes.

/// What a quote encloses, and the text after its closing quote. `text` starts after the opening one.
fn enclosed(text: &str) -> Option<(&str, &str)> {
    let mut end = 0;
    loop {
        end += text[end..].find('"')?;
        if !text[end + 1..].starts_with('"') {
            return Some((&text[..end], &text[end + 1..]));
        }
        end += 2;
    }
}

pub(super) fn swallows_rows(cell: usize) -> String {
    format!("Cell {cell} opens a quote and does not close it, so it swallows the rows below.")
}

/// The row's cells as their author meant them, or `None` if its quotes follow the rules. A space before an opening
/// quote is passed over, and text that goes on after a closing quote keeps its quotes.
pub(super) fn mend(row: &str, delimiter: char) -> Result<Option<Vec<String>>, String> {
    let mut cells: Vec<(&str, bool)> = Vec::new();
    let mut is_regular = true;
    let mut rest = row;
    loop {
        let number = cells.len() + 1;
        let mut quoted_length = 0;
        let mut inside = None;
        if let Some(opened) = rest.trim_start_matches(' ').strip_prefix('"') {
            let unclosed = || format!("Cell {number} opens a quote and does not close it.");
            let (inner, after) = enclosed(opened).ok_or_else(unclosed)?;
            let next = after.trim_start_matches([' ', '\u{1a}']);
            let ends_cell = next.is_empty() || next.starts_with(delimiter);
            if !ends_cell && inner.contains(['\r', '\n']) {
                return Err(swallows_rows(number));
            }
            is_regular &= ends_cell && !rest.starts_with(' ');
            quoted_length = rest.len() - after.len();
            inside = ends_cell.then_some(inner);
        }
        let end = rest[quoted_length..].find(delimiter).map(|length| quoted_length + length);
        cells.push((inside.unwrap_or(&rest[..end.unwrap_or(rest.len())]), inside.is_some()));
        let Some(end) = end else { break };
        rest = &rest[end + delimiter.len_utf8()..];
    }
    let unescaped = |(text, is_quoted): (&str, bool)| if is_quoted { text.replace("\"\"", "\"") } else { text.into() };
    Ok((!is_regular).then(|| cells.into_iter().map(unescaped).collect()))
}
