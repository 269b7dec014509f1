//! Writes: one or many items, all or none.

use aws_sdk_dynamodb::{
    error::{BuildError, SdkError},
    operation::{
        delete_item::builders::DeleteItemFluentBuilder,
        put_item::builders::PutItemFluentBuilder,
        transact_write_items::{TransactWriteItemsError, builders::TransactWriteItemsFluentBuilder},
    },
    types::{ConditionCheck, Delete, Put, TransactWriteItem},
};
use foldhash::HashMap;
use termvault_model::{Error, ErrorKind, Result};

use super::{Expect, Table, Write, retry::Failure};

pub const TRANSACTION_ITEMS: usize = 100;
/// DynamoDB's 4 MB, less room for the conditions.
const TRANSACTION_BYTES: usize = 4 * 1024 * 1024 - 16 * 1024;
/// The write units that one partition key takes in a second. A transaction that needs more may never be admitted.
pub(super) const PARTITION_UNITS: usize = 1000;

const UNKNOWN: &str = "The storage did not answer, so it is not known whether this was saved. Read it back, or send it \
                       again with the same Idempotency-Key.";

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
    let mut by_partition: HashMap<&str, usize> = HashMap::default();
    let fits = |write: &&'a Write| {
        let units = by_partition.entry(&write.key().pk).or_default();
        *units += 2 * write.units();
        bytes += write.size();
        bytes <= TRANSACTION_BYTES && *units <= PARTITION_UNITS
    };
    writes.into_iter().take(TRANSACTION_ITEMS).take_while(fits).count()
}

/// A call that is built once, since DynamoDB refuses a token that comes again with other parameters.
#[derive(Clone)]
enum Request {
    Put(PutItemFluentBuilder),
    Delete(DeleteItemFluentBuilder),
    Transaction(TransactWriteItemsFluentBuilder),
}

impl Request {
    async fn send(self) -> Result<(), Failure> {
        match self {
            Self::Put(request) => drop(request.send().await?),
            Self::Delete(request) => drop(request.send().await?),
            Self::Transaction(request) => drop(request.send().await.map_err(cancellation)?),
        }
        Ok(())
    }
}

impl Table {
    /// Makes all the writes or none. If the first puts a new tag, that tag tells what became of a lost reply.
    pub async fn transact(&self, writes: &[Write]) -> Result<TransactionOutcome> {
        let Some(first) = writes.first() else { return Ok(TransactionOutcome::Done) };
        let request = Box::new(self.request(writes).map_err(Error::internal)?);
        let mut attempts = self.attempts(writes.iter().map(Write::size).sum());
        let refusal = loop {
            self.meter.wrote(writes, matches!(*request, Request::Transaction(_)));
            // The SDK's futures take kilobytes, which every caller's future would otherwise hold too.
            match attempts.make(Box::pin(Request::clone(&request).send())).await {
                Ok(()) => return Ok(TransactionOutcome::Done),
                Err(Failure::Condition(failed)) => break Ok(failed),
                Err(Failure::Fatal(error)) => break Err(error),
                Err(Failure::Busy | Failure::Unknown(_)) => {}
            }
            if let Err(error) = attempts.pause().await {
                break Err(error);
            }
        };
        let Some(doubt) = attempts.doubt else {
            return refusal.map(|failed| TransactionOutcome::Refused { failed, in_doubt: false });
        };
        match (self.has_left_its_tag(first).await, refusal) {
            (Ok(true), _) => Ok(TransactionOutcome::Done),
            (Ok(false), Ok(failed)) => Ok(TransactionOutcome::Refused { failed, in_doubt: true }),
            // No try was refused, so one may yet arrive.
            _ => Err(Error::new(ErrorKind::Unavailable, UNKNOWN).caused_by(doubt)),
        }
    }

    /// False too for a write that brings no new tag.
    async fn has_left_its_tag(&self, write: &Write) -> Result<bool> {
        let Write::Put(ours, expect) = write else { return Ok(false) };
        let is_new = match expect {
            Expect::Anything => false,
            Expect::Absent => ours.tag.is_some(),
            Expect::Tag(old) => ours.tag.as_ref().is_some_and(|new| new != old),
        };
        let table = self.with_policy(self.policy.for_resolving());
        Ok(is_new && table.get(&ours.key).await?.is_some_and(|stored| stored.tag == ours.tag))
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
    fn request(&self, writes: &[Write]) -> Result<Request, BuildError> {
        Ok(match writes {
            [Write::Put(item, expect)] => {
                let (condition, values) = expect.expression();
                let request = self.client.put_item().table_name(&*self.name).set_item(Some(item.attributes()));
                Request::Put(request.set_condition_expression(condition).set_expression_attribute_values(values))
            }
            [Write::Delete(key, expect)] => {
                let (condition, values) = expect.expression();
                let request = self.client.delete_item().table_name(&*self.name).set_key(Some(key.attributes()));
                Request::Delete(request.set_condition_expression(condition).set_expression_attribute_values(values))
            }
            _ => {
                let items = writes.iter().map(|write| self.transaction_item(write)).collect::<Result<_, _>>()?;
                let request = self.client.transact_write_items().set_transact_items(Some(items));
                Request::Transaction(request.client_request_token(crate::random_token()))
            }
        })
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
