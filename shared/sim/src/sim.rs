//! The clock, the network, and the run from start to verdict.

use std::collections::BTreeMap;
use std::rc::Rc;

use card_salesman_deck::salesman::{OrderForm, Reply};
use card_salesman_deck::{Digest, Identity};
use card_salesman_table::Table;
use card_salesman_table::audit::{self, Report, Verdict};
use card_salesman_table::body::Body;
use card_salesman_table::client::{Client, Command, Player, Rejected, Stop};
use card_salesman_table::event::Event;
use card_salesman_table::log::{self, Chain, Entry, Inadmissible, Notice, Signed};
use card_salesman_table::settings::{Dealing, Rules};
use card_salesman_table::view::{Phase, View};
use card_salesman_table::wire::Snapshot;
use rand::{RngExt, SeedableRng, rngs::StdRng};
use uuid::Uuid;

use crate::bus::Branch;
use crate::node::Node;
use crate::referee::Referee;
use crate::scenario::key_seed;
use crate::shop::Shop;
use crate::{Scenario, Tally, Temper};

/// The simulated date on which every run starts, in milliseconds since 1970.
const EPOCH: u64 = 1_800_000_000_000;

/// A table that finishes no hand for this long is stuck.
const STUCK_MS: u64 = 3_600_000;

/// How long the Salesman waits for the other seats' orders, and how often he looks.
const SHOP_WAIT_MS: u64 = 1_500;
const SHOP_POLL_MS: u64 = 100;

/// An invariant that a run broke.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    /// The scenario's seed.
    pub seed: u64,
    /// What went wrong.
    pub invariant: String,
}

impl std::fmt::Display for Violation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "seed {}: {}", self.seed, self.invariant)
    }
}

pub(crate) enum Happening {
    Start(usize),
    Connect(usize),
    Wake(usize),
    Noticed {
        who: usize,
        epoch: u64,
    },
    Deliver {
        who: usize,
        epoch: u64,
        until: u64,
    },
    Arrive {
        who: usize,
        message: Box<Signed>,
    },
    Refused {
        who: usize,
        epoch: u64,
        counter: u64,
    },
    Order {
        trip: Trip,
        form: OrderForm,
        since: u64,
    },
    Reply {
        trip: Trip,
        reply: Option<Reply>,
    },
    BusBack,
    /// The bus moves everybody back to its first history.
    Heal,
    Watchdog {
        hands: u64,
        closing: bool,
    },
}

#[derive(Clone, Copy)]
pub(crate) struct Trip {
    who: usize,
    life: u64,
    errand: u64,
}

type Tamper = Box<dyn FnMut(usize, &Body) -> Option<Body>>;

/// One table, its players and its servers.
pub struct Sim {
    pub(crate) scenario: Scenario,
    pub(crate) now: u64,
    pub(crate) rng: StdRng,
    pub(crate) nodes: Vec<Node>,
    pub(crate) branches: Vec<Branch>,
    pub(crate) bus_down_until: u64,
    pub(crate) shared_snapshot: Option<Snapshot>,
    pub(crate) checkpoints: BTreeMap<(usize, u64), Digest>,
    pub(crate) finished: BTreeMap<usize, Client>,
    pub(crate) tamper: Option<Tamper>,
    pub(crate) sent_instead: BTreeMap<(usize, u64), Body>,
    bus: Identity,
    shop: Shop,
    agenda: BTreeMap<(u64, u64), Happening>,
    scheduled: u64,
}

