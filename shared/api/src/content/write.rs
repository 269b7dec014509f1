//! Reads a write to a source's content from its method, path and body. REST and the atomic mutation both come here.

use http::Method;
use termvault_http::{Call, Reply};
use termvault_model::{
    Action, Code, Concept, ContentKind, Error, ErrorKind, LabelKind, Mapping, RepoUrl, Result,
    action::{ContentEdit, LabelEdit, Mode, Reason},
    concept::ConceptPatch,
    input::{Object, quoted},
    label::LabelPatch,
    mapping::MappingPatch,
    query::Params,
    url::{RepoPath, decode},
    version::HEAD,
};
use termvault_service::{Right, Source};
use termvault_store::Stored;

use super::locate::spellings;
use crate::writes::{self, Shape, Write, extra_edit};

/// A path into a source, decoded.
pub(crate) struct Target {
    pub(crate) source: RepoUrl,
    pub(crate) kind: ContentKind,
    pub(crate) code: Option<Code>,
    below: Vec<String>,
}

impl Target {
    pub(crate) fn parse(path: &str) -> Result<Self> {
        let unknown = || Error::not_found(format!("{} is no path to a source's concepts or mappings.", quoted(path)));
        let RepoPath { repo, version, rest } = RepoPath::parse(path).ok_or_else(unknown)?;
        let (kind, below) = rest
            .split_first()
            .and_then(|(kind, below)| Some((ContentKind::from_segment(kind)?, below)))
            .ok_or_else(unknown)?;
        if version.is_some_and(|id| id.as_str() != HEAD) {
            return Err(Error::new(ErrorKind::NotAllowed, format!("A version never changes. Write to {repo}")));
        }
        let code = below.first().map(|code| Code::parse(&decode(code)).map_err(Error::not_found)).transpose()?;
        Ok(Self {
            source: repo,
            kind,
            code,
            below: below.iter().skip(1).map(|segment| decode(segment).into_owned()).collect(),
        })
    }

    pub(crate) fn is_of_mappings(&self) -> bool {
        self.kind == ContentKind::Mapping || self.below.first().is_some_and(|word| word == "mappings")
    }

    /// The mapping that the path names, on its own or below a concept.
    pub(crate) fn mapping(&self) -> Option<&str> {
        match (self.kind, &self.below[..]) {
            (ContentKind::Mapping, _) => self.code.as_deref(),
            (ContentKind::Concept, [word, id, ..]) if word == "mappings" => Some(id),
            _ => None,
        }
    }

    pub(crate) fn write(&self, method: &Method, params: Params, body: &Object) -> Result<Write> {
        let (source, below) = (self.source.clone(), self.below.iter().map(String::as_str).collect::<Vec<_>>());
        let request = Request { method, params: &params, body };
        let label = below.first().and_then(|word| LabelKind::BOTH.into_iter().find(|kind| kind.plural() == *word));
        let (action, shape) = match (self.kind, self.code.clone(), &below[..], label) {
            (ContentKind::Concept, Some(concept), [_, id @ ..], Some(kind)) => {
                let (edit, shape) = request.label(kind, id)?;
                (Action::Label { source, concept, kind, edit }, shape)
            }
            (ContentKind::Concept, Some(concept), ["mappings", below @ ..], _) => {
                let code = below.first().map(|id| Code::parse(id).map_err(Error::not_found)).transpose()?;
                let read = |body: &Object| {
                    MappingPatch::read(body).map(|patch| if below.is_empty() { patch.or_from(&concept) } else { patch })
                };
                let (edit, shape) = request.content(code, below.get(1..).unwrap_or_default(), read)?;
                (Action::Mapping(source, Box::new(edit)), shape)
            }
            (ContentKind::Concept, code, below, _) => {
                let read = |body: &Object| {
                    ConceptPatch::read(body).map(|patch| if method == Method::PUT { patch.replacing() } else { patch })
                };
                let (edit, shape) = request.content(code, below, read)?;
                (Action::Concept(source, Box::new(edit)), shape)
            }
            (ContentKind::Mapping, code, below, _) => {
                let (edit, shape) = request.content(code, below, MappingPatch::read)?;
                (Action::Mapping(source, Box::new(edit)), shape)
            }
        };
        Ok(Write { action, shape, params })
    }
}

