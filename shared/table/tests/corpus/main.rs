//! Games that a release stored must go on reading as they did in that release.
//!
//! Each sample in `tests/samples` is a transcript, the release's report on it, and what one of its
//! players saw. `docs/releases.md` describes the files, and how to add those of the next release.

mod coverage;
mod sample;
mod state;
mod ways;

use std::collections::BTreeMap;

use card_salesman_deck::{Digest, hash};
use card_salesman_table::audit::{Options, audit_text};
use card_salesman_table::body::{Answer, Body};
use card_salesman_table::client::{Client, Output, Start};
use card_salesman_table::event::{Event, Kind};
use card_salesman_table::packed::Unpacker;
use card_salesman_table::wire::Snapshot;
use serde::Serialize;
use serde_json::Value;

use sample::{Checkpoint, SAMPLES, Sample};

/// Checks that `now` holds every value of `stored`. A later release may add fields to an object, at
/// any depth, and may change nothing else.
#[track_caller]
fn assert_keeps(now: &Value, stored: &Value, place: &str) {
    match (now, stored) {
        (Value::Object(now), Value::Object(stored)) => {
            for (field, stored) in stored {
                let Some(now) = now.get(field) else { panic!("{place}.{field} is gone") };
                assert_keeps(now, stored, &format!("{place}.{field}"));
            }
        }
        (Value::Array(now), Value::Array(stored)) => {
            for (index, (now, stored)) in now.iter().zip(stored).enumerate() {
                assert_keeps(now, stored, &format!("{place}[{index}]"));
            }
            assert_eq!(now.len(), stored.len(), "the length of {place}");
        }
        _ => assert_eq!(now, stored, "{place}"),
    }
}

fn json(value: impl Serialize) -> Value {
    serde_json::to_value(value).unwrap()
}

/// What a client gave its driver while it read a log.
#[derive(Default)]
struct Reading {
    events: Vec<Event>,
    /// One for each finished hand. A spectator gives none.
    snapshots: Vec<Snapshot>,
}

impl Reading {
    /// Has `client` read from where it stands to the end of the sample's log.
    fn of(client: &mut Client, sample: &Sample) -> Self {
        let mut reading = Self::default();
        client.connected(0, 0, 0).unwrap();
        for entry in &sample.entries[client.next_seq() as usize..] {
            let events = client
                .receive(entry.clone(), 0)
                .unwrap_or_else(|stop| panic!("{}, entry {}: {stop}", sample.name, entry.seq));
            let hand_ended =
                events.iter().any(|event| matches!(event.kind, Kind::HandEnded { .. }));
            if hand_ended && let Some(Output::Checkpoint { snapshot, .. }) = client.poll(0) {
                reading.snapshots.push(snapshot);
            }
            reading.events.extend(events);
        }
        reading
    }

    fn checkpoints(&self) -> Vec<Checkpoint> {
        let checkpoint = |snapshot: &Snapshot| Checkpoint {
            seq: snapshot.seq,
            hash: hash("checkpoint", &snapshot.state),
        };
        self.snapshots.iter().map(checkpoint).collect()
    }

    /// Checks that a `ready`, signed after reading entry `seen`, names the checkpoint of that moment.
    fn assert_confirms(&self, signed: Digest, seen: u64, place: &str) {
        match self.checkpoints().iter().rfind(|checkpoint| checkpoint.seq <= seen) {
            Some(latest) => assert_eq!(signed, latest.hash, "{place}"),
            // No client hands out the checkpoint at entry 0, but the next one holds its hash.
            None => {
                let next = &self.snapshots[0].state.0;
                assert!(next.windows(32).any(|bytes| bytes == signed.0), "{place}");
            }
        }
    }
}

#[test]
fn every_transcript_gets_its_stored_report() {
    for sample in SAMPLES.iter() {
        let (report, _) = audit_text(&sample.transcript, Options::default());
        let mut stored = sample.report.clone();
        // `player audit` adds this tally of `redecks`, and the player's tests check it.
        stored.as_object_mut().unwrap().remove("redecks_by");
        assert_keeps(&json(&report), &stored, &format!("{}: report", sample.name));
        assert_eq!(json(&report.balances), stored["balances"], "{}: a new name", sample.name);
    }
}

#[test]
fn every_transcript_gives_its_stored_events_and_the_checkpoints_that_its_players_signed() {
    for sample in SAMPLES.iter() {
        let name = &sample.name;
        let reading = Reading::of(&mut sample.player(Start::Beginning), sample);
        assert_keeps(
            &json(&reading.events),
            &json(&sample.seen.events),
            &format!("{name}: events"),
        );
        assert_eq!(reading.checkpoints(), sample.seen.checkpoints, "{name}: checkpoints");

        let cheats = sample.report["cheats"].as_array().unwrap();
        let is_convicted =
            |seq: u64| cheats.iter().any(|it| it["code"] == "false_ready" && it["entry"] == seq);
        let mut confirmed = 0;
        for (seq, message) in sample.messages() {
            if let Body::Answer { answer: Answer::Ready(signed), .. } = message.body
                && !is_convicted(seq)
            {
                let place = format!("{name}: the `ready` in entry {seq}");
                reading.assert_confirms(signed, message.seen.seq, &place);
                confirmed += 1;
            }
        }
        assert!(confirmed >= 2 * reading.snapshots.len(), "{name}: each hand needs two players");
    }
}

#[test]
fn a_client_that_starts_from_a_stored_snapshot_reads_on_to_the_same_end() {
    for sample in SAMPLES.iter() {
        for snapshot in &sample.seen.snapshots {
            let place = format!("{}, from entry {}", sample.name, snapshot.seq);
            let mut events = sample.seen.events.clone();
            events.retain(|event| event["seq"].as_u64().unwrap() > snapshot.seq);
            let mut checkpoints = sample.seen.checkpoints.clone();
            checkpoints.retain(|checkpoint| checkpoint.seq > snapshot.seq);

            // A client that cannot read a snapshot starts at entry 0 without a word.
            let mut player = sample.player(Start::Own(snapshot.clone()));
            assert_eq!(player.next_seq(), snapshot.seq + 1, "{place}");
            let reading = Reading::of(&mut player, sample);
            assert_keeps(&json(&reading.events), &json(&events), &format!("{place}: events"));
            assert_eq!(reading.checkpoints(), checkpoints, "{place}");

            let mut spectator = sample.spectator(Start::Offered(snapshot.clone()));
            assert_eq!(spectator.next_seq(), snapshot.seq + 1, "{place}");
            let reading = Reading::of(&mut spectator, sample);
            events.retain(|event| event["event"] != "cards" && event["event"] != "too_late");
            assert_keeps(
                &json(&reading.events),
                &json(&events),
                &format!("{place}: public events"),
            );
            let balances = spectator.view(0).unwrap().balances;
            let nets: BTreeMap<_, _> = balances.iter().map(|one| (&one.name, one.net)).collect();
            assert_eq!(json(nets), sample.report["balances"], "{place}");
        }
    }
}

#[test]
fn stored_frames_unpack_to_their_transcript() {
    let mut checked = 0;
    for sample in SAMPLES.iter() {
        let Some(frames) = &sample.frames else { continue };
        let mut unpacker = Unpacker::new(sample.genesis().table);
        let entries: Vec<_> = frames.iter().map(|it| unpacker.unpack(&it.0).unwrap()).collect();
        assert_eq!(entries, sample.entries, "{}", sample.name);
        checked += 1;
    }
    assert!(checked > 0, "no sample has frames");
}
