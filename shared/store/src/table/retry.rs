//! Which failed calls are tried again, and after how long.

use std::time::{Duration, Instant};

use aws_sdk_dynamodb::error::{DisplayErrorContext, ProvideErrorMetadata, SdkError};
use termvault_model::{Error, ErrorKind, Result};

/// Jittered, growing pauses, until the time is up.
pub struct Backoff {
    ceiling: Duration,
    longest: Duration,
    deadline: Instant,
    cause: &'static str,
}

impl Backoff {
    /// For a storage service that throttles or fails.
    pub fn for_faults() -> Self {
        Self::new(400, 4, "The storage is too busy, or does not answer. Try again shortly.")
    }

    /// For a writer that others got ahead of. It gives up before API Gateway's 30 seconds are over.
    pub fn for_races() -> Self {
        Self::new(100, 20, "Too many others are writing to the same place. Nothing was saved. Try again shortly.")
    }

    fn new(longest_millis: u64, seconds: u64, cause: &'static str) -> Self {
        let deadline = Instant::now() + Duration::from_secs(seconds);
        Self { ceiling: Duration::from_millis(4), longest: Duration::from_millis(longest_millis), deadline, cause }
    }

    pub async fn pause(&mut self) -> Result<()> {
        if Instant::now() >= self.deadline {
            return Err(Error::new(ErrorKind::Unavailable, self.cause));
        }
        tokio::time::sleep(self.ceiling.mul_f64(rand::random_range(0.25..1.0))).await;
        self.ceiling = (self.ceiling * 2).min(self.longest);
        Ok(())
    }
}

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
            "TransactionInProgressException" => Self::Unknown(cause),
            _ if is_refusal => Self::Fatal(Error::internal(format!("The table refused a request. {cause}"))),
            _ => Self::Unknown(cause),
        }
    }
}

/// The result of a call that was tried until it was answered.
pub(super) enum Retried<T> {
    Reply(T),
    Refused { failed: Vec<usize>, in_doubt: bool },
}

pub(super) async fn persist<T, F>(mut call: impl FnMut() -> F) -> Result<Retried<T>>
where
    F: Future<Output = Result<T, Failure>>,
{
    let mut backoff = Backoff::for_faults();
    let mut doubt: Option<String> = None;
    loop {
        // The SDK's futures take kilobytes, which every caller's future would otherwise hold too.
        match Box::pin(call()).await {
            Ok(reply) => return Ok(Retried::Reply(reply)),
            Err(Failure::Condition(failed)) => return Ok(Retried::Refused { failed, in_doubt: doubt.is_some() }),
            Err(Failure::Fatal(error)) => return Err(error),
            Err(Failure::Busy) => {}
            Err(Failure::Unknown(cause)) => doubt = Some(cause),
        }
        if let Err(error) = backoff.pause().await {
            tracing::error!(cause = doubt.as_deref().unwrap_or("throttled"), "the table does not answer");
            return Err(error.caused_by(doubt.unwrap_or("It throttled every try.".into())));
        }
    }
}

pub(super) async fn read<T, F>(call: impl FnMut() -> F) -> Result<T>
where
    F: Future<Output = Result<T, Failure>>,
{
    match persist(call).await? {
        Retried::Reply(reply) => Ok(reply),
        Retried::Refused { .. } => Err(Error::internal("The table refused a read that had no condition.")),
    }
}
