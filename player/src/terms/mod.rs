//! From a host's flags to a table's settings. Each family of games has its own flags.

mod cash;
mod dealing;
mod format;
mod games;
mod house_rules;
mod number_or_word;
mod pack;
mod poker;
mod stakes;
mod tarokk;
mod tournament;

use anyhow::{Result, bail, ensure};
use card_salesman_deck::MAX_SEATS;
use card_salesman_table::Format;
use card_salesman_table::settings::{Rules, Settings, Unit};
use clap::Args;

pub use cash::usual_bomb_ante;
pub use dealing::Salesman;
pub use format::FormatChoice;
pub use number_or_word::{NumberOrWord, number_or};

use crate::output::note;
use crate::typed::{self, BadValue};
use games::Games;
use house_rules::{Chosen, add_house_rules};
use poker::Size;

const USUAL_SEATS: u8 = 6;
const TAROKK_SEATS: u8 = 4;

/// The flags that `open`, `host` and `demo` share.
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Table")]
pub struct Terms {
    #[arg(long, default_value = "holdem", value_parser = games::games, help = games::help())]
    game: Games,

    /// How many can sit, 2 to 10 [default: 6, or the game's most if fewer; for Tarokk, 4]
    #[arg(long, value_name = "N", value_parser = typed::count::<u8>)]
    seats: Option<u8>,

    /// Close the table after this many hands
    #[arg(long, value_name = "N", value_parser = typed::hands)]
    hands: Option<u32>,

    /// The time for each decision, like 45 or 2min [default: 30]
    #[arg(long, value_name = "SECONDS", value_parser = typed::seconds)]
    pub clock: Option<u32>,

    /// Each player's extra time, which runs once the clock has run out
    #[arg(long, value_name = "SECONDS", default_value_t = 0, value_parser = typed::seconds)]
    time_bank: u32,

    #[command(flatten)]
    dealing: dealing::DealingFlags,

    #[command(flatten)]
    house_rules: house_rules::HouseRuleFlags,

    #[command(flatten)]
    poker: poker::PokerFlags,

    #[command(flatten)]
    tarokk: tarokk::TarokkFlags,

    #[command(flatten)]
    pack: pack::PackFlags,
}

impl Terms {
    /// The checked settings. `wait` is the flag of that name. What the host should look at before
    /// anybody sits goes to stderr.
    pub fn settings(
        &self,
        format: Format,
        wait: Option<NumberOrWord<u8>>,
        salesman: Option<Salesman>,
    ) -> Result<Settings> {
        let awaited = wait.and_then(|NumberOrWord(players)| players).unwrap_or(0);
        let seats =
            self.seats.unwrap_or(self.game.usual_seats().max(awaited).min(self.game.most_seats()));
        let players = if awaited == 0 { seats } else { awaited };
        let (rules, chosen) = self.rules(Size { seats, players })?;
        let is_cash = matches!(&rules, Rules::Poker(poker) if poker.tournament.is_none());
        let dealing = self.dealing.settings(&rules, seats, salesman)?;
        let mut settings = Settings::new(rules, dealing);
        settings.format = format;
        settings.seats = seats;
        settings.wait = match wait {
            Some(NumberOrWord(wait)) => wait,
            // A cash game can start early, because there a latecomer loses nothing.
            None if is_cash => Some(2),
            None => Some(seats),
        };
        settings.hands = self.hands;
        settings.clock = self.clock.unwrap_or(settings.clock);
        settings.time_bank = self.time_bank;
        settings.check()?;
        add_house_rules(&mut settings, self.house_rules.chosen())?;
        add_house_rules(&mut settings, chosen)?;
        let remark = match &settings.rules {
            Rules::Poker(poker) => stakes::shallow_stacks(poker, &settings.unit()),
            Rules::Pack(pack) => self.pack.preview(pack),
            _ => None,
        };
        if let Some(remark) = remark {
            note!("{remark}");
        }
        Ok(settings)
    }

    /// Whether newcomers would wait for the host.
    pub fn needs_approval(&self) -> bool {
        self.house_rules.approve
    }

    /// Whether these are terms of Tarokk that format 1 does not have.
    pub fn is_later_tarokk(&self) -> bool {
        let has_five_seats = self.seats == Some(TAROKK_SEATS + 1);
        self.game == Games::Tarokk && (has_five_seats || !self.tarokk.chosen().is_empty())
    }

    /// Whether the table calls its own last round, and so ends with no limit on the hands.
    pub fn calls_last_round(&self) -> bool {
        self.tarokk.last_round_after.is_some()
    }

    /// For `host`, to which blinds with decimals or a sign have always been a mistake in the flags.
    pub fn require_whole_blinds(&self) -> Result<(), BadValue> {
        if self.poker.stakes.unit_of_blinds()? == Unit::default() {
            return Ok(());
        }
        let cause = "expected two whole numbers of chips, like 1/2; for decimals or a currency, \
                     use `player open`";
        Err(BadValue::new("--blinds", cause))
    }

    fn rules(&self, size: Size) -> Result<(Rules, Chosen)> {
        let tarokk = self.game == Games::Tarokk;
        let pack = matches!(self.game, Games::Pack(_));
        if !tarokk && let Some(flag) = self.tarokk.first_given() {
            bail!("{flag} is for --game tarokk");
        }
        ensure!(pack || !self.pack.is_given(), "--pack is for --game pack");
        if (tarokk || pack)
            && let Some(flag) = self.poker.first_given()
        {
            bail!("--{flag} is for poker");
        }
        let (poker, chosen) = match &self.game {
            Games::Poker(games) => self.poker.listed(games, size)?,
            Games::DealersChoice => self.poker.dealers_choice(size)?,
            Games::Tarokk => return Ok((self.tarokk.rules(), self.tarokk.chosen())),
            Games::Pack(None) => return Ok((Rules::Pack(self.pack.load()?), Chosen::new())),
            Games::Pack(Some(pack)) => {
                ensure!(!self.pack.is_given(), "that --game names a pack: omit --pack");
                return Ok((Rules::Pack(pack.clone()), Chosen::new()));
            }
        };
        Ok((Rules::Poker(poker), chosen))
    }
}

impl Games {
    fn usual_seats(&self) -> u8 {
        if *self == Self::Tarokk { TAROKK_SEATS } else { USUAL_SEATS }
    }

    fn most_seats(&self) -> u8 {
        match self {
            Self::Poker(games) => {
                let each = games.iter().filter_map(|named| named.game.most_seats().try_into().ok());
                each.min().unwrap_or(MAX_SEATS)
            }
            Self::Tarokk => TAROKK_SEATS + 1,
            Self::DealersChoice | Self::Pack(_) => MAX_SEATS,
        }
    }
}

/// The game and the stakes in a few words, like "holdem 1/2, 6 seats".
pub fn summary(settings: &Settings) -> String {
    let game = match &settings.rules {
        Rules::Poker(poker) => {
            let names: Vec<&str> = poker.games.iter().map(|game| game.name()).collect();
            let games = poker.rotate.map_or("dealer's choice".into(), |_| names.join(","));
            let kind = if poker.tournament.is_some() { " tournament" } else { "" };
            let unit = settings.unit();
            format!("{games}{kind} {}/{}", unit.show(poker.small_blind), unit.show(poker.big_blind))
        }
        Rules::Tarokk { .. } => "Tarokk".into(),
        Rules::Pack(pack) => format!("a pack of {} items", pack.names().len()),
        _ => "cards".into(),
    };
    format!("{game}, {} seats", settings.seats)
}
