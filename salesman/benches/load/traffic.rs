//! Six seats that send what a table of bots sends at hold'em on the Salesman's decks: as many
//! messages, as large, and as many at once. They sign each, and check none. Like today's clients
//! they ask for packed frames, which only the first seat unpacks, to leave the cores to the server.

use std::time::Duration;

use card_salesman_deck::{self as deck, Blob};
use card_salesman_table::body::{Answer, Body};
use card_salesman_table::wire::{ClientFrame, Snapshot};
use futures_util::{StreamExt, future::join_all, stream};
use tokio::task::coop::unconstrained;
use tokio::time::{Instant, timeout, timeout_at};
use tokio_tungstenite::tungstenite::Message;

use crate::measure::Setup;
use crate::support::{self, Client, Node, PATIENCE};

/// Hands to a purchase.
pub const BATCH: usize = 32;

/// How often a step comes, how many seats speak in it, and the bytes of each one's payload.
type Steps = [(usize, usize, usize)];

/// Ready, cut, the hole cards, then bets and the board: 76 entries.
const HAND: &Steps = &[(2, 6, 50), (5, 6, 750), (10, 1, 30), (15, 1, 750), (9, 1, 30)];
const PURCHASE: &Steps = &[(1, 6, 3_800), (1, 1, SALE_BYTES)];
const SALE_BYTES: usize = 21_500;
const SNAPSHOT_BYTES: usize = 45_000;
const SNAPSHOT_EVERY: usize = 10;

/// How long the seated tables only answer beats, before any play is timed.
const SETTLING_TIME: Duration = Duration::from_secs(4);

pub struct Table {
    seats: Vec<Client>,
    /// The number of the next hand. Each table starts at another, so that they do not all buy at
    /// once.
    hand: usize,
    /// By what fraction of a step this table lags, so that the tables do not all speak at once.
    phase: f64,
    speaker: usize,
    /// From sending to each delivery, in microseconds.
    pub latencies: Vec<u32>,
}

impl Table {
    /// Opens tables and seats their players, on the nodes in turn. Each table sees one sale first,
    /// so that its connections are as large as they get.
    pub async fn seat(setup: &Setup, count: usize) -> Vec<Self> {
        let node = |turn: usize| &setup.nodes[turn % setup.nodes.len()];
        let seat = async |number: usize| {
            let table = node(number).open().await;
            let seats = join_all((0..6).map(|seat| sit(node(seat.into()), &table, seat))).await;
            let phase = number as f64 / count as f64;
            let mut table = Self { seats, hand: number, phase, speaker: 0, latencies: Vec::new() };
            table.step(1, SALE_BYTES).await;
            table.latencies.clear();
            table
        };
        let mut tables = Vec::<Self>::new();
        let mut last_beat = Instant::now();
        let mut seated = stream::iter(0..count).map(seat).buffered(16);
        while let Some(table) = seated.next().await {
            tables.push(table);
            // Seating takes long enough for the first tables to be dropped as silent.
            if last_beat.elapsed() > Duration::from_secs(3) {
                for seat in tables.iter_mut().flat_map(|table| &mut table.seats) {
                    seat.send(&ClientFrame::Beat).await;
                }
                last_beat = Instant::now();
            }
        }
        // Nobody has read since sitting down. That backlog is the generator's, and no part of play.
        let read_backlog = |table| timeout(SETTLING_TIME, Self::answer_beats(table));
        unconstrained(join_all(tables.iter_mut().map(read_backlog))).await;
        tables
    }

    /// Plays a hand, with its steps spread evenly over `length`, or else flat out.
    pub async fn play_hand(&mut self, length: Option<Duration>) {
        let purchase = if self.hand.is_multiple_of(BATCH) { PURCHASE } else { &[] };
        let steps = HAND
            .iter()
            .chain(purchase)
            .flat_map(|&(times, seats, bytes)| vec![(seats, bytes); times]);
        let mut steps: Vec<_> = steps.collect();
        let began = Instant::now();
        let count = steps.len();
        steps.rotate_left(self.hand % count);
        for (step, (seats, bytes)) in steps.into_iter().enumerate() {
            if let Some(length) = length {
                let due = began + length.mul_f64((step as f64 + self.phase) / count as f64);
                _ = timeout_at(due, self.answer_beats()).await;
            }
            self.step(seats, bytes).await;
        }
        if self.hand.is_multiple_of(SNAPSHOT_EVERY) {
            let seq = self.seats[0].head.unwrap().seq;
            let state = Blob(vec![7; SNAPSHOT_BYTES]);
            self.seats[0].send(&ClientFrame::Snapshot(Snapshot { seq, state })).await;
        }
        self.hand += 1;
    }

    /// Between steps, as real clients do. It never ends.
    async fn answer_beats(&mut self) {
        let (first, others) = self.seats.split_first_mut().unwrap();
        let read_notices = async {
            while first.entry().await.message().is_none() {}
            panic!("a message came that nobody had sent");
        };
        let skim = join_all(others.iter_mut().map(|seat| skim_to(seat, u64::MAX)));
        tokio::join!(read_notices, skim);
    }

    /// Some seats speak at once, and all wait until they have heard it.
    async fn step(&mut self, speakers: usize, bytes: usize) {
        let mut posts = Vec::new();
        for _ in 0..speakers {
            self.speaker = (self.speaker + 1) % self.seats.len();
            let head = self.seats[0].head;
            let speaker = &mut self.seats[self.speaker];
            speaker.head = head;
            posts.push((self.speaker, speaker.sign(random_payload(bytes))));
        }
        let sent = Instant::now();
        for (speaker, message) in posts {
            self.seats[speaker].send(&ClientFrame::Post(message)).await;
        }
        timeout(PATIENCE, self.hear(speakers, sent)).await.expect("an entry never came");
    }

    /// Reads until each seat has had so many messages, which were `sent` together.
    async fn hear(&mut self, messages: usize, sent: Instant) {
        let (first, others) = self.seats.split_first_mut().unwrap();
        let mut numbers = Vec::new();
        while numbers.len() < messages {
            let entry = first.entry().await;
            if entry.message().is_some() {
                numbers.push(entry.seq);
                self.latencies.push(sent.elapsed().as_micros() as u32);
            }
        }
        for seat in others {
            for &seq in &numbers {
                skim_to(seat, seq).await;
                self.latencies.push(sent.elapsed().as_micros() as u32);
            }
        }
    }
}

/// Joins, and reads the log from its start up to this player's `connected` notice.
async fn sit(node: &Node, table: &support::Table, player: u16) -> Client {
    let mut client = Client::knock_packed(node, table, player).await;
    let head = client.hello(Some(0), 0).await.unwrap();
    if player == 0 {
        client.read_to(head).await;
    } else {
        skim_to(&mut client, head).await;
    }
    client
}

/// Random, since the server would pack repeated bytes away.
fn random_payload(bytes: usize) -> Body {
    let mut blob = vec![0; bytes];
    rand::fill(&mut blob[..]);
    Body::Answer { decision: 0, answer: Answer::Deal(deck::Message::Trustless(Blob(blob))) }
}

/// Counts frames, without unpacking them, until entry `seq` has come.
async fn skim_to(seat: &mut Client, seq: u64) {
    while seat.packed_frames <= seq {
        match seat.socket.next().await.unwrap().unwrap() {
            Message::Binary(_) => seat.packed_frames += 1,
            Message::Text(text) if text.starts_with(r#"{"beat":"#) => {
                seat.send(&ClientFrame::Beat).await;
            }
            other => panic!("{other}"),
        }
    }
}
