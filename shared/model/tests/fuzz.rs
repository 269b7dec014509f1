//! The parsers of ids, URLs, references and query strings, on text from a seeded generator.
#![expect(clippy::unwrap_used, reason = "a helper that fails should fail its test")]

use proptest::{prelude::*, sample::select, test_runner::RngSeed};
use serde_json::json;
use termvault_model::{
    Code, ContentKind, ContentUrl, Mnemonic, Reference, RepoUrl, Time, Version, VersionId,
    collection::{ReferenceEdit, ReferenceOptions, System},
    query::{Choice, PageParams, Params, Query, text::fold},
    url::{decode, encode},
};

const SOURCE: &str = "/orgs/O/sources/S/";
/// Between spaces, which are a piece too.
const URL_PIECES: &str = "/ / / / concepts mappings concepts/ /concepts/ /mappings/ versions HEAD latest v1 1.0 7 007 +7 \
    18446744073709551616 . .. % %2F %2f %25 %20 %00 %0A %ff %C3%A9 %7C %3F %63oncepts é e\u{301} \u{200b} \u{a0} | : ? # $ @ a";
const PARAMETERS: &str = "q limit page offset sort sortAsc sortDesc updatedSince includeRetired retired conceptClass \
    exact_match extras. extras.a extras.exists extras.exact.a EXTRAS.é extrasé";
const VALUE_PIECES: &str = "! \" * , - + . \\ 0 1 1000 18446744073709551615 true 2024-02-30 2024-03-01 T00:00 Z a B é İ ß \
    \u{301} \u{200b} 熱 & = %";

