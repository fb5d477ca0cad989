//! Flags and files, as people type and save them.

use serde_json::{Value, json};

use crate::audit::{resaved, with_game};
use crate::harness::{Club, Finished, Process, Server, in_workspace, wait_for};

/// Runs `player` with these words, and then with arguments that may hold spaces.
fn run(club: &Club, words: &str, more: &[&str]) -> Finished {
    Process::start(club.command(words).args(more)).finish()
}

fn open(club: &Club, server: &Server, flags: &[&str]) -> Finished {
    run(club, &format!("open {} --token {}", server.url, server.token()), flags)
}

/// The settings of the table at `link`.
fn settings(club: &Club, link: &str) -> Value {
    let view: Value = run(club, "status --json", &[link]).success().parse().unwrap();
    view["settings"].clone()
}

#[test]
fn flags_and_links_are_read_as_people_type_them() {
    let club = Club::new();
    let server = Server::start("all");
    let flags = [
        ["--game", "Texas Hold'em, PLO"],
        ["--clock", "30s"],
        ["--time-bank", "1 min 30"],
        ["--grace", "2:30"],
        ["--hands", "1,000"],
        ["--stack", "5k"],
        ["--level", "1h"],
        ["--payouts", "50%, 30%, 20%"],
    ];
    let link = open(&club, &server, &[flags.as_flattened(), &["--tournament"]].concat()).success();
    let link = link.trim();
    let terms = settings(&club, link);
    assert_eq!([&terms["clock"], &terms["time_bank"], &terms["hands"]], [30, 90, 1000]);
    assert_eq!(terms["house_rules"], json!([{"grace": 150}]));
    let poker = &terms["rules"]["poker"];
    assert_eq!((&poker["games"], &poker["stack"]), (&json!(["holdem", "omaha"]), &json!(5000)));
    assert_eq!(poker["tournament"]["level"], json!({"minutes": 60}));
    assert_eq!(poker["tournament"]["payouts"], json!([50, 30, 20]));
    let wrapped = format!("{}\n{}", &link[..76], &link[76..]);
    for pasted in [format!("Join us: ({link})."), link.replace('#', "%23"), wrapped] {
        assert_eq!(settings(&club, &pasted), terms);
    }
    run(&club, &format!("clock {link} --token {}", server.token()), &["2 min"]).ended(0, "120");
    run(&club, "status", &[&link.replace("/t/", "/c/")]).ended(1, "that is a club's link");

    open(&club, &server, &["--game", "dominoes"]).ended(0, "a pack of 28 items");
    open(&club, &server, &["--game", "dominoes", "--pack", "cards"]).ended(1, "omit --pack");
    open(&club, &server, &["--hands", "10.000"]).ended(2, "could have thousands or decimals");
    open(&club, &server, &["--blinds", "25/50"])
        .ended(0, "only 4 big blinds: for 100, add --stack 5000");
    assert!(!open(&club, &server, &["--blinds", "5/10"]).stderr.contains("big blinds"));
}

