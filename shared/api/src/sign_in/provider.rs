//! Talks to an OpenID Connect provider. The `openidconnect` crate does the protocol and every check of the ID token.

use std::{io, time::Duration};

use base64::{Engine, prelude::BASE64_URL_SAFE_NO_PAD};
use futures::future::BoxFuture;
use openidconnect::{
    AsyncHttpClient, AuthType, AuthorizationCode, ClientId, ClientSecret, CsrfToken, EndpointMaybeSet, EndpointNotSet,
    EndpointSet, HttpRequest, HttpResponse, IssuerUrl, Nonce, PkceCodeChallenge, PkceCodeVerifier, RedirectUrl, Scope,
    TokenResponse,
    core::{CoreAuthenticationFlow, CoreClient, CoreClientAuthMethod, CoreIdTokenClaims, CoreProviderMetadata},
};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use termvault_http::sign_in::{Provider, is_secure};
use termvault_model::{Error, ErrorKind, Result, owner::Identity};
use termvault_service::accounts::identities::Person;

const CALL_LIMIT: Duration = Duration::from_secs(8);
const REPLY_BYTES: usize = 1024 * 1024;

/// As discovery leaves it.
type Client =
    CoreClient<EndpointSet, EndpointNotSet, EndpointNotSet, EndpointNotSet, EndpointMaybeSet, EndpointMaybeSet>;

/// What ties the provider's answer to one sign-in.
#[derive(Serialize, Deserialize)]
pub(super) struct Secrets {
    pub(super) state: String,
    nonce: String,
    verifier: String,
}

pub(super) struct Connection<'a> {
    settings: &'a Provider,
    http: Http,
    client: Client,
}

struct Http(reqwest::Client);

impl<'c> AsyncHttpClient<'c> for Http {
    type Error = io::Error;
    type Future = BoxFuture<'c, io::Result<HttpResponse>>;

    fn call(&'c self, request: HttpRequest) -> Self::Future {
        Box::pin(async move {
            let request = reqwest::Request::try_from(request).map_err(io::Error::other)?;
            if !is_secure(request.url()) {
                return Err(io::Error::other(format!("{} is not an https URL", request.url())));
            }
            let mut reply = self.0.execute(request).await.map_err(io::Error::other)?;
            let mut response = HttpResponse::default();
            *response.status_mut() = reply.status();
            *response.headers_mut() = reply.headers().clone();
            while let Some(chunk) = reply.chunk().await.map_err(io::Error::other)? {
                response.body_mut().extend(chunk);
                if response.body().len() > REPLY_BYTES {
                    return Err(io::Error::other("its reply is too long"));
                }
            }
            Ok(response)
        })
    }
}

/// The error with all its causes.
fn explained(error: &dyn std::error::Error) -> String {
    let causes = std::iter::successors(Some(error), |error| error.source());
    causes.map(ToString::to_string).collect::<Vec<_>>().join(": ")
}

/// The cause goes to the log alone, since it may quote the provider's reply.
fn refusal(message: &'static str, cause: &dyn std::error::Error) -> Error {
    tracing::warn!(cause = explained(cause), "a sign-in failed: {message}");
    Error::new(ErrorKind::Invalid, format!("{message}. The server's log has the cause."))
}

