//! Bad input gets an error that names its cause, and a limit is refused without the memory to hold the input.

use std::io::{Read, Write};

use crate::support::*;

#[tokio::test]
async fn a_wrong_value_names_its_field() {
    let api = api().await;
    let source = api.source(json!({})).await;
    for (field, value) in [
        ("id", json!(" ")),
        ("id", json!("a\nb")),
        ("names", json!("x")),
        ("names", json!([{"name": "x"}])),
        ("retired", json!("maybe")),
        ("extras", json!([1])),
        ("concept_class", json!({})),
    ] {
        let reply = api.post(format!("{source}concepts/"), with(concept("A", "Fever"), json!({field: value}))).await;
        assert!(reply.status == 400 && reply.json.get(field).is_some(), "{field}: {}", reply.text());
    }
    api.send("POST", format!("{source}concepts/"), |request| request.body("{\"id\": "))
        .await
        .refuses(400, "not valid JSON");
    for (query, named) in [
        ("q=a&limit=abc", "limit"),
        ("limit=1001", "1000"),
        ("page=0", "page"),
        ("sortAsc=colour", "sortAsc"),
        ("updatedSince=soon", "updatedSince"),
        ("retired=maybe", "retired"),
    ] {
        api.get(format!("{source}concepts/?{query}")).await.refuses(400, named);
    }
}

#[tokio::test]
async fn an_empty_id_is_filled_in_as_an_absent_one_is() {
    let api = api().await;
    let source = api.source(json!({"autoid_concept_mnemonic": "sequential"})).await;
    assert_eq!(api.add(&source, concept("", "Fever")).await["id"], "1");
}

/// Makes again whatever a request may have deleted: a user, and for them and an organization a source and a collection.
async fn furnish(server: &Server) {
    let user = json!({"username": "ann", "email": "ann@example.org", "password": "correct horse"});
    if server.get("/users/ann/").await.status == 404 {
        server.post("/users/", user).await;
    }
    server.put("/users/ann/reactivate/", json!({})).await;
    server.post("/orgs/", json!({"id": "Clinic", "name": "Clinic"})).await;
    for owner in ["/orgs/Clinic/", "/users/ann/"] {
        let source = format!("{owner}sources/Terms/");
        server.post(format!("{owner}sources/"), json!({"id": "Terms", "name": "Terms"})).await;
        server.post(format!("{owner}collections/"), json!({"id": "Picks", "name": "Picks"})).await;
        let mapping = with(external(1), json!({"id": "1001"}));
        server.post(format!("{source}concepts/"), with(concept("1001", "Fever"), json!({"mappings": [mapping]}))).await;
        server.put(format!("{owner}collections/Picks/references/"), json!([source])).await.is(200);
        server.get(format!("{owner}collections/Picks/concepts/1001/")).await.is(200);
    }
}

/// The path with the ids that `furnish` gives, and `id` for every other placeholder.
fn filled(path: &str, id: &str) -> String {
    let segments = path.split('/').map(|segment| match segment {
        "{org}" => "Clinic",
        "{user}" => "ann",
        "{source}" => "Terms",
        "{collection}" => "Picks",
        "{version}" => "HEAD",
        _ if segment.starts_with('{') => id,
        _ => segment,
    });
    segments.collect::<Vec<_>>().join("/")
}

#[tokio::test]
async fn no_route_fails_on_strange_input() {
    let server = Server::start().await;
    furnish(&server).await;
    let query = "?page=18446744073709551615&limit=1000&offset=18446744073709551615&q=%22(*%5C&code=%00&task=%ff&extras.=*&count=0";
    let fields = json!({
        "id": [], "data": 7, "name": "\u{0}", "version1": {}, "query": "{", "parameter": [1], "sort_weight": 1e308,
        "username": ["ann"], "password": {}, "task_id": "\u{0}", "references": [[]], "ids": [-1],
    });
    let inputs = [("%ff%00", "", json!([[]])), ("1001", query, fields)];
    for route in termvault_api::routes::ALL.iter().flat_map(|family| (family.routes)()) {
        for path in route.paths() {
            for method in &route.methods {
                for (id, query, body) in &inputs {
                    let client = match path.as_str() {
                        "/users/logout/" => server.user().await.1,
                        _ => server.admin.clone(),
                    };
                    let url = filled(&path, id) + query;
                    let reply = client.send(method.as_str(), &url, |request| request.json(body)).await;
                    assert!(reply.status < 500 && reply.status != 401, "{method} {url}: {}", reply.text());
                    if method == "DELETE" && reply.status < 300 && !path.contains("{concept}") {
                        furnish(&server).await;
                    }
                }
            }
        }
    }
}

