//! SQLite: one writer, a few readers, and one server to a file.

use std::fs::{File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use anyhow::{Context, Result, bail, ensure};
use card_salesman_migrations::SQLITE;
use sqlx::sqlite::{SqliteConnectOptions, SqliteJournalMode, SqlitePoolOptions, SqliteSynchronous};
use sqlx::{ConnectOptions, SqlitePool};

use super::migrations::{explain, migrator};
use super::{Access, Row, TableNumber, to_i64, wal};

const READERS: u32 = 4;

/// A disk with no room for so many bytes counts as full.
const PROBE_BYTES: usize = 64 * 1024;

/// Statements that insert 1 to 32 rows. Each trip to SQLite's thread costs more than a row does.
static INSERTS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let insert =
        |rows| format!("INSERT INTO entries VALUES {}", vec!["(?,?,?,?,?)"; rows].join(","));
    (1..=32).map(insert).collect()
});

#[derive(Clone)]
pub(crate) struct Sqlite {
    pub(super) readers: SqlitePool,
    pub(super) writer: SqlitePool,
    /// The connection on which [`wal`] works.
    background: SqlitePool,
    backlog: wal::Backlog,
    /// The locked file that keeps other servers off this database.
    lock: Option<Arc<File>>,
    /// The database's folder, locked while it is being tried for room.
    folder: Arc<tokio::sync::Mutex<PathBuf>>,
}

/// The file that a `sqlite:` URL names.
pub(super) fn path(url: &str) -> Result<PathBuf> {
    let options: SqliteConnectOptions = url.parse().context("the database's URL is malformed")?;
    let is_file = !url.contains(":memory:") && options.get_filename().file_name().is_some();
    ensure!(is_file, "the database's URL must name a file, such as sqlite:club.db");
    Ok(options.get_filename().into())
}

/// Opens or creates a file that only its owner can read.
fn private_file(path: &Path) -> Result<File> {
    let mut options = File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    // Windows cannot lock a file that is open only for appending.
    let file = options.read(true).write(true).create(true).truncate(false).open(path);
    file.with_context(|| format!("cannot open {}", path.display()))
}

/// Creates the database's file if need be, and takes the lock that keeps other servers off it.
fn lock_database(path: &Path) -> Result<File> {
    let lock = private_file(&path.with_added_extension("lock"))?;
    match lock.try_lock() {
        Ok(()) => {}
        Err(TryLockError::WouldBlock) => {
            bail!("another server is using {}; only Postgres can be shared", path.display())
        }
        // Without the lock, two servers could sign two histories for one table.
        Err(TryLockError::Error(error)) => {
            bail!("cannot lock {}: {error}; keep it on a local disk", path.display())
        }
    }
    if !path.exists() {
        private_file(path)?;
    }
    Ok(lock)
}

impl Sqlite {
    pub(super) async fn open(path: &Path, access: Access) -> Result<Self> {
        ensure!(
            access == Access::Append || path.exists(),
            "there is no database at {}",
            path.display()
        );
        let lock = match access {
            Access::Append => Some(lock_database(path)?),
            Access::Maintain => None,
        };
        let opened = Self::connect(path, lock).await;
        opened.with_context(|| format!("cannot use the database {}", path.display()))
    }

    async fn connect(path: &Path, lock: Option<File>) -> Result<Self> {
        // With less than `Full`, a power cut could take back an entry that players have seen.
        let options = SqliteConnectOptions::new()
            .filename(path)
            .journal_mode(SqliteJournalMode::Wal)
            .synchronous(SqliteSynchronous::Full)
            // On macOS a plain sync leaves the data in the drive's cache.
            .pragma("fullfsync", "on")
            .pragma("wal_autocheckpoint", wal::AUTOCHECKPOINT_PAGES)
            .disable_statement_logging();
        let pool = |connections| {
            let pool = SqlitePoolOptions::new().max_connections(connections);
            pool.test_before_acquire(false).idle_timeout(None).max_lifetime(None)
        };
        let writer = pool(1).connect_with(options.clone()).await?;
        migrator(SQLITE).run(&writer).await.map_err(explain)?;
        let background = pool(1).connect_lazy_with(options.clone());
        let readers = pool(READERS).connect_with(options.pragma("query_only", "on")).await?;
        let backlog = wal::Backlog::new();
        tokio::spawn(wal::run(background.clone(), writer.clone(), backlog.clone()));
        let folder = Arc::new(std::path::absolute(path)?.with_file_name("").into());
        Ok(Self { readers, writer, background, backlog, lock: lock.map(Arc::new), folder })
    }

