//! A server process, a client of its bus, and players who buy decks.

mod buyers;
mod client;
mod desk;
mod node;
mod postgres;

pub use buyers::{Buyers, identity};
pub use client::{Client, payload};
pub use node::{Node, Table, assert_problem, salesman, settings};
pub use postgres::new_database;

/// Longer than any of the server's own deadlines, so that a test fails rather than hangs.
pub const PATIENCE: std::time::Duration = std::time::Duration::from_secs(40);

/// Tries `attempt` until it gives something.
pub async fn eventually<T>(mut attempt: impl AsyncFnMut() -> Option<T>) -> T {
    let attempts = async {
        loop {
            match attempt().await {
                Some(found) => return found,
                None => tokio::time::sleep(std::time::Duration::from_millis(50)).await,
            }
        }
    };
    tokio::time::timeout(PATIENCE, attempts).await.expect("it never came about")
}
