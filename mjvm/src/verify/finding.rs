//! What the verifier reports.

use std::fmt;

use crate::stack_engine::MAX_DEPTH;
use crate::{Address, DecodeError, MethodName};

/// A place where code is untidy or wrong. It displays as an explanation for the compiler's author.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub(super) address: Address,
    pub(super) flaw: Flaw,
}

impl Finding {
    /// The instruction concerned.
    pub fn address(&self) -> Address {
        self.address
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.flaw.fmt(f)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(super) enum Flaw {
    #[error("{0}; was a jump left unpatched, or is `exit; return` missing?")]
    Undecodable(DecodeError),
    #[error("control goes from here to address {}, outside the code", .0.0 as i32)]
    LeavesCode(Address),
    #[error("this instruction overlaps the one at {0}; a jump or call lands on an operand")]
    Overlap(Address),
    #[error("local {local} is beyond the frame, whose `enter` reserves {}", words(*.locals))]
    LocalOutsideFrame { local: u8, locals: u8 },
    #[error("this needs a frame, and no `enter` has opened one")]
    NoFrame,
    #[error("global {global} is beyond the static data, for which the header reserves {}", words(*.data_words))]
    GlobalOutsideData { global: u16, data_words: u32 },
    #[error("the field offset is negative; `arraylength` gives an array's length")]
    NegativeField,
    #[error("this takes {} from the expression stack, where the method has only {depth}", values(*.needed))]
    Underflow { needed: usize, depth: usize },
    #[error("the expression stack grows past {MAX_DEPTH} values")]
    TooDeep,
    #[error("one path arrives with {} on the expression stack, and another with {other}", values(*.one))]
    UnevenJoin { one: usize, other: usize },
    #[error("{} left on the expression stack, where {allowed} may be; is an unused result not popped?", values(*.depth))]
    Leftovers { depth: usize, allowed: &'static str },
    #[error("the method returns {} here, but {other} at address {at}", values(*.depth))]
    UnevenResults { depth: usize, other: usize, at: Address },
    #[error("control runs into this `enter` from the method at {0}; is `exit; return` missing?")]
    FallsIntoMethod(Address),
    #[error("the conditional jump at {0} leads into this `enter`")]
    BranchIntoMethod(Address),
    #[error("the methods at {0} and {1} both reach this instruction")]
    SharedCode(Address, Address),
    #[error("the call leads to address {}, where there is no `enter`", .0.0 as i32)]
    CallWithoutEnter(Address),
    #[error("`enter` has {params} parameters but a frame of {}; the frame includes them", words(*.locals))]
    FrameTooSmall { params: u8, locals: u8 },
    #[error("`exit` is not followed by `return`")]
    ExitWithoutReturn,
    #[error("`return` is reached without the `exit` that closes the frame")]
    ReturnWithoutExit,
    #[error("no table that the code fills with constants has a method `{0}` that fits this call")]
    NoSuchMethod(MethodName),
    #[error(
        "the methods named `{0}` differ in parameters or result, so the effect of this call is unknown"
    )]
    AmbiguousMethod(MethodName),
    #[error("this object has {}, but field {field} of it is used at address {used_at}, so it needs {}", words(*.size), needed(*.field, *.counts_bytes))]
    ObjectTooSmall { size: u16, field: i16, used_at: Address, counts_bytes: bool },
}

fn needed(field: i16, counts_bytes: bool) -> String {
    let words = i32::from(field) + 1;
    if !counts_bytes {
        return words.to_string();
    }
    format!(
        "{words}; in the extended edition `new` counts bytes, so its operand must be {}",
        4 * words
    )
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn values(count: usize) -> String {
    counted(count, "value")
}

fn words(count: impl Into<u32>) -> String {
    counted(count.into() as usize, "word")
}
