//! The public state of dealing at one table.
//!
//! The dealer is the same for every protocol. It checks the game's requests and notes them in the
//! hand's [`Layout`], runs the tosses, and passes all else to the protocol's [`Engine`]. After each
//! change the engine compares the layout with what it has delivered, and opens duties for the rest.

use borsh::{BorshDeserialize, BorshSerialize};
use serde::{Deserialize, Serialize};

use crate::journal::{Fact, Note};
use crate::layout::Layout;
use crate::protocol::{Context, Protocol};
use crate::salesman::{self, Record, Reply, Reveal, StandInMessage, StoodIn};
use crate::toss::Tosses;
use crate::{
    Applied, Blob, Digest, Duty, Extension, Fault, Hex, Lineup, Misuse, Progress, PublicKey,
    Redeck, Request, Seat, Seats, Seed, Slot, Task, commutative, trustless,
};

/// The choice of protocol.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dealing {
    /// Fortune and Merritt's: a third party sells decks, and could read them.
    Salesman {
        /// The Salesman's key.
        key: PublicKey,
        /// How many decks to buy at a time. Cut down where an order would be too large.
        batch: u16,
        /// Whether seats owe their permutations after play.
        reveal: bool,
    },
    /// The seats shuffle with proofs. Nobody else takes part, and nothing is revealed afterwards.
    Trustless,
    /// Pelé's: the seats lock the deck in turn, with no proofs. Cheating is found only when the
    /// keys are revealed, in [`Dealer::close`], and a hand does not survive a dropout.
    Commutative,
}

/// What a seat sends to discharge a [`Duty`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, BorshSerialize, BorshDeserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(rename = "DeckMessage"))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Message {
    /// Under [`Dealing::Salesman`].
    Salesman(salesman::Message),
    /// Under [`Dealing::Trustless`]: points and scalars, laid out as the duty dictates.
    Trustless(Blob),
    /// For a toss, under any protocol: the commitment to a coin, and then the coin.
    Toss(Digest),
    /// Under [`Dealing::Commutative`]: points or a seed, laid out as the duty dictates.
    Commutative(Blob),
}

/// The public state of the chosen protocol.
// Released layout: checkpoints hash these Borsh bytes. See the note on `Dealer`.
#[derive(Clone, Debug, BorshSerialize, BorshDeserialize)]
pub(crate) enum Engine {
    Salesman(Box<salesman::Engine>),
    Trustless(Box<trustless::Engine>),
    Commutative(Box<commutative::Engine>),
}

impl Engine {
    fn get(&self) -> &dyn Protocol {
        match self {
            Self::Salesman(engine) => &**engine,
            Self::Trustless(engine) => &**engine,
            Self::Commutative(engine) => &**engine,
        }
    }

    fn get_mut(&mut self) -> &mut dyn Protocol {
        match self {
            Self::Salesman(engine) => &mut **engine,
            Self::Trustless(engine) => &mut **engine,
            Self::Commutative(engine) => &mut **engine,
        }
    }
}

/// The public state of dealing at one table: a pure function of the calls made on it.
///
/// For each hand: [`prepare`](Self::prepare) until [`is_ready`](Self::is_ready), then
/// [`begin`](Self::begin), [`request`](Self::request) cards, and [`end`](Self::end). All the while,
/// [`apply`](Self::apply) the seats' answers to its [`duties`](Self::duties).
// Released layout. A table encodes its dealer with Borsh between hands, stores the bytes as a
// snapshot and hashes them into a checkpoint that players sign. So in this type, and in every type
// marked "Released layout", the fields and variants keep their order and their types; private names
// may change. `Layout`, `Toss` and each engine's hand exist only within a hand, and are free.
#[derive(Clone, Debug, BorshSerialize, BorshDeserialize)]
pub struct Dealer {
    cx: Context,
    /// Who will play the next hand.
    next: Option<Lineup>,
    /// What the game has asked for in this hand; `None` between hands.
    pub(crate) layout: Option<Layout>,
    pub(crate) engine: Engine,
    pub(crate) tosses: Tosses,
    /// How many hands have begun.
    hands: u64,
    /// Whether [`Self::close`] has been called in this hand.
    closed: bool,
}

