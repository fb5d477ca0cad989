//! Where the cards lie at one moment, in any game.

use std::collections::BTreeMap;

use card_salesman_deck::{Seat, Slot};
use card_salesman_rules::{pack, poker, tarokk};
use card_salesman_table::event::{Event, Kind};
use card_salesman_table::view::{HandView, PlayView, PokerView};

#[derive(Default)]
pub(crate) struct Spread {
    /// Who may see which card, by the rules.
    pub owed: Vec<(Seat, Slot)>,
    /// Cards that must all differ, with their faces if those are public.
    pub in_play: BTreeMap<Slot, Option<String>>,
}

/// Whether the spread is worth another look.
pub(crate) fn moves_cards(event: &Event) -> bool {
    use poker::Event::{Board, Dealt, Passed, Redrew, Showed};
    match &event.kind {
        Kind::Poker { play, .. } => matches!(
            play,
            Dealt { .. } | Board { .. } | Passed { .. } | Redrew { .. } | Showed { .. }
        ),
        Kind::Tarokk { play, .. } => !matches!(play, tarokk::Event::Played { .. }),
        Kind::Pack { .. } => true,
        _ => false,
    }
}

impl Spread {
    pub fn of(hand: &HandView) -> Self {
        let mut spread = Self::default();
        match &hand.play {
            PlayView::Poker(view) => spread.poker(view),
            PlayView::Tarokk(view) => spread.tarokk(view, &hand.order),
            PlayView::Pack(view) => spread.pack(view, &hand.order),
            other => unimplemented!("the simulator cannot referee {other:?}"),
        }
        spread
    }

    fn poker(&mut self, view: &PokerView) {
        for holder in &view.players {
            let readers = view.players.iter().map(|reader| reader.seat);
            for reader in readers
                .filter(|&reader| (reader == holder.seat) != (view.game == poker::Game::Indian))
            {
                self.owed.extend(holder.cards.iter().map(|card| (reader, card.slot)));
            }
        }
        let held =
            view.players.iter().filter(|player| !player.folded).flat_map(|player| &player.cards);
        self.in_play.extend(
            held.chain(view.boards.iter().flatten()).map(|card| (card.slot, card.face.clone())),
        );
    }

    fn tarokk(&mut self, view: &tarokk::View, order: &[Seat]) {
        for (player, &seat) in view.players.iter().zip(order) {
            for card in player.cards.iter().chain(&player.discards) {
                self.owed.push((seat, card.slot.0));
                self.in_play.insert(card.slot.0, card.face.map(|face| face.to_string()));
            }
        }
    }

    /// Takes the pack to have no two items alike.
    fn pack(&mut self, view: &pack::View, order: &[Seat]) {
        let held = view.players.iter().flat_map(|player| &player.items);
        for item in held.chain(&view.table).chain(&view.discards) {
            self.owed.extend(item.seen_by.iter().map(|player| (order[player], item.slot.0)));
            self.in_play.insert(item.slot.0, item.face.clone());
        }
    }
}
