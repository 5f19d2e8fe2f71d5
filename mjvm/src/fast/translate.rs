//! Translates verified stack code into register code, method by method.

use std::collections::{HashMap, HashSet};

use super::code::{
    CLEARED_BY_CALL, Callee, Code, Field, Global, LINK_WORDS, Op, Reg, Routine, Target,
};
use super::operands::{Builder, Value};
use crate::edition::Dialect;
use crate::verify::{Analysis, Method, MethodId, Site};
use crate::{Address, Element, Instruction, heap};

/// The most instructions that are copied in place of a jump to them.
const MAX_COPIED: usize = 16;

/// Whether the code counts its steps, which costs time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Counting {
    Steps,
    Nothing,
}

/// Which jumps are replaced by a copy of the code that they lead to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Copying {
    AllJumps,
    /// Only those back to a test that leaves a loop. Machine code is better if the two ways of
    /// an `if` meet again, and if a loop has one way in.
    LoopTests,
}

struct Translator<'a> {
    analysis: &'a Analysis,
    counting: Counting,
    copying: Copying,
    field_shift: u16,
    out: Builder,
    /// Where the translation of each possible jump target starts.
    labels: HashMap<Address, Target>,
}

/// `analysis` must be free of findings.
pub(crate) fn translate(
    analysis: &Analysis,
    dialect: Dialect,
    counting: Counting,
    copying: Copying,
) -> Code {
    let mut translator = Translator {
        analysis,
        counting,
        copying,
        field_shift: heap::field_shift(dialect) as u16,
        out: Builder::default(),
        labels: HashMap::new(),
    };
    let mut bodies = vec![Vec::new(); analysis.methods.len()];
    let mut targets: HashSet<Address> = analysis.methods.iter().map(|m| m.entry).collect();
    for (&address, site) in &analysis.sites {
        bodies[site.method.0].push(address);
        match site.decoded.instruction {
            Instruction::Jump(target) => targets.extend([target]),
            Instruction::JumpIf(_, target) => targets.extend([target, site.decoded.next]),
            Instruction::InvokeVirtual(_) if translator.out.code.table_words.is_empty() => {
                translator.out.code.table_words = analysis.table_words.clone();
            }
            _ => {}
        }
    }
    for (index, body) in bodies.iter_mut().enumerate() {
        // A method's translation starts at its entry, even if it jumps to code before that.
        let before_entry = body.partition_point(|&address| address < analysis.methods[index].entry);
        body.rotate_left(before_entry);
        translator.method(MethodId(index), body, &targets);
    }

    let mut code = translator.out.code;
    for target in code.ops.iter_mut().filter_map(Op::target) {
        *target = translator.labels[&Address(target.0)];
    }
    code
}

/// Until every label is known, a target holds an address.
fn unresolved(address: Address) -> Target {
    Target(address.0)
}

fn callee(method: &Method) -> Callee {
    Callee { entry: unresolved(method.entry), params: method.params, locals: method.locals }
}

