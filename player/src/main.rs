//! The Card Salesman client: a terminal table, bots and the audit.

#![allow(dead_code)]

mod session;
mod tui;

fn main() {}
