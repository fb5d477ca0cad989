//! When a connection is sent a beat, and when its client is given up as silent.
//!
//! A client that reads JSON frames gets a beat every two seconds. One that reads packed frames takes
//! an entry for a sign of life too, so at a lively table most of its beats are left out. The rest
//! go out in the same write as an entry, which saves the server a wake-up and a packet for each.

use std::time::Duration;

use card_salesman_table::wire::{BEAT_MS, Code, Problem, SILENCE_MS};
use tokio::time::Instant;

use crate::bus::Encoding;
use crate::problem::problem;

const BEAT: Duration = Duration::from_millis(BEAT_MS);

/// At a lively table, a client that has been silent for so long gets a beat with its next entries.
const UNASKED: Duration = Duration::from_secs(3);

pub(super) struct Beats {
    may_skip: bool,
    last_beat: Instant,
    last_entry: Instant,
    last_heard: Instant,
    /// Beats sent since the client's last sign of life. Counting beats, and not time, keeps a
    /// stall of the server's from being held against the client.
    unanswered: u64,
    /// When the oldest beat was sent that no beat has answered.
    asked_at: Option<Instant>,
    /// How long the client has lately taken to answer one.
    round_trip: Duration,
}

impl Beats {
    pub fn new(encoding: Encoding, now: Instant) -> Self {
        Self {
            may_skip: encoding == Encoding::Packed,
            last_beat: now,
            last_entry: now,
            last_heard: now,
            unanswered: 0,
            asked_at: None,
            // A link counts as slow until it has shown otherwise.
            round_trip: BEAT,
        }
    }

    /// The client has given a sign of life.
    pub fn hear(&mut self, now: Instant) {
        self.last_heard = now;
        self.unanswered = 0;
    }

    /// That sign of life was a beat.
    pub fn note_answer(&mut self, now: Instant) {
        if let Some(asked_at) = self.asked_at.take() {
            // One quick answer does not make a slow link quick.
            self.round_trip = (now - asked_at).max(self.round_trip / 4);
        }
    }

    /// Notes entries that are about to be sent, and says whether a beat goes with them.
    pub fn note_entries(&mut self, now: Instant) -> bool {
        self.last_entry = now;
        let takes_beat = self.is_skipping() && now >= self.last_heard + UNASKED;
        if takes_beat {
            self.count_beat(now);
        }
        takes_beat
    }

    /// A client that owes an answer is asked at the full pace, and so is soon given up.
    fn is_skipping(&self) -> bool {
        self.may_skip && self.unanswered == 0
    }

    /// When the next beat is due, if none of the table's players has been heard for `table_quiet`.
    /// The table's pulse needs an answer after a beat's time, so a slow link is asked earlier.
    pub fn due(&self, table_quiet: Duration, now: Instant) -> Instant {
        let earliest = self.last_beat + BEAT;
        if !self.is_skipping() {
            return earliest;
        }
        let for_client = self.last_entry + BEAT;
        let for_pulse = now + BEAT.saturating_sub(table_quiet + self.round_trip);
        earliest.max(for_client.min(for_pulse))
    }

    /// Counts a beat that is about to be sent, or gives the client up.
    pub fn beat(&mut self, now: Instant) -> Result<(), Problem> {
        if self.unanswered * BEAT_MS >= SILENCE_MS {
            let error = format!("the client was silent for {SILENCE_MS} ms");
            return Err(problem(Code::TooSlow, error));
        }
        self.count_beat(now);
        Ok(())
    }

    fn count_beat(&mut self, now: Instant) {
        self.unanswered += 1;
        self.last_beat = now;
        self.asked_at.get_or_insert(now);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_an_instant_link(start: Instant) -> Beats {
        Beats { round_trip: Duration::ZERO, ..Beats::new(Encoding::Packed, start) }
    }

    #[test]
    fn a_slow_link_is_asked_in_time_for_its_answer_to_reach_the_pulse() {
        let start = Instant::now();
        let at = |ms| start + Duration::from_millis(ms);
        for (round_trip, due) in [(600, 5_200), (1_600, 4_200)] {
            let mut beats = Beats::new(Encoding::Packed, start);
            beats.beat(at(2_000)).unwrap();
            beats.hear(at(2_000 + round_trip));
            beats.note_answer(at(2_000 + round_trip));
            // Another player chats, and then answers nothing.
            beats.note_entries(at(3_800));
            assert_eq!(beats.due(Duration::ZERO, at(3_800)), at(due));
        }
    }

    #[test]
    fn a_beat_is_left_out_only_while_nobody_needs_it() {
        let start = Instant::now();
        let at = |ms| start + Duration::from_millis(ms);
        let mut json = Beats::new(Encoding::Json, start);
        let mut packed = on_an_instant_link(start);
        assert_eq!(packed.due(Duration::ZERO, start), at(2_000));

        json.note_entries(at(1_500));
        packed.note_entries(at(1_500));
        assert_eq!(json.due(Duration::ZERO, at(1_500)), at(2_000));
        assert_eq!(packed.due(Duration::ZERO, at(1_500)), at(3_500));
        // The entry was not a player's, so the pulse wants an answer sooner.
        assert_eq!(packed.due(Duration::from_millis(1_200), at(1_500)), at(2_300));

        assert!(!packed.note_entries(at(2_900)));
        assert!(packed.note_entries(at(3_100)));
        assert!(!json.note_entries(at(3_100)));
        // Until the client answers, entries stand in for no beat.
        assert!(!packed.note_entries(at(4_500)));
        assert_eq!(packed.due(Duration::ZERO, at(4_500)), at(5_100));
    }

    #[test]
    fn a_client_at_a_lively_table_is_given_up_after_four_beats() {
        let start = Instant::now();
        let mut beats = on_an_instant_link(start);
        let mut asked = Vec::new();
        let given_up = (1..60).find(|&second| {
            let now = start + Duration::from_secs(second);
            let goes_with_entries = beats.note_entries(now);
            let is_due = beats.due(Duration::ZERO, now) <= now;
            asked.extend((goes_with_entries || is_due).then_some(second));
            is_due && beats.beat(now).is_err()
        });
        assert_eq!((asked, given_up), (vec![3, 5, 7, 9, 11], Some(11)));
    }
}
