//! Errors as OperationOutcomes.

use axum::{body::Body, response::Response};
use http::{HeaderValue, header};
use serde_json::json;
use termvault_model::{Error, ErrorKind};

use crate::resource::{CONTENT_TYPE, Type};

/// Below FHIR's paths, any error becomes an OperationOutcome, wherever it arose.
pub(super) fn as_operation_outcome(path: &str, response: &mut Response) {
    let Some(error) = response.extensions().get::<Error>() else { return };
    let after_owner = path.split('/').nth(if path.starts_with("/user/") { 2 } else { 3 });
    let is_below_owner = ["/orgs/", "/user"].iter().any(|start| path.starts_with(start))
        && Type::ALL.iter().any(|kind| after_owner == Some(kind.name()));
    if !is_below_owner && path.split('/').nth(1) != Some("fhir") {
        return;
    }
    let code = match error.kind {
        ErrorKind::NotFound => "not-found",
        ErrorKind::Invalid if error.messages.iter().any(|(field, _)| field == "cause") => "not-found",
        ErrorKind::Invalid if error.lacks_a_field() => "required",
        ErrorKind::Invalid => "invalid",
        ErrorKind::Unauthenticated => "login",
        ErrorKind::Forbidden => "forbidden",
        ErrorKind::NotAllowed => "not-supported",
        ErrorKind::Conflict => "multiple-matches",
        ErrorKind::TooLarge => "too-long",
        ErrorKind::TooSlow | ErrorKind::TooMany { .. } | ErrorKind::Unavailable => "transient",
        ErrorKind::Internal => "exception",
    };
    let issue =
        json!({"severity": "error", "code": code, "details": {"text": error.reason()}, "diagnostics": error.reason()});
    *response.body_mut() = Body::from(json!({"resourceType": "OperationOutcome", "issue": [issue]}).to_string());
    response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(CONTENT_TYPE));
    response.headers_mut().remove(header::CONTENT_LENGTH);
}
