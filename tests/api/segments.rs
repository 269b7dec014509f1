//! Segments in files answer as rows in memory do, and losing one costs only time. Here the test plays the workers.

use std::{
    sync::atomic::{AtomicUsize, Ordering},
    time::{Duration, Instant},
};

use termvault_api::jobs;
use termvault_store::{Queue, local::Fault};

use crate::{caches::count_queries, delivery::drain, support::*};

const HOUR: Duration = Duration::from_secs(3600);
const WORDS: [&str; 7] = ["fever", "cough", "malaria", "anémie", "fracture", "acute", "chronic"];

fn term(source: &str, number: usize, round: usize) -> Value {
    let text = format!("{} {} {number}", WORDS[(number + round) % 7], WORDS[number % 5]);
    let parents: Vec<String> = (number > 3).then(|| format!("{source}concepts/C{}/", number / 4)).into_iter().collect();
    let more = json!({
        "external_id": format!("X-{number}"),
        "concept_class": (["Diagnosis", "Drug", "Test"][number % 3]),
        "names": [name(&text, "en"), name(&format!("Nom {}", 1000 - number), "fr")],
        "descriptions": [{"description": format!("Seen with {}", WORDS[number % 2]), "locale": "en"}],
        "extras": {"level": number % 4, "dose": {"unit": WORDS[number % 3]}},
        "parent_concept_urls": parents,
    });
    line(source, "Concept", with(concept(&format!("C{number}"), ""), more))
}

/// A source that grew in rounds, with edits, retirements, erasures and versions, and a collection of it.
struct Library {
    source: String,
    collection: String,
}

impl Library {
    async fn grow(server: &Server) -> Self {
        let source = server.source(json!({"supported_locales": ["en", "fr"]})).await;
        for (round, numbers) in [0..120, 100..130, 125..132, 20..23].into_iter().enumerate() {
            let mapped = |number: usize| {
                with(
                    external(format!("B{}", number % 9)),
                    json!({"from_concept_url": format!("{source}concepts/C{number}/")}),
                )
            };
            let answer =
                |number: usize| mapping(&source, &format!("C{number}"), "Q-AND-A", &format!("C{}", number / 2));
            let mappings = numbers.clone().flat_map(|number| [mapped(number), answer(number)]);
            let lines = numbers
                .map(|number| term(&source, number, round))
                .chain(mappings.map(|fields| line(&source, "Mapping", fields)));
            server.submit("", jsonl(lines)).await;
            drain(server, HOUR).await;
            server.add_all(&source, "Brief").await;
            server.delete(format!("{source}concepts/C{}/", 50 + round)).await.is(204);
            drain(server, HOUR).await;
            server.delete(format!("{source}concepts/Brief/?hardDelete=true")).await.is(204);
            server.release(&source, &format!("v{round}")).await;
            drain(server, HOUR).await;
        }
        let collection = server.repo(&owner_of(&source), "collections", json!({})).await;
        let expressions: Vec<String> =
            (0..130).step_by(2).map(|number| format!("{source}concepts/C{number}/")).collect();
        server.put(format!("{collection}references/?cascade=sourcetoconcepts"), json!(expressions)).await.is(200);
        server.put(format!("{source}concepts/C7/"), json!({"datatype": "Text"})).await.is(200);
        Self { source, collection }
    }

