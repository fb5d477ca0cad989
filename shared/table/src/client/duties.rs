//! Choosing what a player sends next.

use super::{Me, Moment, Output, Pilot, Wish};
use crate::Table;
use crate::body::{Answer, Body, Move};
use crate::settings::RevealPolicy;
use crate::table::{Decision, Want};
use crate::view::Status;

/// How long a person gets to look at a result.
const RESULT_MS: u64 = 3_500;

/// How long a player who is broke gets to rebuy before he skips a hand.
const REBUY_MS: u64 = 8_000;

/// Players claim a time-out this far apart, so that one claim usually does.
const CLAIM_STAGGER_MS: u64 = 200;

impl Me {
    pub(super) fn poll(
        &mut self,
        table: &Table,
        at: Moment,
        from_snapshot: bool,
    ) -> Option<Output> {
        if let Some(visit) = self.next_visit(table, at) {
            return Some(visit);
        }
        self.outbox.abandon_if_stale(table);
        if let Some(again) = self.outbox.resend(&self.player.identity, table.chain(), at.now) {
            self.answered = self.answered.max(self.turn_in_flight(table));
            return Some(Output::Send(again));
        }
        if !self.outbox.is_idle() {
            self.outbox.due().into_iter().for_each(|due| self.wake_by(due));
            return None;
        }
        let body = self.next_body(table, at, from_snapshot)?;
        Some(Output::Send(self.outbox.send(&self.player.identity, table.chain(), body)))
    }

    fn turn_in_flight(&self, table: &Table) -> u64 {
        let decision = self.outbox.answering().and_then(|id| table.decision(id));
        decision.filter(|open| matches!(open.want, Want::Turn(_))).map_or(0, |open| open.id)
    }

    fn next_body(&mut self, table: &Table, at: Moment, from_snapshot: bool) -> Option<Body> {
        let index = table.member_of(&self.key);
        let seated = self.seat(table).is_some();
        match self.wish {
            Wish::Sit if seated => self.wish = Wish::Stay,
            Wish::Sit
                if !table.is_ending()
                    && !index.is_some_and(|me| table.is_out_of_tournament(me)) =>
            {
                let checkpoint = from_snapshot.then(|| table.latest_checkpoint());
                return Some(Body::Sit {
                    name: self.player.name.clone(),
                    secrets: self.fingerprint,
                    checkpoint,
                });
            }
            _ => {}
        }
        let index = index?;
        if !seated && table.state.members[index].barred {
            self.wish = Wish::Leave;
        }
        // What others are waiting for goes first, and the next hand's deck last.
        let mine = || table.state.decisions.iter().filter(|open| usize::from(open.member) == index);
        (self.queue.pop_front())
            .or_else(|| self.seat_request(table, index))
            .or_else(|| {
                mine()
                    .filter(|open| open.since.is_some())
                    .find_map(|open| self.answer(table, open, at))
            })
            .or_else(|| self.reveal(table, seated))
            .or_else(|| self.claim_timeout(table, index, at))
            .or_else(|| {
                mine()
                    .filter(|open| open.since.is_none())
                    .find_map(|open| self.answer(table, open, at))
            })
    }

    fn seat_request(&mut self, table: &Table, index: usize) -> Option<Body> {
        let member =
            Some(&table.state.members[index]).filter(|m| m.seat.is_some() && !table.is_ending())?;
        let (bot, returning) =
            (self.player.pilot == Pilot::Bot, std::mem::take(&mut self.returning));
        if self.wish == Wish::Leave {
            (!member.leaving).then_some(Body::Leave)
        } else if bot
            && table.is_broke(index)
            && !member.rebuying
            && table.rebuy_amount(index).is_some()
        {
            Some(Body::Rebuy)
        } else if member.status == Status::Away && !table.is_broke(index) && (bot || returning) {
            Some(Body::SitIn)
        } else {
            let games = &table.poker().filter(|poker| bot && poker.rotate.is_none())?.games;
            let pick = games[(index + table.state.hands as usize / 8) % games.len()];
            (member.choice != Some(pick)).then_some(Body::Choose(pick))
        }
    }

