//! A hand of poker at a table.

use card_salesman_deck::{self as deck, Dealer, Mix, Seat, Seats, Stream};
use card_salesman_rules::bot;
use card_salesman_rules::poker::{
    self, Action, Audience, Card, Hand, Next, Request, Setup, Slot, SlotView,
};

use super::narration::narrate;
use super::{Game, Known, Step};
use crate::body::Move;
use crate::event::Kind;
use crate::view::{CardView, Options, PlayView, PokerPlayer, PokerView};

#[derive(Clone, Debug)]
pub(crate) struct PokerHand {
    pub hand: Hand,
    order: Vec<Seat>,
    /// How much of the history has been told.
    told: usize,
}

impl PokerHand {
    pub fn new(setup: Setup, order: Vec<Seat>) -> Result<Self, poker::BadSetup> {
        Ok(Self { hand: Hand::new(setup)?, order, told: 0 })
    }

    fn player(&self, seat: Seat) -> Option<usize> {
        self.order.iter().position(|&other| other == seat)
    }

    pub fn card(&self, known: Known, slot: Slot) -> Option<Card> {
        self.hand.setup().game.card(known(slot.0)?.into())
    }

    fn seats(&self, players: poker::Players) -> Seats {
        players.iter().map(|player| self.order[player]).collect()
    }

    fn request(&self, request: &Request) -> deck::Request {
        let audience = |to| match to {
            Audience::Public => deck::Audience::Public,
            Audience::Players(players) => deck::Audience::Seats(self.seats(players)),
        };
        let slots = |slots: &[Slot]| slots.iter().map(|slot| slot.0).collect();
        match request {
            Request::Deal { slot, to, .. } => {
                deck::Request::Deal { slot: slot.0, to: audience(*to) }
            }
            Request::Show { slot, to, .. } => {
                deck::Request::Show { slot: slot.0, to: audience(*to) }
            }
            Request::Redeck { returned, redraws } => {
                let mixes = redraws.iter().map(|redraw| Mix {
                    holder: self.order[redraw.holder],
                    from: slots(&redraw.old),
                    to: slots(&redraw.fresh),
                });
                deck::Request::Redeck { back: slots(returned), mixes: mixes.collect() }
            }
        }
    }

    fn card_views(&self, cards: &[SlotView], known: Known) -> Vec<CardView> {
        let view = |card: &SlotView| CardView {
            slot: card.slot.0,
            face: card.face.or_else(|| self.card(known, card.slot)).map(|face| face.to_string()),
            face_up: card.face.is_some(),
        };
        cards.iter().map(view).collect()
    }

    fn hand_name(&self, player: usize, known: Known) -> Option<String> {
        let faces = |cards: &[SlotView]| -> Vec<Card> {
            cards
                .iter()
                .filter_map(|card| card.face.or_else(|| self.card(known, card.slot)))
                .collect()
        };
        let (cards, hole) =
            (&self.hand.players()[player].cards, faces(&self.hand.players()[player].cards));
        let board = faces(self.hand.boards().first()?);
        poker::name_hand(self.hand.setup().game, &hole, &board)
            .filter(|_| hole.len() == cards.len())
    }
}

impl Game for PokerHand {
    fn title(&self) -> String {
        let setup = self.hand.setup();
        let limit =
            if setup.limit == poker::Limit::Fixed { "fixed-limit" } else { setup.limit.name() };
        format!("{limit} {}", setup.game.title())
    }

    fn order(&self) -> &[Seat] {
        &self.order
    }

    fn face_up(&self) -> Vec<deck::Slot> {
        self.hand.board_slots().iter().map(|slot| slot.0).collect()
    }

    fn step(&self) -> Step {
        match self.hand.next() {
            Next::Deck(requests) => Step::Deck(requests.iter().map(|r| self.request(r)).collect()),
            Next::Turn { player, .. } => Step::Turn(Seats::only(self.order[player])),
            Next::Over { .. } => Step::Over,
        }
    }

    fn dealt(&mut self, dealer: &Dealer) -> Result<(), String> {
        let game = self.hand.setup().game;
        let face = |slot: Slot| game.card(dealer.face(slot.0)?.into());
        self.hand.dealt(face).map_err(|error| error.to_string())
    }

