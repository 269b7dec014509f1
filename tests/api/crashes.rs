//! SIGKILL and a full disk lose nothing that was acknowledged.

use std::{path::Path, time::Duration};

use rand::{RngExt, SeedableRng, rngs::StdRng};

use crate::support::*;

const IMPORTED_LINES: usize = 250;

async fn assert_sound(data: &Path) {
    let (status, output) = command(&["check", "--data", data.to_str().unwrap()]).await;
    assert!(status == 0 && output.contains(" 0 problems"), "{output}");
}

/// A concept that says how many mappings it should have.
fn counted(id: &str, mappings: usize) -> Value {
    with(
        concept(id, id),
        json!({"extras": {"mappings": mappings}, "mappings": (0..mappings).map(external).collect::<Value>()}),
    )
}

/// Writes until the server is gone, and returns the ids that it acknowledged.
async fn write_on(api: &Client, source: &str, prefix: String, mappings: usize) -> Vec<String> {
    let mut acknowledged = Vec::new();
    loop {
        let id = format!("{prefix}-{}", acknowledged.len());
        let Some(reply) =
            api.try_send("POST", &format!("{source}concepts/"), |request| request.json(&counted(&id, mappings))).await
        else {
            return acknowledged;
        };
        reply.is(201);
        acknowledged.push(id);
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn kills_at_random_moments_lose_nothing_and_every_import_finishes() {
    let data = tempfile::tempdir().unwrap();
    kill_at_random_moments(data.path(), Process::serve).await;
    assert_sound(data.path()).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn nor_do_they_while_files_are_written_merged_lost_and_collected() {
    let data = tempfile::tempdir().unwrap();
    let files = || {
        let folders = std::fs::read_dir(data.path().join("files/checkpoints")).into_iter().flatten();
        let paths = folders
            .flat_map(|folder| std::fs::read_dir(folder.unwrap().path()).unwrap())
            .map(|file| file.unwrap().path());
        paths.filter(|path| path.extension().is_some_and(|ending| ending == "segment")).collect::<Vec<_>>()
    };
    let serve = |data: &Path| {
        files().iter().step_by(2).for_each(|path| std::fs::remove_file(path).unwrap());
        Process::serve_after("export TERMVAULT_TINY_SEGMENTS=1", data, &[])
    };
    kill_at_random_moments(data.path(), serve).await;
    assert!(!files().is_empty());
    let (status, output) = command(&["check", "--repair", "--data", data.path().to_str().unwrap()]).await;
    assert!(status == 0 && !output.contains("Dropped"), "{output}");
}

async fn kill_at_random_moments(data: &Path, serve: impl Fn(&Path) -> Process) {
    let mut random = StdRng::seed_from_u64(7);
    let mut sources = Vec::new();
    let mut acknowledged = Vec::new();
    let mut tasks: Vec<(String, String)> = Vec::new();
    for round in 0..rounds(6, 100) {
        let process = serve(data);
        let api = process.admin.clone();
        // A staged commit that was cut short holds its source for some seconds, so every other round takes a new one.
        if round % 2 == 0 {
            // A third kill at one place would end a task.
            for (_, task) in tasks.iter().rev().take(2) {
                api.finished(task).await;
            }
            sources.push(api.source(json!({"autoid_concept_mnemonic": "sequential"})).await);
        }
        let source = sources.last().unwrap().clone();
        // Without ids, a line that ran twice would make a second concept.
        let lines = (0..IMPORTED_LINES).map(|_| {
            line(
                &source,
                "Concept",
                with(counted("Imported", 0), json!({"id": null, "extras": {"mappings": 0, "round": round}})),
            )
        });
        tasks.push((source.clone(), api.submit("", jsonl(lines)).await));
        let pause = Duration::from_millis(random.random_range(0..400));
        let kill = async {
            tokio::time::sleep(pause).await;
            drop(process);
        };
        let (small, staged, ()) = tokio::join!(
            write_on(&api, &source, format!("s{round}"), 3),
            write_on(&api, &source, format!("l{round}"), 120),
            kill
        );
        acknowledged.extend([small, staged].concat().into_iter().map(|id| format!("{source}concepts/{id}/")));
    }
    let process = serve(data);
    let api = &process.admin;
    for (round, (source, task)) in tasks.iter().enumerate() {
        assert_eq!(api.finished(task).await["report"]["created"], IMPORTED_LINES);
        assert_eq!(api.count(format!("{source}concepts/?extras.round={round}")).await, IMPORTED_LINES);
    }
    for url in acknowledged {
        api.get(url).await.is(200);
    }
    for source in sources {
        let concepts = api.read(format!("{source}concepts/?extras.mappings=!0&verbose=true&limit=1000")).await;
        let expected: u64 =
            concepts.as_array().unwrap().iter().map(|concept| concept["extras"]["mappings"].as_u64().unwrap()).sum();
        assert_eq!(api.count(format!("{source}mappings/")).await as u64, expected, "a concept is partial in {source}");
    }
}

/// How many lines have an outcome, once that is more than `earlier`.
async fn progress_past(api: &Client, task: &str, earlier: u64) -> u64 {
    loop {
        let task = api.read(format!("/tasks/{task}/")).await;
        match task["summary"]["processed"].as_u64().unwrap() {
            processed if processed > earlier => return processed,
            _ => assert!(task["finished_at"].is_null(), "{task}"),
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn kills_between_the_commits_of_an_import_neither_skip_nor_repeat_a_line() {
    let data = tempfile::tempdir().unwrap();
    let mut process = Process::serve(data.path());
    let settings = json!({"autoid_concept_mnemonic": "sequential"});
    let sources = [process.admin.source(settings.clone()).await, process.admin.source(settings).await];
    let kills = rounds(4, 40);
    let total = 100 * kills;
    // A commit is about one source, so each has two lines. Without ids, a line that ran twice would make a second concept.
    let lines = (0..total).map(|n| line(&sources[n / 2 % 2], "Concept", concept("", &format!("Line {n}"))));
    let task = process.admin.submit("", jsonl(lines)).await;
    let mut processed = 0;
    for _ in 0..kills {
        processed = progress_past(&process.admin, &task, processed).await;
        drop(process);
        process = Process::serve(data.path());
        processed = progress_past(&process.admin, &task, processed - 1).await;
        assert!(processed < total as u64, "the import was over before the kill");
    }
    assert_eq!(process.admin.finished(&task).await["report"]["created"], total);
    let mut names = Vec::new();
    for source in sources {
        names.extend(column(
            &process.admin.read(format!("{source}concepts/?brief=true&limit=20000")).await,
            "display_name",
        ));
    }
    assert_eq!(sorted(names), sorted((0..total).map(|n| format!("Line {n}")).collect()));
    assert_sound(data.path()).await;
}

#[tokio::test(flavor = "multi_thread")]
async fn a_full_disk_gives_errors_and_loses_nothing() {
    let data = tempfile::tempdir().unwrap();
    // A limit on the size of files makes writes fail as a full disk does, and needs no privileges.
    let process = Process::serve_after("trap '' XFSZ; ulimit -f 2000", data.path(), &[]);
    let source = process.admin.source(json!({})).await;
    let mut stored = 0;
    let refusal = loop {
        match process.admin.post(format!("{source}concepts/"), counted(&stored.to_string(), 20)).await {
            reply if reply.status == 201 => stored += 1,
            refusal => break refusal,
        }
    };
    refusal.is(503);
    process.admin.send("POST", "/importers/bulk-import/", |request| request.body(vec![b'{'; 4 << 20])).await.is(503);
    assert_eq!(process.admin.count(format!("{source}concepts/")).await, stored);
    drop(process);
    let process = Process::serve(data.path());
    assert_eq!(process.admin.count(format!("{source}mappings/")).await, 20 * stored);
    process.admin.add(&source, counted("After", 20)).await;
    assert_sound(data.path()).await;
}
