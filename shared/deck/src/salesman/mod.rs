//! Salesman dealing, from section 3 of Fortune and Merritt's "Poker Protocols" (1984).
//!
//! Each seat picks a secret permutation σ for each *lane*, one lane for each drawer. The Salesman
//! picks π and publishes, for each lane, the Δ for which Δ, then the σ of the seats after the
//! drawer, then the drawer's own, take position y to card π⁻¹(y).
//!
//! Cards stay hidden while the Salesman keeps quiet, and are uniform while one seat is honest. Beyond
//! the paper, every step is opened against a Merkle commitment at once, a joint coin cuts the deck,
//! and a re-deck carries the cards in play over to a deck without the seats that have gone.

mod closing;
mod commitment;
mod counter;
mod debts;
mod draw;
mod engine;
mod merkle;
mod message;
mod order;
mod purchase;
mod record;
#[cfg(test)]
mod tests;
mod wallet;

pub use commitment::{DeckSecret, Opening};
pub use counter::{OpenOrder, OrderError, Salesman};
pub use debts::{HashedReveal, Reveal};
pub(crate) use engine::Engine;
pub use message::{Commit, Message, Refusal, Reply, Sale};
pub use order::{Order, OrderForm, SealingKey, Terms};
pub use record::{Explanation, Record};
pub(crate) use wallet::Wallet;

/// The most decks in one order.
pub const MAX_BATCH: u16 = 64;

/// The most permutation entries in one seat's order, which keeps it near 64 KiB. One deck of the
/// largest size, for ten lanes, has 10,000.
const MAX_ORDER_ENTRIES: usize = 32_768;
