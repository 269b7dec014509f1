//! The lists by which one part of an `.xlsx` file names others.

use std::collections::BTreeMap;

use crate::read::{
    error::{ReadError, refused},
    workbook::package::{Package, normalize},
};

const MOST_TARGETS: usize = 10_000;
const MOST_NAME_BYTES: usize = 1_024;

pub(super) struct RelatedPart {
    /// The last segment of its type, such as `worksheet`.
    pub(super) kind: String,
    pub(super) path: String,
}

/// By their ids.
pub(super) struct Relationships(BTreeMap<String, RelatedPart>);

impl Relationships {
    /// The empty path stands for the package itself.
    pub(super) fn of(package: &mut Package, path: &str) -> Result<Self, ReadError> {
        let (folder, file) = path.rsplit_once('/').unwrap_or(("", path));
        let list_path = format!("{folder}/_rels/{file}.rels");
        let mut targets = BTreeMap::new();
        if !package.has(&list_path) {
            return Ok(Self(targets));
        }
        let mut xml = package.xml(&list_path)?;
        let root = xml.root()?;
        while let Some(item) = xml.child(&root)? {
            let kind = item.text("Type")?.rsplit('/').next().unwrap_or_default().to_owned();
            if kind == "hyperlink" || item.text("TargetMode")? == "External" {
                continue;
            }
            let id = item.text("Id")?.into_owned();
            let target = item.text("Target")?;
            if targets.len() >= MOST_TARGETS || id.len() + kind.len() + target.len() > MOST_NAME_BYTES {
                return refused("A part of a workbook refers to at most 10,000 others, in at most 1,024 bytes each.");
            }
            targets.insert(id, RelatedPart { kind, path: resolve(folder, &target) });
        }
        Ok(Self(targets))
    }

    pub(super) fn get(&self, id: &str) -> Option<&RelatedPart> {
        self.0.get(id)
    }

    pub(super) fn path_of_kind(&self, kind: &str) -> Option<&str> {
        self.0.values().find(|target| target.kind == kind).map(|target| &*target.path)
    }
}

fn resolve(folder: &str, target: &str) -> String {
    // Some programs leave out the slash that starts a full path.
    let is_full_path = target.starts_with(['/', '\\']) || target.starts_with("xl/");
    let joined = normalize(&if is_full_path { target.to_owned() } else { format!("{folder}/{target}") });
    let mut segments = Vec::new();
    for segment in joined.split('/') {
        match segment {
            "" | "." => {}
            ".." => drop(segments.pop()),
            _ => segments.push(segment),
        }
    }
    segments.join("/")
}
