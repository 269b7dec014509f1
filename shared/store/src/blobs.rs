//! Files: imports, checkpoints and exports. They are in S3 on AWS, and in a folder locally.

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom},
    ops::Range,
    path::PathBuf,
    sync::{Arc, OnceLock},
    time::Duration,
};

use bytes::Bytes;
use futures::{StreamExt, TryStreamExt, stream::BoxStream};
use object_store::{
    Attribute, Attributes, ObjectStore, ObjectStoreExt,
    aws::{AmazonS3, AmazonS3Builder},
    buffered::BufWriter,
    path::Path,
    signer::Signer,
};
use termvault_model::{Error, ErrorKind, Result, Time};
use tokio::io::AsyncWriteExt;

/// How long a presigned URL works.
const SIGNED_FOR: Duration = Duration::from_secs(3600);

#[derive(Clone)]
pub struct Blobs(Backend);

#[derive(Clone)]
enum Backend {
    /// With its folder, unless it is in memory.
    Plain(Arc<dyn ObjectStore>, Option<Arc<PathBuf>>),
    /// The client is built on first use: that reads the system's certificates, which most requests need not wait for.
    S3(Arc<(AmazonS3Builder, OnceLock<Result<Arc<AmazonS3>>>)>),
}

pub struct BlobInfo {
    pub path: String,
    pub size: u64,
    pub modified: Time,
}

fn fault(cause: impl std::error::Error + Send + Sync + 'static) -> Error {
    Error::new(ErrorKind::Unavailable, "The file store failed. Try again shortly.").caused_by(cause)
}

fn found<T>(result: object_store::Result<T>) -> Result<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(object_store::Error::NotFound { .. }) => Ok(None),
        Err(error) => Err(fault(error)),
    }
}

impl Blobs {
    pub(crate) fn new(store: Arc<dyn ObjectStore>, folder: Option<PathBuf>) -> Self {
        Self(Backend::Plain(store, folder.map(Arc::new)))
    }

    pub(crate) fn s3(builder: AmazonS3Builder) -> Self {
        Self(Backend::S3(Arc::new((builder, OnceLock::new()))))
    }

    fn bucket(&self) -> Result<Option<Arc<AmazonS3>>> {
        let Backend::S3(lazy) = &self.0 else { return Ok(None) };
        lazy.1.get_or_init(|| lazy.0.clone().build().map(Arc::new).map_err(Error::internal)).clone().map(Some)
    }

    fn store(&self) -> Result<Arc<dyn ObjectStore>> {
        match (&self.0, self.bucket()?) {
            (Backend::Plain(store, _), _) => Ok(store.clone()),
            (_, bucket) => Ok(bucket.ok_or_else(|| Error::internal("There is no bucket."))?),
        }
    }

    /// A blob is replaced whole or not at all.
    pub async fn put(&self, path: &str, bytes: Bytes) -> Result<()> {
        self.store()?.put(&Path::from(path), bytes.into()).await.map(drop).map_err(fault)
    }

    pub async fn get(&self, path: &str) -> Result<Option<Bytes>> {
        let store = self.store()?;
        found(async { store.get(&Path::from(path)).await?.bytes().await }.await)
    }

    /// `None` if the blob is missing, or ends before the range does.
    pub async fn get_range(&self, path: &str, range: Range<u64>) -> Result<Option<Bytes>> {
        match found(self.store()?.get_range(&Path::from(path), range.clone()).await) {
            Ok(bytes) => Ok(bytes.filter(|bytes| bytes.len() as u64 == range.end - range.start)),
            Err(_) if self.size(path).await? < Some(range.end) => Ok(None),
            Err(error) => Err(error),
        }
    }

    pub(crate) fn is_folder(&self) -> bool {
        matches!(self.0, Backend::Plain(_, Some(_)))
    }

    /// The same for blobs in a folder. It blocks, for less time than handing it to another thread would take.
    pub(crate) fn read_from_folder(&self, path: &str, range: Range<u64>) -> Result<Option<Vec<u8>>> {
        let Backend::Plain(_, Some(folder)) = &self.0 else { return Err(Error::internal("There is no folder.")) };
        let mut bytes = vec![0; (range.end - range.start) as usize];
        let read = File::open(folder.join(path))
            .and_then(|mut file| file.seek(SeekFrom::Start(range.start)).and_then(|_| file.read_exact(&mut bytes)));
        match read {
            Ok(()) => Ok(Some(bytes)),
            Err(error) if matches!(error.kind(), io::ErrorKind::NotFound | io::ErrorKind::UnexpectedEof) => Ok(None),
            Err(error) => Err(fault(error)),
        }
    }

