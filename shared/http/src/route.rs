//! A route, as data. The router, the OpenAPI document and the tests of access and of the AWS stack all read it.
//!
//! In a path, `<owner>` stands for an organization or a user, `<source>` and `<collection>` for one of theirs, `<repo>`
//! for either, and `[…]` for a part that may be left out. `/user/` is rewritten to the caller's `/users/{user}/`.

use std::sync::Arc;

use axum::response::Response;
use futures::{FutureExt, future::BoxFuture};
use http::Method;
use termvault_model::Result;
use termvault_service::heavy;

use crate::{Call, Intake, Reply};

type Handler = Arc<dyn Fn(Call) -> BoxFuture<'static, Result<Reply>> + Send + Sync>;

#[derive(Clone)]
pub struct Route {
    pub methods: Vec<Method>,
    pub template: &'static str,
    pub summary: &'static str,
    /// The names of its query parameters, or of groups of them, between spaces.
    pub params: &'static str,
    /// A body to start from.
    pub example: Option<&'static str>,
    pub(crate) intake: Intake,
    pub(crate) handler: Handler,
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

/// `what` is the methods, between commas, and the path.
pub fn route<F>(what: &'static str, summary: &'static str, handler: fn(Call) -> F) -> Route
where
    F: Future<Output = Result<Reply>> + Send + 'static,
{
    let (methods, template) = what.split_once(' ').unwrap_or_default();
    let methods = methods.split(',').filter_map(|method| method.parse().ok()).collect();
    Route {
        methods,
        template,
        summary,
        params: "",
        example: None,
        intake: Intake::Json,
        handler: Arc::new(move |call| handler(call).boxed()),
    }
}

/// A route whose handler makes one write and answers with an `Answer`.
pub fn write_route<F>(what: &'static str, summary: &'static str, handler: fn(Call) -> F) -> Route
where
    F: Future<Output = Result<Reply>> + Send + 'static,
{
    route(what, summary, handler).takes(Intake::Write)
}

impl Route {
    pub fn takes(self, intake: Intake) -> Self {
        Self { intake, ..self }
    }

    pub fn params(self, params: &'static str) -> Self {
        Self { params, ..self }
    }

    pub fn body(self, example: &'static str) -> Self {
        Self { example: Some(example), ..self }
    }

    /// For a handler whose work grows with the data: it runs off the async threads.
    pub fn heavy(self) -> Self {
        let handler = self.handler.clone();
        Self { handler: Arc::new(move |call| heavy::run_async(handler(call)).boxed()), ..self }
    }

    /// The paths that the template stands for.
    pub fn paths(&self) -> Vec<String> {
        const SHORTHANDS: [(&str, &[&str]); 4] = [
            ("<repo>", &["<source>", "<collection>"]),
            ("<source>", &["<owner>/sources/{source}"]),
            ("<collection>", &["<owner>/collections/{collection}"]),
            ("<owner>", &["/orgs/{org}", "/users/{user}"]),
        ];
        fn expand(path: String, paths: &mut Vec<String>) {
            if let Some((short, meanings)) = SHORTHANDS.iter().find(|(short, _)| path.contains(short)) {
                return meanings.iter().for_each(|meaning| expand(path.replace(short, meaning), paths));
            }
            match path.split_once('[').and_then(|(before, rest)| Some((before, rest.split_once(']')?))) {
                Some((before, (optional, after))) => {
                    ["", optional].iter().for_each(|part| expand([before, part, after].concat(), paths))
                }
                None if paths.contains(&path) => {}
                None => paths.push(path),
            }
        }
        let mut paths = Vec::new();
        expand(self.template.into(), &mut paths);
        paths
    }
}
