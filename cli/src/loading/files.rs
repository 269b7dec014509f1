//! Turns the files and folders of a command line into the files to import, in their order.

use std::{
    ffi::OsStr,
    fs::File,
    path::{Path, PathBuf},
};

use anyhow::{Result, anyhow};
use walkdir::{DirEntry, WalkDir};

use super::{
    order::{self, RepoVersion},
    peek,
};
use crate::{client::printable, convert};

/// The endings of the files that are taken from a folder.
const ENDINGS: [&str; 10] = ["zip", "json", "jsonl", "ndjson", "csv", "tsv", "xlsx", "xls", "ods", "gz"];

pub(crate) struct ImportFile {
    pub(crate) path: PathBuf,
    /// The version that it holds, if it is an export.
    pub(crate) export: Option<RepoVersion>,
    content: Content,
}

enum Content {
    /// It is opened again in its turn, since a folder may hold more files than a process may have open.
    OnDisk,
    /// A pipe can be read only once.
    Copied(File),
    Unreadable(anyhow::Error),
}

impl ImportFile {
    fn at(path: PathBuf) -> Self {
        let mut file = match convert::open(&path) {
            Ok(file) => file,
            Err(cause) => return Self::unreadable(path, cause),
        };
        let export = peek::glance(&mut file);
        let is_on_disk = !is_standard_input(&path) && path.is_file();
        Self { path, export, content: if is_on_disk { Content::OnDisk } else { Content::Copied(file) } }
    }

    fn unreadable(path: PathBuf, cause: anyhow::Error) -> Self {
        Self { path, export: None, content: Content::Unreadable(cause) }
    }

    pub(crate) fn name(&self) -> String {
        self.path.display().to_string()
    }

    /// What stands for it in the table.
    pub(crate) fn label(&self) -> String {
        self.export.as_ref().map_or_else(|| self.name(), RepoVersion::url)
    }

    pub(crate) fn open(&self) -> Result<File> {
        match &self.content {
            Content::OnDisk => convert::open(&self.path),
            Content::Copied(file) => Ok(file.try_clone()?),
            Content::Unreadable(cause) => Err(anyhow!("{cause:#}")),
        }
    }
}

/// What cannot be read is in the list too, and fails in its turn, so that it does not stop the others.
pub(crate) fn gather(paths: &[PathBuf]) -> Vec<ImportFile> {
    let mut files = Vec::new();
    for path in paths {
        if !is_standard_input(path) && path.is_dir() {
            files.extend(in_folder(path));
        } else {
            files.push(ImportFile::at(path.clone()));
        }
    }
    order::sort(&mut files, |file| file.export.as_ref());
    files
}

/// The file, if there is only one and it is no export. Its outcome needs no table.
pub(crate) fn lone_plain_file(files: &[ImportFile]) -> Option<&ImportFile> {
    files.first().filter(|file| files.len() == 1 && file.export.is_none())
}

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// By name, with the exports after the other files.
fn in_folder(folder: &Path) -> Vec<ImportFile> {
    let walk = WalkDir::new(folder)
        .follow_links(true)
        .sort_by(|a, b| alphanumeric_sort::compare_os_str(a.file_name(), b.file_name()));
    let mut files = Vec::new();
    for entry in walk.into_iter().filter_entry(|entry| !is_hidden(entry.path(), folder)) {
        match entry {
            Ok(entry) if entry.file_type().is_dir() => {}
            Ok(entry) if is_import_file(&entry) => files.push(ImportFile::at(entry.into_path())),
            Ok(entry) => eprintln!("Skipped {}: it is no import file.", printable(&entry.path().to_string_lossy())),
            Err(error) => {
                let path = error.path().unwrap_or(folder).to_owned();
                // A broken link passes the filter, and an editor's lock file is a hidden one.
                if !is_hidden(&path, folder) {
                    files.push(ImportFile::unreadable(path, anyhow!("{error}")));
                }
            }
        }
    }
    if files.is_empty() {
        let cause = anyhow!("{} holds no file whose name ends in .{}.", folder.display(), ENDINGS.join(", ."));
        files.push(ImportFile::unreadable(folder.to_owned(), cause));
    }
    files.sort_by_key(|file| file.export.is_some());
    files
}

/// Only the names below the folder count, since the folder itself was asked for. Office hides its `~$` lock files.
fn is_hidden(path: &Path, folder: &Path) -> bool {
    let hides = |name: &OsStr| matches!(name.as_encoded_bytes(), [b'.', ..] | [b'~', b'$', ..]);
    path.strip_prefix(folder).is_ok_and(|below| below.iter().any(hides))
}

fn is_import_file(entry: &DirEntry) -> bool {
    let ending = entry.path().extension().unwrap_or_default();
    entry.file_type().is_file() && ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known))
}
