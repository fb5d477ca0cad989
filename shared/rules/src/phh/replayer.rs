//! Playing written actions through the engine, with the record standing in for the deck.

use super::{Violation, amount::Unit, notation::Notation};
use crate::poker::{
    Action, Card, Hand, Illegal, Next, Options, Players, Request, Setup, Slot, Source,
    card::CardSet,
};

/// What the record has said about one slot.
#[derive(Clone, Copy, Default)]
struct Entry {
    dealt: bool,
    face: Option<Card>,
    shown: bool,
}

pub(super) struct Replayer {
    hand: Hand,
    unit: Unit,
    entries: Vec<Entry>,
    /// Every card that has been named.
    named: CardSet,
    /// Those who have shown all, some or none of their cards.
    stayed: Players,
    /// Those who did so at the final showdown. Only what they have shown plays.
    stayed_to_the_end: Players,
    /// Who may still check, though all others are all-in: some records give him that turn.
    may_check: Option<usize>,
}

impl Replayer {
    /// Starts from a setup that has been checked.
    pub fn new(setup: Setup, unit: Unit, has_board: bool) -> Replayer {
        Replayer {
            hand: Hand::start(setup, Source::Record { has_board }),
            unit,
            entries: Vec::new(),
            named: CardSet::default(),
            stayed: Players::default(),
            stayed_to_the_end: Players::default(),
            may_check: None,
        }
    }

    pub fn hand(&self) -> &Hand {
        &self.hand
    }

    pub fn apply(&mut self, action: &Notation) -> Result<(), Violation> {
        if *action == Notation::Nothing {
            return Ok(());
        }
        self.entries.resize(self.hand.slot_count(), Entry::default());
        let may_check = self.may_check.take();
        match *action {
            Notation::Nothing => Ok(()),
            Notation::Deal(to, ref cards) => self.deal(to, cards),
            Notation::CheckOrCall(player) if may_check == Some(player) => Ok(()),
            Notation::CheckOrCall(player) => self.bet(player, Action::Check),
            Notation::BringIn(player) => self.bet(player, Action::BringIn),
            Notation::Fold(player) => self.bet(player, Action::Fold),
            Notation::RaiseTo(player, to) => self.bet(player, Action::RaiseTo(self.unit.count(to))),
            Notation::Discard(player, ref cards) => self.discard(player, cards),
            Notation::Show(player, ref cards) => self.show(player, cards.as_deref()),
            Notation::Muck(player) => self.muck(player),
        }
    }

    /// The hand after the last action, with the pots paid if the record decides them.
    pub fn finish(mut self) -> Hand {
        let mut playing = vec![None; self.entries.len()];
        let mut is_complete = self.hand.is_at_showdown();
        for player in self.hand.live().iter().filter(|_| self.hand.is_at_showdown()) {
            for card in &self.hand.players()[player].cards {
                let Entry { face, shown, .. } = self.entry(card.slot);
                let plays =
                    shown || card.face.is_some() || !self.stayed_to_the_end.contains(player);
                playing[usize::from(card.slot.0)] = face.filter(|_| plays);
                is_complete &= face.is_some() || self.stayed.contains(player);
            }
        }
        if is_complete {
            self.hand.settle_by(|slot| playing[usize::from(slot.0)]);
        }
        self.hand
    }

    fn entry(&self, slot: Slot) -> Entry {
        self.entries.get(usize::from(slot.0)).copied().unwrap_or_default()
    }

    /// The cards that are due and not yet dealt, with their holders.
    pub fn due(&self) -> impl Iterator<Item = (Slot, Option<usize>)> {
        self.requested().filter(|&(slot, _)| !self.entry(slot).dealt)
    }

    fn requested(&self) -> impl Iterator<Item = (Slot, Option<usize>)> {
        self.hand.requests().iter().filter_map(|request| match *request {
            Request::Deal { slot, holder, .. } => Some((slot, holder)),
            _ => None,
        })
    }

    fn deal(&mut self, to: Option<usize>, cards: &[Option<Card>]) -> Result<(), Violation> {
        if self.hand.is_over() {
            return Err(Illegal::HandOver.into());
        }
        if let Some(turn) = self.hand.turn().filter(|_| !self.hand.is_at_showdown()) {
            return Err(Violation::DealtEarly { turn });
        }
        for (dealt, &card) in cards.iter().enumerate() {
            let next = self.due().find(|&(_, holder)| holder == to);
            let (slot, _) =
                next.ok_or(Violation::TooManyCards { given: cards.len(), due: dealt })?;
            if let Some(card) = card {
                self.name(slot, card)?;
            }
            self.entries[usize::from(slot.0)].dealt = true;
        }
        self.pass_on_cards();
        Ok(())
    }

    /// Gives the engine its cards, once the record has dealt them all.
    fn pass_on_cards(&mut self) {
        if self.due().next().is_none() {
            let entries = &self.entries;
            // The only refusal in a record is that no cards are due.
            self.hand.dealt(|slot| entries[usize::from(slot.0)].face).ok();
        }
    }

