//! The Salesman's desk: it opens orders, holds them until a table's are all there, and sells.
//!
//! Nothing here is ever written to disk.

mod room;
#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard};
use std::{num::NonZero, time::Duration};

use card_salesman_deck::salesman::{
    Order, OrderError, OrderForm, Refusal, Sale, Salesman, SealingKey,
};
use card_salesman_deck::{Digest, PublicKey, Seat, Seats, Seed, hash};
use card_salesman_table::wire::{Code, Problem};
use tokio::sync::Semaphore;
use tokio::time::{Instant, sleep, timeout};

use room::{Filed, Good, Room};

use crate::limits::{
    FORMS_IN_LINE, Limits, ORDER_POLL_TIME, ORDERS_IN_FORM, PLACE_BYTES, SEALING_KEY_LIFE,
};
use crate::problem::{problem, shutting_down};
use crate::tasks::{Tasks, lock, now};
use crate::{metrics::Metrics, net::Visitor};

pub(crate) struct Desk {
    salesman: RwLock<Salesman>,
    room: Mutex<Room>,
    limits: Limits,
    metrics: Arc<Metrics>,
    /// Forms being checked. There is one for each core.
    clerks: Arc<Semaphore>,
    /// Forms that wait for a clerk.
    line: Semaphore,
}

/// The answer to an order form.
pub(crate) enum Answer {
    Sold(Arc<Sale>),
    /// Some seats have not ordered yet.
    Waiting(Refusal, Problem),
    /// An order is bad, or there is no room for it.
    Refused(Refusal, Problem),
}

/// An order form whose terms are sound.
struct Form {
    form: OrderForm,
    terms: Digest,
    everybody: Seats,
}

/// Why a form gets no sale, with the places in it of the orders that are bad.
struct Setback(Problem, Vec<usize>);

impl Desk {
    pub fn open(seed: Seed, limits: Limits, metrics: Arc<Metrics>, tasks: &Tasks) -> Arc<Self> {
        let cores = std::thread::available_parallelism().map_or(1, NonZero::get);
        let desk = Arc::new(Self {
            salesman: RwLock::new(Salesman::new(seed, now(), &mut rand::rng())),
            room: Mutex::new(Room::new(limits.max_waiting_orders)),
            limits,
            metrics,
            clerks: Arc::new(Semaphore::new(cores)),
            line: Semaphore::new(FORMS_IN_LINE),
        });
        tasks.running.spawn(tasks.stop.clone().run_until_cancelled_owned(desk.clone().tidy(cores)));
        desk
    }

    /// Wipes old orders and old sealing keys.
    async fn tidy(self: Arc<Self>, cores: usize) {
        let mut rotated = Instant::now();
        loop {
            sleep(Duration::from_secs(1)).await;
            let free = lock(&self.room).expire(Instant::now());
            self.metrics.waiting_orders.set((self.limits.max_waiting_orders - free) as i64);
            if rotated.elapsed() >= SEALING_KEY_LIFE {
                // With every clerk idle, nobody holds the lock for long.
                let _idle = self.clerks.acquire_many(cores as u32).await;
                let mut salesman = self.salesman.write().unwrap_or_else(PoisonError::into_inner);
                salesman.rotate(now(), &mut rand::rng());
                rotated = Instant::now();
            }
        }
    }

    fn salesman(&self) -> RwLockReadGuard<'_, Salesman> {
        self.salesman.read().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn key(&self) -> PublicKey {
        self.salesman().key()
    }

    pub fn sealing_key(&self) -> SealingKey {
        self.salesman().sealing_key().clone()
    }

    /// Takes `form`, and waits a moment for the other seats' orders.
    pub async fn order(
        self: &Arc<Self>,
        form: OrderForm,
        from: &Visitor,
    ) -> Result<Answer, Problem> {
        let form = Arc::new(Form::new(form)?);
        let sold = || lock(&self.room).sale(&form.terms).map(Answer::Sold);
        if let Some(answer) = sold() {
            return Ok(answer);
        }
        let setback = self.queue(&form, from).await?;
        if setback.is_none() {
            self.wait(&form).await;
        }
        let room = lock(&self.room);
        if let Some(sale) = room.sale(&form.terms) {
            return Ok(Answer::Sold(sale));
        }
        let ordered = room.seats(&form.terms);
        drop(room);
        let missing: Vec<Seat> =
            form.everybody.iter().filter(|&seat| !ordered.contains(seat)).collect();
        let refuse =
            |bad: &[&Order]| self.salesman().refuse(&form.form.terms, missing.clone(), bad);
        Ok(match setback {
            Some(Setback(problem, bad)) => {
                let bad: Vec<&Order> = bad.iter().map(|&at| &form.form.orders[at]).collect();
                Answer::Refused(refuse(&bad), problem)
            }
            None => {
                let error = format!("the Salesman is waiting for the orders of seats {missing:?}");
                Answer::Waiting(refuse(&[]), problem(Code::Busy, error))
            }
        })
    }

