//! Stud and draw poker, Tarokk, and packs.

use card_salesman_rules::poker::Game;
use card_salesman_rules::tarokk::{Action, Bid};
use card_salesman_table::body::Move;
use card_salesman_table::client::Command::{LastRound, SitIn};
use card_salesman_table::settings::{HouseRule, Rules};
use card_salesman_table::view::{Options, Phase};

use super::script::{Script, poker, table};
use crate::{Mode, Scenario, Temper};

const TAROKK: Rules = Rules::Tarokk { penalty: 10 };

/// Games whose folds release other cards than hold'em's, with random moves.
pub(super) fn stud_and_draw(mode: Mode) -> Script {
    let mut scenario = table(mode, 3, 3, &[]);
    poker(&mut scenario).games = vec![Game::Stud, Game::TripleDraw, Game::Anaconda];
    poker(&mut scenario).rotate = Some(1);
    scenario.players.fill(Temper::Whimsical);
    Script::new(scenario)
}

/// Bots draw for their seats and play one hand, which the dealer sits out.
pub(super) fn tarokk_for_five(mode: Mode) -> Script {
    let mut scenario = table(mode, 5, 1, &[HouseRule::DrawSeats, HouseRule::LastRoundAfter(0)]);
    scenario.settings.rules = TAROKK;
    scenario.players.fill(Temper::Bot);
    Script::new(scenario)
}

/// A player calls the last round. Its hands end by time-outs, which take the fewest entries.
pub(super) fn last_round(mode: Mode) -> Script {
    let mut scenario = table(mode, 5, 20, &[]);
    scenario.settings.rules = TAROKK;
    let mut script = Script::new(scenario);
    script.wait_for_turn();
    script.command(2, LastRound);
    script.play_with(|_, _| Move::Tarokk(Action::Pass));
    script.play_with(|_, _| Move::Tarokk(Action::Pass));
    while script.sim.view().last_round.is_some_and(|round| round.hands_left.is_none()) {
        script.play_with(|_, options| Move::Tarokk(bid_and_play(options)));
    }
    while script.sim.view().phase == Phase::Playing {
        let who = script.wait_for_turn();
        let finished = script.sim.view().hands;
        script.run_until(|sim| sim.view().hands > finished);
        script.command(who, SitIn);
    }
    script
}

/// The lowest bid, and otherwise the most passive move.
fn bid_and_play(options: &Options) -> Action {
    let Options::Tarokk(options) = options else { panic!("this is no Tarokk") };
    let bid = Action::Bid(Bid::Three);
    match &options.discard {
        Some(pick) => Action::Discard(pick.from[..pick.count].to_vec()),
        None if options.moves.iter().any(|offer| offer.action == bid) => bid,
        None => options.moves[0].action.clone(),
    }
}

/// One round of two bots.
pub(super) fn dominoes(mode: Mode) -> Script {
    let mut scenario = table(mode, 2, 1, &[]);
    scenario.settings.rules = Scenario::pack(0, 2, 1, "dominoes").settings.rules;
    scenario.players.fill(Temper::Bot);
    Script::new(scenario)
}
