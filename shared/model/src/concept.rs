//! Concepts, and the partial updates that make and change them.

use std::borrow::Cow;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{
    Code, ContentUrl, Error, Extras, Kind, Label, LabelKind, Repo, RepoUrl, Resource, Result, Text,
    input::{Fields, Nullable, Object, assign, quoted, text_of},
    label::LabelPatch,
    limits,
    mapping::NestedMapping,
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Concept {
    pub id: Code,
    pub external_id: Option<Text>,
    pub class: Text,
    pub datatype: Text,
    pub names: Vec<Label>,
    pub descriptions: Vec<Label>,
    /// Concepts of the same source.
    pub parents: Vec<Code>,
    /// The URLs of parents in other sources. Only an export or a clone brings such.
    #[serde(default)]
    pub other_parents: Box<[Text]>,
    /// The locale of the name that a copy's own server showed. Its source's locales are not known here.
    #[serde(default)]
    pub shown_locale: Option<Text>,
    pub extras: Extras,
    pub retired: bool,
    pub retire_reason: Option<Text>,
    /// The highest id that a name or description has had, so that none is used twice.
    pub last_label: u32,
}

impl Resource for Concept {
    const KIND: Kind = Kind::Concept;

    fn key(&self) -> Cow<'_, str> {
        self.id.as_str().into()
    }

    fn weight(&self) -> usize {
        let labels = self.names.iter().chain(&self.descriptions);
        self.extras.as_json().len() + labels.map(|label| size_of::<Label>() + 32 + label.text.len()).sum::<usize>()
    }
}

/// A new concept, or a change to one. A field that is left out stays as it is.
#[derive(Clone, Debug, Default, JsonSchema)]
pub struct ConceptPatch {
    pub id: Option<Code>,
    #[schemars(with = "Option<String>")]
    pub external_id: Nullable<Text>,
    #[schemars(rename = "concept_class", with = "Option<String>")]
    pub class: Option<Text>,
    #[schemars(with = "Option<String>")]
    pub datatype: Option<Text>,
    #[schemars(with = "Option<Vec<crate::schema::NamePatch>>")]
    pub names: Option<Vec<LabelPatch>>,
    #[schemars(with = "Option<Vec<crate::schema::DescriptionPatch>>")]
    pub descriptions: Option<Vec<LabelPatch>>,
    #[schemars(rename = "parent_concept_urls")]
    pub parents: Option<Vec<ContentUrl>>,
    pub extras: Option<Extras>,
    pub retired: Option<bool>,
    #[schemars(with = "Option<String>")]
    pub retire_reason: Nullable<Text>,
    /// Mappings from this concept, saved with it.
    #[schemars(with = "Option<Vec<crate::mapping::MappingPatch>>")]
    pub mappings: Vec<NestedMapping>,
    #[schemars(rename = "update_comment", with = "Option<String>")]
    pub comment: Option<Text>,
    /// Whether its names, descriptions and attributes join the concept's own. Otherwise they replace them.
    #[schemars(skip)]
    pub is_partial: bool,
}

impl ConceptPatch {
    pub fn read(object: &Object) -> Result<Self> {
        let mut fields = Fields::new(object);
        let [names, descriptions] = LabelKind::BOTH
            .map(|kind| fields.objects(kind.plural(), limits::LIST_ITEMS, |item| LabelPatch::read_whole(kind, item)));
        let mut parents =
            |field| fields.list(field, limits::LIST_ITEMS, |url| ContentUrl::parse_concept(&text_of(url)?));
        let patch = Self {
            parents: parents("parent_concept_urls").or_else(|| parents("parent_concept_url")),
            id: fields.code("id"),
            external_id: fields.nullable_text("external_id"),
            class: fields.filled("concept_class"),
            datatype: fields.text("datatype"),
            names,
            descriptions,
            extras: Extras::read(&mut fields),
            retired: fields.flag("retired"),
            retire_reason: fields.nullable_text("retire_reason"),
            mappings: fields.objects("mappings", limits::ACTIONS, NestedMapping::read).unwrap_or_default(),
            comment: crate::action::read_comment(&mut fields),
            is_partial: false,
        };
        fields.finish(patch)
    }

    /// The patch as a `PUT` or an import line means it: whoever sends the names sends the descriptions too.
    pub fn replacing(mut self) -> Self {
        if self.names.is_some() {
            self.descriptions.get_or_insert_default();
        }
        self
    }

    pub fn labels(&self, kind: LabelKind) -> Option<&[LabelPatch]> {
        if kind == LabelKind::Name { self.names.as_deref() } else { self.descriptions.as_deref() }
    }
}

impl Concept {
    pub fn empty(id: Code) -> Self {
        Self {
            id,
            external_id: None,
            class: Text::default(),
            datatype: "None".into(),
            names: Vec::new(),
            descriptions: Vec::new(),
            parents: Vec::new(),
            other_parents: Box::default(),
            shown_locale: None,
            extras: Extras::default(),
            retired: false,
            retire_reason: None,
            last_label: 0,
        }
    }

