//! `replay` and `export`.

use card_salesman_rules::poker::Game;
use card_salesman_sim::Scenario;
use card_salesman_table::settings::{Dealing, Poker, Rules};
use serde_json::Value;

use crate::audit::{resaved, transcript, with_game};
use crate::harness::{Club, Finished, Process, in_workspace, tree};

fn rows(replay: &Finished) -> Vec<Value> {
    replay.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The `finishing_stacks` that a PHH text states, hand by hand.
fn stated(text: &str) -> Vec<Value> {
    let lists = text.lines().filter_map(|line| line.strip_prefix("finishing_stacks = "));
    lists.map(|list| serde_json::from_str(list).unwrap()).collect()
}

fn amounts(list: &Value) -> Vec<Option<f64>> {
    list.as_array().unwrap().iter().map(Value::as_f64).collect()
}

#[test]
fn every_case_gives_its_result_in_file_order() {
    for (folder, code) in [("legal", 0), ("illegal", 1)] {
        let mut files = tree(&in_workspace("shared/rules/tests/cases").join(folder));
        files.retain(|file| file.is_file());
        let replay = Process::start(Club::new().command("replay --json").args(&files)).finish();
        assert!(replay.code == code && rows(&replay).len() == files.len() && files.len() > 10);
        for (row, file) in rows(&replay).iter().zip(&files) {
            assert_eq!((row["file"].as_str(), &row["hand"]), (file.to_str(), &Value::Null));
            match row["error"].as_str() {
                Some(error) => assert!(code == 1 && error.contains("action"), "{row}"),
                None => {
                    let stacks = stated(&std::fs::read_to_string(file).unwrap());
                    assert_eq!(amounts(&row["finishing_stacks"]), amounts(&stacks[0]), "{row}");
                }
            }
        }
    }
}

#[test]
fn an_export_replays_to_the_games_own_balances_however_it_is_saved() {
    let (club, _) = with_game();
    let hands = club.run("export game.jsonl --phh").success();
    assert!(!hands.contains("??"), "the reveal made every card public");
    for bytes in resaved(&hands) {
        club.write("game.phhs", bytes);
        let rows = rows(&club.run("replay game.phhs --json"));
        assert_eq!(rows.iter().map(|row| &row["hand"]).collect::<Vec<_>>(), ["1", "2", "3", "4"]);
        assert!(rows.iter().map(|row| &row["finishing_stacks"]).eq(&stated(&hands)));
    }
    let list = |line: &str| serde_json::from_str::<Vec<Value>>(line.split_once('=').unwrap().1);
    let field =
        |name| hands.lines().filter(move |line| line.starts_with(name)).flat_map(list).flatten();
    let seats = field("players").zip(field("starting_stacks").zip(field("finishing_stacks")));
    let mine = seats.filter(|(name, _)| name == "p0");
    let net: i64 =
        mine.map(|(_, (start, end))| end.as_i64().unwrap() - start.as_i64().unwrap()).sum();
    assert_eq!(club.fair("game.jsonl")["balances"]["p0"], net);
}

#[test]
fn an_export_hides_what_stayed_hidden_and_leaves_out_what_phh_lacks() {
    let (club, mut scenario) = (Club::new(), Scenario::calm(3, 3, 4));
    let mut poker = Poker::new(Game::Holdem);
    (poker.games, poker.rotate) = (vec![Game::Holdem, Game::Indian], Some(2));
    (scenario.settings.rules, scenario.settings.dealing) =
        (Rules::Poker(poker), Dealing::Trustless);
    club.write("game.jsonl", transcript(scenario));
    let export = club.run("export game.jsonl --phh");
    export.ended(0, "Left out 2 hands (3-4): PHH has no variant for indian");
    assert!(export.stdout.contains("????") && stated(&export.stdout).len() == 2);
}

#[test]
fn an_altered_transcript_is_not_exported() {
    let (club, game) = with_game();
    club.write("altered.jsonl", game + "{\"seq\": 1}\n");
    let export = club.run("export altered.jsonl --phh");
    export.ended(2, "altered.jsonl is altered");
    assert_eq!(export.stdout, "");
}

#[test]
fn an_unreadable_file_gets_its_row_and_the_rest_are_replayed() {
    let club = Club::new();
    let case = in_workspace("shared/rules/tests/cases/legal/two-odd-chips.phh");
    club.write("good.phh", [b"# Andr\xe9\n".to_vec(), std::fs::read(case).unwrap()].concat());
    club.write("junk.phh", "\x1b[2J = [");
    let replay = club.run("replay junk.phh missing.phh good.phh --json");
    let failed: Vec<bool> = rows(&replay).iter().map(|row| row["error"].is_string()).collect();
    assert_eq!((replay.code, failed), (2, vec![true, true, false]));
    let plain = club.run("replay junk.phh good.phh");
    plain.ended(2, "good.phh: finishing stacks 98, 97, 102, 102, 101");
    assert!(!plain.stdout.contains('\x1b'));
}
