//! What the samples must hold between them, so that the corpus cannot shrink unnoticed.
//!
//! The lists name what has been released. They are no matches on the enums, because a variant gets
//! its sample only with its release, and would fail them until then.

use std::collections::BTreeSet;

use card_salesman_rules::poker::Game;
use card_salesman_table::body::Body;
use card_salesman_table::settings::{Poker, Rules};
use serde_json::Value;

use crate::json;
use crate::sample::{SAMPLES, Sample, of_format_2};

const PROTOCOLS: &str = "salesman trustless commutative";

/// The same, where Salesman dealing counts twice.
const WAYS_OF_DEALING: &str = "salesman stand_in trustless commutative";

/// The name of the enum variant that `value` spells.
fn variant(value: &Value) -> String {
    let name = value.as_str().or_else(|| Some(value.as_object()?.keys().next()?));
    name.unwrap_or_else(|| panic!("{value} is no variant")).into()
}

/// Checks that `found` has each word of `wanted`.
#[track_caller]
fn assert_covers(found: impl IntoIterator<Item = String>, wanted: &str) {
    let found: BTreeSet<String> = found.into_iter().collect();
    let missing: Vec<_> = wanted.split_whitespace().filter(|word| !found.contains(*word)).collect();
    assert!(missing.is_empty(), "no sample has {missing:?}; they have {found:?}");
}

/// The protocols of the samples that `wanted` picks.
fn protocols(wanted: impl Fn(&Sample) -> bool) -> Vec<String> {
    let picked = SAMPLES.iter().filter(|sample| wanted(sample));
    picked.map(|sample| variant(&json(&sample.genesis().settings.dealing))).collect()
}

fn events<'a>(sample: &'a Sample, kind: &'a str) -> impl Iterator<Item = &'a Value> {
    sample.seen.events.iter().filter(move |event| event["event"] == kind)
}

fn says(sample: &Sample, words: &str) -> bool {
    sample.seen.events.iter().any(|event| event["text"].as_str().unwrap().contains(words))
}

#[test]
fn every_kind_of_entry_is_there() {
    let entries = SAMPLES.iter().flat_map(|sample| &sample.entries);
    let contents: Vec<Value> = entries.map(|entry| json(&entry.content)).collect();
    let at = |path: &str| -> Vec<String> {
        contents.iter().filter_map(|content| content.pointer(path)).map(variant).collect()
    };
    let in_answer = |path: &str| at(&format!("/message/body/answer/answer{path}"));

    assert_covers(at("/notice"), "connected left resumed host");
    assert_covers(at("/notice/host"), "start pause remove close");
    assert_covers(
        at("/message/body"),
        "sit answer timeout reveal chat sit_out sit_in rebuy leave choose expose",
    );
    assert_covers(in_answer(""), "ready deal act done");
    assert_covers(in_answer("/deal"), "salesman trustless toss commutative");
    assert_covers(in_answer("/deal/salesman"), "commit reply no_answer resend cut open");
    assert_covers(in_answer("/deal/salesman/reply"), "sale refusal");
    assert_covers(
        in_answer("/act/action/poker"),
        "fold check call raise_to bring_in discard pass keep show muck",
    );
    assert_covers(
        in_answer("/act/action/tarokk"),
        "pass bid hold honour discard report expose continue annul call tarokks announce kontra play",
    );
    assert_covers(
        in_answer("/act/action/pack"),
        "draw draw_face_up deal show reveal play take pass discard put_back replace roll end",
    );
    assert_covers(at("/genesis/settings/dealing/salesman/reveal"), "game hand never");
}

#[test]
fn every_kind_of_public_event_is_there() {
    let all = SAMPLES.iter().flat_map(|sample| &sample.seen.events);
    assert_covers(
        all.map(|event| variant(&event["event"])),
        "sat declined stood sitting_out presence rebought chat notice hand_started cards poker \
         tarokk pack exposed timed_out cheated redecked hand_ended revealed closed",
    );
    let declined = SAMPLES.iter().flat_map(|sample| events(sample, "declined"));
    assert_covers(
        declined.map(|event| variant(&event["why"])),
        "full name_taken closed no_entry barred other_secrets unknown_checkpoint",
    );
}

