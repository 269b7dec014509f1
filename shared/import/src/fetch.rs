//! Fetches a `file_url`, without letting a submitter reach the server's own network.
//!
//! Each hop is resolved here, every address of it is checked, and the connection is pinned to those addresses.

use std::{
    fs::File,
    net::{IpAddr, Ipv4Addr, SocketAddr},
    time::Duration,
};

use backon::{ExponentialBuilder, Retryable};
use reqwest::{Client, Response, StatusCode, header::LOCATION, redirect::Policy};
use termvault_model::input::quoted;
use tokio::io::AsyncWriteExt;
use url::{Host, Url};

use crate::read::error::{MAX_FILE_BYTES, ReadError, too_large};

const TIME_LIMIT: Duration = Duration::from_secs(180);
const SILENCE_LIMIT: Duration = Duration::from_secs(30);
const REDIRECTS: usize = 5;
/// Pauses of 0.5, 2 and 8 seconds.
const RETRIES: ExponentialBuilder =
    ExponentialBuilder::new().with_min_delay(Duration::from_millis(500)).with_factor(4.0).with_max_times(3);

enum FetchError {
    /// Another try may succeed.
    Passing(String),
    Lasting(String),
    Disk(std::io::Error),
}

#[derive(Clone, Debug, Default)]
pub struct Fetcher {
    /// Hosts, with or without a port, that may have a private address.
    pub allowed_hosts: Vec<String>,
}

/// Whether an address belongs to the public internet.
pub fn is_public(address: IpAddr) -> bool {
    match address {
        IpAddr::V4(address) => !matches!(
            address.octets(),
            [0 | 10 | 127 | 224.., ..]
                | [100, 64..=127, ..]
                | [169, 254, ..]
                | [172, 16..=31, ..]
                | [192, 168, ..]
                | [192, 0, 0 | 2, _]
                | [198, 18..=19, ..]
                | [198, 51, 100, _]
                | [203, 0, 113, _]
        ),
        IpAddr::V6(address) => match address.segments() {
            // These carry an IPv4 address: mapped, NAT64 and 6to4.
            [0, 0, 0, 0, 0, 0xffff, high, low] | [0x64, 0xff9b, 0, 0, 0, 0, high, low] | [0x2002, high, low, ..] => {
                is_public(Ipv4Addr::from(u32::from(high) << 16 | u32::from(low)).into())
            }
            [0x2001, ..0x200 | 0xdb8, ..] => false,
            [first, ..] => (0x2000..0x3fff).contains(&first),
        },
    }
}

impl Fetcher {
    /// The URL, unless it can be refused without a look-up.
    pub fn check(&self, text: &str) -> Result<Url, String> {
        let url =
            Url::parse(text.trim()).ok().filter(|url| matches!(url.scheme(), "http" | "https") && text.len() <= 8192);
        let url = url.ok_or_else(|| format!("{} is not an http or https URL.", quoted(text)))?;
        let address = match url.host() {
            Some(Host::Ipv4(address)) => IpAddr::from(address),
            Some(Host::Ipv6(address)) => address.into(),
            _ => return Ok(url),
        };
        self.admit(&url, [address]).map(|()| url)
    }

    fn admit(&self, url: &Url, addresses: impl IntoIterator<Item = IpAddr>) -> Result<(), String> {
        let host = url.host_str().unwrap_or_default();
        let names = [host.to_owned(), format!("{host}:{}", url.port_or_known_default().unwrap_or_default())];
        let is_allowed =
            self.allowed_hosts.iter().any(|allowed| names.iter().any(|name| name.eq_ignore_ascii_case(allowed.trim())));
        if is_allowed || addresses.into_iter().all(is_public) {
            return Ok(());
        }
        Err(format!(
            "{host} has a private, loopback or link-local address. An operator can allow it in TERMVAULT_FETCH_HOSTS."
        ))
    }

    pub async fn fetch(&self, url: &str) -> Result<File, ReadError> {
        let is_passing = |error: &FetchError| matches!(error, FetchError::Passing(_));
        let tries = (|| self.download(url)).retry(RETRIES).sleep(tokio::time::sleep).when(is_passing);
        let cause = match tokio::time::timeout(TIME_LIMIT, tries).await {
            Ok(Ok(file)) => return Ok(file),
            Ok(Err(FetchError::Disk(error))) => return Err(error.into()),
            Ok(Err(FetchError::Passing(cause) | FetchError::Lasting(cause))) => cause,
            Err(_) => format!("The download took more than {} s, which is the limit.", TIME_LIMIT.as_secs()),
        };
        Err(ReadError::Refused(format!("file_url: {cause}")))
    }

