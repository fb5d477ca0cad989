//! One player's machine: his client, his disk, his connection, and their mishaps.

use std::collections::BTreeMap;

use card_salesman_deck::hash;
use card_salesman_table::body::{Answer, Body};
use card_salesman_table::client::{Client, Command, Output, Pilot, Player, Start, Stop};
use card_salesman_table::event::Kind;
use card_salesman_table::log::{Notice, Signed};
use card_salesman_table::wire::{SILENCE_MS, Snapshot};
use rand::RngExt;

use crate::Temper;
use crate::lies::{falsify, junk_commitment};
use crate::moves::whim;
use crate::scenario::pick;
use crate::sim::{Happening, Sim};

pub(crate) struct Node {
    pub player: Player,
    pub temper: Temper,
    pub client: Option<Client>,
    /// Which history the bus shows him.
    pub branch: usize,
    /// Rises with each start and each break of the connection, so that old news is dropped.
    pub epoch: u64,
    pub life: u64,
    pub connected: bool,
    /// When the last frame to him arrives; later ones cannot overtake it.
    pub inbox_until: u64,
    /// He will not start again.
    pub gone: bool,
    pub silent_until: u64,
    pub wake: Option<u64>,
    /// What survives a crash.
    last_sent: Option<Signed>,
    snapshot: Option<Snapshot>,
    moves: BTreeMap<u64, Body>,
}

impl Node {
    pub fn new(player: Player, temper: Temper) -> Self {
        let (client, branch, epoch, life, connected, inbox_until, gone, silent_until, wake) =
            Default::default();
        let (last_sent, snapshot, moves) = Default::default();
        Self {
            player,
            temper,
            client,
            branch,
            epoch,
            life,
            connected,
            inbox_until,
            gone,
            silent_until,
            wake,
            last_sent,
            snapshot,
            moves,
        }
    }

    pub fn pilot(temper: Temper) -> Pilot {
        match temper {
            Temper::Manual | Temper::Whimsical => Pilot::Program,
            _ => Pilot::Bot,
        }
    }
}

impl Sim {
    pub(crate) fn start(&mut self, who: usize) {
        let (chain, node) = (&self.branches[0].chain, &mut self.nodes[who]);
        if node.gone || node.client.is_some() {
            return;
        }
        let offered = self.shared_snapshot.clone().filter(|_| node.life == 0).map(Start::Offered);
        let start = node.snapshot.clone().map(Start::Own).or(offered).unwrap_or(Start::Beginning);
        node.client = Client::player(
            chain.table(),
            *chain.bus(),
            node.player.clone(),
            start,
            node.last_sent.clone(),
        )
        .ok();
        node.life += 1;
        self.connect(who);
    }

    pub(crate) fn connect(&mut self, who: usize) {
        let node = &mut self.nodes[who];
        if node.client.is_none() || node.connected {
            return;
        }
        if self.now < self.bus_down_until {
            let retry = self.rng.random_range(100..2_500);
            return self.after(retry, Happening::Connect(who));
        }
        (node.connected, node.epoch) = (true, node.epoch + 1);
        let (branch, key) = (node.branch, node.player.identity.public());
        self.announce_on(branch, Notice::Connected(key));
        let (head, now) = (self.branches[branch].chain.head().seq, self.now);
        // The real bus turns away a client that has read further than its log goes.
        if self.nodes[who].client.as_ref().is_some_and(|client| client.next_seq() > head) {
            return self.stopped(who, &Stop::LostHead { seq: head });
        }
        if let Some(Err(stop)) =
            self.nodes[who].client.as_mut().map(|client| client.connected(head, now, now))
        {
            self.stopped(who, &stop);
        }
    }

    /// Breaks the connection. The bus may take a while to notice.
    pub(crate) fn disconnect(&mut self, who: usize, at_once: bool) {
        let node = &mut self.nodes[who];
        node.client.iter_mut().for_each(Client::disconnected);
        if std::mem::take(&mut node.connected) {
            node.epoch += 1;
            let noticed = Happening::Noticed { who, epoch: node.epoch };
            self.after(if at_once { 1 } else { SILENCE_MS }, noticed);
        }
    }

