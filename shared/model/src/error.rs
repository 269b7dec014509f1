//! The one error that every operation reports: a kind, and messages keyed by field.

use std::fmt;

use serde_json::{Map, Value};

pub(crate) const REQUIRED: &str = "This field is required.";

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

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub kind: ErrorKind,
    /// Pairs of field and message. The field `detail` stands for the request as a whole.
    pub messages: Vec<(String, String)>,
}

impl Error {
    pub fn new(kind: ErrorKind, detail: impl Into<String>) -> Self {
        Self { kind, messages: vec![("detail".into(), detail.into())] }
    }

    pub fn invalid(field: impl Into<String>, message: impl Into<String>) -> Self {
        Self { kind: ErrorKind::Invalid, messages: vec![(field.into(), message.into())] }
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
        self.messages.iter().any(|(_, message)| message == REQUIRED)
    }

    /// The most telling sentences: the cause, where there is one beside a fixed `detail`.
    pub fn reason(&self) -> String {
        let cause = self.messages.iter().find(|(field, _)| field == "cause").filter(|_| !self.is_fault());
        cause.map_or_else(|| self.to_string(), |(_, cause)| cause.clone())
    }

    /// The reply body: a sentence under `detail` and `cause`, and a list of them under any other field.
    pub fn to_json(&self) -> Value {
        let mut body = Map::new();
        for (field, message) in &self.messages {
            if matches!(field.as_str(), "detail" | "cause") {
                body.insert(field.clone(), message.as_str().into());
            } else if let Value::Array(list) = body.entry(field).or_insert_with(|| Value::Array(Vec::new())) {
                list.push(message.as_str().into());
            }
        }
        Value::Object(body)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut said: Vec<&str> = Vec::new();
        for (field, message) in &self.messages {
            if said.last() == Some(&message.as_str()) && field == "__all__" {
                continue;
            }
            let gap = if said.is_empty() { "" } else { " " };
            match field.as_str() {
                "detail" | "cause" | "__all__" => write!(f, "{gap}{message}")?,
                _ => write!(f, "{gap}{field}: {message}")?,
            }
            said.push(message);
        }
        Ok(())
    }
}

impl std::error::Error for Error {}
