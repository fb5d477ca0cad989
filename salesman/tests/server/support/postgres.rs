//! The Postgres that `.ci/postgres` provides.

use sqlx::{AssertSqlSafe, Connection, Executor, PgConnection};

/// The URL of a new, empty database; `None` if there is no Postgres to test on.
pub async fn new_database() -> Option<String> {
    let Ok(url) = std::env::var("TEST_POSTGRES_URL") else {
        eprintln!("skipped on Postgres: TEST_POSTGRES_URL is not set");
        return None;
    };
    let name = format!("test_{:x}", rand::random::<u64>());
    let mut connection = PgConnection::connect(&url).await.unwrap();
    connection.execute(AssertSqlSafe(format!("CREATE DATABASE {name}"))).await.unwrap();
    Some(format!("{url}{}dbname={name}", if url.contains('?') { '&' } else { '?' }))
}
