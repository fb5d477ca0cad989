//! Cards hidden among players who do not trust each other.

mod bytes;
mod hash;
mod permutation;
mod trustless;

pub use bytes::{Blob, Hex, encode};
pub use hash::{Digest, Seed, Stream, hash};
pub use permutation::Permutation;
