//! A request whose body comes later than its headers.

use serde_json::Value;
use tokio::{
    io::{AsyncReadExt, AsyncWriteExt},
    net::TcpStream,
};

use super::Client;

const GO_ON: &[u8] = b"HTTP/1.1 100 Continue\r\n\r\n";

pub struct Delayed {
    stream: TcpStream,
    body: String,
}

impl Delayed {
    pub(super) async fn begin(client: &Client, method: &str, path: &str, body: &Value) -> Self {
        let body = body.to_string();
        let mut stream = TcpStream::connect(client.url.trim_start_matches("http://")).await.unwrap();
        let authorization =
            client.token.as_ref().map_or(String::new(), |token| format!("Authorization: Token {token}\r\n"));
        let head = format!(
            "{method} {path} HTTP/1.1\r\nHost: localhost\r\n{authorization}Content-Type: application/json\r\n\
             Content-Length: {}\r\nExpect: 100-continue\r\nConnection: close\r\n\r\n",
            body.len()
        );
        stream.write_all(head.as_bytes()).await.unwrap();
        let mut answer = [0; GO_ON.len()];
        stream.read_exact(&mut answer).await.unwrap();
        assert_eq!(answer, GO_ON);
        Self { stream, body }
    }

    /// Sends the body, and returns the reply's status and all of its text.
    pub async fn finish(mut self) -> (u16, String) {
        self.stream.write_all(self.body.as_bytes()).await.unwrap();
        let mut reply = String::new();
        self.stream.read_to_string(&mut reply).await.unwrap();
        (reply[9..12].parse().unwrap(), reply)
    }
}
