//! A Card Salesman table: its signed log, the state that follows from the log, a player's state
//! machine, and the audit.
//!
//! Nothing here does I/O, reads a clock or owns a random source, so the terminal, the browser, the
//! audit and the simulator all run the same code.
//!
//! # One hand
//!
//! The bus is a [`Chain`](log::Chain), which puts the players' messages in order and signs each.
//! Every player has a [`Client`](client::Client), which reads those entries and says what to send
//! next. Here two bots play a hand of hold'em with no trusted party, and the log is then audited.
//!
//! ```
//! use card_salesman_deck::{Identity, Seed};
//! use card_salesman_rules::poker::Game;
//! use card_salesman_table::audit::{self, Verdict};
//! use card_salesman_table::client::{Client, Output, Pilot, Player, Start};
//! use card_salesman_table::log::Chain;
//! use card_salesman_table::settings::{Dealing, Poker, Rules, Settings};
//! use card_salesman_table::{Format, Uuid};
//!
//! let random_seed = || Seed::from_bytes(rand::random());
//! let now = 0; // The caller owns the clock, and nobody here takes any time.
//!
//! // The host chooses the terms, and the bus signs them as entry 0.
//! let mut settings = Settings::new(Rules::Poker(Poker::new(Game::Holdem)), Dealing::Trustless);
//! settings.format = Format::LATEST;
//! settings.hands = Some(1);
//! let bus = Identity::from_seed(&random_seed());
//! let id = Uuid::from_bytes(rand::random());
//! let (mut chain, first) = Chain::create(&bus, id, settings, now)?;
//! let mut log = vec![first];
//!
//! let mut clients = Vec::new();
//! for name in ["Ann", "Bob"] {
//!     let identity = Identity::from_seed(&random_seed());
//!     let player = Player::new(identity, random_seed(), name.into(), Pilot::Bot);
//!     let mut client = Client::player(id, bus.public(), player, Start::Beginning, None)?;
//!     client.connected(chain.head().seq, now, now)?;
//!     clients.push(client);
//! }
//!
//! while !clients.iter().all(Client::is_done) {
//!     for client in &mut clients {
//!         // Read what is new.
//!         for entry in &log[client.next_seq() as usize..] {
//!             for event in client.receive_verified(entry, now)? {
//!                 println!("{}", event.text); // Like "Bob calls 1", or "You see As Kd".
//!             }
//!         }
//!         // Send what is due: a request to sit, a shuffle, shares of a card, or a move.
//!         while let Some(output) = client.poll(now) {
//!             if let Output::Send(message) = output {
//!                 log.push(chain.post(&bus, message.verify(id)?, now)?);
//!             }
//!         }
//!     }
//! }
//!
//! // A transcript is the log as JSON Lines.
//! let mut transcript = String::new();
//! for entry in &log {
//!     transcript += &serde_json::to_string(entry.get())?;
//!     transcript += "\n";
//! }
//! let (report, _) = audit::audit_text(&transcript, audit::Options::default());
//! assert_eq!(report.verdict, Verdict::Fair);
//! assert_eq!(report.hands, 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

pub mod audit;
pub mod body;
mod breach;
pub mod client;
pub mod club;
pub mod event;
mod format;
mod invite;
mod key_link;
pub mod ledger;
pub mod limits;
pub mod log;
mod lowercase;
#[doc(hidden)]
pub mod packed;
mod play;
pub mod settings;
#[doc(hidden)]
pub mod stand_in;
mod table;
mod text;
#[doc(hidden)]
pub mod typed;
pub mod view;
pub mod wire;

pub use format::{BadFormat, Format};
pub use invite::{BadInvite, Invite, InviteSecret};
pub use key_link::{BadKeyLink, KeyLink};
pub use table::Table;
pub use text::{BadText, printable};
pub use uuid::Uuid;