impl Sim {
    /// Opens the table. Panics if its terms are impossible.
    pub fn new(scenario: Scenario) -> Self {
        let (seed, mut rng) = (scenario.seed, StdRng::seed_from_u64(!scenario.seed));
        let bus = Identity::from_seed(&key_seed(seed, "bus"));
        let opened =
            Chain::create(&bus, Uuid::from_u64_pair(seed, 1), scenario.settings.clone(), EPOCH);
        let (chain, first) = opened.expect("the scenario's terms are possible");
        let mut referee = Referee::new(Table::open(&first).expect("the chain has just opened it"));
        let nodes = scenario.players.iter().enumerate().map(|(who, &temper)| {
            let identity = Identity::from_seed(&key_seed(seed, &format!("player {who}")));
            referee.rogues.extend((!temper.is_honest()).then(|| identity.public()));
            let (seed, name) = (key_seed(seed, &format!("secrets {who}")), format!("p{who}"));
            Node::new(Player { identity, seed, name, pilot: Node::pilot(temper) }, temper)
        });
        let mut sim = Self {
            nodes: nodes.collect(),
            branches: vec![Branch { chain, log: vec![Rc::new(first)], referee }],
            shop: Shop::new(key_seed(seed, "salesman"), EPOCH, &mut rng),
            scenario,
            now: EPOCH,
            rng,
            bus_down_until: 0,
            shared_snapshot: None,
            checkpoints: BTreeMap::new(),
            finished: BTreeMap::new(),
            tamper: None,
            sent_instead: BTreeMap::new(),
            bus,
            agenda: BTreeMap::new(),
            scheduled: 0,
        };
        for who in 0..sim.nodes.len() {
            let late = if sim.nodes[who].temper == Temper::Visitor {
                sim.rng.random_range(0..300) * sim.scenario.faults.delay
            } else {
                0
            };
            sim.after(late + 10 * who as u64, Happening::Start(who));
        }
        sim.after(STUCK_MS, Happening::Watchdog { hands: 0, closing: false });
        sim
    }

    pub(crate) fn after(&mut self, delay: u64, happening: Happening) {
        self.scheduled += 1;
        self.agenda.insert((self.now + delay, self.scheduled), happening);
    }

    pub(crate) fn chance(&mut self, chance: f64) -> bool {
        self.rng.random_bool(chance)
    }

    fn delay(&mut self) -> u64 {
        1 + self.rng.random_range(0..=self.scenario.faults.delay)
    }

    pub(crate) fn referee(&mut self, who: usize) -> &mut Referee {
        &mut self.branches[self.nodes[who].branch].referee
    }

    /// Lets the next thing happen. False once the run is over, or has broken an invariant.
    pub fn step(&mut self) -> bool {
        let all_gone = self.nodes.iter().all(|node| node.gone);
        let broken = self.branches.iter().any(|branch| branch.referee.broken.is_some());
        let Some(((time, _), happening)) = self.agenda.pop_first().filter(|_| !all_gone && !broken)
        else {
            return false;
        };
        self.now = time;
        match happening {
            Happening::Start(who) => self.start(who),
            Happening::Connect(who) => self.connect(who),
            Happening::Wake(who) => self.work(who),
            Happening::Noticed { who, epoch }
                if self.nodes[who].epoch == epoch && time >= self.bus_down_until =>
            {
                self.announce_on(
                    self.nodes[who].branch,
                    Notice::Left(self.nodes[who].player.identity.public()),
                );
            }
            Happening::Deliver { who, epoch, until } if self.nodes[who].epoch == epoch => {
                self.deliver(who, until)
            }
            Happening::Arrive { who, message } if time >= self.bus_down_until => {
                self.arrive(who, *message)
            }
            Happening::Refused { who, epoch, counter } if self.nodes[who].epoch == epoch => {
                self.nodes[who].client.iter_mut().for_each(|client| client.refused(counter, time));
                self.work(who);
            }
            Happening::Order { trip, form, since } => self.serve(trip, form, since),
            Happening::Reply { trip: Trip { who, life, errand }, reply }
                if self.nodes[who].life == life =>
            {
                if let Some(client) = &mut self.nodes[who].client {
                    client.visited(errand, reply, time);
                }
                self.work(who);
            }
            Happening::BusBack => {
                (0..self.branches.len()).for_each(|at| self.announce_on(at, Notice::Resumed))
            }
            Happening::Heal => self.heal(),
            Happening::Watchdog { hands, closing } => self.watchdog(hands, closing),
            _ => {}
        }
        true
    }

    pub(crate) fn announce_on(&mut self, branch: usize, notice: Notice) {
        self.branches[branch].announce(&self.bus, notice, self.now);
        self.broadcast(branch);
    }

    fn broadcast(&mut self, branch: usize) {
        let until = self.branches[branch].chain.head().seq;
        for who in 0..self.nodes.len() {
            let arrival = self.now + self.delay();
            let node = &mut self.nodes[who];
            if node.connected && node.branch == branch {
                node.inbox_until = node.inbox_until.max(arrival);
                let (delay, epoch) = (node.inbox_until - self.now, node.epoch);
                self.after(delay, Happening::Deliver { who, epoch, until });
            }
        }
    }

