//! The stack machine.

use std::collections::BTreeMap;

use example_support::{Diagnostic, Failure};

use crate::code::{Code, Command, Operator, Variable};

/// Runs `code` up to its `quit`, and gives the variables that have a value.
pub fn run<'src>(code: &Code<'src>, max_steps: u64) -> Result<BTreeMap<&'src str, i32>, Failure> {
    let mut machine = Machine { pc: 0, stack: Vec::new(), env: vec![None; code.names.len()] };
    if let Err(error) = machine.run(&code.commands, max_steps) {
        return Err(Diagnostic::error(code.spans[machine.pc].clone(), error.message(code)).into());
    }
    let env = code.names.iter().zip(machine.env);
    Ok(env.filter_map(|(&name, value)| Some((name, value?))).collect())
}

enum RunError {
    Undefined(Variable),
    DivisionByZero,
    StackUnderflow,
    StepLimit,
}

impl RunError {
    fn message(&self, code: &Code) -> String {
        match *self {
            Self::Undefined(Variable(index)) => {
                format!("`{}` is undefined: nothing has been assigned to it", code.names[index])
            }
            Self::DivisionByZero => "division by zero".to_owned(),
            Self::StackUnderflow => "the stack holds too few numbers".to_owned(),
            Self::StepLimit => "step limit reached; `--max-steps` sets it".to_owned(),
        }
    }
}

struct Machine {
    pc: usize,
    stack: Vec<i32>,
    env: Vec<Option<i32>>,
}

impl Machine {
    /// After an error, `pc` is the command that failed.
    fn run(&mut self, commands: &[Command], max_steps: u64) -> Result<(), RunError> {
        for _ in 0..max_steps {
            let mut offset = 1;
            match commands[self.pc] {
                Command::Push(number) => self.stack.push(number),
                Command::Load(variable) => {
                    self.stack.push(self.env[variable.0].ok_or(RunError::Undefined(variable))?);
                }
                Command::Store(variable) => self.env[variable.0] = Some(self.pop()?),
                Command::Mone => {
                    let number = self.pop()?;
                    self.stack.push(number.wrapping_neg());
                }
                Command::Apply(operator) => {
                    let (right, left) = (self.pop()?, self.pop()?);
                    self.stack.push(apply(operator, left, right)?);
                }
                Command::Jmp(distance) => offset = distance,
                Command::Cjmp(distance) => offset = if self.pop()? != 0 { distance } else { 1 },
                Command::Quit => return Ok(()),
            }
            self.pc = self.pc.wrapping_add_signed(offset);
        }
        Err(RunError::StepLimit)
    }

    fn pop(&mut self) -> Result<i32, RunError> {
        self.stack.pop().ok_or(RunError::StackUnderflow)
    }
}

/// Arithmetic is Java's: it wraps around, and division rounds towards zero.
fn apply(operator: Operator, left: i32, right: i32) -> Result<i32, RunError> {
    Ok(match operator {
        Operator::Quo | Operator::Rem if right == 0 => return Err(RunError::DivisionByZero),
        Operator::Mul => left.wrapping_mul(right),
        Operator::Quo => left.wrapping_div(right),
        Operator::Rem => left.wrapping_rem(right),
        Operator::Add => left.wrapping_add(right),
        Operator::Sub => left.wrapping_sub(right),
        Operator::Lt => i32::from(left < right),
        Operator::Gt => i32::from(left > right),
        Operator::Eq => i32::from(left == right),
        Operator::Neq => i32::from(left != right),
        Operator::And => i32::from(left != 0 && right != 0),
        Operator::Or => i32::from(left != 0 || right != 0),
    })
}

/// The grammar never emits such code, so no program can show this error.
#[test]
fn a_command_without_its_operands_fails() {
    let too_few = [Command::Store(Variable(0)), Command::Mone, Command::Cjmp(2)].map(|c| vec![c]);
    let one_short = vec![Command::Push(1), Command::Apply(Operator::Add)];
    for commands in too_few.into_iter().chain([one_short]) {
        let mut code = Code::default();
        code.variable("x");
        commands.into_iter().for_each(|command| code.emit(command, 0..1));
        let expected = [Diagnostic::error(0..1, "the stack holds too few numbers")];
        assert!(matches!(run(&code, 9), Err(Failure::Input(faults)) if faults == expected));
    }
}
