//! One table's task: the only writer of its log, which puts the entries in sequence.
//!
//! The task works in rounds:
//!
//! 1. It reads the end of the log from the database, unless that is in memory.
//! 2. It handles the [`Input`]s that have arrived. Each is refused at once, or adds its entries to
//!    the log's draft and leaves a [`Waiter`].
//! 3. It commits the draft as a whole.
//! 4. It tells each waiter how the commit went.
//!
//! So nobody hears of an entry before it is durable, and a busy table needs few commits.

use std::{pin::pin, sync::Arc, time::Duration};

use card_salesman_deck::PublicKey;
use card_salesman_table::log::{Command, Notice, Signed, SignedMessage};
use card_salesman_table::wire::{Code, Problem, Reader, Snapshot};
use tokio::sync::{broadcast, mpsc, oneshot};
use tokio::time::{Instant, MissedTickBehavior, interval_at};
use tokio_util::sync::CancellationToken;

use super::frames::Commit;
use super::log::{Log, inadmissible};
use super::presence::{Connection, Presence, Signal};
use super::{Bus, feeder::Feeder, pulse::Pulse, rate::RateLimiter, snapshots::Snapshots};
use crate::limits::{HELLOS_A_SECOND, PAGE_BYTES};
use crate::{problem::problem, store::TableNumber, tasks::now};

/// The most inputs in one round, and the size of the inbox. A table that has more waits for the
/// next commit, so that it cannot starve the other tables.
const INPUTS_IN_ROUND: usize = 32;

/// How often the task does its chores: logging notices that are due, saving a snapshot, unloading.
const TICK: Duration = Duration::from_secs(2);

/// Ticks fall on multiples of this, so that one wake-up of the server serves many tables.
const TICK_GRID_MS: u64 = 100;

/// How long a table stays in memory with nothing happening and nobody there.
const IDLE: Duration = Duration::from_secs(60);

pub(super) type Inbox = mpsc::Sender<Input>;

type Reply<T> = oneshot::Sender<Result<T, Problem>>;

/// What connections and routes send to a table's task.
pub(super) enum Input {
    Join(Box<Join>, Reply<JoinOutcome>),
    Post(Connection, Box<Signed>),
    Snapshot(Connection, Snapshot),
    Leave(Connection, EndedBy),
    Command(Command, Reply<()>),
    /// A message of the Salesman's stand-in, from the table's feeder.
    StandIn(Box<SignedMessage>, Reply<()>),
    /// Asks for the snapshot that is not in the database yet, if there is one.
    UnsavedSnapshot(oneshot::Sender<Option<Snapshot>>),
}

/// Which party ended a connection. Only a client's own doing is logged as `left`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum EndedBy {
    Client,
    /// This node could not serve it.
    Server,
    /// The node that forwarded it has died, which is an outage like any other.
    Forwarder,
}

/// A request to follow the table, from a connection whose hello was valid.
pub(super) struct Join {
    pub connection: Connection,
    /// The first entry that the client wants.
    pub from: u64,
    /// The newest format that the client reads.
    pub reader: Reader,
    /// A connection with the same key that did not answer a probe, and so may be replaced.
    pub silent_rival: Option<Connection>,
}

pub(super) enum JoinOutcome {
    Welcome(Welcome),
    /// Another client is connected with this key. Probe it, and ask again if it does not answer.
    Rival(Connection),
}

/// Where the log stood when a connection was let in.
pub(super) struct Welcome {
    pub table: TableNumber,
    pub entries: u64,
    pub time: u64,
    /// What is committed after those entries.
    pub commits: broadcast::Receiver<Arc<Commit>>,
    /// To be told of every frame from a player.
    pub pulse: Arc<Pulse>,
}

/// Somebody who must hear how this round's commit went.
enum Waiter {
    Join(Connection, Reply<JoinOutcome>),
    /// With the message's counter.
    Post(Connection, u64),
    /// For a command, or a stand-in's message.
    Reply(Reply<()>),
}

pub(super) struct Table {
    bus: Arc<Bus>,
    log: Log,
    presence: Presence,
    pulse: Arc<Pulse>,
    snapshots: Snapshots,
    hellos: RateLimiter,
    waiters: Vec<Waiter>,
}

