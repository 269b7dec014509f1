//! Events in the shapes that AWS documents, through `lambda_http` and the router, and back.

use base64::{Engine, engine::general_purpose::STANDARD};
use lambda_http::{Adapter, Context, LambdaEvent};
use percent_encoding::percent_decode_str;
use serde_json::{Value, json};
use termvault_api::routes;
use termvault_model::url::encode;
use termvault_service::accounts::{self, ADMIN, Reset};
use termvault_store::local::Local;

use super::*;

const TOKEN: &str = "test-admin-token";
const SOURCE: &str = "/user/sources/S/";
const DOORS: [Door; 4] = [Door::HttpApi, Door::RestApi, Door::FunctionUrl, Door::LoadBalancer];

struct Client<'a> {
    gateway: &'a Gateway,
    door: Door,
    headers: Vec<(&'static str, String)>,
}

struct Answer {
    status: u64,
    headers: Value,
    json: Value,
}

async fn gateway(ids: &[&str]) -> Gateway {
    let store = Local::memory().unwrap().store().await.unwrap();
    accounts::reset(&store, ADMIN, &Reset { token: Some(TOKEN.into()), password: None }).await.unwrap();
    let app = App { public_url: None, ..App::from_env(store) };
    let gateway = Gateway::new(app, routes::ALL, Some("https://one.example, https://two.*"));
    let client = gateway.through(Door::FunctionUrl);
    assert_eq!(client.send("POST", "/user/sources/", json!({"id": "S", "name": "S"})).await.status, 201);
    for id in ids {
        assert_eq!(client.add(id, json!({})).await.status, 201, "{id}");
    }
    gateway
}

impl Gateway {
    fn through(&self, door: Door) -> Client<'_> {
        Client { gateway: self, door, headers: Vec::new() }
    }

    async fn retired(&self) -> Vec<String> {
        let list = self.through(Door::RestApi).get(&format!("{SOURCE}concepts/?includeRetired=true")).await.json;
        let retired = list.as_array().unwrap().iter().filter(|concept| concept["retired"] == true);
        retired.map(|concept| concept["id"].as_str().unwrap().into()).collect()
    }
}

fn concept_path(id: &str) -> String {
    format!("{SOURCE}concepts/{}/", encode(id))
}

impl Client<'_> {
    fn with(mut self, name: &'static str, value: &str) -> Self {
        self.headers.push((name, value.into()));
        self
    }

    fn event(&self, method: &str, url: &str, body: &Value) -> Value {
        let (path, query) = url.split_once('?').unwrap_or((url, ""));
        let host = match self.door {
            Door::HttpApi | Door::RestApi => "id.execute-api.us-east-1.amazonaws.com",
            Door::FunctionUrl => "id.lambda-url.us-east-1.on.aws",
            Door::LoadBalancer => "terms.example.org",
        };
        let mut headers =
            json!({"host": host, "authorization": format!("Token {TOKEN}"), "x-forwarded-proto": "https"});
        self.headers.iter().for_each(|(name, value)| headers[name] = value.as_str().into());
        let mut parameters = json!({});
        for (name, value) in query.split('&').filter_map(|pair| pair.split_once('=')) {
            // A REST API decodes them, and a load balancer does not.
            let decoded = percent_decode_str(value).decode_utf8_lossy();
            parameters[name] = json!([if self.door == Door::RestApi { &decoded } else { value }]);
        }
        let version_2 = |path: &str, stage: &str| {
            let http = json!({"method": method, "path": path, "protocol": "HTTP/1.1", "sourceIp": "192.0.2.1"});
            let context =
                json!({"domainName": host, "http": http, "requestId": "door-id", "stage": stage, "timeEpoch": 1});
            json!({"version": "2.0", "routeKey": "$default", "rawPath": path, "rawQueryString": query, "requestContext": context})
        };
        let mut event = match self.door {
            Door::HttpApi => {
                let decoded = percent_decode_str(path).decode_utf8_lossy();
                version_2(&format!("/prod{}", decoded.split('?').next().unwrap()), "prod")
            }
            Door::FunctionUrl => version_2(path, "$default"),
            Door::RestApi => json!({
                "resource": "/{proxy+}", "path": path, "httpMethod": method, "multiValueQueryStringParameters": parameters,
                "requestContext": {
                    "domainName": host, "httpMethod": method, "identity": {"sourceIp": "192.0.2.1"}, "path": format!("/prod{path}"),
                    "requestId": "door-id", "requestTimeEpoch": 1, "resourcePath": "/{proxy+}", "stage": "prod",
                },
            }),
            Door::LoadBalancer => json!({
                "path": path, "httpMethod": method, "multiValueQueryStringParameters": parameters,
                "requestContext": {"elb": {"targetGroupArn": "arn:aws:elasticloadbalancing:us-east-1:1:targetgroup/t/1"}},
            }),
        };
        event["headers"] = headers;
        event["isBase64Encoded"] = true.into();
        event["body"] = if body.is_null() { "".into() } else { STANDARD.encode(body.to_string()).into() };
        event
    }

    async fn send(&self, method: &str, url: &str, body: Value) -> Answer {
        let payload = serde_json::from_str(&self.event(method, url, &body).to_string()).unwrap();
        let adapter = Adapter::from(service_fn(|request| self.gateway.answer(request)));
        let reply = adapter.oneshot(LambdaEvent::new(payload, Context::default())).await.unwrap();
        let reply = serde_json::to_value(reply).unwrap();
        let mut headers = reply["headers"].clone();
        for (name, values) in reply["multiValueHeaders"].as_object().into_iter().flatten() {
            headers[name] = values[0].clone();
        }
        let body = STANDARD.decode(reply["body"].as_str().unwrap_or_default()).unwrap();
        Answer {
            status: reply["statusCode"].as_u64().unwrap(),
            headers,
            json: serde_json::from_slice(&body).unwrap_or_default(),
        }
    }

    async fn get(&self, url: &str) -> Answer {
        self.send("GET", url, Value::Null).await
    }

    async fn delete(&self, url: &str) -> Answer {
        self.send("DELETE", url, Value::Null).await
    }

    async fn add(&self, id: &str, extras: Value) -> Answer {
        let names = json!([{"name": format!("Name of {id}"), "locale": "en"}]);
        let concept = json!({"id": id, "concept_class": "Misc", "datatype": "N/A", "names": names, "extras": extras});
        self.send("POST", &format!("{SOURCE}concepts/"), concept).await
    }
}

