//! Reading the stored samples.

use std::fs::{self, File};
use std::io::read_to_string;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use card_salesman_deck::{Blob, Digest, Hex, Identity, Seed};
use card_salesman_table::client::{Client, Pilot, Player, Start};
use card_salesman_table::log::{Entry, Genesis, Signed};
use card_salesman_table::wire::Snapshot;
use flate2::read::GzDecoder;
use serde::Deserialize;
use serde_json::Value;

/// Every sample of every release.
pub static SAMPLES: LazyLock<Vec<Sample>> = LazyLock::new(|| {
    let mut paths = files_under(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples"));
    paths.sort();
    paths.iter().filter_map(|path| Sample::read(path)).collect()
});

pub fn of_format_2() -> impl Iterator<Item = &'static Sample> {
    SAMPLES.iter().filter(|sample| sample.genesis().settings.format.number() == 2)
}

/// One stored game.
pub struct Sample {
    pub name: String,
    pub transcript: String,
    pub entries: Vec<Entry>,
    /// The release's audit of the transcript.
    pub report: Value,
    pub seen: Seen,
    /// The entries as packed frames. Only some samples keep them.
    pub frames: Option<Vec<Blob>>,
}

/// What the release's client gave a player who kept a seat for the whole game.
#[derive(Deserialize)]
pub struct Seen {
    player: StoredPlayer,
    /// The public events, and the player's own cards.
    pub events: Vec<Value>,
    /// One for each finished hand.
    pub checkpoints: Vec<Checkpoint>,
    /// Only some samples keep any.
    pub snapshots: Vec<Snapshot>,
}

/// A simulated player's secrets.
#[derive(Deserialize)]
struct StoredPlayer {
    name: String,
    key: Hex<32>,
    seed: Hex<32>,
}

/// The hash of the table's state after entry `seq`.
#[derive(Clone, Debug, PartialEq, Deserialize)]
pub struct Checkpoint {
    pub seq: u64,
    pub hash: Digest,
}

fn files_under(path: &Path) -> Vec<PathBuf> {
    if !path.is_dir() {
        return vec![path.into()];
    }
    fs::read_dir(path).unwrap().flat_map(|child| files_under(&child.unwrap().path())).collect()
}

fn read_text(path: &Path) -> String {
    let file = File::open(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()));
    if path.extension().is_some_and(|extension| extension == "gz") {
        read_to_string(GzDecoder::new(file)).unwrap()
    } else {
        read_to_string(file).unwrap()
    }
}

impl Sample {
    /// The sample whose transcript is at `path`; `None` for any other file.
    fn read(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_str()?.trim_end_matches(".gz").strip_suffix(".jsonl")?;
        let beside = |ending: &str| read_text(&path.with_file_name(format!("{name}.{ending}")));
        let transcript = read_text(path);
        let has_frames = path.with_file_name(format!("{name}.frames.json.gz")).exists();
        Some(Self {
            name: name.into(),
            entries: transcript.lines().map(|line| serde_json::from_str(line).unwrap()).collect(),
            transcript,
            report: serde_json::from_str(&beside("report.json")).unwrap(),
            seen: serde_json::from_str(&beside("seen.json.gz")).unwrap(),
            frames: has_frames.then(|| serde_json::from_str(&beside("frames.json.gz")).unwrap()),
        })
    }

    pub fn genesis(&self) -> &Genesis {
        self.entries[0].genesis().unwrap()
    }

    /// The players' messages, each with its place in the log.
    pub fn messages(&self) -> impl Iterator<Item = (u64, &Signed)> {
        self.entries.iter().filter_map(|entry| Some((entry.seq, entry.message()?)))
    }

    /// A client with the secrets of the player whose events are stored.
    pub fn player(&self, start: Start) -> Client {
        let StoredPlayer { name, key, seed } = &self.seen.player;
        let identity = Identity::from_seed(&Seed::from_bytes(key.0));
        let player = Player::new(identity, Seed::from_bytes(seed.0), name.clone(), Pilot::Program);
        Client::player(self.genesis().table, self.genesis().bus, player, start, None).unwrap()
    }

    pub fn spectator(&self, start: Start) -> Client {
        Client::spectator(self.genesis().table, self.genesis().bus, start)
    }
}