/// With `TERMVAULT_LONG=1`, each test tries many more cases.
fn config() -> ProptestConfig {
    let cases = if std::env::var_os("TERMVAULT_LONG").is_some() { 100_000 } else { 1000 };
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

/// Up to `most` of the pieces, in any order.
fn joined(pieces: &'static str, most: usize) -> impl Strategy<Value = String> {
    let pieces: Vec<&str> = pieces.split(' ').chain([" "]).collect();
    prop::collection::vec(select(pieces), 0..=most).prop_map(|pieces| pieces.concat())
}

fn id() -> impl Strategy<Value = String> {
    prop_oneof![3 => joined(URL_PIECES, 3), 1 => "(?s).{0,6}"]
}

fn url() -> impl Strategy<Value = String> {
    let starts =
        vec![SOURCE, SOURCE, "users/u/sources/S", "/orgs/O/collections/C/", "/orgs/", "https://x.org/cs", "urn:x", ""];
    (select(starts), joined(URL_PIECES, 7)).prop_map(|(start, rest)| format!("{start}{rest}"))
}

/// A canonical URL may hold any segment, so one that is drawn at random could be read in several ways.
fn expression() -> impl Strategy<Value = String> {
    let starts = vec![SOURCE, "/users/u/sources/S", "https://x.org/cs|1.0/concepts/", "urn:x|1/mappings/"];
    (select(starts), joined(URL_PIECES, 7)).prop_map(|(start, rest)| format!("{start}{rest}"))
}

fn pairs() -> impl Strategy<Value = Vec<(String, String)>> {
    let name = select(PARAMETERS.split(' ').map(String::from).collect::<Vec<_>>());
    prop::collection::vec((name, joined(VALUE_PIECES, 6)), 0..4)
}

fn source() -> RepoUrl {
    RepoUrl::parse_versioned(SOURCE).unwrap().0
}

fn meaning(reference: &Reference) -> String {
    let Reference { expression, system, kind, code, revision, .. } = reference;
    format!("{expression} is {:?}", (system.url.trim_end_matches('/'), &system.version, kind, code, revision))
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn any_text_survives_as_one_path_segment(text in id()) {
        let segment = encode(&text).to_string();
        prop_assert!(!segment.contains(['/', '?', '#', ' ', '|']));
        prop_assert_eq!(decode(&segment), text);
    }

    #[test]
    fn an_owners_id_needs_no_encoding(text in id()) {
        if let Ok(id) = Mnemonic::parse(&text) {
            prop_assert_eq!(encode(&id).to_string(), text);
        }
    }

    #[test]
    fn a_clean_code_stays_as_it_is(text in id()) {
        if let Ok(clean) = Code::parse(&text).and_then(|code| code.cleaned()) {
            prop_assert_eq!(clean.cleaned(), Ok(clean));
        }
    }

    #[test]
    fn every_id_that_a_version_may_get_survives_its_url(text in id()) {
        if let Some(id) = VersionId::parse(&text).ok().filter(|id| Version::check_id(id).is_ok()) {
            prop_assert_eq!(RepoUrl::parse_versioned(&source().version(&id)), Some((source(), Some(id))));
        }
    }

    #[test]
    fn a_url_of_content_means_the_same_once_it_is_printed(text in url()) {
        if let Some(url) = ContentUrl::parse(&text) {
            prop_assert_eq!(ContentUrl::parse(&url.to_string()), Some(url));
        }
    }

    #[test]
    fn a_system_means_the_same_once_it_is_printed(text in url()) {
        if let Ok(system) = System::parse(&text) {
            let again = System::parse(&format!("{}|{}", system.url, system.version.as_deref().unwrap_or_default()));
            prop_assert_eq!(again, Ok(system));
        }
    }

    #[test]
    fn a_stored_expression_means_what_was_written(text in expression()) {
        if let Ok(reference) = Reference::parse(&text) {
            let again = Reference::parse(&reference.expression);
            prop_assert_eq!(again.as_ref().map(meaning), Ok(meaning(&reference)));
        }
    }

    #[test]
    fn a_reference_to_any_code_finds_that_code(text in id(), system in select(vec![SOURCE, "https://x.org/cs|1.0"])) {
        if let Ok(code) = Code::parse(&text) {
            let written = Reference::new(System::parse(system).unwrap(), Some(ContentKind::Concept), Some(code.clone()), None);
            prop_assert_eq!(Reference::parse(&written.unwrap().expression).map(|read| read.code), Ok(Some(code)));
        }
    }

    #[test]
    fn a_code_with_slashes_is_read_whole_below_any_system(code in "[a-z]{1,3}(/[a-z]{1,3}){0,2}", system in select(vec![SOURCE, "urn:x/"])) {
        let reference = Reference::parse(&format!("{system}concepts/{code}/")).unwrap();
        prop_assert_eq!(reference.code.as_deref(), Some(code.as_str()));
    }

    #[test]
    fn each_expression_of_a_request_has_an_outcome(texts in prop::collection::vec(url(), 1..4), layout in 0..3_usize) {
        let objects: Vec<_> = texts.iter().map(|text| json!({"expression": text})).collect();
        let bodies = [json!(texts), json!({"data": {"expressions": texts}}), json!({"data": objects})];
        let edit = ReferenceEdit::add(&bodies[layout], &ReferenceOptions::default());
        prop_assert!(matches!(edit, Ok(ReferenceEdit::Add(added)) if added.len() == texts.len()));
    }

    #[test]
    fn parameters_survive_the_link_to_the_next_page(pairs in pairs()) {
        let params = Params::from_iter(pairs);
        let again = Params::parse(&params.encoded()).unwrap();
        prop_assert!(again.iter().eq(params.iter()));
    }

    #[test]
    fn a_query_is_read_or_refused_by_one_of_its_parameters(pairs in pairs()) {
        let params = Params::from_iter(pairs.clone());
        match params.decode().and_then(|search| Query::new(&search, &params)).and_then(|_| params.decode::<PageParams>()?.window(25, 1000)) {
            Ok(window) => prop_assert!((1..=1000).contains(&window.limit) && window.end() >= window.offset),
            Err(error) => {
                let is_given = |field: &str| pairs.iter().any(|(name, _)| name.eq_ignore_ascii_case(field));
                prop_assert_eq!(error.status(), 400);
                prop_assert!(error.messages.iter().all(|(field, _)| is_given(field)), "{error}");
            }
        }
    }

    #[test]
    fn a_negated_filter_excludes_what_the_plain_one_wants(text in joined("\" * , a B é İ 1", 8)) {
        let text = format!("x{text}");
        let negated = Choice::parse(&format!("!{text}"));
        prop_assert!(negated.wanted.is_empty());
        prop_assert_eq!(negated.unwanted, Choice::parse(&text).wanted);
    }

    #[test]
    fn folded_text_stays_as_it_is(text in prop_oneof![joined(VALUE_PIECES, 6), "\\PC{0,6}"]) {
        let folded = fold(&text);
        prop_assert_eq!(fold(&folded), folded);
    }

    #[test]
    fn a_time_means_the_same_once_it_is_printed(
        text in r"(-00)?[0-9]{4}-[01][0-9]-[0-3][0-9]([T ][0-2][0-9]:[0-6][0-9](:[0-6][0-9](\.[0-9]{1,10})?)?(Z|[ +-][0-2][0-9]:[03]0)?)?",
    ) {
        if let Some(time) = Time::parse(&text) {
            prop_assert_eq!(Time::parse(&time.to_string()), Some(time));
        }
    }
}
