//! A source's export.

use super::*;

fn release(source: &str, number: u32, concepts: &[(&str, &str)]) -> String {
    let concepts: Vec<Value> = concepts.iter().map(|(id, text)| term(source, id, text)).collect();
    export(
        source,
        &format!("v{number}"),
        2020 + number,
        json!({"concepts": concepts, "mappings": [link(source, "1", "A", "B")]}),
    )
}

#[tokio::test]
async fn what_breaks_the_rules_for_new_content_arrives_with_a_warning_and_can_be_edited() {
    let (api, (source, _)) = (api().await, new_repos());
    let concepts = [
        term(&source, "1", "Fever"),
        with(term(&source, "2", "Fever"), json!({"concept_class": "Odd"})),
        with(term(&source, "3", ""), json!({"names": [], "retired": true, "concept_class": null})),
    ];
    let mappings = [link(&source, "1", "1", "2"), link(&source, "2", "1", "2")];
    let settings = json!({"custom_validation_schema": "OpenMRS", "autoid_concept_external_id": "uuid", "autoid_concept_name_external_id": "uuid"});
    let warnings = api
        .move_in(export(&source, "v1", 2021, json!({"source": settings, "concepts": concepts, "mappings": mappings})))
        .await;
    assert!(warnings.contains("Concepts break a rule for new content, and are stored as they are (3)"), "{warnings}");
    assert!(warnings.contains("leads from \"1\" to \"2\" already"), "{warnings}");
    assert_eq!(api.names(&format!("{source}v1/")).await, ["1 Fever", "2 Fever", "3 null"]);
    let first = api.read(format!("{source}v1/concepts/1/")).await;
    assert_eq!([&first["external_id"], &first["names"][0]["external_id"]], [&Value::Null; 2]);

    api.put(format!("{source}concepts/2/"), json!({"extras": {"k": 1}})).await.is(200);
    api.put(format!("{source}mappings/2/"), json!({"sort_weight": 1})).await.is(200);
    api.put(format!("{source}concepts/2/"), json!({"datatype": "Odd"})).await.refuses(400, "OpenMRS does not know");
}

#[tokio::test]
async fn releases_come_in_any_order_and_head_follows_the_newest() {
    for order in [[0, 1, 2], [2, 1, 0], [1, 2, 0], [0, 2, 1]] {
        let (server, (source, _)) = (Server::start().await, new_repos());
        let contents = [
            &[("A", "One"), ("B", "Old")][..],
            &[("A", "Two"), ("B", "Old"), ("C", "New")],
            &[("A", "Three"), ("C", "New")],
        ];
        for index in order {
            server.move_in(release(&source, index as u32 + 1, contents[index])).await;
            server.move_in_again(release(&source, index as u32 + 1, contents[index])).await;
        }
        let cold = server.sibling().await;
        assert_eq!(cold.read(format!("{source}v1/concepts/A/")).await["display_name"], "One");
        assert_eq!(cold.names(&format!("{source}v1/")).await, ["A One", "B Old"]);
        assert_eq!(cold.names(&format!("{source}v2/")).await, ["A Two", "B Old", "C New"]);
        assert_eq!(cold.names(&source).await, ["A Three", "C New"]);
        assert_eq!(cold.read(format!("{source}latest/")).await["id"], "v3");
        assert_eq!(cold.ids(format!("{source}versions/")).await[1..], ["v3", "v2", "v1"]);
        assert_eq!(cold.read(format!("{source}v1/mappings/1/")).await["to_concept_name_resolved"], "Old");
        for (version, name) in [("v1", "One"), ("v2", "Two"), ("v3", "Three")] {
            let concept = cold.read(format!("{source}{version}/concepts/A/")).await;
            assert_eq!(cold.read(concept["version_url"].as_str().unwrap()).await["display_name"], name);
        }
        let versions = json!({"version1": format!("{source}v2/"), "version2": format!("{source}v1/")});
        let counts = &cold.post("/sources/$compare/", versions).await.is(200)["concepts"];
        assert_eq!([&counts["new"], &counts["removed"], &counts["changed_total"]], [1, 0, 1]);
        server.assert_sound().await;
    }
}

