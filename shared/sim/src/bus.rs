//! The bus in memory. It may keep two histories, each with a referee of its own.

use std::rc::Rc;

use card_salesman_deck::Identity;
use card_salesman_table::log::{Chain, Inadmissible, Notice, SignedEntry, SignedMessage};

use crate::referee::Referee;

/// One history of the table.
#[derive(Clone)]
pub(crate) struct Branch {
    pub chain: Chain,
    pub log: Vec<Rc<SignedEntry>>,
    pub referee: Referee,
}

impl Branch {
    pub fn post(
        &mut self,
        bus: &Identity,
        message: SignedMessage,
        now: u64,
    ) -> Result<(), Inadmissible> {
        let probe = self.referee.probe(bus, &self.chain, message.get(), now);
        let entry = self.chain.post(bus, message, now)?;
        self.referee.watch(&entry, probe);
        self.log.push(Rc::new(entry));
        Ok(())
    }

    pub fn announce(&mut self, bus: &Identity, notice: Notice, now: u64) {
        let entry = self.chain.announce(bus, notice, now);
        self.referee.watch(&entry, None);
        self.log.push(Rc::new(entry));
    }

    pub fn transcript(&self) -> String {
        let line = |entry: &Rc<SignedEntry>| {
            serde_json::to_string(entry.get()).expect("entries are JSON") + "\n"
        };
        self.log.iter().map(line).collect()
    }
}
