//! Turning the game's claims into duties to prove them.

use std::collections::{BTreeMap, BTreeSet};

use borsh::{BorshDeserialize, BorshSerialize};

use super::demand::read_tallies;
use super::draw::View;
use super::proof::{Author, Holding, Tally};
use crate::claim::Claim;
use crate::layout::Layout;
use crate::protocol::Context;
use crate::{Digest, Reason, Seat, Slot};

type Views = BTreeMap<(Slot, Seat), View>;

#[derive(Clone, Debug, Default, BorshSerialize, BorshDeserialize)]
pub(super) struct Claims {
    pub jobs: BTreeMap<Seat, Proving>,
    /// The views of retired slots, which a claim may still be about.
    pub past: Views,
    /// The claims that have had their duty.
    asked: BTreeSet<u32>,
}

/// The proofs that one seat owes.
#[derive(Clone, Debug, BorshSerialize, BorshDeserialize)]
pub(super) struct Proving {
    pub duty: u64,
    pub author: Author,
    pub tallies: Vec<Tally>,
}

impl Claims {
    /// Gives each idle seat all his claims, once he has all their cards. False if some must wait.
    pub fn assign(
        &mut self,
        deck: Digest,
        views: &Views,
        layout: &Layout,
        cx: &mut Context,
    ) -> bool {
        self.jobs.retain(|&seat, _| layout.members.contains(seat));
        let mut all_assigned = true;
        for seat in layout.members.iter() {
            let pending = layout.claims.iter().filter(|(id, claim)| {
                claim.seat == seat && !self.asked.contains(id) && !self.jobs.contains_key(&seat)
            });
            let tallies = pending.map(|(&id, claim)| self.tally(id, claim, views, layout));
            match tallies.collect::<Option<Vec<_>>>() {
                None => all_assigned = false,
                Some(tallies) if tallies.is_empty() => {}
                Some(tallies) => {
                    self.asked.extend(tallies.iter().map(|tally| tally.id));
                    let author = Author { deck, seat };
                    self.jobs.insert(seat, Proving { duty: cx.next_duty(), author, tallies });
                }
            }
        }
        all_assigned
    }

    pub fn apply(&mut self, seat: Seat, bytes: &[u8]) -> Result<(), Reason> {
        if let Some(job) = self.jobs.get(&seat) {
            read_tallies(job.author, &job.tallies, bytes)?;
            self.jobs.remove(&seat);
        }
        Ok(())
    }

    fn tally(&self, id: u32, claim: &Claim, views: &Views, layout: &Layout) -> Option<Tally> {
        let (mut holdings, mut faces) = (BTreeMap::new(), Vec::new());
        for &slot in &claim.slots {
            let place = (slot, claim.seat);
            let Some(&View { owner, key, card }) = views.get(&place).or(self.past.get(&place))
            else {
                faces.push(layout.ever(slot)?.face?);
                continue;
            };
            let holding = Holding { owner, key, views: Vec::new() };
            holdings.entry(owner.deck).or_insert(holding).views.push(card);
        }
        let (least, most) = claim.totals().into_inner();
        let (slots, set, cards) = (claim.slots.clone(), claim.set.clone(), layout.lineup.cards);
        let holdings = holdings.into_values().collect();
        Some(Tally { id, slots, cards, set, least, most, holdings, faces })
    }
}
