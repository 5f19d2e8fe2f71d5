//! A program's buffered input and output.
//!
//! A run can be rewound: the input is then read again from a recording, and the output that was
//! already written is dropped when it comes again. A program is deterministic, so that is all it
//! takes for the stack engine to take over from the fast engine.

use std::io::{self, ErrorKind, Read, Write};

use crate::backlog::Backlog;
use crate::{Cause, Limits, heap};

/// The widest field that `print` and `bprint` pad to.
pub(crate) const MAX_WIDTH: i32 = 1 << 20;
const INPUT_BLOCK_BYTES: usize = 16 << 10;
const MAX_RECORDING_BYTES: usize = 256 << 20;
/// A recording grows past this only if the system has `SPARE_BYTES` more, for the rest of the run.
const SMALL_RECORDING_BYTES: usize = 256 << 10;
const SPARE_BYTES: usize = 64 << 20;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Recording {
    Off,
    On,
    /// It can grow no more, so reading fails until a rewind ends it.
    Full,
}

pub(crate) struct Console<'io> {
    input: &'io mut dyn Read,
    /// The last block of the input or, while recording, all of it so far.
    received: Vec<u8>,
    consumed: usize,
    input_ended: bool,
    recording: Recording,
    output: &'io mut dyn Write,
    pending: Vec<u8>,
    buffer_bytes: usize,
    /// It takes the place of `pending` while it has room, and `output` then writes it first.
    backlog: Option<&'io Backlog>,
    /// How many bytes this pass over the program has handed on, and how many an earlier one did.
    flushed: u64,
    written: u64,
}

impl<'io> Console<'io> {
    pub fn new(input: &'io mut dyn Read, output: &'io mut dyn Write, limits: &Limits) -> Self {
        Console {
            input,
            received: Vec::new(),
            consumed: 0,
            input_ended: false,
            recording: Recording::Off,
            output,
            pending: Vec::new(),
            buffer_bytes: limits.output_buffer_bytes,
            backlog: None,
            flushed: 0,
            written: 0,
        }
    }

    pub fn with_backlog(self, backlog: &'io Backlog) -> Self {
        Console { backlog: Some(backlog), buffer_bytes: 0, ..self }
    }

    /// A console that has all its input, and keeps its output. It can be rewound.
    pub fn in_memory(input: Vec<u8>) -> Self {
        // Neither stream is used, and as they have no size, nothing leaks.
        let (empty, sink) = (Box::leak(Box::new(io::empty())), Box::leak(Box::new(io::sink())));
        let console = Console::new(empty, sink, &Limits::default());
        Console { received: input, input_ended: true, buffer_bytes: usize::MAX, ..console }
    }

    /// For a console in memory: the input that has been read, and the output.
    pub fn history(&self) -> (&[u8], &[u8]) {
        (&self.received[..self.consumed], &self.pending)
    }

    /// Keeps the input, so that [`Console::rewind`] is possible. Call it before the first read.
    pub fn record(&mut self) {
        self.recording = Recording::On;
    }

    pub fn recording_is_full(&self) -> bool {
        self.recording == Recording::Full
    }

    /// Makes room in the recording for one more block, if there is memory for it.
    fn extend_recording(&mut self) -> bool {
        let length = self.received.len();
        let wanted = (2 * self.received.capacity()).max(INPUT_BLOCK_BYTES);
        length + INPUT_BLOCK_BYTES <= self.received.capacity()
            || wanted <= MAX_RECORDING_BYTES
                && (wanted <= SMALL_RECORDING_BYTES || heap::is_available(&[wanted, SPARE_BYTES]))
                && self.received.try_reserve_exact(wanted - length).is_ok()
    }

    pub fn rewind(&mut self) {
        self.recording = Recording::Off;
        self.consumed = 0;
        self.pending.clear();
        self.written = self.written.max(self.flushed);
        self.flushed = 0;
    }

    #[inline]
    pub fn read_byte(&mut self) -> Result<Option<u8>, Cause> {
        if self.consumed == self.received.len() {
            self.receive()?;
        }
        let byte = self.received.get(self.consumed).copied();
        self.consumed += usize::from(byte.is_some());
        Ok(byte)
    }

    /// Skips to a digit, and consumes the number and one byte after it.
    pub fn read_number(&mut self) -> Result<i32, Cause> {
        let mut negative = false;
        let mut next = self.read_byte()?;
        while !next.ok_or(Cause::EndOfInput)?.is_ascii_digit() {
            negative = next == Some(b'-');
            next = self.read_byte()?;
        }
        let mut number = 0i32;
        while let Some(digit @ b'0'..=b'9') = next {
            number = number.wrapping_mul(10).wrapping_add((digit - b'0').into());
            next = self.read_byte()?;
        }
        Ok(if negative { number.wrapping_neg() } else { number })
    }

    #[cold]
    fn receive(&mut self) -> Result<(), Cause> {
        if self.input_ended {
            return Ok(());
        }
        if self.recording != Recording::Off && !self.extend_recording() {
            self.recording = Recording::Full;
            return Err(Cause::Input(ErrorKind::OutOfMemory));
        }
        // The user must see a prompt before we wait for the answer.
        self.flush()?;
        let mut block = [0; INPUT_BLOCK_BYTES];
        let count = loop {
            match self.input.read(&mut block) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => break result.map_err(|error| Cause::Input(error.kind()))?,
            }
        };
        if self.recording == Recording::Off {
            self.received.clear();
            self.received.shrink_to(INPUT_BLOCK_BYTES);
            self.consumed = 0;
        }
        self.received.extend(&block[..count]);
        self.input_ended = count == 0;
        Ok(())
    }

    pub fn print_number(&mut self, number: i32, width: i32) -> Result<(), Cause> {
        self.print(itoa::Buffer::new().format(number).as_bytes(), width)
    }

    pub fn print_byte(&mut self, byte: i32, width: i32) -> Result<(), Cause> {
        self.print(&[byte as u8], width)
    }

    #[inline(always)]
    fn print(&mut self, text: &[u8], width: i32) -> Result<(), Cause> {
        if width > MAX_WIDTH {
            return Err(Cause::WidthTooLarge(width));
        }
        let blanks = (width.max(0) as usize).saturating_sub(text.len());
        if self.flushed >= self.written
            && self.backlog.is_some_and(|backlog| backlog.append(blanks, text))
        {
            self.flushed += (blanks + text.len()) as u64;
            return Ok(());
        }
        if blanks > 0 {
            self.pending.resize(self.pending.len() + blanks, b' ');
        }
        self.pending.extend_from_slice(text);
        if self.pending.len() < self.buffer_bytes { Ok(()) } else { self.flush() }
    }

    pub fn flush(&mut self) -> Result<(), Cause> {
        if self.pending.is_empty() && self.backlog.is_none() {
            return Ok(());
        }
        let repeated = self.written.saturating_sub(self.flushed).min(self.pending.len() as u64);
        let fresh = &self.pending[repeated as usize..];
        let result = self.output.write_all(fresh).and_then(|()| self.output.flush());
        self.flushed += self.pending.len() as u64;
        self.pending.clear();
        result.map_err(|error| Cause::Output(error.kind()))
    }
}
