//! A short hash by which lines about one resource find each other.

use sha2::{Digest, Sha256};

/// The same in every process and release, since one may store it for another.
pub(crate) fn fingerprint(parts: &[&str]) -> u64 {
    let digest = parts.iter().fold(Sha256::new(), Sha256::chain_update).finalize();
    digest.iter().take(8).fold(0, |word, byte| word << 8 | u64::from(*byte))
}