    fn act(&mut self, seat: Seat, action: &Move) -> Result<(), String> {
        match (self.player(seat), action) {
            (Some(player), Move::Poker(action)) => {
                self.hand.act(player, action).map_err(|illegal| illegal.to_string())
            }
            _ => Err("that is no move in this hand of poker".into()),
        }
    }

    fn forfeit(&mut self, seat: Seat) {
        if let Some(player) = self.player(seat) {
            self.hand.forfeit(player);
        }
    }

    fn void(&mut self) {
        self.hand.void();
    }

    fn live(&self) -> Seats {
        self.seats(self.hand.live())
    }

    fn net(&self, seat: Seat) -> i64 {
        self.player(seat).map_or(0, |player| {
            self.hand.players()[player].stack as i64 - self.hand.setup().stacks[player] as i64
        })
    }

    fn unseen_winner(&self) -> Option<Seat> {
        let winner = self.live().iter().next().filter(|_| self.hand.live().len() == 1)?;
        (!self.hand.is_void() && !self.hidden(winner).is_empty()).then_some(winner)
    }

    fn hidden(&self, seat: Seat) -> Vec<deck::Slot> {
        let cards =
            self.player(seat).into_iter().flat_map(|player| &self.hand.players()[player].cards);
        cards.filter(|card| card.face.is_none()).map(|card| card.slot.0).collect()
    }

    fn slots(&self) -> Vec<deck::Slot> {
        self.order.iter().flat_map(|&seat| self.hidden(seat)).collect()
    }

    fn card_name(&self, card: u16) -> String {
        self.hand.setup().game.card(card.into()).map_or("??".into(), |card| card.to_string())
    }

    fn news(&mut self, name: &dyn Fn(Seat) -> String) -> Vec<(Kind, String)> {
        let told = std::mem::replace(&mut self.told, self.hand.history().len());
        let tell = |event: &poker::Event| {
            let (player, text) = narrate(event, &|player| name(self.order[player]));
            (
                Kind::Poker { seat: player.map(|player| self.order[player]), play: event.clone() },
                text,
            )
        };
        self.hand.history()[told..].iter().map(tell).collect()
    }

    fn story(&self, name: &dyn Fn(Seat) -> String) -> Vec<String> {
        let name = |player: usize| name(self.order[player]);
        self.hand.history().iter().map(|event| narrate(event, &name).1).collect()
    }

    fn options(&self, seat: Seat, _: Known) -> Option<Options> {
        match self.hand.next() {
            Next::Turn { player, options } if self.order[player] == seat => {
                Some(Options::Poker(options))
            }
            _ => None,
        }
    }

    fn suggest(&self, seat: Seat, known: Known, rng: &mut Stream) -> Option<Move> {
        let player = self.hand.turn().filter(|&player| self.order[player] == seat)?;
        Some(Move::Poker(bot::choose(&self.hand, player, |slot| self.card(known, slot), rng)))
    }

    fn give_up(&self, seat: Seat, known: Known) -> Option<Move> {
        match self.options(seat, known)? {
            Options::Poker(poker::Options::Bet(bet)) if bet.fold => Some(Move::Poker(Action::Fold)),
            Options::Poker(options) => Some(Move::Poker(options.passive())),
        }
    }

    fn view(&self, me: Option<Seat>, known: Known) -> PlayView {
        let (hand, setup) = (&self.hand, self.hand.setup());
        let payouts = match hand.next() {
            Next::Over { payouts } => payouts,
            _ => &[],
        };
        let players = hand.players().iter().enumerate().map(|(index, player)| PokerPlayer {
            seat: self.order[index],
            bet: player.bet,
            folded: player.folded,
            all_in: player.is_all_in() && !hand.is_over(),
            cards: self.card_views(&player.cards, known),
            hand: self
                .hand_name(index, known)
                .filter(|_| !player.folded || me == Some(self.order[index])),
            won: payouts.get(index).copied().unwrap_or(0),
        });
        PlayView::Poker(PokerView {
            game: setup.game,
            limit: setup.limit,
            least_bet: setup.small_bet,
            street: hand.street(),
            button: self.order[self.order.len() - 1],
            boards: hand.boards().iter().map(|board| self.card_views(board, known)).collect(),
            pot: hand.pot_total(),
            pots: hand.pots().iter().map(|pot| pot.amount).collect(),
            players: players.collect(),
        })
    }
}
