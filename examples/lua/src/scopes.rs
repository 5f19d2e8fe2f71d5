//! What Lua's rules need to know of the variables, loops and functions around a place.

use crate::fault::Fault;
use crate::tree::{Attribute, Expr, ExprKind, Local, Span};

/// How deep `luac` lets statements and expressions nest.
pub const MAX_DEPTH: usize = 198;

// Lua's limits for one function.
pub const MAX_LOCALS: usize = 200;
pub const MAX_UPVALUES: usize = 255;
pub const MAX_REGISTERS: usize = 254;

/// A `for` loop, as the number of variables in which Lua keeps its state.
#[derive(Clone, Copy)]
pub enum Loop {
    Numeric = 3,
    Generic = 4,
}

/// Whether a function is declared with a `:`, and so has a parameter `self`.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Plain,
    Method,
}

#[derive(Clone, Copy)]
enum Variable {
    Declared(Local),
    /// The `self` of a method.
    Receiver,
    LoopState,
}

impl Variable {
    fn is_named(self, name: &str, text: &str) -> bool {
        match self {
            Self::Declared(local) => local.name.of(text) == name,
            Self::Receiver => name == "self",
            Self::LoopState => false,
        }
    }

    fn attribute(self) -> Option<Attribute> {
        if let Self::Declared(local) = self { local.attribute } else { None }
    }

    /// Lua may put a constant's value wherever it is used. It then needs no register or upvalue.
    fn is_stored(self) -> bool {
        self.attribute() != Some(Attribute::Const)
    }
}

#[derive(Default)]
struct Function {
    /// Its variables start at this index.
    first: usize,
    /// Those from this index on are declared, but their scope has not begun.
    hidden: usize,
    is_vararg: bool,
    in_loop: bool,
    /// The outer variables that it uses. `None` is the table of globals.
    upvalues: Vec<Option<usize>>,
}

/// What the end of a block restores.
pub struct Scope {
    variables: usize,
    in_loop: bool,
}

pub struct Scopes<'src> {
    text: &'src str,
    variables: Vec<Variable>,
    function: Function,
    enclosing: Vec<Function>,
    /// Until a variable has an attribute, an assignment need not look its target up.
    has_attributes: bool,
}

impl<'src> Scopes<'src> {
    pub fn new(text: &'src str) -> Self {
        let function = Function { is_vararg: true, ..Function::default() };
        Self {
            text,
            variables: Vec::with_capacity(64),
            function,
            enclosing: Vec::new(),
            has_attributes: false,
        }
    }

    pub fn open(&self) -> Scope {
        Scope { variables: self.variables.len(), in_loop: self.function.in_loop }
    }

    pub fn open_loop(&mut self) -> Scope {
        let scope = self.open();
        self.function.in_loop = true;
        scope
    }

    pub fn close(&mut self, scope: Scope) {
        self.variables.truncate(scope.variables);
        self.function.in_loop = scope.in_loop;
        self.reveal();
    }

    pub fn open_function(&mut self, form: Form) {
        let first = self.variables.len();
        let inner = Function { first, hidden: first, ..Function::default() };
        self.enclosing.push(std::mem::replace(&mut self.function, inner));
        self.variables.extend((form == Form::Method).then_some(Variable::Receiver));
    }

    pub fn allow_varargs(&mut self) {
        self.function.is_vararg = true;
    }

    /// Says whether the function took `...`.
    pub fn close_function(&mut self) -> bool {
        let inner = std::mem::replace(&mut self.function, self.enclosing.pop().unwrap_or_default());
        self.variables.truncate(inner.first);
        inner.is_vararg
    }

    /// Adds a variable, which stays hidden until [`Self::reveal`].
    pub fn declare(&mut self, local: Local) -> Result<(), Fault> {
        self.has_attributes |= local.attribute.is_some();
        let closes = |attribute| attribute == Some(Attribute::Close);
        let is_second = closes(local.attribute)
            && self.variables[self.function.hidden..].iter().any(|v| closes(v.attribute()));
        self.add(Variable::Declared(local))?;
        if is_second { Err(Fault::SecondClose) } else { Ok(()) }
    }

    pub fn reserve(&mut self, kind: Loop) -> Result<(), Fault> {
        (0..kind as usize).try_for_each(|_| self.add(Variable::LoopState))
    }

    /// Only the first variable too many is a fault. Later ones are dropped, so look-ups stay short.
    fn add(&mut self, variable: Variable) -> Result<(), Fault> {
        let count = self.variables.len() - self.function.first;
        if count <= MAX_LOCALS {
            self.variables.push(variable);
        }
        if count == MAX_LOCALS { Err(Fault::TooManyLocals) } else { Ok(()) }
    }

    /// Begins the scope of the variables that have been declared.
    pub fn reveal(&mut self) {
        self.function.hidden = self.variables.len();
    }

    /// The index of the variable that `name` means, unless it is a global.
    fn find(&self, name: &str) -> Option<usize> {
        let functions = self.enclosing.iter().chain([&self.function]);
        let mut visible = functions.flat_map(|function| function.first..function.hidden);
        visible.rfind(|&index| self.variables[index].is_named(name, self.text))
    }

    /// Only so many outer variables can make too many upvalues. With fewer, none are counted.
    pub fn may_run_out_of_upvalues(&self) -> bool {
        self.function.first >= MAX_UPVALUES
    }

    /// Makes `name` an upvalue of each function between its declaration and here.
    #[cold]
    pub fn capture(&mut self, name: Span) -> Result<(), Fault> {
        // A global `x` is short for `_ENV.x`.
        let found = self.find(name.of(self.text)).or_else(|| self.find("_ENV"));
        if found.is_some_and(|index| !self.variables[index].is_stored()) {
            return Ok(());
        }
        let mut verdict = Ok(());
        for Function { first, upvalues, .. } in
            self.enclosing.iter_mut().chain([&mut self.function])
        {
            let is_outer = found.is_none_or(|index| index < *first);
            if is_outer && upvalues.len() <= MAX_UPVALUES && !upvalues.contains(&found) {
                upvalues.push(found);
                if upvalues.len() > MAX_UPVALUES {
                    verdict = Err(Fault::TooManyUpvalues);
                }
            }
        }
        verdict
    }

    pub fn may_assign(&self, target: &Expr<'_>) -> Result<(), Fault> {
        match target.kind {
            ExprKind::Name if self.has_attributes => {
                let found = self.find(target.span.of(self.text));
                let attribute = found.and_then(|index| self.variables[index].attribute());
                attribute.map_or(Ok(()), |attribute| Err(Fault::ReadOnly(attribute)))
            }
            ExprKind::Call(..) | ExprKind::Parenthesised(_) => Err(Fault::NotAssignable),
            _ => Ok(()),
        }
    }

    pub fn may_break(&self) -> Result<(), Fault> {
        if self.function.in_loop { Ok(()) } else { Err(Fault::StrayBreak) }
    }

    pub fn may_use_varargs(&self) -> Result<(), Fault> {
        if self.function.is_vararg { Ok(()) } else { Err(Fault::StrayVarargs) }
    }

    /// Whether there are registers for so many values besides the variables.
    pub fn may_hold(&self, values: usize) -> Result<(), Fault> {
        let Function { first, hidden, .. } = self.function;
        let stored = || self.variables[first..hidden].iter().filter(|v| v.is_stored()).count();
        let fits = values + MAX_LOCALS <= MAX_REGISTERS || values + stored() <= MAX_REGISTERS;
        if fits { Ok(()) } else { Err(Fault::TooManyValues) }
    }
}
