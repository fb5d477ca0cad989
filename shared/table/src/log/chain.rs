//! The rules that tie entries into one log. The bus and its readers run the same ones.

use std::collections::{BTreeMap, VecDeque};

use borsh::{BorshDeserialize, BorshSerialize};
use card_salesman_deck::{Digest, Identity, PublicKey};
use uuid::Uuid;

use super::{Content, Entry, Genesis, Head, Notice, Signed, SignedEntry, SignedMessage, VERSION};
use crate::BadText;
use crate::limits::{HEAD_WINDOW, MESSAGE_BYTES};
use crate::settings::{BadSettings, Settings};

/// Why a message cannot enter the log. None of these is held against its author.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says it")]
pub enum Inadmissible {
    #[error("the message is not signed by its author for this table")]
    Signature,
    #[error("a message has at most {MESSAGE_BYTES} bytes")]
    TooLarge,
    #[error(transparent)]
    Text(#[from] BadText),
    #[error("the author has already used this counter")]
    Repeated,
    #[error("the head that the author signed is more than {HEAD_WINDOW} entries behind")]
    Behind,
    #[error("the head that the author signed is not in this log")]
    UnknownHead,
}

/// Why an entry does not continue a log.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says it")]
pub enum LogError {
    #[error("entry {seq} does not match the bus's signature")]
    Signature { seq: u64 },
    #[error("entry {seq} holds a message that no bus may take: {cause}")]
    Message { seq: u64, cause: Inadmissible },
    #[error("entry {seq} stands where entry {expected} should")]
    Order { seq: u64, expected: u64 },
    /// The only error that convicts the bus.
    #[error("the bus signed two different histories up to entry {seq}")]
    Fork { seq: u64 },
    #[error("entry {seq} is dated before the entry that it follows")]
    Time { seq: u64 },
    #[error("entry {seq}: a log begins with the entry that opens its table, and has only one")]
    Genesis { seq: u64 },
    #[error("the log has format version {0}, and this program reads up to {VERSION}: upgrade it")]
    Version(u16),
    #[error("the table's terms are impossible: {0}")]
    Settings(#[from] BadSettings),
}

/// The end of a log: all that it takes to check or to add the next entry.
#[derive(Clone, Debug, BorshSerialize, BorshDeserialize)]
pub struct Chain {
    table: Uuid,
    bus: PublicKey,
    head: Head,
    time: u64,
    /// The hashes of the last [`HEAD_WINDOW`] entries, oldest first.
    recent: VecDeque<Digest>,
    /// Each recent author's counter, and where he used it. An older message cannot be replayed,
    /// because its head has left the window.
    counters: BTreeMap<PublicKey, (u64, u64)>,
}

impl Chain {
    /// Opens a table, as the bus.
    pub fn create(
        bus: &Identity,
        table: Uuid,
        settings: Settings,
        now: u64,
    ) -> Result<(Self, SignedEntry), LogError> {
        let genesis = Genesis { version: VERSION, table, bus: bus.public(), settings };
        let first = SignedEntry::new(bus, table, None, now, Content::Genesis(Box::new(genesis)));
        Ok((Self::open(&first)?, first))
    }

    /// Starts reading a log at its first entry.
    pub fn open(first: &SignedEntry) -> Result<Self, LogError> {
        let entry = first.get();
        let genesis = entry.genesis().filter(|_| entry.seq == 0 && entry.prev == Digest::default());
        let genesis = genesis.ok_or(LogError::Genesis { seq: entry.seq })?;
        if genesis.version != VERSION {
            return Err(LogError::Version(genesis.version));
        }
        let own = entry.hash(genesis.table) == first.hash;
        if !own || !genesis.bus.verifies(&first.hash, &entry.signature) {
            return Err(LogError::Signature { seq: 0 });
        }
        genesis.settings.check()?;
        Ok(Self::at(genesis.table, genesis.bus, entry, first.hash))
    }

    /// Picks up, as the bus, from the last [`HEAD_WINDOW`] entries that it stored, or all if fewer.
    /// `None` if there are none, or they do not follow one another.
    pub fn resume(table: Uuid, bus: PublicKey, tail: &[Entry]) -> Option<Self> {
        let (first, rest) = tail.split_first()?;
        rest.iter().try_fold(Self::at(table, bus, first, first.hash(table)), Self::resume_with)
    }

