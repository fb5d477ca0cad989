//! Postgres, which several nodes can share.

use std::{io, time::Duration};

use anyhow::{Context, Result, ensure};
use card_salesman_migrations::POSTGRES;
use sqlx::postgres::{PgConnectOptions, PgPoolOptions};
use sqlx::{ConnectOptions, Connection, Executor, PgPool};

use super::{Access, Row, TableNumber, migrations::explain, migrations::migrator, to_i64};

const READERS: u32 = 8;
const WRITERS: u32 = 3;
const ACQUIRE_TIME: Duration = Duration::from_secs(3);

/// If a commit takes longer, its connection is presumed to have died silently.
const COMMIT_TIME: Duration = Duration::from_secs(10);

#[derive(Clone)]
pub(crate) struct Postgres {
    pub readers: PgPool,
    pub(super) writer: PgPool,
}

pub(super) fn options(url: &str) -> Result<PgConnectOptions> {
    let options: PgConnectOptions = url.parse().context("the database's URL is malformed")?;
    // PgBouncer refuses a client that sets `extra_float_digits`, and no column holds a float.
    Ok(options.application_name("salesman").extra_float_digits(None).disable_statement_logging())
}

impl Postgres {
    pub(super) async fn open(options: &PgConnectOptions, access: Access) -> Result<Self> {
        // This uses a single connection: a pool would only report that it timed out, and not why.
        let migrate = async {
            let mut connection = tokio::time::timeout(COMMIT_TIME, options.connect()).await??;
            let in_use = sqlx::query_scalar("SELECT to_regclass('bus') IS NOT NULL");
            let in_use: bool = in_use.fetch_one(&mut connection).await?;
            ensure!(access == Access::Append || in_use, "no server has ever used it");
            migrator(POSTGRES).run_direct(None, &mut connection, false).await.map_err(explain)?;
            anyhow::Ok(connection.close().await?)
        };
        let host = options.get_host();
        let port = options.get_port();
        migrate.await.with_context(|| format!("cannot use the database at {host}:{port}"))?;

        let pool = |size| PgPoolOptions::new().max_connections(size).acquire_timeout(ACQUIRE_TIME);
        // Whatever the server's default, a commit must be on disk before anyone sees it.
        let durable = "SELECT set_config('synchronous_commit', 'on', false) \
                       WHERE current_setting('synchronous_commit') = 'off'";
        let writer = pool(WRITERS).after_connect(move |connection, _| {
            Box::pin(async move { connection.execute(durable).await.map(drop) })
        });
        let readers = pool(READERS).connect_lazy_with(options.clone());
        let writer = writer.connect_lazy_with(options.clone());
        Ok(Self { readers, writer })
    }

    pub(super) async fn close(&self) {
        self.readers.close().await;
        self.writer.close().await;
    }

    pub(super) async fn append(&self, rows: &[(TableNumber, &Row)]) -> sqlx::Result<()> {
        let sql = "INSERT INTO entries SELECT * FROM \
                   unnest($1::bigint[], $2::bigint[], $3::bigint[], $4::bigint[], $5::text[])";
        let column =
            |of: fn(&Row) -> u64| rows.iter().map(|(_, row)| to_i64(of(row))).collect::<Vec<_>>();
        let insert = sqlx::query(sql)
            .bind(rows.iter().map(|(table, _)| table.0).collect::<Vec<_>>())
            .bind(column(|row| row.seq))
            .bind(column(|row| row.time))
            .bind(column(|row| row.start))
            .bind(rows.iter().map(|(_, row)| row.line.as_str()).collect::<Vec<_>>());
        let mut connection = self.writer.acquire().await?;
        match tokio::time::timeout(COMMIT_TIME, insert.execute(&mut *connection)).await {
            Ok(written) => written.map(drop),
            Err(_) => {
                // The connection is presumed dead, so it must not go back into the pool.
                drop(connection.detach());
                Err(io::Error::from(io::ErrorKind::TimedOut).into())
            }
        }
    }
}
