//! The number format of each of a workbook's cell styles.

use std::collections::HashMap;

use super::{NumberFormat, built_in};
use crate::read::error::{ReadError, refused};

/// Each is several times what Excel allows.
const MOST_CODE_BYTES: usize = 1_024;
const MOST_FORMATS: usize = 5_000;
const MOST_STYLES: usize = 1_000_000;

#[derive(Default)]
pub(crate) struct Styles {
    formats: HashMap<u32, NumberFormat>,
    format_ids: Vec<u32>,
    general: NumberFormat,
}

impl Styles {
    pub(crate) fn add_format(&mut self, id: u32, code: &str) -> Result<(), ReadError> {
        if code.len() > MOST_CODE_BYTES || self.formats.len() >= MOST_FORMATS {
            return refused("A workbook has at most 5,000 number formats, of at most 1,024 bytes each.");
        }
        self.formats.insert(id, NumberFormat::parse(code));
        Ok(())
    }

    /// Styles are numbered in the order in which they are added.
    pub(crate) fn add_style(&mut self, format_id: u32) -> Result<(), ReadError> {
        if self.format_ids.len() >= MOST_STYLES {
            return refused("A workbook has at most a million cell styles.");
        }
        if let Some(code) = built_in::code(format_id) {
            self.formats.entry(format_id).or_insert_with(|| NumberFormat::parse(code));
        }
        self.format_ids.push(format_id);
        Ok(())
    }

    pub(crate) fn format(&self, style: u32) -> &NumberFormat {
        self.format_ids.get(style as usize).and_then(|id| self.formats.get(id)).unwrap_or(&self.general)
    }
}
