//! Gets a version's export from the other server, which may have to build it first, and checks what has come.

use std::{
    fs::File,
    ops::ControlFlow,
    time::{Duration, Instant},
};

use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressFinish};
use reqwest::{Method, Response, StatusCode, Url};
use termvault_import::read::{self, Format, MAX_FILE_BYTES, Options};
use termvault_model::url::encode;

use super::remote::{Remote, header, save_at_most};
use crate::loading::{order::RepoVersion, peek};

const LONGEST_BUILD: Duration = Duration::from_secs(3600);
const FIRST_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_PAUSE: Duration = Duration::from_secs(15);
/// A build that waits in a queue looks like none at all, so it gets this long before it is asked for again.
const ASK_AGAIN_AFTER: Duration = Duration::from_secs(60);
const MOST_BUILDS: u32 = 5;

pub(super) enum Download {
    Export(File),
    /// OCL exports HEAD only for its owners. This holds the server's answer.
    HeadRefused(anyhow::Error),
}

pub(super) async fn export(remote: &Remote, version: &RepoVersion) -> Result<Download> {
    let spinner = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
    spinner.set_message("waiting for the export");
    spinner.enable_steady_tick(Duration::from_millis(200));
    let reply = when_built(remote, version).await?;
    match reply.status() {
        StatusCode::OK => {}
        StatusCode::METHOD_NOT_ALLOWED if version.is_head() => {
            return Ok(Download::HeadRefused(remote.refusal(reply).await));
        }
        _ => return Err(remote.refusal(reply).await),
    }
    spinner.set_message("downloading");
    let mut file = tempfile::tempfile()?;
    save_at_most(reply, &mut file, MAX_FILE_BYTES).await?;
    spinner.set_message("checking the download");
    let asked = version.clone();
    let checked = tokio::task::spawn_blocking(move || check(&mut file, &asked).map(|()| file));
    Ok(Download::Export(checked.await??))
}

/// The first reply that is not a request to wait: the file, or a refusal.
async fn when_built(remote: &Remote, version: &RepoVersion) -> Result<Response> {
    let (route, mut reply) = first_reply(remote, version).await?;
    let begun = Instant::now();
    let mut location = route.clone();
    let mut asked_at: Option<Instant> = None;
    let mut builds = 0;
    let mut pause = FIRST_PAUSE;
    while matches!(reply.status(), StatusCode::NO_CONTENT | StatusCode::ACCEPTED | StatusCode::ALREADY_REPORTED) {
        ensure!(
            begun.elapsed() < LONGEST_BUILD,
            "The other server has not built the export in {} minutes. Try again later.",
            LONGEST_BUILD.as_secs() / 60
        );
        let is_missing = reply.status() == StatusCode::NO_CONTENT;
        if is_missing && asked_at.is_none_or(|at| at.elapsed() >= ASK_AGAIN_AFTER) {
            ensure!(builds < MOST_BUILDS, "The other server began the export {builds} times, and never finished it.");
            let answer = remote.send(Method::POST, &route).await?;
            asked_at = Some(Instant::now());
            match answer.status() {
                StatusCode::ACCEPTED | StatusCode::OK => builds += 1,
                // It is being built, is queued, or exists already.
                StatusCode::ALREADY_REPORTED | StatusCode::CONFLICT | StatusCode::NO_CONTENT => {}
                StatusCode::SEE_OTHER => location = existing_export(remote, &answer).unwrap_or(location),
                _ => return Ok(answer),
            }
        }
        tokio::time::sleep(pause).await;
        pause = (pause * 2).min(LONGEST_PAUSE);
        reply = remote.get(&location).await?;
    }
    Ok(reply)
}

/// The export's route and its answer. OCL's own links encode an id such as `[1]` twice, so that is tried second.
async fn first_reply(remote: &Remote, version: &RepoVersion) -> Result<(Url, Response)> {
    let route_with = |segment: &str| remote.url(&format!("{}{segment}/export/", version.repo));
    let segment = encode(&version.id).to_string();
    let route = route_with(&segment);
    let reply = remote.get(&route).await?;
    if reply.status() != StatusCode::NOT_FOUND || segment == version.id {
        return Ok((route, reply));
    }
    let route = route_with(&encode(&segment).to_string());
    let reply = remote.get(&route).await?;
    Ok((route, reply))
}

/// Where a 303 says that the export is. OCL gives a path in `URL`, and no `Location`.
fn existing_export(remote: &Remote, reply: &Response) -> Option<Url> {
    match header(reply, "url").or_else(|| header(reply, "location"))? {
        path if path.starts_with('/') => Some(remote.url(path)),
        whole => Url::parse(whole).ok(),
    }
}

/// The file is imported with the user's token. Unchecked, the other server could write wherever the user may.
fn check(file: &mut File, asked: &RepoVersion) -> Result<()> {
    let no_export = || format!("The download is not the export of {}", asked.url());
    // The import's own reader has the say, because whatever it does not take for an export is run as a list of edits.
    let summary = read::read(file, &Options::default(), &mut |_| ControlFlow::Break(())).with_context(no_export)?;
    ensure!(summary.format == Format::Export, "{}: it is a list of edits.", no_export());
    let found = peek::examine(file).with_context(no_export)?;
    ensure!(found.repo == asked.repo && found.id == asked.id, "{}, but of {}.", no_export(), found.url());
    Ok(())
}
