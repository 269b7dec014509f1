//! Seeded generators for the tests of the readers.

use proptest::{
    prelude::*,
    sample::{Index, select},
    test_runner::RngSeed,
};

/// With `TERMVAULT_LONG=1`, each test tries a hundred times as many cases.
pub(crate) fn config(cases: u32) -> ProptestConfig {
    let cases = if std::env::var_os("TERMVAULT_LONG").is_some() { 100 * cases } else { cases };
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

/// One of the words.
pub(crate) fn one_of(words: &'static str) -> impl Strategy<Value = &'static str> {
    select(words.split(' ').collect::<Vec<_>>())
}

/// Up to `most` words and spaces, in any order.
pub(crate) fn joined(words: &'static str, most: usize) -> impl Strategy<Value = String> {
    let pieces: Vec<&str> = words.split(' ').chain([" "]).collect();
    prop::collection::vec(select(pieces), 0..=most).prop_map(|pieces| pieces.concat())
}

/// The file with a few stretches replaced, by any bytes or by one of the words.
pub(crate) fn damaged(file: Vec<u8>, words: &'static str) -> impl Strategy<Value = Vec<u8>> {
    let word = one_of(words).prop_map(|word| word.as_bytes().to_vec());
    let bytes = prop::collection::vec(prop_oneof![Just(0), Just(0xff), any::<u8>()], 0..4);
    // Most changes keep the length, or a binary file would be refused at its first offset.
    let removed = prop::option::weighted(0.3, 0..12_usize);
    prop::collection::vec((any::<Index>(), removed, prop_oneof![word, bytes]), 1..4).prop_map(move |changes| {
        let mut file = file.clone();
        for (place, removed, put) in changes {
            let start = place.index(file.len() + 1);
            let end = file.len().min(start + removed.unwrap_or(put.len()));
            file.splice(start..end, put);
        }
        file
    })
}
