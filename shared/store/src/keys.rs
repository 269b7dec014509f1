//! Every key of the table. No other module spells one.
//!
//! | To find | `pk` | `sk` |
//! | --- | --- | --- |
//! | the format version; the next free number | `store` | `format`; `numbers` |
//! | which purge may write; a restore that has yet to ask for exports | `store` | `purge`; `restoring` |
//! | a ledger's head; whether an editor waits for it | `H#ledger` | `head`; `wait` |
//! | what a range of commits changed | `L#ledger` | `seq#part` |
//! | a resource's newest revision at a `seq`, or all of them | `R#ledger#kind#key` | `seq` |
//! | how a concept's children changed up to a `seq` | `K#ledger#code` | `seq` |
//! | whose token this is | `token#hash` | `token` |
//! | a user's password; recent wrong ones; the last login | `user#name` | `password#number`; `failures`; `login#number` |
//! | what a sign-in's code grants; the token that a sign-in made | `sign-in#hash` | `code`; `session` |
//! | an import task; its lines' outcomes | `task#id` | `task`; `lines#position` |
//! | a user's tasks, or everybody's, oldest first | `tasks#number` | `time#id` |
//! | the unfinished tasks of each lane, in order | `open-tasks` | `lane#turn` |
//! | the last turn given out in a lane | `lane#lane` | `turn` |
//! | which import of an export may write to a repository's HEAD | `claim#repository` | `import` |
//! | the first answer to an idempotency key | `answer#user#hash` | the write's place in its request |
//! | a version's export | `export#repository` | `version` |
//! | the unfinished exports | `open-exports` | `repository#version` |

use sha2::{Digest, Sha256};
use termvault_model::{Kind, LedgerNumber, Number, OwnerNumber, RepoNumber, Seq, Time, VersionNumber};

use crate::table::{Key, Range};

fn key(pk: impl Into<String>, sk: impl Into<String>) -> Key {
    Key { pk: pk.into(), sk: sk.into() }
}

/// Padded, so that the table's order of text is the order of numbers.
fn ordinal(number: u64) -> String {
    format!("{number:012}")
}

pub fn digest(text: &str) -> String {
    hex::encode(Sha256::digest(text))
}

pub fn format() -> Key {
    key("store", "format")
}

pub fn numbers() -> Key {
    key("store", "numbers")
}

pub fn purge() -> Key {
    key("store", "purge")
}

pub fn restoring() -> Key {
    key("store", "restoring")
}

pub fn head(ledger: LedgerNumber) -> Key {
    key(format!("H#{ledger}"), "head")
}

pub fn wait(ledger: LedgerNumber) -> Key {
    key(format!("H#{ledger}"), "wait")
}

pub fn log_part(ledger: LedgerNumber, seq: Seq, part: usize) -> Key {
    key(format!("L#{ledger}"), format!("{}#{part:06}", ordinal(seq)))
}

pub fn log(ledger: LedgerNumber, first: Seq, last: Seq) -> Range {
    Range::between(log_part(ledger, first, 0), log_part(ledger, last, 999_999))
}

/// The commit that a log part, a revision or a change of children belongs to.
pub fn seq_of(key: &Key) -> Option<Seq> {
    key.sk.split('#').next()?.parse().ok()
}

pub fn revision(ledger: LedgerNumber, kind: Kind, name: &str, seq: Seq) -> Key {
    let letter = crate::change::letter(kind);
    // A partition key holds 2,048 bytes. Only a reference's expression can be longer.
    let pk = match name.len() {
        ..1500 => format!("R#{ledger}#{letter}#{name}"),
        _ => format!("R#{ledger}#{letter}~{}", digest(name)),
    };
    key(pk, ordinal(seq))
}

/// The letter of the resource's kind, if this is the key of a revision.
pub(crate) fn letter_of_revision(key: &Key) -> Option<char> {
    key.pk.strip_prefix("R#")?.split_once('#')?.1.chars().next()
}

pub fn revisions(ledger: LedgerNumber, kind: Kind, name: &str, last: Seq) -> Range {
    Range::between(revision(ledger, kind, name, 0), revision(ledger, kind, name, last))
}

pub fn children_change(ledger: LedgerNumber, parent: &str, seq: Seq) -> Key {
    key(format!("K#{ledger}#{parent}"), ordinal(seq))
}

pub fn children_changes(ledger: LedgerNumber, parent: &str, last: Seq) -> Range {
    Range::between(children_change(ledger, parent, 0), children_change(ledger, parent, last))
}

pub fn token(token: &str) -> Key {
    key(format!("token#{}", digest(token)), "token")
}

pub fn password(username: &str, user: OwnerNumber) -> Key {
    key(format!("user#{username}"), format!("password#{user}"))
}

pub fn login_failures(username: &str) -> Key {
    key(format!("user#{username}"), "failures")
}

pub fn last_login(username: &str, user: OwnerNumber) -> Key {
    key(format!("user#{username}"), format!("login#{user}"))
}

pub fn sign_in_code(code: &str) -> Key {
    key(format!("sign-in#{}", digest(code)), "code")
}

