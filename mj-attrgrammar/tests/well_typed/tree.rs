//! The shape of the generated programs, and their source text.
//!
//! Every program has the same declarations: `int` globals, an `int` array, a `char` array, and a
//! ring of objects, one of each class `C0`, `C1`, `C2`. Only the bodies of the routines vary.
//! The extended edition adds `bool`s, constants, an enumeration and an abstract base class.

use std::fmt::{self, Display, Formatter};

use mj_attrgrammar::Edition;

/// The number of globals, of elements in each array, of classes and of objects.
pub const SIZE: usize = 3;
/// The variables of each routine: two parameters, a local, and a counter for each level of loop.
pub const LOCALS: [&str; 5] = ["p", "q", "v", "n0", "n1"];

/// The constants of the extended edition's programs.
pub const CONSTANTS: [(&str, i32); 5] =
    [("k0", 3), ("k1", 700), ("E.A", 0), ("E.B", 6), ("E.C", 7)];
const EXTENDED_DECLARATIONS: &str = "\
const int k0 = 3, k1 = 700; const bool on = true; enum E { A, B = 6, C } bool flag[];
abstract class Base { int x; { abstract int m0(int p, int q); abstract int m1(E p, E q); } }
class Is { { bool odd(int n) { return n % 2 != 0 ? true : false; } } } Is is;
";

pub struct Program {
    /// For each class, its version of the methods `m0`, `m1`, ..., where it has its own.
    /// A program without methods has no inheritance either: all its objects are of `C0`.
    pub methods: Vec<Vec<Option<Routine>>>,
    /// `f0`, `f1`, ...; `main` calls the last.
    pub functions: Vec<Routine>,
}

pub struct Routine {
    pub body: Vec<Statement>,
    pub result: Expr,
}

pub enum Statement {
    Assign(Variable, Expr),
    Compound(Variable, char, Expr),
    /// `++` for `+`, and `--` for `-`.
    Step(Variable, char),
    SetChar(Expr, Expr),
    Print(Expr, usize),
    Discard(Call),
    If(Condition, Vec<Statement>, Vec<Statement>),
    /// Runs at most twice, counting in this one of `LOCALS`.
    While(usize, Option<Condition>, Vec<Statement>),
    /// As `While`, with the count in its step. With no condition, a `break` ends it.
    For(usize, Option<Condition>, Vec<Statement>),
    /// Runs once or twice.
    Do(usize, Condition, Vec<Statement>),
    Switch(Expr, Vec<(i32, Vec<Statement>)>),
    SetFlag(usize, Truth),
    ReadFlag(usize),
    PrintTruth(Truth),
    Break,
    Continue,
    Return(Expr),
}

/// Facts joined by `&&`, joined by `||`.
pub struct Condition(pub Vec<Vec<Fact>>);