impl Dealer {
    /// `table` must name this table alone: every secret and proof is bound to it.
    pub fn new(dealing: &Dealing, table: Digest) -> Self {
        let engine = match *dealing {
            Dealing::Salesman { key, batch, reveal } => {
                Engine::Salesman(Box::new(salesman::Engine::new(key, batch, reveal)))
            }
            Dealing::Trustless => Engine::Trustless(Box::default()),
            Dealing::Commutative => Engine::Commutative(Box::default()),
        };
        Self {
            cx: Context::new(table),
            next: None,
            layout: None,
            engine,
            tosses: Tosses::default(),
            hands: 0,
            closed: false,
        }
    }

    /// The dealer with these options, or with the extension that was stored beside it. Use it
    /// before the first deck is made, or straight after decoding.
    pub fn with_extension(mut self, extension: Extension) -> Self {
        self.cx.extension = extension;
        self
    }

    /// What the dealer's own encoding leaves out.
    pub fn extension(&self) -> &Extension {
        &self.cx.extension
    }

    /// From now on, keeps a [journal](crate::journal). It is no part of the dealer's encoding.
    #[doc(hidden)]
    pub fn keep_journal(&mut self) {
        self.cx.journal.get_or_insert_default();
    }

    /// The journal of the hand in play, which is empty if none is kept. Call it once, just before
    /// [`end`](Self::end).
    #[doc(hidden)]
    pub fn take_journal(&mut self) -> Vec<Note> {
        let Some(journal) = &mut self.cx.journal else { return Vec::new() };
        let mut notes = std::mem::take(&mut journal.hand);
        let Some(layout) = &self.layout else { return notes };
        for slot in layout.used_slots() {
            let before_it_was_retired = || layout.current_or_retired(slot)?.face;
            if let Some(card) = self.face(slot).or_else(before_it_was_retired) {
                let point = Hex(trustless::card_point(card).bytes);
                notes
                    .push(Note { entry: self.cx.position, fact: Fact::Face { slot, card, point } });
            }
        }
        notes
    }

    /// Tells where the log stands. Faults cite `position`, and new decks are bound to `head`.
    pub fn observe(&mut self, position: u64, head: Digest) {
        self.cx.position = position;
        self.cx.head = head;
    }

    /// Says who will play the next hand, so that its deck is made while this one is played.
    pub fn prepare(&mut self, lineup: Option<Lineup>) {
        self.next = lineup.filter(|lineup| lineup.check().is_ok());
        self.engine.get_mut().prepare(self.next.as_ref(), &mut self.cx);
    }

    /// Whether a hand can begin.
    pub fn is_ready(&self) -> bool {
        let stocked = |lineup| self.engine.get().is_ready(lineup);
        self.layout.is_none() && self.next.as_ref().is_some_and(stocked)
    }

    /// Begins a hand. `face_up` reserves the slots that can only ever be dealt to the public.
    pub fn begin(&mut self, face_up: &[Slot]) -> Result<(), Misuse> {
        if !self.is_ready() {
            return Err(Misuse::NotReady);
        }
        let lineup = self.next.clone().ok_or(Misuse::NotReady)?;
        if face_up.len() > lineup.cards.into() {
            return Err(Misuse::Exhausted);
        }
        let layout = Layout::new(lineup, face_up);
        self.engine.get_mut().begin(&layout, &mut self.cx);
        self.engine.get_mut().prepare(self.next.as_ref(), &mut self.cx);
        self.layout = Some(layout);
        self.hands += 1;
        self.advance();
        Ok(())
    }

