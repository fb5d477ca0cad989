//! Runs tables, seed after seed, until so many hands have been played.

use std::process::ExitCode;

use card_salesman_sim::{Scenario, Sim, Tally};
use card_salesman_table::audit::Verdict;
use card_salesman_table::settings::RevealPolicy;

const HANDS_A_TABLE: u32 = 25;

/// An audit checks every signature again, which nearly doubles a stormy table's cost.
const AUDIT_EVERY: u64 = 8;

const USAGE: &str = "usage: card-salesman-sim storms|tarokk|tarokk-salesman HANDS [FIRST_SEED]
Set SIM_TRACE=1 to print the history of a table that breaks an invariant.";

fn scenario(kind: &str, seed: u64) -> Option<Scenario> {
    let mut tarokk = Scenario::tarokk(seed, HANDS_A_TABLE);
    match kind {
        "storms" => return Some(Scenario::stormy(seed, HANDS_A_TABLE)),
        "tarokk" => {}
        "tarokk-salesman" => {
            tarokk.settings.dealing = Scenario::salesman(seed, 8, RevealPolicy::Hand)
        }
        _ => return None,
    }
    Some(tarokk)
}

fn check(sim: &mut Sim, stormy: bool, seed: u64) -> Result<(), String> {
    let outcome = if stormy && seed.is_multiple_of(AUDIT_EVERY) { sim.run() } else { sim.play() };
    outcome.map_err(|violation| violation.to_string())?;
    match (!stormy).then(|| sim.audit()).filter(|report| report.verdict != Verdict::Fair) {
        Some(report) => Err(format!("seed {seed}: {}", report.detail)),
        None => Ok(()),
    }
}

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let numbers: Result<Vec<u64>, _> = args.iter().skip(1).map(|arg| arg.parse()).collect();
    let (kind, hands, first) =
        match (args.first().filter(|kind| scenario(kind, 0).is_some()), numbers.as_deref()) {
            (Some(kind), Ok(&[hands])) => (kind, hands, 0),
            (Some(kind), Ok(&[hands, first])) => (kind, hands, first),
            _ => {
                eprintln!("{USAGE}");
                return ExitCode::from(2);
            }
        };
    let (mut total, mut seed, mut failures) = (Tally::default(), first, 0);
    while let Some(scenario) = scenario(kind, seed).filter(|_| total.hands < hands) {
        let mut sim = Sim::new(scenario.clone());
        if let Err(violation) = check(&mut sim, kind == "storms", seed) {
            if std::env::var_os("SIM_TRACE").is_some() {
                sim.events().iter().for_each(|event| eprintln!("{:>6} {}", event.seq, event.text));
                eprintln!("{scenario:?}");
            }
            eprintln!("{violation}");
            failures += 1;
        }
        total += sim.tally();
        seed += 1;
    }
    println!(
        "seeds {first} to {}: {failures} broke an invariant\n{total:?}",
        seed.saturating_sub(1)
    );
    if failures == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
