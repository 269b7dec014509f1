//! Changes to mappings, and their rules.

use termvault_model::{
    Content, Error, Mapping, Number, Result, Row, Text,
    action::{ContentEdit, Effect, Mode},
    input::quoted,
    mapping::{End, MappingPatch, Place},
};
use termvault_store::catalog::Weighted;

use super::{Applied, Draft, Subject, content::taken, save::SaveDecision};
use crate::{Repository, rules};

type Saved = Result<(Effect, Row<Mapping>)>;

impl Draft {
    pub(super) async fn edit_mapping(
        &mut self,
        source: Repository,
        edit: &ContentEdit<MappingPatch>,
    ) -> Result<Applied> {
        let (effect, row) = match edit {
            ContentEdit::Save(mode, patch) => self.save_mapping(&source, *mode, patch).await?,
            ContentEdit::Update(code, patch) => {
                self.update_mapping(&source, &self.require(&source, code)?, patch).await?
            }
            ContentEdit::RetireMatching(patch) => self.retire_matching(&source, patch).await?,
            ContentEdit::Erase(code) => {
                self.snapshot.require_admin("erase a mapping")?;
                let erased = self.require::<Mapping>(&source, code)?;
                self.erase_content::<Mapping>(&source, code).await?;
                self.renew_start(&erased)?;
                return Applied::new(Effect::Deleted, Subject::Nothing);
            }
            amendment => {
                let (mapping, comment) = self.amended::<Mapping, _>(&source, amendment)?;
                let number = self.require::<Mapping>(&source, &mapping.id)?.number;
                self.put_mapping(&source, number, mapping, comment)?
            }
        };
        Applied::new(effect, Subject::Mapping(source, row))
    }

    pub(super) async fn save_mapping(&mut self, source: &Repository, mode: Mode, patch: &MappingPatch) -> Saved {
        // A retired mapping does not stand in the way of a new one like it. The rule against twins is checked later.
        let plan = match mode {
            Mode::Create if patch.id.is_none() => SaveDecision::Create,
            _ => SaveDecision::of(mode, self.matching(source, patch).await?, |row| taken(source, row))?,
        };
        match plan {
            SaveDecision::Create => self.create_mapping(source, patch).await,
            SaveDecision::Update(old) => self.update_mapping(source, &old, patch).await,
            SaveDecision::Leave(old) => Ok((Effect::Exists, old)),
        }
    }

    /// The mapping with the patch's id, or else with its type and ends. The inner error says that there is none.
    async fn matching(&self, source: &Repository, patch: &MappingPatch) -> Result<Result<Row<Mapping>>> {
        if let Some(id) = &patch.id {
            return Ok(self.require_named(source, id));
        }
        let (map_type, mut from, mut to) = self.identity(source, patch)?;
        let best_between = |from: &End, to: &End| -> Result<Option<Row<Mapping>>> {
            let alike = rules::between(&self.now, from, to)?.into_iter().filter(|row| row.map_type == map_type);
            Ok(alike.max_by_key(|row| (row.retired == patch.retired.unwrap_or(false), row.position())))
        };
        // A mapping that is stored with its ends in exactly this spelling comes first.
        let mut best = best_between(&from, &to)?;
        if best.is_none() && self.meet_ends(source, [&mut from, &mut to]).await? {
            best = best_between(&from, &to)?;
        }
        let missing = || format!("There is no {map_type} mapping from {} to {}.", quoted(&from.code), quoted(&to.code));
        Ok(best.ok_or_else(|| Error::not_found(missing())))
    }

    /// The type and ends of the mapping that the patch would create.
    fn identity(&self, source: &Repository, patch: &MappingPatch) -> Result<(Text, End, End)> {
        let (map_type, mut from, mut to) = patch.identity(&source.row, &source.url)?;
        self.respell_ends([&mut from, &mut to])?;
        Ok((map_type, from, to))
    }

    fn respell_ends(&self, ends: [&mut End; 2]) -> Result<()> {
        ends.into_iter().filter(|end| end.place == Place::Home).try_for_each(|end| self.respell(&mut end.code))
    }

    pub(super) async fn retire_matching(&mut self, source: &Repository, patch: &MappingPatch) -> Saved {
        let mut mapping = self.matching(source, patch).await??.body.clone();
        mapping.set_retired(true, patch.retire_reason.clone().flatten().or(mapping.retire_reason.clone()));
        let (effect, row) = self.save(mapping, patch.comment.clone()).await?;
        if effect == Effect::Unchanged {
            return Ok((effect, row));
        }
        self.renew_start(&row)?;
        Ok((Effect::Deleted, row))
    }

    async fn create_mapping(&mut self, source: &Repository, patch: &MappingPatch) -> Saved {
        let (map_type, mut from, mut to) = self.identity(source, patch)?;
        self.meet_ends(source, [&mut from, &mut to]).await?;
        let (number, id) = self.identify::<Mapping>(source, patch.id.as_ref()).await?;
        let mut mapping = Mapping::new(id, (map_type, from, to));
        mapping.describe(patch);
        mapping.external_id = self.external_id::<Mapping>(source, mapping.external_id.take(), None)?;
        if patch.sort_weight.is_none() {
            let siblings = self.now.mappings.look_up::<Weighted>(&[&mapping.from.code, &mapping.map_type])?;
            let weights =
                siblings.iter().filter(|row| row.from.is_same(&mapping.from)).filter_map(|row| row.sort_weight);
            mapping.sort_weight = weights.reduce(f64::max).map(|highest| highest + 1.0);
        }
        self.put_mapping(source, number, mapping, patch.comment.clone())
    }

    async fn update_mapping(&mut self, source: &Repository, old: &Row<Mapping>, patch: &MappingPatch) -> Saved {
        let mut mapping = old.body.clone();
        mapping.apply(patch, &source.row, &source.url)?;
        self.respell_ends([&mut mapping.from, &mut mapping.to])?;
        for (end, before) in [(&mut mapping.from, &old.from), (&mut mapping.to, &old.to)] {
            if !end.is_same(before) {
                self.meet_end(source, end).await?;
            }
        }
        mapping.external_id = self.external_id(source, mapping.external_id.take(), Some(&old.body))?;
        self.put_mapping(source, old.number, mapping, patch.comment.clone())
    }

    pub(super) fn put_mapping(
        &mut self,
        source: &Repository,
        number: Number<Mapping>,
        mapping: Mapping,
        comment: Option<Text>,
    ) -> Saved {
        let before = self.read::<Mapping>(&mapping.id)?;
        if before.as_ref().is_none_or(|current| current.body != mapping) {
            let faults_of = |state: &Mapping| rules::mapping_faults(state, &source.row, &self.now);
            rules::refuse_new_faults(&mapping, before.as_deref(), faults_of)?;
        }
        let (effect, row) = self.save_as(number, mapping, comment)?;
        if effect != Effect::Unchanged {
            for state in before.iter().chain([&row]) {
                self.renew_start(state)?;
            }
        }
        Ok((effect, row))
    }

    /// A concept's version stands for the mappings that start at it too, so that `expectedVersion` notices a change to
    /// them. A file is spared this: it would write each concept again for every commit that holds one of its mappings.
    fn renew_start(&mut self, mapping: &Mapping) -> Result<()> {
        if !self.is_file && mapping.from.place == Place::Home {
            self.renew(&mapping.from.code)?;
        }
        Ok(())
    }
}
