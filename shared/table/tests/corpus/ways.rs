//! The way of a card shows the log's real values, and they lead to the card that was dealt.

use std::sync::LazyLock;

use card_salesman_deck::Digest;
use card_salesman_table::audit::way::{CheckState, Picture, Stage, Step, Way};
use card_salesman_table::audit::{AuditedHand, Options, audit_text};
use curve25519_dalek::RistrettoPoint;
use curve25519_dalek::ristretto::CompressedRistretto;
use serde_json::Value;

use crate::sample::{SAMPLES, Sample};

/// One card of a sample.
struct Followed {
    sample: &'static Sample,
    hand: u32,
    way: Way,
}

/// Every card of each sample's first hand and of its eventful hands, and one card of each other.
static FOLLOWED: LazyLock<Vec<Followed>> = LazyLock::new(|| {
    let mut followed = Vec::new();
    for sample in SAMPLES.iter() {
        let mut options = Options::default();
        options.keep_hands = true;
        options.ways = true;
        let (report, hands) = audit_text(&sample.transcript, options);
        let is_eventful = |hand: &AuditedHand| {
            report.redecks.iter().any(|redeck| redeck.hand == hand.number())
                || report.cheats.iter().any(|cheat| cheat.hand == Some(hand.number()))
        };
        for hand in &hands {
            let mut ways = vec![hand.way(None)];
            if hand.number() == 1 || is_eventful(hand) {
                ways.extend((0..ways[0].cards.len()).map(|card| hand.way(Some(card))));
            }
            ways.retain(|way| way.followed.is_some());
            followed.extend(ways.into_iter().map(|way| Followed {
                sample,
                hand: hand.number(),
                way,
            }));
        }
    }
    followed
});

impl Followed {
    fn of(name: &'static str) -> impl Iterator<Item = &'static Self> {
        FOLLOWED.iter().filter(move |it| it.sample.name.contains(name))
    }

    fn face(&self) -> Option<&str> {
        self.way.cards[self.way.followed.unwrap()].face.as_deref()
    }

    fn stages(&self, title: &'static str) -> impl Iterator<Item = &Stage> {
        self.way.stages.iter().filter(move |stage| stage.title.starts_with(title))
    }

    fn steps(&self) -> impl Iterator<Item = &Step> {
        self.way.stages.iter().flat_map(|stage| &stage.steps)
    }

    fn place(&self) -> String {
        format!("{}, hand {}: {:#?}", self.sample.name, self.hand, self.way.stages)
    }

    /// The body of the message that holds `step`.
    fn body(&self, step: &Step) -> Value {
        let entry = &self.sample.entries[step.entry.unwrap() as usize];
        serde_json::to_value(&entry.message().unwrap().body).unwrap()
    }
}

/// The value of the first field with this name, at any depth.
fn field<'a>(value: &'a Value, name: &str) -> Option<&'a Value> {
    let fields = value.as_object()?;
    fields.get(name).or_else(|| fields.values().find_map(|inner| field(inner, name)))
}

/// By `docs/protocol/holdem.md`.
fn name_in_a_deck_of_52(card: u16) -> String {
    let rank = &"23456789TJQKA"[usize::from(card / 4)..][..1];
    let suit = &"cdhs"[usize::from(card % 4)..][..1];
    format!("{rank}{suit}")
}

fn point(value: Option<Digest>) -> RistrettoPoint {
    CompressedRistretto(value.unwrap().0).decompress().unwrap()
}

#[test]
fn a_draws_steps_are_the_logs_and_lead_to_the_card() {
    let mut led_to_their_card = 0;
    for it in Followed::of("salesman") {
        let mut end = None;
        for draw in it.stages("The draw") {
            let Some(Picture::Place { at, of }) = draw.steps[0].picture else { panic!() };
            let mut place = Some(at);
            for step in &draw.steps[1..] {
                let Some(Picture::Move { from, to, .. }) = step.picture else {
                    place = None;
                    continue;
                };
                assert_eq!(from, place, "{}", it.place());
                place = to;
                if step.formula.starts_with('Δ') {
                    let body = it.body(step);
                    let decks = field(&body, "deltas").unwrap().as_array().unwrap();
                    let mut deltas = decks.iter().flat_map(|deck| deck.as_array().unwrap());
                    assert!(deltas.any(|delta| delta[usize::from(at)] == to.unwrap()));
                } else if !step.private {
                    let body = it.body(step);
                    let images = field(&body, "images").unwrap().as_array().unwrap();
                    assert!(images.contains(&to.into()), "{}", it.place());
                }
            }
            end = place.filter(|_| of == 52);
        }
        if let Some(card) = end {
            assert_eq!(it.face(), Some(&*name_in_a_deck_of_52(card)), "{}", it.place());
            led_to_their_card += 1;
        }
    }
    assert!(led_to_their_card > 250, "{led_to_their_card}");
}

