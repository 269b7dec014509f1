//! The settings for signing in through a browser: where a code may be sent, and the OpenID Connect provider.

use termvault_model::{Error, Mnemonic, Result, input::quoted};
use url::{Host, Url};

#[derive(Clone, Default)]
pub struct SignInSettings {
    /// The web applications that may ask for a sign-in. An address below one of these counts too.
    pub redirect_uris: Vec<Url>,
    pub provider: Option<Provider>,
}

#[derive(Clone)]
pub struct Provider {
    pub issuer: String,
    pub client_id: String,
    pub client_secret: Option<String>,
    /// Beside `openid`.
    pub scopes: Vec<String>,
    /// The ID token's claim that lists groups. Dots lead into objects.
    pub groups_claim: String,
    /// Each group with an organization that its people belong to.
    pub organizations: Vec<(String, Mnemonic)>,
    pub admin_group: Option<String>,
}

fn setting(name: &str) -> Option<String> {
    std::env::var(name).ok().map(|value| value.trim().to_owned()).filter(|value| !value.is_empty())
}

fn list(name: &str) -> Vec<String> {
    let text = setting(name).unwrap_or_default();
    text.split(',').map(str::trim).filter(|item| !item.is_empty()).map(String::from).collect()
}

/// Whether what is sent there is safe from others on the way.
pub fn is_secure(url: &Url) -> bool {
    let is_loopback = match url.host() {
        Some(Host::Domain(name)) => name == "localhost",
        Some(Host::Ipv4(address)) => address.is_loopback(),
        Some(Host::Ipv6(address)) => address.is_loopback(),
        None => false,
    };
    url.scheme() == "https" || (url.scheme() == "http" && is_loopback)
}

fn secure_url(name: &str, text: &str) -> Result<Url> {
    let refusal = || Error::invalid(name, format!("{} is not an https URL, or an http URL on loopback.", quoted(text)));
    Url::parse(text).ok().filter(is_secure).ok_or_else(refusal)
}

impl SignInSettings {
    pub fn from_env() -> Result<Self> {
        const REDIRECTS: &str = "TERMVAULT_REDIRECT_URIS";
        let redirect_uris = list(REDIRECTS).iter().map(|text| secure_url(REDIRECTS, text)).collect::<Result<_>>()?;
        Ok(Self { redirect_uris, provider: Provider::from_env()? })
    }
}

impl Provider {
    fn from_env() -> Result<Option<Self>> {
        const ISSUER: &str = "TERMVAULT_OIDC_ISSUER";
        const CLIENT_ID: &str = "TERMVAULT_OIDC_CLIENT_ID";
        const GROUPS: &str = "TERMVAULT_OIDC_GROUPS";
        let (issuer, client_id) = match (setting(ISSUER), setting(CLIENT_ID)) {
            (Some(issuer), Some(client_id)) => (issuer, client_id),
            (None, None) => return Ok(None),
            _ => return Err(Error::invalid("detail", format!("Single sign-on needs both {ISSUER} and {CLIENT_ID}."))),
        };
        secure_url(ISSUER, &issuer)?;
        let pair = |text: &String| {
            let refusal = || Error::invalid(GROUPS, format!("{} is not of the form GROUP=ORGANIZATION.", quoted(text)));
            let (group, org) = text.rsplit_once('=').ok_or_else(refusal)?;
            Ok((group.trim().to_owned(), Mnemonic::parse(org.trim()).map_err(|_| refusal())?))
        };
        let scopes = setting("TERMVAULT_OIDC_SCOPES").unwrap_or("profile email".into());
        Ok(Some(Self {
            issuer,
            client_id,
            client_secret: setting("TERMVAULT_OIDC_CLIENT_SECRET"),
            scopes: scopes
                .split([' ', ','])
                .filter(|scope| !["", "openid"].contains(scope))
                .map(String::from)
                .collect(),
            groups_claim: setting("TERMVAULT_OIDC_GROUPS_CLAIM").unwrap_or("groups".into()),
            organizations: list(GROUPS).iter().map(pair).collect::<Result<_>>()?,
            admin_group: setting("TERMVAULT_OIDC_ADMIN_GROUP"),
        }))
    }
}
