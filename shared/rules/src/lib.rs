//! The rules of the games that Card Salesman deals. Nothing here knows how cards are hidden.
//!
//! - [`poker`]: one engine for every poker game.
//! - [`bot`]: a poker player.
//! - [`phh`]: reading, replaying and writing poker hand histories.

#![warn(missing_docs)]

pub mod bot;
pub mod phh;
pub mod poker;
