//! The end of a hand: the seats reveal their seeds, and all that they said is worked out again.

use std::collections::BTreeMap;

use borsh::{BorshDeserialize, BorshSerialize};
use curve25519_dalek::Scalar;

use super::deck::Deck;
use super::work::{Keys, Locked};
use crate::claim::Claim;
use crate::layout::Layout;
use crate::protocol::Context;
use crate::{Digest, Fault, Hex, Reason, Seat, Slot};

#[derive(Clone, Debug, BorshSerialize, BorshDeserialize)]
pub(super) struct Audit {
    /// The duties of the seats that have yet to reveal.
    pub duties: BTreeMap<Seat, u64>,
    seeds: BTreeMap<Seat, Digest>,
    /// What the seat that demanded the keys is guilty of if nobody else is wrong.
    false_alarm: Option<Fault>,
}

impl Audit {
    pub fn new(deck: &Deck, demander: Option<Seat>, cx: &mut Context) -> Self {
        Self {
            duties: deck.lineup.seats().iter().map(|seat| (seat, cx.next_duty())).collect(),
            seeds: BTreeMap::new(),
            false_alarm: demander.map(|seat| cx.blame(seat, Reason::FalseAlarm)),
        }
    }

    pub fn reveal(&mut self, seat: Seat, bytes: &[u8], deck: &Deck) -> Result<(), Reason> {
        let seed = Hex(bytes.try_into().map_err(|_| Reason::WrongLength)?);
        if !deck.matches(seat, &Keys::revealed(seed)) {
            return Err(Reason::FalseSeed);
        }
        self.seeds.insert(seat, seed);
        self.duties.remove(&seat);
        Ok(())
    }

    /// With every seed in, the card of each of the `dealt` slots. `None` if the hand is spoilt, and
    /// then the cheats are in `cx`.
    pub fn judge(
        &self,
        deck: &Deck,
        dealt: &BTreeMap<Slot, Locked>,
        layout: &Layout,
        cx: &mut Context,
    ) -> Option<BTreeMap<Slot, u16>> {
        let keys = self.seeds.iter().map(|(&seat, &seed)| (seat, Keys::revealed(seed))).collect();
        let faults = deck.false_steps(&keys);
        // A seat that was handed a false card is not held to his claims about it.
        if !faults.is_empty() {
            cx.faults.extend(faults);
            return None;
        }
        if let Some(fault) = &self.false_alarm {
            cx.faults.push(fault.clone());
            return None;
        }
        let mut joint = BTreeMap::new();
        let open = |(&slot, locked): (&Slot, &Locked)| {
            let product = || keys.values().map(|keys| *keys.key(locked.epoch)).product::<Scalar>();
            let key = joint.entry(locked.epoch).or_insert_with(product);
            Some((slot, locked.open(key, deck.lineup.cards)?))
        };
        let cards: BTreeMap<Slot, u16> = dealt.iter().map(open).collect::<Option<_>>()?;
        let of = |claim: &Claim| claim.slots.iter().map(|slot| cards.get(slot).copied()).collect();
        cx.judge(layout.claims.values(), of).then_some(cards)
    }
}
