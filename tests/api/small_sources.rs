//! New sources that a file brings with little content share transactions, and end as they would one by one.

use std::sync::atomic::{AtomicUsize, Ordering};

use termvault_store::{DIRECTORY, local::Fault};

use crate::support::*;

fn source_with(id: &str, concepts: usize) -> Vec<Value> {
    let url = format!("/orgs/O/sources/{id}/");
    let source = json!({"type": "Source", "owner": "O", "id": id, "name": id});
    let concepts = (0..concepts).map(|number| line(&url, "Concept", concept(&format!("C{number}"), "Fever")));
    [source].into_iter().chain(concepts).collect()
}

/// Sources that are empty, small and large, one that fails, one that comes twice, and lines that fail or lead elsewhere.
fn awkward_lines() -> Vec<Value> {
    let in_c = |kind, fields| line("/orgs/O/sources/C/", kind, fields);
    let to_a = json!({"to_concept_url": "/orgs/O/sources/A/concepts/C1/"});
    let parent = json!({"parent_concept_urls": ["/orgs/O/sources/C/concepts/C0/"]});
    let of_c = vec![
        in_c("Mapping", with(mapping("/orgs/O/sources/C/", "C0", "SAME-AS", "C1"), to_a)),
        in_c("Concept", json!({"id": "Nameless"})),
        in_c("Concept", with(concept("Child", "Child"), parent)),
        in_c("Concept", json!({"id": "C1", "datatype": "Text"})),
    ];
    let version = vec![json!({"type": "Source Version", "owner": "O", "source": "D", "id": "v1"})];
    let sized = [("Large", 150), ("no good", 2), ("A", 5), ("D", 2)].map(|(id, size)| source_with(id, size));
    [source_with("A", 3), source_with("B", 0), source_with("C", 2), of_c, sized.concat(), version, source_with("E", 1)]
        .concat()
}

async fn with_owner() -> Server {
    let server = Server::start().await;
    server.post("/orgs/", json!({"id": "O", "name": "O"})).await.is(201);
    server
}

async fn content(server: &Server) -> Vec<Vec<String>> {
    server.assert_sound().await;
    let cold = server.sibling().await;
    let lists = [
        ("/orgs/O/sources/", "url"),
        ("/concepts/?limit=500", "url"),
        ("/orgs/O/sources/C/concepts/", "datatype"),
        ("/orgs/O/sources/C/concepts/C0/children/", "id"),
        ("/orgs/O/sources/C/mappings/?verbose=true", "to_concept_name_resolved"),
        ("/orgs/O/sources/D/v1/concepts/", "id"),
    ];
    let mut content = Vec::new();
    for (path, field) in lists {
        content.push(sorted(column(&cold.read(path).await, field)));
    }
    content
}

#[tokio::test(flavor = "multi_thread")]
async fn together_they_end_as_they_do_one_by_one_even_if_answers_are_lost() {
    let apart = with_owner().await;
    let mut outcomes = Vec::new();
    for line in awkward_lines() {
        outcomes.extend(column(&apart.import(jsonl([line])).await["lines"], "outcome"));
    }
    let expected = content(&apart).await;
    assert_eq!((expected[0].len(), expected[1].len()), (6, 161));

    for loses_answers in [false, true] {
        let server = with_owner().await;
        let transactions = AtomicUsize::new(0);
        server.local.faults.set(move |operation| {
            let is_lost = operation == "TransactWriteItems" && transactions.fetch_add(1, Ordering::Relaxed) % 2 == 1;
            (loses_answers && is_lost).then_some(Fault::LostReply)
        });
        let task = server.import(jsonl(awkward_lines())).await;
        server.local.faults.clear();
        assert_eq!(column(&task["lines"], "outcome"), outcomes);
        assert_eq!(content(&server).await, expected);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn forty_sources_of_twenty_concepts_take_ten_commits() {
    let server = with_owner().await;
    let commits = async || server.app.store.ledger(DIRECTORY).head().await.unwrap().seq;
    let before = commits().await;
    let task = server.import(jsonl((0..40).flat_map(|number| source_with(&format!("S{number}"), 20)))).await;
    assert_eq!((&task["report"]["created"], commits().await - before), (&json!(840), 10));
    server.add("/orgs/O/sources/S7/", concept("More", "Fever")).await;
    assert_eq!(server.sibling().await.count("/concepts/?q=fever").await, 801);
    server.assert_sound().await;
}