pub fn sign_in_session(handle: &str) -> Key {
    key(format!("sign-in#{}", digest(handle)), "session")
}

pub fn task(id: &str) -> Key {
    key(format!("task#{id}"), "task")
}

pub fn task_lines(id: &str, position: u64) -> Key {
    key(format!("task#{id}"), format!("lines#{}", ordinal(position)))
}

pub fn all_task_lines(id: &str) -> Range {
    Range::prefixed(key(format!("task#{id}"), "lines#"))
}

/// Without a user, the list is that of everybody's tasks.
pub fn listed_task(user: Option<OwnerNumber>, created: Time, id: &str) -> Key {
    key(format!("tasks#{}", user.map_or(0, Number::get)), format!("{:020}#{id}", created.0))
}

pub fn listed_tasks(user: Option<OwnerNumber>) -> Range {
    Range::partition(format!("tasks#{}", user.map_or(0, Number::get)))
}

pub fn open_task(lane: &str, turn: u64) -> Key {
    key("open-tasks", format!("{lane}#{}", ordinal(turn)))
}

pub fn open_tasks() -> Range {
    Range::partition("open-tasks".into())
}

pub fn open_tasks_in(lane: &str) -> Range {
    Range::prefixed(key("open-tasks", format!("{lane}#")))
}

pub fn last_turn(lane: &str) -> Key {
    key(format!("lane#{lane}"), "turn")
}

pub fn import_claim(repo: RepoNumber) -> Key {
    key(format!("claim#{repo}"), "import")
}

pub fn answer(user: OwnerNumber, idempotency_key: &str, ordinal: usize) -> Key {
    key(format!("answer#{user}#{}", digest(idempotency_key)), ordinal.to_string())
}

pub fn export(repo: RepoNumber, version: VersionNumber) -> Key {
    key(format!("export#{repo}"), version.to_string())
}

pub fn open_export(repo: RepoNumber, version: VersionNumber) -> Key {
    key("open-exports", format!("{repo}#{version}"))
}

pub fn open_exports() -> Range {
    Range::partition("open-exports".into())
}

pub fn open_exports_of(repo: RepoNumber) -> Range {
    Range::prefixed(key("open-exports", format!("{repo}#")))
}

/// What an item is, as far as a backup must know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BackupRole {
    Head,
    /// Part of a commit, and so never changed.
    Commit {
        ledger: LedgerNumber,
        seq: Seq,
    },
    /// An import's record.
    Task,
    Answer,
    /// About work in hand, or about what can be built again.
    Work,
    Other,
}

pub fn role(key: &Key) -> BackupRole {
    let mut parts = key.pk.split('#');
    match (parts.next().unwrap_or_default(), parts.next().and_then(|ledger| ledger.parse().ok()).zip(seq_of(key))) {
        ("H", _) => BackupRole::Head,
        ("L" | "R" | "K", Some((ledger, seq))) => BackupRole::Commit { ledger, seq },
        ("task", _) if key.sk == "task" => BackupRole::Task,
        ("answer", _) => BackupRole::Answer,
        ("open-tasks" | "open-exports" | "export" | "claim", _) => BackupRole::Work,
        // A restore must not make a used code work again.
        ("sign-in", _) if key.sk == "code" => BackupRole::Work,
        _ if *key == restoring() => BackupRole::Work,
        _ => BackupRole::Other,
    }
}

/// Whose an item is, as far as a purge must know.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemOwner<'a> {
    Ledger(LedgerNumber),
    Export {
        repo: RepoNumber,
        version: VersionNumber,
    },
    TaskRecord {
        id: &'a str,
    },
    TaskLines {
        id: &'a str,
    },
    /// The item holds a task's id. In the list of everybody's tasks, the user is 0.
    TaskList {
        user: OwnerNumber,
    },
    Lane {
        user: OwnerNumber,
    },
    Answer {
        user: OwnerNumber,
    },
    /// The item holds the user's number.
    Token,
}

pub fn holder(key: &Key) -> Option<ItemOwner<'_>> {
    let (family, rest) = key.pk.split_once('#').unwrap_or((&key.pk, ""));
    let number = rest.split(['#', '/']).next().unwrap_or_default();
    Some(match family {
        "H" | "L" | "R" | "K" | "claim" => ItemOwner::Ledger(number.parse().ok()?),
        "export" => ItemOwner::Export { repo: number.parse().ok()?, version: key.sk.parse().ok()? },
        "open-exports" => {
            let (repo, version) = key.sk.split_once('#')?;
            ItemOwner::Export { repo: repo.parse().ok()?, version: version.parse().ok()? }
        }
        "task" if key.sk == "task" => ItemOwner::TaskRecord { id: rest },
        "task" => ItemOwner::TaskLines { id: rest },
        "tasks" => ItemOwner::TaskList { user: number.parse().ok()? },
        "lane" => ItemOwner::Lane { user: number.parse().ok()? },
        "answer" => ItemOwner::Answer { user: number.parse().ok()? },
        "token" => ItemOwner::Token,
        _ => return None,
    })
}
