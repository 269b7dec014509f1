//! `termvault export`: downloads a version, and if asked turns it into a file that imports back.

use std::{
    fs::File,
    io::{self, BufWriter, Seek, Write},
    ops::ControlFlow,
    path::{Path, PathBuf},
    time::Duration,
};

use anyhow::{Context, Result, bail};
use reqwest::{Method, StatusCode};
use termvault_import::{
    read::{self, Options},
    write::Columns,
};
use termvault_model::{RepoUrl, input::Object, version::HEAD};

use super::{Server, save};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A version's URL, whole or relative to --url. Without a version, HEAD is meant
    #[arg(value_name = "URL")]
    version: String,
    /// Its ending sets the format: .zip, .jsonl or .csv
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    server: Server,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Zip,
    Jsonl,
    Csv,
}

pub(crate) async fn run(Arguments { version, output, format, mut server }: Arguments) -> Result<()> {
    let by_ending = || <Format as clap::ValueEnum>::from_str(output.extension()?.to_str()?, true).ok();
    let format = format.or_else(by_ending).context("Name the file .zip, .jsonl or .csv, or give --format.")?;
    let (base, path) =
        version.split_at(["/orgs/", "/users/"].iter().filter_map(|start| version.find(start)).min().unwrap_or(0));
    let parsed = RepoUrl::parse_versioned(path.trim_end_matches('/').trim_end_matches("/export"));
    let (repo, id) = parsed.with_context(|| {
        format!("{version} is not a URL such as http://127.0.0.1:8000/orgs/Clinic/sources/Terms/v1/")
    })?;
    if !base.is_empty() {
        server.url = base.into();
    }
    let (client, path) = (server.connect()?, format!("{}export/", repo.version(id.as_deref().unwrap_or(HEAD))));
    let folder = output.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let target =
        tempfile::NamedTempFile::new_in(folder).with_context(|| format!("{} cannot be written", output.display()))?;
    let (mut zip, mut starts, mut reply) =
        (tempfile::tempfile()?, 0, client.send(client.request(Method::GET, &path)).await?);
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
    convert(&mut zip, format, BufWriter::new(target.as_file()))?;
    target.persist(&output)?;
    println!("Wrote {}.", output.display());
    Ok(())
}

fn convert(zip: &mut File, format: Format, mut output: impl Write) -> Result<()> {
    match format {
        Format::Zip => _ = zip.rewind().and_then(|()| io::copy(zip, &mut output))?,
        Format::Jsonl => each_line(zip, |line| writeln!(output, "{}", serde_json::Value::Object(line)))?,
        Format::Csv => {
            let mut columns = Columns::default();
            each_line(zip, |line| {
                columns.learn(&line);
                Ok(())
            })?;
            let mut writer = columns.start(&mut output)?;
            each_line(zip, |line| writer.write(&line))?;
            writer.finish()?;
        }
    }
    Ok(output.flush()?)
}

fn each_line(zip: &mut File, mut take: impl FnMut(Object) -> io::Result<()>) -> Result<()> {
    let mut outcome = Ok(());
    read::read(zip, &Options { sign_exports: true, ..Options::default() }, &mut |line| {
        outcome = line.value.map_err(io::Error::other).and_then(&mut take);
        if outcome.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    })?;
    Ok(outcome?)
}
