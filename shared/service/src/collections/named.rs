//! Finds a collection's expansions, and evaluates a named one.

use std::sync::Arc;

use termvault_model::{
    Error, Extras, RepoKind, Result, Revision, Row, Text, Version, VersionId,
    collection::{Origin, Pin, System},
    expansion::{
        CHECK_SYSTEM_VERSION, EXCLUDE_SYSTEM, Expanding, FORCE_SYSTEM_VERSION, NamedExpansion, Parameters,
        SYSTEM_VERSION, automatic_name,
    },
    input::quoted,
};
use termvault_store::catalog::ByParent;

use super::pins::origins_of;
use crate::{Repository, Snapshot};

/// A repository that a parameter names, perhaps with a version.
struct Mention<'a> {
    parameter: &'static str,
    system: &'a System,
    repo: Repository,
}

impl Repository {
    pub fn expanding(&self) -> &Expanding {
        self.version.as_ref().map_or(&self.row.expanding, |version| &version.expanding)
    }

    /// Set if it stands for a named expansion.
    pub fn named_expansion(&self) -> Option<&NamedExpansion> {
        self.version.as_ref()?.expansion.as_deref()
    }

    /// The name of the expansion that is its content.
    pub fn expansion_name(&self) -> Option<String> {
        let Expanding { lacks_automatic, default } = self.expanding();
        let named = self.named_expansion().map(|named| &named.name).or(default.as_ref().map(|(name, _)| name));
        named.map(ToString::to_string).or_else(|| (!lacks_automatic).then(|| automatic_name(self.version_id())))
    }

    /// The same version, with all that its references bring as its content.
    pub fn with_automatic_expansion(&self) -> Self {
        let mut plain = self.clone();
        if *self.expanding() != Expanding::default() {
            match &mut plain.version {
                Some(version) => Arc::<Revision<_>>::make_mut(version).body.expanding = Expanding::default(),
                None => Arc::<Revision<_>>::make_mut(&mut plain.row).body.expanding = Expanding::default(),
            }
        }
        plain
    }
}

impl Snapshot {
    /// Newest first.
    pub(crate) fn named_expansions(&self, version: &Repository) -> Vec<&Row<Version>> {
        let mut rows = self.directory.versions.find::<ByParent>(&["expansion", &version.version_number().to_string()]);
        rows.sort_by_key(|row| std::cmp::Reverse((row.created.at, row.number)));
        rows
    }

    /// The automatic one first, and then the newest. Each is the version with that expansion as its content.
    pub fn expansions(&self, version: &Repository) -> Vec<Repository> {
        let automatic = (!version.expanding().lacks_automatic).then(|| version.with_automatic_expansion());
        let named = self.named_expansions(version).into_iter().map(|row| version.at(Some(row.clone())));
        automatic.into_iter().chain(named).collect()
    }

    pub fn at_expansion(&self, version: &Repository, name: &str) -> Result<Repository> {
        let found = self.expansions(version).into_iter().find(|own| own.expansion_name().as_deref() == Some(name));
        found.ok_or_else(|| Error::not_found(format!("{} has no expansion {}.", version.version_url(), quoted(name))))
    }

    /// The expansion that is a version's content.
    pub(crate) fn shown_expansion(&self, version: &Repository) -> Option<Repository> {
        match version.expanding() {
            Expanding { default: Some((name, _)), .. } => self.at_expansion(version, name).ok(),
            Expanding { lacks_automatic, .. } => (!lacks_automatic).then(|| version.clone()),
        }
    }

