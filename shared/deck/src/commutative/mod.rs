//! Dealing with commuting locks, after Pelé's patent, as `docs/commutative.md` specifies it.
//!
//! Each seat in turn multiplies the pack by a secret and reorders it. A card reaches a seat when
//! all the others have taken their locks off. Nothing is proved: each seat commits to the seed of
//! its keys, and when the seeds are revealed every message is worked out again.

mod audit;
mod deck;
mod engine;
mod hand;
mod pass;
mod work;

pub(crate) use engine::Engine;
