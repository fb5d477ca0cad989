//! The audit: a verdict on a transcript, from the file alone.
//!
//! It streams. [`Checker::check`] does the costly work on a line and needs no other, so lines can be
//! checked on many cores; [`Audit::feed`] then takes them in order.

mod counts;
mod evidence;
mod export;
mod hands;
mod interim;
mod line;
mod permutations;
mod report;
mod reseats;
mod reveals;
mod sections;
mod statistics;
mod timeouts;
pub mod way;

use std::ops::ControlFlow;

use card_salesman_deck::{Identity, PublicKey, Seed};
use uuid::Uuid;

pub use counts::Counts;
pub use evidence::Evidence;
pub use hands::AuditedHand;
pub use line::{Checked, Checker};
pub use report::{
    FalseReady, HostChange, Keys, Owing, Report, SavedHead, Timeout, Unanswered, Verdict,
};
pub(crate) use reseats::LatestKeys;
pub use reseats::Reseat;
#[doc(hidden)]
pub use sections::{Screen, Section, Topic, spans};
pub use statistics::{OtherCurrency, PlayerStatistics, Statistics};

use crate::Table;
use crate::breach::{Accused, Breach};
use crate::event::{Cheat, Event, Kind, Redecked};
use crate::ledger::settle;
use crate::log::{Command, Content, Entry, LogError, Notice, SignedEntry};
use crate::view::{Phase, View};
use evidence::Witness;
use export::Notebook;
use line::{Flaw, Line};
use reveals::Reveals;
use statistics::Counter;
use timeouts::Timeouts;
use way::Trails;

/// What the auditor knows besides the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The auditor's own key.
    pub me: Option<PublicKey>,
    /// The last entry of this table that the auditor's own client saved.
    pub saved: Option<Entry>,
    /// The table and bus that an invite link names.
    pub expected: Option<(Uuid, PublicKey)>,
    /// Whether to keep each hand for [`Audit::take_hands`].
    pub keep_hands: bool,
    /// Whether the hands that are kept can also tell [the way of each card](AuditedHand::way).
    pub ways: bool,
    /// Whether to work out [`Report::statistics`].
    pub statistics: bool,
    /// The auditor's key and their seed at this table, which open the auditor's own cards for
    /// [`AuditedHand::for_tracker`]. If the player sat with a seed that follows from the key, that
    /// one is used instead.
    pub secrets: Option<(Identity, Seed)>,
}

/// An audit in progress.
#[derive(Debug)]
pub struct Audit {
    options: Options,
    table: Table,
    /// The entry that the auditor saved, and how the file compares with it so far.
    saved: Option<(SignedEntry, SavedHead)>,
    reveals: Reveals,
    timeouts: Timeouts,
    witness: Witness,
    counts: Counts,
    notebook: Notebook,
    trails: Trails,
    counter: Counter,
    events: Vec<Event>,
    cheats: Vec<Cheat>,
    redecks: Vec<Redecked>,
    host_changes: Vec<HostChange>,
    reseats: Vec<Reseat>,
    false_readies: Vec<FalseReady>,
    void_hands: u32,
    /// The first line that could not be taken in.
    flaw: Option<(u64, Flaw)>,
}

impl Audit {
    /// The table that a transcript's first line names, for finding [`Options::saved`].
    pub fn table_of(first_line: &str) -> Option<Uuid> {
        Some(line::parse(first_line).ok()?.genesis()?.table)
    }

    /// Starts on the first line that is not blank, whose number in the file is `number`.
    pub fn open(number: u64, first_line: &str, options: Options) -> Result<Self, Box<Report>> {
        let table = line::open(first_line, options.expected);
        let mut table =
            table.map_err(|flaw| Report::unreadable(format!("line {number}: {flaw}")))?;
        if options.keep_hands && options.ways {
            table.state.dealer.keep_journal();
        }
        let id = table.chain().table();
        let bus = table.chain().bus();
        let saved = options.saved.clone().and_then(|entry| entry.verify(id, bus).ok());
        let mut audit = Self {
            saved: saved.map(|entry| (entry, SavedHead::Missing)),
            reveals: Reveals::new(options.keep_hands),
            timeouts: Timeouts::default(),
            witness: Witness::default(),
            counts: Counts::opening(),
            notebook: Notebook::new(&table, &options),
            trails: Trails::default(),
            counter: Counter::default(),
            options,
            table,
            events: Vec::new(),
            cheats: Vec::new(),
            redecks: Vec::new(),
            host_changes: Vec::new(),
            reseats: Vec::new(),
            false_readies: Vec::new(),
            void_hands: 0,
            flaw: None,
        };
        audit.compare_saved_head();
        Ok(audit)
    }

    /// Checks this table's lines.
    pub fn checker(&self) -> Checker {
        Checker { table: self.table.chain().table(), bus: *self.table.chain().bus() }
    }