    /// Writes a nameless file beside the database. A trial commit would not do: it may fit into a
    /// part of the write-ahead log that is free, and it would make every game wait for a sync.
    pub(super) async fn check_room(&self) -> io::Result<()> {
        let folder = self.folder.clone().lock_owned().await;
        let write = move || tempfile::tempfile_in(&*folder)?.write_all(&[1; PROBE_BYTES]);
        tokio::task::spawn_blocking(write).await?
    }

    pub(super) async fn close(&self) {
        // The last connection to close removes the write-ahead log, so the writer is awaited last.
        // Its `close` is called first, because that call already stops the `wal` task.
        let writer = self.writer.close();
        self.background.close().await;
        self.readers.close().await;
        writer.await;
        if let Some(lock) = &self.lock {
            _ = lock.unlock();
        }
    }

    pub(super) async fn append(&self, rows: &[(TableNumber, &Row)]) -> sqlx::Result<()> {
        let insert = |rows: &[(TableNumber, &Row)]| {
            rows.iter().fold(
                sqlx::query(INSERTS[rows.len() - 1].as_str()),
                |query, (table, row)| {
                    let query = query.bind(table.0).bind(to_i64(row.seq)).bind(to_i64(row.time));
                    query.bind(to_i64(row.start)).bind(&row.line)
                },
            )
        };
        let mut connection = self.writer.acquire().await?;
        let written = async {
            // A single statement is atomic without a transaction.
            if rows.len() <= INSERTS.len() {
                return insert(rows).execute(&mut *connection).await;
            }
            sqlx::query("BEGIN IMMEDIATE").execute(&mut *connection).await?;
            for rows in rows.chunks(INSERTS.len()) {
                insert(rows).execute(&mut *connection).await?;
            }
            sqlx::query("COMMIT").execute(&mut *connection).await
        }
        .await;
        if written.is_err() {
            // After some errors SQLite has rolled back already, and then this one fails.
            _ = sqlx::query("ROLLBACK").execute(&mut *connection).await;
        }
        self.backlog.add(rows.len());
        written.map(drop)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn commits_reach_the_platter_and_a_folder_that_takes_no_file_is_noticed() {
        let folder = tempfile::tempdir().unwrap();
        let sqlite = Sqlite::open(&folder.path().join("club.db"), Access::Append).await.unwrap();
        for pool in [&sqlite.writer, &sqlite.background] {
            let is_on: bool = sqlx::query_scalar("PRAGMA fullfsync").fetch_one(pool).await.unwrap();
            assert!(is_on);
        }
        sqlite.check_room().await.unwrap();
        sqlite.close().await;
        sqlite.folder.lock().await.push("missing");
        assert!(sqlite.check_room().await.is_err());
    }

    #[tokio::test]
    async fn a_database_of_a_later_release_is_refused_with_the_remedy() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("club.db");
        let sqlite = Sqlite::open(&path, Access::Append).await.unwrap();
        let later = "UPDATE _sqlx_migrations SET version = 1000 WHERE version = 2";
        sqlx::query(later).execute(&sqlite.writer).await.unwrap();
        sqlite.close().await;
        let error = Sqlite::open(&path, Access::Append).await.err().unwrap();
        assert!(format!("{error:#}").contains("a later release has upgraded it"), "{error:#}");
    }
}