    pub(crate) fn kill(&mut self, who: usize, for_good: bool) {
        let at_once = self.scenario.faults.delay == 0 || self.rng.random_bool(0.8);
        self.disconnect(who, at_once);
        (self.nodes[who].client, self.nodes[who].gone) = (None, for_good);
        let pause = pick(&mut self.rng, &[50, 500, 3_000, 45_000]);
        self.after(pause, Happening::Start(who));
    }

    pub(crate) fn stopped(&mut self, who: usize, stop: &Stop) {
        let forked = self.branches.len() > 1;
        let expected = matches!(stop, Stop::Declined(_)) || forked;
        self.referee(who).check(expected, || format!("p{who} gave up: {stop}"));
        self.kill(who, true);
    }

    pub(crate) fn deliver(&mut self, who: usize, until: u64) {
        let (node, now) = (&mut self.nodes[who], self.now);
        let (Some(client), branch) = (&mut node.client, &mut self.branches[node.branch]) else {
            return;
        };
        while let Some(entry) =
            branch.log.get(client.next_seq() as usize).filter(|_| client.next_seq() <= until)
        {
            let events = match client.receive_verified(entry, now) {
                Ok(events) => events,
                Err(stop) => return self.stopped(who, &stop),
            };
            for event in events {
                if let Kind::Cards { cards } = &event.kind {
                    let seat = client.view(now).and_then(|view| view.me);
                    branch.referee.seen(seat.unwrap_or(u8::MAX), event.seq, cards);
                }
            }
        }
        self.work(who);
    }

    /// Lets the client do all that it has to.
    pub(crate) fn work(&mut self, who: usize) {
        if self.now < self.nodes[who].silent_until {
            return self.wake(who, self.nodes[who].silent_until);
        }
        let mut whimsy = self.nodes[who].temper == Temper::Whimsical;
        while let Some(client) = &mut self.nodes[who].client {
            match client.poll(self.now) {
                Some(Output::Send(message)) => self.send(who, message),
                Some(Output::Visit { errand, .. }) => self.visit(who, errand),
                Some(Output::Checkpoint { snapshot, share }) => {
                    self.store_checkpoint(who, snapshot, share)
                }
                Some(other) => unimplemented!("the simulator cannot do {other:?}"),
                None if std::mem::take(&mut whimsy) && self.has_nothing_in_flight(who) => {
                    self.follow_whim(who)
                }
                None => break,
            }
        }
        match self.nodes[who].client.as_ref().map(|client| (client.is_done(), client.wake_at())) {
            Some((true, _)) => self.retire(who),
            Some((false, Some(time))) => self.wake(who, time),
            _ => {}
        }
    }

    fn has_nothing_in_flight(&self, who: usize) -> bool {
        let node = &self.nodes[who];
        let (Some(client), Some(sent)) = (&node.client, &node.last_sent) else { return false };
        let log = &self.branches[node.branch].log;
        let mut since = log.iter().take(client.next_seq() as usize).skip(sent.seen.seq as usize);
        client.is_caught_up()
            && since.any(|e| {
                e.get()
                    .message()
                    .is_some_and(|m| (m.author, m.counter) == (sent.author, sent.counter))
            })
    }

    fn follow_whim(&mut self, who: usize) {
        let Some(client) = &mut self.nodes[who].client else { return };
        if let Some(command) = client.view(self.now).and_then(|view| whim(&view, &mut self.rng)) {
            let (offered, outcome) =
                (matches!(command, Command::Act { .. }), client.command(command));
            self.referee(who).check(!offered || outcome.is_ok(), || {
                format!("an offered move is refused: {outcome:?}")
            });
        }
    }

    fn retire(&mut self, who: usize) {
        self.disconnect(who, true);
        self.nodes[who].gone = true;
        self.finished.insert(who, self.nodes[who].client.take().expect("it has just been polled"));
    }

