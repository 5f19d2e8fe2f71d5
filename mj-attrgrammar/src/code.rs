//! The code buffer. It holds symbolic instructions, since which machine they are encoded for is
//! known only at the end of the program.

use mjvm::{Condition, Element, Instruction, MethodName, ObjectFile, Operator};

use crate::operand::{Mode, Operand};
use crate::span::Span;
use crate::symtab::{ClassId, ObjId, Type};

/// The operand of `trap` for a function that ends without a `return`.
pub const MISSING_RETURN: u8 = 1;

/// A place in the code, which jumps can name before it is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Label(pub usize);

#[derive(Clone, Debug)]
pub enum Item {
    /// The same on every machine that has it.
    Plain(Instruction),
    Here(Label),
    Jump(Option<Condition>, Label),
    Call(Label),
    /// Pushes the address of a method, for a method table.
    Address(Label),
    /// A field's offset depends on whether word 0 of an object tells its class.
    GetField(usize),
    PutField(usize),
    New(ClassId),
    /// Pops word 0 of the receiver, and calls the method or the one that overrides it there.
    Invoke(ObjId, MethodName),
    /// Exchanges the two values on top of the stack.
    Swap,
}

impl From<Instruction> for Item {
    fn from(instruction: Instruction) -> Item {
        Item::Plain(instruction)
    }
}

/// Addresses are narrowed with `as` here: one that is too large has been reported at its
/// declaration, and then the code is never encoded.
#[derive(Debug, Default)]
pub struct Code {
    /// Each item, with the source text that it comes from.
    pub items: Vec<(Item, Span)>,
    pub labels: usize,
    /// Where the code outgrew any object file, if it did; nothing after that is kept.
    pub overflow: Option<Span>,
}

impl Code {
    pub fn put(&mut self, at: impl Into<Span>, item: impl Into<Item>) {
        if self.items.len() < ObjectFile::MAX_CODE_BYTES {
            self.items.push((item.into(), at.into()));
        } else {
            self.overflow.get_or_insert(at.into());
        }
    }

    pub fn new_label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    /// Makes `label` stand for the next instruction.
    pub fn here(&mut self, label: Label) {
        self.items.push((Item::Here(label), Span::default()));
    }

    pub fn label_here(&mut self) -> Label {
        let label = self.new_label();
        self.here(label);
        label
    }

    /// Takes out the code from `label` on. The step of a `for` is read before the body, and runs
    /// after it.
    pub fn cut(&mut self, label: Label) -> Vec<(Item, Span)> {
        let is_start =
            |(item, _): &(Item, Span)| matches!(item, Item::Here(here) if *here == label);
        self.items.split_off(self.items.iter().rposition(is_start).unwrap_or(self.items.len()))
    }

    pub fn paste(&mut self, items: Vec<(Item, Span)>) {
        self.items.extend(items);
    }

    pub fn load(&mut self, x: Operand) {
        match x.mode {
            Mode::Const(value) => self.put(x.span, Instruction::Const(value)),
            Mode::Local(address) => self.put(x.span, Instruction::Load(address as u8)),
            Mode::Global(address) => self.put(x.span, Instruction::GetStatic(address as u16)),
            Mode::Field(number) => self.put(x.span, Item::GetField(number)),
            Mode::Element => self.put(x.span, Instruction::ArrayLoad(element_size(x.ty))),
            Mode::Length => self.put(x.span, Instruction::ArrayLength),
            Mode::Stack | Mode::Error | Mode::Function | Mode::Type => {}
            Mode::Method(_) | Mode::ArrayMethod(_) => {}
        }
    }

    /// Pops a value into the variable `x`.
    pub fn store(&mut self, x: Operand) {
        match x.mode {
            Mode::Local(address) => self.put(x.span, Instruction::Store(address as u8)),
            Mode::Global(address) => self.put(x.span, Instruction::PutStatic(address as u16)),
            Mode::Field(number) => self.put(x.span, Item::PutField(number)),
            Mode::Element => self.put(x.span, Instruction::ArrayStore(element_size(x.ty))),
            _ => {}
        }
    }

    /// Loads `x` so that it can be stored again without evaluating its designator twice.
    pub fn load_keeping_address(&mut self, x: Operand) {
        match x.mode {
            Mode::Field(_) => self.put(x.span, Instruction::Dup),
            Mode::Element => self.put(x.span, Instruction::Dup2),
            _ => {}
        }
        self.load(x);
    }

    /// Adds 1 to `x`, or subtracts it. That is done by adding -1, as the Linz course's tests expect.
    pub fn increment(&mut self, x: Operand, op: Operator) {
        let step = if op == Operator::Add { 1 } else { -1 };
        if let Mode::Local(address) = x.mode {
            return self.put(x.span, Instruction::Inc(address as u8, step));
        }
        self.load_keeping_address(x);
        self.put(x.span, Instruction::Const(step.into()));
        self.put(x.span, Instruction::Arithmetic(Operator::Add));
        self.store(x);
    }

    /// Negates the expression just compiled. One that ends in a `const` is that constant.
    pub fn negate(&mut self, at: impl Into<Span>) {
        match self.items.last_mut() {
            Some((Item::Plain(Instruction::Const(value)), _)) => *value = value.wrapping_neg(),
            _ => self.put(at, Instruction::Neg),
        }
    }

    pub fn new_array(&mut self, at: Span, element: Type) {
        self.put(at, Instruction::NewArray(element_size(element)));
    }

    /// Settles what the `newarray` at the index `new_array` makes.
    pub fn set_element_type(&mut self, new_array: usize, element: Type) {
        if let Some((Item::Plain(Instruction::NewArray(size)), _)) = self.items.get_mut(new_array) {
            *size = element_size(element);
        }
    }

    /// Opens a frame whose size is not known yet, and gives the index for [`Code::set_frame_size`].
    pub fn enter(&mut self, at: Span, params: usize) -> usize {
        let index = self.items.len();
        self.put(at, Instruction::Enter { params: params as u8, locals: 0 });
        index
    }

    pub fn set_frame_size(&mut self, enter: usize, words: usize) {
        if let Some((Item::Plain(Instruction::Enter { locals, .. }), _)) = self.items.get_mut(enter)
        {
            *locals = words as u8;
        }
    }

    pub fn leave(&mut self, at: impl Into<Span> + Copy) {
        self.put(at, Instruction::Exit);
        self.put(at, Instruction::Return);
    }
}

fn element_size(element: Type) -> Element {
    if element == Type::Char { Element::Byte } else { Element::Word }
}
