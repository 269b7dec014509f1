//! What the routes of exports answer. OCL's clients tell the cases apart by their status.

use http::StatusCode;
use schemars::SchemaGenerator;
use termvault_http::{Reply, ReplyDescription, Respond};
use termvault_import::write::FileFormat;
use termvault_model::Result;

pub(crate) enum ExportLocation {
    Absent,
    Building,
    Converting,
    At(String),
}

impl Respond for ExportLocation {
    fn respond(self) -> Result<Reply> {
        Ok(match self {
            Self::Absent => Reply::empty(StatusCode::NO_CONTENT),
            Self::Building => Reply::empty(StatusCode::ALREADY_REPORTED),
            Self::Converting => Reply::empty(StatusCode::ALREADY_REPORTED).header("retry-after", "1"),
            Self::At(url) => Reply::redirect(StatusCode::FOUND, url).header("cache-control", "no-store"),
        })
    }

    fn describe(_: &mut SchemaGenerator) -> Vec<ReplyDescription> {
        vec![
            ReplyDescription::empty(StatusCode::FOUND, "The file is at the Location"),
            ReplyDescription::empty(StatusCode::NO_CONTENT, "There is no export"),
            ReplyDescription::empty(StatusCode::ALREADY_REPORTED, "It is being built"),
        ]
    }
}

pub(crate) enum Started {
    Now,
    Earlier,
    Finished,
    FinishedAt { base_url: String, path: String },
}

impl Respond for Started {
    fn respond(self) -> Result<Reply> {
        Ok(match self {
            Self::Now => Reply::empty(StatusCode::ACCEPTED),
            Self::Earlier => Reply::empty(StatusCode::ALREADY_REPORTED),
            Self::Finished => Reply::empty(StatusCode::NO_CONTENT),
            Self::FinishedAt { base_url, path } => {
                Reply::redirect(StatusCode::SEE_OTHER, base_url + &path).header("url", path)
            }
        })
    }

    fn describe(_: &mut SchemaGenerator) -> Vec<ReplyDescription> {
        vec![
            ReplyDescription::empty(StatusCode::ACCEPTED, "It will be built"),
            ReplyDescription::empty(StatusCode::NO_CONTENT, "It is there, and noRedirect was given"),
            ReplyDescription::empty(StatusCode::ALREADY_REPORTED, "It is being built"),
            ReplyDescription::empty(StatusCode::SEE_OTHER, "It is there"),
        ]
    }
}

pub(crate) struct Download(pub(super) Reply);

impl Respond for Download {
    fn respond(self) -> Result<Reply> {
        Ok(self.0)
    }

    fn describe(_: &mut SchemaGenerator) -> Vec<ReplyDescription> {
        FileFormat::ALL.into_iter().map(|format| ReplyDescription::file(format.media_type())).collect()
    }
}
