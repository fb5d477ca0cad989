//! The flags of tournaments.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use card_salesman_table::settings::{
    Antes, HouseRule, Level, Stage, Tournament, Unit, parse_levels, preset,
};
use clap::{ArgGroup, Args};

use super::house_rules::Chosen;
use crate::input::read_text;
use crate::typed::{self, BadValue, amount, optional_amount};

/// The stack of an evening's preset, unless the host names one.
const EVENING_STACK: u64 = 10_000;

/// The largest file of levels.
const LEVELS_MEBIBYTES: usize = 1;

#[derive(Args, Clone, Debug)]
#[command(
    next_help_heading = "Tournament",
    group = ArgGroup::new("a_tournament").multiple(true).args(["tournament", "levels", "evening"])
)]
pub struct TournamentFlags {
    /// Play with rising blinds until one player has all the chips
    #[arg(long)]
    tournament: bool,

    /// A tournament with these levels, like "25/50, 50/100/10, break 10, 100/200/25@20", or those in a text or CSV file (not in format 1)
    #[arg(long, value_name = "LIST|FILE")]
    levels: Option<String>,

    /// A tournament whose levels and breaks fit so long an evening, like 3h or 90min (not in format 1)
    #[arg(
        long,
        value_name = "TIME",
        value_parser = typed::evening,
        conflicts_with_all = ["levels", "level", "blinds", "ante"]
    )]
    evening: Option<u32>,

    /// With --evening: everybody antes from the third level on
    #[arg(long, requires = "evening")]
    with_antes: bool,

    /// The length of a blind level, like 10min or 20hands
    #[arg(long, requires = "a_tournament", default_value = "10min", value_parser = typed::level)]
    level: Level,

    /// How often a player who is broke may buy in again
    #[arg(long, requires = "a_tournament", value_name = "N", default_value_t = 0)]
    #[arg(value_parser = typed::count::<u8>)]
    rebuys: u8,

    /// How often a player who has gone out may enter anew (not in format 1)
    #[arg(long, requires = "a_tournament", value_name = "N")]
    #[arg(value_parser = typed::count::<u8>)]
    re_entries: Option<u8>,

    /// Chips that each player may buy once, while entries are open or in the break after that (not in format 1)
    #[arg(long, requires = "a_tournament", value_name = "AMOUNT")]
    add_on: Option<String>,

    /// What the add-on adds to the prize pool [default: as much as its chips]
    #[arg(long, requires = "add_on", value_name = "AMOUNT")]
    add_on_price: Option<String>,

    /// For how many levels rebuys and late entries are taken
    #[arg(long, requires = "a_tournament", value_name = "N", default_value_t = 3)]
    #[arg(value_parser = typed::count::<u8>)]
    open_levels: u8,

    /// Percentages of the pool, from first place [default: 100, 65,35 or 50,30,20, by seats]
    #[arg(long, requires = "a_tournament", value_name = "P,P,...")]
    #[arg(value_parser = |text: &str| typed::percentages(text).map(Payouts))]
    payouts: Vec<Payouts>,
}

/// A tournament's levels.
pub struct Schedule {
    /// The length of a level that names none.
    pub level: Level,
    /// Empty if the blinds rise by the table's own rule.
    pub stages: Vec<Stage>,
    /// The stack that the levels were made for.
    pub stack: Option<u64>,
}

/// The value of one `--payouts`.
#[derive(Clone, Debug)]
struct Payouts(Vec<u8>);

/// The levels in `--levels`, or in the file that it names.
fn read_levels(list: &str, unit: &Unit, usual: Level) -> Result<Vec<Stage>> {
    let path = Path::new(list);
    if path.exists() {
        return Ok(parse_levels(&read_text(path, LEVELS_MEBIBYTES)?, unit, usual)?);
    }
    let extension = path.extension().and_then(|it| it.to_str()).unwrap_or_default();
    let is_file_name = extension.len() >= 3 && extension.chars().all(|c| c.is_ascii_alphabetic());
    ensure!(!is_file_name, "it is no list of levels, nor is there such a file");
    Ok(parse_levels(list, unit, usual)?)
}

impl TournamentFlags {
    pub fn given(&self) -> [(&'static str, bool); 3] {
        [
            ("tournament", self.tournament),
            ("levels", self.levels.is_some()),
            ("evening", self.evening.is_some()),
        ]
    }

    /// The levels, for so many `players`. `stack` is the flag of that name.
    pub fn schedule(
        &self,
        unit: &Unit,
        players: u8,
        stack: Option<u64>,
        big_blind_ante: bool,
    ) -> Result<Schedule> {
        let mut schedule = Schedule { level: self.level, stages: Vec::new(), stack: None };
        if let Some(list) = &self.levels {
            schedule.stages = read_levels(list, unit, self.level).context("cannot use --levels")?;
            if big_blind_ante {
                add_big_blind_antes(&mut schedule.stages);
            }
        }
        if let Some(evening) = self.evening {
            let antes = match (big_blind_ante, self.with_antes) {
                (true, _) => Antes::BigBlind,
                (false, true) => Antes::Everybody,
                (false, false) => Antes::None,
            };
            let stack = stack.unwrap_or(EVENING_STACK);
            let preset = preset(evening, players, stack, antes).context("cannot use --evening")?;
            schedule.level = Level::Minutes(preset.level_minutes);
            schedule.stages = preset.stages;
            schedule.stack = Some(stack);
        }
        Ok(schedule)
    }

    /// `None` for a cash game.
    pub fn settings(&self, seats: u8, level: Level) -> Option<Tournament> {
        if self.given().iter().all(|(_, given)| !given) {
            return None;
        }
        let payouts = match (&self.payouts[..], seats) {
            ([], ..=3) => vec![100],
            ([], 4..=6) => vec![65, 35],
            ([], _) => vec![50, 30, 20],
            (given, _) => given.iter().flat_map(|Payouts(shares)| shares.clone()).collect(),
        };
        Some(Tournament::new(level, self.rebuys, self.open_levels, payouts))
    }

    pub fn house_rules(&self, stages: Vec<Stage>, unit: &Unit) -> Result<Chosen, BadValue> {
        let mut chosen = Chosen::new();
        if !stages.is_empty() {
            let flag = if self.evening.is_some() { "--evening" } else { "--levels" };
            chosen.push((flag, HouseRule::Levels(stages)));
        }
        if let Some(times) = self.re_entries {
            chosen.push(("--re-entries", HouseRule::ReEntries(times)));
        }
        if let Some(typed) = &self.add_on {
            let chips = amount("--add-on", typed, unit)?;
            let price = optional_amount("--add-on-price", self.add_on_price.as_deref(), unit)?;
            chosen.push(("--add-on", HouseRule::AddOn { chips, price: price.unwrap_or(chips) }));
        }
        Ok(chosen)
    }
}

/// Gives each level an ante of one big blind, unless the list has antes of its own.
fn add_big_blind_antes(stages: &mut [Stage]) {
    if stages.iter().any(|stage| matches!(stage, Stage::Level(level) if level.ante > 0)) {
        return;
    }
    for stage in stages {
        if let Stage::Level(level) = stage {
            level.ante = level.big_blind;
        }
    }
}
