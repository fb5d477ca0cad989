//! An audit that takes a transcript some lines at a time, and gives the steps of its replay.

use card_salesman_deck::{Hex, Identity, Seed, Slot};
use card_salesman_table::Invite;
use card_salesman_table::audit::{Audit, AuditedHand, Options, Report};
use card_salesman_table::event::{Cheat, Event, Kind};
use card_salesman_table::ledger::{Balance, Ledger};
use card_salesman_table::view::{HandView, SeatView};
use serde::{Deserialize, Serialize};

use crate::engine::{Answer, Failure, answer};

/// The replay names the cards in this many of a hand's slots.
const SLOTS: Slot = 4096;

#[derive(Deserialize)]
pub(crate) struct Opening {
    identity: Option<Hex<32>>,
    saved: Option<String>,
    link: Option<String>,
    replay: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Ask {
    Lines(Vec<String>),
    Finish,
}

/// The table after an entry that did something to a hand.
#[derive(Serialize)]
struct Step {
    events: Vec<Event>,
    seats: Vec<SeatView>,
    hand: HandView,
}

/// A hand whose checks are over.
#[derive(Serialize)]
struct Hand {
    number: u32,
    void: bool,
    players: Vec<Balance>,
    faces: Vec<(Slot, String)>,
}

#[derive(Default, Serialize)]
struct Progress {
    steps: Vec<Step>,
    hands: Vec<Hand>,
    cheats: Vec<Cheat>,
    /// Whether further lines cannot change the verdict.
    settled: bool,
    report: Option<Box<Report>>,
}

#[allow(clippy::large_enum_variant, reason = "there is one for each audit")]
enum Stage {
    Unopened(Options),
    Open(Box<Audit>),
    Unreadable(Box<Report>),
}

pub(crate) struct Auditing {
    stage: Stage,
    lines: u64,
    replay: bool,
}

impl From<&AuditedHand> for Hand {
    fn from(hand: &AuditedHand) -> Self {
        let faces = (0..SLOTS).filter_map(|slot| Some((slot, hand.face(slot)?))).collect();
        Self { number: hand.number(), void: hand.is_void(), players: hand.players().into(), faces }
    }
}

fn step(audit: &Audit) -> Option<Step> {
    let in_hand = |event: &&Event| {
        !matches!(
            event.kind,
            Kind::Sat { .. }
                | Kind::Declined { .. }
                | Kind::Stood { .. }
                | Kind::SittingOut { .. }
                | Kind::Presence { .. }
                | Kind::Rebought { .. }
                | Kind::Chat { .. }
                | Kind::Notice
                | Kind::Revealed { .. }
                | Kind::Closed { .. }
        )
    };
    let events: Vec<Event> = audit.events().iter().filter(in_hand).cloned().collect();
    let view = (!events.is_empty()).then(|| audit.view())?;
    Some(Step { events, seats: view.seats, hand: view.hand? })
}

impl Auditing {
    pub fn new(Opening { identity, saved, link, replay }: Opening) -> Result<Self, Failure> {
        let mut options = Options::default();
        options.me = identity.map(|seed| Identity::from_seed(&Seed::from_bytes(seed.0)).public());
        options.saved = saved.and_then(|entry| serde_json::from_str(&entry).ok());
        let invite = link.map(|link| link.parse::<Invite>()).transpose()?;
        options.expected = invite.map(|invite| (invite.table, invite.bus));
        options.keep_hands = true;
        Ok(Self { stage: Stage::Unopened(options), lines: 0, replay })
    }

    pub fn ask(&mut self, ask: Ask, ledger: &mut Ledger) -> Answer {
        match ask {
            Ask::Lines(lines) => answer(&self.feed(&lines)),
            Ask::Finish => answer(&self.finish(ledger)),
        }
    }

    fn feed(&mut self, lines: &[String]) -> Progress {
        let mut progress = Progress::default();
        progress.settled = lines.iter().any(|line| !self.line(line, &mut progress.steps));
        if let Stage::Open(audit) = &mut self.stage {
            progress.hands = audit.take_hands().iter().map(Hand::from).collect();
            progress.cheats = audit.cheats().into();
        }
        progress
    }

    /// Whether to go on.
    fn line(&mut self, line: &str, steps: &mut Vec<Step>) -> bool {
        self.lines += 1;
        match &mut self.stage {
            Stage::Unopened(_) if line.trim().is_empty() => true,
            Stage::Unopened(options) => {
                let opened = Audit::open(self.lines, line, options.clone());
                self.stage = opened.map_or_else(Stage::Unreadable, |a| Stage::Open(Box::new(a)));
                matches!(self.stage, Stage::Open(_))
            }
            Stage::Open(audit) => {
                let flow = audit.feed(self.lines, audit.checker().check(line));
                steps.extend(self.replay.then(|| step(audit)).flatten());
                flow.is_continue()
            }
            Stage::Unreadable(_) => false,
        }
    }

    fn finish(&mut self, ledger: &mut Ledger) -> Progress {
        let unopened = Stage::Unopened(Options::default());
        let (report, hands) = match std::mem::replace(&mut self.stage, unopened) {
            Stage::Unopened(_) => (Report::unreadable("the file is empty".into()), Vec::new()),
            Stage::Unreadable(report) => (report, Vec::new()),
            Stage::Open(audit) => {
                let (report, hands) = audit.finish();
                (Box::new(report), hands)
            }
        };
        ledger.add(&report);
        let hands = hands.iter().map(Hand::from).collect();
        Progress { hands, settled: true, report: Some(report), ..Progress::default() }
    }
}
