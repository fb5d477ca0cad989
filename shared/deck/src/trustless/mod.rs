//! Dealing with no trusted party.

#[allow(dead_code, unused_imports)]
mod proof;
