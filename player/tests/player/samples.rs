//! What each release stored: a server's data and a player home, in the middle of a hand under every
//! way of dealing. `docs/releases.md` lists the files. The tests work on copies.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};

use crate::harness::{Club, Process, Server, in_workspace, salesman, tree, wait_for};

fn sample(version: u8) -> PathBuf {
    in_workspace(&format!("player/tests/samples/version-{version}"))
}

fn read_json(path: &Path) -> Value {
    serde_json::from_slice(&fs::read(path).unwrap()).unwrap()
}

fn copy_folder(from: &Path, to: &Path) {
    for file in tree(from).into_iter().filter(|path| path.is_file()) {
        let copy = to.join(file.strip_prefix(from).unwrap());
        fs::create_dir_all(copy.parent().unwrap()).unwrap();
        fs::copy(file, copy).unwrap();
    }
}

/// The decision, the seat, and every face that the player knows.
fn position(turn: &Value) -> Value {
    let hand = turn["view"]["hand"].to_string();
    let faces: Vec<&str> = hand.split(r#""face":""#).skip(1).map(|rest| &rest[..2]).collect();
    assert!(!faces.is_empty(), "{hand}");
    json!({"decision": turn["decision"], "seat": turn["view"]["me"], "faces": faces})
}

/// A server and a player home, on copies of those in `sample`.
fn open_copies(sample: &Path) -> (Server, Club) {
    let (club, data) = (Club::new(), tempfile::tempdir().unwrap());
    copy_folder(&sample.join("home"), &club.path("home"));
    copy_folder(&sample.join("server"), data.path());
    (Server::start_in("all", data), club)
}

/// The link of each table that is in mid-hand, with Cy's position there.
fn tables(sample: &Path, server: &Server) -> Vec<(String, Value)> {
    let tables = read_json(&sample.join("tables.json"));
    let tables = tables.as_object().unwrap().iter();
    tables.map(|(path, before)| (format!("{}{path}", server.url), before.clone())).collect()
}

/// Has Ann and Cy play on at each of so many tables, to the end of so many hands.
fn finish_games(sample: &Path, count: usize, hands: u32) -> (Server, Club) {
    let (server, club) = open_copies(sample);
    let tables = tables(sample, &server);
    assert_eq!(tables.len(), count);
    for (link, before) in tables {
        let (_ann, mut cy) = (club.caller(&link, "Ann", u64::MAX), club.program(&link, "Cy"));
        let turn = cy.next("turn");
        assert_eq!(position(&turn), before);
        assert!(cy.seen.iter().all(|line| line["hand"] != 1), "it starts from its checkpoint");
        cy.play_on(&turn);
        assert_eq!(cy.finish_and_count("timed_out"), 0);
        assert_eq!(club.fair("Cy.jsonl")["hands"], hands);
    }
    (server, club)
}

/// The link that `clubs.json` of version 2 has under this name.
fn club_link(server: &Server, name: &str) -> String {
    let clubs = read_json(&sample(2).join("clubs.json"));
    format!("{}{}", server.url, clubs[name].as_str().unwrap())
}

fn ask_club(club: &Club, words: &str) -> Value {
    serde_json::from_str(&club.run(&format!("club {words} --json")).success()).unwrap()
}

/// `now` without the fields that `stored` lacks, which a later release may have added.
fn without_additions(now: &Value, stored: &Value) -> Value {
    match now {
        Value::Object(fields) => {
            let kept = |(name, value): (&String, &Value)| {
                Some((name.clone(), without_additions(value, stored.get(name)?)))
            };
            Value::Object(fields.iter().filter_map(kept).collect())
        }
        Value::Array(items) => {
            let items = items.iter().enumerate();
            items.map(|(index, item)| without_additions(item, &stored[index])).collect()
        }
        other => other.clone(),
    }
}

#[test]
fn a_version_1_club_finishes_its_games() {
    finish_games(&sample(1), 3, 3).0.stop();
}

#[test]
fn a_version_2_club_finishes_its_games_and_counts_them() {
    let (server, club) = finish_games(&sample(2), 4, 2);
    let link = club_link(&server, "in_play");
    wait_for("four nights that count", || {
        let answer = ask_club(&club, &format!("nights {link}"));
        let nights = answer["nights"].as_array().unwrap().iter();
        (nights.filter(|night| night["counting"] == "counted").count() == 4).then_some(())
    });
    server.stop();
}

#[test]
fn a_version_2_club_keeps_its_members_nights_and_ledgers_also_when_restored() {
    let (copied, club) = open_copies(&sample(2));
    copy_folder(&sample(2).join("server"), &club.path("backup"));
    let data = tempfile::tempdir().unwrap();
    let mut restore = Command::new(salesman());
    restore.arg("restore").arg(club.path("backup")).arg("--data").arg(data.path());
    Process::start(&mut restore).finish().success();
    fs::copy(sample(2).join("night.jsonl.gz"), club.path("night.jsonl.gz")).unwrap();

    let clubs = read_json(&sample(2).join("clubs.json"));
    let answers = clubs["answers"].as_object().unwrap();
    assert_eq!(answers.len(), 6);
    let first_night = answers["nights --season 1"]["nights"][0]["table"].as_str().unwrap();
    for server in [copied, Server::start_in("all", data)] {
        let link = club_link(&server, "link");
        for (words, stored) in answers {
            let now = ask_club(&club, &format!("{words} {link} --name Ann"));
            assert_eq!(without_additions(&now, stored), *stored, "{words}");
        }
        club.run(&format!("club check {link} {first_night} --transcript night.jsonl.gz")).success();
        let replaced = club_link(&server, "replaced_link");
        club.run(&format!("club members {replaced}")).ended(1, "replaced");
        server.stop();
    }
}

#[test]
fn a_version_2_key_link_brings_its_seat_and_cards_to_an_empty_home() {
    let (server, _) = open_copies(&sample(2));
    let device = Club::new();
    let mut import = device.script("sh");
    import.args(["-c", r#"player key import < "$0""#]).arg(sample(2).join("cy.key"));
    Process::start(&mut import).finish().success();
    for (link, before) in tables(&sample(2), &server) {
        assert_eq!(position(&device.program(&link, "Cy").next("turn")), before);
    }
    server.stop();
}

#[test]
fn a_version_2_home_knows_its_saved_games() {
    let club = Club::new();
    copy_folder(&sample(2).join("home"), &club.path("home"));
    for file in ["night.jsonl.gz", "demo.jsonl"] {
        fs::copy(sample(2).join(file), club.path(file)).unwrap();
        assert_eq!(club.audit(file)["saved_head"], "held", "{file}");
    }
    let night = club.fair("night.jsonl.gz");
    assert_eq!(night["you"], "Ann");
    assert_eq!(night["balances"], json!({"Ann": 50, "Bob": 50, "Eve": -100}));
}

/// The table's own tests compare each stored report with the library's, which lacks `redecks_by`.
#[test]
fn a_version_1_transcript_gets_its_old_tally_of_redecks() {
    let club = Club::new();
    let corpus = in_workspace("shared/table/tests/samples/version-1");
    for name in ["salesman-false-step", "trustless-false-step", "commutative-pack"] {
        let mut unzip = club.script("gzip");
        unzip.arg("-dc").arg(corpus.join(format!("{name}.jsonl.gz")));
        club.write("game.jsonl", Process::start(&mut unzip).finish().success());
        let stored = read_json(&corpus.join(format!("{name}.report.json")));
        let report = club.audit("game.jsonl");
        for field in ["verdict", "detail", "balances", "redecks_by"] {
            assert_eq!(report[field], stored[field], "{field} of {name}");
        }
    }
}
