//! Random work from concurrent clients on two servers, under faults, held against a model.
//!
//! Each client has concepts of its own in one shared source, so the model needs no order between clients.

use std::collections::BTreeMap;

use futures::future::join_all;
use parking_lot::Mutex;
use rand::{RngExt, SeedableRng, rngs::StdRng};
use termvault_store::local::Fault;

use crate::support::*;

const CLIENTS: usize = 4;
const FAULTS: [Fault; 5] = [Fault::Conflict, Fault::Throttle, Fault::LostReply, Fault::ServerError, Fault::Timeout];

#[derive(Clone, Debug, Default, PartialEq)]
struct Term {
    name: String,
    retired: bool,
    mappings: usize,
    revisions: usize,
}

type Model = BTreeMap<String, Term>;

/// One client's concepts, as a server shows them in a source or version.
async fn observed(api: &Client, repo: &str, client: usize) -> Model {
    let mut model = Model::new();
    for item in api
        .read(format!("{repo}concepts/?includeRetired=true&extras.client={client}&limit=1000"))
        .await
        .as_array()
        .unwrap()
    {
        let url = format!("{repo}concepts/{}/", item["id"].as_str().unwrap());
        let mappings = api.count(format!("{url}mappings/?limit=1")).await;
        let revisions = api.count(format!("{url}versions/?limit=1")).await;
        let name = api.read(&url).await["display_name"].as_str().unwrap().into();
        model.insert(
            item["id"].as_str().unwrap().into(),
            Term { name, retired: item["retired"] == true, mappings, revisions },
        );
    }
    model
}

/// Returns the model at each version that the client made, and at HEAD.
async fn work(servers: [&Client; 2], source: &str, client: usize, seed: u64) -> Vec<(String, Model)> {
    let mut random = StdRng::seed_from_u64(seed * 100 + client as u64);
    let mut model = Model::new();
    let mut states = Vec::new();
    for step in 0..rounds(25, 200) {
        let api = servers[random.random_range(0..2)];
        let id = format!("{client}-{}", random.random_range(0..5));
        let url = format!("{source}concepts/{id}/");
        let name = format!("Name {step}");
        let body = with(concept(&id, &name), json!({"extras": {"client": client}}));
        let exists = model.contains_key(&id);
        let mut term = model.get(&id).cloned().unwrap_or_default();
        match random.random_range(0..10) {
            0 => {
                states.push((api.release(source, &format!("v{client}.{step}")).await, model.clone()));
                continue;
            }
            1 | 2 => {
                let task =
                    api.import(jsonl([line(source, "Concept", body.clone()), line(source, "Concept", body)])).await;
                assert_eq!(
                    column(&task["lines"], "outcome"),
                    [if exists { "updated" } else { "created" }, "unchanged"]
                );
                term.name = name;
            }
            _ if !exists => term.name = api.add(source, body).await["display_name"].as_str().unwrap().into(),
            3 => {
                let reply = if term.retired {
                    api.put(format!("{url}reactivate/"), json!({})).await
                } else {
                    api.delete(&url).await
                };
                reply.is(204);
                term.retired = !term.retired;
            }
            4 | 5 => term.name = api.put(&url, body).await.is(200)["display_name"].as_str().unwrap().into(),
            kind => {
                let added = if kind == 6 && random.random_bool(0.3) { 110 } else { 2 };
                let mut input: Vec<Value> = (0..added)
                    .map(|n| action("POST", format!("{url}mappings/"), external(term.mappings + n)))
                    .collect();
                input.extend((kind == 9).then(|| action("DELETE", format!("{url}extras/absent/"), json!(null))));
                let number = api.read(&url).await["versioned_object_id"].take();
                assert_eq!(api.mutate(json!({"id": number, "input": input})).await["ok"], kind != 9);
                if kind == 9 {
                    continue;
                }
                term.mappings += added;
            }
        }
        term.revisions += 1;
        model.insert(id, term);
    }
    states.push((source.into(), model));
    states
}

/// Two servers work on one source while `meanwhile` runs, and then must show what the model holds.
async fn assert_agrees(base: &Server, seed: u64, meanwhile: impl Future) {
    let source = base.source(json!({})).await;
    let first = base.stuttering_sibling().await.with_workers();
    let second = base.stuttering_sibling().await.with_workers();
    let random = Mutex::new(StdRng::seed_from_u64(seed));
    base.local.faults.set(move |_| FAULTS.get(random.lock().random_range(0..50)).copied());
    let all = tokio::select! {
        all = join_all((0..CLIENTS).map(|client| work([&first, &second], &source, client, seed))) => all,
        _ = meanwhile => unreachable!(),
    };
    base.local.faults.clear();
    for (client, states) in all.into_iter().enumerate() {
        for ((repo, model), server) in states.into_iter().zip([&first, &second, base].into_iter().cycle()) {
            assert_eq!(observed(server, &repo, client).await, model, "seed {seed}, client {client}, {repo}");
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn random_work_under_faults_agrees_with_the_model() {
    for seed in 0..rounds(2, 4) as u64 {
        let base = Server::without_workers().await;
        assert_agrees(&base, seed, std::future::pending::<()>()).await;
        base.assert_sound().await;
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn so_it_does_while_files_are_written_merged_lost_and_collected() {
    for seed in 0..rounds(2, 4) as u64 {
        let base = Server::without_workers().await.with_tiny_segments().await;
        let mut harmed = 0;
        let harm = async {
            let mut random = StdRng::seed_from_u64(seed);
            loop {
                tokio::time::sleep(std::time::Duration::from_millis(100)).await;
                let files = base.segment_files().await;
                let Some(path) = files.get(random.random_range(0..files.len() + 1)) else { continue };
                let blobs = &base.app.store.blobs;
                if random.random() { blobs.delete(path).await } else { blobs.put(path, "damaged".into()).await }
                    .unwrap();
                harmed += 1;
            }
        };
        assert_agrees(&base, seed, harm).await;
        assert!(harmed > 0);
        let problems = base.app.store.with_new_caches().check().await.unwrap().problems;
        assert!(problems.iter().all(|problem| problem.contains("Nothing is lost")), "{problems:?}");
    }
}
