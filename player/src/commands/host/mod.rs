//! The host's commands to a table that is open, and the list of a server's tables.

mod changes;
mod people;
mod reseat;
mod tables;

use anyhow::{Result, bail, ensure};
use card_salesman_table::event::Kind;
use card_salesman_table::log::Command;
use card_salesman_table::view::View;
use card_salesman_table::{Invite, printable};
use clap::Args;

pub use changes::{Blinds, BombPot, Chips, Clock};
pub use people::Person;
pub use reseat::Reseat;
pub use tables::Tables;

use super::Link;
use crate::net::Api;
use crate::output::note;
use crate::runtime::block_on;
use crate::transcript::Follower;

#[derive(Args)]
pub struct Token {
    /// The host's token, from the file host-token in the server's data folder
    #[arg(long, env = "PLAYER_TOKEN", hide_env_values = true, allow_hyphen_values = true)]
    token: String,
}

#[derive(Args)]
pub struct AtTable {
    #[command(flatten)]
    link: Link,

    #[command(flatten)]
    token: Token,
}

impl Token {
    /// The token, without the spaces or byte-order mark that a file may have added.
    pub fn get(&self) -> Result<&str> {
        Self::checked(&self.token)
    }

    /// As [`Self::get`], for a token from another flag.
    pub fn checked(token: &str) -> Result<&str> {
        let token = token.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
        let plain = !token.is_empty() && token.bytes().all(|byte| byte.is_ascii_graphic());
        ensure!(plain, "that is no host's token: it is the one word in the file host-token");
        Ok(token)
    }
}

/// Gives the host's command to a table.
pub async fn send_command(invite: &Invite, token: &str, command: Command) -> Result<()> {
    let api = Api::new(&invite.server)?;
    let request = api.post(&format!("tables/{}/commands", invite.table), &command);
    api.accepted(request.bearer_auth(token)).await?;
    Ok(())
}

impl AtTable {
    pub fn send(&self, command: Command) -> Result<()> {
        let effect = match command {
            Command::Pause => {
                "No new hand is dealt until `player start`. Every clock stops too, unless the \
                 table has format 1."
            }
            Command::Start => {
                "Any pause or break is over, and dealing starts once enough players sit."
            }
            _ => "A hand in play is finished first.",
        };
        block_on(send_command(&self.link.invite()?, self.token.get()?, command))?;
        note!("Done. {effect}");
        Ok(())
    }

    /// Sends the command that `compose` makes from the table as it stands, unless the table would
    /// refuse it. The bus runs no game, and would log a command that changes nothing.
    fn send_checked(&self, compose: impl FnOnce(&View) -> Result<Command>) -> Result<()> {
        let invite = self.link.invite()?;
        let token = self.token.get()?;
        let mut table = Follower::to_the_end(&invite)?;
        let command = compose(&table.view()?)?;
        table.client().check_host_command(&command)?;
        block_on(send_command(&invite, token, command))?;

        // The table may have moved on since it was read, so only the log can say what came of it.
        let mut announced = None;
        let read = table.read_on(|entry_command, events| {
            if entry_command == Some(command) {
                announced = events.into_iter().next();
            }
        });
        match (announced, read) {
            (Some(event), _) => match event.kind {
                Kind::Refused { why, .. } => bail!("the table changed meanwhile: {why}"),
                _ => note!("Done. {}.", printable(&event.text)),
            },
            // A failure here would have the host give the command again, and chips count twice.
            (None, Err(error)) => note!("Sent, but {}", printable(&format!("{error:#}"))),
            (None, Ok(())) => note!("Sent."),
        }
        Ok(())
    }
}
