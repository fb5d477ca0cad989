//! The interface for other people's bots: a JSON object a line, each way. See `docs/bots.md`.

use std::io::{Write, stdin, stdout};

use anyhow::{Context, Result, bail, ensure};
use card_salesman_table::body::Move;
use card_salesman_table::client::Command;
use card_salesman_table::printable;
use card_salesman_table::view::{Options, Turn};
use serde::Deserialize;
use serde_json::{Map, Value, json};
use tokio::sync::mpsc;

use super::plain::Notes;
use crate::input::{Line, Lines};
use crate::session::{Screen, Update};

/// Rises only when a program written for the last one would break.
const VERSION: u32 = 1;

/// A line of chat, with every character escaped, takes 6 kB.
const LINE_BYTES: usize = 64 * 1024;

/// Actions that need no turn.
const REQUESTS: [&str; 6] = ["chat", "sit_out", "sit_in", "rebuy", "leave", "choose"];

/// Speaks for a player, or if he does not `sit`, only tells what happens.
pub async fn run(mut screen: Screen, sit: bool) -> Result<()> {
    let (mut input, (output, written)) = (read_stdin(sit), write_stdout());
    let (mut notes, mut asked, mut attended) = (Notes::default(), None::<Turn>, true);
    _ = output.send(json!({"event": "hello", "version": VERSION})).await;
    loop {
        let next = tokio::select! {
            update = screen.updates.recv() => {
                let Some(update) = update else { break };
                notes.take(&update).await;
                describe(update, &mut asked)
            }
            line = next_line(&mut input, &output, sit), if attended => {
                attended = line.is_some();
                match line.map_or(Ok(Command::Leave), |line| understand(&line, asked.as_ref())) {
                    Ok(_) if !sit => break,
                    Ok(command) => screen.commands.send(command).await.ok().and(None),
                    Err(why) => Some(error(printable(&format!("{why:#}")))),
                }
            }
        };
        let dropped = Some(screen.dropped.take()).filter(|&count| count > 0);
        let dropped = dropped.map(|count| json!({"event": "dropped", "count": count}));
        for line in dropped.into_iter().chain(next) {
            _ = output.send(line).await;
        }
    }
    drop(output);
    Ok(written.await?)
}

/// `None` once the program has closed either end.
async fn next_line(
    input: &mut mpsc::Receiver<Line>,
    output: &mpsc::Sender<Value>,
    sit: bool,
) -> Option<Line> {
    tokio::select! {
        line = input.recv(), if sit => line,
        () = output.closed() => None,
    }
}

/// The lines of stdin. The channel closes at its end.
fn read_stdin(wanted: bool) -> mpsc::Receiver<Line> {
    let (sender, lines) = mpsc::channel(1);
    if wanted {
        std::thread::spawn(move || {
            let mut lines = Lines::new(stdin().lock(), LINE_BYTES).map_while(Result::ok);
            lines.try_for_each(|line| sender.blocking_send(line))
        });
    }
    lines
}

/// A channel to stdout, which closes when nobody reads any more, and the task that writes.
fn write_stdout() -> (mpsc::Sender<Value>, tokio::task::JoinHandle<()>) {
    let (sender, mut lines) = mpsc::channel::<Value>(16);
    let writer = tokio::task::spawn_blocking(move || {
        let mut lines = std::iter::from_fn(|| lines.blocking_recv());
        _ = lines.try_for_each(|line| stdout().write_all(format!("{line}\n").as_bytes()));
    });
    (sender, writer)
}

fn error(why: String) -> Value {
    json!({"event": "error", "error": why})
}

/// The line for `update`. Each decision is `asked` once.
fn describe(update: Update, asked: &mut Option<Turn>) -> Option<Value> {
    match update {
        Update::Event(event) => serde_json::to_value(event).ok(),
        Update::Rejected(why) => Some(error(why)),
        Update::Connection(why) => {
            Some(json!({"event": "connection", "connected": why.is_none(), "why": why}))
        }
        Update::View(view) => {
            let last = asked.as_ref().map(|turn| turn.decision);
            let turn = view.turn.clone().filter(|turn| Some(turn.decision) != last)?;
            let Turn { decision, options, .. } = asked.insert(turn);
            Some(json!({"event": "turn", "decision": decision, "options": options, "view": view}))
        }
    }
}

fn understand(line: &Line, asked: Option<&Turn>) -> Result<Command> {
    parse(&line.text, asked).with_context(|| format!("line {}", line.number))
}

fn parse(text: &str, asked: Option<&Turn>) -> Result<Command> {
    ensure!(text.len() <= LINE_BYTES, "a line has at most {LINE_BYTES} bytes");
    let mut fields: Map<String, Value> = serde_json::from_str(text.trim_start_matches('\u{feff}'))
        .context("expected one JSON object")?;
    let (action, decision) = (fields.remove("action"), fields.remove("decision"));
    if let Some(other) = fields.keys().next() {
        bail!("unknown field {other:.40}: a line has \"action\", and may have \"decision\"");
    }
    let action = action.context("the field \"action\" is missing")?;
    let decision = decision.map(Option::<u64>::deserialize).transpose();
    let decision = decision.context("\"decision\" must be the number from a turn line")?.flatten();
    let name = action.as_str().or_else(|| Some(action.as_object()?.keys().next()?));
    // `show` alone is a move at the showdown; with a list of cards it is a request.
    if name.is_some_and(|name| REQUESTS.contains(&name)) || action["show"].is_array() {
        return Ok(Command::deserialize(&action)?);
    }
    let turn = asked.context("it is not your turn")?;
    let action = Move::deserialize(&action).or_else(|_| wrapped(&action, &turn.options))?;
    Ok(Command::Act { decision: decision.unwrap_or(turn.decision), action })
}

/// A bare action, as a move in the game that `options` belong to.
fn wrapped(action: &Value, options: &Options) -> Result<Move> {
    let options = serde_json::to_value(options)?;
    let game = options.as_object().and_then(|options| options.keys().next());
    let game = game.context("this game takes no bare action")?;
    Ok(Move::deserialize(json!({game: action.get(game).unwrap_or(action)}))?)
}
