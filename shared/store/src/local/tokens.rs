//! DynamoDB's rule for a transaction that comes again, for the table that tests use.

use foldhash::HashMap;
use serde::Deserialize;

use super::engine::TableReply;

#[derive(Deserialize)]
struct WithToken {
    #[serde(rename = "ClientRequestToken")]
    token: String,
}

#[derive(Default)]
pub(super) struct Tokens(HashMap<String, Seen>);

struct Seen {
    checksum: u32,
    is_applied: bool,
}

impl Tokens {
    /// The same request is applied only once, and another under its token is refused, even if the first was cancelled.
    pub(super) fn answer_once(&mut self, body: &[u8], apply: impl FnOnce() -> TableReply) -> TableReply {
        let Ok(WithToken { token }) = serde_json::from_slice(body) else { return apply() };
        let checksum = crc32fast::hash(body);
        let seen = self.0.entry(token).or_insert(Seen { checksum, is_applied: false });
        if seen.checksum != checksum {
            return TableReply::refusal(
                400,
                "IdempotentParameterMismatchException",
                "The token has had other parameters.",
            );
        }
        let reply = if seen.is_applied { TableReply::empty() } else { apply() };
        seen.is_applied = reply.status == 200;
        reply
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_token_is_applied_once_and_only_with_its_first_parameters() {
        let mut tokens = Tokens::default();
        let mut applied = 0;
        let statuses = [1, 1, 2].map(|value| {
            let body = format!(r#"{{"ClientRequestToken": "t", "value": {value}}}"#);
            let apply = || {
                applied += 1;
                TableReply::empty()
            };
            tokens.answer_once(body.as_bytes(), apply).status
        });
        assert_eq!((statuses, applied), ([200, 200, 400], 1));
    }
}
