//! The crate's tests, in one binary to link once.

mod cases;
mod dealer;
mod histories;
mod house_rules;
mod names;
mod pack;
mod properties;
mod real_hands;
mod tarokk;
