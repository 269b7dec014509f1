//! Storage on AWS, or on anything that speaks its protocols. The environment says where.

use std::{sync::Arc, time::Duration};

use aws_config::{AppName, BehaviorVersion, SdkConfig};
use aws_credential_types::provider::{ProvideCredentials, SharedCredentialsProvider};
use futures::future::BoxFuture;
use object_store::{
    ClientOptions, CredentialProvider, RetryConfig,
    aws::{AmazonS3Builder, AwsCredential},
};
use parking_lot::Mutex;
use termvault_model::{Error, Result, Time};

use crate::{Blobs, RetryPolicy, Store, Table, queue::SqsQueues, table::Distance};

pub const TABLE_SETTING: &str = "TERMVAULT_TABLE";
const CONNECTING: Duration = Duration::from_secs(3);

pub(crate) fn setting(name: &str) -> Result<String> {
    let missing = || Error::internal(format!("{name} is not set. It is among the Settings in the stack's outputs."));
    std::env::var(name).ok().filter(|value| !value.is_empty()).ok_or_else(missing)
}

/// The SDK's usual settings: region, credentials and `AWS_ENDPOINT_URL`.
pub async fn aws_config() -> Result<SdkConfig> {
    let name = AppName::new("termvault").map_err(Error::internal)?;
    Ok(aws_config::defaults(BehaviorVersion::latest()).app_name(name).load().await)
}

impl Store {
    /// The table, bucket and queues that `TERMVAULT_TABLE`, `TERMVAULT_BUCKET` and `TERMVAULT_QUEUE_…` name.
    pub async fn aws(config: &SdkConfig, policy: RetryPolicy) -> Result<Self> {
        let table = Table::new(config.into(), &setting(TABLE_SETTING)?, Distance::Distant, policy);
        let timeouts = ClientOptions::new().with_connect_timeout(CONNECTING).with_timeout(policy.file_attempt);
        let region = config.region().ok_or_else(|| Error::internal("AWS_REGION is not set."))?;
        let provider = config.credentials_provider().ok_or_else(|| Error::internal("There are no AWS credentials."))?;
        let mut bucket = AmazonS3Builder::new()
            .with_bucket_name(setting("TERMVAULT_BUCKET")?)
            .with_region(region.as_ref())
            .with_client_options(timeouts)
            .with_retry(RetryConfig { retry_timeout: policy.faults, ..RetryConfig::default() })
            .with_credentials(Arc::new(SdkCredentials { provider, kept: Mutex::default() }));
        bucket = match config.endpoint_url() {
            Some(url) => bucket.with_endpoint(url).with_allow_http(true),
            None => bucket.with_virtual_hosted_style_request(true),
        };
        Self::open(table, Blobs::s3(bucket), Arc::new(SqsQueues::from_env(config)?)).await
    }
}

/// Gives the S3 client the credentials that the SDK finds, so that profiles and roles work for both.
#[derive(Debug)]
struct SdkCredentials {
    provider: SharedCredentialsProvider,
    kept: Mutex<Option<(Time, Arc<AwsCredential>)>>,
}

impl CredentialProvider for SdkCredentials {
    type Credential = AwsCredential;

    fn get_credential<'a: 'b, 'b>(&'a self) -> BoxFuture<'b, object_store::Result<Arc<AwsCredential>>> {
        Box::pin(async {
            if let Some((_, kept)) = self.kept.lock().as_ref().filter(|(at, _)| Time::now().since(*at).as_secs() < 60) {
                return Ok(kept.clone());
            }
            let found = self.provider.provide_credentials().await;
            let found = found.map_err(|error| object_store::Error::Generic { store: "S3", source: error.into() })?;
            let key_id = found.access_key_id().into();
            let secret_key = found.secret_access_key().into();
            let credential =
                Arc::new(AwsCredential { key_id, secret_key, token: found.session_token().map(String::from) });
            *self.kept.lock() = Some((Time::now(), credential.clone()));
            Ok(credential)
        })
    }
}
