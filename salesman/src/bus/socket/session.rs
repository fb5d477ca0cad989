//! A connection that was welcomed: entries go out in order, and messages go to the table.

use std::{convert::Infallible, sync::Arc, time::Duration};

use card_salesman_table::limits::SNAPSHOT_BYTES;
use card_salesman_table::wire::{BEAT_MS, BusFrame, ClientFrame, Code, SILENCE_MS};
use tokio::sync::{broadcast::error::RecvError, mpsc, oneshot};
use tokio::time::{Instant, MissedTickBehavior, interval_at};

use super::channel::{Channel, End};
use crate::bus::log::{Commit, entry_frame};
use crate::bus::presence::{Link, Signal};
use crate::bus::table::{Event, Inbox, Welcome};
use crate::store::{Store, outage};
use crate::tasks::now;
use crate::{bus::interrupted, problem::problem};

const BEAT: Duration = Duration::from_millis(BEAT_MS);

pub(super) struct Session<'a> {
    store: &'a Store,
    channel: &'a mut Channel,
    inbox: &'a Inbox,
    link: &'a Link,
    /// Kept up to date with the commits heard of.
    log: Welcome,
    /// The next entry to send.
    next: u64,
    /// Silence is counted in beats, so that a stall of the server's is not held against the client.
    unanswered: u64,
    probes: Vec<oneshot::Sender<()>>,
}

impl<'a> Session<'a> {
    pub fn new(
        store: &'a Store,
        channel: &'a mut Channel,
        inbox: &'a Inbox,
        link: &'a Link,
        log: Welcome,
        next: u64,
    ) -> Self {
        Self { store, channel, inbox, link, log, next, unanswered: 0, probes: Vec::new() }
    }

    pub async fn run(mut self, mut signals: mpsc::Receiver<Signal>) -> Result<Infallible, End> {
        let (head, time) = (self.log.entries - 1, self.log.time);
        self.channel.send(&BusFrame::Welcome { head, time }).await?;
        let mut beats = interval_at(Instant::now() + BEAT, BEAT);
        beats.set_missed_tick_behavior(MissedTickBehavior::Delay);
        loop {
            let behind = self.next < self.log.entries;
            tokio::select! {
                frame = self.channel.receive() => self.take(frame?).await?,
                commit = self.log.commits.recv() => self.pass_on(commit).await?,
                Some(signal) = signals.recv() => self.obey(signal).await?,
                _ = beats.tick() => self.check_and_beat().await?,
                () = std::future::ready(()), if behind => self.catch_up().await?,
            }
        }
    }

    async fn take(&mut self, frame: ClientFrame) -> Result<(), End> {
        self.unanswered = 0;
        let event = match frame {
            ClientFrame::Post(message) => Event::Post(self.link.clone(), Box::new(message)),
            ClientFrame::Snapshot(snapshot) if snapshot.state.0.len() > SNAPSHOT_BYTES => {
                let error = format!("a snapshot has at most {SNAPSHOT_BYTES} bytes");
                return Err(problem(Code::TooLarge, error).into());
            }
            ClientFrame::Snapshot(snapshot) => Event::Snapshot(self.link.clone(), snapshot),
            ClientFrame::Beat => {
                self.probes.drain(..).for_each(|probe| _ = probe.send(()));
                return Ok(());
            }
            _ => return Err(problem(Code::Invalid, "only the first frame may be a hello").into()),
        };
        self.inbox.send(event).await.map_err(|_| interrupted().into())
    }

    async fn pass_on(&mut self, commit: Result<Arc<Commit>, RecvError>) -> Result<(), End> {
        let commit = match commit {
            Ok(commit) => commit,
            // The next commit shows the gap, which is then read from the database.
            Err(RecvError::Lagged(_)) => return Ok(()),
            Err(RecvError::Closed) => return Err(interrupted().into()),
        };
        self.log.entries = commit.first + commit.frames.len() as u64;
        if commit.first == self.next {
            self.channel.send_all(&commit.frames).await?;
            self.next = self.log.entries;
        }
        Ok(())
    }

    async fn catch_up(&mut self) -> Result<(), End> {
        let page = self.store.page(self.log.table, self.next..self.log.entries).await;
        let frames: Vec<_> = page.map_err(outage)?.iter().map(|line| entry_frame(line)).collect();
        self.channel.send_all(&frames).await?;
        self.next += frames.len() as u64;
        // His answers to beats are behind the backlog, and taking it in is a sign of life too.
        self.unanswered = 0;
        Ok(())
    }

    async fn obey(&mut self, signal: Signal) -> Result<(), End> {
        match signal {
            Signal::Refused(counter, problem) => {
                self.channel.send(&BusFrame::Refused { counter, problem }).await
            }
            Signal::Probe(report) => {
                self.probes.retain(|probe| !probe.is_closed());
                self.probes.push(report);
                self.beat().await
            }
            Signal::Bye(problem) => Err(problem.into()),
        }
    }

    async fn check_and_beat(&mut self) -> Result<(), End> {
        if self.unanswered * BEAT_MS >= SILENCE_MS {
            let error = format!("the client was silent for {SILENCE_MS} ms");
            return Err(problem(Code::TooSlow, error).into());
        }
        self.unanswered += 1;
        self.beat().await
    }

    async fn beat(&mut self) -> Result<(), End> {
        self.log.time = self.log.time.max(now());
        self.channel.send(&BusFrame::Beat(self.log.time)).await
    }
}
