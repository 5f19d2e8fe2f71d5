//! Turns the code buffer into one machine's instructions. Where the machine lacks one, others do
//! its job, with up to two scratch words after the static data. No call comes between the store
//! and the load of a scratch word, so all methods can share them.

use mjvm::{AssembleErrorKind, Assembler, Condition, Instruction, Label, ObjectFile, Operator};

use super::{Encoded, too_much_code};
use crate::Vm;
use crate::code::{Item, MISSING_RETURN};
use crate::diagnostic::{Diagnostic, quoted};
use crate::edition::Limits;
use crate::sema::{Sema, Target};
use crate::span::Span;
use crate::symtab::Class;

struct Lowering<'a> {
    sema: &'a Sema<'a>,
    vm: Vm,
    assembler: Assembler,
    /// The assembler's label for each of the code buffer's.
    labels: Vec<Label>,
    first_field: usize,
    first_scratch: usize,
    data_size: usize,
    /// The source text of the item at hand.
    at: Span,
}

pub fn encode_for(sema: &Sema<'_>, vm: Vm) -> Result<Encoded, Diagnostic> {
    let tables = &sema.tables;
    let has_tables = vm == Vm::Belgrade;
    let mut assembler = Assembler::new();
    let labels = (0..sema.code.labels).map(|_| assembler.label()).collect();
    let first_field = usize::from(has_tables || !tables.shapes.is_empty());
    let data_size = sema.globals + if has_tables { tables.words } else { 0 };
    let (first_scratch, at) = (data_size, Span::default());
    let mut lowering =
        Lowering { sema, vm, assembler, labels, first_field, first_scratch, data_size, at };

    let mut spans = Vec::new();
    for (index, (item, at)) in sema.code.items.iter().enumerate() {
        if has_tables || !tables.filled_by.contains(&index) {
            lowering.at = *at;
            lowering.item(item)?;
            spans.resize(lowering.assembler.instructions().len(), *at);
        }
        if spans.len() > ObjectFile::MAX_CODE_BYTES {
            return Err(too_much_code(*at));
        }
    }
    lowering.finish(spans)
}

