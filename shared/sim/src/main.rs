//! Runs tables, seed after seed, until so many hands have been dealt. It also writes transcripts for
//! other auditors.

use std::collections::BTreeMap;
use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use card_salesman_rules::phh::NoForm;
use card_salesman_sim::{Mode, Reached, Scenario, Sim, Tally, corpus, kit, sample};
use card_salesman_table::audit::Verdict;
use card_salesman_table::settings::{RevealPolicy, Settings};

const HANDS_A_TABLE: u32 = 25;

const CARD_ROOM_HANDS: u32 = 40;

/// Room for a last round that is called early.
const TAROKK_STORM_HANDS: u32 = 12;

/// An audit checks every signature again, which nearly doubles a stormy table's cost.
const AUDIT_EVERY: u64 = 8;

/// The totals are printed after every so many hands, so that a run that is cut short still says what
/// it covered.
const PRINT_EVERY: u64 = 250;

const USAGE: &str = "usage: card-salesman-sim SUITE HANDS [FIRST_SEED]
       card-salesman-sim sample FOLDER TABLES [FIRST_SEED]
       card-salesman-sim kit FOLDER
       card-salesman-sim corpus NEW_FOLDER
SUITE is storms, or a mode for storms in the latest format (paper, stand-in, trustless or
commutative), or card-room, tarokk, tarokk-salesman or tarokk-storms.
Set SIM_PHH=FILE to write the hands of poker to that file, as PHH.
Set SIM_TRACE=1 to print the history of a table that breaks an invariant.";

/// The kinds of long run.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Suite {
    /// Any game under any protocol, with every kind of fault.
    Storms,
    /// The same in one mode, and in the latest format.
    StormsIn(Mode),
    /// Poker in which as much as possible happens between hands.
    CardRoom,
    /// Tarokk with no trusted party, and no faults.
    Tarokk,
    /// Tarokk on the Salesman's decks, with no faults.
    TarokkSalesman,
    /// Tarokk for four or five, under any protocol and with every kind of fault.
    TarokkStorms,
}

impl Suite {
    fn scenario(self, seed: u64) -> Scenario {
        if self == Self::Storms {
            return Scenario::stormy(seed, HANDS_A_TABLE);
        }
        if let Self::StormsIn(mode) = self {
            return Scenario::stormy_in(mode, seed, HANDS_A_TABLE);
        }
        if self == Self::CardRoom {
            return Scenario::card_room(seed, CARD_ROOM_HANDS);
        }
        if self == Self::TarokkStorms {
            return Scenario::stormy_tarokk(seed, TAROKK_STORM_HANDS);
        }
        let mut scenario = Scenario::tarokk(seed, HANDS_A_TABLE).in_drawn_format();
        if self == Self::TarokkSalesman {
            scenario.settings.dealing = Scenario::salesman(seed, 8, RevealPolicy::Hand);
        }
        scenario
    }

    /// Plays a table to its end, and says what it broke. A table with no faults must audit as fair.
    fn check(self, sim: &mut Sim, seed: u64) -> Result<(), String> {
        let stormy = !matches!(self, Self::Tarokk | Self::TarokkSalesman);
        let outcome =
            if stormy && seed.is_multiple_of(AUDIT_EVERY) { sim.run() } else { sim.play() };
        outcome.map_err(|violation| violation.to_string())?;
        if !stormy {
            let report = sim.audit();
            if report.verdict != Verdict::Fair {
                return Err(format!("seed {seed}: {}", report.detail));
            }
        }
        Ok(())
    }
}

/// The command line.
struct Args {
    suite: Suite,
    hands: u64,
    first_seed: u64,
}

impl Args {
    fn parse(mut args: impl Iterator<Item = String>) -> Option<Self> {
        let suite = match args.next()?.as_str() {
            "storms" => Suite::Storms,
            "card-room" => Suite::CardRoom,
            "tarokk" => Suite::Tarokk,
            "tarokk-salesman" => Suite::TarokkSalesman,
            "tarokk-storms" => Suite::TarokkStorms,
            name => Suite::StormsIn(Mode::ALL.into_iter().find(|mode| mode.name() == name)?),
        };
        let hands = args.next()?.parse().ok()?;
        let first_seed = match args.next() {
            Some(seed) => seed.parse().ok()?,
            None => 0,
        };
        if args.next().is_some() {
            return None;
        }
        Some(Self { suite, hands, first_seed })
    }
}

/// What a run has covered so far.
struct Totals {
    first_seed: u64,
    tables: u64,
    /// The seeds that broke an invariant.
    failures: Vec<u64>,
    all: Tally,
    reached: Reached,
    by_format: BTreeMap<u16, Tally>,
    by_mode: BTreeMap<Mode, Tally>,
}

impl Totals {
    fn new(first_seed: u64) -> Self {
        Self {
            first_seed,
            tables: 0,
            failures: Vec::new(),
            all: Tally::default(),
            reached: Reached::default(),
            by_format: BTreeMap::new(),
            by_mode: BTreeMap::new(),
        }
    }

