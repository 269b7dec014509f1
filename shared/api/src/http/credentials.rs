//! Who a request is from: its `Authorization` header holds a token, or a username and a password.

use base64::{
    Engine, alphabet,
    engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig},
};
use http::{HeaderMap, header};
use termvault_model::{Error, ErrorKind, RepoUrl, Result, owner::Password};
use termvault_service::{Snapshot, accounts};
use termvault_store::Store;

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

pub(super) enum Credentials<'a> {
    Absent,
    Token(&'a str),
    Basic { username: String, password: Password },
}

impl<'a> Credentials<'a> {
    pub(super) fn read(headers: &'a HeaderMap) -> Result<Self> {
        let Some(value) = headers.get(header::AUTHORIZATION).filter(|value| !value.is_empty()) else {
            return Ok(Self::Absent);
        };
        let (scheme, rest) = value.to_str().unwrap_or_default().trim().split_once(' ').unwrap_or_default();
        match scheme.to_lowercase().as_str() {
            "token" | "bearer" => Ok(Self::Token(rest.trim())),
            "basic" => Self::decode_basic(rest.trim()).ok_or_else(|| {
                Error::new(ErrorKind::Unauthenticated, "Basic authentication takes USERNAME:PASSWORD in Base64.")
            }),
            _ => Err(Error::new(ErrorKind::Unauthenticated, "Send the header as Authorization: Token YOUR-TOKEN.")),
        }
    }

    fn decode_basic(encoded: &str) -> Option<Self> {
        let bytes = BASE64.decode(encoded).ok()?;
        // Some clients, Python's requests among them, send Latin-1.
        let text =
            String::from_utf8(bytes).unwrap_or_else(|error| error.into_bytes().into_iter().map(char::from).collect());
        let (username, password) = text.split_once(':')?;
        Some(Self::Basic { username: username.into(), password: Password(password.into()) })
    }

    /// What the caller sees. `about` is the repository that the request names, if any.
    pub(super) async fn open_snapshot(self, store: &Store, about: Option<&RepoUrl>) -> Result<Snapshot> {
        match self {
            Self::Absent => Snapshot::open(store, None, about).await,
            Self::Token(token) => Snapshot::open(store, Some(token), about).await,
            Self::Basic { username, password } => {
                let snapshot = Snapshot::open(store, None, about).await?;
                let user = accounts::authenticate(&snapshot, &username, password).await?;
                Ok(snapshot.acting_for(user))
            }
        }
    }
}
