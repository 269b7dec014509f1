//! Counts what a resolver's result will become in the reply, before the reply is built.
//!
//! Aliases repeat a field, so a result is counted as the query selects it. A mutation is counted before its commit, so
//! one whose reply is refused stores nothing.

use std::sync::Arc;

use async_graphql::{Context, SelectionField};
use parking_lot::Mutex;
use serde::Serialize;
use serde_json::Value;
use termvault_http::budget::{TreeBudget, check_page_content};
use termvault_model::{Error, Result};

const WAY_OUT: &str = "Select fewer fields, or ask for less at once. A mutation that is refused so stores nothing.";

/// What all the fields of one request have taken.
#[derive(Clone)]
pub(super) struct ReplyBudget(Arc<Mutex<Taken>>);

#[derive(Clone, Copy)]
struct Taken {
    reply: TreeBudget,
    /// What the concepts that were read hold.
    content_bytes: usize,
}

impl Default for ReplyBudget {
    fn default() -> Self {
        Self(Arc::new(Mutex::new(Taken { reply: TreeBudget::new("A GraphQL reply", WAY_OUT), content_bytes: 0 })))
    }
}

/// A field as the query selects it, with its fragments written out.
struct Selected {
    /// In snake case, as in the result's JSON.
    name: String,
    /// The length of its name or alias in the reply.
    key_bytes: usize,
    below: Vec<Selected>,
}

impl Selected {
    fn of(field: SelectionField) -> Self {
        Self {
            name: snake_case(field.name()),
            key_bytes: field.alias().unwrap_or(field.name()).len(),
            below: field.selection_set().map(Self::of).collect(),
        }
    }

    fn named<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.below.iter().filter(move |field| field.name == name)
    }

    fn has(&self, path: &[&str]) -> bool {
        path.split_first().is_none_or(|(name, rest)| self.named(name).any(|field| field.has(rest)))
    }

    fn count(&self, value: &Value, budget: &mut TreeBudget) -> Result<()> {
        match value {
            _ if self.below.is_empty() => budget.add_tree(value),
            Value::Array(items) => items.iter().try_for_each(|item| self.count(item, budget)),
            Value::Object(_) => self.below.iter().try_for_each(|field| {
                budget.add(usize::from(!field.below.is_empty()), field.key_bytes)?;
                field.count(&value[&field.name], budget)
            }),
            _ => Ok(()),
        }
    }
}

fn snake_case(name: &str) -> String {
    let mut snake = String::new();
    for letter in name.chars() {
        snake.extend(letter.is_ascii_uppercase().then_some('_'));
        snake.push(letter.to_ascii_lowercase());
    }
    snake
}

/// What the query selects of one resolver's result, and the request's budget.
pub(super) struct Echo {
    selected: Selected,
    budget: ReplyBudget,
    at_start: Taken,
}

impl Echo {
    pub(super) fn of(context: &Context) -> Result<Self> {
        let budget = context.data::<ReplyBudget>().map_err(|error| Error::internal(error.message))?.clone();
        let at_start = *budget.0.lock();
        Ok(Self { selected: Selected::of(context.field()), budget, at_start })
    }

    /// Whether the query selects the field at this path. What it does not select need not be rendered.
    pub(super) fn selects(&self, path: &[&str]) -> bool {
        self.selected.has(path)
    }

    /// Forgets an earlier try of a mutation. A request's mutations run one at a time, so nothing else is forgotten.
    pub(super) fn start_again(&self) {
        *self.budget.0.lock() = self.at_start;
    }

    pub(super) fn count_content(&self, bytes: usize) -> Result<()> {
        let mut taken = self.budget.0.lock();
        taken.content_bytes += bytes;
        check_page_content(taken.content_bytes)
    }

    /// Counts the result, less the items that `item` counts one by one.
    pub(super) fn result<T: Serialize>(&self, result: T) -> Result<T> {
        self.count([&self.selected], result)
    }

    /// Counts one item of the result's `results`.
    pub(super) fn item<T: Serialize>(&self, item: T) -> Result<T> {
        self.count(self.selected.named("results"), item)
    }

    fn count<'a, T: Serialize>(&self, fields: impl IntoIterator<Item = &'a Selected>, value: T) -> Result<T> {
        let json = serde_json::to_value(&value).map_err(Error::internal)?;
        let mut taken = self.budget.0.lock();
        // What is refused is no part of the reply, and leaves the request's other fields their room.
        let mut reply = taken.reply;
        fields.into_iter().try_for_each(|field| field.count(&json, &mut reply))?;
        taken.reply = reply;
        Ok(value)
    }
}
