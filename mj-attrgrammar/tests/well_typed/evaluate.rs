//! What a generated program means, worked out from its tree with no compiler and no VM.

use mjvm::Cause;

use crate::tree::{
    CONSTANTS, Call, Condition, Expr, Fact, LOCALS, Object, Program, Routine, SIZE, Statement,
    Truth, Variable,
};

/// The input repeats these numbers.
pub const INPUT: [i32; 3] = [1, 0, 1];

struct Machine<'a> {
    numbers_read: usize,
    flags: [bool; SIZE],
    program: &'a Program,
    output: String,
    globals: [i32; SIZE],
    ints: [i32; SIZE],
    chars: [i8; SIZE],
    /// By object, the field `x`; by object and declaring class, the field `y`.
    shared: [i32; SIZE],
    hiding: [[i32; SIZE]; SIZE],
    locals: [i32; LOCALS.len()],
    this: usize,
}

/// Why a statement does not run on into the next.
enum Leave {
    Break,
    Continue,
    Return(i32),
    Error(Cause),
}

type Flow<T> = Result<T, Leave>;

/// A variable whose designator has been evaluated. An index is checked only when it is used.
#[derive(Clone, Copy)]
enum Cell {
    Local(usize),
    Global(usize),
    Element(i32),
    Shared(usize),
    Hiding(usize),
}

pub fn run(program: &Program) -> (String, Option<Cause>) {
    let mut machine = Machine {
        program,
        numbers_read: 0,
        flags: [false; SIZE],
        output: String::new(),
        globals: [0; SIZE],
        ints: [0; SIZE],
        chars: [0; SIZE],
        shared: [0; SIZE],
        hiding: [[0; SIZE]; SIZE],
        locals: [0; LOCALS.len()],
        this: 0,
    };
    match machine.routine(program.functions.last().unwrap(), 0, [1, 2]) {
        Ok(result) => {
            let Machine { output, globals, ints, shared, .. } = machine;
            let state =
                (0..SIZE).map(|n| format!("{:12}{:12}{:12}", globals[n], ints[n], shared[n]));
            (format!("{output}{result}{}", state.collect::<String>()), None)
        }
        Err(Leave::Error(cause)) => (machine.output, Some(cause)),
        Err(_) => unreachable!("jumps end within their routine"),
    }
}

fn checked(index: i32) -> Flow<usize> {
    let outside = Cause::IndexOutOfBounds { index, length: SIZE as i32 };
    usize::try_from(index).ok().filter(|&index| index < SIZE).ok_or(Leave::Error(outside))
}

fn apply(x: i32, op: char, y: i32) -> Flow<i32> {
    Ok(match op {
        '+' => x.wrapping_add(y),
        '-' => x.wrapping_sub(y),
        '*' => x.wrapping_mul(y),
        _ if y == 0 => return Err(Leave::Error(Cause::DivisionByZero)),
        '/' => x.wrapping_div(y),
        _ => x.wrapping_rem(y),
    })
}

