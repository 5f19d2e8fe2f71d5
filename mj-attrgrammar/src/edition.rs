//! What each edition has, and how much of it.

use mjvm::Edition;

use crate::diagnostic::Diagnostic;
use crate::span::Span;

/// A construct that some edition lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feature {
    ClassHeader,
    BracketsAfterType,
    BracketsAfterName,
    Increment,
    Break,
    Logic,
    BlockComment,
    ReferenceResult,
    ClassMethods,
    Inheritance,
    Eol,
    CompoundAssignment,
    Const,
    ConstantList,
    Bool,
    Enum,
    Abstract,
    For,
    Do,
    Switch,
    Continue,
    Choice,
    NewWithParentheses,
    InnerMinus,
    Length,
    FindAny,
    Map,
    FromEnd,
    Set,
    MapSum,
    Interface,
}

impl Feature {
    fn describe(self) -> (&'static str, &'static [Edition]) {
        use Edition::{Classic, Extended, Handout};
        match self {
            Self::ClassHeader => ("the header `class P`", &[Extended]),
            Self::BracketsAfterType => ("the array spelling `int[] a`", &[Handout, Classic]),
            Self::BracketsAfterName => ("the array spelling `int a[]`", &[Extended]),
            Self::Increment => ("`++` or `--`", &[Classic, Extended]),
            Self::Break => ("`break`", &[Classic, Extended]),
            Self::Logic => ("`&&` or `||`", &[Classic, Extended]),
            Self::BlockComment => ("`/* */` comments", &[Classic, Extended]),
            Self::ReferenceResult => ("results of a reference type", &[Classic, Extended]),
            Self::ClassMethods => ("methods in classes", &[Extended]),
            Self::Inheritance => ("`extends`", &[Extended]),
            Self::Eol => ("`eol`", &[Extended]),
            Self::CompoundAssignment => ("compound assignment", &[Classic, Extended]),
            Self::Const => ("`const`", &[Extended]),
            Self::ConstantList => ("several constants in one declaration", &[Extended]),
            Self::Bool => ("`bool`, `true` and `false`", &[Extended]),
            Self::Enum => ("`enum`", &[Extended]),
            Self::Abstract => ("`abstract`", &[Extended]),
            Self::For => ("`for`", &[Extended]),
            Self::Do => ("`do`", &[Extended]),
            Self::Switch => ("`switch`", &[Extended]),
            Self::Continue => ("`continue`", &[Extended]),
            Self::Choice => ("`?:`", &[Extended]),
            Self::NewWithParentheses => ("the spelling `new C()`", &[Extended]),
            Self::InnerMinus => ("a `-` sign after an operator", &[Extended]),
            Self::Length => ("the spelling `a.length`", &[Extended]),
            Self::FindAny => ("`a.findAny(e)`", &[Extended]),
            Self::Map => ("`a.map(x => e)`", &[Extended]),
            Self::FromEnd => ("indexes from the end, `a[~i]`", &[Classic]),
            Self::Set => ("the type `set`", &[Extended]),
            Self::MapSum => ("`f map a`", &[Extended]),
            Self::Interface => ("`interface`", &[Extended]),
        }
    }

    pub fn is_only_in_belgrade(self) -> bool {
        self.describe().1 == [Edition::Extended]
    }

    /// The error for using this feature in `edition`, unless the edition has it.
    pub fn refusal(self, edition: Edition, at: Span) -> Option<Diagnostic> {
        let (what, editions) = self.describe();
        if editions.contains(&edition) {
            return None;
        }
        let names: Vec<_> = editions.iter().map(|edition| edition.name()).collect();
        let verb = if names.len() == 1 { "edition does" } else { "editions do" };
        let elsewhere = format!("the {} {verb}", names.join(" and "));
        let message = format!("the {edition} edition does not have {what}; {elsewhere}");
        Some(Diagnostic::error(at, message))
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Course {
    Belgrade,
    Linz,
}

/// The message for a feature that `course` once had, and that no edition has.
pub fn not_in_mjc(feature: &str, course: Course) -> String {
    format!("mjc does not have {feature}, a feature of one year's {course:?} course")
}

/// Whether `edition` reserves a word that another edition leaves free.
pub fn reserves(edition: Edition, word: &str) -> bool {
    match word {
        "program" => edition != Edition::Extended,
        "break" => edition != Edition::Handout,
        "extends" => edition == Edition::Extended,
        _ => false,
    }
}

pub fn is_ever_reserved(word: &str) -> bool {
    Edition::ALL.into_iter().any(|edition| reserves(edition, word))
}

/// The implementation restrictions, from section A.5 of each definition.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub locals: usize,
    pub globals: usize,
    pub members: usize,
    pub code_bytes: Option<usize>,
}

impl Limits {
    /// What the reference VMs can address, as they read every operand as signed.
    pub const SIGNED: Limits =
        Limits { locals: 127, globals: 32_767, members: 32_767, code_bytes: None };

    /// What the operands can hold. The definitions say 256 locals, but `enter` counts in a byte.
    pub const UNSIGNED: Limits =
        Limits { locals: 255, globals: 65_536, members: 65_536, code_bytes: None };

    pub fn of(edition: Option<Edition>) -> Limits {
        match edition {
            None => Limits::UNSIGNED,
            Some(Edition::Handout) => Limits::SIGNED,
            Some(_) => Limits { code_bytes: Some(8 * 1024), ..Limits::UNSIGNED },
        }
    }
}
