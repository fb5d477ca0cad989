//! The work that both sides do, and its timing.

pub mod ours;
pub mod ziffle;

use std::collections::BTreeSet;
use std::time::Duration;

use cpu_time::ThreadTime;

const SEATS: u8 = 6;
const HOLE_CARDS: usize = 2;
const BOARD: usize = 5;

/// The best times so far.
#[derive(Clone, Copy)]
pub struct Costs {
    pub prove: Duration,
    pub verify: Duration,
    pub deal: Duration,
}

impl Costs {
    pub const UNMEASURED: Self =
        Self { prove: Duration::MAX, verify: Duration::MAX, deal: Duration::MAX };
}

/// Does `work`, and lowers `record` to its CPU time if that is less.
fn best<T>(record: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = ThreadTime::now();
    let result = std::hint::black_box(work());
    *record = start.elapsed().min(*record);
    result
}

fn assert_distinct(cards: BTreeSet<usize>) {
    assert_eq!(cards.len(), usize::from(SEATS) * HOLE_CARDS + BOARD);
}
