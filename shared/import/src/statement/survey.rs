//! Goes through a file's lines before any is applied, to learn whether they are a statement and can all be stored.

use std::collections::{BTreeMap, HashMap};

use serde::Serialize;
use sha2::{Digest, Sha256};
use termvault_model::{
    Code, Concept, Error, Number, Repo, RepoKind, RepoUrl, Resource, Result, Text, Version, VersionId,
    exported::Home,
    input::{Fields, Object, quoted, required, text_of},
    limits,
};
use termvault_service::imported::Heading;

use super::{Manifest, PREAMBLE, Preamble, Stated, StatedItem, key_of};
use crate::{
    line,
    notes::Notes,
    read::lines::{Format, Line},
};

/// What a revision adds to its resource, at most: numbers, times and two names of users.
const REVISION_BYTES: usize = 1024;
/// A hierarchy is checked in memory, if it takes no more than this. Each of its codes takes so much beside its text.
const HIERARCHY_BYTES: usize = 64 << 20;
const CODE_BYTES: usize = 80;
/// As many as the reader of an export takes.
const MOST_COPIES: usize = 500;

#[derive(Default)]
pub(crate) struct StatementSurvey {
    /// Whether the place of the repository's line has been passed. Only the owner's line may stand before it.
    has_begun: bool,
    has_owner: bool,
    /// Set once the repository's line has said that a statement follows.
    open: Option<Open>,
}

struct Open {
    url: RepoUrl,
    preamble: Preamble,
    /// As the repository's line gives them.
    settings: Option<Repo>,
    version: Option<VersionId>,
    hasher: Sha256,
    /// Of concepts, mappings and references.
    counts: [u64; 3],
    copied: Vec<RepoUrl>,
    keys: Vec<u64>,
    parents: HashMap<Code, Vec<Code>>,
    hierarchy_bytes: usize,
    faults: Notes,
    notes: Notes,
}

pub(crate) enum Verdict {
    /// The file lists edits, perhaps with a warning on why it is read so.
    Edits(Option<String>),
    /// With the sorted keys of its own items, and warnings.
    Statement(Box<Manifest>, Vec<u64>, Vec<String>),
    /// Something in it cannot be stored.
    Refused(String),
}

impl StatementSurvey {
    pub(crate) fn learn(&mut self, line: &Line) {
        if !self.has_begun {
            let object = line.value.as_ref().ok();
            let is_owner = !self.has_owner && object.and_then(line::type_of) == Some("Organization");
            self.has_owner = is_owner;
            self.has_begun = !is_owner;
            self.open = object.and_then(Open::at);
        }
        let Some(open) = &mut self.open else { return };
        let (kind, id, message) = match &line.value {
            Err(bad) => (bad.kind.clone(), bad.id.clone(), bad.message.clone()),
            Ok(object) => match open.take(object) {
                Ok(()) => return,
                Err(error) => {
                    let id = object.get("id").or(object.get("expression")).and_then(|id| text_of(id).ok());
                    (line::type_of(object).map(String::from), id.map(String::from), error.to_string())
                }
            },
        };
        open.hasher.update(&message);
        let id: String = id.unwrap_or_default().chars().take(40).collect();
        let example = || format!("{} {}: {message}", kind.unwrap_or_default(), quoted(&id));
        open.faults.add("Nothing was imported, because parts of the export cannot be stored", example);
    }

    pub(crate) fn digest(&self) -> Option<String> {
        self.open.as_ref().map(Open::digest)
    }

    pub(crate) fn verdict(self, format: Format) -> Verdict {
        let Some(mut open) = self.open else { return Verdict::Edits(None) };
        let digest = open.digest();
        if format != Format::Export && open.preamble.digest.as_ref() != Some(&digest) {
            let warning = "This file was changed after it was exported. Its lines are applied as edits, under the \
                           rules for new content.";
            return Verdict::Edits(Some(warning.into()));
        }
        if let Some(faults) = std::mem::take(&mut open.faults).into_warnings().next() {
            return Verdict::Refused(faults);
        }
        open.keys.sort_unstable();
        open.check_hierarchy();
        let Preamble { made, changed, repo_created, mut locales, .. } = open.preamble;
        let [concepts, mappings, references] = open.counts;
        let with_locales = |url: RepoUrl| {
            let shown = locales.remove(&url.to_string()).unwrap_or_default();
            (url, shown)
        };
        let manifest = Manifest {
            heading: Heading { url: open.url, version: open.version, made, changed, repo_created, digest },
            canonical_url: open.settings.as_ref().and_then(Repo::canonical_url).map(Text::from),
            concepts,
            mappings,
            references,
            copies: open.copied.into_iter().map(with_locales).collect(),
        };
        Verdict::Statement(Box::new(manifest), open.keys, open.notes.into_warnings().collect())
    }
}

impl Open {
    /// `None` unless the line is a repository's, with a preamble.
    fn at(line: &Object) -> Option<Self> {
        let preamble = serde_json::from_str(&line.get(PREAMBLE)?.to_string()).ok()?;
        let mut kinds = [RepoKind::Source, RepoKind::Collection].into_iter();
        let kind = kinds.find(|kind| line::type_of(line) == Some(kind.name()))?;
        Some(Self {
            url: RepoUrl { owner: line::owner_of(line).ok()?, kind, id: Fields::new(line).mnemonic("id")? },
            preamble,
            settings: None,
            version: None,
            hasher: Sha256::new(),
            counts: [0; 3],
            copied: Vec::new(),
            keys: Vec::new(),
            parents: HashMap::new(),
            hierarchy_bytes: 0,
            faults: Notes::default(),
            notes: Notes::default(),
        })
    }

