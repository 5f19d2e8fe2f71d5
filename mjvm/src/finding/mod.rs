//! What `--verify` and `--check` report: a flaw, and the instruction that is probably behind it.

mod advice;
mod flaw;

use std::fmt;

use crate::{Address, Program};
pub(crate) use advice::UNPATCHED;
pub(crate) use flaw::{Flaw, Landing, Needed, Store, counted};

/// A place where code is untidy or wrong. It displays as what is wrong there.
///
/// ```
/// use mjvm::{Address, FindingKind, ObjectFile, Program};
///
/// // enter 0 0; const_1; store_0; exit; return
/// let bytes = b"MJ\0\0\0\x07\0\0\0\0\0\0\0\0\x30\0\0\x10\x07\x31\x2f";
/// let program = Program::new(ObjectFile::from_bytes(bytes)?, None);
/// let finding = &program.diagnose()[0];
/// assert_eq!(finding.kind(), FindingKind::Frame);
/// assert_eq!((finding.address(), finding.suspect()), (Address(4), Address(0)));
/// # Ok::<(), mjvm::LoadError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    address: Address,
    pub(crate) flaw: Flaw,
    suspect: Address,
    origin: Option<Origin>,
    /// Advice that knows more than the flaw's own.
    advice: Option<String>,
}

/// What a [`Finding`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FindingKind {
    /// A jump, a call or a method's end leads to the wrong place.
    Control,
    /// A local lies beyond its frame, or `enter`, `exit` and `return` do not pair up.
    Frame,
    /// A global lies beyond the static data.
    Global,
    /// The expression stack has too many or too few values.
    Balance,
    /// A value is of the wrong kind: a number, `null`, an object, or an array of words or bytes.
    Value,
    /// A field lies beyond its object.
    Field,
    /// A method table is missing or wrong.
    MethodTable,
    /// The code may be right, but it passes a limit of the course's VM.
    Limit,
    /// The code may be right, but only a run can tell what a virtual call does.
    Unproven,
}

/// The instruction that made what a [`Finding`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// What it made.
    pub made: Made,
    /// Where it is.
    pub address: Address,
}

/// What an [`Origin`] made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Made {
    /// A number, or a value of which no more is known.
    Value,
    /// An object, by `new`.
    Object,
    /// An array, by `newarray`.
    Array,
    /// A frame, by `enter`.
    Frame,
}

impl fmt::Display for Made {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Made::Value => "value",
            Made::Object => "object",
            Made::Array => "array",
            Made::Frame => "frame",
        })
    }
}

impl Finding {
    pub(crate) fn new(address: Address, flaw: Flaw) -> Self {
        Finding { address, flaw, suspect: address, origin: None, advice: None }
    }

    pub(crate) fn blame(self, suspect: Address) -> Self {
        Finding { suspect, ..self }
    }

    pub(crate) fn made(self, made: Made, address: Address) -> Self {
        Finding { origin: Some(Origin { made, address }), ..self }
    }

    pub(crate) fn advise(self, advice: impl Into<String>) -> Self {
        Finding { advice: Some(advice.into()), ..self }
    }

    /// The instruction at which the flaw shows.
    pub fn address(&self) -> Address {
        self.address
    }

    /// The instruction that is probably at fault. It is a guess, and may be the same one.
    pub fn suspect(&self) -> Address {
        self.suspect
    }

    /// The instruction that made the value or the frame, if one is concerned.
    pub fn origin(&self) -> Option<Origin> {
        self.origin
    }

    /// What it is about.
    pub fn kind(&self) -> FindingKind {
        self.flaw.kind()
    }

    /// What the compiler has likely got wrong.
    pub fn advice(&self) -> &str {
        self.advice.as_deref().unwrap_or(self.flaw.advice())
    }

    /// All of the above as up to four lines, with the instructions of the `program` that it is in.
    /// The suspect has a line of its own only if it is not the first line's instruction.
    pub fn report(&self, program: &Program) -> Vec<String> {
        let place = |address| program.settled().place(address);
        let mut lines = vec![format!("{}: {self}", place(self.address))];
        let suspect = (self.suspect != self.address)
            .then(|| format!("probably at fault: {}", place(self.suspect)));
        match (suspect, self.origin) {
            (Some(suspect), Some(Origin { made, address })) if address == self.suspect => {
                lines.push(format!("{suspect}, which made the {made}"));
            }
            (suspect, origin) => {
                lines.extend(suspect);
                lines.extend(origin.map(|Origin { made, address }| {
                    format!("the {made} was made at {}", place(address))
                }));
            }
        }
        lines.push(format!("help: {}", self.advice()));
        lines
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.flaw.fmt(f)
    }
}