#[tokio::test]
async fn releases_without_dates_are_ordered_by_their_ids() {
    let (api, (source, _)) = (api().await, new_repos());
    for (id, name) in [("v10", "New"), ("v9", "Old")] {
        api.move_in(export(&source, id, 0, json!({"created_on": null, "concepts": [term(&source, "A", name)]}))).await;
    }
    assert_eq!(api.names(&source).await, ["A New"]);
    assert_eq!(api.read(format!("{source}latest/")).await["id"], "v10");
}

#[tokio::test]
async fn head_keeps_what_was_created_here_and_the_version_does_not_gain_it() {
    let (server, (source, _)) = (Server::start().await, new_repos());
    let first = release(&source, 1, &[("A", "One"), ("B", "Old"), ("Gone", "Gone")]);
    server.move_in(first.clone()).await;
    server.add(&source, concept("Ours", "Ours")).await;
    assert_eq!(server.add(&source, mapping(&source, "Ours", "SAME-AS", "A")).await["id"], "2");
    server.put(format!("{source}concepts/B/"), json!({"names": [name("Edited", "en")]})).await.is(200);
    server.move_in_again(first).await;
    assert_eq!(server.names(&source).await, ["A One", "B Edited", "Gone Gone", "Ours Ours"]);

    let concepts = [term(&source, "A", "Two"), term(&source, "B", "Old")];
    let second = json!({"concepts": concepts, "mappings": [link(&source, "2", "B", "A")]});
    let warnings = server.move_in(export(&source, "v2", 2022, second)).await;
    assert!(warnings.contains("made or edited here. The history keeps it (1): concept \"B\""), "{warnings}");
    assert!(warnings.contains("have new ids"), "{warnings}");
    assert_eq!(server.names(&source).await, ["A Two", "B Old", "Ours Ours"]);
    assert_eq!(sorted(column(&server.read(format!("{source}mappings/")).await, "from_concept_code")), ["B", "Ours"]);
    assert_eq!(server.names(&format!("{source}v2/")).await, ["A Two", "B Old"]);
    assert_eq!(server.ids(format!("{source}v2/mappings/")).await, ["2"]);
    server.delete(format!("{source}concepts/A/?hardDelete=true")).await.is(409);
    server.assert_sound().await;

    let folder = tempfile::tempdir().unwrap();
    let restored = Server::start().await;
    let backup = folder.path().join("backup.zip");
    termvault::backup::back_up(&server.app.store, &backup).await.unwrap();
    termvault::backup::restore(&restored.app.store, &backup).await.unwrap();
    assert_eq!(restored.sibling().await.names(&format!("{source}v2/")).await, ["A Two", "B Old"]);
}

#[tokio::test]
async fn an_export_that_differs_from_the_version_of_its_id_is_refused() {
    let (api, (source, _)) = (api().await, new_repos());
    api.move_in(release(&source, 1, &[("A", "One"), ("B", "Two")])).await;
    api.move_in_again(release(&source, 1, &[("B", "Two"), ("A", "One")])).await;
    for other in [&[("A", "One"), ("B", "Other")][..], &[("A", "One")]] {
        let cause = api.fail_to_move_in(release(&source, 1, other)).await;
        assert!(cause.starts_with("Nothing was imported.") && cause.contains("--as-version"), "{cause}");
    }
    assert_eq!(api.names(&source).await, ["A One", "B Two"]);
    api.finished(&api.submit("?version=again", release(&source, 1, &[("A", "Other")])).await).await;
    assert_eq!(api.names(&format!("{source}again/")).await, ["A Other"]);
}

#[tokio::test]
async fn an_export_with_a_part_that_cannot_be_stored_leaves_nothing() {
    let (api, (source, _)) = (api().await, new_repos());
    let good = term(&source, "A", "Fine");
    for (id, bad, cause) in [
        (
            "v1",
            with(term(&source, "Huge", "Huge"), json!({"extras": {"text": "x".repeat(400_000)}})),
            "Concept \"Huge\": This resource takes",
        ),
        ("v1", term(&source, &"x".repeat(300), "Long"), "at most 255 characters"),
        ("summary", good.clone(), "--as-version"),
    ] {
        let message = api.fail_to_move_in(export(&source, id, 2021, json!({"concepts": [good, bad]}))).await;
        assert!(message.contains(cause), "{message}");
    }
    let whole = export(&source, "v1", 2021, json!({"concepts": [good, term(&source, "B", "Cut")]}));
    assert!(api.fail_to_move_in(&whole[..whole.len() - 40]).await.contains("The export cannot be read"));
    api.get(owner_of(&source)).await.is(404);
}

