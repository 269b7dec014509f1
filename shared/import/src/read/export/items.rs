//! Settles what an export's items leave open or say in two ways, so that each line has one meaning.

use std::collections::{HashMap, HashSet};

use serde_json::Value;
use termvault_model::{
    Code, ContentKind, ContentUrl, RepoUrl,
    exported::read_reference,
    input::{Object, quoted, text_of},
    mapping::{EndFields, FROM, TO},
    url::{RepoPath, decode},
};

use crate::{fingerprint::fingerprint, line::is_blank, notes::Notes};

/// Of equally ranked names the last is shown. OCL shows the last that was made, which is not always last in its list.
pub(super) fn put_display_name_last(names: &mut [Value], shown: &str, locale: &str) {
    let matches = names.iter().enumerate().rev().filter(|(_, name)| name["name"] == shown && name["locale"] == locale);
    let best = matches.min_by_key(|(_, name)| (name["retired"] == true, name["locale_preferred"] != true));
    let Some((place, _)) = best else { return };
    let is_rival =
        |name: &Value| ["locale", "locale_preferred", "retired"].iter().all(|field| name[field] == names[place][field]);
    if let Some(last) = names.iter().rposition(is_rival) {
        names.swap(place, last);
    }
}

/// Rewrites the URLs in an export's items.
pub(super) struct Urls {
    /// The exported repository, and the one that it becomes.
    pub(super) from: RepoUrl,
    pub(super) to: RepoUrl,
    /// For each source, the fingerprints of the ids of its concepts in the export.
    pub(super) concepts: HashMap<RepoUrl, HashSet<u64>>,
}

impl Urls {
    fn moved(&self, repo: RepoUrl) -> RepoUrl {
        if repo == self.from { self.to.clone() } else { repo }
    }

    fn holds(&self, source: &RepoUrl, id: &str) -> bool {
        self.concepts.get(source).is_some_and(|ids| ids.contains(&fingerprint(&[id])))
    }

    /// The concept that a URL names, and whether the export holds it. OCL encodes an id twice, Termvault once, and
    /// an id may itself look encoded, so `code` and the export's own ids decide.
    fn concept(&self, text: &str, code: Option<&str>) -> Option<(ContentUrl, bool)> {
        let url = ContentUrl::parse(text).filter(|url| url.kind == ContentKind::Concept)?;
        let as_written = RepoPath::parse(text)?.rest[1..].join("/");
        let spellings = [url.code.as_str().into(), decode(&url.code), decode(&as_written), as_written.as_str().into()];
        let held = || spellings.iter().filter(|spelling| self.holds(&url.repo, spelling));
        let is_the_code = |spelling: &&std::borrow::Cow<str>| Some(spelling.as_ref()) == code;
        let held_id = held().find(is_the_code).or_else(|| held().next());
        let id = held_id.or_else(|| spellings.iter().find(is_the_code)).unwrap_or(&spellings[0]);
        let settled = ContentUrl {
            repo: self.moved(url.repo.clone()),
            code: Code::parse(id).ok()?,
            revision: None,
            ..url.clone()
        };
        Some((settled, held_id.is_some()))
    }

    /// Rewrites a concept's URL, or each in a list.
    pub(super) fn settle_concept_urls(&self, value: &mut Value) {
        match value {
            Value::Array(items) => items.iter_mut().for_each(|item| self.settle_concept_urls(item)),
            Value::String(text) => {
                if let Some((url, _)) = self.concept(text, None) {
                    *text = url.to_string();
                }
            }
            _ => {}
        }
    }

    pub(super) fn settle_mapping(&self, mapping: &mut Object, notes: &mut Notes) {
        for names in [&FROM, &TO] {
            self.settle_end(mapping, names, notes);
        }
    }

    fn settle_end(&self, mapping: &mut Object, names: &EndFields, notes: &mut Notes) {
        let text = |field: &str| text_of(mapping.get(field)?).ok().filter(|text| !text.is_empty());
        let id = text("id").unwrap_or_default();
        let code = text(names.code);
        let concept = text(names.concept_url).and_then(|url| self.concept(&url, code.as_deref()));
        let source = text(names.source_url).and_then(|url| RepoUrl::parse_versioned(&url));
        let mut source = source.map(|(repo, version)| (self.moved(repo), version));
        if code.as_ref().is_some_and(|code| code.contains(char::is_control) && code.trim() != code) {
            notes.add("Mappings have a code with a line break around it, which is trimmed", || quoted(&id));
        }
        if let Some((url, is_held)) = concept {
            if let Some((stale, _)) = source.take_if(|(repo, _)| *repo != url.repo) {
                let headline = "Mappings have a source URL that is not their concept's. The concept's URL holds";
                notes.add(headline, || format!("{}, not {stale}", quoted(&id)));
                source = Some((url.repo.clone(), None));
            }
            match code.filter(|code| code.trim() != url.code.trim()) {
                Some(code) if !is_held => {
                    let headline = "Mappings have a code that is not the one in their concept's URL. The code holds";
                    notes.add(headline, || format!("{}: {}, not {url}", quoted(&id), quoted(&code)));
                    mapping.insert(names.concept_url.into(), Value::Null);
                    source = Some((url.repo, url.version));
                }
                other_code => {
                    if let Some(code) = other_code {
                        let headline = "Mappings have a code that is not the one in their concept's URL. The URL holds";
                        notes.add(headline, || format!("{}: {url}, not {}", quoted(&id), quoted(&code)));
                    }
                    mapping.insert(names.concept_url.into(), url.to_string().into());
                    mapping.insert(names.code.into(), url.code.as_str().into());
                }
            }
        }
        if let Some((repo, version)) = source {
            let url = version.map_or_else(|| repo.to_string(), |id| repo.version(&id));
            mapping.insert(names.source_url.into(), url.into());
        }
    }
}

/// Drops the fields of a reference that are empty, or that its expression says already.
pub(super) fn shorten_reference(reference: &mut Object) {
    reference.retain(|_, value| !is_blank(value));
    let mut short = reference.clone();
    short.retain(|field, _| !matches!(field.as_str(), "system" | "code" | "resource_version" | "reference_type"));
    if read_reference(&short).is_ok_and(|read| Ok(read) == read_reference(reference)) {
        *reference = short;
    }
}
