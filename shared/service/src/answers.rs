//! Idempotency keys. The first answer is stored in the transaction that makes the write, so both exist or neither.

use std::time::Duration;

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use sha2::{Digest, Sha256};
use termvault_model::{Error, ErrorKind, OwnerNumber, Result, Time};
use termvault_store::{Expect, Item, Key, Store, Write, keys, random_token};

use crate::accounts::hashing;

pub const KEPT: Duration = Duration::from_secs(24 * 3600);
const KEY_BYTES: usize = 255;
/// A larger answer goes to the blob store.
const ITEM_BYTES: usize = 300 * 1024;

/// One write of a request that came with an `Idempotency-Key`.
#[derive(Clone)]
pub struct IdempotentWrite {
    user: OwnerNumber,
    key: String,
    /// Which of the request's writes it is.
    ordinal: usize,
    request: String,
}

#[derive(Serialize, Deserialize)]
struct AnswerRecord {
    request: String,
    answer: StoredAnswer,
}

#[derive(Serialize, Deserialize)]
enum StoredAnswer {
    Json(String),
    Blob(String),
}

/// When the answer in this item was stored, to the second.
pub fn written_at(item: &Item) -> Time {
    Time((item.expires.unwrap_or_default() - KEPT.as_secs().cast_signed()) * 1_000_000)
}

impl IdempotentWrite {
    /// `request` is everything that makes two requests the same one.
    pub fn new(user: OwnerNumber, key: &str, request: &[&[u8]]) -> Result<Self> {
        if key.is_empty() || key.len() > KEY_BYTES {
            return Err(Error::invalid("Idempotency-Key", format!("A key has 1 to {KEY_BYTES} characters.")));
        }
        let digest = request.iter().fold(Sha256::new(), |all, part| all.chain_update(Sha256::digest(part)));
        Ok(Self { user, key: key.into(), ordinal: 0, request: hex::encode(digest.finalize()) })
    }

    /// For a request that may hold a password, which its stored digest must not give away.
    pub async fn slowly_digested(self) -> Result<Self> {
        let salt = Sha256::new().chain_update(self.user.get().to_le_bytes()).chain_update(&self.key).finalize();
        let digest = hashing::slow_digest(Sha256::digest(&self.request).into(), salt.into()).await?;
        Ok(Self { request: hex::encode(digest), ..self })
    }

    pub fn nth(&self, ordinal: usize) -> Self {
        Self { ordinal, ..self.clone() }
    }

    fn item_key(&self) -> Key {
        keys::answer(self.user, &self.key, self.ordinal)
    }

    /// The answer that was given before, if any.
    pub async fn first_answer<T: DeserializeOwned>(&self, store: &Store) -> Result<Option<T>> {
        let Some(item) = store.table.get(&self.item_key()).await? else { return Ok(None) };
        let json = match item.json()? {
            AnswerRecord { request, .. } if request != self.request => {
                let message = "This key was used for another request in the last 24 hours. Use a new key.";
                return Err(Error::new(ErrorKind::Conflict, message).and("Idempotency-Key", message));
            }
            AnswerRecord { answer: StoredAnswer::Json(json), .. } => json.into(),
            AnswerRecord { answer: StoredAnswer::Blob(path), .. } => store.blobs.get(&path).await?.unwrap_or_default(),
        };
        serde_json::from_slice(&json).map(Some).map_err(Error::internal)
    }

    /// The write that stores the answer. It is refused if there is one already.
    pub async fn record(&self, store: &Store, answer: &(impl Serialize + Sync)) -> Result<Write> {
        let json = serde_json::to_string(answer).map_err(Error::internal)?;
        let item = |answer| Item::new(self.item_key(), &AnswerRecord { request: self.request.clone(), answer });
        let mut stored = item(StoredAnswer::Json(json.clone()))?;
        if stored.size() > ITEM_BYTES {
            let path = format!("replies/{}", random_token());
            store.blobs.put(&path, json.into()).await?;
            stored = item(StoredAnswer::Blob(path))?;
        }
        Ok(Write::Put(stored.with_new_tag().expiring(Time::now().after(KEPT)), Expect::Absent))
    }
}
