//! Termvault's resources, ids, rules and filters. No I/O, no AWS, no HTTP.

pub mod action;
pub mod cascade;
pub mod checksum;
pub mod cloning;
pub mod collection;
pub mod concept;
pub mod details;
mod error;
pub mod expansion;
pub mod exported;
mod expression;
mod extras;
pub mod filter;
mod ids;
pub mod imported;
pub mod input;
pub mod label;
pub mod limits;
pub mod lookalike;
pub mod mapping;
mod number;
pub mod openmrs;
pub mod owner;
pub mod partial;
mod pin;
pub mod property;
pub mod query;
mod reference_edit;
pub mod registry;
pub mod repo;
mod revision;
pub mod schema;
mod stored_version;
mod time;
pub mod url;
pub mod version;

pub use action::Action;
pub use collection::Reference;
pub use concept::Concept;
pub use error::{Error, ErrorKind, ErrorReply, Result};
pub use extras::{ExtraEdit, Extras};
pub use ids::{Code, Mnemonic, Seq, VersionId};
pub use label::{Label, LabelKind};
pub use mapping::Mapping;
pub use number::{LedgerNumber, Number, OwnerNumber, RepoNumber, VersionNumber};
pub use owner::{Access, Owner};
pub use registry::RegistryEntry;
pub use repo::Repo;
pub use revision::{Content, Counts, Kind, Provenance, Renewal, Resource, Revision, Row, Stamp};
pub use time::Time;
pub use url::{ContentKind, ContentUrl, OwnerKind, OwnerUrl, RepoKind, RepoUrl};
pub use version::Version;

/// Text that needs no allocation when it is short, as most codes, classes and locales are.
pub type Text = compact_str::CompactString;
