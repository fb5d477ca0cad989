//! Frames in and out, within the limits of size, rate and time.

use std::{io, time::Duration};

use card_salesman_table::wire::{BusFrame, ClientFrame, Code, Problem, SILENCE_MS};
use hyper::upgrade::Upgraded;
use hyper_util::rt::TokioIo;
use tokio::time::{Instant, timeout};
use tokio_tungstenite::tungstenite::Bytes;

use super::websocket::WebSocket;
use crate::bus::{Encoding, rate::RateLimiter};
use crate::limits::{BYTES_A_SECOND, FRAMES_A_SECOND};
use crate::{memory::Budget, problem::problem};

const SILENCE: Duration = Duration::from_millis(SILENCE_MS);

/// How long a client has to take the last frames.
const GOODBYE_TIME: Duration = Duration::from_secs(1);

/// Why a connection is over.
#[derive(Debug)]
pub(super) enum End {
    /// The client has gone.
    Closed,
    /// The bus ends it, and tells the client this.
    Bye(Problem),
}

pub(super) struct Channel {
    socket: WebSocket<TokioIo<Upgraded>>,
    budget: Budget,
    frames: RateLimiter,
    bytes: RateLimiter,
}

impl From<Problem> for End {
    fn from(problem: Problem) -> Self {
        Self::Bye(problem)
    }
}

impl From<io::Error> for End {
    fn from(_: io::Error) -> Self {
        Self::Closed
    }
}

impl Channel {
    pub fn new(socket: Upgraded, budget: Budget) -> Self {
        Self {
            socket: WebSocket::new(TokioIo::new(socket), &budget.requests),
            budget,
            frames: RateLimiter::new(FRAMES_A_SECOND),
            bytes: RateLimiter::new(BYTES_A_SECOND),
        }
    }

    /// Lifts the limits that hold until a client has been let in.
    pub fn welcome(&mut self) {
        self.socket.welcome(&self.budget.guests);
    }

    /// Resolves when the memory budget wants the connection ended.
    pub fn evicted(&self) -> impl Future<Output = Problem> + use<> {
        self.socket.evicted()
    }

    /// After this, only [`Self::close`] may be called.
    pub fn release_buffers(&mut self) {
        self.socket.release_buffers();
    }

    /// The next frame. Nothing is lost if this is cancelled.
    pub async fn receive(&mut self) -> Result<ClientFrame, End> {
        loop {
            let message = self.socket.receive().await?;
            self.charge(message.as_ref().map_or(0, |message| message.len()))?;
            let Some(message) = message else { continue };
            let Ok(text) = str::from_utf8(&message) else {
                return Err(problem(Code::Invalid, "frames must be UTF-8").into());
            };
            return serde_json::from_str(text).map_err(|error| {
                problem(Code::Invalid, format!("the frame is malformed: {error}")).into()
            });
        }
    }

    /// Charges one frame of `bytes` bytes to the connection's rate limits.
    fn charge(&mut self, bytes: usize) -> Result<(), Problem> {
        let now = Instant::now();
        let limit = if !self.frames.allows(1, now) {
            format!("{FRAMES_A_SECOND} frames")
        } else if !self.bytes.allows(bytes, now) {
            format!("{BYTES_A_SECOND} bytes")
        } else {
            return Ok(());
        };
        Err(problem(Code::Busy, format!("a connection may send at most {limit} a second")))
    }

    /// Sends what is queued, and then `frame`.
    pub async fn send(&mut self, frame: &BusFrame) -> Result<(), End> {
        let text = serde_json::to_string(frame).expect("a frame is plain data");
        self.queue(&[text.into()], Encoding::Json);
        self.flush().await
    }

    pub fn queue(&mut self, frames: &[Bytes], encoding: Encoding) {
        self.socket.queue_data(frames, encoding);
    }

    pub async fn flush(&mut self) -> Result<(), End> {
        let slow = |_| {
            let error = format!("the client must read what it is sent within {SILENCE_MS} ms");
            problem(Code::TooSlow, error)
        };
        timeout(SILENCE, self.socket.flush()).await.map_err(slow)?
    }

    pub async fn close(mut self, end: End) {
        let goodbye = async {
            if let End::Bye(problem) = end {
                tracing::debug!(code = ?problem.code, "closed a connection");
                _ = self.send(&BusFrame::Bye(problem)).await;
            }
            self.socket.close().await
        };
        _ = timeout(GOODBYE_TIME, goodbye).await;
    }
}
