//! Cards hidden among players who do not trust each other.
//!
//! Every party, spectators included, keeps a [`Dealer`] and feeds it the same messages in the same
//! order. The game makes [`Request`]s of it, and it answers with [`Duty`]s: who must speak next. A
//! seat's [`Secrets`] turn each duty into a [`Message`] and read the seat's own cards.
//!
//! The crate does no I/O and knows no game: a card is a number below the size of the deck.
//! The cryptography has had no outside audit.
//!
//! # Words
//!
//! - A *hand* is one deal of a game, from [`Dealer::begin`] to [`Dealer::end`].
//! - A [`Slot`] is the game's name for one card of a hand. The *stub* is the cards not yet dealt.
//! - A *member* is a seat that still takes part in dealing the hand. A *live* seat is a member that
//!   has not folded.
//! - A *re-deck* replaces the stub within a hand, and keeps the cards that are in play.
//! - A [`Mix`] moves a holder's cards to new slots, so that nobody else can follow any one of them.
//! - An *order* is what a player sends the Salesman to buy decks.
//!
//! # Reading the source
//!
//! `dealer.rs` is the front. It notes what the game asks for in a `Layout` (`layout.rs`), and
//! leaves the cryptography to one of three engines behind the `Protocol` trait (`protocol.rs`).
//! Each engine's module opens with its method, its source and its assumptions: [`salesman`],
//! `trustless` and `commutative`. The zero-knowledge proofs are in `trustless/proof`.

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

mod bytes;
mod claim;
mod commutative;
mod dealer;
mod extension;
mod fault;
mod hash;
mod hash_lanes;
mod identity;
#[cfg(feature = "inspection")]
#[doc(hidden)]
pub mod inspection;
#[doc(hidden)]
pub mod journal;
mod layout;
mod permutation;
mod protocol;
pub mod salesman;
mod seats;
mod secrets;
mod toss;
mod trustless;

pub use bytes::{Blob, Hex, encode};
pub use dealer::{Dealer, Dealing, Message};
pub use extension::Extension;
pub use fault::{Culprit, Fault, Misuse, Reason};
pub use hash::{Digest, Seed, Stream, hash};
pub use identity::{Identity, PublicKey, Signature};
pub use layout::{Audience, Mix, Request, Slot};
pub use permutation::Permutation;
pub use protocol::{Applied, Duty, Progress, Redeck, Task};
pub use rand_core;
pub use seats::{Lineup, MAX_CARDS, MAX_SEATS, Player, Seat, Seats};
pub use secrets::Secrets;
