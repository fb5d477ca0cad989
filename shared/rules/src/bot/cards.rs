//! Which cards to hold on to.

use crate::poker::{
    Card,
    card::CardSet,
    ranking::{Category, Ranking},
    variant::Variant,
};

/// The cards to keep in a draw.
pub(super) fn worth_keeping(variant: &Variant, hand: CardSet) -> CardSet {
    match variant.rankings[0] {
        Ranking::Badugi => {
            let best =
                variant.best_cards(Ranking::Badugi, hand, CardSet::default()).unwrap_or(hand);
            best.iter().filter(|card| best.len() == 4 || card.low_rank() <= 9).collect()
        }
        Ranking::DeuceToSeven => keep_low(hand),
        _ => keep_high(hand),
    }
}

fn keep_low(hand: CardSet) -> CardSet {
    let is_clean = Ranking::DeuceToSeven.shape(hand).category == Category::HighCard;
    if is_clean && hand.iter().all(|card| card.rank() <= 9) {
        return hand;
    }
    let mut low: Vec<Card> = hand.iter().filter(|card| card.rank() <= 8).collect();
    low.sort();
    low.dedup_by_key(|card| card.rank());
    // Five low ranks that are not clean are a straight or a flush.
    low.into_iter().take(4).collect()
}

fn keep_high(hand: CardSet) -> CardSet {
    match Ranking::High.shape(hand).category {
        Category::HighCard => {}
        Category::Pair | Category::TwoPair | Category::Trips => {
            return hand.iter().filter(|&card| of_its_rank(hand, card) > 1).collect();
        }
        _ => return hand,
    }
    let mut draw = None;
    hand.each_subset(4, &mut |four| {
        let suits = four.suits();
        let ranks = suits.iter().fold(0, |all, ranks| all | ranks);
        if suits.contains(&ranks) || draw.is_none() && ranks >> ranks.trailing_zeros() == 0xf {
            draw = Some(four);
        }
    });
    draw.unwrap_or_else(|| hand.iter().filter(|card| card.rank() >= 12).collect())
}

fn of_its_rank(hand: CardSet, card: Card) -> usize {
    hand.iter().filter(|other| other.rank() == card.rank()).count()
}

/// The cards, from the least to the most use to the best high hand.
pub(super) fn worst_first(variant: &Variant, mut cards: Vec<Card>) -> Vec<Card> {
    let hand = cards.iter().copied().collect();
    let best = variant.best_cards(Ranking::High, hand, CardSet::default()).unwrap_or(hand);
    cards.sort_by_key(|&card| (best.contains(card), of_its_rank(hand, card), card));
    cards
}
