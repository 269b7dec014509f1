//! Who a request is from: its `Authorization` header holds a token, or a username and a password.

use base64::{
    Engine, alphabet,
    engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig},
};
use http::{HeaderMap, header};
use termvault_model::{Error, ErrorKind, Result, owner::Password};
use termvault_service::Credential;

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

pub fn read(headers: &HeaderMap) -> Result<Credential> {
    let Some(value) = headers.get(header::AUTHORIZATION).filter(|value| !value.is_empty()) else {
        return Ok(Credential::Anonymous);
    };
    let (scheme, rest) = value.to_str().unwrap_or_default().trim().split_once(' ').unwrap_or_default();
    match scheme.to_lowercase().as_str() {
        "token" | "bearer" => Ok(Credential::Token(rest.trim().into())),
        "basic" => decode_basic(rest.trim()).ok_or_else(|| {
            Error::new(ErrorKind::Unauthenticated, "Basic authentication takes USERNAME:PASSWORD in Base64.")
        }),
        _ => Err(Error::new(ErrorKind::Unauthenticated, "Send the header as Authorization: Token YOUR-TOKEN.")),
    }
}

fn decode_basic(encoded: &str) -> Option<Credential> {
    let bytes = BASE64.decode(encoded).ok()?;
    // Some clients, Python's requests among them, send Latin-1.
    let text =
        String::from_utf8(bytes).unwrap_or_else(|error| error.into_bytes().into_iter().map(char::from).collect());
    let (username, password) = text.split_once(':')?;
    Some(Credential::Password { username: username.into(), password: Password(password.into()) })
}
