//! The native engine: the fast engine, with its hot register code compiled by Cranelift.
//!
//! Machine code handles only the usual case. When a check fails, or a method is not compiled, or
//! a limit is near, it *exits*: each native call saves its live values and returns, the values
//! go into the fast engine's frames, and that engine carries on from just before the doubt. So
//! errors, their addresses and their lists of calls are all the fast engine's own.
//!
//! - [`tier`] watches the run, and decides what to compile and when to enter it, as long
//!   as the [`assumptions`] hold.
//! - [`survey`] looks at the whole program, [`flow`] at one method, and [`action`] splits fused
//!   instructions into simple ones.
//! - [`emit`] writes Cranelift's IR, [`compiler`] has it compiled, and [`worker`] finds the
//!   thread and the time for that.
//! - [`runtime`] loads and enters machine code, and holds all the `unsafe`.
//! - [`exits`] rebuilds the fast engine's frames.

mod action;
mod assumptions;
mod compiler;
mod emit;
mod exits;
mod flow;
#[allow(unsafe_code)]
mod runtime;
mod survey;
mod tier;
mod worker;

pub(crate) use tier::run;

pub(crate) const IS_BUILT: bool = true;