    async fn answers(&self, server: &Client) -> Vec<(String, Value)> {
        let Self { source, collection } = self;
        let of_concepts = [
            "",
            "page=3",
            "includeRetired=true&limit=200",
            "q=fever",
            "q=malria+coug",
            "q=anemie+-cough",
            "q=C12",
            "q=X-7",
            "q=B4",
            "q=seen",
            "id=c5,C77",
            "externalId=x-9",
            "conceptClass=!Drug&sortAsc=name",
            "sortDesc=id&page=2",
            "sortAsc=concept_class,created_on",
            "extras.level=2&extras.dose.unit=f*",
            "extras.exists=dose",
            "onlyParentLess=true",
            "targetRepoMapType=Q-AND-A&limit=5",
            "facetsOnly=true",
            "q=acute&facetsOnly=true&conceptClass=Test",
            "includeMappings=true&includeInverseMappings=true&verbose=true&limit=4",
        ];
        let of_mappings = ["", "q=fracture", "q=B2", "mapType=SAME-AS&sortAsc=id", "toConcept=C3", "facetsOnly=true"];
        let mut paths =
            vec!["/concepts/?q=chronic".into(), "/concepts/?sortAsc=name".into(), format!("{source}hierarchy/")];
        for repo in [source.clone(), format!("{source}v0/"), format!("{source}v2/"), collection.clone()] {
            paths.extend(of_concepts.map(|query| format!("{repo}concepts/?{query}")));
            paths.extend(of_mappings.map(|query| format!("{repo}mappings/?{query}")));
            paths.extend(
                ["concepts/C4/$cascade/", "concepts/C4/children/", "summary/?verbose=true"]
                    .map(|rest| format!("{repo}{rest}")),
            );
        }
        let mut answers = Vec::new();
        for path in paths {
            let reply = server.get(&path).await;
            let found = reply.header("num_found").to_owned();
            let mut body = reply.is(200);
            // A cascade's bundle says when it was made.
            body.as_object_mut().map(|fields| fields.remove("meta"));
            answers.push((path, json!([found, body])));
        }
        answers
    }

    async fn assert_answers(&self, server: &Client, expected: &[(String, Value)]) {
        for (answer, expected) in self.answers(server).await.iter().zip(expected) {
            assert_eq!(answer, expected);
        }
    }
}

async fn tiny() -> Server {
    Server::without_workers().await.with_tiny_segments().await
}

async fn problems(server: &Server) -> Vec<String> {
    server.app.store.with_new_caches().check().await.unwrap().problems
}