impl Answer {
    #[track_caller]
    fn is_ambiguous(&self) {
        assert!(self.status == 400 && self.json.to_string().contains("X-Termvault-Path"), "{}", self.json);
    }
}

#[tokio::test]
async fn every_door_carries_odd_ids_queries_and_bodies() {
    let ids = ["Food/Papaya", "120/80", "50% dose", "a%2Fb", "a%25b", "x#y", "ملاريا", "a+b", "a\\b", "end/"];
    let gateway = gateway(&ids).await;
    for door in DOORS {
        let client = gateway.through(door);
        for id in ids {
            let value = format!("{door:?} & more+");
            let changed =
                client.send("PUT", &format!("{}extras/a%2Fb%23/", concept_path(id)), json!({"a/b#": value})).await;
            assert_eq!(changed.status, 200, "{door:?} {id} {}", changed.json);
            let read = client.get(&concept_path(id)).await.json;
            assert_eq!((&read["id"], &read["extras"]), (&json!(id), &json!({"a/b#": value})), "{door:?}");
            let names = client.get(&format!("{}names/?limit=1", concept_path(id))).await.json;
            assert_eq!(names[0]["name"], format!("Name of {id}"), "{door:?}");
        }
        let found = client.get(&format!("{SOURCE}concepts/?q={}&limit=1", encode("a+b"))).await;
        assert_eq!(found.json[0]["id"], "a+b", "{door:?}");
        let refused = client.get(&format!("{}?includeMappings={}", concept_path("x#y"), encode("a&b"))).await;
        assert!(refused.status == 400 && refused.json.to_string().contains("a&b"), "{door:?} {}", refused.json);
    }
}

#[tokio::test]
async fn links_lead_back_through_the_door_that_was_used() {
    let gateway = gateway(&["A"]).await;
    let bases = [
        ("https://id.execute-api.us-east-1.amazonaws.com", "/prod"),
        ("https://id.execute-api.us-east-1.amazonaws.com", "/prod"),
        ("https://id.lambda-url.us-east-1.on.aws", ""),
        ("https://terms.example.org", ""),
    ];
    for (door, (origin, stage)) in DOORS.into_iter().zip(bases) {
        let client = gateway.through(door);
        let created = client.add(&format!("{door:?}"), json!({})).await;
        assert_eq!(created.headers["location"], format!("{stage}/users/{ADMIN}/sources/S/concepts/{door:?}/"));
        let page = client.get(&format!("{SOURCE}concepts/?limit=1")).await;
        assert_eq!(page.headers["next"], format!("{origin}{stage}{SOURCE}concepts/?limit=1&page=2"));
        assert_eq!(page.headers["x-request-id"] == "door-id", door != Door::LoadBalancer);
    }
}

