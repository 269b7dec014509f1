//! Gives a read an `ETag`, and answers 304 to a client that has that reply already.
//!
//! The tag is a digest of the reply itself, so it follows rights and pinned sources without knowing of them.

use axum::{
    body::{Body, HttpBody},
    response::Response,
};
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use http::{HeaderMap, HeaderValue, StatusCode, header};
use sha2::{Digest, Sha256};

/// What a reply that is read from a file has been fed, since its body cannot be looked at twice.
#[derive(Clone, Default)]
pub(crate) struct BodyDigest(pub(crate) Sha256);

/// The tags that a request names in `If-None-Match`.
pub(crate) fn known_to(request: &HeaderMap) -> Vec<String> {
    let lists = request.get_all(header::IF_NONE_MATCH).iter().filter_map(|list| list.to_str().ok());
    lists.flat_map(|list| list.split(',')).map(|tag| tag.trim().trim_start_matches("W/").to_owned()).collect()
}

pub(crate) async fn tag(response: Response, known: &[String]) -> Response {
    if response.status() != StatusCode::OK {
        return response;
    }
    let (mut head, mut body) = response.into_parts();
    let mut digest = match head.extensions.remove::<BodyDigest>() {
        Some(BodyDigest(digest)) => digest,
        None if body.size_hint().exact().is_some() => {
            // It is in memory already, so reading it cannot fail.
            let bytes = axum::body::to_bytes(body, usize::MAX).await.unwrap_or_default();
            let digest = Sha256::new_with_prefix(&bytes);
            body = bytes.into();
            digest
        }
        None => return Response::from_parts(head, body),
    };
    // A page can stay the same while its list grows.
    for name in ["content-type", "num_found"] {
        digest.update(head.headers.get(name).map_or(&[][..], HeaderValue::as_bytes));
    }
    let tag = format!("\"{}\"", URL_SAFE_NO_PAD.encode(&digest.finalize()[..18]));
    // It is weak, since the body may yet be compressed.
    head.headers.extend(HeaderValue::try_from(format!("W/{tag}")).map(|value| (header::ETAG, value)));
    if known.iter().any(|known| *known == tag || known == "*") {
        head.status = StatusCode::NOT_MODIFIED;
        head.headers.remove(header::CONTENT_TYPE);
        head.headers.remove(header::CONTENT_LENGTH);
        body = Body::empty();
    }
    Response::from_parts(head, body)
}
