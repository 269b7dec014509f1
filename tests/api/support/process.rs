//! The real binary, for what only a process can show.

use std::{
    io::{BufRead, BufReader},
    path::Path,
    process::{Child, Command, Stdio},
};

use super::{ADMIN_TOKEN, Client};

const BINARY: &str = env!("CARGO_BIN_EXE_termvault");

pub struct Process {
    child: Child,
    pub admin: Client,
    /// What it printed before it was ready.
    pub greeting: String,
}

/// `shell` runs first, in the same process. Nothing in the environment can lead it to AWS.
fn prepared(shell: &str) -> Command {
    let mut command = Command::new("sh");
    command.args(["-c", &format!("{shell}\nexec \"$0\" \"$@\""), BINARY]).env_clear();
    command
        .env("PATH", "/usr/bin:/bin")
        .env("TERMVAULT_ADMIN_TOKEN", ADMIN_TOKEN)
        .env("AWS_EC2_METADATA_DISABLED", "true");
    command
}

/// Runs a command to its end, and returns its exit status with all that it printed.
pub async fn command(arguments: &[&str]) -> (i32, String) {
    let output = tokio::process::Command::from(prepared("")).args(arguments).output().await.unwrap();
    (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

impl Process {
    /// Stops it with SIGTERM, and waits for its end.
    #[allow(dead_code, reason = "the benchmark does not call it")]
    pub fn stop(mut self) {
        Command::new("sh").args(["-c", &format!("kill {}", self.id())]).status().unwrap();
        assert!(self.child.wait().unwrap().success());
    }

    pub fn id(&self) -> u32 {
        self.child.id()
    }

    pub fn serve(data: &Path) -> Self {
        Self::serve_after("", data, &[])
    }

    pub fn serve_after(shell: &str, data: &Path, arguments: &[&str]) -> Self {
        Self::start(shell, &[&["--data", data.to_str().unwrap()], arguments].concat())
    }

    pub fn start(shell: &str, arguments: &[&str]) -> Self {
        let mut command = prepared(shell);
        command.args(["serve", "--port", "0"]).args(arguments).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut process =
            Self { child: command.spawn().unwrap(), admin: Client::new("", ADMIN_TOKEN), greeting: String::new() };
        for line in BufReader::new(process.child.stdout.take().unwrap()).lines().map(Result::unwrap) {
            if let Some(url) = line.strip_prefix("Termvault is ready at ") {
                process.admin.url = url.trim_end_matches('/').into();
                return process;
            }
            process.greeting += &format!("{line}\n");
        }
        panic!("the server did not start: {}", process.greeting);
    }
}

/// With SIGKILL.
impl Drop for Process {
    fn drop(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }
}
