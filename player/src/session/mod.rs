//! Drives a client: its connection, its storage and its trips to the Salesman.

use card_salesman_table::event::Event;
use card_salesman_table::view::View;

/// What a session tells its screen.
#[derive(Debug)]
pub enum Update {
    /// The table, after each batch of entries or commands and at least once a second.
    View(Box<View>),
    /// Something happened.
    Event(Event),
    /// `None` when connected; while reconnecting, why.
    Connection(Option<String>),
    /// A command was not sent, and why.
    Rejected(String),
}