    fn next_seed(&self) -> u64 {
        self.first_seed.wrapping_add(self.tables)
    }

    fn add(&mut self, settings: &Settings, sim: &Sim) {
        let tally = sim.tally();
        self.tables += 1;
        self.reached += sim.reached();
        self.all += tally;
        *self.by_format.entry(settings.format.number()).or_default() += tally;
        *self.by_mode.entry(Mode::of(settings)).or_default() += tally;
    }

    /// Prints the seeds so far, and all their counts together.
    fn print(&self) {
        let last_seed = self.next_seed().saturating_sub(1);
        let failures = match self.failures.as_slice() {
            [] => "none".into(),
            seeds => format!("{seeds:?}"),
        };
        println!("seeds {} to {last_seed}: {failures} broke an invariant", self.first_seed);
        println!("  {}\n  {}", self.all, self.reached);
    }

    fn print_breakdown(&self) {
        for (format, tally) in &self.by_format {
            println!("format {format}: {tally}");
        }
        for (mode, tally) in &self.by_mode {
            println!("{}: {tally}", mode.name());
        }
    }
}

/// The hands of a run as PHH.
#[derive(Default)]
struct Histories {
    written: Vec<String>,
    /// How many hands PHH cannot express, by the reason.
    left_out: BTreeMap<String, u64>,
}

impl Histories {
    fn add(&mut self, sim: &Sim) {
        for history in sim.histories() {
            match history {
                Ok(text) => self.written.push(text),
                Err(NoForm::Variant { .. }) => self.leave_out("PHH has no such variant".into()),
                Err(why) => self.leave_out(why.to_string()),
            }
        }
    }

    fn leave_out(&mut self, why: String) {
        *self.left_out.entry(why).or_default() += 1;
    }

    fn save(&self, path: &Path) -> io::Result<()> {
        std::fs::write(path, self.written.join("\n"))?;
        println!("{} hands written to {}", self.written.len(), path.display());
        for (why, hands) in &self.left_out {
            println!("{hands} left out: {why}");
        }
        Ok(())
    }
}

/// Plays the next seed's table, and adds it to `totals`.
fn play_next(suite: Suite, totals: &mut Totals) -> Sim {
    let seed = totals.next_seed();
    let scenario = suite.scenario(seed);
    let mut sim = Sim::new(scenario.clone());
    // A panic is one table's failure like any other, and must not cost the rest of a long run.
    let outcome = panic::catch_unwind(AssertUnwindSafe(|| suite.check(&mut sim, seed)));
    if let Err(violation) = outcome.unwrap_or_else(|_| Err(format!("seed {seed}: a panic"))) {
        if std::env::var_os("SIM_TRACE").is_some() {
            for event in sim.events() {
                eprintln!("{:>6} {}", event.seq, event.text);
            }
            eprintln!("{scenario:?}");
        }
        eprintln!("{violation}, in format {}", scenario.settings.format);
        totals.failures.push(seed);
    }
    totals.add(&scenario.settings, &sim);
    sim
}

/// Writes the kit, a corpus or a sample. `None` if the command line asks for none of them.
fn write_transcripts(args: &[String]) -> Option<Result<(), String>> {
    let (folder, written) = match args {
        [command, folder] if command == "kit" => (folder, kit::write(Path::new(folder))),
        [command, folder] if command == "corpus" => (folder, corpus::write(Path::new(folder))),
        [command, folder, tables, seed @ ..] if command == "sample" && seed.len() <= 1 => {
            let first: u64 = seed.first().map_or(Ok(0), |seed| seed.parse()).ok()?;
            let end = first.checked_add(tables.parse().ok()?)?;
            (folder, sample::write(Path::new(folder), first..end))
        }
        _ => return None,
    };
    Some(written.map_err(|error| format!("cannot write to {folder}: {error}")))
}

fn main() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match write_transcripts(&args) {
        Some(Ok(())) => return ExitCode::SUCCESS,
        Some(Err(error)) => {
            eprintln!("{error}");
            return ExitCode::FAILURE;
        }
        None => {}
    }
    let Some(Args { suite, hands, first_seed }) = Args::parse(args.into_iter()) else {
        eprintln!("{USAGE}");
        return ExitCode::from(2);
    };
    let mut totals = Totals::new(first_seed);
    let mut printed_at = 0;
    let phh_file = std::env::var_os("SIM_PHH").map(PathBuf::from);
    let mut histories = Histories::default();
    while totals.all.dealt_hands() < hands {
        if totals.all.hands >= printed_at + PRINT_EVERY {
            printed_at = totals.all.hands;
            totals.print();
        }
        let sim = play_next(suite, &mut totals);
        if phh_file.is_some() {
            histories.add(&sim);
        }
    }
    totals.print();
    totals.print_breakdown();
    if let Some(path) = phh_file
        && let Err(error) = histories.save(&path)
    {
        eprintln!("cannot write {}: {error}", path.display());
        return ExitCode::from(2);
    }
    if totals.failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
