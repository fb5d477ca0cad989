//! Players who fall silent, and lies that only format 2 knows.

use card_salesman_deck::salesman::StandInMessage;
use card_salesman_deck::{Hex, Message};
use card_salesman_table::body::{Answer, Body};
use card_salesman_table::client::Command::SitIn;
use card_salesman_table::log::Command::{Pause, Start};
use card_salesman_table::settings::{HouseRule, Level, Tournament};

use super::script::Style::{AllIn, Call, Fold};
use super::script::{Script, poker, table};
use crate::Mode;
use crate::lies::{false_coin, falsify_stand_in};

/// In the first hand a player uses the time bank, and the host pauses. In the second, one player
/// goes for good when all-in, and another after folding.
pub(super) fn silent_seats(mode: Mode) -> Script {
    let mut scenario = table(mode, 3, 2, &[HouseRule::Grace(45), HouseRule::BankRefill(4)]);
    scenario.settings.time_bank = 20;
    let mut script = Script::new(scenario);
    // Only a player who has chosen to put chips in may use the bank.
    (0..3).for_each(|_| _ = script.act(Call));
    script.wait_for_turn();
    script.sim.pass_time(42_000);
    script.host(Pause);
    script.sim.pass_time(100_000);
    script.host(Start);
    script.play(Fold);
    for style in [AllIn(&[1]), Fold] {
        let who = script.act(style);
        script.sim.crash(who, None);
    }
    script.play(Call);
    script
}

/// One player folds, and another goes for good on the flop. The two who are left need a re-deck.
pub(super) fn redeck(mode: Mode) -> Script {
    let mut script = Script::new(table(mode, 4, 1, &[]));
    for style in [Fold, Call, Call, Call] {
        script.act(style);
    }
    let who = script.wait_for_turn();
    script.sim.crash(who, None);
    script.play(Call);
    script
}

/// Player 1 is all-in for less than the others have, releases the hole cards, and goes for good.
pub(super) fn release(mode: Mode) -> Script {
    let mut script = Script::new(table(mode, 3, 1, &[HouseRule::BuyIn { least: 50, most: 200 }]));
    script.sim.nodes[1].player.buy_in = Some(50);
    for style in [Call, AllIn(&[1]), Call, Call] {
        script.act(style);
    }
    script.wait_for_turn();
    script.sim.crash(1, None);
    script.play(Call);
    script
}

/// The bus drops a move of player 1's, who disputes the time-out. Later the server restarts.
pub(super) fn protest(mode: Mode) -> Script {
    let mut script = Script::new(table(mode, 3, 2, &[]));
    script.act(Call);
    script.sim.drop_messages_of(1, |body| {
        matches!(body, Body::Answer { answer: Answer::Act { .. }, .. })
    });
    script.act(Call);
    script.sim.drop_messages_of(1, |_| false);
    script.sim.disconnect_for(1, 100);
    script.wait_for("p1 disputes a time-out");
    script.command(1, SitIn);
    script.sim.stop_bus(5_000);
    script.wait_for("The server is back");
    script.play(Call);
    script.play(Fold);
    script
}

/// The Salesman restarts in mid-hand, and says which decks it can no longer stand in for.
pub(super) fn lost_secrets(mode: Mode) -> Script {
    let mut script = Script::new(table(mode, 2, 3, &[]));
    script.wait_for_turn();
    script.sim.restart_salesman();
    script.wait_for("cannot stand in for those decks");
    (0..3).for_each(|_| script.play(Fold));
    script
}

/// The stand-in gives a false step for a player who sleeps.
pub(super) fn false_step(mode: Mode) -> Script {
    let mut script = Script::new(table(mode, 2, 1, &[]));
    script.sim.tamper_stand_in(falsify_stand_in);
    let who = script.act(AllIn(&[0]));
    script.sim.sleep(who, 20_000);
    script.play(Call);
    script
}

/// The stand-in gives a false reveal for a player who is away.
pub(super) fn false_reveal(mode: Mode) -> Script {
    let mut script = Script::new(table(mode, 2, 1, &[]));
    script.sim.tamper_stand_in(|told| match told {
        StandInMessage::Reveal(_) => falsify_stand_in(told),
        _ => None,
    });
    let who = script.act(Fold);
    script.sim.crash(who, Some(60_000));
    script
}

/// Player 2 signs an invented checkpoint.
pub(super) fn false_ready(mode: Mode) -> Script {
    let mut script = Script::new(table(mode, 3, 1, &[]));
    script.sim.tamper(2, |body| match *body {
        Body::Answer { decision, answer: Answer::Ready(_) } => {
            Some(Body::Answer { decision, answer: Answer::Ready(Hex([7; 32])) })
        }
        _ => None,
    });
    script.play(Fold);
    script
}

/// In the draw for a tournament's button, player 2 opens another coin than the committed one.
pub(super) fn false_toss(mode: Mode) -> Script {
    let mut scenario = table(mode, 3, 1, &[]);
    poker(&mut scenario).tournament = Some(Tournament::new(Level::Hands(1), 0, 0, vec![100]));
    let mut script = Script::new(scenario);
    let mut has_committed = false;
    script.sim.tamper(2, move |body| {
        let Body::Answer { answer: Answer::Deal(Message::Toss(_)), .. } = body else { return None };
        if std::mem::replace(&mut has_committed, true) { false_coin(body) } else { None }
    });
    script.play(Fold);
    script
}
