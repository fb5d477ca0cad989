//! The small hand histories in `tests/cases`, each about one rule.

use std::{fs, path::Path};

use card_salesman_rules::{
    phh::{self, Error, Violation},
    poker::Illegal,
};

/// Each file's name and text, with its fields as a general TOML reader sees them.
fn cases(folder: &str) -> Vec<(String, String, toml::Table)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases").join(folder);
    let read = |entry: std::io::Result<fs::DirEntry>| {
        let path = entry.unwrap().path();
        let text = fs::read_to_string(&path).unwrap();
        let fields = text.parse().unwrap();
        (path.file_stem().unwrap().to_str().unwrap().to_owned(), text, fields)
    };
    fs::read_dir(folder).unwrap().map(read).collect()
}

#[test]
fn legal_cases_reach_their_finishing_stacks() {
    let cases = cases("legal");
    assert_eq!(cases.len(), 34);
    for (name, text, fields) in cases {
        let result = phh::replay(&text).unwrap().remove(0).result;
        let outcome = result.unwrap_or_else(|error| panic!("{name}: {error}"));
        assert!(outcome.finished, "{name}");
        let expected = serde_json::to_string(&fields["finishing_stacks"]).unwrap();
        assert_eq!(serde_json::to_string(&outcome.stacks).unwrap(), expected, "{name}");
    }
}

fn broken_rule(case: &str) -> Violation {
    let card = |text: &str| text.parse().unwrap();
    Violation::Rule(match case {
        "card-dealt-twice" => return Violation::DealtTwice(card("As")),
        "draw-discard-not-held" => return Violation::NotHeld(card("Kc")),
        "flop-before-big-blind-option" => return Violation::DealtEarly { turn: 1 },
        "short-deck-deuce" => return Violation::NotInDeck(card("2c")),
        "bet-after-river-closes" => Illegal::WrongKind { wanted: "show or muck" },
        "bet-below-big-blind" => Illegal::BelowMinimum { to: 9, min: 10 },
        "heads-up-big-blind-first-preflop" => Illegal::OutOfTurn { turn: 1 },
        "limit-small-bet-on-turn" => Illegal::NotFixedSize { to: 2, size: 4 },
        "limper-reraises-short-all-in" => Illegal::NotReopened { acted_at: 10, bet: 14 },
        "min-raise-against-short-stack" => Illegal::BelowMinimum { to: 110, min: 130 },
        "min-reraise-one-short" => Illegal::BelowMinimum { to: 59, min: 60 },
        "pot-limit-over-preflop" => Illegal::AbovePot { to: 36, max: 35 },
        "raise-without-chips-to-raise" => Illegal::CannotCoverRaise { chips: 40, bet: 40 },
        "raiser-acts-again-after-call" => Illegal::CardsDue,
        "short-all-in-does-not-reopen" => Illegal::NotReopened { acted_at: 40, bet: 55 },
        "straddler-acts-first" => Illegal::OutOfTurn { turn: 3 },
        "stud-bring-in-folds" => Illegal::MustBringIn { amount: 2 },
        "stud-bring-in-wrong-suit" => Illegal::OutOfTurn { turn: 1 },
        other => panic!("{other} has no expected rule"),
    })
}

#[test]
fn illegal_cases_fail_at_their_last_action_for_their_rule() {
    let cases = cases("illegal");
    assert_eq!(cases.len(), 18);
    for (name, text, fields) in cases {
        let actions = fields["actions"].as_array().unwrap();
        match phh::replay(&text).unwrap().remove(0).result {
            Err(Error::Illegal { number, action, rule, .. }) => {
                assert_eq!((number, rule), (actions.len(), broken_rule(&name)), "{name}");
                assert_eq!(Some(&*action), actions[number - 1].as_str());
            }
            other => panic!("{name}: {other:?}"),
        }
    }
}