    /// False if there is nothing to copy.
    pub async fn copy(&self, from: &str, to: &str) -> Result<bool> {
        Ok(found(self.store()?.copy(&Path::from(from), &Path::from(to)).await)?.is_some())
    }

    pub async fn size(&self, path: &str) -> Result<Option<u64>> {
        Ok(found(self.store()?.head(&Path::from(path)).await)?.map(|meta| meta.size))
    }

    /// The blob's size, and its bytes piece by piece.
    pub async fn stream(&self, path: &str) -> Result<Option<(u64, BoxStream<'static, Result<Bytes>>)>> {
        let reply = found(self.store()?.get(&Path::from(path)).await)?;
        Ok(reply.map(|reply| (reply.meta.size, reply.into_stream().map_err(fault).boxed())))
    }

    /// Stores the whole of a file, in bounded memory.
    pub async fn put_file(&self, path: &str, file: File) -> Result<()> {
        self.put_with(path, file, Attributes::new()).await
    }

    /// The same, for a file that clients fetch at its own URL, and so must carry its own headers.
    pub async fn put_download(&self, path: &str, file: File, headers: &http::HeaderMap) -> Result<()> {
        let kept = [
            (Attribute::ContentType, "content-type"),
            (Attribute::ContentDisposition, "content-disposition"),
            (Attribute::ContentEncoding, "content-encoding"),
        ];
        let given = kept
            .into_iter()
            .filter_map(|(attribute, name)| Some((attribute, headers.get(name)?.to_str().ok()?.to_owned())));
        self.put_with(path, file, given.filter(|_| matches!(self.0, Backend::S3(_))).collect()).await
    }

    async fn put_with(&self, path: &str, mut file: File, attributes: Attributes) -> Result<()> {
        file.rewind().map_err(fault)?;
        let mut reader = tokio::io::BufReader::with_capacity(1 << 20, tokio::fs::File::from_std(file));
        let mut writer = BufWriter::with_capacity(self.store()?, Path::from(path), 8 << 20)
            .with_max_concurrency(2)
            .with_attributes(attributes);
        if let Err(error) = tokio::io::copy_buf(&mut reader, &mut writer).await {
            let _ = writer.abort().await;
            return Err(fault(error));
        }
        writer.shutdown().await.map_err(fault)
    }

    /// A copy of the blob in a temporary file, which is gone when it is closed.
    pub async fn get_file(&self, path: &str) -> Result<Option<File>> {
        let Some((_, mut pieces)) = self.stream(path).await? else { return Ok(None) };
        let mut file = tokio::fs::File::from_std(tempfile::tempfile().map_err(fault)?);
        while let Some(piece) = pieces.try_next().await? {
            file.write_all(&piece).await.map_err(fault)?;
        }
        file.flush().await.map_err(fault)?;
        let mut file = file.into_std().await;
        file.rewind().map_err(fault)?;
        Ok(Some(file))
    }

    /// Every blob below a folder.
    pub async fn list(&self, folder: &str) -> Result<Vec<BlobInfo>> {
        let info = |meta: object_store::ObjectMeta| BlobInfo {
            path: meta.location.to_string(),
            size: meta.size,
            modified: Time(meta.last_modified.timestamp_micros()),
        };
        self.store()?.list(Some(&Path::from(folder))).map_ok(info).try_collect().await.map_err(fault)
    }

    pub async fn delete(&self, path: &str) -> Result<()> {
        found(self.store()?.delete(&Path::from(path)).await).map(drop)
    }

    pub async fn delete_folder(&self, folder: &str) -> Result<()> {
        for blob in self.list(folder).await? {
            self.delete(&blob.path).await?;
        }
        Ok(())
    }

    /// A URL at which anyone may make this one request, or `None` where blobs have no URLs. It works for an hour, or
    /// until the credentials that signed it expire.
    pub async fn signed_url(&self, method: http::Method, path: &str) -> Result<Option<String>> {
        let Some(signer) = self.bucket()? else { return Ok(None) };
        Ok(Some(signer.signed_url(method, &Path::from(path), SIGNED_FOR).await.map_err(fault)?.into()))
    }
}
