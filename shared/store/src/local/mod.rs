//! Storage without AWS: dynoxide as the table, a folder or memory for blobs, and queues inside the process.

mod compact;
mod connector;

use std::{
    fs::{File, TryLockError},
    path::Path,
    sync::Arc,
};

use aws_sdk_dynamodb::config::{BehaviorVersion, Builder, Credentials, Region, StalledStreamProtectionConfig};
use aws_smithy_runtime_api::client::http::{SharedHttpConnector, http_client_fn};
pub use compact::compact;
use connector::{Connector, typed};
pub use connector::{Fault, Faults};
use dynoxide::{Database, DynoxideError};
use object_store::{ObjectStore, local::LocalFileSystem, memory::InMemory};
use serde_json::json;
use termvault_model::{Error, Result};

use crate::{Blobs, Store, Table, queue::MemoryQueues};

const TABLE: &str = "termvault";
const TABLE_FILE: &str = "table.sqlite";
const FILES_FOLDER: &str = "files";

/// The storage itself. Each `Store` made from it is like one more server on the same table.
#[derive(Clone)]
pub struct Local {
    database: Database,
    blobs: Blobs,
    pub queues: Arc<MemoryQueues>,
    /// For tests and benchmarks.
    pub faults: Faults,
    _lock: Option<Arc<File>>,
}

impl Local {
    /// Opens or creates a data folder, and keeps every other server out of it.
    pub fn open(folder: &Path) -> Result<Self> {
        std::fs::create_dir_all(folder).map_err(|error| unusable(folder, error))?;
        let lock = File::create(folder.join("lock")).map_err(|error| unusable(folder, error))?;
        lock.try_lock().map_err(|error| match error {
            TryLockError::WouldBlock => unusable(folder, "another Termvault process is using it."),
            TryLockError::Error(error) => unusable(folder, error),
        })?;
        Ok(Self { _lock: Some(Arc::new(lock)), ..Self::open_unlocked(folder)? })
    }

    /// For a tool that works beside a server. Only one server may run, because the queues are in its memory.
    pub fn open_unlocked(folder: &Path) -> Result<Self> {
        let files = folder.join(FILES_FOLDER);
        let table = folder.join(TABLE_FILE);
        std::fs::create_dir_all(&files).map_err(|error| unusable(folder, error))?;
        let table = table.to_str().ok_or_else(|| unusable(folder, "its name is not valid Unicode."))?;
        let database = Database::new(table).map_err(|error| unusable(folder, error))?;
        let blobs = LocalFileSystem::new_with_prefix(files).map_err(|error| unusable(folder, error))?;
        Self::new(database, Arc::new(blobs.with_fsync(true).with_automatic_cleanup(true)))
    }

    pub fn exists(folder: &Path) -> bool {
        folder.join(TABLE_FILE).is_file()
    }

    /// Storage that is gone when the last clone is dropped.
    pub fn memory() -> Result<Self> {
        Self::new(Database::memory().map_err(Error::internal)?, Arc::new(InMemory::new()))
    }

    fn new(database: Database, blobs: Arc<dyn ObjectStore>) -> Result<Self> {
        create_table(&database).map_err(Error::internal)?;
        Ok(Self { database, blobs: Blobs::new(blobs), queues: Arc::default(), faults: Faults::default(), _lock: None })
    }

    /// A store with empty caches.
    pub async fn store(&self) -> Result<Store> {
        let connector = SharedHttpConnector::new(Connector {
            database: self.database.clone(),
            faults: self.faults.clone(),
            thread: connector::start_thread().map_err(Error::internal)?,
        });
        // The connector opens no socket, so the endpoint and the credentials are only there to satisfy the SDK.
        let config = Builder::new()
            .behavior_version(BehaviorVersion::latest())
            .region(Region::from_static("local"))
            .endpoint_url("http://127.0.0.1")
            .credentials_provider(Credentials::new("local", "local", None, None, "local"))
            .stalled_stream_protection(StalledStreamProtectionConfig::disabled())
            .http_client(http_client_fn(move |_, _| connector.clone()));
        Store::open(Table::new(config, TABLE), self.blobs.clone(), self.queues.clone()).await
    }

    /// Answers one call of DynamoDB's JSON protocol with a status and a body, for whoever serves the table over HTTP.
    pub fn answer(&self, operation: &str, body: &[u8]) -> (u16, Vec<u8>) {
        connector::answer(&self.database, operation, body)
    }

    /// Removes expired items, which DynamoDB does by itself and dynoxide only when asked.
    pub async fn remove_expired(&self) -> Result<()> {
        let database = self.database.clone();
        let swept = tokio::task::spawn_blocking(move || database.sweep_ttl()).await.map_err(Error::internal)?;
        swept.map(drop).map_err(Error::internal)
    }
}

fn create_table(database: &Database) -> dynoxide::Result<()> {
    let table = json!({
        "TableName": TABLE,
        "BillingMode": "PAY_PER_REQUEST",
        "KeySchema": [{"AttributeName": "pk", "KeyType": "HASH"}, {"AttributeName": "sk", "KeyType": "RANGE"}],
        "AttributeDefinitions": [
            {"AttributeName": "pk", "AttributeType": "S"},
            {"AttributeName": "sk", "AttributeType": "S"},
        ],
    });
    match typed(table.to_string().as_bytes(), |request| database.create_table(request)) {
        Err(DynoxideError::ResourceInUseException(_)) => return Ok(()),
        created => created?,
    };
    let expiry = json!({"TableName": TABLE, "TimeToLiveSpecification": {"AttributeName": "expires", "Enabled": true}});
    typed(expiry.to_string().as_bytes(), |request| database.update_time_to_live(request)).map(drop)
}

fn unusable(folder: &Path, cause: impl std::fmt::Display) -> Error {
    Error::internal(format!("The data folder {} cannot be opened: {cause}", folder.display()))
}
