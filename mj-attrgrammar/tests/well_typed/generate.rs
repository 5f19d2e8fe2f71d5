//! Random programs that end: loops are counted, and a routine calls only earlier ones.

use fastrand::Rng;
use mj_attrgrammar::Edition;

use crate::tree::{
    CONSTANTS, Call, Condition, Expr, Fact, Object, Program, Routine, SIZE, Statement, Truth,
    Variable,
};

const METHODS: usize = 2;
const FUNCTIONS: usize = 3;
/// The first loop counter among the locals.
const COUNTERS: usize = 3;

struct Generator {
    rng: Rng,
    /// The edition whose features may be used.
    level: Edition,
    /// The class whose method is being made.
    class: Option<usize>,
    /// The number of the routine being made.
    number: usize,
    loops: usize,
    switches: usize,
}

pub fn program(seed: u64, level: Edition) -> Program {
    let mut g = Generator {
        rng: Rng::with_seed(seed),
        level,
        class: None,
        number: 0,
        loops: 0,
        switches: 0,
    };
    let mut methods = Vec::new();
    let classes = if g.has(Edition::Extended) { SIZE } else { 0 };
    for class in 0..classes {
        let own =
            (0..METHODS).map(|n| (class == 0 || g.rng.bool()).then(|| g.routine(Some(class), n)));
        methods.push(own.collect());
    }
    Program { methods, functions: (0..FUNCTIONS).map(|n| g.routine(None, n)).collect() }
}

fn binary(x: Expr, op: char, y: Expr) -> Expr {
    Expr::Binary(x.into(), op, y.into())
}

