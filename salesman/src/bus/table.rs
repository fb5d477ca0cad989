//! One table's task. It takes what has arrived, commits it as one, and then answers.

use std::{pin::pin, sync::Arc, time::Duration};

use card_salesman_table::log::{Command, Notice, Signed};
use card_salesman_table::wire::{Code, Problem, Snapshot};
use tokio::sync::{broadcast, mpsc, oneshot};
use tokio::time::{Instant, MissedTickBehavior, interval};

use tokio_util::sync::CancellationToken;

use super::log::{Commit, Log, inadmissible};
use super::presence::{Link, Presence, Signal};
use super::{Bus, rate::Rate, snapshots::Snapshots};
use crate::limits::{HELLOS_A_SECOND, PAGE_BYTES};
use crate::{problem::problem, store::TableNumber};

/// Events in the inbox, and in one commit. A table that has more must let the others go first.
const TURN: usize = 32;

const TICK: Duration = Duration::from_secs(2);

/// How long a table stays in memory with nothing happening and nobody there.
const IDLE: Duration = Duration::from_secs(60);

pub(super) type Inbox = mpsc::Sender<Event>;

pub(super) enum Event {
    Join(Box<Join>, oneshot::Sender<Result<Admission, Problem>>),
    Post(Link, Box<Signed>),
    Snapshot(Link, Snapshot),
    Leave(Link, Cause),
    Command(Command, oneshot::Sender<Result<(), Problem>>),
    UnsavedSnapshot(oneshot::Sender<Option<Snapshot>>),
}

/// Why a connection ended.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cause {
    Client,
    /// This node could not serve it.
    Server,
    /// The node that forwarded it has gone, which is an outage like any other.
    Forwarder,
}

pub(super) struct Join {
    pub link: Link,
    pub from: u64,
    /// A rival that did not answer.
    pub silent: Option<Link>,
}

pub(super) enum Admission {
    Welcome(Welcome),
    /// Another client has this key. Ask again if it does not answer.
    Rival(Link),
}

pub(super) struct Welcome {
    pub table: TableNumber,
    pub entries: u64,
    pub time: u64,
    /// What is committed after those entries.
    pub commits: broadcast::Receiver<Arc<Commit>>,
}

/// Somebody who must hear how the commit went.
enum Waiter {
    Join(Link, oneshot::Sender<Result<Admission, Problem>>),
    Post(Link, u64),
    Command(oneshot::Sender<Result<(), Problem>>),
}

pub(super) struct Table {
    bus: Arc<Bus>,
    log: Log,
    presence: Presence,
    snapshots: Snapshots,
    hellos: Rate,
    waiters: Vec<Waiter>,
}

impl Table {
    pub fn spawn(bus: Arc<Bus>, log: Log, stop: CancellationToken) -> Inbox {
        let (inbox, events) = mpsc::channel(TURN);
        let (presence, snapshots, waiters) = Default::default();
        let (running, hellos) = (bus.tasks.running.clone(), Rate::new(HELLOS_A_SECOND));
        running.spawn(Self { bus, log, presence, snapshots, hellos, waiters }.run(events, stop));
        inbox
    }

