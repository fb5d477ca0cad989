//! The round of announcements (bemondások).

use super::proof::Proof;
use super::{Hand, Phase, dealt_slots};
use crate::deck::Players;
use crate::tarokk::action::KONTRAS;
use crate::tarokk::card::Cards;
use crate::tarokk::score::level_of;
use crate::tarokk::{Action, Card, Event, Figure, Illegal, Item, PLAYERS, Side, rule};

/// What has been said in the round.
#[derive(Debug, Clone)]
pub(super) struct Talk {
    pub called: Option<Card>,
    /// The game and every announced figure, with its kontra level.
    pub items: Vec<(Item, u8)>,
    /// The sides that everybody knows.
    pub sides: [Option<Side>; PLAYERS],
    /// Declared tarokk counts.
    pub counts: [Option<u8>; PLAYERS],
    last_side: Side,
    /// Those who have closed a turn.
    spoken: Players,
    this_turn: Vec<Action>,
    empty_turns: usize,
}

impl Talk {
    pub fn new() -> Talk {
        Talk {
            called: None,
            items: vec![(Item::Game, 0)],
            sides: [None; PLAYERS],
            counts: [None; PLAYERS],
            last_side: Side::Declarer,
            spoken: Players::default(),
            this_turn: Vec::new(),
            empty_turns: 0,
        }
    }

    pub fn said(&self, side: Side, figure: Figure) -> bool {
        self.level(Item::Figure(side, figure)).is_some()
    }

    pub fn level(&self, item: Item) -> Option<u8> {
        level_of(&self.items, item)
    }

    /// The side that a figure from this player is for.
    pub fn voice(&self, player: usize) -> Side {
        self.sides[player].unwrap_or(self.last_side)
    }

    /// The side that may double `item` next.
    fn doubler(&self, item: Item) -> Result<Side, Illegal> {
        match self.level(item).ok_or(Illegal::NotAnnounced)? {
            level if usize::from(level) == KONTRAS.len() => Err(Illegal::KontraLimit),
            level if level % 2 == 0 => Ok(item.owner().other()),
            _ => Ok(item.owner()),
        }
    }

    fn check_figure(&self, side: Side, figure: Figure) -> Result<(), Illegal> {
        let clashes = match figure {
            Figure::Double => self.said(side, Figure::Volat),
            Figure::Volat => self.this_turn.contains(&Action::Announce(Figure::Double)),
            _ => false,
        };
        match (self.said(side, figure), clashes) {
            (true, _) => Err(Illegal::AlreadyAnnounced),
            (_, true) => Err(Illegal::DoubleAndVolat),
            _ => Ok(()),
        }
    }

    /// Whether this turn announced ultimo, or gave it its first kontra.
    fn touched_ultimo(&self) -> bool {
        self.this_turn.iter().any(|action| match *action {
            Action::Announce(figure) => figure == Figure::Ultimo,
            Action::Kontra(item @ Item::Figure(_, Figure::Ultimo)) => self.level(item) == Some(1),
            _ => false,
        })
    }

    /// Everybody whose side was unknown is on `side`.
    pub fn settle_sides(&mut self, side: Side) {
        self.sides = self.sides.map(|known| known.or(Some(side)));
    }
}

impl Hand {
    pub(super) fn begin_announcements(&mut self) {
        self.phase = Phase::Announce;
        self.talk.sides[self.declarer()] = Some(Side::Declarer);
        if let Some(shown) = self.invitation() {
            self.talk.sides[shown.player] = Some(Side::Declarer);
            self.talk.settle_sides(Side::Defenders);
        }
    }

    pub(super) fn prove_announcement(
        &self,
        action: &Action,
        proof: &mut Proof,
    ) -> Result<(), Illegal> {
        let talk = &self.talk;
        match (action, talk.called) {
            (&Action::Tarokks(count @ (8 | 9)), _) if talk.counts[self.turn].is_none() => {
                proof.exactly(count.into(), Cards::TAROKKS, &self.mover().cards, rule::TAROKKS);
                Ok(())
            }
            (Action::Tarokks(_), _) => Err(Illegal::TarokkCount),
            (&Action::Call(card), None) => self.prove_call(card, proof),
            (Action::Call(_), Some(_)) => Err(Illegal::AlreadyCalled),
            (_, None) => Err(Illegal::CallFirst),
            (&Action::Announce(figure), Some(called)) => {
                talk.check_figure(talk.voice(self.turn), figure)?;
                self.prove_side(talk.voice(self.turn), called, proof)
            }
            (&Action::Kontra(item), Some(called)) => {
                self.prove_side(talk.doubler(item)?, called, proof)
            }
            (Action::Pass, Some(called)) => {
                self.prove_no_duty(called, proof);
                Ok(())
            }
            _ => Err(Illegal::NotNow(self.task())),
        }
    }

