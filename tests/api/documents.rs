//! What the server and docs/ say of the API is true.

use crate::support::*;

const DOCS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs");

#[test]
fn the_schema_in_the_docs_is_the_servers() {
    let written = std::fs::read_to_string(format!("{DOCS}/schema.graphql")).unwrap();
    assert!(
        written == termvault_api::graphql::schema(),
        "run: curl http://127.0.0.1:8000/graphql/ > docs/schema.graphql"
    );
}

#[tokio::test(flavor = "multi_thread")]
async fn the_examples_of_the_mutation_run() {
    let server = Server::start().await;
    server.import(EXAMPLE).await;
    let page = std::fs::read_to_string(format!("{DOCS}/mutation.md")).unwrap();
    let examples: Vec<&str> = page
        .split("```sh\n")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap())
        .filter(|code| code.starts_with("curl"))
        .collect();
    assert_eq!(examples.len(), 3);
    for example in examples {
        let script = example.replace("http://127.0.0.1:8000", &server.url);
        let output = tokio::process::Command::new("sh")
            .args(["-c", &script])
            .env("TOKEN", ADMIN_TOKEN)
            .env("no_proxy", "*")
            .output()
            .await
            .unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains("\"ok\":true"), "{example}: {output:?}");
    }
}

#[tokio::test]
async fn the_openapi_document_has_every_route_and_nothing_else() {
    let api = api().await;
    let mut paths = api.anonymous().read("/openapi.json").await["paths"].take();
    for route in termvault_api::routes::ALL.iter().flat_map(|family| (family.routes)()) {
        for (path, method) in route
            .paths()
            .iter()
            .flat_map(|path| route.methods.iter().map(move |method| (path.replace("{*", "{"), method)))
        {
            let operation =
                paths[&path].as_object_mut().and_then(|methods| methods.remove(&method.as_str().to_lowercase()));
            assert_eq!(operation.unwrap_or_default()["summary"], route.summary, "{method} {path}");
        }
        assert!(
            route.body.is_none_or(|body| serde_json::from_str::<Value>(body.example).is_ok()),
            "{}",
            route.template
        );
    }
    assert!(paths.as_object().unwrap().values().all(|methods| *methods == json!({})));
}

#[tokio::test]
async fn a_browser_lands_on_the_console_under_a_strict_policy() {
    let api = api().await.anonymous();
    let page = api.get(api.with_header("accept", "text/html").get("/").await.header("location")).await;
    let policy = page.header("content-security-policy");
    assert!(policy.starts_with("default-src 'none'; script-src 'self';") && !policy.contains("unsafe"), "{policy}");
    let text = page.text();
    let script = text.split("src=\"").nth(1).unwrap().split('"').next().unwrap();
    assert_eq!(api.get(script).await.header("content-type"), "text/javascript; charset=utf-8");
    assert_eq!(page.header("x-request-id").len(), 32);
}
