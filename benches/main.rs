//! `cargo bench [-- PART…]` drives the release server over HTTP, and prints the figures of docs/performance.md.
#![expect(clippy::unwrap_used, reason = "a benchmark that meets an error should stop")]

mod capacity;
mod cold;
mod dictionary;
mod floor;
mod functions;
mod library;
mod measure;
mod move_in;
mod national;
mod picking;
mod pressure;
mod ring;
mod shapes;
mod soak;
#[path = "../tests/api/support/mod.rs"]
#[expect(dead_code, unused_imports, reason = "the tests use the rest")]
mod support;
mod workbook;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const USUAL: [&str; 15] = [
    "tenth",
    "national",
    "move-in",
    "workbook",
    "capacity",
    "hierarchy",
    "collection",
    "ring",
    "picking",
    "export",
    "sources",
    "versions",
    "pressure",
    "soak",
    "functions",
];

#[tokio::main]
async fn main() {
    let named: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for part in if named.is_empty() { USUAL.map(String::from).into() } else { named } {
        println!(
            "\n## {part}\n\n| Work | Result | Floor | Calls | Read units | Write units |\n| --- | --- | --- | --- | --- | --- |"
        );
        match part.as_str() {
            "tenth" => national::run(0.1).await,
            "national" => national::run(1.0).await,
            "tenfold" => national::run(10.0).await,
            "library" => library::run().await,
            "move-in" => move_in::run().await,
            "workbook" => workbook::run().await,
            "capacity" => capacity::run().await,
            "hierarchy" => shapes::hierarchy().await,
            "collection" => shapes::collection().await,
            "ring" => ring::run().await,
            "picking" => picking::run().await,
            "export" => shapes::export().await,
            "sources" => shapes::many_sources().await,
            "versions" => shapes::many_versions().await,
            "functions" => functions::run().await,
            "pressure" => pressure::run().await,
            "soak" => soak::run().await,
            _ => panic!("The parts are {}, tenfold and library.", USUAL.join(", ")),
        }
    }
}
