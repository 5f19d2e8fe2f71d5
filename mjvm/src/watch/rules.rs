//! What each instruction needs its operands to be.

use std::collections::HashSet;

use super::shadow::{Allocation, Shadow, Shape, Value, ValueKind, field_distance};
use crate::finding::{Flaw, Made, Needed};
use crate::stack_engine::Machine;
use crate::{Address, Condition, Edition, Element, Finding, Instruction, MethodName};

pub(super) struct Rules<'a> {
    pub machine: &'a Machine,
    pub shadow: &'a Shadow,
    pub edition: Option<Edition>,
    /// The `enter` that an `invokevirtual` finds through its table, with its number of parameters.
    pub method: Option<(Address, u8)>,
    /// The `newarray`s whose arrays have been used as what they are.
    pub agreed_with: &'a mut HashSet<Address>,
}

type Verdict<T = ()> = Result<T, Finding>;

impl Rules<'_> {
    pub fn check(&mut self, instruction: &Instruction<Address>) -> Verdict {
        use Instruction as I;
        match (instruction, self.shadow.operands(instruction).unwrap_or_default()) {
            (&I::GetField(field) | &I::PutField(field), &[object, ..]) => self.field(object, field),
            (&I::ArrayLoad(element), &[array, index])
            | (&I::ArrayStore(element @ Element::Word), &[array, index, _]) => {
                self.element(array, element).and(self.numbers(&[index]))
            }
            (I::ArrayStore(Element::Byte), &[array, index, byte]) => {
                self.element(array, Element::Byte).and(self.numbers(&[index, byte]))
            }
            (I::ArrayLength, &[array]) => self.block(array, Needed::Array).map(drop),
            (I::InvokeVirtual(name), &[table]) => self.table(table, name),
            (&I::Inc(local, _), _) => self.numbers(&[self
                .shadow
                .local(self.machine, self.machine.fp.saturating_add(local.into()))]),
            (I::JumpIf(Condition::Eq | Condition::Ne, _), _) => Ok(()),
            (
                I::JumpIf(..)
                | I::Arithmetic(_)
                | I::Neg
                | I::NewArray(_)
                | I::Print
                | I::PrintByte,
                operands,
            ) => self.numbers(operands),
            _ => Ok(()),
        }
    }

    /// A finding at this instruction, which names the one that made `value`.
    fn about(&self, value: Value, flaw: Flaw) -> Finding {
        let finding = Finding::new(self.machine.pc, flaw);
        let Some(origin) = value.origin else { return finding };
        let made_there = |block: &&Allocation| block.origin == origin;
        let made = match (value.kind, self.shadow.blocks.iter().find(made_there)) {
            (ValueKind::Number, _) => Made::Value,
            (_, Some(Allocation { shape: Shape::Object { .. }, .. })) => Made::Object,
            (_, Some(_)) => Made::Array,
            (_, None) => Made::Frame,
        };
        finding.made(made, origin)
    }

    /// The same, where the instruction that made `value` is also the suspect.
    fn against_maker(&self, value: Value, flaw: Flaw) -> Finding {
        self.about(value, flaw).blame(value.origin.unwrap_or(self.machine.pc))
    }

    fn wrong_value(&self, value: Value, needed: Needed) -> Finding {
        let found = match self.shadow.block(value).map(|block| block.shape) {
            Some(Shape::Object { .. }) => Needed::Object.to_string(),
            Some(Shape::Array { .. }) => Needed::Array.to_string(),
            None => format!("the number {}", value.word),
        };
        self.about(value, Flaw::WrongValue { needed, found })
    }

    fn numbers(&self, values: &[Value]) -> Verdict {
        let pointer = values.iter().find(|value| matches!(value.kind, ValueKind::Pointer(_)));
        pointer.map_or(Ok(()), |&pointer| Err(self.wrong_value(pointer, Needed::Number)))
    }

    fn block(&self, pointer: Value, needed: Needed) -> Verdict<Allocation> {
        match (self.shadow.block(pointer), needed) {
            (Some(block @ Allocation { shape: Shape::Object { .. }, .. }), Needed::Object)
            | (Some(block @ Allocation { shape: Shape::Array { .. }, .. }), Needed::Array) => {
                Ok(block)
            }
            _ if pointer.word == 0 => {
                Err(self.about(pointer, Flaw::Null { is_unset: pointer.kind == ValueKind::Unset }))
            }
            _ => Err(self.wrong_value(pointer, needed)),
        }
    }

    fn field(&self, object: Value, field: i16) -> Verdict {
        match self.block(object, Needed::Object)?.shape {
            Shape::Object { words } if field as u16 >= words => {
                let counts_bytes = self.edition == Some(Edition::Extended);
                Err(self.against_maker(
                    object,
                    Flaw::FieldOutsideObject { field, size: words, counts_bytes },
                ))
            }
            _ => Ok(()),
        }
    }

    /// Either this instruction or the `newarray` is wrong. An earlier use may vouch for the latter.
    fn element(&mut self, array: Value, used_as: Element) -> Verdict {
        let Allocation { origin, shape, .. } = self.block(array, Needed::Array)?;
        match shape {
            Shape::Array { element, .. } if element != used_as => {
                let finding = self.about(array, Flaw::WrongElement(element));
                Err(if self.agreed_with.contains(&origin) {
                    finding
                } else {
                    finding.blame(origin)
                })
            }
            _ => {
                self.agreed_with.insert(origin);
                Ok(())
            }
        }
    }

    fn table(&self, table: Value, name: &MethodName) -> Verdict {
        let first_word = || self.shadow.global(self.machine, table.word as u32 as usize);
        let flaw = match (table.kind, self.method) {
            (ValueKind::Pointer(_), _) => return Err(self.wrong_value(table, Needed::Table)),
            // A table may lie at global 0, so the call could work by luck.
            (ValueKind::Unset, _) => Flaw::TableNotSet,
            (_, Some((enter, params))) => return self.receiver(table, enter, params),
            _ if first_word().kind == ValueKind::Unset => Flaw::TableNotFilled(table.word),
            _ => Flaw::NotInTable { name: name.clone(), table: table.word },
        };
        Err(self.against_maker(table, flaw))
    }

    /// The method's first parameter must be the object. If that lies deeper, `enter` takes too few.
    fn receiver(&self, table: Value, enter: Address, params: u8) -> Verdict {
        let is_object = |value: &Value| self.block(*value, Needed::Object).is_ok();
        let has_table = |value: &Value| {
            is_object(value)
                && self.shadow.in_heap(self.machine, *value, field_distance(self.machine, 0))
                    == table
        };
        let stack = &self.shadow.stack[..self.shadow.stack.len() - 1];
        let (deeper, arguments) = stack.split_at(stack.len().saturating_sub(params.into()));
        let finding = Finding::new(self.machine.pc, Flaw::NoReceiver).made(Made::Frame, enter);
        match arguments.first() {
            Some(first) if has_table(first) => Ok(()),
            _ if deeper.last().is_some_and(has_table) => Err(finding.blame(enter)),
            // A call of an overridden method takes the table of the superclass.
            Some(first) if is_object(first) => Ok(()),
            _ => Err(finding),
        }
    }
}
