//! Register code.
//!
//! A method's registers are its locals, then two words of link (where to return, and the caller's
//! frame), then one register for each place on its expression stack. A callee's frame starts at
//! its arguments, so they are never copied, and it leaves its result in the first of them.

use std::collections::{HashMap, HashSet};

use super::immediate::{Divisor, Interval, Relation};
use crate::{Address, Element, MethodName};

pub(crate) const LINK_WORDS: u16 = 2;

/// A call zeroes this many registers after the arguments; [`Op::Clear`] does any further locals.
pub(crate) const CLEARED_BY_CALL: u8 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Reg(pub u16);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Global(pub u16);

/// An index into [`Code::ops`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Target(pub u32);

/// `array[index + offset]`, where the array is in a register or a global.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Indexed<Array> {
    pub array: Array,
    pub index: Reg,
    pub offset: i16,
}

/// A field of the object in a register. The offset includes the edition's shift.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub object: Reg,
    pub offset: u16,
}

/// `to = from + addend`, the commonest way to set a variable or an argument.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Assignment {
    pub to: Reg,
    pub from: Reg,
    pub addend: i32,
}

/// What a call must know of a method.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Callee {
    pub entry: Target,
    pub params: u8,
    pub locals: u8,
}

/// A register instruction. The first operand is the destination, or for a jump the target.
/// In the names, `K` is a constant and `G` an array in a global.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(crate) enum Op {
    Move(Reg, Reg),
    /// Two moves or additions, one after the other.
    AssignPair(Assignment, Assignment),
    Const(Reg, i32),
    /// Zeroes the registers from the first up to the second.
    Clear(Reg, Reg),
    GetGlobal(Reg, Global),
    SetGlobal(Global, Reg),
    /// `global += constant`
    AddToGlobal(Global, i32),
    /// Sets a word of a method table, which outdates the method caches.
    SetTable(Global, Reg),

    Add(Reg, Reg, Reg),
    Sub(Reg, Reg, Reg),
    Mul(Reg, Reg, Reg),
    Div(Reg, Reg, Reg),
    Rem(Reg, Reg, Reg),
    Shl(Reg, Reg, Reg),
    Shr(Reg, Reg, Reg),
    AddK(Reg, Reg, i32),
    DivK(Reg, Reg, Divisor),
    RemK(Reg, Reg, Divisor),
    /// `a = b * c + d`
    MulAdd(Reg, Reg, Reg, Reg),
    /// `a = b * c + d`
    MulKAdd(Reg, Reg, i32, Reg),
    /// `a = b * c + d`, which also negates, and subtracts from a constant.
    MulKAddK(Reg, Reg, i32, i32),

    New(Reg, u16),
    NewArray(Reg, Reg, Element),
    Length(Reg, Reg),
    GetField(Reg, Field),
    SetField(Field, Reg),
    SetFieldK(Field, i32),
    GetWord(Reg, Indexed<Reg>),
    GetWordG(Reg, Indexed<Global>),
    GetByte(Reg, Indexed<Reg>),
    GetByteG(Reg, Indexed<Global>),
    SetWord(Indexed<Reg>, Reg),
    SetWordG(Indexed<Global>, Reg),
    SetByte(Indexed<Reg>, Reg),
    SetByteG(Indexed<Global>, Reg),
    SetWordK(Indexed<Reg>, i32),
    SetWordGK(Indexed<Global>, i32),
    SetByteK(Indexed<Reg>, i32),
    SetByteGK(Indexed<Global>, i32),

    Jump(Target),
    IfEq(Target, Reg, Reg),
    IfNe(Target, Reg, Reg),
    IfLt(Target, Reg, Reg),
    IfLe(Target, Reg, Reg),
    IfIn(Target, Reg, Interval),
    /// Loads into the register, then tests it; so do the next four.
    IfFieldIn(Target, Reg, Field, Interval),
    IfWordIn(Target, Reg, Indexed<Reg>, Interval),
    IfWordGIn(Target, Reg, Indexed<Global>, Interval),
    IfByteIn(Target, Reg, Indexed<Reg>, Interval),
    IfByteGIn(Target, Reg, Indexed<Global>, Interval),
    /// Loads into the first register, then compares it with the other; so do the next three.
    IfFieldIs(Target, Reg, Field, Relation, Reg),
    IfWordIs(Target, Reg, Indexed<Reg>, Relation, Reg),
    IfWordGIs(Target, Reg, Indexed<Global>, Relation, Reg),
    IfGlobalIs(Target, Reg, Global, Relation, Reg),
    /// The end of a loop: `b += c`, then tests `b`; so do the next four.
    AddIfIn(Target, Reg, Reg, Interval),
    AddKIfIn(Target, Reg, i32, Interval),
    AddKIfLt(Target, Reg, i32, Reg),
    AddKIfLe(Target, Reg, i32, Reg),
    AddKIfLtGlobal(Target, Reg, i32, Global),

    /// Calls with a frame that starts at the register.
    Call(Callee, Reg),
    AssignAndCall(Callee, Reg, Assignment),
    /// Makes the [`Code::virtual_calls`] of this index, through the table in the register.
    CallVirtual(u32, Reg),
    /// The same through the table in a field.
    CallMethod(u32, Field),
    /// Returns the register from a frame with this many locals.
    Return(u8, Reg),
    /// Returns a constant, as `void` methods do too.
    ReturnK(u8, i32),
    /// Returns the sum of the registers.
    ReturnSum(u8, Reg, Reg),
    Halt,
    Trap(u8),

    Read(Reg),
    ReadByte(Reg),
    /// Prints the first register at the width in the second.
    Print(Reg, Reg),
    PrintByte(Reg, Reg),
    /// The same at a constant width.
    PrintK(Reg, i32),
    PrintByteK(Reg, i32),

    /// Counts `count` instructions of [`Code::trail`], from `first` on, against the step limit.
    Steps {
        first: u32,
        count: u32,
    },
}

