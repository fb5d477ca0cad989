//! The terminal table.

use card_salesman_table::client::Command;
use tokio::sync::mpsc::{Receiver, Sender};

use crate::session::Update;

/// Shows the table until `updates` closes, or the user quits without leaving.
pub async fn run(mut updates: Receiver<Update>, _commands: Sender<Command>) -> anyhow::Result<()> {
    while let Some(update) = updates.recv().await {
        if let Update::Event(event) = update {
            println!("{}", event.text);
        }
    }
    Ok(())
}
