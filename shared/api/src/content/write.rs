//! Creates, changes and retires a source's concepts, mappings, names and descriptions.

use schemars::JsonSchema;
use serde::Deserialize;
use termvault_http::{Call, Created, NoParams, Rendered};
use termvault_model::{
    Action, Code, Concept, Error, ErrorKind, ExtraEdit, Extras, Mapping, RepoUrl, Result,
    action::{ContentEdit, LabelEdit, Mode, Reason},
    concept::ConceptPatch,
    input::Object,
    mapping::MappingPatch,
    url::decode,
    version::HEAD,
};
use termvault_service::{Repository, Right};

use super::{
    locate::{LocateParams, locate, spellings},
    shown::{EmbedParams, Shown},
};
use crate::{
    attributes::HasAttributes,
    wire::{ConceptReply, LabelReply, MappingReply},
    writes::{self, Done, RestWrite, WriteReply},
};

#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub(crate) struct DeleteParams {
    /// Removes it and frees its id. Its history stays in the store until a purge.
    hard_delete: bool,
}

/// Concepts and mappings, as far as writing them differs.
pub(crate) trait Edited: Shown {
    type Patch: Send;

    fn read_patch(body: &Object) -> Result<Self::Patch>;
    fn action(source: RepoUrl, edit: ContentEdit<Self::Patch>) -> Action;
}

impl Edited for Concept {
    type Patch = ConceptPatch;

    fn read_patch(body: &Object) -> Result<ConceptPatch> {
        ConceptPatch::read(body)
    }

    fn action(source: RepoUrl, edit: ContentEdit<ConceptPatch>) -> Action {
        Action::Concept(source, Box::new(edit))
    }
}

impl Edited for Mapping {
    type Patch = MappingPatch;

    fn read_patch(body: &Object) -> Result<MappingPatch> {
        MappingPatch::read(body)
    }

    fn action(source: RepoUrl, edit: ContentEdit<MappingPatch>) -> Action {
        Action::Mapping(source, Box::new(edit))
    }
}

impl DeleteParams {
    pub(crate) fn edit<P>(&self, code: Code, body: &Object) -> Result<ContentEdit<P>> {
        Ok(if self.hard_delete { ContentEdit::Erase(code) } else { ContentEdit::Retire(code, Reason::read(body)?) })
    }
}

pub(crate) fn require_head(source: &RepoUrl, version: Option<&str>) -> Result<()> {
    match version {
        None | Some(HEAD) => Ok(()),
        Some(_) => Err(Error::new(ErrorKind::NotAllowed, format!("A version never changes. Write to {source}"))),
    }
}

fn editable(call: &Call) -> Result<Repository> {
    let source = call.snapshot.repo_for(Right::Edit, &call.repo_url()?)?;
    require_head(&source.url, call.segment("version").as_deref())?;
    Ok(source)
}

/// The path's source and the id of its `T`, in the spelling under which the source has one.
async fn target<T: Edited>(call: &Call) -> Result<(Repository, Code)> {
    let repo = editable(call)?;
    let segment = call.raw_segment(T::CONTENT.noun()).unwrap_or_default();
    let decoded = Code::parse(&decode(segment)).map_err(Error::not_found)?;
    if segment.contains('%') {
        let source = call.snapshot.source(&repo).await?;
        for spelling in spellings(segment) {
            if let Some(row) = source.get::<T>(&spelling).await? {
                return Ok((repo, row.code().clone()));
            }
        }
    }
    Ok((repo, decoded))
}

/// TermBrowser's form gives a new concept's first name the source's default locale, but does not send that.
fn mend_first_name(call: &Call, source: &Repository, body: &mut Object) {
    let is_termbrowser = call.header("x-ocl-client").is_some_and(|client| client.starts_with("oclweb3/"));
    let first = body.get_mut("names").and_then(|names| names.get_mut(0)?.as_object_mut());
    if let Some(name) = first.filter(|_| is_termbrowser) {
        name.entry("locale").or_insert(source.settings().default_locale.as_str().into());
    }
}

pub(crate) async fn create<T: Edited>(call: Call, embed: EmbedParams) -> Result<Created<T::Reply>> {
    let source = editable(&call)?;
    let mut body = call.object()?;
    mend_first_name(&call, &source, &mut body);
    let action = T::action(source.url, ContentEdit::Save(Mode::Create, T::read_patch(&body)?));
    RestWrite { action, expected: WriteReply::Created, embed }.reply(&call).await
}

