//! What trustless dealing promises beyond the conformance suite.

mod common;

use std::collections::BTreeSet;

use card_salesman_deck::{Audience::Public, *};
use common::*;
use curve25519_dalek::{RistrettoPoint, Scalar, ristretto::CompressedRistretto};
use rand::Rng;

const BOARD: [Slot; 3] = [20, 21, 22];

/// Each seat holds the slot with its own number.
fn dealt(seats: u8) -> Table {
    let mut table = Table::playing(Protocol::Trustless, seats, 13, 1, &BOARD);
    table.ask(&(0..seats).map(|seat| deal(seat.into(), to(&[seat]))).collect::<Vec<_>>());
    table
}

fn bytes(message: &Message) -> Vec<u8> {
    let Message::Trustless(Blob(bytes)) = message else { panic!("{message:?}") };
    bytes.clone()
}

fn message(bytes: Vec<u8>) -> Message {
    Message::Trustless(Blob(bytes))
}

/// Changes the last response of a message's last proof.
fn falsified(honest: &Message) -> Message {
    let mut bytes = bytes(honest);
    let at = bytes.len() - 32;
    bytes[at] ^= 1;
    message(bytes)
}

fn refusal(table: &Table, duty: &Duty, message: &Message) -> Reason {
    let mut dealer = table.dealer.clone();
    let fault = dealer.apply(duty.seat, duty.id, message).unwrap_err();
    assert_eq!(fault.culprit, Culprit::Seat(duty.seat));
    fault.reason
}

/// Answers all the open duties without hearing each other, and returns who spoke.
fn one_round(table: &mut Table) -> Vec<Seat> {
    let duties = table.dealer.duties();
    let messages: Vec<_> = duties.iter().map(|duty| table.answer(duty)).collect();
    for (duty, message) in duties.iter().zip(messages) {
        assert_eq!(table.send(duty, message), Ok(Applied::Accepted));
    }
    duties.iter().map(|duty| duty.seat).collect()
}

/// A mix needs a fresh deck only if a card goes back with it.
fn with_fresh_deck(mix: Mix) -> [Request; 2] {
    [deal(99, Public), Request::Redeck { back: vec![99], mixes: vec![mix] }]
}

fn without(table: &Table) -> Vec<Vec<Seat>> {
    table.dealer.redecks().iter().map(|redeck| redeck.without.iter().collect()).collect()
}

#[test]
fn hole_cards_and_each_street_take_one_round() {
    let mut table = Table::playing(Protocol::Trustless, 4, 13, 1, &BOARD);
    let holes = vec![deal(0, to(&[0])), deal(1, to(&[1])), deal(2, to(&[1, 2, 3]))];
    for requests in [holes, vec![deal(20, Public), deal(21, Public)], vec![deal(22, Public)]] {
        table.dealer.request(&requests).unwrap();
        assert_eq!(one_round(&mut table), [0, 1, 2, 3]);
        assert_eq!(table.dealer.progress(), Progress::Done);
    }
}

#[test]
fn a_seat_that_folds_and_leaves_costs_no_round_and_no_redeck() {
    let mut table = dealt(4);
    table.fold(1);
    table.dealer.remove(1);
    table.dealer.request(&[deal(20, Public)]).unwrap();
    table.fold(2);
    assert_eq!(one_round(&mut table), [0, 3]);
    assert!(table.dealer.face(20).is_some() && table.dealer.face(21).is_none());
    assert!(without(&table).is_empty());
}

#[test]
fn the_last_word_on_a_private_card_is_a_live_seats() {
    let mut table = dealt(4);
    table.fold(3);
    table.dealer.request(&[deal(10, to(&[0]))]).unwrap();
    assert_eq!(one_round(&mut table), [3]);
    assert_eq!(one_round(&mut table), [1, 2]);
    assert_eq!(table.readers(10), [0]);
}

#[test]
fn a_fold_without_shares_is_dealt_around_when_next_needed() {
    let mut table = dealt(3);
    table.dealer.fold(1, None).unwrap();
    assert!(!table.dealer.members().contains(1));
    table.ask(&[show(0, Public)]);
    assert!(without(&table).is_empty());
    table.ask(&[deal(20, Public)]);
    assert_eq!(without(&table), [[1]]);
}

