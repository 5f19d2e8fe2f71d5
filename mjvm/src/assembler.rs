//! Encodes symbolic instructions for an edition.

use crate::opcode::Opcode;
use crate::{Address, Condition, Edition, Element, Instruction, MethodName, ObjectFile, Operator};

/// A place in the code, which instructions can name before it is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(usize);

/// A buffer of symbolic instructions that can be encoded for any edition that has them.
///
/// ```
/// use mjvm::{Address, Assembler, Edition, Instruction};
///
/// let mut code = Assembler::new();
/// let main = code.label();
/// code.bind(main);
/// code.push(Instruction::Enter { params: 0, locals: 0 });
/// code.push(Instruction::Exit);
/// code.push(Instruction::Return);
///
/// let assembly = code.assemble(Edition::Handout, main, 0)?;
/// assert_eq!(assembly.object.code(), [48, 0, 0, 49, 47]);
/// assert_eq!(assembly.addresses, [Address(0), Address(3), Address(4)]);
/// # Ok::<(), mjvm::AssembleError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Assembler {
    instructions: Vec<Instruction>,
    /// For each label, the index of the instruction that it stands before.
    labels: Vec<Option<usize>>,
}

/// What [`Assembler::assemble`] makes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assembly {
    /// The encoded program.
    pub object: ObjectFile,
    /// The address of each instruction, in the order in which they were pushed.
    pub addresses: Vec<Address>,
}

/// Why instructions cannot be encoded.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind}")]
#[non_exhaustive]
pub struct AssembleError {
    /// The index of the instruction at fault, if the fault is one instruction's.
    pub index: Option<usize>,
    /// What is wrong.
    pub kind: AssembleErrorKind,
}

/// What is wrong in an [`AssembleError`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AssembleErrorKind {
    /// The edition's machine lacks the instruction with this mnemonic.
    #[error("the {1} edition's machine has no `{0}` instruction")]
    NotInEdition(&'static str, Edition),
    /// The target of a jump or call does not fit in 16 signed bits.
    #[error("the code is too large: a jump or call reaches 32,767 bytes at most")]
    JumpTooFar,
    /// The size in a `new` does not fit in 16 bits.
    #[error("the object is too large for the `new` instruction")]
    ObjectTooLarge,
    /// A label was used and never bound.
    #[error("a label is used but not bound to an instruction")]
    UnboundLabel,
    /// The code or the static data exceed what an [`ObjectFile`] holds.
    #[error("the program is too large for an object file")]
    ProgramTooLarge,
}

impl Assembler {
    /// An empty buffer.
    pub fn new() -> Self {
        Self::default()
    }

    /// Appends an instruction and returns its index.
    pub fn push(&mut self, instruction: Instruction) -> usize {
        self.instructions.push(instruction);
        self.instructions.len() - 1
    }

    /// The instructions so far.
    pub fn instructions(&self) -> &[Instruction] {
        &self.instructions
    }

    /// Makes a label that is not bound yet.
    pub fn label(&mut self) -> Label {
        self.labels.push(None);
        Label(self.labels.len() - 1)
    }

    /// Makes `label` stand for the next instruction to be pushed.
    ///
    /// # Panics
    /// May panic if the label is another assembler's.
    pub fn bind(&mut self, label: Label) {
        self.labels[label.0] = Some(self.instructions.len());
    }

    /// Encodes a program that starts at `start` and has `data_words` words of static data.
    pub fn assemble(
        &self,
        edition: Edition,
        start: Label,
        data_words: u32,
    ) -> Result<Assembly, AssembleError> {
        let at = |index| move |kind| AssembleError { index, kind };
        let mut code = Vec::new();
        let mut addresses = Vec::with_capacity(self.instructions.len());
        for (index, instruction) in self.instructions.iter().enumerate() {
            addresses.push(Address(code.len() as u32));
            encode(instruction, edition, &mut code).map_err(at(Some(index)))?;
        }

        let end = Address(code.len() as u32);
        let resolve = |label: Label| match self.labels.get(label.0) {
            Some(&Some(index)) => Ok(addresses.get(index).copied().unwrap_or(end)),
            _ => Err(AssembleErrorKind::UnboundLabel),
        };
        for (index, instruction) in self.instructions.iter().enumerate() {
            patch(instruction, addresses[index], edition, resolve, &mut code)
                .map_err(at(Some(index)))?;
        }

        let start = resolve(start).and_then(|start| match start {
            _ if start == end => Err(AssembleErrorKind::UnboundLabel),
            _ => Ok(start),
        });
        let object = ObjectFile::new(code, data_words, start.map_err(at(None))?)
            .map_err(|_| at(None)(AssembleErrorKind::ProgramTooLarge))?;
        Ok(Assembly { object, addresses })
    }
}

