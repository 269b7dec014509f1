use super::*;

#[test]
fn a_list_of_codes_names_and_parents_makes_concepts() {
    let outcome = list("Code,Name,Parent,Unit\n007,Infections,,\nA1,Cholera,007,mg\n");
    let names = json!([{"name": "Cholera", "locale": "en", "name_type": "Fully Specified", "locale_preferred": true}]);
    let cholera = json!({
        "type": "Concept", "id": "A1", "owner": "O", "owner_type": "Organization", "source": "S", "names": names,
        "parent_concept_urls": [concept_url("007")], "extras": {"Unit": "mg"}, "__partial": true,
    });
    assert_eq!(outcome.lines[1], cholera);
    assert_eq!(outcome.readings, ["id", "name[en]", "parent", "attr:Unit"]);
    assert_eq!(outcome.warnings, "");
}

#[test]
fn usual_titles_are_known_in_four_languages_and_any_case() {
    let readings =
        ["id", "name[en]", "synonyms[en]", "description[en]", "concept_class", "datatype", "parent", "name[sw]"];
    for titles in [
        "Concept ID,TERM,Synonym(s),Definition,Class,Data type,ParentCode,Swahili",
        "code,Libellé,Synonymes,DÉFINITION,Classe,Type de données,Code parent,Nom en swahili",
        "Código,Nombre,Sinónimos,Descripción,Clase,Tipo de dato,Padre,sw",
        "CODIGO,Termo,Sinônimos,Descrição,Classe,Tipo de dados,Pai,name_sw",
    ] {
        assert_eq!(list(format!("{titles}\n")).readings, readings, "{titles}");
    }
}

#[test]
fn a_title_that_only_looks_like_a_field_is_an_attribute() {
    let outcome = list("No,ID,Code,Name,Label,mg,Action,Source,Type,Owner,Location\n");
    let attributes = outcome.readings.iter().filter(|reading| reading.starts_with("attr:")).count();
    assert_eq!((&outcome.readings[2..4], attributes), (&["id".to_owned(), "name[en]".to_owned()][..], 9));
}

#[test]
fn a_list_reads_the_same_however_it_was_saved() {
    let clean = list("Code,Name,French\nA,\"Fever, mild\",Fièvre\nB,Cough,Toux\n").lines;
    let european = "Liste des termes;;\r\n;;\r\n CODE ; name ;Français\r\nA;Fever, mild;Fièvre\r\n;;\r\n CODE ; name ;Français\r\nB;Cough;Toux\r\n";
    let utf16: Vec<u8> =
        format!("\u{feff}{}", european.replace(';', "\t")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(list(encoding_rs::WINDOWS_1252.encode(european).0).lines, clean);
    assert_eq!(list(utf16).lines, clean);
    assert_warns(&list(european), "Rows above the header are left out (1): row 1, \"Liste des termes\"");
}

#[test]
fn options_override_titles_and_fill_empty_cells() {
    let params = [
        ("into", SOURCE),
        ("columns", "libelle=name[fr]"),
        ("columns", r##"{"ICD-10": "map:SAME-AS:/orgs/WHO/sources/ICD", "Notes": "ignore", "#1": "id"}"##),
        ("defaults", "concept_class=Diagnosis"),
    ];
    let outcome =
        try_read("Réf,Libellé,ICD-10,Notes,Class\n1,Choléra,A00.0; A00.1,secret,\n2,Toux,,,Symptom\n", &params)
            .unwrap();
    let [cholera, first, second, cough] = &outcome.lines[..] else { panic!("{outcome:?}") };
    assert_eq!(
        [&cholera["names"][0]["locale"], &cholera["concept_class"], &cough["concept_class"]],
        ["fr", "Diagnosis", "Symptom"]
    );
    assert_eq!(
        [&first["to_source_url"], &first["to_concept_code"], &second["to_concept_code"]],
        ["/orgs/WHO/sources/ICD/", "A00.0", "A00.1"]
    );
    assert_eq!((cholera.get("extras"), outcome.warnings.as_str()), (None, ""));
}

#[test]
fn what_a_list_lacks_is_refused_with_the_option_that_gives_it() {
    for (file, params, words) in [
        ("Code,Name\nA,a\n", &[][..], "option into"),
        ("ICD,Name\nA,a\n", &[("into", SOURCE)], "No column is known to hold the codes"),
        ("Code,Name\nA,a\n", &[("into", SOURCE), ("columns", "Nmae=name")], "no column \"Nmae\""),
        ("Code,Name\nA,a\n", &[("into", SOURCE), ("columns", "Name=nmae")], "\"nmae\" is no reading"),
        ("Code,Name\nA,a\n", &[("into", SOURCE), ("defaults", "colour=red")], "\"colour\" is no field"),
        ("Code,Name\nA,a\n", &[("into", "/orgs/O/collections/C/")], "which source"),
        ("Code,Name\nA,a\n", &[("into", "/orgs/O/sources/S/v1/")], "A version cannot be changed"),
    ] {
        let refusal = try_read(file, params).unwrap_err();
        assert!(refusal.contains(words), "{refusal}");
    }
}

#[test]
fn a_row_without_a_code_fails() {
    assert_fails(&list("Name,Code\nFever,\n").lines[0], "Column Code: It is empty");
}

#[test]
fn a_parent_with_a_comma_is_one_code_if_the_file_has_that_id() {
    let outcome = list("Code;Name;Parent\n1,5;a;\nB;b;1,5\nC;c;2,5\nD;d;B, C\n");
    assert_eq!(outcome.lines[1]["parent_concept_urls"], json!([concept_url("1%2C5")]));
    assert_fails(&outcome.lines[2], "may be one code or several");
    assert_eq!(outcome.lines[3]["parent_concept_urls"], json!([concept_url("B"), concept_url("C")]));
}

#[test]
fn into_a_collection_codes_become_references() {
    let outcome = try_read(
        "Code,Name\na/b,Fever\n",
        &[("into", "/orgs/O/collections/C/"), ("defaults", "source=/orgs/O/sources/S")],
    )
    .unwrap();
    let data = json!({"expressions": [concept_url("a%2Fb")]});
    assert_eq!(
        outcome.lines,
        [json!({"type": "Reference", "owner": "O", "owner_type": "Organization", "collection": "C", "data": data})]
    );
    assert_warns(&outcome, "The column \"Name\" is left out");
}

#[test]
fn a_table_of_resources_may_lack_its_type_or_use_the_usual_titles() {
    let full = concepts("id,name,parent_concept_urls", &["b,Cholera,a"]).lines;
    assert_eq!(try_read("owner_id,source,id,name,parent_concept_urls\nO,S,b,Cholera,a\n", &[]).unwrap().lines, full);
    assert_eq!(concepts("Code,Term,Parent", &["b,Cholera,a"]).lines, full);
}

#[test]
fn a_mistyped_resource_type_turns_no_source_into_a_concept() {
    let outcome = try_read(
        "resorce_type,owner_id,source,id
Source,O,,S
",
        &[],
    )
    .unwrap();
    assert_fails(&outcome.lines[0], "Column resorce_type: It says Source");
}

#[test]
fn into_moves_rows_that_name_another_source_and_says_so() {
    let outcome =
        list("resource_type,owner_id,source,id,parent_concept_urls\nConcept,P,T,b,/orgs/P/sources/T/concepts/a/\n");
    assert_eq!(outcome.lines, concepts("id,parent_concept_urls", &["b,a"]).lines);
    assert_warns(&outcome, "Lines that name /orgs/P/sources/T/ went into /orgs/O/sources/S/");
}
