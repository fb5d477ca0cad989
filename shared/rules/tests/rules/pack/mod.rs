//! Packs, their files, and rounds played with a deck that knows every item.

mod dice;
mod files;
mod rounds;
mod table;