#[test]
fn a_fold_with_false_shares_is_a_fault() {
    let mut table = dealt(3);
    let parting = table.secrets[1].parting(&table.dealer, 1).unwrap();
    let anothers = table.secrets[2].parting(&table.dealer, 2).unwrap();
    for (forged, reason) in [
        (falsified(&parting), Reason::FalseShare),
        (anothers, Reason::FalseShare),
        (message(bytes(&parting)[..32].to_vec()), Reason::WrongLength),
        (message(vec![]), Reason::WrongLength),
    ] {
        let fault = table.dealer.clone().fold(1, Some(&forged)).unwrap_err();
        assert_eq!((fault.culprit, fault.reason), (Culprit::Seat(1), reason));
    }
}

#[test]
fn after_a_redeck_folded_seats_give_their_board_shares_first() {
    let mut table = dealt(5);
    let overtaken = table.secrets[4].parting(&table.dealer, 4);
    table.fold(3);
    table.remove(0);
    table.run();
    table.dealer.request(&[deal(20, Public)]).unwrap();
    while without(&table).is_empty() {
        table.step();
    }
    let fault = table.dealer.clone().fold(4, overtaken.as_ref()).unwrap_err();
    assert_eq!((fault.culprit, fault.reason), (Culprit::Seat(4), Reason::WrongDeck));
    table.fold(4);
    assert_eq!(one_round(&mut table), [3]);
    [3, 4].into_iter().for_each(|seat| table.dealer.remove(seat));
    assert_eq!(one_round(&mut table), [1, 2]);
    table.ask(&BOARD.map(|slot| deal(slot, Public)));
    assert_eq!(without(&table), [[0]]);
}

#[test]
fn a_hand_is_void_when_one_seat_is_left_to_redeck() {
    let mut table = dealt(2);
    table.remove(1);
    table.dealer.request(&[deal(20, Public)]).unwrap();
    assert_eq!((table.dealer.progress(), table.dealer.duties()), (Progress::Void, vec![]));
}

#[test]
fn a_false_shuffle_is_traced_to_its_author_and_its_message() {
    for cheat in 0..4 {
        let mut table = Table::new(Protocol::Trustless, 4, 13, 1);
        one_round(&mut table);
        let outcomes: Vec<_> = (0..4)
            .map(|_| {
                let duty = table.next_duty().unwrap();
                let honest = table.answer(&duty);
                table.send(&duty, if duty.seat == cheat { falsified(&honest) } else { honest })
            })
            .collect();
        let fault = outcomes[3].clone().unwrap_err();
        let expected = (Culprit::Seat(cheat), Reason::FalseShuffle, 4 + u64::from(cheat));
        assert_eq!((fault.culprit, fault.reason, fault.position), expected);
        assert_eq!(table.dealer.begin(&[]), Err(Misuse::NotReady));
        table.remove(cheat);
        table.begin(&[]);
        table.ask(&[deal(0, Public)]);
    }
}

#[test]
fn a_cheat_at_any_step_of_a_redeck_is_named_and_the_others_go_on() {
    let mut reasons = Vec::new();
    for step in 0.. {
        let mut table = dealt(3);
        table.ask(&[deal(10, to(&[1])), deal(20, Public)]);
        let held = [0, 2].map(|seat| table.card(seat, seat.into()));
        let mix = Mix { holder: 1, from: vec![1, 10], to: vec![11, 12] };
        let requests = [&with_fresh_deck(mix)[..], &[deal(21, Public)]].concat();
        table.dealer.request(&requests).unwrap();
        let (mut turns, mut caught) = (0.., None);
        while let Some(duty) = table.next_duty() {
            let honest = table.answer(&duty);
            let lie = duty.seat == 1 && turns.next() == Some(step);
            if let Err(fault) = table.send(&duty, if lie { falsified(&honest) } else { honest }) {
                assert_eq!((fault.culprit, caught.replace(fault.reason)), (Culprit::Seat(1), None));
                table.remove(1);
            }
        }
        assert!(table.dealer.face(21).is_some());
        assert_eq!([0, 2].map(|seat| table.card(seat, seat.into())), held);
        let Some(reason) = caught else { break };
        reasons.push(reason);
    }
    use Reason::{FalseExponent, FalseKey, FalseShare, FalseShuffle};
    let steps = [FalseKey, FalseShuffle, FalseShare, FalseShuffle, FalseExponent, FalseShare];
    assert_eq!(reasons, [&steps[..], &[FalseShare]].concat());
}