    pub(crate) fn transmit(&mut self, who: usize, message: Signed) {
        if self.chance(self.scenario.faults.duplicate) {
            let late = self.rng.random_range(1..90_000);
            self.after(late, Happening::Arrive { who, message: Box::new(message.clone()) });
        }
        let delay = self.delay();
        self.after(delay, Happening::Arrive { who, message: Box::new(message) });
    }

    /// A forking bus tries every message on every history.
    fn arrive(&mut self, who: usize, message: Signed) {
        let counter = message.counter;
        let message = message
            .verify(self.branches[0].chain.table())
            .expect("clients sign what the bus takes");
        for branch in 0..self.branches.len() {
            match self.branches[branch].post(&self.bus, message.clone(), self.now) {
                Ok(()) => self.broadcast(branch),
                Err(Inadmissible::Behind) => {
                    self.after(1, Happening::Refused { who, epoch: self.nodes[who].epoch, counter })
                }
                Err(Inadmissible::UnknownHead) if branch == self.nodes[who].branch => {
                    self.stopped(who, &Stop::LostHead { seq: message.get().seen.seq });
                }
                Err(_) => {}
            }
        }
        self.strike_servers();
    }

    fn strike_servers(&mut self) {
        let faults = self.scenario.faults;
        if self.chance(faults.salesman_restart) {
            self.shop.restart(self.now, &mut self.rng);
        }
        if self.chance(faults.salesman_outage) {
            self.send_salesman_away(60_000);
        }
        if self.chance(faults.outage) {
            let outage = self.rng.random_range(500..300_000);
            self.stop_bus(outage);
        } else if self.branches.len() == 1
            && faults.fork_at.is_some_and(|seq| seq <= self.head().seq)
        {
            self.fork();
        }
    }

    fn fork(&mut self) {
        self.branches[0].referee.tally.forks += 1;
        self.branches.push(self.branches[0].clone());
        self.nodes.iter_mut().skip(1).step_by(2).for_each(|node| node.branch = 1);
        self.announce_on(1, Notice::Resumed);
        let apart = self.rng.random_range(1_000..200_000);
        self.after(apart, Happening::Heal);
    }

    fn heal(&mut self) {
        for who in 0..self.nodes.len() {
            if self.nodes[who].branch == 1 {
                self.disconnect(who, true);
                self.nodes[who].branch = 0;
                self.after(100, Happening::Connect(who));
            }
        }
    }

    pub(crate) fn visit(&mut self, who: usize, errand: u64) {
        let (delay, node) = (self.delay(), &mut self.nodes[who]);
        let (trip, reached) =
            (Trip { who, life: node.life, errand }, self.now >= self.shop.away_until);
        let client = node.client.as_mut().filter(|_| reached && node.temper != Temper::Spoiler);
        match client.and_then(|client| client.order(errand, self.shop.salesman.sealing_key())) {
            Some(form) => {
                self.after(delay, Happening::Order { trip, form, since: self.now + delay })
            }
            None => self.after(delay, Happening::Reply { trip, reply: None }),
        }
    }

    fn serve(&mut self, trip: Trip, form: OrderForm, since: u64) {
        let delay = self.delay();
        match self.shop.order(&form, self.now >= since + SHOP_WAIT_MS) {
            None => self.after(SHOP_POLL_MS, Happening::Order { trip, form, since }),
            reply => self.after(delay, Happening::Reply { trip, reply }),
        }
    }

    /// Has the host close a table that has run out of players, and reports one that is stuck.
    fn watchdog(&mut self, hands_before: u64, closing: bool) {
        let (view, hands) = (self.view(), self.tally().hands);
        if view.phase == Phase::Closed && closing {
            return self.agenda.clear();
        }
        let stuck = hands == hands_before;
        if stuck {
            let able = |node: &&Node| {
                node.temper.is_faithful()
                    && !node.gone
                    && view.seats.iter().any(|seat| seat.name == node.player.name)
            };
            let excused = view.phase == Phase::Closed
                || (!closing && self.nodes.iter().filter(able).count() < self.quorum());
            self.branches[0]
                .referee
                .check(excused, || format!("the game is stuck: {:?}", view.waiting));
            self.host(log::Command::Close);
        }
        self.after(STUCK_MS, Happening::Watchdog { hands, closing: stuck });
    }

