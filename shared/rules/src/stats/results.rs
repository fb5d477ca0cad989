//! What a player won, and how much of it chance can explain.

use std::cmp::Reverse;

use rand_core::Rng;
use serde::{Deserialize, Serialize};

use super::all_in;
use crate::poker::{Chips, Hand, Next};

/// How many of a player's biggest pots are kept.
const BIGGEST_POTS: usize = 3;

/// What a player won and lost.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct Results {
    /// The hands that these results come from. Those that the player was blinded off in count.
    pub hands: u32,
    /// Chips won, or lost if negative.
    pub net: i64,
    /// The sum of the squares of the hands' nets. That is the variance of `net` for a player who
    /// breaks even in the long run.
    pub variance: Variance,
    /// The three hands in which the player took most, the biggest first.
    pub biggest_pots: Vec<BigPot>,
    /// The hands in which the cards were turned up with more to come.
    pub all_ins: AllIns,
}

/// A hand that a player won.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct BigPot {
    /// What the player took from the pots, their own chips included.
    pub amount: Chips,
    /// The hand's number at its table.
    pub hand: u32,
    /// When the hand ended, in milliseconds since 1970.
    pub time: u64,
}

/// A player's all-ins, against their equity.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[non_exhaustive]
pub struct AllIns {
    /// How many there were.
    pub count: u32,
    /// What the player took from their pots.
    pub won: Chips,
    /// What the player could expect to take when the cards were turned up.
    pub expected: Chips,
    /// The variance of `won`.
    pub variance: Variance,
}

/// A variance, in chips squared. Those of independent hands add up.
///
/// It is a whole number, so that it survives JSON unchanged, but may be too large for an integer.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
pub struct Variance(f64);

// It is never NaN: it is made of squares, or read from JSON.
impl Eq for Variance {}

impl Variance {
    pub(super) fn new(variance: f64) -> Variance {
        Variance(variance.max(0.0).round())
    }

    /// Two standard deviations. Over many hands, chance stays within that on either side about 19
    /// times in 20.
    pub fn range(self) -> Chips {
        (2.0 * self.0.sqrt()).round() as Chips
    }
}

impl AllIns {
    /// What the player took beyond their equity, or fell short of it if negative.
    pub fn luck(&self) -> i64 {
        0_i64.saturating_add_unsigned(self.won).saturating_sub_unsigned(self.expected)
    }
}

impl Results {
    /// What a finished hand adds for each of its players. `nets` are what each won in it, which the
    /// hand itself does not know if it was void. `rng` samples the cards to come where there are
    /// too many deals to try them all.
    pub fn of_hand(
        hand: &Hand,
        nets: &[i64],
        number: u32,
        time: u64,
        rng: &mut impl Rng,
    ) -> Vec<Results> {
        let Next::Over { payouts } = hand.next() else { return Vec::new() };
        let equities = all_in::equities(hand, rng).unwrap_or_default();
        let mut all = Vec::new();
        for (player, (&won, &net)) in payouts.iter().zip(nets).enumerate() {
            let mut results = Results {
                hands: u32::from(!hand.is_void()),
                net,
                variance: Variance::new(net as f64 * net as f64),
                ..Results::default()
            };
            if won > 0 {
                results.biggest_pots.push(BigPot { amount: won, hand: number, time });
            }
            if let Some(equity) = equities.iter().find(|equity| equity.player == player) {
                results.all_ins =
                    AllIns { count: 1, won, expected: equity.expected, variance: equity.variance };
            }
            all.push(results);
        }
        all
    }

    /// Adds other hands' results, which must be in the same unit.
    pub fn add(&mut self, other: &Results) {
        self.hands = self.hands.saturating_add(other.hands);
        self.net = self.net.saturating_add(other.net);
        self.variance.0 += other.variance.0;
        // Of equal pots the earliest comes first, so that the order of adding does not matter.
        let rank = |pot: &BigPot| (Reverse(pot.amount), pot.time, pot.hand);
        for pot in &other.biggest_pots {
            let place = self.biggest_pots.partition_point(|kept| rank(kept) <= rank(pot));
            self.biggest_pots.insert(place, *pot);
        }
        self.biggest_pots.truncate(BIGGEST_POTS);
        let all_ins = &mut self.all_ins;
        all_ins.count = all_ins.count.saturating_add(other.all_ins.count);
        all_ins.won = all_ins.won.saturating_add(other.all_ins.won);
        all_ins.expected = all_ins.expected.saturating_add(other.all_ins.expected);
        all_ins.variance.0 += other.all_ins.variance.0;
    }

    /// Counts the same results in a unit that is `factor` times smaller.
    #[doc(hidden)]
    pub fn scale(&mut self, factor: u32) {
        let squared = f64::from(factor) * f64::from(factor);
        self.net = self.net.saturating_mul(factor.into());
        self.variance.0 *= squared;
        for pot in &mut self.biggest_pots {
            pot.amount = pot.amount.saturating_mul(factor.into());
        }
        self.all_ins.won = self.all_ins.won.saturating_mul(factor.into());
        self.all_ins.expected = self.all_ins.expected.saturating_mul(factor.into());
        self.all_ins.variance.0 *= squared;
    }
}
