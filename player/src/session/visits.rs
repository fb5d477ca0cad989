//! Trips to the Salesman, which run beside the play.

use std::time::Duration;

use card_salesman_deck::salesman::{OrderForm, Reply, SealingKey};
use card_salesman_table::wire::OrderResponse;
use tokio::task::JoinSet;

use crate::net::Api;

/// For each request. The Salesman holds an order for less than two seconds.
const LEG_TIME: Duration = Duration::from_secs(10);

/// How far a trip has got.
pub enum Step {
    /// Time to order.
    Key(SealingKey),
    /// Over, with the Salesman's reply if there was one.
    Back(Option<Reply>),
}

#[derive(Default)]
pub struct Visits {
    salesman: Option<Api>,
    trips: JoinSet<(u64, Step)>,
}

impl Visits {
    /// Sets out for the Salesman's sealing key. A table has one Salesman, so `address` never changes.
    pub fn begin(&mut self, errand: u64, address: &str) {
        self.salesman = self.salesman.take().or_else(|| Api::new(address).ok());
        self.travel(errand, async |api| {
            api.call(api.get("salesman/key")).await.ok().map(Step::Key)
        });
    }

    pub fn order(&mut self, errand: u64, form: OrderForm) {
        self.travel(errand, async move |api| {
            let response: OrderResponse = api.ask(api.post("salesman/orders", &form)).await.ok()?;
            Some(Step::Back(response.reply))
        });
    }

    fn travel<F>(&mut self, errand: u64, leg: impl FnOnce(Api) -> F)
    where
        F: Future<Output = Option<Step>> + Send + 'static,
    {
        let leg = self.salesman.clone().map(leg);
        self.trips.spawn(async move {
            let step = async { tokio::time::timeout(LEG_TIME, leg?).await.ok()? };
            (errand, step.await.unwrap_or(Step::Back(None)))
        });
    }

    /// The next trip to get further; `None` if none is under way.
    pub async fn next(&mut self) -> Option<(u64, Step)> {
        self.trips.join_next().await?.ok()
    }
}