impl<'a> Translator<'a> {
    fn site(&self, address: Address) -> &'a Site {
        &self.analysis.sites[&address]
    }

    fn method(&mut self, id: MethodId, body: &[Address], targets: &HashSet<Address>) {
        let method = &self.analysis.methods[id.0];
        let entry = self.out.label(0);
        let callee = Callee { entry, ..callee(method) };
        self.out.code.routines.push(Routine {
            callee,
            enter: method.entry,
            results: method.results,
        });
        if id == MethodId::START_UP {
            // Register 0 stands for the return address that a `main` without a caller lacks.
            self.out.start_method(Reg(1));
        } else {
            self.out.code.entries.insert(method.entry, id.0);
            self.out.start_method(Reg(u16::from(method.locals) + LINK_WORDS));
        }

        // Where control goes on from the code so far, if it does.
        let mut flow = (id == MethodId::START_UP).then_some(method.entry);
        for (index, &address) in body.iter().enumerate() {
            if let Some(elsewhere) = flow.filter(|&to| to != address) {
                self.jump(elsewhere, id);
                flow = None;
            }
            if flow.is_none() || targets.contains(&address) {
                if flow.is_some() {
                    self.out.settle_all();
                }
                self.labels.insert(address, self.out.label(self.site(address).depth));
            }
            flow = self.instruction(address, body.get(index + 1).copied());
        }
        if let Some(elsewhere) = flow {
            self.jump(elsewhere, id);
        }
    }

    fn jump(&mut self, to: Address, from: MethodId) {
        self.out.settle_all();
        let method = self.site(to).method;
        if method == from {
            return self.out.emit(Op::Jump(unresolved(to)));
        }
        // The start-up code runs into `main`. No call of the program's has its frame at 0.
        self.out.emit(Op::Call(callee(&self.analysis.methods[method.0]), Reg(0)));
        self.out.emit(Op::Halt);
    }

    /// Replaces a jump by a copy of the short way from its target to the next branch or return.
    /// That puts a loop's test at its end, where it fuses with the step of its counter.
    fn copy_tail(
        &mut self,
        jump: Address,
        start: Address,
        following: Option<Address>,
    ) -> Option<Address> {
        let only_loop_tests = self.copying == Copying::LoopTests;
        if only_loop_tests && start > jump {
            return Some(start);
        }
        let mut path = Vec::new();
        let mut address = start;
        let end = loop {
            let decoded = &self.site(address).decoded;
            match decoded.instruction {
                _ if path.len() == MAX_COPIED || Some(start) == following => return Some(start),
                Instruction::JumpIf(_, to) if only_loop_tests && to <= jump => return Some(start),
                Instruction::JumpIf(..) | Instruction::Return => break address,
                Instruction::Call(_) | Instruction::InvokeVirtual(_) => return Some(start),
                Instruction::Enter { .. } | Instruction::Trap(_) => return Some(start),
                Instruction::Jump(target) => path.push(std::mem::replace(&mut address, target)),
                _ => path.push(std::mem::replace(&mut address, decoded.next)),
            }
        };
        for address in path {
            match self.site(address).decoded.instruction {
                Instruction::Jump(_) => self.count(address),
                _ => _ = self.instruction(address, None),
            }
        }
        self.instruction(end, following)
    }

    fn count(&mut self, address: Address) {
        if self.counting == Counting::Nothing {
            return;
        }
        match self.out.last() {
            Some(Op::Steps { first, count }) => {
                self.out.replace_last(Op::Steps { first, count: count + 1 });
            }
            _ => self.out.emit(Op::Steps { first: self.out.code.trail.len() as u32, count: 1 }),
        }
        self.out.code.trail.push(address);
    }

    /// Translates one instruction, and returns where control goes on from it, if it does.
    /// `following` is the instruction to be translated next, which is reached without a jump.
    fn instruction(&mut self, address: Address, following: Option<Address>) -> Option<Address> {
        use Instruction as I;
        let site = self.site(address);
        let next = site.decoded.next;
        self.out.origin = address;
        self.out.limit_pending();
        self.count(address);
        match site.decoded.instruction {
            I::Jump(target) => return self.copy_tail(address, target, following),
            I::JumpIf(condition, target) => {
                let (condition, taken, otherwise) = match following {
                    Some(following) if following == target => (condition.negated(), next, target),
                    _ => (condition, target, next),
                };
                self.out.branch(condition, unresolved(taken));
                return Some(otherwise);
            }
            I::Call(target) => {
                let method = &self.analysis.methods[self.analysis.entries[&target].0];
                let result = self.out.call(callee(method));
                if site.depth_after_call? > self.out.depth() {
                    self.out.push(Value::Reg(result, 0));
                }
            }
            I::InvokeVirtual(ref name) => {
                self.out.call_virtual(name.clone(), site.depth_after_call);
                self.out.label(site.depth_after_call?);
            }
            I::Return => {
                match site.method {
                    MethodId::START_UP => self.out.emit(Op::Halt),
                    method => self.out.leave(self.analysis.methods[method.0].locals),
                }
                return None;
            }
            I::Trap(number) => {
                self.out.emit(Op::Trap(number));
                return None;
            }
            ref other => self.straight(other),
        }
        Some(next)
    }

    /// Translates an instruction that leads only to the next.
    fn straight(&mut self, instruction: &Instruction<Address>) {
        use Instruction as I;
        let out = &mut self.out;
        match *instruction {
            I::Load(local) => out.push(Value::Reg(Reg(local.into()), 0)),
            I::Store(local) => {
                let value = out.pop().value;
                out.store_local(Reg(local.into()), value);
            }
            I::Inc(local, amount) => {
                let local = Reg(local.into());
                out.store_local(local, Value::Reg(local, amount.into()));
            }
            I::GetStatic(global) => out.push(Value::Global(Global(global), 0)),
            I::PutStatic(global) => out.store_global(Global(global)),
            I::GetField(field) => {
                let (object, offset) = (out.pop_register(), field as u16 + self.field_shift);
                out.push_result(|to| Op::GetField(to, Field { object, offset }));
            }
            I::PutField(field) => out.store_field(field as u16 + self.field_shift),
            I::Const(constant) => out.push(Value::Const(constant)),
            I::ConstAddress(address) => out.push(Value::Const(address.0 as i32)),
            I::Arithmetic(operator) => out.arithmetic(operator),
            I::Neg => {
                let operand = out.pop();
                out.scale(operand, -1, 0);
            }
            I::New(words) => out.push_result(|to| Op::New(to, words)),
            I::NewArray(element) => {
                let length = out.pop_register();
                out.push_result(|to| Op::NewArray(to, length, element));
            }
            I::ArrayLoad(element) => out.load_element(element),
            I::ArrayStore(element) => out.store_element(element),
            I::ArrayLength => {
                let array = out.pop_register();
                out.push_result(|to| Op::Length(to, array));
            }
            I::Pop => _ = out.pop(),
            I::Dup => out.duplicate(1),
            I::Dup2 => out.duplicate(2),
            I::DupX1 => out.tuck(1),
            I::DupX2 => out.tuck(2),
            I::Enter { params, locals } if locals - params > CLEARED_BY_CALL => {
                out.emit(Op::Clear(Reg((params + CLEARED_BY_CALL).into()), Reg(locals.into())));
            }
            I::Read => out.push_result(Op::Read),
            I::ReadByte => out.push_result(Op::ReadByte),
            I::Print => out.print(Element::Word),
            I::PrintByte => out.print(Element::Byte),
            I::Enter { .. } | I::Exit | I::Nop => {}
            I::Jump(_)
            | I::JumpIf(..)
            | I::Call(_)
            | I::InvokeVirtual(_)
            | I::Return
            | I::Trap(_) => {
                unreachable!("`instruction` translates control flow")
            }
        }
    }
}
