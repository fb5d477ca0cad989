//! The flags for house rules of any game, which tables have from format 2 on.

use anyhow::{Result, bail};
use card_salesman_table::Format;
use card_salesman_table::settings::{HouseRule, Settings};
use clap::Args;

use crate::typed;

/// What to do about a flag that a table's format does not have.
const NEWER_FORMAT: &str = "use `player open` or `player demo` with --format latest";

/// House rules, each with the flag that asked for it.
pub type Chosen = Vec<(&'static str, HouseRule)>;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "House rules (not in format 1)")]
pub struct HouseRuleFlags {
    /// The Salesman keeps the players' secrets, and deals for those whose phones sleep
    #[arg(long)]
    stand_in: bool,

    /// How long the dealing waits for a silent player who is all-in [default: 120, or the clock if that is longer]
    #[arg(long, value_name = "SECONDS", value_parser = typed::seconds)]
    grace: Option<u32>,

    /// An empty time bank fills up over this many hands, or never if 0 [default: 20]
    #[arg(long, value_name = "HANDS", value_parser = typed::hands)]
    bank_refill: Option<u32>,

    /// Newcomers and buy-ins wait until you run `player admit`
    #[arg(long)]
    pub approve: bool,
}

impl HouseRuleFlags {
    pub fn chosen(&self) -> Chosen {
        let mut chosen = Chosen::new();
        if self.stand_in {
            chosen.push(("--stand-in", HouseRule::StandIn));
        }
        if let Some(seconds) = self.grace {
            chosen.push(("--grace", HouseRule::Grace(seconds)));
        }
        if let Some(hands) = self.bank_refill {
            chosen.push(("--bank-refill", HouseRule::BankRefill(hands)));
        }
        if self.approve {
            chosen.push(("--approve", HouseRule::Approve));
        }
        chosen
    }
}

/// Adds rules to `settings`, which must be valid so far. Each is checked as it is added, so that an
/// error can name its flag.
pub fn add_house_rules(settings: &mut Settings, chosen: Chosen) -> Result<()> {
    for (flag, rule) in chosen {
        settings.house_rules.push(rule);
        let Err(error) = settings.check() else { continue };
        let mut newest = settings.clone();
        newest.format = Format::LATEST;
        if newest.check().as_ref() == Err(&error) {
            bail!("cannot use {flag}: {error}");
        }
        bail!("cannot use {flag}: {error}; {NEWER_FORMAT}");
    }
    Ok(())
}
