//! The way from an HTTP request to a route's handler, and from its result back. It knows no route of its own.

mod app;
pub mod budget;
mod call;
mod commit;
pub mod credentials;
mod etag;
mod intake;
mod list_params;
pub mod openapi;
mod page;
mod pipeline;
pub mod reply;
mod respond;
mod route;
mod router;
mod search_meta;
pub mod sign_in;
mod spool;
mod unsupported;

pub use app::App;
pub use call::Call;
pub use commit::{Answer, Plan, commit};
pub use intake::{Intake, cut_off, disk};
pub use list_params::{Form, ListParams, SearchedListParams};
pub use page::{List, Page};
pub use reply::Reply;
pub use respond::{Created, Either, Empty, Json, NoContent, PlainText, Rendered, ReplyDescription, Respond};
pub use route::{Family, Route, paths_of, route, write_route};
pub use router::{REQUEST_ID, VERSION, router, unknown_path};
pub use search_meta::ListItem;
pub use spool::Spool;
pub use termvault_model::query::NoParams;
