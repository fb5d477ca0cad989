//! The time from starting `player join` again to being asked for one's move, early and late in a game.
//!
//! `cargo bench -p card-salesman-player --bench rejoin [-- HANDS]`

#[allow(dead_code, unused_imports, reason = "the tests use the rest")]
#[path = "../tests/player/harness/mod.rs"]
mod harness;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use harness::{Club, Server};

const EARLY: u64 = 20;
const TARGET: f64 = 2.0;
const ROUNDS: usize = 15;

/// The best time to rejoin, once so many hands are over.
fn rejoin_after(club: &Club, link: &str, hands: u64) -> Duration {
    let decision = club.caller(link, "Cy", hands).next("turn")["decision"].clone();
    let rejoin = |_| {
        let start = Instant::now();
        let mut cy = club.program(link, "Cy");
        assert_eq!(cy.next("turn")["decision"], decision);
        start.elapsed()
    };
    let best = (0..ROUNDS).map(rejoin).min().unwrap_or_default();
    println!("rejoining after hand {hands:>5}: {best:.2?}");
    best
}

fn main() -> ExitCode {
    let late = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(2_000);
    let (club, server) = (Club::new(), Server::start("all"));
    let link = club.host(&server, "--wait 3 --clock 3600 --stack 1000000");
    let _bots = ["Ann", "Bob"].map(|name| club.bot(&link, name));
    let early = rejoin_after(&club, &link, EARLY);
    let ratio = rejoin_after(&club, &link, late).div_duration_f64(early);
    println!("late over early: {ratio:.2} (target: at most {TARGET})");
    if ratio <= TARGET { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
