//! What every route and job works with.

use std::{sync::Arc, time::Duration};

use termvault_import::fetch::Fetcher;
use termvault_model::Result;
use termvault_store::Store;

use crate::sign_in::SignInSettings;

#[derive(Clone)]
pub struct App {
    pub store: Store,
    /// Where clients reach the server, without a final slash. Without it, each request's `Host` says.
    pub public_url: Option<String>,
    pub fetcher: Fetcher,
    /// For how long a client may be silent: between requests, within one, or while its reply waits to be read.
    pub patience: Duration,
    pub sign_in: Arc<SignInSettings>,
}

impl App {
    /// Reads `TERMVAULT_PUBLIC_URL` and `TERMVAULT_FETCH_HOSTS`.
    pub fn from_env(store: Store) -> Self {
        let setting = |name| std::env::var(name).ok().filter(|value| !value.trim().is_empty());
        let allowed_hosts =
            setting("TERMVAULT_FETCH_HOSTS").iter().flat_map(|hosts| hosts.split(',')).map(String::from).collect();
        let public_url = setting("TERMVAULT_PUBLIC_URL").map(|url| url.trim_end_matches('/').to_owned());
        Self {
            store,
            public_url,
            fetcher: Fetcher { allowed_hosts },
            patience: Duration::from_secs(30),
            sign_in: Arc::default(),
        }
    }

    /// Reads the settings for signing in too, which only a process that serves requests needs.
    pub fn with_sign_in_from_env(self) -> Result<Self> {
        Ok(Self { sign_in: Arc::new(SignInSettings::from_env()?), ..self })
    }

    /// The path that the API stands below, such as a stage's name. Usually it is empty.
    pub fn path_prefix(&self) -> &str {
        let (_, address) = self.public_url.as_deref().and_then(|url| url.split_once("://")).unwrap_or_default();
        address.find('/').map_or("", |start| &address[start..])
    }
}
