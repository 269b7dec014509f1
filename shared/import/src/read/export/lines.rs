//! Puts an export's lines together, in the order in which they are applied.

use std::{
    collections::{HashMap, HashSet, hash_map},
    io,
    ops::ControlFlow,
};

use serde_json::{Value, json};
use termvault_model::{
    Number, OwnerKind, RepoKind, RepoUrl, Resource, Time,
    exported::{REPEAT, read_reference},
    input::{Object, quoted, text_of},
    repo::{Repo, RepoPatch},
    version::{HEAD, VersionPatch},
};

use super::{
    fields::{self, ExportList, picked},
    items::{Urls, shorten_reference},
    spool::{ExportSpool, SpooledItem},
};
use crate::{
    fingerprint::fingerprint,
    line::{CREATE_IF_ABSENT, is_blank},
    notes::Notes,
    read::{
        Options,
        lines::{BadLine, Emit, Line},
    },
    statement::{COPIED_VERSION, PREAMBLE, Preamble, StatementSurvey},
};

pub(super) struct Lines<'a> {
    spool: &'a ExportSpool,
    urls: Urls,
    repo: Object,
    /// `None` for a source that was read with its content. That may be one page of it, and so states nothing.
    preamble: Option<Preamble>,
    version: Option<Object>,
}

/// Numbers the lines, and passes them on until they are no longer wanted.
struct LineNumberer<'a> {
    emit: Emit<'a>,
    number: u64,
    is_stopped: bool,
}

impl LineNumberer<'_> {
    fn send(&mut self, value: Result<Object, BadLine>) {
        self.number += 1;
        self.is_stopped = self.is_stopped || (self.emit)(Line { number: self.number, value }).is_break();
    }
}

fn object(value: Value) -> Object {
    if let Value::Object(fields) = value { fields } else { Object::new() }
}

/// A line of this type about something in `repo`.
fn line_in(repo: &RepoUrl, line_type: &str, mut fields: Object) -> Object {
    let mut line = Object::with_capacity(fields.len() + 5);
    line.insert("type".into(), line_type.into());
    line.insert("owner".into(), repo.owner.id.as_str().into());
    line.insert("owner_type".into(), repo.owner.kind.name().into());
    line.insert(repo.kind.noun().into(), repo.id.as_str().into());
    line.append(&mut fields);
    line
}

/// Leaves out the settings that cannot be read, with a warning. They are no reason to refuse the content.
fn drop_unreadable(settings: &mut Object, notes: &mut Notes, check: impl Fn(&Object) -> termvault_model::Result<()>) {
    settings.get_mut("extras").and_then(Value::as_object_mut).map(|extras| extras.shift_remove("__export_time"));
    while let Err(error) = check(settings) {
        let faults = error.messages.iter().filter(|(field, _)| field != "id" && settings.contains_key(field));
        let faults: Vec<_> = faults.collect();
        if faults.is_empty() {
            return;
        }
        for (field, message) in faults {
            settings.shift_remove(field);
            notes.add("Settings cannot be stored, and are left out", || format!("{field}: {message}"));
        }
    }
}

fn repo_line(spool: &ExportSpool, urls: &Urls, notes: &mut Notes) -> Object {
    let to = &urls.to;
    let names = fields::settings(to.kind);
    let own = spool.fields.get(to.kind.noun()).and_then(Value::as_object).unwrap_or(&spool.fields);
    let is_unknown = |(field, value): &(&String, &Value)| fields::is_unknown_setting(field, &names) && !is_blank(value);
    let mut unknown: Vec<&String> = spool.fields.iter().chain(own).filter(is_unknown).map(|(field, _)| field).collect();
    unknown.sort();
    unknown.dedup();
    unknown.into_iter().for_each(|field| notes.add("Settings are unknown, and are left out", || quoted(field)));
    let mut line =
        object(json!({"type": to.kind.name(), "owner": to.owner.id, "owner_type": to.owner.kind.name(), "id": to.id}));
    line.extend(picked(&spool.fields, names.iter().map(String::as_str)));
    line.extend(picked(own, names.iter().map(String::as_str)));
    if line.get("name").and_then(Value::as_str).is_none_or(|name| name.trim().is_empty()) {
        line.insert("name".into(), to.id.as_str().into());
    }
    line.get_mut("hierarchy_root_url").into_iter().for_each(|url| urls.settle_concept_urls(url));
    drop_unreadable(&mut line, notes, |line| {
        Repo::create(Number::new(0), to.kind, &RepoPatch::read(to.kind, line)?).map(drop)
    });
    line
}

