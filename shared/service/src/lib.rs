//! Termvault's operations. A `Snapshot` reads and a `Draft` writes, and both act for one caller, whom they authorize.

mod access;
pub mod accounts;
pub mod answers;
pub mod cascade;
pub mod checkpoints;
mod claims;
pub mod collections;
pub mod compare;
mod contents;
mod credential;
mod directory;
pub mod draft;
pub mod events;
pub mod exports;
pub mod heavy;
pub mod hierarchy;
pub mod imported;
pub mod listing;
mod moment;
pub mod reference_access;
mod resolve;
mod rules;
mod snapshot;
mod source;
mod versions;
mod work;

pub use access::Right;
pub use contents::{Contents, Direction, Found, SourcePart};
pub use credential::Credential;
pub use directory::Repository;
pub use draft::{Applied, Draft, ExpectedLedger, Sealed, Subject};
pub use moment::Moment;
pub use resolve::{Ends, Resolved};
pub use snapshot::Snapshot;
pub use source::Source;
