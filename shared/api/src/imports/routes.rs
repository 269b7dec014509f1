//! The routes of bulk import.

use termvault_http::{Intake, Route, route};

use super::{preview, submit, tasks};

pub(crate) fn all() -> Vec<Route> {
    let line = r#"{"data": [{"type": "Organization", "id": "Ministry", "name": "Ministry of Health"}]}"#;
    let submissions = [
        "POST /importers/bulk-import/[{queue}/]",
        "POST /importers/bulk-import/[{queue}/]upload/",
        "POST /importers/bulk-import/[{queue}/]file-url/",
        "POST /importers/bulk-import-inline/[{queue}/]",
        "POST /importers/bulk-import-parallel-inline/[{queue}/]",
        "POST /manage/bulkimport/[{queue}/]",
    ];
    let mut routes = Vec::from(
        submissions
            .map(|what| route(what, "Import a file", submit::submit).takes(Intake::File).params("import").body(line)),
    );
    for what in [
        "GET /importers/bulk-import/[{queue}/]",
        "GET /importers/bulk-import-parallel-inline/[{queue}/]",
        "GET /manage/bulkimport/[{queue}/]",
    ] {
        routes.push(route(what, "List imports, or read one", tasks::list_or_read).params("task username results"));
    }
    for what in [
        "DELETE /importers/bulk-import/[{queue}/]",
        "DELETE /importers/bulkimport/",
        "DELETE /manage/bulkimport/[{queue}/]",
    ] {
        routes.push(route(what, "Cancel an import", tasks::cancel).params("task_id"));
    }
    routes.extend([
        route("POST /importers/preview/", "See how a file would be read", preview::preview)
            .takes(Intake::File)
            .params("import"),
        route("POST /importers/uploads/", "Get a URL to upload a large file to", submit::upload),
        route("GET /tasks/[{task}/]", "List imports, or read one", tasks::list_or_read).params("results"),
        route("GET /users/{user}/tasks/", "List a user's imports", tasks::list_or_read),
        route("DELETE /tasks/{task}/", "Cancel an import", tasks::cancel),
    ]);
    routes
}