#[test]
fn a_trustless_card_is_its_ciphertext_less_the_shares() {
    let mut opened = 0;
    for it in Followed::of("trustless") {
        let Some(card) = it.stages("The card").next() else { continue };
        // What comes before the last ciphertext was dropped by a re-deck, or went into a mix.
        let steps: Vec<&Step> = it.steps().collect();
        let start = steps.iter().rposition(|step| step.formula == "V =").unwrap();
        // A sealed share serves its recipient, and the card may have been shown without it.
        if steps[start..].iter().any(|step| step.formula == "xU + kY =") {
            continue;
        }
        let shares = steps[start..].iter().filter(|step| step.formula == "xU =");
        let shares: RistrettoPoint = shares.map(|step| point(step.value)).sum();
        assert_eq!(
            point(steps[start].value) - shares,
            point(card.steps[0].value),
            "{}",
            it.place()
        );
        opened += 1;
    }
    assert!(opened > 30, "{opened}");
}

#[test]
fn a_commutative_card_goes_through_the_shuffles_to_where_it_was_dealt_from() {
    let mut traced = 0;
    for it in Followed::of("commutative").filter(|it| it.stages("Pass").next().is_none()) {
        let Some(deal) = it.stages("The deal").next() else { continue };
        let last_shuffle = it.way.stages[0].steps.last().unwrap();
        let Some(Picture::Move { to: Some(at), of, .. }) = last_shuffle.picture else { continue };
        assert_eq!(deal.steps[0].picture, Some(Picture::Place { at, of }), "{}", it.place());
        assert_eq!(deal.steps[0].value, last_shuffle.value);
        traced += 1;
    }
    assert!(traced > 30, "{traced}");
}

#[test]
fn a_known_card_is_the_one_that_its_holder_saw() {
    let mut compared = 0;
    for it in FOLLOWED.iter() {
        let Some(face) = it.face() else { continue };
        let slots = &it.way.cards[it.way.followed.unwrap()].slots;
        let events = it.sample.seen.events.iter();
        let from_its_start =
            events.skip_while(|event| event["event"] != "hand_started" || event["hand"] != it.hand);
        let of_hand = from_its_start.take_while(|event| event["event"] != "hand_ended");
        let seen = of_hand.filter(|event| event["event"] == "cards");
        for card in seen.flat_map(|event| event["cards"].as_array().unwrap()) {
            if slots.iter().any(|&slot| card["slot"] == slot) {
                assert_eq!(card["face"], face, "{}", it.place());
                compared += 1;
            }
        }
    }
    assert!(compared > 100, "{compared}");
}

#[test]
fn a_step_fails_only_in_a_hand_with_a_cheat() {
    for it in FOLLOWED.iter() {
        let cheats = it.sample.report["cheats"].as_array().unwrap();
        let has_cheat = cheats.iter().any(|cheat| cheat["hand"] == it.hand);
        let has_failure = it.steps().any(|step| step.check.state == CheckState::Failed);
        assert_eq!(has_failure, has_cheat, "{}", it.place());
    }
}

#[test]
fn each_kind_of_lie_fails_at_its_own_step() {
    for (sample, stage, text) in [
        ("salesman-false-deltas", "The draw", "moves it"),
        ("salesman-false-coin-and-reveal", "The reveal", "reveals"),
        ("salesman-tarokk-false-claim", "The claims", "claims"),
        ("commutative-tarokk-false-claim", "The claims", "claims"),
        ("commutative-swapped-cards", "", "lock"),
    ] {
        let mut steps =
            Followed::of(sample).flat_map(|it| it.stages(stage)).flat_map(|it| &it.steps);
        let fails =
            |step: &Step| step.check.state == CheckState::Failed && step.text.contains(text);
        assert!(steps.any(fails), "{sample}");
    }
}

#[test]
fn a_claim_names_its_rule_and_its_cards() {
    let claims = Followed::of("tarokk").flat_map(|it| it.stages("The claims"));
    let claims: Vec<&Step> = claims.flat_map(|stage| &stage.steps).collect();
    assert!(claims.iter().all(|claim| claim.text.starts_with("claims to keep the rule")));
    let first_bid = claims.iter().find(|claim| claim.text.ends_with("a first bid needs an honour"));
    assert_eq!(first_bid.unwrap().formula, "at least 1 of 9 hidden in {T22, T21, T1}");
}
