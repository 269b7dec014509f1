//! Ids that differ only by what cannot be seen never make a second concept or mapping unnoticed.

use termvault_model::url::encode;

use crate::{
    move_in::{export, new_repos, term},
    support::*,
};

const CLEAN: &str = "lèpre";
const LOOKALIKES: [&str; 5] = ["lèpre ", "\u{a0}lèpre", "lè\u{200b}pre", "le\u{300}pre", "\u{feff}lè\u{ad}pre\u{200e}"];

fn url_of(source: &str, id: &str) -> String {
    format!("{source}concepts/{}/", encode(id))
}

/// A source whose concepts have exactly these ids, as only an export can bring about.
async fn source_holding(api: &Client, ids: &[&str]) -> String {
    let (source, _) = new_repos();
    let concepts: Vec<Value> = ids.iter().map(|id| term(&source, id, "Stored")).collect();
    api.move_in(export(&source, "v1", 2020, json!({"concepts": concepts}))).await;
    source
}

#[tokio::test]
async fn a_lookalike_of_an_existing_id_is_a_duplicate_through_rest_and_graphql() {
    let api = api().await;
    let source = api.source(json!({})).await;
    assert_eq!(api.add(&source, concept(LOOKALIKES[2], "First")).await["id"], CLEAN);
    let link = |id: &str, to: &str| with(mapping(&source, "a", "SAME-AS", to), json!({"id": id}));
    api.add(&source, link(CLEAN, "b")).await;
    for id in LOOKALIKES {
        api.post(format!("{source}concepts/"), concept(id, "Second")).await.refuses(400, "already");
        api.post(format!("{source}mappings/"), link(id, "c")).await.refuses(400, "already");
        let input = [action("POST", format!("{source}concepts/"), concept(id, "Second"))];
        assert_eq!(api.mutate(json!({"input": input})).await["errors"][0]["statusCode"], 400);
    }
    assert_eq!(api.ids(format!("{source}concepts/")).await, [CLEAN]);
}

#[tokio::test]
async fn an_id_of_nothing_but_invisible_characters_is_refused_by_its_code_point() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.post(format!("{source}concepts/"), concept("\u{200b}", "Blank")).await.refuses(400, "U+200B");
}

#[tokio::test]
async fn parents_ends_and_references_meet_the_concept_however_a_file_spells_it() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let other = api.source(json!({})).await;
    let collection = api.repo(&owner_of(&source), "collections", json!({})).await;
    let [as_parent, as_end, as_id, as_far_end, as_reference] = LOOKALIKES;
    let link = |to| json!({"map_type": "SAME-AS", "from_concept_code": "child", "to_concept_url": url_of(&source, to)});
    let below = json!({"parent_concept_urls": [url_of(&source, as_parent)]});
    let reference = json!({"expression": url_of(&source, as_reference)});
    let file = jsonl([
        line(&source, "Concept", with(concept("child", "Child"), below)),
        line(&source, "Mapping", link(as_end)),
        line(&source, "Concept", concept(as_id, "Leprosy")),
        line(&other, "Mapping", link(as_far_end)),
        line(&collection, "Reference", reference.clone()),
    ]);
    assert_eq!(column(&api.import(file.clone()).await["lines"], "outcome"), ["created"; 5]);
    assert_eq!(column(&api.import(file).await["lines"], "outcome"), ["unchanged"; 5]);
    let url = url_of(&source, CLEAN);
    assert_eq!(api.ids(format!("{url}children/")).await, ["child"]);
    for repo in [&source, &other] {
        assert_eq!(api.read(format!("{repo}mappings/1/")).await["to_concept_url"], url);
    }
    assert_eq!(api.ids(format!("{collection}concepts/")).await, [CLEAN]);
    api.import(jsonl([line(&collection, "Reference", with(reference, json!({"__action": "DELETE"})))])).await;
    assert_eq!(api.count(format!("{collection}references/")).await, 0);
}

#[tokio::test]
async fn stored_lookalikes_stay_reachable_by_their_exact_spelling() {
    let api = api().await;
    let ids = [&LOOKALIKES[..], &[CLEAN]].concat();
    let source = source_holding(&api, &ids).await;
    for (place, id) in ids.iter().enumerate() {
        let name = format!("Term {place}");
        let task = api.import(jsonl([line(&source, "Concept", concept(id, &name))])).await;
        assert_eq!(column(&task["lines"], "outcome"), ["updated"]);
        let edited = api.put(url_of(&source, id), json!({"id": id, "datatype": "Text"})).await.is(200);
        assert_eq!((&edited["id"], &edited["display_name"]), (&json!(id), &json!(name)));
    }
    assert_eq!(api.count(format!("{source}concepts/")).await, ids.len());
}

#[tokio::test]
async fn the_clean_id_is_refused_beside_a_stored_lookalike() {
    let api = api().await;
    for (stored, point) in LOOKALIKES.into_iter().zip(["U+0020", "U+00A0", "U+200B", "U+0300", "U+FEFF"]) {
        let source = source_holding(&api, &[stored]).await;
        api.post(format!("{source}concepts/"), concept(CLEAN, "Second")).await.refuses(400, point);
        let task = api.import(jsonl([line(&source, "Concept", concept(CLEAN, "Second"))])).await;
        assert!(column(&task["lines"], "message")[0].contains(point), "{task}");
        let input = [action("POST", format!("{source}concepts/"), concept(CLEAN, "Second"))];
        assert_eq!(api.mutate(json!({"input": input})).await["errors"][0]["statusCode"], 400);
    }
}
