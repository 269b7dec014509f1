//! Search, filters, facets and paging.

use crate::support::*;

async fn filled(api: &Client, concepts: impl IntoIterator<Item = Value>) -> String {
    let source = api.source(json!({})).await;
    let task = api.import(jsonl(concepts.into_iter().map(|concept| line(&source, "Concept", concept)))).await;
    assert_eq!(task["report"]["created"], task["report"]["total"], "{task}");
    source
}

#[tokio::test]
async fn results_rank_as_a_clinician_expects() {
    let api = api().await;
    let names = [
        ("typo", "Malarya"),
        ("prefix", "Malarial nephritis"),
        ("long", "Severe cerebral malaria"),
        ("short", "Severe malaria"),
        ("name", "Malaria"),
        ("MALARIA", "By code"),
        ("none", "Measles"),
    ];
    let noted =
        with(concept("note", "Chills"), json!({"descriptions": [{"description": "As in malaria", "locale": "en"}]}));
    let source = filled(&api, names.map(|(id, text)| concept(id, text)).into_iter().chain([noted])).await;
    assert_eq!(
        api.ids(format!("{source}concepts/?q=malaria")).await,
        ["MALARIA", "name", "short", "long", "prefix", "typo", "note"]
    );
    assert_eq!(api.ids(format!("{source}concepts/?q=mal+sev")).await, ["short", "long"]);
    assert_eq!(api.ids(format!("{source}concepts/?q=malria+-cerebral+severe")).await, ["short"]);
}

#[tokio::test]
async fn every_script_and_every_kind_of_code_is_found() {
    let api = api().await;
    let names = [name("Fièvre jaune", "fr"), name("الْمَلَارِيَا", "ar"), name("የወባ በሽታ", "am"), name("恶性疟疾", "zh")];
    let found = with(
        concept("A15.7", ""),
        json!({"names": names, "external_id": "0f1e-2d3c", "mappings": [external("LP-77")]}),
    );
    let source = filled(
        &api,
        [found, concept("A15.8", "Type 7"), concept("Food/Papaya", "Pawpaw"), concept("Food", "Papaya food")],
    )
    .await;
    for query in ["FIEVRE", "jaune fiè", "ملاريا", "በሽታ", "疟疾", "a15.7", "0f1e-2d3c", "lp-77", "(\"fievre\\ *:"]
    {
        assert_eq!(
            column(
                &api.send("GET", format!("{source}concepts/"), |request| request.query(&[("q", query)])).await.is(200),
                "id"
            ),
            ["A15.7"],
            "{query}"
        );
    }
    assert_eq!(api.ids(format!("{source}concepts/?q=Food/Papaya")).await, ["Food/Papaya"]);
    assert_eq!(api.count(format!("{source}mappings/?q=jaune&toConcept=LP-77")).await, 1);
}

#[tokio::test]
async fn the_attribute_filters_of_the_spec_hold() {
    let api = api().await;
    let source = api.source(json!({"extras": {"object": true, "period": "FY19", "country-code": "BI", "foo bar": "foo bar", "a": {"b": [6]}}})).await;
    let found = [
        "period=FY19",
        "period=FY*",
        "period=*fy*",
        "period=bar FY19",
        "period=XY* FY*",
        "period=FY*&extras.object=true",
        "period=!XY*",
        "absent=!x",
        "exists=country-code,period",
        "foo bar=foo bar foo",
        "foo+bar=bar",
        "exists=foo bar,period",
        "a.b=6",
        "exact.foo bar=FOO BAR",
    ];
    let missed = [
        "period=FY",
        "period=!*FY*",
        "period=!FY19",
        "exists=period,absent",
        "exists=period&extras.object=false",
        "exact.foo bar=foo",
    ];
    for (filters, count) in [(&found[..], 1), (&missed[..], 0)] {
        for filter in filters {
            assert_eq!(api.count(format!("{}sources/?extras.{filter}", owner_of(&source))).await, count, "{filter}");
        }
    }
}

#[tokio::test]
async fn sources_are_ranked_by_field_and_sorted_under_both_spellings() {
    let api = api().await;
    let owner = owner_of(&api.source(json!({"name": "B", "description": "A lab list"})).await);
    api.repo(&owner, "sources", json!({"id": "Full", "name": "C", "full_name": "Our lab", "source_type": "Reference"}))
        .await;
    api.repo(&owner, "sources", json!({"id": "Named", "name": "A large lab", "supported_locales": "en,sw"})).await;
    for (query, ids) in [
        ("q=lab", "Named Full Terms"),
        ("q=lab&sortAsc=bestMatch", "Named Full Terms"),
        ("sortAsc=name", "Named Terms Full"),
        ("sortAsc=last_update", "Terms Full Named"),
        ("sortDesc=lastUpdate", "Named Full Terms"),
        ("sourceType=reference", "Full"),
        ("locale=sw", "Named"),
    ] {
        assert_eq!(api.ids(format!("{owner}sources/?{query}")).await.join(" "), ids, "{query}");
    }
}

