//! The URLs by which resources name each other.

use std::{borrow::Cow, fmt};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde::{Deserialize, Serialize};

use crate::{Code, Kind, Mnemonic, Seq, VersionId, ids::check_lengths_in, input::quoted};

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~').remove(b'@');

/// Text as one path segment.
pub fn encode(text: &str) -> impl fmt::Display {
    utf8_percent_encode(text, RESERVED)
}

/// The text of a path segment. What is not valid percent-encoding stands for itself.
pub fn decode(segment: &str) -> Cow<'_, str> {
    percent_decode_str(segment).decode_utf8().unwrap_or(Cow::Borrowed(segment))
}

macro_rules! kinds {
    ($name:ident { $($variant:ident = $segment:literal $noun:literal),* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub enum $name { $($variant),* }

        impl $name {
            /// The name in `type` fields.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => stringify!($variant)),* }
            }

            /// The name in sentences.
            pub fn noun(self) -> &'static str {
                match self { $(Self::$variant => $noun),* }
            }

            /// The name in paths.
            pub fn segment(self) -> &'static str {
                match self { $(Self::$variant => $segment),* }
            }

            pub fn from_segment(segment: &str) -> Option<Self> {
                match segment { $($segment => Some(Self::$variant),)* _ => None }
            }
        }
    };
}

kinds!(OwnerKind { Organization = "orgs" "organization", User = "users" "user" });
kinds!(RepoKind { Source = "sources" "source", Collection = "collections" "collection" });
kinds!(ContentKind { Concept = "concepts" "concept", Mapping = "mappings" "mapping" });

impl From<ContentKind> for Kind {
    fn from(kind: ContentKind) -> Self {
        match kind {
            ContentKind::Concept => Kind::Concept,
            ContentKind::Mapping => Kind::Mapping,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct OwnerUrl {
    pub kind: OwnerKind,
    pub id: Mnemonic,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct RepoUrl {
    pub owner: OwnerUrl,
    pub kind: RepoKind,
    pub id: Mnemonic,
}

/// `{repo}/[version/]concepts/code/[revision/]`, or the same for a mapping.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ContentUrl {
    pub repo: RepoUrl,
    pub version: Option<VersionId>,
    pub kind: ContentKind,
    pub code: Code,
    pub revision: Option<Seq>,
}

/// A path split into its repository, its version if it names one, and the segments below, still encoded.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RepoPath<'a> {
    pub repo: RepoUrl,
    pub version: Option<VersionId>,
    pub rest: Vec<&'a str>,
}

impl<'a> RepoPath<'a> {
    pub fn parse(path: &'a str) -> Option<Self> {
        let mut segments = path.trim().trim_matches('/').split('/');
        let mut next = || segments.next().map(decode);
        let owner = OwnerUrl { kind: OwnerKind::from_segment(&next()?)?, id: Mnemonic::parse(&next()?).ok()? };
        let repo = RepoUrl { owner, kind: RepoKind::from_segment(&next()?)?, id: Mnemonic::parse(&next()?).ok()? };
        let mut rest: Vec<&str> = segments.collect();
        let version = match rest.first() {
            Some(first) if !crate::version::is_route_word(first) => {
                // Decoded and trimmed, it may be a route's word after all, and would be printed as one.
                Some(VersionId::parse(&decode(rest.remove(0))).ok().filter(|id| !crate::version::is_route_word(id))?)
            }
            _ => None,
        };
        Some(Self { repo, version, rest })
    }
}

impl OwnerUrl {
    /// Reads an owner's URL. `/` is the server as a whole, and gives `None`.
    pub fn parse_namespace(text: &str) -> Result<Option<Self>, String> {
        let path = text.trim().trim_matches('/');
        let owner = path
            .split_once('/')
            .and_then(|(kind, id)| Some(Self { kind: OwnerKind::from_segment(kind)?, id: Mnemonic::parse(id).ok()? }));
        if owner.is_none() && !path.is_empty() {
            return Err(format!(
                "{} is not the URL of an organization or a user, such as /orgs/Clinic/.",
                quoted(text)
            ));
        }
        Ok(owner)
    }
}

impl RepoUrl {
    /// Reads `{repo}/` or `{repo}/version/`.
    pub fn parse_versioned(text: &str) -> Option<(Self, Option<VersionId>)> {
        RepoPath::parse(text).filter(|path| path.rest.is_empty()).map(|path| (path.repo, path.version))
    }

    /// The URL of one of the repository's versions.
    pub fn version(&self, id: &str) -> String {
        format!("{self}{}/", encode(id))
    }

    pub fn expansion(&self, version: &str, name: &str) -> String {
        format!("{}expansions/{}/", self.version(version), encode(name))
    }

    pub fn content(&self, kind: ContentKind, code: &str) -> String {
        format!("{self}{}/{}/", kind.segment(), encode(code))
    }

    pub fn concept(&self, code: &str) -> String {
        self.content(ContentKind::Concept, code)
    }

    pub fn concepts(&self, codes: &[Code]) -> Vec<String> {
        codes.iter().map(|code| self.concept(code)).collect()
    }
}

/// People write `Food/Papaya` unescaped, so segments after the code belong to it, unless the last is a number.
pub(crate) fn code_and_revision(segments: &[&str]) -> Result<(Code, Option<Seq>), String> {
    let (code, revision) = match segments {
        [code @ .., last] if !code.is_empty() && last.parse::<Seq>().is_ok() => (code, last.parse().ok()),
        _ => (segments, None),
    };
    Ok((Code::parse(&decode(&code.join("/")))?, revision))
}

impl ContentUrl {
    pub fn parse(text: &str) -> Option<Self> {
        let RepoPath { repo, version, rest } = RepoPath::parse(text)?;
        let (kind, below) = rest.split_first()?;
        let (code, revision) = code_and_revision(below).ok()?;
        Some(Self { repo, version, kind: ContentKind::from_segment(kind)?, code, revision })
    }

    /// OCL's URLs hold an id encoded twice. Given the id in plain, this takes it if the URL spells it that way.
    pub fn spelled_as(self, code: Option<&Code>) -> Self {
        match code {
            Some(code) if decode(&self.code) == code.as_str() => Self { code: code.clone(), ..self },
            _ => self,
        }
    }

    pub fn parse_concept(text: &str) -> Result<Self, String> {
        if let Some(url) = Self::parse(text).filter(|url| url.kind == ContentKind::Concept) {
            return Ok(url);
        }
        check_lengths_in(text)?;
        Err(format!("{} is not a concept's URL, such as /orgs/Clinic/sources/Terms/concepts/1001/.", quoted(text)))
    }
}

impl fmt::Display for OwnerUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "/{}/{}/", self.kind.segment(), self.id)
    }
}

