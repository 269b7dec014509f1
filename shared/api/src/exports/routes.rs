//! The routes of exports.

use termvault_http::{Route, route};

use super::handlers::{delete, download, locate, start};

pub(crate) fn all() -> Vec<Route> {
    vec![
        route("GET <repo>/[{version}/]export/", "Download a version's export", locate),
        route("POST <repo>/[{version}/]export/", "Have an export built", start),
        route("DELETE <repo>/[{version}/]export/", "Delete an export", delete),
        route("GET /downloads/{ticket}/{name}", "The target of an export's redirect", download),
    ]
}
