//! Storage without AWS: dynoxide as the table, a folder or memory for blobs, and queues inside the process.

mod capacity;
mod compact;
mod connector;
mod engine;
mod faults;
mod folder;
mod guests;
mod tokens;

use std::{path::Path, sync::Arc};

use aws_sdk_dynamodb::config::{BehaviorVersion, Builder, Credentials, Region, StalledStreamProtectionConfig};
use aws_smithy_runtime_api::client::http::{SharedHttpConnector, http_client_fn};
use bytes::Bytes;
pub use capacity::Capacity;
use connector::Connector;
use dynoxide::{Database, DynoxideError};
pub use engine::TableReply;
use engine::{COMPACT, Engine, REMOVE_EXPIRED, typed};
pub use faults::{Fault, Faults};
use folder::{FolderLock, TABLE_FILE, unusable};
use object_store::memory::InMemory;
use parking_lot::Mutex;
use serde_json::json;
use termvault_model::{Error, Result};
use tokens::Tokens;

use crate::{Blobs, RetryPolicy, Store, Table, queue::MemoryQueues, table::Distance};

const TABLE: &str = "termvault";

/// The storage itself. Each `Store` made from it is like one more server on the same table.
#[derive(Clone)]
pub struct Local {
    engine: Engine,
    blobs: Blobs,
    pub queues: Arc<MemoryQueues>,
    /// For tests and benchmarks.
    pub faults: Faults,
    /// If a test or a benchmark sets it, distant stores are held to it.
    pub capacity: Arc<Mutex<Option<Capacity>>>,
    lock: Option<Arc<FolderLock>>,
}

impl Local {
    /// Opens or creates a data folder that no server is using, and keeps every other process out of it.
    pub fn open(folder: &Path) -> Result<Self> {
        let lock = FolderLock::take(folder)?;
        Self::holding(folder, lock.ok_or_else(|| unusable(folder, "another Termvault process is using it."))?)
    }

    /// The same for a server, through which commands can then reach the table.
    pub fn open_as_server(folder: &Path) -> Result<Self> {
        let local = Self::open(folder)?;
        guests::admit(folder, local.engine.clone()).map_err(|error| unusable(folder, error))?;
        local.lock.iter().for_each(|lock| lock.give_up_turn());
        Ok(local)
    }

    /// For a command that works with or without a server. Jobs that it queues wait for that server's sweep.
    pub fn open_beside_server(folder: &Path) -> Result<Self> {
        if let Some(lock) = FolderLock::take(folder)? {
            return Self::holding(folder, lock);
        }
        let engine = guests::join(folder).map_err(|error| {
            let advice = "Run the command as the server's user and on its machine, or stop the server first.";
            unusable(folder, format!("a server is using it, and cannot be reached ({error}). {advice}"))
        })?;
        Ok(Self::new(engine, folder::open_files(folder)?))
    }

    fn holding(folder: &Path, lock: FolderLock) -> Result<Self> {
        let database = folder::open_table(folder)?;
        create_table(&database).map_err(Error::internal)?;
        let path = folder.to_owned();
        let answer = move |operation: &str, body: &[u8]| match operation {
            COMPACT => compact::compact(&path),
            _ => engine::answer(&database, operation, body),
        };
        let engine = Engine::start(answer).map_err(Error::internal)?;
        Ok(Self { lock: Some(Arc::new(lock)), ..Self::new(engine, folder::open_files(folder)?) })
    }

    pub fn exists(folder: &Path) -> bool {
        folder.join(TABLE_FILE).is_file()
    }

    /// Storage for tests, which is gone when the last clone is dropped.
    pub fn memory() -> Result<Self> {
        let database = Database::memory().map_err(Error::internal)?;
        create_table(&database).map_err(Error::internal)?;
        let mut tokens = Tokens::default();
        let answer = move |operation: &str, body: &[u8]| match operation {
            "TransactWriteItems" => tokens.answer_once(body, || engine::answer(&database, operation, body)),
            _ => engine::answer(&database, operation, body),
        };
        Ok(Self::new(Engine::start(answer).map_err(Error::internal)?, Blobs::new(Arc::new(InMemory::new()), None)))
    }

    fn new(engine: Engine, blobs: Blobs) -> Self {
        Self { engine, blobs, queues: Arc::default(), faults: Faults::default(), capacity: Arc::default(), lock: None }
    }

    /// A store with empty caches.
    pub async fn store(&self) -> Result<Store> {
        self.store_at(Distance::Near).await
    }

    /// For tests and benchmarks: a store that treats this table as it would DynamoDB.
    pub async fn distant_store(&self) -> Result<Store> {
        self.store_at(Distance::Distant).await
    }

    async fn store_at(&self, distance: Distance) -> Result<Store> {
        let connector = SharedHttpConnector::new(Connector {
            engine: self.engine.clone(),
            faults: self.faults.clone(),
            distance,
            capacity: self.capacity.clone(),
            _lock: self.lock.clone(),
        });
        // The connector opens no socket, so the endpoint and the credentials are only there to satisfy the SDK.
        let config = Builder::new()
            .behavior_version(BehaviorVersion::latest())
            .region(Region::from_static("local"))
            .endpoint_url("http://127.0.0.1")
            .credentials_provider(Credentials::new("local", "local", None, None, "local"))
            .stalled_stream_protection(StalledStreamProtectionConfig::disabled())
            .http_client(http_client_fn(move |_, _| connector.clone()));
        Store::open(Table::new(config, TABLE, distance, RetryPolicy::COMMAND), self.blobs.clone(), self.queues.clone())
            .await
    }

    /// Answers one call of DynamoDB's JSON protocol, for whoever serves the table over HTTP.
    pub async fn answer(&self, operation: &str, body: Bytes) -> Result<TableReply> {
        self.engine.call(operation, body).await.map_err(Error::internal)
    }

    /// Removes expired items, which DynamoDB does by itself and dynoxide only when asked.
    pub async fn remove_expired(&self) -> Result<()> {
        self.maintain(REMOVE_EXPIRED).await
    }

    /// Makes what was deleted leave the folder's files.
    pub async fn compact(&self) -> Result<()> {
        self.maintain(COMPACT).await
    }

    async fn maintain(&self, operation: &str) -> Result<()> {
        match self.answer(operation, Bytes::new()).await? {
            TableReply { status: 200, .. } => Ok(()),
            TableReply { body, .. } => {
                Err(Error::internal(String::from_utf8_lossy(&body).trim_matches('"').to_owned()))
            }
        }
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