    async fn run(mut self, mut events: mpsc::Receiver<Event>, stop: CancellationToken) {
        self.bus.metrics.tables.inc();
        let (mut stopped, mut ticks, mut used) =
            (pin!(stop.cancelled()), interval(TICK), Instant::now());
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            tokio::select! {
                biased;
                () = &mut stopped => break,
                _ = ticks.tick() => {
                    if !self.presence.gone.is_empty() {
                        self.take_turn(None, &mut events).await;
                    }
                    if self.snapshots.is_due() {
                        self.snapshots.save(&self.bus.store, self.log.number).await;
                    }
                    if used.elapsed() > IDLE {
                        self.bus.unload(self.log.id);
                    }
                }
                event = events.recv() => {
                    let Some(event) = event else { break };
                    self.take_turn(Some(event), &mut events).await;
                    used = Instant::now();
                }
            }
        }
        drop(events);
        self.bus.unload(self.log.id);
        self.bus.metrics.tables.dec();
        let Self { bus, log, mut snapshots, .. } = self;
        let number = log.number;
        drop(log);
        snapshots.save(&bus.store, number).await;
    }

    async fn take_turn(&mut self, first: Option<Event>, events: &mut mpsc::Receiver<Event>) {
        let loaded = self.log.load(&self.bus).await;
        let waiting = std::iter::from_fn(|| events.try_recv().ok());
        for event in first.into_iter().chain(waiting).take(TURN) {
            self.handle(event, loaded.is_ok());
            if self.log.draft_bytes() > PAGE_BYTES {
                break;
            }
        }
        if loaded.is_ok() && self.log.check_room(&self.bus).is_ok() {
            for &key in &self.presence.gone {
                self.log.announce(Notice::Left(key), &self.bus);
            }
        }
        let outcome = loaded.and(self.log.commit(&self.bus).await);
        if !outcome.as_ref().is_err_and(|problem| problem.code.is_passing()) {
            self.presence.gone.clear();
        }
        for waiter in std::mem::take(&mut self.waiters) {
            self.answer(waiter, &outcome);
        }
    }

    /// If the log is not `loaded`, whatever needs it only waits to hear why.
    fn handle(&mut self, event: Event, loaded: bool) {
        match event {
            Event::Join(join, reply) => match if loaded { self.join(&join) } else { Ok(None) } {
                Ok(None) => self.waiters.push(Waiter::Join(join.link, reply)),
                Ok(Some(rival)) => _ = reply.send(Ok(Admission::Rival(rival))),
                Err(problem) => _ = reply.send(Err(problem)),
            },
            Event::Post(link, message) => {
                let counter = message.counter;
                match if loaded { self.post(&link, *message) } else { Ok(()) } {
                    Ok(()) => self.waiters.push(Waiter::Post(link, counter)),
                    Err(problem) => link.tell(Signal::Refused(counter, problem)),
                }
            }
            Event::Command(command, reply) => match self.log.check_open() {
                Ok(()) => {
                    if loaded {
                        self.log.announce(Notice::Host(command), &self.bus);
                    }
                    self.waiters.push(Waiter::Command(reply));
                }
                Err(problem) => _ = reply.send(Err(problem)),
            },
            Event::Snapshot(link, snapshot) => {
                let takes_part = link.key().is_some_and(|key| self.log.has_posted_lately(&key));
                if takes_part && snapshot.seq < self.log.entries() {
                    self.snapshots.offer(snapshot);
                }
            }
            Event::UnsavedSnapshot(reply) => _ = reply.send(self.snapshots.unsaved.clone()),
            Event::Leave(link, cause) => {
                let key = self.presence.remove(&link);
                self.presence.gone.extend(key.filter(|_| cause == Cause::Client));
                let has_room = loaded && self.log.check_room(&self.bus).is_ok();
                if cause == Cause::Forwarder && has_room {
                    self.log.announce(Notice::Resumed, &self.bus);
                }
            }
        }
    }

    /// Lets a connection in, or gives its rival.
    fn join(&mut self, join: &Join) -> Result<Option<Link>, Problem> {
        if !self.hellos.allows(1, Instant::now()) {
            let error = format!("a table takes at most {HELLOS_A_SECOND} new connections a second");
            return Err(problem(Code::Busy, error));
        }
        let (from, entries) = (join.from, self.log.entries());
        if from > entries {
            let error = format!("the client has {from} entries, but this log has only {entries}");
            return Err(problem(Code::UnknownHead, error));
        }
        if let Some(rival) = self.presence.rival(&join.link, join.silent.as_ref()) {
            return Ok(Some(rival.clone()));
        }
        if join.link.player.is_some() {
            self.log.check_room(&self.bus)?;
        }
        self.presence.enter(&join.link)?;
        if let Some(key) = join.link.key() {
            self.log.announce(Notice::Connected(key), &self.bus);
        }
        Ok(None)
    }

    fn post(&mut self, link: &Link, message: Signed) -> Result<(), Problem> {
        if link.key() != Some(message.author) || !self.presence.holds(link) {
            let error = "a message must be signed by the key of this connection's hello";
            return Err(problem(Code::Unauthorized, error));
        }
        self.log.post(message.verify(self.log.id).map_err(inadmissible)?, &self.bus)
    }

    fn answer(&mut self, waiter: Waiter, outcome: &Result<(), Problem>) {
        match (waiter, outcome) {
            (Waiter::Command(reply), outcome) => _ = reply.send(outcome.clone()),
            (Waiter::Post(..), Ok(())) => {}
            (Waiter::Post(link, counter), Err(problem)) => {
                link.tell(Signal::Refused(counter, problem.clone()));
            }
            (Waiter::Join(_, reply), Ok(())) => {
                let (table, entries, time) = (self.log.number, self.log.entries(), self.log.time());
                let welcome = Welcome { table, entries, time, commits: self.log.subscribe() };
                _ = reply.send(Ok(Admission::Welcome(welcome)));
            }
            (Waiter::Join(link, reply), Err(problem)) => {
                self.presence.remove(&link);
                _ = reply.send(Err(problem.clone()));
            }
        }
    }
}
