//! Every route's reply to an admin, pinned, so that a change to the wire shows in a diff.
//!
//! After a change that is meant, `INSTA_UPDATE=always cargo test --workspace snapshots` writes them anew.

use std::fmt::Write;

use super::{Caller, Case, cases, contract::Contract, requests::Request, world::World};
use crate::support::*;

const HEADERS: [&str; 7] =
    ["content-type", "location", "num_found", "num_returned", "next", "content-disposition", "cache-control"];
/// What differs from run to run.
pub(super) const FILTERS: [(&str, &str); 8] = [
    (r"code=\w+&id_token=\w+", "code=[secret]&id_token=[secret]"),
    (r"\d{4}-\d\d-\d\dT[\d:.]+(Z|\+00:00)?", "[time]"),
    (r"127\.0\.0\.1:\d+", "[server]"),
    (r"/downloads/[^/]+/[\w.-]+", "/downloads/[link]"),
    (r#"filename="[^"]+""#, "filename=[name]"),
    (r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}", "[uuid]"),
    (r#""(token|access_token|upload)": "\w+""#, r#""$1": "[secret]""#),
    (r#""(export_time|elapsed_seconds|runtime)": [^,\n]+"#, r#""$1": [seconds]"#),
];
/// These describe the build or the process, and have tests of their own.
const UNPINNED: [&str; 4] = ["/usage/", "/version/", "/openapi.json", "/console/"];

/// A user's repositories answer as an organization's do, and `PATCH` as `PUT` does.
fn is_pinned(case: &Case) -> bool {
    let is_users_own = ["sources/{", "collections/{", "CodeSystem", "ConceptMap", "ValueSet"]
        .iter()
        .any(|below| case.template.starts_with(&format!("/users/{{user}}/{below}")));
    !is_users_own && case.method != "PATCH" && !UNPINNED.iter().any(|path| case.template.starts_with(path))
}

pub(super) fn written(method: &str, path: &str, reply: &Reply) -> String {
    let mut text = format!("### {} {} -> {}\n", method, path, reply.status);
    for name in HEADERS.into_iter().filter(|name| !reply.header(name).is_empty()) {
        writeln!(text, "{name}: {}", reply.header(name)).unwrap();
    }
    if !reply.json.is_null() {
        writeln!(text, "{:#}", reply.json).unwrap();
    }
    text
}

#[tokio::test]
async fn every_family_of_routes_answers_as_it_did_and_as_the_openapi_document_says() {
    for family in termvault_api::routes::ALL {
        count_unique_ids();
        let world = World::new("View").await;
        let mut cases: Vec<Case> =
            cases().into_iter().filter(|case| case.family == family.name && is_pinned(case)).collect();
        // Reads come first, while the lists are short.
        cases.sort_by_key(|case| case.method != "GET");
        let mut contract = Contract::of(&world.server).await;
        let mut replies = Vec::new();
        for case in &cases {
            let reply = Request::new(&world, case, Caller::Admin).with_own_target().await.reply().await;
            contract.check(&case.method, &case.template, &reply);
            replies.push(written(&case.method, &case.template, &reply));
        }
        insta::with_settings!({filters => FILTERS, prepend_module_to_snapshot => false, omit_expression => true}, {
            insta::assert_snapshot!(family.name, replies.join("\n"));
        });
    }
}
