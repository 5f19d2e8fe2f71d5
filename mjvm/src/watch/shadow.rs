//! Knows of each word of the machine what it is, and which instruction made it.
//!
//! Loads, stores and `dup` only move a [`Value`], so after `new 2; store_0; load_0` the top of the
//! stack is still the pointer that `new` made. Any arithmetic makes a number.

use std::collections::HashMap;

use crate::stack_engine::Machine;
use crate::{Address, Element, Instruction};

/// A word of the machine, with what the run has shown of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Value {
    /// The word itself.
    pub word: i32,
    /// What it is.
    pub kind: ValueKind,
    /// The instruction that computed or allocated it, however often it was copied since. For an
    /// unset word, that is the `enter`, `new` or `newarray` that cleared it; a global has none.
    pub origin: Option<Address>,
}

/// What a [`Value`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueKind {
    /// A number, a character or `null`: object files do not tell them apart.
    Number,
    /// The 0 that a variable has until something is stored in it.
    Unset,
    /// A pointer to this object or array.
    Pointer(BlockId),
}

/// An object or array, counted from 0 in the order in which the run made them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BlockId(pub u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Object { words: u16 },
    Array { element: Element, length: i32 },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Allocation {
    pub pointer: i32,
    pub origin: Address,
    pub shape: Shape,
}

pub(super) struct OpenFrame {
    pub enter: Address,
    pub call: Option<Address>,
    pub params: u8,
    pub locals: u8,
    /// Where local 0 lies in the method stack.
    pub fp: usize,
}

#[derive(Default)]
pub(super) struct Shadow {
    /// The expression stack. Unlike the machine's, it keeps the operands of an instruction that fails.
    pub stack: Vec<Value>,
    pub frames: Vec<OpenFrame>,
    pub blocks: Vec<Allocation>,
    /// What was last stored in the words of the method stack, the static data and the heap.
    locals: Vec<Value>,
    globals: Vec<Value>,
    heap: HashMap<usize, Value>,
}

impl Value {
    const fn unset(origin: Option<Address>) -> Value {
        Value { word: 0, kind: ValueKind::Unset, origin }
    }

    /// Untidy code can change a word in ways that the shadow does not follow. It is then a number.
    fn as_it_is_in(self, memory: &[i32], index: usize) -> Value {
        match memory.get(index) {
            Some(&word) if word != self.word => {
                Value { word, kind: ValueKind::Number, origin: None }
            }
            _ => self,
        }
    }
}

/// The heap's index of a field, or of an element of an array of words.
fn heap_index(pointer: Value, distance: isize) -> usize {
    (pointer.word as u32 as usize).wrapping_add_signed(distance)
}

pub(super) fn field_distance(machine: &Machine, field: i32) -> isize {
    field as isize + machine.allocator.field_shift as isize
}

pub(super) fn element_distance(index: i32) -> isize {
    (index as isize).wrapping_add(1)
}

impl Shadow {
    pub fn local(&self, machine: &Machine, index: usize) -> Value {
        self.locals.get(index).unwrap_or(&Value::unset(None)).as_it_is_in(&machine.frames, index)
    }

    pub fn global(&self, machine: &Machine, index: usize) -> Value {
        self.globals.get(index).unwrap_or(&Value::unset(None)).as_it_is_in(&machine.data, index)
    }

    pub fn in_heap(&self, machine: &Machine, pointer: Value, distance: isize) -> Value {
        let index = heap_index(pointer, distance);
        self.heap
            .get(&index)
            .unwrap_or(&Value::unset(pointer.origin))
            .as_it_is_in(&machine.heap, index)
    }

    pub fn block(&self, value: Value) -> Option<Allocation> {
        let ValueKind::Pointer(BlockId(id)) = value.kind else { return None };
        Some(self.blocks[id as usize])
    }

