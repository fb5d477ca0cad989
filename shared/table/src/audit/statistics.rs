//! Each player's statistics over the poker hands of one game or of many.

use card_salesman_deck::{PublicKey, Seed};
use card_salesman_rules::stats::{Habits, Results};
use serde::{Deserialize, Serialize};

use super::{LatestKeys, Report, Verdict};
use crate::Table;
use crate::play::Play;
use crate::settings::Unit;

/// Each player's statistics. They follow from what the whole table saw, so every audit of a game
/// gives the same.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Statistics {
    /// What the amounts are counted in.
    pub unit: Unit,
    /// The hands of poker that were played to their end.
    pub hands: u32,
    /// Everybody who had a part in a hand.
    pub players: Vec<PlayerStatistics>,
}

/// One player's statistics. Players are told apart by key, never by name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct PlayerStatistics {
    /// The player's key.
    pub key: PublicKey,
    /// The player's name in the game that was added last.
    pub name: String,
    /// How the player bets, in cash games and tournaments alike.
    pub habits: Habits,
    /// The player's results in cash games.
    pub cash: Results,
    /// The chips that the player won in the hands of tournaments. Prizes are no part of it.
    pub tournaments: Results,
}

/// Games with different currency signs cannot be added up.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("games in {} and in {} cannot be added up", currency(.kept), currency(.added))]
pub struct OtherCurrency {
    pub(crate) kept: String,
    pub(crate) added: String,
}

fn currency(sign: &str) -> &str {
    if sign.is_empty() { "plain chips" } else { sign }
}

impl PlayerStatistics {
    fn add(&mut self, other: &PlayerStatistics) {
        self.name.clone_from(&other.name);
        self.habits += other.habits;
        self.cash.add(&other.cash);
        self.tournaments.add(&other.tournaments);
    }
}

impl Statistics {
    /// The sum of the statistics in `reports`. Altered files are left out, and of the reports on
    /// one table only the longest counts. Keys that a reseat joins count as one player.
    pub fn of_reports(reports: &[Report]) -> Result<Statistics, OtherCurrency> {
        let mut games: Vec<&Report> = Vec::new();
        for report in reports.iter().filter(|report| report.verdict != Verdict::Altered) {
            match games.iter_mut().find(|game| game.keys == report.keys) {
                Some(game) if game.hands < report.hands => *game = report,
                Some(_) => {}
                None => games.push(report),
            }
        }
        let keys = LatestKeys::after(games.iter().flat_map(|game| &game.reseats));
        let mut sum = Statistics::default();
        for mut statistics in games.iter().filter_map(|game| game.statistics.clone()) {
            for player in &mut statistics.players {
                player.key = keys.of(player.key);
            }
            sum.add(&statistics)?;
        }
        Ok(sum)
    }

    /// Adds other games. The sum has the larger number of decimals. A refusal changes nothing.
    pub fn add(&mut self, other: &Statistics) -> Result<(), OtherCurrency> {
        if other.players.is_empty() {
            return Ok(());
        }
        if self.players.is_empty() {
            self.unit = other.unit.clone();
        }
        if self.unit.sign != other.unit.sign {
            let kept = self.unit.sign.clone();
            return Err(OtherCurrency { kept, added: other.unit.sign.clone() });
        }
        let mut other = other.clone();
        self.refine(other.unit.decimals);
        other.refine(self.unit.decimals);
        self.hands = self.hands.saturating_add(other.hands);
        for player in other.players {
            self.add_player(player);
        }
        Ok(())
    }

    /// Books all that `old` played to `key`, under `name`, for a person who has had several keys.
    #[doc(hidden)]
    pub fn merge(&mut self, old: PublicKey, key: PublicKey, name: &str) {
        if let Some(place) = self.players.iter().position(|player| player.key == old) {
            let player = self.players.remove(place);
            self.add_player(PlayerStatistics { key, name: name.into(), ..player });
        }
    }

    fn add_player(&mut self, player: PlayerStatistics) {
        match self.players.iter_mut().find(|known| known.key == player.key) {
            Some(known) => known.add(&player),
            None => self.players.push(player),
        }
    }

    /// Counts every amount with at least so many decimals.
    fn refine(&mut self, decimals: u8) {
        while self.unit.decimals < decimals {
            self.unit.decimals += 1;
            for player in &mut self.players {
                player.cash.scale(10);
                player.tournaments.scale(10);
            }
        }
    }
}

/// Adds up a table's hands as they end. It counts by member, so that a player whose seat passes to
/// another key stays one player.
#[derive(Clone, Debug, Default)]
pub(super) struct Counter {
    hands: u32,
    /// In the order of the table's members.
    members: Vec<(Habits, Results)>,
}

impl Counter {
    /// Takes in the hand that has just ended at `table`.
    pub fn hand_ended(&mut self, table: &Table) {
        let Some(hand) = &table.last_hand else { return };
        let Play::Poker(poker) = &hand.play else { return };
        let nets: Vec<i64> = hand.players.iter().map(|&(seat, _)| hand.play.net(seat)).collect();
        // A fixed seed, so that every audit samples the same deals.
        let mut rng = Seed::from_bytes([0; 32]).stream("all-in", &hand.number);
        let time = table.chain().time();
        let results = Results::of_hand(&poker.hand, &nets, hand.number, time, &mut rng);
        let habits = Habits::of_hand(&poker.hand);
        self.hands += u32::from(!hand.void);
        self.members.resize(table.state.members.len(), Default::default());
        for ((&(_, member), habits), results) in hand.players.iter().zip(habits).zip(results) {
            self.members[member].0 += habits;
            self.members[member].1.add(&results);
        }
    }

    pub fn statistics(&self, table: &Table) -> Statistics {
        let mut players = Vec::new();
        for (member, (habits, results)) in table.state.members.iter().zip(&self.members) {
            if *results == Results::default() {
                continue;
            }
            let mut player = PlayerStatistics {
                key: member.key,
                name: member.name.clone(),
                habits: *habits,
                cash: results.clone(),
                tournaments: Results::default(),
            };
            if table.poker().is_some_and(|poker| poker.tournament.is_some()) {
                player.tournaments = std::mem::take(&mut player.cash);
            }
            players.push(player);
        }
        Statistics { unit: table.state.settings.unit(), hands: self.hands, players }
    }
}
