//! Real hands, from the folder that `PHH_REAL_DIR` names.

use std::{collections::HashMap, fs, io::Write, path::PathBuf};

use card_salesman_rules::phh;

/// Where a file records half a chip for each of two winners, the first of them gets the whole one.
fn in_whole_chips(stacks: &str) -> String {
    let mut odd_chip = 1;
    let round = |stack: &str| match stack.strip_suffix(".5") {
        Some(whole) => (whole.parse::<u64>().unwrap() + std::mem::take(&mut odd_chip)).to_string(),
        None => stack.to_owned(),
    };
    stacks.split(',').map(round).collect::<Vec<_>>().join(",")
}

#[test]
fn real_hands_reach_their_recorded_stacks() {
    let Some(folder) = std::env::var_os("PHH_REAL_DIR").map(PathBuf::from) else {
        // Written past the test harness, which hides what a passing test prints.
        writeln!(std::io::stderr(), "skipped the real hands: PHH_REAL_DIR is not set").unwrap();
        return;
    };
    let table = fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let mut files = HashMap::new();
    let mut checked = 0;
    for row in table.lines().skip(1) {
        let [file, key, _, stacks, _] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let hands = files.entry(file).or_insert_with(|| {
            phh::replay(&fs::read_to_string(folder.join(file)).unwrap()).unwrap().into_iter()
        });
        let hand = hands.next().unwrap();
        assert_eq!(hand.key.as_deref().unwrap_or("-"), key, "{file}");
        let outcome = hand.result.unwrap_or_else(|error| panic!("{file} {key}: {error}"));
        let got: Vec<String> = outcome.stacks.iter().map(ToString::to_string).collect();
        let expected =
            if file.starts_with("pluribus") { in_whole_chips(stacks) } else { stacks.into() };
        assert_eq!((got.join(","), outcome.finished), (expected, true), "{file} {key}");
        checked += 1;
    }
    assert_eq!(checked, 2131);
    assert!(files.values().all(|rest| rest.len() == 0));
}
