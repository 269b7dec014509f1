//! Writes: one or many items, all or none.

use aws_sdk_dynamodb::{
    error::{BuildError, SdkError},
    operation::transact_write_items::TransactWriteItemsError,
    types::{ConditionCheck, Delete, Put, TransactWriteItem},
};
use termvault_model::{Error, Result};

use super::{
    Table, Write,
    retry::{self, Failure, Retried},
};

pub const TRANSACTION_ITEMS: usize = 100;
/// DynamoDB's 4 MB, less room for the conditions.
const TRANSACTION_BYTES: usize = 4 * 1024 * 1024 - 16 * 1024;

#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum TransactionOutcome {
    Done,
    Refused {
        /// The positions of the writes whose conditions were false.
        failed: Vec<usize>,
        /// An earlier try went unanswered, so it may be our own write that made them false.
        in_doubt: bool,
    },
}

/// How many of the first `writes` fit in one transaction.
pub fn fitting<'a>(writes: impl IntoIterator<Item = &'a Write>) -> usize {
    let mut bytes = 0;
    let fits = |write: &&Write| {
        bytes += write.size();
        bytes <= TRANSACTION_BYTES
    };
    writes.into_iter().take(TRANSACTION_ITEMS).take_while(fits).count()
}

impl Table {
    /// Makes all the writes or none. If the first puts a new tag, that tag tells what became of a lost reply.
    pub async fn transact(&self, writes: &[Write]) -> Result<TransactionOutcome> {
        let token = crate::random_token();
        let answer = match writes {
            [] => return Ok(TransactionOutcome::Done),
            writes => retry::persist(|| self.send(writes, &token)).await?,
        };
        let Retried::Refused { failed, in_doubt } = answer else { return Ok(TransactionOutcome::Done) };
        if in_doubt
            && let Some(Write::Put(ours, _)) = writes.first()
            && ours.tag.is_some()
            && self.get(&ours.key).await?.is_some_and(|stored| stored.tag == ours.tag)
        {
            return Ok(TransactionOutcome::Done);
        }
        Ok(TransactionOutcome::Refused { failed, in_doubt })
    }

    /// Makes writes that have no conditions, in as many transactions as they need.
    pub async fn write_all(&self, mut writes: &[Write]) -> Result<()> {
        while !writes.is_empty() {
            let (now, later) = writes.split_at(fitting(writes).max(1));
            if self.transact(now).await? != TransactionOutcome::Done {
                return Err(Error::internal("The table refused a write that had no condition."));
            }
            writes = later;
        }
        Ok(())
    }

    /// A lone write goes without a transaction, at half the price.
    async fn send(&self, writes: &[Write], token: &str) -> Result<(), Failure> {
        self.meter.wrote(writes, !matches!(writes, [Write::Put(..) | Write::Delete(..)]));
        match writes {
            [Write::Put(item, expect)] => {
                let (condition, values) = expect.expression();
                let request = self.client.put_item().table_name(&*self.name).set_item(Some(item.attributes()));
                request.set_condition_expression(condition).set_expression_attribute_values(values).send().await?;
            }
            [Write::Delete(key, expect)] => {
                let (condition, values) = expect.expression();
                let request = self.client.delete_item().table_name(&*self.name).set_key(Some(key.attributes()));
                request.set_condition_expression(condition).set_expression_attribute_values(values).send().await?;
            }
            _ => {
                let items = writes.iter().map(|write| self.transaction_item(write)).collect::<Result<_, _>>();
                let items = items.map_err(|error| Failure::Fatal(Error::internal(error)))?;
                let request = self.client.transact_write_items().set_transact_items(Some(items));
                request.client_request_token(token).send().await.map_err(cancellation)?;
            }
        }
        Ok(())
    }

    fn transaction_item(&self, write: &Write) -> Result<TransactWriteItem, BuildError> {
        let (Write::Put(_, expect) | Write::Delete(_, expect) | Write::Check(_, expect)) = write;
        let (condition, values) = expect.expression();
        macro_rules! built {
            ($builder:expr) => {
                $builder
                    .table_name(&*self.name)
                    .set_condition_expression(condition)
                    .set_expression_attribute_values(values)
                    .build()?
            };
        }
        let wrapper = TransactWriteItem::builder();
        let wrapper = match write {
            Write::Put(item, _) => wrapper.put(built!(Put::builder().set_item(Some(item.attributes())))),
            Write::Delete(key, _) => wrapper.delete(built!(Delete::builder().set_key(Some(key.attributes())))),
            Write::Check(key, _) => {
                wrapper.condition_check(built!(ConditionCheck::builder().set_key(Some(key.attributes()))))
            }
        };
        Ok(wrapper.build())
    }
}

/// A cancelled transaction gives a reason for each of its items.
fn cancellation(error: SdkError<TransactWriteItemsError>) -> Failure {
    let Some(TransactWriteItemsError::TransactionCanceledException(cancelled)) = error.as_service_error() else {
        return error.into();
    };
    let with_code = |code| {
        let reasons = cancelled.cancellation_reasons().iter().enumerate();
        reasons.filter(|(_, reason)| reason.code() == Some(code)).map(|(index, _)| index).collect::<Vec<_>>()
    };
    match with_code("ConditionalCheckFailed") {
        failed if !failed.is_empty() => Failure::Condition(failed),
        _ if with_code("ValidationError").is_empty() => Failure::Busy,
        _ => error.into(),
    }
}
