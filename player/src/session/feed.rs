//! Updates on their way to a screen that may be slow. The session never waits for it.

use std::collections::VecDeque;

use card_salesman_table::view::View;
use tokio::sync::mpsc::{self, error::TrySendError};

use super::{CHANNEL, Counter, Update};

/// Some hundreds of hands, in a few megabytes. Past it the oldest updates are dropped.
const BACKLOG: usize = 16_384;

pub struct Feed {
    screen: mpsc::Sender<Update>,
    backlog: VecDeque<Update>,
    /// Only the newest view is worth showing. It goes after the backlog.
    view: Option<Box<View>>,
    dropped: Counter,
}

impl Feed {
    pub fn new() -> (Self, mpsc::Receiver<Update>, Counter) {
        let ((screen, updates), dropped) = (mpsc::channel(CHANNEL), Counter::default());
        let feed = Self { screen, backlog: VecDeque::new(), view: None, dropped: dropped.clone() };
        (feed, updates, dropped)
    }

    pub fn push(&mut self, update: Update) {
        match update {
            Update::View(view) => self.view = Some(view),
            update => self.backlog.push_back(update),
        }
        if self.backlog.len() > BACKLOG {
            self.backlog.pop_front();
            self.dropped.add(1);
        }
        self.pass_on();
    }

    fn pass_on(&mut self) {
        while self.is_behind() {
            let permit = match self.screen.try_reserve() {
                Err(TrySendError::Full(())) => return,
                permit => permit.ok(),
            };
            let next = self.backlog.pop_front().or_else(|| self.view.take().map(Update::View));
            if let Some((permit, update)) = permit.zip(next) {
                permit.send(update);
            }
        }
    }

    pub fn is_behind(&self) -> bool {
        !self.backlog.is_empty() || self.view.is_some()
    }

    /// Waits until the screen has room, and fills it.
    pub async fn catch_up(&mut self) {
        _ = self.screen.reserve().await;
        self.pass_on();
    }

    pub async fn finish(mut self) {
        while self.is_behind() {
            self.catch_up().await;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_screen_that_reads_nothing_loses_the_oldest_of_the_backlog_and_is_told() {
        for extra in [0, 10 * BACKLOG] {
            let (mut feed, mut updates, dropped) = Feed::new();
            let pushed = CHANNEL + BACKLOG + extra;
            (0..pushed).for_each(|n| feed.push(Update::Rejected(n.to_string())));
            assert_eq!(dropped.get(), extra as u64);
            tokio::spawn(feed.finish());
            let mut seen = Vec::new();
            while let Some(Update::Rejected(n)) = updates.recv().await {
                seen.push(n.parse::<usize>().unwrap());
            }
            assert!(seen.into_iter().eq((0..CHANNEL).chain(CHANNEL + extra..pushed)));
        }
    }
}
