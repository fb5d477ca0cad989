//! Claims about hidden cards, and the closing of a hand.

mod common;

use card_salesman_deck::{Audience::Public, *};
use common::*;

const CARDS: u16 = 12;
const HELD: [Slot; 4] = [0, 1, 2, 3];

/// Seat 1 holds four cards. Returns them, and then the deck's other cards.
fn dealt(protocol: Protocol, seed: u64) -> (Table, Vec<u16>, Vec<u16>) {
    let mut table = Table::playing(protocol, 3, CARDS, seed, &[]);
    table.ask(&[&HELD.map(|slot| deal(slot, to(&[1])))[..], &[deal(4, to(&[2]))]].concat());
    let held = HELD.map(|slot| table.card(1, slot).unwrap()).to_vec();
    let others = (0..CARDS).filter(|card| !held.contains(card)).collect();
    (table, held, others)
}

fn claim(id: u32, slots: &[Slot], set: &[u16], count: u16, exact: bool) -> Request {
    Request::Claim { id, seat: 1, slots: slots.to_vec(), set: set.to_vec(), count, exact }
}

fn mix() -> Request {
    let mix = Mix { holder: 1, from: HELD.to_vec(), to: vec![10, 11, 12, 13] };
    Request::Redeck { back: vec![], mixes: vec![mix] }
}

#[test]
fn a_claim_passes_just_when_it_is_true() {
    for protocol in Protocol::ALL {
        let (mut table, held, others) = dealt(protocol, 1);
        let start = table.dealer.clone();
        for (inside, count, exact) in (0..5 * 6 * 2).map(|n| (n % 5, n / 5 % 6, n >= 30)) {
            table.dealer = start.clone();
            table.dealer.observe(900, Digest::default());
            let set = [&held[..inside.into()], &others[..3]].concat();
            table.dealer.request(&[claim(7, &HELD, &set, count, exact)]).unwrap();
            let proof_at = table.log.len() as u64;
            let at_once = table.try_run().err();
            assert!(at_once.is_none() || protocol == Protocol::Trustless);
            let fault = at_once.or_else(|| table.close().err());
            let position = if protocol == Protocol::Trustless { proof_at } else { 900 };
            let is_true = if exact { inside == count } else { inside >= count };
            let expected = (!is_true).then_some((Culprit::Seat(1), Reason::FalseClaim, position));
            assert_eq!(fault.map(blame), expected, "{protocol:?} {inside} {count} {exact}");
            if protocol != Protocol::Trustless {
                let progress = if is_true { Progress::Done } else { Progress::Void };
                assert_eq!(table.dealer.progress(), progress);
            }
        }
    }
}

#[test]
fn claims_reach_mixed_away_shown_and_redecked_cards() {
    for (protocol, lie) in Protocol::ALL.into_iter().flat_map(|p| [(p, false), (p, true)]) {
        let (mut table, held, _) = dealt(protocol, 2);
        table.ask(&[mix(), claim(0, &[10, 11, 12, 13], &held[..1], 1, true)]);
        table.ask(&[Request::Redeck { back: vec![4], mixes: vec![] }, deal(5, to(&[1]))]);
        table.ask(&[deal(6, Public), show(10, Public), claim(1, &[11, 12, 13], &held, 3, true)]);
        table.ask(&[claim(2, &[5, 6, 10, 11], &held, 2, true), claim(3, &[], &[], 0, true)]);
        table.ask(&[11, 12, 13].map(|slot| show(slot, Public)));
        table.dealer.request(&[claim(4, &[0, 1], &held[1..], 1 + u16::from(lie), false)]).unwrap();
        let fault = table.try_run().and_then(|()| table.close()).err();
        assert_eq!(fault.map(|fault| fault.reason), lie.then_some(Reason::FalseClaim));
    }
}

