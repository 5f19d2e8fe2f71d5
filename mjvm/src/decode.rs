//! Reads one instruction from the code.

use std::fmt;

use crate::edition::Dialect;
use crate::opcode::Opcode;
use crate::{Address, Condition, Edition, Element, Instruction, MethodName, ObjectFile, Operator};

/// An instruction as it stands in an object file. It displays as the course's decoder shows it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decoded {
    /// What it does.
    pub instruction: Instruction<Address>,
    /// The address just after it.
    pub next: Address,
    opcode: Opcode,
}

/// Why there is no instruction at an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// The address is not in the code.
    #[error("control leaves the code")]
    OutsideCode,
    /// The byte is no opcode of the edition.
    #[error("byte {0} is not an instruction")]
    UnknownOpcode(u8),
    /// The code ends within the operands.
    #[error("the code ends in the middle of an instruction")]
    Cut,
}

/// The header does not name the edition, but a handout program starts with its own `enter`.
pub(crate) fn guess_dialect(object: &ObjectFile) -> Dialect {
    match Opcode::from_byte(object.code()[object.start().index()], Edition::Handout) {
        Some(Opcode::Enter) => Dialect::Known(Edition::Handout),
        _ => Dialect::ClassicOrExtended,
    }
}

pub(crate) fn decode(code: &[u8], at: Address, dialect: Dialect) -> Result<Decoded, DecodeError> {
    let bytes = code.get(at.index()..).and_then(<[u8]>::split_first);
    let (&byte, rest) = bytes.ok_or(DecodeError::OutsideCode)?;
    let opcode = match dialect {
        Dialect::Known(edition) => Opcode::from_byte(byte, edition),
        // `nop` and `invokevirtual` share a byte. A name starts with a zero, which no opcode is.
        Dialect::ClassicOrExtended => match Opcode::from_byte(byte, Edition::Extended) {
            Some(Opcode::InvokeVirtual) if rest.first() != Some(&0) => Some(Opcode::Nop),
            opcode => opcode,
        },
    };
    let opcode = opcode.ok_or(DecodeError::UnknownOpcode(byte))?;
    let mut operands = Operands { rest, at, dialect };
    let instruction = operands.complete(opcode)?;
    let next = Address((code.len() - operands.rest.len()) as u32);
    Ok(Decoded { instruction, next, opcode })
}

struct Operands<'code> {
    rest: &'code [u8],
    at: Address,
    dialect: Dialect,
}

