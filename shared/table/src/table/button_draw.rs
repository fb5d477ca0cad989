//! Drawing a tournament's first button by a joint toss. `docs/between-hands.md` specifies it. The same
//! toss draws the seats of Tarokk (`seat_draw`).
//!
//! Each player who is there commits to a coin, and opens it once all the commitments are in. The hash
//! of the coins picks a seat, so the draw is uniform if one player is honest.
//!
//! The last to open sees the result first, and could hold the coin back. The draw is then made without
//! that coin, the table says so, and that player cannot get the button.

use std::collections::BTreeMap;

use borsh::{BorshDeserialize, BorshSerialize};
use card_salesman_deck::{Digest, Reason, Seat, Seats, Seed, hash};
use rand_core::Rng;

use super::{DecisionKind, Table};
use crate::breach::Breach;
use crate::event::Kind;
use crate::view::Phase;

/// How far the draw has got.
#[derive(Clone, Debug, Default, BorshSerialize, BorshDeserialize)]
pub(super) enum ButtonDraw {
    #[default]
    NotBegun,
    Tossing(Toss),
    Drawn(Seat),
}

#[derive(Clone, Debug, BorshSerialize, BorshDeserialize)]
pub(super) struct Toss {
    /// Binds the coins to this table and this branch of its log.
    name: Digest,
    /// The seats that can get the button.
    seats: Seats,
    /// Each tossing seat's coin.
    coins: BTreeMap<Seat, Coin>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, BorshSerialize, BorshDeserialize)]
enum Coin {
    Awaited,
    Committed(Digest),
    Open(Digest),
}

impl Toss {
    fn commitment(&self, seat: Seat, coin: &Digest) -> Digest {
        hash("button/commitment", &(self.name, seat, coin))
    }

    fn is_committed(&self) -> bool {
        self.coins.values().all(|coin| *coin != Coin::Awaited)
    }

    /// What each seat owes now.
    fn owed(&self) -> Vec<(Seat, DecisionKind)> {
        let is_committed = self.is_committed();
        let owed = |(&seat, coin): (&Seat, &Coin)| match coin {
            Coin::Awaited => Some((seat, DecisionKind::Commitment)),
            Coin::Committed(_) if is_committed => Some((seat, DecisionKind::Coin)),
            _ => None,
        };
        self.coins.iter().filter_map(owed).collect()
    }

    /// The number that the open coins give; `None` if no coin or no seat is left.
    fn number(&self) -> Option<u128> {
        let open = |(&seat, coin): (&Seat, &Coin)| match coin {
            Coin::Open(coin) => Some((seat, *coin)),
            _ => None,
        };
        let coins: Vec<(Seat, Digest)> = self.coins.iter().filter_map(open).collect();
        if coins.is_empty() || self.seats.is_empty() {
            return None;
        }
        let value = hash("button/value", &(self.name, coins));
        Some(u128::from_le_bytes(*value.0.first_chunk()?))
    }
}

/// The `seats` in the order in which `number` picks them. With at most ten seats, the remainders of
/// 128 bits have no bias that could be measured.
fn drawn_order(seats: Seats, mut number: u128) -> Vec<Seat> {
    let mut left: Vec<Seat> = seats.iter().collect();
    let mut order = Vec::new();
    while !left.is_empty() {
        let count = left.len() as u128;
        order.push(left.remove((number % count) as usize));
        number /= count;
    }
    order
}

impl Table {
    /// Whether the first hand still waits for the draw.
    pub(super) fn must_draw(&self) -> bool {
        let draws_button = self.tournament().is_some() && self.format().draws_for_button();
        (draws_button || self.draws_seats()) && self.drawn_button().is_none()
    }

    pub(super) fn drawn_button(&self) -> Option<Seat> {
        match self.state.button_draw {
            ButtonDraw::Drawn(seat) => Some(seat),
            _ => None,
        }
    }

    /// The members who owe the toss something, and what.
    pub(super) fn owed_to_toss(&self) -> Vec<(usize, DecisionKind)> {
        let ButtonDraw::Tossing(toss) = &self.state.button_draw else { return Vec::new() };
        let by_member = |(seat, kind)| Some((self.member_in(seat)?, kind));
        toss.owed().into_iter().filter_map(by_member).collect()
    }

