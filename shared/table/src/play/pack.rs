//! A round at a table with no rules.

use card_salesman_deck::{self as deck, Dealer, Seat, Seats, Stream};
use card_salesman_rules::deck::Request;
use card_salesman_rules::pack::{Action, BadRound, Event, Next, Pack, Round, bot};

use super::{Foul, Game, Known, Order, Step};
use crate::body::Move;
use crate::event::Kind;
use crate::view::{Options, PlayView};

#[derive(Clone, Debug)]
pub(crate) struct PackRound {
    pub round: Round,
    order: Order,
    /// Those who have voted to end the round.
    voted: Seats,
}

impl PackRound {
    pub fn new(pack: Pack, order: Vec<Seat>) -> Result<Self, BadRound> {
        Ok(Self {
            round: Round::new(pack, order.len())?,
            order: Order(order),
            voted: Seats::default(),
        })
    }
}

impl Game for PackRound {
    fn title(&self) -> String {
        format!("a pack of {} items", self.round.pack().names().len())
    }

    fn order(&self) -> &[Seat] {
        &self.order.0
    }

    fn step(&self) -> Step {
        match self.round.next() {
            Next::Deck(requests) => Step::Deck(self.order.requests(requests, 0)),
            Next::Turn(players) => Step::Turn(self.order.seats(players)),
            Next::Over => Step::Over,
        }
    }

    /// Nobody has to move, unless he has gone and so holds up a vote to end the round.
    fn clock_runs(&self, seat: Seat, connected: bool) -> bool {
        !connected && !self.voted.is_empty() && !self.voted.contains(seat)
    }

    fn dealt(&mut self, dealer: &Dealer) -> Result<(), Foul> {
        let done = match self.round.next() {
            Next::Deck(&[Request::Toss { number }]) => match dealer
                .toss(number)
                .ok_or(Foul::ImpossibleCards)?
            {
                Ok(seed) => self.round.tossed(Ok(&mut seed.stream("dice", &()))),
                Err(seats) => self.round.tossed(Err::<&mut Stream, _>(self.order.players(seats))),
            },
            _ => self.round.dealt(|slot| dealer.face(slot.0)),
        };
        done.map_err(|_| Foul::ImpossibleCards)
    }

    fn act(&mut self, seat: Seat, action: &Move) -> Result<(), String> {
        let (Some(player), Move::Pack(action)) = (self.order.player(seat), action) else {
            return Err("that is no move in this round".into());
        };
        self.round.act(player, action).map_err(|illegal| illegal.to_string())?;
        if *action == Action::End {
            self.voted = self.voted | Seats::only(seat);
        }
        Ok(())
    }

    fn forfeit(&mut self, seat: Seat) {
        if let Some(player) = self.order.player(seat) {
            self.round.forfeit(player);
        }
    }

    fn wind_up(&mut self) {
        self.round.wind_up();
    }

    fn annul(&mut self, _: Seats) -> bool {
        self.round.void();
        true
    }

    fn live(&self) -> Seats {
        self.order.seats(self.round.present())
    }

    fn net(&self, _: Seat) -> i64 {
        0
    }

    fn slots(&self) -> Vec<deck::Slot> {
        let hidden = (0..self.order.0.len()).flat_map(|player| self.round.hidden(player));
        hidden.map(|slot| slot.0).collect()
    }

    fn card_name(&self, card: u16) -> String {
        self.round.pack().name(card).unwrap_or("??").into()
    }

    fn history(&self, from: usize, name: &dyn Fn(Seat) -> String) -> Vec<(Kind, String)> {
        let tell = |event: &Event| {
            let seat = event.player().map(|player| self.order.0[player]);
            (
                Kind::Pack { seat, play: event.clone() },
                event.words(&|player| name(self.order.0[player])),
            )
        };
        self.round.history().iter().skip(from).map(tell).collect()
    }

    fn options(&self, seat: Seat, _: Known) -> Option<Options> {
        self.round.options(self.order.player(seat)?).map(Options::Pack)
    }

    fn suggest(&self, seat: Seat, _: Known, rng: &mut Stream) -> Option<Move> {
        bot::choose(&self.round, self.order.player(seat)?, rng).map(Move::Pack)
    }

    fn give_up(&self, seat: Seat, _: Known, _: &mut Stream) -> Option<Move> {
        (!self.voted.contains(seat)).then_some(Move::Pack(Action::End))
    }

    fn view(&self, _: Option<Seat>, known: Known) -> PlayView {
        PlayView::Pack(Box::new(self.round.view(|slot| known(slot.0))))
    }
}
