//! Tables with no rules, and the files that packs come from.

use serde_json::{Value, json};

use crate::audit::resaved;
use crate::harness::{Club, Process, Program, Server, code_blocks};

/// The next turn, and the slots and faces in the player's own hand.
fn hand_at_turn(player: &mut Program) -> (Value, Vec<Value>, Vec<Value>) {
    let turn = player.next("turn");
    let hand = &turn["view"]["hand"];
    let me = hand["order"].as_array().unwrap().iter().position(|seat| *seat == turn["view"]["me"]);
    let items = hand["play"]["pack"]["players"][me.unwrap()]["items"].as_array().unwrap();
    let (slots, faces) =
        items.iter().map(|item| (item["slot"].clone(), item["face"].clone())).unzip();
    (turn["decision"].clone(), slots, faces)
}

#[test]
fn two_players_draw_and_replace_as_in_the_patent() {
    let (club, server) = (Club::new(), Server::start("bus"));
    let link = club.host(&server, "--game pack --seats 2 --hands 1 --dealing commutative");
    let mut players = ["Ann", "Bob"].map(|name| club.program(&link, name));
    let mut hands = players.each_mut().map(hand_at_turn);
    for who in [0, 1] {
        players[who].send(json!({"decision": hands[who].0, "action": {"draw": 5}}));
        hands = players.each_mut().map(hand_at_turn);
    }
    for who in [0, 1] {
        let (decision, slots, before) = hands[who].clone();
        players[who].send(json!({"decision": decision, "action": {"replace": slots[..3]}}));
        hands = players.each_mut().map(hand_at_turn);
        let after = &hands[who].2;
        assert!(after.len() == 5 && after.iter().all(Value::is_string), "{after:?}");
        let kept: Vec<bool> = before.iter().map(|face| after.contains(face)).collect();
        assert_eq!(kept, [false, false, false, true, true]);
    }
    assert!(hands[0].2.iter().all(|face| !hands[1].2.contains(face)));
    let seen_by_bob = json!(players[1].seen.last()).to_string();
    assert!(hands[0].2.iter().all(|face| !seen_by_bob.contains(&format!("\"face\":{face}"))));
    players[0].send(json!({"action": "end"}));
    players[1].next("pack");
    players[1].close_stdin();
    for mut player in players {
        assert_eq!(player.finish_and_count("error"), 0);
    }
    assert_eq!(club.fair("Ann.jsonl")["hands"], 1);
    club.run("export Ann.jsonl --csv").ended(2, "no numbered items");
}

#[test]
fn the_manuals_blind_allocation_runs_as_written() {
    let (club, server) = (Club::new(), Server::start("bus"));
    club.write("party.py", &code_blocks("allocation.md", "python")[0]);
    let mut shell = club.script("sh");
    shell.args(["-ec", &code_blocks("allocation.md", "sh").concat()]);
    shell.env("SERVER", &server.url).env("PLAYER_TOKEN", server.token());
    Process::start(&mut shell).finish().ended(0, "Verdict: fair");
    let numbers: String = (1..=200).map(|number| format!("{number},\r\n")).collect();
    assert_eq!([club.read("Sponsor-blind.csv"), club.read("Clinic-blind.csv")], [&*numbers; 2]);
    let (list, known) = (club.read("allocation.csv"), club.read("Pharmacist-blind.csv"));
    assert_eq!(list.replace('"', ""), format!("\u{feff}number,item\r\n{known}"));
    let count = |arm: &str, rows| known.lines().take(rows).filter(|row| row.ends_with(arm)).count();
    assert_eq!(["placebo", "low dose", "high dose"].map(|arm| count(arm, 200)), [100, 50, 50]);
    assert!(count("placebo", 100) < 100, "the pack was shuffled");
    let transcript = club.read("Clinic.jsonl");
    club.write("cut.jsonl", transcript.trim_end().rsplit_once('\n').unwrap().0);
    club.run("export cut.jsonl --csv").ended(2, "only a fair game's items are exported");
    club.run("export Clinic.jsonl --csv --hand 2").ended(2, "there is no hand 2");
}

#[test]
fn a_pack_file_gives_the_same_pack_however_it_is_saved() {
    let (club, server) = (Club::new(), Server::start("all"));
    let files = resaved("név;arm\n1;Zoë\n2;\"a; b\"\n3;Zoë\n");
    for bytes in &files {
        club.write("arms.csv", bytes);
        club.host(&server, "--game pack --pack arms.csv --column ARM");
    }
    let tables = club.run(&format!("tables {} --token {} --json", server.url, server.token()));
    assert_eq!(tables.success().matches(r#"{"pack":["Zoë","a; b","Zoë"]}"#).count(), files.len());
}

#[test]
fn a_pack_that_cannot_be_read_is_refused_with_the_cause() {
    let (club, server) = (Club::new(), Server::start("all"));
    let host = |flags| club.run(&format!("host {} --token {} {flags}", server.url, server.token()));
    let files: [(&[u8], _); 4] = [
        (b"one\r\nZo\xeb\r\n", "line 2: it is not UTF-8"),
        (b"a,b\n1,2\n3,4\n", "give --column"),
        (&b"item 1\n".repeat(1_001), "at most 1000 items"),
        (&b"x".repeat(40 << 20), "larger than 8 MiB"),
    ];
    for (bytes, words) in files {
        club.write("pack.txt", bytes);
        host("--game pack --pack pack.txt").ended(1, words);
    }
    host("--game pack --pack domino").ended(1, "the built-in packs are cards, jokers, dominoes");
    host("--pack dominoes").ended(1, "--pack is for --game pack");
    host("--game pack --pack Dominoes").ended(0, "a pack of 28 items");
}
