//! Mappings: a typed link from one concept to another, on this server or not.

use std::borrow::Cow;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::{
    Code, ContentKind, ContentUrl, Error, Extras, Kind, Repo, RepoUrl, Resource, Result, Text,
    input::{Fields, Nullable, Object, assign, choice_of, number_of, quoted, required, text_of},
};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Mapping {
    pub id: Code,
    pub external_id: Option<Text>,
    pub map_type: Text,
    pub from: End,
    pub to: End,
    pub sort_weight: Option<f64>,
    pub extras: Extras,
    pub retired: bool,
    pub retire_reason: Option<Text>,
}

/// Where the concept at one end lives.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Place {
    /// The mapping's own source.
    Home,
    /// Another repository, by its relative URL. It need not exist.
    Repo(Box<str>),
    /// A code system, by its canonical URL.
    System(Box<str>),
    /// Not said. OCL's exports hold such mappings.
    Unknown,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct End {
    pub place: Place,
    pub code: Code,
    pub name: Option<Box<str>>,
    pub version: Option<Box<str>>,
    /// The canonical URL that the sender called a `Home` or `Repo` by. Replies and checksums show it.
    pub alias: Option<Box<str>>,
    /// Whether an export gave the concept's URL. Replies then show it, even if the concept is not on this server.
    #[serde(default)]
    pub is_linked: bool,
}

impl End {
    pub fn home(code: Code) -> Self {
        Self { place: Place::Home, code, name: None, version: None, alias: None, is_linked: false }
    }

    /// Whether both name one concept, in whichever version.
    pub fn is_same(&self, other: &Self) -> bool {
        self.code == other.code && self.place == other.place
    }

    pub fn is_home(&self, code: &str) -> bool {
        self.code.as_str() == code && self.place == Place::Home
    }

    /// The repository that it names by a relative URL.
    pub fn repo(&self, home: &RepoUrl) -> Option<RepoUrl> {
        match &self.place {
            Place::Home => Some(home.clone()),
            Place::Repo(url) => RepoUrl::parse_versioned(url).map(|(repo, _)| repo),
            Place::System(_) | Place::Unknown => None,
        }
    }

    /// `from_source_url` or `to_source_url`.
    pub fn source_url(&self, home: &RepoUrl) -> Option<Cow<'_, str>> {
        match (&self.alias, &self.place) {
            (Some(url), _) | (None, Place::Repo(url) | Place::System(url)) => Some(Cow::Borrowed(url)),
            (None, Place::Home) => Some(home.to_string().into()),
            (None, Place::Unknown) => None,
        }
    }
}

impl Resource for Mapping {
    const KIND: Kind = Kind::Mapping;

    fn key(&self) -> Cow<'_, str> {
        self.id.as_str().into()
    }

    fn weight(&self) -> usize {
        96 + self.extras.as_json().len()
    }
}

#[derive(Clone, Debug, Default)]
pub struct EndPatch {
    pub concept_url: Option<ContentUrl>,
    pub source_url: Option<Text>,
    pub code: Option<Code>,
    pub name: Nullable<Text>,
    pub version: Nullable<Text>,
}

/// A new mapping, or a change to one. A field that is left out stays as it is.
#[derive(Clone, Debug, Default, JsonSchema)]
pub struct MappingPatch {
    pub id: Option<Code>,
    #[schemars(with = "Option<String>")]
    pub external_id: Nullable<Text>,
    #[schemars(with = "Option<String>")]
    pub map_type: Option<Text>,
    #[schemars(flatten, with = "crate::schema::FromFields")]
    pub from: EndPatch,
    #[schemars(flatten, with = "crate::schema::ToFields")]
    pub to: EndPatch,
    pub sort_weight: Nullable<f64>,
    pub extras: Option<Extras>,
    pub retired: Option<bool>,
    #[schemars(with = "Option<String>")]
    pub retire_reason: Nullable<Text>,
    #[schemars(rename = "update_comment", with = "Option<String>")]
    pub comment: Option<Text>,
}

/// The names of one end's fields.
pub struct EndFields {
    pub concept_url: &'static str,
    pub source_url: &'static str,
    pub code: &'static str,
    pub name: &'static str,
    pub version: &'static str,
}

pub const FROM: EndFields = EndFields {
    concept_url: "from_concept_url",
    source_url: "from_source_url",
    code: "from_concept_code",
    name: "from_concept_name",
    version: "from_source_version",
};

pub const TO: EndFields = EndFields {
    concept_url: "to_concept_url",
    source_url: "to_source_url",
    code: "to_concept_code",
    name: "to_concept_name",
    version: "to_source_version",
};

