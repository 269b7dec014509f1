//! Passwords and tokens. Neither is stored as it is, and neither reaches the directory's log.

pub mod codes;
pub(crate) mod hashing;
pub mod identities;
mod verified;

use std::time::Duration;

use serde::{Deserialize, Serialize};
use termvault_model::{
    Error, ErrorKind, Mnemonic, Number, Owner, OwnerKind, OwnerNumber, OwnerUrl, Result, Row, Time, owner::Password,
};
use termvault_store::{DIRECTORY, Expect, Item, Store, TransactionOutcome, Write, keys, ledger::Priority};

pub use self::hashing::hash_password;
use self::verified::VerifiedPasswords;
use crate::{Draft, Snapshot};

pub const ADMIN: &str = "ocladmin";
const WRONG_PASSWORD: &str = "The username or the password is wrong.";
/// So many wrong passwords in a row are answered at once. Each further one doubles the wait.
const FREE_TRIES: u32 = 5;
const LONGEST_WAIT: Duration = Duration::from_secs(60);
const FAILURES_KEPT: Duration = Duration::from_secs(3600);

/// What a token stands for.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Grant {
    pub(crate) user: OwnerNumber,
    pub(crate) epoch: u32,
}

#[derive(Default, Serialize, Deserialize)]
struct Failures {
    count: u32,
    last: Time,
}

pub(crate) fn password_write(user: &Row<Owner>, hash: &str) -> Result<Write> {
    Ok(Write::put(Item::new(keys::password(&user.url.id, user.number), &hash)?))
}

fn token_write(user: &Row<Owner>, token: &str) -> Result<Write> {
    Ok(Write::put(Item::new(keys::token(token), &Grant { user: user.number, epoch: user.account.epoch })?))
}

/// 160 random bits, in the form of OCL's tokens.
pub fn new_token() -> String {
    hex::encode(rand::random::<[u8; 20]>())
}

/// Refuses text that an `Authorization` header cannot carry as a token.
pub fn check_token(token: &str) -> Result<()> {
    if token.is_empty() || !token.bytes().all(|byte| byte.is_ascii_graphic()) {
        return Err(Error::invalid("token", "A token is printable ASCII without spaces."));
    }
    Ok(())
}

/// Gives the user one more token.
pub async fn issue_token(store: &Store, user: &Row<Owner>) -> Result<String> {
    let token = new_token();
    store.table.write_all(&[token_write(user, &token)?]).await?;
    Ok(token)
}

pub async fn revoke_token(store: &Store, token: &str) -> Result<()> {
    store.table.write_all(&[Write::delete(keys::token(token))]).await
}

pub async fn log_in(snapshot: &Snapshot, username: &str, password: Password) -> Result<String> {
    let user = check_password(snapshot, username, &password).await?;
    let token = new_token();
    snapshot.store.table.write_all(&[token_write(&user, &token)?, login_write(&user)?]).await?;
    Ok(token)
}

/// The user whom a login form names.
pub async fn check_password(snapshot: &Snapshot, username: &str, password: &Password) -> Result<Row<Owner>> {
    let wrong = || Error::invalid("non_field_errors", WRONG_PASSWORD);
    let id = Mnemonic::parse(username).map_err(|_| wrong())?;
    let login = LoginRecord::read(snapshot, id).await?;
    if !login.try_password(&snapshot.store, password).await? {
        return Err(wrong());
    }
    login.active_user().cloned()
}

/// The time stands beside the password, since a commit to the directory would reach every process.
fn login_write(user: &Row<Owner>) -> Result<Write> {
    Ok(Write::put(Item::new(keys::last_login(&user.url.id, user.number), &Time::now())?))
}

/// When each of these users last logged in, with a password or through a provider.
pub async fn last_logins(store: &Store, users: &[&Row<Owner>]) -> Result<Vec<Option<Time>>> {
    let wanted: Vec<_> = users.iter().map(|user| keys::last_login(&user.url.id, user.number)).collect();
    store.table.get_many(&wanted).await?.iter().map(|item| item.as_ref().map(Item::json).transpose()).collect()
}

/// The user whose password a request carries. It is checked and throttled as a login is.
pub(crate) async fn authenticate(snapshot: &Snapshot, username: &str, password: &Password) -> Result<Grant> {
    let wrong = || Error::new(ErrorKind::Unauthenticated, WRONG_PASSWORD);
    let id = Mnemonic::parse(username).map_err(|_| wrong())?;
    // A user's requests take turns here. Side by side they would all count as failures until the first had succeeded.
    let mut verified = VerifiedPasswords::lock_for(&id).await;
    let login = LoginRecord::read(snapshot, id).await?;
    let was_verified = login.stored_hash.as_ref().is_some_and(|stored| verified.holds(stored, password));
    // After a wrong password the cache does not count, or it would tell a right guess from a wrong one during the wait.
    if !was_verified || login.has_failures {
        if !login.try_password(&snapshot.store, password).await? {
            return Err(wrong());
        }
        login.stored_hash.iter().for_each(|stored| verified.add(stored, password));
    }
    let user = login.active_user()?;
    Ok(Grant { user: user.number, epoch: user.account.epoch })
}

/// What is stored under a username, which may be nobody's.
struct LoginRecord<'a> {
    username: Mnemonic,
    user: Option<&'a Row<Owner>>,
    stored_hash: Option<String>,
    has_failures: bool,
}

