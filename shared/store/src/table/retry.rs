//! Which failed calls are tried again, and how long each try may take.

use std::time::Duration;

use aws_sdk_dynamodb::error::{DisplayErrorContext, ProvideErrorMetadata, SdkError};
use termvault_model::{Error, Result};
use tokio::time::Instant;

use super::{Backoff, Table};

/// DynamoDB answers within milliseconds, so a call that takes this long is lost. Each megabyte sent adds a second.
const FIRST_ATTEMPT: Duration = Duration::from_secs(2);
/// A caller who has waited so long is told why in the log.
const WARN_AFTER: Duration = Duration::from_secs(15);

pub(super) enum Failure {
    /// The conditions of these writes were false.
    Condition(Vec<usize>),
    /// Throttled, or in conflict with a transaction. It was not applied.
    Busy,
    /// It may have been applied.
    Unknown(String),
    Fatal(Error),
}

impl<E: ProvideErrorMetadata + std::error::Error + 'static> From<SdkError<E>> for Failure {
    fn from(error: SdkError<E>) -> Self {
        let cause = match (error.code(), error.message()) {
            (Some(code), message) => format!("{code}: {}", message.unwrap_or_default()),
            (None, _) => DisplayErrorContext(&error).to_string(),
        };
        let is_refusal = match &error {
            SdkError::ServiceError(service) => service.raw().status().is_client_error(),
            other => matches!(other, SdkError::ConstructionFailure(_)),
        };
        match error.code().unwrap_or_default() {
            "ConditionalCheckFailedException" => Self::Condition(vec![0]),
            "ProvisionedThroughputExceededException"
            | "RequestLimitExceeded"
            | "ThrottlingException"
            | "TransactionConflictException" => Self::Busy,
            // Both say that an earlier try with this token arrived.
            "TransactionInProgressException" | "IdempotentParameterMismatchException" => Self::Unknown(cause),
            _ if is_refusal => Self::Fatal(Error::internal(format!("The table refused a request. {cause}"))),
            _ => Self::Unknown(cause),
        }
    }
}

/// The tries of one call.
pub(super) struct Attempts {
    backoff: Backoff,
    /// `None` for a table that loses no call.
    time_limit: Option<Duration>,
    warn_at: Instant,
    /// Why a try went unanswered, if one did.
    pub(super) doubt: Option<String>,
}

impl Attempts {
    pub(super) async fn make<T>(&mut self, call: impl Future<Output = Result<T, Failure>>) -> Result<T, Failure> {
        let outcome = match self.time_limit {
            None => call.await,
            Some(limit) => tokio::time::timeout(limit, call).await.unwrap_or_else(|_| {
                // The link may only be slow, so the next try gets longer, as far as the time allows.
                self.time_limit = Some((2 * limit).min(self.backoff.time_left()).max(FIRST_ATTEMPT));
                Err(Failure::Unknown(format!("There was no answer in {:.1} s.", limit.as_secs_f64())))
            }),
        };
        if let Err(Failure::Unknown(cause)) = &outcome {
            self.doubt = Some(cause.clone());
        }
        outcome
    }

    /// Fails once the time is up.
    pub(super) async fn pause(&mut self) -> Result<()> {
        let cause = self.doubt.as_deref().unwrap_or("It throttled every try.");
        if Instant::now() >= self.warn_at {
            self.warn_at += WARN_AFTER;
            tracing::warn!(cause, "still waiting for the table");
        }
        self.backoff.pause().await.map_err(|error| error.caused_by(cause.to_owned()))
    }
}

impl Table {
    pub(super) fn attempts(&self, bytes_sent: usize) -> Attempts {
        let time_limit = self.is_distant().then(|| FIRST_ATTEMPT + Duration::from_micros(bytes_sent as u64));
        Attempts { backoff: self.policy.for_faults(), time_limit, warn_at: Instant::now() + WARN_AFTER, doubt: None }
    }

    /// Tries a call that has no condition, and that may be made twice, until it is answered.
    pub(super) async fn persist<T, F>(&self, bytes_sent: usize, mut call: impl FnMut() -> F) -> Result<T>
    where
        F: Future<Output = Result<T, Failure>>,
    {
        let mut attempts = self.attempts(bytes_sent);
        loop {
            // The SDK's futures take kilobytes, which every caller's future would otherwise hold too.
            match attempts.make(Box::pin(call())).await {
                Ok(reply) => return Ok(reply),
                Err(Failure::Condition(_)) => {
                    return Err(Error::internal("The table refused a call with no condition."));
                }
                Err(Failure::Fatal(error)) => return Err(error),
                Err(Failure::Busy | Failure::Unknown(_)) => attempts.pause().await?,
            }
        }
    }
}
