//! An export that has been read. Its items wait in a temporary file, since they are needed in another order.

use std::{
    collections::{BTreeMap, HashMap},
    fs::File,
    io::{self, BufWriter, Read, Seek, SeekFrom, Write},
};

use serde_json::Value;
use termvault_model::{
    Mnemonic, OwnerKind, OwnerUrl, RepoKind, RepoUrl, Text, Time,
    input::{Object, depth, number_of, quoted, text_of},
    limits,
    url::RepoPath,
};

use super::{
    fields::{ExportList, Use, use_in_label},
    items::put_display_name_last,
};
use crate::{
    fingerprint::fingerprint,
    line::is_blank,
    notes::Notes,
    read::error::{MAX_FILE_BYTES, export_too_large},
};

/// A collection keeps a copy of each source that it embeds, and lists them all in its record.
const MOST_SOURCES: usize = 500;
/// Each is listed in memory. Real items reach the limit on stored bytes first.
const MOST_ITEMS: usize = 2_000_000;
/// So many of a source's locales are counted, and so many are kept with its copy.
const COUNTED_LOCALES: usize = 100;
const KEPT_LOCALES: usize = 8;

/// Where an item lies in the temporary file, and what is known of it without reading it.
#[derive(Clone, Copy)]
pub(super) struct SpooledItem {
    offset: u64,
    length: u32,
    /// Its place in `Spool::sources`. `None` if the item does not say where it belongs.
    pub(super) source: Option<u16>,
    /// The other server's number for this state of the item, or 0.
    pub(super) version: u64,
    /// The fingerprint of its id.
    pub(super) key: u64,
}

/// How often the concepts of one source that have a name in a locale are shown in it.
#[derive(Default)]
struct LocaleUse {
    shown: u64,
    passed_over: u64,
}

/// A source that some of the items belong to.
pub(super) struct EmbeddedSource {
    pub(super) url: RepoUrl,
    locales: BTreeMap<Text, LocaleUse>,
}

#[derive(Default)]
pub(super) struct ExportSpool {
    /// The export's own fields.
    pub(super) fields: Object,
    pub(super) has_lists: bool,
    pub(super) lists: [Vec<SpooledItem>; 3],
    pub(super) sources: Vec<EmbeddedSource>,
    /// The last change to any item.
    pub(super) changed: Option<Time>,
    pub(super) notes: Notes,
    source_places: HashMap<RepoUrl, u16>,
    pub(super) file: Option<BufWriter<File>>,
    written: u64,
}

impl RawItem {
    fn text(&self, field: &str) -> Option<&str> {
        self.consulted.get(field)?.as_str()
    }

    /// The source that it belongs to.
    fn source(&self) -> Option<RepoUrl> {
        let by_fields = || {
            let kind = if self.text("owner_type") == Some("User") { OwnerKind::User } else { OwnerKind::Organization };
            let owner = OwnerUrl { kind, id: Mnemonic::parse(self.text("owner")?).ok()? };
            Some(RepoUrl { owner, kind: RepoKind::Source, id: Mnemonic::parse(self.text("source")?).ok()? })
        };
        let by_url = self.text("url").and_then(RepoPath::parse).map(|path| path.repo);
        by_url.filter(|url| url.kind == RepoKind::Source).or_else(by_fields)
    }

    /// Leaves a concept's names and descriptions only the fields that are stored.
    fn trim_labels(&mut self) {
        let lists = self.stored.iter_mut().filter(|(field, _)| matches!(field.as_str(), "names" | "descriptions"));
        let labels = lists.filter_map(|(_, list)| list.as_array_mut()).flatten();
        for label in labels.filter_map(Value::as_object_mut) {
            let unknown = label.iter().filter(|(field, value)| use_in_label(field) == Use::Unknown && !is_blank(value));
            self.unknown.extend(unknown.map(|(field, _)| Text::from(field)));
            label.retain(|field, _| use_in_label(field) == Use::Stored);
        }
    }
}

impl ExportSpool {
    /// One of the export's own fields, or nothing if that is no text.
    pub(super) fn text(&self, field: &str) -> &str {
        self.fields.get(field).and_then(Value::as_str).unwrap_or_default()
    }

