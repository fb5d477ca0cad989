//! Lays out the screen, and draws the parts that every game has.

use card_salesman_table::printable;
use card_salesman_table::view::{Clock, Phase, Status};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Margin, Rect};
use ratatui::style::{Color, Stylize};
use ratatui::text::{Line, Span};

use super::app::{App, Mode, Table};
use super::canvas::{
    BAD, CHAT, Canvas, GOLD, GOOD, PLATE, QUIET, ROOM, below, button, cells, hint, middle, row,
};
use super::game::Scene;
use super::keys::GUARD;
use super::text::{capital, clip, duration, tail, wrap};
use super::{history, panels};

const LEAST: (u16, u16) = (80, 24);

struct Areas {
    header: Rect,
    table: Rect,
    hand: Rect,
    status: Rect,
    history: Rect,
    controls: Rect,
    footer: Rect,
}

impl Areas {
    /// The history lies beside the player's hand, or has a column of its own in a wide window.
    fn new(area: Rect, hand_width: u16) -> Self {
        use Constraint::{Fill, Length};
        let area = middle(area, 200, 56);
        let [header, body, footer] = Layout::vertical([Length(1), Fill(1), Length(1)]).areas(area);
        let side =
            if area.width >= 116 { (area.width - 82).min(area.width / 4).max(34) } else { 0 };
        let [body, side] = Layout::horizontal([Fill(1), Length(side)]).areas(body);
        let dock = Length(if matches!(area.height, 30..34 | 36..) { 8 } else { 6 });
        let [table, dock, controls] = Layout::vertical([Fill(1), dock, Length(2)]).areas(body);
        let [hand, history] = if side.is_empty() {
            Layout::horizontal([Length(hand_width.max(dock.width / 2 + 2)), Fill(1)]).areas(dock)
        } else {
            [dock, side]
        };
        let [hand, status] = Layout::vertical([Fill(1), Length(1)]).areas(hand);
        Self { header, table, hand, status, history, controls, footer }
    }
}

impl App {
    pub fn draw(&mut self, buffer: &mut Buffer, now: u64) {
        let area = buffer.area;
        let mut canvas = Canvas { buffer, colour: self.colour };
        canvas.fill(area, ROOM);
        self.notice.take_if(|(_, until)| *until <= now);
        self.pinned.take_if(|(.., until)| *until <= now);
        if area.width < LEAST.0 || area.height < LEAST.1 {
            self.armed = None;
            announce(&mut canvas, area, &self.too_small(area));
        } else if let Some(table) = &self.table {
            let areas = Areas::new(area, table.game.hand_width(&table.view));
            self.armed.get_or_insert(now + GUARD);
            self.draw_table(&mut canvas, &areas, now);
        } else {
            announce(&mut canvas, area, self.trouble.as_deref().unwrap_or("Connecting…"));
        }
        if !self.colour {
            for cell in &mut buffer.content {
                cell.set_fg(Color::Reset).set_bg(Color::Reset);
            }
        }
    }

    fn too_small(&self, area: Rect) -> String {
        let turn =
            self.table.as_ref().filter(|table| table.is_his_turn()).map_or("", |_| "Your turn! ");
        let ((columns, rows), Rect { width, height, .. }) = (LEAST, area);
        format!("{turn}The table needs a window of {columns}×{rows}; this is {width}×{height}.")
    }

    fn draw_table(&mut self, canvas: &mut Canvas, areas: &Areas, now: u64) {
        self.draw_history(canvas, areas.history);
        let Some(table) = &self.table else { return };
        let scene = Scene { view: &table.view, age: now.saturating_sub(table.since) };
        self.draw_header(canvas, areas.header, table);
        if let Some(centre) = table.game.draw_table(canvas, areas.table, scene) {
            let waiting = table.view.waiting.as_deref().unwrap_or_default();
            announce(canvas, centre.inner(Margin::new(1, 0)), &printable(waiting));
        }
        table.game.draw_hand(canvas, areas.hand, scene);
        canvas.line(areas.status, 0, status(scene, areas.status.width).centered());
        canvas.fill(areas.controls, PLATE);
        canvas.lines(areas.controls.inner(Margin::new(1, 0)), self.controls(table, scene, now));
        canvas.line(areas.footer, 0, self.footer(table, scene, areas.footer.width));
        let over = Rect { height: areas.status.y - areas.table.y, ..areas.table };
        panels::draw(canvas, over, &mut self.mode, table, &mut self.history);
    }

