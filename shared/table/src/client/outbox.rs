//! The one message in flight. It is sent until the log holds it, and never replaced by one that
//! says something else, so a player cannot contradict himself across a crash.

use card_salesman_deck::{Identity, PublicKey};

use super::Stop;
use crate::Table;
use crate::body::Body;
use crate::log::{Chain, Head, Inadmissible, Signed, SignedEntry};

/// The pause after the bus refuses a message for a passing reason.
const RETRY_MS: u64 = 500;

pub(super) struct Outbox {
    counter: u64,
    /// The last head that the player signed. Any log that he goes on with must hold it.
    signed: Option<Head>,
    pending: Option<Signed>,
    /// When to send `pending`; `None` once it is on its way.
    due: Option<u64>,
}

impl Outbox {
    /// A snapshot is only ever stored while nothing is in flight, so a message from before the one
    /// taken at `start` is in the log already.
    pub fn new(last_sent: Option<Signed>, start: u64) -> Self {
        let counter = last_sent.as_ref().map_or(0, |message| message.counter);
        let pending = last_sent.filter(|message| message.seen.seq >= start);
        Self {
            counter,
            signed: pending.as_ref().map(|message| message.seen),
            pending,
            due: Some(0),
        }
    }

    pub fn is_idle(&self) -> bool {
        self.pending.is_none()
    }

    /// The decision that the message in flight answers.
    pub fn answering(&self) -> Option<u64> {
        match self.pending.as_ref()?.body {
            Body::Answer { decision, .. } => Some(decision),
            _ => None,
        }
    }

    pub fn due(&self) -> Option<u64> {
        self.due.filter(|_| self.pending.is_some())
    }

    pub fn check_reach(&self, bus_head: u64) -> Result<(), Stop> {
        match self.signed {
            Some(Head { seq, .. }) if seq > bus_head => Err(Stop::LostHead { seq }),
            _ => Ok(()),
        }
    }

    pub fn observe(&mut self, entry: &SignedEntry, me: &PublicKey) -> Result<(), Stop> {
        let head = entry.head();
        if self.signed.is_some_and(|signed| signed.seq == head.seq && signed != head) {
            return Err(Stop::LostHead { seq: head.seq });
        }
        if let Some(mine) = entry.get().message().filter(|message| message.author == *me) {
            self.counter = self.counter.max(mine.counter);
            self.pending.take_if(|pending| pending.counter <= mine.counter);
        }
        Ok(())
    }

    pub fn send_again(&mut self, now: u64) {
        self.due = Some(now);
    }

    pub fn retry_later(&mut self, counter: u64, now: u64) {
        if self.pending.as_ref().is_some_and(|pending| pending.counter == counter) {
            self.due = Some(now + RETRY_MS);
        }
    }

    /// Drops an answer that no bus can log any more and whose decision has closed.
    pub fn abandon_if_stale(&mut self, table: &Table) {
        let closed = self.answering().is_some_and(|id| table.decision(id).is_none());
        self.pending
            .take_if(|pending| closed && table.chain().admit(pending) == Err(Inadmissible::Behind));
    }

    /// The message in flight, if it is time to send it again.
    pub fn resend(&mut self, me: &Identity, chain: &Chain, now: u64) -> Option<Signed> {
        self.due.take_if(|due| *due <= now)?;
        let pending = self.pending.clone()?;
        if chain.admit(&pending) != Err(Inadmissible::Behind) {
            return Some(pending);
        }
        // The same words under the same counter: at most one of the two can ever be logged.
        Some(self.launch(Signed::new(
            me,
            chain.table(),
            pending.counter,
            chain.head(),
            pending.body,
        )))
    }

    pub fn send(&mut self, me: &Identity, chain: &Chain, body: Body) -> Signed {
        self.counter = self.counter.max(chain.counter(&me.public())).saturating_add(1);
        self.launch(Signed::new(me, chain.table(), self.counter, chain.head(), body))
    }

    fn launch(&mut self, message: Signed) -> Signed {
        (self.signed, self.due) = (Some(message.seen), None);
        self.pending.insert(message).clone()
    }
}
