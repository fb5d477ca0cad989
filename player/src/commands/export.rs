//! A transcript's hands as PHH.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::Result;
use card_salesman_rules::phh;
use card_salesman_table::audit::AuditedHand;
use clap::Args;

use super::audit::{spans, vouch};
use crate::output::{counted, note, print};
use crate::transcript::{Reading, Source};

#[derive(Args)]
pub struct Export {
    /// A transcript, or an invite link to fetch it from
    #[arg(value_name = "FILE|LINK")]
    source: PathBuf,

    /// Write a .phhs file to stdout, with ?? for cards that stayed hidden
    #[arg(long, required = true)]
    phh: bool,
}

impl Export {
    pub fn run(&self) -> Result<()> {
        let source = Source::named(&self.source)?;
        let name = source.name();
        // Nothing is printed until the last line has shown that the file is unaltered.
        let (mut written, mut left_out) = (Vec::new(), BTreeMap::<String, Vec<u32>>::new());
        let report = Reading::new(source).hands(|hand| {
            match history(&hand) {
                Ok(text) => written.push(text),
                Err(why) => left_out.entry(why).or_default().push(hand.number()),
            }
            Ok(())
        })?;
        vouch(&name, &report)?;
        for (why, hands) in left_out {
            note!("Left out {} ({}): {why}.", counted(hands.len(), "hand"), spans(&hands));
        }
        print(written.join("\n"))
    }
}

fn history(hand: &AuditedHand) -> Result<String, String> {
    let (poker, known) = hand.poker().ok_or("PHH is only for poker")?;
    let names: Vec<&str> = hand.players().iter().map(|player| player.name.as_str()).collect();
    phh::export(poker, &hand.number().to_string(), &names, known).map_err(|why| why.to_string())
}
