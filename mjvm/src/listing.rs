//! The code as text.

use std::fmt;

use crate::finding::counted;
use crate::{Address, Edition, Instruction, Program};

/// Displays a program's header and code, one instruction a line.
///
/// ```
/// use mjvm::{ObjectFile, Program};
///
/// let object = ObjectFile::from_bytes(b"MJ\0\0\0\x05\0\0\0\0\0\0\0\0\x30\0\0\x31\x2f")?;
/// let listing = Program::new(object, None).listing().to_string();
/// assert!(listing.ends_with("    0: enter 0 0\n    3: exit\n    4: return\n"));
/// # Ok::<(), mjvm::LoadError>(())
/// ```
#[derive(Debug)]
pub struct Listing<'program>(pub(crate) &'program Program);

impl fmt::Display for Listing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let object = self.0.object();
        writeln!(f, "code size: {} bytes", object.code().len())?;
        writeln!(f, "data size: {} words", object.data_words())?;
        writeln!(f, "main pc:   {}", object.start())?;

        let program = self.0.settled();
        let mut address = Address(0);
        while let Some(byte) = object.code().get(address.index()) {
            let Some(decoded) = program.outline().instructions.get(&address) else {
                writeln!(f, "{address:5}: (byte {byte})")?;
                address.0 += 1;
                continue;
            };
            if address.0 == 0 || matches!(decoded.instruction, Instruction::Enter { .. }) {
                writeln!(f)?;
            }
            match encoded_operand(program, address, &decoded.instruction) {
                Some(operand) => {
                    writeln!(f, "{address:5}: {:<12} ({operand})", decoded.to_string())?
                }
                None => writeln!(f, "{address:5}: {decoded}")?,
            }
            address = decoded.next;
        }
        Ok(())
    }
}

/// The number that the compiler computed, where the instruction shows it in another form.
fn encoded_operand(
    program: &Program,
    address: Address,
    instruction: &Instruction<Address>,
) -> Option<String> {
    let operand = *program.object().code()[address.index() + 1..].first_chunk()?;
    match (instruction, program.edition()) {
        (_, Some(Edition::Handout)) => None,
        (Instruction::Jump(_) | Instruction::JumpIf(..) | Instruction::Call(_), _) => {
            Some(format!("offset {:+}", i16::from_be_bytes(operand)))
        }
        (Instruction::New(_), Some(Edition::Extended)) => {
            Some(counted(u16::from_be_bytes(operand).into(), "byte"))
        }
        _ => None,
    }
}
