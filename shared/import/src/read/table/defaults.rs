//! The values that rows get for what they leave out: those of the option `defaults`, and the repository of `into`.

use termvault_model::{RepoKind, input::quoted};

use super::{
    languages,
    meaning::{AttrType, Meaning, letters, parse_source_url},
};
use crate::read::Options;

#[derive(Default)]
pub(in crate::read) struct Defaults {
    /// A field's name and index, and its value.
    fields: Vec<(&'static str, String, String)>,
    pub(super) attributes: Vec<(String, AttrType, String)>,
    locale: Option<String>,
    /// The letters of a source's name in OpenMRS, and its URL.
    named_sources: Vec<(String, String)>,
}

impl Defaults {
    pub(in crate::read) fn new(options: &Options) -> Result<Self, String> {
        let mut defaults = Self::default();
        for (name, value) in options.defaults.iter().filter(|(_, value)| !value.is_empty()) {
            defaults.add(name, value)?;
        }
        if let Some(into) = &options.into {
            let kind = if into.kind == RepoKind::Source { "source" } else { "collection" };
            if let Some(name) = ["owner_id", "owner_type", kind].iter().find(|name| defaults.get(name, "").is_some()) {
                return Err(format!("The option into gives {name} already."));
            }
            defaults.fields.push(("owner_id", String::new(), into.owner.id.to_string()));
            defaults.fields.push(("owner_type", String::new(), into.owner.kind.name().into()));
            defaults.fields.push((kind, String::new(), into.id.to_string()));
        }
        Ok(defaults)
    }

    fn add(&mut self, name: &str, value: &str) -> Result<(), String> {
        if let Some(source) = name.strip_prefix("source:") {
            self.named_sources.push((letters(source), parse_source_url(value)?));
            return Ok(());
        }
        let unknown =
            || format!("{} is no field. Some are concept_class, datatype, locale and attr:NAME.", quoted(name));
        match Meaning::chosen(name).map_err(|_| unknown())? {
            Meaning::Field { name: "name_locale", index } if index.is_empty() => {
                let is_code = value.len() <= 3 || value.contains(['-', '_']);
                let locale = languages::of_code_or_name(value).or(is_code.then(|| value.into()));
                self.locale = Some(locale.ok_or_else(|| format!("{} is no language, such as fr.", quoted(value)))?);
            }
            Meaning::Field { name: "id", .. } => return Err("Each row needs an id of its own.".into()),
            Meaning::Field { name, index } => self.fields.push((name, index, value.into())),
            Meaning::Attribute { key, kind } => self.attributes.push((key, kind, value.into())),
            Meaning::Parents => self.fields.push(("parent_concept_urls", String::new(), value.into())),
            _ => return Err(unknown()),
        }
        Ok(())
    }

    pub(super) fn get(&self, name: &str, index: &str) -> Option<&str> {
        let found = self.fields.iter().rfind(|(own_name, own_index, _)| *own_name == name && own_index == index);
        found.map(|(_, _, value)| value.as_str())
    }

    pub(in crate::read) fn given_locale(&self) -> Option<&str> {
        self.locale.as_deref()
    }

    pub(super) fn locale(&self) -> &str {
        self.given_locale().unwrap_or("en")
    }

    pub(super) fn source_named(&self, name: &str) -> Option<&str> {
        let wanted = letters(name);
        self.named_sources.iter().rfind(|(own, _)| *own == wanted).map(|(_, url)| url.as_str())
    }
}
