//! What a collection holds. Its content is worked out from its references, the sources, and the copies that an
//! export has left it.

mod admission;
mod bulk;
mod cycles;
mod expansion;
mod gather;
mod members;
mod named;
mod names;
mod pins;
mod reach;
mod readers;
mod reasons;
mod roster;
mod selection;

pub(crate) use gather::all_selected;
pub(crate) use names::NameBook;
pub(crate) use readers::Readers;
pub(crate) use reasons::Reasons;
pub(crate) use selection::{ReferenceTarget, Selection};
