//! The machine's commands, and the buffer that the grammar's actions fill with them.

use std::collections::HashMap;
use std::io::{self, Write};
use std::ops::Range;

#[derive(Clone, Copy)]
pub enum Command {
    Push(i32),
    Load(Variable),
    Store(Variable),
    /// Multiplies by minus one.
    Mone,
    Apply(Operator),
    /// Jumps relative to its own address.
    Jmp(isize),
    /// Pops a number, and jumps unless it is zero.
    Cjmp(isize),
    Quit,
}

#[derive(Debug, Clone, Copy)]
pub enum Operator {
    Mul,
    Quo,
    Rem,
    Add,
    Sub,
    Lt,
    Gt,
    Eq,
    Neq,
    And,
    Or,
}

/// An index into [`Code::names`], so that the machine need not look names up.
#[derive(Clone, Copy)]
pub struct Variable(pub usize);

/// An index into [`Code::commands`].
#[derive(Clone, Copy)]
pub struct Address(usize);

/// A `jmp` that is still to be given its target by [`Code::land`].
#[must_use]
pub struct ForwardJump(Address);

#[derive(Default)]
pub struct Code<'src> {
    pub commands: Vec<Command>,
    /// For each command, the bytes of the source that it stems from.
    pub spans: Vec<Range<usize>>,
    pub names: Vec<&'src str>,
    variables: HashMap<&'src str, Variable>,
}

impl<'src> Code<'src> {
    pub fn emit(&mut self, command: Command, span: Range<usize>) {
        self.commands.push(command);
        self.spans.push(span);
    }

    pub fn variable(&mut self, name: &'src str) -> Variable {
        *self.variables.entry(name).or_insert_with(|| {
            self.names.push(name);
            Variable(self.names.len() - 1)
        })
    }

    /// The address of the next command.
    pub fn here(&self) -> Address {
        Address(self.commands.len())
    }

    pub fn jump(&mut self, span: Range<usize>) -> ForwardJump {
        let jump = ForwardJump(self.here());
        self.emit(Command::Jmp(0), span);
        jump
    }

    /// The machine can only jump if a number is *not* zero, so it does that over a `jmp`.
    pub fn jump_if_zero(&mut self, span: Range<usize>) -> ForwardJump {
        self.emit(Command::Cjmp(2), span.clone());
        self.jump(span)
    }

    /// Makes `jump` lead to the next command.
    pub fn land(&mut self, ForwardJump(jump): ForwardJump) {
        self.commands[jump.0] = Command::Jmp(distance(jump, self.here()));
    }

    pub fn jump_back(&mut self, target: Address, span: Range<usize>) {
        self.emit(Command::Jmp(distance(self.here(), target)), span);
    }

    pub fn list(&self, out: &mut dyn Write) -> io::Result<()> {
        self.commands.iter().try_for_each(|command| match *command {
            Command::Push(number) => writeln!(out, "push({number})"),
            Command::Load(Variable(index)) => writeln!(out, "load({})", self.names[index]),
            Command::Store(Variable(index)) => writeln!(out, "store({})", self.names[index]),
            Command::Mone => writeln!(out, "mone"),
            Command::Apply(operator) => writeln!(out, "{}", format!("{operator:?}").to_lowercase()),
            Command::Jmp(offset) => writeln!(out, "jmp({offset})"),
            Command::Cjmp(offset) => writeln!(out, "cjmp({offset})"),
            Command::Quit => writeln!(out, "quit"),
        })
    }
}

fn distance(from: Address, to: Address) -> isize {
    to.0.cast_signed() - from.0.cast_signed()
}
