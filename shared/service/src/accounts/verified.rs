//! Passwords that were right a moment ago, so that a client who sends one with each request waits for one hash only.
//!
//! An entry is a keyed hash of the password and its stored hash. The key is random and never leaves this process, and a
//! new password has a new stored hash, so a change ends the entry on every server at once.

use std::{
    collections::HashMap,
    hash::{BuildHasher, RandomState},
    sync::LazyLock,
    time::{Duration, Instant},
};

use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;
use termvault_model::owner::Password;
use tokio::sync::{Mutex, MutexGuard};

const KEPT: Duration = Duration::from_secs(60);
/// Users are spread over so many caches, so that one who waits for a hash holds up few others.
const CACHE_COUNT: usize = 64;

static CACHES: LazyLock<[Mutex<VerifiedPasswords>; CACHE_COUNT]> =
    LazyLock::new(|| std::array::from_fn(|_| Mutex::new(VerifiedPasswords::new())));
static SPREAD: LazyLock<RandomState> = LazyLock::new(RandomState::new);

pub(super) struct VerifiedPasswords {
    key: [u8; 64],
    verified_at: HashMap<[u8; 32], Instant>,
}

impl VerifiedPasswords {
    fn new() -> Self {
        Self { key: rand::random(), verified_at: HashMap::new() }
    }

    /// The cache for this user, whose other requests wait until it is dropped.
    pub(super) async fn lock_for(username: &str) -> MutexGuard<'static, Self> {
        CACHES[SPREAD.hash_one(username) as usize % CACHE_COUNT].lock().await
    }

    fn entry(&self, stored_hash: &str, password: &Password) -> [u8; 32] {
        let mac = Hmac::<Sha256>::new(&self.key.into())
            .chain_update(stored_hash.len().to_le_bytes())
            .chain_update(stored_hash)
            .chain_update(password.0.as_bytes());
        mac.finalize().into_bytes().into()
    }

    pub(super) fn holds(&mut self, stored_hash: &str, password: &Password) -> bool {
        self.verified_at.retain(|_, at| at.elapsed() < KEPT);
        self.verified_at.contains_key(&self.entry(stored_hash, password))
    }

    pub(super) fn add(&mut self, stored_hash: &str, password: &Password) {
        self.verified_at.insert(self.entry(stored_hash, password), Instant::now());
    }
}
