//! The replies that clients see, apart from how anything is stored.
//!
//! A reply shows more or less by its `Form`. Its struct has a flattened, optional group of fields for each step.

mod concept;
mod content;
mod mapping;
mod owner;
mod reference;
mod repo;
mod shared;
mod version;

pub(crate) use concept::{ConceptReply, DescriptionReply, LabelReply, NameReply};
pub(crate) use content::{ContentReply, Relations};
pub(crate) use mapping::{EndView, MappingReply};
pub(crate) use owner::OwnerReply;
pub(crate) use reference::{AdditionReply, Additions, ReferenceReply};
pub(crate) use repo::{RepoReply, Totals, expansion_id, expansion_url};
pub(crate) use shared::{AttributeReply, Attributes, Null};
pub(crate) use termvault_http::Form;
pub(crate) use version::{RepoOrVersion, VersionReply};