    fn draw_header(&self, canvas: &mut Canvas, area: Rect, table: &Table) {
        if let Some(trouble) = &self.trouble {
            canvas.fill(area, BAD.reversed());
            return canvas.line(
                area,
                0,
                clip(&format!(" {}", capital(trouble)), area.width.into()),
            );
        }
        canvas.fill(area, PLATE);
        let title = table.view.hand.as_ref().map_or("Card Salesman".into(), |hand| {
            let last = table.view.settings.hands.map(|last| format!("/{last}"));
            format!("#{}{} {}", hand.number, last.unwrap_or_default(), capital(&hand.title))
        });
        let terms = Span::raw(format!("{}  ", table.game.terms(&table.view)));
        let right = Line::from_iter([terms, Span::styled("● ", GOOD)]).right_aligned();
        let room = usize::from(area.width).saturating_sub(right.width() + 2);
        canvas.line(area, 0, format!(" {}", clip(&title, room)).bold());
        canvas.line(area, 0, right);
    }

    fn draw_history(&mut self, canvas: &mut Canvas, area: Rect) {
        canvas
            .lines(area, std::iter::repeat_n(Span::styled("│", QUIET).into(), area.height.into()));
        let mut area = Rect { x: area.x + 2, width: area.width.saturating_sub(2), ..area };
        if let Some((tone, text, _)) = &self.pinned {
            let rows = history::rows(*tone, text, area.width);
            let used = cells(rows.len());
            canvas.lines(area, rows);
            area = below(area, used);
        }
        if !matches!(self.mode, Mode::History) {
            self.history.draw(canvas, area);
        }
    }

