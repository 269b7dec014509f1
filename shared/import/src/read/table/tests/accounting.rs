//! The rule of all tables, as a property: a filled cell is stored, fails its row, or is named in a warning.

use proptest::prelude::*;

use super::*;

const TITLES: &str = "id,Code,name,Label,name[fr],name[2],name_type,name_type[2],name_external_id[3],description,Definition,\
    description_type[fr],Synonyms,French,Parent,parent_concept_urls,concept_class,datatype,external_id,retire_reason,\
    update_comment,short_code,full_name,website,collection,expressions,attr:a,attr:a:list,attr:b:json,attr_key[1],\
    attr_value[1],attr_key[2],map_type,map_type[1],map_to_concept_id,map_to_concept_id[1],map_to_concept_code[1],\
    map_to_concept_name[1],map_to_concept_url[1],map_to_concept_source[1],map_to_source_url[1],map_external_id[1],\
    map_source,map_source[1],map_from_concept_id,extmap_type,extmap_to_concept_id,to_concept_url,to_concept_code,\
    from_concept_url,to_concept_name,Answers,Notes,,Uuid,Short name:en,Short name:en:Uuid,Mappings|SAME-AS|CIEL,_order:1";
const KINDS: [&str; 8] =
    ["Concept", "Concept", "Concept", "Mapping", "External Mapping", "Source", "Reference", "Source Version"];
/// How a table of each layout starts: its titles, and a row's cells.
const STARTS: [(&str, &str); 3] =
    [("resource_type,owner_id,source", "KIND,O,S"), ("Code", "first"), ("Fully specified name:en", "first")];

proptest! {
    #![proptest_config(crate::fuzzing::config(1500))]

    #[test]
    fn no_filled_cell_vanishes(
        start in prop::sample::select(&STARTS[..]),
        kind in prop::sample::select(&KINDS[..]),
        columns in prop::collection::vec((prop::sample::select(TITLES.split(',').collect::<Vec<_>>()), prop::bool::weighted(0.8)), 1..12),
    ) {
        let titles: Vec<&str> = columns.iter().map(|(title, _)| *title).collect();
        let cells: Vec<String> = columns.iter().enumerate().map(|(place, (_, is_filled))| if *is_filled { format!("x{place}x") } else { String::new() }).collect();
        let file = format!("{},{}\n{},{}\n", start.0, titles.join(","), start.1.replace("KIND", kind), cells.join(","));
        let into = if start.0.starts_with("resource_type") { "" } else { SOURCE };
        let outcome = try_read(&file, &[("into", into)]).unwrap();
        let stored = json!(outcome.lines).to_string();
        for (title, cell) in titles.iter().zip(&cells).filter(|_| outcome.lines[0].is_object()) {
            let is_named = outcome.warnings.contains(cell) || outcome.warnings.contains(&format!("\"{title}\" is unknown"));
            prop_assert!(stored.contains(cell) || is_named, "{title} of\n{file}{outcome:?}");
        }
    }
}
