//! Steering a table hand by hand. Player 0 must keep a seat, since only a seat is given snapshots.

use card_salesman_deck::PublicKey;
use card_salesman_rules::poker::{self, Action};
use card_salesman_table::Format;
use card_salesman_table::body::Move;
use card_salesman_table::client::Command;
use card_salesman_table::log;
use card_salesman_table::settings::{HouseRule, Poker, RevealPolicy, Rules};
use card_salesman_table::view::{Options, Phase, Turn};

use crate::{Mode, Scenario, Sim};

const SEED: u64 = 21;

/// Long enough for a message to reach the log, and for everybody to read it.
const MOMENT_MS: u64 = 50;

/// Hold'em in the latest format, for players who move only as the script says.
pub(super) fn table(mode: Mode, players: u8, hands: u32, rules: &[HouseRule]) -> Scenario {
    let mut scenario = Scenario::calm(SEED, players, hands).in_format(Format::LATEST);
    scenario.settings.house_rules = rules.to_vec();
    scenario.scripted(mode, RevealPolicy::Hand)
}

pub(super) fn poker(scenario: &mut Scenario) -> &mut Poker {
    let Rules::Poker(poker) = &mut scenario.settings.rules else { panic!("this is no poker") };
    poker
}

/// How everybody plays a hand of poker.
#[derive(Clone, Copy)]
pub(super) enum Style<'a> {
    /// Checks, or else folds.
    Fold,
    /// Checks or calls.
    Call,
    /// These players bet all that they have, and the others fold.
    AllIn(&'a [usize]),
}

impl Style<'_> {
    fn action(self, who: usize, options: &poker::Options) -> Action {
        let poker::Options::Bet(bet) = options else { return options.passive() };
        match (self, bet.raise) {
            (Self::AllIn(bold), _) if !bold.contains(&who) && bet.fold => Action::Fold,
            (Self::AllIn(bold), Some(raise)) if bold.contains(&who) => Action::RaiseTo(raise.max),
            (Self::AllIn(_) | Self::Call, _) if bet.call.is_some() => Action::Call,
            _ => options.passive(),
        }
    }
}

/// The first player whose client offers a move.
fn open_turn(sim: &Sim) -> Option<(usize, Turn)> {
    let mut awake = (0..sim.nodes.len()).filter(|&who| sim.nodes[who].sleep.is_none());
    awake.find_map(|who| Some((who, sim.view_of(who)?.turn?)))
}

/// A table in play.
pub(super) struct Script {
    pub sim: Sim,
}

impl Script {
    pub fn new(scenario: Scenario) -> Self {
        Self { sim: Sim::new(scenario) }
    }

    /// The same, where the players from `first_late` on stay away until they [`Self::arrive`].
    pub fn with_latecomers(scenario: Scenario, first_late: usize) -> Self {
        let mut script = Self::new(scenario);
        script.sim.nodes[first_late..].iter_mut().for_each(|node| node.gone = true);
        script
    }

    pub fn key(&self, who: usize) -> PublicKey {
        self.sim.nodes[who].key()
    }

    pub fn arrive(&mut self, who: usize) {
        self.sim.nodes[who].gone = false;
        self.sim.start(who);
        self.sim.pass_time(MOMENT_MS);
    }

    #[track_caller]
    pub fn command(&mut self, who: usize, command: Command) {
        self.sim.command(who, command).expect("the client takes the script's command");
        self.sim.pass_time(MOMENT_MS);
    }

    pub fn host(&mut self, command: log::Command) {
        self.sim.host(command);
        self.sim.pass_time(MOMENT_MS);
    }

    #[track_caller]
    pub fn run_until(&mut self, done: impl Fn(&Sim) -> bool) {
        if !self.sim.run_until(done) {
            let violation = self.sim.play().err();
            let history: Vec<&str> = self.sim.events().iter().map(|it| &*it.text).collect();
            panic!("the run ended early, with {violation:?}: {history:?}");
        }
    }

    /// Runs until the table's history holds `text`.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str) {
        self.run_until(|sim| sim.events().iter().any(|event| event.text.contains(text)));
    }

    /// Runs until somebody is to move, and says who. So a hand is then in play.
    #[track_caller]
    pub fn wait_for_turn(&mut self) -> usize {
        self.run_until(|sim| open_turn(sim).is_some());
        open_turn(&self.sim).expect("the run has stopped at one").0
    }

    /// Makes the next move, and says whose it was. The move has not reached the log yet.
    #[track_caller]
    fn make_move(&mut self, choose: impl Fn(usize, &Options) -> Move) -> usize {
        self.wait_for_turn();
        let (who, turn) = open_turn(&self.sim).expect("the run has stopped at one");
        let act = Command::Act { decision: turn.decision, action: choose(who, &turn.options) };
        self.sim.command(who, act).expect("the script's move is legal");
        who
    }

    /// Makes one move of poker, runs until it is in the log, and says whose it was.
    #[track_caller]
    pub fn act(&mut self, style: Style) -> usize {
        self.wait_for_turn();
        let known = self.sim.events().len();
        let who = self.make_move(|who, options| poker_move(style, who, options));
        self.run_until(|sim| sim.events().len() > known);
        who
    }

    /// Plays the hand that is in play, or else the next, to its end.
    #[track_caller]
    pub fn play_with(&mut self, choose: impl Fn(usize, &Options) -> Move) {
        let finished = self.sim.view().hands;
        let is_over = |sim: &Sim| sim.view().hands > finished;
        loop {
            self.run_until(|sim| is_over(sim) || open_turn(sim).is_some());
            if is_over(&self.sim) {
                return;
            }
            self.make_move(&choose);
        }
    }

    /// The same for poker.
    #[track_caller]
    pub fn play(&mut self, style: Style) {
        self.play_with(|who, options| poker_move(style, who, options));
    }

    /// Those of `among` who have no chips left.
    pub fn broke(&mut self, among: &[usize]) -> Vec<usize> {
        self.sim.pass_time(MOMENT_MS);
        let seats = self.sim.view().seats;
        let has_chips = |who: usize| seats.iter().any(|it| it.key == self.key(who) && it.stack > 0);
        among.iter().copied().filter(|&who| !has_chips(who)).collect()
    }

    /// Runs until the table has closed and every client is done.
    pub fn finish(mut self) -> Sim {
        self.sim.play().expect("the table breaks no invariant");
        assert_eq!(self.sim.view().phase, Phase::Closed);
        self.sim
    }
}

fn poker_move(style: Style, who: usize, options: &Options) -> Move {
    let Options::Poker(options) = options else { panic!("this is no poker") };
    Move::Poker(style.action(who, options))
}
