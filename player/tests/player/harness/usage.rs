//! CPU time and memory, as Linux reports them.

#![allow(dead_code, reason = "no test is timed")]

use std::time::Duration;

use super::Process;

/// The unit of CPU time in `/proc`.
const TICK: Duration = Duration::from_millis(10);

/// User and system time together, from a process's `stat`. Its manual numbers the fields.
fn ticks(pid: impl std::fmt::Display, user_time_field: usize) -> Duration {
    let stat = std::fs::read_to_string(format!("/proc/{pid}/stat")).unwrap();
    // The second field is the program's name in brackets, and may hold spaces.
    let from_third = stat.rsplit_once(')').unwrap().1.split_whitespace();
    let times = from_third.skip(user_time_field - 3).take(2);
    TICK * times.map(|field| field.parse::<u32>().unwrap()).sum::<u32>()
}

impl Process {
    /// What it has used so far. It must be running.
    pub fn cpu_time(&self) -> Duration {
        ticks(self.child.id(), 14)
    }

    /// The most memory that it has held, in bytes. `None` once it has ended.
    pub fn peak_memory(&self) -> Option<u64> {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.child.id())).ok()?;
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
        Some(peak.trim_end_matches("kB").trim().parse::<u64>().ok()? * 1024)
    }
}

/// What the children of this process have used, of those that have ended.
pub fn children_cpu_time() -> Duration {
    ticks("self", 16)
}
