//! Times requests, counts what they ask of the table, and prints a row for each.

use std::time::{Duration, Instant};

use termvault_import::read::MAX_FILE_BYTES;
use termvault_store::table::Usage;

use crate::{floor::floor, support::*};

pub struct Sample {
    /// In order.
    pub times: Vec<Duration>,
    pub usage: Usage,
}

pub fn show(time: Duration) -> String {
    if time < Duration::from_secs(1) {
        format!("{:.2} ms", time.as_secs_f64() * 1e3)
    } else {
        format!("{:.2} s", time.as_secs_f64())
    }
}

pub fn note(work: &str, result: impl std::fmt::Display) {
    println!("| {work} | {result} | | | | |");
}

/// A process's resident memory in MiB: `VmHWM` for its peak, or `VmRSS`.
pub fn memory(process: &Process, field: &str) -> u64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", process.id())).unwrap_or_default();
    status
        .lines()
        .find(|line| line.starts_with(field))
        .and_then(|line| line.split_whitespace().nth(1)?.parse::<u64>().ok())
        .unwrap_or(0)
        / 1024
}

/// Waits until the process has done its work in the background, such as writing files. Returns how long that took.
pub async fn until_idle(process: &Process) -> Duration {
    const QUIET: Duration = Duration::from_millis(300);
    let ticks = || {
        let status = std::fs::read_to_string(format!("/proc/{}/stat", process.id())).unwrap_or_default();
        status.split(' ').skip(13).take(2).filter_map(|ticks| ticks.parse::<u64>().ok()).sum::<u64>()
    };
    let started = Instant::now();
    loop {
        let before = ticks();
        tokio::time::sleep(QUIET).await;
        if ticks() <= before + 1 {
            return started.elapsed() - QUIET;
        }
    }
}

async fn usage(api: &Client) -> [u64; 6] {
    let usage = api.read("/usage/").await;
    ["calls", "transactions", "read_units", "write_units", "items_written", "bytes_written"]
        .map(|field| usage[field].as_u64().unwrap())
}

/// Runs `work` so many times. It returns how long the part that counts took.
pub async fn sample(api: &Client, times: usize, mut work: impl AsyncFnMut(usize) -> Duration) -> Sample {
    let (idle, before, mut all) = (usage(api).await, usage(api).await, Vec::new());
    for round in 0..times {
        all.push(work(round).await);
    }
    let after = usage(api).await;
    // Less what asking for the usage takes.
    let [calls, transactions, read_units, write_units, items_written, bytes_written] =
        std::array::from_fn(|n| (after[n] - before[n]).saturating_sub(before[n] - idle[n]));
    all.sort_unstable();
    Sample { times: all, usage: Usage { calls, transactions, read_units, write_units, items_written, bytes_written } }
}

/// The time from sending a request to the last byte of a successful reply.
pub async fn request(api: &Client, method: &str, path: String, body: Option<Value>) -> Duration {
    let reply = api.send(method, path, |request| body.iter().fold(request, |request, body| request.json(body))).await;
    assert!(reply.status < 300 && !reply.text().contains("\"ok\":false"), "{}", reply.text());
    reply.took
}

pub async fn gets(api: &Client, times: usize, path: impl Fn(usize) -> String) -> Sample {
    // The first may build an index.
    request(api, "GET", path(0), None).await;
    sample(api, times, async |round| request(api, "GET", path(round), None).await).await
}

pub async fn timed(work: impl Future) -> Duration {
    let started = Instant::now();
    work.await;
    started.elapsed()
}

/// The file in as few parts as the limit on a file's size allows.
fn parts(mut file: &[u8]) -> Vec<Vec<u8>> {
    let mut parts = Vec::new();
    while let Some(most) = file.get(..MAX_FILE_BYTES as usize) {
        let (part, rest) = file.split_at(most.iter().rposition(|byte| *byte == b'\n').unwrap() + 1);
        parts.push(part.to_vec());
        file = rest;
    }
    parts.push(file.to_vec());
    parts
}

/// From the first byte of the upload to the finished task, in which every line must have had this outcome.
pub async fn import(api: &Client, file: &[u8], outcome: &str) -> (u64, Sample) {
    let (mut lines, mut parts) = (0, parts(file));
    let run = async |_| {
        let started = Instant::now();
        for part in parts.drain(..) {
            let (path, mut task) = (format!("/tasks/{}/", api.submit("", part).await), Value::Null);
            while task["finished_at"].is_null() {
                tokio::time::sleep(
                    (started.elapsed() / 50).clamp(Duration::from_millis(5), Duration::from_millis(200)),
                )
                .await;
                task = api.read(&path).await;
            }
            assert!(
                task["state"] == "SUCCESS" && task["report"][outcome] == task["total_lines"],
                "{}",
                task["message"]
            );
            lines += task["total_lines"].as_u64().unwrap();
        }
        started.elapsed()
    };
    let sample = sample(api, 1, run).await;
    (lines, sample)
}

impl Sample {
    pub fn percentile(&self, percent: usize) -> Duration {
        self.times[(self.times.len() * percent / 100).min(self.times.len() - 1)]
    }

    fn row(&self, work: &str, result: String, floor: String) {
        let each =
            |total: u64| format!("{:.1}", total as f64 / self.times.len() as f64).trim_end_matches(".0").to_owned();
        println!(
            "| {work} | {result} | {floor} | {} | {} | {} |",
            each(self.usage.calls),
            each(self.usage.read_units),
            each(self.usage.write_units)
        );
    }

    pub fn median(&self, work: &str) {
        self.row(
            &format!("{work}{}", if self.times.len() > 1 { " (median)" } else { "" }),
            show(self.percentile(50)),
            String::new(),
        );
    }

    pub fn tail(&self, work: &str) {
        self.row(&format!("{work} (95th percentile)"), show(self.percentile(95)), String::new());
    }

    pub async fn median_with_floor(&self, work: &str) {
        self.row(
            &format!("{work} (median)"),
            show(self.percentile(50)),
            show(floor(self.usage, self.times.len()).await),
        );
    }

    fn rate(lines: u64, time: Duration) -> String {
        format!("{:.0} lines/s", lines as f64 / time.as_secs_f64())
    }

    pub fn lines(&self, work: &str, lines: u64) {
        self.row(
            &format!("{work}, {lines} lines"),
            format!("{} in {}", Self::rate(lines, self.times[0]), show(self.times[0])),
            String::new(),
        );
    }

    pub async fn lines_with_floor(&self, work: &str, lines: u64) {
        let (time, floor) = (self.times[0], floor(self.usage, 1).await);
        let share = 100.0 * floor.as_secs_f64() / time.as_secs_f64();
        self.row(
            &format!("{work}, {lines} lines"),
            format!("{} in {}, {share:.0}% of the floor", Self::rate(lines, time), show(time)),
            Self::rate(lines, floor),
        );
    }
}
