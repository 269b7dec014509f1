//! What `import`, `pull` and `serve --load` share: which files, in what order, the progress and the closing table.

pub(crate) mod files;
pub(crate) mod order;
pub(crate) mod peek;
pub(crate) mod progress;
pub(crate) mod table;

/// Prints a line. A server, or a long import, outlives whoever reads its output.
macro_rules! say {
    ($($text:tt)*) => { _ = std::io::Write::write_fmt(&mut std::io::stdout(), format_args!("{}\n", format_args!($($text)*))) };
}
pub(crate) use say;

/// Such as "1 file" or "3 files".
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