/// The id that the export gives its version, unless it is of HEAD.
fn own_version_id(spool: &ExportSpool) -> Option<Value> {
    let id = ["version", "id"].into_iter().filter_map(|field| spool.fields.get(field)).find(|id| !is_blank(id))?;
    (spool.text("type").ends_with("Version") && id != HEAD).then(|| id.clone())
}

fn version_line(spool: &ExportSpool, to: &RepoUrl, options: &Options, notes: &mut Notes) -> Option<Object> {
    let id = options.version.as_ref().map(|id| id.as_str().into()).or_else(|| own_version_id(spool))?;
    let mut version = picked(&spool.fields, fields::VERSION.iter().copied());
    version.insert("id".into(), id);
    drop_unreadable(&mut version, notes, |line| VersionPatch::read(line).map(drop));
    Some(line_in(to, &format!("{} Version", to.kind.name()), version))
}

fn preamble(spool: &ExportSpool, kind: RepoKind) -> Option<Preamble> {
    if spool.text("type") == "Source" {
        return None;
    }
    let time = |value: &Value| Time::parse(value.as_str()?);
    let own_time = |field: &str| time(spool.fields.get(field)?);
    let made = match own_version_id(spool) {
        Some(_) => own_time("created_on").or_else(|| own_time("created_at")),
        None => own_time("updated_on").max(spool.changed),
    };
    let copies = spool.sources.iter().filter(|_| kind == RepoKind::Collection);
    Some(Preamble {
        made,
        changed: spool.changed,
        repo_created: spool.fields.get(kind.noun()).and_then(|repo| time(&repo["created_on"])),
        locales: copies.map(|source| (source.url.to_string(), source.shown_locales())).collect(),
        digest: None,
    })
}

impl<'a> Lines<'a> {
    pub(super) fn new(
        spool: &'a ExportSpool,
        from: RepoUrl,
        to: RepoUrl,
        options: &Options,
        notes: &mut Notes,
    ) -> Self {
        let mut concepts: HashMap<RepoUrl, HashSet<u64>> = HashMap::new();
        for entry in &spool.lists[ExportList::Concepts as usize] {
            let source = if from.kind == RepoKind::Source { Some(&from) } else { source_of(spool, entry) };
            if let Some(source) = source {
                concepts.entry(source.clone()).or_default().insert(entry.key);
            }
        }
        let urls = Urls { from, to, concepts };
        Self {
            spool,
            repo: repo_line(spool, &urls, notes),
            preamble: preamble(spool, urls.to.kind),
            version: version_line(spool, &urls.to, options, notes),
            urls,
        }
    }

    /// What tells a file of these lines from one that was edited afterwards.
    pub(super) fn digest(&self) -> io::Result<Option<String>> {
        let mut survey = StatementSurvey::default();
        self.emit(None, &mut Notes::default(), &mut |line| {
            survey.learn(&line);
            ControlFlow::Continue(())
        })?;
        Ok(survey.digest())
    }

    pub(super) fn emit(&self, digest: Option<String>, notes: &mut Notes, emit: Emit) -> io::Result<()> {
        let mut output = LineNumberer { emit, number: 0, is_stopped: false };
        let owner = &self.urls.to.owner;
        if owner.kind == OwnerKind::Organization {
            let line = json!({"type": "Organization", "id": owner.id, "name": owner.id, "__action": CREATE_IF_ABSENT});
            output.send(Ok(object(line)));
        }
        let mut repo = self.repo.clone();
        repo.extend(
            self.preamble.clone().map(|preamble| (PREAMBLE.to_owned(), json!(Preamble { digest, ..preamble }))),
        );
        output.send(Ok(repo));
        let mut entries = Vec::new();
        for list in [ExportList::Concepts, ExportList::Mappings] {
            entries.extend(self.newest_states(list, notes)?.into_iter().map(|entry| (list, entry)));
        }
        if self.is_collection() {
            entries.sort_by_key(|(_, entry)| source_of(self.spool, entry));
        }
        for (list, entry) in entries {
            if output.is_stopped {
                return Ok(());
            }
            output.send(self.content_line(list, entry, notes)?);
        }
        self.emit_references(&mut output, notes)?;
        self.version.iter().for_each(|version| output.send(Ok(version.clone())));
        Ok(())
    }

