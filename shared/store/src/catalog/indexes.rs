//! The indexes by which rules and routes look things up. A file holds those of its kind, and a segment in memory builds
//! each when it is first used.

use compact_str::ToCompactString;
use termvault_model::{
    Concept, Content, Mapping, Owner, Repo, Result, Revision, Version, lookalike::clean, mapping::Place,
    query::text::fold,
};

use crate::segment::{Index, IndexOf, SegmentWriter};

pub(super) fn add_concept_indexes(file: &mut SegmentWriter<Concept>) -> Result<()> {
    file.add(&IndexOf::<ByNumber>::default())?;
    file.add(&IndexOf::<ByParent>::default())?;
    file.add(&IndexOf::<ByExternalId>::default())?;
    file.add(&IndexOf::<ByCleanId>::default())?;
    file.add(&IndexOf::<UpToQuestionMark>::default())?;
    file.add(&IndexOf::<ByName>::default())
}

pub(super) fn add_mapping_indexes(file: &mut SegmentWriter<Mapping>) -> Result<()> {
    file.add(&IndexOf::<ByExternalId>::default())?;
    file.add(&IndexOf::<ByCleanId>::default())?;
    file.add(&IndexOf::<UpToQuestionMark>::default())?;
    file.add(&IndexOf::<ByFrom>::default())?;
    file.add(&IndexOf::<ByTo>::default())?;
    file.add(&IndexOf::<ByMappedCode>::default())?;
    file.add(&IndexOf::<ByEnds>::default())?;
    file.add(&IndexOf::<Weighted>::default())
}

/// Any resource, by its number in decimal.
pub struct ByNumber;

impl<T> Index<T> for ByNumber {
    const NAME: &'static str = "ByNumber";

    fn entries(row: &Revision<T>, emit: &mut dyn FnMut(&[&str])) {
        emit(&[&row.number.get().to_compact_string()]);
    }
}

/// What belongs to another resource: concepts by a parent's code; repositories by their owner's number; versions by
/// their repository's; organizations by a member's; named expansions by the word `expansion` and their version's.
pub struct ByParent;

impl Index<Concept> for ByParent {
    const NAME: &'static str = "ByParent";

    fn entries(row: &Revision<Concept>, emit: &mut dyn FnMut(&[&str])) {
        row.parents.iter().for_each(|parent| emit(&[parent]));
    }
}

impl Index<Repo> for ByParent {
    const NAME: &'static str = "ByParent";

    fn entries(row: &Revision<Repo>, emit: &mut dyn FnMut(&[&str])) {
        emit(&[&row.owner.get().to_compact_string()]);
    }
}

impl Index<Version> for ByParent {
    const NAME: &'static str = "ByParent";

    fn entries(row: &Revision<Version>, emit: &mut dyn FnMut(&[&str])) {
        match &row.expansion {
            Some(expansion) => emit(&["expansion", &expansion.of.get().to_compact_string()]),
            None => emit(&[&row.repo.get().to_compact_string()]),
        }
    }
}

impl Index<Owner> for ByParent {
    const NAME: &'static str = "ByParent";

    fn entries(row: &Revision<Owner>, emit: &mut dyn FnMut(&[&str])) {
        row.members.iter().for_each(|member| emit(&[&member.get().to_compact_string()]));
    }
}

pub struct ByCanonicalUrl;

impl Index<Repo> for ByCanonicalUrl {
    const NAME: &'static str = "ByCanonicalUrl";

    fn entries(row: &Revision<Repo>, emit: &mut dyn FnMut(&[&str])) {
        row.canonical_url().into_iter().for_each(|url| emit(&[url]));
    }
}

pub struct ByExternalId;

impl<T: Content> Index<T> for ByExternalId {
    const NAME: &'static str = "ByExternalId";

    fn entries(row: &Revision<T>, emit: &mut dyn FnMut(&[&str])) {
        row.external_id().into_iter().for_each(|id| emit(&[id]));
    }
}

/// Unretired concepts, by the text and locale of a name.
pub struct ByName;

impl Index<Concept> for ByName {
    const NAME: &'static str = "ByName";

    fn entries(row: &Revision<Concept>, emit: &mut dyn FnMut(&[&str])) {
        row.active_names().filter(|_| !row.retired).for_each(|name| emit(&[&name.text, &name.locale]));
    }
}

/// Mappings, by the code that they start at, in whichever source.
pub struct ByFrom;

impl Index<Mapping> for ByFrom {
    const NAME: &'static str = "ByFrom";

    fn entries(row: &Revision<Mapping>, emit: &mut dyn FnMut(&[&str])) {
        emit(&[&row.from.code]);
    }
}

/// Mappings, by the code that they lead to, in whichever source.
pub struct ByTo;

impl Index<Mapping> for ByTo {
    const NAME: &'static str = "ByTo";

    fn entries(row: &Revision<Mapping>, emit: &mut dyn FnMut(&[&str])) {
        emit(&[&row.to.code]);
    }
}

/// Unretired mappings that start in their own source, by the folded code that they lead to.
pub struct ByMappedCode;

impl Index<Mapping> for ByMappedCode {
    const NAME: &'static str = "ByMappedCode";

    fn entries(row: &Revision<Mapping>, emit: &mut dyn FnMut(&[&str])) {
        if !row.retired && row.from.place == Place::Home {
            emit(&[&fold(&row.to.code)]);
        }
    }
}

/// Mappings, by both codes.
pub struct ByEnds;

impl Index<Mapping> for ByEnds {
    const NAME: &'static str = "ByEnds";

    fn entries(row: &Revision<Mapping>, emit: &mut dyn FnMut(&[&str])) {
        emit(&[&row.from.code, &row.to.code]);
    }
}

/// Unretired mappings that have a sort weight, by the code that they start at and their type.
pub struct Weighted;

impl Index<Mapping> for Weighted {
    const NAME: &'static str = "Weighted";

    fn entries(row: &Revision<Mapping>, emit: &mut dyn FnMut(&[&str])) {
        if row.sort_weight.is_some() && !row.retired {
            emit(&[&row.from.code, &row.map_type]);
        }
    }
}

/// The few concepts and mappings whose id is not clean, by its clean spelling.
pub struct ByCleanId;

impl<T: Content> Index<T> for ByCleanId {
    const NAME: &'static str = "ByCleanId";

    fn entries(row: &Revision<T>, emit: &mut dyn FnMut(&[&str])) {
        let cleaned = clean(row.code());
        if cleaned != row.code().as_str() {
            emit(&[&cleaned]);
        }
    }
}

/// The few concepts and mappings whose id has a question mark, by the id up to the first. A gateway cuts paths there.
pub struct UpToQuestionMark;

impl<T: Content> Index<T> for UpToQuestionMark {
    const NAME: &'static str = "UpToQuestionMark";

    fn entries(row: &Revision<T>, emit: &mut dyn FnMut(&[&str])) {
        row.code().find('?').into_iter().for_each(|at| emit(&[&row.code()[..=at]]));
    }
}
