//! Each thing that can be wrong with code, in words.

use std::fmt;

use super::FindingKind;
use crate::stack_engine::MAX_DEPTH;
use crate::{Address, DecodeError, Element, MethodName};

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Flaw {
    #[error("{0}")]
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
    #[error("the field offset is negative")]
    NegativeField,
    #[error("this takes {} from the expression stack, where the method has only {depth}", values(*.needed))]
    Underflow { needed: usize, depth: usize },
    #[error("the expression stack grows past {MAX_DEPTH} values")]
    TooDeep,
    #[error("one path arrives with {} on the expression stack, and another with {other}", values(*.one))]
    UnevenJoin { one: usize, other: usize },
    #[error("{} left on the expression stack, where {allowed} may be", values(*.depth))]
    Leftovers { depth: usize, allowed: &'static str },
    #[error("the method returns {} here, but {other} at address {at}", values(*.depth))]
    UnevenResults { depth: usize, other: usize, at: Address },
    #[error("control runs into this `enter` from the method at {0}")]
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
    #[error("the jump leads to address {}, {landing}", .to.0 as i32)]
    StrayJump { to: Address, landing: Landing },

    // Only a run shows the rest.
    #[error("the methods `{0}` that this call reaches differ in parameters or result")]
    UnlikeOverride(MethodName),
    #[error("field {field} is beyond the object, which has {} and needs at least {}", words(*.size), needed(*.field, *.counts_bytes))]
    FieldOutsideObject { field: i16, size: u16, counts_bytes: bool },
    #[error("the object whose method is called is not that method's first parameter")]
    NoReceiver,
    /// With the elements that the array has.
    #[error("{}", match .0 {
        Element::Byte => "an array of bytes is used as an array of words",
        Element::Word => "an array of words is used as an array of bytes",
    })]
    WrongElement(Element),
    #[error("null reference")]
    Null { is_unset: bool },
    #[error("this needs {needed}, and gets {found}")]
    WrongValue { needed: Needed, found: String },
    #[error("the object's method table was never set")]
    TableNotSet,
    #[error("no method table has been written at global {0}")]
    TableNotFilled(i32),
    #[error("method not found: `{name}` is not in the table at global {table}")]
    NotInTable { name: MethodName, table: i32 },
    #[error("{store} overflow: the course's VM has room for {words} words")]
    Overflow { store: Store, words: usize },
    #[error("the course's VM reads the operand {operand} as negative; the most is {most}")]
    SignedOperand { operand: u32, most: u32 },
}

impl Flaw {
    pub(super) fn kind(&self) -> FindingKind {
        use {FindingKind as Kind, Flaw::*};
        match self {
            Undecodable(_) | LeavesCode(_) | Overlap(_) | FallsIntoMethod(_) => Kind::Control,
            BranchIntoMethod(_) | SharedCode(..) | CallWithoutEnter(_) => Kind::Control,
            StrayJump { .. } => Kind::Control,
            LocalOutsideFrame { .. } | NoFrame | FrameTooSmall { .. } => Kind::Frame,
            ExitWithoutReturn | ReturnWithoutExit => Kind::Frame,
            GlobalOutsideData { .. } => Kind::Global,
            Underflow { .. } | TooDeep | UnevenJoin { .. } | Leftovers { .. } => Kind::Balance,
            UnevenResults { .. } | UnlikeOverride(_) | NoReceiver => Kind::Balance,
            WrongElement(_) | Null { .. } | WrongValue { .. } => Kind::Value,
            NegativeField | ObjectTooSmall { .. } | FieldOutsideObject { .. } => Kind::Field,
            TableNotSet | TableNotFilled(_) | NotInTable { .. } => Kind::MethodTable,
            Overflow { .. } | SignedOperand { .. } => Kind::Limit,
            NoSuchMethod(_) | AmbiguousMethod(_) => Kind::Unproven,
        }
    }
}

/// A place at which no correct jump lands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Landing {
    OutsideCode,
    /// Among the operands of the instruction at this address.
    WithinInstruction(Address),
    Junk,
    Enter,
    /// In the method that starts at this address.
    OtherMethod(Address),
    Itself,
    PastExit,
    WithinExpression,
}

impl fmt::Display for Landing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Landing::OutsideCode => write!(f, "outside the code"),
            Landing::WithinInstruction(start) => {
                write!(f, "in the middle of the instruction at {start}")
            }
            Landing::Junk => write!(f, "where there is no instruction"),
            Landing::Enter => write!(f, "an `enter`, to which only a call may lead"),
            Landing::OtherMethod(start) => {
                write!(f, "out of its method and into the one at {start}")
            }
            Landing::Itself => write!(f, "which is the jump itself"),
            Landing::PastExit => write!(f, "a `return`, past the `exit` that closes the frame"),
            Landing::WithinExpression => write!(f, "in the middle of an expression"),
        }
    }
}

/// What an instruction takes an operand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Needed {
    Number,
    Object,
    Array,
    Table,
}

impl fmt::Display for Needed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Needed::Number => "a number",
            Needed::Object => "a pointer to an object",
            Needed::Array => "a pointer to an array",
            Needed::Table => "the address of a method table",
        })
    }
}

/// A part of the memory that has a fixed size in the courses' VMs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Store {
    ExpressionStack,
    MethodStack,
    Heap,
}

impl fmt::Display for Store {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Store::ExpressionStack => "expression stack",
            Store::MethodStack => "method stack",
            Store::Heap => "heap",
        })
    }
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

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn values(count: usize) -> String {
    counted(count, "value")
}

fn words(count: impl Into<u32>) -> String {
    counted(count.into() as usize, "word")
}
