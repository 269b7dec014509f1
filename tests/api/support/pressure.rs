//! The largest input that each route allows, and ten times that, for a server whose memory is capped.

use termvault_api::routes::{self, Route};
use termvault_model::limits;

use super::*;

/// `ulimit` counts in KB.
pub const ONE_GIB_CAP: &str = "ulimit -d 1048576";

pub struct Stage {
    source: String,
    collection: String,
}

/// A source with a concept, a mapping and a version, and a collection of it.
pub async fn stage(api: &Client) -> Stage {
    let source = api.source(json!({})).await;
    api.add(&source, with(concept("1", "Fever"), json!({"extras": {"key": "a".repeat(1000)}}))).await;
    api.add(&source, with(mapping(&source, "1", "SAME-AS", "2"), json!({"id": "1"}))).await;
    api.release(&source, "v1").await;
    let collection = api.repo(&owner_of(&source), "collections", json!({"id": "Terms"})).await;
    api.put(format!("{collection}references/"), json!({"data": {"expressions": [format!("{source}concepts/1/")]}}))
        .await
        .is(200);
    Stage { source, collection }
}

/// Bodies that cost the most for their size, at `times` the limit: tiny objects, one long text, and many expressions.
fn bodies(stage: &Stage, route: &Route, times: usize) -> Vec<String> {
    let values = times * if route.template == "/graphql/" { 99_000 } else { limits::JSON_VALUES - 1000 };
    let objects = vec![r#"{"a":0}"#; values / 2].join(",");
    let text = "x".repeat(times * (limits::BODY_BYTES - 1000));
    let rest = r#""id":"Big","name":"Big","concept_class":"Misc","datatype":"None","map_type":"SAME-AS""#;
    if route.template == "/graphql/" {
        let uri = format!("{}concepts/", stage.source);
        let query = "mutation($input: [ConceptBulkActionInput!]!) { conceptBulkActions(input: $input) { ok results { response } } }";
        let body = |extras| {
            format!(
                r#"{{"query":"{query}","variables":{{"input":[{{"uri":"{uri}","method":"POST","body":{{{rest},"extras":{{"a":{extras}}}}}}}]}}}}"#
            )
        };
        let literal =
            format!(r#"{{"query":"{{ concepts(conceptIds: [{}]) {{ totalCount }} }}"}}"#, "0,".repeat(times * 500_000));
        return vec![body(format!("[{objects}]")), body(format!("\"{text}\"")), literal];
    }
    let mut bodies = vec![
        format!(r#"{{{rest},"extras":{{"a":[{objects}]}}}}"#),
        format!(r#"{{"data":[{objects}]}}"#),
        format!(r#"{{{rest},"description":"{text}"}}"#),
    ];
    if route.template.contains("references") || route.template.contains("$resolveReference") {
        let expression = |number| format!(r#""{}concepts/{number}/""#, stage.source);
        let expressions = (0..times * limits::EXPRESSIONS).map(expression).collect::<Vec<_>>().join(",");
        bodies.push(format!(r#"{{"data":{{"expressions":[{expressions}]}},"cascade":"sourcetoconcepts"}}"#));
        bodies.push(format!("[{expressions}]"));
    }
    bodies
}

/// Query strings at `times` the limit: wildcards, many values, and many words.
fn filters(times: usize) -> Vec<String> {
    let length = times * (limits::QUERY_STRING_BYTES - 200);
    let wildcards =
        |filter| format!("extras.key{}={}", if filter == 0 { "" } else { ".a" }, vec!["*a*a*b*"; 64].join(","));
    vec![
        (0..length / 530).map(wildcards).collect::<Vec<_>>().join("&"),
        format!("verbose=true&limit=1000&conceptClass={}", "a,".repeat(length / 2)),
        format!("q={}", "fever+".repeat(times * 64)),
    ]
}

/// The route's first path within the stage. Other segments name the concept, the mapping and their first parts.
fn path_in(stage: &Stage, route: &Route) -> String {
    let template = route.paths().swap_remove(0);
    let org = stage.collection.split('/').nth(2).unwrap();
    let fill = |segment: &str| match segment {
        "{org}" => org.to_owned(),
        "{user}" | "{member}" => "ocladmin".into(),
        "{source}" | "{collection}" => "Terms".into(),
        "{version}" => "v1".into(),
        "{key}" => "key".into(),
        name if name.starts_with('{') => "1".into(),
        word => word.into(),
    };
    template.split('/').map(fill).collect::<Vec<_>>().join("/")
}

/// The routes that are pressed. A logout or a change of role would take away the rights that the others need.
pub fn routes() -> Vec<Route> {
    let all = routes::ALL.iter().flat_map(|family| (family.routes)());
    all.filter(|route| !["/users/logout/", "/users/{user}/staff/"].contains(&route.template)).collect()
}

/// Asserts that each request gets an answer that is no fault of the server's.
pub async fn press(api: &Client, stage: &Stage, route: &Route) {
    let method = route.methods[0].as_str();
    let mut path = path_in(stage, route);
    if method == "DELETE" && !path.contains("references") {
        path = path.replace("/Terms/", "/Absent/").replace("/orgs/", "/orgs/Absent");
    }
    for times in [1, 10] {
        let requests: Vec<(String, String)> = match method {
            "GET" => filters(times).into_iter().map(|query| (format!("{path}?{query}"), String::new())).collect(),
            _ => bodies(stage, route, times).into_iter().map(|body| (path.clone(), body)).collect(),
        };
        for (target, body) in requests {
            // The client itself refuses a URL of over 64 KB.
            let target = &target[..target.len().min(65_000)];
            let reply = api.send(method, target, |request| request.body(body)).await;
            assert!(reply.status < 500, "{method} {path}, {times} times the limit: {:.300}", reply.text());
        }
    }
}
