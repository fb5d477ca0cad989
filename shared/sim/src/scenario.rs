//! What a run is made of: the table's terms, the players' tempers, and what goes wrong.

use card_salesman_deck::{Identity, Seed, hash};
use card_salesman_rules::pack::Pack;
use card_salesman_rules::poker::{Game, Limit};
use card_salesman_table::Format;
use card_salesman_table::settings::{
    Dealing, HouseRule, Level, Poker, RevealPolicy, Rules, Settings, Tournament,
};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng, rngs::StdRng};

use crate::Mode;

/// One run.
#[derive(Clone, Debug)]
pub struct Scenario {
    /// Everything else that is random follows from this.
    pub seed: u64,
    /// The table's terms.
    pub settings: Settings,
    /// Who comes to play. Player `n` is called `pn`.
    pub players: Vec<Temper>,
    /// What goes wrong around them.
    pub faults: Faults,
    /// Whether the players ask for seats and buy-ins of their own choice.
    pub chooses_terms: bool,
}

/// How a player behaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Temper {
    /// The built-in bot.
    Bot,
    /// Moves only when the test says so, through [`Sim::command`](crate::Sim::command).
    Manual,
    /// Honest, but makes any legal move, chats, sits out and shows cards.
    Whimsical,
    /// As whimsical, and also uses the card-room rules: rests, leaves and returns, buys chips, sets
    /// switches and makes deals.
    Restless,
    /// As restless, but mostly folds or bets the most, so that hands are short and stacks go.
    Hasty,
    /// Honest, arrives late, and leaves early.
    Visitor,
    /// At times sends nothing for a minute or two, while staying connected.
    Staller,
    /// At some point goes for good.
    Vanisher,
    /// At some point sends something false.
    Liar,
    /// Never posts an order, calls the Salesman absent, and may commit to junk.
    Spoiler,
}

/// How often things go wrong. Chances are for each message sent.
#[derive(Clone, Copy, Debug, Default)]
pub struct Faults {
    /// The longest delay on the network, in milliseconds.
    pub delay: u64,
    /// A message arrives again, much later.
    pub duplicate: f64,
    /// A connection breaks, with or without the bus noticing.
    pub disconnect: f64,
    /// A client dies before, between or after storing and sending.
    pub crash: f64,
    /// The bus is down for a while.
    pub outage: f64,
    /// The Salesman restarts, and loses the sealing key.
    pub salesman_restart: f64,
    /// The Salesman is away for a minute.
    pub salesman_outage: f64,
    /// The bus shows some players another log from this entry on.
    pub fork_at: Option<u64>,
    /// Somebody's phone sleeps, for 5 seconds to 5 minutes.
    pub sleep: f64,
    /// A message dies with its connection, and its author is off the network for as long.
    pub loss: f64,
    /// The host pauses the game for as long.
    pub pause: f64,
    /// The Salesman sells false decks. This chance is for each sale.
    pub false_sale: f64,
    /// The stand-in sends a false step or reveal. This chance is for each of its messages.
    pub false_stand_in: f64,
    /// The host gives a command, good or bad. Only such a host answers the players' requests.
    pub host_command: f64,
}

impl Temper {
    /// Whether such a player must never be blamed.
    pub(crate) fn is_honest(self) -> bool {
        !matches!(self, Self::Liar | Self::Spoiler)
    }

    /// Whether such a player can be counted on to keep the game going.
    pub(crate) fn is_reliable(self) -> bool {
        self == Self::Bot || self.improvises()
    }

    /// Whether the simulator makes such a player's moves, at random.
    pub(crate) fn improvises(self) -> bool {
        self == Self::Whimsical || self.is_restless()
    }

    pub(crate) fn is_restless(self) -> bool {
        matches!(self, Self::Restless | Self::Hasty)
    }
}

/// The seed for the key or the secrets of `role` in the run with this `seed`.
pub(crate) fn key_seed(seed: u64, role: &str) -> Seed {
    Seed::from_bytes(hash("simulated-key", &(seed, role)).0)
}