#[test]
fn holders_mix_their_own_cards_in_one_round_with_no_fresh_deck() {
    let mut table = dealt(3);
    table.ask(&[deal(10, to(&[0])), deal(11, to(&[1]))]);
    let held = BTreeSet::from([1, 11].map(|slot| table.card(1, slot)));
    let lone = table.card(2, 2);
    let mix = |holder, from: &[Slot]| Mix {
        holder,
        from: from.to_vec(),
        to: from.iter().map(|slot| slot + 30).collect(),
    };
    let mixes = vec![mix(0, &[0, 10]), mix(1, &[1, 11]), mix(2, &[2])];
    table.dealer.request(&[Request::Redeck { back: vec![], mixes }]).unwrap();
    let duty = table.next_duty().unwrap();
    let forged = falsified(&table.answer(&duty));
    assert_eq!(refusal(&table, &duty, &forged), Reason::FalseShuffle);
    assert_eq!(one_round(&mut table), [0, 1]);
    assert_eq!((table.dealer.progress(), without(&table).len()), (Progress::Done, 0));
    assert_eq!(BTreeSet::from([31, 41].map(|slot| table.card(1, slot))), held);
    assert_eq!(table.card(2, 32), lone);
}

#[test]
fn a_false_shuffle_in_an_abandoned_deck_is_still_named() {
    type Abandon = fn(&mut Table);
    let ways: [(bool, Abandon); 3] = [
        (false, |table| table.dealer.prepare(None)),
        (true, |table| table.dealer.remove(2)),
        (true, |table| drop(table.dealer.end())),
    ];
    for ((redeck, abandon), lie) in ways.into_iter().flat_map(|way| [(way, true), (way, false)]) {
        let mut table = if redeck { dealt(3) } else { Table::new(Protocol::Trustless, 3, 13, 1) };
        if redeck {
            table.dealer.request(&[Request::Redeck { back: vec![0], mixes: vec![] }]).unwrap();
        }
        one_round(&mut table);
        let (duty, position) = (table.next_duty().unwrap(), table.log.len() as u64);
        let honest = table.answer(&duty);
        table.send(&duty, if lie { falsified(&honest) } else { honest }).unwrap();
        table.step();
        abandon(&mut table);
        let fault = table.dealer.take_fault().map(|f| (f.culprit, f.reason, f.position));
        assert_eq!(fault, lie.then_some((Culprit::Seat(0), Reason::FalseShuffle, position)));
        assert_eq!(table.dealer.take_fault(), None);
    }
}

#[test]
fn a_key_from_another_seat_hand_or_table_is_refused() {
    let mut table = Table::new(Protocol::Trustless, 2, 4, 1);
    table.run();
    table.dealer.begin(&[]).unwrap();
    let duties = table.dealer.duties();
    let mut elsewhere = Dealer::new(&Dealing::Trustless, hash("another table", &()));
    let players = (0..).zip(&table.identities).map(|(seat, id)| Player { seat, key: id.public() });
    elsewhere.prepare(Lineup::new(players, 4).ok());
    let foreign = table.secrets[0].answer(&elsewhere, &elsewhere.duties()[0]).unwrap();
    for replayed in [table.answer(&duties[1]), table.log[0].1.clone(), foreign] {
        assert_eq!(refusal(&table, &duties[0], &replayed), Reason::FalseKey);
    }
}

#[test]
fn wrong_lengths_and_bad_encodings_are_refused_in_every_kind_of_message() {
    let mut table = dealt(2);
    let redeck = Request::Redeck { back: vec![0], mixes: vec![] };
    table.dealer.request(&[redeck, deal(5, to(&[0, 1]))]).unwrap();
    while let Some(duty) = table.next_duty() {
        let honest = bytes(&table.answer(&duty));
        let len = honest.len();
        for wrong in [0, len - 1, len + 1, len + 32, 1 << 20] {
            let resized = honest.iter().copied().cycle().take(wrong).collect();
            assert_eq!(refusal(&table, &duty, &message(resized)), Reason::WrongLength);
        }
        // A list's length comes before the first point, unless the message begins with a key.
        let first_point = if honest[1..4] == [0; 3] { 4 } else { 0 };
        for (at, byte) in [(first_point, 0), (first_point, 0xff), (len - 32, 0xff), (0, 0xff)] {
            let mut spoilt = honest.clone();
            spoilt[at..at + 32].fill(byte);
            assert_eq!(refusal(&table, &duty, &message(spoilt)), Reason::Malformed);
        }
        let foreign = Message::Salesman(salesman::Message::NoAnswer);
        assert_eq!(refusal(&table, &duty, &foreign), Reason::WrongKind);
        table.step();
    }
}

