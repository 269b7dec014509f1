//! A summary's `distribution`: the values of single fields, in the form in which OCL's clients ask for them.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use termvault_model::{Concept, Error, Mapping, Result, query::expected};
use termvault_service::{
    Contents, Snapshot,
    listing::{Listed, attribute_names},
};

use super::summary::spread;

const NAMES: &str = "concept_class, datatype, name_locale, name_locale_list, name_type, concepts_extras or map_type";

pub(super) async fn of(
    snapshot: &Snapshot,
    contents: &Contents,
    names: &[String],
) -> Result<BTreeMap<String, Vec<Value>>> {
    let mut distribution = BTreeMap::new();
    for name in names.iter().collect::<BTreeSet<_>>() {
        let values = match name.as_str() {
            "concept_class" => counted::<Concept>(snapshot, contents, &["conceptClass"], name).await?,
            "datatype" => counted::<Concept>(snapshot, contents, &["datatype"], name).await?,
            "name_locale" => counted::<Concept>(snapshot, contents, &["locale"], "locale").await?,
            "name_type" => counted::<Concept>(snapshot, contents, &["nameTypes"], "type").await?,
            "map_type" => counted::<Mapping>(snapshot, contents, &["mapType"], name).await?,
            "name_locale_list" => {
                let locales = counted::<Concept>(snapshot, contents, &["locale"], "locale").await?;
                locales.into_iter().map(|mut entry| entry["locale"].take()).collect()
            }
            "concepts_extras" => {
                let mut all = BTreeSet::new();
                for part in &contents.parts {
                    all.extend(attribute_names(&part.held.concepts)?);
                }
                all.into_iter().map(Value::from).collect()
            }
            other => return Err(Error::invalid("distribution", expected(NAMES, other))),
        };
        distribution.insert(name.clone(), values);
    }
    Ok(distribution)
}

/// Each value under `key`, with how many unretired ones have it.
async fn counted<T: Listed>(
    snapshot: &Snapshot,
    contents: &Contents,
    field: &'static [&str],
    key: &str,
) -> Result<Vec<Value>> {
    let (_, facets) = spread::<T>(snapshot, contents, field).await?;
    Ok(facets
        .iter()
        .flat_map(|facet| &facet.values)
        .map(|(value, count, _)| json!({key: value, "count": count}))
        .collect())
}