impl Table {
    pub fn spawn(bus: Arc<Bus>, log: Log, stop: CancellationToken) -> Inbox {
        let (inbox, inputs) = mpsc::channel(INPUTS_IN_ROUND);
        let running = bus.tasks.running.clone();
        Feeder::spawn(bus.clone(), &log, stop.clone());
        let table = Self {
            bus,
            log,
            presence: Presence::default(),
            pulse: Arc::default(),
            snapshots: Snapshots::default(),
            hellos: RateLimiter::new(HELLOS_A_SECOND),
            waiters: Vec::new(),
        };
        running.spawn(table.run(inputs, stop));
        inbox
    }

    async fn run(mut self, mut inputs: mpsc::Receiver<Input>, stop: CancellationToken) {
        self.bus.metrics.tables.inc();
        let mut stopped = pin!(stop.cancelled());
        let to_grid = Duration::from_millis(TICK_GRID_MS - now() % TICK_GRID_MS);
        let mut ticks = interval_at(Instant::now() + to_grid, TICK);
        ticks.set_missed_tick_behavior(MissedTickBehavior::Skip);
        let mut used_at = Instant::now();
        loop {
            tokio::select! {
                biased;
                () = &mut stopped => break,
                _ = ticks.tick() => {
                    if !self.presence.departed.is_empty() || self.pulse.has_outage() {
                        self.round(None, &mut inputs).await;
                    }
                    if self.snapshots.is_due() {
                        self.snapshots.save(&self.bus.store, self.log.number).await;
                    }
                    if used_at.elapsed() > IDLE {
                        // If this drops the last sender, `recv` ends the loop.
                        self.bus.unload(self.log.id);
                    }
                }
                input = inputs.recv() => {
                    let Some(input) = input else { break };
                    // A stand-in that keeps talking must not keep a deserted table in memory.
                    let is_use = !matches!(input, Input::StandIn(..));
                    self.round(Some(input), &mut inputs).await;
                    if is_use {
                        used_at = Instant::now();
                    }
                }
            }
        }
        // This ends the feeder.
        stop.cancel();
        drop(inputs);
        self.bus.unload(self.log.id);
        self.bus.metrics.tables.dec();
        let Self { bus, log, mut snapshots, .. } = self;
        let number = log.number;
        // Dropping the log ends its readers' connections, which should not wait for the database.
        drop(log);
        snapshots.save(&bus.store, number).await;
    }

    async fn round(&mut self, first: Option<Input>, inputs: &mut mpsc::Receiver<Input>) {
        let loaded = self.log.load(&self.bus).await;
        self.resume_after_outage(None);
        let waiting = std::iter::from_fn(|| inputs.try_recv().ok());
        for input in first.into_iter().chain(waiting).take(INPUTS_IN_ROUND) {
            self.resume_after_outage(Some(&input));
            self.handle(input, loaded.is_ok());
            if self.log.draft_bytes() > PAGE_BYTES {
                break;
            }
        }
        if loaded.is_ok() && self.log.check_room(&self.bus).is_ok() {
            for &key in &self.presence.departed {
                self.log.announce(Notice::Left(key), &self.bus);
            }
        }
        let committed = self.log.commit(&self.bus).await;
        let outcome = loaded.and(committed);
        let will_retry = outcome.as_ref().is_err_and(|problem| problem.code.is_passing());
        if !will_retry {
            self.presence.departed.clear();
        }
        for waiter in std::mem::take(&mut self.waiters) {
            self.answer(waiter, &outcome);
        }
        if !self.presence.has_players() {
            self.pulse.rest();
        }
    }

    /// Restarts the clocks if the players were cut off. This comes before `input` is handled, so
    /// that a time-out claim that was queued during the outage is stale.
    fn resume_after_outage(&mut self, input: Option<&Input>) {
        let mut is_under_way = false;
        match input {
            Some(Input::Join(join, _)) if join.connection.player.is_some() => {
                self.pulse.hear(now())
            }
            // After a freeze, these can get here before any connection has read a frame.
            Some(Input::Post(..) | Input::StandIn(..)) => {
                is_under_way = self.pulse.is_silent(now())
            }
            _ => {}
        }
        let has_ended = self.pulse.take_outage();
        if (has_ended || is_under_way)
            && self.log.format.resumes_after_silence()
            && self.log.check_room(&self.bus).is_ok()
        {
            self.log.resume(&self.bus);
        }
    }

