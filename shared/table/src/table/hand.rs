//! One hand from its first card to its result: the go-between of the rules and the dealer.

use std::collections::BTreeMap;

use card_salesman_deck::{Audience, Dealer, Duty, Progress, Request, Seat, Seats, Slot, Task};

use super::{Table, Want};
use crate::event::{Face, Kind, Redecked};
use crate::play::{Play, Step};

#[derive(Clone, Debug)]
pub(crate) struct Hand {
    pub number: u32,
    pub play: Play,
    /// The member in each seat that was dealt in, in the game's order.
    pub players: Vec<(Seat, usize)>,
    /// Rises whenever what a player may do could have changed.
    pub turns: u32,
    /// Seats that were put out of the hand.
    pub lapsed: Seats,
    pub void: bool,
    /// Cards that their holders offered to show, and their faces once they have.
    pub exposed: BTreeMap<Slot, (Seat, Option<u16>)>,
    stage: Stage,
    /// Whether the dealer has the game's current requests.
    asked: bool,
    redecks_told: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Playing,
    /// The result is known, and this winner may ask to show his cards.
    Afterword(Seat),
    Exposing,
}

impl Hand {
    pub(super) fn new(number: u32, play: Play, players: Vec<(Seat, usize)>) -> Self {
        Self {
            number,
            play,
            players,
            turns: 0,
            lapsed: Seats::default(),
            void: false,
            exposed: BTreeMap::new(),
            stage: Stage::Playing,
            asked: false,
            redecks_told: 0,
        }
    }

    pub fn seats(&self) -> Seats {
        self.players.iter().map(|&(seat, _)| seat).collect()
    }

    pub fn is_over(&self) -> bool {
        self.stage != Stage::Playing
    }

    pub fn can_expose(&self) -> bool {
        self.stage != Stage::Exposing
    }

    pub(super) fn forfeit(&mut self, seat: Seat) {
        if self.seats().contains(seat) {
            self.play.forfeit(seat);
            self.lapsed = self.lapsed | Seats::only(seat);
            self.turns += 1;
            self.asked = false;
        }
    }

    pub(super) fn call_off(&mut self) {
        self.play.void();
        self.void = true;
    }

