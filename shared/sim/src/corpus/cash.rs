//! Cash games under the card-room rules.
//!
//! A checkpoint is taken when a hand ends. So what is to be in one is asked for in mid-hand.

use card_salesman_table::body::Preference::{RunTwice, Straddle, WaitForBigBlind};
use card_salesman_table::client::Command::{BuyIn, Leave, Prefer, SitIn, SitOut};
use card_salesman_table::log::Command::{
    Admit, BombPot, Chips, Clock, Decline, Reseat, Stakes, Stand,
};
use card_salesman_table::log::Remark;
use card_salesman_table::settings::{HouseRule, Unit};

use super::script::Style::{AllIn, Call, Fold};
use super::script::{Script, table};
use crate::Mode;

const RANGE: HouseRule = HouseRule::BuyIn { least: 50, most: 400 };

/// A straddle, a board that is run twice and a bomb pot, with a host who changes the terms.
pub(super) fn house_rules(mode: Mode) -> Script {
    let rules = [
        RANGE,
        HouseRule::Unit(Unit::new(2, "€")),
        HouseRule::ChosenStraddle,
        HouseRule::AgreedRunTwice,
        HouseRule::BombPots { every: 3, ante: 5, boards: 2 },
    ];
    let mut script = Script::new(table(mode, 3, 3, &rules));
    script.wait_for_turn();
    script.command(1, Prefer(Straddle(true)));
    script.command(1, Prefer(RunTwice(true)));
    script.command(2, Prefer(RunTwice(true)));
    script.command(0, Prefer(WaitForBigBlind(true)));
    script.command(2, BuyIn(70));
    script.host(Clock(20));
    script.host(Stakes { small_blind: 2, big_blind: 4, ante: Some(1) });
    let reason = Remark::new("a miscount").expect("it is plain text");
    script.host(Chips { player: script.key(0), amount: -30, reason });
    script.host(Chips { player: script.key(1), amount: 15, reason: Remark::default() });
    script.play(Fold);
    script.play(AllIn(&[1, 2]));
    for who in script.broke(&[1, 2]) {
        script.command(who, BuyIn(120));
    }
    script.play(Call);
    script
}

/// A host who approves each request, at a table with fewer seats than players.
pub(super) fn waiting_list(mode: Mode) -> Script {
    let mut scenario = table(mode, 7, 4, &[RANGE, HouseRule::Approve]);
    scenario.settings.seats = 3;
    scenario.settings.wait = Some(3);
    let mut script = Script::with_latecomers(scenario, 3);
    script.wait_for("p2 asks the host");
    (0..3).for_each(|who| script.host(Admit(script.key(who))));

    script.wait_for_turn();
    script.sim.nodes[3].player.seat = Some(2);
    script.sim.nodes[3].player.buy_in = Some(90);
    (3..7).for_each(|who| script.arrive(who));
    script.host(Admit(script.key(4)));
    script.sim.crash(4, None);
    script.command(1, BuyIn(60));
    script.host(Admit(script.key(1)));
    script.command(2, BuyIn(25));
    script.host(BombPot { ante: 3, boards: 1 });
    script.play(Fold);

    script.wait_for_turn();
    script.host(Decline(script.key(2)));
    script.host(Decline(script.key(5)));
    script.command(6, Leave);
    // The table refuses this one.
    script.host(Stand(script.key(6)));
    script.host(Admit(script.key(3)));
    script.host(Stand(script.key(2)));
    (0..3).for_each(|_| script.play(Fold));
    script
}

/// The blinds pass three players who sit out. On their return one posts them, and one waits.
pub(super) fn missed_blinds(mode: Mode) -> Script {
    let mut script = Script::new(table(mode, 6, 7, &[]));
    script.wait_for_turn();
    for who in [2, 4, 5] {
        script.command(who, SitOut);
    }
    script.command(4, Prefer(WaitForBigBlind(true)));
    (0..3).for_each(|_| script.play(Fold));
    script.wait_for_turn();
    for who in [2, 4, 5] {
        script.command(who, SitIn);
    }
    (0..4).for_each(|_| script.play(Fold));
    script
}

/// Player 1 loses the key, and comes back as player 3 with a new one.
pub(super) fn reseat(mode: Mode) -> Script {
    let mut scenario = table(mode, 4, 3, &[]);
    scenario.settings.seats = 3;
    scenario.settings.wait = Some(3);
    let mut script = Script::with_latecomers(scenario, 3);
    script.sim.nodes[3].player.name = "p1".into();
    // The referee's books know every player by one key.
    script.sim.referee(3).books = None;
    script.wait_for_turn();
    script.sim.crash(1, None);
    script.arrive(3);
    script.play(Fold);
    script.wait_for_turn();
    script.host(Reseat { old: script.key(1), new: script.key(3) });
    script.play(Fold);
    script.play(Call);
    script
}
