//! Reads a reference from an expression or an object, and spells its expression.

use crate::{
    Code, ContentKind, ContentUrl, Error, OwnerUrl, Reference, RepoKind, RepoUrl, Result, Seq, VersionId,
    collection::{Selector, System, ValueSet},
    filter::Filter,
    input::{Fields, Object, choice_of, number_of, quoted, text_of},
    limits,
    url::{RepoPath, encode},
};

/// What a reference says, before it is checked.
struct Wording {
    system: System,
    kind: Option<ContentKind>,
    code: Option<Code>,
    revision: Option<Seq>,
    selector: Selector,
}

pub(crate) fn check_length(expression: &str) -> Result<(), String> {
    if expression.len() <= limits::EXPRESSION_BYTES {
        return Ok(());
    }
    let limit = limits::EXPRESSION_BYTES;
    Err(format!(
        "An expression has at most {limit} bytes ({} KB), and this one has {}.",
        limit / 1024,
        expression.len()
    ))
}

/// The system, the kind of content, and what follows that. A version holds no slash, so after one the first slash counts.
fn split_at_kind(text: &str) -> Option<(&str, ContentKind, &str)> {
    let version_end = text.find('|').and_then(|bar| Some(bar + text[bar..].find('/')?));
    let markers = [ContentKind::Concept, ContentKind::Mapping].map(|kind| (kind, format!("/{}/", kind.segment())));
    let after_version = markers.iter().find_map(|(kind, marker)| {
        let (system, rest) = text.split_at(version_end?);
        Some((system, *kind, rest.strip_prefix(marker)?))
    });
    after_version.or_else(|| {
        markers.iter().find_map(|(kind, marker)| text.rsplit_once(marker).map(|(system, below)| (system, *kind, below)))
    })
}

fn parse_value_set(text: &str) -> Result<ValueSet, String> {
    let system = System::parse(text)?;
    if system.relative().is_some_and(|url| url.kind == RepoKind::Source) {
        return Err(format!("{} is a source. Give it as the system.", quoted(text)));
    }
    Ok(ValueSet { system, binding: None })
}

impl Wording {
    fn of(system: System, kind: Option<ContentKind>) -> Self {
        Self { system, kind, code: None, revision: None, selector: Selector::default() }
    }

    fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        check_length(text)?;
        let Some((path, query)) = text.split_once('?') else { return Self::parse_path(text) };
        let mut wording = Self::parse_path(path)?;
        if wording.code.is_some() || !query.contains('=') {
            return Err(
                "A question mark starts filters, as in concepts/?datatype=Coded. In an id, write it as %3F.".into()
            );
        }
        let pairs = query.split('&').filter(|pair| !pair.is_empty());
        wording.selector.filters = pairs.map(Filter::parse).collect::<Result<_, _>>()?;
        Ok(wording)
    }

    fn parse_path(text: &str) -> Result<Self, String> {
        let relative = |repo: RepoUrl, version| System { url: repo.to_string().into(), version };
        if let Some(ContentUrl { repo, version, kind, code, revision }) = ContentUrl::parse(text) {
            return Ok(Self { code: Some(code), revision, ..Self::of(relative(repo, version), Some(kind)) });
        }
        if let Some(RepoPath { repo, version, rest }) = RepoPath::parse(text)
            && let [kind] = rest[..]
            && let Some(kind) = ContentKind::from_segment(kind)
        {
            return Ok(Self::of(relative(repo, version), Some(kind)));
        }
        let Some((system, kind, below)) = split_at_kind(text) else { return Ok(Self::of(System::parse(text)?, None)) };
        let segments: Vec<&str> = below.trim_end_matches('/').split('/').collect();
        let named = (segments != [""]).then(|| crate::url::code_and_revision(&segments)).transpose()?;
        let (code, revision) = named.unzip();
        Ok(Self { code, revision: revision.flatten(), ..Self::of(System::parse(system)?, Some(kind)) })
    }

    /// A value set that is the system too, as in OCL's exports, counts once.
    fn take_value_sets(&mut self, mut value_sets: Vec<ValueSet>) {
        if value_sets.first().is_some_and(|first| first.system.url == self.system.url) {
            self.system.version = self.system.version.take().or(value_sets.remove(0).system.version);
            self.selector.reads_collection = true;
        }
        self.selector.within = value_sets;
    }

    fn spelled(&self, is_relative: bool) -> String {
        let mut expression = match &self.system.version {
            Some(version) if is_relative => format!("{}{}/", self.system.url, encode(version)),
            _ => self.system.to_string(),
        };
        if let Some(kind) = self.kind {
            expression = format!("{}/{}/", expression.trim_end_matches('/'), kind.segment());
        }
        expression.extend(self.code.as_ref().map(|code| format!("{}/", encode(code))));
        expression.extend(self.revision.map(|revision| format!("{revision}/")));
        for (index, filter) in self.selector.filters.iter().enumerate() {
            expression += &format!("{}{filter}", if index == 0 { '?' } else { '&' });
        }
        expression
    }

    fn finish(mut self) -> Result<Reference, String> {
        let relative = self.system.relative();
        self.selector.reads_collection |= relative.as_ref().is_some_and(|repo| repo.kind == RepoKind::Collection);
        let version = self.system.version.as_ref();
        if let Some(id) = version.filter(|id| relative.is_some() && crate::version::is_route_word(id)) {
            return Err(format!("{} has its own meaning in a URL, and is no version.", quoted(id)));
        }
        let Selector { reads_collection, filters, within, .. } = &self.selector;
        if self.code.is_some() && !filters.is_empty() {
            return Err("A reference has a code or filters, and not both.".into());
        }
        if filters.len() > limits::FIELD_FILTERS {
            return Err(format!("A reference has at most {} filters.", limits::FIELD_FILTERS));
        }
        if self.code.is_some() || *reads_collection || !filters.is_empty() || !within.is_empty() {
            self.kind.get_or_insert(ContentKind::Concept);
        }
        let expression = self.spelled(relative.is_some());
        if !filters.is_empty() {
            check_length(&expression)?;
        }
        let Self { system, kind, code, revision, selector } = self;
        let selector = (selector != Selector::default()).then(|| Box::new(selector));
        Ok(Reference { kind, code, revision, selector, ..Reference::blank(expression.into(), system) })
    }
}

impl Reference {
    pub fn new(
        system: System,
        kind: Option<ContentKind>,
        code: Option<Code>,
        revision: Option<Seq>,
    ) -> Result<Self, String> {
        Wording { code, revision, ..Wording::of(system, kind) }.finish()
    }

    pub fn parse(text: &str) -> Result<Self, String> {
        Wording::parse(text)?.finish()
    }

    fn wording(&self) -> Wording {
        let selector = self.selector.as_deref().cloned().unwrap_or_default();
        Wording {
            system: self.system.clone(),
            kind: self.kind,
            code: self.code.clone(),
            revision: self.revision,
            selector,
        }
    }

    pub(crate) fn with_code(&self, kind: ContentKind, code: &str) -> Result<Self, String> {
        Wording { kind: Some(kind), code: Some(Code::parse(code)?), ..self.wording() }.finish()
    }

    /// A reference to one of the things that this one brings, by way of the same repository.
    pub fn to_single(&self, kind: ContentKind, code: &Code, revision: Option<Seq>) -> Result<Self, String> {
        let mut wording = Wording { kind: Some(kind), code: Some(code.clone()), revision, ..self.wording() };
        wording.selector.filters.clear();
        wording.selector.within.clear();
        Ok(Self { include: self.include, binding: self.binding, ..wording.finish()? })
    }

