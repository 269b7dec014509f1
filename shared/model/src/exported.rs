//! Concepts, mappings and references as an export states them. They exist already, so whatever they hold is taken:
//! an empty name, a missing class, a target without a code.

use crate::{
    Code, Concept, ContentUrl, Extras, Label, LabelKind, Mapping, Reference, RepoUrl, Resource, Result, Text,
    cascade::Cascade,
    collection::System,
    input::{Fields, Object, number_of, required, text_of},
    mapping::{End, EndFields, FROM, Place, TO, without_outer_breaks},
    reference_edit::is_blank,
};

/// A resource that an export can state.
pub trait Exported: Resource {
    /// Whether both say the same, whatever ids this server gave their parts and in whichever order those stand.
    fn says_the_same(&self, other: &Self) -> bool;

    /// The state as it is stored when it takes the place of `old`.
    fn succeeding(self, _old: &Self) -> Self {
        self
    }
}

fn read_id(fields: &mut Fields) -> Option<Code> {
    fields.optional("id", |value| Code::parse(without_outer_breaks(&text_of(value)?)))
}

fn read_label(kind: LabelKind, object: &Object) -> Result<Label> {
    let mut fields = Fields::new(object);
    let label = Label {
        id: 0,
        text: fields.text(kind.field()).unwrap_or_default(),
        locale: fields.text("locale").unwrap_or_default(),
        preferred: fields.flag("locale_preferred").unwrap_or(false),
        kind: fields.nullable_text(kind.type_field()).flatten(),
        external_id: fields.nullable_text("external_id").flatten(),
        retired: fields.flag("retired").unwrap_or(false),
        retire_reason: fields.nullable_text("retire_reason").flatten(),
    };
    fields.finish(label)
}

/// `source` is the concept's own.
pub fn read_concept(object: &Object, source: &RepoUrl) -> Result<Concept> {
    let mut fields = Fields::new(object);
    let id = read_id(&mut fields);
    let mut concept = Concept {
        external_id: fields.nullable_text("external_id").flatten(),
        class: fields.text("concept_class").unwrap_or_default(),
        datatype: fields.nullable_text("datatype").flatten().unwrap_or("None".into()),
        shown_locale: fields.text("display_locale"),
        extras: Extras::read(&mut fields).unwrap_or_default(),
        retired: fields.flag("retired").unwrap_or(false),
        retire_reason: fields.nullable_text("retire_reason").flatten(),
        ..Concept::empty(id.clone().unwrap_or(Code::unchecked("")))
    };
    for kind in LabelKind::BOTH {
        let mut labels = fields.objects(kind.plural(), usize::MAX, |item| read_label(kind, item)).unwrap_or_default();
        labels.iter_mut().for_each(|label| label.id = concept.next_label_id());
        labels.shrink_to_fit();
        *concept.labels_mut(kind) = labels;
    }
    let parents = fields.list("parent_concept_urls", usize::MAX, |url| ContentUrl::parse_concept(&text_of(url)?));
    let mut others = Vec::new();
    for parent in parents.unwrap_or_default() {
        if parent.repo != *source {
            others.push(Text::from(parent.repo.concept(&parent.code)));
        } else if !concept.parents.contains(&parent.code) {
            concept.parents.push(parent.code);
        }
    }
    concept.other_parents = others.into();
    required("id", fields.finish(id)?)?;
    Ok(concept)
}

fn have_the_same_items<T>(ours: &[T], theirs: &[T], is_same: impl Fn(&T, &T) -> bool) -> bool {
    let mut unmatched: Vec<&T> = theirs.iter().rev().collect();
    for item in ours {
        match unmatched.iter().rposition(|other| is_same(item, other)) {
            Some(place) => unmatched.remove(place),
            None => return false,
        };
    }
    unmatched.is_empty()
}

