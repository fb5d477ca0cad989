//! Our side, through the public API alone. Each seat has a dealer of its own, and decodes and
//! checks every message, even its own and those about other seats' cards.

use std::time::Duration;

use card_salesman_deck::salesman::{OrderForm, Reply, Salesman};
use card_salesman_deck::*;
use rand::{SeedableRng, rngs::StdRng};

use super::{BOARD, Costs, HOLE_CARDS, SEATS, assert_distinct, best};

/// Decks in one order from the Salesman.
const BATCH: u16 = 16;
const BOARD_SLOTS: [Slot; BOARD] = [100, 101, 102, 103, 104];

struct Party {
    dealer: Dealer,
    secrets: Secrets,
}

struct Table {
    parties: Vec<Party>,
    lineup: Lineup,
}

/// Times a deal and a lone shuffle, and returns the size of that shuffle's proof.
pub fn trustless(cards: u16, seed: u8, costs: &mut Costs) -> usize {
    trustless_deal(cards, seed, &mut costs.deal);
    lone_shuffle(cards, seed, costs)
}

pub fn trustless_deal(cards: u16, seed: u8, record: &mut Duration) {
    let mut table = Table::new(&Dealing::Trustless, SEATS, cards, seed);
    best(record, || {
        table.prepare();
        table.play_hand();
    });
}

/// A deck's shuffles are verified in one batch, but a mix is verified alone. So this has one seat
/// mix a whole deck's worth of cards.
fn lone_shuffle(cards: u16, seed: u8, costs: &mut Costs) -> usize {
    let mut table = Table::new(&Dealing::Trustless, 2, cards, seed);
    table.prepare();
    table.each(|dealer| dealer.begin(&[]).unwrap());
    let to = Audience::Seats(Seats::only(0));
    table.ask(&(0..cards).map(|slot| Request::Deal { slot, to }).collect::<Vec<_>>());
    let mix = Mix { holder: 0, from: (0..cards).collect(), to: (cards..2 * cards).collect() };
    let redeck = [Request::Redeck { back: vec![], mixes: vec![mix] }];
    table.each(|dealer| dealer.request(&redeck).unwrap());
    let duty = table.next_duty(|duty| duty.urgent).unwrap();
    let bytes = best(&mut costs.prove, || table.parties[0].answer(&duty));
    best(&mut costs.verify, || table.parties[1].apply(&duty, &bytes));
    // The message's kind and length, then the deck's length and ciphertexts.
    let proof = bytes.len() - 5 - (4 + 64 * usize::from(cards));
    assert!(proof > 96 * usize::from(cards), "that was no shuffle");
    proof
}

/// Times a commutative deal, and then its audit by every seat.
pub fn commutative(seed: u8, deal: &mut Duration, audit: &mut Duration) {
    let mut table = Table::new(&Dealing::Commutative, SEATS, 52, seed);
    best(deal, || {
        table.prepare();
        table.deal_hand();
    });
    best(audit, || {
        table.each(Dealer::close);
        table.run(|duty| duty.urgent);
    });
    table.each(|dealer| assert!(dealer.progress() == Progress::Done && dealer.face(0).is_some()));
}

/// Times four seats making a trustless deck of `cards`, and drawing and reading 42 of them.
pub fn four_seats(cards: u16, seed: u8, record: &mut Duration) {
    let mut table = Table::new(&Dealing::Trustless, 4, cards, seed);
    best(record, || table.deal_tarokk());
}

/// Times four of Tarokk's costliest claims in one move, made once and verified once. A proof's cost
/// ignores the size of the set and grows with the cards and the counts allowed, so each of these
/// says "at least one" of twelve cards.
pub fn tarokk_move(seed: u8, record: &mut Duration) {
    let mut table = Table::new(&Dealing::Trustless, 4, 42, seed);
    table.deal_tarokk();
    let slots: Vec<Slot> = (0..12).collect();
    let claim = |id| {
        let set = (0..41).collect();
        Request::Claim { id, seat: 0, slots: slots.clone(), set, count: 1, exact: false }
    };
    table.each(|dealer| dealer.request(&[0, 1, 2, 3].map(claim)).unwrap());
    let duty = table.next_duty(|duty| duty.task == Task::Claim).unwrap();
    best(record, || {
        let bytes = table.parties[0].answer(&duty);
        table.parties[1].apply(&duty, &bytes);
    });
}

/// One purchase and all its hands, divided by their number. The orders' signatures and sealing are
/// part of a purchase, so they are counted.
pub fn salesman_hand(seed: u8) -> Duration {
    let mut rng = StdRng::seed_from_u64(seed.into());
    let salesman = Salesman::new(Seed::generate(&mut rng), 0, &mut rng);
    let dealing = Dealing::Salesman { key: salesman.key(), batch: BATCH, reveal: false };
    let mut table = Table::new(&dealing, SEATS, 52, seed);
    let mut time = Duration::MAX;
    best(&mut time, || {
        table.prepare();
        table.buy(&salesman);
        for _ in 0..BATCH {
            table.play_hand();
        }
    });
    time / BATCH.into()
}