    /// Asks for cards. Requests made together travel together; if one is refused, all are.
    pub fn request(&mut self, requests: &[Request]) -> Result<(), Misuse> {
        // Work on a copy, so that a refusal leaves the layout as it was.
        let mut layout = self.layout.clone().ok_or(Misuse::NoHand)?;
        if self.closed && !requests.iter().all(|request| matches!(request, Request::Show { .. })) {
            return Err(Misuse::Closed);
        }
        requests.iter().try_for_each(|request| layout.request(request, self.cx.position))?;
        for request in requests {
            self.cx.note(|| Fact::Asked(request.clone()));
            if let &Request::Toss { id } = request {
                self.tosses.start(id, self.hands, layout.members, &mut self.cx);
            }
        }
        self.layout = Some(layout);
        self.advance();
        Ok(())
    }

    /// Who must speak now.
    pub fn duties(&self) -> Vec<Duty> {
        let mut duties = self.engine.get().duties();
        if self.engine.get().progress() != Progress::Void {
            duties.extend(self.tosses.duties());
        }
        duties
    }

    /// Checks and applies `seat`'s answer to the duty numbered `duty`. After a [`Fault`] of a seat,
    /// [`remove`](Self::remove) the culprit, and leave that seat out of the next line-up.
    pub fn apply(&mut self, seat: Seat, duty: u64, message: &Message) -> Result<Applied, Fault> {
        let open = self.duties().into_iter().find(|open| open.id == duty && open.seat == seat);
        let Some(duty) = open else { return Ok(Applied::Stale) };
        if duty.task == Task::Toss {
            return self.tosses.apply(duty, message, &mut self.cx).map(|()| Applied::Accepted);
        }
        let earlier_faults = self.cx.faults.len();
        let engine = self.engine.get_mut();
        let applied = engine.apply(duty, message, self.layout.as_mut(), &mut self.cx)?;
        self.advance();
        // The message may have completed the evidence against an earlier one.
        if self.cx.faults.len() > earlier_faults {
            return Err(self.cx.faults.remove(earlier_faults));
        }
        Ok(applied)
    }

    /// Notes that `seat` has folded. `parting` is what
    /// [`Secrets::parting`](crate::Secrets::parting) gave that seat, if it folded of its own
    /// accord.
    pub fn fold(&mut self, seat: Seat, parting: Option<&Message>) -> Result<(), Fault> {
        self.fold_with_reach(seat, 0, parting)
    }

    /// Whether a fold by `seat`, of its own accord, must carry a parting message.
    pub fn wants_parting(&self, seat: Seat) -> bool {
        let (Engine::Trustless(_), Some(layout)) = (&self.engine, &self.layout) else {
            return false;
        };
        // With one seat left no card is dealt, and the shares would only show what was to come.
        let ends_the_hand = layout.live.without(seat).iter().count() < 2;
        !(self.cx.extension.releases && ends_the_hand)
    }

    /// As [`fold`](Self::fold), in a game that could still deal `stub_reach` cards from the stub to
    /// the other live seats. `parting` then comes from
    /// [`Secrets::parting_with_reach`](crate::Secrets::parting_with_reach).
    pub fn fold_with_reach(
        &mut self,
        seat: Seat,
        stub_reach: u16,
        parting: Option<&Message>,
    ) -> Result<(), Fault> {
        if let Some(layout) = self.layout.as_mut().filter(|layout| layout.live.contains(seat)) {
            layout.live = layout.live.without(seat);
            self.engine.get_mut().fold(seat, stub_reach, parting, layout, &mut self.cx)?;
            self.advance();
        }
        Ok(())
    }

    /// Goes on without `seat` for the rest of the hand, by a re-deck if one is needed. A card that
    /// only that seat had seen goes back into the stub, even if the seat was about to show it.
    pub fn remove(&mut self, seat: Seat) {
        if let Some(layout) = &mut self.layout {
            layout.remove(seat);
        }
        self.advance();
    }

    /// The seats that still take part in dealing this hand, folded or not.
    pub fn members(&self) -> Seats {
        self.layout.as_ref().map(|layout| layout.members).unwrap_or_default()
    }

    /// How far the requests have got.
    pub fn progress(&self) -> Progress {
        match self.engine.get().progress() {
            Progress::Done if self.tosses.duties().next().is_some() => Progress::Working,
            progress => progress,
        }
    }