impl<'a> Connection<'a> {
    /// It reads the provider's description and keys anew each time, so a rotated key is known at once.
    pub(super) async fn open(settings: &'a Provider, callback: String) -> Result<Self> {
        let http = reqwest::Client::builder().redirect(reqwest::redirect::Policy::none()).timeout(CALL_LIMIT).build();
        let http = Http(http.map_err(Error::internal)?);
        let issuer = IssuerUrl::new(settings.issuer.clone()).map_err(Error::internal)?;
        let metadata = CoreProviderMetadata::discover_async(issuer, &http)
            .await
            .map_err(|cause| refusal("The provider's description cannot be read", &cause))?;
        let methods = metadata.token_endpoint_auth_methods_supported();
        let takes_basic = methods.is_none_or(|methods| methods.contains(&CoreClientAuthMethod::ClientSecretBasic));
        let secret = settings.client_secret.clone().map(ClientSecret::new);
        let client = CoreClient::from_provider_metadata(metadata, ClientId::new(settings.client_id.clone()), secret)
            .set_auth_type(if takes_basic { AuthType::BasicAuth } else { AuthType::RequestBody })
            .set_redirect_uri(RedirectUrl::new(callback).map_err(Error::internal)?);
        Ok(Self { settings, http, client })
    }

    /// Where to send the browser.
    pub(super) fn authorization(&self) -> (String, Secrets) {
        let (challenge, verifier) = PkceCodeChallenge::new_random_sha256();
        let (url, state, nonce) = self
            .client
            .authorize_url(CoreAuthenticationFlow::AuthorizationCode, CsrfToken::new_random, Nonce::new_random)
            .add_scopes(self.settings.scopes.iter().cloned().map(Scope::new))
            .set_pkce_challenge(challenge)
            .url();
        let secrets =
            Secrets { state: state.into_secret(), nonce: nonce.secret().clone(), verifier: verifier.into_secret() };
        (url.into(), secrets)
    }

    pub(super) async fn person(&self, code: String, secrets: Secrets) -> Result<Person> {
        const NO_TOKEN: &str = "The provider gave no ID token";
        let request =
            self.client.exchange_code(AuthorizationCode::new(code)).map_err(|cause| refusal(NO_TOKEN, &cause))?;
        let request = request.set_pkce_verifier(PkceCodeVerifier::new(secrets.verifier));
        let reply = request.request_async(&self.http).await.map_err(|cause| refusal(NO_TOKEN, &cause))?;
        let token = reply.id_token().ok_or_else(|| Error::new(ErrorKind::Invalid, format!("{NO_TOKEN}.")))?;
        let claims = token
            .claims(&self.client.id_token_verifier(), &Nonce::new(secrets.nonce))
            .map_err(|cause| refusal("The provider's ID token is not valid", &cause))?;
        Ok(person_of(self.settings, claims, &groups_in(&token.to_string(), &self.settings.groups_claim)))
    }
}

/// `token` must have been verified.
fn groups_in(token: &str, claim: &str) -> Vec<String> {
    let payload = token.split('.').nth(1).and_then(|part| BASE64_URL_SAFE_NO_PAD.decode(part).ok());
    let claims: Value = payload.and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default();
    // A claim's own name may hold dots, as a URL does.
    let groups = claims.get(claim).unwrap_or_else(|| claim.split('.').fold(&claims, |within, name| &within[name]));
    let groups = groups.as_array().map_or(std::slice::from_ref(groups), Vec::as_slice);
    groups.iter().filter_map(Value::as_str).map(String::from).collect()
}

fn person_of(settings: &Provider, claims: &CoreIdTokenClaims, groups: &[String]) -> Person {
    let email = claims.email().map(|email| email.to_string());
    let name = claims.name().and_then(|name| name.get(None)).map(|name| name.to_string());
    let nickname = claims.preferred_username().map(|name| name.to_string()).or(email.clone()).or(name.clone());
    // Several groups may lead to one organization.
    let is_member = |org| settings.organizations.iter().any(|(group, own)| own == org && groups.contains(group));
    Person {
        identity: Identity { issuer: claims.issuer().as_str().into(), subject: claims.subject().as_str().into() },
        nickname: nickname.unwrap_or_default(),
        name,
        email: email.filter(|_| claims.email_verified() != Some(false)),
        is_admin: settings.admin_group.as_ref().map(|group| groups.contains(group)),
        memberships: settings.organizations.iter().map(|(_, org)| (org.clone(), is_member(org))).collect(),
    }
}
