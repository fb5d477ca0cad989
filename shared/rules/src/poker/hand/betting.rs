//! Forced bets and betting rounds.

use std::cmp::Reverse;

use super::{Hand, Phase, Source, view::faces};
use crate::poker::{
    Action, BetOptions, Chips, Event, Illegal, Limit, Players, Post, RaiseKind, RaiseRange,
    variant::{Bets, Opener},
};

/// The state of one betting round.
#[derive(Debug, Clone, Default)]
pub(super) struct Round {
    /// What it takes to stay in.
    bet: Chips,
    /// The bet after the last full bet or raise. Short all-ins and the bring-in lie above it.
    full_bet: Chips,
    /// The size of a full raise.
    step: Chips,
    /// How many full bets and raises there have been.
    count: u32,
    bring_in_due: bool,
    /// The last to bet or raise, or else the first to act. He shows first.
    pub leader: usize,
    /// Who was still to act when the round closed, with nobody left to bet against.
    pub spared: Option<usize>,
}

impl Hand {
    pub(super) fn post_forced_bets(&mut self) {
        for player in self.live.iter() {
            self.post(player, Post::Ante, self.setup.antes[player]);
        }
        if self.setup.ante_trimming {
            self.collect_bets();
        } else {
            self.players
                .iter_mut()
                .for_each(|player| player.dead = std::mem::take(&mut player.bet));
        }
        let (small, big) = if self.players.len() == 2 { (1, 0) } else { (0, 1) };
        let big_blind = self.setup.blinds[big];
        for player in [small, big].into_iter().chain(2..self.players.len()) {
            let amount = self.setup.blinds[player];
            let post = match player {
                _ if player == small && big_blind > 0 => Post::SmallBlind,
                _ if amount > big_blind && big_blind > 0 => Post::Straddle,
                _ => Post::BigBlind,
            };
            self.post(player, post, amount);
        }
    }

    fn post(&mut self, player: usize, post: Post, amount: Chips) {
        let (amount, all_in) = self.pay(player, amount);
        if amount > 0 {
            self.history.push(Event::Posted { player, post, amount, all_in });
        }
    }

    /// Moves up to `amount` in front of the player. Returns how much, and whether it was his last.
    fn pay(&mut self, player: usize, amount: Chips) -> (Chips, bool) {
        let player = &mut self.players[player];
        let amount = amount.min(player.stack);
        player.stack -= amount;
        player.bet += amount;
        player.put_in += amount;
        (amount, player.stack == 0)
    }

    /// Returns what nobody called, and sweeps the rest into the pot.
    pub(super) fn collect_bets(&mut self) {
        let (mut top, mut highest, mut called) = (0, 0, 0);
        for (index, player) in self.players.iter_mut().enumerate() {
            let bet = std::mem::take(&mut player.bet);
            called = called.max(bet.min(highest));
            if bet > highest {
                (top, highest) = (index, bet);
            }
        }
        let amount = highest - called;
        if amount > 0 {
            self.players[top].stack += amount;
            self.players[top].put_in -= amount;
            self.history.push(Event::Returned { player: top, amount });
        }
    }

    pub(super) fn with_chips(&self) -> Players {
        self.live.filter(|player| self.players[player].stack > 0)
    }

    pub(super) fn start_betting(&mut self) {
        let bets = self.variant.streets[self.street].bets;
        let first = self.street == 0;
        // A blind that is all-in for less still sets the full price.
        let blind = if first { self.setup.blinds.iter().copied().max().unwrap_or(0) } else { 0 };
        let step = match (self.setup.limit, bets) {
            (Limit::Fixed, Bets::Big) => self.setup.big_bet,
            (Limit::Fixed, _) => self.setup.small_bet,
            _ => self.setup.small_bet.max(blind),
        };
        self.cursor = self.opener();
        self.round = Round {
            bet: blind,
            full_bet: blind,
            step,
            count: u32::from(blind > 0),
            bring_in_due: first && self.setup.bring_in > 0,
            leader: self.cursor,
            spared: None,
        };
        self.players.iter_mut().for_each(|player| player.acted_at = None);
        self.waiting = if bets == Bets::Skipped { Players::default() } else { self.with_chips() };
        self.phase = Phase::Betting;
    }

