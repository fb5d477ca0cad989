//! The public state of Salesman dealing: the stock of decks, the hand, and reveals that are owed.

use borsh::{BorshDeserialize, BorshSerialize};

use super::debts::Debts;
use super::draw::{Hand, Job};
use super::order::largest_batch;
use super::purchase::{Deck, Outcome, Purchase};
use super::{Message, Record, Reply};
use crate::layout::Layout;
use crate::protocol::{Context, Protocol};
use crate::{Applied, Culprit, Duty, Fault, Lineup, Progress, PublicKey, Reason, Seat};

#[derive(Clone, Debug, BorshSerialize, BorshDeserialize)]
pub(crate) struct Engine {
    pub(super) key: PublicKey,
    batch: u16,
    reveal: bool,
    /// Unused decks, oldest first, all for one line-up. They outlast a change of line-up until
    /// other decks arrive, so a seat that blinks does not cost a purchase.
    pub(super) stock: Vec<Deck>,
    pub(super) purchase: Option<Purchase>,
    pub(super) hand: Option<Hand>,
    pub(crate) debts: Debts,
}

impl Engine {
    pub fn new(key: PublicKey, batch: u16, reveal: bool) -> Self {
        let debts = Debts::default();
        Self { key, batch, reveal, stock: Vec::new(), purchase: None, hand: None, debts }
    }

    pub(super) fn purchases(&self) -> impl Iterator<Item = &Purchase> {
        let redeck = self.hand.iter().flat_map(|hand| &hand.redeck).map(|(purchase, _)| purchase);
        self.purchase.iter().chain(redeck)
    }

    /// The purchase that `duty` belongs to, and the player who owes it.
    pub(super) fn purchase_of(&self, duty: u64) -> Option<(&Purchase, usize)> {
        self.purchases().find_map(|purchase| Some((purchase, purchase.debtor(duty)?)))
    }

    pub fn relay(&self, duty: u64, reply: Reply) -> Option<Message> {
        self.purchase_of(duty)?.0.wants(&reply, &self.key).then_some(Message::Reply(reply))
    }

    fn apply_to_stock(
        &mut self,
        player: usize,
        message: &Message,
        cx: &mut Context,
    ) -> Result<Applied, Fault> {
        let Some(purchase) = &mut self.purchase else { return Ok(Applied::Stale) };
        Ok(match purchase.apply(player, message, &self.key, cx)? {
            Outcome::Sold(decks) => {
                self.stock.retain(|deck| deck.lineup == purchase.lineup);
                self.stock.extend(decks);
                self.purchase = None;
                Applied::Accepted
            }
            Outcome::Waiting | Outcome::Absent => Applied::Accepted,
            Outcome::Stale => Applied::Stale,
            Outcome::Unserved(seats) => Applied::Unserved(seats),
        })
    }

    fn apply_to_hand(
        &mut self,
        duty: Duty,
        message: &Message,
        layout: &mut Layout,
        cx: &mut Context,
    ) -> Result<Applied, Fault> {
        let Some(hand) = &mut self.hand else { return Ok(Applied::Stale) };
        if let Some((purchase, _)) = &mut hand.redeck
            && let Some(player) = purchase.debtor(duty.id)
        {
            let outcome = purchase.apply(player, message, &self.key, cx);
            hand.void |= outcome.as_ref().is_err_and(|fault| fault.culprit == Culprit::Salesman);
            match outcome? {
                Outcome::Sold(mut decks) => hand.replace_deck(decks.remove(0), layout, cx),
                Outcome::Absent => hand.void = true,
                Outcome::Waiting => {}
                Outcome::Stale => return Ok(Applied::Stale),
                Outcome::Unserved(seats) => return Ok(Applied::Unserved(seats)),
            }
            return Ok(Applied::Accepted);
        }
        match (hand.jobs.get(&duty.seat).cloned(), message) {
            (Some((_, Job::Cut)), Message::Cut(coin)) => hand.cut(duty.seat, coin, cx)?,
            (Some((_, Job::Open(draws))), Message::Open(opening)) => {
                hand.step(duty.seat, &draws, opening, layout, cx)?;
            }
            _ => return Err(cx.blame(duty.seat, Reason::WrongKind)),
        }
        Ok(Applied::Accepted)
    }
}

impl Protocol for Engine {
    fn prepare(&mut self, lineup: Option<&Lineup>, cx: &mut Context) {
        self.purchase.take_if(|purchase| Some(&purchase.lineup) != lineup);
        let Some(lineup) = lineup.filter(|_| self.purchase.is_none()) else { return };
        let batch = self.batch.clamp(1, largest_batch(lineup));
        if !self.is_ready(lineup) || self.stock.len() <= usize::from(batch / 4) {
            self.purchase = Some(Purchase::new(lineup.clone(), batch, Vec::new(), cx));
        }
    }

    fn is_ready(&self, lineup: &Lineup) -> bool {
        self.stock.first().is_some_and(|deck| deck.lineup == *lineup)
    }

    fn begin(&mut self, _: &Layout, cx: &mut Context) {
        self.hand = Some(Hand::new(self.stock.remove(0), cx));
    }

    fn advance(&mut self, layout: &mut Layout, cx: &mut Context) {
        if let Some(hand) = self.hand.as_mut().filter(|hand| !hand.void) {
            hand.advance(layout, cx);
            if hand.closing && !hand.void && hand.duties().next().is_none() {
                hand.check_claims(layout, cx);
            }
        }
    }

    fn duties(&self) -> Vec<Duty> {
        let background = self.purchase.iter().flat_map(|purchase| purchase.duties(false));
        self.hand.iter().flat_map(Hand::duties).chain(background).collect()
    }

    fn apply(
        &mut self,
        duty: Duty,
        message: &crate::Message,
        layout: Option<&mut Layout>,
        cx: &mut Context,
    ) -> Result<Applied, Fault> {
        let debtor = self.purchase.as_ref().and_then(|purchase| purchase.debtor(duty.id));
        let applied = match (message, debtor, layout) {
            (crate::Message::Salesman(message), Some(player), _) => {
                self.apply_to_stock(player, message, cx)
            }
            (crate::Message::Salesman(message), None, Some(layout)) => {
                self.apply_to_hand(duty, message, layout, cx)
            }
            (crate::Message::Salesman(_), None, None) => Ok(Applied::Stale),
            _ => Err(cx.blame(duty.seat, Reason::WrongKind)),
        };
        if let Some(hand) = &mut self.hand {
            hand.void |= hand.closing && duty.urgent && applied.is_err();
        }
        applied
    }

    fn fold(
        &mut self,
        seat: Seat,
        parting: Option<&crate::Message>,
        _: &mut Layout,
        cx: &mut Context,
    ) -> Result<(), Fault> {
        parting.map_or(Ok(()), |_| Err(cx.blame(seat, Reason::WrongKind)))
    }

    fn progress(&self) -> Progress {
        match &self.hand {
            Some(hand) if hand.void => Progress::Void,
            Some(hand) if hand.duties().next().is_some() => Progress::Working,
            _ => Progress::Done,
        }
    }

    fn close(&mut self, layout: &Layout) {
        if let Some(hand) = &mut self.hand {
            hand.closing = !layout.claims.is_empty();
        }
    }

    fn end(&mut self, _: &mut Context) -> Option<Record> {
        let hand = self.hand.take()?;
        if self.reveal {
            hand.decks.iter().for_each(|used| self.debts.incur(&used.deck));
        }
        Some(Record::new(hand))
    }
}
