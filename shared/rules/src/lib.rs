//! The rules of the games that Card Salesman deals. Nothing here knows how cards are hidden.

#![warn(missing_docs)]

pub mod poker;