/// A code that was pasted from a spreadsheet may end in a line break.
pub fn without_outer_breaks(code: &str) -> &str {
    if code.contains(char::is_control) { code.trim() } else { code }
}

/// A mapping that is saved with its concept.
#[derive(Clone, Debug)]
pub struct NestedMapping {
    pub patch: MappingPatch,
    /// Set by `"action": "__delete"`.
    pub is_retiring: bool,
    /// Whether it leads to the concept itself, whose id the sender may not know yet.
    pub is_to_self: bool,
}

impl NestedMapping {
    pub fn read(object: &Object) -> Result<Self> {
        const THE_CONCEPT: &str = "__parent_concept";
        let mut rest = object.clone();
        rest.retain(|field, value| !(field.contains("_concept") && value == THE_CONCEPT));
        let is_to_self = object.keys().any(|field| field.starts_with("to_") && !rest.contains_key(field));
        let mut fields = Fields::new(&rest);
        let is_retiring = fields.optional("action", |value| choice_of(value, &[("__delete", true)])).is_some();
        for field in ["from_concept", "to_concept"] {
            if fields.raw(field).is_some_and(Value::is_string) {
                fields.fail(field, format!("This takes only {THE_CONCEPT}. Give {field}_url."));
            }
        }
        fields.finish(())?;
        Ok(Self { patch: MappingPatch::read(&rest)?, is_retiring, is_to_self })
    }

    /// The patch, once the concept's id is known.
    pub fn of_concept(&self, source: &RepoUrl, concept: &Code) -> MappingPatch {
        let mut patch = self.patch.clone().or_from(concept);
        if self.is_to_self {
            let repo = source.clone();
            let code = concept.clone();
            patch.to.concept_url =
                Some(ContentUrl { repo, version: None, kind: ContentKind::Concept, code, revision: None });
        }
        patch
    }
}

impl EndPatch {
    fn read(fields: &mut Fields, names: &EndFields) -> Self {
        let source_url = |value| match text_of(value)?.trim() {
            url if url.starts_with('/') && RepoUrl::parse_versioned(url.split('|').next().unwrap_or(url)).is_none() => {
                crate::ids::check_lengths_in(url)?;
                Err(format!("{} is neither a source's URL nor a canonical URL.", quoted(url)))
            }
            url => Ok(Text::from(url)),
        };
        let concept_url = fields.optional(names.concept_url, |value| ContentUrl::parse_concept(&text_of(value)?));
        let mut source_url = fields.optional(names.source_url, source_url);
        let mut version = fields.nullable(names.version, text_of);
        if let Some((url, own)) = source_url.as_deref().and_then(|url| url.split_once('|')) {
            version = version.flatten().or((!own.is_empty()).then(|| own.into())).map(Some);
            source_url = Some(url.into());
        }
        let code = fields.optional(names.code, |value| Code::parse(without_outer_breaks(&text_of(value)?)));
        Self {
            concept_url: concept_url.map(|url| url.spelled_as(code.as_ref())),
            source_url,
            code,
            name: fields.nullable(names.name, text_of),
            version,
        }
    }

    /// Drops what the concept's URL says already, so that the URL wins wherever they disagree.
    fn follow_concept_url(&mut self) {
        if self.concept_url.is_some() {
            self.code = None;
            self.source_url.take_if(|url| RepoUrl::parse_versioned(url).is_some());
        }
    }

    /// The end after this patch, or `None` if neither says which concept is meant.
    pub fn resolve(&self, current: Option<&End>, source: &Repo, home: &RepoUrl) -> Option<End> {
        let place_of = |repo: &RepoUrl| if repo == home { Place::Home } else { Place::Repo(repo.to_string().into()) };
        let by_url = self.concept_url.as_ref().map(|url| End {
            place: place_of(&url.repo),
            version: url.version.as_deref().map(Box::from),
            ..End::home(url.code.clone())
        });
        // A client that sends back what it read changes the URL or the code, and leaves the other as it was.
        let moved = by_url.as_ref().is_some_and(|end| current.is_none_or(|current| !current.is_same(end)));
        let mut end = match (current, &by_url) {
            (Some(current), _) if !moved => current.clone(),
            (_, Some(end)) => end.clone(),
            _ => End { place: Place::Unknown, ..End::home(self.code.clone()?) },
        };
        if !moved {
            assign(&mut end.code, &self.code);
        }
        if let Some(url) = &self.source_url {
            match RepoUrl::parse_versioned(url) {
                Some(_) if moved => {}
                Some((repo, version)) => {
                    (end.place, end.alias) = (place_of(&repo), None);
                    end.version = version.as_deref().map(Box::from).or(end.version);
                }
                None if moved && current.is_some() => {}
                None if by_url.is_some() || end.alias.as_deref() == Some(url) => end.alias = Some(url.as_str().into()),
                None if source.canonical_url() == Some(url) => {
                    (end.place, end.alias) = (Place::Home, Some(url.as_str().into()));
                }
                None => (end.place, end.alias) = (Place::System(url.as_str().into()), None),
            }
        }
        if current.is_some_and(|current| !current.is_same(&end)) {
            end.name = None;
            end.is_linked = false;
        }
        let boxed = |text: &Option<Text>| text.as_deref().map(Box::from);
        assign(&mut end.name, &self.name.as_ref().map(boxed));
        assign(&mut end.version, &self.version.as_ref().map(boxed));
        end.version = by_url.and_then(|end| end.version).or(end.version);
        Some(end)
    }
}