    /// Takes in line `number` of the file. Breaks once further lines cannot change the verdict.
    pub fn feed(&mut self, number: u64, line: Checked) -> ControlFlow<()> {
        self.events.clear();
        match (line.0, &mut self.flaw) {
            (Ok(None), _) => {}
            // Only the last line of a file can be innocently cut off.
            (_, Some((_, flaw @ Flaw::CutOff))) => *flaw = Flaw::Broken,
            (_, Some(_)) => {}
            (Ok(Some(line)), None) => {
                self.flaw = self.apply(line).err().map(|error| (number, error.into()))
            }
            (Err(flaw), None) => self.flaw = Some((number, flaw)),
        }
        match self.flaw {
            None | Some((_, Flaw::CutOff)) => ControlFlow::Continue(()),
            Some(_) => ControlFlow::Break(()),
        }
    }

    /// What the last line brought about, for replaying a game.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    /// The breaches proven so far.
    pub fn cheats(&self) -> &[Cheat] {
        &self.cheats
    }

    /// The table after the last line, as a spectator saw it.
    pub fn view(&self) -> View {
        self.table.view(self.table.chain().time())
    }

    /// The hands whose checks have been completed since the last call, if the options keep them.
    pub fn take_hands(&mut self) -> Vec<AuditedHand> {
        let hands = self.notebook.attach(self.reveals.take_hands());
        self.trails.attach(hands, &self.cheats)
    }

    /// Each player's statistics over the hands so far, if the options ask for them.
    pub fn statistics(&self) -> Option<Statistics> {
        self.options.statistics.then(|| self.counter.statistics(&self.table))
    }

    fn apply(&mut self, line: Box<Line>) -> Result<(), LogError> {
        let hands_before = self.table.state.hands;
        let mut outcome = self.table.apply_in_full(&line.entry).inspect_err(|error| {
            if *error == (LogError::Fork { seq: line.entry.head().seq }) {
                self.witness.note_fork(&line.entry);
            }
        })?;
        self.counts.observe(line.entry.get(), &outcome);
        self.witness.observe(&self.table, &line.entry, &outcome);
        self.host_changes.extend(host_change(line.entry.get(), &outcome.events, hands_before));
        self.compare_saved_head();
        for event in &outcome.events {
            match &event.kind {
                Kind::Cheated(cheat) => self.cheats.push(cheat.clone()),
                Kind::Redecked(redeck) => self.redecks.push(redeck.clone()),
                Kind::HandEnded { void, .. } => self.void_hands += u32::from(*void),
                Kind::Reseated { name, old, new } => self.reseats.push(Reseat {
                    entry: event.seq,
                    after_hands: self.table.state.hands,
                    name: name.clone(),
                    old: *old,
                    new: *new,
                }),
                _ => {}
            }
        }
        if let Some(member) = outcome.false_ready {
            let member = &self.table.state.members[member];
            let entry = line.entry.head().seq;
            self.false_readies.push(FalseReady {
                entry,
                name: member.name.clone(),
                key: member.key,
            });
        }
        self.timeouts.observe(&self.table, &outcome);
        if self.options.keep_hands {
            self.notebook.observe(&self.table, &outcome.events);
        }
        if self.options.keep_hands && self.options.ways {
            self.trails.observe(&self.table, &line, &mut outcome);
        }
        if self.options.statistics && outcome.ended {
            self.counter.hand_ended(&self.table);
        }
        if let Some(debtor) = &outcome.revealed {
            let seq = line.entry.head().seq;
            self.reveals.reveal(&self.table, debtor, line.reveals, seq, &mut self.cheats);
        }
        if outcome.ended {
            self.reveals.hand_ended(&self.table, outcome.record, &mut self.cheats);
        }
        self.events = outcome.events;
        Ok(())
    }

    fn compare_saved_head(&mut self) {
        let head = self.table.chain().head();
        let Some((saved, found)) = &mut self.saved else { return };
        if saved.head() == head {
            *found = SavedHead::Held;
        } else if saved.head().seq == head.seq {
            *found = SavedHead::Conflicts;
            self.witness.note_fork(saved);
            self.convict_bus(head.seq);
        }
    }

    fn convict_bus(&mut self, seq: u64) {
        let bus = Accused::bus(*self.table.chain().bus());
        let hand = self.table.hand.as_ref().map(|hand| hand.number);
        self.cheats.push(bus.of(&Breach::Fork { seq }, hand, seq, self.table.format()));
    }

