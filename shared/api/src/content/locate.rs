//! Finds the concept or mapping that a path names.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::Deserialize;
use termvault_http::Call;
use termvault_model::{Error, ErrorKind, Result, input::quoted, url::decode};
use termvault_service::{Contents, Found, Repository, Right};

use super::shown::Shown;

#[derive(Default, Deserialize, JsonSchema)]
pub(crate) struct LocateParams {
    /// In a collection, the URL of the source that is meant.
    uri: Option<String>,
}

pub(super) struct Located<T> {
    pub(super) repo: Repository,
    /// What a collection holds. A source is read without its catalog.
    pub(super) contents: Option<Contents>,
    /// As the repository holds it.
    pub(super) current: Found<T>,
    /// The same, or the revision that the path names.
    pub(super) found: Found<T>,
}

impl<T> Located<T> {
    pub(super) async fn contents(&self, call: &Call) -> Result<Contents> {
        match &self.contents {
            Some(contents) => Ok(contents.clone()),
            None => call.snapshot.contents(&self.repo).await,
        }
    }
}

/// The ids that a segment may mean. Clients of OCL encode an id twice, and its files hold ids that look encoded.
pub(super) fn spellings(segment: &str) -> Vec<String> {
    let mut spellings = vec![decode(segment).into_owned(), decode(&decode(segment)).into_owned(), segment.into()];
    spellings.dedup();
    spellings
}

pub(super) async fn locate<T: Shown>(call: &Call, params: &LocateParams) -> Result<Located<T>> {
    let repo = call.repo(Right::Read)?;
    let mut segment = call.raw_segment(T::CONTENT.noun()).unwrap_or_default().to_owned();
    let revision = call.raw_segment("revision").map(|text| text.parse::<u64>().map_err(|_| text));
    if let Some(Err(rest)) = revision {
        segment = format!("{segment}/{rest}");
    }
    let contents = if repo.is_source() { None } else { Some(call.snapshot.contents(&repo).await?) };
    let source = Arc::new(call.snapshot.source(&repo).await?);
    let mut outcome = None;
    for code in spellings(&segment) {
        let next = match &contents {
            Some(contents) => contents.one(&repo, &code, params.uri.as_deref()),
            None => source.require(&code).await.map(|row| Found { source: source.clone(), row }),
        };
        if !matches!(&next, Err(error) if error.kind == ErrorKind::NotFound) {
            outcome = Some(next);
            break;
        }
        outcome.get_or_insert(next);
    }
    let current: Found<T> = outcome.unwrap_or_else(|| Err(Error::not_found("The path names nothing.")))?;
    let found = match revision {
        Some(Ok(seq)) if seq != current.row.version() => {
            let missing = || Error::not_found(format!("{} has no version {seq}.", quoted(current.row.code())));
            current
                .source
                .revision(&current.row, seq)
                .await?
                .map(|row| Found { source: current.source.clone(), row })
                .ok_or_else(missing)?
        }
        _ => current.clone(),
    };
    Ok(Located { repo, contents, current, found })
}
