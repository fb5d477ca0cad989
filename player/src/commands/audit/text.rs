//! The report as the terminal lays it out: the results, the table crate's sentences, and last, where
//! it stays in sight, the verdict.

use std::fmt::{self, Formatter};

use card_salesman_table::Format;
use card_salesman_table::audit::{Report, Screen, Section, Topic, Verdict};
use card_salesman_table::ledger::Balance;

use super::headline;
use crate::commands::demo::is_bot_name;
use crate::output::{counted, text_width, wrap_under};
use crate::screens::sheets::{Amounts, balance_sheet, ledger, places};

/// `full_keys` gives keys and hashes whole, in place of fingerprints.
pub fn write_report(f: &mut Formatter, report: &Report, full_keys: bool) -> fmt::Result {
    let width = text_width(&std::io::stdout());
    if report.verdict == Verdict::Cheated {
        writeln!(f, "Somebody cheated. Read \"The evidence\" below before anybody pays.\n")?;
    }
    if report.verdict != Verdict::Altered {
        write_results(f, report, full_keys)?;
        if full_keys {
            write_keys(f, report)?;
        }
    }
    for Section { title, points, .. } in sections(report) {
        writeln!(f, "{title}")?;
        for point in points {
            writeln!(f, "{}", wrap_under("  - ", &point, width))?;
        }
        writeln!(f)?;
    }
    writeln!(f, "{}", wrap_under("Verdict: ", &format!("{}.", headline(report)), width))
}

fn sections(report: &Report) -> Vec<Section> {
    let mut sections = report.sections(Screen::Terminal);
    let has_only_bots = report.players.iter().all(|player| is_bot_name(&player.name));
    if has_only_bots && !report.players.is_empty() && report.saved_head.is_none() {
        for section in sections.iter_mut().filter(|section| section.topic == Topic::Identity) {
            section.points =
                vec!["No: every player has the name of one of the demo's bots.".into()];
        }
    }
    sections
}

fn write_results(f: &mut Formatter, report: &Report, full_keys: bool) -> fmt::Result {
    let amounts = Amounts::plain(report.unit.clone());
    let key = |player: &Balance| {
        if full_keys { player.key.to_string() } else { player.key.fingerprint() }
    };
    writeln!(f, "{}, {} void.", counted(report.hands, "hand"), report.void_hands)?;
    writeln!(f, "{}", balance_sheet(&report.players, &report.payments, &amounts, key))?;
    // A script written for the first release may take any row with a name for a net.
    if report.format == Some(Format::FIRST) {
        return Ok(());
    }
    let sheets = [
        ("Places", places(&report.places, &amounts)),
        ("Ledger", ledger(&report.accounts, &amounts)),
    ];
    for (title, rows) in sheets.into_iter().filter(|(_, rows)| !rows.is_empty()) {
        writeln!(f, "{title}:")?;
        rows.iter().try_for_each(|row| writeln!(f, "  {row}"))?;
        writeln!(f)?;
    }
    Ok(())
}

fn write_keys(f: &mut Formatter, report: &Report) -> fmt::Result {
    let Some((keys, head)) = report.keys.as_ref().zip(report.head) else { return Ok(()) };
    writeln!(f, "Table      {}\nBus        {}", keys.table, keys.bus)?;
    if let Some(salesman) = keys.salesman {
        writeln!(f, "Salesman   {salesman}")?;
    }
    writeln!(f, "Last hash  {} (entry {})\n", head.hash, head.seq)
}
