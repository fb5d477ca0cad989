//! The crate's tests, in one binary to link once.

mod cases;
mod real_hands;
