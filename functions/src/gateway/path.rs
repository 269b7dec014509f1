//! Works out which path a client sent from the one that API Gateway passes on.
//!
//! The gateway decodes the path, so `concepts/a%2Fb/` and `concepts/a/b/` arrive alike. Only the data can tell
//! whether `120/80` is a concept's id or its revision, so a path has several readings, to be tried in order.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

/// What cannot stand in a segment as it is. Routes hold `$`, `.`, `_` and `-`, which must stay as they are to match.
const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'$').remove(b'.').remove(b'_').remove(b'-').remove(b'~').remove(b'@');

/// The segments that are followed by an id that may hold slashes.
const BEFORE_FREE_TEXT: [&str; 3] = ["concepts", "mappings", "extras"];

/// Each reading may cost a look-up.
const MOST_READINGS: usize = 32;
/// A longer path is taken as it is.
const MOST_SEGMENTS: usize = 40;

/// The path without the stage's name, which the gateway leaves in front of it.
pub fn without_stage<'a>(path: &'a str, stage: &str) -> &'a str {
    match path.strip_prefix('/').and_then(|path| path.strip_prefix(stage)) {
        Some("") => "/",
        Some(rest) if rest.starts_with('/') => rest,
        _ => path,
    }
}

/// The encoded paths that the gateway turns into `decoded`, likeliest first. There is at least one.
pub fn readings(decoded: &str) -> Vec<String> {
    let inner = decoded.strip_prefix('/').unwrap_or(decoded);
    let (inner, end) = inner.strip_suffix('/').map_or((inner, ""), |inner| (inner, "/"));
    let encoded: Vec<String> = inner.split('/').map(|part| utf8_percent_encode(part, ESCAPED).to_string()).collect();

    let mut paths = Vec::new();
    if encoded.len() <= MOST_SEGMENTS {
        regroup("", &encoded, &mut paths);
    }
    if paths.is_empty() {
        paths.push(format!("/{}", encoded.join("/")));
    }

    // Some gateways decode every escape but %25.
    let spellings = |path: String| [format!("{}{end}", path.replace("%2525", "%25")), format!("{path}{end}")];
    let mut readings: Vec<String> = paths.into_iter().flat_map(spellings).collect();
    readings.dedup();
    readings.truncate(MOST_READINGS);
    readings
}

/// Adds every way to continue `start` with `rest` in which no segment is empty, shortest ids first.
fn regroup(start: &str, rest: &[String], paths: &mut Vec<String>) {
    if rest.is_empty() {
        return paths.push(start.to_owned());
    }
    let is_free_text = start.rsplit('/').next().is_some_and(|last| BEFORE_FREE_TEXT.contains(&last));
    let longest = if is_free_text { rest.len() } else { 1 };
    for length in 1..=longest {
        let segment = rest[..length].join("%2F");
        if !segment.is_empty() && paths.len() < MOST_READINGS {
            regroup(&format!("{start}/{segment}"), &rest[length..], paths);
        }
    }
}

#[cfg(test)]
mod tests {
    use percent_encoding::percent_decode_str;
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    #[test]
    fn an_ordinary_path_has_one_reading() {
        for path in ["/", "/orgs", "/orgs/O/sources/S/concepts/A00.1/", "/fhir/CodeSystem/$validate-code", "/a//b"] {
            assert_eq!(readings(path), [path]);
        }
    }

    #[test]
    fn a_slash_is_first_a_separator_and_then_part_of_the_id() {
        assert_eq!(readings("/s/concepts/120/80/"), ["/s/concepts/120/80/", "/s/concepts/120%2F80/"]);
    }

    #[test]
    fn an_id_that_ends_in_a_slash_is_never_read_as_the_id_without_it() {
        assert_eq!(readings("/s/concepts/a//"), ["/s/concepts/a%2F/"]);
    }

    #[test]
    fn only_a_whole_first_segment_is_the_stage() {
        assert_eq!(without_stage("/prod/orgs/", "prod"), "/orgs/");
        assert_eq!(without_stage("/prod", "prod"), "/");
        assert_eq!(without_stage("/orgs/", "org"), "/orgs/");
        assert_eq!(without_stage("/orgs/", "$default"), "/orgs/");
    }

    #[test]
    fn a_long_path_has_few_readings() {
        assert_eq!(readings(&"/concepts".repeat(MOST_SEGMENTS)).len(), MOST_READINGS);
        assert_eq!(readings(&"/concepts".repeat(2000)).len(), 1);
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn the_path_that_was_sent_is_among_the_readings(id in "[/%25Fa #é+]{1,5}", key in "[/%a ]{1,3}") {
            let id = utf8_percent_encode(&id, ESCAPED);
            let key = utf8_percent_encode(&key, ESCAPED);
            let sent = format!("/orgs/O/sources/S/concepts/{id}/extras/{key}/");
            for arrived in [sent.clone(), sent.replace("%25", "%2525")] {
                let arrived = percent_decode_str(&arrived).decode_utf8().unwrap();
                prop_assert!(readings(&arrived).contains(&sent), "{arrived}");
            }
        }
    }
}
