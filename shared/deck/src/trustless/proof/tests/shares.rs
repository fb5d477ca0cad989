//! Keys, shares and exponents.

use super::*;
use crate::trustless::proof::{
    linear::{Equation, GENERATOR, Proof, Term},
    shares::{RAISE, SHARES, flatten},
};

fn bases() -> Vec<Point> {
    (10..13).map(|byte| pair(byte).public).collect()
}

fn products(pair: &KeyPair, bases: &[Point]) -> Vec<Point> {
    bases.iter().map(|base| base.times(&pair.secret).into()).collect()
}

/// Claims the key of `pair(1)` and uses the secret of `pair(2)`.
fn impostor() -> KeyPair {
    KeyPair { public: pair(1).public, secret: pair(2).secret }
}

#[test]
fn a_key_proof_matches_its_vector() {
    assert_eq!(
        base16ct::lower::encode_string(&encode(&ProvedKey::new(AUTHOR, &pair(1), &seed(1)))),
        "b0603b41c6b9a84faeadfafdb754e7dea0b52945233fcb46ba9c654ea805a835\
         78c2052e4b9995a0a99b009ee9760cb51eee4daa4c5b49c49d3eb7857c59017b\
         b633805096454fe2420950fd4cf1165cdf4d5fceeb886db4fc49310ead7a2304"
    );
}

#[test]
fn a_key_proof_holds_only_for_its_author_and_unaltered() {
    let proved = ProvedKey::new(AUTHOR, &pair(1), &seed(1));
    assert_eq!(proved.verify(AUTHOR), Ok(pair(1).public));
    for other in OTHERS {
        assert_eq!(proved.verify(other), Err(Flaw::Equation));
    }
    for altered in alterations(&proved) {
        assert_eq!(altered.verify(AUTHOR), Err(Flaw::Equation));
    }
}

#[test]
fn a_key_that_cancels_another_cannot_be_proved() {
    let own = pair(2);
    let public = (own.public.value - pair(1).public.value).into();
    let proved = ProvedKey::new(AUTHOR, &KeyPair { public, ..own }, &seed(2));
    assert_eq!(proved.verify(AUTHOR), Err(Flaw::Equation));
}

/// Possible if the challenge left out the key or the commitment.
#[test]
fn a_key_or_commitment_solved_for_after_the_challenge_is_refused() {
    let honest = ProvedKey::new(AUTHOR, &pair(1), &seed(1));
    let [commitment] = honest.proof.commitments;
    let challenge =
        Transcript::new("trustless/key-proof", AUTHOR, &honest.key).challenge(&[commitment]);
    let response = honest.proof.responses[0].0;
    assert_eq!(G * response, commitment.value + honest.key.value * challenge);

    let mut late_key = honest.clone();
    late_key.key = shifted(honest.key);
    late_key.proof.responses[0].0 += challenge;
    let mut late_commitment = honest;
    late_commitment.proof.commitments[0] = shifted(commitment);
    late_commitment.proof.responses[0].0 += Scalar::ONE;
    for forged in [late_key, late_commitment] {
        assert_eq!(forged.verify(AUTHOR), Err(Flaw::Equation));
    }
}

#[test]
fn shares_hold_only_for_their_statement() {
    let (key, bases) = (pair(1).public, bases());
    let shares = Shares::new(AUTHOR, &pair(1), &bases, &seed(1));
    assert_eq!(shares.verify(AUTHOR, &key, &bases).unwrap(), products(&pair(1), &bases));
    for other in OTHERS {
        assert_eq!(shares.verify(other, &key, &bases), Err(Flaw::Equation));
    }
    assert_eq!(shares.verify(AUTHOR, &pair(2).public, &bases), Err(Flaw::Equation));
    for altered in alterations(&bases) {
        assert_eq!(shares.verify(AUTHOR, &key, &altered), Err(Flaw::Equation));
    }
    for altered in alterations(&shares) {
        assert_eq!(altered.verify(AUTHOR, &key, &bases), Err(Flaw::Equation));
    }
    assert_eq!(shares.verify(AUTHOR, &key, &bases[1..]), Err(Flaw::Length));
}

