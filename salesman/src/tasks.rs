//! What every part of a running server needs: its tasks, its locks and the time.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{SystemTime, UNIX_EPOCH};

use tokio_util::{sync::CancellationToken, task::TaskTracker};

/// The tasks that a shutdown tells to stop, and then waits for.
#[derive(Clone, Default)]
pub(crate) struct Tasks {
    pub stop: CancellationToken,
    pub running: TaskTracker,
}

/// Locks `mutex`. One request's panic must not take the others with it, so poison is ignored.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Milliseconds since 1970.
pub(crate) fn now() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |since| since.as_millis() as u64)
}
