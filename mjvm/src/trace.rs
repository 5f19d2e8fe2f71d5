//! `-debug`: a line for each instruction that the stack engine has executed.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::ops::RangeInclusive;

use crate::stack_engine::Machine;
use crate::{Address, Decoded};

/// Of a deeper expression stack, only the top is shown.
const SHOWN_VALUES: usize = 32;

/// What [`Program::trace_with`](crate::Program::trace_with) shows.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trace {
    /// The instructions that get a line; all by default.
    pub addresses: RangeInclusive<Address>,
    /// Whether a line also has the locals of the innermost frame; not by default.
    pub locals: bool,
}

impl Default for Trace {
    fn default() -> Self {
        Trace { addresses: Address(0)..=Address(u32::MAX), locals: false }
    }
}

pub(crate) struct Tracer<'a> {
    pub trace: &'a Trace,
    pub log: &'a mut dyn Write,
}

impl Tracer<'_> {
    #[cold]
    pub fn show(&mut self, machine: &Machine, decoded: &Decoded) -> io::Result<()> {
        if !self.trace.addresses.contains(&machine.pc) {
            return Ok(());
        }
        let list = |words: &[i32]| {
            words.iter().fold(String::new(), |mut text, word| {
                _ = write!(text, " {word}");
                text
            })
        };
        let hidden = machine.values.len().saturating_sub(SHOWN_VALUES);
        let mut line = format!("{:5}: {:<20} |", machine.pc, decoded.to_string());
        line.extend((hidden > 0).then(|| format!(" ({hidden} more)")));
        line += &list(&machine.values[hidden..]);
        if self.trace.locals {
            // A damaged frame pointer can make a frame of any size.
            let locals = machine.locals();
            line =
                format!("{line:<48} | locals{}", list(&locals[..locals.len().min(u8::MAX.into())]));
        }
        line.push('\n');
        self.log.write_all(line.as_bytes())
    }
}
