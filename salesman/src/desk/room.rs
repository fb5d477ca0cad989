//! Orders that wait for the rest of their table's, and the sales made lately.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use card_salesman_deck::salesman::{OpenOrder, Sale};
use card_salesman_deck::{Digest, Seats};
use tokio::{sync::watch, time::Instant};

use crate::limits::{ORDER_LIFE, RECENT_SALES_BYTES};

/// An order that was found good.
pub(super) struct Good {
    pub order: OpenOrder,
    /// Of the sealed order, which need not be opened again when its seat asks again.
    pub fingerprint: Digest,
    pub places: usize,
}

/// The orders for one sale.
struct Party {
    orders: Vec<Good>,
    /// Who has ordered. Stays whole while the orders are away being sold.
    seats: Seats,
    places: usize,
    expires: Instant,
    /// Dropped with the party, which wakes those who wait for it.
    over: watch::Sender<()>,
}

/// What filing some orders came to.
pub(super) enum Filed {
    /// These are everybody's. Sell them, and call [`Room::settle`].
    Complete(Vec<OpenOrder>),
    Waiting,
    NoRoom,
}

pub(super) struct Room {
    free: usize,
    parties: HashMap<Digest, Party>,
    sales: HashMap<Digest, Arc<Sale>>,
    /// Oldest first, with their sizes.
    sold: VecDeque<(Digest, usize)>,
    sold_bytes: usize,
}

impl Room {
    pub fn new(places: usize) -> Self {
        let (parties, sales, sold) = Default::default();
        Self { free: places, parties, sales, sold, sold_bytes: 0 }
    }

    pub fn sale(&self, terms: &Digest) -> Option<Arc<Sale>> {
        self.sales.get(terms).cloned()
    }

    /// The seats that have a good order here.
    pub fn seats(&self, terms: &Digest) -> Seats {
        self.parties.get(terms).map(|party| party.seats).unwrap_or_default()
    }

    pub fn holds(&self, terms: &Digest, fingerprint: &Digest) -> bool {
        let orders = self.parties.get(terms).map_or(&[][..], |party| &party.orders);
        orders.iter().any(|good| good.fingerprint == *fingerprint)
    }

    /// Closes when the orders for `terms` have been sold or wiped.
    pub fn watch(&self, terms: &Digest) -> Option<watch::Receiver<()>> {
        self.parties.get(terms).map(|party| party.over.subscribe())
    }

    /// Keeps each seat's first good order. Orders that complete a sale need no room.
    pub fn file(&mut self, terms: Digest, everybody: Seats, mut orders: Vec<Good>) -> Filed {
        let mut seats = self.seats(&terms);
        orders.retain(|good| {
            let seat = good.order.seat();
            let is_first = !seats.contains(seat);
            seats = seats | Seats::only(seat);
            is_first
        });
        if orders.is_empty() || self.sales.contains_key(&terms) {
            return Filed::Waiting;
        }
        let complete = seats == everybody;
        let places = if complete { 0 } else { orders.iter().map(|good| good.places).sum() };
        let Some(free) = self.free.checked_sub(places) else { return Filed::NoRoom };
        let party = self.parties.entry(terms).or_insert_with(|| Party {
            orders: Vec::new(),
            seats,
            places: 0,
            expires: Instant::now(),
            over: watch::Sender::new(()),
        });
        (self.free, party.places) = (free, party.places + places);
        (party.seats, party.expires) = (seats, Instant::now() + ORDER_LIFE);
        party.orders.extend(orders);
        if !complete {
            return Filed::Waiting;
        }
        Filed::Complete(party.orders.drain(..).map(|good| good.order).collect())
    }

    /// Ends the wait for `terms`. A sale is public, and is kept for those who ask late.
    pub fn settle(&mut self, terms: &Digest, sale: Option<Arc<Sale>>) {
        self.free += self.parties.remove(terms).map_or(0, |party| party.places);
        let Some(sale) = sale else { return };
        let lists = sale.deltas.iter().flatten();
        let bytes = 512 + lists.map(|delta| 64 + 2 * delta.len()).sum::<usize>();
        self.sales.insert(*terms, sale);
        self.sold.push_back((*terms, bytes));
        self.sold_bytes += bytes;
        while self.sold_bytes > RECENT_SALES_BYTES
            && let Some((oldest, bytes)) = self.sold.pop_front()
        {
            self.sales.remove(&oldest);
            self.sold_bytes -= bytes;
        }
    }

    /// Wipes the orders that have waited too long, and gives the places that are free.
    pub fn expire(&mut self, now: Instant) -> usize {
        let expired = self.parties.extract_if(|_, party| party.expires <= now);
        self.free += expired.map(|(_, party)| party.places).sum::<usize>();
        self.free
    }
}