#[test]
fn each_equation_of_shares_has_a_forgery_that_fails_it_alone() {
    let (key, bases) = (pair(1).public, bases());
    let wrong_key = Shares::new(AUTHOR, &impostor(), &bases, &seed(1));
    assert_eq!(wrong_key.verify(AUTHOR, &key, &bases), Err(Flaw::Equation));
    for index in 0..bases.len() {
        let mut shares = products(&pair(1), &bases);
        shares[index] = shifted(shares[index]);
        let wrong_share = Shares::prove(SHARES, AUTHOR, &pair(1), &bases, shares, &seed(1));
        assert_eq!(wrong_share.verify(AUTHOR, &key, &bases), Err(Flaw::Equation));
    }
}

#[test]
fn false_shares_that_cancel_are_refused() {
    let (key, bases) = (pair(1).public, bases());
    let honest = products(&pair(1), &bases);
    let transcript = Transcript::new(SHARES, AUTHOR, &(key, &bases, &honest));
    let honest_weight = transcript::Weights::new(&transcript).list(2)[1];
    for weight in [Scalar::ONE, honest_weight] {
        let mut shares = honest.clone();
        shares[0] = (shares[0].value - G * weight).into();
        shares[1] = shifted(shares[1]);
        let forged = Shares::prove(SHARES, AUTHOR, &pair(1), &bases, shares, &seed(1));
        assert_eq!(forged.verify(AUTHOR, &key, &bases), Err(Flaw::Equation));
    }
}

/// With a weight that ignored the response, this response would balance two false equations.
#[test]
fn equations_are_weighted_after_the_response_is_known() {
    let [one, two] = [pair(1), pair(2)];
    let equations = [&one.public, &two.public]
        .map(|key| Equation { image: Term::One(key), bases: [GENERATOR] });
    let transcript = Transcript::new("test", AUTHOR, &());
    let commitments = [Point::GENERATOR; 2];
    let mut answered = transcript;
    let challenge = answered.challenge(&commitments);
    for weight in [Scalar::ONE, transcript::Weights::new(&answered).list(2)[1]] {
        let total = Scalar::ONE + weight;
        let response = (total + challenge * (*one.secret + weight * *two.secret)) * total.invert();
        let forged = Proof { commitments, responses: [PublicScalar(response)] };
        assert_eq!(forged.verify(transcript, &equations), Err(Flaw::Equation));
    }
}

#[test]
fn proofs_repeat_exactly_and_share_no_nonce_with_another_statement() {
    let bases = bases();
    let prove = |author, bases| Shares::new(author, &pair(1), bases, &seed(1));
    assert_eq!(prove(AUTHOR, &bases), prove(AUTHOR, &bases));
    let proofs = [prove(AUTHOR, &bases), prove(AUTHOR, &bases[..2]), prove(OTHERS[0], &bases)];
    assert_eq!(BTreeSet::from(proofs.map(|shares| shares.proof.commitments[0].bytes)).len(), 3);
}

#[test]
fn sealed_shares_open_for_their_recipient_and_hold_only_for_their_statement() {
    let (key, to, bases) = (pair(1).public, pair(3).public, bases());
    let sealed = SealedShares::new(AUTHOR, &pair(1), &to, &bases, &seed(1));
    let ciphertexts = sealed.verify(AUTHOR, &key, &to, &bases).unwrap();
    for (ciphertext, share) in ciphertexts.iter().zip(products(&pair(1), &bases)) {
        assert_eq!(*pair(3).decrypt(ciphertext), share.value);
        assert_ne!(ciphertext.v, share);
    }
    for other in OTHERS {
        assert_eq!(sealed.verify(other, &key, &to, &bases), Err(Flaw::Equation));
    }
    assert_eq!(sealed.verify(AUTHOR, &key, &pair(4).public, &bases), Err(Flaw::Equation));
    for altered in alterations(&sealed) {
        assert_eq!(altered.verify(AUTHOR, &key, &to, &bases), Err(Flaw::Equation));
    }
    let (mut few_pads, mut few_shares) = (sealed.clone(), sealed);
    few_pads.pads.pop();
    few_shares.shares.pop();
    for short in [few_pads, few_shares] {
        assert_eq!(short.verify(AUTHOR, &key, &to, &bases), Err(Flaw::Length));
    }
}

