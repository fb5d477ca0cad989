//! A table with no rules, for any [`Pack`] of items and for dice.
//!
//! A [`Round`] knows where each item is and who has seen it, and learns a face only when it becomes
//! public. The players referee their own game.
//!
//! ```
//! use card_salesman_rules::pack::{Action, Next, Pack, Reading, Round};
//!
//! let pack = Pack::parse("drug\ndrug\nplacebo\nplacebo\n", &Reading::default())?;
//! let mut round = Round::new(pack, 3)?;
//! round.act(0, &Action::Deal { count: 4, to: vec![2] })?; // Only player 2 learns which is which.
//! assert!(matches!(round.next(), Next::Deck(_)));
//! round.dealt(|_| None)?;
//! assert_eq!(round.numbered(|_| None), [(1, None), (2, None), (3, None), (4, None)]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod action;
pub mod bot;
mod dice;
mod event;
mod file;
mod items;
mod round;

pub use action::{Action, BadDeal, Illegal};
pub use dice::{BadDice, Dice};
pub use event::{Deed, Event, ItemView};
pub use file::{BadFile, Column, Reading, Separator};
pub use items::{BadName, BadPack, Pack};
pub use round::{BadRound, Next, Offer, Options, PlayerView, Round, Verb, View};
