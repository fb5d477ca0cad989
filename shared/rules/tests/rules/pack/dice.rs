use std::convert::Infallible;

use card_salesman_rules::deck::Players;
use card_salesman_rules::pack::{Action, BadDeal, Dice, Event, Illegal, Next, Round};
use rand::prelude::*;
use rand::rand_core::TryRng;

use super::table::{Table, numbers};

fn rolling(dice: &str) -> Round {
    let mut round = Round::new(numbers(2), 3).unwrap();
    round.act(0, &Action::Roll(dice.parse().unwrap())).unwrap();
    round
}

fn roll(dice: &str, rng: &mut impl Rng) -> Vec<u32> {
    let mut round = rolling(dice);
    round.tossed(Ok(rng)).unwrap();
    let [Event::Rolled { faces, .. }] = round.history() else { panic!() };
    faces.clone()
}

#[test]
fn dice_are_written_like_3d6() {
    let parsed = |text: &str| text.parse::<Dice>().ok().map(|dice| dice.to_string());
    for (text, dice) in [("3d6", "3d6"), (" D20 ", "1d20"), ("100d10000", "100d10000")] {
        assert_eq!(parsed(text).as_deref(), Some(dice));
    }
    for text in ["", "d", "6", "0d6", "101d6", "1d1", "1d10001", "3d6+1", "+3d6", "-1d6", "99999d6"]
    {
        assert_eq!(parsed(text), None, "{text}");
    }
    let sideless = Action::Roll(borsh::from_slice(&[1, 0, 0, 0]).unwrap());
    assert!(matches!(Round::new(numbers(2), 2).unwrap().act(0, &sideless), Err(Illegal::Dice(_))));
}

#[test]
fn faces_pass_a_chi_square_test() {
    let mut rng = StdRng::seed_from_u64(1);
    let mut counts = [0.0f64; 6];
    for face in (0..600).flat_map(|_| roll("100d6", &mut rng)) {
        counts[face as usize - 1] += 1.0;
    }
    let chi_square: f64 = counts.iter().map(|count| (count - 10_000.0).powi(2) / 10_000.0).sum();
    assert!(chi_square < 20.5, "{chi_square} is beyond the 0.1% point for five degrees of freedom");
}

struct Script(std::vec::IntoIter<u32>);

impl TryRng for Script {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok(self.0.next().unwrap())
    }

    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        panic!("dice read 32 bits at a time")
    }

    fn try_fill_bytes(&mut self, _: &mut [u8]) -> Result<(), Infallible> {
        panic!("dice read 32 bits at a time")
    }
}

#[test]
fn values_that_would_favour_low_faces_are_skipped() {
    // 2^32 is 4 more than a multiple of 6.
    let values = vec![u32::MAX, u32::MAX - 3, u32::MAX - 4, 0];
    assert_eq!(roll("2d6", &mut Script(values.into_iter())), [6, 1]);
}

#[test]
fn an_abandoned_roll_is_logged_and_not_rolled_again() {
    let mut table = Table::new(numbers(2), 3, 1);
    table.round = rolling("3d6");
    assert_eq!(table.round.dealt(|_| None), Err(BadDeal::NotDue));
    table.round.tossed(Err::<&mut StdRng, _>(Players::only(1))).unwrap();
    assert_eq!(table.round.tossed(Ok(&mut table.rng)), Err(BadDeal::NotDue));
    table.round.act(0, &Action::Roll("d6".parse().unwrap())).unwrap();
    table.round.forfeit(2);
    assert!(matches!(table.round.next(), Next::Turn(_)));
    let story = [
        "A gets no result from 3d6: B abandoned the roll",
        "A gets no result from 1d6: C abandoned the roll",
        "C leaves the round",
    ];
    assert_eq!(table.story(), story);
}
