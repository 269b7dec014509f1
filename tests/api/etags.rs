//! Reads carry an `ETag`, and are 304 for as long as the caller would get the same again.

use crate::support::*;

async fn status_with(client: &Client, path: &str, tag: &str) -> u16 {
    client.with_header("if-none-match", tag).get(path).await.status
}

#[tokio::test]
async fn a_read_is_304_until_it_changes() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.add_all(&source, "A").await;
    for (round, path) in ["concepts/A/", "concepts/?verbose=true", "concepts/A/versions/"].into_iter().enumerate() {
        let path = format!("{source}{path}");
        let tag = api.get(&path).await.header("etag").to_owned();
        let same = api.with_header("if-none-match", &format!("\"other\", {tag}")).get(&path).await;
        assert_eq!((same.status, same.header("etag"), same.bytes.len()), (304, tag.as_str(), 0), "{path}");
        api.put(format!("{source}concepts/A/"), json!({"datatype": format!("Type {round}")})).await.is(200);
        assert_eq!(status_with(&api, &path, &tag).await, 200, "{path}");
    }
}

#[tokio::test]
async fn a_page_that_stays_while_its_list_grows_has_a_new_tag() {
    let api = api().await;
    let source = api.source(json!({})).await;
    api.add_all(&source, "A").await;
    let path = format!("{source}concepts/?limit=1&sortAsc=id");
    let first = api.get(&path).await;
    api.add_all(&source, "B").await;
    let second = api.with_header("if-none-match", first.header("etag")).get(&path).await;
    assert_eq!((second.status, second.header("num_found"), &second.json), (200, "2", &first.json));
}

#[tokio::test]
async fn a_tag_tells_nothing_to_somebody_who_may_not_read() {
    let api = api().await;
    let source = api.source(json!({"public_access": "None"})).await;
    let tag = api.get(&source).await.header("etag").to_owned();
    assert_eq!(status_with(&api, &source, &tag).await, 304);
    for tag in [tag.as_str(), "*"] {
        assert_eq!(status_with(&api.anonymous(), &source, tag).await, 401);
    }
}
