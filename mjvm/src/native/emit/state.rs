//! What is known at a point of the code: the value of each register, and facts that save work.

use cranelift_codegen::ir::Value;

use super::memory::Region;
use crate::fast::code::Global;
use crate::{Element, Operator};

/// A word as a run-time value plus a constant, so that adding constants emits nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Word {
    pub value: Option<Value>,
    pub addend: i32,
}

impl Word {
    pub fn as_constant(self) -> Option<i32> {
        self.value.is_none().then_some(self.addend)
    }

    pub fn plus(self, constant: i32) -> Word {
        Word { addend: self.addend.wrapping_add(constant), ..self }
    }
}

impl From<i32> for Word {
    fn from(constant: i32) -> Word {
        Word { value: None, addend: constant }
    }
}

impl From<Value> for Word {
    fn from(value: Value) -> Word {
        Word { value: Some(value), addend: 0 }
    }
}

/// Something already computed, loaded or checked. Most have a word as their result.
///
/// Each is forgotten on its own, so a known result never stands in for the checks that led to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fact {
    Result(Operator, Word, Word),
    Global(Global),
    Field(Word, u16),
    /// An array and an index.
    Element(Element, Word, Word),
    /// The length of an array that lies wholly within the heap.
    Length(Element, Word),
    /// The address, of 64 bits, of the word that the pointer indexes.
    Address(Word),
    /// Any field of this object lies within the heap.
    Object(Word),
    NotZero(Word),
    /// The first is less than the second, without sign.
    Below(Word, Word),
    /// No store to the region can change this word of the heap.
    Apart(Region, Place),
}

/// The word of the heap whose index is the sum of the two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Place(pub Word, pub Word);

impl Fact {
    /// Whether it needs no register, and no store can undo it.
    pub fn is_check(self) -> bool {
        matches!(self, Fact::Object(_) | Fact::NotZero(_) | Fact::Below(..) | Fact::Apart(..))
    }

    /// The word of the heap that it depends on, if that is a whole word.
    pub fn place(self) -> Option<Place> {
        match self {
            Fact::Length(_, array) => Some(Place(array, 0.into())),
            Fact::Field(object, offset) => Some(Place(object.plus(offset.into()), 0.into())),
            Fact::Element(Element::Word, array, index) => Some(Place(array.plus(1), index)),
            _ => None,
        }
    }

    pub fn reads_heap(self) -> bool {
        matches!(self, Fact::Field(..) | Fact::Element(..) | Fact::Length(..))
    }
}

#[derive(Clone, Default)]
pub(super) struct State {
    /// The registers of the function's frame, and above them those of the inlined calls.
    pub slots: Vec<Option<Word>>,
    pub facts: Vec<(Fact, Word)>,
}

impl State {
    pub fn slot(&self, slot: usize) -> Option<Word> {
        self.slots.get(slot).copied().flatten()
    }

    pub fn set(&mut self, slot: usize, word: Word) {
        if self.slots.len() <= slot {
            self.slots.resize(slot + 1, None);
        }
        self.slots[slot] = Some(word);
    }

    pub fn recall(&self, fact: Fact) -> Option<Word> {
        self.facts.iter().find(|(known, _)| *known == fact).map(|&(_, word)| word)
    }

    pub fn knows(&self, fact: Fact) -> bool {
        self.recall(fact).is_some()
    }

    pub fn learn(&mut self, fact: Fact, word: Word) -> Word {
        self.forget(|known| known == fact);
        self.facts.push((fact, word));
        word
    }

    /// Learns a fact that has no result. Returns whether it is new.
    pub fn is_news(&mut self, check: Fact) -> bool {
        let is_new = !self.knows(check);
        if is_new {
            self.learn(check, 0.into());
        }
        is_new
    }

    pub fn forget(&mut self, is_lost: impl Fn(Fact) -> bool) {
        self.facts.retain(|&(fact, _)| !is_lost(fact));
    }
}
