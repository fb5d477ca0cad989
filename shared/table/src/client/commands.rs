//! What a user can ask his client to do.

use card_salesman_deck::Slot;
use card_salesman_rules::poker::Game;
use serde::Deserialize;

use super::{Client, Me, Wish};
use crate::body::{Body, Move};
use crate::{BadText, Table};

/// Commands that may wait to be sent.
const QUEUE: usize = 64;

/// A user's wish.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Command {
    /// Makes a move.
    Act {
        /// From [`Turn`](crate::view::Turn).
        decision: u64,
        /// The move.
        action: Move,
    },
    /// Says something.
    Chat(String),
    /// Skips hands.
    SitOut,
    /// Stops skipping them.
    SitIn,
    /// Tops the stack up.
    Rebuy,
    /// Folds at the next chance, helps to deal the rest of the hand, reveals, and goes.
    Leave,
    /// Picks the game, in dealer's choice.
    Choose(Game),
    /// Shows these cards when the hand is over.
    Show(Vec<Slot>),
}

/// Why a [`Command`] was not sent. Nothing was signed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says it")]
pub enum Rejected {
    #[error("you have no seat at this table")]
    NotSeated,
    #[error("it is not your turn")]
    NotYourTurn,
    #[error("that decision has closed; the one now open is {0}")]
    Stale(u64),
    #[error("{0}")]
    Illegal(String),
    #[error(transparent)]
    Text(#[from] BadText),
    #[error("you cannot rebuy now")]
    NoRebuy,
    #[error("you have no chips: rebuy first")]
    Broke,
    #[error("that game cannot be chosen at this table")]
    NoChoice,
    #[error("only your own hidden cards can be shown, before the hand is put away")]
    NotShowable,
    #[error("{QUEUE} commands are already waiting to be sent")]
    Busy,
}

impl Client {
    /// Checks a command against the rules, and queues it for [`Self::poll`].
    pub fn command(&mut self, command: Command) -> Result<(), Rejected> {
        let caught_up = self.is_caught_up();
        let me = self.me.as_mut().ok_or(Rejected::NotSeated)?;
        if command == Command::Leave {
            me.wish = Wish::Leave;
            return Ok(());
        }
        if let Command::Act { decision, action } = command {
            let table = self.table.as_ref().filter(|_| caught_up).ok_or(Rejected::NotYourTurn)?;
            let body = me.act(table, decision, action)?;
            me.queue.push_front(body);
            return Ok(());
        }
        if me.queue.len() >= QUEUE {
            return Err(Rejected::Busy);
        }
        let body = me.request(self.table.as_ref().ok_or(Rejected::NotSeated)?, command)?;
        body.check()?;
        me.queue.push_back(body);
        Ok(())
    }
}

impl Me {
    fn act(&mut self, table: &Table, decision: u64, action: Move) -> Result<Body, Rejected> {
        let member = table.member_of(&self.key).ok_or(Rejected::NotSeated)?;
        let turn = table.turn(member, &|slot| self.cards.get(&slot).copied());
        let unanswered =
            |open: &u64| *open > self.answered && self.outbox.answering() != Some(*open);
        match turn.map(|turn| turn.decision).filter(unanswered) {
            None => Err(Rejected::NotYourTurn),
            Some(open) if open != decision => Err(Rejected::Stale(open)),
            Some(_) => self.compose(table, decision, action).map_err(Rejected::Illegal),
        }
    }

    fn request(&self, table: &Table, command: Command) -> Result<Body, Rejected> {
        let member = table.member_of(&self.key).ok_or(Rejected::NotSeated)?;
        if let Command::Chat(line) = command {
            return Ok(Body::Chat(line));
        }
        let seat = self.seat(table).ok_or(Rejected::NotSeated)?;
        let playing = table.hand.as_ref().filter(|hand| hand.seats().contains(seat));
        match command {
            Command::SitOut => Ok(Body::SitOut),
            Command::SitIn if table.is_broke(member) => Err(Rejected::Broke),
            Command::SitIn => Ok(Body::SitIn),
            // In a hand he may yet lose the chips that make a rebuy possible.
            Command::Rebuy if playing.is_some() || table.rebuy_amount(member).is_some() => {
                Ok(Body::Rebuy)
            }
            Command::Rebuy => Err(Rejected::NoRebuy),
            Command::Choose(game) if table.offers(game) => Ok(Body::Choose(game)),
            Command::Choose(_) => Err(Rejected::NoChoice),
            Command::Show(slots) => {
                let showable = table.showable(seat);
                let hand = playing.filter(|_| !slots.is_empty() && slots.len() <= showable.len());
                let hand = hand.filter(|_| slots.iter().all(|slot| showable.contains(slot)));
                Ok(Body::Expose { hand: hand.ok_or(Rejected::NotShowable)?.number, slots })
            }
            Command::Act { .. } | Command::Leave | Command::Chat(_) => Err(Rejected::NotYourTurn),
        }
    }
}
