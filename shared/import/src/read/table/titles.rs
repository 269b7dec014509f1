//! The usual titles of a plain list's columns, in English, French, Spanish and Portuguese.

use std::{collections::HashMap, sync::LazyLock};

use super::{
    languages,
    meaning::{LabelRole, Links, Meaning},
};
use crate::read::table::words::words_of;

#[derive(Clone, Copy)]
enum Usual {
    Field(&'static str),
    Label(LabelRole),
    Parents,
    Links(&'static str),
}

/// Without accents, filler words and a plural's `s`. Of two titles for one field, the one that stands first here is taken.
const TITLES: [(Usual, &str); 16] = [
    (Usual::Field("id"), "code,codigo,cod,id,identifier,identifiant,identificador,mnemonic"),
    (
        Usual::Label(LabelRole::Name),
        "name,fully specified name,preferred name,preferred term,term,label,display,display name,title,nom,libelle,terme,\
         intitule,designation,affichage,nombre,termino,etiqueta,denominacion,titulo,nome,termo,rotulo,designacao,denominacao",
    ),
    (
        Usual::Label(LabelRole::ShortName),
        "short name,abbreviation,nom court,abreviation,nombre corto,abreviatura,nome curto",
    ),
    (
        Usual::Label(LabelRole::Synonyms),
        "synonym,synonyme,sinonimo,other name,alternative name,autres nom,otros nombre",
    ),
    (Usual::Label(LabelRole::Description), "description,descripcion,descricao,definition,definicion,definicao"),
    (Usual::Field("concept_class"), "class,data class,classe,clase"),
    (Usual::Field("datatype"), "datatype,data type,type donnee,tipo dato,tipo dado"),
    (
        Usual::Parents,
        "parent,parent code,parent id,code parent,id parent,padre,codigo padre,id padre,pai,codigo pai,id pai",
    ),
    (Usual::Field("external_id"), "external id,uuid,id externe,identifiant externe,id externo"),
    (Usual::Field("retired"), "retired,retire,retirado"),
    (Usual::Field("name_locale"), "locale,language,langue,idioma,lingua"),
    (Usual::Links(Links::ANSWERS), "answer,reponse,respuesta,resposta"),
    (Usual::Links(Links::MEMBERS), "member,set member,membre,miembro,membro"),
    (Usual::Field("source"), "source,source url,fuente,fonte"),
    (Usual::Field("expressions"), "expression,reference,url"),
    (Usual::Field("include"), "include"),
];
const FILLERS: [&str; 11] = ["concept", "concepto", "conceito", "the", "of", "du", "de", "des", "del", "do", "da"];
/// What may stand before a language, as in `Nom en anglais`.
const CONNECTORS: [&str; 3] = ["in", "en", "em"];

static BY_WORDS: LazyLock<HashMap<&'static str, (Usual, usize)>> = LazyLock::new(|| {
    let ranked = |(usual, titles): &(Usual, &'static str)| {
        let usual = *usual;
        titles.split(',').enumerate().map(move |(rank, title)| (title, (usual, rank)))
    };
    TITLES.iter().flat_map(ranked).collect()
});

fn usual(words: &[String]) -> Option<(Usual, usize)> {
    let said: Vec<&str> = words.iter().map(String::as_str).filter(|word| !FILLERS.contains(word)).collect();
    let look_up = |title: &str| BY_WORDS.get(title).or_else(|| BY_WORDS.get(title.strip_suffix('s')?)).copied();
    let title = said.join(" ");
    // Only these come in several numbered columns. `Code 2` is another thing than `Code`.
    let unnumbered = look_up(title.trim_end_matches(|letter: char| letter.is_ascii_digit() || letter == ' '))
        .filter(|(usual, _)| matches!(usual, Usual::Label(LabelRole::Synonyms) | Usual::Parents | Usual::Links(_)));
    look_up(&title).or_else(|| look_up(&said.concat())).or(unnumbered)
}

/// A kind of name or description, with a language after it or before it.
fn label_in_language(words: &[String], title: &str) -> Option<(Meaning, usize)> {
    let label = |kind: &[String], language: &[String]| match usual(kind)? {
        (Usual::Label(role), rank) => {
            Some((Meaning::Label { role, locale: Some(languages::of_words(language, title)?) }, rank))
        }
        _ => None,
    };
    (1..words.len()).find_map(|place| {
        let (first, last) = words.split_at(place);
        let after_connector = last.split_first().filter(|(word, _)| CONNECTORS.contains(&word.as_str()));
        label(first, last).or_else(|| label(first, after_connector?.1)).or_else(|| label(last, first))
    })
}

/// What a title usually means, and its rank among the titles that mean the same.
pub(super) fn recognise(title: &str) -> Option<(Meaning, usize)> {
    // No usual title is long, and a row of text should cost little.
    if title.len() > 80 {
        return None;
    }
    let words = words_of(title);
    let meaning = |usual| match usual {
        Usual::Field(name) => Meaning::field(name),
        Usual::Label(role) => Meaning::Label { role, locale: None },
        Usual::Parents => Meaning::Parents,
        Usual::Links(map_type) => Meaning::Links(Links::within(map_type)),
    };
    let translation =
        || Some((Meaning::Label { role: LabelRole::Name, locale: Some(languages::of_words(&words, title)?) }, 0));
    // `Name DE` is German, although `de` is also a filler word.
    label_in_language(&words, title)
        .or_else(|| usual(&words).map(|(usual, rank)| (meaning(usual), rank)))
        .or_else(translation)
}