    fn answer(&mut self, table: &Table, decision: &Decision, at: Moment) -> Option<Body> {
        let answer = match decision.want {
            Want::Ready => {
                let broke =
                    table.is_broke(decision.member.into()) && self.player.pilot != Pilot::Bot;
                let ready = self.has_looked(if broke { REBUY_MS } else { self.pause() }, at);
                ready.then(|| Answer::Ready(table.latest_checkpoint()))?
            }
            Want::Afterword => {
                let shown = table.showable(self.seat(table)?).is_empty();
                (shown || self.has_looked(self.pause(), at)).then_some(Answer::Done)?
            }
            Want::Reveal => return self.secrets.reveal(&table.state.dealer).map(Body::Reveal),
            Want::Turn(_) => return self.own_move(table, decision.id),
            Want::Deal(duty) => self.do_duty(table, duty)?,
            Want::Buy(duty) => self.report_visit(table, decision, duty, at)?,
        };
        Some(Body::Answer { decision: decision.id, answer })
    }

    pub(super) fn do_duty(&mut self, table: &Table, duty: u64) -> Option<Answer> {
        let dealer = &table.state.dealer;
        let duty = dealer.duties().into_iter().find(|open| open.id == duty)?;
        self.secrets.answer(dealer, &duty).map(Answer::Deal)
    }

    fn pause(&self) -> u64 {
        if self.player.pilot == Pilot::Person && self.wish != Wish::Leave { RESULT_MS } else { 0 }
    }

    fn has_looked(&mut self, pause: u64, at: Moment) -> bool {
        self.result_at.is_none_or(|shown| self.is_due(shown + pause, at.now))
    }

    /// The move of a bot, or of a player who is on his way out.
    fn own_move(&mut self, table: &Table, decision: u64) -> Option<Body> {
        let (play, seat) = (&table.hand.as_ref()?.play, self.seat(table)?);
        let known = |slot| self.cards.get(&slot).copied();
        let rng = &mut self.player.seed.stream("bot", &decision);
        let action = match (self.wish, self.player.pilot) {
            (Wish::Leave, _) => play.give_up(seat, &known, rng)?,
            (_, Pilot::Bot) => play.suggest(seat, &known, rng)?,
            _ => return None,
        };
        self.compose(table, decision, action).ok()
    }

    /// The message for a move, after trying it on a copy of the hand: an illegal one would be
    /// cheating.
    pub(super) fn compose(
        &mut self,
        table: &Table,
        decision: u64,
        action: Move,
    ) -> Result<Body, String> {
        let (hand, seat) =
            table.hand.as_ref().zip(self.seat(table)).ok_or("you are not in a hand")?;
        let mut play = hand.play.clone();
        play.act(seat, &action)?;
        play.can_prove(&|slot| self.cards.get(&slot).copied())?;
        let folds = !play.live().contains(seat);
        let parting = if folds { self.secrets.parting(&table.state.dealer, seat) } else { None };
        self.answered = decision;
        Ok(Body::Answer { decision, answer: Answer::Act { action, parting } })
    }

    fn reveal(&self, table: &Table, seated: bool) -> Option<Body> {
        let gone = !seated && self.wish == Wish::Leave;
        let over = table.is_ending() && table.hand.is_none();
        let due = gone || over || table.state.settings.dealing.reveal() == RevealPolicy::Hand;
        due.then(|| self.secrets.reveal(&table.state.dealer))?.map(Body::Reveal)
    }

    fn claim_timeout(&mut self, table: &Table, index: usize, at: Moment) -> Option<Body> {
        let others = table.state.decisions.iter().filter(|open| usize::from(open.member) != index);
        let (deadline, id) =
            others.filter_map(|open| Some((table.deadline(open)?, open.id))).min()?;
        let when = deadline.saturating_add(CLAIM_STAGGER_MS * self.rank(table));
        let when = at.now.saturating_add(when.saturating_sub(at.bus_time));
        // A claim that the bus's clock does not bear out is only stale, so it is made again.
        let (claimed, again_at) = self.last_claim;
        self.is_due(if claimed == id { when.max(again_at) } else { when }, at.now).then(|| {
            self.last_claim = (id, at.now + CLAIM_STAGGER_MS);
            Body::Timeout(id)
        })
    }
}
