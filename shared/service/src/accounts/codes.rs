//! The codes by which a web application gets its token after a sign-in. Each works once, for one address, for a minute.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use termvault_model::{Error, Owner, Result, Row, Time};
use termvault_store::{Expect, Item, Key, Store, TransactionOutcome, Write, keys};

use super::{Grant, login_write, new_token};
use crate::{Snapshot, credential::active_user};

const CODE_LASTS: Duration = Duration::from_secs(60);

#[derive(Serialize, Deserialize)]
struct Promise {
    grant: Grant,
    address: String,
    token_lasts: Duration,
    /// Where the token's key is to be noted.
    session: Key,
}

pub struct Issued {
    pub code: String,
    /// Signs out, and can do nothing else.
    pub session: String,
}

pub async fn issue(store: &Store, user: &Row<Owner>, address: &str, token_lasts: Duration) -> Result<Issued> {
    let issued = Issued { code: new_token(), session: new_token() };
    let grant = Grant { user: user.number, epoch: user.account.epoch };
    let promise =
        Promise { grant, address: address.into(), token_lasts, session: keys::sign_in_session(&issued.session) };
    let item = Item::new(keys::sign_in_code(&issued.code), &promise)?.with_new_tag();
    store.table.write_all(&[Write::put(item.expiring(Time::now().after(CODE_LASTS))), login_write(user)?]).await?;
    Ok(issued)
}

/// Returns a token, and for how long it lasts. A try with the wrong address uses the code up too.
pub async fn exchange(snapshot: &Snapshot, code: &str, address: &str) -> Result<(String, Duration)> {
    let refusal =
        || Error::invalid("code", "This code is unknown, used, too old or for another address. Sign in again.");
    let table = &snapshot.store.table;
    let item = table.get(&keys::sign_in_code(code)).await?.ok_or_else(refusal)?;
    let Promise { grant, address: promised, token_lasts, session } = item.json()?;
    let is_user_valid =
        active_user(&snapshot.directory, grant.user).is_some_and(|user| user.account.epoch == grant.epoch);
    let is_valid = is_user_valid && promised == address;
    let token = new_token();
    let mut writes = vec![Write::Delete(item.key.clone(), Expect::unchanged(Some(&item)))];
    if is_valid {
        let items = [Item::new(keys::token(&token), &grant)?, Item::new(session, &keys::token(&token))?];
        writes.extend(items.map(|item| Write::put(item.expiring(Time::now().after(token_lasts)))));
    }
    let is_first = table.transact(&writes).await? == TransactionOutcome::Done;
    if is_first && is_valid { Ok((token, token_lasts)) } else { Err(refusal()) }
}

/// Revokes the token that a sign-in made, if it is still there.
pub async fn end_session(store: &Store, session: &str) -> Result<()> {
    let Some(item) = store.table.get(&keys::sign_in_session(session)).await? else { return Ok(()) };
    store.table.write_all(&[Write::delete(item.json()?), Write::delete(item.key)]).await
}
