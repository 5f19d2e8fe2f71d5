//! Run-time errors.

use std::io;

use crate::console::MAX_WIDTH;
use crate::{Address, DecodeError, Finding, MethodName};

/// Why and where a run stopped early. All engines give the same one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause} at address {address}")]
#[non_exhaustive]
pub struct RunError {
    /// What went wrong.
    pub cause: Cause,
    /// The instruction that failed.
    pub address: Address,
    /// The calls that had not returned, innermost first. After a stack overflow there are millions.
    pub calls: Vec<Address>,
}

impl RunError {
    pub(crate) fn outside_calls(cause: Cause, address: Address) -> Self {
        RunError { cause, address, calls: Vec::new() }
    }
}

/// What went wrong in a [`RunError`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    /// A field or element of `null` was used.
    #[error("null reference")]
    NullReference,
    /// An index was negative, or not below the array's length.
    #[error("index out of bounds (index {index}, length {length})")]
    IndexOutOfBounds {
        /// The index.
        index: i32,
        /// The array's length.
        length: i32,
    },
    /// `div` or `rem` had a zero on the right.
    #[error("division by zero")]
    DivisionByZero,
    /// `newarray` was given this length.
    #[error("negative array size ({0})")]
    NegativeArraySize(i32),
    /// `trap 1`: control reached the end of a function.
    #[error("missing return statement in a function (trap 1)")]
    MissingReturn,
    /// `trap` with another number.
    #[error("trap {0}")]
    Trap(u8),
    /// The method table lacks the name in an `invokevirtual`.
    #[error("method not found (`{0}`)")]
    MethodNotFound(MethodName),
    /// [`Limits::heap_bytes`](crate::Limits::heap_bytes) was reached.
    #[error("heap overflow")]
    HeapOverflow,
    /// [`Limits::stack_bytes`](crate::Limits::stack_bytes) was reached.
    #[error("stack overflow")]
    StackOverflow,
    /// [`Limits::max_steps`](crate::Limits::max_steps) was reached.
    #[error("step limit reached")]
    StepLimit,
    /// `read` found no digit.
    #[error("end of input where a number was to be read")]
    EndOfInput,
    /// `print` or `bprint` was given this width, which would flood the output.
    #[error("print width too large ({0}; the limit is {MAX_WIDTH})")]
    WidthTooLarge(i32),
    /// A value that is no pointer was used as one.
    #[error("invalid reference (it points outside the heap)")]
    InvalidReference,
    /// This global variable is beyond the static data that the header asks for.
    #[error("global {0} is outside the static data")]
    InvalidGlobal(u16),
    /// An instruction needed more values than the expression stack held.
    #[error("expression stack underflow")]
    ExpressionStackUnderflow,
    /// `enter`, `exit`, `call` and `return` do not pair up, or a frame's link was overwritten.
    #[error("damaged method stack")]
    DamagedFrame,
    /// Control reached something that is no instruction.
    #[error(transparent)]
    InvalidCode(#[from] DecodeError),
    /// The system grants less memory than the limits allow, and the program needs more.
    #[error("out of memory (the system grants less heap and stack than the limits allow)")]
    OutOfMemory,
    /// Reading the input failed.
    #[error("cannot read the input ({0})")]
    Input(io::ErrorKind),
    /// Writing the output failed. A closed pipe is [`io::ErrorKind::BrokenPipe`].
    #[error("cannot write the output ({0})")]
    Output(io::ErrorKind),
    /// A run with checks met something that a correct compiler never does, or a limit of the
    /// course's VM.
    #[error("{0}")]
    Check(Box<Finding>),
}

impl Cause {
    pub(crate) fn of_trap(number: u8) -> Cause {
        if number == 1 { Cause::MissingReturn } else { Cause::Trap(number) }
    }
}
