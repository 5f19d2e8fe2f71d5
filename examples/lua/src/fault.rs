//! What Lua refuses although it fits the grammar.

use crate::scopes::{MAX_DEPTH, MAX_LOCALS, MAX_REGISTERS, MAX_UPVALUES};
use crate::tree::Attribute;

#[derive(Debug, Clone, Copy, thiserror::Error)]
pub enum Fault {
    #[error("unknown escape; a backslash itself is written `\\\\`")]
    UnknownEscape,
    #[error("`\\x` needs two hexadecimal digits")]
    ShortHexEscape,
    #[error("a decimal escape is one byte, so 255 at most")]
    LargeByte,
    #[error("`\\u` needs hexadecimal digits in braces, as in `\\u{{20AC}}`")]
    MalformedUnicodeEscape,
    #[error("a `\\u` escape is 7FFFFFFF at most")]
    LargeCodePoint,
    #[error("unknown attribute; there are `const` and `close`")]
    UnknownAttribute,
    #[error("only one variable in a list can be `<close>`")]
    SecondClose,
    #[error("cannot assign to this variable, as it is declared `<{}>`", .0.word())]
    ReadOnly(Attribute),
    #[error("only a variable or an entry of a table can be assigned to")]
    NotAssignable,
    #[error("this `break` is not inside a loop of its function")]
    StrayBreak,
    #[error("cannot use `...` here, as the function has no `...` among its parameters")]
    StrayVarargs,
    #[error("a function can have at most {MAX_LOCALS} local variables at a time")]
    TooManyLocals,
    #[error("a function can use at most {MAX_UPVALUES} outer variables")]
    TooManyUpvalues,
    #[error("these values and the local variables need more than Lua's {MAX_REGISTERS} registers")]
    TooManyValues,
    #[error("nested too deeply: Lua allows {MAX_DEPTH} levels of statements, operands and targets")]
    TooDeep,
}

impl Fault {
    /// Whether a lost or a stray `end` could be the true cause.
    pub fn depends_on_blocks(self) -> bool {
        matches!(
            self,
            Self::StrayBreak | Self::StrayVarargs | Self::ReadOnly(_) | Self::TooManyLocals
        )
    }
}
