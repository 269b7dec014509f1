//! Reads the URL that `pull` is given: the other server's address, and what to copy from there.

use anyhow::{Context, Result, bail, ensure};
use reqwest::Url;
use termvault_model::{Mnemonic, OwnerKind, OwnerUrl, RepoKind, RepoUrl, url::decode, version::is_route_word};

const EXAMPLE: &str = "https://api.example.org/orgs/CIEL/sources/CIEL/";

pub(super) struct Address {
    /// Where the API's paths begin, which may be below the host's root.
    pub(super) base: Url,
    pub(super) owner: OwnerUrl,
    pub(super) repo: Option<RepoUrl>,
    /// Decoded once.
    pub(super) version: Option<String>,
}

impl Address {
    pub(super) fn parse(text: &str) -> Result<Self> {
        let url = Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https"));
        let url = url.with_context(|| format!("Give a whole URL, with http:// or https://, such as {EXAMPLE}"))?;
        ensure!(
            url.username().is_empty() && url.password().is_none(),
            "The URL holds a user or a password. Leave it out, and give a token with --from-token."
        );
        if let Some(path) = url.fragment().filter(|fragment| fragment.starts_with('/')) {
            let origin = url.origin().ascii_serialization();
            let api = if origin.contains("://app.") {
                origin.replacen("://app.", "://api.", 1)
            } else {
                "https://API_HOST".into()
            };
            bail!("This is a page of the web app. Give the API's address, such as {api}{path}");
        }
        Self::from_path(&url).with_context(|| {
            format!("{url} is not the URL of an organization, user, source, collection or version, such as {EXAMPLE}")
        })
    }

    fn from_path(url: &Url) -> Option<Self> {
        let segments: Vec<&str> = url.path_segments()?.filter(|segment| !segment.is_empty()).collect();
        let start = segments.iter().position(|segment| OwnerKind::from_segment(segment).is_some())?;
        let (prefix, path) = segments.split_at(start);
        let [owner_kind, owner_id, below @ ..] = path else { return None };
        let owner = OwnerUrl { kind: OwnerKind::from_segment(owner_kind)?, id: id_in(owner_id)? };
        let base = Url::parse(&format!("{}/{}", url.origin().ascii_serialization(), prefix.join("/"))).ok()?;
        let [repo_kind, repo_id, below @ ..] = below else {
            return below.is_empty().then_some(Self { base, owner, repo: None, version: None });
        };
        let repo = RepoUrl { owner: owner.clone(), kind: RepoKind::from_segment(repo_kind)?, id: id_in(repo_id)? };
        let version = match below {
            [] | ["versions"] => None,
            [version] | [version, "export"] if !is_route_word(version) => Some(decode(version).into_owned()),
            _ => return None,
        };
        Some(Self { base, owner, repo: Some(repo), version })
    }
}

fn id_in(segment: &str) -> Option<Mnemonic> {
    Mnemonic::parse(&decode(segment)).ok()
}
