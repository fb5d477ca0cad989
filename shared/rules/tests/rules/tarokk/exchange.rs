use card_salesman_rules::tarokk::{Ending, Event, Illegal, Phase};

use super::table::{Table, card};

/// A draws the red knights and the knight of clubs; B, C and D draw SN, T3 and T2.
const THREE: &str = "A3 B- C- D-";

#[test]
fn discards_leave_nine_cards_and_spare_kings_and_honours() {
    let table = Table::stacked("").then(THREE);
    table.catches("Adiscard:HK,HA,DQ", "may not be discarded");
    table.catches("Adiscard:T22,HA,DQ", "may not be discarded");
    table.refuses("Adiscard:HA,DQ", Illegal::DiscardCount(3));
    table.refuses("Adiscard:HA,HA,DQ", Illegal::NotHeld(table.slot("HA")));
    table.refuses("Adiscard:HA,DQ,HQ", Illegal::NotHeld(table.slot("HQ")));
    table.then("Adiscard:HN,DN,CN Bdiscard:SN Cdiscard:T20");
}

#[test]
fn reports_come_after_all_discards_and_must_be_true() {
    let table = Table::stacked("").then(THREE).then("Adiscard:T7,HA,DQ Bdiscard:SN Cdiscard:T3");
    assert!(matches!(table.hand.history().last(), Some(Event::Discarded { .. })));
    let table = table.then("Ddiscard:DJ");
    table.catches("Aexpose", "every tarokk");
    table.catches("Aexpose:T7,HA", "only discarded tarokks");
    let table = table.then("Aexpose:T7");
    assert_eq!(table.hand.view(None, |_| None).players[0].discards[0].face, Some(card("T7")));
    table.catches("Breport:1", "reported truly");
    table.refuses("Breport:2", Illegal::ReportTooHigh);
    table.then("Breport:0").catches("Creport:0", "reported truly");
}

#[test]
fn four_kings_annul() {
    let poll = |swaps| Table::stacked(swaps).then(THREE).until(Phase::Annul);
    poll("DK/T7 CK/T11").catches("Aannul:kings", "all four");
    let annulled = poll("DK/T7 CK/T11 SK/T15").then("Aannul:kings");
    assert_eq!(annulled.outcome().ending, Ending::ThrownIn);
    assert_eq!(annulled.hand.rounds_after().multiplier(), 2);
}

#[test]
fn a_weak_hand_annuls_unless_a_tarokk_was_discarded() {
    let poll = |swaps, discard| {
        let table = Table::stacked(swaps).then(THREE).then("Adiscard:HN,DN,CN").then(discard);
        table.until(Phase::Annul).then("Aon")
    };
    let bare = poll("T18/HJ T14/SQ T10/C10 T6/T1", "Bdiscard:SN");
    assert_eq!(bare.then("Bannul:weak").outcome().ending, Ending::ThrownIn);
    poll("T18/HJ T14/SQ T10/C10", "Bdiscard:SN").catches("Bannul:weak", "weak hand");
    poll("T18/HJ T14/SQ T10/C10", "Bdiscard:T6").refuses("Bannul:weak", Illegal::DiscardedTarokk);
}
