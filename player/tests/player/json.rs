//! The interface for other people's bots.

use std::process::Stdio;

use serde_json::json;

use crate::harness::{Club, Process, Program, Server, code_blocks};

#[test]
fn a_bad_line_gets_an_error_and_changes_nothing() {
    let (club, server) = (Club::new(), Server::start("all"));
    let link = club.host(&server, "--clock 600 --batch 2");
    let (_ann, mut cy) = (club.caller(&link, "Ann", u64::MAX), club.program(&link, "Cy"));
    assert_eq!(cy.next("hello")["version"], 1);
    let decision = cy.next("turn")["decision"].clone();
    let bad = [
        ("call".into(), "line 1: expected one JSON object"),
        ("[".repeat(60_000), "expected one JSON object"),
        (format!(r#"{{"action": {}"#, "[".repeat(60_000)), "recursion limit"),
        ("{}".into(), "\"action\" is missing"),
        (r#"{"action": "fold", "amount": 5}"#.into(), "unknown field amount"),
        (r#"{"action": "dance"}"#.into(), "unknown variant `dance`"),
        (r#"{"action": "fold", "decision": "x"}"#.into(), "\"decision\" must be"),
        (r#"{"action": "fold", "decision": 99999}"#.into(), "that decision has closed"),
        (r#"{"action": {"raise_to": 3}}"#.into(), "4"),
        (r#"{"action": {"raise_to": -3}}"#.into(), "-3"),
        (r#"{"action": {"chat": "\u001b[2J"}}"#.into(), "U+001B"),
        (format!(r#"{{"action": "fold"{}}}"#, " ".repeat(8 << 20)), "at most 65536 bytes"),
    ];
    for (line, words) in bad {
        cy.send(line);
        let error = cy.next("error")["error"].as_str().unwrap().to_string();
        assert!(error.contains(words), "no {words:?} in: {error}");
    }
    let chat = json!({"action": {"chat": "still here"}}).to_string();
    cy.send(format!("{}{chat}", " ".repeat(65_536 - chat.len())));
    assert_eq!(cy.next("chat")["line"], "still here");
    cy.send(json!({"decision": decision, "action": {"poker": {"raise_to": 7}}}));
    assert!(cy.next("poker")["text"].as_str().unwrap().contains("to 7"));
    cy.next("turn");
    cy.send("\u{feff}{\"action\": \"fold\"}\r");
    assert!(cy.next("hand_ended")["nets"].to_string().contains("-7"));
    cy.close_stdin();
    assert_eq!(cy.finish_and_count("error"), 12);
    assert!(cy.process.stderr().contains("You have left the table"));
    assert_eq!(club.audit("Cy.jsonl")["hands"].as_u64().map(|hands| hands > 0), Some(true));
}

#[test]
fn the_example_in_the_manual_plays_every_game() {
    let (club, server) = (Club::new(), Server::start("all"));
    let games = "holdem,stud,triple-draw,anaconda,indian";
    let link =
        club.host(&server, &format!("--hands 5 --batch 2 --game {games} --rotate 1 --stack 9999"));
    club.write("bot.py", &code_blocks("bots.md", "python")[0]);
    let bots = ["Ann", "Bob"]
        .map(|name| Process::start(club.script("python3").args(["bot.py", &link, name])));
    for mut bot in bots {
        let bot = bot.finish();
        bot.ended(0, "The table has closed after 5 hands");
        assert!(!bot.stderr.contains("refused"), "{bot:?}");
    }
    club.fair(&link);
}

#[test]
fn a_program_that_stops_reading_leaves_and_one_that_never_reads_holds_nobody_up() {
    let (club, server) = (Club::new(), Server::start("all"));
    let link = club.host(&server, "--wait host --hands 60 --batch 8");
    let unread = |words: &str| Process::with_stdout(&mut club.command(words), Some(Stdio::piped()));
    let mut watcher = Program::start(&mut club.command(&format!("watch {link} --json")), 0);
    let mut deaf = unread(&format!("join {link} --name Deaf --json"));
    let mut gone = unread(&format!("join {link} --name Gone --json"));
    watcher.next("sat");
    watcher.next("sat");
    let mut input = deaf.child.stdin.take().unwrap();
    std::io::Write::write_all(&mut input, b"{\"action\": \"sit_out\"}\n").unwrap();
    watcher.next("sitting_out");
    drop(gone.child.stdout.take());
    let _bots = ["Ann", "Bob"].map(|name| club.bot(&link, name));
    gone.finish().ended(0, "You have left the table");
    club.run(&format!("start {link} --token {}", server.token())).success();
    watcher.next("closed");
    // Far more than a pipe holds has been printed, and Deaf's client has still kept up.
    let (logs, whole) = (club.stored("transcript.jsonl"), club.fair(&link)["head"].clone());
    let closed = |log: &&std::path::PathBuf| {
        let text = std::fs::read_to_string(log).unwrap();
        text.lines().count() as u64 + 10 > whole["seq"].as_u64().unwrap()
    };
    crate::harness::wait_for("three whole logs", || {
        (logs.iter().filter(closed).count() == 3).then_some(())
    });
    assert!(deaf.is_running());
    std::io::copy(&mut deaf.child.stdout.take().unwrap(), &mut std::io::sink()).unwrap();
    deaf.finish().ended(0, "The table has closed");
}