#[test]
fn a_lie_about_cards_since_shown_needs_no_message_to_be_named() {
    let (mut table, _, others) = dealt(Protocol::Salesman, 3);
    table.ask(&[claim(0, &[0], &others, 1, false), show(0, Public)]);
    table.dealer.close();
    assert_eq!(table.dealer.progress(), Progress::Void);
    let fault = table.dealer.take_fault().unwrap();
    assert_eq!((fault.culprit, fault.reason), (Culprit::Seat(1), Reason::FalseClaim));
}

#[test]
fn a_salesman_hand_closes_at_once_without_claims_or_their_claimant() {
    let (mut table, _, others) = dealt(Protocol::Salesman, 4);
    let mut unclaimed = table.dealer.clone();
    unclaimed.close();
    assert_eq!(unclaimed.progress(), Progress::Done);
    table.ask(&[claim(0, &HELD, &others, 1, false)]);
    table.dealer.close();
    assert_eq!(table.dealer.progress(), Progress::Working);
    table.dealer.remove(1);
    assert_eq!((table.dealer.progress(), table.dealer.take_fault()), (Progress::Done, None));
}

#[test]
fn one_message_proves_all_claims_once_and_its_size_tells_nothing() {
    let sizes = [5, 6, 7].map(|seed| {
        let (mut table, ..) = dealt(Protocol::Trustless, seed);
        let claims = [claim(0, &HELD, &[0, 1, 2], 1, false), claim(1, &HELD, &[5], 0, true)];
        table.dealer.request(&claims).unwrap();
        table.dealer.request(&claims).unwrap();
        let [duty] = table.dealer.duties()[..] else { panic!("one duty") };
        assert_eq!((duty.seat, duty.task, duty.urgent), (1, Task::Claim, true));
        encode(&table.answer(&duty)).len()
    });
    assert_eq!(sizes, [5 + 2 * (76 + 32 * 13) + 64 * (4 + 1); 3]);
}

#[test]
fn a_proof_fits_no_other_claim_and_bears_no_change() {
    let (mut table, held, others) = dealt(Protocol::Trustless, 8);
    let start = table.dealer.clone();
    table.dealer.request(&[claim(0, &HELD, &held[..2], 1, false)]).unwrap();
    let duty = table.next_duty().unwrap();
    let proof = table.answer(&duty);
    let wider = [&held[..2], &others[..1]].concat();
    for other in [claim(1, &HELD, &held[..2], 1, false), claim(0, &HELD, &wider, 1, false)] {
        let mut dealer = start.clone();
        dealer.request(&[other]).unwrap();
        assert_eq!(dealer.apply(1, duty.id, &proof).unwrap_err().reason, Reason::FalseClaim);
    }
    let Message::Trustless(Blob(bytes)) = &proof else { panic!("{proof:?}") };
    for at in (0..bytes.len()).step_by(4) {
        let mut changed = bytes.clone();
        changed[at] ^= 2;
        let fault = table.dealer.clone().apply(1, duty.id, &Message::Trustless(Blob(changed)));
        assert_eq!(fault.unwrap_err().culprit, Culprit::Seat(1));
    }
    assert_eq!(table.send(&duty, proof), Ok(Applied::Accepted));
}

#[test]
fn a_claim_that_makes_no_sense_is_refused() {
    let (mut table, ..) = dealt(Protocol::Trustless, 9);
    for (request, misuse) in [
        (claim(0, &[9], &[0], 0, false), Misuse::EmptySlot(9)),
        (claim(0, &[4], &[0], 0, false), Misuse::Unseen(4)),
        (claim(0, &[1, 1], &[0], 0, false), Misuse::UsedSlot(1)),
        (claim(0, &[1], &[CARDS], 0, false), Misuse::NoSuchCard(CARDS)),
    ] {
        assert_eq!(table.dealer.request(&[request]), Err(misuse));
    }
    table.dealer.close();
    assert_eq!(table.dealer.request(&[deal(9, Public)]), Err(Misuse::Closed));
}
