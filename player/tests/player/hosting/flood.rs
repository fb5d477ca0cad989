//! A server with 512 MiB, a game, and a bounded flood of messages that are never finished.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use card_salesman_table::Invite;
use card_salesman_table::wire::{ClientFrame, Hello};

use crate::harness::{Club, Server, salesman, wait_for};

const CAP_KIB: u64 = 512 * 1024;

/// Sockets of each kind. Together they send more than the cap.
const SOCKETS: usize = 200;

/// The header of a text frame of 4 MiB, masked with zeros.
const LARGEST_HEADER: &[u8] = b"\x81\xff\0\0\0\0\0\x40\0\0\0\0\0\0";
const FORM_HEAD: &[u8] =
    b"POST /api/salesman/orders HTTP/1.1\r\nhost: x\r\ncontent-length: 4194304\r\n\r\n";

/// Sends each of `parts`. The server may hang up at any point.
fn send(mut stream: TcpStream, parts: &[&[u8]]) -> TcpStream {
    stream.set_write_timeout(Some(Duration::from_secs(10))).unwrap();
    _ = parts.iter().try_for_each(|part| stream.write_all(part));
    stream
}

fn connect(server: &Server) -> TcpStream {
    TcpStream::connect(server.address()).unwrap()
}

fn read_past(stream: &mut TcpStream, words: &str) {
    let mut read = Vec::new();
    while !read.ends_with(words.as_bytes()) {
        let mut byte = [0];
        let outcome = stream.read_exact(&mut byte);
        assert!(outcome.is_ok(), "no {words} in {}", String::from_utf8_lossy(&read));
        read.extend(byte);
    }
}

fn websocket(server: &Server, invite: &Invite) -> TcpStream {
    let request = format!(
        "GET /api/tables/{}/socket?format=2 HTTP/1.1\r\nhost: x\r\nconnection: upgrade\r\n\
         upgrade: websocket\r\nsec-websocket-version: 13\r\n\
         sec-websocket-key: AAAAAAAAAAAAAAAAAAAAAA==\r\n\r\n",
        invite.table
    );
    let mut stream = send(connect(server), &[request.as_bytes()]);
    read_past(&mut stream, "challenge");
    stream
}

fn spectator(server: &Server, invite: &Invite) -> TcpStream {
    let hello = ClientFrame::Hello(Hello::new(invite.secret.clone(), 0, None));
    let hello = serde_json::to_vec(&hello).unwrap();
    let header = [0x81, 0x80 | u8::try_from(hello.len()).unwrap(), 0, 0, 0, 0];
    let mut stream = send(websocket(server, invite), &[&header, &hello]);
    read_past(&mut stream, "welcome");
    stream
}

fn peak_mib(server: &Server) -> u64 {
    server.process.peak_memory().unwrap() / (1024 * 1024)
}

fn metric(club: &Club, server: &Server, name: &str) -> u64 {
    let (_, text) = club.get(&format!("{}/metrics", server.url));
    let prefix = format!("salesman_{name} ");
    text.lines().find_map(|line| line.strip_prefix(&prefix)).unwrap().parse().unwrap()
}

#[test]
fn a_flood_fills_only_its_share_and_the_game_goes_on() {
    let club = Club::new();
    let mut capped = club.script("sh");
    capped.args(["-c", &format!("ulimit -d {CAP_KIB} && exec \"$0\" \"$@\"")]).arg(salesman());
    // Each thread's stack counts against the cap, so a large machine must not start more of them.
    capped.args(["serve", "--listen", "127.0.0.1:0"]).env("TOKIO_WORKER_THREADS", "2");
    let server = Server::start_as(capped, tempfile::tempdir().unwrap());
    let link = club.open(&server, "--wait 2 --batch 1 --clock 600");
    let invite: Invite = link.parse().unwrap();
    let mut players = ["Ann", "Bob"].map(|name| club.caller(&link, name, u64::MAX));
    let sales_go_on = || {
        let before = metric(&club, &server, "sales_total");
        let have_gone_on = || metric(&club, &server, "sales_total") >= before + 2;
        wait_for("two more sales", || have_gone_on().then_some(()));
    };
    sales_go_on();

    let most = vec![b' '; 4_000_000];
    let mut held = Vec::new();
    for _ in 0..SOCKETS {
        held.push(send(websocket(&server, &invite), &[LARGEST_HEADER, &most]));
        held.push(send(connect(&server), &[FORM_HEAD, &most]));
    }
    sales_go_on();
    let evicted = metric(&club, &server, "evicted_total");
    eprintln!("with no invite: {} MiB at the peak, {evicted} evicted", peak_mib(&server));
    assert!(peak_mib(&server) < 100 && evicted > 0);

    held.clear();
    for _ in 0..SOCKETS {
        held.push(send(spectator(&server, &invite), &[LARGEST_HEADER, &most]));
        held.push(send(connect(&server), &[FORM_HEAD, &most]));
    }
    sales_go_on();
    eprintln!("with an invite: {} MiB at the peak", peak_mib(&server));

    club.run(&format!("close {link} --token {}", server.token())).success();
    players[0].process.finish().success();
    assert_eq!(club.fair("Ann.jsonl")["timeouts"], serde_json::json!([]));
}
