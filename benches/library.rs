//! A national server: ten sources of CIEL's size, and 1,000 small ones.

use termvault_model::url::encode;

use crate::{
    cold::first_requests,
    dictionary::{self, CONCEPTS, MAPPINGS},
    measure::{gets, import, memory, note, until_idle},
    shapes::small_sources,
    support::*,
};

pub async fn run() {
    let data = tempfile::tempdir().unwrap();
    let process = Process::serve(data.path());
    for _ in 0..10 {
        let source = process.admin.source(json!({})).await;
        import(&process.admin, &dictionary::file(&source, CONCEPTS, MAPPINGS), "created").await;
    }
    let owner = owner_of(&process.admin.source(json!({})).await);
    import(&process.admin, small_sources(&owner).as_bytes(), "created").await;
    until_idle(&process).await;
    note("Peak memory of the imports", format!("{} MiB", memory(&process, "VmHWM")));
    drop(process);

    let search = |round: usize| format!("/concepts/?q={}", encode(&dictionary::search(round * 7919 % CONCEPTS, round)));
    let process = Process::serve(data.path());
    gets(&process.admin, 500, search).await.tail("Search across all of them");
    gets(&process.admin, 100, |_| "/concepts/".into()).await.median("Page of all their concepts");
    note("Peak memory of those", format!("{} MiB", memory(&process, "VmHWM")));
    drop(process);
    first_requests(data.path(), &[("That search", &|start| ("GET", search(start), None))]).await;
}