#[tokio::test(flavor = "multi_thread")]
async fn files_answer_as_the_log_does_and_no_request_writes_one() {
    let server = tiny().await;
    let library = Library::grow(&server).await;
    assert!(server.segment_files().await.len() > 4);
    let from_files = library.answers(&*server.sibling().await).await;
    library.assert_answers(&server, &from_files).await;

    server.app.store.blobs.delete_folder("checkpoints").await.unwrap();
    library.assert_answers(&*server.sibling().await, &from_files).await;
    assert_eq!(server.app.store.blobs.list("checkpoints").await.unwrap().len(), 0);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_missing_or_damaged_file_is_found_by_the_check_changes_no_answer_and_is_replaced() {
    let server = tiny().await;
    let library = Library::grow(&server).await;
    let expected = library.answers(&server).await;
    let blobs = &server.app.store.blobs;
    let harms: [fn(&mut Vec<u8>); 3] = [
        |bytes| bytes.iter_mut().step_by(97).for_each(|byte| *byte ^= 1),
        |bytes| bytes.truncate(bytes.len() / 3),
        |bytes| bytes.clear(),
    ];
    for harm in harms {
        drain(&server, HOUR).await;
        for path in server.segment_files().await {
            let mut bytes = blobs.get(&path).await.unwrap().unwrap().to_vec();
            harm(&mut bytes);
            if bytes.is_empty() { blobs.delete(&path).await } else { blobs.put(&path, bytes.into()).await }.unwrap();
        }
        let found = problems(&server).await;
        assert!(!found.is_empty() && found.iter().all(|problem| problem.contains("missing or damaged")), "{found:?}");
        let cold = server.sibling().await;
        library.assert_answers(&cold, &expected).await;
        cold.post(format!("{}concepts/", library.source), concept("C3", "Again")).await.refuses(400, "already");
        termvault::check::repair(&server.app.store.with_new_caches(), |line| panic!("{line}")).await.unwrap();
        drain(&server, HOUR).await;
        assert_eq!(problems(&server).await, [""; 0]);
        library.assert_answers(&*server.sibling().await, &expected).await;
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_worker_replaces_a_file_that_a_request_has_missed() {
    let server = tiny().await;
    let source = server.source(json!({})).await;
    server.add_all(&source, "A B C").await;
    drain(&server, HOUR).await;
    server.app.store.blobs.delete(&server.segment_files().await[0]).await.unwrap();
    assert_eq!(server.sibling().await.count(format!("{source}concepts/")).await, 3);
    drain(&server, HOUR).await;
    assert_eq!((problems(&server).await.len(), server.segment_files().await.len()), (0, 1));
}

#[tokio::test(flavor = "multi_thread")]
async fn a_new_process_reads_no_log_for_a_version_which_shares_its_files_until_it_is_deleted() {
    let server = tiny().await;
    let source = server.source(json!({})).await;
    let import = async |round| {
        server.submit("", jsonl((0..40).map(|number| term(&source, number, round)))).await;
        drain(&server, HOUR).await;
    };
    import(0).await;
    let v1 = server.release(&source, "v1").await;
    drain(&server, HOUR).await;
    assert_eq!(server.segment_files().await.len(), 1);
    import(1).await;
    import(2).await;
    jobs::tend_derived_files(&server.app).await.unwrap();
    drain(&server, HOUR).await;
    assert_eq!(server.segment_files().await.len(), 2);

    let cold = server.sibling().await;
    cold.read(&source).await;
    let queries = count_queries(&cold);
    assert_eq!(cold.read(format!("{v1}concepts/?q=C1")).await[0]["display_name"], "cough cough 1");
    assert_eq!(cold.read(format!("{source}concepts/?q=C1")).await[0]["display_name"], "anémie cough 1");
    assert_eq!(queries.load(Ordering::Relaxed), 0);

    server.delete(&v1).await.is(204);
    for _ in 0..2 {
        jobs::tend_derived_files(&server.app).await.unwrap();
    }
    assert_eq!(server.segment_files().await.len(), 1);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_store_without_files_gains_them_in_the_background_and_a_warm_process_moves_to_them() {
    let server = Server::without_workers().await;
    let source = server.source(json!({})).await;
    server.submit("", jsonl((0..600).map(|number| term(&source, number, 0)))).await;
    drain(&server, HOUR).await;
    let blobs = &server.app.store.blobs;
    blobs.delete_folder("checkpoints").await.unwrap();
    let ledger = server.read(&source).await["uuid"].take();
    blobs
        .put(&format!("checkpoints/{}/catalog-1", ledger.as_str().unwrap()), "of the first release".into())
        .await
        .unwrap();

    let upgraded = server.with_tiny_segments().await;
    assert_eq!(upgraded.count(format!("{source}concepts/")).await, 600);
    let in_memory = upgraded.app.store.cached_bytes();
    while let Some(asked) = server.local.queues.take(Queue::Exports, false) {
        server.app.store.queues.settle(asked, true).await.unwrap();
    }
    jobs::tend_derived_files(&server.app).await.unwrap();
    drain(&server, HOUR).await;
    assert_eq!(server.segment_files().await.len(), 1);
    assert_eq!(upgraded.count(format!("{source}concepts/")).await, 600);
    assert!(upgraded.app.store.cached_bytes() < in_memory / 3);
}

#[tokio::test(flavor = "multi_thread")]
async fn all_that_is_cached_stays_within_the_budget() {
    let server = tiny().await;
    let library = Library::grow(&server).await;
    let expected = library.answers(&server).await;
    let cramped = Server::on(server.local.clone(), server.app.store.with_cache_budget(400_000)).await;
    library.assert_answers(&cramped, &expected).await;
    assert!(cramped.app.store.cached_bytes() <= 400_000 && server.app.store.cached_bytes() > 400_000);
}

#[tokio::test(flavor = "multi_thread")]
async fn a_checkpoint_that_is_stopped_at_any_call_leaves_the_store_sound() {
    for stop in 0.. {
        let server = tiny().await;
        let source = server.source(json!({})).await;
        server.add_all(&source, "A B C").await;
        drain(&server, HOUR).await;
        server.add_all(&source, "D E").await;
        let message = server.local.queues.take(Queue::Exports, false).unwrap().message.body;
        let (calls, (sender, mut reached)) = (AtomicUsize::new(0), tokio::sync::mpsc::unbounded_channel());
        let is_stop = move || calls.fetch_add(1, Ordering::Relaxed) == stop && sender.send(()).is_ok();
        server.local.faults.set(move |_| is_stop().then_some(Fault::Delay(HOUR)));
        let worker = server.sibling().await;
        let was_stopped = tokio::select! {
            _ = reached.recv() => true,
            outcome = jobs::run(&worker.app, Queue::Exports, &message, Instant::now() + HOUR) => outcome.is_err(),
        };
        server.local.faults.clear();
        assert_eq!(sorted(server.sibling().await.ids(format!("{source}concepts/")).await), ["A", "B", "C", "D", "E"]);
        server.assert_sound().await;
        if !was_stopped {
            return assert!(stop > 4);
        }
    }
}
