//! Players who have committed to a batch of decks, and can order it.

use card_salesman_deck::salesman::{OrderForm, Refusal, Reply, Sale, SealingKey};
use card_salesman_deck::{Applied, Dealer, Dealing, Lineup, Player, Secrets, Seed, hash};
use card_salesman_table::wire::{Info, OrderResponse, Problem};

use super::{Node, identity};

pub struct Buyers {
    pub sealing: SealingKey,
    dealer: Dealer,
    secrets: Vec<Secrets>,
}

/// The Salesman's answer.
#[derive(Debug)]
pub struct Answer(u16, OrderResponse);

impl Buyers {
    /// Three players at the table called `name`, who buy two decks of 52.
    pub async fn new(node: &Node, name: &str) -> Self {
        Self::sized(node, name, (3, 52, 2)).await
    }

    pub async fn sized(node: &Node, name: &str, (seats, cards, batch): (u8, u16, u16)) -> Self {
        let key = node.fetch::<Info>("/api/info").await.salesman.unwrap();
        let dealing = Dealing::Salesman { key, batch, reveal: true };
        let mut dealer = Dealer::new(&dealing, hash("test-table", name));
        let players = (0..seats).map(|seat| Player { seat, key: identity(seat.into()).public() });
        dealer.prepare(Some(Lineup::new(players, cards).unwrap()));
        let secret = |seat: u8| Secrets::new(identity(seat.into()), Seed::from_bytes([seat; 32]));
        let mut secrets: Vec<Secrets> = (0..seats).map(secret).collect();
        for duty in dealer.duties() {
            let commit = secrets[usize::from(duty.seat)].answer(&dealer, &duty).unwrap();
            dealer.apply(duty.seat, duty.id, &commit).unwrap();
        }
        Self { sealing: node.fetch("/api/salesman/key").await, dealer, secrets }
    }

    /// A form with the orders of `seats`.
    pub fn form(&mut self, seats: &[u8]) -> OrderForm {
        let duties = self.dealer.duties();
        let forms = seats.iter().map(|&seat| {
            let duty = duties.iter().find(|duty| duty.seat == seat).unwrap();
            self.secrets[usize::from(seat)].order(&self.dealer, duty.id, &self.sealing).unwrap()
        });
        let merged = forms.reduce(|mut all, form| {
            all.orders.extend(form.orders);
            all
        });
        merged.unwrap()
    }

    /// Whether the table would take `reply` as the Salesman's, and as news.
    pub fn accepts(&self, reply: Reply) -> bool {
        let (mut dealer, duty) = (self.dealer.clone(), self.dealer.duties()[0]);
        let message = dealer.relay(duty.id, reply);
        message.is_some_and(|it| dealer.apply(duty.seat, duty.id, &it) == Ok(Applied::Accepted))
    }
}

impl Node {
    pub async fn order(&self, form: &OrderForm) -> Answer {
        let response = self.post("/api/salesman/orders").json(form).send().await.unwrap();
        Answer(response.status().as_u16(), response.json().await.unwrap())
    }
}

impl Answer {
    pub fn sale(self) -> Sale {
        match self {
            Self(200, OrderResponse { reply: Some(Reply::Sale(sale)), problem: None }) => sale,
            other => panic!("expected a sale, not {other:?}"),
        }
    }

    /// Checks the status, and that the problem names `cause`.
    pub fn refusal(self, status: u16, cause: &str) -> Box<Refusal> {
        match self.1 {
            OrderResponse {
                reply: Some(Reply::Refusal(refusal)),
                problem: Some(Problem { error, .. }),
            } if self.0 == status && error.contains(cause) => refusal,
            other => panic!("expected {status} and {cause:?}, not {} and {other:?}", self.0),
        }
    }
}
