//! What the audit needs of one deck: the seats' commitments, and every step that they took.

use std::collections::BTreeMap;

use borsh::{BorshDeserialize, BorshSerialize};

use super::work::{Keys, Run, fingerprint};
use crate::protocol::Context;
use crate::{Culprit, Digest, Fault, Lineup, Player, PublicKey, Reason, Seat, Seed};

#[derive(Clone, Debug, BorshSerialize, BorshDeserialize)]
pub(super) struct Deck {
    pub id: Digest,
    pub lineup: Lineup,
    pub commitments: BTreeMap<Seat, Digest>,
    steps: Vec<Step>,
}

#[derive(Clone, Debug, BorshSerialize, BorshDeserialize)]
struct Step {
    seat: Seat,
    /// Where its message stands in the log.
    position: u64,
    runs: Vec<Run>,
    answer: Digest,
}

impl Deck {
    pub fn new(lineup: Lineup, cx: &mut Context) -> Self {
        Self { id: cx.next_deck(&lineup), lineup, commitments: BTreeMap::new(), steps: Vec::new() }
    }

    /// `None` unless `key` is in `seat`, and `seed` is behind any commitment that he has made.
    pub fn keys(&self, seat: Seat, key: PublicKey, seed: &Seed) -> Option<Keys> {
        let keys = Keys::derive(self.id, seat, seed);
        let own = self.lineup.players.contains(&Player { seat, key });
        (own && self.matches(seat, &keys)).then_some(keys)
    }

    pub fn matches(&self, seat: Seat, keys: &Keys) -> bool {
        self.commitments.get(&seat).is_none_or(|made| *made == keys.commitment(self.id, seat))
    }

    pub fn record(&mut self, seat: Seat, runs: Vec<Run>, answer: &[u8], cx: &Context) {
        self.steps.push(Step { seat, position: cx.position, runs, answer: fingerprint(answer) });
    }

    /// Each seat's first false step, in the order of the log. A step is judged on the points that
    /// its seat was given, so one who passes on another's forgery is not at fault.
    pub fn false_steps(&self, keys: &BTreeMap<Seat, Keys>) -> Vec<Fault> {
        let mut faults: Vec<Fault> = Vec::new();
        for &Step { seat, position, ref runs, answer } in &self.steps {
            let culprit = Culprit::Seat(seat);
            let is_false = |keys: &Keys| fingerprint(&keys.work(runs)) != answer;
            let named = faults.iter().any(|fault| fault.culprit == culprit);
            if !named && keys.get(&seat).is_some_and(is_false) {
                faults.push(Fault { culprit, reason: Reason::FalseLock, position });
            }
        }
        faults
    }
}
