//! A report in plain sentences, for a reader who knows cards and no cryptography.
//!
//! The terminal and the browser both show these, each under its own layout. A sentence may hold a
//! player's name or the host's words, so it is text and never markup.

mod attention;
mod cheats;
mod promises;
mod words;

use card_salesman_deck::Digest;
use serde::Serialize;

pub use words::{Screen, spans};

use super::{Report, SavedHead, Verdict};

/// A heading of a report, with its sentences.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(rename = "ReportSection"))]
#[non_exhaustive]
pub struct Section {
    /// What it is about.
    pub topic: Topic,
    /// The heading.
    pub title: String,
    /// Each is a sentence or a few, on one matter. Their wording may change in any release.
    pub points: Vec<String>,
}

/// What a [`Section`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS), ts(rename = "ReportTopic"))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Topic {
    /// Whether the auditor played in this game, and saw the same entries.
    Identity,
    /// The code by which two players can tell that they hold the same game.
    Code,
    /// What was checked, with counts.
    Checked,
    /// Who could have seen the cards.
    Privacy,
    /// Time-outs, re-decks, the host's changes and whatever else breaks no rule but could be abused.
    Attention,
    /// The proof of each breach.
    Evidence,
    /// What the verdict does and does not say.
    Meaning,
}

impl Report {
    /// The findings in plain words, in the order of reading. The verdict and the balances are left
    /// to the screen.
    #[doc(hidden)]
    pub fn sections(&self, screen: Screen) -> Vec<Section> {
        let meaning = (Topic::Meaning, promises::meaning(self, screen));
        // Nothing that an altered file says can be believed.
        let parts = if self.verdict == Verdict::Altered {
            vec![meaning]
        } else {
            vec![
                (Topic::Identity, identity(self, screen)),
                (Topic::Code, code(self)),
                (Topic::Checked, promises::checked(self, screen)),
                (Topic::Privacy, promises::privacy(self, screen)),
                (Topic::Attention, attention::points(self, screen)),
                (Topic::Evidence, cheats::points(self, screen)),
                meaning,
            ]
        };
        let section = |(topic, points): (Topic, Vec<String>)| Section {
            topic,
            title: title(topic, self.verdict).into(),
            points,
        };
        parts.into_iter().filter(|(_, points)| !points.is_empty()).map(section).collect()
    }
}

fn title(topic: Topic, verdict: Verdict) -> &'static str {
    match (topic, verdict) {
        (Topic::Identity, _) => "Is this your game?",
        (Topic::Code, _) => "Compare with another player",
        (Topic::Checked, _) => "What was checked",
        (Topic::Privacy, _) => "Who could have seen the cards",
        (Topic::Attention, _) => "Worth a look",
        (Topic::Evidence, _) => "The evidence",
        (Topic::Meaning, Verdict::Fair) => "What \"fair\" means",
        (Topic::Meaning, Verdict::Cheated) => "What \"cheated\" means",
        (Topic::Meaning, Verdict::Altered) => "What \"altered\" means",
        (Topic::Meaning, Verdict::Incomplete) => "What \"incomplete\" means",
    }
}

fn identity(report: &Report, screen: Screen) -> Vec<String> {
    let saver = screen.say("you saved", "this browser saw");
    let record = screen.record();
    let played = report.you.as_ref().map(|name| format!("You were in this game, as {name}."));
    let saved = report.saved_head.map(|found| match found {
        SavedHead::Held => format!("The {record} holds the last entry that {saver}."),
        SavedHead::Missing => format!("The {record} stops short of the last entry that {saver}."),
        SavedHead::Conflicts => format!("The {record} contradicts the last entry that {saver}."),
    });
    let known: Vec<String> = played.into_iter().chain(saved).collect();
    if !known.is_empty() {
        return vec![known.join(" ")];
    }
    let stranger = screen.say(
        "None of your terminal's keys is in this game (a browser keeps its own).",
        "This browser was not at the table.",
    );
    vec![format!(
        "{stranger} Anyone can invent a game under real names, so compare its code with a player's."
    )]
}

fn code(report: &Report) -> Vec<String> {
    let Some(head) = report.head else { return Vec::new() };
    // After a fork, the bus has signed copies with different codes.
    if report.cheats.iter().any(|cheat| cheat.code == "fork") {
        return Vec::new();
    }
    vec![format!(
        "Every true copy that ends at entry {} has the code {}.",
        head.seq,
        game_code(&head.hash)
    )]
}

/// The first 128 bits of `hash`, in groups that can be read aloud. A key's fingerprint has 64, but a
/// bus that forks writes both histories, and could make 64 bits agree in some 2³² tries.
fn game_code(hash: &Digest) -> String {
    let digits = hash.to_string();
    [0, 4, 8, 12, 16, 20, 24, 28].map(|at| &digits[at..at + 4]).join("-")
}
