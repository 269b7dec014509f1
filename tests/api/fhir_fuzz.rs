//! FHIR's operations, on parameters from a seeded generator.

use rand::{RngExt, SeedableRng, rngs::StdRng, seq::IndexedRandom};

use crate::support::*;

const OPERATIONS: [&str; 6] = [
    "CodeSystem/Terms/$lookup",
    "CodeSystem/$validate-code",
    "CodeSystem/Terms/$subsumes",
    "ConceptMap/$translate",
    "ValueSet/Picks/$validate-code",
    "ValueSet/Picks/$expand",
];
const USUAL: [(&str, &str); 5] = [
    ("code", "1010"),
    ("codeA", "1010"),
    ("codeB", "1012"),
    ("system", "/orgs/Clinic/sources/Terms/"),
    ("url", "/orgs/Clinic/sources/Terms/"),
];
const NAMES: &str = "code codeA coding codingB system url version display displayLanguage targetsystem reverse filter \
    count offset property é";
const PIECES: &str = "| | / /orgs/Clinic/sources/Terms/ https://clinic.example.org/fhir/CodeSystem/terms 1010 v1.0 HEAD \
    latest 0 -1 18446744073709551615 true fr é % \0 \" *";

fn word(words: &'static str, random: &mut StdRng) -> &'static str {
    words.split(' ').collect::<Vec<_>>().choose(random).unwrap()
}

fn text(random: &mut StdRng) -> String {
    (0..random.random_range(0..3)).map(|_| word(PIECES, random)).collect()
}

fn any_value(random: &mut StdRng, depth: usize) -> Value {
    match random.random_range(0..if depth == 0 { 3 } else { 6 }) {
        0 => Value::Null,
        1 => random.random::<i8>().into(),
        2 => text(random).into(),
        3 => json!([any_value(random, depth - 1)]),
        4 => json!({"coding": any_value(random, depth - 1)}),
        _ => json!({"system": any_value(random, 0), "code": any_value(random, 0)}),
    }
}

fn resource(parameters: impl Iterator<Item = Value>) -> Value {
    json!({"resourceType": "Parameters", "parameter": parameters.collect::<Value>()})
}

#[tokio::test]
async fn a_query_and_a_body_get_the_same_answer_and_every_refusal_is_an_outcome() {
    let server = Server::start().await;
    server.import(EXAMPLE).await;
    let collection = server.repo("/orgs/Clinic/", "collections", json!({"id": "Picks"})).await;
    server.put(format!("{collection}references/"), json!(["/orgs/Clinic/sources/Terms/"])).await.is(200);
    server.release(&collection, "v1").await;
    let mut random = StdRng::seed_from_u64(1);
    let mut answered = 0;
    for _ in 0..rounds(120, 10_000) {
        let path = format!("/fhir/{}", OPERATIONS.choose(&mut random).unwrap());
        let mut pairs: Vec<(&str, String)> = USUAL.map(|(name, value)| (name, value.into())).into();
        pairs.retain(|_| random.random_bool(0.9));
        pairs.extend((0..2).map(|_| (word(NAMES, &mut random), text(&mut random))));
        let given = || pairs.iter().map(|(name, value)| json!({"name": name, "valueString": value}));
        let by_query = server.send("GET", &path, |request| request.query(&pairs)).await;
        let by_body = server.post(&path, resource(given())).await;
        assert_eq!(by_query.status, by_body.status, "{path} {pairs:?}");
        for field in ["parameter", "issue"] {
            assert_eq!(by_query.json[field], by_body.json[field], "{path} {pairs:?}");
        }
        answered += usize::from(by_query.status == 200);
        let odd = json!({"name": word(NAMES, &mut random), "valueCoding": any_value(&mut random, 3)});
        for reply in [by_query, server.post(&path, resource(given().chain([odd.clone()]))).await] {
            let is_refusal = reply.json["resourceType"] == "OperationOutcome";
            let statuses: &[u16] = if is_refusal { &[400, 404] } else { &[200] };
            assert!(statuses.contains(&reply.status), "{path} {pairs:?} {odd}: {} {}", reply.status, reply.text());
        }
    }
    assert!(answered > 30, "the generator hardly gets past the refusals");
}