    /// Applies all but the nested mappings. `source` and `url` are the concept's own.
    pub fn apply(&mut self, patch: &ConceptPatch, source: &Repo, url: &RepoUrl) -> Result<()> {
        crate::action::keep_id("id", &self.id, patch.id.as_deref())?;
        assign(&mut self.external_id, &patch.external_id);
        assign(&mut self.class, &patch.class);
        assign(&mut self.datatype, &patch.datatype);
        assign(&mut self.extras, &patch.extras);
        assign(&mut self.retired, &patch.retired);
        assign(&mut self.retire_reason, &patch.retire_reason);
        for kind in LabelKind::BOTH {
            if let Some(wanted) = patch.labels(kind) {
                self.replace_labels(kind, wanted, source.auto_id(kind.auto_field()).scheme.is_some());
            }
        }
        if let Some(parents) = &patch.parents {
            self.replace_parents(parents, url)?;
        }
        Ok(())
    }

    /// Takes the spaces off both ends of its external id and its labels' texts, unless they were there before.
    pub fn trim_new_texts(&mut self, before: Option<&Self>) {
        if before.is_none_or(|before| before.external_id != self.external_id) {
            self.external_id = self.external_id.as_deref().map(|id| id.trim().into());
        }
        for kind in LabelKind::BOTH {
            let old = before.map_or(&[][..], |before| before.labels(kind));
            for label in self.labels_mut(kind).iter_mut().filter(|label| label.text.trim() != label.text) {
                if old.iter().all(|old| old.text != label.text) {
                    label.text = label.text.trim().into();
                }
            }
        }
    }

    /// A parent in another source may stay, but none may be added.
    fn replace_parents(&mut self, parents: &[ContentUrl], source: &RepoUrl) -> Result<()> {
        let mut others = Vec::new();
        self.parents.clear();
        for parent in parents {
            if parent.repo != *source {
                let url = Text::from(parent.repo.concept(&parent.code));
                if !self.other_parents.contains(&url) {
                    let message = format!("{parent} is in another source. A parent must be in {source}.");
                    return Err(Error::invalid("parent_concept_urls", message));
                }
                others.push(url);
            } else if !self.parents.contains(&parent.code) {
                self.parents.push(parent.code.clone());
            }
        }
        self.other_parents = others.into();
        Ok(())
    }

    /// The URLs of all its parents. `source` is the concept's own.
    pub fn parent_urls(&self, source: &RepoUrl) -> impl Iterator<Item = String> {
        let own = self.parents.iter().map(|parent| source.concept(parent));
        own.chain(self.other_parents.iter().map(Text::to_string))
    }

    /// An entry that was there before keeps its id, and the external id that the source gave it.
    fn replace_labels(&mut self, kind: LabelKind, wanted: &[LabelPatch], keep_external_ids: bool) {
        let mut old: Vec<Option<Label>> = std::mem::take(self.labels_mut(kind)).into_iter().map(Some).collect();
        let mut take =
            |same: &dyn Fn(&Label) -> bool| old.iter_mut().find_map(|slot| slot.take_if(|label| same(label)));
        let by_text = |patch: &LabelPatch| {
            take(&|old| Some(&old.text) == patch.text.as_ref() && Some(&old.locale) == patch.locale.as_ref())
        };
        let matches: Vec<Option<Label>> = wanted.iter().map(by_text).collect();
        let mut labels = Vec::with_capacity(wanted.len());
        for (patch, before) in wanted.iter().zip(matches) {
            let before = before.or_else(|| take(&|old| Some(old.id) == patch.id));
            let mut label = Label::new(before.as_ref().map_or_else(|| self.next_label_id(), |old| old.id), patch);
            if keep_external_ids && label.external_id.as_deref().is_none_or(str::is_empty) {
                label.external_id = before.and_then(|old| old.external_id);
            }
            labels.push(label);
        }
        *self.labels_mut(kind) = labels;
    }

    pub fn next_label_id(&mut self) -> u32 {
        self.last_label += 1;
        self.last_label
    }

    pub fn labels(&self, kind: LabelKind) -> &[Label] {
        if kind == LabelKind::Name { &self.names } else { &self.descriptions }
    }

    pub fn labels_mut(&mut self, kind: LabelKind) -> &mut Vec<Label> {
        if kind == LabelKind::Name { &mut self.names } else { &mut self.descriptions }
    }

    /// Where the entry with this `uuid` stands in its list.
    pub fn label_index(&self, kind: LabelKind, id: &str) -> Result<usize> {
        let index = self.labels(kind).iter().position(|label| Ok(label.id) == id.parse());
        index.ok_or_else(|| Error::not_found(format!("The concept has no {} {}.", kind.field(), quoted(id))))
    }

    pub fn active_names(&self) -> impl Iterator<Item = &Label> + Clone {
        self.names.iter().filter(|name| !name.retired)
    }

    /// The entry to show: the source's default locale first, then its other locales, then English; preferred ones first.
    /// Of equal names the last wins, as in OCL, and of equal descriptions the first.
    pub fn best_label(&self, kind: LabelKind, source: &Repo) -> Option<&Label> {
        let rank = |label: &&Label| {
            let locale = match &label.locale {
                locale if self.shown_locale.as_ref() == Some(locale) => 0,
                locale if *locale == source.default_locale => 1,
                locale if source.supported_locales.contains(locale) => 2,
                locale if locale == "en" => 3,
                _ => 4,
            };
            (label.retired, locale, !label.preferred)
        };
        match kind {
            LabelKind::Name => self.names.iter().rev().min_by_key(rank),
            LabelKind::Description => self.descriptions.iter().min_by_key(rank),
        }
    }

    pub fn display_name(&self, source: &Repo) -> Option<&str> {
        self.best_label(LabelKind::Name, source).map(|name| name.text.as_str())
    }
}