#[test]
fn every_game_is_dealt() {
    let mut dealt = Vec::new();
    for sample in SAMPLES.iter() {
        let Rules::Poker(poker) = &sample.genesis().settings.rules else { continue };
        for event in events(sample, "hand_started") {
            // A text is like "Hand 1: pot-limit Omaha". Two games may share a title, but not a limit.
            let text = event["text"].as_str().unwrap();
            let is_dealt = |game: &&Game| {
                let limit = poker.limit.unwrap_or(game.default_limit()).name();
                text.contains(limit) && text.ends_with(game.title())
            };
            dealt.extend(poker.games.iter().filter(is_dealt).map(|game| format!("{game:?}")));
        }
    }
    assert_covers(
        dealt,
        "Holdem LimitHoldem ShortDeck Omaha Omaha8 Stud Stud8 Razz SingleDraw TripleDraw Badugi \
         FiveCardDraw Indian Anaconda",
    );
    for family in ["poker", "tarokk", "pack"] {
        assert_covers(protocols(|sample| events(sample, family).next().is_some()), PROTOCOLS);
    }
}

#[test]
fn every_term_of_poker_is_used() {
    let mut tables: Vec<&Poker> = Vec::new();
    for sample in SAMPLES.iter() {
        if let Rules::Poker(poker) = &sample.genesis().settings.rules {
            tables.push(poker);
        }
    }
    assert!(tables.iter().any(|poker| poker.straddle));
    assert!(tables.iter().any(|poker| poker.ante > 0));
    assert!(tables.iter().any(|poker| poker.run_twice));
    assert!(tables.iter().any(|poker| poker.rotate.is_none()));
    let limits: BTreeSet<_> = tables.iter().filter_map(|poker| Some(poker.limit?.name())).collect();
    assert_covers(limits.into_iter().map(String::from), "no-limit pot-limit fixed");
    let tournaments = || tables.iter().filter_map(|poker| poker.tournament.as_ref());
    assert_covers(tournaments().map(|terms| variant(&json(terms.level))), "hands minutes");
    assert!(tournaments().any(|terms| terms.rebuys > 0));
    assert!(SAMPLES.iter().any(|sample| sample.genesis().settings.time_bank > 0));
    assert!(SAMPLES.iter().any(|sample| says(sample, "is away, and pays")));
}

#[test]
fn dropouts_and_cheats_are_there() {
    assert_covers(
        SAMPLES.iter().map(|sample| variant(&sample.report["verdict"])),
        "fair cheated incomplete",
    );
    assert_covers(protocols(|sample| events(sample, "timed_out").next().is_some()), PROTOCOLS);
    // An event does not say what was overdue, so these samples are named after it.
    let timed_out = SAMPLES.iter().filter(|sample| says(sample, "ran out of time"));
    let names = timed_out.filter_map(|sample| sample.name.strip_prefix("salesman-timeouts-"));
    assert_covers(
        names.flat_map(|name| name.split('-').map(String::from)),
        "ready reveal turn show step purchase",
    );
    assert_covers(protocols(|sample| says(sample, "fresh deck, without")), "salesman trustless");
    assert_covers(protocols(|sample| says(sample, "is reshuffled")), PROTOCOLS);
    assert_covers(protocols(|sample| says(sample, "is void")), "salesman commutative");
    assert_covers(protocols(|sample| says(sample, "could not prove")), PROTOCOLS);

    let cheats = SAMPLES.iter().flat_map(|sample| sample.report["cheats"].as_array().unwrap());
    let rules: Vec<&str> = cheats.map(|cheat| cheat["rule"].as_str().unwrap()).collect();
    for breach in [
        "the least bet or raise",
        "not of the kind that was due",
        "the coin for the cut",
        "a step of a draw",
        "differ from their commitment",
        "the proof of a shuffle",
        "the proof of a decryption share",
        "not locked or unlocked with the committed keys",
        "disagree on π",
        "dealt twice",
    ] {
        assert!(rules.iter().any(|rule| rule.contains(breach)), "no sample has {breach:?}");
    }
}

