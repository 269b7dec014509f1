//! The atomic mutations.

use futures::future::join_all;

use crate::support::*;

/// The spec's own example: no id, and at first no names.
fn creation(source: &str) -> Vec<Value> {
    vec![
        action(
            "POST",
            format!("{source}HEAD/concepts/"),
            json!({"concept_class": "Diagnosis", "datatype": "N/A", "names": []}),
        ),
        action("POST", format!("{source}HEAD/concepts/{{newConceptId}}/names/"), name("About $created.id", "en")),
        action(
            "POST",
            format!("{source}concepts/$created.id/descriptions/"),
            json!({"description": "Words", "locale": "en"}),
        ),
        action("PUT", format!("{source}concepts/{{newConceptId}}/extras/dose/"), json!({"dose": 2.5})),
        action("POST", format!("{source}concepts/{{newConceptId}}/mappings/"), external("B54")),
        action(
            "POST",
            format!("{source}mappings/"),
            with(external("B55"), json!({"from_concept_url": format!("{source}concepts/{{newConceptId}}/")})),
        ),
    ]
}

/// A concept with so many names and mappings.
pub fn large_creation(source: &str, id: &str, names: usize, mappings: usize) -> Value {
    let own = format!("{source}concepts/{id}/");
    let names = (1..names)
        .map(|n| action("POST", format!("{own}names/"), json!({"name": format!("Name {n}"), "locale": "en"})));
    let mappings = (0..mappings).map(|n| action("POST", format!("{own}mappings/"), external(n)));
    let first = std::iter::once(action("POST", format!("{source}concepts/"), concept(id, id)));
    json!({"input": first.chain(names).chain(mappings).collect::<Value>()})
}

async fn strict_source(api: &Client) -> String {
    api.source(json!({"custom_validation_schema": "OpenMRS", "autoid_concept_mnemonic": "sequential"})).await
}

#[tokio::test]
async fn a_concept_is_created_in_steps_as_one_version() {
    let api = api().await;
    let source = strict_source(&api).await;
    let payload = api.mutate(json!({"input": creation(&source)})).await;
    assert_eq!(column(&payload["results"], "statusCode"), ["201", "201", "201", "200", "201", "201"], "{payload}");
    assert_eq!(payload["results"][1]["response"]["name"], "About $created.id");
    assert_eq!(
        (&payload["concept"]["displayName"], &payload["concept"]["extras"]),
        (&json!("About $created.id"), &json!({"dose": 2.5}))
    );
    assert_eq!(column(&payload["concept"]["mappings"], "toConceptCode"), ["B54", "B55"]);
    assert_eq!(payload["conceptUri"], format!("{source}concepts/1/"));
    assert_eq!(api.count(format!("{source}concepts/1/versions/")).await, 1);
}

#[tokio::test]
async fn a_failure_at_any_position_stores_nothing_and_uses_no_id() {
    let api = api().await;
    let source = strict_source(&api).await;
    for position in 0..6 {
        let mut input = creation(&source);
        input[position]["body"] = json!({"concept_class": ""});
        let payload = api.mutate(json!({"input": input})).await;
        assert_eq!(
            (column(&payload["errors"], "index"), column(&payload["errors"], "statusCode")),
            (vec![position.to_string()], vec!["400".into()])
        );
    }
    assert_eq!(api.count(format!("{source}concepts/")).await + api.count(format!("{source}mappings/")).await, 0);
    let stored = api.mutate(json!({"input": creation(&source)})).await["concept"].take();
    assert_eq!((&stored["id"], column(&stored["mappings"], "id")), (&json!("1"), vec!["1".into(), "2".into()]));
}

#[tokio::test]
async fn every_error_is_told_and_a_broken_rule_at_the_action_that_broke_it() {
    let api = api().await;
    let source = strict_source(&api).await;
    api.add_all(&source, "Other").await;
    let mut input = creation(&source);
    input[2] =
        action("POST", format!("{source}concepts/{{newConceptId}}/names/"), name("A second preferred name", "en"));
    input[4]["body"]["map_type"] = json!("NONSENSE");
    input.insert(1, action("PATCH", format!("{source}concepts/Other/"), json!({})));
    input.push(action("POST", "/orgs/Elsewhere/sources/S/mappings/", external(1)));
    let errors = api.mutate(json!({"input": input})).await["errors"].take();
    assert_eq!(column(&errors, "index"), ["1", "3", "5", "7"]);
    assert!(errors[1]["details"]["names"].is_array() && errors[2]["details"]["map_type"].is_array(), "{errors}");
}

#[tokio::test]
async fn an_update_names_its_concept_by_number_or_by_numeric_code() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let stored = api.add(&source, with(concept("900001", "Fever"), json!({"mappings": [external(1)]}))).await;
    let own = format!("{source}concepts/900001/");
    let input = [
        action("PATCH", format!("{own}names/1/"), json!({"name": "Pyrexia"})),
        action("DELETE", format!("{own}mappings/1/"), json!(null)),
    ];
    let payload = api.mutate(json!({"id": stored["versioned_object_id"], "input": input})).await;
    assert_eq!((&payload["concept"]["displayName"], &payload["concept"]["mappings"]), (&json!("Pyrexia"), &json!([])));
    let payload =
        api.mutate(json!({"id": 900_001, "input": [action("POST", format!("{own}mappings/"), external(2))]})).await;
    assert_eq!(payload["conceptId"], stored["versioned_object_id"]);
    assert_eq!(api.count(format!("{own}versions/")).await, 3);
}