    /// Follows a version's references to the sources as they are today.
    pub(crate) async fn evaluate(&self, of: &Repository, name: &VersionId, given: &Extras) -> Result<Version> {
        let parameters = Parameters::read(given)?;
        let (mentions, unresolved) = self.mentions(of, &parameters);
        let catalog = self.catalog_of(of).await?;
        let base =
            of.version.as_ref().map_or_else(|| Version::head(of.number(), &of.row), |version| version.body.clone());
        let mut version = Version {
            id: VersionId::of_expansion(of.version_number(), name),
            at: catalog.seq,
            counts: catalog.counts,
            pins: Vec::new(),
            released: false,
            expanding: Expanding::default(),
            expansion: Some(Box::new(NamedExpansion {
                of: of.version_number(),
                of_id: base.id.clone(),
                name: name.clone(),
                parameters: given.clone(),
                narrowing: parameters.narrowing.clone(),
                unresolved,
            })),
            ..base
        };
        for origin in origins_of(&catalog.references).iter() {
            version.pins.extend(self.pin(of, origin, self.version_to_read(of, origin, &mentions)?).await?);
        }
        for mention in mentions.iter().filter(|mention| mention.parameter == EXCLUDE_SYSTEM) {
            self.leave_out(of, mention, &mut version).await?;
        }
        let excluded = parameters.systems.iter().filter(|(parameter, _)| *parameter == EXCLUDE_SYSTEM);
        let excluded: Vec<_> = excluded.filter_map(|(_, system)| system.relative()).collect();
        version.frozen.copies.retain(|copy| parameters.dates.is_empty() && !excluded.contains(&copy.url));
        if !parameters.dates.is_empty() {
            Pin::retain_nested(&mut version.pins, &|pin| pin.inner.is_some() || self.is_dated(pin, &parameters.dates));
            version.pins.iter_mut().for_each(|pin| pin.unreleased = None);
        }
        self.fixed_for_good(of, version).await
    }

    /// What the parameters name, and the parameters and URLs that name nothing that the caller may read.
    fn mentions<'a>(&self, of: &Repository, parameters: &'a Parameters) -> (Vec<Mention<'a>>, Vec<(Text, Text)>) {
        let mut mentions = Vec::new();
        let mut unresolved = Vec::new();
        for (parameter, system) in &parameters.systems {
            let kinds = [RepoKind::Source, RepoKind::Collection].into_iter();
            let is_there = |repo: &Repository| {
                self.may_read_source(repo.number())
                    && system.version.as_ref().is_none_or(|id| self.at_version(repo, id).is_ok())
            };
            match kinds.filter_map(|kind| self.repo_named(system, kind, None, of.row.owner)).find(is_there) {
                Some(repo) => mentions.push(Mention { parameter, system, repo }),
                None => unresolved.push(((*parameter).into(), system.to_string().into())),
            }
        }
        (mentions, unresolved)
    }

    fn version_to_read<'a>(
        &self,
        of: &Repository,
        origin: &'a Origin,
        mentions: &[Mention<'a>],
    ) -> Result<Option<&'a VersionId>> {
        let number = self.source_of_origin(origin, of.row.owner).map(|repo| repo.number());
        let named_by = |parameter: &str| {
            let mention = mentions.iter().find(|own| own.parameter == parameter && Some(own.repo.number()) == number);
            mention.and_then(|mention| mention.system.version.as_ref())
        };
        let required = named_by(CHECK_SYSTEM_VERSION);
        let version =
            named_by(FORCE_SYSTEM_VERSION).or(origin.system.version.as_ref()).or(required).or(named_by(SYSTEM_VERSION));
        match required.zip(version).filter(|(required, version)| required != version) {
            Some((required, version)) => {
                let message = format!(
                    "{CHECK_SYSTEM_VERSION} asks for {required} of {}, and a reference reads {version}.",
                    origin.system.url
                );
                Err(Error::invalid("parameters", message))
            }
            None => Ok(version),
        }
    }

    async fn leave_out(&self, of: &Repository, mention: &Mention<'_>, version: &mut Version) -> Result<()> {
        let Mention { system, repo, .. } = mention;
        if repo.is_source() {
            let named = system.version.as_ref().map(|id| self.at_version(repo, id)).transpose()?;
            let is_named =
                |pin: &Pin| named.as_ref().is_none_or(|named| pin.version.as_deref() == Some(named.version_id()));
            Pin::retain_nested(&mut version.pins, &|pin| pin.source != repo.number() || !is_named(pin));
            return Ok(());
        }
        let origin = Origin {
            system: (*system).clone(),
            kind: RepoKind::Collection,
            namespace: None,
            binding: Some(repo.binding()),
        };
        let pin = self.pin(of, &origin, system.version.as_ref()).await?;
        version.pins.extend(pin.map(|pin| Pin { is_left_out: true, ..pin }));
        Ok(())
    }

    /// A version without a `revision_date` has the date on which it was made.
    fn is_dated(&self, pin: &Pin, dates: &[Text]) -> bool {
        let Some(repo) = self.version_of_pin(pin) else { return false };
        let made = repo.version.as_ref().map(|version| version.created.at.to_string());
        let date = repo.details().text("revision_date").or(made.as_deref());
        date.is_some_and(|date| dates.iter().any(|start| date.starts_with(start.as_str())))
    }
}
