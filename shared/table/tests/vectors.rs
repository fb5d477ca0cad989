//! The vectors that `docs/protocol.md` publishes.

use card_salesman_deck::{Blob, Digest, Hex, Identity, Permutation, Seed, encode, hash};
use card_salesman_rules::poker::Action;
use card_salesman_table::body::{Answer, Body, Move};
use card_salesman_table::log::{Content, Entry, Head, Signed};
use rand::Rng;
use serde_json::{Value, json};
use uuid::Uuid;

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

fn vectors() -> Value {
    let seed = Seed::from_bytes(std::array::from_fn(|at| at as u8));
    let mut stream = [0; 48];
    seed.stream("example", &7u32).fill_bytes(&mut stream);

    let (table, identity) = (Uuid::from_u128(0x0102), Identity::from_seed(&seed));
    let seen = Head { seq: 9, hash: hash("example", "abc") };
    let answer = Answer::Act { action: Move::Poker(Action::RaiseTo(6)), parting: None };
    let message = Signed::new(&identity, table, 3, seen, Body::Answer { decision: 12, answer });
    let entry = Entry::sign(
        &identity,
        table,
        Some(seen),
        1_800_000_000_000,
        Content::Message(Box::new(message.clone())),
    );
    let mut salt = [0; 16];
    seed.stream("salts", &()).fill_bytes(&mut salt);
    let leaf: Digest = hash("leaf", &(salt, 3u16));
    json!({
        "seed": Hex(*seed.expose()),
        "H(example, String abc)": seen.hash,
        "H(example, Blob ff00)": hash("example", &Blob(vec![0xff, 0])),
        "Stream(seed, example, u32 7)": hex(&stream),
        "Shuffle(52, Stream(seed, example, u32 7))": Permutation::random(52, &mut seed.stream("example", &7u32)),
        "first leaf with the seed as salt, of value 3": leaf,
        "table": table,
        "entry, with the seed as the secret key of both author and bus": entry,
        "body in binary": hex(&encode(&message.body)),
        "digest of the message": message.digest(table),
        "hash of the entry": entry.hash(table),
    })
}

#[test]
fn the_published_vectors_hold() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/vectors.json");
    let published: Value = serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap();
    assert_eq!(vectors(), published, "computed: {:#}", vectors());
}
