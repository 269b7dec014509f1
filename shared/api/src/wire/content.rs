//! What the replies of concepts and mappings share.

use schemars::JsonSchema;
use serde::Serialize;
use termvault_http::ListItem;
use termvault_model::{Access, Content, Extras, Revision, Seq, checksum::Checksums};
use termvault_service::Found;

use super::{
    Attributes, Form,
    shared::{Stamps, owned},
};

pub(crate) trait ContentReply: ListItem + Send + Sync {
    fn content_mut(&mut self) -> &mut ContentFields;
    fn relations_mut(&mut self) -> &mut Relations;
}

#[derive(Clone, Serialize, JsonSchema)]
pub(crate) struct ContentFields {
    r#type: &'static str,
    /// Its code in its source.
    pub(crate) id: String,
    /// Its number on this server.
    pub(crate) uuid: String,
    pub(crate) url: String,
    pub(crate) version_url: String,
    pub(crate) retired: bool,
    pub(crate) checksums: Checksums,
    /// Set if it comes from a collection's export, and not from a source of this server.
    #[serde(skip_serializing_if = "Option::is_none")]
    is_copy: Option<bool>,
    #[serde(flatten)]
    pub(crate) origin: Option<Box<ContentOrigin>>,
    #[serde(flatten)]
    pub(crate) standing: Option<Standing>,
    #[serde(flatten)]
    version_stamps: Option<Box<VersionStamps>>,
    #[serde(flatten)]
    pub(crate) detail: Option<Box<ContentDetail>>,
    #[serde(flatten)]
    attributes: Option<OnlyAttributes>,
}

#[derive(Clone, Serialize, JsonSchema)]
pub(crate) struct ContentOrigin {
    pub(crate) external_id: Option<String>,
    pub(crate) retire_reason: Option<String>,
    pub(crate) source: String,
    pub(crate) owner: String,
    pub(crate) owner_type: &'static str,
    pub(crate) owner_url: String,
    pub(crate) version: String,
    versions_url: String,
    previous_version_url: Option<String>,
    pub(crate) versioned_object_id: u32,
}

/// Where a revision stands in its history.
#[derive(Clone, Default, Serialize, JsonSchema)]
pub(crate) struct Standing {
    is_latest_version: bool,
    pub(crate) update_comment: Option<String>,
    /// The newest release, if that holds this revision.
    pub(crate) latest_source_version: Option<String>,
}

#[derive(Clone, Serialize, JsonSchema)]
struct VersionStamps {
    version_created_on: String,
    version_created_by: String,
    version_updated_on: String,
    version_updated_by: String,
}

#[derive(Clone, Serialize, JsonSchema)]
pub(crate) struct ContentDetail {
    #[serde(flatten)]
    pub(crate) stamps: Stamps,
    pub(crate) extras: Attributes,
    public_can_view: bool,
}

/// What a request may ask for beside the concept or mapping itself.
#[derive(Clone, Default, Serialize, JsonSchema)]
pub(crate) struct Relations {
    /// In a collection, the references that bring it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) references: Option<Vec<ReferenceLink>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) mappings: Option<Vec<super::MappingReply>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) source_versions: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) collection_versions: Option<Vec<String>>,
}

/// A reference's URL, or with `includeReferences` the reference itself.
#[derive(Clone, Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub(crate) enum ReferenceLink {
    Url(String),
    Whole(Box<super::ReferenceReply>),
}

/// With `includeExtras`, in a form that would lack them.
#[derive(Clone, Serialize, JsonSchema)]
struct OnlyAttributes {
    extras: Attributes,
}

impl ContentFields {
    pub(crate) fn add_attributes(&mut self, extras: &Extras) {
        self.attributes = self.detail.is_none().then(|| OnlyAttributes { extras: Attributes(extras.clone()) });
    }

    pub(super) fn new<T: Content>(found: &Found<T>, checksums: Checksums, form: Form) -> Self {
        let Found { source, row } = found;
        let url = source.repo.url.content(T::CONTENT, row.code());
        let is_listed = form >= Form::List;
        Self {
            r#type: T::CONTENT.name(),
            id: row.code().to_string(),
            uuid: row.number.to_string(),
            version_url: format!("{url}{}/", row.version()),
            retired: row.is_retired(),
            checksums,
            is_copy: source.copied_in.is_some().then_some(true),
            origin: is_listed.then(|| Box::new(ContentOrigin::new(found, &url))),
            standing: is_listed.then(|| Standing::of_newest(found)),
            version_stamps: is_listed.then(|| Box::new(VersionStamps::of(row))),
            detail: (form == Form::Detail).then(|| Box::new(ContentDetail::of(found))),
            attributes: None,
            url,
        }
    }

    /// Sets what a revision shows in a history and not elsewhere. `newest` is the commit of the last one.
    pub(crate) fn place_in_history<T>(&mut self, row: &Revision<T>, newest: Seq) -> &mut Standing {
        let standing = self.standing.get_or_insert_default();
        standing.is_latest_version = row.seq == newest;
        standing.update_comment = owned(row.comment.as_deref());
        // The release holds one revision only. Whether it is an earlier one is not looked up.
        standing.latest_source_version.take_if(|_| row.seq != newest);
        standing
    }
}

impl ContentOrigin {
    fn new<T: Content>(Found { source, row }: &Found<T>, url: &str) -> Self {
        let repo = &source.repo.url;
        Self {
            external_id: owned(row.external_id()),
            retire_reason: owned(row.retire_reason()),
            source: repo.id.to_string(),
            owner: repo.owner.id.to_string(),
            owner_type: repo.owner.kind.name(),
            owner_url: repo.owner.to_string(),
            version: row.version().to_string(),
            versions_url: format!("{url}versions/"),
            previous_version_url: row.shown_previous().map(|seq| format!("{url}{seq}/")),
            versioned_object_id: row.number.get(),
        }
    }
}

impl Standing {
    fn of_newest<T: Content>(Found { source, row }: &Found<T>) -> Self {
        Self {
            is_latest_version: true,
            // As in OCL, the comment that came with retiring shows in the history only.
            update_comment: owned(row.comment.as_deref().filter(|_| !row.is_retired())),
            latest_source_version: owned(source.release_holding(row.written_at())),
        }
    }
}

impl VersionStamps {
    fn of<T>(row: &Revision<T>) -> Self {
        let at = row.updated.at.to_string();
        Self {
            version_created_on: at.clone(),
            version_created_by: row.updated.by.to_string(),
            version_updated_on: at,
            version_updated_by: row.updated.by.to_string(),
        }
    }
}

impl ContentDetail {
    fn of<T: Content>(Found { source, row }: &Found<T>) -> Self {
        Self {
            stamps: Stamps::of(row),
            extras: Attributes(row.extras().clone()),
            public_can_view: source.repo.row.access != Access::None,
        }
    }
}
