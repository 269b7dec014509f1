//! What handlers answer with. Each type makes the reply, and tells the OpenAPI document what that may be.

use std::marker::PhantomData;

use http::StatusCode;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Serialize;
use termvault_model::Result;

use crate::reply::{JSON, Reply, TEXT};

pub trait Respond: Send + 'static {
    fn respond(self) -> Result<Reply>;

    /// Every reply that `respond` can make.
    fn describe(schemas: &mut SchemaGenerator) -> Vec<ReplyDescription>;
}

pub struct ReplyDescription {
    pub status: StatusCode,
    pub meaning: &'static str,
    /// The body's media type and schema.
    pub content: Option<(&'static str, Schema)>,
}

impl ReplyDescription {
    pub fn empty(status: StatusCode, meaning: &'static str) -> Self {
        Self { status, meaning, content: None }
    }

    pub fn json<T: JsonSchema>(status: StatusCode, schemas: &mut SchemaGenerator) -> Self {
        Self::success(status, JSON, schemas.subschema_for::<T>())
    }

    pub fn text(media_type: &'static str) -> Self {
        Self::success(StatusCode::OK, media_type, json_schema!({"type": "string"}))
    }

    pub fn file(media_type: &'static str) -> Self {
        Self::success(StatusCode::OK, media_type, json_schema!({"type": "string", "format": "binary"}))
    }

    pub fn success(status: StatusCode, media_type: &'static str, schema: Schema) -> Self {
        Self { status, meaning: status.canonical_reason().unwrap_or_default(), content: Some((media_type, schema)) }
    }
}

pub struct Json<T>(pub T);

impl<T: Serialize + JsonSchema + Send + 'static> Respond for Json<T> {
    fn respond(self) -> Result<Reply> {
        Reply::json(&self.0)
    }

    fn describe(schemas: &mut SchemaGenerator) -> Vec<ReplyDescription> {
        vec![ReplyDescription::json::<T>(StatusCode::OK, schemas)]
    }
}

/// The JSON of a `T` that has been written already: piece by piece, on another thread, or by an earlier request.
pub struct Rendered<T, const STATUS: u16 = 200>(Reply, PhantomData<fn() -> T>);

pub type Created<T> = Rendered<T, 201>;

impl<T, const STATUS: u16> From<Reply> for Rendered<T, STATUS> {
    fn from(reply: Reply) -> Self {
        Self(reply, PhantomData)
    }
}

impl<T: Serialize, const STATUS: u16> Rendered<T, STATUS> {
    pub fn of(value: &T) -> Result<Self> {
        Ok(Reply::json(value)?.status(status(STATUS)).into())
    }

    pub fn map(self, change: impl FnOnce(Reply) -> Reply) -> Self {
        change(self.0).into()
    }
}

fn status(code: u16) -> StatusCode {
    StatusCode::from_u16(code).unwrap_or(StatusCode::INTERNAL_SERVER_ERROR)
}

impl<T: JsonSchema + 'static, const STATUS: u16> Respond for Rendered<T, STATUS> {
    fn respond(self) -> Result<Reply> {
        Ok(self.0)
    }

    fn describe(schemas: &mut SchemaGenerator) -> Vec<ReplyDescription> {
        vec![ReplyDescription::json::<T>(status(STATUS), schemas)]
    }
}

pub struct PlainText(pub String);

impl Respond for PlainText {
    fn respond(self) -> Result<Reply> {
        Ok(Reply::new(TEXT, self.0))
    }

    fn describe(_: &mut SchemaGenerator) -> Vec<ReplyDescription> {
        vec![ReplyDescription::text("text/plain")]
    }
}

/// A success without a body.
pub struct Empty<const STATUS: u16>;

pub type NoContent = Empty<204>;

impl<const STATUS: u16> Respond for Empty<STATUS> {
    fn respond(self) -> Result<Reply> {
        Ok(Reply::empty(status(STATUS)))
    }

    fn describe(_: &mut SchemaGenerator) -> Vec<ReplyDescription> {
        vec![ReplyDescription::empty(status(STATUS), "Done")]
    }
}

/// For a route that answers in one of two ways.
pub enum Either<A, B> {
    Left(A),
    Right(B),
}

impl<A: Respond, B: Respond> Respond for Either<A, B> {
    fn respond(self) -> Result<Reply> {
        match self {
            Self::Left(left) => left.respond(),
            Self::Right(right) => right.respond(),
        }
    }

    fn describe(schemas: &mut SchemaGenerator) -> Vec<ReplyDescription> {
        let mut replies = A::describe(schemas);
        replies.extend(B::describe(schemas));
        replies
    }
}
