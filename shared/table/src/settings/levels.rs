//! A tournament's own schedule: its levels of blinds, and the breaks between them.

use borsh::{BorshDeserialize, BorshSerialize};
use serde::{Deserialize, Serialize};

use super::{BadSettings, Unit, within};
use crate::limits::STACK;

pub(super) const MOST_STAGES: usize = 100;

/// The longest break, in minutes.
const LONGEST_BREAK: u32 = 24 * 60;

/// The longest level, in hands or in minutes.
const LONGEST_LEVEL: u32 = 10_000;

/// One step of a tournament's schedule.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, BorshSerialize, BorshDeserialize,
)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Stage {
    /// Play at these stakes.
    Level(BlindLevel),
    /// No play for so many minutes.
    Break(u32),
}

/// The stakes of one level.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, BorshSerialize, BorshDeserialize,
)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct BlindLevel {
    /// The small blind.
    pub small_blind: u64,
    /// The big blind.
    pub big_blind: u64,
    /// The ante.
    #[serde(default)]
    pub ante: u64,
    /// How long it lasts, in the tournament's own measure: hands or minutes. If `None`, as long as
    /// the tournament's levels usually do.
    pub length: Option<u32>,
}

impl BlindLevel {
    /// A level of the usual length.
    pub fn new(small_blind: u64, big_blind: u64, ante: u64) -> Self {
        Self { small_blind, big_blind, ante, length: None }
    }

    fn check(&self, previous: Option<&Self>) -> Result<(), BadSettings> {
        within("the big blind", self.big_blind, 1, STACK)?;
        if self.small_blind > self.big_blind {
            return Err(BadSettings("the small blind is above the big blind".into()));
        }
        within("the ante", self.ante, 0, STACK)?;
        within("the length", self.length.unwrap_or(1), 1, LONGEST_LEVEL)?;
        let falls = |previous: &Self| {
            self.small_blind < previous.small_blind || self.big_blind < previous.big_blind
        };
        if previous.is_some_and(falls) {
            return Err(BadSettings("the blinds are lower than in the level before".into()));
        }
        Ok(())
    }
}

/// Checks a schedule. An error names the level at fault, counting from 1 and without the breaks.
pub(super) fn check(stages: &[Stage]) -> Result<(), BadSettings> {
    within("the number of levels and breaks", stages.len(), 1, MOST_STAGES)?;
    let mut levels = 0;
    let mut previous = None;
    for (index, stage) in stages.iter().enumerate() {
        match stage {
            Stage::Level(level) => {
                levels += 1;
                let at_fault = |error| BadSettings(format!("level {levels}: {error}"));
                level.check(previous).map_err(at_fault)?;
                previous = Some(level);
            }
            Stage::Break(_) if levels == 0 => {
                return Err(BadSettings("the levels cannot begin with a break".into()));
            }
            Stage::Break(minutes) => {
                let what = format!("the break after level {levels}");
                within(&format!("{what}, in minutes,"), *minutes, 1, LONGEST_BREAK)?;
                if !matches!(stages.get(index + 1), Some(Stage::Level(_))) {
                    return Err(BadSettings(format!("{what} must be followed by a level")));
                }
            }
        }
    }
    Ok(())
}

/// A schedule as [`parse_levels`](super::parse_levels) reads it: `25/50, break 10, 50/100/10@15`.
#[doc(hidden)]
pub fn write_levels(stages: &[Stage], unit: &Unit) -> String {
    let number = |amount: u64| unit.number(amount.into());
    let write = |stage: &Stage| match stage {
        Stage::Break(minutes) => format!("break {minutes}"),
        Stage::Level(level) => {
            let mut text = format!("{}/{}", number(level.small_blind), number(level.big_blind));
            if level.ante > 0 {
                text += &format!("/{}", number(level.ante));
            }
            if let Some(length) = level.length {
                text += &format!("@{length}");
            }
            text
        }
    };
    stages.iter().map(write).collect::<Vec<_>>().join(", ")
}
