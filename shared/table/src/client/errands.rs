//! Trips to the Salesman.

use std::collections::BTreeMap;

use card_salesman_deck::Message;
use card_salesman_deck::salesman::{OrderForm, Reply, SealingKey};

use super::{Client, Me, Moment, Output};
use crate::Table;
use crate::body::Answer;
use crate::settings::Dealing;
use crate::table::{Decision, SALESMAN_PATIENCE_MS, Want};

/// The pause after a trip that brought nothing.
const RETRY_MS: u64 = 700;

/// A trip that takes longer than this counts as unanswered. The Salesman waits for less.
const UNANSWERED_MS: u64 = 2_500;

/// Every seat gets the same reply. They relay it this far apart, so that one copy usually does.
const RELAY_STAGGER_MS: u64 = 150;

/// By decision.
pub(super) type Errands = BTreeMap<u64, Errand>;

pub(super) struct Errand {
    began: u64,
    state: Trip,
}

enum Trip {
    Due(u64),
    Away,
    Relay(u64, Message),
}

fn duty_of(table: &Table, errand: u64) -> Option<u64> {
    match table.decision(errand)?.want {
        Want::Buy(duty) => Some(duty),
        _ => None,
    }
}

impl Client {
    /// What to post for an [`Output::Visit`]. `None` if it is no longer needed, or `sealing` is not
    /// the Salesman's.
    pub fn order(&mut self, errand: u64, sealing: &SealingKey) -> Option<OrderForm> {
        let table = self.table.as_ref()?;
        self.me.as_mut()?.secrets.order(&table.state.dealer, duty_of(table, errand)?, sealing)
    }

    /// Ends an [`Output::Visit`], with the Salesman's reply if there was one.
    pub fn visited(&mut self, errand: u64, reply: Option<Reply>, now: u64) {
        let (Some(table), Some(me)) = (&self.table, &mut self.me) else { return };
        let relay = duty_of(table, errand)
            .zip(reply)
            .and_then(|(duty, reply)| table.state.dealer.relay(duty, reply));
        let turn = now + RELAY_STAGGER_MS * me.rank(table);
        if let Some(errand) = me.errands.get_mut(&errand) {
            errand.state =
                relay.map_or(Trip::Due(now + RETRY_MS), |message| Trip::Relay(turn, message));
        }
    }
}

impl Me {
    pub(super) fn next_visit(&mut self, table: &Table, at: Moment) -> Option<Output> {
        self.errands.retain(|&errand, _| table.decision(errand).is_some());
        let Dealing::Salesman { url, .. } = &table.state.settings.dealing else { return None };
        let me = table.member_of(&self.key)?;
        let mine =
            |open: &&Decision| usize::from(open.member) == me && matches!(open.want, Want::Buy(_));
        for decision in table.state.decisions.iter().filter(mine) {
            let fresh = Errand { began: at.now, state: Trip::Due(at.now) };
            let errand = self.errands.entry(decision.id).or_insert(fresh);
            match errand.state {
                Trip::Due(due) if due <= at.now => {
                    errand.state = Trip::Away;
                    return Some(Output::Visit { errand: decision.id, url: url.clone() });
                }
                Trip::Due(due) => self.wake_by(due),
                Trip::Away | Trip::Relay(..) => {}
            }
        }
        None
    }

    /// The Salesman's reply, or in mid-hand and after long enough, word that there is none.
    pub(super) fn report_visit(
        &mut self,
        table: &Table,
        decision: &Decision,
        duty: u64,
        at: Moment,
    ) -> Option<Answer> {
        let errand = self.errands.get(&decision.id)?;
        if let Trip::Relay(turn, message) = &errand.state {
            let (turn, message) = (*turn, message.clone());
            self.is_due(turn, at.now).then_some(())?;
            self.errands.get_mut(&decision.id)?.state = Trip::Due(at.now + RETRY_MS);
            return Some(Answer::Deal(message));
        }
        let patience =
            decision.since?.saturating_add(SALESMAN_PATIENCE_MS).saturating_sub(at.bus_time);
        let give_up = at.now.saturating_add(patience).max(errand.began + UNANSWERED_MS);
        self.is_due(give_up, at.now).then(|| self.do_duty(table, duty))?
    }
}
