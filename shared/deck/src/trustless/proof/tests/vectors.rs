//! The proofs that `docs/trustless.md` publishes.

use super::*;

/// A claim that at least one of the cards 0 and 1 lies in the set {1, 2}, in a deck of four.
fn claim() -> ClaimProof {
    let key = pair(1).public;
    let views = vec![encrypt_in_public(0, &key), encrypt_in_public(1, &key)];
    let statement = ClaimStatement {
        id: 3,
        slots: vec![5, 6],
        cards: 4,
        set: vec![1, 2],
        least: 1,
        most: 2,
        holdings: vec![Holding { owner: AUTHOR, key, views }],
        faces: Vec::new(),
    };
    let proof = ClaimProof::new(AUTHOR, &statement, &seed(1)).unwrap();
    assert_eq!(proof.verify(AUTHOR, &statement), Ok(()));
    proof
}

#[test]
fn the_published_proofs_hold() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/trustless.md");
    let page = std::fs::read_to_string(path).unwrap().replace(['\r', '\n'], "");
    let pair = pair(1);
    let seed = seed(1);
    let cards = [open_card(0).v, open_card(1).v];
    let proofs = [
        ("Key", encode(&ProvedKey::new(AUTHOR, &pair, &seed))),
        ("Shares", encode(&Shares::new(AUTHOR, &pair, &cards, &seed))),
        ("Sealed", encode(&SealedShares::new(AUTHOR, &pair, generator(0), &cards, &seed))),
        ("Raise", encode(&Raised::new(AUTHOR, &[Ciphertext { u: cards[0], v: cards[1] }], &seed))),
        ("Shuffle", encode(&Shuffle::new(AUTHOR, &pair.public, &open_deck(2), &seed))),
        ("Claim", encode(&claim())),
    ];
    for (name, proof) in proofs {
        let proof = base16ct::lower::encode_string(&proof);
        assert!(page.contains(&format!("```text{proof}")), "the {name} is {proof}");
    }
}