    pub(super) fn add(&mut self, list: ExportList, mut item: RawItem) -> io::Result<()> {
        if self.lists.iter().map(Vec::len).sum::<usize>() >= MOST_ITEMS {
            return Err(io::Error::other(format!("An export has at most {MOST_ITEMS} items")));
        }
        if item.stored.values().any(|value| depth(value) >= limits::NESTING) {
            return Err(io::Error::other(format!("JSON may nest at most {} levels deep", limits::NESTING)));
        }
        let source = item.source().map(|url| self.place_of(url)).transpose()?;
        if list == ExportList::Concepts {
            item.trim_labels();
            self.learn_display_name(source, &mut item);
        }
        let id = item.stored.get("id").and_then(|id| text_of(id).ok()).unwrap_or_default();
        for field in &item.unknown {
            let headline = format!("The field {} of {} is unknown, and is left out", quoted(field), list.field());
            self.notes.add(&headline, || quoted(&id));
        }
        self.changed = self.changed.max(item.text("updated_on").and_then(Time::parse));
        let text = serde_json::to_vec(&item.stored)?;
        self.lists[list as usize].push(SpooledItem {
            offset: self.written,
            length: text.len() as u32,
            source,
            version: item.consulted.get("version").and_then(|value| number_of(value, "").ok()).unwrap_or(0),
            key: fingerprint(&[termvault_model::mapping::without_outer_breaks(&id)]),
        });
        self.written += text.len() as u64;
        if self.written > MAX_FILE_BYTES {
            return Err(io::Error::other(export_too_large()));
        }
        match &mut self.file {
            Some(file) => file.write_all(&text),
            none => none.insert(BufWriter::new(tempfile::tempfile()?)).write_all(&text),
        }
    }

    fn place_of(&mut self, url: RepoUrl) -> io::Result<u16> {
        if let Some(place) = self.source_places.get(&url) {
            return Ok(*place);
        }
        if self.sources.len() == MOST_SOURCES {
            return Err(io::Error::other(format!("An export holds the content of at most {MOST_SOURCES} sources")));
        }
        let place = self.sources.len() as u16;
        self.source_places.insert(url.clone(), place);
        self.sources.push(EmbeddedSource { url, locales: BTreeMap::new() });
        Ok(place)
    }

    /// A collection's export does not give its sources' locales, but its display names tell them.
    fn learn_display_name(&mut self, source: Option<u16>, item: &mut RawItem) {
        let text = |field: &str| item.consulted.get(field)?.as_str();
        let Some((shown, locale)) = text("display_name").zip(text("display_locale")) else { return };
        let Some(Value::Array(names)) = item.stored.get_mut("names") else { return };
        put_display_name_last(names, shown, locale);
        let Some(source) = source.map(|place| &mut self.sources[usize::from(place)]) else { return };
        let active = names.iter().filter(|name| name["retired"] != true);
        for own in active.filter_map(|name| name["locale"].as_str()).filter(|own| own.len() <= 24) {
            if source.locales.len() < COUNTED_LOCALES || source.locales.contains_key(own) {
                let used = source.locales.entry(own.into()).or_default();
                *(if own == locale { &mut used.shown } else { &mut used.passed_over }) += 1;
            }
        }
        if names.iter().any(|name| name["locale"] != locale) {
            item.stored.insert("display_locale".into(), locale.into());
        }
    }

    pub(super) fn item(&self, entry: &SpooledItem) -> io::Result<Object> {
        let mut file = self.file.as_ref().ok_or(io::ErrorKind::NotFound)?.get_ref();
        let mut text = vec![0; entry.length as usize];
        file.seek(SeekFrom::Start(entry.offset))?;
        file.read_exact(&mut text)?;
        Ok(serde_json::from_slice(&text)?)
    }
}

impl EmbeddedSource {
    /// The locales that names are shown in. The default one is that which is never passed over.
    pub(super) fn shown_locales(&self) -> Vec<Text> {
        let mut shown: Vec<_> = self.locales.iter().filter(|(_, used)| used.shown > 0).collect();
        shown.sort_by_key(|(_, used)| (used.passed_over > 0, std::cmp::Reverse(used.shown)));
        shown.into_iter().take(KEPT_LOCALES).map(|(locale, _)| locale.clone()).collect()
    }
}

/// A concept, mapping or reference, less its derived fields.
#[derive(Default)]
pub(crate) struct RawItem {
    pub(crate) stored: Object,
    pub(crate) consulted: Object,
    /// The names of the unknown fields that are not blank.
    pub(crate) unknown: Vec<Text>,
}
