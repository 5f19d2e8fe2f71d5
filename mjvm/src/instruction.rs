//! Instructions as values, free of any edition's encoding.

use std::fmt;

/// A byte offset into the code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address(pub u32);

impl Address {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// One instruction. Jumps lead to a `Target`: a [`Label`](crate::Label) before assembly, and an
/// [`Address`] after decoding. Short forms such as `load_0` are the assembler's business.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Instruction<Target = crate::Label> {
    /// Pushes a local variable.
    Load(u8),
    /// Pops into a local variable.
    Store(u8),
    /// Pushes a global variable.
    GetStatic(u16),
    /// Pops into a global variable.
    PutStatic(u16),
    /// Replaces an object by its field at this word offset.
    GetField(i16),
    /// Pops a value and an object, and sets the field at this word offset.
    PutField(i16),
    /// Pushes a number.
    Const(i32),
    /// Pushes a code address, for a method table. It is encoded, and so decoded, as `const`.
    ConstAddress(Target),
    /// Replaces two numbers by the operator's result.
    Arithmetic(Operator),
    /// Negates a number.
    Neg,
    /// Adds a constant to a local variable. Not in the handout edition.
    Inc(u8, i8),
    /// Pushes a new object of this many words, whatever unit the edition encodes.
    New(u16),
    /// Replaces a length by a new array.
    NewArray(Element),
    /// Replaces an array and an index by the element: `aload` or `baload`.
    ArrayLoad(Element),
    /// Pops a value, an index and an array, and sets the element: `astore` or `bastore`.
    ArrayStore(Element),
    /// Replaces an array by its length.
    ArrayLength,
    /// Drops a value.
    Pop,
    /// `a` becomes `a a`. Not in the handout edition.
    Dup,
    /// `a b` becomes `a b a b`. Not in the handout edition.
    Dup2,
    /// `a b` becomes `b a b`. Only in the extended edition.
    DupX1,
    /// `a b c` becomes `c a b c`. Only in the extended edition.
    DupX2,
    /// Jumps.
    Jump(Target),
    /// Pops two numbers, and jumps if the condition holds between them.
    JumpIf(Condition, Target),
    /// Calls a method.
    Call(Target),
    /// Pops the address of a method table, and calls its method of this name. Only in the
    /// extended edition.
    InvokeVirtual(MethodName),
    /// Returns to the caller, or ends the program if there is none.
    Return,
    /// Opens a frame, and pops the arguments into it.
    Enter {
        /// The number of parameters.
        params: u8,
        /// The size of the frame in words, parameters included.
        locals: u8,
    },
    /// Closes the frame.
    Exit,
    /// Pushes a number from the input.
    Read,
    /// Pops a width and a number, and prints the number.
    Print,
    /// Pushes a byte from the input: `bread`.
    ReadByte,
    /// Pops a width and a byte, and prints the byte: `bprint`.
    PrintByte,
    /// Stops with a run-time error; 1 means a missing `return`.
    Trap(u8),
    /// Does nothing. Only in the classic edition.
    Nop,
}

impl<Target> Instruction<Target> {
    /// How many values it pops and then pushes. What a called method does is not counted.
    pub(crate) fn stack_effect(&self) -> (usize, usize) {
        use Instruction::*;
        match self {
            Inc(..) | Jump(_) | Call(_) | Return | Exit | Trap(_) | Nop => (0, 0),
            Load(_) | GetStatic(_) | Const(_) | ConstAddress(_) => (0, 1),
            New(_) | Read | ReadByte => (0, 1),
            Store(_) | PutStatic(_) | Pop | InvokeVirtual(_) => (1, 0),
            GetField(_) | Neg | NewArray(_) | ArrayLength => (1, 1),
            PutField(_) | JumpIf(..) | Print | PrintByte => (2, 0),
            Arithmetic(_) | ArrayLoad(_) => (2, 1),
            ArrayStore(_) => (3, 0),
            Dup => (1, 2),
            Dup2 => (2, 4),
            DupX1 => (2, 3),
            DupX2 => (3, 4),
            Enter { params, .. } => (usize::from(*params), 0),
        }
    }
}

