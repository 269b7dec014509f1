//! Reads and GraphQL within their limits are answered whole, and past them are refused with the limit's name.

use crate::support::*;

async fn source_with(api: &Client, kind: &str, items: impl IntoIterator<Item = Value>) -> String {
    let source = api.source(json!({})).await;
    api.import(jsonl(items.into_iter().map(|fields| line(&source, kind, fields)))).await;
    source
}

/// Concepts that each have a different note of about so many bytes.
fn noted(count: usize, bytes: usize) -> impl Iterator<Item = Value> {
    (0..count).map(move |id| {
        let note = format!("note{id} {}", "x".repeat(bytes));
        with(concept(&id.to_string(), "Fever"), json!({"extras": {"note": note}}))
    })
}

fn aliases(count: usize, field: &str) -> String {
    (0..count).map(|n| format!("a{n}: {field} ")).collect()
}

fn concepts_query(source: &str, selection: &str) -> String {
    let org = source.split('/').nth(2).unwrap();
    format!("concepts(org: \"{org}\", source: \"Terms\", query: \"fever\") {{ results {{ {selection} }} }}")
}

#[tokio::test]
async fn wildcards_are_refused_only_when_they_would_compare_too_much() {
    let api = api().await;
    let source = source_with(&api, "Concept", noted(4, 300_000)).await;
    let wildcards = |count: usize| (0..count).map(|n| format!("!*z{n}*")).collect::<Vec<_>>().join("+");
    api.get(format!("{source}concepts/?extras.note={}", wildcards(64))).await.refuses(400, "64 MB");
    assert_eq!(api.count(format!("{source}concepts/?extras.note={}", wildcards(4))).await, 4);
    let words = (2..66).map(|n| format!("note{n}")).collect::<Vec<_>>().join("+");
    assert_eq!(api.count(format!("{source}concepts/?extras.note={words}")).await, 2);
}

#[tokio::test]
async fn too_many_filters_and_too_long_an_attribute_name_are_refused() {
    let api = api().await;
    api.get(format!("/concepts/?{}", "id=a&".repeat(33))).await.refuses(400, "at most 32 filters");
    api.get(format!("/concepts/?extras.{}=a", "k".repeat(513))).await.refuses(400, "at most 512 bytes");
}

#[tokio::test]
async fn a_search_with_too_many_words_after_splitting_is_refused() {
    let api = api().await;
    let code = |parts: usize| (0..parts).map(|n| format!("p{n}")).collect::<Vec<_>>().join(".");
    api.get(format!("/concepts/?q={}", code(65))).await.refuses(400, "at most 64 words");
    api.get(format!("/concepts/?q={}", code(64))).await.is(200);
}

#[tokio::test]
async fn a_page_that_goes_through_a_file_is_whole_and_equals_its_zip() {
    let api = api().await.with_header("includefacets", "true");
    let source = source_with(&api, "Concept", noted(16, 300_000)).await;
    let url = format!("{source}concepts/?verbose=true&includeMappings=true&q=fever&includeSearchMeta=true");
    let page = api.read(&url).await;
    assert_eq!(column(&page["results"], "search_meta").len(), 16);
    assert_eq!(page["facets"]["fields"]["conceptClass"], json!([["Diagnosis", 16, false]]));
    assert!(api.with_header("compress", "true").get(&url).await.unzipped() == page);
}

#[tokio::test]
async fn a_page_past_its_size_is_refused_and_smaller_pages_reach_every_item() {
    let api = api().await;
    // A control character takes six bytes as JSON, so these names are quick to store and long in a reply.
    let long_name = "\u{1}x".repeat(45_000);
    let source = source_with(&api, "Concept", (0..120).map(|id| concept(&id.to_string(), &long_name))).await;
    api.get(format!("{source}concepts/?verbose=true&limit=1000")).await.refuses(400, "at most 64 MB");
    assert_eq!(api.ids(format!("{source}concepts/?verbose=true&limit=10&page=12")).await.len(), 10);
}

#[tokio::test]
async fn too_many_inverse_mappings_are_not_embedded_but_can_be_paged() {
    let api = api().await;
    let to_hub = |n| json!({"map_type": "SAME-AS", "from_concept_code": format!("c{n}"), "from_source_url": "https://example.org/codes"});
    let source = api.source(json!({})).await;
    api.add_all(&source, "Hub").await;
    let target = json!({"to_concept_url": format!("{source}concepts/Hub/")});
    api.import(jsonl((0..5001).map(|n| line(&source, "Mapping", with(to_hub(n), target.clone()))))).await;
    let hub = format!("{source}concepts/Hub/");
    api.get(format!("{hub}?includeInverseMappings=true")).await.refuses(400, "at most 5000 mappings");
    api.get(format!("{source}concepts/?includeInverseMappings=true")).await.refuses(400, "Hub/mappings/");
    assert_eq!(api.count(format!("{hub}mappings/?includeInverseMappings=true")).await, 5001);
}