/// Appends the instruction, with zeros in place of a label.
fn encode(
    instruction: &Instruction,
    edition: Edition,
    code: &mut Vec<u8>,
) -> Result<(), AssembleErrorKind> {
    use Instruction as I;
    let opcode = opcode_of(instruction);
    let missing = AssembleErrorKind::NotInEdition(opcode.mnemonic(), edition);
    code.push(opcode.to_byte(edition).ok_or(missing)?);
    match *instruction {
        I::Load(local) if opcode == Opcode::Load => code.push(local),
        I::Store(local) if opcode == Opcode::Store => code.push(local),
        I::Const(value) if opcode == Opcode::Const => code.extend(value.to_be_bytes()),
        I::GetStatic(global) | I::PutStatic(global) => code.extend(global.to_be_bytes()),
        I::GetField(field) | I::PutField(field) => code.extend(field.to_be_bytes()),
        I::ConstAddress(_) => code.extend([0; 4]),
        I::Jump(_) | I::JumpIf(..) | I::Call(_) => code.extend([0; 2]),
        I::Inc(local, amount) => code.extend([local, amount as u8]),
        I::New(words) => {
            let size = words.checked_mul(if edition == Edition::Extended { 4 } else { 1 });
            code.extend(size.ok_or(AssembleErrorKind::ObjectTooLarge)?.to_be_bytes());
        }
        I::NewArray(element) => code.push(u8::from(element == Element::Word)),
        I::Enter { params, locals } => code.extend([params, locals]),
        I::Trap(number) => code.push(number),
        I::InvokeVirtual(ref name) => {
            let words = name.words().iter().chain(&[MethodName::END]);
            code.extend(words.flat_map(|word| word.to_be_bytes()));
        }
        _ => {}
    }
    Ok(())
}

/// Fills in the label of the instruction that was encoded at `address`, if it has one.
fn patch(
    instruction: &Instruction,
    address: Address,
    edition: Edition,
    resolve: impl Fn(Label) -> Result<Address, AssembleErrorKind>,
    code: &mut [u8],
) -> Result<(), AssembleErrorKind> {
    let operand = &mut code[address.index() + 1..];
    match *instruction {
        Instruction::ConstAddress(label) => {
            operand[..4].copy_from_slice(&resolve(label)?.0.to_be_bytes());
        }
        Instruction::Jump(label) | Instruction::JumpIf(_, label) | Instruction::Call(label) => {
            let origin = if edition == Edition::Handout { 0 } else { address.0 };
            let distance = i64::from(resolve(label)?.0) - i64::from(origin);
            let distance = i16::try_from(distance).map_err(|_| AssembleErrorKind::JumpTooFar)?;
            operand[..2].copy_from_slice(&distance.to_be_bytes());
        }
        _ => {}
    }
    Ok(())
}

/// The opcode of the instruction's shortest form.
fn opcode_of(instruction: &Instruction) -> Opcode {
    use {Instruction as I, Opcode::*};
    match *instruction {
        I::Load(local @ 0..=3) => [Load0, Load1, Load2, Load3][usize::from(local)],
        I::Load(_) => Load,
        I::Store(local @ 0..=3) => [Store0, Store1, Store2, Store3][usize::from(local)],
        I::Store(_) => Store,
        I::GetStatic(_) => GetStatic,
        I::PutStatic(_) => PutStatic,
        I::GetField(_) => GetField,
        I::PutField(_) => PutField,
        I::Const(n @ 0..=5) => [Const0, Const1, Const2, Const3, Const4, Const5][n as usize],
        I::Const(-1) => ConstM1,
        I::Const(_) | I::ConstAddress(_) => Const,
        I::Arithmetic(Operator::Add) => Add,
        I::Arithmetic(Operator::Sub) => Sub,
        I::Arithmetic(Operator::Mul) => Mul,
        I::Arithmetic(Operator::Div) => Div,
        I::Arithmetic(Operator::Rem) => Rem,
        I::Arithmetic(Operator::Shl) => Shl,
        I::Arithmetic(Operator::Shr) => Shr,
        I::Neg => Neg,
        I::Inc(..) => Inc,
        I::New(_) => New,
        I::NewArray(_) => NewArray,
        I::ArrayLoad(Element::Word) => Aload,
        I::ArrayLoad(Element::Byte) => Baload,
        I::ArrayStore(Element::Word) => Astore,
        I::ArrayStore(Element::Byte) => Bastore,
        I::ArrayLength => ArrayLength,
        I::Pop => Pop,
        I::Dup => Dup,
        I::Dup2 => Dup2,
        I::DupX1 => DupX1,
        I::DupX2 => DupX2,
        I::Jump(_) => Jmp,
        I::JumpIf(Condition::Eq, _) => Jeq,
        I::JumpIf(Condition::Ne, _) => Jne,
        I::JumpIf(Condition::Lt, _) => Jlt,
        I::JumpIf(Condition::Le, _) => Jle,
        I::JumpIf(Condition::Gt, _) => Jgt,
        I::JumpIf(Condition::Ge, _) => Jge,
        I::Call(_) => Call,
        I::InvokeVirtual(_) => InvokeVirtual,
        I::Return => Return,
        I::Enter { .. } => Enter,
        I::Exit => Exit,
        I::Read => Read,
        I::Print => Print,
        I::ReadByte => Bread,
        I::PrintByte => Bprint,
        I::Trap(_) => Trap,
        I::Nop => Nop,
    }
}
