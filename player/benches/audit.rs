//! `player audit` on six-seat games, against two baselines in the same run. Linux only.
//!
//! `cargo bench -p card-salesman-player --bench audit [-- HANDS]`
//!
//! One baseline is the game's signature checks and hashes alone, on all cores. The other is the first
//! release's `player` on the same file, if `RELEASED_PLAYER` names an optimised build of it.

#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../tests/player/harness/mod.rs"]
mod harness;

use std::hint::black_box;
use std::process::{Command, ExitCode};
use std::time::{Duration, Instant};

use card_salesman_sim::{Scenario, Sim};
use card_salesman_table::body::Body;
use card_salesman_table::log::Entry;
use card_salesman_table::settings::Dealing;
use harness::{Club, Process, children_cpu_time};
use rayon::prelude::*;

/// On the Salesman's decks. A trustless game's proofs are not in that baseline.
const MOST_TIMES_FLOOR: f64 = 1.5;
const LEAST_SPEED_UP: f64 = 2.0;
const MOST_MEGABYTES: f64 = 100.0;
const ROUNDS: usize = 5;

/// The best times and the worst memory of one program's audits.
struct Cost {
    wall: Duration,
    cpu: Duration,
    megabytes: f64,
}

impl Cost {
    const UNMEASURED: Self = Self { wall: Duration::MAX, cpu: Duration::MAX, megabytes: f64::NAN };

    fn measure(&mut self, mut command: Command) {
        let cpu_before = children_cpu_time();
        let start = Instant::now();
        let mut audit = Process::start(command.args(["audit", "game.jsonl", "--json"]));
        while audit.is_running() {
            let megabytes = audit.peak_memory().map_or(f64::NAN, |bytes| bytes as f64 / 1e6);
            self.megabytes = self.megabytes.max(megabytes);
            std::thread::sleep(Duration::from_millis(5));
        }
        self.wall = self.wall.min(start.elapsed());
        // The exit code is 0 only for a fair game.
        audit.finish().success();
        self.cpu = self.cpu.min(children_cpu_time() - cpu_before);
    }
}

/// The time for the work that no audit can avoid: both signatures and hashes of each entry, and the
/// commitments behind each reveal. The draws' Merkle paths are left out, which only lowers it.
fn floor(sim: &Sim) -> Duration {
    let table = sim.table();
    let bus = sim.bus().public();
    let entries: Vec<&Entry> = sim.entries().collect();
    let start = Instant::now();
    entries.par_iter().with_max_len(16).for_each(|entry| {
        assert!(bus.verifies(&entry.hash(table), &entry.signature));
        if let Some(message) = entry.message() {
            assert!(message.author.verifies(&message.digest(table), &message.signature));
            if let Body::Reveal(reveal) = &message.body {
                black_box(reveal.hashed());
            }
        }
    });
    start.elapsed()
}

/// Prints a figure, and hands `is_met` on.
fn judge(what: &str, value: f64, is_met: bool) -> bool {
    println!("  {what}: {value:.2}{}", if is_met { "" } else { " (MISSED)" });
    is_met
}

/// Audits a game of format 1, which both programs read. Says whether every target is met.
fn compare(is_trustless: bool, hands: u32) -> bool {
    let mut scenario = Scenario::calm(1, 6, hands);
    if is_trustless {
        scenario.settings.dealing = Dealing::Trustless;
    }
    let mut sim = Sim::new(scenario);
    sim.play().expect("a calm game breaks no invariant");
    let club = Club::new();
    club.write("game.jsonl", sim.transcript());
    let name = if is_trustless { "trustless" } else { "salesman" };
    let cores = rayon::current_num_threads();
    let entries = sim.head().seq + 1;
    println!("{name}: {hands} hands, {entries} entries, {cores} cores, best of {ROUNDS}");

    let released_player = std::env::var("RELEASED_PLAYER").ok();
    let mut least = Duration::MAX;
    let mut today = Cost::UNMEASURED;
    let mut released = Cost::UNMEASURED;
    // In turns, so that a busy spell on the machine slows each alike.
    for _ in 0..ROUNDS {
        least = least.min(floor(&sim));
        today.measure(club.command(""));
        if let Some(program) = &released_player {
            released.measure(club.script(program));
        }
    }

    println!("  CPU time a hand: {:.2?}", today.cpu / hands);
    let mut is_met = judge("peak memory, MB", today.megabytes, today.megabytes < MOST_MEGABYTES);
    if !is_trustless {
        let times = today.wall.div_duration_f64(least);
        is_met &= judge("wall time over signatures and hashes", times, times <= MOST_TIMES_FLOOR);
    }
    if released_player.is_some() {
        println!("  the first release's CPU time a hand: {:.2?}", released.cpu / hands);
        let speed_up = released.cpu.div_duration_f64(today.cpu);
        is_met &= judge("speed-up", speed_up, speed_up >= LEAST_SPEED_UP);
    }
    is_met
}

fn main() -> ExitCode {
    let hands = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(300);
    let results = [false, true].map(|is_trustless| compare(is_trustless, hands));
    if results == [true, true] { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
