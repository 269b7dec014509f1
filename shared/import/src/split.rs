//! The split worker: reads a task's file as a stream, and stores its lines in batches.

use std::{
    fs::File,
    mem::take,
    ops::ControlFlow,
    sync::mpsc::{SyncSender, sync_channel},
    time::Instant,
};

use bytes::Bytes;
use termvault_model::{Error, Result};
use termvault_store::Store;
use tokio::sync::mpsc;

use crate::{
    Task,
    batch::{Batch, BatchRelatives, Fingerprints, KEYS, PARENTS},
    crashes::Run,
    fetch::Fetcher,
    read,
    read::{
        LineChecks, Options,
        error::{MAX_FILE_BYTES, MAX_LINES, ReadError},
        lines::{Format, Line},
    },
    signatures::Signatures,
    size::Size,
    statement::{StatementSurvey, Verdict},
    task::{FileOrigin, Split, State},
};

/// Lines pass between threads in bundles of so many, or of so many bytes in memory.
const BUNDLE_LINES: usize = 16;
const BUNDLE_BYTES: usize = 1 << 20;
const WAITING_BUNDLES: usize = 2;
/// A table's lines repeat its titles and defaults, so a small file could fill the blob store.
const MOST_BATCH_BYTES: u64 = 4 << 30;

type Bundle = Vec<(Line, Size)>;

/// Hands lines to the packer, so that only a few megabytes of them wait.
struct Conveyor {
    to_packer: SyncSender<Bundle>,
    bundle: Bundle,
    bytes: usize,
}

