//! The flags for a poker table's amounts. The way that the blinds are written sets the unit in which
//! all the others are read.

use anyhow::{Result, ensure};
use card_salesman_table::limits::STACK;
use card_salesman_table::settings::{BlindLevel, Poker, Unit};
use clap::Args;

use crate::output::counted;
use crate::typed::{BadValue, optional_amount};

/// The usual stack, in big blinds, where the blinds have decimals or come from a list of levels.
const USUAL_DEPTH: u64 = 100;

/// A stack of fewer big blinds is seldom meant. The browser's form has the same number.
const SHALLOW_DEPTH: u64 = 20;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Stakes")]
pub struct StakeFlags {
    /// The small and big blind, like 5/10 or 0.25/0.50; in stud, the bring-in and the small bet [default: 1/2]
    #[arg(long, value_name = "SMALL/BIG")]
    blinds: Option<String>,

    /// What everybody antes [default: 0]
    #[arg(long, value_name = "AMOUNT")]
    ante: Option<String>,

    /// The usual buy-in [default: 200; with decimals or --levels, 100 big blinds; with --evening, 10000]
    #[arg(long, value_name = "AMOUNT")]
    stack: Option<String>,

    /// In a cash game, each player chooses a buy-in within this range (not in format 1)
    #[arg(long, value_name = "LEAST-MOST")]
    buy_in: Option<String>,

    /// A sign to show with amounts, like $ or kr. No money is handled (not in format 1)
    #[arg(long, value_name = "SIGN")]
    currency: Option<String>,

    /// The big blind alone pays the ante, which is one big blind unless another is given (not in format 1)
    #[arg(long)]
    pub big_blind_ante: bool,
}

impl StakeFlags {
    pub fn given(&self) -> [(&'static str, bool); 6] {
        [
            ("blinds", self.blinds.is_some()),
            ("ante", self.ante.is_some()),
            ("stack", self.stack.is_some()),
            ("buy-in", self.buy_in.is_some()),
            ("currency", self.currency.is_some()),
            ("big-blind-ante", self.big_blind_ante),
        ]
    }

    pub fn has_currency(&self) -> bool {
        self.currency.is_some()
    }

    /// The unit that `--blinds` is written in, with the sign of `--currency`.
    pub fn unit(&self) -> Result<Unit, BadValue> {
        let mut unit = self.unit_of_blinds()?;
        if let Some(sign) = self.currency.as_deref().map(str::trim) {
            if !unit.sign.is_empty() && unit.sign != sign {
                return Err(BadValue::new("--currency", "--blinds has another sign"));
            }
            unit.sign = sign.into();
        }
        Ok(unit)
    }

    pub fn unit_of_blinds(&self) -> Result<Unit, BadValue> {
        let Some(blinds) = &self.blinds else { return Ok(Unit::default()) };
        Unit::of_stakes(blinds).map_err(|cause| BadValue::new("--blinds", cause))
    }

    pub fn stack(&self, unit: &Unit) -> Result<Option<u64>, BadValue> {
        optional_amount("--stack", self.stack.as_deref(), unit)
    }

    /// The least and the most of `--buy-in`. One amount alone is both.
    pub fn buy_in(&self, unit: &Unit) -> Result<Option<(u64, u64)>, BadValue> {
        let Some(typed) = &self.buy_in else { return Ok(None) };
        unit.parse_range(typed).map(Some).map_err(|cause| BadValue::new("--buy-in", cause))
    }

    /// Sets the blinds, the ante and the stack of `poker`, whose `stack` is the usual one so far.
    /// A tournament with levels of its own starts at the stakes of the `first`.
    pub fn apply(&self, poker: &mut Poker, unit: &Unit, first: Option<&BlindLevel>) -> Result<()> {
        let blinds = self.blinds.as_deref().map(|blinds| unit.parse_blinds(blinds)).transpose();
        let mut blinds = blinds.map_err(|cause| BadValue::new("--blinds", cause))?;
        let mut ante = optional_amount("--ante", self.ante.as_deref(), unit)?;
        if let Some(first) = first {
            let listed = (first.small_blind, first.big_blind);
            ensure!(
                *blinds.get_or_insert(listed) == listed,
                "the first of --levels gives the blinds: omit --blinds"
            );
            ensure!(
                *ante.get_or_insert(first.ante) == first.ante,
                "each of --levels has its own ante, like 50/100/10: omit --ante"
            );
        }
        if let Some((small, big)) = blinds {
            poker.small_blind = small;
            poker.big_blind = big;
        }
        poker.ante = ante.unwrap_or(if self.big_blind_ante { poker.big_blind } else { 0 });
        if unit.decimals > 0 || first.is_some() {
            poker.stack = poker.stack.max(poker.big_blind.saturating_mul(USUAL_DEPTH).min(STACK));
        }
        if let Some((least, most)) = self.buy_in(unit)? {
            ensure!(
                0 < least && least <= most && most <= STACK,
                "cannot use --buy-in: it is LEAST-MOST, from {} to {}, with the smaller first",
                unit.show(1),
                unit.show(STACK)
            );
            poker.stack = poker.stack.clamp(least, most);
        }
        poker.stack = self.stack(unit)?.unwrap_or(poker.stack);
        check(poker, unit)
    }
}

/// A warning, if the players would have little to play with.
pub fn shallow_stacks(poker: &Poker, unit: &Unit) -> Option<String> {
    let depth = poker.stack / poker.big_blind;
    if depth >= SHALLOW_DEPTH {
        return None;
    }
    let deeper = poker.big_blind.saturating_mul(USUAL_DEPTH).min(STACK);
    let bare = Unit::new(unit.decimals, "");
    Some(format!(
        "warning: a stack of {} is only {}: for {USUAL_DEPTH}, add --stack {}",
        unit.show(poker.stack),
        counted(depth, "big blind"),
        bare.show(deeper)
    ))
}

/// The table would refuse these too, but in its smallest unit, and without naming the flag.
fn check(poker: &Poker, unit: &Unit) -> Result<()> {
    let within = |what: &str, amount: u64, least: u64, most: u64, remedy: &str| {
        let remedy = if amount > most { remedy } else { "" };
        let [shown, from, to] = [amount, least, most].map(|amount| unit.show(amount));
        ensure!(
            (least..=most).contains(&amount),
            "{what} must be from {from} to {to}, not {shown}{remedy}"
        );
        Ok(())
    };
    let larger_stack = ": give a larger --stack";
    within("the stack", poker.stack, 1, STACK, ": give a smaller --stack")?;
    within("the big blind", poker.big_blind, 1, poker.stack, larger_stack)?;
    within("the small blind", poker.small_blind, 0, poker.big_blind, ": --blinds is SMALL/BIG")?;
    within("the ante", poker.ante, 0, poker.stack, larger_stack)
}
