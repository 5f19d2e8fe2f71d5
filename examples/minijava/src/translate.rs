//! Checks a syntax tree and translates it into instructions.

use example_support::{Diagnostic, FAULTS_SHOWN};

use crate::machine::{Address, Instruction, Loop, Program};
use crate::scopes::{Scopes, Variable};
use crate::tree::{Expr, ExprKind, Name, Operator, Statement, Type};

pub fn translate(program: &[Statement]) -> Result<Program, Vec<Diagnostic>> {
    let mut translator = Translator::default();
    translator.block(program);
    let Translator { scopes, mut code, loops, faults } = translator;
    code.push(Instruction::Stop);
    if faults.is_empty() {
        Ok(Program { code, cells: scopes.cells_needed(), loops })
    } else {
        Err(faults)
    }
}

#[derive(Default)]
struct Translator<'src> {
    scopes: Scopes<'src>,
    code: Vec<Instruction>,
    loops: Vec<Loop>,
    faults: Vec<Diagnostic>,
}

impl<'src> Translator<'src> {
    fn block(&mut self, statements: &[Statement<'src>]) {
        let scope = self.scopes.open();
        statements.iter().for_each(|statement| self.statement(statement));
        self.scopes.close(scope);
    }

    fn statement(&mut self, statement: &Statement<'src>) {
        match statement {
            Statement::Declare(ty, name) => {
                if let Err(earlier) = self.scopes.declare(*name, *ty) {
                    let fault = Diagnostic::error(
                        name.span(),
                        format!("`{}` is declared twice", name.text),
                    );
                    self.report(
                        fault.related(earlier.name.span(), "the first declaration is here"),
                    );
                }
            }
            Statement::Assign(name, value) => {
                let target = self.variable(*name);
                self.expr_of_type(
                    value,
                    target.map(|target| target.ty),
                    "the variable's new value",
                );
                self.code.extend(target.map(|target| Instruction::Store(target.cell)));
            }
            Statement::Println(name) => {
                let variable = self.variable(*name);
                self.code.extend(variable.map(|variable| Instruction::Println(variable.cell)));
            }
            Statement::While(test, body) => {
                let top = self.next_address();
                self.expr_of_type(test, Some(Type::Boolean), "the test of a `while`");
                // Where the loop ends is not known yet, so this jump is patched below.
                let exit = self.next_address();
                self.code.push(Instruction::If0(exit));
                self.block(body);
                self.code.push(Instruction::Goto(top));
                self.code[exit.0] = Instruction::If0(self.next_address());
                self.loops.push(Loop { code: top.0..self.code.len(), test: test.span.clone() });
            }
        }
    }

    /// The type is `None` for an undeclared variable, so that one mistake gives one message.
    fn expr(&mut self, expr: &Expr<'src>) -> Option<Type> {
        match &expr.kind {
            ExprKind::Numeral(digits) => {
                match digits.parse() {
                    Ok(number) => self.code.push(Instruction::LoadConst(number)),
                    Err(_) => {
                        let message =
                            format!("this number is too large: the largest is {}", i32::MAX);
                        self.report(Diagnostic::error(expr.span.clone(), message));
                    }
                }
                Some(Type::Int)
            }
            ExprKind::Variable(name) => {
                let variable = self.variable(*name)?;
                self.code.push(Instruction::Load(variable.cell));
                Some(variable.ty)
            }
            ExprKind::Binary(Operator::Add, operands) => {
                for operand in operands.iter() {
                    self.expr_of_type(operand, Some(Type::Int), "an operand of `+`");
                }
                self.code.push(Instruction::Add);
                Some(Type::Int)
            }
            ExprKind::Binary(Operator::Equals, operands) => {
                let [left, right] = &**operands;
                let ty = self.expr(left);
                self.expr_of_type(right, ty, "the right side of `==`, like its left,");
                self.code.push(Instruction::Equals);
                Some(Type::Boolean)
            }
        }
    }

    fn expr_of_type(&mut self, expr: &Expr<'src>, wanted: Option<Type>, role: &str) {
        if let (Some(found), Some(wanted)) = (self.expr(expr), wanted)
            && found != wanted
        {
            let message =
                format!("type mismatch: {role} must be `{wanted}`, but this is `{found}`");
            self.report(Diagnostic::error(expr.span.clone(), message));
        }
    }

    fn variable(&mut self, name: Name) -> Option<Variable<'src>> {
        let variable = self.scopes.find(name);
        if variable.is_none() {
            let message = format!("`{}` is not declared in this scope", name.text);
            self.report(Diagnostic::error(name.span(), message));
        }
        variable
    }

    fn next_address(&self) -> Address {
        Address(self.code.len())
    }

    /// Keeps one more fault than is shown, so that the report can say that there are more.
    fn report(&mut self, fault: Diagnostic) {
        if self.faults.len() <= FAULTS_SHOWN {
            self.faults.push(fault);
        }
    }
}
