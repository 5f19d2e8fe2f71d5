//! The nine instructions, and the machine that runs them.

use std::fmt;
use std::ops::Range;

/// An index into the storage vector.
#[derive(Clone, Copy)]
pub struct Cell(pub usize);

/// An index into the code.
#[derive(Clone, Copy)]
pub struct Address(pub usize);

#[derive(Clone, Copy)]
pub enum Instruction {
    LoadConst(i32),
    Load(Cell),
    Store(Cell),
    Add,
    Equals,
    Println(Cell),
    If0(Address),
    Goto(Address),
    Stop,
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::LoadConst(number) => write!(f, "loadconst {number}"),
            Self::Load(Cell(cell)) => write!(f, "load {cell}"),
            Self::Store(Cell(cell)) => write!(f, "store {cell}"),
            Self::Add => write!(f, "add"),
            Self::Equals => write!(f, "equals"),
            Self::Println(Cell(cell)) => write!(f, "println {cell}"),
            Self::If0(Address(target)) => write!(f, "if0 {target}"),
            Self::Goto(Address(target)) => write!(f, "goto {target}"),
            Self::Stop => write!(f, "stop"),
        }
    }
}

pub struct Program {
    pub code: Vec<Instruction>,
    pub cells: usize,
    /// Each loop comes before those around it.
    pub loops: Vec<Loop>,
}

pub struct Loop {
    pub code: Range<usize>,
    /// The source text of its test.
    pub test: Range<usize>,
}

impl Program {
    /// The test of the innermost loop that holds this instruction.
    pub fn loop_around(&self, Address(at): Address) -> Option<Range<usize>> {
        self.loops.iter().find(|found| found.code.contains(&at)).map(|found| found.test.clone())
    }
}

/// `Display` gives its configuration: the counter, the stack from the top down, and the storage.
pub struct Machine<'code> {
    code: &'code [Instruction],
    counter: usize,
    stack: Vec<i32>,
    storage: Vec<i32>,
}

/// What one instruction has done that can be seen from outside.
pub enum Step {
    Silent,
    Printed(i32),
    Stopped,
}

impl<'code> Machine<'code> {
    pub fn new(program: &'code Program) -> Self {
        Self { code: &program.code, counter: 0, stack: Vec::new(), storage: vec![0; program.cells] }
    }

    pub fn counter(&self) -> Address {
        Address(self.counter)
    }

    pub fn step(&mut self) -> Step {
        let instruction = self.code[self.counter];
        self.counter += 1;
        match instruction {
            Instruction::LoadConst(number) => self.stack.push(number),
            Instruction::Load(Cell(cell)) => self.stack.push(self.storage[cell]),
            Instruction::Store(Cell(cell)) => self.storage[cell] = self.pop(),
            Instruction::Add => self.combine(i32::wrapping_add),
            Instruction::Equals => self.combine(|left, right| i32::from(left == right)),
            Instruction::Println(Cell(cell)) => return Step::Printed(self.storage[cell]),
            Instruction::If0(Address(target)) => {
                if self.pop() == 0 {
                    self.counter = target;
                }
            }
            Instruction::Goto(Address(target)) => self.counter = target,
            Instruction::Stop => return Step::Stopped,
        }
        Step::Silent
    }

    fn combine(&mut self, operation: fn(i32, i32) -> i32) {
        let (right, left) = (self.pop(), self.pop());
        self.stack.push(operation(left, right));
    }

    fn pop(&mut self) -> i32 {
        self.stack.pop().expect("translated code pushes every operand that it pops")
    }
}

impl fmt::Display for Machine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({})  ", self.counter)?;
        f.debug_set().entries(self.stack.iter().rev()).finish()?;
        f.write_str("  ")?;
        f.debug_set().entries(&self.storage).finish()
    }
}
