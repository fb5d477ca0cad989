//! A connection that was welcomed: entries go out in order, and messages go to the table.
//!
//! Entries have two sources. A client that is up to date is sent each commit as the table
//! broadcasts it. One that is behind is fed from the database, a page at a time, and meanwhile the
//! broadcasts only tell the session where the log ends. So a slow reader never holds its table up.

use std::{convert::Infallible, pin::pin, sync::Arc};

use card_salesman_table::limits::SNAPSHOT_BYTES;
use card_salesman_table::wire::{BusFrame, ClientFrame, Code};
use tokio::sync::{broadcast::error::RecvError, mpsc, oneshot};
use tokio::time::{Instant, sleep_until};
use tokio_tungstenite::tungstenite::Bytes;

use super::beats::Beats;
use super::channel::{Channel, End};
use crate::bus::frames::Commit;
use crate::bus::presence::{Connection, Signal};
use crate::bus::table::{Inbox, Input, Welcome};
use crate::store::{Store, outage};
use crate::tasks::now;
use crate::{bus::interrupted, problem::problem};

pub(super) struct Session<'a> {
    store: &'a Store,
    channel: &'a mut Channel,
    inbox: &'a Inbox,
    connection: &'a Connection,
    /// Begins as the welcome. Its `entries` and `time` then follow the log and the clock.
    log: Welcome,
    /// The next entry to send.
    next: u64,
    beats: Beats,
    /// Rivals for this key, who wait to hear that the client has answered a beat.
    probes: Vec<oneshot::Sender<()>>,
}

impl<'a> Session<'a> {
    pub fn new(
        store: &'a Store,
        channel: &'a mut Channel,
        inbox: &'a Inbox,
        connection: &'a Connection,
        log: Welcome,
        next: u64,
    ) -> Self {
        Self {
            store,
            channel,
            inbox,
            connection,
            log,
            next,
            beats: Beats::new(connection.encoding, Instant::now()),
            probes: Vec::new(),
        }
    }

    pub async fn run(mut self, mut signals: mpsc::Receiver<Signal>) -> Result<Infallible, End> {
        let head = self.log.entries - 1;
        let time = self.log.time;
        self.channel.send(&BusFrame::Welcome { head, time }).await?;
        let mut beat_timer = pin!(sleep_until(self.beat_due()));
        loop {
            beat_timer.as_mut().reset(self.beat_due());
            let behind = self.next < self.log.entries;
            tokio::select! {
                frame = self.channel.receive() => self.handle_frame(frame?).await?,
                commit = self.log.commits.recv() => self.handle_commit(commit).await?,
                Some(signal) = signals.recv() => self.handle_signal(signal).await?,
                () = &mut beat_timer => self.beat_if_due().await?,
                () = std::future::ready(()), if behind => self.catch_up().await?,
            }
        }
    }

    async fn handle_frame(&mut self, frame: ClientFrame) -> Result<(), End> {
        self.beats.hear(Instant::now());
        if self.connection.player.is_some() {
            self.log.pulse.hear(now());
        }
        let input = match frame {
            ClientFrame::Post(message) => Input::Post(self.connection.clone(), Box::new(message)),
            ClientFrame::Snapshot(snapshot) if snapshot.state.0.len() > SNAPSHOT_BYTES => {
                let error = format!("a snapshot has at most {SNAPSHOT_BYTES} bytes");
                return Err(problem(Code::TooLarge, error).into());
            }
            ClientFrame::Snapshot(snapshot) => Input::Snapshot(self.connection.clone(), snapshot),
            ClientFrame::Beat => {
                self.beats.note_answer(Instant::now());
                for probe in self.probes.drain(..) {
                    _ = probe.send(());
                }
                return Ok(());
            }
            _ => return Err(problem(Code::Invalid, "only the first frame may be a hello").into()),
        };
        self.inbox.send(input).await.map_err(|_| interrupted().into())
    }

    async fn handle_commit(&mut self, commit: Result<Arc<Commit>, RecvError>) -> Result<(), End> {
        let commit = match commit {
            Ok(commit) => commit,
            // The next commit shows the gap, which is then read from the database.
            Err(RecvError::Lagged(_)) => return Ok(()),
            Err(RecvError::Closed) => return Err(interrupted().into()),
        };
        self.log.entries = commit.end;
        if commit.first == self.next {
            self.send_entries(commit.frames(self.connection.encoding)).await?;
        }
        Ok(())
    }

    async fn catch_up(&mut self) -> Result<(), End> {
        let page = self.store.page(self.log.table, self.next..self.log.entries).await;
        let frames = self.connection.encoding.frames(&page.map_err(outage)?);
        self.send_entries(&frames).await?;
        // The client cannot answer a beat until it has read the backlog before it, so taking a page
        // counts as a sign of life.
        self.beats.hear(Instant::now());
        Ok(())
    }

    async fn send_entries(&mut self, frames: &[Bytes]) -> Result<(), End> {
        if frames.is_empty() {
            return Ok(());
        }
        self.channel.queue(frames, self.connection.encoding);
        self.next += frames.len() as u64;
        if self.beats.note_entries(Instant::now()) {
            return self.beat().await;
        }
        self.channel.flush().await
    }

    async fn handle_signal(&mut self, signal: Signal) -> Result<(), End> {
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

    fn beat_due(&self) -> Instant {
        self.beats.due(self.log.pulse.quiet_for(now()), Instant::now())
    }

    /// Another player may have been heard since the timer was set.
    async fn beat_if_due(&mut self) -> Result<(), End> {
        if self.beat_due() > Instant::now() {
            return Ok(());
        }
        self.beats.beat(Instant::now())?;
        self.beat().await
    }

    async fn beat(&mut self) -> Result<(), End> {
        self.log.time = self.log.time.max(now());
        self.channel.send(&BusFrame::Beat(self.log.time)).await
    }
}
