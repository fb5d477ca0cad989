//! Joins a game's rules to the table's seats and the deck's slots.

mod narration;
pub(crate) mod poker;

use card_salesman_deck::{Dealer, Request, Seat, Seats, Slot, Stream};

use crate::body::Move;
use crate::event::Kind;
use crate::view::{Options, PlayView};

/// The cards that somebody can read, as numbers in the deck.
pub(crate) type Known<'a> = &'a dyn Fn(Slot) -> Option<u16>;

/// What a game is waiting for.
pub(crate) enum Step {
    Deck(Vec<Request>),
    Turn(Seats),
    Over,
}

/// One hand of some game. It is told only what is public.
pub(crate) trait Game {
    /// A heading for the hand, like "no-limit Texas hold'em".
    fn title(&self) -> String;

    /// The seat of each of the game's player numbers.
    fn order(&self) -> &[Seat];

    /// The slots that can only ever come face-up.
    fn face_up(&self) -> Vec<Slot>;

    fn step(&self) -> Step;

    /// The deck has done all that [`Step::Deck`] asked. Fails if its cards are impossible.
    fn dealt(&mut self, dealer: &Dealer) -> Result<(), String>;

    /// A refusal changes nothing, and says which rule the move breaks.
    fn act(&mut self, seat: Seat, action: &Move) -> Result<(), String>;

    /// Puts a seat out of the hand, at any moment.
    fn forfeit(&mut self, seat: Seat);

    /// Calls the hand off.
    fn void(&mut self);

    /// The seats with a hand to lose.
    fn live(&self) -> Seats;

    /// What `seat` has won, less what he has put in.
    fn net(&self, seat: Seat) -> i64;

    /// Once the hand is over: the seat that won unseen, and may care to show his cards.
    fn unseen_winner(&self) -> Option<Seat>;

    /// The cards in `seat`'s hand that are not face-up.
    fn hidden(&self, seat: Seat) -> Vec<Slot>;

    /// The slots that a seat might be able to read.
    fn slots(&self) -> Vec<Slot>;

    fn card_name(&self, card: u16) -> String;

    /// What has happened since the last call, each with its line of history.
    fn news(&mut self, name: &dyn Fn(Seat) -> String) -> Vec<(Kind, String)>;

    /// Every line of history so far.
    fn story(&self, name: &dyn Fn(Seat) -> String) -> Vec<String>;

    /// What `seat` may do now, given the cards that he knows.
    fn options(&self, seat: Seat, known: Known) -> Option<Options>;

    /// A bot's move, if it is `seat`'s turn.
    fn suggest(&self, seat: Seat, known: Known, rng: &mut Stream) -> Option<Move>;

    /// The move of a player who wants to get out of the hand, if it is his turn.
    fn give_up(&self, seat: Seat, known: Known) -> Option<Move>;

    fn view(&self, me: Option<Seat>, known: Known) -> PlayView;
}

#[derive(Clone, Debug)]
pub(crate) enum Play {
    Poker(poker::PokerHand),
}

impl std::ops::Deref for Play {
    type Target = dyn Game;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Poker(hand) => hand,
        }
    }
}

impl std::ops::DerefMut for Play {
    fn deref_mut(&mut self) -> &mut Self::Target {
        match self {
            Self::Poker(hand) => hand,
        }
    }
}
