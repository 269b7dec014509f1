//! Argon2, off the async threads. Each hash takes 19 MB and some tens of milliseconds, so only a few run at a time.

use argon2::{
    Argon2,
    password_hash::{PasswordHasher, PasswordVerifier, phc::PasswordHash},
};
use termvault_model::{Error, Result, owner::Password};
use tokio::sync::Semaphore;

use crate::heavy;

/// Anybody can ask for a password to be checked, so that work has permits of its own, and holds up no other.
static CHECKING: Semaphore = Semaphore::const_new(2);
static STORING: Semaphore = Semaphore::const_new(1);

async fn hash_with(permits: &'static Semaphore, password: &Password) -> Result<String> {
    let password = password.0.clone();
    let hashed = heavy::run_under(permits, move || {
        Argon2::default().hash_password(password.as_bytes()).map(|hash| hash.to_string())
    });
    hashed.await?.map_err(Error::internal)
}

/// The form in which a password is stored. It is worked out before a write takes its turn, which it would hold up.
pub async fn hash_password(password: &Password) -> Result<String> {
    hash_with(&STORING, password).await
}

/// Without a stored hash the answer is no, and takes as long.
pub(super) async fn is_right(password: &Password, stored: Option<String>) -> Result<bool> {
    let Some(stored) = stored else { return hash_with(&CHECKING, password).await.map(|_| false) };
    let password = password.0.clone();
    let verify = move |hash: PasswordHash| Argon2::default().verify_password(password.as_bytes(), &hash).is_ok();
    heavy::run_under(&CHECKING, move || PasswordHash::new(&stored).is_ok_and(verify)).await
}

/// A digest that is as slow to try guesses against as a password's hash.
pub(crate) async fn slow_digest(digest: [u8; 32], salt: [u8; 32]) -> Result<[u8; 32]> {
    let stretch = move || {
        let mut output = [0; 32];
        Argon2::default().hash_password_into(&digest, &salt, &mut output).map(|()| output)
    };
    heavy::run_under(&STORING, stretch).await?.map_err(Error::internal)
}
