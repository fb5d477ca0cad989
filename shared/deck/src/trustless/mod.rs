//! Dealing with no trusted party, as `docs/trustless.md` specifies it.
//!
//! A deck is encrypted under the sum of the seats' keys, and each seat shuffles it with a proof.
//! A card opens only with a share from every seat, so one honest seat keeps it random and hidden.

mod claims;
mod demand;
mod draw;
mod due;
mod engine;
mod hand;
mod making;
mod mixing;
mod proof;
mod redeck;
#[cfg(test)]
mod tests;

pub(crate) use engine::Engine;
// Commutative dealing uses the same group and the same cards.
pub(crate) use proof::{Point, arrange, card_point, find_card, secret};
