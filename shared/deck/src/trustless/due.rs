//! Which shares the game's requests call for. A seat gives no others, so it is nobody's oracle.

use std::collections::{BTreeMap, BTreeSet};

use borsh::{BorshDeserialize, BorshSerialize};

use super::draw::Draw;
use super::hand::Hand;
use crate::layout::{Layout, Owed};
use crate::{Digest, Seat, Seats, Slot};

/// One share. A message lists them in this order, with a proof for each `deck` and `to`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, BorshSerialize, BorshDeserialize)]
pub(super) struct Item {
    /// The deck whose key the giver uses.
    pub deck: Digest,
    /// The seat to whom it is sealed, if any.
    pub to: Option<Seat>,
    pub slot: Slot,
    /// Whether it is of the giver's view of the card, rather than of the draw.
    pub of_view: bool,
}

#[derive(Default)]
pub(super) struct Due {
    pub items: BTreeMap<Seat, BTreeSet<Item>>,
    /// Whether some request needs a fresh deck.
    pub blocked: bool,
}

struct Survey<'a> {
    hand: &'a Hand,
    layout: &'a Layout,
    due: Due,
}

impl Due {
    pub fn of(hand: &Hand, layout: &Layout) -> Self {
        let due = Self { blocked: layout.redeck, ..Self::default() };
        let mut survey = Survey { hand, layout, due };
        for (&slot, owed) in &layout.slots {
            if owed.face.is_none() && !layout.is_orphan(owed) && !survey.serve(slot, owed) {
                survey.due.blocked |= !layout.is_mixed_away(slot);
            }
        }
        if !survey.due.blocked {
            survey.collect_from_folded();
        }
        survey.due
    }
}

impl Survey<'_> {
    /// Asks for what moves `slot` on. False if the seats present cannot deliver it.
    fn serve(&mut self, slot: Slot, owed: &Owed) -> bool {
        let (hand, layout) = (self.hand, self.layout);
        let viewers = hand.viewers(slot) & layout.members;
        let coming = match hand.draws.get(&slot).filter(|draw| draw.dealt) {
            Some(draw) if draw.to.is_empty() => return self.turn_up(slot, draw),
            Some(draw) => self.deliver(slot, draw, viewers),
            None => Seats::default(),
        };
        let shower = (viewers & layout.live).iter().chain(viewers.iter()).next();
        let Some(view) = shower.and_then(|seat| hand.views.get(&(slot, seat))) else {
            return !coming.is_empty();
        };
        let mut ask = |to| {
            self.ask(view.owner.seat, Item { deck: view.owner.deck, to, slot, of_view: true });
        };
        if owed.public {
            ask(None);
        } else {
            (owed.seats & layout.members)
                .less(viewers | coming)
                .iter()
                .for_each(|to| ask(Some(to)));
        }
        true
    }

    fn turn_up(&mut self, slot: Slot, draw: &Draw) -> bool {
        let Some(missing) = self.missing(draw, None) else { return false };
        self.ask_of_draw(self.first_of(missing), slot, draw, None);
        true
    }

    /// Returns the recipients who are waiting, and whom the draw can still reach.
    fn deliver(&mut self, slot: Slot, draw: &Draw, viewers: Seats) -> Seats {
        let mut coming = Seats::default();
        for viewer in (draw.to & self.layout.members).less(viewers).iter() {
            if let Some(missing) = self.missing(draw, Some(viewer)) {
                self.ask_of_draw(self.first_of(missing), slot, draw, Some(viewer));
                coming = coming | Seats::only(viewer);
            }
        }
        coming
    }

    /// After a re-deck, folded seats give again what their folds had carried, and may then leave.
    fn collect_from_folded(&mut self) {
        for (&slot, draw) in self.hand.draws.iter().filter(|(_, draw)| !draw.dealt) {
            let missing = self.missing(draw, None).unwrap_or_default();
            self.ask_of_draw(missing.less(self.layout.live), slot, draw, None);
        }
    }

    /// Whoever gives the last share can see the card first, with its recipient's help if it is
    /// private, and withhold it. So folded seats, who have nothing to lose, are asked first.
    fn first_of(&self, missing: Seats) -> Seats {
        let folded = missing.less(self.layout.live);
        if folded.is_empty() { missing } else { folded }
    }

    /// Whose shares `viewer` lacks, unless one of those seats has gone.
    fn missing(&self, draw: &Draw, viewer: Option<Seat>) -> Option<Seats> {
        let missing = draw.missing(viewer, self.hand.keys().seats());
        missing.less(self.layout.members).is_empty().then_some(missing)
    }

    fn ask_of_draw(&mut self, givers: Seats, slot: Slot, draw: &Draw, viewer: Option<Seat>) {
        let deck = self.hand.keys().deck;
        for giver in givers.iter() {
            self.ask(giver, Item { deck, to: draw.sealed_to(giver, viewer), slot, of_view: false });
        }
    }

    fn ask(&mut self, giver: Seat, item: Item) {
        self.due.items.entry(giver).or_default().insert(item);
    }
}
