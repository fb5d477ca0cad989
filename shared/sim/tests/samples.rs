//! Writes the sample transcripts that `card-salesman-table` keeps as proof that old files still open.
//! A released sample is never replaced: `cargo test -p card-salesman-sim --test samples -- --ignored`
//! only adds those that are missing.

mod common;

use std::path::Path;

use card_salesman_sim::{Scenario, Sim};
use card_salesman_table::log::VERSION;
use card_salesman_table::settings::Dealing;
use common::*;

type Sample = (&'static str, fn() -> Sim);

fn poker_under(dealing: Option<Dealing>) -> Sim {
    let mut scenario = manual(1, 3, 2);
    scenario.settings.dealing = dealing.unwrap_or(scenario.settings.dealing);
    let drops_out = scenario.settings.dealing != Dealing::Commutative;
    let mut sim = Sim::new(scenario);
    if drops_out {
        call_down(&mut sim, |sim| said(sim, "Hand 2:") && felt(sim.view()).street == "flop");
        sim.crash(1, Some(600_000));
    }
    call_down(&mut sim, |_| false);
    sim
}

#[test]
#[ignore = "writes into the source tree"]
fn write_missing_samples() {
    let samples: [Sample; 5] = [
        ("salesman", || poker_under(None)),
        ("trustless", || poker_under(Some(Dealing::Trustless))),
        ("commutative", || poker_under(Some(Dealing::Commutative))),
        ("tarokk", || played(Scenario::tarokk(1, 1))),
        ("pack", || played(Scenario::pack(1, 2, 1, "dominoes"))),
    ];
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../table/tests/samples");
    for (name, play) in samples {
        let path = folder.join(format!("v{VERSION}-{name}.jsonl"));
        if !path.exists() {
            let sim = play();
            let report = sim.audit();
            assert_eq!(report.verdict, card_salesman_table::audit::Verdict::Fair, "{name}");
            std::fs::write(&path, sim.transcript()).unwrap();
            std::fs::write(
                path.with_extension("report.json"),
                serde_json::to_string_pretty(&report).unwrap() + "\n",
            )
            .unwrap();
        }
    }
}
