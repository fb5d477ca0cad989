//! The Salesman's service in memory.

use std::collections::BTreeMap;

use card_salesman_deck::salesman::{OpenOrder, OrderForm, Reply, Sale, Salesman};
use card_salesman_deck::{Digest, Identity, Seed};
use rand::rngs::StdRng;

/// Changes the Δs of a sale, by deck and lane.
pub(crate) type Rig = Box<dyn FnMut(&mut Vec<Vec<Vec<u16>>>)>;

pub(crate) struct Shop {
    pub salesman: Salesman,
    pub away_until: u64,
    pub rig: Option<Rig>,
    seed: Seed,
    waiting: BTreeMap<Digest, Vec<OpenOrder>>,
    sold: BTreeMap<Digest, Sale>,
}

impl Shop {
    pub fn new(seed: Seed, now: u64, rng: &mut StdRng) -> Self {
        let salesman = Salesman::new(seed.clone(), now, rng);
        Self {
            salesman,
            away_until: 0,
            rig: None,
            seed,
            waiting: BTreeMap::new(),
            sold: BTreeMap::new(),
        }
    }

    pub fn restart(&mut self, now: u64, rng: &mut StdRng) {
        self.salesman = Salesman::new(self.seed.clone(), now, rng);
        self.waiting.clear();
        self.sold.clear();
    }

    /// Takes a form. `None` means that the request waits for the other seats' orders.
    pub fn order(&mut self, form: &OrderForm, out_of_patience: bool) -> Option<Reply> {
        let terms = form.terms.digest();
        if let Some(sale) = self.sold.get(&terms) {
            return Some(Reply::Sale(sale.clone()));
        }
        let (waiting, mut bad) = (self.waiting.entry(terms).or_default(), Vec::new());
        for order in &form.orders {
            if waiting.iter().all(|open| open.seat() != order.seat()) {
                match self.salesman.open(&form.terms, order) {
                    Ok(open) => waiting.push(open),
                    Err(_) => bad.push(order),
                }
            }
        }
        let seats = form.terms.lineup().players().iter().map(|player| player.seat);
        let missing: Vec<_> =
            seats.filter(|&seat| waiting.iter().all(|open| open.seat() != seat)).collect();
        if let Some(rig) = self.rig.as_mut().filter(|_| !bad.is_empty()) {
            // A false Salesman sells to a partner whatever that one has committed to.
            let mut deltas = Vec::new();
            rig(&mut deltas);
            let sale = Sale::sign(&Identity::from_seed(&self.seed), terms, deltas);
            return Some(Reply::Sale(self.sold.entry(terms).or_insert(sale).clone()));
        }
        if !missing.is_empty() {
            let refuse =
                || Reply::Refusal(Box::new(self.salesman.refuse(&form.terms, missing, &bad)));
            return (out_of_patience || !bad.is_empty()).then(refuse);
        }
        let mut sale = self.salesman.sell(&form.terms, self.waiting.remove(&terms)?).ok()?;
        if let Some(rig) = &mut self.rig {
            rig(&mut sale.deltas);
            sale = Sale::sign(&Identity::from_seed(&self.seed), terms, sale.deltas);
        }
        self.sold.insert(terms, sale.clone());
        Some(Reply::Sale(sale))
    }
}
