//! The split worker: reads a task's file as a stream, and stores its lines in batches.

use std::{fs::File, mem::take, ops::ControlFlow, time::Instant};

use bytes::Bytes;
use termvault_model::{Error, Result};
use termvault_store::Store;
use tokio::sync::mpsc;

use crate::{
    Task,
    batch::{Batch, Family, Fingerprints, KEYS, PARENTS},
    fetch::Fetcher,
    read::{self, Line, MAX_LINES, Options, ReadError},
    statement::{Survey, Verdict},
    task::{Origin, Split, State},
};

/// Lines pass between threads so many at a time. Few, since each may take megabytes.
const RUN_LINES: usize = 16;

struct Finding {
    split: Split,
    warnings: Vec<String>,
    /// A set of fingerprints for the apply worker, and its name.
    fingerprints: (&'static str, Vec<u64>),
}

/// What the lines have shown, once they are all in batches.
#[derive(Default)]
struct Packed {
    batches: u64,
    family: Family,
    survey: Survey,
}

/// Handles a message of the files queue. Past the deadline it leaves the rest to another message.
pub async fn run(store: &Store, message: &str, fetcher: &Fetcher, deadline: Instant) -> Result<()> {
    let Some(task) = Task::read(store, Task::addressed(message)?.0).await? else { return Ok(()) };
    let task = match task.split {
        None if !task.is_finished() => match split(store, &task, fetcher, deadline).await? {
            Err(ReadError::Refused(cause)) => {
                Task::update(store, &task.id, |task| task.finish(State::Failure, Some(cause.clone()))).await?
            }
            Err(ReadError::Io(error)) => return Err(Error::internal(error)),
            Ok(task) => task,
        },
        _ => Some(task),
    };
    match task {
        Some(task) => task.wake(store).await,
        None => Ok(()),
    }
}

async fn file_of(store: &Store, task: &Task, fetcher: &Fetcher) -> Result<Result<File, ReadError>> {
    let path = if let Origin::Blob(path) = &task.origin { path.clone() } else { task.file_path() };
    match (store.blobs.size(&path).await?, &task.origin) {
        (Some(size), _) if size > read::MAX_FILE_BYTES => return Ok(Err(ReadError::Refused(read::too_large()))),
        // The copy is what later tries read, so that all see the same file.
        (None, Origin::Url(url)) => match fetcher.fetch(url).await {
            Ok(file) => store.blobs.put_file(&path, file).await?,
            refusal => return Ok(refusal),
        },
        _ => {}
    }
    Ok(store
        .blobs
        .get_file(&path)
        .await?
        .ok_or(ReadError::Refused("The file is no longer there. Send it again.".into())))
}

async fn split(
    store: &Store,
    task: &Task,
    fetcher: &Fetcher,
    deadline: Instant,
) -> Result<Result<Option<Task>, ReadError>> {
    let file = match file_of(store, task, fetcher).await? {
        Ok(file) => file,
        Err(refusal) => return Ok(Err(refusal)),
    };
    let (sender, mut batches) = mpsc::channel(2);
    let options = task.settings.options.clone();
    let reading = tokio::task::spawn_blocking(move || read_batches(file, &options, &sender));
    let mut index = 0;
    while let Some(batch) = batches.recv().await {
        if index > task.stored_batches && Instant::now() >= deadline {
            return Task::update(store, &task.id, |task| task.stored_batches = task.stored_batches.max(index))
                .await
                .map(Ok);
        }
        if index >= task.stored_batches {
            store.blobs.put(&Batch::path(task, index), batch).await?;
        }
        index += 1;
    }
    // The readers' libraries see whatever is sent, so a panic in one is the file's doing.
    let finding = reading.await.unwrap_or_else(|_| Err(ReadError::Refused("The file is damaged.".into())));
    let Finding { split, warnings, fingerprints: (name, fingerprints) } = match finding {
        Ok(finding) => finding,
        Err(refusal) => return Ok(Err(refusal)),
    };
    if name == KEYS || !fingerprints.is_empty() {
        Fingerprints::save(store, task, name, fingerprints).await?;
    }
    let record =
        |task: &mut Task| (task.split, task.warnings, task.error) = (Some(split.clone()), warnings.clone(), None);
    Task::update(store, &task.id, record).await.map(Ok)
}

/// One thread reads lines while another packs them.
fn read_batches(mut file: File, options: &Options, sender: &mpsc::Sender<Bytes>) -> Result<Finding, ReadError> {
    let (mut lines, mut run, (to_packer, runs)) = (0, Vec::new(), std::sync::mpsc::sync_channel(2));
    let (summary, packed) = std::thread::scope(|scope| {
        let packer = scope.spawn(|| pack(runs.into_iter().flatten(), sender));
        let summary = read::read(&mut file, options, &mut |line: Line| {
            lines += 1;
            run.push(line);
            let goes_on = lines <= MAX_LINES && (run.len() < RUN_LINES || to_packer.send(take(&mut run)).is_ok());
            if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        _ = to_packer.send(run);
        drop(to_packer);
        (summary, packer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    let (summary, packed) = (summary?, packed.map_err(|fault| ReadError::Io(fault.into()))?);
    match lines {
        0 => Err(ReadError::Refused("The file has no lines to import.".into())),
        1..=MAX_LINES => finding(lines, summary, packed),
        _ => Err(ReadError::Refused(format!("A file has at most {MAX_LINES} lines. Split it."))),
    }
}

fn finding(lines: u64, summary: read::Summary, packed: Packed) -> Result<Finding, ReadError> {
    let read::Summary { format, mut warnings, columns } = summary;
    let mut split = Split { lines, batches: packed.batches, format, columns, has_repeats: false, statement: None };
    let fingerprints = match packed.survey.verdict(format) {
        Verdict::Refused(cause) => return Err(ReadError::Refused(cause)),
        Verdict::Edits(warning) => {
            warnings.extend(warning);
            split.has_repeats = packed.family.has_repeats;
            (PARENTS, packed.family.parents())
        }
        Verdict::Statement(manifest, keys, more) => {
            warnings.extend(more);
            split.statement = Some(manifest);
            (KEYS, keys)
        }
    };
    Ok(Finding { split, warnings, fingerprints })
}

/// It stops early if nobody takes the batches.
fn pack(lines: impl Iterator<Item = Line>, sender: &mpsc::Sender<Bytes>) -> serde_json::Result<Packed> {
    let mut packed = Packed::default();
    let mut batch = Batch::default();
    let mut lines = lines.peekable();
    while let Some(line) = lines.next() {
        packed.survey.learn(&line);
        line.value.iter().for_each(|object| packed.family.learn(object));
        batch.push(&line)?;
        if batch.is_full() || lines.peek().is_none() {
            packed.batches += 1;
            if sender.blocking_send(take(&mut batch).packed()).is_err() {
                break;
            }
        }
    }
    Ok(packed)
}