#[tokio::test(flavor = "multi_thread")]
async fn a_client_that_sends_all_before_it_reads_still_gets_its_refusal() {
    let server = Server::start().await;
    let body = vec![b' '; 30 << 20];
    let declared = format!("content-length: {}\r\n\r\n", body.len());
    let chunked = format!("transfer-encoding: chunked\r\n\r\n{:x}\r\n", body.len());
    for (path, rest_of_head, expected) in [
        ("/importers/bulk-import/", declared.clone(), "HTTP/1.1 401"),
        ("/users/login/", declared, "HTTP/1.1 413"),
        ("/users/login/", chunked.clone(), "HTTP/1.1 413"),
        ("/users/login/", format!("expect: 100-continue\r\n{chunked}"), "HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 413"),
    ] {
        let mut stream = std::net::TcpStream::connect(server.url.trim_start_matches("http://")).unwrap();
        write!(stream, "POST {path} HTTP/1.1\r\nhost: x\r\n{rest_of_head}").unwrap();
        stream.write_all(&body).unwrap();
        let mut status = vec![0; expected.len()];
        stream.read_exact(&mut status).unwrap();
        assert_eq!(status, expected.as_bytes(), "{path} {rest_of_head}");
    }
}

#[tokio::test]
async fn every_limit_is_refused_by_a_server_with_little_memory() {
    let data = tempfile::tempdir().unwrap();
    let process = Process::serve_after("ulimit -d 400000", data.path(), &[]);
    let api = &process.admin;
    let source = process.admin.source(json!({})).await;
    let collection = api.repo(&owner_of(&source), "collections", json!({})).await;
    let concepts = format!("{source}concepts/");
    let imports = "/importers/bulk-import/";
    let raw = |path: &str, body: Vec<u8>| api.send("POST", path.to_owned(), |request| request.body(body));
    let add = |more: Value| api.post(&concepts, with(concept("A", "Fever"), more));
    raw(&concepts, vec![b' '; 7 << 20]).await.refuses(413, "6 MB");
    raw(&concepts, "[".repeat(1 << 20).into()).await.refuses(400, "64 levels");
    raw(&concepts, format!("{}{}", "[".repeat(65), "]".repeat(65)).into()).await.refuses(400, "64 levels");
    add(json!({"extras": {"text": "x".repeat(400_000)}})).await.refuses(413, "350 KB");
    add(json!({"id": "x".repeat(256)})).await.refuses(400, "255");
    add(json!({"names": vec![name("x", "en"); 2001]})).await.refuses(400, "2000");
    add(json!({"mappings": vec![external(1); 1001]})).await.refuses(400, "1000");
    api.get(format!("{concepts}?q={}", "x".repeat(501))).await.refuses(400, "500 characters");
    api.get(format!("{concepts}?q={}", "x+".repeat(65))).await.refuses(400, "64 words");
    api.get(format!("{concepts}?extras.k={}", "x+".repeat(65))).await.refuses(400, "64 values");
    api.get(format!("{concepts}?x={}", "x".repeat(17_000))).await.refuses(400, "16384");
    api.put(format!("{collection}references/"), json!(vec!["/"; 100_001])).await.refuses(400, "100000");
    api.with_header("idempotency-key", &"k".repeat(256))
        .post(&concepts, concept("A", "Fever"))
        .await
        .refuses(400, "255");
    api.post("/graphql/", Client::mutation(json!({"input": vec![action("POST", &concepts, json!({})); 1001]})))
        .await
        .refuses(200, "1000 actions");
    api.post("/graphql/", json!({"query": "{a".repeat(100_000)})).await.refuses(400, "depth");
    api.post(
        "/graphql/",
        json!({"query": format!("{{__schema{{types{{{}name{}}}}}}}", "ofType{".repeat(20), "}".repeat(20))}),
    )
    .await
    .refuses(200, "depth of at most 20");
    api.post("/graphql/", json!({"query": format!("{{{}}}", (0..30).map(|n| format!("a{n}: concepts(query: \"x\") {{totalCount}}")).collect::<String>())})).await.refuses(200, "complexity");
    let mut bomb = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    bomb.start_file("lines.jsonl", zip::write::SimpleFileOptions::default().compression_level(Some(1))).unwrap();
    (0..501).for_each(|_| bomb.write_all(&[b' '; 1 << 20]).unwrap());
    let mut bomb = bomb.finish().unwrap().into_inner();
    raw(imports, bomb.clone()).await.refuses(413, "500 MB");
    // The same zip, claiming to hold one byte.
    let directory = bomb.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    bomb[directory + 24..directory + 28].copy_from_slice(&1_u32.to_le_bytes());
    assert_eq!(api.import(bomb).await["state"], "FAILURE");
    let long = api.import(format!("{{\"type\": \"{}\"}}", "x".repeat(5 << 20))).await;
    assert_eq!(column(&long["lines"], "message"), ["A line or row has at most 4 MB."]);
    add(json!({})).await.is(201);
}
