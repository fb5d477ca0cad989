//! One line of a transcript, and the checks on it that need no other line.

use card_salesman_deck::PublicKey;
use card_salesman_deck::salesman::{HashedReveal, StandInMessage};
use card_salesman_rules::saved::other_format;
use uuid::Uuid;

use crate::body::Body;
use crate::limits::LINE_BYTES;
use crate::log::{Entry, LogError, SignedEntry};
use crate::{BadFormat, Format, Table, printable};

/// Parses lines of one table, and checks their signatures and hashes.
#[derive(Clone, Copy, Debug)]
pub struct Checker {
    pub(super) table: Uuid,
    pub(super) bus: PublicKey,
}

/// A line that [`Checker::check`] has seen, for better or worse.
#[derive(Debug)]
pub struct Checked(pub(super) Result<Option<Box<Line>>, Flaw>);

#[derive(Debug)]
pub(super) struct Line {
    pub entry: SignedEntry,
    pub reveals: Vec<HashedReveal>,
}

#[derive(Clone, Debug, thiserror::Error)]
pub(super) enum Flaw {
    #[error("the file ends in the middle of an entry; all is well before that")]
    CutOff,
    #[error("the entry breaks off before its end")]
    Broken,
    #[error("a line has at most {LINE_BYTES} bytes")]
    TooLong,
    #[error("this is not an entry of a Card Salesman transcript: {0}")]
    Json(String),
    #[error("this is {0}, and a transcript is plain text: use the file as it was first saved")]
    OtherFormat(&'static str),
    #[error(
        "a transcript has one entry a line, and this JSON has been laid out anew: \
         `jq -c '{0}'` puts it back"
    )]
    LaidOut(&'static str),
    #[error("this is not the table and the bus that the link names")]
    OtherTable,
    #[error(transparent)]
    Log(#[from] LogError),
}

impl Checker {
    /// Checks one line. A blank one passes.
    pub fn check(&self, text: &str) -> Checked {
        Checked(if trim(text).is_empty() { Ok(None) } else { self.line(text).map(Some) })
    }

    fn line(&self, text: &str) -> Result<Box<Line>, Flaw> {
        let entry = parse(text)?.verify(self.table, &self.bus)?;
        let reveals = match entry.get().message().map(|message| &message.body) {
            Some(Body::Reveal(reveal)) => reveal.hashed(),
            Some(Body::StandIn(StandInMessage::Reveal(told))) => told.reveal().hashed(),
            _ => Vec::new(),
        };
        Ok(Box::new(Line { entry, reveals }))
    }
}

pub(super) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}')
}

pub(super) fn parse(text: &str) -> Result<Entry, Flaw> {
    if text.len() > LINE_BYTES {
        return Err(Flaw::TooLong);
    }
    serde_json::from_str(trim(text)).map_err(|error| {
        if error.is_eof() {
            return Flaw::CutOff;
        }
        // The parser quotes the file, and counts its own lines.
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&message[..], |(cause, _)| cause);
        let cause: String = cause.chars().take(160).collect();
        Flaw::Json(format!("{} (column {})", printable(&cause), error.column()))
    })
}

pub(super) fn open(text: &str, expected: Option<(Uuid, PublicKey)>) -> Result<Table, Flaw> {
    if let Some(flaw) = resaved(text) {
        return Err(flaw);
    }
    let entry = parse(text).map_err(|flaw| match (flaw, later_version(text)) {
        (_, Some(version)) => LogError::Version(version).into(),
        (Flaw::CutOff, None) => Flaw::Broken,
        (flaw, None) => flaw,
    })?;
    let genesis = entry.genesis().ok_or(LogError::Genesis { seq: entry.seq })?;
    let table = genesis.table;
    let bus = genesis.bus;
    if expected.is_some_and(|expected| expected != (table, bus)) {
        return Err(Flaw::OtherTable);
    }
    genesis.check_version()?;
    Ok(Table::open(&entry.verify(table, &bus)?)?)
}

/// What another program has made of the file, if its first line shows that.
fn resaved(text: &str) -> Option<Flaw> {
    match trim(text) {
        // A line that was cut at the limit may only seem to end there.
        "{" if text.len() <= LINE_BYTES => Some(Flaw::LaidOut(".")),
        line if line == "[" || line.starts_with("[{") => Some(Flaw::LaidOut(".[]")),
        line => other_format(line).map(Flaw::OtherFormat),
    }
}

/// The version that a first line states, if it is newer than ours and so may not parse.
fn later_version(text: &str) -> Option<u16> {
    let value: serde_json::Value =
        serde_json::from_str(trim(text.get(..text.len().min(LINE_BYTES))?)).ok()?;
    let version = value.pointer("/content/genesis/version")?.as_u64()?;
    match Format::try_from(u16::try_from(version).ok()?) {
        Err(BadFormat::Newer(version)) => Some(version),
        _ => None,
    }
}
