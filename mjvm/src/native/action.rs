//! Splits the fused register instructions into a few simple kinds.

use crate::fast::code::{Assignment, Callee, Field, Global, Indexed, Op, Reg, Target};
use crate::fast::immediate::{Interval, Relation};
use crate::{Condition, Element, Operator};

pub(super) enum Expr {
    Const(i32),
    Reg(Reg),
    Global(Global),
    Binary(Operator, Box<[Expr; 2]>),
    Field(Field),
    /// An array and an index.
    Element(Element, Box<[Expr; 2]>),
    New(u16),
    NewArray(Element, Reg),
    Read(Element),
}

/// An instruction is a list of these. Only its last can be seen outside the registers, or jump.
pub(super) enum Action {
    Set(Reg, Expr),
    SetGlobal(Global, Expr),
    SetField(Field, Expr),
    /// An array, an index and a value.
    SetElement(Element, [Expr; 3]),
    /// A value and a width.
    Print(Element, [Expr; 2]),
    Steps(u32),
    Jump(Target),
    Branch(Target, Condition, [Expr; 2]),
    Call(Callee, Reg),
    CallVirtual(u32, Expr),
    Return(Expr),
    /// Too rare to compile. The program goes on after it.
    Interpret(Expr),
    /// Ends the program.
    End,
}

impl Expr {
    pub fn each_register(&self, visit: &mut impl FnMut(Reg)) {
        match self {
            Expr::Reg(register) | Expr::NewArray(_, register) => visit(*register),
            Expr::Field(field) => visit(field.object),
            Expr::Binary(_, operands) | Expr::Element(_, operands) => {
                operands.iter().for_each(|operand| operand.each_register(visit));
            }
            Expr::Const(_) | Expr::Global(_) | Expr::New(_) | Expr::Read(_) => {}
        }
    }
}

impl From<i32> for Expr {
    fn from(constant: i32) -> Expr {
        Expr::Const(constant)
    }
}

impl From<Reg> for Expr {
    fn from(register: Reg) -> Expr {
        Expr::Reg(register)
    }
}

impl From<Global> for Expr {
    fn from(global: Global) -> Expr {
        Expr::Global(global)
    }
}

impl From<Field> for Expr {
    fn from(field: Field) -> Expr {
        Expr::Field(field)
    }
}

fn binary(operator: Operator, left: impl Into<Expr>, right: impl Into<Expr>) -> Expr {
    Expr::Binary(operator, Box::new([left.into(), right.into()]))
}

fn add(left: impl Into<Expr>, right: impl Into<Expr>) -> Expr {
    binary(Operator::Add, left, right)
}

fn set(to: Reg, value: impl Into<Expr>) -> Action {
    Action::Set(to, value.into())
}

fn assign(assignment: Assignment) -> Action {
    set(assignment.to, add(assignment.from, assignment.addend))
}

fn load(element: Element, at: Indexed<impl Into<Expr>>) -> Expr {
    Expr::Element(element, Box::new([at.array.into(), add(at.index, i32::from(at.offset))]))
}

fn store(element: Element, at: Indexed<impl Into<Expr>>, value: impl Into<Expr>) -> Action {
    let index = add(at.index, i32::from(at.offset));
    Action::SetElement(element, [at.array.into(), index, value.into()])
}

fn branch(to: Target, left: Reg, condition: Condition, right: impl Into<Expr>) -> Action {
    Action::Branch(to, condition, [left.into(), right.into()])
}

/// Finds again the comparison that the interval was made from.
fn if_in(to: Target, register: Reg, Interval { first, span }: Interval) -> Action {
    let last = first.wrapping_add_unsigned(span);
    match (first, last) {
        _ if first == last => branch(to, register, Condition::Eq, first),
        (i32::MIN, _) => branch(to, register, Condition::Le, last),
        (_, i32::MAX) => branch(to, register, Condition::Ge, first),
        _ => branch(to, register, Condition::Ne, first.wrapping_sub(1)),
    }
}

fn if_is(to: Target, left: Reg, relation: Relation, right: Reg) -> Action {
    let condition = match [0, 1, 2].map(|number| relation.holds(number, 1)) {
        [false, true, false] => Condition::Eq,
        [true, _, true] => Condition::Ne,
        [true, false, false] => Condition::Lt,
        [true, true, false] => Condition::Le,
        [false, false, _] => Condition::Gt,
        [false, true, true] => Condition::Ge,
    };
    branch(to, left, condition, right)
}