#[tokio::test]
async fn a_path_that_was_cut_reaches_nothing() {
    let gateway = gateway(&["Pregnant", "Pregnant?", "Fever", "Yes", "Yes/?"]).await;
    let client = gateway.through(Door::HttpApi);
    for id in ["Pregnant?", "Fever?", "Yes/?"] {
        client.delete(&concept_path(id)).await.is_ambiguous();
    }
    client.get(&concept_path("Pregnant?")).await.is_ambiguous();
    client.send("PUT", &format!("{SOURCE}extras/dose%3F/"), json!({"dose?": 1})).await.is_ambiguous();
    for version in ["v1", "?v"] {
        assert_eq!(client.send("POST", &format!("{SOURCE}versions"), json!({"id": version})).await.status, 201);
    }
    client.delete(&format!("{SOURCE}v1%3F/")).await.is_ambiguous();
    client.delete(&format!("{SOURCE}%3Fv/")).await.is_ambiguous();
    assert_eq!(gateway.retired().await, [""; 0]);
    assert_eq!(client.get(&format!("{SOURCE}v1/concepts/Fever")).await.json["id"], "Fever");
}

#[tokio::test]
async fn an_id_with_a_question_mark_is_reached_by_the_header_and_by_the_other_doors() {
    for door in DOORS {
        let gateway = gateway(&["Pregnant", "Pregnant?"]).await;
        let path = concept_path("Pregnant?");
        let mut client = gateway.through(door);
        if door == Door::HttpApi {
            client = client.with("x-termvault-path", &path);
            assert_eq!(client.delete(&concept_path("Other")).await.status, 400);
        }
        assert_eq!(client.delete(&path).await.status, 204);
        assert_eq!(gateway.retired().await, ["Pregnant?"]);
    }
}

#[tokio::test]
async fn a_path_with_two_real_readings_is_refused() {
    let gateway = gateway(&["A", "A/extras/k", "A/names", "120", "120/80", "5%", "5%25"]).await;
    let client = gateway.through(Door::HttpApi);
    client.delete(&concept_path("A/extras/k")).await.is_ambiguous();
    client.get(&concept_path("A/names")).await.is_ambiguous();
    client.delete(&concept_path("5%25")).await.is_ambiguous();
    assert_eq!(client.get(&concept_path("120/80")).await.json["id"], "120/80");
    let revision = format!("120/{}", client.get(&concept_path("120")).await.json["version"].as_str().unwrap());
    client.add(&revision, json!({})).await;
    client.get(&concept_path(&revision)).await.is_ambiguous();
    assert_eq!(client.delete(&concept_path(&revision)).await.status, 204);
    assert_eq!(gateway.retired().await, [revision]);
}

#[test]
fn every_segment_that_follows_an_id_is_known() {
    let paths = routes::ALL.iter().flat_map(|family| (family.routes)()).flat_map(|route| route.paths());
    for path in paths {
        let mut after_id = path.split('/').skip_while(|segment| !["{concept}", "{mapping}"].contains(segment)).skip(1);
        assert!(
            after_id.next().is_none_or(|next| ["", "{revision}"].contains(&next) || path::AFTER_ID.contains(&next)),
            "{path}"
        );
    }
}

#[tokio::test]
async fn a_large_page_is_refused_and_a_large_reply_keeps_its_status() {
    let gateway = gateway(&[]).await;
    let client = gateway.through(Door::LoadBalancer);
    for id in ["A", "B", "C", "D"] {
        client.add(id, json!({"text": "x".repeat(300_000)})).await;
    }
    let url = format!("{SOURCE}concepts/?verbose=true&limit=3");
    let refused = client.get(&url).await;
    assert!(refused.status == 400 && refused.json["limit"][0].as_str().unwrap().contains("gzip"), "{}", refused.json);
    let compressed = client.with("accept-encoding", "gzip").get(&url).await;
    assert_eq!((compressed.status, &compressed.headers["num_found"]), (200, &json!("4")));

    let large = (http::StatusCode::CONFLICT, vec![b' '; 800_000]).into_response();
    let reply = reply::fit(&gateway.app.store, Door::LoadBalancer, large).await.unwrap();
    assert_eq!(lambda_http::IntoResponse::into_response(reply).await.status(), 409);
    assert_eq!(gateway.app.store.blobs.list("replies").await.unwrap()[0].size, 800_000);
}

#[tokio::test]
async fn only_the_allowed_origins_may_read_replies() {
    let gateway = gateway(&[]).await;
    for (origin, allowed) in [
        ("https://one.example", json!("*")),
        ("https://two.example", json!("*")),
        ("https://one.example.net", Value::Null),
    ] {
        let reply = gateway.through(Door::RestApi).with("origin", origin).get("/version/").await;
        assert_eq!(reply.headers["access-control-allow-origin"], allowed, "{origin}");
    }
}
