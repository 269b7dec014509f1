//! The zip that holds the parts of an `.xlsx` or `.ods` file.

use std::{collections::HashMap, io::Read};

use encoding_rs_io::DecodeReaderBytesBuilder;
use zip::{ZipArchive, result::ZipError};

use super::xml::Xml;
use crate::read::{
    error::{MAX_FILE_BYTES, ReadError},
    input::Input,
    workbook::faults::{HAS_PASSWORD, damaged, unreadable},
};

pub(super) struct Package<'a> {
    archive: ZipArchive<&'a mut dyn Input>,
    /// By the names that `normalize` gives.
    entries: HashMap<String, usize>,
}

/// Excel ignores the case of a part's name, and the kind of its slashes.
pub(super) fn normalize(name: &str) -> String {
    name.replace('\\', "/").trim_start_matches('/').to_lowercase()
}

fn zip_error(error: ZipError) -> ReadError {
    match error {
        ZipError::Io(error) => unreadable(error),
        ZipError::UnsupportedArchive(ZipError::PASSWORD_REQUIRED) => ReadError::Refused(HAS_PASSWORD.into()),
        other => damaged(other),
    }
}

impl<'a> Package<'a> {
    pub(super) fn open(file: &'a mut dyn Input) -> Result<Self, ReadError> {
        let mut archive = ZipArchive::new(file).map_err(zip_error)?;
        let mut entries = HashMap::new();
        for index in 0..archive.len() {
            let entry = archive.by_index_raw(index).map_err(zip_error)?;
            entries.insert(normalize(&String::from_utf8_lossy(entry.name_raw())), index);
        }
        Ok(Self { archive, entries })
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.entries.contains_key(&normalize(name))
    }

    /// A part in UTF-8, which the file may hold in UTF-16.
    pub(super) fn text(&mut self, name: &str) -> Result<Box<dyn Read + '_>, ReadError> {
        let index = self.entries.get(&normalize(name)).ok_or_else(|| damaged(format!("its part {name} is missing")))?;
        let entry = self.archive.by_index(*index).map_err(zip_error)?.take(MAX_FILE_BYTES);
        Ok(Box::new(DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(entry)))
    }

    pub(super) fn xml(&mut self, name: &str) -> Result<Xml<'_>, ReadError> {
        Ok(Xml::new(self.text(name)?))
    }
}
