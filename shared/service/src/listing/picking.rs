//! The rows that pass a reference's filter. It works on the columns that lists use, so the rows stay in their files.

use foldhash::HashSet;
use termvault_model::{
    Concept, ContentKind, Error, Mapping, Result,
    filter::{Filter, Operator},
    input::{parse_flag, quoted, same_word},
    property::Property,
    query::{PROPERTY, path_of, text::TextQuery},
};
use termvault_store::{
    Set,
    catalog::Layer,
    search::{Bits, ColumnOf, Matcher},
    segment::{Segment, key_hash},
};

use super::{
    RowContext, attributes,
    fields::{Field, Listed, Values},
    filter::hidden_rows,
    joins,
    lineage::{self, Lineage, PARENTS},
    properties,
};
use crate::{Snapshot, SourcePart};

const CODE: [&str; 3] = ["id", "code", "concept"];
const NAME: [&str; 3] = ["name", "display", "designation"];
const NAMES: ColumnOf<Concept> =
    ColumnOf { name: "names", values: |row, emit| row.active_names().for_each(|name| emit(&name.text)) };

/// What a filter's property stands for.
enum Subject<'a, T: 'static> {
    Words,
    Code,
    Parent,
    Child,
    Name,
    Field(&'static Field<T>),
    Attribute(&'a str),
    Property(&'a str),
    /// Any other word is taken for the code of a property.
    Undeclared(&'a str),
}

/// What a filter asks of one value.
struct Test<'a> {
    matches: Box<dyn Fn(&str) -> bool + 'a>,
    /// Whether the rows are wanted that have no such value.
    is_negated: bool,
}

impl<'a, T: Listed> Subject<'a, T> {
    fn of(property: &'a str, kind: ContentKind) -> Self {
        let is = |names: &[&str]| names.iter().any(|name| same_word(property, name));
        let of_concepts = kind == ContentKind::Concept;
        let name = if is(&["inactive"]) { "retired" } else { property };
        match property {
            "q" => Self::Words,
            _ if let Some(path) = property.strip_prefix("extras.") => Self::Attribute(path),
            _ if let Some(code) = property.strip_prefix(PROPERTY) => Self::Property(code),
            _ if is(if of_concepts { &CODE } else { &CODE[..2] }) => Self::Code,
            _ if of_concepts && is(&["parent"]) => Self::Parent,
            _ if of_concepts && is(&["child"]) => Self::Child,
            _ if of_concepts && is(&NAME) => Self::Name,
            _ => T::FIELDS
                .iter()
                .find(|field| same_word(name, field.name))
                .map_or(Self::Undeclared(property), Self::Field),
        }
    }
}

impl<'a> Test<'a> {
    /// Only codes are compared with their letter case.
    fn of(filter: &'a Filter, is_of_codes: bool) -> Result<Self> {
        let is_negated = filter.operator == Operator::NotIn;
        Ok(match filter.operator {
            Operator::Exists => {
                Self { matches: Box::new(|_| true), is_negated: parse_flag(&filter.value) == Some(false) }
            }
            Operator::Regex => {
                let regex = filter.regex(!is_of_codes).map_err(|message| Error::invalid("filter", message))?;
                Self { matches: Box::new(move |value| regex.is_match(value)), is_negated }
            }
            _ if is_of_codes => {
                let codes: HashSet<&str> = filter.values().collect();
                Self { matches: Box::new(move |value| codes.contains(value)), is_negated }
            }
            _ => {
                let lowered: HashSet<String> = filter.values().map(str::to_lowercase).collect();
                Self { matches: Box::new(move |value| lowered.contains(&value.to_lowercase())), is_negated }
            }
        })
    }

    /// `having` gives the rows of a layer that have a matching value.
    fn apply<T: Listed>(&self, set: &Set<T>, having: impl FnMut(&Layer<T>) -> Result<Bits>) -> Result<Set<T>> {
        let found = set.narrowed(having)?;
        Ok(if self.is_negated { set.apart_from(&found) } else { found })
    }

    fn in_column<T: Listed>(&self, segment: &Segment<T>, column: &ColumnOf<T>) -> Result<Bits> {
        rows_where(segment, column, &self.matches)
    }
}

fn rows_where<T: Listed>(segment: &Segment<T>, column: &ColumnOf<T>, test: impl Fn(&str) -> bool) -> Result<Bits> {
    let mut rows = Bits::with_capacity(segment.places());
    segment.part(column)?.for_each(|value, places| {
        if test(value) {
            places.add_to(&mut rows);
        }
    })?;
    Ok(rows)
}

fn with_keys<T: Listed>(set: &Set<T>, keys: &HashSet<u64>) -> Result<Set<T>> {
    set.narrowed(|layer| joins::rows_among(&layer.segment, &joins::key_hashes(), &layer.live_rows(), keys))
}

pub(crate) fn unretired<T: Listed>(set: &Set<T>) -> Result<Set<T>> {
    Ok(set.apart_from(&set.narrowed(|layer| rows_where(&layer.segment, &hidden_rows(), |_| true))?))
}

/// A collection must not grow by accident, so typing errors and mapped codes do not count.
pub(crate) fn with_words<T: Listed>(set: &Set<T>, words: &str, allows_prefixes: bool) -> Result<Set<T>> {
    let Some(query) = TextQuery::parse("filter", words)? else { return Ok(set.clone()) };
    let query = TextQuery { prefixes: allows_prefixes, typos: false, mapped_codes: false, ..query };
    let matcher = Matcher::new(&query, false)?;
    set.narrowed(|layer| Ok(matcher.run(&layer.segment)?.rows))
}

/// Refuses a filter that could bring nothing whatever the source held. `defined` are its source's properties.
pub(crate) fn check(filter: &Filter, kind: ContentKind, defined: &[Property]) -> Result<()> {
    match kind {
        ContentKind::Concept => check_on::<Concept>(filter, kind, defined),
        ContentKind::Mapping => check_on::<Mapping>(filter, kind, defined),
    }
}

fn check_on<T: Listed>(filter: &Filter, kind: ContentKind, defined: &[Property]) -> Result<()> {
    let refusal = |message: String| Err(Error::invalid("filter", message));
    let operator = filter.operator.name();
    match Subject::<T>::of(&filter.property, kind) {
        Subject::Undeclared(code) if defined.iter().all(|property| property.code != code) => {
            let own: &[&str] = if kind == ContentKind::Concept { &["q", "name", "parent", "child"] } else { &["q"] };
            let names: Vec<&str> = own.iter().copied().chain(T::FIELDS.iter().map(|field| field.name)).collect();
            refusal(format!(
                "{} is no property of these {}. Use {}, extras.NAME, or one that the source defines.",
                quoted(code),
                kind.segment(),
                names.join(", ")
            ))
        }
        Subject::Words if filter.operator != Operator::Equals => refusal(format!("q takes =, and not {operator}.")),
        Subject::Words => TextQuery::parse("filter", &filter.value).map(drop),
        Subject::Child if filter.operator == Operator::Regex => refusal("child takes =, in, not-in or exists.".into()),
        Subject::Code if kind == ContentKind::Concept => Ok(()),
        _ if filter.operator.follows_hierarchy() => {
            refusal(format!("{operator} is for the property concept, and not for {}.", quoted(&filter.property)))
        }
        _ => Ok(()),
    }
}

/// Applies filters to some of one source's content.
pub(crate) struct Picker {
    context: RowContext,
    /// All of the source's, for its hierarchy.
    concepts: Set<Concept>,
}

impl Picker {
    pub(crate) fn new(snapshot: &Snapshot, part: &SourcePart) -> Self {
        let whole = part.whole();
        let concepts = whole.held.concepts.clone();
        Self { context: RowContext { snapshot: snapshot.clone(), part: Some(whole), writing: None }, concepts }
    }

    pub(crate) fn concepts(&self, set: &Set<Concept>, filter: &Filter) -> Result<Set<Concept>> {
        match Subject::of(&filter.property, ContentKind::Concept) {
            Subject::Code if filter.operator.follows_hierarchy() => {
                let related = with_keys(set, &self.relatives(filter.operator, filter.value.trim())?)?;
                Ok(if filter.operator == Operator::IsNotA { set.apart_from(&related) } else { related })
            }
            Subject::Parent => {
                let test = Test::of(filter, true)?;
                test.apply(set, |layer| test.in_column(&layer.segment, &PARENTS))
            }
            Subject::Child => {
                let parents = with_keys(set, &self.parents_of(filter)?)?;
                Ok(if Test::of(filter, true)?.is_negated { set.apart_from(&parents) } else { parents })
            }
            Subject::Name => {
                let test = Test::of(filter, false)?;
                test.apply(set, |layer| test.in_column(&layer.segment, &NAMES))
            }
            subject => self.content(set, filter, subject),
        }
    }

    pub(crate) fn mappings(&self, set: &Set<Mapping>, filter: &Filter) -> Result<Set<Mapping>> {
        self.content(set, filter, Subject::of(&filter.property, ContentKind::Mapping))
    }

    fn relatives(&self, operator: Operator, code: &str) -> Result<HashSet<u64>> {
        if operator == Operator::Generalizes {
            return lineage::with_ancestors(&self.concepts, code);
        }
        let lineage = Lineage::of(&self.concepts)?;
        let top = key_hash(code);
        if operator == Operator::ChildOf {
            return Ok(lineage.children(top).iter().copied().collect());
        }
        let mut found = lineage.descendants(top);
        match operator {
            Operator::DescendentLeaf => found.retain(|concept| lineage.children(*concept).is_empty()),
            Operator::DescendentOf => _ = found.remove(&top),
            _ => _ = found.insert(top),
        }
        Ok(found)
    }

    /// The concepts that have a child that the filter names.
    fn parents_of(&self, filter: &Filter) -> Result<HashSet<u64>> {
        if filter.operator == Operator::Exists {
            return Ok(Lineage::of(&self.concepts)?.parents());
        }
        let mut parents = HashSet::default();
        for child in filter.values() {
            parents.extend(self.concepts.read(child)?.iter().flat_map(|row| &row.parents).map(|code| key_hash(code)));
        }
        Ok(parents)
    }

    fn content<T: Listed>(&self, set: &Set<T>, filter: &Filter, subject: Subject<T>) -> Result<Set<T>> {
        let test = Test::of(filter, matches!(subject, Subject::Code))?;
        let no_rows = |layer: &Layer<T>| Bits::with_capacity(layer.segment.places());
        match subject {
            // Only an export can hold such a filter.
            _ if filter.operator.follows_hierarchy() => Ok(Set::default()),
            Subject::Parent | Subject::Child | Subject::Name => Ok(Set::default()),
            Subject::Words => with_words(set, &filter.value, true),
            Subject::Code if matches!(filter.operator, Operator::Regex | Operator::Exists) => {
                let codes = ColumnOf::<T> { name: "codes", values: |row, emit| emit(&row.key()) };
                test.apply(set, |layer| test.in_column(&layer.segment, &codes))
            }
            Subject::Code => {
                let listed = with_keys(set, &filter.values().map(key_hash).collect())?;
                Ok(if test.is_negated { set.apart_from(&listed) } else { listed })
            }
            Subject::Field(field) => self.by_field(set, field, &test),
            Subject::Attribute(path) => test.apply(set, |layer| {
                let mut rows = no_rows(layer);
                attributes::for_each_value(&layer.segment, &path_of(path), |value, places| {
                    if value.map_or(filter.operator == Operator::Exists, &test.matches) {
                        places.add_to(&mut rows);
                    }
                })?;
                Ok(rows)
            }),
            Subject::Property(code) | Subject::Undeclared(code) => test.apply(set, |layer| {
                let mut rows = no_rows(layer);
                properties::for_each_value(&layer.segment, code, |value, places| {
                    if (test.matches)(value) {
                        rows.extend(places.iter().copied());
                    }
                })?;
                Ok(rows)
            }),
        }
    }

    fn by_field<T: Listed>(&self, set: &Set<T>, field: &Field<T>, test: &Test) -> Result<Set<T>> {
        let context = &self.context;
        let shown_matches =
            |show: &super::fields::Show, value: &str| show(value, context).is_some_and(|value| (test.matches)(&value));
        match &field.values {
            Values::Stored(column, show) => {
                test.apply(set, |layer| rows_where(&layer.segment, column, |value| shown_matches(show, value)))
            }
            Values::Exact(values) => test.apply(set, |layer| test.in_column(&layer.segment, &values.0)),
            Values::OfSource(show) => {
                Ok(if shown_matches(show, "") == test.is_negated { Set::default() } else { set.clone() })
            }
            Values::OfMappings(column, show) => {
                let mut keys = HashSet::default();
                let add = |value: &str, hashes: Vec<u64>| {
                    if (test.matches)(value) {
                        keys.extend(hashes);
                    }
                };
                joins::for_each_value(column, *show, context, |_| true, add)?;
                let mapped = with_keys(set, &keys)?;
                Ok(if test.is_negated { set.apart_from(&mapped) } else { mapped })
            }
        }
    }
}
