//! Resource numbers. Each kind of resource has its own type of number, so that one cannot stand for another.

use std::{cmp::Ordering, fmt, hash::Hash, marker::PhantomData, str::FromStr};

use serde::{Deserialize, Serialize};

use crate::{Owner, Repo, Version};

/// The number of a `T`: unique on the server, and within GraphQL's 32-bit `Int`.
#[derive(Serialize, Deserialize)]
#[serde(transparent, bound = "")]
pub struct Number<T> {
    value: u32,
    #[serde(skip)]
    kind: PhantomData<fn() -> T>,
}

/// A user's or an organization's.
pub type OwnerNumber = Number<Owner>;
pub type RepoNumber = Number<Repo>;
pub type VersionNumber = Number<Version>;
/// A repository's ledger has the repository's number. Any other ledger has one that no repository has.
pub type LedgerNumber = RepoNumber;

impl<T> Number<T> {
    pub const fn new(value: u32) -> Self {
        Self { value, kind: PhantomData }
    }

    pub const fn get(self) -> u32 {
        self.value
    }
}

impl RepoNumber {
    /// HEAD is not stored as a version. Where it has to stand among versions, it takes its repository's number.
    pub const fn of_head(self) -> VersionNumber {
        Number::new(self.value)
    }
}

// Deriving the following traits would ask for them of `T` too.

impl<T> Clone for Number<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Number<T> {}

impl<T> PartialEq for Number<T> {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl<T> Eq for Number<T> {}

impl<T> PartialOrd for Number<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Ord for Number<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.value.cmp(&other.value)
    }
}

impl<T> Hash for Number<T> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.value.hash(state);
    }
}

impl<T> fmt::Debug for Number<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.value, f)
    }
}

impl<T> fmt::Display for Number<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.value, f)
    }
}

impl<T> FromStr for Number<T> {
    type Err = std::num::ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().map(Self::new)
    }
}
