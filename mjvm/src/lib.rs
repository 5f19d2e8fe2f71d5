//! A virtual machine for MicroJava, the language of many compiler courses.
//!
//! An [`Assembler`] encodes [`Instruction`]s into an [`ObjectFile`] for any [`Edition`], and a
//! [`Program`] lists, verifies, checks and runs one. The caller supplies input, output and [`Limits`].
//! A [`Stepper`] goes through a run one instruction at a time, forwards and backwards.
//!
//! ```
//! use mjvm::{Assembler, Edition, Engine, Instruction::*, Limits, Operator, Program};
//!
//! let mut code = Assembler::new();
//! let main = code.label();
//! code.bind(main);
//! let enter = Enter { params: 0, locals: 0 };
//! for instruction in [enter, Read, Dup, Arithmetic(Operator::Mul), Const(5), Print, Exit, Return] {
//!     code.push(instruction);
//! }
//! let object = code.assemble(Edition::Classic, main, 0)?.object;
//!
//! let mut output = Vec::new();
//! Program::new(object, None).run(&b"12\n"[..], &mut output, &Limits::default(), Engine::Native)?;
//! assert_eq!(output, b"  144");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! There are two default features: `cli` brings the command's dependencies, and `native` brings
//! Cranelift for [`Engine::Native`].

#![deny(unsafe_code)]
#![warn(missing_docs)]

mod assembler;
mod backlog;
mod console;
mod decode;
mod edition;
mod error;
mod fast;
mod finding;
mod heap;
mod instruction;
mod listing;
mod method_table;
// `Cargo.toml` names the same systems.
#[cfg_attr(
    not(all(
        feature = "native",
        any(
            all(
                unix,
                any(target_arch = "x86_64", target_arch = "aarch64", target_arch = "riscv64")
            ),
            all(windows, target_arch = "x86_64")
        )
    )),
    path = "native/absent.rs"
)]
mod native;
mod object;
mod opcode;
mod options;
mod program;
mod stack_engine;
mod trace;
mod verify;
mod watch;

pub use assembler::{AssembleError, AssembleErrorKind, Assembler, Assembly, Label};
pub use decode::{DecodeError, Decoded};
pub use edition::{Edition, UnknownEdition};
pub use error::{Cause, RunError};
pub use finding::{Finding, FindingKind, Made, Origin};
pub use instruction::{Address, Condition, Element, Instruction, MethodName, Operator};
pub use listing::Listing;
pub use object::{LoadError, ObjectFile};
pub use options::{Engine, Limits};
pub use program::Program;
pub use trace::Trace;
pub use watch::{Block, BlockId, Contents, CourseLimits, Frame, Stepper, Value, ValueKind};