#[tokio::test]
async fn a_caller_without_the_right_is_denied_at_every_action() {
    let api = api().await;
    let source = api.source(json!({})).await;
    for (caller, status) in [(api.anonymous(), "401"), (api.user().await.1, "403")] {
        assert_eq!(
            column(&caller.mutate(json!({"input": creation(&source)})).await["errors"], "statusCode"),
            [status; 6]
        );
    }
}

#[tokio::test]
async fn a_dry_run_stores_nothing_and_a_stale_editor_gets_409() {
    let api = api().await;
    let source = strict_source(&api).await;
    assert_eq!(api.mutate(json!({"input": creation(&source), "dryRun": true})).await["concept"]["id"], "1");
    let created = api.mutate(json!({"input": creation(&source)})).await;
    let edit = |code| json!({"id": created["conceptId"], "expectedVersion": created["concept"]["version"], "input": [action("POST", format!("{source}concepts/1/mappings/"), external(code))]});
    assert_eq!(api.mutate(edit("X")).await["ok"], true);
    assert_eq!(column(&api.mutate(edit("Y")).await["errors"], "statusCode"), ["409"]);
}

#[tokio::test]
async fn save_concept_works_out_the_actions() {
    let api = api().await;
    let source = api.source(json!({})).await;
    let to =
        |code: &str| json!({"mapType": "SAME-AS", "toSourceUrl": "https://example.org/codes", "toConceptCode": code});
    let first = json!({"id": "A", "conceptClass": "Drug", "datatype": "N/A", "names": [{"name": "Quinine", "locale": "en"}], "mappings": [to("1"), to("2")]});
    let id = api.save_concept(json!({"source": source, "input": first})).await["conceptId"].take();
    let second = json!({"source": source, "id": id, "input": {"extras": {"n": 1}, "mappings": [to("2"), to("3")]}});
    let saved = api.save_concept(second.clone()).await["concept"].take();
    assert_eq!(
        (column(&saved["mappings"], "id"), &saved["displayName"]),
        (vec!["2".into(), "3".into()], &json!("Quinine"))
    );
    assert_eq!(api.save_concept(second).await["concept"], saved);
}

#[tokio::test]
async fn a_repeat_gets_the_first_answer_in_flight_and_on_another_server() {
    let server = Server::start().await;
    let source = strict_source(&server).await;
    let other = server.sibling().await;
    let clients = [&server, &other].map(|server| server.with_header("idempotency-key", "save-1"));
    let answers = join_all((0..8).map(|n| clients[n % 2].mutate(json!({"input": creation(&source)})))).await;
    assert!(answers[0]["ok"] == true && answers.iter().all(|answer| *answer == answers[0]));
    let restarted = server.sibling().await;
    assert_eq!(
        restarted.with_header("idempotency-key", "save-1").mutate(json!({"input": creation(&source)})).await,
        answers[0]
    );
    clients[0]
        .post("/graphql/", Client::mutation(json!({"input": &creation(&source)[..2]})))
        .await
        .refuses(200, "another request");
    assert_eq!(server.count(format!("{source}concepts/")).await, 1);
}

#[tokio::test]
async fn what_fits_in_a_hundred_items_is_one_transaction() {
    let server = Server::without_workers().await;
    let source = server.source(json!({})).await;
    // Beside the mappings there are the head, the log entry and the concept.
    for (id, mappings, transactions) in [("A", 97, 1), ("B", 98, 2)] {
        let before = server.app.store.table.usage().transactions;
        assert_eq!(server.mutate(large_creation(&source, id, 3, mappings)).await["ok"], true);
        assert_eq!(server.app.store.table.usage().transactions - before, transactions);
    }
}

#[tokio::test]
async fn a_reader_sees_none_or_all_of_the_largest_concept() {
    let server = Server::start().await;
    let source = server.source(json!({})).await;
    let reader = server.sibling().await;
    server.local.faults.set(|call| {
        (call == "TransactWriteItems")
            .then_some(termvault_store::local::Fault::Delay(std::time::Duration::from_millis(30)))
    });
    let poll = async {
        let mut seen = vec![0];
        while seen.last() != Some(&395) {
            seen.push(reader.count(format!("{source}mappings/?limit=1")).await);
        }
        seen
    };
    let (payload, seen) = tokio::join!(server.mutate(large_creation(&source, "Big", 157, 395)), poll);
    assert_eq!(payload["concept"]["names"].as_array().unwrap().len(), 157);
    assert!(seen.iter().all(|count| [0, 395].contains(count)), "{seen:?}");
}

#[tokio::test]
async fn sixteen_clients_on_two_servers_lose_nothing_and_share_no_id() {
    let first = Server::start().await;
    let source = first.source(json!({"autoid_concept_mnemonic": "sequential"})).await;
    let second = first.sibling().await;
    let id = first.add(&source, concept("Shared", "Shared")).await["versioned_object_id"].take();
    let work = |n: usize| {
        let client = if n.is_multiple_of(2) { &first.admin } else { &second.admin };
        let source = &source;
        let id = &id;
        async move {
            let input = [action(
                "POST",
                format!("{source}concepts/Shared/names/"),
                json!({"name": format!("Name {n}"), "locale": "fr"}),
            )];
            assert_eq!(client.mutate(json!({"id": id, "input": input})).await["ok"], true);
            client.mutate(json!({"input": creation(source)})).await["concept"]["id"]
                .as_str()
                .unwrap()
                .parse::<u32>()
                .unwrap()
        }
    };
    let mut ids = join_all((0..16).map(work)).await;
    ids.sort_unstable();
    assert_eq!(ids, (1..=16).collect::<Vec<_>>());
    assert_eq!(first.count(format!("{source}concepts/Shared/names/")).await, 17);
}
