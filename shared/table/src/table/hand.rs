//! One hand from its first card to its result: the go-between of the rules and the dealer.

use std::collections::BTreeMap;

use card_salesman_deck::{
    Audience, Dealer, Duty, Fault, Progress, Request, Seat, Seats, Slot, Task,
};

use super::Want;
use crate::play::{Foul, Play, Step};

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
    /// The cards that the check at the end of the hand made public.
    pub opened: BTreeMap<Slot, u16>,
    /// The rules that claims were to prove, by the entry that called for them.
    pub claims: BTreeMap<u64, Vec<&'static str>>,
    /// How many of the game's events, and of the re-decks, have been told.
    pub told: (usize, usize),
    stage: Stage,
    /// Whether the dealer has the game's current requests.
    asked: bool,
    /// Seats that failed the check at the end of the hand.
    defaulters: Seats,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Playing,
    /// The result is known, and this winner may ask to show his cards.
    Afterword(Seat),
    Exposing,
    /// The dealer checks what it could not check at once. Until then the result is not final.
    Checking,
    Ended,
}

/// Why a hand can go no further by itself.
pub(super) enum Halt {
    Waiting,
    Ended,
    Lie(Seat, &'static str),
    Fault(Fault),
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
            opened: BTreeMap::new(),
            claims: BTreeMap::new(),
            told: (0, 0),
            stage: Stage::Playing,
            asked: false,
            defaulters: Seats::default(),
        }
    }

    pub fn seats(&self) -> Seats {
        self.players.iter().map(|&(seat, _)| seat).collect()
    }

    pub fn is_over(&self) -> bool {
        self.stage != Stage::Playing
    }

    pub fn can_expose(&self) -> bool {
        matches!(self.stage, Stage::Playing | Stage::Afterword(_))
    }

    pub(super) fn forfeit(&mut self, seat: Seat) {
        if self.seats().contains(seat) {
            // Without a live hand he changes nobody's choices. Reopening a turn for him would strand a
            // fold that is on its way, and with it the folder's shares of the board.
            self.turns += u32::from(self.play.live().contains(seat));
            self.play.forfeit(seat);
            self.lapsed = self.lapsed | Seats::only(seat);
            self.asked = false;
            if self.stage == Stage::Checking {
                self.defaulters = self.defaulters | Seats::only(seat);
            }
        }
    }

    /// Ends the hand without its result. Under a protocol that cannot do without a seat, it is the
    /// fault of those that have been removed, and a seat that has stalled gets no share either.
    pub(super) fn call_off(&mut self, dealer: &Dealer) {
        if !dealer.survives_dropouts() {
            let removed = self.seats().iter().filter(|&seat| !dealer.members().contains(seat));
            self.defaulters = self.lapsed | removed.collect();
        }
        self.void = self.play.annul(self.defaulters);
        self.stage = Stage::Ended;
    }

    /// The moves that are due: each seat, and whether its clock runs.
    pub(super) fn wanted(&self, dealer: &Dealer, present: Seats) -> Vec<(Seat, Want, bool)> {
        match (self.stage, self.play.step()) {
            (Stage::Afterword(winner), _) => vec![(winner, Want::Afterword, true)],
            (Stage::Playing, Step::Turn(seats)) if dealer.progress() == Progress::Done => {
                let timed = |seat| self.play.clock_runs(seat, present.contains(seat));
                seats.iter().map(|seat| (seat, Want::Turn(self.turns), timed(seat))).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Does all that needs no further entry than number `seq`.
    pub(super) fn run(&mut self, dealer: &mut Dealer, present: Seats, seq: u64) -> Halt {
        loop {
            if let Err(halt) = self.step(dealer, present, seq) {
                return halt;
            }
        }
    }

    fn step(&mut self, dealer: &mut Dealer, present: Seats, seq: u64) -> Result<(), Halt> {
        if let Some(fault) = dealer.take_fault() {
            return Err(Halt::Fault(fault));
        }
        // Nobody waits for a seat that has gone and has nothing left to lose.
        let at_stake = match self.stage {
            Stage::Ended => return Err(Halt::Ended),
            _ if !dealer.survives_dropouts() => self.seats(),
            Stage::Checking => self.seats(),
            Stage::Playing => self.play.live(),
            Stage::Afterword(_) | Stage::Exposing => Seats::default(),
        };
        let mut urgent = dealer.duties().into_iter().filter(|duty| duty.urgent);
        if let Some(gone) = urgent.find(|duty| !(present | at_stake).contains(duty.seat)) {
            dealer.remove(gone.seat);
            return Ok(());
        }
        match (self.stage, dealer.progress()) {
            (Stage::Playing, _) => return self.play_on(dealer, seq),
            (Stage::Afterword(winner), _) if (present & dealer.members()).contains(winner) => {
                return Err(Halt::Waiting);
            }
            (Stage::Afterword(_), _) => self.start_exposing(dealer),
            (Stage::Exposing, Progress::Working) if self.is_worth_waiting_for(dealer) => {
                return Err(Halt::Waiting);
            }
            (Stage::Exposing, _) => self.start_checking(dealer),
            (Stage::Checking, Progress::Working) => return Err(Halt::Waiting),
            (Stage::Checking, Progress::Done) if self.defaulters.is_empty() => {
                let face = |slot| Some((slot, dealer.face(slot)?));
                self.opened = self.play.slots().into_iter().filter_map(face).collect();
                self.stage = Stage::Ended;
            }
            (Stage::Checking | Stage::Ended, _) => self.call_off(dealer),
        }
        Ok(())
    }

    fn play_on(&mut self, dealer: &mut Dealer, seq: u64) -> Result<(), Halt> {
        match (self.play.step(), dealer.progress()) {
            (Step::Over, Progress::Done) => match self.play.unseen_winner() {
                Some(winner) => self.stage = Stage::Afterword(winner),
                None => self.start_exposing(dealer),
            },
            (Step::Over, _) => self.start_checking(dealer),
            (_, Progress::Void) => self.call_off(dealer),
            (Step::Deck(requests), _) if !self.asked => {
                self.asked = true;
                let rules = self.play.claimed_rules();
                self.claims.extend((!rules.is_empty()).then_some((seq, rules)));
                if dealer.request(&requests).is_err() {
                    self.call_off(dealer);
                }
            }
            (Step::Deck(_), Progress::Done) => {
                self.asked = false;
                match self.play.dealt(dealer) {
                    Ok(()) => {}
                    Err(Foul::Lie(seat, rule)) => return Err(Halt::Lie(seat, rule)),
                    Err(Foul::ImpossibleCards) => self.call_off(dealer),
                }
            }
            (Step::Deck(_) | Step::Turn(_), _) => return Err(Halt::Waiting),
        }
        Ok(())
    }

    pub(super) fn start_exposing(&mut self, dealer: &mut Dealer) {
        self.stage = Stage::Exposing;
        self.exposed.retain(|slot, (seat, _)| self.play.showable(*seat).contains(slot));
        let shows: Vec<Request> =
            self.exposed.keys().map(|&slot| Request::Show { slot, to: Audience::Public }).collect();
        if !shows.is_empty() && dealer.request(&shows).is_err() {
            self.exposed.clear();
        }
    }

    /// Showing off is not worth a re-deck.
    fn is_worth_waiting_for(&self, dealer: &Dealer) -> bool {
        let drawing = |duty: Duty| !duty.urgent || duty.task == Task::Draw;
        !self.exposed.is_empty() && dealer.duties().into_iter().all(drawing)
    }

    fn start_checking(&mut self, dealer: &mut Dealer) {
        if dealer.survives_dropouts() && dealer.progress() != Progress::Done {
            // The hand was decided by forfeits, and the deck work that they cut short is moot.
            self.stage = Stage::Ended;
        } else {
            dealer.close();
            self.stage = Stage::Checking;
        }
    }
}
