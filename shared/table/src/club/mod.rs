//! A club: the same people every week, with seasons and a running ledger. `docs/club.md` is the
//! manual.
//!
//! A server keeps each club's [`records`]: keys, seasons, the audited result of each table, and
//! payments. Everything that a member sees is worked out from those, and none of it is stored. So a
//! merge of two people, or a late reveal that makes a night fair, corrects every season at once.
//!
//! The records are the server's word. Only the logs are evidence, and
//! [`NightDetails::differences`] compares the two.

mod change;
mod check;
mod edit;
mod game;
mod ledger;
pub(crate) mod limits;
mod link;
mod night;
mod page;
#[doc(hidden)]
pub mod records;
mod roster;
mod season;
#[cfg(test)]
mod tests;

pub use change::{AddedTable, Change, Named};
pub use game::{Game, GameKind, Measure};
pub use ledger::{Debt, MemberBalance, SeasonLedger, Settlement};
pub use link::{BadClubLink, ClubLink, Pass};
pub use night::{Counting, MemberResult, Night, NightDetails, PlayerResult};
pub use page::{Club, ListedClub, OpenTable, Season};
pub use roster::{Member, MemberKey};
pub use season::{ChartPoint, Leaderboard, SeasonResults, Standing};

/// The number of a key within its club, from 1. A member goes by the number of the key into which
/// the member's other keys are merged.
pub type MemberId = u32;