/// What `op` does. This follows the fast engine's handlers line by line.
pub(super) fn actions(op: Op) -> Vec<Action> {
    use Condition::{Eq, Le, Lt, Ne};
    use Element::{Byte, Word};
    use Operator::{Div, Mul, Rem, Shl, Shr, Sub};
    match op {
        Op::Move(a, b) => vec![set(a, b)],
        Op::AssignPair(first, second) => vec![assign(first), assign(second)],
        Op::Const(a, k) => vec![set(a, k)],
        Op::Clear(a, b) => (a.0..b.0).map(|local| set(Reg(local), 0)).collect(),
        Op::GetGlobal(a, b) => vec![set(a, b)],
        Op::SetGlobal(a, b) => vec![Action::SetGlobal(a, b.into())],
        Op::AddToGlobal(a, k) => vec![Action::SetGlobal(a, add(a, k))],
        Op::SetTable(_, b) => vec![Action::Interpret(b.into())],

        Op::Add(a, b, c) => vec![set(a, add(b, c))],
        Op::Sub(a, b, c) => vec![set(a, binary(Sub, b, c))],
        Op::Mul(a, b, c) => vec![set(a, binary(Mul, b, c))],
        Op::Div(a, b, c) => vec![set(a, binary(Div, b, c))],
        Op::Rem(a, b, c) => vec![set(a, binary(Rem, b, c))],
        Op::Shl(a, b, c) => vec![set(a, binary(Shl, b, c))],
        Op::Shr(a, b, c) => vec![set(a, binary(Shr, b, c))],
        Op::AddK(a, b, k) => vec![set(a, add(b, k))],
        Op::DivK(a, b, k) => vec![set(a, binary(Div, b, k.value))],
        Op::RemK(a, b, k) => vec![set(a, binary(Rem, b, k.value))],
        Op::MulAdd(a, b, c, d) => vec![set(a, add(binary(Mul, b, c), d))],
        Op::MulKAdd(a, b, k, d) => vec![set(a, add(binary(Mul, b, k), d))],
        Op::MulKAddK(a, b, k, term) => vec![set(a, add(binary(Mul, b, k), term))],

        Op::New(a, words) => vec![set(a, Expr::New(words))],
        Op::NewArray(a, b, element) => vec![set(a, Expr::NewArray(element, b))],
        Op::Length(a, object) => vec![set(a, Field { object, offset: 0 })],
        Op::GetField(a, field) => vec![set(a, field)],
        Op::SetField(field, b) => vec![Action::SetField(field, b.into())],
        Op::SetFieldK(field, k) => vec![Action::SetField(field, k.into())],
        Op::GetWord(a, at) => vec![set(a, load(Word, at))],
        Op::GetWordG(a, at) => vec![set(a, load(Word, at))],
        Op::GetByte(a, at) => vec![set(a, load(Byte, at))],
        Op::GetByteG(a, at) => vec![set(a, load(Byte, at))],
        Op::SetWord(at, b) => vec![store(Word, at, b)],
        Op::SetWordG(at, b) => vec![store(Word, at, b)],
        Op::SetByte(at, b) => vec![store(Byte, at, b)],
        Op::SetByteG(at, b) => vec![store(Byte, at, b)],
        Op::SetWordK(at, k) => vec![store(Word, at, k)],
        Op::SetWordGK(at, k) => vec![store(Word, at, k)],
        Op::SetByteK(at, k) => vec![store(Byte, at, k)],
        Op::SetByteGK(at, k) => vec![store(Byte, at, k)],

        Op::Jump(to) => vec![Action::Jump(to)],
        Op::IfEq(to, a, b) => vec![branch(to, a, Eq, b)],
        Op::IfNe(to, a, b) => vec![branch(to, a, Ne, b)],
        Op::IfLt(to, a, b) => vec![branch(to, a, Lt, b)],
        Op::IfLe(to, a, b) => vec![branch(to, a, Le, b)],
        Op::IfIn(to, a, k) => vec![if_in(to, a, k)],
        Op::IfFieldIn(to, a, field, k) => vec![set(a, field), if_in(to, a, k)],
        Op::IfWordIn(to, a, at, k) => vec![set(a, load(Word, at)), if_in(to, a, k)],
        Op::IfWordGIn(to, a, at, k) => vec![set(a, load(Word, at)), if_in(to, a, k)],
        Op::IfByteIn(to, a, at, k) => vec![set(a, load(Byte, at)), if_in(to, a, k)],
        Op::IfByteGIn(to, a, at, k) => vec![set(a, load(Byte, at)), if_in(to, a, k)],
        Op::IfFieldIs(to, a, field, is, b) => vec![set(a, field), if_is(to, a, is, b)],
        Op::IfWordIs(to, a, at, is, b) => vec![set(a, load(Word, at)), if_is(to, a, is, b)],
        Op::IfWordGIs(to, a, at, is, b) => vec![set(a, load(Word, at)), if_is(to, a, is, b)],
        Op::IfGlobalIs(to, a, c, is, b) => vec![set(a, c), if_is(to, a, is, b)],
        Op::AddIfIn(to, a, b, k) => vec![set(a, add(a, b)), if_in(to, a, k)],
        Op::AddKIfIn(to, a, step, k) => vec![set(a, add(a, step)), if_in(to, a, k)],
        Op::AddKIfLt(to, a, step, b) => vec![set(a, add(a, step)), branch(to, a, Lt, b)],
        Op::AddKIfLe(to, a, step, b) => vec![set(a, add(a, step)), branch(to, a, Le, b)],
        Op::AddKIfLtGlobal(to, a, step, b) => vec![set(a, add(a, step)), branch(to, a, Lt, b)],

        Op::Call(callee, frame) => vec![Action::Call(callee, frame)],
        Op::AssignAndCall(callee, frame, last) => vec![assign(last), Action::Call(callee, frame)],
        Op::CallVirtual(call, table) => vec![Action::CallVirtual(call, table.into())],
        Op::CallMethod(call, field) => vec![Action::CallVirtual(call, field.into())],
        Op::Return(_, a) => vec![Action::Return(a.into())],
        Op::ReturnK(_, k) => vec![Action::Return(k.into())],
        Op::ReturnSum(_, a, b) => vec![Action::Return(add(a, b))],
        Op::Halt | Op::Trap(_) => vec![Action::End],

        Op::Read(a) => vec![set(a, Expr::Read(Word))],
        Op::ReadByte(a) => vec![set(a, Expr::Read(Byte))],
        Op::Print(a, b) => vec![Action::Print(Word, [a.into(), b.into()])],
        Op::PrintByte(a, b) => vec![Action::Print(Byte, [a.into(), b.into()])],
        Op::PrintK(a, k) => vec![Action::Print(Word, [a.into(), k.into()])],
        Op::PrintByteK(a, k) => vec![Action::Print(Byte, [a.into(), k.into()])],

        Op::Steps { count, .. } => vec![Action::Steps(count)],
    }
}
