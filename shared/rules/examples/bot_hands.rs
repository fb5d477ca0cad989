//! Prints hands that bots play as a `.phhs` file: `bot_hands GAME HANDS`.
//!
//! Seats, stacks and antes vary from hand to hand, and some stacks are very short.

#[path = "../tests/rules/dealer.rs"]
mod dealer;

use card_salesman_rules::{
    phh,
    poker::{Game, Hand, Setup, Stakes},
};
use dealer::Dealer;
use rand::RngExt;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [game, hands] = &arguments[..] else { return Err("usage: bot_hands GAME HANDS".into()) };
    let game: Game = game.parse()?;
    for number in 1..=hands.parse()? {
        let mut dealer = Dealer::new(game, number);
        let rng = &mut dealer.rng;
        let players = rng.random_range(2..=game.most_seats());
        let stacks = (0..players).map(|_| rng.random_range(1..=400)).collect();
        let stakes = Stakes { small_blind: 2, big_blind: 4, ante: number % 2, straddle: false };
        let mut hand = Hand::new(Setup::live(game, game.default_limit(), stakes, stacks))?;
        dealer.play_with_bots(&mut hand);
        let names: Vec<String> = (1..=players).map(|seat| format!("Bot {seat}")).collect();
        let known = |slot| dealer.faces.get(&slot).copied();
        println!("{}", phh::export(&hand, &number.to_string(), &names, known)?);
    }
    Ok(())
}
