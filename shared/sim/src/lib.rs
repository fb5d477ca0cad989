//! Runs whole tables in memory from one seed: the real clients, the real chain rules and the real
//! Salesman, on a simulated clock and network.
//!
//! ```
//! use card_salesman_sim::{Scenario, Sim};
//!
//! let mut sim = Sim::new(Scenario::calm(7, 3, 2));
//! sim.run().unwrap();
//! assert_eq!(sim.audit().hands, 2);
//! ```
//!
//! # How it works
//!
//! A [`Sim`] is a queue of future events, sorted by time. Each step jumps the clock to the next one
//! and handles it, which usually schedules more. Nothing sleeps, and nothing runs in parallel.
//!
//! - `scenario` says who plays what, and how often things go wrong.
//! - `node` runs each player's client, and `outgoing` lets it crash or lie as it sends.
//!   `sleep` freezes it, and `weather` draws when that happens.
//! - `house` draws a table's card-room rules. `whims` has players use them, and `host` the host.
//! - `network` carries messages, with delays and duplicates, to the `bus` and the `salesman`.
//!   `stand_in` runs the Salesman's stand-in, at a table that has one.
//! - `referee` reads every entry as the bus logs it. It also knows who lied and what each client
//!   saw, so it can check what no spectator could. `silence` adds the checks on waiting,
//!   `books` those on seats, blinds, chips and places, and `ending` those on a whole run.
//! - `knowledge` listens to all that is sent, and checks which cards a coalition can compute.
//! - `steering` lets a test look at a run and interfere with it.
//! - [`kit`] and [`sample`] write transcripts for other auditors.
//! - [`corpus`] writes the games that later releases are held to.
//!
//! Every random choice follows from the seed, so a scenario always gives the same log.
//! Adding, removing or reordering a draw changes the run of every seed, and some tests rely on a
//! seed to reach a past fault.

mod absences;
mod books;
mod bus;
pub mod corpus;
mod ending;
mod hand_notes;
mod histories;
mod host;
mod house;
pub mod kit;
mod knowledge;
mod layout;
mod lies;
mod mode;
mod moves;
mod network;
mod node;
mod outgoing;
mod referee;
mod salesman;
pub mod sample;
mod scenario;
mod silence;
mod sim;
mod sleep;
mod stand_in;
mod steering;
mod tally;
mod unaudited;
mod weather;
mod whims;

pub use mode::Mode;
pub use scenario::{Faults, Scenario, Temper};
pub use sim::{Sim, Violation};
pub use tally::{Reached, Tally};