    pub(crate) fn at_version(&self, version: &VersionId) -> Result<Self, String> {
        let system = System { url: self.system.url.clone(), version: Some(version.clone()) };
        Ok(Self { as_given: self.as_given.clone(), ..Wording { system, ..self.wording() }.finish()? })
    }

    /// The same reference with its code in the clean spelling. `None` if that is how it is spelled already.
    pub fn cleaned(&self) -> Option<Self> {
        let code = self.code.as_ref().filter(|code| !crate::lookalike::is_clean(code))?.cleaned().ok()?;
        let plain = Self::new(self.system.clone(), self.kind, Some(code), self.revision).ok()?;
        Some(Self { expression: plain.expression, code: plain.code, ..self.clone() })
    }

    /// Reads `{expression}`, or `{system, version, code, filter, valueset, …}`.
    pub(crate) fn read(object: &Object) -> Result<Self> {
        let mut fields = Fields::new(object);
        let kinds = [ContentKind::Concept, ContentKind::Mapping].map(|kind| (kind.segment(), kind));
        let whole = fields.text("expression").or_else(|| fields.text("url"));
        let system = fields.optional("system", |value| System::parse(&text_of(value)?));
        let version = fields.version_id("version");
        let code = fields.code("code");
        let kind = fields.optional("reference_type", |value| choice_of(value, &kinds));
        let revision = fields.optional("resource_version", |value| number_of(value, "a version's number"));
        let filters = fields.objects("filter", limits::FIELD_FILTERS, Filter::read).unwrap_or_default();
        let value_sets = ["valueset", "valueSet"]
            .map(|name| fields.list(name, limits::NESTED_COLLECTIONS, |url| parse_value_set(&text_of(url)?)))
            .map(Option::unwrap_or_default)
            .concat();
        let namespace = fields.optional("namespace", |value| OwnerUrl::parse_namespace(&text_of(value)?)).flatten();
        let display = fields.text("display");
        fields.finish(())?;

        let invalid = |message| Error::invalid("detail", message);
        let mut wording = match (whole, system.or_else(|| Some(value_sets.first()?.system.clone()))) {
            (Some(text), _) => Wording::parse(&text).map_err(invalid)?,
            (None, Some(system)) => Wording::of(System { version: version.clone().or(system.version), ..system }, kind),
            (None, None) => return Err(invalid("Give an expression, a system or a valueset.".into())),
        };
        // OCL leaves the version out of the expression, and gives it beside.
        wording.system.version = wording.system.version.or(version);
        wording.code = wording.code.or(code);
        wording.revision = wording.revision.or(revision).filter(|_| wording.code.is_some());
        if wording.code.is_some() || !filters.is_empty() {
            wording.kind = wording.kind.or(kind);
        }
        // An expression that stands beside them spells the same filters, perhaps without their operators.
        wording.selector.filters.retain(|spelled| filters.iter().all(|given| given.property != spelled.property));
        wording.selector.filters.extend(filters);
        wording.selector.namespace = namespace;
        wording.take_value_sets(value_sets);
        let reference = wording.finish().map_err(invalid)?;
        Ok(display.iter().fold(reference, |reference, display| reference.showing("display", display)))
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn an_expression_reads_back_as_itself(
            path in "(/orgs/O/(sources|collections)/S(/v1)?|https://example.org/cs(\\|v1)?)(/(concepts|mappings)(/[a-c é]{1,3}(/7)?)?)?/?",
            query in "(\\?(q|code|code:is-a)=[a-c,+é]{0,3}x)?",
        ) {
            // A canonical URL means the same with a final slash.
            let without_slash = |mut reference: Reference| {
                reference.system.url = reference.system.url.trim_end_matches('/').into();
                reference
            };
            if let Ok(reference) = Reference::parse(&format!("{path}{query}")) {
                prop_assert_eq!(Reference::parse(&reference.expression).map(without_slash), Ok(without_slash(reference)));
            }
        }
    }
}
