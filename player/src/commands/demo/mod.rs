//! A whole game on this machine: a server, bots, the user if there is one, and the audit.

mod cheat;
mod lies;
mod relay;
mod table;

use std::fs::File;
use std::net::Ipv4Addr;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use card_salesman::{Config, Server};
use card_salesman_deck::{Identity, PublicKey};
use card_salesman_table::audit::Verdict;
use card_salesman_table::client::{Pilot, Stop};
use card_salesman_table::log::LogError;
use card_salesman_table::settings::{Rules, Settings};
use card_salesman_table::{Format, Invite};
use clap::Args;

use super::open::open_table;
use super::{audit, has_terminal};
use crate::home::Home;
use crate::net::{Api, Download};
use crate::output::{counted, note, shown, wrapped};
use crate::runtime::{block_on, exit_when_interrupted, interruption};
use crate::session::{SeatedPlayer, SharedCounter};
use crate::terms::{FormatChoice, Salesman, Terms, summary};
use crate::transcript::{self, AuditRun, Source};
use cheat::Cheat;
use relay::Relay;
use table::{DemoTable, enter_pressed};

const BOTS: [&str; 10] =
    ["Ace", "Deuce", "Trey", "Jack", "Queen", "King", "Joker", "Club", "Spade", "Heart"];

/// Hands that bots play among themselves, at poker and at the games whose hands are longer.
const POKER_HANDS: u32 = 20;
const LONG_HANDS: u32 = 2;

/// Seconds for each decision of somebody who is still finding the keys.
const NEWCOMER_CLOCK: u32 = 120;

/// In the demo's temporary folder: the server's data, and the files of the person who plays.
const SERVER_FOLDER: &str = "server";
const PERSON_FOLDER: &str = "you";

#[derive(Args)]
#[command(mut_arg("approve", |approve| approve.hide(true)))]
#[command(mut_arg("clock", |clock| clock.help(format!(
    "The time for each decision, like 45 or 2min [default: {NEWCOMER_CLOCK}; with bots alone, 30]"
))))]
pub struct Demo {
    /// Your name at the table
    #[arg(long, env = "PLAYER_NAME", default_value = "Guest", value_parser = crate::typed::name)]
    name: String,

    /// Play in your browser instead of this terminal: prints the link to open
    #[arg(long)]
    browser: bool,

    /// Have somebody cheat in the first hand, and see them caught
    #[arg(long, value_name = "WHO", ignore_case = true, conflicts_with = "hands")]
    cheat: Option<Cheat>,

    /// Keep the game's transcript in this file
    #[arg(long, value_name = "FILE")]
    transcript: Option<PathBuf>,

    /// The table's format [default: latest; with bots alone, 1]
    #[arg(long, value_name = "N|latest")]
    format: Option<FormatChoice>,

    #[command(flatten)]
    terms: Terms,
}

/// Whether one of the demo's bots goes by `name`.
pub fn is_bot_name(name: &str) -> bool {
    name.strip_prefix("Bot ").is_some_and(|name| BOTS.contains(&name))
}

impl Demo {
    pub fn run(&self) -> Result<u8> {
        ensure!(!self.terms.needs_approval(), "a demo has no host to --approve anybody");
        if let Some(path) = &self.transcript {
            transcript::check_destination(path)?;
        }
        let temporary = tempfile::tempdir().context("cannot create a temporary folder")?;
        let folder = temporary.path();
        let home = self.home(folder)?;
        let interrupted = block_on(async { Ok(interruption()?) })?;
        let config = Config::new((Ipv4Addr::LOCALHOST, 0).into(), folder.join(SERVER_FOLDER));
        let server = block_on(Server::start(config))?;
        let log = folder.join("transcript.jsonl");
        let signal = self.host(&server, folder, home.as_ref(), &log, interrupted);
        block_on(async {
            server.stop().await;
            Ok(())
        })?;
        let signal = signal?;
        if let Some(home) = &home
            && let Err(error) = home.remember_demo(&log)
        {
            note!("Your player home cannot keep a note of this game: {error:#}");
        }
        if let Some(path) = &self.transcript {
            transcript::copy(&log, path)?;
            let stopped = if signal.is_some() { "Stopped. " } else { "" };
            note!("{stopped}The transcript is {}", shown(path));
        }
        if let Some(code) = signal {
            return Ok(code);
        }
        let report = AuditRun::new(Source::File(log)).with_home(home).report()?;
        if self.cheat.is_some() && report.verdict != Verdict::Cheated {
            note!("The game ended before the cheat had a chance.");
        }
        audit::print_report(&report)
    }

    fn has_person(&self) -> bool {
        self.browser || has_terminal()
    }

    /// The home that is to know this game as the person's own. That is their real one only if they
    /// keep the transcript, and so may audit it later.
    fn home(&self, folder: &Path) -> Result<Option<Home>> {
        if !self.has_person() {
            return Ok(None);
        }
        match (&self.transcript, Home::locate()) {
            (Some(_), Ok(home)) => Ok(Some(home)),
            _ => Home::at(&folder.join(PERSON_FOLDER)).map(Some),
        }
    }