    fn prove_call(&self, card: Card, proof: &mut Proof) -> Result<(), Illegal> {
        if let Some(shown) = self.invitation() {
            return if card == shown.card { Ok(()) } else { Err(Illegal::MustCall(shown.card)) };
        }
        if !Cards::PLAIN_TAROKKS.contains(card) || self.exposed_cards().contains(card) {
            return Err(Illegal::CannotCall(card));
        }
        // Any proof about the XX would tell whether he has called himself.
        if card == Card::XX || self.call_is_free() {
            return Ok(());
        }
        let above: Cards = Cards::PLAIN_TAROKKS.iter().filter(|above| above.beats(card)).collect();
        let unseen = above.iter().count() - above.count(self.exposed_cards());
        // His hidden discards have been proved to be no tarokks, so the hand alone will do.
        let hand = &self.mover().cards;
        if unseen > hand.len() {
            return Err(Illegal::CannotCall(card));
        }
        proof.at_least(unseen, above, hand, rule::CALL_ABOVE);
        proof.none(Cards::of(card), hand, rule::CALL_OWN);
        Ok(())
    }

    fn prove_side(&self, side: Side, called: Card, proof: &mut Proof) -> Result<(), Illegal> {
        let (called, hand) = (Cards::of(called), &self.mover().cards);
        match (self.talk.sides[self.turn], side) {
            (Some(known), _) if known != side => return Err(Illegal::WrongSide),
            (Some(_), _) => {}
            (None, Side::Declarer) => proof.at_least(1, called, hand, rule::PARTNER),
            (None, Side::Defenders) => proof.none(called, hand, rule::DEFENDER),
        }
        Ok(())
    }

    /// A pass says that the player has left no duty unmet.
    fn prove_no_duty(&self, called: Card, proof: &mut Proof) {
        let (player, own, talk) = (self.turn, self.mover(), &self.talk);
        if talk.touched_ultimo() && talk.counts[player].is_none() {
            proof.at_least(2, Cards::SUITS, &own.cards, rule::ULTIMO_COUNT);
        }
        if talk.spoken.contains(player) {
            return;
        }
        let cued = self.invitation().is_some_and(|by| by.player == player && by.card != Card::XX);
        if cued && !talk.said(Side::Declarer, Figure::Ultimo) {
            proof.at_least(1, Cards::HIGH, &dealt_slots(player), rule::CUE_ULTIMO);
        }
        if self.call_is_free() && self.buried_tarokk(player) && talk.level(Item::Game) == Some(0) {
            proof.none(Cards::of(called), &own.discards, rule::MUST_KONTRA);
        }
    }

    pub(super) fn announce(&mut self, action: &Action) {
        let player = self.turn;
        let event = match *action {
            Action::Call(card) => {
                self.talk.called = Some(card);
                Event::Called { player, card }
            }
            Action::Tarokks(count) => {
                self.talk.counts[player] = Some(count);
                Event::Tarokks { player, count }
            }
            Action::Announce(figure) => {
                let side = self.talk.voice(player);
                self.talk.items.push((Item::Figure(side, figure), 0));
                self.speak_for(side);
                Event::Announced { player, side, figure }
            }
            Action::Kontra(item) => self.double(item),
            _ => return self.close_turn(),
        };
        self.talk.this_turn.push(action.clone());
        self.history.push(event);
    }

    fn double(&mut self, item: Item) -> Event {
        if let Ok(side) = self.talk.doubler(item) {
            self.speak_for(side);
        }
        for (_, level) in self.talk.items.iter_mut().filter(|(other, _)| *other == item) {
            *level += 1;
        }
        Event::Kontra { player: self.turn, item, level: self.talk.level(item).unwrap_or(0) }
    }

    /// Makes the speaker's side known, with all that follows from it.
    fn speak_for(&mut self, side: Side) {
        let has_partner = !self.call_is_free() && self.talk.called != Some(Card::XX);
        let talk = &mut self.talk;
        (talk.sides[self.turn], talk.last_side) = (Some(side), side);
        let known = talk.sides.iter().filter(|&&known| known == Some(side)).count();
        if known == 2 && (side == Side::Declarer || has_partner) {
            talk.settle_sides(side.other());
        }
    }

    fn close_turn(&mut self) {
        self.history.push(Event::Passed { player: self.turn });
        let talk = &mut self.talk;
        talk.spoken = talk.spoken.with(self.turn);
        talk.empty_turns = if talk.this_turn.is_empty() { talk.empty_turns + 1 } else { 0 };
        talk.this_turn.clear();
        self.turn = (self.turn + 1) % PLAYERS;
        if talk.empty_turns == PLAYERS - 1 {
            (self.phase, self.turn) = (Phase::Play, 0);
        }
    }

    /// Whether the declarer may call any tarokk, because another player discarded one.
    fn call_is_free(&self) -> bool {
        self.invitation().is_none() && (0..PLAYERS).any(|player| self.buried_tarokk(player))
    }

    /// Whether the player discarded a tarokk that nobody else has seen.
    fn buried_tarokk(&self, player: usize) -> bool {
        player != self.declarer() && self.players[player].reported.is_some_and(|count| count > 0)
    }

    /// The side of a player who holds these cards.
    pub(in crate::tarokk) fn side_of(&self, player: usize, holding: Cards) -> Option<Side> {
        let by_card = |card| if holding.contains(card) { Side::Declarer } else { Side::Defenders };
        self.talk.sides[player].or(self.talk.called.map(by_card))
    }

    /// The sides that everybody knows.
    pub(in crate::tarokk) fn known_sides(&self) -> [Option<Side>; PLAYERS] {
        self.talk.sides
    }

    /// How often `item` has been doubled, if it has been announced.
    pub(in crate::tarokk) fn level(&self, item: Item) -> Option<u8> {
        self.talk.level(item)
    }
}