#[test]
fn every_protocol_has_a_stored_snapshot_and_a_newcomer_who_started_from_one() {
    assert_covers(protocols(|sample| !sample.seen.snapshots.is_empty()), PROTOCOLS);
    let seats_a_newcomer = |sample: &Sample| {
        sample.messages().any(|(seq, message)| {
            matches!(message.body, Body::Sit { checkpoint: Some(_), .. })
                && events(sample, "sat").any(|event| event["seq"] == seq)
        })
    };
    assert_covers(protocols(seats_a_newcomer), PROTOCOLS);
}

/// How the samples of format 2 that `wanted` picks are dealt.
fn ways_of_dealing(wanted: impl Fn(&Sample) -> bool) -> Vec<String> {
    let way = |sample: &Sample| {
        let settings = &sample.genesis().settings;
        if settings.has_stand_in() { "stand_in".into() } else { variant(&json(&settings.dealing)) }
    };
    of_format_2().filter(|sample| wanted(sample)).map(way).collect()
}

#[test]
fn every_house_rule_and_kind_of_entry_of_format_2_is_there() {
    let rules = of_format_2().flat_map(|sample| &sample.genesis().settings.house_rules);
    assert_covers(
        rules.map(|rule| variant(&json(rule))),
        "bank_refill grace stand_in buy_in unit approve chosen_straddle agreed_run_twice bomb_pots \
         levels big_blind_ante re_entries add_on draw_seats last_round_after",
    );
    let entries = of_format_2().flat_map(|sample| &sample.entries);
    let contents: Vec<Value> = entries.map(|entry| json(&entry.content)).collect();
    let at = |path: &str| -> Vec<String> {
        contents.iter().filter_map(|content| content.pointer(path)).map(variant).collect()
    };
    assert_covers(at("/notice"), "connected left resumed host");
    assert_covers(
        at("/notice/host"),
        "start pause stakes clock chips stand admit decline bomb_pot reseat",
    );
    assert_covers(
        at("/message/body"),
        "stand_in protest join buy_in add_on re_enter prefer propose vote tick last_round",
    );
    assert_covers(at("/message/body/stand_in"), "steps reveal lost");
    assert_covers(at("/message/body/prefer"), "straddle run_twice wait_for_big_blind");
    assert_covers(at("/message/body/propose"), "icm chips");
}

#[test]
fn every_kind_of_public_event_and_of_cheat_of_format_2_is_there() {
    let all = of_format_2().flat_map(|sample| &sample.seen.events);
    assert_covers(
        all.map(|event| variant(&event["event"])),
        "protested applied withdrew refused host_changed adjusted preferred button_drawn level break \
         deal placed claimed reseated seats_drawn dealer_sits_out last_round",
    );
    let cheats = of_format_2().flat_map(|sample| sample.report["cheats"].as_array().unwrap());
    assert_covers(
        cheats.map(|cheat| variant(&cheat["code"])),
        "false_stand_in false_ready false_toss",
    );
    for words in ["posts a straddle", "Second board", "a bomb pot", "a dead blind", "is struck"] {
        assert!(of_format_2().any(|sample| says(sample, words)), "no sample says {words:?}");
    }
}

#[test]
fn each_way_of_dealing_has_each_game_and_a_silent_seat_in_format_2() {
    for kind in ["adjusted", "placed", "dealer_sits_out", "pack"] {
        let has_one = |sample: &Sample| events(sample, kind).next().is_some();
        assert_covers(ways_of_dealing(has_one), WAYS_OF_DEALING);
    }
    let loses_a_seat = |sample: &Sample| says(sample, "lost the connection");
    assert_covers(ways_of_dealing(loses_a_seat), WAYS_OF_DEALING);
    let has_redeck = |sample: &Sample| says(sample, "fresh deck, without");
    assert_covers(ways_of_dealing(has_redeck), "salesman trustless");
    let shows_while_away = |sample: &Sample| {
        let texts = sample.seen.events.iter().map(|event| event["text"].as_str().unwrap());
        let mut after = texts.skip_while(|text| *text != "p1 lost the connection");
        says(sample, "all-in") && after.any(|text| text.starts_with("p1 shows"))
    };
    assert_covers(ways_of_dealing(shows_while_away), "stand_in trustless");
    assert_covers(ways_of_dealing(|sample| !sample.seen.snapshots.is_empty()), WAYS_OF_DEALING);
}
