//! The accounts of people whom an OpenID Connect provider vouches for.

use termvault_model::{
    Error, ErrorKind, Mnemonic, Owner, OwnerKind, OwnerUrl, Result, Row, Text,
    owner::{Identity, is_email},
};
use termvault_store::{DIRECTORY, Store, ledger::Priority};

use crate::{Draft, Snapshot};

const LONGEST_NAME: usize = 60;

/// What the provider says of a person, in this server's terms.
pub struct Person {
    pub identity: Identity,
    /// What the username is made from, the first time.
    pub nickname: String,
    pub name: Option<String>,
    pub email: Option<String>,
    /// `None` if the provider does not decide that.
    pub is_admin: Option<bool>,
    /// Each organization whose members the provider decides, with whether this person is one.
    pub memberships: Vec<(Mnemonic, bool)>,
}

/// Finds or makes the person's account, and brings it up to date, in one commit.
pub async fn sign_in(store: &Store, person: &Person) -> Result<Row<Owner>> {
    let snapshot = Snapshot::anonymous(store).await?;
    let mut backoff = store.table.race_backoff();
    loop {
        let draft = Draft::begin(&snapshot, DIRECTORY, Priority::Interactive).await?;
        let account = account_of(draft.snapshot(), person)?;
        let mut draft = draft.signed(account.url.id.clone());
        let (_, user) = draft.save(account, None).await?;
        for (id, is_member) in &person.memberships {
            let url = OwnerUrl { kind: OwnerKind::Organization, id: id.clone() };
            let Ok(mut org) = draft.snapshot().any_owner(&url).map(|org| org.body.clone()) else {
                tracing::warn!(%url, "a group is mapped to an organization that does not exist");
                continue;
            };
            org.members.retain(|member| *member != user.number);
            org.members.extend(is_member.then_some(user.number));
            draft.save(org, None).await?;
        }
        if draft.commit().await?.is_committed() {
            return Ok(user);
        }
        backoff.pause().await?;
    }
}

fn account_of(snapshot: &Snapshot, person: &Person) -> Result<Owner> {
    let owners = &snapshot.directory.owners;
    let mut user = match owners.iter().find(|user| user.account.identity.as_ref() == Some(&person.identity)) {
        Some(user) if user.is_active() => user.body.clone(),
        Some(_) => return Err(Error::new(ErrorKind::Forbidden, "This account is deactivated. Ask an admin.")),
        None => Owner::named(free_url(snapshot, &person.nickname)?),
    };
    user.account.identity = Some(person.identity.clone());
    user.name = person.name.as_deref().map_or(user.name, Text::from);
    user.account.is_admin = person.is_admin.unwrap_or(user.account.is_admin);
    // An address that another account has stays with that one.
    let is_free = |email: &&str| {
        owners.iter().all(|other| other.url == user.url || !other.account.email.eq_ignore_ascii_case(email))
    };
    if let Some(email) = person.email.as_deref().filter(|email| is_email(email)).filter(is_free) {
        user.account.email = email.into();
    }
    Ok(user)
}

/// The nickname as far as an id can hold it, with a number if that is taken in any letter case.
fn free_url(snapshot: &Snapshot, nickname: &str) -> Result<OwnerUrl> {
    let plain = termvault_model::query::text::fold(nickname.split('@').next().unwrap_or_default()).replace(' ', "-");
    let stem: String =
        plain.chars().filter(|sign| sign.is_ascii_alphanumeric() || "-._".contains(*sign)).take(LONGEST_NAME).collect();
    let stem = if stem.contains(|sign: char| sign.is_ascii_alphanumeric()) { stem } else { "user".into() };
    let users = snapshot.directory.owners.iter().filter(|owner| owner.url.kind == OwnerKind::User);
    let taken: foldhash::HashSet<String> = users.map(|user| user.url.id.to_lowercase()).collect();
    // The first admin's name stays free even if that account is erased, since resetting it makes an admin.
    let is_free = |name: &String| !taken.contains(name) && name != super::ADMIN && Owner::check_username(name).is_ok();
    let name = [stem.clone()].into_iter().chain((2_u64..).map(|number| format!("{stem}-{number}"))).find(is_free);
    Ok(OwnerUrl { kind: OwnerKind::User, id: Mnemonic::parse(&name.unwrap_or_default()).map_err(Error::internal)? })
}
