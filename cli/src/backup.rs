//! `termvault backup` and `termvault restore`.
//!
//! A backup is a zip of `manifest.json`, `table.jsonl` with an item on each line, and `files/`. It first notes every
//! ledger's head, and then copies the items up to those heads, which never change. So each repository is whole as of
//! one commit, however much is written meanwhile.

use std::{
    collections::BTreeSet,
    fs::File,
    io::{self, BufRead, BufReader, BufWriter, Write as _},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};
use termvault_import::Task;
use termvault_model::Time;
use termvault_service::{Snapshot, accounts::ADMIN, answers};
use termvault_store::{
    DIRECTORY, FORMAT, Head, Item, Key, Store, Write,
    keys::{self, BackupRole},
    ledger::purge,
};
use zip::{ZipArchive, ZipWriter, write::SimpleFileOptions};

use crate::storage::Location;

const MANIFEST: &str = "manifest.json";
const TABLE: &str = "table.jsonl";
const FILES: &str = "files/";
/// A restore reads so many bytes of items, and then writes them.
const PORTION_BYTES: usize = 2 << 20;

const PURGE_RAN: &str = "A purge ran meanwhile. Make the backup when it has ended.";

#[derive(clap::Args)]
pub(crate) struct BackupArguments {
    /// The zip to write. It holds the hashes of passwords and tokens, so keep it safe
    file: PathBuf,
    #[command(flatten)]
    location: Location,
}

#[derive(clap::Args)]
pub(crate) struct RestoreArguments {
    file: PathBuf,
    #[command(flatten)]
    location: Location,
}

#[derive(Serialize, Deserialize)]
struct BackupManifest {
    format: u32,
    made: String,
}

/// Stored with the directory's head, and removed once the exports have been asked for.
#[derive(Serialize, Deserialize)]
struct Restoring {
    /// Tells the backup from others.
    made: String,
    items: usize,
}

#[derive(Serialize, Deserialize)]
struct BackupLine {
    key: Key,
    text: String,
    tag: Option<String>,
    expires: Option<i64>,
}

pub(crate) async fn run_backup(BackupArguments { file, location }: BackupArguments) -> Result<()> {
    let (store, _) = location.open_beside_server().await?;
    let items = back_up(&store, &file).await?;
    println!("Wrote {items} items to {}.", file.display());
    Ok(())
}

pub(crate) async fn run_restore(RestoreArguments { file, location }: RestoreArguments) -> Result<()> {
    File::open(&file).with_context(|| format!("{} cannot be read", file.display()))?;
    let (store, _) = location.open_alone().await?;
    println!("Restored {} items.", restore(&store, &file).await?);
    Ok(())
}

/// Returns the number of items. The file appears only once it is complete.
pub async fn back_up(store: &Store, path: &Path) -> Result<usize> {
    let last_purge = purge::last_step(store).await?;
    let problems = store.plan_repair().await?.problems();
    ensure!(purge::last_step(store).await? == last_purge, PURGE_RAN);
    ensure!(problems.is_empty(), "The store is torn. Run termvault check --repair first. {}", problems.join(" "));
    let started = Time::now();
    let heads = store.heads().await?;
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let file =
        tempfile::NamedTempFile::new_in(folder).with_context(|| format!("{} cannot be written", path.display()))?;
    let mut zip = ZipWriter::new(BufWriter::new(file.as_file()));
    let options = SimpleFileOptions::default().large_file(true).compression_level(Some(3));
    zip.start_file(MANIFEST, options)?;
    serde_json::to_writer(&mut zip, &BackupManifest { format: FORMAT, made: started.to_string() })?;
    zip.start_file(TABLE, options)?;
    let mut count = 0;
    let mut after = None;
    let mut folders = BTreeSet::from(["replies".to_owned()]);
    let mut write = |item: Item| -> Result<()> {
        count += 1;
        let line = BackupLine { text: item.text()?.into(), key: item.key, tag: item.tag, expires: item.expires };
        Ok(zip.write_all((serde_json::to_string(&line)? + "\n").as_bytes())?)
    };
    loop {
        let page = store.table.scan_page(after.as_ref()).await?;
        for item in page.items {
            let is_kept = match keys::role(&item.key) {
                BackupRole::Commit { ledger, seq } => heads.get(&ledger).is_some_and(|head| seq <= head.seq),
                BackupRole::Head | BackupRole::Work => false,
                // An answer or a task that is newer than the heads may tell of writes that the backup lacks.
                BackupRole::Answer => {
                    item.expires.is_some_and(|expires| expires < started.after(answers::KEPT).unix_seconds())
                }
                BackupRole::Task => {
                    let (task, folder) = Task::for_backup(&item, started)?;
                    folders.insert(folder);
                    write(task)?;
                    false
                }
                BackupRole::Other => true,
            };
            is_kept.then(|| write(item)).transpose()?;
        }
        let Some(next) = page.next else { break };
        after = Some(next);
    }
    // The directory's head comes last: until it is restored, the store counts as empty.
    heads
        .iter()
        .rev()
        .filter(|(_, head)| head.seq > 0)
        .try_for_each(|(ledger, head)| write(head.restored(*ledger)?))?;
    for folder in folders {
        for blob in store.blobs.list(&folder).await?.into_iter().filter(|blob| !blob.path.ends_with("/file")) {
            let Some(mut content) = store.blobs.get_file(&blob.path).await? else { continue };
            zip.start_file(format!("{FILES}{}", blob.path), options)?;
            io::copy(&mut content, &mut zip)?;
        }
    }
    ensure!(purge::last_step(store).await? == last_purge, PURGE_RAN);
    zip.finish()?.flush()?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(count)
}

