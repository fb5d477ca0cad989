//! What breaks no rule, but could have been abused: missing reveals, re-decks, time-outs and the
//! host's changes. In the terminal a long list is cut down to its weightiest lines and the totals.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::words::{Screen, counted, listed, spans};
use crate::audit::{FalseReady, HostChange, Owing, Report, Reseat, Timeout, Unanswered};
use crate::event::Redecked;
use crate::settings::Unit;
use crate::view::Owed;

/// The most time-outs, and the most re-decks, that get a line each in the terminal.
const LISTED: usize = 10;

pub(super) fn points(report: &Report, screen: Screen) -> Vec<String> {
    let mut points: Vec<String> = Vec::new();
    points.extend(report.unanswered.iter().map(|debt| unanswered(debt, screen)));
    points.extend(report.owing.iter().map(|debtor| missing_reveal(debtor, &report.unit, screen)));
    if !report.owing.is_empty() && screen == Screen::Terminal {
        points.push("A reveal that came later is in the server's log: audit the link.".into());
    }
    if report.void_hands > 0 {
        let were = if report.void_hands == 1 { "was" } else { "were" };
        points.push(format!("{} {were} called off.", counted(report.void_hands.into(), "hand")));
    }
    points.extend(redecks(&report.redecks, screen));
    points.extend(timeouts(&report.timeouts, &report.unit, screen));
    points.extend(false_readies(&report.false_readies));
    // These are never cut short, or a host could bury one among many.
    points.extend(report.host_changes.iter().map(host_change));
    points.extend(report.reseats.iter().map(|it| reseat(it, screen)));
    if points.is_empty() {
        points
            .push("Nothing: no time-out, no fresh deck in mid-hand, no change by the host.".into());
    }
    points
}

fn most_listed(screen: Screen) -> usize {
    if screen == Screen::Terminal { LISTED } else { usize::MAX }
}

fn owed(owed: Owed, screen: Screen) -> String {
    match (screen, owed) {
        (Screen::Page, Owed::Step) => "their part of the dealing".into(),
        (Screen::Page, Owed::Order) => "an order for new decks".into(),
        (Screen::Page, Owed::Reveal) => "their part of the final check".into(),
        _ => owed.to_string(),
    }
}

fn unanswered(debt: &Unanswered, screen: Screen) -> String {
    format!("Hand {} is unfinished: {} owed {}.", debt.hand, debt.name, owed(debt.owed, screen))
}

fn missing_reveal(debtor: &Owing, unit: &Unit, screen: Screen) -> String {
    let missing = screen.say("a reveal", "part of the final check");
    let hands = counted(debtor.hands.len() as u64, "hand");
    let plus = if debtor.won < 0 { "" } else { "+" };
    format!(
        "Some decks cannot be checked, because {missing} is missing. {} owes {hands} ({}), with a \
         net of {plus}{}.",
        debtor.debtor(),
        spans(&debtor.hands),
        unit.show(debtor.won)
    )
}

fn redecks(redecks: &[Redecked], screen: Screen) -> Vec<String> {
    let (by_rules, mut forced): (Vec<&Redecked>, Vec<&Redecked>) =
        redecks.iter().partition(|redeck| redeck.caused_by.is_empty());
    let mut caused: BTreeMap<&str, u64> = BTreeMap::new();
    for name in forced.iter().flat_map(|redeck| &redeck.caused_by) {
        *caused.entry(name).or_default() += 1;
    }
    let left_out = forced.len().saturating_sub(most_listed(screen));
    forced.sort_by_key(|redeck| !redeck.sighted);
    forced.truncate(most_listed(screen));
    forced.sort_by_key(|redeck| redeck.hand);
    let mut points: Vec<String> = forced.into_iter().map(redeck).collect();
    if left_out > 0 {
        points.push(format!("--json has {}.", counted(left_out as u64, "more fresh deck")));
    }
    if !caused.is_empty() {
        let totals: Vec<String> =
            caused.iter().map(|(name, count)| format!("{name} caused {count}")).collect();
        points.push(format!(
            "A fresh deck changes the cards to come, so watch for a pattern: {}.",
            listed(&totals)
        ));
    }
    if !by_rules.is_empty() {
        let mut hands: Vec<u32> = by_rules.iter().map(|redeck| redeck.hand).collect();
        hands.dedup();
        points.push(format!(
            "The game's own rules called for {}, in hand{} {}.",
            counted(by_rules.len() as u64, "reshuffle"),
            if hands.len() == 1 { "" } else { "s" },
            spans(&hands)
        ));
    }
    points
}

