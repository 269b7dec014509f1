//! What Termvault's Lambda functions share. Each binary in `bin/` is a few lines that pick from here.
//!
//! The entry points start their own runtime, so that their futures are compiled once and not for each binary.

pub mod gateway;
mod logs;
pub mod mounts;
pub mod setup;
pub mod worker;

pub use lambda_runtime::Error;
use termvault_api::App;
use termvault_store::{RetryPolicy, Store, aws::aws_config};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

async fn start(policy: RetryPolicy) -> Result<App, Error> {
    logs::start();
    Ok(App::from_env(Store::aws(&aws_config().await?, policy).await?).with_sign_in_from_env()?)
}