impl Scenario {
    /// Bots play so many hands of hold'em on the Salesman's decks, in format 1, and nothing goes
    /// wrong.
    pub fn calm(seed: u64, players: u8, hands: u32) -> Self {
        let dealing = Self::salesman(seed, 32.min(hands) as u16, RevealPolicy::Game);
        let mut settings = Settings::new(Rules::Poker(Poker::new(Game::Holdem)), dealing);
        settings.seats = players;
        settings.wait = Some(players);
        settings.hands = Some(hands);
        Self {
            seed,
            settings,
            players: vec![Temper::Bot; players.into()],
            faults: Faults::default(),
            chooses_terms: false,
        }
    }

    /// Has the table dealt in `mode`, and its players move only as a script tells them. The
    /// Salesman's decks, if any, come two at a time.
    pub(crate) fn scripted(mut self, mode: Mode, reveal: RevealPolicy) -> Self {
        self.players.fill(Temper::Manual);
        self.settings.dealing = match mode {
            Mode::Paper | Mode::StandIn => Self::salesman(self.seed, 2, reveal),
            Mode::Trustless => Dealing::Trustless,
            Mode::Commutative => Dealing::Commutative,
        };
        if mode == Mode::StandIn {
            self.settings.house_rules.push(HouseRule::StandIn);
        }
        self
    }

    /// Dealing by the Salesman of the run with this `seed`.
    pub fn salesman(seed: u64, batch: u16, reveal: RevealPolicy) -> Dealing {
        let key = Identity::from_seed(&key_seed(seed, "salesman")).public();
        Dealing::Salesman { key, url: None, batch, reveal }
    }

    /// As [`Self::calm`], for four bots who play Tarokk with no trusted party.
    pub fn tarokk(seed: u64, hands: u32) -> Self {
        let mut scenario = Self::calm(seed, 4, hands);
        scenario.settings.rules = Rules::Tarokk { penalty: 10 };
        scenario.settings.dealing = Dealing::Trustless;
        scenario
    }

    /// As [`Self::calm`], for bots who draw from a built-in pack.
    pub fn pack(seed: u64, players: u8, rounds: u32, pack: &str) -> Self {
        let mut scenario = Self::calm(seed, players, rounds);
        scenario.settings.rules = Rules::Pack(Pack::built_in(pack).expect("the pack is built in"));
        scenario
    }

    /// Any game under any protocol and in any format, for at most so many hands, with every kind of
    /// fault. The mix leans towards small poker tables on the Salesman's decks, which are by far the
    /// quickest.
    pub fn stormy(seed: u64, hands: u32) -> Self {
        Self::stormy_awake(seed, hands).in_drawn_format().at_night()
    }

    /// As [`Self::stormy`], for Tarokk in the latest format.
    pub fn stormy_tarokk(seed: u64, hands: u32) -> Self {
        let rng = &mut StdRng::seed_from_u64(seed);
        let mut scenario = Self::tarokk(seed, hands).in_format(Format::LATEST);
        scenario.settings.dealing = match rng.random_range(0..4) {
            0 => Dealing::Trustless,
            1 => Dealing::Commutative,
            _ => Self::salesman(seed, rng.random_range(1..=2), RevealPolicy::Hand),
        };
        scenario.settings.clock = pick(rng, &[10, 30]);
        scenario.stir(rng);
        scenario.at_night()
    }

    /// Adds sleep, and all that the format has of stand-ins and house rules.
    fn at_night(mut self) -> Self {
        let rng = &mut night_rng(self.seed);
        let may_stand_in =
            self.settings.format != Format::FIRST && Mode::of(&self.settings) == Mode::Paper;
        if may_stand_in && rng.random_bool(0.5) {
            self.add_stand_in(rng);
        }
        self.add_sleep(rng);
        self.in_card_room()
    }

    /// As [`Self::stormy`], in this mode and in the latest format.
    pub fn stormy_in(mode: Mode, seed: u64, hands: u32) -> Self {
        Self::stormy_plain(mode, seed, hands).in_card_room()
    }

