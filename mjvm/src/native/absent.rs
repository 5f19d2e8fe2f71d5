//! Stands in for the native engine where it is not built.

use std::convert::Infallible;
use std::sync::Arc;

use crate::fast::code::Code;
use crate::fast::cpu::{Machine, Step};

pub(crate) const IS_BUILT: bool = false;

pub(crate) fn run(machine: &mut Machine, _: &Arc<Code>, _: Option<u32>) -> Step<Infallible> {
    crate::fast::interpret(machine)
}
