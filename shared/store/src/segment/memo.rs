//! Values that are worked out on first use and then kept, one of each type and name.

use std::{
    any::{Any, TypeId},
    sync::{Arc, OnceLock},
};

use parking_lot::Mutex;
use termvault_model::Text;

#[derive(Default)]
pub struct Memo(Mutex<Vec<(TypeId, Text, Cell)>>);

type Cell = Arc<dyn Any + Send + Sync>;

impl Memo {
    pub fn get<M: Send + Sync + 'static>(&self, build: impl FnOnce() -> M) -> Arc<M> {
        self.named("", build)
    }

    /// While one thread builds the value, others that want it wait, and those that want another value do not.
    pub fn named<M: Send + Sync + 'static>(&self, name: &str, build: impl FnOnce() -> M) -> Arc<M> {
        let cell = {
            let mut cells = self.0.lock();
            let known = cells.iter().find(|(id, own, _)| *id == TypeId::of::<M>() && own == name);
            known.and_then(|(_, _, cell)| cell.clone().downcast::<OnceLock<Arc<M>>>().ok()).unwrap_or_else(|| {
                let cell = Arc::new(OnceLock::new());
                cells.push((TypeId::of::<M>(), name.into(), cell.clone()));
                cell
            })
        };
        cell.get_or_init(|| Arc::new(build())).clone()
    }
}
