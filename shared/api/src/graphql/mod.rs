//! GraphQL: the atomic mutations, and OCL's query for concepts.

mod bulk;
mod concept;
mod document;
mod echo;
mod faults;
mod json;
mod mutation;
mod query;
pub(crate) mod routes;
mod save;
mod target;
mod types;

use std::sync::{LazyLock, atomic::AtomicUsize};

use async_graphql::{EmptySubscription, ErrorExtensions, Request, Schema, Variables};
use schemars::JsonSchema;
use serde::Serialize;
use serde_json::Value;
use termvault_http::{Call, NoParams, PlainText, Rendered, Reply, reply::status_of};
use termvault_model::{
    Error, ErrorReply, Result,
    input::{Fields, Object, check_value_count, required},
    limits,
};
use termvault_service::{Snapshot, answers::IdempotentWrite};

const QUERY_BYTES: usize = 1 << 20;
/// Variables are copied several times on their way to a resolver, so a request holds fewer values than others may.
const VALUES: usize = 100_000;
const DEPTH: usize = 20;
/// A field counts 1, and a search or a mutation 50.
const COMPLEXITY: usize = 1000;
/// Fragments that use each other multiply the work of checking a query.
const SPREADS: usize = 32;

static SCHEMA: LazyLock<Schema<query::Query, mutation::Mutation, EmptySubscription>> = LazyLock::new(|| {
    let builder = Schema::build(query::Query, mutation::Mutation, EmptySubscription);
    builder.limit_depth(DEPTH).limit_complexity(COMPLEXITY).limit_directives(8).finish()
});

/// What the resolvers of one request share.
struct Session {
    snapshot: Snapshot,
    idempotent_write: Option<IdempotentWrite>,
    /// How many of the request's mutations have begun.
    mutations: AtomicUsize,
}

/// The schema in GraphQL's own language.
pub fn schema() -> String {
    SCHEMA.sdl()
}

pub(crate) async fn describe(_: Call, _: NoParams) -> Result<PlainText> {
    Ok(PlainText(schema()))
}

/// An error as GraphQL reports it. The error itself goes along, so that a fault can set the reply's status.
fn failure(error: Error) -> async_graphql::Error {
    let status = error.status();
    let reported = async_graphql::Error { message: error.reason(), ..async_graphql::Error::new_with_source(error) };
    reported.extend_with(|_, extensions| extensions.set("statusCode", status))
}

/// Refuses what would cost the parser too much, before it sees it.
fn check_shape(query: &str) -> Result<(), String> {
    if query.len() > QUERY_BYTES {
        return Err(format!("A query has at most {} KB. Pass large inputs as variables.", QUERY_BYTES >> 10));
    }
    let mut depth = 0_usize;
    let mut spreads = 0;
    let mut rest = query;
    while let Some(start) = rest.find(['"', '#', '.', '{', '[', '(', '}', ']', ')']) {
        let mark = rest.as_bytes()[start];
        let after = &rest[start + 1..];
        let past = |text: &str, end: &str| {
            let escapes = |at: usize| text[..at].bytes().rev().take_while(|byte| *byte == b'\\').count();
            let is_escaped = |at: usize| if end.len() == 1 { escapes(at) % 2 == 1 } else { escapes(at) > 0 };
            text.match_indices(end)
                .map(|(at, _)| at)
                .find(|at| !is_escaped(*at))
                .map_or(text.len(), |at| at + end.len())
        };
        rest = match mark {
            b'"' if after.starts_with("\"\"") => &after[2 + past(&after[2..], "\"\"\"")..],
            b'"' => &after[past(after, "\"")..],
            b'#' => &after[after.find(['\n', '\r']).unwrap_or(after.len())..],
            _ => after,
        };
        match mark {
            b'{' | b'[' | b'(' => depth += 1,
            b'}' | b']' | b')' => depth = depth.saturating_sub(1),
            b'.' => {
                spreads +=
                    usize::from(after.strip_prefix("..").is_some_and(|name| !name.trim_start().starts_with("on ")))
            }
            _ => {}
        }
        if depth > limits::NESTING {
            return Err(format!(
                "A query has a depth of at most {DEPTH}, and its values nest at most {} levels.",
                limits::NESTING
            ));
        }
    }
    if spreads > SPREADS { Err(format!("A query uses fragments at most {SPREADS} times.")) } else { Ok(()) }
}

#[derive(JsonSchema)]
#[schemars(rename_all = "camelCase")]
pub(crate) struct GraphqlRequest {
    query: String,
    variables: Option<Object>,
    operation_name: Option<String>,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct GraphqlReply {
    data: Value,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schemars(with = "Vec<Object>")]
    errors: Vec<async_graphql::ServerError>,
}

/// GraphQL's clients read `errors`, and REST's the fields beside it.
#[derive(Serialize)]
struct GraphqlRefusal {
    #[serde(flatten)]
    fields: ErrorReply,
    errors: [async_graphql::Error; 1],
}

pub(crate) fn refusal(error: Error) -> Result<Reply> {
    let status = status_of(&error);
    Ok(Reply::json(&GraphqlRefusal { fields: error.reply(), errors: [failure(error)] })?.status(status))
}

impl GraphqlRequest {
    fn read(mut body: Object) -> Result<Self> {
        let variables = body.remove("variables");
        let mut fields = Fields::new(&body);
        let variables = match variables {
            None | Some(Value::Null) => None,
            Some(Value::Object(variables)) => Some(variables),
            Some(_) => {
                fields.fail("variables", "Expected a JSON object.");
                None
            }
        };
        let query = fields.text("query");
        let operation_name = fields.text("operationName").map(String::from);
        Ok(Self { query: required("query", fields.finish(query)?)?.into(), variables, operation_name })
    }
}

pub(crate) async fn execute(call: Call, _: NoParams) -> Result<Rendered<GraphqlReply>> {
    check_value_count(call.bytes()?, VALUES)?;
    let GraphqlRequest { query, variables, operation_name } = GraphqlRequest::read(call.object()?)?;
    check_shape(&query).map_err(|message| Error::invalid("query", message))?;
    let idempotent_write =
        if call.snapshot.caller().is_some() { call.idempotent_write_of_body().await?.cloned() } else { None };
    let mut request = Request::new(query).variables(Variables::from_value(json::to_graphql(variables.into())));
    request.operation_name = operation_name;
    let request = document::admit(request)?;
    let mut response = SCHEMA
        .execute(request.data(Session {
            snapshot: call.snapshot.clone(),
            idempotent_write,
            mutations: AtomicUsize::new(0),
        }))
        .await;
    if let Some(fault) =
        response.errors.iter().filter_map(|error| error.source::<Error>()).find(|error| error.is_fault())
    {
        return Err(fault.clone());
    }
    for error in &mut response.errors {
        match error.message.as_str() {
            "Query is too complex." => error.message = format!("A query has a complexity of at most {COMPLEXITY}."),
            deep if deep == "Query is nested too deep." || deep.starts_with("The recursion depth") => {
                error.message = format!("A query has a depth of at most {DEPTH}.")
            }
            _ => {}
        }
    }
    Rendered::of(&GraphqlReply { data: json::from_graphql(response.data), errors: response.errors })
}