    async fn download(&self, url: &str) -> Result<File, FetchError> {
        let mut reply = self.follow(url).await?;
        let mut file = tokio::fs::File::from_std(tempfile::tempfile().map_err(FetchError::Disk)?);
        let mut size = 0;
        while let Some(piece) = reply.chunk().await.map_err(failure)? {
            size += piece.len() as u64;
            if size > MAX_FILE_BYTES {
                return Err(FetchError::Lasting(too_large()));
            }
            file.write_all(&piece).await.map_err(FetchError::Disk)?;
        }
        file.flush().await.map_err(FetchError::Disk)?;
        Ok(file.into_std().await)
    }

    async fn follow(&self, first: &str) -> Result<Response, FetchError> {
        let mut url = self.check(first).map_err(FetchError::Lasting)?;
        for _ in 0..=REDIRECTS {
            let host = url.host_str().unwrap_or_default();
            let found =
                tokio::net::lookup_host(format!("{host}:{}", url.port_or_known_default().unwrap_or_default())).await;
            let found = found.map_err(|_| FetchError::Passing(format!("The host {host} is unknown.")))?;
            let addresses: Vec<SocketAddr> = found.collect();
            self.admit(&url, addresses.iter().map(SocketAddr::ip)).map_err(FetchError::Lasting)?;
            let client = Client::builder().no_proxy().redirect(Policy::none()).resolve_to_addrs(host, &addresses);
            let client = client.connect_timeout(SILENCE_LIMIT).read_timeout(SILENCE_LIMIT).user_agent("Termvault");
            let reply = client.build().map_err(failure)?.get(url.clone()).send().await.map_err(failure)?;
            let next = reply.headers().get(LOCATION).and_then(|target| url.join(target.to_str().ok()?).ok());
            match next.filter(|_| reply.status().is_redirection()) {
                Some(next) => url = self.check(next.as_str()).map_err(FetchError::Lasting)?,
                None if !reply.status().is_success() => return Err(refusal(reply.status())),
                None if reply.content_length() > Some(MAX_FILE_BYTES) => return Err(FetchError::Lasting(too_large())),
                None => return Ok(reply),
            }
        }
        Err(FetchError::Lasting(format!("There were more than {REDIRECTS} redirects.")))
    }
}

fn refusal(status: StatusCode) -> FetchError {
    let cause = format!("The server answered {status}.");
    let is_passing =
        status.is_server_error() || matches!(status, StatusCode::REQUEST_TIMEOUT | StatusCode::TOO_MANY_REQUESTS);
    if is_passing { FetchError::Passing(cause) } else { FetchError::Lasting(cause) }
}

fn failure(error: reqwest::Error) -> FetchError {
    let error = error.without_url();
    let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |error| error.source());
    FetchError::Passing(format!("The download failed: {}.", causes.last().map(ToString::to_string).unwrap_or_default()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_public_addresses_pass_in_any_spelling() {
        let private = "127.0.0.1 0.0.0.0 10.1.2.3 172.31.0.1 192.168.1.1 169.254.169.254 100.64.0.1 224.0.0.1 2130706433 0x7f.1 \
            [::1] [::] [fe80::1] [fd00:ec2::254] [::ffff:10.0.0.1] [64:ff9b::a00:1] [2002:7f00:1::] [2001::1]";
        for host in private.split_whitespace() {
            assert!(Fetcher::default().check(&format!("http://{host}/")).unwrap_err().contains("private"), "{host}");
        }
        for host in ["93.184.216.34", "172.32.0.1", "[2606:2800:220:1::1]", "example.org"] {
            assert!(Fetcher::default().check(&format!("https://{host}/")).is_ok(), "{host}");
        }
        assert!(Fetcher::default().check("file:///etc/hosts").unwrap_err().contains("not an http"));
    }

    #[test]
    fn an_operator_allows_a_host_or_one_port_of_it() {
        let fetcher = Fetcher { allowed_hosts: vec!["127.0.0.1:81".into(), "10.0.0.1".into()] };
        let passes = ["http://127.0.0.1:81/", "http://127.0.0.1:82/", "http://10.0.0.1:9/"]
            .map(|url| fetcher.check(url).is_ok());
        assert_eq!(passes, [true, false, true]);
    }
}