/// An operator on two 32-bit numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    /// Wrapping `+`.
    Add,
    /// Wrapping `-`.
    Sub,
    /// Wrapping `*`.
    Mul,
    /// `/`, rounding towards zero.
    Div,
    /// `%`, with the sign of the dividend.
    Rem,
    /// `<<`, by a count modulo 32.
    Shl,
    /// Arithmetic `>>`, by a count modulo 32.
    Shr,
}

impl Operator {
    /// The result as the machine computes it, or `None` for a division by zero.
    ///
    /// ```
    /// assert_eq!(mjvm::Operator::Rem.apply(-7, 2), Some(-1));
    /// assert_eq!(mjvm::Operator::Div.apply(1, 0), None);
    /// ```
    #[inline]
    pub fn apply(self, left: i32, right: i32) -> Option<i32> {
        Some(match self {
            Operator::Add => left.wrapping_add(right),
            Operator::Sub => left.wrapping_sub(right),
            Operator::Mul => left.wrapping_mul(right),
            Operator::Div | Operator::Rem if right == 0 => return None,
            Operator::Div => left.wrapping_div(right),
            Operator::Rem => left.wrapping_rem(right),
            Operator::Shl => left.wrapping_shl(right as u32),
            Operator::Shr => left.wrapping_shr(right as u32),
        })
    }
}

/// A comparison of two numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    /// `==`
    Eq,
    /// `!=`
    Ne,
    /// `<`
    Lt,
    /// `<=`
    Le,
    /// `>`
    Gt,
    /// `>=`
    Ge,
}

impl Condition {
    /// The condition that holds exactly when this one does not.
    ///
    /// ```
    /// assert_eq!(mjvm::Condition::Lt.negated(), mjvm::Condition::Ge);
    /// ```
    pub fn negated(self) -> Condition {
        match self {
            Condition::Eq => Condition::Ne,
            Condition::Ne => Condition::Eq,
            Condition::Lt => Condition::Ge,
            Condition::Le => Condition::Gt,
            Condition::Gt => Condition::Le,
            Condition::Ge => Condition::Lt,
        }
    }

    /// The same comparison with its sides exchanged.
    pub(crate) fn mirrored(self) -> Condition {
        match self {
            Condition::Eq | Condition::Ne => self,
            Condition::Lt => Condition::Gt,
            Condition::Le => Condition::Ge,
            Condition::Gt => Condition::Lt,
            Condition::Ge => Condition::Le,
        }
    }

    pub(crate) fn holds(self, left: i32, right: i32) -> bool {
        match self {
            Condition::Eq => left == right,
            Condition::Ne => left != right,
            Condition::Lt => left < right,
            Condition::Le => left <= right,
            Condition::Gt => left > right,
            Condition::Ge => left >= right,
        }
    }
}

/// The size of an array's elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    /// For `char`.
    Byte,
    /// For `int` and references.
    Word,
}

/// A method's name as `invokevirtual` and method tables hold it: one word for each character.
///
/// ```
/// assert_eq!(mjvm::MethodName::from("ab").words(), [97, 98]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct MethodName(pub(crate) Box<[i32]>);

impl MethodName {
    /// The word that follows a name's characters.
    pub const END: i32 = -1;
    /// The word that follows the last method of a table.
    pub const END_OF_TABLE: i32 = -2;

    /// The characters, without [`MethodName::END`].
    pub fn words(&self) -> &[i32] {
        &self.0
    }
}

impl From<&str> for MethodName {
    fn from(name: &str) -> Self {
        MethodName(name.chars().map(|c| c as i32).collect())
    }
}

impl fmt::Display for MethodName {
    /// Escapes what a terminal would act on, since a damaged file can hold anything.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 100;
        for &word in self.0.iter().take(SHOWN) {
            let c = char::from_u32(word as u32).unwrap_or(char::REPLACEMENT_CHARACTER);
            write!(f, "{}", c.escape_debug())?;
        }
        f.write_str(if self.0.len() > SHOWN { "..." } else { "" })
    }
}