    /// The moves that are due: each seat, and whether its clock runs.
    pub(super) fn wanted(&self, dealer: &Dealer) -> Vec<(Seat, Want, bool)> {
        match (self.stage, self.play.step()) {
            (Stage::Afterword(winner), _) => vec![(winner, Want::Afterword, true)],
            (Stage::Playing, Step::Turn(seats)) if dealer.progress() == Progress::Done => {
                seats.iter().map(|seat| (seat, Want::Turn(self.turns), true)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Takes one step that needs no entry. `None` when there is none, and `Some(true)` at the end.
    fn step(&mut self, dealer: &mut Dealer, present: Seats) -> Option<bool> {
        if self.void {
            self.stage = Stage::Exposing;
            return Some(true);
        }
        // Nobody waits for a seat that has gone and has nothing left to lose.
        let at_stake = if self.is_over() { Seats::default() } else { self.play.live() };
        let mut urgent = dealer.duties().into_iter().filter(|duty| duty.urgent);
        if let Some(gone) = urgent.find(|duty| !(present | at_stake).contains(duty.seat)) {
            dealer.remove(gone.seat);
            return Some(false);
        }
        match self.stage {
            Stage::Playing => self.play_on(dealer)?,
            Stage::Afterword(winner) if (present & dealer.members()).contains(winner) => {
                return None;
            }
            Stage::Afterword(_) => self.start_exposing(dealer),
            Stage::Exposing => {
                // Showing off is not worth a re-deck.
                let drawing = |duty: Duty| !duty.urgent || duty.task == Task::Draw;
                let working = dealer.progress() == Progress::Working
                    && dealer.duties().into_iter().all(drawing);
                return (self.exposed.is_empty() || !working).then_some(true);
            }
        }
        Some(false)
    }

    fn play_on(&mut self, dealer: &mut Dealer) -> Option<()> {
        match (self.play.step(), dealer.progress()) {
            (Step::Over, Progress::Done) => match self.play.unseen_winner() {
                Some(winner) => self.stage = Stage::Afterword(winner),
                None => self.start_exposing(dealer),
            },
            (Step::Over, _) => {
                self.exposed.clear();
                self.stage = Stage::Exposing;
            }
            (_, Progress::Void) => self.call_off(),
            (Step::Deck(requests), _) if !self.asked => {
                self.asked = true;
                if dealer.request(&requests).is_err() {
                    self.call_off();
                }
            }
            (Step::Deck(_), Progress::Done) => {
                self.asked = false;
                if self.play.dealt(dealer).is_err() {
                    self.call_off();
                }
            }
            (Step::Deck(_) | Step::Turn(_), _) => return None,
        }
        Some(())
    }

    fn start_exposing(&mut self, dealer: &mut Dealer) {
        self.stage = Stage::Exposing;
        self.exposed.retain(|slot, (seat, _)| self.play.hidden(*seat).contains(slot));
        let shows: Vec<Request> =
            self.exposed.keys().map(|&slot| Request::Show { slot, to: Audience::Public }).collect();
        if !shows.is_empty() && dealer.request(&shows).is_err() {
            self.exposed.clear();
        }
    }
}

impl Table {
    pub(super) fn advance_hand(&mut self) {
        let Some(mut hand) = self.hand.take() else { return };
        let connected = |&&(_, member): &&(Seat, usize)| self.state.members[member].connected;
        let present = hand.players.iter().filter(connected).map(|&(seat, _)| seat).collect();
        let ended =
            std::iter::from_fn(|| hand.step(&mut self.state.dealer, present)).any(|ended| ended);
        self.report(&mut hand);
        if ended {
            self.end_hand(hand);
        } else {
            self.hand = Some(hand);
        }
    }

    fn report(&mut self, hand: &mut Hand) {
        let (members, players) = (&self.state.members, &hand.players);
        let name = |seat: Seat| {
            let player = players.iter().find(|&&(other, _)| other == seat);
            player.map(|&(_, member)| members[member].name.clone()).unwrap_or_default()
        };
        let mut news = Vec::new();
        for redeck in self.state.dealer.redecks().iter().skip(hand.redecks_told) {
            let redecked = Redecked {
                hand: hand.number,
                caused_by: redeck.without.iter().map(name).collect(),
            };
            news.push((Kind::Redecked(redecked.clone()), redecked.to_string()));
            hand.redecks_told += 1;
        }
        news.extend(hand.play.news(&name));
        for (&slot, (seat, shown)) in &mut hand.exposed {
            if let Some(card) = self
                .state
                .dealer
                .face(slot)
                .filter(|_| shown.is_none() && hand.stage == Stage::Exposing)
            {
                *shown = Some(card);
                let face = hand.play.card_name(card);
                let text = format!("{} shows {face}", name(*seat));
                news.push((Kind::Exposed { seat: *seat, card: Face { slot, face } }, text));
            }
        }
        news.into_iter().for_each(|(kind, text)| self.tell(text, kind));
    }

    fn end_hand(&mut self, hand: Hand) {
        let mut nets = Vec::new();
        for &(seat, member) in &hand.players {
            let (member, net) = (&mut self.state.members[member], hand.play.net(seat));
            if member.stack + net <= 0 {
                member.busted = Some((hand.number, member.stack));
            }
            member.stack += net;
            nets.push((seat, net));
        }
        self.state.hands = hand.number;
        self.outcome.record = self.state.dealer.end();
        self.outcome.ended = true;
        let kind = Kind::HandEnded { hand: hand.number, void: hand.void, nets };
        self.tell(
            format!("Hand {} is {}", hand.number, if hand.void { "void" } else { "over" }),
            kind,
        );
        self.last = Some(hand);
    }

    pub(super) fn end_afterword(&mut self) {
        if let Some(hand) = &mut self.hand {
            hand.start_exposing(&mut self.state.dealer);
        }
    }

    pub(super) fn expose(&mut self, member: usize, number: u32, slots: &[Slot]) {
        let hand = self.hand.as_mut().filter(|hand| hand.number == number && hand.can_expose());
        if let (Some(hand), Some(seat)) = (hand, self.state.members[member].seat) {
            let own = hand.play.hidden(seat).into_iter().filter(|slot| slots.contains(slot));
            hand.exposed.extend(own.map(|slot| (slot, (seat, None))));
        }
    }
}
