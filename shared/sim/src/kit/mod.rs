//! Makes the test kit in `kit/`: small transcripts, each with what an audit of it must find.
//!
//! No expectation comes from an audit, or from the table's own books. Each case scripts the moves
//! and the lie, and states the verdict and the balances that follow from that script.
//!
//! - `stage` has the means to script a table, and `showdown` says whose cards are best.
//! - `games` has honest games, `cheats` those with a lie, and `files` transcripts that were edited.

mod cheats;
mod files;
mod games;
mod showdown;
mod stage;

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use card_salesman_deck::hash;
use card_salesman_table::audit::Verdict;
use card_salesman_table::wire::Snapshot;
use flate2::{Compression, write::GzEncoder};
use serde_json::{Value, json};

/// One transcript of the kit.
pub struct Case {
    /// What its files are called.
    pub name: String,
    /// The file's text.
    pub transcript: String,
    about: &'static str,
    expected: Expected,
    /// A player's snapshot from between the first two hands.
    snapshot: Option<Snapshot>,
}

/// What was staged, in the terms of an audit's report.
struct Expected {
    verdict: Verdict,
    cheat: Option<Staged>,
    hands: u32,
    void_hands: u32,
    /// By player.
    nets: Vec<i64>,
    /// The entries that hold a false `ready` at a table of format 1.
    false_readies: Vec<u64>,
}

/// A lie, and the entry that holds it.
struct Staged {
    culprit: &'static str,
    code: &'static str,
    entry: u64,
}

impl Expected {
    fn fair(hands: u32, nets: impl Into<Vec<i64>>) -> Self {
        Self {
            verdict: Verdict::Fair,
            cheat: None,
            hands,
            void_hands: 0,
            nets: nets.into(),
            false_readies: Vec::new(),
        }
    }

    fn but(self, verdict: Verdict) -> Self {
        Self { verdict, ..self }
    }

    fn cheated_by(self, culprit: &'static str, code: &'static str, entry: u64) -> Self {
        Self { verdict: Verdict::Cheated, cheat: Some(Staged { culprit, code, entry }), ..self }
    }
}

impl Case {
    /// What an audit must find, as the manifest has it.
    pub fn expected(&self) -> Value {
        let Expected { verdict, cheat, hands, void_hands, nets, false_readies } = &self.expected;
        let balances: BTreeMap<String, i64> =
            nets.iter().enumerate().map(|(who, &net)| (format!("p{who}"), net)).collect();
        json!({
            "verdict": verdict,
            "culprit": cheat.as_ref().map(|cheat| cheat.culprit),
            "code": cheat.as_ref().map(|cheat| cheat.code),
            "entry": cheat.as_ref().map(|cheat| cheat.entry),
            "hands": hands,
            "void_hands": void_hands,
            "balances": balances,
            "false_readies": false_readies,
        })
    }

    /// Writes its files, and gives its item for the manifest.
    fn write(&self, folder: &Path) -> io::Result<Value> {
        let file = format!("transcripts/{}.jsonl.gz", self.name);
        write_gzip(&folder.join(&file), self.transcript.as_bytes())?;
        let mut item = json!({"file": file, "about": self.about, "expected": self.expected()});
        if let Some(Snapshot { seq, state }) = &self.snapshot {
            let file = format!("snapshots/{}.bin.gz", self.name);
            write_gzip(&folder.join(&file), &state.0)?;
            let checkpoint = hash("checkpoint", state);
            item["snapshot"] = json!({"file": file, "after_entry": seq, "checkpoint": checkpoint});
        }
        Ok(item)
    }
}

pub(crate) fn write_gzip(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut file = GzEncoder::new(File::create(path)?, Compression::best());
    file.write_all(bytes)?;
    file.finish().map(drop)
}

/// Plays every case. Panics if a table does not go as its script says.
pub fn cases() -> Vec<Case> {
    [games::all(), cheats::all(), files::all()].into_iter().flatten().collect()
}

/// Writes the transcripts, the snapshots and `manifest.json` into `folder`.
pub fn write(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder.join("transcripts"))?;
    fs::create_dir_all(folder.join("snapshots"))?;
    let items: Vec<Value> = cases().iter().map(|it| it.write(folder)).collect::<Result<_, _>>()?;
    let manifest = serde_json::to_string_pretty(&json!({"cases": items}))?;
    fs::write(folder.join("manifest.json"), manifest + "\n")
}