impl<'a> LoginRecord<'a> {
    async fn read(snapshot: &'a Snapshot, username: Mnemonic) -> Result<Self> {
        let user = snapshot.any_owner(&OwnerUrl { kind: OwnerKind::User, id: username.clone() }).ok();
        let wanted = [
            keys::password(&username, user.map_or(Number::new(0), |user| user.number)),
            keys::login_failures(&username),
        ];
        let mut items = snapshot.store.table.get_many(&wanted).await?.into_iter();
        let stored_hash = items.next().flatten().map(|item| item.json()).transpose()?;
        let has_failures = items.next().flatten().is_some();
        Ok(Self { username, user, stored_hash, has_failures })
    }

    /// Whether the password is right. It is an error if there were too many wrong ones.
    async fn try_password(&self, store: &Store, password: &Password) -> Result<bool> {
        count_try(store, &self.username).await?;
        let is_right = hashing::is_right(password, self.stored_hash.clone()).await?;
        if is_right {
            store.table.write_all(&[Write::delete(keys::login_failures(&self.username))]).await?;
        }
        Ok(is_right)
    }

    fn active_user(&self) -> Result<&'a Row<Owner>> {
        let deactivated = || Error::new(ErrorKind::Unauthenticated, "This account is deactivated. Ask an admin.");
        self.user.filter(|user| user.is_active()).ok_or_else(deactivated)
    }
}

/// A try counts as a failure until it succeeds, so that tries made side by side are slowed too.
async fn count_try(store: &Store, username: &str) -> Result<()> {
    let key = keys::login_failures(username);
    let mut backoff = store.table.race_backoff();
    loop {
        let item = store.table.get(&key).await?;
        let Failures { count, last } = item.as_ref().map(Item::json).transpose()?.unwrap_or_default();
        let wait = count.checked_sub(FREE_TRIES).map_or(Duration::ZERO, |extra| Duration::from_secs(1 << extra.min(6)));
        let (now, left) = (Time::now(), last.after(wait.min(LONGEST_WAIT)).since(Time::now()));
        if !wait.is_zero() && !left.is_zero() {
            let retry_after_secs = left.as_secs() + 1;
            let message = format!("There were too many wrong passwords. Try again in {retry_after_secs} s.");
            return Err(Error::new(ErrorKind::TooMany { retry_after_secs }, message));
        }
        let counted = Item::new(key.clone(), &Failures { count: count + 1, last: now })?.with_new_tag();
        let write = Write::Put(counted.expiring(now.after(FAILURES_KEPT)), Expect::unchanged(item.as_ref()));
        if store.table.transact(&[write]).await? == TransactionOutcome::Done {
            return Ok(());
        }
        backoff.pause().await?;
    }
}

/// What an operator, who has the storage itself, may do to an account without logging in.
#[derive(Default)]
pub struct Reset {
    pub password: Option<Password>,
    /// Becomes the user's only token.
    pub token: Option<String>,
}

/// Whether the first admin has been created. Since nobody can erase their own account, some user is there ever after.
pub async fn has_admin(store: &Store) -> Result<bool> {
    Ok(Snapshot::anonymous(store).await?.directory.owners.iter().any(|owner| owner.url.kind == OwnerKind::User))
}

/// The first admin, unless that account has been demoted, deactivated or erased.
pub async fn first_admin(store: &Store) -> Result<Option<Row<Owner>>> {
    let snapshot = Snapshot::anonymous(store).await?;
    Ok(snapshot.any_owner(&user_url(ADMIN)?).ok().filter(|user| user.is_active() && user.account.is_admin).cloned())
}

fn user_url(username: &str) -> Result<OwnerUrl> {
    let id = Mnemonic::parse(username).map_err(|message| Error::invalid("username", message))?;
    Ok(OwnerUrl { kind: OwnerKind::User, id })
}

/// Sets a user's password or token, and lets a deactivated user in again. The admin is created if need be.
pub async fn reset(store: &Store, username: &str, reset: &Reset) -> Result<Row<Owner>> {
    reset.token.as_deref().map(check_token).transpose()?;
    let url = user_url(username)?;
    let mut backoff = store.table.race_backoff();
    let mut password_hash = None;
    if let Some(password) = &reset.password {
        password.check_strength()?;
        password_hash = Some(hash_password(password).await?);
    }
    let snapshot = Snapshot::anonymous(store).await?;
    loop {
        let mut draft = Draft::begin(&snapshot, DIRECTORY, Priority::Interactive).await?.signed(user_url(ADMIN)?.id);
        let mut user = match draft.snapshot().any_owner(&url) {
            Ok(user) => user.body.clone(),
            Err(_) if username == ADMIN => Owner::named(url.clone()),
            Err(error) => return Err(error),
        };
        user.account.is_admin |= username == ADMIN;
        user.account.deactivated = None;
        user.account.epoch += u32::from(reset.token.is_some());
        let (_, user) = draft.save(user, None).await?;
        if let Some(hash) = &password_hash {
            draft.also(password_write(&user, hash)?);
            draft.also(Write::delete(keys::login_failures(username)));
        }
        if let Some(token) = &reset.token {
            draft.also(token_write(&user, token)?);
        }
        if draft.commit().await?.is_committed() {
            return Ok(user);
        }
        backoff.pause().await?;
    }
}
