//! This crate against ziffle, on the same work in one run: one thread, CPU time, best of several.
//!
//! A deal is the work of six players together: keys, six proved shuffles that the others verify,
//! 12 hole cards and 5 board cards. With the argument `deal`, only our trustless deal runs.

mod work;

use std::time::Duration;

use work::ziffle::Ziffle;
use work::{Costs, ours};

const ROUNDS: u8 = 5;
/// Ours is far quicker, so a round has room for more tries of it.
const TRIES: u8 = 4;

fn main() {
    // `cargo test --all-targets` runs this too, unoptimised and without the flag.
    if !std::env::args().any(|argument| argument == "--bench") {
        return;
    }
    if std::env::args().any(|argument| argument == "deal") {
        return deal_for_a_profiler();
    }
    let mut peer = Ziffle::new();
    let [mut theirs, mut small, mut large] = [Costs::UNMEASURED; 3];
    let mut salesman = Duration::MAX;
    let mut proof_bytes = 0;
    let [mut commutative, mut audit, mut tarokk, mut poker, mut claims] = [Duration::MAX; 5];
    // Interleaved, so that a busy spell on the machine slows both sides.
    for round in 0..ROUNDS {
        peer.deal(&mut theirs);
        for seed in round * TRIES..(round + 1) * TRIES {
            proof_bytes = ours::trustless(52, seed, &mut small);
            salesman = salesman.min(ours::salesman_hand(seed));
            ours::commutative(seed, &mut commutative, &mut audit);
            ours::four_seats(42, seed, &mut tarokk);
            ours::four_seats(52, seed, &mut poker);
            ours::tarokk_move(seed, &mut claims);
        }
        ours::trustless(520, round, &mut large);
    }

    println!("{:<34}{:>10}{:>12}{:>10}", "52 cards, CPU ms", "ours", "ziffle", "speed-up");
    let row = |name: &str, ours: Duration, theirs: Duration| {
        let speed_up = theirs.div_duration_f64(ours);
        println!("{name:<34}{:>10.2}{:>12.2}{speed_up:>10.1}", millis(ours), millis(theirs));
    };
    row("Shuffle and prove", small.prove, theirs.prove);
    row("Verify one shuffle", small.verify, theirs.verify);
    row("Trustless deal, six seats", small.deal, theirs.deal);
    row("Salesman hand, six seats", salesman, theirs.deal);
    row("Commutative deal, six seats", commutative, theirs.deal);
    println!("{:<34}{:>10.2}", "  its audit, by all six", millis(audit));
    println!("{:<34}{proof_bytes:>10}{:>12}", "Shuffle proof, bytes", work::ziffle::PROOF_BYTES);

    println!("\n{:<34}{:>10}{:>12}", "520 cards, CPU ms", "ours", "times 52");
    let row = |name: &str, large: Duration, small: Duration| {
        println!("{name:<34}{:>10.2}{:>12.1}", millis(large), large.div_duration_f64(small));
    };
    row("Shuffle and prove", large.prove, small.prove);
    row("Verify one shuffle", large.verify, small.verify);
    row("Trustless deal, six seats", large.deal, small.deal);

    println!("\n{:<34}{:>10}{:>12}", "Tarokk, CPU ms", "ours", "at most");
    let row = |name: &str, ours: Duration, limit: Duration, what: &str| {
        println!("{name:<34}{:>10.2}{:>12.2}  {what}", millis(ours), millis(limit));
    };
    row("Deal, four seats, 42 drawn", tarokk, poker, "the same from 52 cards");
    row(
        "A move's claims, made and verified",
        claims,
        5 * (small.prove + small.verify),
        "five shuffles",
    );

    println!(
        "\ntrustless deal speed-up over ziffle: {:.1}",
        theirs.deal.div_duration_f64(small.deal)
    );
}

fn deal_for_a_profiler() {
    let mut best = Duration::MAX;
    (0..50).for_each(|seed| ours::trustless_deal(52, seed, &mut best));
    println!("Trustless deal, six seats: {:.2} ms", millis(best));
}

fn millis(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}
