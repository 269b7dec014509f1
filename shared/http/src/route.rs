//! A route, as data. The router, the OpenAPI document and the tests of access and of the AWS stack all read it.
//!
//! In a path, `<owner>` stands for an organization or a user, `<source>` and `<collection>` for one of theirs, `<repo>`
//! for either, `<content>` for either with or without a version or for an expansion, `<fhir>` for `/fhir` or an owner, and `[…]` for a part that may be left out. `/user/` is rewritten to the
//! caller's `/users/{user}/`.

use std::sync::Arc;

use axum::response::Response;
use futures::{FutureExt, future::BoxFuture};
use http::Method;
use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::de::DeserializeOwned;
use termvault_model::{Error, Result};
use termvault_service::heavy;

use crate::{Call, Intake, Reply, ReplyDescription, Respond};

type Handler = Arc<dyn Fn(Call) -> BoxFuture<'static, Result<Reply>> + Send + Sync>;
type Describe<T> = fn(&mut SchemaGenerator) -> T;

#[derive(Clone)]
pub struct Route {
    pub methods: Vec<Method>,
    pub template: &'static str,
    pub summary: &'static str,
    /// The schema of the handler's parameters.
    pub params: Describe<Schema>,
    pub body: Option<RequestBody>,
    pub replies: Describe<Vec<ReplyDescription>>,
    pub intake: Intake,
    /// The placeholder of another route that the last word of its path could stand for too.
    pub(crate) yields_to: Option<&'static str>,
    pub(crate) handler: Handler,
}

#[derive(Clone, Copy)]
pub struct RequestBody {
    pub schema: Describe<Schema>,
    /// JSON to start from.
    pub example: &'static str,
}

/// The routes that one Lambda function is for.
#[derive(Clone, Copy)]
pub struct Family {
    pub name: &'static str,
    pub routes: fn() -> Vec<Route>,
    /// Gives the errors below its paths another form. It sees every response, with the path that was asked for.
    pub reshape_error: Option<fn(&str, &mut Response)>,
}

impl Family {
    pub const fn new(name: &'static str, routes: fn() -> Vec<Route>) -> Self {
        Self { name, routes, reshape_error: None }
    }
}

/// `what` is the methods, between commas, and the path. The handler gets the query string as a `P`.
pub fn route<P, R, F>(what: &'static str, summary: &'static str, handler: fn(Call, P) -> F) -> Route
where
    P: DeserializeOwned + JsonSchema + Send + 'static,
    R: Respond,
    F: Future<Output = Result<R>> + Send + 'static,
{
    let (methods, template) = what.split_once(' ').unwrap_or_default();
    let handle = move |call: Call| async move {
        let params = call.params.decode()?;
        handler(call, params).await?.respond()
    };
    Route {
        methods: methods.split(',').filter_map(|method| method.parse().ok()).collect(),
        template,
        summary,
        params: P::json_schema,
        body: None,
        replies: R::describe,
        intake: Intake::Json,
        yields_to: None,
        handler: Arc::new(move |call| handle(call).boxed()),
    }
}

/// A route whose handler makes one write, which an `Idempotency-Key` keeps from being made twice.
pub fn write_route<P, R, F>(what: &'static str, summary: &'static str, handler: fn(Call, P) -> F) -> Route
where
    P: DeserializeOwned + JsonSchema + Send + 'static,
    R: Respond,
    F: Future<Output = Result<R>> + Send + 'static,
{
    route(what, summary, handler).takes(Intake::Write)
}

impl Route {
    pub fn takes(self, intake: Intake) -> Self {
        Self { intake, ..self }
    }

    pub fn body<T: JsonSchema>(self, example: &'static str) -> Self {
        Self { body: Some(RequestBody { schema: SchemaGenerator::subschema_for::<T>, example }), ..self }
    }

    /// For a path whose last word may be somebody's id, as in `concepts/lookup/`. What has that id stays within reach,
    /// and this route answers only if there is no such thing.
    pub fn yielding_to(self, placeholder: &'static str) -> Self {
        Self { yields_to: Some(placeholder), ..self }
    }

    /// For a handler whose work grows with the data: it runs off the async threads.
    pub fn heavy(self) -> Self {
        let handler = self.handler.clone();
        Self { handler: Arc::new(move |call| heavy::run_async(handler(call)).boxed()), ..self }
    }

    /// Lets `adjust` change the parameters before they are read.
    pub fn adjusting(self, adjust: fn(&mut Call) -> Result<()>) -> Self {
        let handler = self.handler.clone();
        let adjusted = move |mut call| match adjust(&mut call) {
            Ok(()) => handler(call),
            Err(error) => std::future::ready(Err(error)).boxed(),
        };
        Self { handler: Arc::new(adjusted), ..self }
    }

    /// For clients that expect refusals in a form of their own. The server's faults keep the usual form.
    pub fn refusing_with(self, reshape: fn(Error) -> Result<Reply>) -> Self {
        let handler = self.handler.clone();
        let reshaped = move |outcome: Result<Reply>| match outcome {
            Err(error) if !error.is_fault() => reshape(error),
            other => other,
        };
        Self { handler: Arc::new(move |call| handler(call).map(reshaped).boxed()), ..self }
    }

    pub fn paths(&self) -> Vec<String> {
        paths_of(self.template)
    }
}

/// The paths that a template stands for.
pub fn paths_of(template: &str) -> Vec<String> {
    let mut paths = Vec::new();
    expand(template.into(), &mut paths);
    paths
}

fn expand(path: String, paths: &mut Vec<String>) {
    const SHORTHANDS: [(&str, &[&str]); 6] = [
        ("<content>", &["<repo>[/{version}]", "<collection>/{version}/expansions/{expansion}"]),
        ("<fhir>", &["/fhir", "<owner>"]),
        ("<repo>", &["<source>", "<collection>"]),
        ("<source>", &["<owner>/sources/{source}"]),
        ("<collection>", &["<owner>/collections/{collection}"]),
        ("<owner>", &["/orgs/{org}", "/users/{user}"]),
    ];
    if let Some((short, meanings)) = SHORTHANDS.iter().find(|(short, _)| path.contains(short)) {
        for meaning in *meanings {
            expand(path.replace(short, meaning), paths);
        }
    } else if let Some((before, rest)) = path.split_once('[')
        && let Some((optional, after)) = rest.split_once(']')
    {
        expand([before, after].concat(), paths);
        expand([before, optional, after].concat(), paths);
    } else if !paths.contains(&path) {
        paths.push(path);
    }
}
