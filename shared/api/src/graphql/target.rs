//! Reads a mutation's action: the REST write that its method, URI and body stand for.

use termvault_model::{
    Action, Code, Concept, ContentKind, Error, ErrorKind, ExtraEdit, LabelKind, Mapping, RepoUrl, Result,
    action::{ContentEdit, LabelEdit, Mode, Reason},
    input::{Object, quoted},
    query::Params,
    url::{RepoPath, decode},
};

use super::types::HttpMethod::{self, Delete, Patch, Post, Put};
use crate::{
    content::write::{DeleteParams, Edited, require_head},
    writes::{RestWrite, WriteReply},
};

/// A path into a source, decoded.
pub(super) struct ActionPath {
    pub(super) source: RepoUrl,
    pub(super) kind: ContentKind,
    pub(super) code: Option<Code>,
    below: Vec<String>,
}

fn parse_code(text: &str) -> Result<Code> {
    Code::parse(text).map_err(Error::not_found)
}

impl ActionPath {
    pub(super) fn parse(path: &str) -> Result<Self> {
        let unknown = || Error::not_found(format!("{} is no path to a source's concepts or mappings.", quoted(path)));
        let RepoPath { repo, version, rest } = RepoPath::parse(path).ok_or_else(unknown)?;
        let (kind, below) = rest.split_first().ok_or_else(unknown)?;
        let kind = ContentKind::from_segment(kind).ok_or_else(unknown)?;
        require_head(&repo, version.as_deref())?;
        let mut below = below.iter().map(|segment| decode(segment).into_owned());
        let code = below.next().as_deref().map(parse_code).transpose()?;
        Ok(Self { source: repo, kind, code, below: below.collect() })
    }

    pub(super) fn is_of_mappings(&self) -> bool {
        self.kind == ContentKind::Mapping || self.below.first().is_some_and(|word| word == "mappings")
    }

    /// The mapping that the path names, on its own or below a concept.
    pub(super) fn mapping(&self) -> Option<&str> {
        match (self.kind, &self.below[..]) {
            (ContentKind::Mapping, _) => self.code.as_deref(),
            (ContentKind::Concept, [word, id, ..]) if word == "mappings" => Some(id),
            _ => None,
        }
    }

    pub(super) fn write(&self, method: HttpMethod, params: &Params, body: &Object) -> Result<RestWrite> {
        let request = ActionRequest { source: &self.source, method, params, body };
        let below: Vec<&str> = self.below.iter().map(String::as_str).collect();
        let write = match (self.kind, self.code.clone(), &below[..]) {
            (ContentKind::Concept, Some(concept), ["names", id @ ..]) => request.label(concept, LabelKind::Name, id),
            (ContentKind::Concept, Some(concept), ["descriptions", id @ ..]) => {
                request.label(concept, LabelKind::Description, id)
            }
            (ContentKind::Concept, Some(concept), ["mappings"]) => {
                request.content::<Mapping>(None, &[], |patch| patch.or_from(&concept))
            }
            (ContentKind::Concept, Some(_), ["mappings", id, below @ ..]) => {
                request.content::<Mapping>(Some(parse_code(id)?), below, |patch| patch)
            }
            (ContentKind::Concept, code, below) => {
                request.content::<Concept>(code, below, |patch| if method == Put { patch.replacing() } else { patch })
            }
            (ContentKind::Mapping, code, below) => request.content::<Mapping>(code, below, |patch| patch),
        };
        Ok(RestWrite { embed: params.decode()?, ..write? })
    }
}

struct ActionRequest<'a> {
    source: &'a RepoUrl,
    method: HttpMethod,
    params: &'a Params,
    body: &'a Object,
}

impl ActionRequest<'_> {
    fn not_allowed(&self) -> Error {
        Error::new(ErrorKind::NotAllowed, format!("This path does not take {}.", self.method.name()))
    }

    /// `complete` adds to the body's patch what the path and the method say.
    fn content<T: Edited>(
        &self,
        code: Option<Code>,
        below: &[&str],
        complete: impl FnOnce(T::Patch) -> T::Patch,
    ) -> Result<RestWrite> {
        let action = |edit| T::action(self.source.clone(), edit);
        let patch = || T::read_patch(self.body).map(complete);
        let (edit, expected) = match (self.method, code, below) {
            (Post, None, []) => (ContentEdit::Save(Mode::Create, patch()?), WriteReply::Created),
            (Put | Patch, Some(code), []) => (ContentEdit::Update(code, patch()?), WriteReply::Current),
            (Delete, Some(code), []) => {
                (self.params.decode::<DeleteParams>()?.edit(code, self.body)?, WriteReply::Nothing)
            }
            (Put, Some(code), ["reactivate"]) => {
                (ContentEdit::Reactivate(code, Reason::read(self.body)?), WriteReply::Nothing)
            }
            (Delete, Some(code), ["extras", name]) => {
                (ContentEdit::Extra(code, ExtraEdit::delete(name)), WriteReply::Nothing)
            }
            (Put, Some(code), ["extras", name]) => {
                return RestWrite::of_attribute(name, self.body, |edit| action(ContentEdit::Extra(code, edit)));
            }
            (_, _, [] | ["reactivate" | "extras"] | ["extras", _]) => return Err(self.not_allowed()),
            (_, _, [unknown, ..]) => {
                return Err(Error::not_found(format!("There is nothing to write at {}.", quoted(unknown))));
            }
        };
        Ok(RestWrite::new(action(edit), expected))
    }

    fn label(&self, concept: Code, kind: LabelKind, id: &[&str]) -> Result<RestWrite> {
        let (edit, expected) = match (self.method, id) {
            (Post, []) => (LabelEdit::add(kind, self.body)?, WriteReply::Created),
            (Put | Patch, [id]) => (LabelEdit::update(kind, id, self.body)?, WriteReply::Current),
            (Delete, [id]) => (LabelEdit::retire(id, self.body)?, WriteReply::Nothing),
            _ => return Err(self.not_allowed()),
        };
        Ok(RestWrite::new(Action::Label { source: self.source.clone(), concept, kind, edit }, expected))
    }
}
