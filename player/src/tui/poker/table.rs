//! Draws a hand of poker.

use card_salesman_rules::poker::Options;
use card_salesman_table::view::{CardView, PokerView, SeatView, View};
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};

use super::{Poker, arranged, is_stud, me, moves, my_cards, options, play};
use crate::tui::canvas::{BAD, Canvas, GOLD, GOOD, QUIET, below, cells, middle};
use crate::tui::cards::{self, Card, Face};
use crate::tui::felt::{self, Direction, Plate};
use crate::tui::game::Scene;
use crate::tui::text::{capital, chips, clip, wrap};

fn card(card: &CardView) -> Card {
    Card { face: card.face.as_deref().and_then(Face::french), ..Card::default() }
}

pub fn draw(poker: &Poker, canvas: &mut Canvas, area: Rect, scene: Scene) -> Option<Rect> {
    let centre = felt::draw(canvas, area, scene, Direction::Clockwise, |seat| {
        plate(poker, scene.view, seat)
    });
    let Some(play) = play(scene.view) else { return Some(centre) };
    draw_centre(canvas, centre, play, scene.view.hand.as_ref().is_some_and(|hand| hand.over));
    None
}

fn plate(poker: &Poker, view: &View, seat: &SeatView) -> Plate {
    let Some(play) = play(view) else { return Plate::default() };
    let Some(player) = play.players.iter().find(|player| player.seat == seat.seat) else {
        return Plate { out: true, caption: "next hand".into(), ..Plate::default() };
    };
    let verb = poker.deeds.get(&seat.seat).map_or("", String::as_str);
    let deed = match player.bet {
        _ if player.won > 0 => Span::styled(format!("★ wins {}", chips(player.won)), GOOD),
        _ if player.folded => Span::styled("folded", QUIET),
        0 if player.all_in => Span::styled("ALL-IN", BAD),
        bet if player.all_in => Span::styled(format!("ALL-IN {}", chips(bet)), BAD),
        0 => Span::raw(if verb == "checks" && seat.clock.is_none_or(|clock| !clock.turn) {
            "checks"
        } else {
            ""
        }),
        bet => Span::styled(format!("{verb} {}", chips(bet)).trim_start().to_owned(), GOLD),
    };
    // A folded hand leaves the table, but for cards that its holder has chosen to show.
    let exposed = view.me != Some(seat.seat)
        && view.hand.as_ref().is_some_and(|hand| hand.over)
        && player.cards.iter().any(|card| card.face.is_some() && !card.face_up);
    let cards = arranged(play.game, player).into_iter().filter(|_| !player.folded || exposed);
    let name = player.hand.as_ref().filter(|_| view.me != Some(seat.seat) || player.won > 0);
    let caption = name.or(poker.draws.get(&seat.seat)).filter(|_| !player.folded);
    Plate {
        cards: cards.map(|view| Card { grey: player.folded, ..card(view) }).collect(),
        caption: caption.cloned().unwrap_or_default(),
        deed,
        dealer: play.button == seat.seat && !is_stud(play.game),
        out: player.folded,
        winner: player.won > 0,
    }
}

fn draw_centre(canvas: &mut Canvas, area: Rect, play: &PokerView, over: bool) {
    let paid: u64 = play.players.iter().map(|player| player.won).sum();
    let pot = Span::styled(format!("Pot {}", chips(play.pot.max(paid))), GOLD);
    let mut lines = vec![Line::from(pot)];
    if play.pots.len() > 1 && !over {
        let pots: Vec<String> = play.pots.iter().map(|&pot| chips(pot)).collect();
        let pots = format!("main {} · side {}", pots[0], pots[1..].join(", "));
        lines.extend(wrap(&pots, area.width.into()).into_iter().map(|row| row.to_owned().into()));
    }
    let boards: Vec<_> = play.boards.iter().filter(|board| !board.is_empty()).collect();
    if boards.is_empty() && !over {
        lines.push(capital(play.street).into());
    }
    let (text, count) = (cells(lines.len()), cells(boards.len()));
    let fits = |height: &u16| text + count * height <= area.height;
    let height = [5, 3].into_iter().filter(|&height| height < 5 || area.width >= 40).find(fits);
    let height = height.unwrap_or(1);
    // Filled cards need a row between two boards, more than under the pot.
    let spare = area.height.saturating_sub(text + count * height);
    let (between, above) = (u16::from(count > 1 && spare > 0), u16::from(spare >= count));
    let area = middle(area, area.width, text + count * height + between + above.min(count));
    canvas.lines(area, lines.into_iter().map(Line::centered));
    for (at, board) in (0..).zip(boards) {
        let place = below(area, text + above + at * (height + between));
        let board: Vec<Card> = board.iter().map(card).collect();
        let places = if is_stud(play.game) { 1 } else { 5 };
        cards::spread(canvas, Rect { height, ..place }, &board, places);
    }
}

pub fn draw_hand(poker: &Poker, canvas: &mut Canvas, area: Rect, view: &View) {
    let Some(me) = me(view) else { return };
    let choice = &poker.choice;
    let keeping = matches!(options(view), Some(Options::Keep { .. }));
    let numbered = choice.showing || moves::is_picking(view);
    let some_hidden = me.cards.iter().any(|card| !card.face_up);
    let draw = |(at, view): (usize, &CardView)| {
        let order = choice.picked.iter().position(|&slot| slot == view.slot);
        let label = match order {
            Some(order) if keeping => {
                Span::styled(["1st", "2nd", "3rd", "4th", "5th"][order.min(4)], GOOD)
            }
            Some(_) => Span::styled(format!("{} ✓", at + 1), GOOD),
            None if poker.shown.contains(&view.slot) => Span::styled("show", GOOD),
            None if view.face_up && some_hidden => Span::styled("up", QUIET),
            None if numbered => Span::styled((at + 1).to_string(), GOLD),
            None => Span::raw(" "),
        };
        Card { grey: me.folded, picked: order.is_some(), label, ..card(view) }
    };
    let cards: Vec<Card> = my_cards(view).into_iter().enumerate().map(draw).collect();
    let last = area.height.saturating_sub(1);
    cards::spread(canvas, Rect { height: last, ..area }, &cards, 0);
    let (name, style) = match &me.hand {
        _ if me.folded => ("Folded".into(), QUIET),
        Some(name) => (capital(name), Style::new().bold()),
        None => (String::new(), QUIET),
    };
    canvas.line(area, last, Line::styled(clip(&name, area.width.into()), style).centered());
}
