//! What the samples' checkpoints must hold between them.
//!
//! A checkpoint guards a field's place only if the field has a value there that its neighbours lack.
//! The state is private, so this reads its `Debug` text. If a field is renamed, rename it here.

use card_salesman_table::Table;
use card_salesman_table::log::Entry;

use crate::sample::{Sample, of_format_2};

/// Each is in some checkpoint, in the order of format 2's section.
const VALUES: &[&str] = &[
    "purchase: Chips(60), approved: true",
    "purchase: AddOn",
    "purchase: ReEntry",
    "adjustment: 0, cashed_out: 30",
    "straddle: false, run_twice: true, wait_for_big_blind: false",
    "straddle: true, run_twice: true",
    "wait_for_big_blind: true",
    "small: true, big: false",
    "small: false, big: true",
    "has_played: true, re_entries: 1, has_add_on: false",
    "has_played: true, re_entries: 0, has_add_on: true",
    "by_choice: false",
    "by_choice: true",
    "place: Some(3)",
    "Retired { from: 1, after_hand: 2 }",
    "releases: true, stand_in: false, sales: {}",
    "seat: Some(2), buy_in: Some(90), admitted: false, connected: true, claims: None",
    "admitted: true, connected: false",
    "claims: Some(1)",
    "next_clock: Some(20), called_bomb_pot: None",
    "next_clock: None, called_bomb_pot: Some(BombPot { ante: 3, boards: 1 })",
    "button_draw: Drawn(3), announced_level: 2, breaks_taken: 1, break_ends: None",
    "breaks_taken: 1, break_ends: Some(",
    "deal: Offered(Offer { kind: Icm",
    "deal: Offered(Offer { kind: Chips",
    "deal: Dropped(4)",
    "last_round: Called",
    "last_round: Watching",
    "last_round: HandsLeft(2)",
];

/// Each of these fields has another value than this one in some checkpoint.
const DEFAULTS: &[(&str, &str)] = &[
    ("waited_ms: ", "0"),
    ("disputable: ", "[]"),
    ("Absence { hands: ", "0"),
    ("Absence { hands: 0, since: ", "0"),
    ("sales: ", "{}"),
    ("small_blind_seat: ", "None"),
    ("last_hand_ended: ", "0"),
];

/// The state at each of a sample's checkpoints.
fn states(sample: &Sample) -> Vec<String> {
    let genesis = sample.genesis();
    let verify = |entry: &Entry| entry.clone().verify(genesis.table, &genesis.bus).unwrap();
    let mut entries = sample.entries.iter().map(verify);
    let mut table = Table::open(&entries.next().unwrap()).unwrap();
    let mut states = Vec::new();
    for entry in entries {
        table.apply(&entry).unwrap();
        if sample.seen.checkpoints.iter().any(|checkpoint| checkpoint.seq == entry.head().seq) {
            states.push(format!("{table:?}").split_once(", last_hand: ").unwrap().0.into());
        }
    }
    states
}

#[test]
fn the_fields_of_format_2_differ_from_their_neighbours_in_some_checkpoint() {
    let states: String = of_format_2().flat_map(states).collect();
    let missing: Vec<_> = VALUES.iter().filter(|value| !states.contains(*value)).collect();
    assert!(missing.is_empty(), "no checkpoint has {missing:#?}");
    for (field, default) in DEFAULTS {
        let is_set = states.split(field).skip(1).any(|value| !value.starts_with(default));
        assert!(is_set, "every checkpoint has {field}{default}");
    }
}
