//! Serves the console, which is compiled in. Its files stand below a digest of them all, so browsers may keep them.

use std::sync::LazyLock;

use http::Method;
use include_dir::{Dir, include_dir};
use schemars::SchemaGenerator;
use sha2::{Digest, Sha256};
use termvault_http::{Call, NoParams, Reply, ReplyDescription, Respond, Route, route};
use termvault_model::{Error, Result};

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/web");

static DIGEST: LazyLock<String> = LazyLock::new(|| {
    fn add(folder: &Dir, digest: Sha256) -> Sha256 {
        let digest = folder.files().fold(digest, |digest, file| digest.chain_update(file.contents()));
        folder.dirs().fold(digest, |digest, folder| add(folder, digest))
    }
    hex::encode(&add(&FILES, Sha256::new()).finalize()[..6])
});

pub fn routes() -> Vec<Route> {
    vec![
        route("GET /console/", "Serve the console", page),
        route("GET /console/{*file}", "Serve a file of the console", file),
    ]
}

/// The page, or one of the files that it loads.
struct WebFile(Reply);

impl Respond for WebFile {
    fn respond(self) -> Result<Reply> {
        Ok(self.0)
    }

    fn describe(_: &mut SchemaGenerator) -> Vec<ReplyDescription> {
        vec![ReplyDescription::text("text/html")]
    }
}

async fn file(call: Call, _: NoParams) -> Result<WebFile> {
    let path = call.path().trim_start_matches("/console/");
    let (digest, name) = path.split_once('/').unwrap_or(("", path));
    let file = FILES.get_file(name).ok_or_else(|| Error::not_found("The console has no such file."))?;
    let content_type = match name.rsplit('.').next() {
        Some("js" | "mjs") => "text/javascript; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("svg") => "image/svg+xml",
        Some("csv") => "text/csv; charset=utf-8",
        _ => "text/plain; charset=utf-8",
    };
    let caching = if digest == *DIGEST { "public, max-age=31536000, immutable" } else { "no-cache" };
    Ok(WebFile(Reply::new(content_type, file.contents()).header("cache-control", caching)))
}

async fn page(call: Call, _: NoParams) -> Result<WebFile> {
    let template = FILES.get_file("index.html").and_then(|file| file.contents_utf8()).unwrap_or_default();
    let html = template.replace("{assets}", &format!("{}/console/{}", call.app.path_prefix(), *DIGEST));
    // On AWS, large uploads and exports go straight to the bucket.
    let bucket =
        call.app.store.blobs.signed_url(Method::GET, "exports").await?.and_then(|url| url::Url::parse(&url).ok());
    let policy = format!(
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'{}; \
         base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
        bucket.map(|url| format!(" {}", url.origin().ascii_serialization())).unwrap_or_default(),
    );
    let reply = Reply::new("text/html; charset=utf-8", html).header("content-security-policy", policy);
    Ok(WebFile(reply.header("cache-control", "no-cache").header("referrer-policy", "no-referrer")))
}