    /// Holds the game, and saves its `log`. Gives the exit code for a signal, if one cut it short.
    fn host(
        &self,
        server: &Server,
        folder: &Path,
        home: Option<&Home>,
        log: &Path,
        interrupted: impl Future<Output = u8>,
    ) -> Result<Option<u8>> {
        let (table, settings) = block_on(self.open(server, folder))?;
        let signal = block_on(async {
            let signal = tokio::select! {
                played = self.play(&table, &settings, folder, home) => played.map(|()| None),
                code = interrupted => Ok(Some(code)),
            };
            exit_when_interrupted()?;
            signal
        });
        let signal = match signal {
            Err(error) if self.cheat == Some(Cheat::Bus) && is_fork(&error) => {
                let cause = error.root_cause();
                note!("{}\n", wrapped(&format!("The players' devices have stopped: {cause}.")));
                None
            }
            signal => signal?,
        };
        std::io::copy(&mut Download::log(&table.invite, None)?, &mut File::create(log)?)
            .context("cannot save the transcript")?;
        Ok(signal)
    }

    async fn open(&self, server: &Server, folder: &Path) -> Result<(DemoTable, Settings)> {
        let api = Api::new(&server.address().to_string())?;
        let settings = self.settings(&api).await?;
        let token = server.host_token();
        let bots = usize::from(settings.seats) - usize::from(self.has_person());
        let mut table = DemoTable {
            invite: open_table(&api, token, &settings, None).await?,
            cheat: self.cheat,
            token: token.into(),
            bots: BOTS.iter().take(bots).map(|name| format!("Bot {name}")).collect(),
            bots_home: Home::at(&folder.join("bots"))?,
            pause: SharedCounter::default(),
        };
        if let Some(cheat) = self.cheat {
            table.invite = self.start_relay(cheat, &table, folder).await?;
        }
        Ok((table, settings))
    }

    async fn settings(&self, api: &Api) -> Result<Settings> {
        let has_person = self.has_person();
        let info = api.info().await?;
        // Scripts run the demo with bots alone, and rely on its transcript staying in format 1.
        let is_scripted = !has_person && !self.terms.is_later_tarokk();
        let usual =
            if is_scripted { FormatChoice::Pinned(Format::FIRST) } else { FormatChoice::Latest };
        let format = self.format.unwrap_or(usual).resolve(&info)?;
        let salesman = info.salesman.map(|key| Salesman { key, url: None });
        let mut settings = self.terms.settings(format, None, salesman)?;
        settings.wait = Some(settings.seats);
        match (has_person, &settings.rules) {
            (true, _) => settings.clock = self.terms.clock.unwrap_or(NEWCOMER_CLOCK),
            (false, _) if self.terms.calls_last_round() => {}
            (false, Rules::Poker(_)) => settings.hands = settings.hands.or(Some(POKER_HANDS)),
            (false, _) => settings.hands = settings.hands.or(Some(LONG_HANDS)),
        }
        if let Some(cheat) = self.cheat {
            cheat.adapt(&mut settings)?;
        }
        Ok(settings)
    }

    /// Gives the invite that leads to `table` through the cheat's hands.
    async fn start_relay(&self, cheat: Cheat, table: &DemoTable, folder: &Path) -> Result<Invite> {
        let bots = table.bots.iter().map(|name| table.bots_home.identity(name));
        let bots: Vec<Identity> = bots.collect::<Result<_>>()?;
        let (bus, salesman) = Server::keys_in(&folder.join(SERVER_FOLDER))?;
        let key = match cheat {
            Cheat::Player => bots[0].clone(),
            Cheat::Salesman => salesman,
            Cheat::Bus => bus,
        };
        // A person should get to make the move that the bus takes back.
        let spared: Vec<PublicKey> = if self.has_person() {
            bots.iter().map(Identity::public).collect()
        } else {
            Vec::new()
        };
        Relay::start(cheat, key, spared, table.invite.clone()).await
    }

    /// Plays the game to its end.
    async fn play(
        &self,
        table: &DemoTable,
        settings: &Settings,
        folder: &Path,
        home: Option<&Home>,
    ) -> Result<()> {
        if let Some(cheat) = self.cheat {
            let briefing = cheat.briefing(&settings.dealing, &table.bots[0], self.has_person());
            note!("{}\n", wrapped(&briefing));
        }
        if self.browser {
            return table.await_browser().await;
        }
        let Some(home) = home else {
            let hands = settings.hands.map_or("an evening".into(), |hands| counted(hands, "hand"));
            note!("Bots play {hands} of {}. {}\n", summary(settings), settings.promise());
            return table.seat_bots().await;
        };
        let name = &self.name;
        let seat = Home::at(&folder.join(PERSON_FOLDER))?;
        let mut player = SeatedPlayer::open(&seat, &table.invite, name, Pilot::Person)?;
        // A demo needs no home, so one that cannot be used only goes without the game.
        if let Ok(identity) = home.identity(name) {
            player.files.identity = identity;
        }
        if self.cheat.is_some() {
            // The table is about to cover the briefing.
            note!("Press Enter to sit down.");
            enter_pressed().await;
        }
        tokio::try_join!(table.seat_bots(), table.seat_person(player)).map(drop)
    }
}

fn is_fork(error: &anyhow::Error) -> bool {
    matches!(error.downcast_ref(), Some(Stop::Log(LogError::Fork { .. })))
}