    fn quorum(&self) -> usize {
        let settings = &self.scenario.settings;
        let tarokk = matches!(settings.rules, Rules::Tarokk { .. });
        if tarokk || self.view().phase == Phase::Gathering {
            settings.wait.map_or(2, usize::from)
        } else {
            2
        }
    }

    /// Runs to the end, and checks every invariant that needs no audit.
    pub fn play(&mut self) -> Result<Tally, Violation> {
        while self.step() {}
        self.check_the_end();
        self.verdict()
    }

    /// As [`Self::play`], and checks the audit's verdict too.
    pub fn run(&mut self) -> Result<Tally, Violation> {
        self.play()?;
        self.check_the_audit();
        self.verdict()
    }

    fn verdict(&self) -> Result<Tally, Violation> {
        match self.branches.iter().find_map(|branch| branch.referee.broken.clone()) {
            Some(invariant) => Err(Violation { seed: self.scenario.seed, invariant }),
            None => Ok(self.tally()),
        }
    }

    fn check_the_end(&mut self) {
        // Two spoilers who are left alone in a hand can agree that the Salesman is absent.
        let spoilers = self.nodes.iter().filter(|node| node.temper == Temper::Spoiler).count();
        let (view, calm_salesman) =
            (self.view(), self.shop.away_until == 0 && self.shop.rig.is_none() && spoilers < 2);
        let forked = self.branches.len() > 1;
        let fragile = self.scenario.settings.dealing == Dealing::Commutative;
        for branch in &mut self.branches {
            if self.shop.rig.is_none() {
                branch.referee.conclude();
            }
        }
        let referee = &mut self.branches[0].referee;
        let deserted = !self.nodes.iter().any(|node| node.temper.is_faithful());
        referee.check(view.phase == Phase::Closed || forked || deserted, || {
            "the game did not end".into()
        });
        // A commutative hand that a dropout has voided is never audited.
        let audited = !fragile || referee.tally.void_hands == 0;
        let uncaught = referee.uncaught.keys().next().copied().filter(|_| audited);
        referee.check(uncaught.is_none() || view.phase != Phase::Closed, || {
            format!("the lie in entry {uncaught:?} was not caught")
        });
        referee.check(
            referee.tally.void_hands == 0
                || !calm_salesman
                || forked
                || (fragile && referee.tally.timeouts + referee.tally.cheats > 0),
            || "a hand was void".into(),
        );
        for (who, client) in &self.finished {
            let theirs =
                client.view(self.now).filter(|theirs| theirs.phase == Phase::Closed && !forked);
            referee.check(theirs.is_none_or(|theirs| theirs.balances == view.balances), || {
                format!("p{who} has other balances")
            });
        }
    }

    fn check_the_audit(&mut self) {
        let (report, closed) = (self.audit(), self.view().phase == Phase::Closed);
        let forked = self.branches.get(1).and_then(|other| {
            let mut options = audit::Options::default();
            options.saved = other
                .log
                .iter()
                .take(self.branches[0].log.len())
                .next_back()
                .map(|entry| entry.get().clone());
            let saved = options.saved.as_ref()?;
            (saved != self.branches[0].log[saved.seq as usize].get())
                .then(|| audit::audit_text(&self.transcript(), options).0)
        });
        let absent = |name: &str| {
            self.nodes
                .iter()
                .enumerate()
                .any(|(who, node)| node.player.name == name && !self.finished.contains_key(&who))
        };
        let unexplained = report.owing.iter().find(|debtor| {
            !absent(&debtor.name) && report.cheats.is_empty() && self.branches.len() == 1
        });
        let referee = &mut self.branches[0].referee;
        let blamed = |key| report.cheats.iter().any(|cheat| cheat.key == key);
        referee.check(report.verdict != Verdict::Altered, || report.detail.clone());
        referee
            .check(report.cheats.iter().all(|cheat| referee.rogues.contains(&cheat.key)), || {
                report.detail.clone()
            });
        referee.check(referee.false_reveals.iter().copied().all(blamed), || {
            "a false reveal passed the audit".into()
        });
        referee.check(referee.tally.cheats == 0 || report.verdict == Verdict::Cheated, || {
            "the audit missed a cheat".into()
        });
        referee.check(!closed || unexplained.is_none(), || {
            format!("{unexplained:?} went without revealing")
        });
        let convicted =
            |report: Report| report.cheats.iter().any(|cheat| cheat.culprit == "the bus");
        referee
            .check(forked.is_none_or(convicted), || "two histories do not convict the bus".into());
    }
}