#[test]
fn a_host_sees_how_a_pack_was_read() {
    let club = Club::new();
    let server = Server::start("all");
    let pack = |text: &[u8], flags: &[&str]| {
        club.write("pack.txt", text);
        open(&club, &server, &[&["--game", "pack", "--pack", "pack.txt"], flags].concat())
    };
    pack(b"Role\nwolf\nseer\n", &[]).ended(0, r#"3 items: "Role", "wolf", "seer". If the first"#);
    let trial = b"Spring list\n\nArm\ndrug\nplacebo\n";
    pack(trial, &["--column", "arm"]).ended(0, r#"2 items: "drug", "placebo"."#);
    pack(trial, &[]).ended(1, r#"give --column "Arm""#);
    pack(b"{\\rtf1\\ansi\nZo\xeb\\\nseer}", &[]).ended(1, "rich text (RTF)");
    pack(b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0\0\0", &[]).ended(1, "an old Excel");
    pack(b"arm\ndrug\0\nplacebo\n", &["--column", "arm"]).ended(1, "U+0000");
}

#[test]
fn levels_come_from_a_file_however_it_is_saved() {
    let club = Club::new();
    let server = Server::start("all");
    for bytes in resaved("Level;Small;Big;Ante\n1;25;50;\n2;500;1 000;100\n") {
        club.write("levels.csv", bytes);
        open(&club, &server, &["--levels", "levels.csv"]).ended(0, "Levels: 25/50, 500/1000/100");
    }
    open(&club, &server, &["--levels", "level.csv"]).ended(1, "nor is there such a file");
}

#[test]
fn a_name_is_tidied_and_a_look_alike_is_told_whose_it_resembles() {
    let club = Club::new();
    let server = Server::start("all");
    let link = club.open(&server, "--wait host");
    let join =
        |name: &str| Process::start(club.command(&format!("join {link} --bot --name")).arg(name));
    let _ian = join("\u{200e}Ian\u{a0}\u{3000}Lee ");
    wait_for("Ian to sit", || {
        club.run(&format!("status {link}")).stdout.contains("Ian Lee").then_some(())
    });
    join("Lan Lee").finish().ended(1, r#""Lan Lee" looks too much like "Ian Lee""#);
    let stand = format!("stand {link} --token {}", server.token());
    run(&club, &stand, &["ian\u{a0}lee"]).success();
}

#[test]
fn replay_remarks_on_wrong_stacks_and_names_a_file_that_is_no_phh() {
    let club = Club::new();
    let case = in_workspace("shared/rules/tests/cases/legal/two-odd-chips.phh");
    let hand = std::fs::read_to_string(case).unwrap();
    club.write("wrong.phh", hand.replace("[98, 97,", "[97, 98,"));
    club.run("replay wrong.phh").ended(0, "(the file records other stacks: 97, 98, 102, 102, 101)");
    club.run("replay wrong.phh --json").ended(0, r#""remark":"the file records"#);
    for bytes in resaved(&hand) {
        club.write("right.phh", bytes);
        let replayed = club.run("replay right.phh").success();
        assert_eq!(replayed, "right.phh: finishing stacks 98, 97, 102, 102, 101\n");
    }
    club.write("stars.txt", "PokerStars Hand #1: Hold'em No Limit (1/2)\nTable 'A' 6-max\n");
    club.run("replay stars.txt").ended(2, "this is no PHH file: it looks like the text of");
}

#[test]
fn https_to_a_plain_server_suggests_http() {
    let server = Server::start("all");
    let secure = server.url.replace("http://", "https://");
    let advice = format!("does not speak HTTPS: try {}", server.url);
    Club::new().run(&format!("tables {secure} --token T")).ended(1, &advice);
}

#[test]
fn every_reader_takes_a_compressed_transcript() {
    let (club, game) = with_game();
    club.run("audit game.jsonl --save game.jsonl.gz").ended(0, "Verdict: fair");
    let packed = std::fs::read(club.path("game.jsonl.gz")).unwrap();
    assert!(packed.starts_with(b"\x1f\x8b") && packed.len() < game.len());
    // Its bytes say what it is, and not its name.
    club.write("packed", &packed);
    for words in ["audit FILE --json", "stats FILE --json", "ledger FILE", "export FILE --phh"] {
        let output = |file| club.run(&words.replace("FILE", file)).success();
        assert_eq!(output("packed"), output("game.jsonl"), "{words}");
    }
    club.run("audit packed --save plain.jsonl").success();
    assert_eq!(club.read("plain.jsonl"), game);
    club.run("audit packed --save packed").ended(2, "the file that is being read");
    club.write("cut.gz", &packed[..packed.len() - 4]);
    club.run("audit cut.gz").ended(2, "the compressed file is cut off");
    club.run("audit cut.gz --save plain.jsonl").ended(2, "the compressed file is cut off");
    assert_eq!(club.read("plain.jsonl"), game);
}

#[test]
fn a_player_and_an_auditor_save_the_same_compressed_game() {
    let club = Club::new();
    let server = Server::start("all");
    let link = club.open(&server, "--seats 2 --hands 1 --batch 1");
    let mut ann = club.bot(&link, "Ann");
    club.run(&format!("join {link} --name Bob --bot --transcript Bob.jsonl.gz")).success();
    ann.finish().success();
    let fetched = club.fair(&format!("{link} --save fetched.GZ"));
    for file in ["Bob.jsonl.gz", "fetched.GZ"] {
        assert!(std::fs::read(club.path(file)).unwrap().starts_with(b"\x1f\x8b"));
        assert_eq!(club.fair(file)["balances"], fetched["balances"]);
    }
}

#[test]
fn a_transcript_that_another_program_has_rewritten_is_told_how() {
    let (club, game) = with_game();
    let entries: Vec<Value> = game.lines().map(|line| line.parse().unwrap()).collect();
    for (text, words) in [
        (format!("{:#}", entries[0]), "`jq -c '.'` puts it back"),
        (format!("{{{}}}", " ".repeat(5_000_000)), "at most 4194304 bytes"),
        (format!("{:#}", json!(entries)), "`jq -c '.[]'` puts it back"),
        (format!("{{\\rtf1\\ansi\n{game}}}"), "this is rich text (RTF)"),
    ] {
        club.write("other.jsonl", text);
        club.run("audit other.jsonl").ended(2, words);
    }
}
