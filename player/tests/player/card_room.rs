//! Cash games and tournaments between hands: buying in, waiting, and the host's commands.

use serde_json::{Value, json};

use crate::harness::{Club, Finished, Program, Server};

/// One table, and its host.
struct Room {
    club: Club,
    server: Server,
    link: String,
}

impl Room {
    fn open(flags: &str) -> Self {
        let club = Club::new();
        let server = Server::start("all");
        let link = club.open(&server, &format!("--clock 600 --batch 2 {flags}"));
        Self { club, server, link }
    }

    /// Runs a command of the host's, like `chips Ann +5`.
    fn host(&self, words: &str) -> Finished {
        let (command, rest) = words.split_once(' ').unwrap_or((words, ""));
        self.club.run(&format!("{command} {} {rest} --token {}", self.link, self.server.token()))
    }

    /// A player under `--json`, who checks or calls until so many `hands` are over.
    fn join(&self, name: &str, flags: &str, hands: u64) -> Program {
        let words = format!("join {} --name {name} --json {flags}", self.link);
        Program::start(&mut self.club.command(&words), hands)
    }

    /// The same, once the player sits.
    fn seat(&self, name: &str, flags: &str, hands: u64) -> Program {
        let mut player = self.join(name, flags, hands);
        while player.next("sat")["name"] != name {}
        player
    }

    fn status(&self) -> String {
        self.club.run(&format!("status {}", self.link)).success()
    }

    fn view(&self) -> Value {
        self.club.run(&format!("status {} --json", self.link)).success().parse().unwrap()
    }
}

#[track_caller]
fn assert_has(text: &str, words: &str) {
    assert!(text.contains(words), "no {words:?} in:\n{text}");
}

#[test]
fn a_player_chooses_the_seat_the_buy_in_and_the_top_up() {
    let room = Room::open("--blinds 0.25/0.50 --currency $ --buy-in 20-100 --wait host");
    let refused = |flags: &str| room.join("Bob", flags, 0).process.finish();
    refused("--buy-in 10").ended(1, "the buy-in must be from $20.00 to $100.00, not $10.00");
    refused("--buy-in 20.005").ended(2, "--buy-in: \"20.005\" could have thousands or decimals");
    refused("--seat 6").ended(1, "no such seat");
    assert_eq!(room.view()["seats"], json!([]));

    let mut ann = room.seat("Ann", "--buy-in 20.50 --seat 3", 0);
    refused("--seat 3").ended(1, "that seat is taken");
    assert_has(&room.status(), "3  Ann     $20.50\n  4  (free)");
    ann.send(json!({"action": {"rebuy": 9000}}));
    assert_has(ann.next("error")["error"].as_str().unwrap(), "to $79.50, not $90.00");
    ann.send(json!({"action": {"rebuy": 1000}}));
    assert_eq!(ann.next("rebought")["amount"], 1000);
    let view = room.view();
    assert_eq!([&view["seats"][0]["seat"], &view["seats"][0]["stack"]], [3, 3050]);

    // The same command brings Ann back, and buys nothing.
    ann.process.kill();
    let mut ann = room.join("Ann", "--buy-in 20.50 --seat 3", 0);
    ann.process.says("could see your cards", 0);
    assert_eq!(room.view()["accounts"][0]["bought"], 3050);
}

#[test]
fn the_hosts_changes_reach_the_table_the_audit_and_the_ledger() {
    let room = Room::open("--blinds 0.25/0.50 --currency $ --wait host --hands 2");
    let mut ann = room.seat("Ann", "", u64::MAX);
    let _bob = room.seat("Bob", "", u64::MAX);
    room.host("blinds .05/.10 --ante 0.01").ended(0, "blinds of $0.05/$0.10 and an ante of $0.01");
    room.host("clock 500").ended(0, "500 seconds");
    room.host("chips ann +25").ended(0, "gives Ann $25.00");
    room.host("chips Bob -12.50 --reason pizza").ended(0, "from Bob: pizza");
    room.host("bomb-pot --boards 2").ended(0, "an ante of $0.20 and two boards");
    assert_eq!(ann.next("adjusted")["amount"], 2500);
    room.host("start").success();
    ann.next("closed");

    let report = room.club.fair(&room.link);
    assert_eq!(report["host_changes"].as_array().unwrap().len(), 5);
    assert_eq!(report["accounts"][0]["bought"], 7500);
    let audit = room.club.run(&format!("audit {}", room.link)).success();
    for words in [
        "Bought  Cashed out",
        "Ann  $75.00",
        "Worth a look\n  - Before any hand",
        "from Bob: pizza",
    ] {
        assert_has(&audit, words);
    }
    room.host("chips Ann +1").ended(1, "the game is over");
}

