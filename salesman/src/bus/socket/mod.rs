//! One client's WebSocket, from the challenge to the goodbye.

mod channel;
mod session;
mod websocket;

use std::{sync::Arc, time::Duration};

use card_salesman_deck::Hex;
use card_salesman_table::wire::{BusFrame, ClientFrame, Code, Hello};
use hyper::upgrade::Upgraded;
use tokio::sync::{mpsc, oneshot};
use tokio::time::timeout;
use uuid::Uuid;

use channel::{Channel, End};
use session::Session;

use super::presence::{Link, Signal};
use super::table::{Admission, Cause, Event, Inbox, Join, Welcome};
use super::{Bus, ask};
use crate::cluster::forward::Via;
use crate::limits::{HELLO_TIME, PROBE_TIME};
use crate::problem::{problem, shutting_down};

/// Refusals that wait for a client to read them.
const SIGNALS: usize = 256;

/// How much later than this node the database may learn that another node has died.
const DEATH_NOTICE: Duration = Duration::from_millis(250);

pub(crate) async fn accept(bus: Arc<Bus>, table: Uuid, via: Option<Via>, socket: Upgraded) {
    let _running = bus.tasks.running.token();
    let (mut channel, stop) = (Channel::new(socket), bus.tasks.stop.child_token());
    let end = match stop.run_until_cancelled(converse(&bus, table, via, &mut channel)).await {
        Some(Ok(end) | Err(end)) => end,
        None => shutting_down().into(),
    };
    channel.close(end).await;
}

async fn converse(
    bus: &Arc<Bus>,
    table: Uuid,
    via: Option<Via>,
    channel: &mut Channel,
) -> Result<End, End> {
    let hello = greet(bus, table, channel).await?;
    let inbox = bus.inbox(table).await?;
    let (sender, signals) = mpsc::channel(SIGNALS);
    let player = hello.player.map(|player| (player.key, player.instance));
    let link = Link { player, signals: sender };
    let welcome = join(&inbox, &link, hello.from).await?;
    let session = Session::new(&bus.store, channel, &inbox, &link, welcome, hello.from);
    let Err(end) = session.run(signals).await;
    let cause = match &end {
        End::Bye(problem) if problem.code == Code::Unavailable => Cause::Server,
        _ if link.player.is_some() && is_lost(bus, via).await => Cause::Forwarder,
        _ => Cause::Client,
    };
    _ = inbox.send(Event::Leave(link, cause)).await;
    Ok(end)
}

/// Whether the connection came through a node that has died.
async fn is_lost(bus: &Bus, via: Option<Via>) -> bool {
    let (Some(cluster), Some(Via(node))) = (&bus.cluster, via) else { return false };
    tokio::time::sleep(DEATH_NOTICE).await;
    !cluster.is_alive(node).await
}

/// Checks the invite and the player's key.
async fn greet(bus: &Bus, table: Uuid, channel: &mut Channel) -> Result<Hello, End> {
    let challenge = Hex(rand::random());
    channel.send(&BusFrame::Challenge(challenge)).await?;
    let late = || format!("the hello must come within {} seconds", HELLO_TIME.as_secs());
    let frame = timeout(HELLO_TIME, channel.receive()).await;
    let ClientFrame::Hello(hello) = frame.map_err(|_| problem(Code::TooSlow, late()))?? else {
        return Err(problem(Code::Invalid, "the first frame must be a hello").into());
    };
    if hello.invite != bus.invite(table) {
        return Err(problem(Code::Unauthorized, "that is not this table's invite").into());
    }
    if hello.player.as_ref().is_some_and(|player| !player.verify(&bus.key(), table, &challenge)) {
        return Err(problem(Code::Unauthorized, "the hello is not signed by its key").into());
    }
    Ok(hello)
}

async fn join(inbox: &Inbox, link: &Link, from: u64) -> Result<Welcome, End> {
    let mut silent = None;
    loop {
        let join = Box::new(Join { link: link.clone(), from, silent });
        let rival = match ask(inbox, |reply| Event::Join(join, reply)).await?? {
            Admission::Welcome(welcome) => return Ok(welcome),
            Admission::Rival(rival) => rival,
        };
        let (report, answered) = oneshot::channel();
        rival.tell(Signal::Probe(report));
        if let Ok(Ok(())) = timeout(PROBE_TIME, answered).await {
            let error = "another client is at this table with the same key";
            return Err(problem(Code::AlreadyConnected, error).into());
        }
        silent = Some(rival);
    }
}
