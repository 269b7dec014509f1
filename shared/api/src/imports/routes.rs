//! The routes of bulk import. OCL and the spec each have several paths for the same request.

use termvault_http::{Intake, Route, route};

use super::{params::ImportEnvelope, preview, submit, tasks};

const LINE: &str = r#"{"data": [{"type": "Organization", "id": "Ministry", "name": "Ministry of Health"}]}"#;
const FIND: &str = "List imports, or read one";
const CANCEL: &str = "Cancel an import";

fn submission(what: &'static str) -> Route {
    route(what, "Import a file", submit::submit)
        .takes(Intake::File)
        .body::<ImportEnvelope>(LINE)
        .refusing_with(submit::with_exception)
}

pub(crate) fn all() -> Vec<Route> {
    vec![
        submission("POST /importers/bulk-import/[{queue}/]"),
        submission("POST /importers/bulk-import/[{queue}/]upload/"),
        submission("POST /importers/bulk-import/[{queue}/]file-url/"),
        submission("POST /importers/bulk-import-inline/[{queue}/]"),
        submission("POST /importers/bulk-import-parallel-inline/[{queue}/]"),
        submission("POST /manage/bulkimport/[{queue}/]"),
        route("GET /importers/bulk-import/[{queue}/]", FIND, tasks::find),
        route("GET /importers/bulk-import-parallel-inline/[{queue}/]", FIND, tasks::find),
        route("GET /manage/bulkimport/[{queue}/]", FIND, tasks::find_as_in_spec),
        route("DELETE /importers/bulk-import/[{queue}/]", CANCEL, tasks::cancel),
        route("DELETE /importers/bulkimport/", CANCEL, tasks::cancel),
        route("DELETE /manage/bulkimport/[{queue}/]", CANCEL, tasks::cancel),
        route("POST /importers/preview/", "See how a file would be read", preview::preview)
            .takes(Intake::File)
            .body::<ImportEnvelope>(LINE),
        route("POST /importers/uploads/", "Get a URL to upload a large file to", submit::upload),
        route("GET /tasks/", FIND, tasks::find),
        route("GET /tasks/{task}/", "Read an import", tasks::read),
        route("GET /users/{user}/tasks/", "List a user's imports", tasks::find),
        route("DELETE /tasks/{task}/", CANCEL, tasks::cancel),
    ]
}
