//! Refuses a query whose text multiplies in ways that its complexity does not count.

use std::collections::HashSet;

use async_graphql::{
    Name, Positioned, Request, Value,
    parser::types::{Directive, ExecutableDocument, Field, Selection, SelectionSet},
};
use async_graphql_value::Value as Argument;
use termvault_http::budget::TreeBudget;
use termvault_model::{Error, Result};

use super::echo::ReplyBudget;

/// With the fragments written out. Unlike the complexity, this counts `__typename`.
const FIELDS: usize = 2000;
/// Each of these is answered for every type or field of the schema. The usual introspection query has about 200.
const INTROSPECTION_FIELDS: usize = 400;
/// How often introspection's `fields` may nest, each time multiplying the reply.
const FIELD_LISTS: usize = 2;
const ALIAS_BYTES: usize = 255;

/// Checks the request's query, and gives the request the budget that its resolvers share.
pub(super) fn admit(mut request: Request) -> Result<Request> {
    let variables = std::mem::take(&mut request.variables);
    // The schema reports a query that cannot be parsed, with the place of the fault.
    if let Ok(document) = request.parsed_query() {
        DocumentWalk::new(document, &variables).check()?;
    }
    Ok(request.variables(variables).data(ReplyBudget::default()))
}

fn refusal(message: String) -> Result<()> {
    Err(Error::invalid("query", message))
}

/// Where a field stands.
#[derive(Clone, Copy, Default)]
struct Position {
    is_introspection: bool,
    field_lists: usize,
}

struct DocumentWalk<'a> {
    document: &'a ExecutableDocument,
    variables: &'a async_graphql::Variables,
    fields: usize,
    introspection_fields: usize,
    /// The fragments that lead to the current field.
    open_fragments: Vec<&'a Name>,
    seen_fragments: HashSet<&'a Name>,
    seen_variables: HashSet<&'a Name>,
    /// Each use of a variable copies its value.
    copies: TreeBudget,
}

impl<'a> DocumentWalk<'a> {
    fn new(document: &'a ExecutableDocument, variables: &'a async_graphql::Variables) -> Self {
        Self {
            document,
            variables,
            fields: 0,
            introspection_fields: 0,
            open_fragments: Vec::new(),
            seen_fragments: HashSet::new(),
            seen_variables: HashSet::new(),
            copies: TreeBudget::new("The repeated uses of variables", "Use a large variable once."),
        }
    }

    fn check(mut self) -> Result<()> {
        for (_, operation) in self.document.operations.iter() {
            self.directives(&operation.node.directives)?;
            self.selections(&operation.node.selection_set.node, Position::default())?;
        }
        // Validation reads a fragment even if nothing uses it.
        for name in self.document.fragments.keys() {
            if !self.seen_fragments.contains(name) {
                self.fragment(name, Position::default())?;
            }
        }
        Ok(())
    }

    fn selections(&mut self, set: &'a SelectionSet, position: Position) -> Result<()> {
        for selection in &set.items {
            self.fields += 1;
            if self.fields > FIELDS {
                return refusal(format!("A query has at most {FIELDS} fields, with its fragments written out."));
            }
            self.directives(selection.node.directives())?;
            match &selection.node {
                Selection::Field(field) => self.field(&field.node, position)?,
                Selection::InlineFragment(inline) => self.selections(&inline.node.selection_set.node, position)?,
                Selection::FragmentSpread(spread) => self.fragment(&spread.node.fragment_name.node, position)?,
            }
        }
        Ok(())
    }

    /// Validation reports a fragment that is unknown or that uses itself.
    fn fragment(&mut self, name: &'a Name, position: Position) -> Result<()> {
        let Some(fragment) = self.document.fragments.get(name) else { return Ok(()) };
        if self.open_fragments.contains(&name) {
            return Ok(());
        }
        self.seen_fragments.insert(name);
        self.open_fragments.push(name);
        self.directives(&fragment.node.directives)?;
        self.selections(&fragment.node.selection_set.node, position)?;
        self.open_fragments.pop();
        Ok(())
    }

    fn field(&mut self, field: &'a Field, mut position: Position) -> Result<()> {
        let name = field.name.node.as_str();
        position.is_introspection |= matches!(name, "__schema" | "__type");
        position.field_lists += usize::from(matches!(name, "fields" | "inputFields"));
        self.introspection_fields += usize::from(position.is_introspection);
        if self.introspection_fields > INTROSPECTION_FIELDS || position.field_lists > FIELD_LISTS {
            return refusal(format!(
                "Introspection has at most {INTROSPECTION_FIELDS} fields, and {FIELD_LISTS} levels of a type's fields. \
                 GET /graphql/ gives the whole schema."
            ));
        }
        if field.alias.as_ref().is_some_and(|alias| alias.node.len() > ALIAS_BYTES) {
            return refusal(format!("An alias has at most {ALIAS_BYTES} characters."));
        }
        field.arguments.iter().try_for_each(|(_, value)| self.argument(&value.node))?;
        self.selections(&field.selection_set.node, position)
    }

    fn directives(&mut self, directives: &'a [Positioned<Directive>]) -> Result<()> {
        let mut arguments = directives.iter().flat_map(|directive| &directive.node.arguments);
        arguments.try_for_each(|(_, value)| self.argument(&value.node))
    }

    fn argument(&mut self, argument: &'a Argument) -> Result<()> {
        match argument {
            Argument::List(items) => items.iter().try_for_each(|item| self.argument(item)),
            Argument::Object(fields) => fields.values().try_for_each(|field| self.argument(field)),
            Argument::Variable(name) if !self.seen_variables.insert(name) => self.repeat(name),
            _ => Ok(()),
        }
    }

    fn repeat(&mut self, variable: &Name) -> Result<()> {
        if let Some(given) = self.variables.get(variable) {
            return add_copy(&mut self.copies, given);
        }
        for (_, operation) in self.document.operations.iter() {
            // Looking through the definitions is work too.
            self.copies.add(operation.node.variable_definitions.len(), 0)?;
            let definition = operation.node.variable_definitions.iter().find(|own| own.node.name.node == *variable);
            if let Some(default) = definition.and_then(|definition| definition.node.default_value()) {
                add_copy(&mut self.copies, default)?;
            }
        }
        Ok(())
    }
}

fn add_copy(budget: &mut TreeBudget, value: &Value) -> Result<()> {
    match value {
        Value::String(text) => budget.add(1, text.len()),
        Value::Number(number) => budget.add(1, number.as_str().len()),
        Value::List(items) => {
            budget.add(1, 0)?;
            items.iter().try_for_each(|item| add_copy(budget, item))
        }
        Value::Object(fields) => {
            budget.add(1, fields.keys().map(|name| name.len()).sum())?;
            fields.values().try_for_each(|field| add_copy(budget, field))
        }
        _ => budget.add(1, 0),
    }
}
