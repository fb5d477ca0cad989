//! The files of one game.

use std::path::Path;
use std::{fs, io};

use card_salesman_deck::{Blob, Hex, hash};
use card_salesman_table::client::{Client, Output, Start};
use card_salesman_table::event::{Event, Kind};
use card_salesman_table::log::Entry;
use card_salesman_table::packed::Packer;
use card_salesman_table::wire::Snapshot;
use serde_json::{Value, json};

use crate::Sim;
use crate::kit::write_gzip;
use crate::scenario::key_seed;

pub(super) fn write(sim: &Sim, folder: &Path, name: &str) -> io::Result<()> {
    let path = |ending: &str| folder.join(format!("{name}.{ending}"));
    write_gzip(&path("jsonl.gz"), sim.transcript().as_bytes())?;
    fs::write(path("report.json"), serde_json::to_string_pretty(&sim.audit())? + "\n")?;
    write_gzip(&path("seen.json.gz"), seen(sim).to_string().as_bytes())
}

/// The entries as a bus packs them for one connection.
pub(super) fn write_frames(sim: &Sim, folder: &Path, name: &str) -> io::Result<()> {
    let mut packer = Packer::default();
    let pack = |(line, entry): (&str, &Entry)| {
        let frame = Blob(packer.pack(line));
        packer.note_hash(&entry.hash(sim.table()));
        frame
    };
    let frames: Vec<Blob> = sim.transcript().lines().zip(sim.entries()).map(pack).collect();
    write_gzip(&folder.join(format!("{name}.frames.json.gz")), &serde_json::to_vec(&frames)?)
}

/// Player 0's secrets, and what a client with those makes of the log.
fn seen(sim: &Sim) -> Value {
    let secret = |role: &str| Hex(*key_seed(sim.scenario.seed, role).expose());
    let (events, snapshots) = read_again(sim);
    let checkpoint = |it: &Snapshot| json!({"seq": it.seq, "hash": hash("checkpoint", &it.state)});
    let checkpoints: Vec<Value> = snapshots.iter().map(checkpoint).collect();
    json!({
        "player": {"name": "p0", "key": secret("player 0"), "seed": secret("secrets 0")},
        "events": events,
        "checkpoints": checkpoints,
        "snapshots": snapshots,
    })
}

/// Has a fresh client of player 0 read the whole log. It gives a snapshot after each hand.
fn read_again(sim: &Sim) -> (Vec<Event>, Vec<Snapshot>) {
    let player = sim.player(0).clone();
    let mut client =
        Client::player(sim.table(), sim.bus().public(), player, Start::Beginning, None)
            .expect("the player has a good name");
    client.connected(0, 0, 0).expect("it has read nothing yet");
    let mut events = Vec::new();
    let mut snapshots = Vec::new();
    for entry in sim.entries() {
        let news = client.receive(entry.clone(), 0).expect("the log is sound");
        if news.iter().any(|event| matches!(event.kind, Kind::HandEnded { .. })) {
            let Some(Output::Checkpoint { snapshot, .. }) = client.poll(0) else {
                panic!("player 0 has no seat after entry {}", entry.seq)
            };
            snapshots.push(snapshot);
        }
        events.extend(news);
    }
    (events, snapshots)
}
