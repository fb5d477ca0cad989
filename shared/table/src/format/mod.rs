//! Format numbers: which version of the rules a table is played by.
//!
//! There is one engine for all formats. A table keeps the format that it opened with, and a format
//! only ever appends to the one before it:
//!
//! - A host's choice is a [`HouseRule`](crate::settings::HouseRule). An improvement comes with the
//!   number, and has no switch.
//! - Messages gain variants at the end, never fields. `since` says in which format each appeared.
//! - A snapshot gains a section at its end (`table/snapshot`).
//! - Any fix that changes a state, a balance or a verdict needs a new format.
//!
//! Only this module compares format numbers. The rest of the engine asks it named questions, so
//! the methods of [`Format`] are the whole list of differences.

mod since;
mod wording;

use std::{fmt, io, str::FromStr};

use borsh::{BorshDeserialize, BorshSerialize};
use serde::{Deserialize, Serialize};

pub(crate) use since::Since;

use crate::log::{LATEST, VERSION};

/// The version of the rules that a table is played by. In JSON it is a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, BorshSerialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(try_from = "u16", into = "u16")]
pub struct Format(u16);

/// A format that this program does not know.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BadFormat {
    /// It belongs to a later release.
    #[error("format {0} is newer than this program, which knows up to {LATEST}: upgrade it")]
    Newer(u16),
    /// No release has it.
    #[error("a format is a number from {VERSION} to {LATEST}, or `latest`")]
    Invalid,
}

impl Format {
    /// The format of the first release, which every client reads.
    pub const FIRST: Self = Self(VERSION);

    /// The newest format that this program knows.
    pub const LATEST: Self = Self(LATEST);

    const SECOND: Self = Self(2);

    /// Every format that this program knows, oldest first.
    pub fn all() -> impl DoubleEndedIterator<Item = Self> {
        (VERSION..=LATEST).map(Self)
    }

    /// Its number.
    pub fn number(self) -> u16 {
        self.0
    }

    /// Whether a table of this format may hold `item`.
    pub(crate) fn admits(self, item: &impl Since) -> bool {
        self.includes(item.since())
    }

    /// Whether a client that knows the formats up to number `newest` can read this one.
    pub(crate) fn is_readable_with(self, newest: u16) -> bool {
        self.0 <= newest
    }

    /// Whether the settings' binary encoding, which the bus signs, names the format and the house
    /// rules.
    pub(crate) fn signs_house_rules(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether a time bank fills up again from hand to hand.
    pub(crate) fn refills_time_banks(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether the table expects phones to sleep: a move that times out checks if it can, one absence
    /// costs one clock, a pause stops the clocks, and a short disconnection changes no line-up.
    pub(crate) fn has_silence_rules(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether the bus logs `resumed` after it has heard from none of a table's players for a while.
    #[doc(hidden)]
    pub fn resumes_after_silence(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether a seat that has folded or is all-in hands over what the dealing needs from it.
    pub(crate) fn releases_seats(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether a `show` carries the dealing step that turns its cards up.
    pub(crate) fn shows_carry_cards(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether a full cash game keeps a waiting list, and frees the seat of a player who stays away.
    pub(crate) fn has_waiting_list(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether a player may choose a seat, and the amount of a buy-in.
    pub(crate) fn lets_players_choose_terms(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether buying chips after running out of them also ends a player's absence.
    pub(crate) fn rebuy_ends_absence(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether the blinds move by the dead-button rule, and a player who has missed them posts or
    /// waits. Otherwise only the big blind keeps its turn.
    pub(crate) fn has_dead_button(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether an absent tournament player is a seat in the hand, which posts and folds.
    pub(crate) fn blinds_off_absentees(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether a tournament's first button is drawn by a joint toss.
    pub(crate) fn draws_for_button(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether a tournament announces each place, shares the prizes of tied places, and refunds a
    /// player who leaves before being dealt in.
    pub(crate) fn keeps_places(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether a tournament announces each new level.
    pub(crate) fn announces_levels(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether a player who asks to leave takes back a request for chips.
    pub(crate) fn leaving_cancels_purchase(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether the players who remain in a tournament may agree to share the prizes.
    pub(crate) fn allows_deals(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether five can play Tarokk, with the dealer sitting out.
    pub(crate) fn seats_five_at_tarokk(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether a player may call the last round of Tarokk.
    pub(crate) fn has_last_round(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether a player's secrets at the table follow from the signing key, so that the key alone
    /// brings a seat to another device.
    pub fn derives_seeds(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether a new key that asks for a player's name waits for the host to hand it that seat.
    #[doc(hidden)]
    pub fn allows_reseats(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether a `ready` that names a false checkpoint is cheating. Otherwise it is only reported.
    pub(crate) fn convicts_false_ready(self) -> bool {
        self.includes(Self::SECOND)
    }

    /// Whether a snapshot has format 2's section.
    pub(crate) fn has_second_section(self) -> bool {
        self.includes(Self::SECOND)
    }

    pub(crate) fn is_first(&self) -> bool {
        *self == Self::FIRST
    }

    fn includes(self, other: Self) -> bool {
        self.0 >= other.0
    }

    fn later_of(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }
}

/// What is meant where no format is named.
impl Default for Format {
    fn default() -> Self {
        Self::FIRST
    }
}

impl TryFrom<u16> for Format {
    type Error = BadFormat;

    fn try_from(number: u16) -> Result<Self, BadFormat> {
        match number {
            VERSION..=LATEST => Ok(Self(number)),
            0 => Err(BadFormat::Invalid),
            _ => Err(BadFormat::Newer(number)),
        }
    }
}

impl From<Format> for u16 {
    fn from(format: Format) -> Self {
        format.0
    }
}

/// Reads a number, or `latest`.
impl FromStr for Format {
    type Err = BadFormat;

    fn from_str(text: &str) -> Result<Self, BadFormat> {
        let text = text.trim();
        if text.eq_ignore_ascii_case("latest") {
            return Ok(Self::LATEST);
        }
        let number: u16 = text.parse().map_err(|_| BadFormat::Invalid)?;
        Self::try_from(number)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl BorshDeserialize for Format {
    fn deserialize_reader<R: io::Read>(reader: &mut R) -> io::Result<Self> {
        Self::try_from(u16::deserialize_reader(reader)?).map_err(io::Error::other)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_format_is_a_known_number_or_latest() {
        assert_eq!("1".parse(), Ok(Format::FIRST));
        assert_eq!(" Latest ".parse(), Ok(Format::LATEST));
        assert_eq!((LATEST + 1).to_string().parse::<Format>(), Err(BadFormat::Newer(LATEST + 1)));
        for text in ["0", "", "two", "-1", "1.0", "99999"] {
            assert_eq!(text.parse::<Format>(), Err(BadFormat::Invalid), "{text}");
        }
    }

    #[test]
    fn no_encoding_yields_an_unknown_format() {
        for number in [0, LATEST + 1] {
            assert!(serde_json::from_str::<Format>(&number.to_string()).is_err());
            assert!(borsh::from_slice::<Format>(&number.to_le_bytes()).is_err());
        }
    }
}
