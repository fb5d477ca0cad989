//! Tournaments.

use card_salesman_table::body::DealKind::{Chips, Icm};
use card_salesman_table::client::Command::{AddOn, Leave, Propose, ReEnter, Vote};
use card_salesman_table::settings::{BlindLevel, HouseRule, Level, Stage, Tournament};

use super::script::Style::{AllIn, Call, Fold};
use super::script::{Script, poker, table};
use crate::{Mode, Sim};

/// Levels with a break, a re-entry and an add-on. One deal is refused, and the next is struck.
pub(super) fn levels_and_deals(mode: Mode) -> Script {
    let mut short = BlindLevel::new(2, 5, 5);
    short.length = Some(1);
    let stages = vec![
        Stage::Level(BlindLevel::new(1, 2, 2)),
        Stage::Level(short),
        Stage::Break(3),
        Stage::Level(BlindLevel::new(4, 8, 8)),
    ];
    let rules = [
        HouseRule::Levels(stages),
        HouseRule::BigBlindAnte,
        HouseRule::ReEntries(1),
        HouseRule::AddOn { chips: 150, price: 100 },
    ];
    let mut scenario = table(mode, 5, 20, &rules);
    poker(&mut scenario).tournament =
        Some(Tournament::new(Level::Hands(2), 0, 2, vec![50, 30, 20]));
    let mut script = Script::new(scenario);
    script.play(AllIn(&[1, 2]));
    for who in script.broke(&[1, 2]) {
        script.command(who, ReEnter);
    }
    script.wait_for_turn();
    script.command(0, AddOn);
    script.play(Fold);
    script.play(AllIn(&[3, 4]));
    script.wait_for("The break is over");

    script.wait_for_turn();
    script.command(0, Propose(Icm));
    script.play(Call);
    vote(&mut script, 0, true);
    vote(&mut script, 1, false);
    script.wait_for_turn();
    script.command(2, Leave);
    script.play(Fold);

    script.wait_for_turn();
    script.command(1, Propose(Chips));
    script.play(Fold);
    script.wait_for("A deal by chips would pay");
    let gone = script.broke(&[0, 1, 2, 3, 4]);
    for who in (0..5).filter(|who| !gone.contains(who)) {
        vote(&mut script, who, true);
    }
    script
}

#[track_caller]
fn vote(script: &mut Script, who: usize, agree: bool) {
    let offer = |sim: &Sim| sim.view_of(who)?.tournament?.deal.filter(|it| it.can_vote)?.offer;
    script.run_until(|sim| offer(sim).is_some());
    let offer = offer(&script.sim).expect("the run has stopped at one");
    script.command(who, Vote { offer, agree });
}

/// Three players and two hands. One goes out, and the chips place the others.
pub(super) fn freeze_out(mode: Mode) -> Script {
    let mut scenario = table(mode, 3, 2, &[]);
    poker(&mut scenario).tournament = Some(Tournament::new(Level::Hands(1), 0, 0, vec![65, 35]));
    let mut script = Script::new(scenario);
    script.play(AllIn(&[1, 2]));
    script.play(Fold);
    script
}
