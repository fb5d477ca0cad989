//! Which hand beats which.

use super::{card::CardSet, variant::Variant};

/// An order on hands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ranking {
    High,
    /// A flush beats a full house, and A-6-7-8-9 is a straight.
    ShortDeck,
    /// Lowest wins; aces are low; straights and flushes do not count.
    AceToFive,
    /// As `AceToFive`, for five different ranks no higher than eight.
    EightOrBetter,
    /// The worst high hand wins, and aces are only high.
    DeuceToSeven,
    /// The most cards of different suits and ranks, then the lowest.
    Badugi,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Category {
    HighCard,
    Pair,
    TwoPair,
    Trips,
    Straight,
    Flush,
    FullHouse,
    Quads,
    StraightFlush,
}

/// A hand's category, with the ranks that make it and those that break ties, as bit masks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Shape {
    pub category: Category,
    pub made: u32,
    pub kickers: u32,
}

/// Under one ranking, the greater value wins.
pub(crate) type Value = u32;

const ACE: u32 = 1 << 12;
const ALL_RANKS: u32 = (1 << 13) - 1;

/// The highest `count` ranks of the mask.
fn top(mut ranks: u32, count: u32) -> u32 {
    for _ in count..ranks.count_ones() {
        ranks &= ranks - 1;
    }
    ranks
}

/// Moves the ace from the highest bit to the lowest.
fn ace_low(ranks: u32) -> u32 {
    (ranks << 1 | ranks >> 12) & ALL_RANKS
}

/// The best shape that pairs and sets alone can make.
fn sets([c, d, h, s]: [u32; 4]) -> Shape {
    let any = c | d | h | s;
    let twice = (c | d) & (h | s) | c & d | h & s;
    let thrice = c & d & (h | s) | h & s & (c | d);
    let shape = |category, made, pool: u32, count| Shape {
        category,
        made,
        kickers: top(pool & !made, count),
    };
    match (c & d & h & s, thrice, twice.count_ones()) {
        (0, 0, 0) => shape(Category::HighCard, top(any, 5), 0, 0),
        (0, 0, 1) => shape(Category::Pair, twice, any, 3),
        (0, 0, _) => shape(Category::TwoPair, top(twice, 2), any, 1),
        (0, _, 1) => shape(Category::Trips, thrice, any, 2),
        (0, _, _) => shape(Category::FullHouse, top(thrice, 1), twice, 1),
        (quads, _, _) => shape(Category::Quads, top(quads, 1), any, 1),
    }
}

fn badugi(cards: CardSet) -> Option<Value> {
    let mut all = 0;
    for ranks in cards.suits() {
        if ranks & ranks.wrapping_sub(1) != 0 || ranks & all != 0 {
            return None;
        }
        all |= ranks;
    }
    Some(cards.len() << 13 | ALL_RANKS & !ace_low(all))
}

impl Ranking {
    pub fn is_low(self) -> bool {
        !matches!(self, Ranking::High | Ranking::ShortDeck)
    }

    pub fn ace_is_low(self) -> bool {
        matches!(self, Ranking::AceToFive | Ranking::EightOrBetter | Ranking::Badugi)
    }

    /// The top rank of the best straight among these ranks.
    fn straight(self, ranks: u32) -> Option<u32> {
        let runs = ranks & ranks << 1 & ranks << 2 & ranks << 3 & ranks << 4;
        let wheel = match self {
            _ if runs != 0 => return Some(top(runs, 1)),
            Ranking::High => 0xf,
            Ranking::ShortDeck => 0xf0,
            _ => return None,
        };
        (ranks & (ACE | wheel) == ACE | wheel).then(|| top(wheel, 1))
    }

    /// The shape of up to seven cards; up to five under a low ranking.
    pub fn shape(self, cards: CardSet) -> Shape {
        let suits = cards.suits();
        if self.ace_is_low() {
            return sets(suits.map(ace_low));
        }
        let plain = |category, made| Shape { category, made, kickers: 0 };
        // Seven cards cannot hold a flush or a straight as well as a full house or quads.
        if let Some(&flush) = suits.iter().find(|ranks| ranks.count_ones() >= 5) {
            return match self.straight(flush) {
                Some(high) => plain(Category::StraightFlush, high),
                None => plain(Category::Flush, top(flush, 5)),
            };
        }
        match self.straight(suits[0] | suits[1] | suits[2] | suits[3]) {
            Some(high) => plain(Category::Straight, high),
            None => sets(suits),
        }
    }

    /// The value of exactly these cards, if they qualify. Takes as many cards as `shape`.
    pub fn value(self, cards: CardSet) -> Option<Value> {
        if self == Ranking::Badugi {
            return badugi(cards);
        }
        let Shape { category, made, kickers } = self.shape(cards);
        let order = match (self, category) {
            (Ranking::ShortDeck, Category::Flush) => Category::FullHouse,
            (Ranking::ShortDeck, Category::FullHouse) => Category::Flush,
            _ => category,
        };
        let height = (order as u32) << 26 | made << 13 | kickers;
        match self {
            Ranking::High | Ranking::ShortDeck => Some(height),
            Ranking::EightOrBetter => (made.count_ones() == 5 && made < 1 << 8).then_some(!height),
            _ => Some(!height),
        }
    }
}

impl Variant {
    /// Visits every hand that a player may make from these cards.
    fn each_hand(
        &self,
        ranking: Ranking,
        hole: CardSet,
        board: CardSet,
        visit: &mut impl FnMut(CardSet),
    ) {
        let all = hole.union(board);
        if self.two_from_hole {
            hole.each_subset(hole.len().min(2), &mut |two| {
                board.each_subset(board.len().min(3), &mut |three| visit(two.union(three)));
            });
        } else if ranking == Ranking::Badugi {
            (1..=4).for_each(|size| all.each_subset(size, visit));
        } else {
            all.each_subset(all.len().min(5), visit);
        }
    }

    /// The value of a player's best hand, if he has one that qualifies.
    pub fn value(&self, ranking: Ranking, hole: CardSet, board: CardSet) -> Option<Value> {
        if !self.two_from_hole && !ranking.is_low() {
            return ranking.value(hole.union(board));
        }
        let mut best = None;
        self.each_hand(ranking, hole, board, &mut |cards| best = best.max(ranking.value(cards)));
        best
    }

    /// The cards of a player's best hand; of equal hands, the one with the highest card by suit.
    pub fn best_cards(&self, ranking: Ranking, hole: CardSet, board: CardSet) -> Option<CardSet> {
        let value = self.value(ranking, hole, board)?;
        let mut best: Option<CardSet> = None;
        self.each_hand(ranking, hole, board, &mut |cards| {
            if ranking.value(cards) == Some(value)
                && best.is_none_or(|best| cards.highest() > best.highest())
            {
                best = Some(cards);
            }
        });
        best
    }
}
