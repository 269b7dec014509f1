//! The other forms of replies, pinned like the plain ones: brief, verbose, with more in them, and refusals.

use super::{
    contract::Contract,
    snapshots::{FILTERS, written},
};
use crate::support::*;

const SOURCE: &str = "/orgs/O/sources/S/";
const COLLECTION: &str = "/orgs/O/collections/C/";

const BELOW_SOURCE: [&str; 27] = [
    "?includeConcepts=true&includeMappings=true&includeSummary=true&limit=1&brief=true",
    "HEAD/",
    "v2/?includeSummary=true",
    "versions/?limit=1&includeSummary=true",
    "summary/?brief=true",
    "hierarchy/?limit=1",
    "concepts/?brief=true&limit=1&page=2&includeParentConceptURLs=true",
    "concepts/?q=fever&includeSearchMeta=true&limit=1",
    "concepts/?facetsOnly=true&conceptClass=Diagnosis",
    "concepts/?limit=many",
    "concepts/?limit=many&q=fever",
    "concepts/?verbose=perhaps",
    "concepts/?updatedSince=soon",
    "concepts/?sort=colour",
    "concepts/B/?includeInverseMappings=true&includeHierarchyPath=true&includeSourceVersions=true",
    "concepts/A/?include_mappings=yes&mapTypes=SAME-AS&includeCollectionVersions=true",
    "concepts/A/versions/?brief=true",
    "concepts/A/children/?brief=true",
    "concepts/A/mappings/?brief=true",
    "concepts/A/$cascade/?view=hierarchy",
    "concepts/B/$cascade/?reverse=true&includeSelf=false",
    "concepts/A/$cascade/?view=round",
    "concepts/A/$cascade/?cascadeLevels=deep",
    "concepts/A/$cascade/?method=all",
    "concepts/Z/",
    "mappings/?verbose=true&sort=id&limit=1",
    "v1/export/?format=pdf",
];

async fn furnish(api: &Client) {
    api.post("/orgs/", json!({"id": "O", "name": "Office", "company": ""})).await.is(201);
    api.repo("/orgs/O/", "sources", json!({"id": "S", "canonical_url": "https://example.org/s"})).await;
    api.add(SOURCE, with(concept("A", "Fever <high>"), json!({"extras": {"dose": 1}, "mappings": [external("R50")]})))
        .await;
    api.add(SOURCE, with(concept("B", "Chills"), json!({"parent_concept_urls": [format!("{SOURCE}concepts/A/")]})))
        .await;
    api.post(format!("{SOURCE}mappings/"), mapping(SOURCE, "A", "Q-AND-A", "B")).await.is(201);
    api.release(SOURCE, "v1").await;
    api.put(format!("{SOURCE}concepts/A/"), json!({"datatype": "Text", "update_comment": "Typed"})).await.is(200);
    api.put(format!("{SOURCE}mappings/1/"), json!({"map_type": "NARROWER-THAN"})).await.is(200);
    api.release(SOURCE, "v2").await;
    api.repo("/orgs/O/", "collections", json!({"id": "C"})).await;
    api.put(format!("{COLLECTION}references/?cascade=sourcetoconcepts"), json!([format!("{SOURCE}concepts/A/")]))
        .await
        .is(200);
    api.release(COLLECTION, "v1").await;
    for version in [format!("{SOURCE}v1/"), format!("{SOURCE}v2/"), format!("{COLLECTION}v1/")] {
        api.export(&version).await;
    }
}

async fn replies(api: &Client) -> Vec<(&'static str, String, Reply)> {
    let others = [
        "/orgs/?verbose=true&q=office&includeSearchMeta=true".into(),
        "/sources/?verbose=true&includeSummary=true".into(),
        format!("{COLLECTION}references/?verbose=true"),
        format!("{COLLECTION}v1/concepts/?includeMappings=true&brief=true&limit=1"),
        format!("{COLLECTION}versions/?limit=1"),
    ];
    let mut replies = Vec::new();
    for path in BELOW_SOURCE.map(|rest| format!("{SOURCE}{rest}")).into_iter().chain(others) {
        replies.push(("GET", path.clone(), api.get(path).await));
    }
    let faceted = format!("{SOURCE}mappings/?brief=true&limit=1");
    replies.push(("GET", faceted.clone(), api.with_header("includefacets", "true").get(faceted).await));
    let versions = json!({"version1": format!("{SOURCE}v1/"), "version2": format!("{SOURCE}v2/")});
    let posts: [(String, Value); 6] = [
        ("/sources/$compare/?verbosity=3".into(), versions.clone()),
        ("/sources/$changelog/?verbosity=4&output=markdown".into(), versions),
        ("/$resolveReference/".into(), json!([{"url": "https://example.org/s"}, "/orgs/O/sources/Z/"])),
        ("/importers/bulk-import/?decimal=dot".into(), json!({})),
        ("/graphql/".into(), json!({"variables": 1})),
        (format!("{SOURCE}concepts/"), json!({"id": "A", "retired": "maybe"})),
    ];
    for (path, body) in posts {
        let reply = api.post(&path, body).await;
        replies.push(("POST", path, reply));
    }
    replies
}

#[tokio::test]
async fn the_other_forms_of_replies_are_as_they_were_and_as_the_openapi_document_says() {
    let api = api().await;
    furnish(&api).await;
    let mut replies = replies(&api).await;
    let mut texts = Vec::new();
    for (method, path, reply) in &mut replies {
        reply.json.sort_all_objects();
        texts.push(written(method, path, reply));
    }
    insta::with_settings!({filters => FILTERS, prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!("variants", texts.join("\n"));
    });
    let mut contract = Contract::of(&api).await;
    for (method, path, reply) in &replies {
        contract.check(method, &contract.template_of(path), reply);
    }
}
