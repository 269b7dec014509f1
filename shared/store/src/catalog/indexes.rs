//! The indexes by which rules and routes look things up. Each is built for a segment when it is first used.

use compact_str::ToCompactString;
use termvault_model::{Concept, Content, Mapping, Owner, Repo, Revision, Version, mapping::Place, query::text::fold};

use super::Index;

/// Any resource, by its number in decimal.
pub struct ByNumber;

impl<T> Index<T> for ByNumber {
    fn entries(row: &Revision<T>, emit: &mut dyn FnMut(&[&str])) {
        emit(&[&row.number.get().to_compact_string()]);
    }
}

/// What belongs to another resource: concepts by a parent's code; repositories by their owner's number; versions by
/// their repository's; organizations by a member's.
pub struct ByParent;

impl Index<Concept> for ByParent {
    fn entries(row: &Revision<Concept>, emit: &mut dyn FnMut(&[&str])) {
        row.parents.iter().for_each(|parent| emit(&[parent]));
    }
}

impl Index<Repo> for ByParent {
    fn entries(row: &Revision<Repo>, emit: &mut dyn FnMut(&[&str])) {
        emit(&[&row.owner.get().to_compact_string()]);
    }
}

impl Index<Version> for ByParent {
    fn entries(row: &Revision<Version>, emit: &mut dyn FnMut(&[&str])) {
        emit(&[&row.repo.get().to_compact_string()]);
    }
}

impl Index<Owner> for ByParent {
    fn entries(row: &Revision<Owner>, emit: &mut dyn FnMut(&[&str])) {
        row.members.iter().for_each(|member| emit(&[&member.get().to_compact_string()]));
    }
}

pub struct ByCanonicalUrl;

impl Index<Repo> for ByCanonicalUrl {
    fn entries(row: &Revision<Repo>, emit: &mut dyn FnMut(&[&str])) {
        row.canonical_url().into_iter().for_each(|url| emit(&[url]));
    }
}

pub struct ByExternalId;

impl<T: Content> Index<T> for ByExternalId {
    fn entries(row: &Revision<T>, emit: &mut dyn FnMut(&[&str])) {
        row.external_id().into_iter().for_each(|id| emit(&[id]));
    }
}

/// Unretired concepts, by the text and locale of a name.
pub struct ByName;

impl Index<Concept> for ByName {
    fn entries(row: &Revision<Concept>, emit: &mut dyn FnMut(&[&str])) {
        row.active_names().filter(|_| !row.retired).for_each(|name| emit(&[&name.text, &name.locale]));
    }
}

/// Mappings, by the code that they start at, in whichever source.
pub struct ByFrom;

impl Index<Mapping> for ByFrom {
    fn entries(row: &Revision<Mapping>, emit: &mut dyn FnMut(&[&str])) {
        emit(&[&row.from.code]);
    }
}

/// Mappings, by the code that they lead to, in whichever source.
pub struct ByTo;

impl Index<Mapping> for ByTo {
    fn entries(row: &Revision<Mapping>, emit: &mut dyn FnMut(&[&str])) {
        emit(&[&row.to.code]);
    }
}

/// Unretired mappings that start in their own source, by the folded code that they lead to.
pub struct ByMappedCode;

impl Index<Mapping> for ByMappedCode {
    fn entries(row: &Revision<Mapping>, emit: &mut dyn FnMut(&[&str])) {
        if !row.retired && row.from.place == Place::Home {
            emit(&[&fold(&row.to.code)]);
        }
    }
}

/// Mappings, by both codes.
pub struct ByEnds;

impl Index<Mapping> for ByEnds {
    fn entries(row: &Revision<Mapping>, emit: &mut dyn FnMut(&[&str])) {
        emit(&[&row.from.code, &row.to.code]);
    }
}

/// Unretired mappings that have a sort weight, by the code that they start at and their type.
pub struct Weighted;

impl Index<Mapping> for Weighted {
    fn entries(row: &Revision<Mapping>, emit: &mut dyn FnMut(&[&str])) {
        if row.sort_weight.is_some() && !row.retired {
            emit(&[&row.from.code, &row.map_type]);
        }
    }
}
