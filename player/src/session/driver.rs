//! The loop that joins a client to the bus, the disk, the Salesman and the screen.

use std::panic::{AssertUnwindSafe, resume_unwind};
use std::time::Duration;

use anyhow::{Context, Result};
use card_salesman_deck::Hex;
use card_salesman_table::Invite;
use card_salesman_table::body::{Answer, Body};
use card_salesman_table::client::{Client, Command, Output, Pilot, Start, Stop};
use card_salesman_table::log::{Entry, Signed};
use card_salesman_table::view::Phase;
use card_salesman_table::wire::{BusFrame, ClientFrame, Code};
use futures_util::FutureExt;
use tokio::sync::{mpsc, oneshot};
use tokio::time::{Instant, sleep, sleep_until};

use super::link::{Caller, Link};
use super::visits::{Step, Visits};
use super::{Ending, Feed, Sitter, Update, start};
use crate::net::{Api, Trouble};

/// The longest time between two views, in milliseconds.
const VIEW_MS: u64 = 500;

/// Frames taken in before the client is asked what to do, if so many are waiting.
const BATCH: usize = 256;

const UNSTORED: &str = "cannot write to the player home, so nothing more is sent";

pub struct Driver {
    caller: Caller,
    sitter: Option<Sitter>,
    feed: Feed,
    commands: mpsc::Receiver<Command>,
    client: Client,
    epoch: Instant,
    /// When the next view is due.
    view_at: u64,
    /// Whether the address and the invite are known to be right, which makes an outage worth
    /// waiting out.
    acquainted: bool,
    /// A wish to leave outlasts a fresh start.
    leaving: bool,
}

impl Driver {
    pub fn new(
        invite: Invite,
        mut sitter: Option<Sitter>,
        feed: Feed,
        commands: mpsc::Receiver<Command>,
    ) -> Result<Self> {
        let identity = sitter.as_ref().map(|sitter| sitter.seat.identity.clone());
        let (api, instance) = (Api::new(&invite.server)?, Hex(rand::random()));
        Ok(Self {
            client: Client::spectator(invite.table, invite.bus, Start::Beginning),
            caller: Caller { api, invite, identity, instance },
            acquainted: sitter.as_mut().map_or(Ok(false), Sitter::is_returning)?,
            sitter,
            feed,
            commands,
            epoch: Instant::now(),
            view_at: 0,
            leaving: false,
        })
    }

    pub async fn run(mut self, stopped: oneshot::Receiver<()>) -> (Ending, Feed) {
        let (result, finished) = tokio::select! {
            result = self.attend() => {
                let finished = result.is_ok();
                (result, finished)
            }
            _ = stopped => (Ok(()), false),
        };
        self.show();
        let view = self.client.view(self.now());
        let seat = self.sitter.map(|sitter| sitter.seat);
        (Ending { result, finished, view, seat }, self.feed)
    }

    /// Plays from the best snapshot at hand, and from the beginning if that proves false.
    async fn attend(&mut self) -> Result<()> {
        let own = self.sitter.as_ref().and_then(|sitter| sitter.seat.checkpoint());
        let start = match own {
            Some(snapshot) => Start::Own(snapshot),
            None if self.acquainted => Start::Beginning,
            None => (start::offer(&self.caller.api, &self.caller.invite).await?)
                .map_or(Start::Beginning, Start::Offered),
        };
        let offered = matches!(start, Start::Offered(_));
        // A stranger's snapshot may hold a state that the rules never reach, and cannot handle.
        match AssertUnwindSafe(self.play(start)).catch_unwind().await {
            Err(panic) if !offered => resume_unwind(panic),
            Ok(result) if !result.as_ref().is_err_and(|e| blames_snapshot(e, offered)) => result,
            _ => self.play(Start::Beginning).await,
        }
    }

    async fn play(&mut self, start: Start) -> Result<()> {
        self.restore(start)?;
        let (mut link, mut visits) = (Link::new(self.caller.clone()), Visits::default());
        while !self.is_done() {
            self.act(&mut link, &mut visits).await?;
            let is_bot = self.sitter.as_ref().is_some_and(|sitter| sitter.pilot == Pilot::Bot);
            if !is_bot || self.now() >= self.view_at {
                self.show();
            }
            let wake = self.client.wake_at().map_or(self.view_at, |wake| wake.min(self.view_at));
            tokio::select! {
                frame = link.receive(self.client.next_seq()) => self.take_batch(frame, &mut link).await?,
                Some(command) = self.commands.recv() => self.obey(command),
                Some((errand, step)) = visits.next() => self.go_on(errand, step, &mut visits),
                () = self.feed.catch_up(), if self.feed.is_behind() => {}
                () = sleep_until(self.epoch + Duration::from_millis(wake)) => {}
            }
        }
        Ok(())
    }

    fn restore(&mut self, start: Start) -> Result<()> {
        let invite = &self.caller.invite;
        let Some(sitter) = &mut self.sitter else {
            self.client = Client::spectator(invite.table, invite.bus, start);
            return Ok(());
        };
        let stored;
        (self.client, stored) = sitter.client(invite, start)?;
        if let Some(stored) = stored {
            start::replay(&mut self.client, stored, &mut sitter.seat, &mut self.feed)?;
        }
        if self.leaving {
            self.obey(Command::Leave);
        }
        Ok(())
    }

