//! The auction (licit).

use super::card::Cards;
use super::{Action, Bid, Card, Event, Illegal, PLAYERS, around, rule};
use crate::deck::Players;

/// A tarokk that a player has shown to hold by the way he bid.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Shown {
    pub player: usize,
    pub card: Card,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Auction {
    /// Every bid and hold so far.
    bids: Vec<(usize, Bid)>,
    held: bool,
    passed: Players,
    pub shown: Option<Shown>,
}

impl Auction {
    /// Who leads, and at what level.
    pub fn leader(&self) -> Option<(usize, Bid)> {
        self.bids.last().copied()
    }

    pub fn is_over(&self) -> bool {
        self.passed.len() + usize::from(self.leader().is_some()) == PLAYERS
    }

    /// Who speaks after `player`.
    pub fn after(&self, player: usize) -> usize {
        around(player + 1).find(|&next| !self.passed.contains(next)).unwrap_or(player)
    }

    /// Whether the only bid came behind three passes, and so needed no honour.
    pub fn won_from_last_seat(&self) -> bool {
        matches!(self.bids[..], [(player, _)] if player == PLAYERS - 1)
    }

    /// The sets that the player must hold a card of to make this move, each with its rule.
    pub fn needs(
        &self,
        player: usize,
        action: &Action,
    ) -> Result<Vec<(Cards, &'static str)>, Illegal> {
        match *action {
            Action::Pass if self.would_yield(player) => {
                Ok(vec![(Cards::of(Card::XX), rule::YIELD_XX), (Cards::HIGH, rule::YIELD_HIGH)])
            }
            Action::Hold if !self.has_bid(player) => Err(Illegal::HasNotBid),
            Action::Hold if self.held => Err(Illegal::AlreadyHeld),
            Action::Pass | Action::Hold => Ok(Vec::new()),
            Action::Bid(bid) if bid.value() <= self.level() => Err(Illegal::BidTooLow),
            Action::Bid(bid) => {
                let first = !self.has_bid(player) && !self.is_last_seat();
                let honour = first.then_some((Cards::HONOURS, rule::FIRST_BID));
                let cue = self.cue(player, bid).map(|card| (Cards::of(card), rule::CUE));
                Ok(honour.into_iter().chain(cue).collect())
            }
            _ => Err(Illegal::NotNow("bid, hold or pass")),
        }
    }

    /// Makes a move whose needs are met.
    pub fn apply(&mut self, player: usize, action: &Action) -> Event {
        match (action, self.leader()) {
            (&Action::Bid(bid), _) => {
                let cue = self.cue(player, bid);
                self.shown = self.shown.or(cue.map(|card| Shown { player, card }));
                self.bids.push((player, bid));
                self.held = false;
                Event::Bid { player, bid, cue }
            }
            (Action::Hold, Some((_, bid))) => {
                self.bids.push((player, bid));
                self.held = true;
                Event::Held { player, bid }
            }
            _ => {
                let yields = self.would_yield(player);
                self.passed = self.passed.with(player);
                if !yields {
                    return Event::Passed { player };
                }
                self.shown = Some(Shown { player, card: Card::XX });
                Event::Yielded { player }
            }
        }
    }

    /// The tarokk that this bid would show by jumping.
    pub fn cue(&self, player: usize, bid: Bid) -> Option<Card> {
        if self.shown.is_some() || self.is_last_seat() {
            return None;
        }
        let can_hold = self.has_bid(player) && !self.held;
        let jump = bid.value().checked_sub(self.level() + u8::from(!can_hold))?;
        matches!(jump, 1 | 2).then(|| Card::tarokk(20 - jump))
    }

    /// Whether a pass would yield the game.
    pub fn would_yield(&self, player: usize) -> bool {
        self.passed.len() == 2
            && matches!(self.bids[..], [(first, Bid::Three), (_, Bid::Two)] if first == player)
    }

    /// Whether three have passed and nobody has bid.
    pub fn is_last_seat(&self) -> bool {
        self.bids.is_empty() && self.passed.len() == PLAYERS - 1
    }

    fn level(&self) -> u8 {
        self.leader().map_or(0, |(_, bid)| bid.value())
    }

    fn has_bid(&self, player: usize) -> bool {
        self.bids.iter().any(|&(bidder, _)| bidder == player)
    }
}
