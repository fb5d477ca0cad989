//! What the next hand is: its players, their order, the game and the stakes.

use card_salesman_deck::{Lineup, Player, Seat};
use card_salesman_rules::poker::{Game, Setup, Stakes};

use card_salesman_rules::tarokk;

use super::{Hand, Table};
use crate::event::Kind;
use crate::play::Play;
use crate::play::pack::PackRound;
use crate::play::poker::PokerHand;
use crate::play::tarokk::TarokkHand;
use crate::settings::{Poker, Rules};
use crate::view::Phase;

impl Table {
    pub(crate) fn poker(&self) -> Option<&Poker> {
        match &self.state.settings.rules {
            Rules::Poker(poker) => Some(poker),
            _ => None,
        }
    }

    /// The chips that a player starts with, in games that have chips.
    pub(super) fn buy_in(&self) -> Option<i64> {
        self.poker().map(|poker| poker.stack as i64)
    }

    pub(super) fn quorum(&self) -> usize {
        match self.state.settings.rules {
            Rules::Tarokk { .. } => tarokk::PLAYERS,
            _ => 2,
        }
    }

    pub(super) fn has_quorum(&self) -> bool {
        self.candidates().count() >= self.quorum()
    }

    /// The next hand's seats and members in the game's order, and the seat of its anchor.
    ///
    /// In poker it is the big blind that moves on by one player, and the button follows, so that
    /// whoever comes or goes nobody has the big blind twice running or skips it.
    fn next_order(&self) -> Option<(Vec<(Seat, usize)>, Seat)> {
        let mut order: Vec<(Seat, usize)> =
            self.candidates().map(|(member, seat)| (seat, member)).collect();
        let players = Some(order.len()).filter(|&players| players >= self.quorum())?;
        order.sort_unstable();
        // The anchor's place in the game's order, where it begins, and whether it moves on.
        let (place, first, moves) = match self.state.settings.rules {
            Rules::Poker(_) if players == 2 => (0, 1, true),
            Rules::Poker(_) => (1, 2, true),
            Rules::Tarokk { .. } => (players - 1, players - 1, self.state.rounds.dealer_moves()),
            Rules::Pack(_) => return Some((order, 0)),
        };
        let anchor = self.state.anchor.map_or(first, |last| {
            order.iter().position(|&(seat, _)| seat >= last + u8::from(moves)).unwrap_or(0)
        });
        let seat = order[anchor].0;
        order.rotate_left((anchor + players - place) % players);
        Some((order, seat))
    }

    fn next_game(&self, poker: &Poker, order: &[(Seat, usize)]) -> Game {
        let dealt = self.state.hands.saturating_add(self.hand.is_some().into());
        match poker.rotate {
            Some(each) => poker.games[(dealt / each) as usize % poker.games.len()],
            None => {
                let choice =
                    order.last().and_then(|&(_, button)| self.state.members[button].choice);
                choice.unwrap_or(poker.games[0])
            }
        }
    }

    /// Whether `game` is one that the button may choose.
    pub(crate) fn offers(&self, game: Game) -> bool {
        self.poker().is_some_and(|poker| poker.rotate.is_none() && poker.games.contains(&game))
    }

    pub(super) fn choose(&mut self, member: usize, game: Game) {
        if self.offers(game) {
            self.state.members[member].choice = Some(game);
        }
    }

    /// Has the next hand's deck made, for those who look like playing it.
    pub(super) fn prepare_deck(&mut self) {
        let is_last = |hand: &Hand| self.state.settings.hands == Some(hand.number);
        let dealing = matches!(self.state.phase, Phase::Playing | Phase::Paused)
            && !self.hand.as_ref().is_some_and(is_last);
        let lineup = self.next_order().filter(|_| dealing).and_then(|(order, _)| {
            let cards = match &self.state.settings.rules {
                Rules::Poker(poker) => self.next_game(poker, &order).deck_size() as u16,
                Rules::Tarokk { .. } => tarokk::CARDS,
                Rules::Pack(pack) => pack.names().len() as u16,
            };
            let players = order
                .iter()
                .map(|&(seat, member)| Player { seat, key: self.state.members[member].key });
            Lineup::new(players, cards).ok()
        });
        self.state.dealer.prepare(lineup);
    }

    /// Begins a hand, if the players and the deck are ready.
    pub(super) fn start_hand(&mut self) -> bool {
        let ready = self.candidates().all(|(member, _)| self.state.members[member].ready);
        if self.hand.is_some()
            || self.state.phase != Phase::Playing
            || !ready
            || !self.state.dealer.is_ready()
        {
            return false;
        }
        let Some((order, anchor)) = self.next_order() else { return false };
        let seats = order.iter().map(|&(seat, _)| seat).collect();
        let play = match self.state.settings.rules.clone() {
            Rules::Poker(poker) => PokerHand::new(self.poker_setup(&poker, &order, anchor), seats)
                .ok()
                .map(|hand| Play::Poker(Box::new(hand))),
            Rules::Tarokk { penalty } => {
                let setup = tarokk::Setup { rounds: self.state.rounds.clone(), penalty };
                Some(Play::Tarokk(Box::new(TarokkHand::new(setup, seats))))
            }
            Rules::Pack(pack) => {
                PackRound::new(pack, seats).ok().map(|round| Play::Pack(Box::new(round)))
            }
        };
        let Some(play) = play.filter(|play| self.state.dealer.begin(&play.face_up()).is_ok())
        else {
            self.state.phase = Phase::Closing;
            self.tell("No further hand can be dealt on these terms".into(), Kind::Notice);
            return true;
        };
        self.state.members.iter_mut().for_each(|member| member.ready = false);
        self.state.anchor = Some(anchor);
        let hand = self.state.hands.saturating_add(1);
        let kind = Kind::HandStarted { hand, order: play.order().to_vec() };
        self.tell(format!("Hand {hand}: {}", play.title()), kind);
        self.hand = Some(Hand::new(hand, play, order));
        true
    }

    pub(super) fn stakes(&self, poker: &Poker) -> Stakes {
        let raise = |amount| self.at_level(amount);
        Stakes {
            small_blind: raise(poker.small_blind),
            big_blind: raise(poker.big_blind),
            ante: raise(poker.ante),
            straddle: poker.straddle,
        }
    }

    fn poker_setup(&mut self, poker: &Poker, order: &[(Seat, usize)], anchor: Seat) -> Setup {
        let (game, stakes) = (self.next_game(poker, order), self.stakes(poker));
        let dead = self.collect_absent_blinds(stakes.small_blind + stakes.big_blind, anchor);
        // The rules know only those who are dealt in, so dead chips reach the pot as an extra ante.
        self.state.members[order[0].1].stack += dead;
        let stacks = order.iter().map(|&(_, member)| self.state.members[member].stack as u64);
        let mut setup = Setup::live(
            game,
            poker.limit.unwrap_or(game.default_limit()),
            stakes,
            stacks.collect(),
        );
        setup.antes[0] += dead as u64;
        setup.ante_trimming &= dead == 0;
        setup.runs = if poker.run_twice { 2 } else { 1 };
        setup
    }
}
