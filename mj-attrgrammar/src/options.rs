//! The language that a program is held to, and the machine that it is encoded for.

use std::fmt;
use std::str::FromStr;

use mjvm::Edition;

/// The choices for [`compile_with`](crate::compile_with).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Holds the program to this edition's syntax, conditions and limits. `None` takes all three.
    pub edition: Option<Edition>,
    /// The machine to encode for. `None` is the edition's, or else the one that suits the program.
    pub vm: Option<Vm>,
}

/// A course's virtual machine.
///
/// ```
/// use mj_attrgrammar::{Edition, Vm};
/// assert_eq!("linz".parse(), Ok(Vm::Linz));
/// assert_eq!(Vm::Belgrade.edition(), Edition::Extended);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Vm {
    /// The lab handout's `MJ.Run`
    Handout,
    /// `ssw.mj.Run`
    Linz,
    /// `rs.etf.pp1.mj.runtime.Run`
    Belgrade,
}

impl Vm {
    /// Every machine, smallest first.
    pub const ALL: [Vm; 3] = [Vm::Handout, Vm::Linz, Vm::Belgrade];

    /// The edition that has this machine, as `mjvm` names it.
    pub fn edition(self) -> Edition {
        match self {
            Vm::Handout => Edition::Handout,
            Vm::Linz => Edition::Classic,
            Vm::Belgrade => Edition::Extended,
        }
    }
}

impl From<Edition> for Vm {
    fn from(edition: Edition) -> Vm {
        match edition {
            Edition::Handout => Vm::Handout,
            Edition::Classic => Vm::Linz,
            Edition::Extended => Vm::Belgrade,
        }
    }
}

impl fmt::Display for Vm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Vm::Handout => "handout",
            Vm::Linz => "Linz",
            Vm::Belgrade => "Belgrade",
        })
    }
}

impl FromStr for Vm {
    type Err = UnknownVm;

    fn from_str(name: &str) -> Result<Vm, UnknownVm> {
        Vm::ALL.into_iter().find(|vm| vm.to_string().eq_ignore_ascii_case(name)).ok_or(UnknownVm)
    }
}

/// A name that is not a [`Vm`]'s.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct UnknownVm;

impl fmt::Display for UnknownVm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the machines are handout, linz and belgrade")
    }
}

impl std::error::Error for UnknownVm {}
