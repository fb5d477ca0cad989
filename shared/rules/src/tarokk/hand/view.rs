//! The table as one player, or a spectator, sees it.

use serde::Serialize;

use super::tricks::points;
use super::{Hand, Phase, Played, TALON, winner};
use crate::deck::Slot;
use crate::tarokk::score::doubling;
use crate::tarokk::{Bid, Card, Event, Item, Outcome, PLAYERS, Side};

/// All that a client needs to draw a hand.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct View {
    /// How far the hand has come.
    pub phase: Phase,
    /// The same in words, like "Auction (licit)".
    pub heading: String,
    /// Whose turn it is, or whose move is being proved.
    pub turn: Option<usize>,
    /// What the scores are multiplied by.
    pub multiplier: i64,
    /// How many hands each doubled round has left, this one included.
    pub doubled_rounds: Vec<u8>,
    /// How many cards lie in the talon.
    pub talon: usize,
    /// Who won the auction, or leads it.
    pub declarer: Option<usize>,
    /// His bid.
    pub bid: Option<Bid>,
    /// The tarokk whose holder is his partner.
    pub called: Option<Card>,
    /// The bid and the call in words, like "two (kettő), calling the XX".
    pub contract: Option<String>,
    /// The game and the announced figures, once a partner is called.
    pub items: Vec<ItemView>,
    /// The four players, in order. The last one dealt.
    pub players: Vec<PlayerView>,
    /// The trick in progress, the lead first.
    pub trick: Vec<PlayedView>,
    /// The trick before it.
    pub last_trick: Vec<PlayedView>,
    /// The result, once the hand is over.
    pub outcome: Option<Outcome>,
}

/// One player's place.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PlayerView {
    /// His hand, sorted if the viewer can see it.
    pub cards: Vec<CardView>,
    /// What he laid away.
    pub discards: Vec<CardView>,
    /// How many of those are tarokks, once he has said.
    pub discarded_tarokks: Option<usize>,
    /// Eight or nine, if he declared them.
    pub declared_tarokks: Option<u8>,
    /// His side, if the viewer knows it.
    pub side: Option<Side>,
    /// The same in words, like "partner (segítő)".
    pub role: Option<&'static str>,
    /// The last thing that he said, like "holds (tartom) at two (kettő)". None during the tricks.
    pub said: Option<String>,
    /// How many tricks he has won.
    pub tricks: usize,
    /// The card points in them.
    pub points: u32,
}

/// A card in a hand or among the discards.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CardView {
    /// Which card.
    pub slot: Slot,
    /// Its face, if the viewer knows it.
    pub face: Option<Card>,
    /// Its face in words.
    pub title: Option<String>,
    /// Whether everybody can see it.
    pub face_up: bool,
}

/// A card in a trick.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PlayedView {
    /// Who played it.
    pub player: usize,
    /// Which card.
    pub slot: Slot,
    /// Its face.
    pub face: Card,
    /// Its face in words.
    pub title: String,
    /// Whether it is the best of the trick.
    pub winning: bool,
}

/// The game, or an announced figure.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ItemView {
    /// Which.
    pub item: Item,
    /// How often it has been doubled.
    pub level: u8,
    /// Both in words, like "the game (parti) with kontra".
    pub label: String,
}

impl Hand {
    /// The table as `me` sees it, or a spectator if `None`. Every face that `known` gives is shown.
    pub fn view(&self, me: Option<usize>, known: impl Fn(Slot) -> Option<Card>) -> View {
        let (leader, called) = (self.auction.leader(), self.talk.called);
        let calling = called.map(|card| format!(", calling the {}", card.title()));
        let items = self.talk.items.iter().filter(|_| called.is_some()).map(|&(item, level)| {
            ItemView { item, level, label: format!("{item}{}", doubling(level)) }
        });
        View {
            phase: self.phase,
            heading: self.heading(),
            turn: self.turn().or(self.pending.as_ref().map(|_| self.turn)),
            multiplier: self.setup.rounds.multiplier(),
            doubled_rounds: self.setup.rounds.counters().to_vec(),
            talon: if leader.is_some() && self.auction.is_over() { 0 } else { TALON },
            declarer: leader.map(|(player, _)| player),
            bid: leader.map(|(_, bid)| bid),
            called,
            contract: leader.map(|(_, bid)| format!("{bid}{}", calling.unwrap_or_default())),
            items: items.collect(),
            players: (0..PLAYERS).map(|player| self.player_view(player, me, &known)).collect(),
            trick: trick_view(self.trick()),
            last_trick: self.tricks().last().map(|trick| trick_view(trick)).unwrap_or_default(),
            outcome: self.outcome.clone(),
        }
    }

    fn player_view(
        &self,
        player: usize,
        me: Option<usize>,
        known: &dyn Fn(Slot) -> Option<Card>,
    ) -> PlayerView {
        let own = &self.players[player];
        let card = |slot: Slot| {
            let exposed = self.exposed_face(slot);
            let face = exposed.or_else(|| known(slot));
            CardView { slot, face, title: face.map(Card::title), face_up: exposed.is_some() }
        };
        let side = if me == Some(player) {
            self.side_of(player, self.holding(player, known))
        } else {
            self.talk.sides[player]
        };
        let role = side.map(|side| match side {
            Side::Declarer if player == self.declarer() => "declarer (felvevő)",
            Side::Declarer => "partner (segítő)",
            Side::Defenders => "defender (ellenjátékos)",
        });
        let spoken = self.history.iter().rev().filter(|_| self.phase < Phase::Play);
        let mut spoken = spoken.map(|event: &Event| event.deed(&|_| String::new()));
        PlayerView {
            cards: self.sorted(&own.cards, known).into_iter().map(card).collect(),
            discards: own.discards.iter().copied().map(card).collect(),
            discarded_tarokks: own.reported,
            declared_tarokks: self.talk.counts[player],
            side,
            role,
            said: spoken.find(|(by, _)| *by == Some(player)).map(|(_, deed)| deed),
            tricks: self.tricks_of(player).count(),
            points: self.tricks_of(player).map(points).sum(),
        }
    }

    fn heading(&self) -> String {
        match self.phase {
            Phase::Deal => "Deal (osztás)",
            Phase::Auction => "Auction (licit)",
            Phase::Talon | Phase::Honour | Phase::Mix => "Talon",
            Phase::Discard | Phase::Report => "Discards (fektetés)",
            Phase::Annul => "Annulment (bedobás)",
            Phase::Announce => "Announcements (bemondások)",
            Phase::Play => return format!("Trick (ütés) {}", self.tricks().len() + 1),
            Phase::Count | Phase::Over => "Score (elszámolás)",
        }
        .into()
    }
}

fn trick_view(trick: &[Played]) -> Vec<PlayedView> {
    let best = winner(trick).map(|best| best.player);
    let view = |&Played { player, slot, card }| PlayedView {
        player,
        slot,
        face: card,
        title: card.title(),
        winning: best == Some(player),
    };
    trick.iter().map(view).collect()
}
