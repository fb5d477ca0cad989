//! Who is connected to a table. A key has one connection at a time.

use std::collections::{BTreeSet, HashMap};

use card_salesman_deck::{Hex, PublicKey};
use card_salesman_table::wire::{Code, Problem};
use tokio::sync::{mpsc, oneshot};

use crate::limits::{PLAYERS_AT_TABLE, SPECTATORS_AT_TABLE};
use crate::problem::problem;

/// What a table tells one connection.
pub(super) enum Signal {
    /// The message with this counter was not logged.
    Refused(u64, Problem),
    /// Send a beat, and report when the client answers.
    Probe(oneshot::Sender<()>),
    Bye(Problem),
}

/// One connection, as its table knows it.
#[derive(Clone)]
pub(super) struct Link {
    /// The player's key and instance; `None` for a spectator.
    pub player: Option<(PublicKey, Hex<16>)>,
    pub signals: mpsc::Sender<Signal>,
}

#[derive(Default)]
pub(super) struct Presence {
    players: HashMap<PublicKey, Link>,
    spectators: Vec<Link>,
    /// Players whose leaving is not in the log yet.
    pub gone: BTreeSet<PublicKey>,
}

impl Link {
    pub fn key(&self) -> Option<PublicKey> {
        self.player.map(|(key, _)| key)
    }

    fn is(&self, other: &Self) -> bool {
        self.signals.same_channel(&other.signals)
    }

    /// Never waits. A queue only fills while its client reads nothing, and then he is dropped.
    pub fn tell(&self, signal: Signal) {
        _ = self.signals.try_send(signal);
    }
}

impl Presence {
    /// The connection of another client with `link`'s key, unless it is `silent`.
    pub fn rival(&self, link: &Link, silent: Option<&Link>) -> Option<&Link> {
        let old = self.players.get(&link.key()?)?;
        (old.player != link.player && !silent.is_some_and(|silent| silent.is(old))).then_some(old)
    }

    /// Adds `link`, in place of any other connection with its key.
    pub fn enter(&mut self, link: &Link) -> Result<(), Problem> {
        let full =
            |most, who| Err(problem(Code::Busy, format!("a table takes at most {most} {who}")));
        let Some(key) = link.key() else {
            if self.spectators.len() >= SPECTATORS_AT_TABLE {
                return full(SPECTATORS_AT_TABLE, "spectators");
            }
            self.spectators.push(link.clone());
            return Ok(());
        };
        if self.players.len() >= PLAYERS_AT_TABLE && !self.players.contains_key(&key) {
            return full(PLAYERS_AT_TABLE, "connected players");
        }
        self.gone.remove(&key);
        if let Some(old) = self.players.insert(key, link.clone()) {
            let error = "another connection with this key has taken this one's place";
            old.tell(Signal::Bye(problem(Code::AlreadyConnected, error)));
        }
        Ok(())
    }

    /// Whether `link` is its key's connection.
    pub fn holds(&self, link: &Link) -> bool {
        link.key().and_then(|key| self.players.get(&key)).is_some_and(|held| held.is(link))
    }

    /// Removes `link`, and gives its key if it was that key's connection.
    pub fn remove(&mut self, link: &Link) -> Option<PublicKey> {
        self.spectators.retain(|spectator| !spectator.is(link));
        let key = link.key().filter(|_| self.holds(link))?;
        self.players.remove(&key).map(|_| key)
    }
}

#[cfg(test)]
mod tests {
    use card_salesman_deck::hash;

    use super::*;

    fn link(player: Option<u32>) -> Link {
        let player = player.map(|n| (PublicKey(hash("test", &n)), Hex([0; 16])));
        Link { player, signals: mpsc::channel(1).0 }
    }

    #[test]
    fn a_full_gallery_takes_no_player_s_place_and_a_full_table_lets_its_own_back_in() {
        let mut presence = Presence::default();
        let gallery: Vec<Link> = (0..SPECTATORS_AT_TABLE).map(|_| link(None)).collect();
        gallery.iter().for_each(|spectator| presence.enter(spectator).unwrap());
        (0..PLAYERS_AT_TABLE as u32).for_each(|n| presence.enter(&link(Some(n))).unwrap());
        for n in 1000..5000 {
            assert!(presence.enter(&link(None)).unwrap_err().error.contains("256 spectators"));
            assert!(presence.enter(&link(Some(n))).unwrap_err().error.contains("256 connected"));
        }
        assert_eq!(presence.enter(&link(Some(0))), Ok(()));
        presence.remove(&gallery[0]);
        assert_eq!(presence.enter(&link(None)), Ok(()));
    }
}