impl Party {
    fn answer(&mut self, duty: &Duty) -> Vec<u8> {
        encode(&self.secrets.answer(&self.dealer, duty).unwrap())
    }

    fn apply(&mut self, duty: &Duty, bytes: &[u8]) {
        let message = borsh::from_slice(bytes).unwrap();
        assert_eq!(self.dealer.apply(duty.seat, duty.id, &message), Ok(Applied::Accepted));
    }
}

impl Table {
    fn new(dealing: &Dealing, seats: u8, cards: u16, seed: u8) -> Self {
        let mut rng = StdRng::seed_from_u64(1000 + u64::from(seed));
        let (players, parties): (Vec<_>, _) = (0..seats)
            .map(|seat| {
                let identity = Identity::from_seed(&Seed::generate(&mut rng));
                let player = Player { seat, key: identity.public() };
                let secrets = Secrets::new(identity, Seed::generate(&mut rng));
                (player, Party { dealer: Dealer::new(dealing, hash("benchmark", &seed)), secrets })
            })
            .unzip();
        Self { parties, lineup: Lineup::new(players, cards).unwrap() }
    }

    fn each(&mut self, call: impl Fn(&mut Dealer)) {
        self.parties.iter_mut().for_each(|party| call(&mut party.dealer));
    }

    fn next_duty(&self, wanted: fn(&Duty) -> bool) -> Option<Duty> {
        self.parties[0].dealer.duties().into_iter().find(wanted)
    }

    fn broadcast(&mut self, duty: &Duty, bytes: &[u8]) {
        self.parties.iter_mut().for_each(|party| party.apply(duty, bytes));
    }

    fn answer_duty(&mut self, duty: &Duty) {
        let bytes = self.parties[usize::from(duty.seat)].answer(duty);
        self.broadcast(duty, &bytes);
    }

    fn run(&mut self, wanted: fn(&Duty) -> bool) {
        while let Some(duty) = self.next_duty(wanted) {
            self.answer_duty(&duty);
        }
    }

    fn prepare(&mut self) {
        let lineup = self.lineup.clone();
        self.each(|dealer| dealer.prepare(Some(lineup.clone())));
        self.run(|duty| duty.task == Task::Shuffle);
    }

    fn buy(&mut self, salesman: &Salesman) {
        let duties = self.parties[0].dealer.duties();
        let order = |duty: &Duty| {
            let Party { dealer, secrets } = &mut self.parties[usize::from(duty.seat)];
            secrets.order(dealer, duty.id, salesman.sealing_key()).unwrap()
        };
        let forms: Vec<OrderForm> = duties.iter().map(order).collect();
        let opened = forms.iter().map(|form| salesman.open(&form.terms, &form.orders[0]).unwrap());
        let sale = salesman.sell(&forms[0].terms, opened.collect()).unwrap();
        let message = self.parties[0].dealer.relay(duties[0].id, Reply::Sale(sale)).unwrap();
        self.broadcast(&duties[0], &encode(&message));
    }

    fn ask(&mut self, requests: &[Request]) {
        self.each(|dealer| dealer.request(requests).unwrap());
        self.run(|duty| duty.urgent || duty.task == Task::Check);
    }

    /// Twelve cards for the first seat, as a declarer has them, and ten for the others.
    fn deal_tarokk(&mut self) {
        self.prepare();
        self.each(|dealer| dealer.begin(&[]).unwrap());
        let holder = |slot: Slot| (slot.saturating_sub(2) / 10) as Seat;
        let deal = |slot| Request::Deal { slot, to: Audience::Seats(Seats::only(holder(slot))) };
        self.ask(&(0..42).map(deal).collect::<Vec<_>>());
        for slot in 0..42 {
            let Party { dealer, secrets } = &mut self.parties[usize::from(holder(slot))];
            assert!(secrets.card(dealer, slot).is_some());
        }
    }

    fn play_hand(&mut self) {
        self.deal_hand();
        self.each(|dealer| drop(dealer.end()));
    }

    /// Hole cards, flop, turn and river. The duties that prepare later hands are left open.
    fn deal_hand(&mut self) {
        self.each(|dealer| dealer.begin(&BOARD_SLOTS).unwrap());
        let holes: Vec<(Slot, Seat)> =
            (0..).zip((0..SEATS).flat_map(|s| [s; HOLE_CARDS])).collect();
        let deal =
            |&(slot, seat): &_| Request::Deal { slot, to: Audience::Seats(Seats::only(seat)) };
        self.ask(&holes.iter().map(deal).collect::<Vec<_>>());
        let board = BOARD_SLOTS.map(|slot| Request::Deal { slot, to: Audience::Public });
        for street in [0..3, 3..4, 4..5] {
            self.ask(&board[street]);
        }
        let on_board = (0..SEATS).flat_map(|seat| BOARD_SLOTS.map(|slot| (slot, seat)));
        let seen = holes.into_iter().chain(on_board).map(|(slot, seat)| {
            let Party { dealer, secrets } = &mut self.parties[usize::from(seat)];
            secrets.card(dealer, slot).unwrap().into()
        });
        assert_distinct(seen.collect());
    }
}
