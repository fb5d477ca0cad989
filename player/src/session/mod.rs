//! Drives a client: its connection, its storage and its trips to the Salesman.
//!
//! A session has a thread of its own, because it computes and waits for the disk.

mod driver;
mod feed;
mod link;
mod start;
mod visits;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Context, Result};
use card_salesman_table::Invite;
use card_salesman_table::client::{Command, Pilot};
use card_salesman_table::event::Event;
use card_salesman_table::view::View;
use tokio::sync::{mpsc, oneshot};

use crate::home::Seat;
use driver::Driver;
use feed::Feed;

/// Updates or commands that wait in a channel.
const CHANNEL: usize = 64;

/// What a session tells its screen.
#[derive(Debug)]
pub enum Update {
    /// The table, after each batch of entries or commands and at least once a second.
    View(Box<View>),
    /// Something happened.
    Event(Event),
    /// `None` when connected; while reconnecting, why.
    Connection(Option<String>),
    /// A command was not sent, and why.
    Rejected(String),
}

/// Somebody who sits.
pub struct Sitter {
    /// His name.
    pub name: String,
    /// Who makes his moves.
    pub pilot: Pilot,
    /// His files.
    pub seat: Seat,
    /// Milliseconds to hold each move back, so that a person can follow a bot's play.
    pub pause: Counter,
}

/// A number that two threads share.
#[derive(Clone, Debug, Default)]
pub struct Counter(Arc<AtomicU64>);

/// The screen's end of a session.
pub struct Screen {
    /// Closes when the session is over.
    pub updates: mpsc::Receiver<Update>,
    /// The user's wishes.
    pub commands: mpsc::Sender<Command>,
    /// How many updates were dropped because the screen fell too far behind.
    pub dropped: Counter,
}

/// A running session. Dropping it stops it.
pub struct Session {
    stop: oneshot::Sender<()>,
    ending: oneshot::Receiver<Ending>,
}

/// What is left when a session is over.
pub struct Ending {
    /// Why it could not go on, if it neither finished nor was stopped.
    pub result: Result<()>,
    /// Whether the table closed or the player left it, and he owes nothing.
    pub finished: bool,
    /// The table at the end.
    pub view: Option<View>,
    /// The player's files.
    pub seat: Option<Seat>,
}

impl Session {
    /// Joins the table, or with no `sitter` watches it.
    pub fn start(invite: Invite, sitter: Option<Sitter>) -> Result<(Self, Screen)> {
        let (feed, updates, dropped) = Feed::new();
        let (commands, wishes) = mpsc::channel(CHANNEL);
        let ((stop, stopped), (ended, ending)) = (oneshot::channel(), oneshot::channel());
        let driver = Driver::new(invite, sitter, feed, wishes)?;
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        std::thread::Builder::new().name("session".into()).spawn(move || {
            let (ending, feed) = runtime.block_on(driver.run(stopped));
            _ = ended.send(ending);
            runtime.block_on(feed.finish());
            runtime.shutdown_background();
        })?;
        Ok((Self { stop, ending }, Screen { updates, commands, dropped }))
    }

    /// Waits until it is over.
    pub async fn finish(self) -> Result<Ending> {
        self.ending.await.context("the session broke down")
    }

    /// Ends it without leaving the table, so that the player can rejoin.
    pub async fn stop(self) -> Result<Ending> {
        _ = self.stop.send(());
        self.ending.await.context("the session broke down")
    }
}

impl Counter {
    /// Its value.
    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }

    /// Raises it.
    pub fn add(&self, amount: u64) {
        self.0.fetch_add(amount, Ordering::Relaxed);
    }

    /// Its value, leaving zero.
    pub fn take(&self) -> u64 {
        self.0.swap(0, Ordering::Relaxed)
    }
}
