//! CloudFormation's custom resource that creates the admin, with the token that Secrets Manager generated.

use aws_sdk_secretsmanager::error::DisplayErrorContext;
use lambda_runtime::{LambdaEvent, service_fn};
use serde_json::{Value, json};
use termvault_service::accounts::{self, ADMIN, Reset};
use termvault_store::{RetryPolicy, Store, aws::aws_config};

use crate::Error;

/// The store is opened for each event, so that CloudFormation hears of a failure to open it.
#[tokio::main]
pub async fn serve() -> Result<(), Error> {
    crate::logs::start();
    lambda_runtime::run(service_fn(|event: LambdaEvent<Value>| answer(event.payload))).await
}

async fn answer(request: Value) -> Result<(), Error> {
    let outcome = if request["RequestType"] == "Delete" { Ok(()) } else { create_admin(&request).await };
    let response = json!({
        "Status": if outcome.is_ok() { "SUCCESS" } else { "FAILED" },
        "Reason": outcome.err().map(|error| error.to_string().chars().take(1000).collect::<String>()).unwrap_or_default(),
        "PhysicalResourceId": "termvault-admin",
        "StackId": request["StackId"],
        "RequestId": request["RequestId"],
        "LogicalResourceId": request["LogicalResourceId"],
    });
    let url = request["ResponseURL"].as_str().ok_or("The event has no ResponseURL.")?;
    let sent = reqwest::Client::new().put(url).body(response.to_string()).send().await;
    Ok(sent.and_then(reqwest::Response::error_for_status).map(drop).map_err(reqwest::Error::without_url)?)
}

async fn create_admin(request: &Value) -> Result<(), Error> {
    let config = aws_config().await?;
    let store = Store::aws(&config, RetryPolicy::REQUEST).await?;
    if accounts::has_admin(&store).await? {
        return Ok(());
    }
    let id = request["ResourceProperties"]["AdminTokenSecret"].as_str().ok_or("AdminTokenSecret is missing.")?;
    let secret = aws_sdk_secretsmanager::Client::new(&config).get_secret_value().secret_id(id).send().await;
    let token = secret
        .map_err(|error| DisplayErrorContext(error).to_string())?
        .secret_string
        .ok_or("The secret holds no text.")?;
    accounts::reset(&store, ADMIN, &Reset { token: Some(token), password: None }).await?;
    Ok(())
}