    /// The verdict, and the hands not yet taken, those that lack a reveal included.
    pub fn finish(mut self) -> (Report, Vec<AuditedHand>) {
        let owing = self.reveals.finish(&self.table, &mut self.cheats);
        if let Some((_, Flaw::Log(LogError::Fork { seq }))) = self.flaw {
            self.convict_bus(seq);
        }
        let (verdict, detail) = self.verdict(&owing);
        if verdict == Verdict::Altered {
            self.cheats.clear();
        }
        let hands = self.take_hands();
        let chain = self.table.chain();
        let players = self.table.balances();
        let salesman = self.table.state.settings.dealing.salesman();
        let unanswered = self.unanswered();
        let statistics = self.statistics();
        let me = self.options.me.and_then(|me| self.table.person_of(&me));
        let false_decks = &self.reveals.false_decks;
        let evidence_of = |cheat: &Cheat| self.witness.evidence(&self.table, cheat, false_decks);
        let evidence = self.cheats.iter().map(evidence_of).collect();
        let report = Report {
            verdict,
            hands: self.table.state.hands,
            void_hands: self.void_hands,
            culprit: self.cheats.first().map(|cheat| cheat.culprit.clone()),
            balances: players.iter().map(|player| (player.name.clone(), player.net)).collect(),
            detail,
            cheats: self.cheats,
            evidence,
            counts: Counts { opened_decks: self.reveals.opened_decks, ..self.counts },
            dealing: Some(self.table.state.settings.dealing.clone()),
            stand_in: self.table.state.settings.has_stand_in(),
            redecks: self.redecks,
            timeouts: self.timeouts.into_list(),
            unanswered,
            false_readies: self.false_readies,
            statistics,
            owing,
            payments: settle(&players),
            you: me.map(|me| self.table.state.members[me].name.clone()),
            saved_head: self.saved.map(|(_, found)| found),
            head: Some(chain.head()),
            keys: Some(Keys { table: chain.table(), bus: *chain.bus(), salesman }),
            format: Some(chain.format()),
            host_changes: self.host_changes,
            reseats: self.reseats,
            accounts: self.table.accounts(),
            places: self.table.places(me),
            unit: self.table.state.settings.unit(),
            players,
        };
        (report, hands)
    }

    /// Who owed what in a hand that the file ends in the middle of.
    fn unanswered(&self) -> Vec<Unanswered> {
        let Some(hand) = &self.table.hand else { return Vec::new() };
        let awaited = self.table.awaited(self.table.chain().time()).into_iter();
        awaited.map(|it| Unanswered { hand: hand.number, name: it.name, owed: it.owed }).collect()
    }

    fn verdict(&self, owing: &[Owing]) -> (Verdict, String) {
        let incomplete = |detail: String| (Verdict::Incomplete, detail);
        match (&self.flaw, self.cheats.first()) {
            (Some((line, flaw)), _)
                if !matches!(flaw, Flaw::CutOff | Flaw::Log(LogError::Fork { .. })) =>
            {
                (Verdict::Altered, format!("line {line}: {flaw}"))
            }
            (_, Some(cheat)) => (Verdict::Cheated, cheat.to_string()),
            (Some((line, flaw)), None) => incomplete(format!("line {line}: {flaw}")),
            _ if self.table.state.phase != Phase::Closed => incomplete(
                "the game is still in play, or the file is cut short; all is well so far".into(),
            ),
            _ if !owing.is_empty() => {
                let names: Vec<String> = owing.iter().map(Owing::debtor).collect();
                incomplete(format!(
                    "a reveal is missing from {}; all the rest is in order",
                    names.join(", ")
                ))
            }
            _ => (Verdict::Fair, "every signature, card, move and payout is in order".into()),
        }
    }
}

/// The change that `entry` made, if it is the host's. Starting and closing the game are no changes.
fn host_change(entry: &Entry, events: &[Event], after_hands: u32) -> Option<HostChange> {
    let Content::Notice(Notice::Host(command)) = entry.content else { return None };
    let announced = events.first()?;
    match (&announced.kind, command) {
        (Kind::HostChanged { .. }, _) | (Kind::Notice, Command::Pause | Command::Remove(_)) => {
            Some(HostChange {
                entry: entry.seq,
                after_hands,
                command,
                text: announced.text.clone(),
            })
        }
        _ => None,
    }
}

/// Audits a whole transcript on one thread.
pub fn audit_text(text: &str, options: Options) -> (Report, Vec<AuditedHand>) {
    let mut lines = (1..).zip(text.lines()).skip_while(|(_, line)| line::trim(line).is_empty());
    let Some((number, first)) = lines.next() else {
        return (*Report::unreadable("the file is empty".into()), Vec::new());
    };
    let mut audit = match Audit::open(number, first, options) {
        Ok(audit) => audit,
        Err(report) => return (*report, Vec::new()),
    };
    let checker = audit.checker();
    let _ = lines.try_for_each(|(number, line)| audit.feed(number, checker.check(line)));
    audit.finish()
}
