//! Joint random values.

mod common;

use std::collections::BTreeSet;

use card_salesman_deck::*;
use common::*;
use rand::RngExt;

fn value(table: &Table, id: u32) -> [u8; 32] {
    *table.dealer.toss(id).unwrap().unwrap().expose()
}

#[test]
fn every_toss_of_every_hand_has_its_own_value_and_keeps_it() {
    for protocol in Protocol::ALL {
        let (mut table, mut values) = (Table::new(protocol, 3, 4, 1), BTreeSet::new());
        for _ in 0..2 {
            table.begin(&[]);
            let tosses = [0, 1].map(|id| Request::Toss { id });
            table.dealer.request(&tosses).unwrap();
            assert!(table.dealer.toss(0).is_none() && table.dealer.progress() == Progress::Working);
            table.run();
            let sent = table.log.len();
            table.ask(&tosses);
            assert_eq!(table.log.len(), sent);
            values.extend([0, 1].map(|id| value(&table, id)));
            table.finish();
        }
        assert_eq!(values.len(), 4);
    }
}

#[test]
fn an_abandoned_toss_names_the_seat_and_is_never_made_again() {
    for (protocol, after) in Protocol::ALL.into_iter().flat_map(|p| (0..6).map(move |n| (p, n))) {
        let mut table = Table::playing(protocol, 3, 4, 2, &[]);
        table.dealer.request(&[Request::Toss { id: 5 }]).unwrap();
        assert!((0..after).all(|_| table.step()));
        table.remove(2);
        table.dealer.request(&[Request::Toss { id: 5 }]).unwrap();
        assert!(table.dealer.duties().iter().all(|duty| duty.task != Task::Toss));
        assert_eq!(table.dealer.toss(5).unwrap().unwrap_err(), Seats::only(2));
    }
}

#[test]
fn a_seat_that_copies_anothers_commitment_cannot_open_it() {
    let mut table = Table::playing(Protocol::Trustless, 2, 4, 3, &[]);
    table.dealer.request(&[Request::Toss { id: 0 }]).unwrap();
    let [commitment, coin] = [(); 2].map(|()| {
        table.step();
        table.send(&table.next_duty().unwrap(), table.log.last().unwrap().1.clone())
    });
    let expected = (Culprit::Seat(1), Reason::FalseToss, table.log.len() as u64 - 1);
    assert_eq!((commitment, blame(coin.unwrap_err())), (Ok(Applied::Accepted), expected));
    assert!(table.dealer.toss(0).is_none());
}

/// Seats 1 and 2 commit last, each to whichever of several coins would give a six if seat 0's
/// coin were its commitment: all that they know of it.
#[test]
fn dice_are_uniform_when_one_seat_is_honest() {
    let mut table = Table::playing(Protocol::Trustless, 3, 4, 4, &[]);
    let die = |seed: Seed| seed.stream("die", &()).random_range(0..6);
    let mut counts = [0; 6];
    for id in 0..1200u32 {
        table.dealer.observe(0, Digest::default());
        table.dealer.request(&[Request::Toss { id }]).unwrap();
        let name = hash("toss", &(hash("test table", &4u64), 1u64, id, Digest::default(), 7u16));
        let total =
            |[a, b]: [Digest; 2]| hash("toss/value", &(name, vec![(0u8, a), (1, b), (2, b)]));
        table.step();
        let Message::Toss(seen) = table.log.last().unwrap().1 else { panic!("no commitment") };
        let six = |&coin: &Digest| die(Seed::from_bytes(total([seen, coin]).0)) == 5;
        let coin = (0..=u8::MAX).map(|byte| Hex([byte; 32])).find(six).unwrap();
        let mut honest = seen;
        while let Some(duty) = table.next_duty() {
            let message = match (duty.seat, honest == seen) {
                (0, _) => table.answer(&duty),
                (seat, true) => Message::Toss(hash("toss/commitment", &(name, seat, coin))),
                (_, false) => Message::Toss(coin),
            };
            if let (0, &Message::Toss(opened)) = (duty.seat, &message) {
                honest = opened;
            }
            table.send(&duty, message).unwrap();
        }
        assert_eq!(value(&table, id), total([honest, coin]).0);
        counts[die(Seed::from_bytes(value(&table, id)))] += 1;
    }
    // One run in a thousand exceeds this, with five degrees of freedom.
    assert!(chi_square(&counts) < 20.52, "{counts:?}");
}