    /// If the log could not be `loaded`, an input that needs it drafts nothing. It still becomes a
    /// waiter, and so gets the load's error at the end of the round.
    fn handle(&mut self, input: Input, loaded: bool) {
        match input {
            Input::Join(join, reply) => {
                let rival = if loaded { self.join(&join) } else { Ok(None) };
                match rival {
                    Ok(None) => self.waiters.push(Waiter::Join(join.connection, reply)),
                    Ok(Some(rival)) => _ = reply.send(Ok(JoinOutcome::Rival(rival))),
                    Err(problem) => _ = reply.send(Err(problem)),
                }
            }
            Input::Post(connection, message) => {
                let counter = message.counter;
                let drafted = if loaded { self.post(&connection, *message) } else { Ok(()) };
                match drafted {
                    Ok(()) => self.waiters.push(Waiter::Post(connection, counter)),
                    Err(problem) => connection.signal(Signal::Refused(counter, problem)),
                }
            }
            Input::Command(command, reply) => {
                let drafted = if loaded { self.log.command(command, &self.bus) } else { Ok(()) };
                match drafted {
                    Ok(()) => self.waiters.push(Waiter::Reply(reply)),
                    Err(problem) => _ = reply.send(Err(problem)),
                }
            }
            Input::StandIn(message, reply) => {
                let drafted = if loaded { self.log.post(*message, &self.bus) } else { Ok(()) };
                match drafted {
                    Ok(()) => self.waiters.push(Waiter::Reply(reply)),
                    Err(problem) => _ = reply.send(Err(problem)),
                }
            }
            Input::Snapshot(connection, snapshot) => {
                let has_posted = |key: PublicKey| self.log.has_posted_lately(&key);
                if connection.key().is_some_and(has_posted) && snapshot.seq < self.log.entries() {
                    self.snapshots.offer(snapshot);
                }
            }
            Input::UnsavedSnapshot(reply) => _ = reply.send(self.snapshots.unsaved.clone()),
            Input::Leave(connection, ended_by) => {
                if let Some(key) = self.presence.remove(&connection)
                    && ended_by == EndedBy::Client
                {
                    self.presence.departed.insert(key);
                }
                let has_room = loaded && self.log.check_room(&self.bus).is_ok();
                if ended_by == EndedBy::Forwarder && has_room {
                    self.log.announce(Notice::Resumed, &self.bus);
                }
            }
        }
    }

    /// Lets a connection in, or returns the rival that holds its key.
    fn join(&mut self, join: &Join) -> Result<Option<Connection>, Problem> {
        let Join { connection, from, reader, silent_rival } = join;
        // This comes first, so that a client that is too old replaces nobody and is not logged.
        reader.check(self.log.format)?;
        if !self.hellos.allows(1, Instant::now()) {
            let error = format!("a table takes at most {HELLOS_A_SECOND} new connections a second");
            return Err(problem(Code::Busy, error));
        }
        let entries = self.log.entries();
        if *from > entries {
            let error = format!("the client has {from} entries, but this log has only {entries}");
            return Err(problem(Code::UnknownHead, error));
        }
        if let Some(rival) = self.presence.rival(connection, silent_rival.as_ref()) {
            return Ok(Some(rival.clone()));
        }
        if connection.player.is_some() {
            self.log.check_room(&self.bus)?;
        }
        self.presence.enter(connection)?;
        if let Some(key) = connection.key() {
            self.log.announce(Notice::Connected(key), &self.bus);
        }
        Ok(None)
    }

    fn post(&mut self, connection: &Connection, message: Signed) -> Result<(), Problem> {
        if connection.key() != Some(message.author) || !self.presence.holds(connection) {
            let error = "a message must be signed by the key of this connection's hello";
            return Err(problem(Code::Unauthorized, error));
        }
        let message = message.verify(self.log.id).map_err(inadmissible)?;
        self.log.post(message, &self.bus)
    }

    fn answer(&mut self, waiter: Waiter, outcome: &Result<(), Problem>) {
        match (waiter, outcome) {
            (Waiter::Reply(reply), outcome) => _ = reply.send(outcome.clone()),
            // The broadcast of its entry is a message's acknowledgement.
            (Waiter::Post(..), Ok(())) => {}
            (Waiter::Post(connection, counter), Err(problem)) => {
                connection.signal(Signal::Refused(counter, problem.clone()));
            }
            (Waiter::Join(connection, reply), Ok(())) => {
                let welcome = Welcome {
                    table: self.log.number,
                    entries: self.log.entries(),
                    time: self.log.time(),
                    commits: self.log.subscribe(connection.encoding),
                    pulse: self.pulse.clone(),
                };
                _ = reply.send(Ok(JoinOutcome::Welcome(welcome)));
            }
            (Waiter::Join(connection, reply), Err(problem)) => {
                self.presence.remove(&connection);
                _ = reply.send(Err(problem.clone()));
            }
        }
    }
}
