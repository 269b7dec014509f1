//! The names in a collection with the OpenMRS schema, against which each newcomer is checked.

use foldhash::HashMap;
use termvault_model::{Concept, Error, Result, Row, Text, input::quoted, openmrs};

use super::Selection;
use crate::{Contents, Found};

/// Concepts, by the text of each of their names.
#[derive(Default)]
pub(crate) struct NameBook(HashMap<Text, Vec<Row<Concept>>>);

impl NameBook {
    pub(crate) fn of(contents: &Contents) -> Result<Self> {
        let mut book = Self::default();
        for concept in contents.parts.iter().flat_map(|part| part.held.concepts.scan()) {
            book.enter(&concept?);
        }
        Ok(book)
    }

    fn enter(&mut self, concept: &Row<Concept>) {
        concept.active_names().for_each(|name| self.0.entry(name.text.clone()).or_default().push(concept.clone()));
    }

    /// Enters all of the selection's concepts, or none. Only names can clash: the other rules are their sources' business.
    pub(crate) fn admit(&mut self, selection: &Selection) -> Result<()> {
        let mut newcomers = Self::default();
        for Found { row, .. } in &selection.concepts {
            let refusal =
                |error| Error::invalid("detail", format!("The concept {} is refused. {error}", quoted(&row.id)));
            self.check(row).and(newcomers.check(row)).map_err(refusal)?;
            newcomers.enter(row);
        }
        selection.concepts.iter().for_each(|concept| self.enter(&concept.row));
        Ok(())
    }

    fn check(&self, concept: &Row<Concept>) -> Result<()> {
        openmrs::exclusive_names(concept).try_for_each(|name| {
            // A copy and its source hold one concept under two numbers.
            let is_same = |other: &Row<Concept>| {
                other.number == concept.number
                    || (other.id == concept.id && other.shown_version != concept.shown_version)
            };
            let mut others = self.0.get(&name.text).into_iter().flatten().filter(|other| !is_same(other));
            others.try_for_each(|other| openmrs::check_against(name, other))
        })
    }
}