#[tokio::test]
async fn a_facet_counts_under_the_other_filters_but_not_its_own() {
    let api = api().await;
    let of = |id, class, datatype| with(concept(id, id), json!({"concept_class": class, "datatype": datatype}));
    let source = filled(&api, [of("A", "Drug", "Text"), of("B", "Drug", "N/A"), of("C", "Test", "Text")]).await;
    let reply = api.with_header("includefacets", "true").read(format!("{source}concepts/?conceptClass=drug")).await;
    assert_eq!(column(&reply["results"], "id"), ["B", "A"]);
    assert_eq!(reply["facets"]["fields"]["conceptClass"], json!([["Drug", 2, true], ["Test", 1, false]]));
    assert_eq!(reply["facets"]["fields"]["datatype"], json!([["N/A", 1, false], ["Text", 1, false]]));
    assert_eq!(api.ids(format!("{source}concepts/?concept_class=!Drug")).await, ["C"]);
}

#[tokio::test]
async fn following_next_visits_every_concept_once() {
    let api = api().await;
    let source = filled(&api, (0..150).map(|n| concept(&format!("C{n}"), "The same name"))).await;
    for n in [3, 77, 149] {
        api.put(format!("{source}concepts/C{n}/"), json!({"datatype": "Text"})).await.is(200);
    }
    for query in ["", "q=same", "sortDesc=name", "sort=datatype,-id"] {
        let mut next = format!("{source}concepts/?limit=17&{query}");
        let mut seen = Vec::new();
        while !next.is_empty() {
            let reply = api.get(&next).await;
            seen.extend(column(&reply.json, "id"));
            next = reply.header("next").into();
        }
        assert_eq!(sorted(seen), sorted((0..150).map(|n| format!("C{n}")).collect()), "{query}");
    }
}

#[tokio::test]
async fn private_content_is_in_no_result_count_or_facet() {
    let server = Server::start().await;
    let private = server.source(json!({"public_access": "None"})).await;
    server
        .add(&private, with(concept("A", "Secret"), json!({"concept_class": "Hidden", "mappings": [external(1)]})))
        .await;
    for path in ["/concepts/", "/concepts/?q=secret", "/mappings/", "/sources/"] {
        assert_eq!((server.count(path).await, server.anonymous().count(path).await), (1, 0), "{path}");
    }
    assert_eq!(
        server.anonymous().read("/concepts/?facetsOnly=true").await["facets"]["fields"]["conceptClass"],
        json!([])
    );
    let query = json!({"query": "{ concepts(query: \"secret\") { totalCount } }"});
    assert_eq!(server.graphql(query.clone()).await["concepts"]["totalCount"], 1);
    assert_eq!(server.anonymous().graphql(query).await["concepts"]["totalCount"], 0);
}

#[tokio::test]
async fn a_write_through_one_server_is_found_through_another_with_or_without_checkpoints() {
    let first = Server::start().await;
    let source = filled(&first, (0..400).map(|n| concept(&format!("C{n}"), &format!("Fever of kind {n}")))).await;
    let second = first.sibling().await;
    let v1 = first.release(&source, "v1").await;
    for n in 0..10 {
        assert_eq!(second.count(format!("{source}concepts/?q=ague")).await, n);
        first.put(format!("{source}concepts/C{n}/"), concept(&format!("C{n}"), "Ague")).await.is(200);
    }
    let answers = async |server: &Server| {
        let paths = [
            format!("{source}concepts/?q=fever"),
            format!("{source}concepts/?page=3"),
            format!("{v1}concepts/?q=kind+3"),
            format!("{v1}concepts/?page=16"),
        ];
        futures::future::join_all(paths.map(|path| server.read(path))).await
    };
    let expected = answers(&first).await;
    let blobs = &first.app.store.blobs;
    while first.segment_files().await.is_empty() {
        tokio::time::sleep(std::time::Duration::from_millis(10)).await;
    }
    assert_eq!(answers(&first.sibling().await).await, expected);
    let checkpoints = blobs.list("checkpoints").await.unwrap();
    for checkpoint in &checkpoints {
        blobs.put(&checkpoint.path, "damaged".into()).await.unwrap();
    }
    assert_eq!(answers(&first.sibling().await).await, expected);
    for checkpoint in &checkpoints {
        blobs.delete(&checkpoint.path).await.unwrap();
    }
    assert_eq!(answers(&first.sibling().await).await, expected);
}