    /// As [`Self::stormy_in`], without the card room's house rules, host commands and restless
    /// players.
    pub fn stormy_plain(mode: Mode, seed: u64, hands: u32) -> Self {
        let mut scenario = Self::draw(seed, hands, Some(mode)).in_format(Format::LATEST);
        let rng = &mut night_rng(seed);
        if mode == Mode::StandIn {
            scenario.add_stand_in(rng);
        }
        scenario.add_sleep(rng);
        scenario
    }

    /// As [`Self::stormy_in`], for hold'em alone and in any format. A stand-in needs format 2.
    pub fn stormy_holdem(mode: Mode, format: Format, seed: u64, hands: u32) -> Self {
        let mut scenario = Self::draw(seed, hands, Some(mode)).in_format(format);
        let rng = &mut night_rng(seed);
        let mut poker = random_poker(rng, scenario.settings.seats);
        poker.games = vec![pick(rng, &[Game::Holdem, Game::Holdem, Game::LimitHoldem])];
        scenario.settings.rules = Rules::Poker(poker);
        scenario.settings.wait = Some(2);
        scenario.settings.hands = Some(hands);
        if mode == Mode::StandIn {
            scenario.add_stand_in(rng);
        }
        scenario.add_sleep(rng);
        scenario.in_card_room()
    }

    /// As [`Self::stormy`], in format 1 and without what [`Self::add_sleep`] adds. Its draws must not
    /// change, since tests rely on its seeds to reach past faults.
    pub fn stormy_awake(seed: u64, hands: u32) -> Self {
        Self::draw(seed, hands, None)
    }

    /// Draws a game, its players and their faults, and the dealing unless `mode` names it.
    fn draw(seed: u64, hands: u32, mode: Option<Mode>) -> Self {
        let rng = &mut StdRng::seed_from_u64(seed);
        let mut players = pick(rng, &[2, 3, 3, 3, 3, 3, 4, 4, 5]);
        if rng.random_bool(0.02) {
            players += 5;
        }
        let mut scenario = match rng.random_range(0..25) {
            0 => Self::tarokk(seed, hands.div_ceil(8)),
            1 => {
                let pack = pick(rng, &["cards", "dominoes", "tarokk"]);
                Self::pack(seed, players, hands.div_ceil(8), pack)
            }
            _ => Self::calm(seed, players, hands),
        };
        let settings = &mut scenario.settings;
        let mut reveal = pick(rng, &[RevealPolicy::Game, RevealPolicy::Hand, RevealPolicy::Never]);
        match &mut settings.rules {
            Rules::Poker(poker) => {
                *poker = random_poker(rng, players);
                settings.wait = Some(2);
            }
            _ => reveal = RevealPolicy::Hand,
        }
        settings.dealing = match (mode, rng.random_range(0..10)) {
            (Some(Mode::Trustless), _) | (None, 0) => Dealing::Trustless,
            (Some(Mode::Commutative), _) | (None, 1) => Dealing::Commutative,
            _ => Self::salesman(seed, rng.random_range(1..=4), reveal),
        };
        if !matches!(settings.dealing, Dealing::Salesman { .. }) {
            settings.hands = settings.hands.map(|hands| hands.div_ceil(6));
        }
        settings.clock = pick(rng, &[2, 10, 30]);
        settings.time_bank = pick(rng, &[0, 20]);
        scenario.stir(rng);
        scenario
    }

    /// Has the Salesman stand in, half the time from a server of its own, and now and then falsely.
    fn add_stand_in(&mut self, rng: &mut StdRng) {
        self.settings.house_rules.push(HouseRule::StandIn);
        if let Dealing::Salesman { url, .. } = &mut self.settings.dealing
            && rng.random_bool(0.5)
        {
            *url = Some("https://salesman.example".into());
        }
        self.faults.false_stand_in = pick(rng, &[0.0, 0.0, 0.0, 0.0, 0.02]);
        // A restart excuses the stand-in for two hands, so too many would leave little to check.
        self.faults.salesman_restart /= 5.0;
    }