impl Machine<'_> {
    fn routine(&mut self, routine: &Routine, this: usize, [p, q]: [i32; 2]) -> Flow<i32> {
        let caller = (self.locals, self.this);
        (self.locals, self.this) = ([p, q, 0, 0, 0], this);
        let result = match self.block(&routine.body) {
            Ok(()) => self.expr(&routine.result),
            Err(Leave::Return(value)) => Ok(value),
            Err(other) => Err(other),
        };
        (self.locals, self.this) = caller;
        result
    }

    fn block(&mut self, block: &[Statement]) -> Flow<()> {
        block.iter().try_for_each(|statement| self.statement(statement))
    }

    fn statement(&mut self, statement: &Statement) -> Flow<()> {
        match statement {
            Statement::Assign(target, value) => {
                let (cell, value) = (self.locate(target)?, self.expr(value)?);
                *self.cell(cell)? = value;
            }
            Statement::Compound(target, op, value) => self.update(target, *op, value)?,
            Statement::Step(target, op) => self.update(target, *op, &Expr::Number(1))?,
            Statement::SetChar(index, value) => {
                let (index, value) = (self.expr(index)?, self.expr(value)?);
                self.chars[checked(index)?] = value as i8;
            }
            Statement::Print(value, width) => {
                let value = self.expr(value)?;
                self.output += &format!("{value:width$}");
            }
            Statement::Discard(call) => _ = self.call(call)?,
            Statement::If(condition, yes, no) => {
                let branch = if self.holds(condition)? { yes } else { no };
                self.block(branch)?;
            }
            Statement::While(counter, condition, body)
            | Statement::For(counter, condition, body) => {
                self.locals[*counter] = 0;
                while self.goes_on(*counter, condition.as_ref())? && self.round(*counter, body)? {}
            }
            Statement::Do(counter, condition, body) => {
                self.locals[*counter] = 0;
                while self.round(*counter, body)? && self.goes_on(*counter, Some(condition))? {}
            }
            Statement::Switch(value, cases) => {
                let value = self.expr(value)?;
                let mut taken = cases.iter().skip_while(|(number, _)| *number != value);
                match taken.try_for_each(|(_, body)| self.block(body)) {
                    Err(Leave::Break) => {}
                    other => other?,
                }
            }
            Statement::SetFlag(n, value) => self.flags[*n] = self.truth(value)?,
            Statement::ReadFlag(n) => {
                self.flags[*n] = INPUT[self.numbers_read % INPUT.len()] != 0;
                self.numbers_read += 1;
            }
            Statement::PrintTruth(value) => {
                let digit = if self.truth(value)? { '1' } else { '0' };
                self.output.push(digit);
            }
            Statement::Continue => return Err(Leave::Continue),
            Statement::Break => return Err(Leave::Break),
            Statement::Return(value) => return Err(Leave::Return(self.expr(value)?)),
        }
        Ok(())
    }

    fn goes_on(&mut self, counter: usize, condition: Option<&Condition>) -> Flow<bool> {
        Ok(self.locals[counter] < 2 && condition.map_or(Ok(true), |c| self.holds(c))?)
    }

    /// Runs a loop's body, which never looks at the counter. Gives whether no `break` ended it.
    fn round(&mut self, counter: usize, body: &[Statement]) -> Flow<bool> {
        self.locals[counter] += 1;
        match self.block(body) {
            Ok(()) | Err(Leave::Continue) => Ok(true),
            Err(Leave::Break) => Ok(false),
            Err(other) => Err(other),
        }
    }

    fn update(&mut self, target: &Variable, op: char, value: &Expr) -> Flow<()> {
        let cell = self.locate(target)?;
        let new = apply(*self.cell(cell)?, op, self.expr(value)?)?;
        *self.cell(cell)? = new;
        Ok(())
    }

    fn holds(&mut self, condition: &Condition) -> Flow<bool> {
        'terms: for term in &condition.0 {
            for fact in term {
                if !self.fact(fact)? {
                    continue 'terms;
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn fact(&mut self, fact: &Fact) -> Flow<bool> {
        let (op, order) = match fact {
            Fact::Lone(truth) => return self.truth(truth),
            Fact::Compare(x, op, y) => (*op, self.expr(x)?.cmp(&self.expr(y)?)),
        };
        Ok(match op {
            "==" => order.is_eq(),
            "!=" => order.is_ne(),
            "<" => order.is_lt(),
            "<=" => order.is_le(),
            ">" => order.is_gt(),
            _ => order.is_ge(),
        })
    }

    fn choose<'t, T>(&mut self, condition: &Condition, [yes, no]: &'t [T; 2]) -> Flow<&'t T> {
        Ok(if self.holds(condition)? { yes } else { no })
    }

    fn truth(&mut self, truth: &Truth) -> Flow<bool> {
        match truth {
            Truth::Named(name) => Ok(*name != "false"),
            Truth::Flag(n) => Ok(self.flags[*n]),
            Truth::IsOdd(x) => Ok(self.expr(x)? % 2 != 0),
            Truth::Choice(test, results) => self.choose(test, results).and_then(|x| self.truth(x)),
        }
    }

    fn expr(&mut self, expr: &Expr) -> Flow<i32> {
        match expr {
            Expr::Number(n) => Ok(*n),
            Expr::Variable(variable) => {
                self.locate(variable).and_then(|cell| Ok(*self.cell(cell)?))
            }
            Expr::Char(index) => checked(self.expr(index)?).map(|index| self.chars[index].into()),
            Expr::Constant(n) => Ok(CONSTANTS[*n].1),
            Expr::Length => Ok(SIZE as i32),
            Expr::Choice(test, results) => self.choose(test, results).and_then(|x| self.expr(x)),
            Expr::Negate(x) | Expr::Minus(x) => Ok(self.expr(x)?.wrapping_neg()),
            Expr::Binary(x, op, y) => apply(self.expr(x)?, *op, self.expr(y)?),
            Expr::Call(call) => self.call(call),
        }
    }

    fn call(&mut self, Call(receiver, number, arguments): &Call) -> Flow<i32> {
        let this = receiver.as_ref().map(|object| self.object(object)).transpose()?;
        let arguments = [self.expr(&arguments[0])?, self.expr(&arguments[1])?];
        let Program { methods, functions } = self.program;
        // Object n is of class n, which extends class n - 1.
        let routine = match this {
            Some(class) => methods[..=class].iter().rev().find_map(|own| own[*number].as_ref()),
            None => functions.get(*number),
        };
        self.routine(routine.unwrap(), this.unwrap_or(0), arguments)
    }

    fn object(&mut self, object: &Object) -> Flow<usize> {
        match object {
            Object::Implicit | Object::This => Ok(self.this),
            Object::Next => Ok((self.this + 1) % SIZE),
            Object::InRing(index) => checked(self.expr(index)?),
        }
    }

    fn locate(&mut self, variable: &Variable) -> Flow<Cell> {
        Ok(match variable {
            Variable::Local(n) => Cell::Local(*n),
            Variable::Global(n) => Cell::Global(*n),
            Variable::Element(index) => Cell::Element(self.expr(index)?),
            Variable::Shared(object) => Cell::Shared(self.object(object)?),
            Variable::Hiding(class) => Cell::Hiding(*class),
        })
    }

    fn cell(&mut self, cell: Cell) -> Flow<&mut i32> {
        Ok(match cell {
            Cell::Local(n) => &mut self.locals[n],
            Cell::Global(n) => &mut self.globals[n],
            Cell::Element(index) => &mut self.ints[checked(index)?],
            Cell::Shared(object) => &mut self.shared[object],
            Cell::Hiding(class) => &mut self.hiding[self.this][class],
        })
    }
}