    /// What the player at `seat`, who holds `seed`, answers to a decision of this `kind`.
    pub(crate) fn toss_answer(
        &self,
        seat: Seat,
        kind: DecisionKind,
        seed: &Seed,
    ) -> Option<Digest> {
        let ButtonDraw::Tossing(toss) = &self.state.button_draw else { return None };
        let mut coin = Digest::default();
        seed.stream("button/coin", &(toss.name, seat)).fill_bytes(&mut coin.0);
        Some(if kind == DecisionKind::Coin { coin } else { toss.commitment(seat, &coin) })
    }

    /// Takes the commitment or the coin that `member` owes.
    pub(super) fn take_coin(&mut self, member: usize, seat: Seat, value: Digest) {
        let ButtonDraw::Tossing(toss) = &mut self.state.button_draw else { return };
        let coin = match toss.coins.get(&seat) {
            Some(Coin::Awaited) => Coin::Committed(value),
            Some(Coin::Committed(made)) if *made == toss.commitment(seat, &value) => {
                Coin::Open(value)
            }
            _ => return self.convict(member, &Breach::Dealing(Reason::FalseToss)),
        };
        toss.coins.insert(seat, coin);
    }

    /// Whether `member` has committed to a coin, and has yet to open it.
    pub(super) fn has_sealed_coin(&self, member: usize) -> bool {
        let ButtonDraw::Tossing(toss) = &self.state.button_draw else { return false };
        let coin = self.state.members[member].seat.and_then(|seat| toss.coins.get(&seat));
        matches!(coin, Some(Coin::Committed(_)))
    }

    /// Goes on without the players who have gone. It runs before their seats can pass to others.
    pub(super) fn drop_absent_coins(&mut self) {
        let there: Seats = self.candidates().map(|(_, seat)| seat).collect();
        let ButtonDraw::Tossing(toss) = &mut self.state.button_draw else { return };
        let could_have_seen = toss.is_committed();
        let mut gone = Vec::new();
        toss.coins.retain(|&seat, coin| {
            let stays = there.contains(seat) || matches!(coin, Coin::Open(_));
            if !stays {
                gone.push(seat);
            }
            stays
        });
        if !could_have_seen {
            return;
        }
        for &seat in &gone {
            toss.seats = toss.seats.without(seat);
        }
        let what = if self.draws_seats() { "The seats are" } else { "The button is" };
        for member in gone.into_iter().filter_map(|seat| self.member_in(seat)).collect::<Vec<_>>() {
            let name = &self.state.members[member].name;
            self.emit(format!("{what} drawn without {name}'s coin"), Kind::Notice);
        }
    }

    /// Ends the toss once every coin is open, and begins one when the first hand is due.
    pub(super) fn advance_button_draw(&mut self) {
        if let ButtonDraw::Tossing(toss) = &self.state.button_draw {
            if !toss.owed().is_empty() {
                return;
            }
            match toss.number().map(|number| drawn_order(toss.seats, number)) {
                Some(order) if self.draws_seats() => self.take_drawn_seats(&order),
                Some(order) => self.give_button(order[0]),
                None => self.state.button_draw = ButtonDraw::NotBegun,
            }
        }
        if self.must_draw() && self.state.phase == Phase::Playing && self.has_quorum() {
            self.state.button_draw = ButtonDraw::Tossing(Toss {
                name: hash("button", &(self.state.chain.table(), self.state.chain.head())),
                seats: self.contenders().into_iter().map(|(seat, _)| seat).collect(),
                coins: self.candidates().map(|(_, seat)| (seat, Coin::Awaited)).collect(),
            });
        }
    }

    fn give_button(&mut self, seat: Seat) {
        self.state.button_draw = ButtonDraw::Drawn(seat);
        let text = match self.member_in(seat) {
            Some(member) => format!("{} draws the button", self.state.members[member].name),
            None => "The draw for the button falls on an empty seat, and passes to its left".into(),
        };
        self.emit(text, Kind::ButtonDrawn { seat });
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn every_order_of_five_seats_comes_once_in_120_numbers() {
        let seats: Seats = (0..5).collect();
        let orders: BTreeSet<Vec<Seat>> = (0..120).map(|it| drawn_order(seats, it)).collect();
        assert_eq!(orders.len(), 120);
        assert_eq!(drawn_order(seats, 120 + 7), [2, 1, 0, 3, 4]);
    }
}
