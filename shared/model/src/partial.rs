//! A row of a plain list speaks only of its own columns. What it leaves out of a concept stays as it is.

use crate::{Concept, Extras, Label, LabelKind, concept::ConceptPatch, input::same_word, label::LabelPatch};

/// The class of a new concept whose row gives none.
pub const DEFAULT_CLASS: &str = "Misc";

impl ConceptPatch {
    /// The patch with all that it does not speak of taken from `old`, the concept as it is.
    pub fn completed(&self, old: Option<&Concept>) -> Self {
        let mut whole = self.clone();
        let Some(old) = old else {
            whole.class.get_or_insert(DEFAULT_CLASS.into());
            return whole;
        };
        whole.names = self.names.as_deref().map(|given| merged(old.labels(LabelKind::Name), given));
        whole.descriptions =
            self.descriptions.as_deref().map(|given| merged(old.labels(LabelKind::Description), given));
        if let Some(given) = &self.extras {
            let mut extras = old.extras.to_object();
            extras.extend(given.to_object());
            whole.extras = Some(Extras::new(&extras));
        }
        whole
    }
}

fn merged(old: &[Label], given: &[LabelPatch]) -> Vec<LabelPatch> {
    let mut unplaced: Vec<&LabelPatch> = given.iter().collect();
    let mut labels = Vec::new();
    for label in old {
        if let Some(place) = unplaced.iter().position(|patch| has_text_of(patch, label)) {
            let mut again = label.clone();
            again.set_role(unplaced.remove(place));
            labels.push(as_patch(&again));
        } else if label.retired || !given.iter().any(|patch| has_role_of(patch, label)) {
            labels.push(as_patch(label));
        }
    }
    labels.extend(unplaced.into_iter().cloned());
    labels
}

fn has_text_of(patch: &LabelPatch, label: &Label) -> bool {
    patch.locale.as_ref() == Some(&label.locale) && patch.text.as_ref() == Some(&label.text)
}

/// Whether both are the preferred name, the short name or a synonym in one language, or both a description in it.
fn has_role_of(patch: &LabelPatch, label: &Label) -> bool {
    if patch.locale.as_ref() != Some(&label.locale) {
        return false;
    }
    let kind = patch.kind.clone().flatten().unwrap_or_default();
    let is_same_kind = same_word(&kind, label.kind.as_deref().unwrap_or_default());
    match patch.preferred {
        Some(true) => label.preferred || (is_same_kind && label.is_fully_specified()),
        _ => is_same_kind && !label.preferred,
    }
}

impl Label {
    /// Keeps the stored spelling of a type that means the same, such as `FULLY_SPECIFIED`.
    fn set_role(&mut self, patch: &LabelPatch) {
        let spelled = self.kind.clone();
        self.apply(patch);
        self.retired = false;
        if spelled.as_deref().zip(self.kind.as_deref()).is_some_and(|(old, new)| same_word(old, new)) {
            self.kind = spelled;
        }
    }
}

fn as_patch(label: &Label) -> LabelPatch {
    LabelPatch {
        id: Some(label.id),
        text: Some(label.text.clone()),
        locale: Some(label.locale.clone()),
        preferred: Some(label.preferred),
        kind: Some(label.kind.clone()),
        external_id: Some(label.external_id.clone()),
        retired: Some(label.retired),
        retire_reason: Some(label.retire_reason.clone()),
    }
}
