//! `termvault admin`: resets a password or a token on the storage itself.

use anyhow::Result;
use termvault_model::owner::Password;
use termvault_service::accounts::{self, ADMIN, Reset};

use crate::storage::Location;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    what: Secret,
    #[arg(default_value = ADMIN)]
    username: String,
    /// Reads the new password or token from standard input, where otherwise one is generated
    #[arg(long)]
    stdin: bool,
    #[command(flatten)]
    location: Location,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Secret {
    /// Sets a new password. The user's tokens go on working
    ResetPassword,
    /// Revokes all the user's tokens, and makes a new one
    ResetToken,
}

pub(crate) async fn run(Arguments { what, username, stdin, location }: Arguments) -> Result<()> {
    let secret = if stdin {
        std::io::read_to_string(std::io::stdin())?.trim_end_matches(['\r', '\n']).into()
    } else {
        accounts::new_token()
    };
    let (name, reset) = match what {
        Secret::ResetPassword => ("password", Reset { password: Some(Password(secret.as_str().into())), token: None }),
        Secret::ResetToken => ("token", Reset { password: None, token: Some(secret.clone()) }),
    };
    let (store, _) = location.open_beside_server().await?;
    accounts::reset(&store, &username, &reset).await?;
    eprintln!("{username} has a new {name}.");
    if !stdin {
        println!("{secret}");
    }
    Ok(())
}
