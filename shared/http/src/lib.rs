//! The way from an HTTP request to a route's handler, and from its result back. It knows no route of its own.

mod app;
pub mod budget;
mod call;
mod commit;
mod credentials;
mod intake;
mod lists;
mod pipeline;
mod reply;
mod route;
mod router;
mod spool;

pub use app::App;
pub use call::Call;
pub use commit::{Answer, Plan, commit};
pub use intake::{Intake, cut_off, disk};
pub use lists::{Form, Page};
pub use reply::Reply;
pub use route::{Family, Route, route, write_route};
pub use router::{REQUEST_ID, router, unknown_path};
pub use spool::Spool;

pub const VERSION: &str = env!("CARGO_PKG_VERSION");
