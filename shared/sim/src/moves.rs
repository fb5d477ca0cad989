//! A player who does whatever he is offered.

use card_salesman_rules::poker::{self, Action};
use card_salesman_table::body::Move;
use card_salesman_table::client::Command;
use card_salesman_table::view::{Options, Status, View};
use rand::seq::SliceRandom;
use rand::{RngExt, rngs::StdRng};

use crate::scenario::pick;

/// What a whimsical player does on seeing `view`.
pub(crate) fn whim(view: &View, rng: &mut StdRng) -> Option<Command> {
    let me = view.seats.iter().find(|seat| Some(seat.seat) == view.me)?;
    if me.stack == 0 && view.can_rebuy && view.hand.as_ref().is_some_and(|hand| hand.over) {
        return Some(Command::Rebuy);
    }
    if me.status != Status::Playing && me.stack != 0 {
        return Some(Command::SitIn);
    }
    let turn = view.turn.as_ref()?;
    Some(match rng.random_range(0..60) {
        0 => Command::Chat("good luck".into()),
        1 => Command::SitOut,
        2..5 if !view.showable.is_empty() => Command::Show(vec![pick(rng, &view.showable)]),
        _ => Command::Act { decision: turn.decision, action: any_move(&turn.options, rng)? },
    })
}

fn any_move(options: &Options, rng: &mut StdRng) -> Option<Move> {
    match options {
        Options::Poker(options) => Some(Move::Poker(poker_move(options, rng))),
        _ => None,
    }
}

fn poker_move(options: &poker::Options, rng: &mut StdRng) -> Action {
    let some = |from: &[poker::Slot], count: usize, rng: &mut StdRng| {
        let mut slots = from.to_vec();
        slots.shuffle(rng);
        slots.split_off(from.len() - count)
    };
    match options {
        poker::Options::Bet(bet) => match (rng.random_range(0..20), bet.raise) {
            (0, Some(raise)) => Action::RaiseTo(rng.random_range(raise.min..=raise.max)),
            (1..4, Some(raise)) => Action::RaiseTo(raise.min),
            (4..7, _) if bet.fold => Action::Fold,
            _ if bet.call.is_some() => Action::Call,
            _ => options.passive(),
        },
        poker::Options::Discard { from } => {
            Action::Discard(some(from, rng.random_range(0..=from.len()), rng))
        }
        poker::Options::Pass { from, count } => Action::Pass(some(from, *count, rng)),
        poker::Options::Keep { from, count } => Action::Keep(some(from, *count, rng)),
        poker::Options::Showdown if rng.random_bool(0.2) => Action::Muck,
        poker::Options::Showdown => Action::Show,
    }
}
