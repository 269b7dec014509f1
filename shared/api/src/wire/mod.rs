//! The replies that clients see, apart from how anything is stored.
//!
//! A reply shows more or less by its `Form`. Its struct has a flattened, optional group of fields for each step.

mod concept;
mod content;
mod expansion;
mod mapping;
mod owner;
mod reference;
mod repo;
mod shared;
mod version;

pub(crate) use concept::{ConceptReply, ConceptSummary, DescriptionReply, LabelReply, NameReply};
pub(crate) use content::{ContentReply, ReferenceLink, Relations};
pub(crate) use expansion::ExpansionReply;
pub(crate) use mapping::{CascadeTarget, EndView, MappingReply};
pub(crate) use owner::{OwnerExtras, OwnerReply};
pub(crate) use reference::{AdditionReply, Additions, ReferenceReply};
pub(crate) use repo::{RepoReply, Totals};
pub(crate) use shared::{AttributeReply, Attributes, Null};
pub(crate) use termvault_http::Form;
pub(crate) use version::{RepoOrVersion, VersionReply};
