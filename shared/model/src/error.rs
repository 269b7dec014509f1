//! The one error that every operation reports: a kind, and messages keyed by field.

use std::{collections::BTreeMap, fmt, sync::Arc};

use schemars::JsonSchema;
use serde::{Serialize, Serializer};

const REQUIRED: &str = "This field is required.";
const CONCEALED: &str = "The server met a fault of its own. Please report it, with the header X-Request-Id.";

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    Invalid,
    Unauthenticated,
    Forbidden,
    NotFound,
    NotAllowed,
    Conflict,
    TooLarge,
    /// The client took too long to send its request.
    TooSlow,
    TooMany {
        retry_after_secs: u64,
    },
    Internal,
    /// The storage did not answer, or was too busy. Trying again may work.
    Unavailable,
}

#[derive(Clone, Debug)]
pub struct Error {
    pub kind: ErrorKind,
    /// Pairs of field and message. The field `detail` stands for the request as a whole.
    pub messages: Vec<(String, String)>,
    lacks_a_field: bool,
    /// What went wrong further down. The log shows it, and no reply does.
    source: Option<Arc<dyn std::error::Error + Send + Sync>>,
}

/// Why a request failed. Each further key is a field of the request, with what is wrong with it.
#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
#[schemars(rename = "Error")]
pub struct ErrorReply {
    #[serde(skip_serializing_if = "Option::is_none")]
    detail: Option<String>,
    /// Says more, where OCL's clients expect a fixed `detail`.
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<String>,
    #[serde(flatten, serialize_with = "as_object")]
    #[schemars(with = "BTreeMap<String, serde_json::Value>")]
    fields: Vec<(String, Vec<String>)>,
}

fn as_object<S: Serializer>(fields: &[(String, Vec<String>)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(fields.iter().map(|(field, messages)| (field, messages)))
}

impl Error {
    pub fn new(kind: ErrorKind, detail: impl Into<String>) -> Self {
        Self::invalid("detail", detail).with_kind(kind)
    }

    pub fn invalid(field: impl Into<String>, message: impl Into<String>) -> Self {
        Self::invalid_fields(vec![(field.into(), message.into())])
    }

    pub fn invalid_fields(messages: Vec<(String, String)>) -> Self {
        Self { kind: ErrorKind::Invalid, messages, lacks_a_field: false, source: None }
    }

    /// For required fields that were left out.
    pub fn missing<'a>(fields: impl IntoIterator<Item = &'a str>) -> Self {
        let messages = fields.into_iter().map(|field| (field.into(), REQUIRED.into())).collect();
        Self { lacks_a_field: true, ..Self::invalid_fields(messages) }
    }

    pub fn with_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    pub fn caused_by(self, source: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self { source: Some(source.into().into()), ..self }
    }

    // OCL's clients match the `detail` of the next three to the letter.

    pub fn not_found(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::NotFound, "Not found.").and("cause", cause)
    }

    pub fn unauthenticated() -> Self {
        Self::new(ErrorKind::Unauthenticated, "Authentication credentials were not provided.")
    }

    pub fn forbidden(cause: impl Into<String>) -> Self {
        Self::new(ErrorKind::Forbidden, "You do not have permission to perform this action.").and("cause", cause)
    }

    pub fn internal(cause: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Internal, cause.to_string())
    }

    /// An id that is taken. OCL's clients look for such errors under `__all__`.
    pub fn duplicate(message: String) -> Self {
        Self::invalid("id", &message).and("__all__", message)
    }

    pub fn and(mut self, field: impl Into<String>, message: impl Into<String>) -> Self {
        self.messages.push((field.into(), message.into()));
        self
    }

    pub fn status(&self) -> u16 {
        match self.kind {
            ErrorKind::Invalid => 400,
            ErrorKind::Unauthenticated => 401,
            ErrorKind::TooSlow => 408,
            ErrorKind::Forbidden => 403,
            ErrorKind::NotFound => 404,
            ErrorKind::NotAllowed => 405,
            ErrorKind::Conflict => 409,
            ErrorKind::TooLarge => 413,
            ErrorKind::TooMany { .. } => 429,
            ErrorKind::Internal => 500,
            ErrorKind::Unavailable => 503,
        }
    }

    /// Whether the fault is the server's, so that the same input might succeed later.
    pub fn is_fault(&self) -> bool {
        self.status() >= 500
    }

    pub fn lacks_a_field(&self) -> bool {
        self.lacks_a_field
    }

    /// The error without anything that only the log may show.
    pub fn for_client(&self) -> Self {
        match self.kind {
            ErrorKind::Internal => Self::internal(CONCEALED),
            _ => Self { source: None, ..self.clone() },
        }
    }

    /// The most telling sentences: the cause, where there is one beside a fixed `detail`.
    pub fn reason(&self) -> String {
        let cause = self.messages.iter().find(|(field, _)| field == "cause");
        cause.map_or_else(|| self.to_string(), |(_, cause)| cause.clone())
    }

    pub fn reply(&self) -> ErrorReply {
        let mut reply = ErrorReply::default();
        for (field, message) in self.messages.iter().cloned() {
            match (field.as_str(), reply.fields.iter_mut().find(|(own, _)| *own == field)) {
                ("detail", _) => reply.detail = Some(message),
                ("cause", _) => reply.cause = Some(message),
                (_, Some((_, messages))) => messages.push(message),
                (_, None) => reply.fields.push((field, vec![message])),
            }
        }
        reply
    }
}

/// Two errors are the same if a client could not tell them apart.
impl PartialEq for Error {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind && self.messages == other.messages
    }
}

impl Eq for Error {}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut last: Option<&str> = None;
        for (field, message) in &self.messages {
            if last == Some(message) && field == "__all__" {
                continue;
            }
            let gap = if last.is_none() { "" } else { " " };
            match field.as_str() {
                "detail" | "cause" | "__all__" => write!(f, "{gap}{message}")?,
                _ => write!(f, "{gap}{field}: {message}")?,
            }
            last = Some(message);
        }
        self.source.iter().try_for_each(|source| write!(f, " {source}"))
    }
}

impl std::error::Error for Error {
    /// The message has the nearest source in it already.
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.source.as_ref()?.source()
    }
}
