//! Termvault's command line: the local server, the import, pull and export client, and the operator's tools.

mod admin;
pub mod backup;
pub mod check;
mod client;
mod connections;
mod convert;
mod drain;
mod loading;
mod logs;
pub mod purge;
pub mod serve;
mod storage;
pub mod workers;

use clap::{CommandFactory, Parser, Subcommand};

/// A terminology server that speaks the Open Concept Lab API.
#[derive(Parser)]
#[command(name = "termvault", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Runs the server.
    Serve(serve::Arguments),
    /// Imports files or folders into a running server.
    Import(client::import::Arguments),
    /// Copies an organization, source or collection from another server that speaks OCL's API.
    Pull(client::pull::Arguments),
    /// Prints the JSON Lines that a file means. It needs no server.
    Convert(convert::Arguments),
    /// Downloads a version of a source or collection, as a zip, JSON Lines, CSV or a workbook.
    Export(client::export::Arguments),
    /// Writes a whole store, history included, to a file. The server may go on running.
    Backup(backup::BackupArguments),
    /// Fills an empty store from a backup.
    Restore(backup::RestoreArguments),
    /// Removes for good what was deleted: repositories, versions, concepts, mappings, organizations and users.
    Purge(purge::Arguments),
    /// Resets a user's password or token.
    Admin(admin::Arguments),
    /// Verifies a store, and repairs one that is torn.
    Check(check::Arguments),
    /// Prints the script that completes this command in a shell.
    Completions { shell: clap_complete::Shell },
}

fn print_completions(shell: clap_complete::Shell) -> anyhow::Result<()> {
    // The generator panics if it cannot write, as into a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "termvault", &mut script);
    Ok(std::io::Write::write_all(&mut std::io::stdout(), &script)?)
}

/// Returns the exit status: 1 if some lines or checks failed, and 2 if a whole file or the command itself did.
pub async fn run() -> i32 {
    let command = Arguments::parse().command;
    logs::start(matches!(command, Command::Serve(_)));
    let is_clean = match command {
        Command::Serve(arguments) => serve::run(arguments).await.map(|()| true),
        Command::Import(arguments) => client::import::run(arguments).await,
        Command::Pull(arguments) => client::pull::run(arguments).await,
        Command::Convert(arguments) => convert::run(&arguments),
        Command::Export(arguments) => client::export::run(arguments).await.map(|()| true),
        Command::Backup(arguments) => backup::run_backup(arguments).await.map(|()| true),
        Command::Restore(arguments) => backup::run_restore(arguments).await.map(|()| true),
        Command::Purge(arguments) => purge::run(arguments).await.map(|()| true),
        Command::Admin(arguments) => admin::run(arguments).await.map(|()| true),
        Command::Check(arguments) => check::run(arguments).await,
        Command::Completions { shell } => print_completions(shell).map(|()| true),
    };
    is_clean.map(|is_clean| i32::from(!is_clean)).unwrap_or_else(|error| {
        eprintln!("error: {}", client::printable(&convert::with_flags(&format!("{error:#}"))));
        2
    })
}