/// Ways for a test to look at a run, and to steer it.
impl Sim {
    /// Runs until `done`, and says whether that came about.
    pub fn run_until(&mut self, done: impl Fn(&Self) -> bool) -> bool {
        while !done(self) {
            if !self.step() {
                return false;
            }
        }
        true
    }

    /// The simulated time.
    pub fn now(&self) -> u64 {
        self.now
    }

    /// The table as a spectator sees it.
    pub fn view(&self) -> View {
        self.branches[0].referee.table.view(self.now)
    }

    /// The table as player `who` sees it, if his client is running or has finished.
    pub fn view_of(&self, who: usize) -> Option<View> {
        self.nodes[who].client.as_ref().or(self.finished.get(&who))?.view(self.now)
    }

    /// Every public event so far.
    pub fn events(&self) -> &[Event] {
        &self.branches[0].referee.events
    }

    /// The counts so far.
    pub fn tally(&self) -> Tally {
        self.branches[0].referee.tally
    }

    /// The last entry.
    pub fn head(&self) -> log::Head {
        self.branches[0].chain.head()
    }

    /// The log.
    pub fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.branches[0].log.iter().map(|entry| entry.get())
    }

    /// The log as JSON Lines.
    pub fn transcript(&self) -> String {
        self.branches[0].transcript()
    }

    /// The audit of the log.
    pub fn audit(&self) -> Report {
        audit::audit_text(&self.transcript(), audit::Options::default()).0
    }

    /// The table's id.
    pub fn table(&self) -> Uuid {
        self.branches[0].chain.table()
    }

    /// The bus's key.
    pub fn bus(&self) -> &Identity {
        &self.bus
    }

    /// Player `who`'s keys.
    pub fn player(&self, who: usize) -> &Player {
        &self.nodes[who].player
    }

    /// Gives player `who`'s client a command.
    pub fn command(&mut self, who: usize, command: Command) -> Result<(), Rejected> {
        self.nodes[who].client.as_mut().ok_or(Rejected::NotSeated)?.command(command)?;
        self.work(who);
        Ok(())
    }

    /// Gives an order as the host.
    pub fn host(&mut self, command: log::Command) {
        (0..self.branches.len()).for_each(|branch| self.announce_on(branch, Notice::Host(command)));
    }

    /// Kills player `who`'s client. He starts it again after `pause`, if one is given.
    pub fn crash(&mut self, who: usize, pause: Option<u64>) {
        self.disconnect(who, true);
        (self.nodes[who].client, self.nodes[who].gone) = (None, pause.is_none());
        self.after(pause.unwrap_or(0), Happening::Start(who));
    }

    /// Keeps player `who` from starting until `due`.
    pub fn hold_back(&mut self, who: usize, due: impl Fn(&Self) -> bool) {
        self.nodes[who].gone = true;
        self.run_until(due);
        self.nodes[who].gone = false;
        self.start(who);
    }

    /// Takes the bus down for so many milliseconds.
    pub fn stop_bus(&mut self, outage: u64) {
        self.branches[0].referee.tally.outages += 1;
        self.bus_down_until = self.now + outage;
        self.after(outage, Happening::BusBack);
        for who in 0..self.nodes.len() {
            self.disconnect(who, true);
            self.after(200, Happening::Connect(who));
        }
    }

    /// Makes the Salesman unreachable for so many milliseconds.
    pub fn send_salesman_away(&mut self, outage: u64) {
        self.shop.away_until = self.now + outage;
    }

    /// Lets `tamper` replace the messages of player `who`, who may then be blamed.
    pub fn tamper(&mut self, who: usize, mut tamper: impl FnMut(&Body) -> Option<Body> + 'static) {
        self.branches[0].referee.rogues.insert(self.nodes[who].player.identity.public());
        self.tamper =
            Some(Box::new(move |author, body| if author == who { tamper(body) } else { None }));
    }

    /// Lets `rig` change the Δs of each sale, by deck and lane. The Salesman may then be blamed.
    /// Where an order is bad he sells all the same, and `rig` must supply every Δ.
    pub fn rig_salesman(&mut self, rig: impl FnMut(&mut Vec<Vec<Vec<u16>>>) + 'static) {
        self.branches[0].referee.rogues.insert(self.shop.salesman.key());
        self.shop.rig = Some(Box::new(rig));
    }
}
