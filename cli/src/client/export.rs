//! `termvault export`: downloads a version, and if asked turns it into a file that imports back.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, Result, bail};
use reqwest::{Method, StatusCode};
use termvault_import::write::{FileFormat, convert};
use termvault_model::{RepoUrl, version::HEAD};

use super::{Server, save};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A version's URL, whole or relative to --url. Without a version, HEAD is meant
    #[arg(value_name = "URL")]
    version: String,
    /// Its ending sets the format: .zip, .jsonl, .csv or .xlsx
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// zip, jsonl, csv or xlsx, whatever the file's ending
    #[arg(long, value_parser = parse_format)]
    format: Option<FileFormat>,
    #[command(flatten)]
    server: Server,
}

fn parse_format(name: &str) -> Result<FileFormat, &'static str> {
    FileFormat::named(name).ok_or("expected zip, jsonl, csv or xlsx")
}

pub(crate) async fn run(Arguments { version, output, format, mut server }: Arguments) -> Result<()> {
    let by_ending = || FileFormat::named(output.extension()?.to_str()?);
    let format = format.or_else(by_ending).context("Name the file .zip, .jsonl, .csv or .xlsx, or give --format.")?;
    let (base, path) =
        version.split_at(["/orgs/", "/users/"].iter().filter_map(|start| version.find(start)).min().unwrap_or(0));
    let parsed = RepoUrl::parse_versioned(path.trim_end_matches('/').trim_end_matches("/export"));
    let (repo, id) = parsed.with_context(|| {
        format!("{version} is not a URL such as http://127.0.0.1:8000/orgs/Clinic/sources/Terms/v1/")
    })?;
    if !base.is_empty() {
        server.url = base.into();
    }
    let client = server.connect()?;
    let path = format!("{}export/", repo.version(id.as_deref().unwrap_or(HEAD)));
    let folder = output.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let target =
        tempfile::NamedTempFile::new_in(folder).with_context(|| format!("{} cannot be written", output.display()))?;
    let mut zip = tempfile::tempfile()?;
    let mut starts = 0;
    let mut reply = client.send(client.request(Method::GET, &path)).await?;
    while reply.status() != StatusCode::OK {
        if reply.status() == StatusCode::NO_CONTENT {
            starts += 1;
            if starts > 3 {
                bail!("The export was not built. If this is HEAD, it may be changing: make a version.");
            }
            client.send(client.request(Method::POST, &path).query(&[("noRedirect", true)])).await?;
        }
        tokio::time::sleep(Duration::from_millis(200)).await;
        reply = client.patiently(&path, &[]).await?;
    }
    save(reply, &mut zip).await?;
    convert(&mut zip, format, target.as_file(), None)?;
    target.persist(&output)?;
    println!("Wrote {}.", output.display());
    Ok(())
}
