//! A limit on how often something happens.

use tokio::time::Instant;

/// A token bucket that holds one second's worth.
pub(super) struct Rate {
    each_second: f64,
    left: f64,
    counted: Instant,
}

impl Rate {
    pub fn new(each_second: usize) -> Self {
        Self { each_second: each_second as f64, left: each_second as f64, counted: Instant::now() }
    }

    /// Spends `cost`, if there is that much.
    pub fn allows(&mut self, cost: usize, now: Instant) -> bool {
        let earned = now.duration_since(self.counted).as_secs_f64() * self.each_second;
        (self.left, self.counted) = ((self.left + earned).min(self.each_second), now);
        let allowed = self.left >= cost as f64;
        if allowed {
            self.left -= cost as f64;
        }
        allowed
    }
}
