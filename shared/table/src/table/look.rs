//! Builds a [`View`].

use card_salesman_deck::{PublicKey, Seat, Slot};

use super::{Decision, Table, Want};
use crate::ledger::settle;
use crate::play::Known;
use crate::settings::Dealing;
use crate::view::{Clock, HandView, Phase, SeatView, Turn, View};

impl Table {
    /// The table as a spectator sees it when the bus's clock reads `now`.
    pub fn view(&self, now: u64) -> View {
        self.view_for(None, &|_| None, now)
    }

    pub(crate) fn view_for(&self, key: Option<&PublicKey>, known: Known, now: u64) -> View {
        let member = key.and_then(|key| self.member_of(key));
        let me = member.and_then(|member| self.state.members[member].seat);
        let balances = self.balances();
        let mut seats: Vec<SeatView> =
            (0..self.state.members.len()).filter_map(|m| self.seat_view(m, now)).collect();
        seats.sort_by_key(|view| view.seat);
        let stakes = self.poker().map(|poker| self.stakes(poker));
        View {
            settings: self.state.settings.clone(),
            promise: self.state.settings.dealing.promise(),
            head: self.state.chain.head(),
            phase: self.state.phase,
            waiting: self.waiting(),
            hands: self.state.hands,
            level: self.level().map(|level| level.saturating_add(1)),
            blinds: stakes.map(|stakes| [stakes.small_blind, stakes.big_blind, stakes.ante]),
            me,
            seats,
            hand: self.hand_view(me, known),
            turn: member.and_then(|member| self.turn(member, known)),
            showable: me.map(|seat| self.showable(seat)).unwrap_or_default(),
            can_rebuy: member
                .is_some_and(|m| !self.state.members[m].rebuying && self.rebuy_amount(m).is_some()),
            payments: settle(&balances),
            balances,
        }
    }

    fn seat_view(&self, index: usize, now: u64) -> Option<SeatView> {
        let member = &self.state.members[index];
        let seat = member.seat?;
        let owed = self.state.decisions.iter().filter(|open| usize::from(open.member) == index);
        Some(SeatView {
            seat,
            name: member.name.clone(),
            key: member.key,
            stack: member.stack + self.hand.as_ref().map_or(0, |hand| hand.play.net(seat)),
            status: member.status,
            connected: member.connected,
            leaving: member.leaving,
            choice: member.choice,
            clock: owed.filter_map(|open| self.clock(open, now)).min_by_key(|clock| !clock.turn),
        })
    }

    fn clock(&self, decision: &Decision, now: u64) -> Option<Clock> {
        let (turn, total) = (matches!(decision.want, Want::Turn(_)), self.allowance(decision));
        let left = self.deadline(decision)?.saturating_sub(now).min(total);
        Some(Clock { turn, left, total, bank: if turn { total - self.clock_ms() } else { 0 } })
    }

    fn hand_view(&self, me: Option<Seat>, known: Known) -> Option<HandView> {
        let hand = self.hand.as_ref().or(self.last.as_ref())?;
        let known =
            |slot| hand.exposed.get(&slot).and_then(|&(_, face)| face).or_else(|| known(slot));
        let (title, play) = (hand.play.title(), hand.play.view(me, &known));
        Some(HandView {
            number: hand.number,
            title,
            over: hand.is_over(),
            order: hand.play.order().to_vec(),
            play,
        })
    }

    pub(crate) fn turn(&self, member: usize, known: Known) -> Option<Turn> {
        let his = |open: &&Decision| {
            usize::from(open.member) == member && matches!(open.want, Want::Turn(_))
        };
        let decision = self.state.decisions.iter().find(his)?.id;
        let options = self.hand.as_ref()?.play.options(self.state.members[member].seat?, known)?;
        Some(Turn { decision, options })
    }

    pub(crate) fn showable(&self, seat: Seat) -> Vec<Slot> {
        let Some(hand) = self.hand.as_ref().filter(|hand| hand.can_expose()) else {
            return Vec::new();
        };
        hand.play
            .showable(seat)
            .into_iter()
            .filter(|slot| !hand.exposed.contains_key(slot))
            .collect()
    }

    fn waiting(&self) -> Option<String> {
        let (state, present) = (&self.state, self.candidates().count());
        let more = |needed: usize| match needed.saturating_sub(present) {
            0 | 1 => "Waiting for 1 more player".to_string(),
            missing => format!("Waiting for {missing} more players"),
        };
        match (state.phase, state.settings.wait) {
            _ if self.hand.is_some() => self.waiting_for_cards(),
            (Phase::Gathering, Some(wait)) => Some(more(wait.into())),
            (Phase::Gathering, None) => Some("Waiting for the host to start".into()),
            (Phase::Paused, _) => Some("The host has paused the game".into()),
            (Phase::Playing, _) if !self.has_quorum() => Some(more(self.quorum())),
            (Phase::Playing, _) if state.dealer.is_ready() => {
                Some("The next hand is about to start".into())
            }
            (Phase::Playing, _) => self.waiting_for_cards(),
            (Phase::Closing, _) => {
                Some("Waiting for the players to reveal their permutations".into())
            }
            (Phase::Closed, _) => None,
        }
    }

    fn waiting_for_cards(&self) -> Option<String> {
        let blocking = || {
            self.state.decisions.iter().filter(|open| self.hand.is_none() || open.since.is_some())
        };
        if blocking().any(|open| matches!(open.want, Want::Buy(_))) {
            let at = match &self.state.settings.dealing {
                Dealing::Salesman { url: Some(url), .. } => format!(" at {url}"),
                _ => String::new(),
            };
            return Some(format!("Waiting for the Salesman{at} to sell more decks"));
        }
        let dealing = blocking().filter(|open| matches!(open.want, Want::Deal(_)));
        let members = dealing.map(|open| &self.state.members[usize::from(open.member)]);
        let member = members.min_by_key(|member| member.connected)?;
        Some(if member.connected {
            "Dealing".into()
        } else {
            format!("Waiting for {} to come back", member.name)
        })
    }
}
