//! Moves SQLite's write-ahead log (WAL) into the database file, in the background. SQLite calls
//! that a checkpoint.
//!
//! Left to itself, SQLite does it inside a commit, and every table then waits while some thousand
//! scattered pages are copied. So its own threshold is set high, and a task does the work on a
//! connection of its own.
//!
//! SQLite syncs the database file only in a checkpoint that catches up with the WAL. On a busy
//! server none does unless commits are held up, so the tables still wait for that sync. The task
//! keeps the wait short by starting a round after every few megabytes.

use std::{sync::Arc, time::Duration};

use sqlx::SqlitePool;
use tokio::{sync::Semaphore, time::timeout};

/// The WAL's length, in pages, at which SQLite checkpoints inside a commit after all.
pub(super) const AUTOCHECKPOINT_PAGES: &str = "32768";

/// The WAL's length, in pages, at which the task makes it start over from its beginning.
const RESTART_PAGES: i64 = 1024;

/// A round begins after so long, or after so many rows if that is sooner.
const INTERVAL: Duration = Duration::from_secs(1);
const ROWS_IN_ROUND: u32 = 1024;

/// Counts the rows that were written since the last round, as a semaphore's permits.
#[derive(Clone)]
pub(super) struct Backlog(Arc<Semaphore>);

impl Backlog {
    pub fn new() -> Self {
        Self(Arc::new(Semaphore::new(0)))
    }

    pub fn add(&self, rows: usize) {
        self.0.add_permits(rows);
    }

    async fn wait_for_round(&self) {
        _ = timeout(INTERVAL, self.0.acquire_many(ROWS_IN_ROUND)).await;
        self.0.forget_permits(self.0.available_permits());
    }
}

/// Runs until `writer` is closed. `background` must not share a connection with it.
pub(super) async fn run(background: SqlitePool, writer: SqlitePool, backlog: Backlog) {
    let rounds = async {
        loop {
            backlog.wait_for_round().await;
            if let Err(error) = round(&background, &writer).await {
                tracing::warn!(%error, "cannot move the write-ahead log into the database");
            }
        }
    };
    _ = writer.close_event().do_until(rounds).await;
}

async fn round(background: &SqlitePool, writer: &SqlitePool) -> sqlx::Result<()> {
    if checkpoint(background).await? >= RESTART_PAGES {
        // The WAL starts over only after a checkpoint during which nothing was committed. One on
        // the writer's connection ensures that, but holds up commits, so the background goes first
        // and leaves it little to move.
        checkpoint(background).await?;
        checkpoint(writer).await?;
    }
    Ok(())
}

/// Returns the WAL's length in pages.
async fn checkpoint(pool: &SqlitePool) -> sqlx::Result<i64> {
    let pass = sqlx::query_as("PRAGMA wal_checkpoint(PASSIVE)");
    let (_busy, length, _moved): (i64, i64, i64) = pass.fetch_one(pool).await?;
    Ok(length)
}