impl fmt::Display for RepoUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}/{}/", self.owner, self.kind.segment(), self.id)
    }
}

impl fmt::Display for ContentUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.repo)?;
        if let Some(version) = &self.version {
            write!(f, "{}/", encode(version))?;
        }
        write!(f, "{}/{}/", self.kind.segment(), encode(&self.code))?;
        self.revision.map_or(Ok(()), |revision| write!(f, "{revision}/"))
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;

    #[test]
    fn an_unescaped_slash_belongs_to_the_code() {
        let url = ContentUrl::parse("/orgs/O/sources/S/v1/concepts/Food/Papaya").unwrap();
        assert_eq!((url.code.as_str(), url.version.as_deref(), url.revision), ("Food/Papaya", Some("v1"), None));
        assert_eq!(ContentUrl::parse("/orgs/O/sources/S/concepts/12/34/").unwrap().revision, Some(34));
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn every_code_survives_its_url(code in "[^\\p{Cc}]{1,20}|[%/ +0-9a-f]{1,8}", revision in any::<Option<u64>>()) {
            prop_assume!(Code::parse(&code).is_ok());
            let (repo, version) = RepoUrl::parse_versioned("/users/u/sources/S/1.0/").unwrap();
            let url = ContentUrl { repo, version, kind: ContentKind::Concept, code: Code::parse(&code).unwrap(), revision };
            prop_assert_eq!(ContentUrl::parse(&url.to_string()), Some(url));
        }

        #[test]
        fn whatever_parses_prints_to_the_same_url(text in "(/orgs/O/sources/S)?(/(concepts|mappings|[%a-f0-9. é]{0,4})){0,5}") {
            if let Some(url) = ContentUrl::parse(&text) {
                prop_assert_eq!(ContentUrl::parse(&url.to_string()), Some(url));
            }
        }
    }
}