    fn opener(&self) -> usize {
        let ranking = self.variant.rankings[0];
        let showing = |player: usize| faces(&self.players[player].cards);
        let door = |player: &usize| showing(*player).highest();
        let live = self.live.iter();
        match (self.variant.opener, self.street) {
            (Opener::Position, 0) => Some(self.left_of_blinds()),
            (Opener::Position, _) => None,
            (Opener::UpCards, 0) if ranking.is_low() => {
                live.max_by_key(|player| door(player).map(|card| (card.low_rank(), card.suit())))
            }
            (Opener::UpCards, 0) => live.min_by_key(door),
            (Opener::UpCards, _) => {
                live.min_by_key(|&player| Reverse(ranking.value(showing(player))))
            }
        }
        .unwrap_or(0)
    }

    fn left_of_blinds(&self) -> usize {
        let blind = |player| {
            if self.setup.newcomers.contains(player) { 0 } else { self.setup.blinds[player] }
        };
        match self.players.len() {
            // The button posts the small blind, even when it is as large as the big one.
            2 => usize::from(blind(0) >= blind(1) && blind(0) > 0),
            count => (0..count).max_by_key(|&player| blind(player)).map_or(0, |last| last + 1),
        }
    }

    pub(super) fn betting_is_closed(&self) -> bool {
        let Some(player) = self.turn() else { return true };
        let bet = self.players[player].bet;
        // Somebody who has covered all-in opponents has nobody to bet against.
        self.live
            .without(player)
            .iter()
            .map(|other| &self.players[other])
            .all(|other| other.stack == 0 && other.bet <= bet)
    }

    pub(super) fn end_betting(&mut self) {
        self.round.spared = self.turn();
        self.collect_bets();
        if self.must_table_hands() { self.table_hands() } else { self.next_street() }
    }

    pub(super) fn bet_options(&self, player: usize) -> BetOptions {
        let due = self.round.bring_in_due;
        let call = self.to_call(player);
        BetOptions {
            fold: !due,
            check: !due && call == 0,
            call: (call > 0).then_some(call),
            bring_in: due.then(|| self.setup.bring_in.min(self.players[player].stack)),
            raise: self.raise_range(player).ok(),
        }
    }

    fn to_call(&self, player: usize) -> Chips {
        let player = &self.players[player];
        (self.round.bet - player.bet).min(player.stack)
    }

    /// The most that any live opponent can put in on this street.
    fn opponents_reach(&self, player: usize) -> Chips {
        self.live.without(player).iter().map(|other| self.players[other].reach()).max().unwrap_or(0)
    }

    /// The least amount that is a full bet or raise.
    fn full_raise(&self) -> Chips {
        let round = &self.round;
        let completing = self.street == 0 && self.setup.bring_in > 0 && round.count == 0;
        let base =
            if self.setup.limit == Limit::Fixed || completing { round.full_bet } else { round.bet };
        base + round.step
    }

    fn raise_range(&self, player: usize) -> Result<RaiseRange, Illegal> {
        let Round { bet, full_bet, step, count, bring_in_due, .. } = self.round;
        let chips = self.players[player].reach();
        let price = if bring_in_due { self.setup.bring_in } else { bet };
        if chips <= price {
            return Err(Illegal::CannotCoverRaise { chips, bet: price });
        }
        if self.opponents_reach(player) <= bet {
            return Err(Illegal::NobodyToRaise);
        }
        if let Some(acted_at) = self.players[player].acted_at
            && full_bet <= acted_at
            && bet - acted_at < step
        {
            return Err(Illegal::NotReopened { acted_at, bet });
        }
        let min = self.full_raise();
        let max = match self.setup.limit {
            Limit::NoLimit => chips,
            Limit::PotLimit => self.pot_raise(player).max(min),
            Limit::Fixed if count > self.setup.raise_cap.into() => {
                return Err(Illegal::Capped { raises: self.setup.raise_cap });
            }
            Limit::Fixed => min,
        };
        let kind = match (price, count) {
            (0, _) => RaiseKind::Bet,
            (_, 0) if min == step => RaiseKind::Complete,
            _ => RaiseKind::Raise,
        };
        Ok(RaiseRange { kind, min: min.min(chips), max: max.min(chips) })
    }