pub(crate) async fn update<T: Edited>(call: Call, embed: EmbedParams) -> Result<Rendered<T::Reply>> {
    let (source, code) = target::<T>(&call).await?;
    let action = T::action(source.url, ContentEdit::Update(code, T::read_patch(&call.object()?)?));
    RestWrite { action, expected: WriteReply::Current, embed }.reply(&call).await
}

pub(crate) async fn replace_concept(call: Call, embed: EmbedParams) -> Result<Rendered<ConceptReply>> {
    let (source, code) = target::<Concept>(&call).await?;
    let patch = ConceptPatch::read(&call.object()?)?.replacing();
    let action = Concept::action(source.url, ContentEdit::Update(code, patch));
    RestWrite { action, expected: WriteReply::Current, embed }.reply(&call).await
}

pub(crate) async fn delete<T: Edited>(call: Call, params: DeleteParams) -> Result<Done> {
    let (source, code) = target::<T>(&call).await?;
    let action = T::action(source.url, params.edit(code, &call.object()?)?);
    writes::perform(&call, action).await
}

pub(crate) async fn reactivate<T: Edited>(call: Call, _: NoParams) -> Result<Done> {
    let (source, code) = target::<T>(&call).await?;
    let action = T::action(source.url, ContentEdit::Reactivate(code, Reason::read(&call.object()?)?));
    writes::perform(&call, action).await
}

impl<T: Edited> HasAttributes for T {
    type Params = LocateParams;

    async fn attributes(call: &Call, params: LocateParams) -> Result<Extras> {
        Ok(locate::<T>(call, &params).await?.found.row.extras().clone())
    }

    async fn editor(call: &Call) -> Result<impl FnOnce(ExtraEdit) -> Action + Send> {
        let (source, code) = target::<T>(call).await?;
        Ok(|edit| T::action(source.url, ContentEdit::Extra(code, edit)))
    }
}

/// The action on the names or descriptions of the path's concept. `edit` gets the entry's id and the body.
async fn label_action<L: LabelReply>(
    call: &Call,
    edit: impl FnOnce(&str, &Object) -> Result<LabelEdit>,
) -> Result<Action> {
    let (source, concept) = target::<Concept>(call).await?;
    let edit = edit(&call.segment("label").unwrap_or_default(), &call.object()?)?;
    Ok(Action::Label { source: source.url, concept, kind: L::KIND, edit })
}

pub(crate) async fn add_label<L: LabelReply>(call: Call, _: NoParams) -> Result<Created<L>> {
    let action = label_action::<L>(&call, |_, body| LabelEdit::add(L::KIND, body)).await?;
    writes::create(&call, action).await
}

pub(crate) async fn update_label<L: LabelReply>(call: Call, _: NoParams) -> Result<Rendered<L>> {
    let action = label_action::<L>(&call, |id, body| LabelEdit::update(L::KIND, id, body)).await?;
    writes::update(&call, action).await
}

pub(crate) async fn retire_label<L: LabelReply>(call: Call, _: NoParams) -> Result<Done> {
    let action = label_action::<L>(&call, LabelEdit::retire).await?;
    writes::perform(&call, action).await
}

/// The path's source and concept, which must exist.
async fn start(call: &Call) -> Result<(Repository, Code)> {
    let (source, concept) = target::<Concept>(call).await?;
    call.snapshot.source(&source).await?.require::<Concept>(&concept).await?;
    Ok((source, concept))
}

/// The path's source and mapping, which must start or end at the path's concept.
async fn mapping_of_concept(call: &Call) -> Result<(RepoUrl, Code)> {
    let (source, concept) = start(call).await?;
    let id = call.segment("mapping").unwrap_or_default();
    let mapping = call.snapshot.source(&source).await?.require::<Mapping>(&id).await?;
    mapping.require_touching(&concept)?;
    Ok((source.url, mapping.id.clone()))
}

pub(crate) async fn add_mapping(call: Call, _: NoParams) -> Result<Created<MappingReply>> {
    let (source, concept) = start(&call).await?;
    let patch = MappingPatch::read(&call.object()?)?.or_from(&concept);
    writes::create(&call, Mapping::action(source.url, ContentEdit::Save(Mode::Create, patch))).await
}

pub(crate) async fn update_mapping(call: Call, _: NoParams) -> Result<Rendered<MappingReply>> {
    let (source, code) = mapping_of_concept(&call).await?;
    let edit = ContentEdit::Update(code, MappingPatch::read(&call.object()?)?);
    writes::update(&call, Mapping::action(source, edit)).await
}

pub(crate) async fn delete_mapping(call: Call, params: DeleteParams) -> Result<Done> {
    let (source, code) = mapping_of_concept(&call).await?;
    writes::perform(&call, Mapping::action(source, params.edit(code, &call.object()?)?)).await
}
