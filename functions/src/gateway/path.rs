//! Works out which path a client sent from the one that an HTTP API passes on, or refuses to guess.
//!
//! The gateway decodes the path, so `concepts/a%2Fb/` and `concepts/a/b/` arrive alike. By third-party captures it also
//! cuts the path at a decoded `?`, so `concepts/Pregnant%3F/` arrives as `concepts/Pregnant`. Whether it decodes `%25`
//! is disputed, so both are allowed for.

use http::Method;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use termvault_model::{Error, Result, input::quoted};

use super::ids::{Container, Lookup, Place, Wanted};

/// A header in which a client may repeat its path, out of the gateway's reach.
const EXACT_PATH: &str = "x-termvault-path";

/// What cannot stand in a segment as it is. Routes hold `$`, `.`, `_` and `-`, which must stay as they are to match.
const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'$').remove(b'.').remove(b'_').remove(b'-').remove(b'~').remove(b'@');

/// What routes have right after a concept's or a mapping's id, apart from a revision's number.
pub(super) const AFTER_ID: [&str; 13] = [
    "$cascade",
    "$clone",
    "cascade",
    "children",
    "collection-versions",
    "descriptions",
    "extras",
    "mappings",
    "names",
    "parents",
    "reactivate",
    "summary",
    "versions",
];
/// Each reading costs a look-up.
const MOST_READINGS: usize = 16;

/// The encoded path that the client sent.
pub async fn as_sent(arrived: &str, lookup: Lookup<'_>) -> Result<String> {
    if let Some(exact) = lookup.request.headers.get(EXACT_PATH) {
        let exact = exact.to_str().ok().filter(|exact| arrives_as(exact, arrived));
        let mismatch =
            || Error::invalid("X-Termvault-Path", "It must be the URL's own path, encoded, from the API's root.");
        return exact.map(String::from).ok_or_else(mismatch);
    }
    let inner = arrived.strip_prefix('/').unwrap_or(arrived);
    let segments: Vec<&str> = inner.strip_suffix('/').unwrap_or(inner).split('/').collect();
    let is_write = !matches!(lookup.request.method, Method::GET | Method::HEAD | Method::OPTIONS);
    let has_final_slash = inner.ends_with('/');
    let mut reader = PathReader { lookup, is_write, has_final_slash, done: String::new(), rest: &segments };
    reader.read().await?;
    reader.take(reader.rest.len());
    Ok(reader.done + if has_final_slash { "/" } else { "" })
}

fn arrives_as(sent: &str, arrived: &str) -> bool {
    let is_alike = |sent: &str| {
        let decoded = percent_decode_str(sent).decode_utf8_lossy();
        decoded == arrived || decoded.split('?').next() == Some(arrived)
    };
    !sent.contains(['?', '#']) && (is_alike(sent) || is_alike(&sent.replace("%25", "%2525")))
}

fn ambiguous(cause: String) -> Error {
    let way_out = "Repeat the encoded path in the header X-Termvault-Path, or ask the operator for FrontDoor=rest.";
    Error::invalid("detail", format!("The gateway in front of this server alters paths. {cause} {way_out}"))
}

/// Moves segments from `rest` to `done`.
struct PathReader<'a> {
    lookup: Lookup<'a>,
    is_write: bool,
    has_final_slash: bool,
    /// Encoded, with no final slash.
    done: String,
    rest: &'a [&'a str],
}

