//! From a host's flags to a table's settings.

use std::str::FromStr;

use anyhow::{Context, Result, bail, ensure};
use card_salesman_deck::PublicKey;
use card_salesman_rules::poker::{Game, Limit};
use card_salesman_table::settings::{
    Dealing, Level, Poker, RevealPolicy, Rules, Settings, Tournament,
};
use clap::{Args, ValueEnum};

use crate::output::note;

const USUAL_SEATS: u8 = 6;
const USUAL_BATCH: u16 = 32;

const HORSE: &str = "limit-holdem,omaha8,razz,stud,stud8";
const EIGHT_GAME: &str = "triple-draw,limit-holdem,omaha8,razz,stud,stud8,holdem,omaha";

/// The flags that `host` and `demo` share.
#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Table")]
pub struct Terms {
    #[arg(long, default_value = "holdem", value_parser = games, help = games_help())]
    game: Games,

    /// How many can sit, 2 to 10 [default: 6, or the game's most if fewer]
    #[arg(long, value_name = "N")]
    seats: Option<u8>,

    /// Close the table after this many hands
    #[arg(long, value_name = "N")]
    pub hands: Option<u32>,

    /// The time for each decision [default: 30]
    #[arg(long, value_name = "SECONDS")]
    pub clock: Option<u32>,

    /// Time beyond the clock that each player may spend over the game
    #[arg(long, value_name = "SECONDS", default_value_t = 0)]
    time_bank: u32,

    #[command(flatten)]
    poker: PokerTerms,

    #[command(flatten)]
    tournament: TournamentTerms,

    #[command(flatten)]
    dealing: DealingTerms,
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Poker")]
struct PokerTerms {
    /// Hands of each game in a list, or `choice` to let the button pick [default: 8]
    #[arg(long, value_name = "N|choice", value_parser = |text: &str| count_or::<u32>(text, "choice"))]
    rotate: Option<Count<u32>>,

    /// no-limit, pot-limit or fixed, in place of the game's usual limit
    #[arg(long)]
    limit: Option<Limit>,

    /// The small and big blind; in stud, the bring-in and the small bet
    #[arg(long, value_name = "SMALL/BIG", default_value = "1/2", value_parser = blinds)]
    blinds: (u64, u64),

    /// What everybody antes
    #[arg(long, value_name = "CHIPS", default_value_t = 0)]
    ante: u64,

    /// The player after the big blind posts twice as much
    #[arg(long)]
    straddle: bool,

    /// The buy-in, and what a rebuy tops a stack up to
    #[arg(long, value_name = "CHIPS", default_value_t = 200)]
    stack: u64,

    /// Deal the rest of the board twice when the players are all-in
    #[arg(long)]
    run_twice: bool,
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Tournament")]
struct TournamentTerms {
    /// Play with rising blinds until one player has all the chips
    #[arg(long)]
    tournament: bool,

    /// The length of a blind level, like 10min or 20hands
    #[arg(long, requires = "tournament", default_value = "10min", value_parser = level)]
    level: Level,

    /// How often a player who is broke may buy in again
    #[arg(long, requires = "tournament", value_name = "N", default_value_t = 0)]
    rebuys: u8,

    /// For how many levels rebuys and late entries are taken
    #[arg(long, requires = "tournament", value_name = "N", default_value_t = 3)]
    open_levels: u8,

    /// Percentages of the pool, from first place [default: 100, 65,35 or 50,30,20, by seats]
    #[arg(long, requires = "tournament", value_name = "P,P,...", value_delimiter = ',')]
    payouts: Vec<u8>,
}

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Dealing")]
struct DealingTerms {
    /// How cards are dealt
    #[arg(long, default_value = "salesman", ignore_case = true)]
    dealing: Protocol,

    /// When the Salesman's decks, and so folded hands, become public [default: game]
    #[arg(long, ignore_case = true)]
    reveal: Option<Reveal>,

    /// Decks bought from the Salesman at a time [default: 32]
    #[arg(long, value_name = "N")]
    batch: Option<u16>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Protocol {
    /// Decks are bought from a Salesman, who could see the cards
    Salesman,
    /// The players shuffle among themselves, with proofs; nobody can see the cards
    Trustless,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Reveal {
    Game,
    Hand,
    Never,
}

#[derive(Clone, Debug)]
enum Games {
    Poker(Vec<Game>),
    DealersChoice,
}

/// A number, or `None` for the word that a flag takes in its place.
#[derive(Clone, Copy, Debug)]
pub struct Count<T>(pub Option<T>);

/// Reads a [`Count`].
pub fn count_or<T: FromStr>(text: &str, word: &str) -> Result<Count<T>> {
    if text.eq_ignore_ascii_case(word) {
        return Ok(Count(None));
    }
    let number = text.parse().ok().with_context(|| format!("expected a number or `{word}`"))?;
    Ok(Count(Some(number)))
}

fn games_help() -> String {
    let names: Vec<&str> = Game::ALL.iter().map(|game| game.name()).collect();
    format!("{}; several with commas; or horse, eight-game or dealers-choice", names.join(", "))
}

fn games(text: &str) -> Result<Games> {
    let list = match text.trim().to_lowercase().as_str() {
        "dealers-choice" => return Ok(Games::DealersChoice),
        "horse" => HORSE,
        "eight-game" => EIGHT_GAME,
        _ => text,
    };
    match list.split(',').map(str::parse).collect() {
        Ok(games) => Ok(Games::Poker(games)),
        Err(_) => bail!("expected {}", games_help()),
    }
}

fn blinds(text: &str) -> Result<(u64, u64)> {
    let both = text.split_once('/');
    both.and_then(|(small, big)| small.trim().parse().ok().zip(big.trim().parse().ok()))
        .context("expected two whole numbers of chips, like 1/2")
}

fn level(text: &str) -> Result<Level> {
    let (number, unit) = text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(0));
    match (number.parse(), unit.trim().to_lowercase().as_str()) {
        (Ok(length), "m" | "min" | "mins" | "minute" | "minutes") => Ok(Level::Minutes(length)),
        (Ok(length), "hand" | "hands") => Ok(Level::Hands(length)),
        _ => bail!("expected minutes or hands, like 10min or 20hands"),
    }
}

/// The Salesman's key, and his address if he is not the bus's own server.
pub type Salesman = (PublicKey, Option<String>);

impl Terms {
    /// Whether the dealing protocol buys its decks.
    pub fn needs_salesman(&self) -> bool {
        self.dealing.dealing == Protocol::Salesman
    }

