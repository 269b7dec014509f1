//! What differs between the events of an HTTP API, a REST API, a Function URL and a load balancer.

use http::header;
use lambda_http::{Request, RequestExt, request::RequestContext};
use percent_encoding::{CONTROLS, utf8_percent_encode};
use termvault_api::App;

/// Stands in the addresses that API Gateway gives out, and in no custom domain.
const GATEWAY_DOMAIN: &str = ".execute-api.";
const FUNCTION_URL_DOMAIN: &str = ".lambda-url.";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Door {
    /// The only one that decodes the path.
    HttpApi,
    RestApi,
    FunctionUrl,
    LoadBalancer,
}

pub struct Arrival {
    pub door: Door,
    pub id: String,
    /// From the API's root, as the door passed it on.
    pub path: String,
    /// Encoded.
    pub query: String,
    pub public_url: Option<String>,
}

impl Arrival {
    pub fn of(request: &Request, app: &App) -> Option<Self> {
        let host = request.headers().get(header::HOST).and_then(|host| host.to_str().ok());
        let (door, id, domain, stage) = match request.request_context_ref()? {
            RequestContext::ApiGatewayV2(context) => {
                let domain = context.domain_name.as_deref();
                let is_url = domain.is_some_and(|domain| domain.contains(FUNCTION_URL_DOMAIN));
                let door = if is_url { Door::FunctionUrl } else { Door::HttpApi };
                (door, context.request_id.clone(), domain, context.stage.as_deref())
            }
            RequestContext::ApiGatewayV1(context) => {
                (Door::RestApi, context.request_id.clone(), context.domain_name.as_deref(), context.stage.as_deref())
            }
            RequestContext::Alb(_) => (Door::LoadBalancer, None, None, None),
            _ => return None,
        };
        let stage = stage.filter(|stage| *stage != "$default").map(|stage| format!("/{stage}")).unwrap_or_default();
        let own_url = host
            .or(domain)
            .filter(|_| door != Door::LoadBalancer)
            .map(|host| format!("https://{host}{}", if host.contains(GATEWAY_DOMAIN) { stage.as_str() } else { "" }));
        // The stack names the HTTP API's address unless it is given a domain, and that is not the other doors' address.
        let public_url = app.public_url.clone().filter(|url| door == Door::HttpApi || !url.contains(GATEWAY_DOMAIN));
        let path = match door {
            Door::HttpApi => below(&stage, request.raw_http_path()).to_owned(),
            // Below a custom domain, the path begins with the domain's base path.
            _ if public_url.is_some() => ascii(below(app.path_prefix(), request.raw_http_path())),
            _ => ascii(request.raw_http_path()),
        };
        let id = id.or_else(|| Some(request.lambda_context_ref()?.request_id.clone())).unwrap_or_default();
        Some(Self { door, id, path, query: query_of(request, door), public_url: public_url.or(own_url) })
    }
}

/// The path without the prefix, if that is made of its first whole segments.
fn below<'a>(prefix: &str, path: &'a str) -> &'a str {
    match path.strip_prefix(prefix) {
        Some("") => "/",
        Some(rest) if rest.starts_with('/') => rest,
        _ => path,
    }
}

fn ascii(text: &str) -> String {
    utf8_percent_encode(text, CONTROLS).to_string()
}

/// The query as it was sent where the event still has that, and otherwise in the order of its names, so that a repeated
/// request reads the same under its `Idempotency-Key`.
fn query_of(request: &Request, door: Door) -> String {
    let is_whole = matches!(door, Door::HttpApi | Door::FunctionUrl) && !request.raw_http_path().contains(['#', '?']);
    if is_whole {
        return ascii(request.uri().query().unwrap_or_default());
    }
    let mut pairs: Vec<(&str, &str)> =
        request.query_string_parameters_ref().into_iter().flat_map(|all| all.iter()).collect();
    pairs.sort_by_key(|(name, _)| *name);
    form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish()
}
