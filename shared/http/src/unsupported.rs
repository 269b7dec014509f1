//! The parameters that OCL acts on and this server does not. Each is refused by name, so none is silently ignored.

use termvault_model::{Error, Result, input::parse_flag, query::Params};

/// Each with what to do instead.
const UNSUPPORTED: [(&str, &str); 8] = [
    ("csv", "Ask for a version's export with format=csv."),
    ("searchStatsOnly", "Use facetsOnly, or includeSearchMeta for the scores."),
    ("min_score", "Scores rank matches, and are no measure of confidence. Use excludeFuzzy or excludeWildcard."),
    ("fuzzy", "Typing errors are forgiven unless you send excludeFuzzy."),
    ("raw", "Use includeSearchMeta for the scores."),
    ("allVersions", "List a repository's versions at its versions/."),
    ("includeStates", "A version is whole as soon as it is made. Its processing/ tells of its export."),
    ("includeTasks", "A version is whole as soon as it is made. Its processing/ tells of its export."),
];

pub(crate) fn refuse(params: &Params) -> Result<()> {
    let is_asked = |name: &str| params.get(name).is_some_and(|value| parse_flag(value) != Some(false));
    match UNSUPPORTED.into_iter().find(|(name, _)| is_asked(name)) {
        Some((name, way_out)) => Err(Error::invalid(name, format!("This server does not act on {name}. {way_out}"))),
        None => Ok(()),
    }
}
