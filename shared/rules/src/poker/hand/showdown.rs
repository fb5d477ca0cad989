//! Showing and mucking.

use super::{Hand, Phase, Source, dealing::Work};
use crate::poker::{Action, Event, Illegal, Players, variant::Step};

impl Hand {
    /// Whether nobody has a bet or a choice of cards left to make.
    pub(super) fn decisions_are_over(&self) -> bool {
        self.with_chips().len() <= 1 && !self.later_steps().any(Step::is_choice)
    }

    /// Whether all hands go face-up after this betting round, with no choice of mucking.
    pub(super) fn must_table_hands(&self) -> bool {
        let all_in = self.with_chips() != self.live;
        let due = match self.is_last_street() {
            true => all_in || self.variant.is_blind(),
            false => self.decisions_are_over(),
        };
        due && !self.tabled && self.source == Source::Live
    }

    pub(super) fn table_hands(&mut self) {
        let leader = self.round.leader;
        for player in (leader..self.players.len()).chain(0..leader) {
            if self.live.contains(player) {
                self.request_showing(player, usize::MAX);
            }
        }
        self.tabled = true;
        self.phase = Phase::Deck(Work::Table);
    }

    pub(super) fn start_showdown(&mut self) {
        self.waiting = if self.tabled { Players::default() } else { self.live };
        self.cursor = self.round.leader;
        self.phase = Phase::Showdown;
    }

    pub(super) fn show_or_muck(&mut self, player: usize, action: &Action) -> Result<(), Illegal> {
        match action {
            Action::Show => {
                self.request_showing(player, usize::MAX);
                self.phase = Phase::Deck(Work::Show);
            }
            Action::Muck => self.muck_hand(player),
            _ => return Err(Illegal::WrongKind { wanted: "show or muck" }),
        }
        Ok(())
    }

    pub(super) fn muck_hand(&mut self, player: usize) {
        self.history.push(Event::Mucked { player });
        self.mucked.push(player);
        self.drop_out(player);
    }
}
