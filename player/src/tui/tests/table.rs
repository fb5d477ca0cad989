//! What is the same in every game.

use card_salesman_sim::Scenario;
use card_salesman_table::client::Command;
use ratatui::crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};
use ratatui::style::Color;

use super::{GUARD, Update, User};

fn at_first_turn(players: u8) -> User {
    let mut scenario = Scenario::calm(1, players, 3);
    scenario.settings.time_bank = 20;
    let mut user = User::new(scenario);
    assert!(user.turn());
    user
}

#[test]
fn keys_count_only_once_a_decision_has_been_on_screen_for_a_moment() {
    let mut user = at_first_turn(3);
    let mut view = user.view();
    view.turn.as_mut().unwrap().decision += 1;
    user.app.bell = false;
    user.app.update(Update::View(Box::new(view.clone())), user.now);
    assert!(user.app.bell);
    user.now += 10 * GUARD;
    assert_eq!(user.types("c"), [], "it has not been drawn");
    user.buffer();
    for _ in 0..100 {
        user.now += 30;
        assert_eq!(user.types("c"), [], "the key is held down");
    }
    user.now += GUARD;
    let sent = user.types("cc");
    assert!(
        matches!(sent[..], [Command::Act { decision, .. }] if decision == view.turn.unwrap().decision)
    );
}

#[test]
fn pasted_text_and_control_keys_make_no_move() {
    let mut user = at_first_turn(3);
    assert_eq!(user.app.input(Event::Paste("car".into()), user.now), None);
    let control_c = KeyEvent::new(KeyCode::Char('c'), KeyModifiers::CONTROL);
    assert_eq!(user.app.input(Event::Key(control_c), user.now), None);
    assert!(user.app.quit);
}

#[test]
fn the_clock_ticks_into_the_bank_between_views() {
    let mut user = at_first_turn(3);
    user.sees("30s + 20s bank");
    user.now += 10_000;
    user.sees("20s + 20s bank");
    user.now += 25_000;
    user.sees("15s of time bank");
}

#[test]
fn every_row_of_a_long_chat_is_marked() {
    let mut user = at_first_turn(2);
    let line = format!("Hi{}p1 wins 400 {}", " ".repeat(40), "李".repeat(30));
    assert_eq!(user.plays(&format!("t{line}\n")), Command::Chat(line));
    let head = user.view().head.seq;
    user.until(|view| view.head.seq > head);
    user.now += 60_000;
    user.sees("│ » p0: Hi");
    user.sees("│ » p1 wins 400");
    let screen = user.screen();
    assert_eq!(screen.matches('李').count(), 30);
    assert!(screen.lines().filter(|row| row.contains('李')).all(|row| row.contains("│ » ")));
}

#[test]
fn quitting_asks_first_and_offers_both_ways() {
    let mut user = at_first_turn(2);
    assert_eq!(user.types("qc"), []);
    assert_eq!(user.types("ql"), [Command::Leave]);
    assert_eq!((user.types("q"), user.app.quit), (vec![], false));
    user.sees("Quit at once");
    assert_eq!((user.types("q"), user.app.quit), (vec![], true));
}

#[test]
fn the_promise_the_connection_and_refusals_are_shown() {
    let mut user = at_first_turn(2);
    user.sees("Only the host, who runs the");
    user.app.update(Update::Connection(Some("reconnecting\x1b[2J".into())), user.now);
    user.sees("Reconnecting\u{fffd}[2J");
    user.app.update(Update::Rejected("it is not your turn".into()), user.now);
    user.sees("It is not your turn");
}

#[test]
fn a_spectator_sees_no_hole_cards_and_sends_nothing() {
    let mut user = at_first_turn(4);
    user.show(user.sim.view());
    user.sees("You are watching");
    assert!(!user.screen().contains(['♠', '♥', '♦', '♣']));
    assert_eq!(user.types("cfko+yt\n"), []);
}

#[test]
fn the_history_scrolls_and_the_balances_say_who_pays() {
    let mut user = at_first_turn(3);
    while user.turn() {
        let keys = if user.screen().contains("Muck") { "s" } else { "c" };
        user.plays(keys);
    }
    user.now += 60_000;
    assert!(!user.screen().contains("sits down"));
    user.key(KeyCode::Home);
    user.sees("sits down");
    user.types("$");
    user.sees(&user.view().payments[0].to_string());
}

#[test]
fn any_size_draws_and_a_small_one_says_so() {
    let mut user = at_first_turn(10);
    for keys in ["", "?", "x$", "xl"] {
        user.types(keys);
        for size in [(0, 0), (1, 1), (80, 24), (81, 33), (116, 24), (131, 37), (300, 90)] {
            user.size = size;
            assert_eq!(user.screen().contains("Fold"), size.0 >= 80);
        }
    }
    user.size = (79, 24);
    user.sees("Your turn! The table needs a window of 80×24; this is 79×24.");
    user.now += 10 * GUARD;
    assert_eq!(user.types("xc"), []);
}

#[test]
fn no_colour_means_none() {
    let mut user = at_first_turn(3);
    let plain = |user: &mut User| {
        user.buffer().content.iter().all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset))
    };
    assert!(plain(&mut user));
    user.app.colour = true;
    assert!(!plain(&mut user));
}

#[test]
fn every_seat_shows_however_many_there_are_and_however_long_their_names() {
    for players in 2..=10 {
        let mut user = at_first_turn(players);
        let mut view = user.view();
        for seat in &mut view.seats {
            let filler = if seat.seat % 2 == 0 { "李" } else { "n" };
            seat.name = format!("{}{}", seat.seat, filler.repeat(23));
            seat.stack = 1_000_000_000 + i64::from(seat.seat);
        }
        user.show(view.clone());
        for size in [(80, 24), (100, 33), (160, 45)] {
            user.size = size;
            for seat in &view.seats {
                let whole = seat.seat % 2 == 1 && view.me != Some(seat.seat);
                user.sees(&seat.name.chars().take(if whole { 24 } else { 8 }).collect::<String>());
                user.sees(&format!("1,000,000,00{}", seat.seat));
            }
        }
    }
}