    /// The values that the instruction is about to pop, unless there are too few.
    pub fn operands(&self, instruction: &Instruction<Address>) -> Option<&[Value]> {
        self.stack.get(self.stack.len().checked_sub(instruction.stack_effect().0)?..)
    }

    /// Does what the machine has just done for the instruction at its `pc`.
    pub fn follow(&mut self, machine: &Machine, instruction: &Instruction<Address>) {
        use Instruction as I;
        let (popped, pushed) = instruction.stack_effect();
        let below = self.stack.len() - popped;
        let number = |word| Value { word, kind: ValueKind::Number, origin: Some(machine.pc) };
        let mut result = number(machine.values.last().copied().unwrap_or(0));
        let local = |local: u8| machine.fp + usize::from(local);
        match (instruction, &self.stack[below..]) {
            (&I::Load(number), _) => result = self.local(machine, local(number)),
            (&I::Store(number), &[value]) => self.set_local(local(number), value),
            (&I::Inc(at, _), _) => self.set_local(local(at), number(machine.frames[local(at)])),
            (&I::GetStatic(global), _) => result = self.global(machine, global.into()),
            (&I::PutStatic(global), &[value]) => {
                let length = self.globals.len().max(usize::from(global) + 1);
                self.globals.resize(length, Value::unset(None));
                self.globals[usize::from(global)] = value;
            }
            (&I::GetField(field), &[object]) => {
                result = self.in_heap(machine, object, field_distance(machine, field.into()));
            }
            (&I::PutField(field), &[object, value]) => {
                self.heap.insert(heap_index(object, field_distance(machine, field.into())), value);
            }
            (I::ArrayLoad(Element::Word), &[array, index]) => {
                result = self.in_heap(machine, array, element_distance(index.word));
            }
            (I::ArrayStore(Element::Word), &[array, index, value]) => {
                self.heap.insert(heap_index(array, element_distance(index.word)), value);
            }
            (&I::New(words), _) => {
                result.kind = self.allocate(machine, result.word, Shape::Object { words })
            }
            (&I::NewArray(element), &[length]) => {
                let shape = Shape::Array { element, length: length.word };
                result.kind = self.allocate(machine, result.word, shape);
            }
            (I::Dup | I::Dup2, _) => return self.stack.extend_from_within(below..),
            (I::DupX1 | I::DupX2, &[.., top]) => return self.stack.insert(below, top),
            (&I::Enter { params, locals }, _) => {
                let (enter, fp) = (machine.pc, machine.fp);
                self.locals.truncate(fp);
                self.locals.resize(fp, Value::unset(None));
                self.locals.extend(&self.stack[below..]);
                self.locals.resize(fp + usize::from(locals), Value::unset(Some(enter)));
                self.frames.push(OpenFrame {
                    enter,
                    call: machine.open_call(),
                    params,
                    locals,
                    fp,
                });
            }
            (I::Exit | I::Return, _) => {
                while self.frames.pop_if(|frame| frame.fp > machine.sp).is_some() {}
            }
            _ => {}
        }
        self.stack.truncate(below);
        self.stack.extend((pushed > 0).then_some(result));
    }

    fn set_local(&mut self, index: usize, value: Value) {
        if let Some(local) = self.locals.get_mut(index) {
            *local = value;
        }
    }

    fn allocate(&mut self, machine: &Machine, pointer: i32, shape: Shape) -> ValueKind {
        let block = Allocation { pointer, origin: machine.pc, shape };
        // `new 0` takes no heap, so an endless loop of it must not take memory here either.
        let same_place = self.blocks.iter().enumerate().rev();
        let mut same_place = same_place.take_while(|(_, other)| other.pointer == pointer);
        let id =
            same_place.find(|(_, other)| **other == block).map_or(self.blocks.len(), |(id, _)| id);
        if id == self.blocks.len() {
            self.blocks.push(block);
        }
        ValueKind::Pointer(BlockId(id as u32))
    }
}
