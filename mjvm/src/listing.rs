//! The code as text.

use std::fmt;

use crate::{Address, DecodeError, Instruction, Program};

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

        let reachable = &self.0.analysis().sites;
        let mut address = Address(0);
        while address.index() < object.code().len() {
            // Junk is decoded only up to the next reachable instruction, which it must not hide.
            let fence = reachable.range(Address(address.0 + 1)..).next();
            let fence = fence.map_or(object.code().len(), |(start, _)| start.index());
            let bytes = match self.0.decode_within(address, fence) {
                Ok(decoded) => {
                    if address.0 == 0 || matches!(decoded.instruction, Instruction::Enter { .. }) {
                        writeln!(f)?;
                    }
                    writeln!(f, "{address:5}: {decoded}")?;
                    address = decoded.next;
                    continue;
                }
                Err(DecodeError::Cut) => address.index()..fence,
                Err(_) => address.index()..address.index() + 1,
            };
            for byte in &object.code()[bytes] {
                writeln!(f, "{address:5}: (byte {byte})")?;
                address.0 += 1;
            }
        }
        Ok(())
    }
}