#[test]
fn a_command_that_the_table_would_refuse_is_not_logged() {
    let room = Room::open("--wait host");
    let _ann = room.seat("Ann", "", 0);
    let head = room.view()["head"].clone();
    for (words, code, cause) in [
        ("chips Ann -201", 1, "Ann has 200, so 201 cannot be taken off"),
        ("chips Ann +0", 1, "must be from 1"),
        ("chips Ann 50", 2, "begin with + to add chips"),
        ("chips Ann +1.5", 2, "finer than the smallest amount"),
        ("chips Ann +99999999999999999999", 2, "too large"),
        ("chips Zed +5", 1, "nobody has sat as Zed; the players are: Ann"),
        ("blinds 10/5", 1, "the small blind must be from 0 to 5"),
        ("blinds 500/1000", 1, "the big blind"),
        ("blinds 5", 2, "SMALL/BIG"),
        ("clock 0", 1, "the clock"),
        ("admit Ann", 1, "not waiting"),
        ("decline Ann", 1, "not waiting"),
        ("bomb-pot --boards 3", 1, "boards"),
    ] {
        room.host(words).ended(code, cause);
    }
    room.club.run(&format!("clock {} 20 --token wrong", room.link)).ended(1, "token");
    assert_eq!(room.view()["head"], head);

    let old = room.club.host(&room.server, "");
    let token = room.server.token();
    room.club.run(&format!("blinds {old} 2/4 --token {token}")).ended(1, "format");
    room.club.run(&format!("join {old} --name Bob --bot --seat 1")).ended(1, "format 1");
}

#[test]
fn newcomers_and_buy_ins_wait_for_approval() {
    let room = Room::open("--approve --buy-in 100-400 --wait host");
    let mut ann = room.join("Ann", "--buy-in 150", 0);
    assert_eq!(ann.next("waiting")["needs_approval"], true);
    let mut bob = room.club.bot(&room.link, "Bob");
    bob.says("Waiting for the host to approve a seat, with 200.", 0);
    assert_has(&room.status(), "Waiting:\n  Ann asks the host for a seat, with 150\n  Bob asks");
    room.host("decline Bob").success();
    bob.finish().ended(1, "the host said no");
    room.host("admit Ann").success();
    assert_eq!(ann.next("sat")["name"], "Ann");

    ann.send(json!({"rebuy": 50}));
    assert_eq!(ann.next("waiting")["wants"], "chips");
    assert_eq!(room.view()["seats"][0]["stack"], 150);
    room.host("admit Ann").success();
    assert_eq!(ann.next("rebought")["amount"], 50);
}

#[test]
fn a_seat_that_the_host_frees_goes_to_the_waiting_list() {
    let room = Room::open("--seats 2 --wait host");
    let mut ann = room.seat("Ann", "", 0);
    let bob = room.seat("Bob", "", 0);
    let mut cy = room.join("Cy", "", 0);
    assert_eq!(cy.next("waiting")["place"], 1);
    cy.process.says("You are 1st on the waiting list.", 0);
    room.host("stand Ann").ended(0, "stands Ann up");
    assert_eq!(cy.next("sat")["name"], "Cy");

    ann.next("stood");
    ann.send(json!({"action": "sit"}));
    assert_eq!(ann.next("waiting")["needs_approval"], false);
    bob.close_stdin();
    assert_eq!(ann.next("sat")["name"], "Ann");
    assert_eq!(room.view()["accounts"][0]["bought"], 200);
}

#[test]
fn programs_agree_on_a_deal_and_are_told_their_places() {
    let room = Room::open("--levels 5/10,10/20 --level 50hands --seats 2 --payouts 65,35");
    let mut ann = room.seat("Ann", "", u64::MAX);
    let mut bob = room.seat("Bob", "", u64::MAX);
    ann.next("hand_started");
    assert_has(&room.status(), "2 of 2 left; average 1000; prizes 1300/700.");
    ann.send(json!({"action": {"propose": "icm"}}));
    let mut shares = Value::Null;
    for player in [&mut ann, &mut bob] {
        let offer = player.next("offer");
        player.send(json!({"action": {"vote": {"offer": offer["offer"], "agree": true}}}));
        shares = offer["shares"].clone();
    }
    ann.process.finish().ended(0, " of 2, and won ");
    bob.process.finish().success();
    let report = room.club.fair(&room.link);
    for share in shares.as_array().unwrap() {
        let net = &report["balances"][share["name"].as_str().unwrap()];
        assert_eq!(net.as_i64(), Some(share["amount"].as_i64().unwrap() - 1000));
    }
    room.club.run(&format!("audit {}", room.link)).ended(0, "Places:\n  1st  ");
}

#[test]
fn the_ledger_adds_cents_to_whole_amounts_and_keeps_currencies_apart() {
    let club = Club::new();
    let server = Server::start("all");
    // In each game Ann has the button, and folds the small blind.
    let play = |stakes: &str| {
        let link = club.open(&server, &format!("--hands 1 --batch 1 --clock 600 {stakes}"));
        let mut ann = club.program(&link, "Ann");
        ann.next("sat");
        let mut bob = club.program(&link, "Bob");
        ann.next("turn");
        ann.send(json!({"action": "fold"}));
        ann.process.finish().success();
        bob.process.finish().success();
        link
    };
    let whole = play("--blinds $1/2");
    let cents = play("--blinds $0.25/0.50");
    club.run(&format!("ledger {whole} {cents}")).ended(0, "Ann pays Bob $1.25");
    club.run(&format!("ledger {whole} {cents} --csv")).ended(0, ",2,-1.25,\"1.25 to Bob\"");
    let totals = club.run(&format!("ledger {cents} {whole} --json")).success();
    let totals: Value = totals.parse().unwrap();
    assert_eq!([&totals["payments"][0]["amount"], &totals["unit"]["decimals"]], [125, 2]);
    let chips = play("");
    club.run(&format!("ledger {cents} {chips}")).ended(2, "in plain chips");
}
