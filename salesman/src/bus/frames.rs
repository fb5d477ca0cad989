//! Entries as WebSocket frames, in JSON or packed. A commit's frames are made once for all readers.

use card_salesman_deck::Digest;
use card_salesman_table::packed::Packer;
use tokio_tungstenite::tungstenite::Bytes;

use crate::store::Row;

/// How a connection is sent its entries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Json,
    Packed,
}

/// The entries of one commit.
pub(super) struct Commit {
    /// The sequence number of the first entry.
    pub first: u64,
    /// The sequence number after the last.
    pub end: u64,
    /// Each is empty unless a reader has asked for that encoding.
    json: Vec<Bytes>,
    packed: Vec<Bytes>,
}

/// Makes a table's commits, in the encodings that its readers have asked for.
#[derive(Default)]
pub(super) struct Framer {
    wants_json: bool,
    packer: Option<Packer>,
}

impl Encoding {
    /// The frames of a page of the log, for one reader.
    pub(super) fn frames(self, lines: &[String]) -> Vec<Bytes> {
        match self {
            Self::Json => lines.iter().map(|line| json_frame(line)).collect(),
            Self::Packed => {
                // The packer need not be told each entry's hash. The next entry begins by citing it,
                // so both ends remember the same values from there on.
                let mut packer = Packer::default();
                lines.iter().map(|line| packer.pack(line).into()).collect()
            }
        }
    }
}

impl Commit {
    pub fn frames(&self, encoding: Encoding) -> &[Bytes] {
        match encoding {
            Encoding::Json => &self.json,
            Encoding::Packed => &self.packed,
        }
    }
}

impl Framer {
    /// Has later commits serve a reader who may have seen nothing before them.
    pub fn admit(&mut self, encoding: Encoding) {
        match encoding {
            Encoding::Json => self.wants_json = true,
            Encoding::Packed => self.packer = Some(Packer::default()),
        }
    }

    /// An empty commit, which says that the log ends at `end`. Entries may have been stored that
    /// this never saw, so packing starts afresh.
    pub fn skip_to(&mut self, end: u64) -> Commit {
        if let Some(packer) = &mut self.packer {
            *packer = Packer::default();
        }
        self.commit(end, &[], &[])
    }

    /// The commit of `rows`, whose entries have these `hashes`.
    pub fn commit(&mut self, first: u64, rows: &[Row], hashes: &[Digest]) -> Commit {
        let end = first + rows.len() as u64;
        let mut commit = Commit { first, end, json: Vec::new(), packed: Vec::new() };
        for (row, hash) in rows.iter().zip(hashes) {
            if self.wants_json {
                commit.json.push(json_frame(&row.line));
            }
            if let Some(packer) = &mut self.packer {
                commit.packed.push(packer.pack(&row.line).into());
                packer.note_hash(hash);
            }
        }
        commit
    }
}

/// The JSON of a `BusFrame::Entry`, from the JSON of its entry.
fn json_frame(line: &str) -> Bytes {
    ["{\"entry\":", line, "}"].concat().into()
}