    fn digest(&self) -> String {
        self.hasher.clone().finalize().iter().map(|byte| format!("{byte:02x}")).collect()
    }

    fn take(&mut self, line: &Object) -> Result<()> {
        let canonical_url = self.settings.as_ref().and_then(Repo::canonical_url);
        match (StatedItem::read(line, Home { url: &self.url, canonical_url })?, &self.settings) {
            _ if self.version.is_some() => Err(Error::invalid("type", "No line follows the version's.")),
            (StatedItem::Repo(patch), None) => {
                let settings = Repo::create(Number::new(0), self.url.kind, &patch)?;
                self.hash(&settings)?;
                self.settings = Some(settings);
                Ok(())
            }
            (StatedItem::Concept(concept), _) => {
                if concept.copy_of.is_none() && !concept.body.parents.is_empty() {
                    self.learn_parents(&concept.body);
                }
                self.count(0, &concept)
            }
            (StatedItem::Mapping(mapping), _) => self.count(1, &mapping),
            (StatedItem::Reference(reference), _) => {
                if reference.body.is_opaque {
                    let headline = "References that cannot be read are kept, but not evaluated";
                    self.notes.add(headline, || quoted(&reference.body.expression));
                } else if !reference.body.filters().is_empty() || reference.body.value_sets().next().is_some() {
                    let headline = "References by a filter or another collection may bring other content to HEAD than the version holds";
                    self.notes.add(headline, || quoted(&reference.body.expression));
                }
                self.count(2, &reference)
            }
            (StatedItem::Version(patch), Some(settings)) => {
                let mut version =
                    Version { id: required("id", patch.id.clone())?, ..Version::head(Number::new(0), settings) };
                version.apply(&patch)?;
                self.hash(&version)?;
                self.version = Some(version.id);
                Ok(())
            }
            _ => Err(Error::invalid("type", "This line is out of place.")),
        }
    }

    fn learn_parents(&mut self, concept: &Concept) {
        if self.hierarchy_bytes > HIERARCHY_BYTES {
            let headline = "The hierarchy is too large to be checked whole for absent parents and cycles. Some concepts \
                            were stored without that check";
            return self.notes.add(headline, || quoted(&concept.id));
        }
        self.hierarchy_bytes +=
            concept.parents.iter().chain([&concept.id]).map(|code| CODE_BYTES + code.len()).sum::<usize>();
        self.parents.insert(concept.id.clone(), concept.parents.clone());
    }

    fn count<T: Resource>(&mut self, kind: usize, stated: &Stated<T>) -> Result<()> {
        self.hash(&(&stated.body, &stated.comment, stated.copy_of.as_ref().map(ToString::to_string), stated.version))?;
        self.counts[kind] += 1;
        match &stated.copy_of {
            None => self.keys.push(key_of::<T>(&stated.body.key())),
            Some(source) if self.copied.last() == Some(source) => {}
            Some(_) if self.copied.len() == MOST_COPIES => {
                let message = format!("An export holds the content of at most {MOST_COPIES} sources.");
                return Err(Error::invalid("source", message));
            }
            Some(source) => self.copied.push(source.clone()),
        }
        Ok(())
    }

    /// Adds a resource to the digest, and checks its size. A file that is given to another owner keeps its digest.
    fn hash(&mut self, resource: &impl Serialize) -> Result<()> {
        let text = serde_json::to_string(resource).map_err(Error::internal)?;
        let owner = self.url.owner.to_string();
        text.split(&owner).for_each(|piece| self.hasher.update(piece));
        limits::check_resource(text.len() + REVISION_BYTES)
    }

    /// Warns of parents that the export lacks, and of cycles. `keys` must be sorted.
    fn check_hierarchy(&mut self) {
        let mut children: BTreeMap<&Code, Vec<&Code>> = BTreeMap::new();
        for (child, parents) in &self.parents {
            parents.iter().for_each(|parent| children.entry(parent).or_default().push(child));
        }
        for parent in children.keys().filter(|code| self.keys.binary_search(&key_of::<Concept>(code)).is_err()) {
            self.notes.add("Concepts have a parent that the export lacks", || quoted(parent));
        }
        // Links are taken away from the top down. What remains is in a cycle, or below one.
        let mut links_above: HashMap<&Code, usize> = self.parents.iter().map(|(code, own)| (code, own.len())).collect();
        let mut free: Vec<&Code> = children.keys().copied().filter(|code| !links_above.contains_key(code)).collect();
        while let Some(parent) = free.pop() {
            for child in children.remove(parent).unwrap_or_default() {
                let links = links_above.entry(child).or_insert(1);
                *links -= 1;
                free.extend((*links == 0).then_some(child));
            }
        }
        for code in children.keys() {
            self.notes.add("The hierarchy has a cycle at or above some concepts", || quoted(code));
        }
    }
}