#[test]
fn a_share_that_is_not_due_is_neither_given_nor_taken() {
    let mut table = dealt(3);
    let mut other = table.dealer.clone();
    other.request(&[deal(21, Public)]).unwrap();
    let undue = other.duties()[0];
    assert_eq!(table.secrets[0].answer(&table.dealer, &undue), None);
    let share = table.secrets[0].answer(&other, &undue).unwrap();
    assert_eq!(table.dealer.apply(0, undue.id, &share), Ok(Applied::Stale));
    table.dealer.request(&[deal(20, Public)]).unwrap();
    assert_eq!(refusal(&table, &table.next_duty().unwrap(), &share), Reason::FalseShare);
}

#[test]
fn a_seat_that_lost_its_seed_keeps_quiet_rather_than_be_blamed() {
    let mut table = dealt(2);
    table.seeds[0] = Seed::from_bytes([0; 32]);
    table.restart_seats();
    table.dealer.request(&[deal(20, Public)]).unwrap();
    assert_eq!(table.secrets[0].answer(&table.dealer, &table.dealer.duties()[0]), None);
    assert_eq!(table.secrets[0].parting(&table.dealer, 0), None);
    assert_eq!(table.card(0, 0), None);
}

/// Reads the log as the documentation describes it, with every seat's seed in hand.
#[test]
fn the_log_lacks_a_folded_seats_share_of_its_own_card() {
    let mut table = dealt(3);
    let folded_card = table.card(1, 1).unwrap();
    let parting = table.secrets[1].parting(&table.dealer, 1).unwrap();
    table.dealer.fold(1, Some(&parting)).unwrap();
    table.log.push((1, parting));
    table.ask(&[deal(20, Public), show(0, Public), show(2, Public)]);
    table.ask(&[Request::Redeck { back: vec![20], mixes: vec![] }, deal(21, Public)]);
    table.finish();

    let players = (0..).zip(&table.identities).map(|(seat, id)| Player { seat, key: id.public() });
    let lineup = Lineup::new(players, 13).unwrap();
    let deck = hash("deck", &(hash("test table", &1u64), 1u64, Digest::default(), lineup));
    let last_shuffle = bytes(&table.log[5].1);
    let [u, v] = [0, 32].map(|half| {
        let at = 4 + 64 * (BOARD.len() + 1) + half;
        CompressedRistretto::from_slice(&last_shuffle[at..at + 32]).unwrap().decompress().unwrap()
    });
    let shares = [0u8, 1, 2].map(|seat| {
        let mut wide = [0; 64];
        table.seeds[usize::from(seat)].stream("trustless/key", &(deck, seat)).fill_bytes(&mut wide);
        u * Scalar::from_bytes_mod_order_wide(&wide)
    });
    let wide = [0u8, 1].map(|half| hash("trustless/card", &(folded_card, half)).0).concat();
    let card = RistrettoPoint::from_uniform_bytes(&wide.try_into().unwrap());
    assert_eq!(v - shares.iter().sum::<RistrettoPoint>(), card);

    let log: Vec<u8> = table.log.iter().flat_map(|(_, message)| bytes(message)).collect();
    let published: BTreeSet<&[u8]> = log.windows(32).collect();
    let is_public = |point: RistrettoPoint| published.contains(&point.compress().as_bytes()[..]);
    assert_eq!(shares.map(is_public), [true, false, true]);
    assert!(!is_public(card));
}

/// Fixes the bytes of every kind of message, so that today's logs verify tomorrow.
#[test]
fn a_whole_hand_matches_its_vector() {
    let seeds = [1, 2, 3].map(|byte| Seed::from_bytes([byte; 32]));
    let mut table = Table::new(Protocol::Trustless, 3, 8, 0);
    (table.identities, table.seeds) =
        (seeds.iter().map(Identity::from_seed).collect(), seeds.into());
    table.restart_seats();
    table.prepare();
    table.begin(&[9]);
    table.ask(&[deal(0, to(&[0])), deal(1, to(&[0, 1])), deal(2, Public)]);
    table.ask(&[show(0, to(&[2]))]);
    let mix = Mix { holder: 0, from: vec![0, 1], to: vec![3, 4] };
    table.ask(&[&with_fresh_deck(mix)[..], &[deal(9, Public)]].concat());
    table.ask(&[show(3, Public)]);
    let mut log: Vec<_> = table.log.iter().map(|(seat, message)| (*seat, bytes(message))).collect();
    log.push((1, bytes(&table.secrets[1].parting(&table.dealer, 1).unwrap())));
    assert_eq!(
        hash("vector", &log).to_string(),
        "3fac7ec7e5cf9fb6918645eba2b528c98f75669569aa0baf8e67a0cc80875988"
    );
}
