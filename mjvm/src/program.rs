//! A loaded program.

use std::io::{Read, Write};

use crate::console::Console;
use crate::decode::{decode, guess_dialect};
use crate::edition::Dialect;
use crate::{
    Address, DecodeError, Decoded, Edition, Engine, Limits, ObjectFile, RunError, stack_engine,
};

/// An object file, ready to run.
#[derive(Debug)]
pub struct Program {
    object: ObjectFile,
    dialect: Dialect,
}

impl Program {
    /// Loads code that was written for `edition`; `None` tells the encoding from the code.
    pub fn new(object: ObjectFile, edition: Option<Edition>) -> Self {
        let dialect = edition.map_or_else(|| guess_dialect(&object), Dialect::Known);
        Program { object, dialect }
    }

    /// The instruction at `address`.
    pub fn decode(&self, address: Address) -> Result<Decoded, DecodeError> {
        decode(self.object.code(), address, self.dialect)
    }

    /// Whether [`Engine::Fast`] runs this program itself. There is no fast engine yet.
    pub fn runs_on_fast_engine(&self) -> bool {
        false
    }

    /// Runs the program.
    pub fn run(
        &self,
        mut input: impl Read,
        mut output: impl Write,
        limits: &Limits,
        _engine: Engine,
    ) -> Result<(), RunError> {
        let mut console = Console::new(&mut input, &mut output);
        let ended = stack_engine::run(&self.object, self.dialect, &mut console, limits, None);
        let flushed = console.flush();
        let address = ended?;
        flushed.map_err(|cause| RunError {
            cause,
            address,
            calls: Vec::new(),
        })
    }
}