pub enum Fact {
    Compare(Expr, &'static str, Expr),
    Lone(Truth),
}

/// An expression of type `bool`.
pub enum Truth {
    Named(&'static str),
    Flag(usize),
    IsOdd(Expr),
    Choice(Condition, Box<[Truth; 2]>),
}

pub enum Expr {
    Number(i32),
    Variable(Variable),
    Char(Box<Expr>),
    Negate(Box<Expr>),
    Binary(Box<Expr>, char, Box<Expr>),
    Call(Call),
    /// One of `CONSTANTS`.
    Constant(usize),
    Length,
    /// `-` on a factor.
    Minus(Box<Expr>),
    Choice(Condition, Box<[Expr; 2]>),
}

pub enum Variable {
    Local(usize),
    Global(usize),
    Element(Box<Expr>),
    /// The field `x`, which all classes share.
    Shared(Object),
    /// The field `y`, by its bare name in a method of this class; each class declares its own.
    Hiding(usize),
}

pub enum Object {
    Implicit,
    This,
    Next,
    InRing(Box<Expr>),
}

/// A method of an object, or else a function; its number; the arguments.
pub struct Call(pub Option<Object>, pub usize, pub Box<[Expr; 2]>);

impl Program {
    pub fn source(&self, edition: Option<Edition>) -> String {
        let is_extended = edition == Some(Edition::Extended);
        let array = |ty, name| {
            if is_extended { format!("{ty} {name}[];") } else { format!("{ty}[] {name};") }
        };
        let mut text = String::from(if is_extended { "class P\n" } else { "program P\n" });
        text += &format!("int g0, g1, g2; {} {}\n", array("int", "a"), array("char", "s"));
        if self.methods.is_empty() {
            text += "class C0 { int x; C0 next; }\n";
        } else {
            text += EXTENDED_DECLARATIONS;
        }
        for (class, methods) in self.methods.iter().enumerate() {
            text += &match class {
                0 => "class C0 extends Base { int y; C0 next; {\n".into(),
                _ => format!("class C{class} extends C{} {{ int y; {{\n", class - 1),
            };
            for (number, method) in methods.iter().enumerate() {
                text.extend(method.iter().map(|method| format!("int m{number}{method}")));
            }
            text += "} }\n";
        }
        text += &(array("C0", "ring") + "\n{\n");
        for (number, function) in self.functions.iter().enumerate() {
            text += &format!("int f{number}{function}");
        }
        text += "void main() { a = new int[3]; s = new char[3]; ring = new C0[3];\n";
        text += if self.methods.is_empty() {
            "ring[0] = new C0; ring[1] = new C0; ring[2] = new C0;\n"
        } else {
            "ring[0] = new C0; ring[1] = new C1(); ring[2] = new C2; flag = new bool[3]; is = new Is;\n"
        };
        text += "ring[0].next = ring[1]; ring[1].next = ring[2]; ring[2].next = ring[0];\n";
        text += &format!("print(f{}(1, 2));\n", self.functions.len() - 1);
        for n in 0..SIZE {
            text += &format!("print(g{n}, 12); print(a[{n}], 12); print(ring[{n}].x, 12);\n");
        }
        text + "} }\n"
    }
}

fn joined<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

impl Display for Routine {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let body = joined(&self.body, "\n");
        writeln!(f, "(int p, int q) int v, n0, n1; {{\n{body}\nreturn {}; }}", self.result)
    }
}

impl Display for Statement {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Assign(target, value) => write!(f, "{target} = {value};"),
            Self::Compound(target, op, value) => write!(f, "{target} {op}= {value};"),
            Self::Step(target, op) => write!(f, "{target}{op}{op};"),
            Self::SetChar(index, value) => write!(f, "s[{index}] = chr({value});"),
            Self::Print(value, 0) => write!(f, "print({value});"),
            Self::Print(value, width) => write!(f, "print({value}, {width});"),
            Self::Discard(call) => write!(f, "{call};"),
            Self::If(condition, yes, no) => {
                write!(f, "if ({condition}) {{ {} }}", joined(yes, " "))?;
                if no.is_empty() { Ok(()) } else { write!(f, " else {{ {} }}", joined(no, " ")) }
            }
            Self::While(counter, condition, body) => {
                let (n, body) = (LOCALS[*counter], joined(body, " "));
                let test = condition.as_ref().map_or(format!("{n} < 2"), |c| c.bounded(n));
                write!(f, "{n} = 0; while ({test}) {{ {n} = {n} + 1; {body} }}")
            }
            Self::For(counter, condition, body) => {
                let (n, body) = (LOCALS[*counter], joined(body, " "));
                match condition {
                    Some(test) => {
                        write!(f, "for ({n} = 0; {}; {n}++) {{ {body} }}", test.bounded(n))
                    }
                    None => write!(f, "{n} = 0; for (;; {n}++) {{ if ({n} > 1) break; {body} }}"),
                }
            }
            Self::Do(counter, condition, body) => {
                let (n, body) = (LOCALS[*counter], joined(body, " "));
                write!(f, "{n} = 0; do {{ {n}++; {body} }} while ({});", condition.bounded(n))
            }
            Self::Switch(value, cases) => {
                let cases =
                    cases.iter().map(|(n, body)| format!("case {n}: {}", joined(body, " ")));
                write!(f, "switch ({value}) {{ {} }}", joined(cases, " "))
            }
            Self::SetFlag(n, value) => write!(f, "flag[{n}] = {value};"),
            Self::ReadFlag(n) => write!(f, "read(flag[{n}]);"),
            Self::PrintTruth(value) => write!(f, "print({value});"),
            Self::Continue => write!(f, "continue;"),
            Self::Break => write!(f, "break;"),
            Self::Return(value) => write!(f, "return {value};"),
        }
    }
}

