//! The state of the screen, and how updates change it.

use card_salesman_table::client::Command;
use card_salesman_table::event::{Event, Kind};
use card_salesman_table::printable;
use card_salesman_table::view::{Phase, View};

use super::game::{self, Game};
use super::history::{History, Tone};
use super::text::capital;
use crate::session::Update;

/// Milliseconds for which a notice replaces the bottom row.
const NOTICE: u64 = 4000;

/// Milliseconds for which the promise, or word of a cheat, stays above the history.
const PINNED: u64 = 15_000;

/// Milliseconds for which a game's last result, or a player who has just gone, stays on screen.
pub const LINGER: u64 = 8000;

/// Events kept until the first view says what game this is.
const EARLY: usize = 2000;

/// All times are milliseconds on a clock that does not go back.
#[derive(Default)]
pub struct App {
    pub colour: bool,
    pub table: Option<Table>,
    early: std::collections::VecDeque<Event>,
    pub history: History,
    pub mode: Mode,
    /// The line of chat being written. It outlasts Esc, so that a turn can interrupt it.
    pub draft: String,
    /// What is wrong with the connection.
    pub trouble: Option<String>,
    /// A text, and when it goes away.
    pub notice: Option<(String, u64)>,
    pub pinned: Option<(Tone, String, u64)>,
    /// When keys start to count for the decision on screen; `None` until it has been drawn.
    pub armed: Option<u64>,
    /// The last decision answered.
    pub answered: Option<u64>,
    pub leaving: bool,
    /// When the screen goes, once the session is over.
    pub closes: Option<u64>,
    pub bell: bool,
    pub quit: bool,
}

pub struct Table {
    pub view: Box<View>,
    /// When the view came.
    pub since: u64,
    pub game: Box<dyn Game>,
    /// When somebody gave up his seat after the hand on screen.
    parted: Option<u64>,
}

/// What the keyboard is talking to.
#[derive(Default)]
pub enum Mode {
    #[default]
    Table,
    Chat,
    Quit,
    Confirm(String, Command),
    Menu {
        title: &'static str,
        items: Vec<(String, Command)>,
        at: usize,
    },
    /// With the first row on screen.
    Panel(Panel, usize),
    History,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Panel {
    Help,
    Balances,
}

impl Table {
    pub fn decision(&self) -> Option<u64> {
        self.view.turn.as_ref().map(|turn| turn.decision)
    }

    /// Whether the others are waiting for the viewer.
    pub fn is_his_turn(&self) -> bool {
        self.game.has_turns() && self.view.turn.is_some()
    }

    fn hand(&self) -> Option<u32> {
        self.view.hand.as_ref().map(|hand| hand.number)
    }

    /// Takes the next view. Whoever has just gone stays for a while, or a player who is knocked out
    /// would vanish with his cards before anybody had seen the showdown.
    fn advance(&mut self, view: Box<View>, now: u64) {
        let hand = self.hand();
        let old = std::mem::replace(&mut self.view, view);
        self.since = now;
        if hand.is_none() || hand != self.hand() {
            return self.parted = None;
        }
        for mut gone in old.seats {
            let free = self.view.seats.iter().all(|player| player.seat != gone.seat);
            if free && now < *self.parted.get_or_insert(now) + LINGER {
                self.view.me = self.view.me.or(old.me.filter(|&me| me == gone.seat));
                (gone.leaving, gone.clock) = (true, None);
                self.view.seats.push(gone);
            }
        }
    }
}

impl App {
    pub fn new(colour: bool) -> Self {
        Self { colour, ..Self::default() }
    }

    pub fn update(&mut self, update: Update, now: u64) {
        match update {
            Update::View(view) => self.look(view, now),
            Update::Event(event) => self.hear(event, now),
            Update::Connection(trouble) => self.trouble = trouble.as_deref().map(printable),
            Update::Rejected(why) => {
                self.answered = None;
                self.notify(&why, now);
            }
        }
    }

    /// No more updates will come.
    pub fn close(&mut self, now: u64) {
        let finished = |table: &Table| table.view.phase == Phase::Closed && table.hand().is_some();
        let linger = !self.leaving && self.table.as_ref().is_some_and(finished);
        (self.closes, self.mode) = (Some(now + if linger { LINGER } else { 0 }), Mode::Table);
    }

    pub fn notify(&mut self, text: &str, now: u64) {
        self.notice = Some((capital(&printable(text)), now + NOTICE));
    }

    fn look(&mut self, view: Box<View>, now: u64) {
        let Some(table) = &mut self.table else { return self.arrive(view, now) };
        let before = (table.decision(), table.hand());
        table.advance(view, now);
        let new_turn = table.game.has_turns() && before.0 != table.decision();
        if new_turn || before.1 != table.hand() {
            table.game.reset();
        }
        if new_turn {
            self.bell |= table.decision().is_some();
            self.armed = None;
            if matches!(self.mode, Mode::Confirm(_, Command::Act { .. })) {
                self.mode = Mode::Table;
            }
        }
    }

    fn arrive(&mut self, view: Box<View>, now: u64) {
        let Some(game) = game::for_rules(&view.settings.rules) else {
            return self.trouble = Some("This terminal cannot show that game".into());
        };
        let promise = printable(&view.promise);
        self.pinned = Some((Tone::Heading, promise, now + PINNED));
        self.bell = game.has_turns() && view.turn.is_some();
        self.table = Some(Table { view, since: now, game, parted: None });
        std::mem::take(&mut self.early).into_iter().for_each(|event| self.hear(event, now));
    }

    fn hear(&mut self, event: Event, now: u64) {
        let Some(table) = &mut self.table else {
            if self.early.len() == EARLY {
                self.early.pop_front();
            }
            return self.early.push_back(event);
        };
        if let Some((tone, text)) = table.game.tell(&event) {
            self.history.push(tone, &text);
        }
        match event.kind {
            Kind::Cheated(_) => {
                self.pinned = Some((Tone::Alarm, printable(&event.text), now + PINNED))
            }
            Kind::TooLate => self.notify(&event.text, now),
            _ => {}
        }
    }
}