    fn wake(&mut self, who: usize, time: u64) {
        if self.nodes[who].wake.is_none_or(|set| set > time || set <= self.now) {
            self.nodes[who].wake = Some(time);
            self.after(time.saturating_sub(self.now).max(1), Happening::Wake(who));
        }
    }

    fn store_checkpoint(&mut self, who: usize, snapshot: Snapshot, share: bool) {
        let (branch, digest) =
            (self.nodes[who].branch, hash("simulated-checkpoint", &snapshot.state));
        let agreed = *self.checkpoints.entry((branch, snapshot.seq)).or_insert(digest) == digest;
        self.referee(who)
            .check(agreed, || format!("p{who} disagrees on the state at {}", snapshot.seq));
        if share && self.branches.len() == 1 {
            self.shared_snapshot = Some(snapshot.clone());
        }
        self.nodes[who].snapshot = Some(snapshot);
    }

    fn send(&mut self, who: usize, message: Signed) {
        let crash_point =
            self.chance(self.scenario.faults.crash).then(|| self.rng.random_range(0..3));
        if crash_point != Some(0) {
            self.store(who, &message);
        }
        if crash_point.is_none_or(|point| point == 2) {
            let message = self.misbehave(who, message);
            self.transmit(who, message);
        }
        if crash_point.is_some() {
            self.branches[0].referee.tally.crashes += 1;
            self.kill(who, false);
        } else {
            self.tempt_fate(who);
        }
    }

    fn store(&mut self, who: usize, message: &Signed) {
        self.nodes[who].last_sent = Some(message.clone());
        if let Body::Answer { decision, answer: Answer::Act { .. } } = message.body {
            let first = self.nodes[who].moves.entry(decision).or_insert(message.body.clone());
            let consistent = *first == message.body;
            self.referee(who)
                .check(consistent, || format!("p{who} signed two moves for decision {decision}"));
        }
    }

    fn misbehave(&mut self, who: usize, message: Signed) -> Signed {
        let (table, identity) =
            (self.branches[0].chain.table(), self.nodes[who].player.identity.clone());
        let body = match (self.nodes[who].temper, &mut self.tamper) {
            (_, Some(tamper)) => tamper(who, &message.body),
            (Temper::Liar, _) if self.rng.random_bool(0.02) => {
                falsify(&message.body, &mut self.rng).inspect(|_| {
                    for branch in &mut self.branches {
                        branch
                            .referee
                            .lies
                            .insert((message.author, message.counter), identity.clone());
                    }
                })
            }
            (Temper::Spoiler, _) if self.rng.random_bool(0.2) => junk_commitment(&message.body),
            _ => None,
        };
        // A lie is sent again as it was, so that the referee knows it by its counter.
        let body = match body {
            Some(body) => {
                Some(self.sent_instead.entry((who, message.counter)).or_insert(body).clone())
            }
            None => self.sent_instead.get(&(who, message.counter)).cloned(),
        };
        body.map_or(message.clone(), |body| {
            Signed::new(&identity, table, message.counter, message.seen, body)
        })
    }

    /// What may befall a player after each message.
    fn tempt_fate(&mut self, who: usize) {
        let temper = self.nodes[who].temper;
        match temper {
            Temper::Staller if self.rng.random_bool(0.015) => {
                self.nodes[who].silent_until = self.now + self.rng.random_range(5_000..120_000);
            }
            Temper::Vanisher if self.rng.random_bool(0.01) => self.kill(who, true),
            Temper::Visitor if self.rng.random_bool(0.01) => {
                let _ =
                    self.nodes[who].client.as_mut().map(|client| client.command(Command::Leave));
            }
            _ if self.chance(self.scenario.faults.disconnect) => {
                let (at_once, pause) =
                    (self.rng.random_bool(0.5), pick(&mut self.rng, &[100, 1_500, 20_000]));
                self.disconnect(who, at_once);
                self.after(pause, Happening::Connect(who));
            }
            _ => {}
        }
    }
}
