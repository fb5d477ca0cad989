//! Runs stormy tables, seed after seed, until so many hands have been played.

use std::process::ExitCode;

use card_salesman_sim::{Scenario, Sim, Tally};

const HANDS_A_TABLE: u32 = 25;

const USAGE: &str = "usage: card-salesman-sim HANDS [FIRST_SEED]
Set SIM_TRACE=1 to print the history of a table that breaks an invariant.";

fn main() -> ExitCode {
    let numbers: Result<Vec<u64>, _> = std::env::args().skip(1).map(|arg| arg.parse()).collect();
    let (hands, first) = match numbers.as_deref() {
        Ok(&[hands]) => (hands, 0),
        Ok(&[hands, first]) => (hands, first),
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    let (mut total, mut seed, mut failures) = (Tally::default(), first, 0);
    while total.hands < hands {
        let mut sim = Sim::new(Scenario::stormy(seed, HANDS_A_TABLE));
        if let Err(violation) = sim.run() {
            if std::env::var_os("SIM_TRACE").is_some() {
                sim.events().iter().for_each(|event| eprintln!("{:>6} {}", event.seq, event.text));
                eprintln!("{:?}", Scenario::stormy(seed, HANDS_A_TABLE));
            }
            eprintln!("{violation}");
            failures += 1;
        }
        total += sim.tally();
        seed += 1;
    }
    println!(
        "seeds {first} to {}: {failures} broke an invariant\n{total:#?}",
        seed.saturating_sub(1)
    );
    if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
