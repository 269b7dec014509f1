//! The rules for new content, as the list of those that a concept or mapping breaks.
//!
//! An export's content may break them. It is then warned of, and an edit is refused only for what it breaks anew.

use termvault_model::{
    Concept, Error, Mapping, Provenance, Repo, Result, Revision, Row, input::quoted, mapping::End, openmrs,
    repo::Schema,
};
use termvault_store::{
    Catalog,
    catalog::{ByEnds, ByName},
};

/// `catalog` is the state of `source` that the concept is in.
pub(crate) fn concept_faults(concept: &Concept, source: &Repo, catalog: &Catalog) -> Result<Vec<Error>> {
    let mut faults = Vec::new();
    if concept.names.is_empty() || (!concept.retired && concept.active_names().next().is_none()) {
        faults.push(Error::invalid("names", "A concept needs at least one name."));
    }
    if source.schema != Schema::OpenMrs {
        return Ok(faults);
    }
    faults.extend(openmrs::concept_faults(concept, source));
    for name in openmrs::exclusive_names(concept) {
        let namesakes = catalog.concepts.look_up::<ByName>(&[&name.text, &name.locale])?;
        let mut others = namesakes.iter().filter(|other| other.id != concept.id);
        faults.extend(others.find_map(|other| openmrs::check_against(name, other).err()));
    }
    Ok(faults)
}

pub(crate) fn mapping_faults(mapping: &Mapping, source: &Repo, catalog: &Catalog) -> Result<Vec<Error>> {
    if mapping.retired {
        return Ok(Vec::new());
    }
    let is_openmrs = source.schema == Schema::OpenMrs;
    let mut faults = if is_openmrs { openmrs::mapping_faults(mapping) } else { Vec::new() };
    let clashes = |other: &Mapping| {
        other.id != mapping.id && !other.retired && (is_openmrs || other.map_type == mapping.map_type)
    };
    if let Some(twin) = between(catalog, &mapping.from, &mapping.to)?.into_iter().find(|other| clashes(other)) {
        let message = format!(
            "Mapping {} leads from {} to {} already, as {}.",
            quoted(&twin.id),
            quoted(&twin.from.code),
            quoted(&twin.to.code),
            quoted(&twin.map_type)
        );
        faults.push(Error::invalid("__all__", message));
    }
    Ok(faults)
}

/// The mappings with these ends, of any type.
pub(crate) fn between(catalog: &Catalog, from: &End, to: &End) -> Result<Vec<Row<Mapping>>> {
    let mut rows = catalog.mappings.look_up::<ByEnds>(&[&from.code, &to.code])?;
    rows.retain(|row| row.from.is_same(from) && row.to.is_same(to));
    Ok(rows)
}

/// Fails with the first rule that `new` breaks, unless it was broken already in a state that an export brought.
pub(crate) fn refuse_new_faults<T>(
    new: &T,
    old: Option<&Revision<T>>,
    faults_of: impl Fn(&T) -> Result<Vec<Error>>,
) -> Result<()> {
    let faults = faults_of(new)?;
    let imported = old.filter(|old| !faults.is_empty() && old.provenance != Provenance::Local);
    let inherited = imported.map(|old| faults_of(old)).transpose()?.unwrap_or_default();
    faults.into_iter().find(|fault| !inherited.contains(fault)).map_or(Ok(()), Err)
}