    /// Learns a slot's face.
    fn name(&mut self, slot: Slot, card: Card) -> Result<(), Violation> {
        self.hand.setup().game.index_of(card).ok_or(Violation::NotInDeck(card))?;
        if !self.named.insert(card) && !self.may_be_reshuffled(card) {
            return Err(Violation::DealtTwice(card));
        }
        self.entries[usize::from(slot.0)].face = Some(card);
        Ok(())
    }

    /// Whether the card is in the muck, and the stub has run low enough to need it. A dealer burns
    /// a card on each later street and never deals the last one.
    fn may_be_reshuffled(&self, card: Card) -> bool {
        let variant = self.hand.setup().game.variant();
        let hands = self.hand.live().iter().flat_map(|player| &self.hand.players()[player].cards);
        let on_table = hands.chain(&self.hand.boards()[0]).map(|card| card.slot);
        let mut in_play = on_table.chain(self.requested().map(|(slot, _)| slot));
        self.hand.slot_count() + variant.streets.len() > variant.deck_size
            && in_play.all(|slot| self.entry(slot).face != Some(card))
    }

    fn bet(&mut self, player: usize, action: Action) -> Result<(), Violation> {
        if self.hand.is_at_showdown() {
            return Err(Illegal::WrongKind { wanted: "show or muck" }.into());
        }
        self.hand.let_open(player);
        match self.hand.act(player, &action) {
            // PHH has one word for both.
            Err(Illegal::CheckFacingBet { .. }) => self.hand.act(player, &Action::Call)?,
            other => other?,
        }
        self.may_check = self.hand.spared_player();
        Ok(())
    }

    fn discard(&mut self, player: usize, cards: &[Option<Card>]) -> Result<(), Violation> {
        let slots = match self.hand.next() {
            Next::Turn { player: turn, options: Options::Discard { .. } } if turn == player => {
                let (slots, unknown) = self.find(player, cards)?;
                let spare = self.hand.players()[player].slots().into_iter();
                let spare = spare.filter(|&slot| self.entry(slot).face.is_none()).take(unknown);
                slots.into_iter().chain(spare).collect()
            }
            // The engine says why not.
            _ => return Ok(self.hand.act(player, &Action::Discard(Vec::new()))?),
        };
        if Vec::len(&slots) < cards.len() {
            return Err(Violation::NoUnknownCard);
        }
        Ok(self.hand.act(player, &Action::Discard(slots))?)
    }

    /// The slots of the named cards, and how many more are unnamed. A card that the player is not
    /// known to hold must be one of his unknown ones.
    fn find(
        &mut self,
        player: usize,
        cards: &[Option<Card>],
    ) -> Result<(Vec<Slot>, usize), Violation> {
        let mut held = self.hand.players()[player].slots();
        if cards.len() > held.len() {
            return Err(Violation::TooManyNamed { given: cards.len(), held: held.len() });
        }
        let mut slots = Vec::with_capacity(cards.len());
        for &card in cards.iter().flatten() {
            let place = |face| held.iter().position(|&slot| self.entry(slot).face == face);
            let place =
                place(Some(card)).or_else(|| place(None)).ok_or(Violation::NotHeld(card))?;
            let slot = held.remove(place);
            if slots.iter().any(|&slot| self.entry(slot).face == Some(card)) {
                return Err(Violation::DealtTwice(card));
            }
            if self.entry(slot).face.is_none() {
                self.name(slot, card)?;
            }
            slots.push(slot);
        }
        let unknown = cards.len() - slots.len();
        Ok((slots, unknown))
    }

    fn check_showdown(&self, player: usize) -> Result<(), Violation> {
        match () {
            _ if !self.hand.is_past_betting() => Err(Violation::NoShowdown),
            _ if self.hand.is_over() || self.hand.live().contains(player) => Ok(()),
            _ => Err(Violation::OutOfHand),
        }
    }

    fn show(&mut self, player: usize, cards: Option<&[Option<Card>]>) -> Result<(), Violation> {
        self.check_showdown(player)?;
        let slots = match cards {
            Some(cards) => self.find(player, cards)?.0,
            None => self.hand.players()[player].slots(),
        };
        for slot in slots {
            let entry = &mut self.entries[usize::from(slot.0)];
            entry.shown = entry.face.is_some();
        }
        self.stayed = self.stayed.with(player);
        if self.hand.is_at_showdown() {
            self.stayed_to_the_end = self.stayed_to_the_end.with(player);
        }
        Ok(())
    }

    fn muck(&mut self, player: usize) -> Result<(), Violation> {
        self.check_showdown(player)?;
        let cards = &self.hand.players()[player].cards;
        // A hand that lies face-up speaks for itself.
        let is_tabled = !cards.is_empty() && cards.iter().all(|card| self.entry(card.slot).shown);
        if is_tabled || self.hand.is_over() {
            return Ok(());
        }
        if !self.hand.muck_early(player) {
            return Err(Violation::NoShowdown);
        }
        self.pass_on_cards();
        Ok(())
    }
}