#[tokio::test]
async fn a_mapping_follows_its_concepts_urls_however_they_are_spelled() {
    let (api, (source, _)) = (api().await, new_repos());
    let elsewhere = "/orgs/Far/sources/Away/";
    let bare = |id: &str, more: Value| {
        with(with(link(&source, id, "Q", "Q"), json!({"to_concept_url": null, "to_source_url": null})), more)
    };
    let mappings = [
        with(link(&source, "stale", "Q", "A&B"), json!({"from_source_url": elsewhere, "to_source_url": elsewhere})),
        with(link(&source, "encoded", "Q", "50%25"), json!({"to_concept_code": null})),
        bare("sourceless", json!({"to_concept_code": "77"})),
        bare("break", json!({"to_concept_code": "B54\n", "to_source_url": elsewhere})),
        bare("codeless", json!({"to_concept_code": null, "to_concept_name": "A name alone"})),
        bare("far", json!({"to_concept_code": "9", "to_concept_url": format!("{elsewhere}concepts/9/")})),
    ];
    let concepts = ["Q", "A&B", "50%25"].map(|id| term(&source, id, &format!("Term {id}")));
    let file = export(&source, "v1", 2021, json!({"concepts": concepts, "mappings": mappings}));
    let warnings = api.move_in(file.clone()).await;
    assert!(warnings.contains("The concept's URL holds (2)") && warnings.contains("line break"), "{warnings}");
    api.move_in_again(file).await;
    let list = api.read(format!("{source}concepts/Q/mappings/")).await;
    let target = |id: &str| {
        let mapping = list.as_array().unwrap().iter().find(|mapping| mapping["id"] == id).unwrap();
        json!([mapping["to_concept_code"], mapping["to_concept_url"], mapping["to_concept_name_resolved"]])
    };
    assert_eq!(target("stale"), json!(["A&B", format!("{source}concepts/A%26B/"), "Term A&B"]));
    assert_eq!(target("encoded"), json!(["50%25", format!("{source}concepts/50%2525/"), "Term 50%25"]));
    assert_eq!(target("sourceless"), json!(["77", null, null]));
    assert_eq!(target("break"), json!(["B54", null, null]));
    assert_eq!(target("codeless"), json!([null, null, null]));
    assert_eq!(target("far"), json!(["9", format!("{elsewhere}concepts/9/"), null]));
}

#[tokio::test]
async fn a_hierarchy_arrives_as_it_is() {
    let (server, (source, _)) = (Server::start().await, new_repos());
    let foreign = "/orgs/Far/sources/Away/concepts/Top/";
    let below = |id: &str, parents: Value| with(term(&source, id, id), json!({"parent_concept_urls": parents}));
    let concepts = [
        below("a/b", json!([concept_url(&source, "c&d"), foreign])),
        below("c&d", json!([concept_url(&source, "a/b")])),
        below("Orphan", json!([concept_url(&source, "Absent")])),
    ];
    let warnings = server.move_in(export(&source, "v1", 2021, json!({"concepts": concepts}))).await;
    assert!(warnings.contains("has a cycle") && warnings.contains("lacks (1): \"Absent\""), "{warnings}");
    let concept = server.read(format!("{source}v1/concepts/a%2Fb/?includeHierarchyPath=true")).await;
    assert_eq!(concept["parent_concept_urls"], json!([format!("{source}concepts/c%26d/"), foreign]));
    server.put(format!("{source}concepts/a%2Fb/"), with(concept, json!({"datatype": "Text"}))).await.is(200);
    server.assert_sound().await;
}