    /// Goes on resuming with one more stored entry, so that a tail need not be in memory at once.
    pub fn resume_with(mut self, entry: &Entry) -> Option<Self> {
        (entry.prev == self.head.hash).then(|| self.record(entry, entry.hash(self.table)))?;
        Some(self)
    }

    fn at(table: Uuid, bus: PublicKey, entry: &Entry, hash: Digest) -> Self {
        let (recent, counters) = Default::default();
        let mut chain = Self { table, bus, head: Head { seq: 0, hash }, time: 0, recent, counters };
        chain.record(entry, hash);
        chain
    }

    /// The table's id.
    pub fn table(&self) -> Uuid {
        self.table
    }

    /// The bus's key.
    pub fn bus(&self) -> &PublicKey {
        &self.bus
    }

    /// The last entry.
    pub fn head(&self) -> Head {
        self.head
    }

    /// The last entry's time.
    pub fn time(&self) -> u64 {
        self.time
    }

    /// The highest counter that `author` has used lately, or 0.
    pub fn counter(&self, author: &PublicKey) -> u64 {
        self.counters.get(author).map_or(0, |&(counter, _)| counter)
    }

    /// Whether `message` may be the next entry.
    pub fn admit(&self, message: &Signed) -> Result<(), Inadmissible> {
        if message.counter <= self.counter(&message.author) {
            return Err(Inadmissible::Repeated);
        }
        match self.recent_hash(message.seen.seq) {
            Some(hash) if hash == message.seen.hash => Ok(()),
            None if message.seen.seq < self.head.seq => Err(Inadmissible::Behind),
            _ => Err(Inadmissible::UnknownHead),
        }
    }

    /// Adds a player's message, as the bus.
    pub fn post(
        &mut self,
        bus: &Identity,
        message: SignedMessage,
        now: u64,
    ) -> Result<SignedEntry, Inadmissible> {
        self.admit(message.get())?;
        Ok(self.append(bus, Content::Message(Box::new(message.0)), now))
    }

    /// Adds the bus's own word.
    pub fn announce(&mut self, bus: &Identity, notice: Notice, now: u64) -> SignedEntry {
        self.append(bus, Content::Notice(notice), now)
    }

    /// Checks that `next` continues this log, and moves on to it. A refusal changes nothing.
    pub fn follow(&mut self, next: &SignedEntry) -> Result<(), LogError> {
        let (entry, expected) = (next.get(), self.head.seq.saturating_add(1));
        let seq = entry.seq;
        if self.recent_hash(seq).is_some_and(|known| known != next.hash) {
            return Err(LogError::Fork { seq });
        }
        if seq != expected {
            return Err(LogError::Order { seq, expected });
        }
        if entry.prev != self.head.hash {
            return Err(LogError::Fork { seq: self.head.seq });
        }
        if entry.time < self.time {
            return Err(LogError::Time { seq });
        }
        if entry.genesis().is_some() {
            return Err(LogError::Genesis { seq });
        }
        if let Some(message) = entry.message() {
            self.admit(message).map_err(|cause| LogError::Message { seq, cause })?;
        }
        self.record(entry, next.hash);
        Ok(())
    }

    fn append(&mut self, bus: &Identity, content: Content, now: u64) -> SignedEntry {
        let next = SignedEntry::new(bus, self.table, Some(self.head), now.max(self.time), content);
        self.record(next.get(), next.hash);
        next
    }

    pub(crate) fn recent_hash(&self, seq: u64) -> Option<Digest> {
        let back = usize::try_from(self.head.seq.checked_sub(seq)?).ok()?;
        self.recent.iter().nth_back(back).copied()
    }

    fn record(&mut self, entry: &Entry, hash: Digest) {
        (self.head, self.time) = (Head { seq: entry.seq, hash }, entry.time);
        if self.recent.len() as u64 >= HEAD_WINDOW {
            self.recent.pop_front();
        }
        self.recent.push_back(hash);
        if let Some(message) = entry.message() {
            self.counters.insert(message.author, (message.counter, entry.seq));
        }
        self.counters.retain(|_, &mut (_, used)| entry.seq.saturating_sub(used) < HEAD_WINDOW);
    }
}