fn redeck(redeck: &Redecked) -> String {
    format!(
        "Hand {} went on with a fresh deck, without {}. They {} have known a card that was dealt \
         anew.",
        redeck.hand,
        listed(&redeck.caused_by),
        if redeck.sighted { "could" } else { "cannot" }
    )
}

fn timeouts(timeouts: &[Timeout], unit: &Unit, screen: Screen) -> Vec<String> {
    if timeouts.is_empty() {
        return Vec::new();
    }
    let mut shown: Vec<&Timeout> = timeouts.iter().collect();
    shown.sort_by_key(|timeout| Reverse((timeout.disputed, timeout.lost)));
    shown.truncate(most_listed(screen));
    shown.sort_by_key(|timeout| timeout.entry);
    let mut points = vec![format!(
        "{}. The {} cannot show whether a player was silent or the server dropped the answer.",
        counted(timeouts.len() as u64, "time-out"),
        screen.record()
    )];
    points.extend(shown.iter().map(|it| timeout(it, unit, screen)));
    if shown.len() == timeouts.len() {
        return points;
    }
    let left_out = (timeouts.len() - shown.len()) as u64;
    points.push(format!("--json has {}.", counted(left_out, "more time-out")));
    let mut by_name: BTreeMap<&str, Vec<&Timeout>> = BTreeMap::new();
    for timeout in timeouts {
        by_name.entry(&timeout.name).or_default().push(timeout);
    }
    for (name, own) in by_name {
        let lost = unit.show(own.iter().map(|timeout| i128::from(timeout.lost)).sum::<i128>());
        let disputed = own.iter().filter(|timeout| timeout.disputed).count();
        let had = counted(own.len() as u64, "time-out");
        points.push(format!("In all, {name} had {had}, lost {lost}, and disputed {disputed}."));
    }
    points
}

fn timeout(timeout: &Timeout, unit: &Unit, screen: Screen) -> String {
    let Timeout { name, entry, .. } = timeout;
    let when = match timeout.hand {
        Some(hand) => format!("Hand {hand}"),
        None => format!("Between hands (entry {entry})"),
    };
    let mut point = format!("{when}: {name} ran out of time for {}", owed(timeout.owed, screen));
    if timeout.lost > 0 {
        point += &format!(", and lost {}", unit.show(timeout.lost));
    }
    if !timeout.won_by.is_empty() {
        point += &format!(" to {}", listed(&timeout.won_by));
    }
    point += ".";
    if timeout.disputed {
        point += &format!(" This is disputed: {name} says that it was sent in time.");
    }
    point
}

/// One point for each player, since a client that is wrong once is wrong before every hand.
fn false_readies(readies: &[FalseReady]) -> Vec<String> {
    let mut by_name: BTreeMap<&str, Vec<u64>> = BTreeMap::new();
    for ready in readies {
        by_name.entry(&ready.name).or_default().push(ready.entry);
    }
    let point = |(name, entries): (&str, Vec<u64>)| {
        let again = match entries.len() as u64 - 1 {
            0 => String::new(),
            more => format!(", and {}", counted(more, "more time")),
        };
        format!(
            "{name} signed a wrong summary of the table's state in entry {}{again}. That changed no \
             card and no chip, but could mislead a newcomer's device. A table of format 1 convicts \
             nobody of it.",
            entries[0]
        )
    };
    by_name.into_iter().map(point).collect()
}

fn host_change(change: &HostChange) -> String {
    let HostChange { entry, text, .. } = change;
    let stop = if text.ends_with(['.', '!', '?']) { "" } else { "." };
    match change.after_hands {
        0 => format!("Before any hand had ended (entry {entry}): {text}{stop}"),
        hand => format!("After hand {hand} (entry {entry}): {text}{stop}"),
    }
}

fn reseat(Reseat { entry, name, old, new, .. }: &Reseat, screen: Screen) -> String {
    format!(
        "The host handed {name}'s seat to a new key. From entry {entry}, {name} is {} on the host's \
         word. {} owed, and any proof of cheating, stay with the old key, {}.",
        new.fingerprint(),
        screen.say("Reveals", "Parts of the final check that were"),
        old.fingerprint()
    )
}