impl PathReader<'_> {
    /// Reads as far as the last id that may be any text.
    async fn read(&mut self) -> Result<()> {
        match self.rest {
            ["user", ..] => self.take(1),
            ["orgs" | "users", _, ..] => self.take(2),
            _ => return Ok(()),
        }
        let mut container = None;
        if let ["sources" | "collections", _, ..] = self.rest {
            self.take(2);
            container = Some(self.read_version().await?);
        }
        let place = match (self.rest, &container) {
            (["concepts", _, ..], Some(container)) => Some(Place::Concepts(container.clone())),
            (["mappings", _, ..], Some(container)) => Some(Place::Mappings(container.clone())),
            _ => None,
        };
        if let Some(place) = place {
            self.take(1);
            self.read_content_id(&place).await?;
            self.take(usize::from(self.rest.first().is_some_and(|next| is_revision(next))));
        }
        let place = match (self.rest, container) {
            (["extras", _, ..], _) => Place::Keys(format!("{}/extras/", self.done)),
            (["mappings", _, ..], Some(container)) => Place::Mappings(container),
            _ => return Ok(()),
        };
        self.take(1);
        self.refuse_if_cut(&place).await?;
        self.take_id(&place, self.rest.len()).await.map(drop)
    }

    async fn read_version(&mut self) -> Result<Container> {
        let mut container = Container { repo: format!("{}/", self.done), version: None };
        let versions = Place::Versions(container.clone());
        // A version's id holds no slash, so only these two shapes can end within one.
        let is_last = self.rest.len() == 1 && !self.has_final_slash;
        if is_last || (self.rest.is_empty() && self.has_final_slash) {
            self.refuse_if_cut(&versions).await?;
        }
        match self.rest {
            [] | ["concepts" | "mappings" | "extras", ..] => {}
            // A fixed word such as `versions` or `references`.
            [last] if is_last && !last.contains('%') && !self.lookup.holds(&versions, Wanted::Id(last)).await? => {}
            _ => container.version = Some(self.take_id(&versions, 1).await?),
        }
        Ok(container)
    }

    /// The id may end before any segment that a route has after an id.
    async fn read_content_id(&mut self, place: &Place) -> Result<()> {
        self.refuse_if_cut(place).await?;
        let may_follow = |next: &&str| AFTER_ID.contains(next) || (is_revision(next) && !self.is_write);
        let lengths: Vec<usize> =
            (1..=self.rest.len()).filter(|length| self.rest.get(*length).is_none_or(may_follow)).collect();
        if lengths.len() > MOST_READINGS {
            return Err(ambiguous("This one can be read in too many ways.".into()));
        }
        let mut real = Vec::new();
        for &length in lengths.iter().rev() {
            // If no longer id exists, the shortest is meant whether or not it does.
            if (length == lengths[0] && real.is_empty()) || self.leads_somewhere(place, length).await? {
                real.push(length);
            }
        }
        if let [longer, shorter, ..] = real[..] {
            let [longer, shorter] = [longer, shorter].map(|length| quoted(&self.rest[..length].join("/")));
            return Err(ambiguous(format!("This one could be about {longer} or about {shorter}.")));
        }
        self.take_id(place, real[0]).await.map(drop)
    }

    /// Whether the id of so many segments exists, and has the revision that follows it.
    async fn leads_somewhere(&self, place: &Place, length: usize) -> Result<bool> {
        let id = self.spelling(place, &self.rest[..length].join("/")).await?;
        if !self.lookup.holds(place, Wanted::Id(&id)).await? {
            return Ok(false);
        }
        let Some(revision) = self.rest.get(length).filter(|next| is_revision(next)) else { return Ok(true) };
        let path = format!("{}/{}/{revision}/", self.done, utf8_percent_encode(&id, ESCAPED));
        Ok(self.lookup.read(&path).await?.is_some())
    }

    /// Refuses a path whose rest is the start of an id that goes on with a `?`. A read with its final slash is let
    /// through, since it would have to load the whole repository, and could only be the cut of an id with `/?` in it.
    async fn refuse_if_cut(&self, place: &Place) -> Result<()> {
        if self.has_final_slash && !self.is_write {
            return Ok(());
        }
        let slash = if self.has_final_slash && !self.rest.is_empty() { "/" } else { "" };
        let start = format!("{}{slash}?", self.rest.join("/"));
        let mut spellings = vec![start.replace("%25", "%"), start];
        spellings.dedup();
        for start in spellings {
            if self.lookup.holds(place, Wanted::StartingWith(&start)).await? {
                return Err(ambiguous(format!(
                    "It cuts one at a ?, and there is an id that starts with {}.",
                    quoted(&start)
                )));
            }
        }
        Ok(())
    }

    /// The id that arrives as this text.
    async fn spelling(&self, place: &Place, text: &str) -> Result<String> {
        let decoded = text.replace("%25", "%");
        if decoded == text || !self.lookup.holds(place, Wanted::Id(text)).await? {
            return Ok(decoded);
        }
        if self.lookup.holds(place, Wanted::Id(&decoded)).await? {
            return Err(ambiguous(format!("This one could be about {} or about {}.", quoted(text), quoted(&decoded))));
        }
        Ok(text.into())
    }

    async fn take_id(&mut self, place: &Place, length: usize) -> Result<String> {
        let (segments, rest) = self.rest.split_at(length);
        // The id that was cut need not exist, and a write must not go to another in its place.
        if self.is_write && rest.is_empty() && !self.has_final_slash {
            let cause = "It cuts one at a ?, so a write to a path that ends in an id needs its final slash.";
            return Err(ambiguous(cause.into()));
        }
        let id = self.spelling(place, &segments.join("/")).await?;
        self.done = format!("{}/{}", self.done, utf8_percent_encode(&id, ESCAPED));
        self.rest = rest;
        Ok(id)
    }

    fn take(&mut self, count: usize) {
        let (segments, rest) = self.rest.split_at(count);
        for segment in segments {
            self.done = format!("{}/{}", self.done, utf8_percent_encode(&segment.replace("%25", "%"), ESCAPED));
        }
        self.rest = rest;
    }
}

fn is_revision(segment: &str) -> bool {
    segment.parse::<u64>().is_ok()
}
