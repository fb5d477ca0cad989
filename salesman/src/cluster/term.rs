//! A node's sign of life: one database session that holds an advisory lock.
//!
//! Postgres frees the lock at once when the process dies, and after `idle_session_timeout` when it
//! hangs or is cut off. A node that loses the session gives up all its jobs and begins a new term.

use std::{sync::Arc, time::Duration};

use anyhow::{Context, Result};
use sqlx::postgres::PgConnectOptions;
use sqlx::{ConnectOptions, Executor, PgConnection};
use tokio::sync::watch;
use tokio::time::{sleep, timeout};
use tokio_util::sync::CancellationToken;

use crate::tasks::Tasks;

const PULSE: Duration = Duration::from_millis(500);
const ANSWER_TIME: Duration = Duration::from_secs(4);

#[derive(Clone)]
pub(super) struct Term {
    /// Random, and the key of the lock.
    pub node: i64,
    pub address: Arc<str>,
    pub over: CancellationToken,
}

/// Begins the first term, and another whenever one ends.
pub(super) async fn serve_terms(
    database: Arc<PgConnectOptions>,
    address: String,
    tasks: &Tasks,
) -> Result<watch::Receiver<Term>> {
    let (address, stop) = (Arc::<str>::from(address), tasks.stop.clone());
    let next =
        move || Term { node: rand::random(), address: address.clone(), over: stop.child_token() };
    let first = next();
    let mut session =
        begin(&database, &first).await.context("cannot register with the database")?;
    let (current, terms) = watch::channel(first);
    tasks.running.spawn(tasks.stop.clone().run_until_cancelled_owned(async move {
        loop {
            while let Ok(Ok(_)) = timeout(ANSWER_TIME, session.execute("SELECT")).await {
                sleep(PULSE).await;
            }
            tracing::error!("lost the database");
            current.borrow().over.cancel();
            drop(session);
            let term = next();
            session = loop {
                match timeout(ANSWER_TIME, begin(&database, &term)).await {
                    Ok(Ok(session)) => break session,
                    _ => sleep(PULSE).await,
                }
            };
            tracing::info!("the database is back");
            current.send_replace(term);
        }
    }));
    Ok(terms)
}

async fn begin(database: &PgConnectOptions, term: &Term) -> sqlx::Result<PgConnection> {
    let mut session = database.connect().await?;
    session.execute("SET idle_session_timeout = '5s'").await?;
    // Before the lock is taken: to its own session, a node would look dead.
    session.execute("DELETE FROM claims WHERE pg_try_advisory_xact_lock_shared(node)").await?;
    sqlx::query("SELECT pg_advisory_lock($1)").bind(term.node).execute(&mut session).await?;
    Ok(session)
}
