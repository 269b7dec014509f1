//! Lets commands use the table of a running server, so that no second process opens its file.
//!
//! The server listens on loopback, and leaves its port and a secret in a file of the folder that only its user can read.
//! A guest sends the secret on one line. A call is then two lines, the operation and its JSON, and so is a reply, with a
//! status in the operation's place.

use std::{
    fs::OpenOptions,
    io::{self, BufRead, BufReader, Read, Write},
    net::{Ipv4Addr, TcpListener, TcpStream},
    path::Path,
    time::Duration,
};

use super::engine::{Engine, TableReply};
use crate::{keys::digest, random_token};

const ADDRESS_FILE: &str = "server";
/// For how long either side waits for the other's first line.
const GREETING_TIME: Duration = Duration::from_secs(5);
const GREETING_BYTES: u64 = 100;
const WELCOME: &str = "welcome";

type Connection = BufReader<TcpStream>;

/// Answers guests until the process ends.
pub(super) fn admit(folder: &Path, engine: Engine) -> io::Result<()> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
    let secret = random_token();
    write_privately(&folder.join(ADDRESS_FILE), &format!("{} {secret}", listener.local_addr()?.port()))?;
    let accept = move || {
        for stream in listener.incoming() {
            let engine = engine.clone();
            let secret = secret.clone();
            let spawned =
                stream.and_then(|stream| std::thread::Builder::new().spawn(move || host(stream, &secret, &engine)));
            if spawned.is_err() {
                // The process is short of files or threads.
                std::thread::sleep(Duration::from_secs(1));
            }
        }
    };
    std::thread::Builder::new().name("guests".into()).spawn(accept).map(drop)
}

fn write_privately(path: &Path, text: &str) -> io::Result<()> {
    _ = std::fs::remove_file(path);
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create_new(true).open(path)?.write_all(text.as_bytes())
}

fn host(stream: TcpStream, secret: &str, engine: &Engine) -> io::Result<()> {
    let mut connection = BufReader::new(stream);
    // Comparing digests tells a stranger nothing by its time.
    if digest(&read_greeting(&mut connection)?) != digest(secret) {
        return Ok(());
    }
    writeln!(connection.get_mut(), "{WELCOME}")?;
    loop {
        let (operation, body) = receive(&mut connection)?;
        let reply = engine.call(&operation, body.into()).blocking_recv().map_err(io::Error::other)?;
        send(&mut connection, &reply.status.to_string(), &reply.body)?;
    }
}

/// An engine that passes every call to the folder's server.
pub(super) fn join(folder: &Path) -> io::Result<Engine> {
    let address = std::fs::read_to_string(folder.join(ADDRESS_FILE))?;
    let (port, secret) = address.split_once(' ').unwrap_or_default();
    let port: u16 = port.parse().map_err(io::Error::other)?;
    let mut connection = BufReader::new(TcpStream::connect((Ipv4Addr::LOCALHOST, port))?);
    writeln!(connection.get_mut(), "{secret}")?;
    if read_greeting(&mut connection)? != WELCOME {
        return Err(io::Error::other("another program has its port"));
    }
    Engine::start(move |operation, body| {
        ask(&mut connection, operation, body).unwrap_or_else(|error| {
            let message = format!("The folder's server has stopped ({error}). Run the command again.");
            TableReply::refusal(400, "ServerGone", &message)
        })
    })
}

fn ask(connection: &mut Connection, operation: &str, body: &[u8]) -> io::Result<TableReply> {
    send(connection, operation, body)?;
    let (status, body) = receive(connection)?;
    Ok(TableReply { status: status.parse().map_err(io::Error::other)?, body })
}

fn read_greeting(connection: &mut Connection) -> io::Result<String> {
    connection.get_ref().set_nodelay(true)?;
    connection.get_ref().set_read_timeout(Some(GREETING_TIME))?;
    let line = read_line(&mut connection.take(GREETING_BYTES))?;
    connection.get_ref().set_read_timeout(None)?;
    Ok(String::from_utf8_lossy(&line).into())
}

fn send(connection: &mut Connection, title: &str, json: &[u8]) -> io::Result<()> {
    connection.get_mut().write_all(&[title.as_bytes(), b"\n", json, b"\n"].concat())
}

fn receive(connection: &mut Connection) -> io::Result<(String, Vec<u8>)> {
    let title = String::from_utf8_lossy(&read_line(connection)?).into();
    Ok((title, read_line(connection)?))
}

fn read_line(reader: &mut impl BufRead) -> io::Result<Vec<u8>> {
    let mut line = Vec::new();
    reader.read_until(b'\n', &mut line)?;
    if line.pop() == Some(b'\n') { Ok(line) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
}