    /// The checked settings. `wait` is the flag of that name.
    pub fn settings(
        &self,
        wait: Option<Count<u8>>,
        salesman: Option<Salesman>,
    ) -> Result<Settings> {
        let awaited = wait.and_then(|Count(players)| players).unwrap_or(0);
        let seats = self.seats.unwrap_or(USUAL_SEATS.max(awaited).min(self.game.most_seats()));
        let mut settings = Settings::new(self.rules(seats)?, self.dealing.settings(salesman)?);
        let usual_wait = if self.tournament.tournament { seats } else { 2 };
        settings.seats = seats;
        settings.wait = wait.map_or(Some(usual_wait), |Count(players)| players);
        settings.hands = self.hands;
        settings.clock = self.clock.unwrap_or(settings.clock);
        settings.time_bank = self.time_bank;
        settings.check()?;
        Ok(settings)
    }

    fn rules(&self, seats: u8) -> Result<Rules> {
        let (flags, mut poker) = (&self.poker, Poker::new(Game::Holdem));
        match &self.game {
            Games::Poker(games) => poker.games.clone_from(games),
            Games::DealersChoice => {
                let fits = |game: &Game| *game == Game::Holdem || game.most_seats() >= seats.into();
                (poker.games, poker.rotate) =
                    (Game::ALL.iter().copied().filter(fits).collect(), None);
                ensure!(
                    flags.rotate.is_none(),
                    "in dealers-choice the button picks: omit --rotate"
                );
            }
        }
        poker.rotate = flags.rotate.map_or(poker.rotate, |Count(hands)| hands);
        (poker.small_blind, poker.big_blind) = flags.blinds;
        (poker.limit, poker.ante, poker.stack) = (flags.limit, flags.ante, flags.stack);
        (poker.straddle, poker.run_twice) = (flags.straddle, flags.run_twice);
        poker.tournament = self.tournament.settings(seats);
        Ok(Rules::Poker(poker))
    }
}

impl Games {
    fn most_seats(&self) -> u8 {
        let most = match self {
            Self::Poker(games) => games.iter().map(|game| game.most_seats()).min(),
            Self::DealersChoice => None,
        };
        most.and_then(|most| most.try_into().ok()).unwrap_or(card_salesman_deck::MAX_SEATS)
    }
}

impl TournamentTerms {
    fn settings(&self, seats: u8) -> Option<Tournament> {
        let payouts = match (&self.payouts[..], seats) {
            ([], ..=3) => vec![100],
            ([], 4..=6) => vec![65, 35],
            ([], _) => vec![50, 30, 20],
            (given, _) => given.to_vec(),
        };
        let Self { level, rebuys, open_levels, .. } = *self;
        self.tournament.then_some(Tournament { level, rebuys, open_levels, payouts })
    }
}

impl DealingTerms {
    fn settings(&self, salesman: Option<Salesman>) -> Result<Dealing> {
        match self.dealing {
            Protocol::Salesman => {
                let (key, url) = salesman.context(
                    "this server runs no Salesman: name one with --salesman URL, or do without one \
                     with --dealing trustless",
                )?;
                let reveal = match self.reveal {
                    None | Some(Reveal::Game) => RevealPolicy::Game,
                    Some(Reveal::Hand) => RevealPolicy::Hand,
                    Some(Reveal::Never) => RevealPolicy::Never,
                };
                Ok(Dealing::Salesman { key, url, batch: self.batch.unwrap_or(USUAL_BATCH), reveal })
            }
            Protocol::Trustless => {
                if self.batch.is_some() || matches!(self.reveal, Some(Reveal::Game | Reveal::Hand))
                {
                    note!(
                        "Trustless dealing buys and reveals nothing: --batch and --reveal are ignored."
                    );
                }
                Ok(Dealing::Trustless)
            }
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
            format!("{games}{kind} {}/{}", poker.small_blind, poker.big_blind)
        }
        _ => "cards".into(),
    };
    format!("{game}, {} seats", settings.seats)
}
