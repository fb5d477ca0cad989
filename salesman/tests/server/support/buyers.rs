//! Players who have committed to a batch of decks, and can order it.

use card_salesman_deck::salesman::{OrderForm, Reply, SealingKey};
use card_salesman_deck::{
    Applied, Dealer, Dealing, Identity, Lineup, Player, PublicKey, Secrets, Seed, hash,
};

pub struct Buyers {
    pub sealing: SealingKey,
    dealer: Dealer,
    secrets: Vec<Secrets>,
}

pub fn identity(player: u16) -> Identity {
    Identity::from_seed(&Seed::from_bytes(hash("test-player", &player).0))
}

impl Buyers {
    /// The players of the table called `name`, who buy from the Salesman with `key`.
    pub fn new(
        key: PublicKey,
        sealing: SealingKey,
        name: &str,
        (seats, cards, batch): (u8, u16, u16),
    ) -> Self {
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
        Self { sealing, dealer, secrets }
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