    /// A call, and then the size of the pot. Short blinds count as if they were posted in full.
    fn pot_raise(&self, player: usize) -> Chips {
        let blinds = self.setup.blinds.iter().zip(&self.players).filter(|_| self.street == 0);
        let short: Chips = blinds.map(|(blind, poster)| blind.saturating_sub(poster.bet)).sum();
        self.round.bet + self.to_call(player) + self.pot_total() + short
    }

    pub(super) fn bet(&mut self, player: usize, action: &Action) -> Result<(), Illegal> {
        let call = self.to_call(player);
        match *action {
            Action::Fold | Action::Check | Action::Call if self.round.bring_in_due => {
                return Err(Illegal::MustBringIn { amount: self.setup.bring_in });
            }
            Action::Fold => {
                self.history.push(Event::Folded { player });
                self.drop_out(player);
            }
            Action::Check if call > 0 => return Err(Illegal::CheckFacingBet { call }),
            Action::Check => self.history.push(Event::Checked { player }),
            Action::Call if call == 0 => return Err(Illegal::NothingToCall),
            Action::Call => {
                let (amount, all_in) = self.pay(player, call);
                self.history.push(Event::Called { player, amount, all_in });
            }
            Action::BringIn if !self.round.bring_in_due => return Err(Illegal::NoBringIn),
            Action::BringIn => {
                self.post(player, Post::BringIn, self.setup.bring_in);
                self.round.bet = self.setup.bring_in;
            }
            Action::RaiseTo(to) => {
                let kind = self.check_raise(player, to)?;
                self.raise(player, kind, to);
            }
            _ => return Err(Illegal::WrongKind { wanted: "fold, check, call or raise" }),
        }
        self.round.bring_in_due = false;
        self.players[player].acted_at = Some(self.round.bet);
        Ok(())
    }

    fn check_raise(&self, player: usize, to: Chips) -> Result<RaiseKind, Illegal> {
        let RaiseRange { kind, min, max } = self.raise_range(player)?;
        let chips = self.players[player].reach();
        // Hand histories may write a raise as just what the opponents have left.
        let covers = self.source != Source::Live && to < min && to == self.opponents_reach(player);
        match self.setup.limit {
            _ if covers || (min..=max).contains(&to) => Ok(kind),
            _ if to > chips => Err(Illegal::BeyondStack { to, chips }),
            Limit::Fixed => Err(Illegal::NotFixedSize { to, size: min }),
            _ if to < min => Err(Illegal::BelowMinimum { to, min }),
            _ => Err(Illegal::AbovePot { to, max }),
        }
    }

    fn raise(&mut self, player: usize, kind: RaiseKind, to: Chips) {
        let fixed = self.setup.limit == Limit::Fixed;
        let is_full = if fixed {
            2 * (to - self.round.full_bet) >= self.round.step
        } else {
            to >= self.full_raise()
        };
        if is_full {
            self.round.full_bet = to;
            self.round.count += 1;
            if !fixed {
                self.round.step = self.round.step.max(to - self.round.bet);
            }
        }
        self.round.bet = to;
        self.round.leader = player;
        let (_, all_in) = self.pay(player, to - self.players[player].bet);
        self.waiting = self.with_chips();
        self.history.push(Event::Raised { player, kind, to, all_in });
    }
}