impl Exported for Concept {
    fn says_the_same(&self, other: &Self) -> bool {
        let is_same_label = |ours: &Label, theirs: &Label| *ours == Label { id: ours.id, ..theirs.clone() };
        (&self.id, &self.external_id, &self.class) == (&other.id, &other.external_id, &other.class)
            && (&self.datatype, &self.extras) == (&other.datatype, &other.extras)
            && (self.retired, &self.retire_reason) == (other.retired, &other.retire_reason)
            && have_the_same_items(&self.names, &other.names, is_same_label)
            && have_the_same_items(&self.descriptions, &other.descriptions, is_same_label)
            && have_the_same_items(&self.parents, &other.parents, Code::eq)
            && have_the_same_items(&self.other_parents, &other.other_parents, Text::eq)
    }

    /// A name or description that was there keeps its id, and no other gets an id that was used before.
    fn succeeding(mut self, old: &Self) -> Self {
        let mut last_label = old.last_label;
        for kind in LabelKind::BOTH {
            let mut unmatched: Vec<&Label> = old.labels(kind).iter().collect();
            for label in self.labels_mut(kind) {
                match unmatched.iter().position(|old| old.text == label.text && old.locale == label.locale) {
                    Some(place) => label.id = unmatched.remove(place).id,
                    None => {
                        last_label += 1;
                        label.id = last_label;
                    }
                }
            }
        }
        Self { last_label, ..self }
    }
}

/// The source that an exported mapping belongs to.
#[derive(Clone, Copy)]
pub struct Home<'a> {
    pub url: &'a RepoUrl,
    pub canonical_url: Option<&'a str>,
}

impl Home<'_> {
    fn place_of(self, repo: &RepoUrl) -> Place {
        if repo == self.url { Place::Home } else { Place::Repo(repo.to_string().into()) }
    }
}

fn read_end(fields: &mut Fields, names: &EndFields, home: Home) -> End {
    let concept_url = fields.optional(names.concept_url, |value| ContentUrl::parse_concept(&text_of(value)?));
    let source_url = fields.text(names.source_url);
    let source_url = source_url.as_deref().map(str::trim).filter(|url| !url.is_empty());
    let relative = source_url.and_then(RepoUrl::parse_versioned);
    let canonical = source_url.filter(|_| relative.is_none());
    let code = fields.text(names.code).unwrap_or_default();
    let mut end = End::home(Code::unchecked(without_outer_breaks(&code)));
    match (concept_url, relative, canonical) {
        (Some(url), ..) => {
            end.place = home.place_of(&url.repo);
            end.version = url.version.as_deref().map(Box::from);
            end.code = url.spelled_as(Some(&end.code)).code;
            end.alias = canonical.map(Box::from);
            end.is_linked = true;
        }
        (None, Some((repo, version)), _) => {
            end.place = home.place_of(&repo);
            end.version = version.as_deref().map(Box::from);
        }
        (None, None, Some(url)) if home.canonical_url == Some(url) => end.alias = Some(url.into()),
        (None, None, Some(url)) => end.place = Place::System(url.into()),
        (None, None, None) => end.place = Place::Unknown,
    }
    end.name = fields.text(names.name).as_deref().map(Box::from);
    end.version = fields.text(names.version).as_deref().map(Box::from).or(end.version);
    end
}

pub fn read_mapping(object: &Object, home: Home) -> Result<Mapping> {
    let mut fields = Fields::new(object);
    let id = read_id(&mut fields);
    let mapping = Mapping {
        id: id.clone().unwrap_or(Code::unchecked("")),
        external_id: fields.nullable_text("external_id").flatten(),
        map_type: fields.text("map_type").unwrap_or_default(),
        from: read_end(&mut fields, &FROM, home),
        to: read_end(&mut fields, &TO, home),
        sort_weight: fields.optional("sort_weight", |value| number_of::<f64>(value, "a number")),
        extras: Extras::read(&mut fields).unwrap_or_default(),
        retired: fields.flag("retired").unwrap_or(false),
        retire_reason: fields.nullable_text("retire_reason").flatten(),
    };
    if mapping.sort_weight.is_some_and(|weight| !weight.is_finite()) {
        fields.fail("sort_weight", "Expected a finite number.");
    }
    required("id", fields.finish(id)?)?;
    Ok(mapping)
}

