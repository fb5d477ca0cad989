//! The proofs of trustless dealing. `docs/trustless.md` states each in the same notation.
//!
//! Hiding rests on the decisional Diffie-Hellman assumption in Ristretto255, soundness on the
//! discrete logarithm, and both on SHA3 as a random oracle.

mod bases;
mod exponentiation;
mod group;
mod key;
mod linear;
mod oblivious;
mod product;
mod shares;
mod shuffle;
mod tally;
#[cfg(test)]
mod tests;
mod transcript;

pub(crate) use bases::{card_point, find_card};
pub(super) use bases::{encrypt_in_public, open_card};
pub(super) use group::Ciphertext;
pub(crate) use group::{Point, secret};
pub(super) use key::{KeyPair, ProvedKey};
pub(crate) use oblivious::arrange;
pub(super) use shares::{Raised, SealedShares, Shares};
pub(super) use shuffle::{Chain, Shuffle};
pub(super) use tally::{Holding, Tally, TallyProof};
pub(super) use transcript::Author;

/// Why a proof was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Flaw {
    #[error("a list has the wrong length")]
    Length,
    #[error("the proof does not hold")]
    Equation,
}

impl Flaw {
    fn unless(self, holds: bool) -> Result<(), Self> {
        if holds { Ok(()) } else { Err(self) }
    }
}