impl MappingPatch {
    pub fn read(object: &Object) -> Result<Self> {
        let mut fields = Fields::new(object);
        let weight = |value| match number_of::<f64>(value, "a number")? {
            weight if weight.is_finite() => Ok(weight),
            _ => Err("Expected a finite number.".into()),
        };
        let patch = Self {
            id: fields.code("id"),
            external_id: fields.nullable_text("external_id"),
            map_type: fields.filled("map_type"),
            from: EndPatch::read(&mut fields, &FROM),
            to: EndPatch::read(&mut fields, &TO),
            sort_weight: fields.nullable("sort_weight", weight),
            extras: Extras::read(&mut fields),
            retired: fields.flag("retired"),
            retire_reason: fields.nullable_text("retire_reason"),
            comment: crate::action::read_comment(&mut fields),
        };
        fields.finish(patch)
    }

    /// The patch as an import line means it. A line says the same each time that it is run, whatever is stored.
    pub fn following_concept_urls(mut self) -> Self {
        self.from.follow_concept_url();
        self.to.follow_concept_url();
        self
    }

    /// Starts the mapping at `concept`, unless it says where it starts.
    pub fn or_from(mut self, concept: &Code) -> Self {
        if self.from.concept_url.is_none() && self.from.code.is_none() {
            self.from.code = Some(concept.clone());
        }
        self
    }

    /// The type and ends of the mapping that this patch would create.
    pub fn identity(&self, source: &Repo, home: &RepoUrl) -> Result<(Text, End, End)> {
        let from = self.from.resolve(None, source, home);
        let to = self.to.resolve(None, source, home);
        crate::input::require_all(&[
            ("map_type", self.map_type.is_some()),
            (FROM.concept_url, from.is_some()),
            (TO.concept_url, to.is_some() || self.to.source_url.is_some()),
        ])?;
        let mut from = required(FROM.concept_url, from)?;
        if from.place == Place::Unknown {
            from.place = Place::Home;
        }
        let to = to.ok_or_else(|| Error::invalid(TO.code, "Give the code of the concept in to_source_url."))?;
        Ok((required("map_type", self.map_type.clone())?, from, to))
    }
}

impl Mapping {
    pub fn new(id: Code, (map_type, from, to): (Text, End, End)) -> Self {
        Self {
            id,
            external_id: None,
            map_type,
            from,
            to,
            sort_weight: None,
            extras: Extras::default(),
            retired: false,
            retire_reason: None,
        }
    }

    pub fn require_touching(&self, concept: &Code) -> Result<()> {
        if self.from.is_home(concept) || self.to.is_home(concept) {
            return Ok(());
        }
        let message =
            format!("The mapping {} neither starts nor ends at the concept {}.", quoted(&self.id), quoted(concept));
        Err(Error::invalid("detail", message))
    }

    /// Applies the fields that are no part of the mapping's identity.
    pub fn describe(&mut self, patch: &MappingPatch) {
        assign(&mut self.external_id, &patch.external_id);
        assign(&mut self.sort_weight, &patch.sort_weight);
        assign(&mut self.extras, &patch.extras);
        assign(&mut self.retired, &patch.retired);
        assign(&mut self.retire_reason, &patch.retire_reason);
    }

    pub fn apply(&mut self, patch: &MappingPatch, source: &Repo, home: &RepoUrl) -> Result<()> {
        crate::action::keep_id("id", &self.id, patch.id.as_deref())?;
        assign(&mut self.map_type, &patch.map_type);
        for (end, patch) in [(&mut self.from, &patch.from), (&mut self.to, &patch.to)] {
            let after = patch.resolve(Some(end), source, home);
            assign(end, &after);
        }
        self.describe(patch);
        Ok(())
    }
}