#[tokio::test]
async fn a_hierarchy_path_is_whole_up_to_its_limit_and_refused_past_it() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let below = |id: usize| {
        let parents: Vec<_> = id.checked_sub(1).iter().map(|parent| format!("{source}concepts/{parent}/")).collect();
        line(&source, "Concept", with(concept(&id.to_string(), "Fever"), json!({"parent_concept_urls": parents})))
    };
    api.import(jsonl((0..1002).map(below))).await;
    let deepest = api.read(format!("{source}concepts/1000/?includeHierarchyPath=true")).await;
    assert_eq!(deepest["hierarchy_path"].as_array().unwrap().len(), 1000);
    api.get(format!("{source}concepts/1001/?includeHierarchyPath=true")).await.refuses(400, "at most 1000 levels");
}

#[tokio::test]
async fn a_history_is_paged_and_counted() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.add_all(&source, "A").await;
    let url = format!("{source}concepts/A/");
    for id in 1..=4 {
        api.put(&url, json!({"external_id": id.to_string()})).await.is(200);
    }
    let page = api.get(format!("{url}versions/?limit=2&page=2")).await;
    assert_eq!(page.header("num_found"), "5");
    assert_eq!(column(&page.json, "external_id"), ["2", "1"]);
}

#[tokio::test]
async fn a_mutation_whose_echo_is_too_large_is_refused_and_stores_nothing() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let large = with(concept("A", "Fever"), json!({"extras": {"zeros": vec![0; 50_000]}}));
    let mut input = vec![action("POST", format!("{source}concepts/"), large)];
    input
        .extend((0..9).map(|n| action("PATCH", format!("{source}concepts/A/"), json!({"external_id": n.to_string()}))));
    api.post("/graphql/", Client::mutation(json!({"input": input}))).await.refuses(200, "at most 300000 values");
    api.get(format!("{source}concepts/A/")).await.is(404);
    let query = "mutation ($input: [ConceptBulkActionInput!]!) { conceptBulkActions(input: $input) { ok } }";
    let quiet = api.graphql(json!({"query": query, "variables": {"input": input}})).await;
    assert_eq!(quiet["conceptBulkActions"]["ok"], true);
}

#[tokio::test]
async fn a_broken_rule_is_reported_at_its_action_in_a_long_mutation_of_a_large_concept() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let url = format!("{source}concepts/0/");
    let mut input: Vec<_> = noted(1, 300_000).map(|body| action("POST", format!("{source}concepts/"), body)).collect();
    input.push(action("PATCH", &url, json!({"names": []})));
    input.extend((0..40).map(|n| action("PATCH", &url, json!({"external_id": n.to_string()}))));
    assert_eq!(column(&api.mutate(json!({"input": input})).await["errors"], "index"), ["1"]);
}

#[tokio::test]
async fn aliases_count_towards_one_limit_for_the_whole_reply() {
    let api = api().await;
    let source = source_with(&api, "Concept", [concept("A", &format!("Fever {}", "x".repeat(200_000)))]).await;
    let half = concepts_query(&source, &aliases(50, "display"));
    api.graphql(json!({"query": format!("{{ {half} }}")})).await;
    api.post("/graphql/", json!({"query": format!("{{ {} }}", aliases(2, &half))})).await.refuses(200, "16 MB");
}

#[tokio::test]
async fn the_errors_of_a_caller_without_rights_count_too() {
    let api = api().await.anonymous();
    let selection = aliases(100, "uri");
    let query = format!(
        "mutation ($i: [ConceptBulkActionInput!]!) {{ conceptBulkActions(input: $i) {{ errors {{ {selection} }} }} }}"
    );
    let input = [action("POST", "x".repeat(200_000), json!({}))];
    api.post("/graphql/", json!({"query": query, "variables": {"i": input}})).await.refuses(200, "16 MB");
}

#[tokio::test]
async fn a_query_that_multiplies_its_own_text_is_refused() {
    let api = api().await;
    let queries = [
        (format!("{{ ...F ...F ...F }} fragment F on Query {{ {} }}", aliases(700, "__typename")), "2000 fields"),
        (format!("{{ {}: __typename }}", "a".repeat(256)), "255 characters"),
        (format!("{{ __schema {{ types {{ {} }} }} }}", aliases(400, "name")), "400 fields"),
        ("{ __schema { types { fields { type { fields { type { fields { name } } } } } } } }".into(), "2 levels"),
        (
            format!("query ($v: String!) {{ concepts(conceptIds: [{}]) {{ totalCount }} }}", "$v ".repeat(200)),
            "variable",
        ),
    ];
    for (query, words) in queries {
        api.post("/graphql/", json!({"query": query, "variables": {"v": "x".repeat(100_000)}}))
            .await
            .refuses(400, words);
    }
}
