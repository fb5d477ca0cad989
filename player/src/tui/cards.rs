//! Playing cards, in four colours and three sizes.

use card_salesman_rules::tarokk;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style, Stylize};
use ratatui::text::{Line, Span};
use ratatui::widgets::BorderType;

use super::canvas::{Canvas, QUIET, cells, middle};
use super::text;

const PAPER: Color = Color::Indexed(231);
const GREY_PAPER: Color = Color::Indexed(249);
const BACK: Style = Style::new().fg(Color::Indexed(174)).bg(Color::Indexed(88));

/// A suit's letter, its sign, its ink on paper, and its ink on the dark.
const SUITS: [(char, char, u8, u8); 4] =
    [('s', '♠', 16, 255), ('h', '♥', 160, 203), ('d', '♦', 20, 75), ('c', '♣', 28, 77)];

/// What is printed on a card.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Face {
    pub rank: String,
    pub sign: char,
    /// Goes in the middle, if it fits.
    pub motto: String,
}

impl Face {
    /// From a name like "As" or "Th".
    pub fn french(name: &str) -> Option<Self> {
        let &[rank, suit] = name.as_bytes() else { return None };
        let sign = SUITS.iter().find(|known| known.0 == char::from(suit))?.1;
        let rank = match rank {
            b'T' => "10".into(),
            b'2'..=b'9' | b'J' | b'Q' | b'K' | b'A' => char::from(rank).into(),
            _ => return None,
        };
        Some(Self { rank, sign, motto: String::new() })
    }

    /// From a name like "T20", "HK" or "S10". A star marks the three honours.
    pub fn tarokk(name: &str) -> Option<Self> {
        let card: tarokk::Card = name.parse().ok()?;
        let (suit, rank) = name.split_at_checked(1)?;
        let (sign, motto) =
            match SUITS.iter().find(|known| suit.starts_with(known.0.to_ascii_uppercase())) {
                Some(suit) => (suit.1, String::new()),
                None => (if card.points() > 1 { '★' } else { '•' }, card.title()),
            };
        Some(Self { rank: rank.into(), sign, motto })
    }

    fn style(&self, paper: Color) -> Style {
        let ink = SUITS.iter().find(|suit| suit.1 == self.sign).map_or(90, |suit| suit.2);
        Style::new().fg(Color::Indexed(ink)).bg(paper).bold()
    }
}

impl std::fmt::Display for Face {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", self.rank, self.sign)
    }
}

/// `text` with each word that `read` takes for a card written as that card.
pub fn with_faces(text: &str, read: fn(&str) -> Option<Face>) -> String {
    let word = |word: &str| {
        let name = word.trim_end_matches([' ', ',']);
        read(name).map_or(word.to_owned(), |face| format!("{face}{}", &word[name.len()..]))
    };
    text.split_inclusive(' ').map(word).collect()
}

/// The colour of a word like "A♠" in running text.
pub fn ink(word: &str) -> Option<Style> {
    let suit = SUITS.iter().find(|suit| word.trim_end_matches([' ', ',']).ends_with(suit.1))?;
    Some(Style::new().fg(Color::Indexed(suit.3)).bold())
}

/// A card to draw.
#[derive(Clone, Debug, Default)]
pub struct Card {
    /// `None` shows its back.
    pub face: Option<Face>,
    /// Out of play, or not to be chosen.
    pub grey: bool,
    pub picked: bool,
    /// Goes under it, where there is room.
    pub label: Span<'static>,
}

impl Card {
    fn paper(&self) -> Color {
        match (self.picked, self.grey) {
            (true, _) => Color::Indexed(222),
            (_, true) => GREY_PAPER,
            _ => PAPER,
        }
    }

    /// The card in one row.
    pub fn span(&self) -> Span<'static> {
        match &self.face {
            Some(face) => Span::styled(face.to_string(), face.style(self.paper())),
            None => Span::styled("▒▒", BACK),
        }
    }
}

/// Cards in one row of text.
pub fn inline(cards: &[Card]) -> Line<'static> {
    let spans = cards.iter().flat_map(|card| [Span::raw(" "), card.span()]);
    spans.skip(1).collect()
}

/// Draws `cards` side by side, as large as `area` allows, in the middle of room for `places`.
/// Labels take the last row, if any card has one.
pub fn spread(canvas: &mut Canvas, area: Rect, cards: &[Card], places: usize) {
    let labels = u16::from(cards.iter().any(|card| !card.label.content.is_empty()));
    let places = cells(places.max(cards.len()));
    let fits = |&(width, height): &(u16, u16)| {
        places.saturating_mul(width) <= area.width && height + labels <= area.height
    };
    let Some((width, height)) = [(8, 5), (5, 3)].into_iter().find(fits) else {
        return canvas.line(middle(area, area.width, 1), 0, inline(cards).centered());
    };
    let area = middle(area, places * width, height + labels);
    for (card, x) in cards.iter().zip((area.x..).step_by(width.into())) {
        let place = Rect { x, width: width - u16::from(canvas.colour), ..area };
        draw(canvas, Rect { height, ..place }, card);
        canvas.line(place, height, Line::from(card.label.clone()).centered());
    }
}

fn draw(canvas: &mut Canvas, mut area: Rect, card: &Card) {
    if !canvas.colour {
        let border = if card.picked { BorderType::Double } else { BorderType::Rounded };
        area = canvas.frame(area, border, QUIET);
    }
    let Some(face) = &card.face else {
        let pattern = Line::styled("▒".repeat(area.width.into()), BACK);
        return canvas.lines(area, std::iter::repeat_n(pattern, area.height.into()));
    };
    canvas.fill(area, face.style(card.paper()));
    canvas.line(area, 0, face.to_string());
    if area.height > 1 {
        canvas.line(area, area.height - 1, Line::from(face.to_string()).right_aligned());
    }
    if area.height > 2 && (1..=area.width.into()).contains(&text::width(&face.motto)) {
        canvas.line(area, area.height / 2, Line::from(face.motto.as_str()).not_bold().centered());
    } else if area.height > 3 {
        canvas.line(area, area.height / 2, Line::from(face.sign.to_string()).centered());
    }
}
