//! One key on several devices.
//!
//! A device that hands its seat over stops signing, and tells the next device two things that the
//! bus could hide: how far the log had got, and whether the player had signed a fold.

use borsh::{BorshDeserialize, BorshSerialize};
use serde::{Deserialize, Serialize};
use uuid::Uuid;

use super::Stop;
use crate::log::{Head, Signed};

/// Where a device stood at one table when it stopped signing.
// Released layout: key links hold these Borsh bytes.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, BorshSerialize, BorshDeserialize,
)]
#[non_exhaustive]
pub struct Handover {
    /// The table.
    pub table: Uuid,
    /// The latest entry that the device had seen. The next device signs nothing on a log without it.
    pub head: Head,
    /// The last decision that the device signed a fold for, if that may be missing from the log; or 0.
    pub folded_at: u64,
}

impl Handover {
    /// From the last entry that a device has `read`, the last message that it has `sent`, and what
    /// it was told by an `earlier` device. `None` if it has none of them.
    pub fn new(
        table: Uuid,
        read: Option<Head>,
        sent: Option<&Signed>,
        earlier: Option<Self>,
    ) -> Option<Self> {
        let heads = [read, sent.map(|message| message.seen), earlier.map(|earlier| earlier.head)];
        let head = heads.into_iter().flatten().max_by_key(|head| head.seq)?;
        let own_fold = sent.and_then(|message| message.body.folds()).unwrap_or(0);
        let folded_at = own_fold.max(earlier.map_or(0, |earlier| earlier.folded_at));
        Some(Self { table, head, folded_at })
    }

    /// Fails if the bus's log ends before the head that was handed over.
    pub(super) fn check_log_length(&self, bus_head: u64) -> Result<(), Stop> {
        if self.head.seq > bus_head {
            return Err(Stop::LostHead { seq: self.head.seq });
        }
        Ok(())
    }

    /// Fails if `entry` stands in the place of that head.
    pub(super) fn check_entry(&self, entry: Head) -> Result<(), Stop> {
        if self.head.seq == entry.seq && self.head != entry {
            return Err(Stop::LostHead { seq: entry.seq });
        }
        Ok(())
    }
}