    /// Draws phones that sleep, lost messages, pauses and false sales, and the house rules on waiting
    /// if the format has them.
    pub fn add_sleep(&mut self, rng: &mut StdRng) {
        self.faults.sleep = pick(rng, &[0.003, 0.01, 0.03]);
        self.faults.loss = pick(rng, &[0.0, 0.003]);
        self.faults.pause = pick(rng, &[0.0, 0.003]);
        if rng.random_bool(0.1) {
            self.faults.false_sale = 0.2;
        }
        if self.settings.format == Format::FIRST {
            return;
        }
        let grace = pick(rng, &[None, Some(1), Some(20), Some(400)]);
        let bank_refill = pick(rng, &[None, Some(0), Some(1), Some(5)]);
        self.settings.house_rules.extend(grace.map(HouseRule::Grace));
        self.settings.house_rules.extend(bank_refill.map(HouseRule::BankRefill));
    }

    /// The same scenario at a table of this format.
    pub fn in_format(mut self, format: Format) -> Self {
        self.settings.format = format;
        self
    }

    /// The same scenario in a format that its seed picks among all that exist.
    pub fn in_drawn_format(self) -> Self {
        // A generator of its own, so that this draw shifts none of the seed's other draws.
        let rng = &mut StdRng::from_seed(hash("simulated-format", &self.seed).0);
        let formats: Vec<Format> = Format::all().collect();
        self.in_format(pick(rng, &formats))
    }

    /// Draws the players' tempers and the faults. Two players stay reliable, so that the game can go
    /// on.
    pub fn stir(&mut self, rng: &mut StdRng) {
        use Temper::*;
        let reliable = [Bot, Whimsical];
        let any = [Bot, Whimsical, Visitor, Staller, Staller, Vanisher, Liar, Liar, Spoiler];
        for (index, temper) in self.players.iter_mut().enumerate() {
            *temper = pick(rng, if index < 2 { &reliable } else { &any });
        }
        // The reliable players should not always be the first to sit.
        let shift = rng.random_range(0..self.players.len());
        self.players.rotate_left(shift);
        self.faults = Faults {
            delay: pick(rng, &[5, 80, 400]),
            duplicate: 0.02,
            disconnect: pick(rng, &[0.001, 0.01]),
            crash: pick(rng, &[0.001, 0.01]),
            outage: pick(rng, &[0.0, 0.001]),
            salesman_restart: pick(rng, &[0.0, 0.01]),
            salesman_outage: pick(rng, &[0.0, 0.0, 0.003]),
            fork_at: if rng.random_bool(0.1) { Some(rng.random_range(5..300)) } else { None },
            ..Faults::default()
        };
    }
}

/// A generator apart from that of [`Scenario::stormy_awake`], so that it shifts none of its draws.
fn night_rng(seed: u64) -> StdRng {
    StdRng::from_seed(hash("simulated-night", &seed).0)
}

/// One of `among`, at random. Listing an item twice doubles its chance.
pub(crate) fn pick<T: Copy>(rng: &mut StdRng, among: &[T]) -> T {
    *among.choose(rng).expect("there is something to pick")
}

/// Any games, stakes and options that suit a table of so many players.
fn random_poker(rng: &mut StdRng, players: u8) -> Poker {
    let playable: Vec<Game> =
        Game::ALL.iter().copied().filter(|game| game.most_seats() >= players.into()).collect();
    let mut poker = Poker::new(Game::Holdem);
    if rng.random_bool(0.6) {
        poker.games = (0..pick(rng, &[1, 1, 3])).map(|_| pick(rng, &playable)).collect();
    }
    poker.rotate = pick(rng, &[None, Some(1), Some(3)]);
    poker.limit = pick(
        rng,
        &[None, None, None, Some(Limit::NoLimit), Some(Limit::PotLimit), Some(Limit::Fixed)],
    );
    poker.stack = pick(rng, &[15, 200]);
    poker.ante = pick(rng, &[0, 0, 1]);
    poker.straddle = rng.random_bool(0.2);
    poker.run_twice = rng.random_bool(0.2);
    if rng.random_bool(0.1) {
        poker.tournament = Some(Tournament::new(Level::Hands(4), 1, 2, vec![65, 35]));
    }
    poker
}