impl Operands<'_> {
    fn take<const N: usize>(&mut self) -> Result<[u8; N], DecodeError> {
        let (bytes, rest) = self.rest.split_first_chunk().ok_or(DecodeError::Cut)?;
        self.rest = rest;
        Ok(*bytes)
    }

    fn byte(&mut self) -> Result<u8, DecodeError> {
        self.take().map(u8::from_be_bytes)
    }

    fn short(&mut self) -> Result<u16, DecodeError> {
        self.take().map(u16::from_be_bytes)
    }

    fn word(&mut self) -> Result<i32, DecodeError> {
        self.take().map(i32::from_be_bytes)
    }

    fn target(&mut self) -> Result<Address, DecodeError> {
        let operand = self.short()?;
        Ok(Address(if self.dialect.is(Edition::Handout) {
            operand.into()
        } else {
            self.at.0.wrapping_add_signed((operand as i16).into())
        }))
    }

    fn name(&mut self) -> Result<MethodName, DecodeError> {
        let mut words = Vec::new();
        loop {
            match self.word()? {
                MethodName::END => return Ok(MethodName(words.into())),
                word => words.push(word),
            }
        }
    }

    fn complete(&mut self, opcode: Opcode) -> Result<Instruction<Address>, DecodeError> {
        use {Instruction as I, Opcode::*};
        let after = |first: Opcode| opcode as u8 - first as u8;
        Ok(match opcode {
            Load => I::Load(self.byte()?),
            Load0 | Load1 | Load2 | Load3 => I::Load(after(Load0)),
            Store => I::Store(self.byte()?),
            Store0 | Store1 | Store2 | Store3 => I::Store(after(Store0)),
            GetStatic => I::GetStatic(self.short()?),
            PutStatic => I::PutStatic(self.short()?),
            GetField => I::GetField(self.short()? as i16),
            PutField => I::PutField(self.short()? as i16),
            Const0 | Const1 | Const2 | Const3 | Const4 | Const5 => I::Const(after(Const0).into()),
            ConstM1 => I::Const(-1),
            Const => I::Const(self.word()?),
            Add => I::Arithmetic(Operator::Add),
            Sub => I::Arithmetic(Operator::Sub),
            Mul => I::Arithmetic(Operator::Mul),
            Div => I::Arithmetic(Operator::Div),
            Rem => I::Arithmetic(Operator::Rem),
            Shl => I::Arithmetic(Operator::Shl),
            Shr => I::Arithmetic(Operator::Shr),
            Neg => I::Neg,
            Inc => I::Inc(self.byte()?, self.byte()? as i8),
            New if self.dialect.is(Edition::Extended) => I::New(self.short()?.div_ceil(4)),
            New => I::New(self.short()?),
            NewArray => I::NewArray(if self.byte()? == 0 { Element::Byte } else { Element::Word }),
            Aload => I::ArrayLoad(Element::Word),
            Baload => I::ArrayLoad(Element::Byte),
            Astore => I::ArrayStore(Element::Word),
            Bastore => I::ArrayStore(Element::Byte),
            ArrayLength => I::ArrayLength,
            Pop => I::Pop,
            Dup => I::Dup,
            Dup2 => I::Dup2,
            DupX1 => I::DupX1,
            DupX2 => I::DupX2,
            Jmp => I::Jump(self.target()?),
            Jeq => I::JumpIf(Condition::Eq, self.target()?),
            Jne => I::JumpIf(Condition::Ne, self.target()?),
            Jlt => I::JumpIf(Condition::Lt, self.target()?),
            Jle => I::JumpIf(Condition::Le, self.target()?),
            Jgt => I::JumpIf(Condition::Gt, self.target()?),
            Jge => I::JumpIf(Condition::Ge, self.target()?),
            Call => I::Call(self.target()?),
            InvokeVirtual => I::InvokeVirtual(self.name()?),
            Return => I::Return,
            Enter => I::Enter { params: self.byte()?, locals: self.byte()? },
            Exit => I::Exit,
            Read => I::Read,
            Print => I::Print,
            Bread => I::ReadByte,
            Bprint => I::PrintByte,
            Trap => I::Trap(self.byte()?),
            Nop => I::Nop,
        })
    }
}

impl fmt::Display for Decoded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Instruction as I;
        f.write_str(self.opcode.mnemonic())?;
        match &self.instruction {
            I::Load(local) if self.opcode == Opcode::Load => write!(f, " {local}"),
            I::Store(local) if self.opcode == Opcode::Store => write!(f, " {local}"),
            I::Const(value) if self.opcode == Opcode::Const => write!(f, " {value}"),
            I::GetStatic(n) | I::PutStatic(n) | I::New(n) => write!(f, " {n}"),
            I::GetField(field) | I::PutField(field) => write!(f, " {field}"),
            I::Inc(local, amount) => write!(f, " {local} {amount}"),
            I::NewArray(element) => write!(f, " {}", u8::from(*element == Element::Word)),
            I::Jump(to) | I::JumpIf(_, to) | I::Call(to) => write!(f, " {}", to.0 as i32),
            I::InvokeVirtual(name) => write!(f, " {name}"),
            I::Enter { params, locals } => write!(f, " {params} {locals}"),
            I::Trap(number) => write!(f, " {number}"),
            _ => Ok(()),
        }
    }
}
