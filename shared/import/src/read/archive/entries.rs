//! Tells a zip's data file from what people and systems pack beside it.

use std::io::Read;

use termvault_model::input::quoted;
use zip::ZipArchive;

use crate::read::{
    error::{ReadError, refused},
    input::Input,
};

const DATA_ENDINGS: [&str; 12] =
    ["csv", "tsv", "tab", "json", "jsonl", "ndjson", "xlsx", "xlsm", "xls", "ods", "gz", "zip"];
const DOCUMENT_ENDINGS: [&str; 22] = [
    "pdf", "md", "rst", "rtf", "doc", "docx", "odt", "ppt", "pptx", "htm", "html", "png", "jpg", "jpeg", "gif", "svg",
    "bmp", "tif", "tiff", "webp", "url", "lnk",
];
const DOCUMENT_NAMES: [&str; 12] = [
    "readme",
    "read me",
    "read_me",
    "lisezmoi",
    "lisez-moi",
    "leame",
    "leiame",
    "license",
    "licence",
    "copying",
    "changelog",
    "notice",
];
const SYSTEM_NAMES: [&str; 9] =
    ["__macosx", ".ds_store", ".localized", ".directory", ".git", "icon\r", "thumbs.db", "ehthumbs.db", "desktop.ini"];
/// The starts of the names of resource forks, and of Office's and LibreOffice's lock files.
const SYSTEM_PREFIXES: [&str; 3] = ["._", "~$", ".~lock."];
/// A message names so many files.
const MOST_NAMED: usize = 10;

/// How likely a file is to be the data, from least to most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likelihood {
    Document,
    Unclear,
    Data,
}

struct ArchiveEntry {
    index: usize,
    name: String,
    size: u64,
    role: Likelihood,
}

pub(super) struct DataEntry {
    pub(super) index: usize,
    pub(super) name: String,
    /// As the zip declares it.
    pub(super) size: u64,
    /// It names the other files, unless they are a system's clutter.
    pub(super) warning: Option<String>,
}

/// The one file that is likelier than all others to be the data.
pub(super) fn choose(zip: &mut Zip) -> Result<DataEntry, ReadError> {
    let files = files_of(zip)?;
    let Some(best) = files.iter().map(|file| file.role).max() else { return refused("The zip holds no file.") };
    let (likeliest, others): (Vec<ArchiveEntry>, Vec<ArchiveEntry>) =
        files.into_iter().partition(|file| file.role == best);
    match &likeliest[..] {
        [data] => {
            let left_out = || format!("Of the zip, {} was read. Left out: {}.", quoted(&data.name), listed(&others));
            let warning = (!others.is_empty()).then(left_out);
            Ok(DataEntry { index: data.index, name: data.name.clone(), size: data.size, warning })
        }
        _ if best == Likelihood::Data => refused(format!(
            "A zip must hold exactly one data file, and this one holds {}: {}. Send each by itself.",
            likeliest.len(),
            listed(&likeliest)
        )),
        _ => refused(format!(
            "A zip must hold exactly one file of JSON, CSV or a workbook, and none of these is one: {}.",
            listed(&likeliest)
        )),
    }
}

fn listed(files: &[ArchiveEntry]) -> String {
    let mut names: Vec<String> = files.iter().take(MOST_NAMED).map(|file| quoted(&file.name)).collect();
    names.extend((files.len() > MOST_NAMED).then(|| format!("and {} more", files.len() - MOST_NAMED)));
    names.join(", ")
}

fn files_of(zip: &mut Zip) -> Result<Vec<ArchiveEntry>, ReadError> {
    let mut files = Vec::new();
    for index in 0..zip.len() {
        let entry = zip.by_index_raw(index).map_err(damaged)?;
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        let size = entry.size();
        drop(entry);
        let path = name.to_lowercase().replace('\\', "/");
        if is_clutter(&path) {
            continue;
        }
        let role = match role_by_name(&path) {
            Likelihood::Unclear if starts_like_data(zip, index) => Likelihood::Data,
            role => role,
        };
        files.push(ArchiveEntry { index, name, size, role });
    }
    Ok(files)
}

/// Folders, and what macOS, Windows and office programs slip in.
fn is_clutter(path: &str) -> bool {
    let is_system =
        |name: &str| SYSTEM_NAMES.contains(&name) || SYSTEM_PREFIXES.iter().any(|start| name.starts_with(start));
    path.ends_with('/') || path.ends_with(":zone.identifier") || path.split('/').any(is_system)
}

fn role_by_name(path: &str) -> Likelihood {
    let name = path.rsplit('/').next().unwrap_or(path);
    let (stem, ending) = name.rsplit_once('.').unwrap_or((name, ""));
    let is_hidden = path.split('/').any(|part| part.starts_with('.') && !matches!(part, "." | ".."));
    if is_hidden || DOCUMENT_NAMES.contains(&stem) || DOCUMENT_ENDINGS.contains(&ending) {
        Likelihood::Document
    } else if DATA_ENDINGS.contains(&ending) {
        Likelihood::Data
    } else {
        Likelihood::Unclear
    }
}

/// Whether a file such as `terms.txt` opens as JSON does, or with rows of equally many cells.
fn starts_like_data(zip: &mut Zip, index: usize) -> bool {
    let mut start = Vec::new();
    if !zip.by_index(index).is_ok_and(|entry| entry.take(4096).read_to_end(&mut start).is_ok()) {
        return false;
    }
    // Without its zeros and byte-order mark, UTF-16 shows the same separators as any other encoding.
    start.retain(|byte| byte.is_ascii() && *byte != 0);
    let text = String::from_utf8_lossy(&start);
    let rows: Vec<&str> = text.split(['\r', '\n']).filter(|row| !row.is_empty()).take(3).collect();
    let has_even_rows = |separator: char| {
        let counts: Vec<usize> = rows.iter().map(|row| row.matches(separator).count()).collect();
        counts.len() > 1 && counts.iter().all(|count| *count > 0 && *count == counts[0])
    };
    // In prose, a space follows a comma.
    let is_prose = rows.first().is_some_and(|row| row.contains(", "));
    let opens_json = text.trim_start_matches(|c: char| c == '[' || c.is_whitespace()).starts_with('{');
    opens_json || (!is_prose && ['\t', ';', ',', '|'].into_iter().any(has_even_rows))
}

pub(crate) type Zip<'a> = ZipArchive<&'a mut dyn Input>;

pub(crate) fn damaged(cause: impl std::fmt::Display) -> ReadError {
    ReadError::Refused(format!("The archive cannot be unpacked: {cause}."))
}
