//! Scripting a small table of no-limit hold'em, with blinds of 1 and 2 and stacks of 200.
//!
//! Player `n` sits in seat `n`, and player 0 has the first button.

use card_salesman_rules::poker::Action;
use card_salesman_table::Format;
use card_salesman_table::body::{Answer, Body, Move};
use card_salesman_table::client::Command;
use card_salesman_table::log::{Entry, Signed};
use card_salesman_table::settings::RevealPolicy;
use card_salesman_table::view::Phase;
use card_salesman_table::wire::Snapshot;

use super::{Case, Expected};
use crate::{Mode, Scenario, Sim};

const SEED: u64 = 19;

/// A way of dealing, and the number of a format.
pub(super) type Terms = (Mode, u16);

pub(super) const SALESMAN_1: Terms = (Mode::Paper, 1);
pub(super) const SALESMAN_2: Terms = (Mode::Paper, 2);
pub(super) const STAND_IN: Terms = (Mode::StandIn, 2);
pub(super) const TRUSTLESS_1: Terms = (Mode::Trustless, 1);
pub(super) const TRUSTLESS_2: Terms = (Mode::Trustless, 2);

/// A table whose players move only as the script says.
pub(super) struct Stage {
    pub sim: Sim,
    terms: Terms,
    snapshot: Option<Snapshot>,
}

impl Stage {
    pub fn new(terms: Terms, players: u8, hands: u32) -> Self {
        let (mode, format) = terms;
        let format = Format::try_from(format).expect("the format exists");
        let scenario = Scenario::calm(SEED, players, hands).in_format(format);
        let scenario = scenario.scripted(mode, RevealPolicy::Game);
        Self { sim: Sim::new(scenario), terms, snapshot: None }
    }

    /// Runs until player `who` is to move, and gives the decision's number.
    #[track_caller]
    pub fn wait_for_turn(&mut self, who: usize) -> u64 {
        let turn = |sim: &Sim| sim.view_of(who)?.turn;
        self.sim.run_until(|sim| turn(sim).is_some());
        turn(&self.sim).expect("the script's player gets a turn").decision
    }

    /// Has each of these players in turn make the move, and runs until the last is in the log.
    #[track_caller]
    pub fn play(&mut self, moves: &[(usize, Action)]) {
        for (who, action) in moves {
            let decision = self.wait_for_turn(*who);
            let act = Command::Act { decision, action: Move::Poker(action.clone()) };
            self.sim.command(*who, act).expect("the script's move is legal");
            let answers_it = |message: &Signed| matches!(message.body, Body::Answer { decision: it, .. } if it == decision);
            self.sim.run_until(|sim| sim.entries().filter_map(Entry::message).any(answers_it));
        }
    }

    /// These players, in this order, check the flop, the turn and the river.
    #[track_caller]
    pub fn check_down(&mut self, players: &[usize]) {
        let street: Vec<(usize, Action)> = players.iter().map(|&it| (it, Action::Check)).collect();
        for _ in 0..3 {
            self.play(&street);
        }
    }

    /// Keeps the snapshot that player 0 saved after the first hand. Call it in the second.
    pub fn keep_snapshot(&mut self) {
        self.snapshot = self.sim.nodes[0].snapshot.clone();
        assert!(self.snapshot.as_ref().is_some_and(|snapshot| snapshot.seq > 0));
    }

    /// Has player `who` send one false message: the first that `falsify` changes.
    pub fn lie(&mut self, who: usize, falsify: impl Fn(&mut Body) + 'static) {
        let mut has_lied = false;
        self.sim.tamper(who, move |true_body| {
            let mut body = true_body.clone();
            falsify(&mut body);
            if has_lied || body == *true_body {
                return None;
            }
            has_lied = true;
            Some(body)
        });
    }

    /// As [`Self::lie`], for an answer.
    pub fn answer_falsely(&mut self, who: usize, falsify: fn(&mut Answer)) {
        self.lie(who, move |body| {
            if let Body::Answer { answer, .. } = body {
                falsify(answer);
            }
        });
    }

    /// The entries that hold such a message.
    pub fn entries_with(&self, is_wanted: impl Fn(&Body) -> bool) -> Vec<u64> {
        let holds_one = |entry: &&Entry| entry.message().is_some_and(|it| is_wanted(&it.body));
        self.sim.entries().filter(holds_one).map(|entry| entry.seq).collect()
    }

    /// The entries that hold the players' false messages.
    pub fn lies(&self) -> Vec<u64> {
        self.entries_with(|body| self.sim.sent_instead.values().any(|lie| lie == body))
    }

    /// Runs until the table has closed and every client is done.
    #[track_caller]
    pub fn finish(&mut self) {
        self.sim.play().expect("the table breaks no invariant");
        assert_eq!(self.sim.view().phase, Phase::Closed);
    }

    /// Checks that the script brought about so many time-outs and re-decks.
    #[track_caller]
    pub fn assert_had(&self, timeouts: u64, redecks: u64) {
        let tally = self.sim.tally();
        assert_eq!((tally.timeouts, tally.redecks), (timeouts, redecks), "{:?}", self.terms);
    }

    pub fn into_case(self, name: &str, about: &'static str, expected: Expected) -> Case {
        let (mode, format) = self.terms;
        let dealing = if mode == Mode::Trustless { "trustless" } else { "salesman" };
        Case {
            name: format!("{name}-{dealing}-{format}"),
            transcript: self.sim.transcript(),
            about,
            expected,
            snapshot: self.snapshot,
        }
    }
}