    fn controls(&self, table: &Table, scene: Scene, now: u64) -> Vec<Line<'static>> {
        let stay = || hint("any other key", "go back");
        match &self.mode {
            Mode::Confirm(question, _) => {
                return vec![question.clone().bold().into(), row([button("y", "Yes"), stay()])];
            }
            Mode::Quit => {
                let leave = [button("l", "Leave the table, and settle up"), stay()];
                let quit =
                    button("q", "Quit at once: your seat waits, and the link brings you back");
                return vec![row(leave), row([quit])];
            }
            _ => {}
        }
        let mut lines = table.game.controls(&table.view);
        if !table.is_his_turn() {
            lines.truncate(2);
            if let Some(advice) = self.advice(scene) {
                lines.truncate(1);
                lines.push(advice);
            }
        } else if !matches!(self.mode, Mode::Table)
            || self.answered == table.decision()
            || self.armed.is_none_or(|armed| now < armed)
        {
            let spans = lines.iter_mut().flat_map(|line| &mut line.spans);
            spans.for_each(|span| span.style = QUIET);
        }
        lines
    }

    /// Why the viewer is not playing, and what he can do about it.
    fn advice(&self, scene: Scene) -> Option<Line<'static>> {
        let offer = |text: &'static str, key, label| {
            Some(std::iter::once(Span::raw(text)).chain(button(key, label)).collect())
        };
        match scene.me().map(|me| me.status) {
            _ if scene.view.phase == Phase::Closed => None,
            _ if self.leaving => Some("You leave as soon as this hand is over.".into()),
            None => Some("You are watching.".into()),
            Some(Status::SittingOut) => offer("You are sitting out.  ", "o", "Deal me in"),
            Some(Status::Away) => offer("Your time ran out, so you sit out.  ", "o", "Deal me in"),
            Some(Status::Broke) if scene.view.can_rebuy => offer("No chips left.  ", "+", "Rebuy"),
            Some(_)
                if scene.view.can_rebuy
                    && scene.me()?.stack == 0
                    && scene.view.hand.as_ref()?.over =>
            {
                offer("No chips left.  ", "+", "Rebuy")
            }
            Some(_) => None,
        }
    }

    fn footer(&self, table: &Table, scene: Scene, columns: u16) -> Line<'static> {
        let columns = usize::from(columns);
        if let Some((notice, _)) = &self.notice {
            return Line::styled(clip(&format!(" {notice}"), columns), BAD);
        }
        let hints = match (&self.mode, scene.me()) {
            (Mode::Table, _) if self.closes.is_some() => vec![
                ("The game is over.", ""),
                ("$", "balances"),
                ("l", "log"),
                ("any other key", "close"),
            ],
            (Mode::Chat, _) => {
                let draft = format!("Say: {}█  ", tail(&self.draft, columns.saturating_sub(31)));
                let keys = [hint("Enter", "send"), hint("Esc", "back")].into_iter().flatten();
                return [" ".into(), Span::styled(draft, CHAT)].into_iter().chain(keys).collect();
            }
            (Mode::Menu { .. }, _) => vec![("↑↓", "move"), ("Enter", "choose"), ("Esc", "close")],
            (Mode::Panel(..) | Mode::History, _) => {
                vec![("↑↓ PgUp PgDn", "scroll"), ("Esc", "close")]
            }
            (_, None) => vec![("?", "help"), ("l", "log"), ("$", "balances"), ("q", "quit")],
            (_, Some(me)) => {
                let mut hints =
                    vec![("?", "help"), ("q", "quit"), ("t", "chat"), ("$", "balances")];
                hints.extend(table.game.hints(&table.view));
                hints.extend(table.view.can_rebuy.then_some(("+", "rebuy")));
                hints.push(("o", if me.status == Status::Playing { "sit out" } else { "sit in" }));
                hints.push(("l", "log"));
                hints
            }
        };
        let hints = hints.into_iter().flat_map(|(key, label)| hint(key, label));
        std::iter::once(Span::raw(" ")).chain(hints).collect()
    }
}

/// Whose turn it is, or what else the table is waiting for.
fn status(scene: Scene, columns: u16) -> Line<'static> {
    let turn = |player| Some((player, scene.clock(player).filter(|clock| clock.turn)?));
    if let Some((_, clock)) = scene.me().filter(|_| scene.view.turn.is_some()).and_then(turn) {
        return countdown(clock);
    }
    let text = match (&scene.view.waiting, scene.view.seats.iter().find_map(turn)) {
        (Some(waiting), _) => printable(waiting),
        (_, Some((player, _))) => format!("{} to act", player.name),
        _ => String::new(),
    };
    Line::styled(clip(&text, columns.into()), QUIET)
}

fn countdown(clock: Clock) -> Line<'static> {
    const BAR: u64 = 14;
    let (left, total, bank, style) = match clock.left.saturating_sub(clock.bank) {
        0 if clock.bank > 0 => (clock.left, clock.bank, " of time bank".into(), BAD),
        left => {
            let bank = (clock.bank > 0).then(|| format!(" + {} bank", duration(clock.bank)));
            let style = if clock.left < 5000 { BAD } else { GOLD };
            (left, clock.total.saturating_sub(clock.bank), bank.unwrap_or_default(), style)
        }
    };
    let full = (left * BAR).div_ceil(total.max(1));
    let bar: String = (0..BAR).map(|cell| if cell < full { '█' } else { '░' }).collect();
    Line::styled(format!("Your turn {bar} {:>3}{bank}", duration(left)), style)
}

/// A message in the middle of `area`.
fn announce(canvas: &mut Canvas, area: Rect, text: &str) {
    let rows = wrap(text, area.width.into());
    let area = middle(area, area.width, cells(rows.len()));
    canvas.lines(area, rows.into_iter().map(|row| Line::from(row).centered()));
}
