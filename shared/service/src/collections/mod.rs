//! What a collection holds. Its content is worked out from its references, the sources, and the copies that an
//! export has left it.

mod expansion;
mod names;
mod selection;

pub(crate) use names::NameBook;
pub(crate) use selection::{Readers, Selection};