/// An end that names its system by a canonical URL is exported with the source that the URL led to, and is the same.
fn is_same_end(ours: &End, theirs: &End) -> bool {
    let canonical = |end: &End| match &end.place {
        Place::System(url) => Some(url.clone()),
        _ => end.alias.clone(),
    };
    let is_by_canonical = matches!(ours.place, Place::System(_)) || matches!(theirs.place, Place::System(_));
    (&ours.code, &ours.name, &ours.version) == (&theirs.code, &theirs.name, &theirs.version)
        && canonical(ours) == canonical(theirs)
        && (is_by_canonical || ours.place == theirs.place)
}

impl Exported for Mapping {
    fn says_the_same(&self, other: &Self) -> bool {
        (&self.id, &self.external_id, &self.map_type) == (&other.id, &other.external_id, &other.map_type)
            && (self.sort_weight, &self.extras) == (other.sort_weight, &other.extras)
            && (self.retired, &self.retire_reason) == (other.retired, &other.retire_reason)
            && is_same_end(&self.from, &other.from)
            && is_same_end(&self.to, &other.to)
    }
}

/// The field of a reference's line that holds `Reference::repeat`.
pub const REPEAT: &str = "__repeat";
/// The fields of a reference that replies show as the export gave them.
const KEPT_FIELDS: [&str; 5] = ["filter", "valueset", "namespace", "display", "transform"];

pub fn read_reference(object: &Object) -> Result<Reference> {
    let mut fields = Fields::new(object);
    let expression = fields.text("expression");
    let include = fields.flag("include").unwrap_or(true);
    let repeat = fields.optional(REPEAT, |value| number_of(value, "a whole number")).unwrap_or(0);
    let mut reference = match Reference::read(object) {
        Ok(reference) => reference,
        Err(_) => opaque_reference(&mut fields, expression.clone())?,
    };
    let mut as_given = Object::new();
    if let Some(written) = expression.filter(|written| *written != reference.expression) {
        as_given.insert("expression".into(), written.as_str().into());
    }
    if let Some(given) = object.get("cascade").filter(|given| !is_blank(given)) {
        let cascades = reference.can_cascade();
        reference.cascade = Cascade::from_json(given).ok().flatten().filter(|_| cascades).map(Into::into);
        if reference.cascade.as_ref().is_none_or(|cascade| cascade.to_json() != *given) {
            as_given.insert("cascade".into(), given.clone());
        }
    }
    let selecting = ["system", "version", "code", "resource_version", "reference_type"];
    for name in KEPT_FIELDS.iter().chain(if reference.is_opaque { &selecting[..] } else { &[] }) {
        as_given
            .extend(object.get(*name).filter(|given| !is_blank(given)).map(|given| ((*name).into(), given.clone())));
    }
    fields.finish(Reference { include, repeat, as_given: Extras::new(&as_given), ..reference })
}

/// A reference that cannot be read, such as one with an unknown operator.
fn opaque_reference(fields: &mut Fields, expression: Option<Text>) -> Result<Reference> {
    let system = fields.text("system");
    let value_set = fields.raw("valueset").filter(|value| !is_blank(value)).map(|value| value.to_string().into());
    let expression = required("expression", expression.or(system.clone()).or(value_set))?;
    let system = System { url: system.unwrap_or_default(), version: None };
    Ok(Reference { is_opaque: true, ..Reference::blank(expression, system) })
}

impl Exported for Reference {
    fn says_the_same(&self, other: &Self) -> bool {
        // An export knows nothing of this server's numbers.
        *self == Self { binding: self.binding, ..other.clone() }
    }
}