#[test]
fn each_equation_of_sealed_shares_has_a_forgery_that_fails_it_alone() {
    let (key, to, bases) = (pair(1).public, pair(3).public, bases());
    let randomness = secrets(&mut seed(1).stream("test", &()), bases.len());
    let verdict = |pair: KeyPair, spoil: fn(&mut [Point], &mut [Point])| {
        let mut pads: Vec<Point> = randomness.iter().map(|k| (G * k).into()).collect();
        let mut shares: Vec<Point> = (bases.iter().zip(&*randomness))
            .map(|(base, k)| (base.times(&pair.secret) + to.times(k)).into())
            .collect();
        spoil(&mut pads, &mut shares);
        SealedShares::prove(AUTHOR, &pair, &to, &bases, (pads, shares), &randomness, &seed(1))
            .verify(AUTHOR, &key, &to, &bases)
            .err()
    };
    assert_eq!(verdict(pair(1), |_, _| {}), None);
    assert_eq!(verdict(impostor(), |_, _| {}), Some(Flaw::Equation));
    assert_eq!(verdict(pair(1), |pads, _| pads[2] = shifted(pads[2])), Some(Flaw::Equation));
    assert_eq!(verdict(pair(1), |_, all| all[2] = shifted(all[2])), Some(Flaw::Equation));
}

#[test]
fn raising_keeps_equal_cards_equal_and_hides_which_they_are() {
    let key = pair(1);
    let cards = [open_card(0), open_card(0), open_card(1)];
    let witness = Witness::derive(AUTHOR, &key.public, &cards, &seed(2));
    let input = witness.apply(&key.public, &cards);
    let output = Raised::new(AUTHOR, &input, &seed(1)).verify(AUTHOR, &input).unwrap();
    let tags: Vec<_> = output.iter().map(|ciphertext| *key.decrypt(ciphertext)).collect();
    let [first, second, other] =
        [0, 1, 2].map(|i| tags[usize::from(witness.destinations.apply(i))]);
    assert!(first == second && first != other);
    assert!(tags.iter().all(|tag| find_card(tag, 2).is_none()));
}

#[test]
fn raising_is_refused_unless_by_one_exponent_that_is_not_zero() {
    let key = pair(1).public;
    let input = Shuffle::new(AUTHOR, &key, &open_deck(3), &seed(1)).output;
    let bases = flatten(&input);
    let raise = |label, pair: &KeyPair, products| Raised {
        exponent: pair.public,
        products: Shares::prove(label, AUTHOR, pair, &bases, products, &seed(1)),
    };
    let honest = products(&pair(5), &bases);
    assert!(raise(RAISE, &pair(5), honest.clone()).verify(AUTHOR, &input).is_ok());

    let mut mixed = honest.clone();
    mixed[4..].copy_from_slice(&products(&pair(6), &bases[4..]));
    let other_exponent = raise(RAISE, &impostor(), products(&impostor(), &bases));
    for forged in [raise(RAISE, &pair(5), mixed), other_exponent, raise(SHARES, &pair(5), honest)] {
        assert_eq!(forged.verify(AUTHOR, &input), Err(Flaw::Equation));
    }

    let zero = KeyPair { secret: Scalar::ZERO.into(), public: Point::identity() };
    let erased = encode(&raise(RAISE, &zero, products(&zero, &bases)));
    let refusal = borsh::from_slice::<Raised>(&erased).unwrap_err();
    assert_eq!(refusal.to_string(), "a point is the identity");
}

#[test]
fn shares_and_exponents_match_their_vectors() {
    let [u, v] = [0, 1].map(|card| open_card(card).v);
    let digests = [
        crate::hash("vector", &Shares::new(AUTHOR, &pair(1), &[u, v], &seed(1))),
        crate::hash(
            "vector",
            &SealedShares::new(AUTHOR, &pair(1), generator(0), &[u, v], &seed(1)),
        ),
        crate::hash("vector", &Raised::new(AUTHOR, &[Ciphertext { u, v }], &seed(1))),
    ];
    let expected = [
        "01bb4744ef77769e9cbc51403453d14fc069ba70007314936d202ca4b3e24fea",
        "a79903b673de1d9339597ae5a8ba4fad4c4a2d63e6e4d05990da4c0ef4476e55",
        "13523fe876d7c72270c2c5641dfea234cbfe57c4e2728597cc1f3b842de0d3f6",
    ];
    assert_eq!(digests.map(|digest| digest.to_string()), expected);
}
