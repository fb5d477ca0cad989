//! What the host chooses when opening a table. It stands in the log's first entry.

mod checks;
mod dealing;
mod encoding;
mod house_rules;
mod level_list;
mod level_presets;
mod level_sheet;
mod levels;
mod poker;
mod unit;

use borsh::{BorshDeserialize, BorshSerialize};
use card_salesman_deck::MAX_SEATS;
use card_salesman_rules::pack::Pack;
use serde::{Deserialize, Serialize};

pub use dealing::{Dealing, RevealPolicy};
pub use house_rules::HouseRule;
#[doc(hidden)]
pub use level_list::parse_levels;
#[doc(hidden)]
pub use level_presets::{Antes, Preset, preset};
pub use levels::{BlindLevel, Stage, write_levels};
pub use poker::{Level, Poker, Tournament};
pub use unit::{BadAmount, Unit};

use crate::Format;
use crate::format::Since;

/// A table's terms.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// What is played.
    pub rules: Rules,
    /// How cards are dealt.
    pub dealing: Dealing,
    /// How many can sit.
    pub seats: u8,
    /// Dealing starts once this many sit; if `None`, when the host says so.
    pub wait: Option<u8>,
    /// The table closes after this many hands.
    pub hands: Option<u32>,
    /// Seconds for each decision.
    pub clock: u32,
    /// Seconds beyond the clock that each player may spend over the whole game.
    pub time_bank: u32,
    /// The version of the rules that the table is played by, for as long as it lasts.
    #[serde(default, skip_serializing_if = "Format::is_first")]
    pub format: Format,
    /// The host's further choices, at most one of each kind. Format 1 has none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub house_rules: Vec<HouseRule>,
}

/// A family of games, with its terms.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, BorshSerialize, BorshDeserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
#[non_exhaustive]
pub enum Rules {
    /// Poker of any kind.
    Poker(Poker),
    /// Hungarian Tarokk, for four, or from format 2 on for five.
    Tarokk {
        /// What a player who stays away or cheats pays to each of the others.
        penalty: u32,
    },
    /// No rules: the players draw from this pack and referee themselves.
    Pack(Pack),
}

/// Terms that no table can have. The message names the setting and its range.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct BadSettings(String);

pub(crate) fn within<T: PartialOrd + std::fmt::Display>(
    what: &str,
    value: T,
    least: T,
    most: T,
) -> Result<(), BadSettings> {
    if value < least || value > most {
        return Err(BadSettings(format!("{what} must be from {least} to {most}, not {value}")));
    }
    Ok(())
}

pub(crate) fn check_clock(seconds: u32) -> Result<(), BadSettings> {
    within("the clock, in seconds,", seconds, 1, 86_400)
}

impl Settings {
    /// Six seats, dealing once two sit, 30 seconds a decision, no time bank and no last hand, in
    /// format 1.
    pub fn new(rules: Rules, dealing: Dealing) -> Self {
        Self {
            rules,
            dealing,
            seats: 6,
            wait: Some(2),
            hands: None,
            clock: 30,
            time_bank: 0,
            format: Format::FIRST,
            house_rules: Vec::new(),
        }
    }

    /// [`Dealing::promise`], with word of the stand-in if there is one.
    pub fn promise(&self) -> String {
        let mut promise = self.dealing.promise();
        if self.has_stand_in() {
            promise += " The Salesman keeps your cards' secrets until the game ends, and deals for \
                        you while your phone sleeps.";
        }
        promise
    }

    /// Checks every setting's range.
    pub fn check(&self) -> Result<(), BadSettings> {
        within("the number of seats", self.seats, 2, MAX_SEATS)?;
        within("the number of players to wait for", self.wait.unwrap_or(2), 2, self.seats)?;
        within("the number of hands", self.hands.unwrap_or(1), 1, u32::MAX)?;
        check_clock(self.clock)?;
        within("the time bank, in seconds,", self.time_bank, 0, 86_400)?;
        self.check_format("these rules", &self.rules)?;
        self.check_format("this way of dealing", &self.dealing)?;
        self.check_house_rules()?;
        self.dealing.check()?;
        match &self.rules {
            Rules::Poker(poker) => poker.check(self.seats),
            Rules::Tarokk { penalty } => self.check_tarokk(*penalty),
            Rules::Pack(pack) => pack.check().map_err(|error| BadSettings(error.to_string())),
        }
    }

    /// Refuses a setting that is newer than the table's format.
    fn check_format(&self, what: &str, setting: &impl Since) -> Result<(), BadSettings> {
        if self.format.admits(setting) {
            return Ok(());
        }
        Err(BadSettings(format!(
            "a table with {what} needs format {} or later, not format {}",
            setting.since(),
            self.format
        )))
    }

    fn check_tarokk(&self, penalty: u32) -> Result<(), BadSettings> {
        if self.format.seats_five_at_tarokk() {
            within("the number of seats for Tarokk", self.seats, 4, 5)?;
            let waits_for_four = self.wait.is_none_or(|wait| wait >= 4);
            checks::require(waits_for_four, "Tarokk waits for at least four players")?;
        } else if self.seats != 4 || self.wait.is_some_and(|wait| wait != 4) {
            let five = if self.seats == 5 { "; five need format 2 or later" } else { "" };
            let rule = "Tarokk has four seats, and waits for four players";
            return Err(BadSettings(format!("{rule}{five}")));
        }
        within("the penalty", penalty, 0, 1_000_000)?;
        match self.dealing {
            Dealing::Salesman { reveal: RevealPolicy::Game | RevealPolicy::Never, .. } => {
                Err(BadSettings(
                    "on the Salesman's decks, Tarokk needs the reveal after each hand".into(),
                ))
            }
            _ => Ok(()),
        }
    }
}
