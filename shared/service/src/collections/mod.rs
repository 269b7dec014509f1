//! What a collection holds. Its content is worked out from its references, the sources, and the copies that an
//! export has left it.

mod cycles;
mod expansion;
mod gather;
mod members;
mod names;
mod pins;
mod reach;
mod reasons;
mod selection;

pub(crate) use gather::all_selected;
pub(crate) use names::NameBook;
pub(crate) use reasons::Reasons;
pub(crate) use selection::{Readers, ReferenceTarget, Selection};
