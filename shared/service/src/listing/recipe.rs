//! What a segment's file holds for lists, so that a new process derives nothing.

use termvault_model::{Concept, Mapping, Result};
use termvault_store::{catalog::Recipe, segment::SegmentWriter};

use super::{
    RowContext,
    attributes::Attributes,
    fields::{Listed, Values},
    filter::hidden_rows,
    joins,
    lineage::PARENTS,
    order::Order,
};
use crate::hierarchy::TOP_CONCEPTS;

fn add_parts<T: Listed>(file: &mut SegmentWriter<T>, context: &RowContext) -> Result<()> {
    file.add(&hidden_rows())?;
    Order::add_parts(file, context)?;
    for field in T::FIELDS {
        match &field.values {
            Values::Stored(column, _) => file.add(column)?,
            Values::Exact(values) => file.add(values)?,
            Values::OfSource(_) | Values::OfMappings(..) => {}
        }
    }
    file.add(&Attributes)
}

impl Recipe for RowContext {
    fn for_concepts(&self, file: &mut SegmentWriter<Concept>) -> Result<()> {
        add_parts(file, self)?;
        file.add(&joins::key_hashes())?;
        file.add(&PARENTS)?;
        file.add(&TOP_CONCEPTS)
    }

    fn for_mappings(&self, file: &mut SegmentWriter<Mapping>) -> Result<()> {
        add_parts(file, self)?;
        for field in Concept::FIELDS {
            if let Values::OfMappings(column, _) = &field.values {
                file.add(column)?;
            }
        }
        file.add(&joins::STARTS)?;
        file.add(&joins::ENDS)
    }
}