impl Condition {
    fn terms(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|term| joined(term, " && "))
    }

    /// With a test of `counter` in front of each term.
    fn bounded(&self, counter: &str) -> String {
        joined(self.terms().map(|term| format!("{counter} < 2 && {term}")), " || ")
    }
}

impl Display for Fact {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Compare(x, op, y) => write!(f, "{} {op} {}", x.at_level(0), y.at_level(0)),
            Self::Lone(choice @ Truth::Choice(..)) => write!(f, "({choice})"),
            Self::Lone(truth) => write!(f, "{truth}"),
        }
    }
}

impl Display for Truth {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Named(name) => f.write_str(name),
            Self::Flag(n) => write!(f, "flag[{n}]"),
            Self::IsOdd(x) => write!(f, "is.odd({x})"),
            Self::Choice(test, results) => write!(f, "{test} ? {}", joined(results.iter(), " : ")),
        }
    }
}

impl Display for Condition {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&joined(self.terms(), " || "))
    }
}

impl Expr {
    /// How tightly it binds: -1 for `?:`, 0 for a Sum of the grammar, 1 for a Term, 2 for a Factor.
    fn level(&self) -> i8 {
        match self {
            Self::Choice(..) => -1,
            Self::Negate(_) | Self::Binary(_, '+' | '-', _) => 0,
            Self::Binary(..) => 1,
            _ => 2,
        }
    }

    /// With parentheses only where they are needed, so that precedence is put to the test.
    fn at_level(&self, level: i8) -> String {
        if self.level() < level { format!("({self})") } else { self.to_string() }
    }
}

impl Display for Expr {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(n) => write!(f, "{n}"),
            Self::Variable(variable) => write!(f, "{variable}"),
            Self::Char(index) => write!(f, "ord(s[{index}])"),
            Self::Negate(x) => write!(f, "- {}", x.at_level(1)),
            Self::Minus(x) => write!(f, "- {}", x.at_level(2)),
            Self::Constant(n) => f.write_str(CONSTANTS[*n].0),
            Self::Length => write!(f, "a.length"),
            Self::Choice(test, results) => write!(f, "{test} ? {}", joined(results.iter(), " : ")),
            Self::Binary(x, op, y) => {
                write!(f, "{} {op} {}", x.at_level(self.level()), y.at_level(self.level() + 1))
            }
            Self::Call(call) => write!(f, "{call}"),
        }
    }
}

impl Display for Variable {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Local(n) => f.write_str(LOCALS[*n]),
            Self::Global(n) => write!(f, "g{n}"),
            Self::Element(index) => write!(f, "a[{index}]"),
            Self::Shared(object) => write!(f, "{object}x"),
            Self::Hiding(_) => write!(f, "y"),
        }
    }
}

impl Display for Object {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Implicit => Ok(()),
            Self::This => write!(f, "this."),
            Self::Next => write!(f, "next."),
            Self::InRing(index) => write!(f, "ring[{index}]."),
        }
    }
}

impl Display for Call {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Call(receiver, number, arguments) = self;
        let arguments = joined(arguments.iter(), ", ");
        match receiver {
            Some(object) => write!(f, "{object}m{number}({arguments})"),
            None => write!(f, "f{number}({arguments})"),
        }
    }
}