    fn now(&self) -> u64 {
        self.epoch.elapsed().as_millis() as u64
    }

    /// A player who seems to have left may have sat again in the entries that he has yet to read.
    fn is_done(&self) -> bool {
        let closed = || self.client.view(0).is_some_and(|view| view.phase == Phase::Closed);
        self.client.is_done() && (self.client.is_caught_up() || closed())
    }

    fn show(&mut self) {
        self.view_at = self.now() + VIEW_MS;
        if let Some(view) = self.client.view(self.now()) {
            self.feed.push(Update::View(Box::new(view)));
        }
    }

    fn obey(&mut self, command: Command) {
        self.leaving |= command == Command::Leave;
        if let Err(rejected) = self.client.command(command) {
            self.feed.push(Update::Rejected(rejected.to_string()));
        }
    }

    fn go_on(&mut self, errand: u64, step: Step, visits: &mut Visits) {
        let reply = match step {
            Step::Key(sealing) => match self.client.order(errand, &sealing) {
                Some(form) => return visits.order(errand, form),
                None => None,
            },
            Step::Back(reply) => reply,
        };
        self.client.visited(errand, reply, self.now());
    }

    /// Does all that the client asks for.
    async fn act(&mut self, link: &mut Link, visits: &mut Visits) -> Result<()> {
        while let Some(output) = self.client.poll(self.now()) {
            let Some(Sitter { seat, pause, .. }) = &mut self.sitter else { break };
            match output {
                Output::Send(message) => {
                    seat.sent.store(&message).context(UNSTORED)?;
                    if pause.get() > 0 && is_move(&message) {
                        sleep(Duration::from_millis(pause.get())).await;
                    }
                    link.send(&ClientFrame::Post(message)).await;
                }
                Output::Visit { errand, url } => {
                    visits.begin(errand, url.as_ref().unwrap_or(&self.caller.invite.server));
                }
                Output::Checkpoint { snapshot, share } => {
                    seat.save_checkpoint(&snapshot).context(UNSTORED)?;
                    if share {
                        link.send(&ClientFrame::Snapshot(snapshot)).await;
                    }
                }
                _ => anyhow::bail!("the table asks for something that this client cannot do"),
            }
        }
        Ok(())
    }

    /// Takes in `first` and the frames that are waiting behind it.
    async fn take_batch(
        &mut self,
        first: Result<BusFrame, Trouble>,
        link: &mut Link,
    ) -> Result<()> {
        self.take(first, link).await?;
        for _ in 1..BATCH {
            let next = (!self.is_done()).then(|| link.receive(self.client.next_seq()));
            let Some(frame) = next.and_then(FutureExt::now_or_never) else { break };
            self.take(frame, link).await?;
        }
        self.sitter.as_mut().map_or(Ok(()), |sitter| sitter.seat.log.flush()).context(UNSTORED)
    }

    async fn take(&mut self, frame: Result<BusFrame, Trouble>, link: &mut Link) -> Result<()> {
        let now = self.now();
        match frame {
            Ok(BusFrame::Entry(entry)) => self.take_entry(entry, now)?,
            Ok(BusFrame::Welcome { head, time }) => {
                self.acquainted = true;
                self.client.connected(head, time, now)?;
                self.feed.push(Update::Connection(None));
            }
            Ok(BusFrame::Beat(time)) => {
                self.client.beat(time, now);
                link.send(&ClientFrame::Beat).await;
            }
            Ok(BusFrame::Refused { counter, problem }) if problem.code.is_passing() => {
                self.client.refused(counter, now);
            }
            Ok(BusFrame::Refused { problem, .. }) => return Err(Trouble::Refused(problem).into()),
            Ok(_) => {}
            Err(trouble) if self.is_passing(&trouble) => {
                self.client.disconnected();
                self.feed.push(Update::Connection(Some(trouble.to_string())));
            }
            Err(trouble) => return Err(trouble.into()),
        }
        Ok(())
    }

    fn is_passing(&self, trouble: &Trouble) -> bool {
        match trouble {
            Trouble::Unreachable(_) => self.acquainted,
            Trouble::Refused(problem) => problem.code.is_passing(),
        }
    }

    fn take_entry(&mut self, entry: Entry, now: u64) -> Result<()> {
        let invite = &self.caller.invite;
        let entry = entry.verify(invite.table, &invite.bus).map_err(Stop::Log)?;
        let events = self.client.receive_verified(&entry, now)?;
        if let Some(sitter) = &mut self.sitter {
            sitter.seat.log.append(entry.get()).context(UNSTORED)?;
        }
        events.into_iter().for_each(|event| self.feed.push(Update::Event(event)));
        Ok(())
    }
}

fn is_move(message: &Signed) -> bool {
    matches!(message.body, Body::Answer { answer: Answer::Act { .. }, .. })
}

/// Whether reading the log from its beginning could get past `error`.
fn blames_snapshot(error: &anyhow::Error, offered: bool) -> bool {
    let unknown_head = matches!(error.downcast_ref(), Some(Trouble::Refused(why)) if why.code == Code::UnknownHead);
    error.downcast_ref() == Some(&Stop::FalseSnapshot) || (offered && unknown_head)
}