/// Returns the number of items. After a failure it can simply be run again.
pub async fn restore(store: &Store, path: &Path) -> Result<usize> {
    let not_a_backup = || format!("{} is not a whole backup of Termvault", path.display());
    let mut zip = ZipArchive::new(BufReader::new(File::open(path)?)).with_context(not_a_backup)?;
    let BackupManifest { format, made } = serde_json::from_reader(zip.by_name(MANIFEST).with_context(not_a_backup)?)?;
    ensure!(
        format <= FORMAT,
        "This backup has format {format}, and this release reads formats up to {FORMAT}. Upgrade Termvault."
    );
    // Reading to the end checks the zip's CRC, before anything is touched.
    io::copy(&mut zip.by_name(TABLE)?, &mut io::sink()).with_context(not_a_backup)?;
    if let Some(stopped) =
        store.table.get(&keys::restoring()).await?.map(|item| item.json::<Restoring>()).transpose()?
        && stopped.made == made
    {
        return ask_for_exports(store).await.map(|()| stopped.items);
    }
    clear(store).await?;
    for index in 0..zip.len() {
        let mut entry = zip.by_index(index)?;
        let Some(name) = String::from_utf8_lossy(entry.name_raw()).strip_prefix(FILES).map(String::from) else {
            continue;
        };
        let mut content = tempfile::tempfile()?;
        io::copy(&mut entry, &mut content).with_context(not_a_backup)?;
        store.blobs.put_file(&name, content).await?;
    }
    let mut writes = Vec::new();
    let mut bytes = 0;
    let mut count = 0;
    let mut directory = Head::default();
    for line in BufReader::new(zip.by_name(TABLE)?).lines() {
        let BackupLine { key, text, tag, expires } = serde_json::from_str(&line?)?;
        let mut item = Item::from_text(key, text);
        (item.tag, item.expires, count) = (tag, expires, count + 1);
        if item.key == keys::head(DIRECTORY) {
            directory = Head::from_item(Some(&item))?;
            continue;
        }
        bytes += item.size();
        writes.push(Write::put(item));
        if bytes >= PORTION_BYTES {
            store.table.write_each(&std::mem::take(&mut writes)).await?;
            bytes = 0;
        }
    }
    store.table.write_each(&writes).await?;
    let head = directory.in_new_generation().restored(DIRECTORY)?;
    let restoring = Item::new(keys::restoring(), &Restoring { made, items: count })?;
    store.table.write_all(&[Write::put(head), Write::put(restoring)]).await?;
    ask_for_exports(store).await?;
    Ok(count)
}

/// The last step of a restore. A worker would drop an export that was asked for before its version could be seen.
async fn ask_for_exports(store: &Store) -> Result<()> {
    termvault_service::exports::rebuild_all(&store.with_new_caches()).await?;
    Ok(store.table.write_all(&[Write::delete(keys::restoring())]).await?)
}

/// Empties a store that holds nothing but its first admin, or what an unfinished restore left.
async fn clear(store: &Store) -> Result<()> {
    let directory = Snapshot::anonymous(&store.with_new_caches()).await?.directory;
    let is_unused = directory.repos.is_empty() && directory.owners.iter().all(|owner| owner.url.id.as_str() == ADMIN);
    ensure!(is_unused, "This store is in use. Restore into a new folder or a new stack.");
    store.table.write_all(&[Write::delete(keys::head(DIRECTORY))]).await?;
    let mut after = None;
    loop {
        let page = store.table.scan_page(after.as_ref()).await?;
        let stale = page.items.into_iter().map(|item| item.key).filter(|key| *key != keys::format());
        store.table.write_each(&stale.map(Write::delete).collect::<Vec<_>>()).await?;
        let Some(next) = page.next else { return Ok(()) };
        after = Some(next);
    }
}
