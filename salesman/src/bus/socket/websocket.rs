//! The server's end of a WebSocket (RFC 6455), with its buffers on the memory budget.
//!
//! The library's own stream reserves whatever a frame announces before anybody can object, keeps its
//! buffers at their largest, and copies a broadcast once for each reader. So only its parser of
//! headers is used. A message is charged as soon as it is announced, and frames go out uncopied.

use std::collections::VecDeque;
use std::io::{Cursor, IoSlice};
use std::sync::Arc;

use card_salesman_table::limits::LINE_BYTES;
use card_salesman_table::wire::{Code, Problem};
use futures_util::FutureExt;
use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, BufReader};
use tokio_tungstenite::tungstenite::Bytes;
use tokio_tungstenite::tungstenite::protocol::frame::FrameHeader;
use tokio_tungstenite::tungstenite::protocol::frame::coding::{Control, Data, OpCode};

use super::channel::End;
use crate::bus::Encoding;
use crate::limits::{CONNECTION_BYTES, HELLO_BYTES};
use crate::memory::{Buffer, Claim, Share};
use crate::problem::problem;

const READ_BUFFER: usize = 4096;
const LONGEST_HEADER: usize = 14;
const CONTROL_BYTES: usize = 125;
const PARTS_IN_WRITE: usize = 64;

/// Less than this is not charged, which keeps most frames off the budget's lock.
const LEAST_CHARGE: usize = 4096;

pub(super) struct WebSocket<S> {
    stream: BufReader<S>,
    /// As much of the next header as has come.
    header: Vec<u8>,
    /// The frame whose payload is being read.
    frame: Option<Frame>,
    /// The message so far. A control frame's payload is put after it, and taken off again.
    message: Buffer,
    /// Whether the message awaits another fragment.
    is_fragmented: bool,
    /// Headers and payloads that have yet to be written.
    output: VecDeque<Bytes>,
    /// Whether output was thrown away, after which no frame could be understood.
    is_torn: bool,
    is_welcomed: bool,
    claim: Claim,
    /// The bytes of the message that is being read, or was last handed out.
    incoming: usize,
    outgoing: usize,
    /// What the claim was last told.
    charged: usize,
}

#[derive(Clone, Copy)]
struct Frame {
    opcode: OpCode,
    is_final: bool,
    mask: [u8; 4],
    /// Where its payload lies in the message.
    start: usize,
    end: usize,
}

impl<S: AsyncRead + AsyncWrite + Unpin> WebSocket<S> {
    /// For a connection that has just been upgraded. It may send no more than a hello.
    pub fn new(stream: S, strangers: &Arc<Share>) -> Self {
        let mut socket = Self {
            stream: BufReader::with_capacity(READ_BUFFER, stream),
            header: Vec::with_capacity(LONGEST_HEADER),
            frame: None,
            message: Buffer::default(),
            is_fragmented: false,
            output: VecDeque::new(),
            is_torn: false,
            is_welcomed: false,
            claim: strangers.claim(),
            incoming: 0,
            outgoing: 0,
            charged: 0,
        };
        socket.charge();
        socket
    }

    /// Allows messages of any lawful size, and charges them to `guests`.
    pub fn welcome(&mut self, guests: &Arc<Share>) {
        self.is_welcomed = true;
        self.claim = guests.claim();
        self.charged = 0;
        self.charge();
    }

    /// Resolves when the socket must give its memory up, by [`Self::release_buffers`].
    pub fn evicted(&self) -> impl Future<Output = Problem> + use<S> {
        self.claim.evicted()
    }

    fn charge(&mut self) {
        // A table takes only so many guests, but strangers have no other bound.
        let fixed = if self.is_welcomed { 0 } else { CONNECTION_BYTES };
        let mut bytes = fixed + self.incoming + self.outgoing;
        if bytes < LEAST_CHARGE {
            bytes = 0;
        }
        if bytes != self.charged {
            self.charged = bytes;
            self.claim.hold(bytes);
        }
    }

    /// Reads one frame, and gives the message that it completes, if any. That stays charged until
    /// the next call. Nothing is lost if this is cancelled.
    pub async fn receive(&mut self) -> Result<Option<Buffer>, End> {
        self.incoming = self.message.capacity();
        self.charge();
        let frame = match self.frame {
            Some(frame) => frame,
            None => self.begin_frame().await?,
        };
        while self.message.len() < frame.end {
            match self.stream.read(self.message.unfilled_until(frame.end)).await? {
                0 => return Err(End::Closed),
                read => self.message.set_filled(self.message.len() + read),
            }
        }
        self.frame = None;
        unmask(&mut self.message[frame.start..], frame.mask);
        if let OpCode::Control(control) = frame.opcode {
            let payload = self.message[frame.start..].to_vec();
            self.message.set_filled(frame.start);
            return self.obey(control, payload).map(|()| None);
        }
        self.is_fragmented = !frame.is_final;
        if self.is_fragmented {
            return Ok(None);
        }
        Ok(Some(std::mem::take(&mut self.message)))
    }

