//! The MicroJava virtual machine.
#![allow(dead_code)]

mod assembler;
mod console;
mod decode;
mod edition;
mod error;
mod heap;
mod instruction;
mod method_table;
mod object;
mod opcode;
mod options;
mod program;
mod stack_engine;

pub use assembler::{AssembleError, AssembleErrorKind, Assembler, Assembly, Label};
pub use decode::{DecodeError, Decoded};
pub use edition::{Edition, UnknownEdition};
pub use error::{Cause, RunError};
pub use instruction::{Address, Condition, Element, Instruction, MethodName, Operator};
pub use object::{LoadError, ObjectFile};
pub use options::{Engine, Limits};
pub use program::Program;