impl Lowering<'_> {
    fn put(&mut self, instructions: impl IntoIterator<Item = Instruction>) {
        instructions.into_iter().for_each(|instruction| _ = self.assembler.push(instruction));
    }

    fn item(&mut self, item: &Item) -> Result<(), Diagnostic> {
        use Instruction as I;
        match *item {
            Item::Plain(ref instruction) => self.plain(instruction.clone())?,
            Item::Here(label) => self.assembler.bind(self.labels[label.0]),
            Item::Jump(None, label) => self.put([I::Jump(self.labels[label.0])]),
            Item::Jump(Some(op), label) => self.put([I::JumpIf(op, self.labels[label.0])]),
            Item::Call(label) => self.put([I::Call(self.labels[label.0])]),
            Item::Address(label) => self.put([I::ConstAddress(self.labels[label.0])]),
            Item::GetField(number) => self.put([I::GetField(self.offset(number)?)]),
            Item::PutField(number) => self.put([I::PutField(self.offset(number)?)]),
            Item::Swap => match self.scratch("dup_x1") {
                Ok([a, b]) => {
                    self.put([I::PutStatic(b), I::PutStatic(a), I::GetStatic(b), I::GetStatic(a)]);
                }
                // The last resort, since the Belgrade machine of 2012 lacks it.
                Err(_) if self.vm == Vm::Belgrade => self.put([I::DupX1, I::Pop]),
                Err(error) => return Err(error),
            },
            Item::New(class) => {
                let class = &self.sema.tab[class];
                self.put([I::New(self.object_words(class)?)]);
                if let Some(table) = class.table {
                    self.plain(I::Dup)?;
                    self.put([I::Const(table as i32), I::PutField(0)]);
                }
            }
            Item::Invoke(method, ref name) => match self.sema.tables.targets(method) {
                // No class with this method has objects, so the receiver was `null`.
                [] => self.put([I::Trap(MISSING_RETURN)]),
                _ if self.vm == Vm::Belgrade => self.put([I::InvokeVirtual(name.clone())]),
                [others @ .., last] => self.dispatch(others, last)?,
            },
        }
        Ok(())
    }

    fn plain(&mut self, instruction: Instruction) -> Result<(), Diagnostic> {
        use Instruction::{Arithmetic, Const, Dup, Dup2, GetStatic, Inc, Load, PutStatic, Store};
        match (self.vm, instruction) {
            (Vm::Handout, Inc(local, step)) => {
                self.put([
                    Load(local),
                    Const(step.into()),
                    Arithmetic(Operator::Add),
                    Store(local),
                ]);
            }
            (Vm::Handout, Dup) => {
                let [a] = self.scratch("dup")?;
                self.put([PutStatic(a), GetStatic(a), GetStatic(a)]);
            }
            (Vm::Handout, Dup2) => {
                let [a, b] = self.scratch("dup2")?;
                self.put([b, a].map(PutStatic));
                self.put([a, b, a, b].map(GetStatic));
            }
            (_, instruction) => self.put([instruction]),
        }
        Ok(())
    }

    /// `invokevirtual` as tests of the receiver's word 0, which is on top of the arguments:
    /// `if (word0 == A) A.f(); else if (word0 == B) B.f(); else C.f();`
    fn dispatch(&mut self, others: &[Target], last: &Target) -> Result<(), Diagnostic> {
        use Instruction::{Call, Const, GetStatic, Jump, JumpIf, Pop, PutStatic};
        let end = self.assembler.label();
        let mut tested = others.iter().filter(|other| other.entry != last.entry).peekable();
        if tested.peek().is_none() {
            self.put([Pop]);
        } else {
            let [class] = self.scratch("invokevirtual")?;
            self.put([PutStatic(class)]);
            for target in tested {
                let (next, table) = (self.assembler.label(), target.table as i32);
                self.put([GetStatic(class), Const(table), JumpIf(Condition::Ne, next)]);
                self.put([Call(self.labels[target.entry.0]), Jump(end)]);
                self.assembler.bind(next);
            }
        }
        self.put([Call(self.labels[last.entry.0])]);
        self.assembler.bind(end);
        Ok(())
    }

    /// The addresses of `N` scratch words, with which to do the job of the instruction `lacking`.
    fn scratch<const N: usize>(&mut self, lacking: &str) -> Result<[u16; N], Diagnostic> {
        // A program within the signed addresses has had no warning, so it must stay within them.
        let is_signed = self.first_scratch <= Limits::SIGNED.globals;
        let limits = if is_signed { Limits::SIGNED } else { Limits::UNSIGNED };
        if self.first_scratch + N > limits.globals {
            let message = format!(
                "the {} machine has no `{lacking}`, and the global variables leave no room for \
                 the code that would replace it",
                self.vm
            );
            return Err(Diagnostic::error(self.at, message).help("put some of them in an array"));
        }
        self.data_size = self.data_size.max(self.first_scratch + N);
        Ok(std::array::from_fn(|index| (self.first_scratch + index) as u16))
    }

    fn offset(&self, field: usize) -> Result<i16, Diagnostic> {
        let message = "this field lies beyond the 32767 words that an instruction can reach";
        i16::try_from(self.first_field + field).map_err(|_| Diagnostic::error(self.at, message))
    }

    /// The size of an object. It is never 0, or two objects without fields would be `==`.
    fn object_words(&self, class: &Class<'_>) -> Result<u16, Diagnostic> {
        // The operand of `new` is a signed 16-bit count: of bytes in Belgrade, else of words.
        let units_per_word = if self.vm == Vm::Belgrade { 4 } else { 1 };
        let most = i16::MAX as usize / units_per_word - self.first_field;
        if class.fields > most {
            let (name, fields) = (quoted(class.name), class.fields);
            let message = format!("{name} has {fields} fields, but `new` can make room for {most}");
            return Err(Diagnostic::error(self.at, message));
        }
        Ok((self.first_field + class.fields).max(1) as u16)
    }

    fn finish(self, spans: Vec<Span>) -> Result<Encoded, Diagnostic> {
        let Lowering { sema, vm, first_field, .. } = self;
        let start = self.labels[sema.start.unwrap_or_default().0];
        let error = match self.assembler.assemble(vm.edition(), start, self.data_size as u32) {
            Ok(assembly) => {
                let places = assembly.addresses.into_iter().zip(spans).collect();
                return Ok(Encoded { vm, object: assembly.object, first_field, places });
            }
            Err(error) => error,
        };
        let at = error.index.map_or(sema.program_name.span, |index| spans[index]);
        Err(match error.kind {
            AssembleErrorKind::ProgramTooLarge => too_much_code(at),
            AssembleErrorKind::JumpTooFar => Diagnostic::error(at, error.to_string()).help(
                "shorten the methods: a table in an array takes less code than a chain of `if`s",
            ),
            _ => Diagnostic::error(at, error.to_string()),
        })
    }
}