    /// Reads and checks a header, and makes room for its payload.
    async fn begin_frame(&mut self) -> Result<Frame, End> {
        let (header, length) = self.read_header().await?;
        let FrameHeader { opcode, is_final, .. } = header;
        let Some(mask) = header.mask else { return Err(End::Closed) };
        let is_in_order = match opcode {
            OpCode::Control(_) => is_final && length <= CONTROL_BYTES as u64,
            OpCode::Data(Data::Text) => !self.is_fragmented,
            OpCode::Data(Data::Continue) => self.is_fragmented,
            OpCode::Data(_) => return Err(problem(Code::Invalid, "frames must be text").into()),
        };
        if !is_in_order || header.rsv1 || header.rsv2 || header.rsv3 {
            return Err(End::Closed);
        }
        let start = self.message.len();
        let (what, most) =
            if self.is_welcomed { ("frame", LINE_BYTES) } else { ("hello", HELLO_BYTES) };
        if matches!(opcode, OpCode::Data(_)) && length > (most - start) as u64 {
            let error = format!("a {what} has at most {most} bytes");
            return Err(problem(Code::TooLarge, error).into());
        }
        let end = start + length as usize;
        self.incoming = self.message.capacity_for(end, most);
        self.charge();
        if self.claim.is_evicted() {
            return Err(self.claim.refusal().into());
        }
        self.message.grow_to(self.incoming)?;
        Ok(*self.frame.insert(Frame { opcode, is_final, mask, start, end }))
    }

    async fn read_header(&mut self) -> Result<(FrameHeader, u64), End> {
        loop {
            let had = self.header.len();
            let available = self.stream.fill_buf().await?;
            let taken = available.len().min(LONGEST_HEADER - had);
            if taken == 0 {
                return Err(End::Closed);
            }
            self.header.extend_from_slice(&available[..taken]);
            let mut cursor = Cursor::new(&self.header);
            if let Some(parsed) = FrameHeader::parse(&mut cursor).map_err(|_| End::Closed)? {
                self.stream.consume(cursor.position() as usize - had);
                self.header.clear();
                return Ok(parsed);
            }
            self.stream.consume(taken);
        }
    }

    fn obey(&mut self, control: Control, payload: Vec<u8>) -> Result<(), End> {
        match control {
            // A client that has yet to read the last pong gets no other, so none pile up.
            Control::Ping if self.output.is_empty() => {
                self.queue(OpCode::Control(Control::Pong), payload.into());
                // What cannot be written at once goes with the next frame.
                self.flush().now_or_never().unwrap_or(Ok(()))
            }
            Control::Ping | Control::Pong => Ok(()),
            Control::Close | Control::Reserved(_) => Err(End::Closed),
        }
    }

    /// Leaves `frames` for the next [`Self::flush`].
    pub fn queue_data(&mut self, frames: &[Bytes], encoding: Encoding) {
        let kind = match encoding {
            Encoding::Json => Data::Text,
            Encoding::Packed => Data::Binary,
        };
        for frame in frames {
            self.queue(OpCode::Data(kind), frame.clone());
        }
    }

    fn queue(&mut self, opcode: OpCode, payload: Bytes) {
        let mut header = Vec::with_capacity(LONGEST_HEADER);
        let formatted = FrameHeader { opcode, ..FrameHeader::default() }
            .format(payload.len() as u64, &mut header);
        formatted.expect("writing to memory cannot fail");
        self.outgoing += payload.len();
        self.output.push_back(header.into());
        if !payload.is_empty() {
            self.output.push_back(payload);
        }
    }

    /// If this is cancelled, the rest goes out before the next frames.
    pub async fn flush(&mut self) -> Result<(), End> {
        if self.is_torn {
            return Err(End::Closed);
        }
        self.charge();
        while !self.output.is_empty() {
            let parts = self.output.iter().take(PARTS_IN_WRITE);
            let parts: Vec<IoSlice> = parts.map(|part| IoSlice::new(part)).collect();
            match self.stream.write_vectored(&parts).await? {
                0 => return Err(End::Closed),
                written => self.drop_written(written),
            }
        }
        self.output.shrink_to(PARTS_IN_WRITE);
        self.outgoing = 0;
        self.charge();
        Ok(self.stream.flush().await?)
    }

    fn drop_written(&mut self, mut written: usize) {
        while let Some(part) = self.output.pop_front() {
            if part.len() > written {
                self.output.push_front(part.slice(written..));
                return;
            }
            written -= part.len();
        }
    }

    /// Frees the input, after which nothing may be received, and if evicted the output too.
    pub fn release_buffers(&mut self) {
        self.message = Buffer::default();
        self.incoming = 0;
        if self.claim.is_evicted() && !self.output.is_empty() {
            self.output.clear();
            self.is_torn = true;
        }
        self.charge();
    }

    pub async fn close(&mut self) -> Result<(), End> {
        self.queue(OpCode::Control(Control::Close), Bytes::new());
        self.flush().await?;
        Ok(self.stream.shutdown().await?)
    }
}

fn unmask(payload: &mut [u8], mask: [u8; 4]) {
    let (words, rest) = payload.as_chunks_mut::<4>();
    for word in words {
        *word = (u32::from_ne_bytes(*word) ^ u32::from_ne_bytes(mask)).to_ne_bytes();
    }
    for (byte, mask) in rest.iter_mut().zip(mask) {
        *byte ^= mask;
    }
}

#[cfg(test)]
mod tests;
