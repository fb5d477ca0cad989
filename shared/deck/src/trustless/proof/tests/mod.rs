mod shares;
mod shuffle;
mod vectors;

use std::collections::{BTreeMap, BTreeSet};

use borsh::{BorshDeserialize, BorshSerialize};
use curve25519_dalek::{RistrettoPoint, Scalar};

use super::{
    bases::{commit, commit_small, generator},
    group::{PublicScalar, secrets},
    oblivious::arrange,
    shuffle::Witness,
    transcript::Transcript,
    *,
};
use crate::{Hex, Permutation, Seed, encode};

const G: RistrettoPoint = Point::GENERATOR.value;
const AUTHOR: Author = Author { deck: Hex([7; 32]), seat: 1 };
/// The same seat with another deck, and another seat with the same deck.
const OTHERS: [Author; 2] = [Author { deck: Hex([8; 32]), ..AUTHOR }, Author { seat: 2, ..AUTHOR }];

fn seed(byte: u8) -> Seed {
    Seed::from_bytes([byte; 32])
}

fn pair(byte: u8) -> KeyPair {
    KeyPair::derive(AUTHOR, &seed(byte))
}

fn open_deck(cards: u16) -> Vec<Ciphertext> {
    (0..cards).map(open_card).collect()
}

fn shifted(point: Point) -> Point {
    (point.value + G).into()
}

/// Every value that decodes after one byte of `value`'s encoding is changed, trying each field.
fn alterations<T: BorshSerialize + BorshDeserialize>(value: &T) -> Vec<T> {
    let bytes = encode(value);
    let alter = |at: usize| {
        (1..=255).find_map(|change| {
            let mut bytes = bytes.clone();
            bytes[at] ^= change;
            borsh::from_slice(&bytes).ok()
        })
    };
    let altered: Vec<T> = (5..bytes.len()).step_by(16).filter_map(alter).collect();
    assert!(altered.len() >= bytes.len() / 32);
    altered
}

#[test]
fn hashed_points_match_their_vectors() {
    let vectors = [
        (*generator(0), "d8fefcabe73e1958220bf4fd98b7f7193369d2cc1860e5718fca60463bb7066f"),
        (*generator(1), "1a030a6c65517bafd0e6271f0f46bcc8601d9b03164fe938e3577dbf19854151"),
        (*generator(1000), "b079e97a9c178025c9fa6009af11665ac7de78585127cfb911c0b690f9816d09"),
        (open_card(0).v, "8ec390b0ad50e1b7baa3ac3e069b4e80c549921d58c79a408354346042b0823d"),
        (open_card(999).v, "12c2384c4777cc0ed7497a987e8242fd2a257fbf807c3eb61e16c4f251066a7a"),
    ];
    for (point, expected) in vectors {
        assert_eq!(base16ct::lower::encode_string(&point.bytes), expected);
    }
    let all = (0..=1000).map(|i| generator(i).bytes).chain((0..1000).map(|i| open_card(i).v.bytes));
    assert_eq!(all.collect::<BTreeSet<_>>().len(), 2001);
}

#[test]
fn cards_are_recognised_and_other_points_are_not() {
    assert_eq!(find_card(&open_card(0).v.value, 52), Some(0));
    assert_eq!(find_card(&open_card(51).v.value, 52), Some(51));
    assert_eq!(find_card(&open_card(52).v.value, 52), None);
    assert_eq!(find_card(&G, 52), None);
}

#[test]
fn decoding_refuses_the_identity_and_what_is_not_canonical() {
    let point = |bytes: [u8; 32]| borsh::from_slice::<Point>(&bytes).map_err(|e| e.to_string());
    assert_eq!(point([0; 32]).unwrap_err(), "a point is the identity");
    let mut field_prime = [0xff; 32];
    field_prime[0] = 0xed;
    field_prime[31] = 0x7f;
    let (mut negative, mut high_bit) = ([0; 32], Point::GENERATOR.bytes);
    negative[0] = 1;
    high_bit[31] |= 0x80;
    for bytes in [field_prime, negative, high_bit] {
        assert_eq!(point(bytes).unwrap_err(), "a point is not canonical");
    }
    let mut order = (-Scalar::ONE).to_bytes();
    assert!(borsh::from_slice::<PublicScalar>(&order).is_ok());
    order[0] += 1;
    let refusal = borsh::from_slice::<PublicScalar>(&order).unwrap_err();
    assert_eq!(refusal.to_string(), "a scalar is not canonical");
}

#[test]
fn challenges_use_the_whole_width_of_a_scalar() {
    let mut transcript = Transcript::new("test", AUTHOR, &());
    let mut seen = [0; 32];
    for _ in 0..64 {
        let challenge = transcript.challenge(&()).to_bytes();
        seen = std::array::from_fn(|i| seen[i] | challenge[i]);
    }
    assert_eq!(seen[..31], [0xff; 31]);
}

#[test]
fn the_sorting_network_applies_any_permutation() {
    for len in (0..70).chain([127, 128, 129, 520, 1000]) {
        for round in 0..8u8 {
            let permutation = Permutation::random(len, &mut seed(round).stream("test", &len));
            let mut items: Vec<u16> = (0..len).collect();
            arrange(&permutation, &mut items);
            assert_eq!(items, permutation.inverse().images());
        }
    }
}

#[test]
fn both_ways_to_commit_agree() {
    let blinding = secrets(&mut seed(1).stream("test", &()), 1)[0];
    for len in [2, 3, 4, 63, 64, 130] {
        let values: Vec<u16> = (1..=len).rev().collect();
        let scalars: Vec<_> = values.iter().map(|&value| Scalar::from(value)).collect();
        assert_eq!(commit_small(&values, &blinding), commit(&scalars, &blinding));
    }
}

#[test]
fn every_permutation_of_four_cards_is_equally_likely() {
    let (key, deck, seed) = (pair(1).public, open_deck(4), seed(1));
    let mut counts = BTreeMap::<_, f64>::new();
    for number in 0..12_000u32 {
        let author = Author { deck: crate::hash("test", &number), seat: 0 };
        *counts.entry(Witness::derive(author, &key, &deck, &seed).sources.to_vec()).or_default() +=
            1.0;
    }
    let chi_square: f64 = counts.values().map(|count| (count - 500.0).powi(2) / 500.0).sum();
    assert_eq!(counts.len(), 24);
    // The 99.9th percentile for 23 degrees of freedom.
    assert!(chi_square < 49.73, "{chi_square}");
}
