//! Shows how far an import is. The bar is drawn only on a terminal, and leaves nothing behind.

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::say;
use crate::client::printable;

/// Prints such a line as `File 2 of 5: terms.csv`, for the item at an index from 0.
pub(crate) fn announce(noun: &str, index: usize, total: usize, name: &str) {
    say!("{noun} {} of {total}: {}", index + 1, printable(name));
}

pub(crate) struct LineBar(ProgressBar);

impl LineBar {
    pub(crate) fn new() -> Result<Self> {
        let style = ProgressStyle::with_template("{wide_bar} {human_pos}/{human_len} lines, {msg}")?;
        Ok(Self(ProgressBar::new(0).with_style(style).with_finish(ProgressFinish::AndClear)))
    }

    pub(crate) fn show(&self, processed: u64, total: u64, is_waiting: bool) {
        self.0.set_length(total);
        self.0.set_position(processed);
        self.0.set_message(if is_waiting { "waiting".into() } else { format!("{} s left", self.0.eta().as_secs()) });
    }
}