#[tokio::test]
async fn of_equally_ranked_names_the_last_that_was_made_is_shown() {
    let (api, (source, _)) = (api().await, new_repos());
    let names =
        json!([{"name": "First", "locale": "en", "name_type": "Fully Specified"}, {"name": "Second", "locale": "en"}]);
    let concepts = [
        with(term(&source, "A", ""), json!({"names": names})),
        with(term(&source, "B", ""), json!({"names": names, "display_name": "First", "display_locale": "en"})),
    ];
    api.move_in(export(&source, "v1", 2021, json!({"concepts": concepts}))).await;
    assert_eq!(api.names(&source).await, ["A Second", "B First"]);
}

#[tokio::test]
async fn of_several_states_of_a_concept_the_newest_is_taken_and_unknown_fields_are_named() {
    let (api, (source, _)) = (api().await, new_repos());
    let state = |version: &str| with(term(&source, "A", version), json!({"version": version, "colour": "red"}));
    let file = export(&source, "v1", 2021, json!({"mood": "calm", "concepts": [state("8"), state("9"), state("7")]}));
    let warnings = api.move_in(file).await;
    assert!(["several states", "\"colour\"", "\"mood\""].iter().all(|words| warnings.contains(words)), "{warnings}");
    assert_eq!(api.names(&source).await, ["A 9"]);
}

#[tokio::test]
async fn a_version_id_may_hold_spaces_and_brackets() {
    let (api, (source, _)) = (api().await, new_repos());
    api.move_in(export(&source, "[first \"draft\"]", 2021, json!({"concepts": [term(&source, "A", "One")]}))).await;
    let version = format!("{source}%5Bfirst%20%22draft%22%5D/");
    assert_eq!(api.read(format!("{source}latest/")).await["version_url"], version);
    let zip = api.export(&version).await;
    assert!(zip.header("content-disposition").contains("_Terms_v_first__draft__."));
    assert_eq!(zip.unzipped()["id"], "[first \"draft\"]");
    let collection = api.repo(&owner_of(&source), "collections", json!({})).await;
    api.put(format!("{collection}references/"), json!([format!("{version}concepts/A/")])).await.is(200);
    assert_eq!(api.names(&collection).await, ["A One"]);
}

#[tokio::test]
async fn only_an_admin_creates_the_user_who_owns_an_export() {
    let api = api().await;
    let owner = unique("someone");
    let source = format!("/users/{owner}/sources/Terms/");
    let file = export(&source, "v1", 2021, json!({"concepts": [term(&source, "A", "One")]}));
    let (_, other) = api.user().await;
    assert!(other.fail_to_move_in(file.clone()).await.contains("--owner"));
    api.move_in(file).await;
    assert_eq!(api.names(&format!("{source}v1/")).await, ["A One"]);
    api.anonymous().post("/users/login/", json!({"username": owner, "password": "any password"})).await.is(400);
    let newer = export(&source, "v2", 2022, json!({"concepts": []}));
    assert!(other.fail_to_move_in(newer).await.starts_with("Nothing was imported. Only"));
}

#[tokio::test]
async fn an_export_never_opens_a_private_source() {
    let (api, (source, _)) = (api().await, new_repos());
    api.move_in(release(&source, 1, &[("A", "One")])).await;
    api.put(&source, json!({"public_access": "None"})).await.is(200);
    let warnings = api.move_in(export(&source, "v2", 2022, json!({"public_access": "View", "concepts": []}))).await;
    assert_eq!(warnings, "The export's public_access is View. It stays None here.");
    api.anonymous().get(format!("{source}v2/")).await.is(401);
}

#[tokio::test]
async fn a_dry_run_writes_nothing_and_no_update_leaves_head_its_own() {
    let (api, (source, _)) = (api().await, new_repos());
    let dry = api.finished(&api.submit("?test_mode=true", release(&source, 1, &[("A", "One")])).await).await;
    assert_eq!((&dry["state"], &dry["report"]["created"]), (&json!("SUCCESS"), &json!(5)));
    api.get(&source).await.is(404);
    api.move_in(release(&source, 1, &[("A", "One"), ("B", "Old")])).await;
    api.finished(&api.submit("?update_if_exists=false", release(&source, 2, &[("A", "Two"), ("C", "New")])).await)
        .await;
    assert_eq!(api.names(&source).await, ["A One", "B Old", "C New"]);
    assert_eq!(api.names(&format!("{source}v2/")).await, ["A Two", "C New"]);
}