    fn is_collection(&self) -> bool {
        self.urls.to.kind == RepoKind::Collection
    }

    /// Oldest first. OCL can export several states of one resource, of which the newest stays.
    fn newest_states(&self, list: ExportList, notes: &mut Notes) -> io::Result<Vec<&'a SpooledItem>> {
        let mut entries: Vec<&SpooledItem> = Vec::new();
        let mut places: HashMap<(Option<u16>, u64), usize> = HashMap::new();
        for entry in self.spool.lists[list as usize].iter().rev() {
            let known = match places.entry((entry.source.filter(|_| self.is_collection()), entry.key)) {
                hash_map::Entry::Occupied(place) => &mut entries[*place.get()],
                hash_map::Entry::Vacant(place) => {
                    place.insert(entries.len());
                    entries.push(entry);
                    continue;
                }
            };
            if entry.version >= known.version {
                *known = entry;
            }
            let id = self.spool.item(entry)?.get("id").and_then(|id| text_of(id).ok()).unwrap_or_default();
            let headline = format!("The export holds several states of some {}. The newest is taken", list.field());
            notes.add(&headline, || quoted(&id));
        }
        Ok(entries)
    }

    fn content_line(
        &self,
        list: ExportList,
        entry: &SpooledItem,
        notes: &mut Notes,
    ) -> io::Result<Result<Object, BadLine>> {
        let mut item = self.spool.item(entry)?;
        item.get_mut("parent_concept_urls").into_iter().for_each(|urls| self.urls.settle_concept_urls(urls));
        if list == ExportList::Mappings {
            self.urls.settle_mapping(&mut item, notes);
        }
        if !self.is_collection() {
            // A source's own locales choose among a concept's names.
            item.shift_remove("display_locale");
            return Ok(Ok(line_in(&self.urls.to, list.line_type(), item)));
        }
        let Some(source) = source_of(self.spool, entry) else {
            return Ok(Err(BadLine {
                message: "It has no url, so its source is unknown.".into(),
                kind: Some(list.line_type().into()),
                id: item.get("id").and_then(|id| text_of(id).ok()).map(String::from),
            }));
        };
        item.extend((entry.version > 0).then(|| (COPIED_VERSION.to_owned(), entry.version.into())));
        Ok(Ok(line_in(source, &format!("{} Copy", list.line_type()), item)))
    }

    fn emit_references(&self, output: &mut LineNumberer, notes: &mut Notes) -> io::Result<()> {
        let mut repeats: HashMap<u64, u32> = HashMap::new();
        for entry in self.spool.lists[ExportList::References as usize].iter().rev() {
            let mut item = self.spool.item(entry)?;
            if !self.is_collection() {
                let expression = item.get("expression").and_then(Value::as_str).unwrap_or_default();
                notes.add("A source has no references, so these are left out", || quoted(expression));
                continue;
            }
            shorten_reference(&mut item);
            if let Ok(reference) = read_reference(&item) {
                let earlier = repeats.entry(fingerprint(&[&reference.key()])).or_default();
                item.extend((*earlier > 0).then(|| (REPEAT.to_owned(), (*earlier).into())));
                *earlier += 1;
            }
            output.send(Ok(line_in(&self.urls.to, ExportList::References.line_type(), item)));
        }
        Ok(())
    }
}

fn source_of<'a>(spool: &'a ExportSpool, entry: &SpooledItem) -> Option<&'a RepoUrl> {
    entry.source.map(|place| &spool.sources[usize::from(place)].url)
}
