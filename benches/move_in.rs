//! The import of an export of CIEL's size, beside that of the same content as JSON Lines.

use crate::{
    dictionary::{self, CONCEPTS, MAPPINGS},
    measure::{import, memory, note},
    national::exported,
    support::*,
};

pub async fn run() {
    let data = tempfile::tempdir().unwrap();
    let process = Process::serve(data.path());
    let source = process.admin.source(json!({})).await;
    let (lines, as_lines) = import(&process.admin, &dictionary::file(&source, CONCEPTS, MAPPINGS), "created").await;
    as_lines.lines("As JSON Lines", lines);
    let version = process.admin.release(&source, "v1").await;
    let zip = process.admin.export(&version).await.bytes;
    note("Peak memory, with the version's export built", format!("{} MiB", memory(&process, "VmHWM")));
    drop(process);

    let data = tempfile::tempdir().unwrap();
    let process = Process::serve(data.path());
    let (lines, as_export) = import(&process.admin, &zip, "created").await;
    as_export.lines("As an export", lines);
    let share = as_lines.times[0].as_secs_f64() / as_export.times[0].as_secs_f64();
    note("Its share of the rate of JSON Lines", format!("{:.0}%", share * 100.0));
    exported(&process.admin, &version).await;
    note("Peak memory, with the version's export built", format!("{} MiB", memory(&process, "VmHWM")));
}