struct Finding {
    split: Split,
    warnings: Vec<String>,
    /// A set of fingerprints for the apply worker, and its name.
    fingerprints: (&'static str, Vec<u64>),
}

/// What the lines have shown, once they are all in batches.
struct Packed {
    batches: u64,
    family: BatchRelatives,
    survey: StatementSurvey,
    checks: LineChecks,
}

/// Handles a message of the files queue. Past the deadline it leaves the rest to another message.
pub async fn run(store: &Store, id: &str, fetcher: &Fetcher, deadline: Instant) -> Result<()> {
    let Some(task) = Task::read(store, id).await? else { return Ok(()) };
    if task.split.is_some() || task.is_finished() {
        return task.wake(store).await;
    }
    let (run, task) = Run::begin(store, &task).await?;
    let outcome = match task {
        Some(task) if task.split.is_none() && !task.is_finished() => {
            split_or_fail(store, &task, fetcher, deadline).await
        }
        other => Ok(other),
    };
    run.end(store).await;
    match outcome? {
        Some(task) => task.wake(store).await,
        None => Ok(()),
    }
}

async fn split_or_fail(store: &Store, task: &Task, fetcher: &Fetcher, deadline: Instant) -> Result<Option<Task>> {
    match split(store, task, fetcher, deadline).await? {
        Err(refusal @ (ReadError::Refused(_) | ReadError::TooLarge)) => {
            let cause = refusal.to_string();
            Task::update(store, &task.id, |task| task.finish(State::Failure, Some(cause.clone()))).await
        }
        Err(ReadError::Io(error)) => Err(Error::internal(error)),
        Ok(task) => Ok(task),
    }
}

/// Every try reads the task's own copy, since what is behind a URL, or an upload, may change between them.
async fn file_of(store: &Store, task: &Task, fetcher: &Fetcher) -> Result<Result<File, ReadError>> {
    let own = task.file_path();
    if store.blobs.size(&own).await?.is_none() {
        match &task.origin {
            FileOrigin::Url(url) => match fetcher.fetch(url).await {
                Ok(file) => store.blobs.put_file(&own, file).await?,
                refusal => return Ok(refusal),
            },
            FileOrigin::Blob(upload) if *upload != own => _ = store.blobs.copy(upload, &own).await?,
            FileOrigin::Blob(_) => {}
        }
    }
    if store.blobs.size(&own).await? > Some(MAX_FILE_BYTES) {
        store.blobs.delete(&own).await?;
        return Ok(Err(ReadError::TooLarge));
    }
    let file = store.blobs.get_file(&own).await?;
    Ok(file.ok_or_else(|| ReadError::Refused("The file is no longer there. Send it again.".into())))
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
    let checks = LineChecks::new(task.settings.update_if_exists);
    let reading = tokio::task::spawn_blocking(move || read_batches(file, &options, checks, &sender));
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
    let record = |task: &mut Task| {
        task.split = Some(split.clone());
        task.warnings.clone_from(&warnings);
        task.error = None;
        task.signatures = Signatures::default();
    };
    Task::update(store, &task.id, record).await.map(Ok)
}

/// One thread reads lines while another packs them.
fn read_batches(
    mut file: File,
    options: &Options,
    checks: LineChecks,
    sender: &mpsc::Sender<Bytes>,
) -> Result<Finding, ReadError> {
    let mut lines = 0;
    let (to_packer, bundles) = sync_channel(WAITING_BUNDLES);
    let (summary, packed) = std::thread::scope(|scope| {
        let packer = scope.spawn(|| pack(bundles.into_iter().flatten(), checks, sender));
        let mut conveyor = Conveyor { to_packer, bundle: Vec::new(), bytes: 0 };
        let summary = read::read(&mut file, options, &mut |line: Line| {
            lines += 1;
            if lines <= MAX_LINES && conveyor.pass(line) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        conveyor.send();
        drop(conveyor);
        (summary, packer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    let summary = summary?;
    let packed = packed?;
    match lines {
        0 => Err(ReadError::Refused("The file has no lines to import.".into())),
        1..=MAX_LINES => finding(lines, summary, packed),
        _ => Err(ReadError::Refused(format!("A file has at most {MAX_LINES} lines. Split it."))),
    }
}

fn finding(lines: u64, summary: crate::read::lines::Summary, mut packed: Packed) -> Result<Finding, ReadError> {
    let crate::read::lines::Summary { format, mut warnings, columns } = summary;
    let mut split = Split { lines, batches: packed.batches, format, columns, has_repeats: false, statement: None };
    if format != Format::Export {
        warnings.extend(packed.checks.into_warnings());
    }
    let fingerprints = match packed.survey.verdict(format) {
        Verdict::Refused(cause) => return Err(ReadError::Refused(cause)),
        Verdict::Edits(warning) => {
            warnings.extend(warning);
            split.has_repeats = packed.family.has_repeats();
            (PARENTS, packed.family.into_parents())
        }
        Verdict::Statement(manifest, keys, more) => {
            warnings.extend(more);
            split.statement = Some(manifest);
            (KEYS, keys)
        }
    };
    Ok(Finding { split, warnings, fingerprints })
}

impl Conveyor {
    /// False if the packer has stopped.
    fn pass(&mut self, line: Line) -> bool {
        let size = Size::of_line(&line);
        self.bundle.push((line, size));
        self.bytes += size.memory();
        if self.bytes >= BUNDLE_BYTES {
            // The last of the empty bundles finds room only once the packer is done with the large one.
            return self.send() && (0..=WAITING_BUNDLES).all(|_| self.send());
        }
        self.bundle.len() < BUNDLE_LINES || self.send()
    }

    fn send(&mut self) -> bool {
        self.bytes = 0;
        self.to_packer.send(take(&mut self.bundle)).is_ok()
    }
}

/// It stops early if nobody takes the batches.
fn pack(
    lines: impl Iterator<Item = (Line, Size)>,
    checks: LineChecks,
    sender: &mpsc::Sender<Bytes>,
) -> Result<Packed, ReadError> {
    let mut packed =
        Packed { batches: 0, family: BatchRelatives::default(), survey: StatementSurvey::default(), checks };
    let mut batch = Batch::default();
    let mut bytes = 0;
    for (line, size) in lines {
        packed.survey.learn(&line);
        packed.checks.learn(&line);
        line.value.iter().for_each(|object| packed.family.learn(object));
        batch.push(&line, size).map_err(std::io::Error::from)?;
        if !batch.is_full() {
            continue;
        }
        bytes += batch.bytes();
        if bytes > MOST_BATCH_BYTES {
            let most = MOST_BATCH_BYTES >> 30;
            return Err(ReadError::Refused(format!("The lines that a file makes take at most {most} GB. Split it.")));
        }
        packed.batches += 1;
        if sender.blocking_send(take(&mut batch).packed()).is_err() {
            break;
        }
    }
    if batch.lines > 0 {
        packed.batches += 1;
        _ = sender.blocking_send(batch.packed());
    }
    Ok(packed)
}
