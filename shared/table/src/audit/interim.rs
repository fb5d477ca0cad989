//! What an audit has found so far, for a caller who goes on feeding it as the log grows.

use card_salesman_deck::PublicKey;

use super::export::Notebook;
use super::way::Trails;
use super::{Audit, AuditedHand, Options, Report, SavedHead};
use crate::log::Entry;

impl Audit {
    /// A finished hand that [`take_hands`](Self::take_hands) has not given yet, because it lacks a
    /// reveal. `None` unless the options keep hands.
    #[doc(hidden)]
    pub fn waiting_hand(&self, number: u32) -> Option<AuditedHand> {
        let mut hand = self.reveals.waiting_hand(number)?;
        self.trails.lend(&mut hand, &self.cheats);
        Some(hand)
    }

    /// The report that [`finish`](Self::finish) would give now, if the audit had been opened with
    /// these for [`Options::me`] and [`Options::saved`].
    ///
    /// `None` if `saved` lies so far back that its hash is forgotten. Only a new audit can then
    /// tell whether the log holds it.
    #[doc(hidden)]
    pub fn interim_report(&self, me: Option<PublicKey>, saved: Option<Entry>) -> Option<Report> {
        let options = Options { me, statistics: self.options.statistics, ..Options::default() };
        let mut copy = Self {
            table: self.table.clone(),
            saved: None,
            reveals: self.reveals.clone(),
            timeouts: self.timeouts.clone(),
            witness: self.witness.clone(),
            counts: self.counts,
            notebook: Notebook::new(&self.table, &options),
            trails: Trails::default(),
            counter: self.counter.clone(),
            events: Vec::new(),
            cheats: self.cheats.clone(),
            redecks: self.redecks.clone(),
            host_changes: self.host_changes.clone(),
            reseats: self.reseats.clone(),
            false_readies: self.false_readies.clone(),
            void_hands: self.void_hands,
            flaw: self.flaw.clone(),
            options,
        };
        let chain = self.table.chain();
        if let Some(saved) = saved.and_then(|entry| entry.verify(chain.table(), chain.bus()).ok()) {
            let head = saved.head();
            let found = if head.seq > chain.head().seq {
                SavedHead::Missing
            } else if chain.recent_hash(head.seq)? == head.hash {
                SavedHead::Held
            } else {
                copy.witness.note_fork(&saved);
                copy.convict_bus(head.seq);
                SavedHead::Conflicts
            };
            copy.saved = Some((saved, found));
        }
        Some(copy.finish().0)
    }
}