    /// Has a clerk check `form`. A form with every seat's order always gets its turn, so that a
    /// crowd can slow the Salesman down but not shut a table out.
    async fn queue(
        self: &Arc<Self>,
        form: &Arc<Form>,
        from: &Visitor,
    ) -> Result<Option<Setback>, Problem> {
        let _turn = from.take_turn().await;
        let place = self.line.try_acquire();
        let seats: Seats = form.form.orders.iter().map(Order::seat).collect();
        if place.is_err() && seats != form.everybody {
            return Ok(Some(crowded(format!(
                "{FORMS_IN_LINE} order forms may wait to be checked"
            ))));
        }
        let clerk = self.clerks.clone().acquire_owned().await;
        let (desk, form) = (self.clone(), form.clone());
        let checked = tokio::task::spawn_blocking(move || {
            let _clerk = clerk;
            desk.check(&form)
        });
        checked.await.map_err(|_| shutting_down())
    }

    /// Opens and files the orders, and sells if they were the last.
    fn check(&self, form: &Form) -> Option<Setback> {
        let (mut good, mut bad, mut cause) = (Vec::new(), Vec::new(), None);
        for (at, order) in form.form.orders.iter().enumerate() {
            match self.open_order(form, order) {
                Ok(opened) => good.extend(opened),
                Err(error) => {
                    bad.push(at);
                    cause.get_or_insert(error);
                }
            }
        }
        let filed = lock(&self.room).file(form.terms, form.everybody, good);
        match filed {
            Filed::Complete(orders) => {
                let sale = self.salesman().sell(&form.form.terms, orders).map(Arc::new);
                lock(&self.room).settle(&form.terms, sale.as_ref().ok().cloned());
                self.metrics.sales.inc_by(sale.is_ok().into());
                cause = sale.err();
            }
            Filed::NoRoom if cause.is_none() => {
                return Some(crowded(format!(
                    "{} orders may wait",
                    self.limits.max_waiting_orders
                )));
            }
            Filed::NoRoom | Filed::Waiting => {}
        }
        cause.map(|cause| Setback(problem(Code::Invalid, cause), bad))
    }

    /// `None` if this very order is here already, or has been sold.
    fn open_order(&self, form: &Form, order: &Order) -> Result<Option<Good>, OrderError> {
        let fingerprint = hash("waiting-order", order);
        let room = lock(&self.room);
        if room.holds(&form.terms, &fingerprint) || room.sale(&form.terms).is_some() {
            return Ok(None);
        }
        drop(room);
        let places = borsh::object_length(order).unwrap_or(0).div_ceil(PLACE_BYTES);
        let order = self.salesman().open(&form.form.terms, order)?;
        Ok(Some(Good { order, fingerprint, places }))
    }

    async fn wait(&self, form: &Form) {
        let Some(mut over) = lock(&self.room).watch(&form.terms) else { return };
        let late = timeout(ORDER_POLL_TIME, over.changed()).await.is_err();
        // Nobody is missing while the sale is being made.
        if late && lock(&self.room).seats(&form.terms) == form.everybody {
            _ = over.changed().await;
        }
    }
}

impl Form {
    fn new(form: OrderForm) -> Result<Self, Problem> {
        form.terms.check().map_err(|error| problem(Code::Invalid, error))?;
        if form.orders.len() > ORDERS_IN_FORM {
            let error = format!("a form holds at most {ORDERS_IN_FORM} orders");
            return Err(problem(Code::TooLarge, error));
        }
        let everybody = form.terms.lineup().players().iter().map(|player| player.seat).collect();
        Ok(Self { terms: form.terms.digest(), everybody, form })
    }
}

fn crowded(limit: String) -> Setback {
    let error = format!("at most {limit}: send every seat's order in one form");
    Setback(problem(Code::Busy, error), Vec::new())
}
