//! What a purge tells its operator.

#[derive(Debug, Default, PartialEq, Eq)]
pub struct PurgeReport {
    pub removed: Vec<String>,
    /// What is old enough and stays, each with the reason.
    pub kept: Vec<String>,
    /// How many resources were deleted too recently.
    pub too_recent: usize,
}

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

impl PurgeReport {
    pub(super) fn add_removed(&mut self, count: usize, noun: &str) {
        self.removed.extend((count > 0).then(|| counted(count, noun)));
    }

    pub(super) fn lines(&self, is_dry_run: bool) -> Vec<String> {
        let [removed, kept] = if is_dry_run { ["Would remove", "Would keep"] } else { ["Removed", "Kept"] };
        let mut lines: Vec<String> = self.removed.iter().map(|what| format!("{removed} {what}")).collect();
        if lines.is_empty() {
            lines.push(format!("{removed} nothing."));
        }
        lines.extend(self.kept.iter().map(|what| format!("{kept} {what}.")));
        if self.too_recent > 0 {
            lines.push(format!("{kept} {}: too recent for --older-than.", counted(self.too_recent, "deletion")));
        }
        lines
    }
}
