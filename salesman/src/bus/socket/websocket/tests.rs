//! Against the library's client, and against frames that no client should send.

use futures_util::{SinkExt, StreamExt};
use tokio::io::{DuplexStream, duplex};
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::Message;
use tokio_tungstenite::tungstenite::protocol::{Role, frame};

use super::*;
use crate::metrics::Metrics;

/// A welcomed socket whose pipe holds `pipe` bytes, and the pipe's other end.
fn connect(pipe: usize, metrics: &Arc<Metrics>) -> (WebSocket<DuplexStream>, DuplexStream) {
    let share = Share::new("tests", 2 * LINE_BYTES, metrics.clone());
    let (near, far) = duplex(pipe);
    let mut server = WebSocket::new(near, &share);
    server.welcome(&share);
    (server, far)
}

/// The next text. Every wait is cancelled and begun again, as in a session.
async fn text(server: &mut WebSocket<DuplexStream>) -> Result<String, End> {
    loop {
        match server.receive().now_or_never().transpose()? {
            Some(Some(text)) => return Ok(String::from_utf8(text.to_vec()).unwrap()),
            _ => tokio::task::yield_now().await,
        }
    }
}

#[tokio::test]
async fn messages_of_every_length_pass_both_ways_in_any_pieces() {
    for pipe in [3, 1 << 20] {
        let metrics = Metrics::new();
        let (mut server, far) = connect(pipe, &metrics);
        let mut client = WebSocketStream::from_raw_socket(far, Role::Client, None).await;
        for length in [0, 1, 125, 126, 5_002, 65_535, 65_536] {
            let sent: String = ('a'..='z').cycle().take(length).collect();
            let (_, received) = tokio::join!(client.send(Message::text(&sent)), text(&mut server));
            assert_eq!(received.unwrap(), sent);
            let frames = [sent.clone().into(), "next".into()];
            let read = async { [client.next().await, client.next().await] };
            server.queue_data(&frames, Encoding::Json);
            let (_, received) = tokio::join!(server.flush(), read);
            assert_eq!(
                received.map(|it| it.unwrap().unwrap()),
                [&sent[..], "next"].map(Message::text)
            );
        }
        assert!(server.receive().now_or_never().is_none());
        assert_eq!(metrics.buffer_bytes.get(), 0);
    }
}

#[tokio::test]
async fn fragments_are_joined_around_a_ping() {
    let (mut server, far) = connect(1 << 20, &Metrics::new());
    let mut client = WebSocketStream::from_raw_socket(far, Role::Client, None).await;
    let fragment = |bytes: &[u8], data, is_final| {
        Message::Frame(frame::Frame::message(bytes.to_vec(), OpCode::Data(data), is_final))
    };
    let (first, second) = "a♠b".as_bytes().split_at(2);
    client.send(fragment(first, Data::Text, false)).await.unwrap();
    client.send(Message::Ping("there?".into())).await.unwrap();
    client.send(fragment(second, Data::Continue, true)).await.unwrap();
    assert_eq!(text(&mut server).await.unwrap(), "a♠b");
    assert_eq!(client.next().await.unwrap().unwrap(), Message::Pong("there?".into()));
    server.close().await.unwrap();
    assert_eq!(client.next().await.unwrap().unwrap(), Message::Close(None));
}

#[tokio::test]
async fn a_header_alone_is_charged_for_what_it_announces() {
    let metrics = Metrics::new();
    let (mut server, mut client) = connect(100, &metrics);
    client.write_all(b"\x81\xff\0\0\0\0\0\x40\0\0mask").await.unwrap();
    assert!(server.receive().now_or_never().is_none());
    assert_eq!(metrics.buffer_bytes.get(), 4 << 20);
    server.release_buffers();
    assert_eq!(metrics.buffer_bytes.get(), 0);
}

#[tokio::test]
async fn a_frame_that_breaks_the_protocol_ends_the_connection() {
    let cases: [(&[u8], Option<&str>); 10] = [
        (b"\x81\x01a", None),
        (b"\xc1\x80\0\0\0\0", None),
        (b"\x83\x80\0\0\0\0", None),
        (b"\x80\x80\0\0\0\0", None),
        (b"\x01\x80\0\0\0\0\x81\x80\0\0\0\0", None),
        (b"\x09\x80\0\0\0\0", None),
        (b"\x89\xfe\0\x7e\0\0\0\0", None),
        (b"\x82\x80\0\0\0\0", Some("must be text")),
        (b"\x81\xff\xff\xff\xff\xff\xff\xff\xff\xff\0\0\0\0", Some("at most 4194304")),
        (b"\x01\x81\0\0\0\0a\x80\xff\0\0\0\0\0\x40\0\0\0\0\0\0", Some("at most 4194304")),
    ];
    for (bytes, cause) in cases {
        let (mut server, mut client) = connect(100, &Metrics::new());
        client.write_all(bytes).await.unwrap();
        match (text(&mut server).await, cause) {
            (Err(End::Closed), None) => {}
            (Err(End::Bye(problem)), Some(cause)) if problem.error.contains(cause) => {}
            (other, _) => panic!("{bytes:?} gave {other:?}"),
        }
    }
}
