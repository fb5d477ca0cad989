//! Holds each finished hand until its reveals have come, and checks them.

use std::collections::BTreeMap;

use card_salesman_deck::salesman::{HashedReveal, Record};
use card_salesman_deck::{Culprit, Digest, Fault, PublicKey, Seat};

use super::{AuditedHand, Owing};
use crate::Table;
use crate::event::{Cheat, SALESMAN};
use crate::settings::{Dealing, RevealPolicy};

#[derive(Debug, Default)]
pub(super) struct Reveals {
    keep_hands: bool,
    waiting: BTreeMap<u32, Waiting>,
    /// The hand that used each deck.
    hands: BTreeMap<(Digest, u16), u32>,
    done: Vec<AuditedHand>,
}

#[derive(Debug)]
struct Waiting {
    record: Record,
    /// Each seat's member, and what he won.
    players: Vec<(Seat, usize, i64)>,
    kept: Option<Box<AuditedHand>>,
}

impl Waiting {
    fn blame(&self, table: &Table, hand: u32, fault: &Fault) -> Option<Cheat> {
        let (culprit, key) = match (fault.culprit, &table.state.settings.dealing) {
            (Culprit::Salesman, Dealing::Salesman { key, .. }) => (SALESMAN.into(), *key),
            (Culprit::Salesman, _) => return None,
            (Culprit::Seat(seat), _) => {
                let &(_, member, _) = self.players.iter().find(|player| player.0 == seat)?;
                (table.state.members[member].name.clone(), table.state.members[member].key)
            }
        };
        Some(Cheat {
            culprit,
            key,
            hand: Some(hand),
            entry: fault.position,
            rule: fault.reason.to_string(),
        })
    }
}

impl Reveals {
    pub fn new(keep_hands: bool) -> Self {
        Self { keep_hands, ..Self::default() }
    }

    pub fn take_hands(&mut self) -> Vec<AuditedHand> {
        std::mem::take(&mut self.done)
    }

    pub fn hand_ended(&mut self, table: &Table, record: Option<Record>, cheats: &mut Vec<Cheat>) {
        let Some(hand) = &table.last else { return };
        let kept = self.keep_hands.then(|| Box::new(AuditedHand::new(table, hand)));
        let Some(record) = record else { return self.done.extend(kept.map(|kept| *kept)) };
        let players =
            hand.players.iter().map(|&(seat, member)| (seat, member, hand.play.net(seat)));
        self.hands.extend(record.decks().map(|deck| (deck, hand.number)));
        self.waiting.insert(hand.number, Waiting { record, players: players.collect(), kept });
        if table.state.settings.dealing.reveal() == RevealPolicy::Never {
            self.conclude(table, hand.number, cheats);
        }
    }

    pub fn reveal(
        &mut self,
        table: &Table,
        key: &PublicKey,
        decks: Vec<HashedReveal>,
        seq: u64,
        cheats: &mut Vec<Cheat>,
    ) {
        for deck in decks {
            let Some(&hand) = self.hands.get(&deck.deck()) else { continue };
            let Some(waiting) = self.waiting.get_mut(&hand) else { continue };
            if let Err(fault) = waiting.record.reveal(key, deck, seq) {
                cheats.extend(waiting.blame(table, hand, &fault));
            }
            if waiting.record.owing().is_empty() {
                self.conclude(table, hand, cheats);
            }
        }
    }

    fn conclude(&mut self, table: &Table, hand: u32, cheats: &mut Vec<Cheat>) {
        let Some(waiting) = self.waiting.remove(&hand) else { return };
        for deck in waiting.record.decks() {
            self.hands.remove(&deck);
        }
        let cheat =
            waiting.record.check().err().and_then(|fault| waiting.blame(table, hand, &fault));
        // A card that came up twice in play has been reported already.
        let fresh = cheat.filter(|cheat| !cheats.contains(cheat));
        cheats.extend(fresh);
        self.done.extend(waiting.kept.map(|kept| kept.with_record(waiting.record)));
    }

    /// Checks what can be checked of the hands that lack a reveal, and says who owes them.
    pub fn finish(&mut self, table: &Table, cheats: &mut Vec<Cheat>) -> Vec<Owing> {
        let mut owing: BTreeMap<usize, Owing> = BTreeMap::new();
        while let Some((&hand, waiting)) = self.waiting.first_key_value() {
            let debtors = waiting.record.owing();
            let owes = |seat| debtors.iter().any(|debtor| debtor.seat == seat);
            for &(_, member, won) in waiting.players.iter().filter(|player| owes(player.0)) {
                let name = table.state.members[member].name.clone();
                let debtor =
                    owing.entry(member).or_insert(Owing { name, hands: Vec::new(), won: 0 });
                debtor.hands.push(hand);
                debtor.won += won;
            }
            self.conclude(table, hand, cheats);
        }
        owing.into_values().collect()
    }
}
