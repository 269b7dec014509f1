//! Reads which version an export holds from its top-level fields, as a stream: nothing is unpacked or kept.

use std::{
    collections::BTreeMap,
    fs::File,
    io::{BufReader, Read},
};

use anyhow::{Context, Result, ensure};
use encoding_rs_io::DecodeReaderBytesBuilder;
use serde::de::{Deserializer, Error as _, IgnoredAny, MapAccess, Visitor};
use serde_json::Value;
use termvault_import::read;
use termvault_model::{RepoUrl, Time, version::HEAD};

use super::order::RepoVersion;

const FIELDS: [&str; 5] = ["type", "url", "id", "version", "created_on"];
const LISTS: [&str; 3] = ["concepts", "mappings", "references"];

/// `None` if the file is no export. It reads no further than it must, so a file that is damaged later on passes.
pub(crate) fn glance(file: &mut File) -> Option<RepoVersion> {
    let mut top = TopLevel { stops_early: true, ..TopLevel::default() };
    // Stopping early is an error to the parser, and a real fault is for the import to report.
    _ = scan(file, &mut top);
    top.version()
}

/// Reads the file to its end, and refuses one whose fields leave any doubt about the version that it holds.
pub(crate) fn examine(file: &mut File) -> Result<RepoVersion> {
    let mut top = TopLevel::default();
    scan(file, &mut top)?;
    let version = top.version().context("Its type and url are not those of a source or collection.")?;
    ensure!(top.version_ids().iter().all(|id| *id == version.id), "Its fields name two different versions.");
    Ok(version)
}

#[derive(Default)]
struct TopLevel {
    stops_early: bool,
    fields: BTreeMap<String, Value>,
    has_list: bool,
}

impl TopLevel {
    fn text(&self, name: &str) -> Option<String> {
        match self.fields.get(name)? {
            Value::String(text) => Some(text.clone()),
            Value::Number(number) => Some(number.to_string()),
            _ => None,
        }
    }

    /// What each field says the version is. An export typed `Source` is of HEAD, and its `id` is the source's.
    fn version_ids(&self) -> Vec<String> {
        let is_version = self.text("type").is_some_and(|name| name.ends_with(" Version"));
        let id = if is_version { self.text("id") } else { Some(HEAD.into()) };
        id.into_iter().chain(self.text("version")).collect()
    }

    fn version(&self) -> Option<RepoVersion> {
        let url = self.text("url")?;
        let repo_segments: Vec<&str> = url.trim().trim_matches('/').split('/').take(4).collect();
        let (repo, _) = RepoUrl::parse_versioned(&repo_segments.join("/"))?;
        if !self.has_list || self.text("type")?.trim_end_matches(" Version") != repo.kind.name() {
            return None;
        }
        let id = self.version_ids().into_iter().next().unwrap_or(HEAD.into());
        Some(RepoVersion { repo, id, created: self.text("created_on").and_then(|text| Time::parse(&text)) })
    }

    fn is_complete(&self) -> bool {
        self.has_list && ["type", "url", "id", "created_on"].iter().all(|name| self.fields.contains_key(*name))
    }
}

impl<'de> Visitor<'de> for &mut TopLevel {
    type Value = ();

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("an export")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        while let Some(key) = map.next_key::<String>()? {
            self.has_list |= LISTS.contains(&key.as_str());
            if self.stops_early && self.is_complete() {
                break;
            }
            if self.fields.contains_key(&key) {
                return Err(A::Error::custom(format!("the field {key} is given twice")));
            }
            if FIELDS.contains(&key.as_str()) {
                self.fields.insert(key, map.next_value()?);
            } else {
                map.next_value::<IgnoredAny>()?;
            }
        }
        Ok(())
    }
}

fn scan(file: &mut File, top: &mut TopLevel) -> Result<()> {
    read::check(file)?;
    read::with_unpacked(file, |bytes| scan_json(bytes, top))?
}

fn scan_json(bytes: impl Read, top: &mut TopLevel) -> Result<()> {
    let text = DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(bytes);
    let mut json = serde_json::Deserializer::from_reader(BufReader::with_capacity(1 << 16, text));
    json.deserialize_map(top)?;
    Ok(json.end()?)
}