    /// The card in `slot`, if it is public. Once a commutative hand has passed its audit, that is
    /// every slot that ever held one.
    pub fn face(&self, slot: Slot) -> Option<u16> {
        let shown = self.layout.as_ref()?.slots.get(&slot).and_then(|owed| owed.face);
        match &self.engine {
            Engine::Commutative(engine) => shown.or_else(|| engine.revealed(slot)),
            _ => shown,
        }
    }

    /// The re-decks of this hand so far.
    pub fn redecks(&self) -> &[Redeck] {
        &self.cx.redecks
    }

    /// What the toss `id` came to: `None` while it is pending, and the seats that were removed
    /// before it was complete if it has failed. The value is public.
    pub fn toss(&self, id: u32) -> Option<Result<Seed, Seats>> {
        self.tosses.outcome(id)
    }

    /// Whether a hand can go on after [`remove`](Self::remove).
    pub fn survives_dropouts(&self) -> bool {
        !matches!(self.engine, Engine::Commutative(_))
    }

    /// Starts the checks that wait for the end of the game. The result is final only once
    /// [`progress`](Self::progress) is then `Done`; after a [`Fault`] it is `Void`.
    ///
    /// A fault for which no message is needed is at once in [`take_fault`](Self::take_fault).
    /// From now on, only [`Request::Show`] is taken.
    pub fn close(&mut self) {
        if !self.closed
            && let Some(layout) = &self.layout
        {
            self.closed = true;
            self.engine.get_mut().close(layout);
            self.advance();
        }
    }

    /// A fault that no call has returned: a false shuffle in a deck that was abandoned, or a false
    /// claim. Ask after every call that changes the dealer, until there is none.
    pub fn take_fault(&mut self) -> Option<Fault> {
        if self.cx.faults.is_empty() { None } else { Some(self.cx.faults.remove(0)) }
    }

    /// Ends the hand. Under Salesman dealing, returns what the reveal is to be checked against.
    pub fn end(&mut self) -> Option<Record> {
        self.layout.take()?;
        self.cx.redecks.clear();
        self.tosses = Tosses::default();
        self.closed = false;
        self.engine.get_mut().end(&mut self.cx)
    }

    /// The message that answers a [`Task::Buy`] duty, if `reply` is the
    /// Salesman's and would move the purchase on.
    pub fn relay(&self, duty: u64, reply: Reply) -> Option<Message> {
        self.salesman()?.relay(duty, reply).map(Message::Salesman)
    }

    /// Whether `key` owes the permutations of a finished hand.
    pub fn is_owed_by(&self, key: &PublicKey) -> bool {
        self.salesman().is_some_and(|engine| engine.debts.next_for(key).is_some())
    }

    /// Strikes off the debt that `reveal` is for; false if `key` has none such. Whether the reveal
    /// is true is for [`Record::check`] to say.
    pub fn settle(&mut self, key: &PublicKey, reveal: &Reveal) -> bool {
        match &mut self.engine {
            Engine::Salesman(engine) => engine.debts.settle(key, reveal),
            _ => false,
        }
    }

    /// Checks and applies what the Salesman says as a stand-in. The caller must have checked that
    /// the Salesman signed it. After a fault with [`Reason::FalseStandIn`](crate::Reason) nothing
    /// has changed, and the hand goes on.
    pub fn apply_stand_in(&mut self, message: &StandInMessage) -> Result<StoodIn, Fault> {
        let stood_in = match &mut self.engine {
            Engine::Salesman(engine) if self.cx.extension.stand_in => {
                engine.apply_stand_in(message, self.layout.as_mut(), &mut self.cx)?
            }
            _ => StoodIn::Stale,
        };
        self.advance();
        Ok(stood_in)
    }

    pub(crate) fn salesman(&self) -> Option<&salesman::Engine> {
        match &self.engine {
            Engine::Salesman(engine) => Some(engine),
            _ => None,
        }
    }

    /// Opens and closes duties to suit the layout. Follows every change within a hand.
    fn advance(&mut self) {
        if let Some(layout) = &mut self.layout {
            self.engine.get_mut().advance(layout, &mut self.cx);
            self.tosses.advance(layout.members);
        }
    }
}
