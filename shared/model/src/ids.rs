//! Ids and numbers that cannot be wrong once they are parsed.

use std::{fmt, ops::Deref};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Text, VersionNumber, input::quoted, limits, lookalike, url::decode};

/// The position of a commit in its ledger. The first commit is 1, and 0 is the empty ledger.
pub type Seq = u64;

macro_rules! text_id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize, JsonSchema)]
        #[serde(transparent)]
        #[schemars(inline, description = "")]
        pub struct $name(#[schemars(with = "String")] Text);

        impl $name {
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl Deref for $name {
            type Target = str;
            fn deref(&self) -> &str {
                &self.0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(&self.0)
            }
        }
    };
}

text_id! {
    /// The id of an owner or a repository. It stands in a URL as it is.
    Mnemonic
}

text_id! {
    /// The id of a version. It may hold spaces and brackets, so a URL takes it through `url::encode`.
    VersionId
}

text_id! {
    /// The id of a concept or mapping: any printable text.
    Code
}

fn check_length(text: &str) -> Result<(), String> {
    if text.len() > limits::ID_CHARS && text.chars().count() > limits::ID_CHARS {
        return Err(format!("An id has at most {} characters.", limits::ID_CHARS));
    }
    Ok(())
}

/// Names the limit, where a path could not be read because an id in it is too long.
pub(crate) fn check_lengths_in(path: &str) -> Result<(), String> {
    path.split('/').try_for_each(|segment| check_length(&decode(segment)))
}

fn check_id(text: &str) -> Result<(), String> {
    if text.trim().is_empty() {
        Err("An id cannot be empty.".into())
    } else if matches!(text, "." | "..") {
        Err(format!("{} cannot be an id, because clients drop it from a URL.", quoted(text)))
    } else {
        check_length(text)
    }
}

impl VersionId {
    pub fn head() -> Self {
        Self(crate::version::HEAD.into())
    }

    /// The id under which a named expansion is stored. No version's id has a slash.
    pub fn of_expansion(version: VersionNumber, name: &str) -> Self {
        Self(format!("{version}/{name}").into())
    }

    /// Spaces around the id are no part of it.
    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim();
        check_id(text)?;
        if text.starts_with('$') || text.contains(|c: char| c == '/' || c.is_control()) {
            return Err(format!(
                "{} is not a usable id: it cannot hold / or a line break, or start with $.",
                quoted(text)
            ));
        }
        Ok(Self(text.into()))
    }
}

impl Mnemonic {
    pub fn parse(text: &str) -> Result<Self, String> {
        check_id(text)?;
        if text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-._@".contains(&byte)) {
            Ok(Self(text.into()))
        } else {
            Err(format!("{} is not a usable id: use only letters, digits and - . _ @", quoted(text)))
        }
    }
}

impl Code {
    /// DynamoDB's partition keys hold 2,048 bytes, which 255 characters of any script fit.
    pub fn parse(text: &str) -> Result<Self, String> {
        check_id(text)?;
        if text.chars().any(char::is_control) {
            return Err(format!("{} holds a line break or another control character.", quoted(text)));
        }
        Ok(Self(text.into()))
    }

    /// The spelling that a new resource gets. It fails if that is no id, as when every character is invisible.
    pub fn cleaned(&self) -> Result<Self, String> {
        Self::parse(&lookalike::clean(self))
            .map_err(|cause| format!("{} is no id without its invisible parts. {cause}", lookalike::spelled_out(self)))
    }

    /// The code at the end of an exported mapping. It is no key of the table, so it may be any text, or none.
    pub(crate) fn unchecked(text: &str) -> Self {
        Self(text.into())
    }
}

impl From<u64> for Code {
    fn from(number: u64) -> Self {
        Self(compact_str::ToCompactString::to_compact_string(&number))
    }
}