impl Op {
    /// The register that it sets as its last and only effect on registers.
    pub fn destination(&mut self) -> Option<&mut Reg> {
        use Op::*;
        match self {
            Move(to, _) | Const(to, _) | GetGlobal(to, _) | Read(to) | ReadByte(to) => Some(to),
            Add(to, ..) | Sub(to, ..) | Mul(to, ..) | Div(to, ..) | Rem(to, ..) => Some(to),
            Shl(to, ..) | Shr(to, ..) | AddK(to, ..) | DivK(to, ..) | RemK(to, ..) => Some(to),
            MulAdd(to, ..) | MulKAdd(to, ..) | MulKAddK(to, ..) => Some(to),
            New(to, _) | NewArray(to, ..) | Length(to, _) | GetField(to, _) => Some(to),
            GetWord(to, _) | GetWordG(to, _) | GetByte(to, _) | GetByteG(to, _) => Some(to),
            _ => None,
        }
    }

    pub fn as_assignment(self) -> Option<Assignment> {
        match self {
            Op::Move(to, from) => Some(Assignment { to, from, addend: 0 }),
            Op::AddK(to, from, addend) => Some(Assignment { to, from, addend }),
            _ => None,
        }
    }

    /// Where it may jump or call to.
    pub fn target(&mut self) -> Option<&mut Target> {
        use Op::*;
        match self {
            Jump(to) | IfEq(to, ..) | IfNe(to, ..) | IfLt(to, ..) | IfLe(to, ..) => Some(to),
            IfIn(to, ..) | IfFieldIn(to, ..) | IfWordIn(to, ..) | IfWordGIn(to, ..) => Some(to),
            IfByteIn(to, ..) | IfByteGIn(to, ..) | AddIfIn(to, ..) | AddKIfIn(to, ..) => Some(to),
            AddKIfLt(to, ..) | AddKIfLe(to, ..) | AddKIfLtGlobal(to, ..) => Some(to),
            IfFieldIs(to, ..) | IfWordIs(to, ..) | IfWordGIs(to, ..) => Some(to),
            IfGlobalIs(to, ..) => Some(to),
            Call(callee, _) | AssignAndCall(callee, ..) => Some(&mut callee.entry),
            _ => None,
        }
    }
}

/// A translated program. It starts at its first instruction.
#[derive(Debug, Default)]
pub(crate) struct Code {
    pub(crate) ops: Vec<Op>,
    /// For each of `ops`, the address to blame if it fails.
    pub(crate) origins: Vec<Address>,
    /// In the order of their code; the first is the start-up code.
    pub(crate) routines: Vec<Routine>,
    /// The index into `routines` for the address of each `enter`.
    pub(crate) entries: HashMap<Address, usize>,
    pub(crate) virtual_calls: Vec<VirtualCall>,
    /// The globals that only [`Op::SetTable`] changes.
    pub(crate) table_words: HashSet<usize>,
    /// The addresses that [`Op::Steps`] count.
    pub(crate) trail: Vec<Address>,
}

/// A translated method.
#[derive(Debug)]
pub(crate) struct Routine {
    pub callee: Callee,
    pub enter: Address,
    /// How many values it returns; `None` if it never returns.
    pub results: Option<usize>,
}

/// An `invokevirtual`, with what the code around it assumes.
#[derive(Debug)]
pub(crate) struct VirtualCall {
    pub name: MethodName,
    /// For [`Op::CallMethod`], the `getfield` to blame for a bad object.
    pub table_origin: Address,
    /// The register just past the arguments.
    pub top: Reg,
    /// The depth of the expression stack up to `top`, and after the call if it returns.
    pub depth: usize,
    pub depth_after: Option<usize>,
}

impl Code {
    /// The index just past the start-up code.
    pub(crate) fn start_up_end(&self) -> usize {
        self.routines.get(1).map_or(self.ops.len(), |first| first.callee.entry.0 as usize)
    }

    /// The routine that holds the instruction at `index`.
    pub(crate) fn routine_at(&self, index: usize) -> &Routine {
        &self.routines[self.routine_number(index)]
    }

    /// The same as an index into `routines`.
    pub(crate) fn routine_number(&self, index: usize) -> usize {
        self.routines.partition_point(|r| r.callee.entry.0 as usize <= index) - 1
    }
}