impl Generator {
    fn has(&self, edition: Edition) -> bool {
        self.level >= edition
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn routine(&mut self, class: Option<usize>, number: usize) -> Routine {
        (self.class, self.number) = (class, number);
        let length = if class.is_some() { 1 } else { 4 };
        Routine { body: (0..length).map(|_| self.statement(2)).collect(), result: self.expr(2) }
    }

    fn block(&mut self, depth: usize) -> Vec<Statement> {
        (0..self.rng.usize(..=2)).map(|_| self.statement(depth)).collect()
    }

    fn statement(&mut self, depth: usize) -> Statement {
        match self.rng.u8(..if self.has(Edition::Extended) { 24 } else { 14 }) {
            0 | 1 if depth > 0 => {
                Statement::If(self.condition(1), self.block(depth - 1), self.block(depth - 1))
            }
            2 | 3 if depth > 0 => {
                let condition =
                    (self.has(Edition::Classic) && self.rng.bool()).then(|| self.condition(1));
                Statement::While(COUNTERS + self.loops, condition, self.loop_body(depth))
            }
            14 | 15 if depth > 0 => {
                let condition = self.rng.bool().then(|| self.condition(1));
                Statement::For(COUNTERS + self.loops, condition, self.loop_body(depth))
            }
            16 if depth > 0 => {
                Statement::Do(COUNTERS + self.loops, self.condition(1), self.loop_body(depth))
            }
            17 | 18 if depth > 0 => self.switch(depth),
            19 | 20 if self.loops > 0 => Statement::Continue,
            21 => Statement::SetFlag(self.rng.usize(..SIZE), self.truth(1)),
            22 => Statement::ReadFlag(self.rng.usize(..SIZE)),
            23 => Statement::PrintTruth(self.truth(1)),
            4 if self.loops + self.switches > 0 && self.has(Edition::Classic) => Statement::Break,
            5 if depth < 2 => Statement::Return(self.expr(1)),
            6 if self.has(Edition::Classic) => {
                Statement::Step(self.variable(1), self.pick(&['+', '-']))
            }
            7 if self.has(Edition::Classic) => {
                let (op, value) = self.operation(2);
                Statement::Compound(self.variable(1), op, value)
            }
            8 => Statement::SetChar(self.index(1), self.expr(1)),
            9 | 10 => Statement::Print(self.expr(2), self.pick(&[0, 3, 12])),
            11 => match self.call(1) {
                Some(call) => Statement::Discard(call),
                None => self.statement(depth),
            },
            _ => Statement::Assign(self.variable(1), self.expr(2)),
        }
    }

    fn loop_body(&mut self, depth: usize) -> Vec<Statement> {
        self.loops += 1;
        let body = self.block(depth - 1);
        self.loops -= 1;
        body
    }

    fn switch(&mut self, depth: usize) -> Statement {
        let mut numbers = vec![0, 1, 2, 300];
        self.rng.shuffle(&mut numbers);
        numbers.truncate(self.rng.usize(..=4));
        self.switches += 1;
        let cases = numbers.into_iter().map(|number| (number, self.block(depth - 1))).collect();
        self.switches -= 1;
        Statement::Switch(self.index(0), cases)
    }

    fn truth(&mut self, depth: usize) -> Truth {
        match self.rng.u8(..if depth == 0 { 2 } else { 4 }) {
            0 => Truth::Named(self.pick(&["true", "false", "on"])),
            1 => Truth::Flag(self.rng.usize(..SIZE)),
            2 => Truth::IsOdd(self.expr(depth - 1)),
            _ => Truth::Choice(self.condition(0), [(); 2].map(|()| self.truth(depth - 1)).into()),
        }
    }

    fn fact(&mut self, depth: usize) -> Fact {
        if self.has(Edition::Extended) && self.rng.bool() {
            return Fact::Lone(self.truth(depth));
        }
        Fact::Compare(self.expr(depth), self.pick(&["==", "!=", "<", "<=", ">", ">="]), self.leaf())
    }

    fn leaf(&mut self) -> Expr {
        match self.rng.u8(..8) {
            0 if self.has(Edition::Extended) => Expr::Constant(self.rng.usize(..CONSTANTS.len())),
            1 if self.has(Edition::Extended) => Expr::Length,
            0..4 => Expr::Number(self.pick(&[0, 1, 2, 5, 6, 127, 128, 40_000, i32::MAX])),
            _ => Expr::Variable(Variable::Local(self.rng.usize(..COUNTERS))),
        }
    }

    fn condition(&mut self, depth: usize) -> Condition {
        let most = if self.has(Edition::Classic) { 2 } else { 1 };
        let term = |g: &mut Self| (0..g.rng.usize(1..=most)).map(|_| g.fact(depth)).collect();
        Condition((0..self.rng.usize(1..=most)).map(|_| term(self)).collect())
    }

    fn expr(&mut self, depth: usize) -> Expr {
        match self.rng.u8(..if depth == 0 { 3 } else { 12 }) {
            0 => self.leaf(),
            1..=3 => Expr::Variable(self.variable(depth.saturating_sub(1))),
            4 => Expr::Negate(self.expr(depth - 1).into()),
            5 => Expr::Char(self.index(depth - 1).into()),
            6 => self.call(depth - 1).map_or(Expr::Number(3), Expr::Call),
            7 if self.has(Edition::Extended) => {
                Expr::Choice(self.condition(0), [(); 2].map(|()| self.expr(depth - 1)).into())
            }
            8 if self.has(Edition::Extended) => {
                let op = self.pick(&['+', '-', '*']);
                binary(self.leaf(), op, Expr::Minus(self.expr(depth - 1).into()))
            }
            _ => {
                let (op, y) = self.operation(depth - 1);
                binary(self.expr(depth - 1), op, y)
            }
        }
    }

    /// An operator and its right operand; a divisor is seldom 0.
    fn operation(&mut self, depth: usize) -> (char, Expr) {
        match self.pick(&['+', '-', '*', '/', '%']) {
            op @ ('/' | '%') if self.rng.u8(..16) > 0 => {
                (op, Expr::Number(self.pick(&[1, 2, 7, 8])))
            }
            op => (op, self.expr(depth)),
        }
    }

    /// An index that is seldom out of bounds.
    fn index(&mut self, depth: usize) -> Expr {
        let size = || Expr::Number(SIZE as i32);
        match self.rng.u8(..100) {
            0 => self.expr(depth),
            1..50 => Expr::Number(self.rng.i32(0..SIZE as i32)),
            _ => binary(binary(binary(self.expr(depth), '%', size()), '+', size()), '%', size()),
        }
    }

    fn variable(&mut self, depth: usize) -> Variable {
        match (self.rng.u8(..8), self.class) {
            (0, _) => Variable::Element(self.index(depth).into()),
            (1, _) => Variable::Shared(self.object(depth)),
            (2, Some(class)) => Variable::Hiding(class),
            (2..=4, _) => Variable::Global(self.rng.usize(..SIZE)),
            _ => Variable::Local(self.rng.usize(..COUNTERS)),
        }
    }

    fn object(&mut self, depth: usize) -> Object {
        match self.rng.u8(..3) {
            _ if self.class.is_none() => Object::InRing(self.index(depth).into()),
            0 => Object::Implicit,
            1 => Object::This,
            _ => Object::Next,
        }
    }

    fn call(&mut self, depth: usize) -> Option<Call> {
        let (is_method, callable) = match self.class {
            Some(_) => (true, self.number),
            None if self.has(Edition::Extended) && self.rng.bool() => (true, METHODS),
            None => (false, self.number),
        };
        let number = self.rng.choice(0..callable)?;
        let receiver = is_method.then(|| self.object(depth));
        Some(Call(receiver, number, [self.expr(depth), self.expr(depth)].into()))
    }
}
