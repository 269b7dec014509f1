//! Chooses the sheet of a workbook, and names those that are left out.

use std::ops::ControlFlow;

use termvault_model::input::quoted;

use super::{
    NO_HEADER,
    header::Likeness,
    search::{HEADER_WITHIN, Search, find_header},
};
use crate::{
    notes::Notes,
    read::{
        Need, Options, Preview,
        error::{ReadError, refused},
        input::Input,
        lines::{Emit, Summary},
        table::rows::Medium,
        workbook::{Workbook, sheet_name::SheetName},
    },
};

/// The most cells that are tried as titles before one more sheet is searched. A few bytes can describe thousands.
const MOST_SEARCHED_CELLS: usize = 2_000_000;

struct SearchedSheet {
    place: usize,
    name: SheetName,
    likeness: Likeness,
    has_content: bool,
    /// Why it could not be searched.
    fault: Option<String>,
}

pub(in crate::read) fn read_workbook(
    file: &mut dyn Input,
    options: &Options,
    emit: Emit,
    seen: &mut Preview,
) -> Result<Summary, ReadError> {
    let mut workbook = Workbook::open(file)?;
    seen.format = Some("table");
    seen.sheets = workbook.sheets();
    let mut sheets = Vec::new();
    let mut effort = 0;
    for (place, name) in seen.sheets.iter().cloned().enumerate() {
        if effort > MOST_SEARCHED_CELLS {
            seen.needs = Some(Need::Sheet);
            return refused(
                "The search for a header looks at 2 million cells at most, in the first 50 rows of all sheets. Choose \
                 one with the option sheet.",
            );
        }
        let outcome = match options.sheet {
            Some(_) => find_content(&mut workbook, place),
            None => find_header(&mut |notes, rows| workbook.scan(place, notes, rows), options),
        };
        let (search, fault) = match outcome {
            Ok(search) => (search, None),
            Err(ReadError::Refused(cause)) => (Search { has_content: true, ..Search::default() }, Some(cause)),
            Err(error) => return Err(error),
        };
        effort += search.effort;
        sheets.push(SearchedSheet { place, name, likeness: search.likeness(), has_content: search.has_content, fault });
    }
    let chosen = choose(&sheets, options).inspect_err(|_| seen.needs = (sheets.len() > 1).then_some(Need::Sheet))?;
    seen.sheet = Some(chosen.name.name.clone());
    let mut summary = super::read(
        &mut |notes, rows| workbook.scan(chosen.place, notes, rows),
        Medium::Workbook,
        options,
        emit,
        seen,
    )?;
    let mut notes = Notes::default();
    let headline = format!("The sheet {} is read, and others are left out", quoted(&chosen.name.name));
    for sheet in sheets.iter().filter(|sheet| sheet.has_content && sheet.place != chosen.place) {
        notes.add(&headline, || {
            format!("{}{}", quoted(&sheet.name.name), if sheet.name.hidden { ", hidden" } else { "" })
        });
    }
    summary.warnings.splice(..0, notes.into_warnings());
    Ok(summary)
}

/// Where the options name the sheet, all that matters about the others is whether they are empty.
fn find_content(workbook: &mut Workbook, place: usize) -> Result<Search, ReadError> {
    let mut search = Search::default();
    workbook.scan(place, &mut Notes::default(), &mut |row, cells| {
        search.has_content = !cells.is_ok_and(super::is_empty);
        if search.has_content || row > HEADER_WITHIN { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    Ok(search)
}

fn listed<'a>(sheets: impl IntoIterator<Item = &'a SearchedSheet>) -> String {
    sheets.into_iter().take(50).map(|sheet| quoted(&sheet.name.name)).collect::<Vec<_>>().join(", ")
}

/// The sheet that the options name, or else the only one with the best header. A hidden one yields to a visible one.
fn choose<'a>(sheets: &'a [SearchedSheet], options: &Options) -> Result<&'a SearchedSheet, ReadError> {
    if let Some(wanted) = &options.sheet {
        return match sheets.iter().find(|sheet| sheet.name.name.trim().to_lowercase() == wanted.to_lowercase()) {
            Some(sheet) => Ok(sheet),
            None => refused(format!("The workbook has no sheet {}. It has {}.", quoted(wanted), listed(sheets))),
        };
    }
    // With a target, a plain list is as good as a table of resources.
    let ceiling = if options.into.is_some() { Likeness::CodeAndMore } else { Likeness::Certain };
    let rank = |sheet: &SearchedSheet| (sheet.likeness.min(ceiling), !sheet.name.hidden);
    let best = sheets.iter().filter(|sheet| sheet.likeness > Likeness::None).map(rank).max();
    let candidates: Vec<&SearchedSheet> = sheets.iter().filter(|sheet| Some(rank(sheet)) == best).collect();
    match (&candidates[..], sheets) {
        ([only], _) => Ok(only),
        // Reading it tells what is wrong with it.
        ([], [only]) => Ok(only),
        ([], _) => {
            let cause = sheets.iter().find_map(|sheet| sheet.fault.as_deref()).unwrap_or(NO_HEADER);
            refused(format!("No sheet of the workbook can be imported. {cause}"))
        }
        _ => refused(format!(
            "Several sheets could be imported: {}. Choose one with the option sheet.",
            listed(candidates)
        )),
    }
}