struct Request<'a> {
    method: &'a Method,
    params: &'a Params,
    body: &'a Object,
}

impl Request<'_> {
    fn not_allowed<T>(&self) -> Result<T> {
        Err(Error::new(ErrorKind::NotAllowed, format!("This path does not take {}.", self.method)))
    }

    fn content<P>(
        &self,
        code: Option<Code>,
        below: &[&str],
        read: impl Fn(&Object) -> Result<P>,
    ) -> Result<(ContentEdit<P>, Shape)> {
        Ok(match (self.method.as_str(), code, below) {
            ("POST", None, []) => (ContentEdit::Save(Mode::Create, read(self.body)?), Shape::Created),
            ("PUT" | "PATCH", Some(code), []) => (ContentEdit::Update(code, read(self.body)?), Shape::Current),
            ("DELETE", Some(code), []) if self.params.flag("hardDelete")? => (ContentEdit::Erase(code), Shape::Nothing),
            ("DELETE", Some(code), []) => (ContentEdit::Retire(code, Reason::read(self.body)?), Shape::Nothing),
            ("PUT", Some(code), ["reactivate"]) => {
                (ContentEdit::Reactivate(code, Reason::read(self.body)?), Shape::Nothing)
            }
            (method @ ("PUT" | "DELETE"), Some(code), ["extras", key]) => {
                let (edit, shape) = extra_edit(method == "DELETE", key, self.body)?;
                (ContentEdit::Extra(code, edit), shape)
            }
            (_, _, [] | ["reactivate" | "extras"] | ["extras", _]) => return self.not_allowed(),
            (_, _, [unknown, ..]) => {
                return Err(Error::not_found(format!("There is nothing to write at {}.", quoted(unknown))));
            }
        })
    }

    fn label(&self, kind: LabelKind, id: &[&str]) -> Result<(LabelEdit, Shape)> {
        let comment = Reason::read(self.body)?.comment;
        Ok(match (self.method.as_str(), id) {
            ("POST", []) => (LabelEdit::Add(LabelPatch::read_whole(kind, self.body)?, comment), Shape::Created),
            ("PUT" | "PATCH", [id]) => {
                (LabelEdit::Update((*id).into(), LabelPatch::read(kind, self.body)?, comment), Shape::Current)
            }
            ("DELETE", [id]) => (LabelEdit::Retire((*id).into(), Reason::read(self.body)?), Shape::Nothing),
            _ => return self.not_allowed(),
        })
    }
}

/// The spelling of an id in a path under which the source has something.
async fn existing<T: Stored>(source: &Source, segment: &str) -> Result<Option<Code>> {
    for spelling in spellings(segment) {
        if source.get::<T>(&spelling).await?.is_some() {
            return Ok(Code::parse(&spelling).ok());
        }
    }
    Ok(None)
}

pub(crate) async fn write(call: Call) -> Result<Reply> {
    let repo = call.snapshot.repo_for(Right::Edit, &call.repo_url()?)?;
    let mut target = Target::parse(call.path())?;
    let is_nested = target.kind == ContentKind::Concept && target.is_of_mappings();
    if let Some(segment) = call.raw_segment(target.kind.noun()).filter(|segment| is_nested || segment.contains('%')) {
        let source = call.snapshot.source(&repo).await?;
        let found = match target.kind {
            ContentKind::Concept => existing::<Concept>(&source, segment).await?,
            ContentKind::Mapping => existing::<Mapping>(&source, segment).await?,
        };
        target.code = found.or(target.code);
        if let Some(concept) = target.code.as_ref().filter(|_| is_nested) {
            source.require::<Concept>(concept).await?;
            if let Some(id) = target.mapping() {
                source.require::<Mapping>(id).await?.require_touching(concept)?;
            }
        }
    }
    let write = target.write(call.method(), call.params.clone(), &call.object()?)?;
    Ok(writes::submit(&call, &write).await?.0.into())
}
