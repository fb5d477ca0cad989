//! The flags that choose a dealing protocol.

use anyhow::{Context, Result, ensure};
use card_salesman_deck::PublicKey;
use card_salesman_table::settings::{Dealing, RevealPolicy, Rules};
use clap::{Args, ValueEnum};

use super::TAROKK_SEATS;
use crate::output::note;

const USUAL_BATCH: u16 = 32;

/// The Salesman that a table would buy from.
pub struct Salesman {
    pub key: PublicKey,
    /// `None` if it is the server that runs the table.
    pub url: Option<String>,
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Dealing")]
pub struct DealingFlags {
    /// How cards are dealt [default: salesman; for Tarokk, trustless]
    #[arg(long, ignore_case = true)]
    dealing: Option<Protocol>,

    /// When the Salesman's decks, and so folded hands, become public [default: game; for Tarokk, hand]
    #[arg(long, ignore_case = true)]
    reveal: Option<Reveal>,

    /// Decks bought from the Salesman at a time [default: 32; for a pack, or Tarokk for five, 1]
    #[arg(long, value_name = "N", value_parser = crate::typed::count::<u16>)]
    batch: Option<u16>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Protocol {
    /// Decks are bought from a Salesman, who could see the cards
    Salesman,
    /// The players shuffle among themselves, with proofs; nobody can see the cards
    Trustless,
    /// The players shuffle among themselves, and check each other after each hand
    Commutative,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Reveal {
    Game,
    Hand,
    Never,
}

impl DealingFlags {
    pub fn settings(
        &self,
        rules: &Rules,
        seats: u8,
        salesman: Option<Salesman>,
    ) -> Result<Dealing> {
        let tarokk = matches!(rules, Rules::Tarokk { .. });
        let usual = if tarokk { Protocol::Trustless } else { Protocol::Salesman };
        let dealing = match self.dealing.unwrap_or(usual) {
            Protocol::Salesman => return self.salesman_dealing(rules, seats, salesman),
            Protocol::Trustless => {
                if self.reveal.is_some_and(|reveal| reveal != Reveal::Never) {
                    note!("Trustless dealing reveals nothing, so --reveal is ignored.");
                }
                Dealing::Trustless
            }
            Protocol::Commutative => {
                ensure!(
                    self.reveal.is_none_or(|reveal| reveal == Reveal::Hand),
                    "commutative dealing is checked by its reveal after each hand: omit --reveal"
                );
                Dealing::Commutative
            }
        };
        if self.batch.is_some() {
            note!("This way of dealing buys no decks, so --batch is ignored.");
        }
        Ok(dealing)
    }

    fn salesman_dealing(
        &self,
        rules: &Rules,
        seats: u8,
        salesman: Option<Salesman>,
    ) -> Result<Dealing> {
        let Salesman { key, url } = salesman.context(
            "this server runs no Salesman: name one with --salesman URL, or do without one with \
             --dealing trustless",
        )?;
        let reveal = match (self.reveal, rules) {
            (Some(Reveal::Hand), _) | (None, Rules::Tarokk { .. }) => RevealPolicy::Hand,
            (Some(Reveal::Game) | None, _) => RevealPolicy::Game,
            (Some(Reveal::Never), _) => RevealPolicy::Never,
        };
        let usual = match rules {
            // A pack may be large, and one round of it may last all evening.
            Rules::Pack(_) => 1,
            // A batch is for one set of players, and another four play each hand.
            Rules::Tarokk { .. } if seats > TAROKK_SEATS => 1,
            _ => USUAL_BATCH,
        };
        Ok(Dealing::Salesman { key, url, batch: self.batch.unwrap_or(usual), reveal })
    }
}
