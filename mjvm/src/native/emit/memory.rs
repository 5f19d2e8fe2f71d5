//! Globals, fields, elements and allocation.
//!
//! Any word may be used as a pointer, and any word of the heap as a length. So each address here
//! comes from a pointer that is checked against the heap's size, together with all that lies
//! behind it: the program's largest field offset for an object, and the length for an array.

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{InstBuilder, Value};

use super::hoist::Part;
use super::state::{Fact, Place, Word};
use super::{Emitter, TRUSTED, shared};
use crate::fast::code::Global;
use crate::{Element, Operator};

/// The words that a store may change: the elements of an array, or one field seen as such.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Region {
    pub element: Element,
    pub array: Word,
    pub length: Word,
}

impl Region {
    pub fn of_field(object: Word, offset: u16) -> Region {
        Region {
            element: Element::Word,
            array: object.plus(i32::from(offset) - 1),
            length: 1.into(),
        }
    }

    /// How many words it takes, if that is known.
    fn words(self) -> Option<u32> {
        let length = self.length.as_constant()? as u32;
        Some(if self.element == Element::Word { length } else { length.div_ceil(4) })
    }

    /// Whether the place is a known distance away, and outside.
    fn surely_misses(self, Place(pointer, index): Place) -> bool {
        let index = index.as_constant().filter(|_| pointer.value == self.array.value);
        let distance =
            index.map(|index| pointer.plus(index).addend.wrapping_sub(self.array.addend));
        distance.is_some_and(|distance| {
            distance == 0 || self.words().is_some_and(|words| distance as u32 > words)
        })
    }
}

impl Emitter<'_> {
    fn heap(&mut self) -> Value {
        if let Some(heap) = self.heap {
            return heap;
        }
        let position = self.cursor.position();
        let entry = self.cursor.func.layout.entry_block().expect("it is made first");
        self.cursor.goto_first_insertion_point(entry);
        let (base, offset) = shared!(self, heap);
        let heap = self.cursor.ins().load(I64, TRUSTED, base, offset);
        self.cursor.set_position(position);
        *self.heap.insert(heap)
    }

    fn global_address(&mut self, global: Global) -> (Value, i32) {
        (self.heap(), self.compiler.layout.globals + 4 * i32::from(global.0))
    }

    pub(super) fn global(&mut self, global: Global) -> Word {
        if let Some(constant) = self.job.constants.iter().find(|known| known.global == global) {
            return constant.value.into();
        }
        self.note_global(global);
        self.state.recall(Fact::Global(global)).unwrap_or_else(|| {
            let address = self.global_address(global);
            let word = self.load(address);
            self.define(Fact::Global(global), word)
        })
    }

    /// The store is never put off, so an exit or a call has no globals to write back.
    pub(super) fn set_global(&mut self, global: Global, word: Word) {
        self.commit();
        let address = self.global_address(global);
        self.store(address, word);
        self.note_changed_global(global);
        self.state.learn(Fact::Global(global), word);
    }

    /// The address of the word `offset` words after the one that `pointer` indexes.
    fn word_address(&mut self, pointer: Word, offset: u16) -> (Value, i32) {
        let offset = 4 * i32::from(offset);
        if let Some(bytes) = pointer
            .as_constant()
            .filter(|&at| at >= 0)
            .and_then(|at| at.checked_mul(4)?.checked_add(offset))
        {
            return (self.heap(), bytes);
        }
        let (heap, pointer) = (self.heap(), self.wide(pointer));
        let bytes = self.cursor.ins().ishl_imm(pointer, 2);
        (self.cursor.ins().iadd(heap, bytes), offset)
    }

    /// The size of the heap without its last `words`, or 0.
    fn heap_without(&self, words: usize) -> Word {
        (self.compiler.layout.heap_words.saturating_sub(words) as i32).into()
    }

    fn field_address(&mut self, object: Word, offset: u16) -> (Value, i32) {
        let last_field = self.compiler.survey.last_field;
        assert!(offset <= last_field, "the survey has seen every field");
        if self.state.is_news(Fact::Object(object)) {
            // Taking 1 from both sides makes null the largest number, so one test does.
            let shift = usize::from(!self.state.knows(Fact::NotZero(object)));
            self.require_below(
                object.plus(-(shift as i32)),
                self.heap_without(usize::from(last_field) + shift),
            );
        }
        self.word_address(object, offset)
    }

    pub(super) fn field(&mut self, object: Word, offset: u16) -> Word {
        // An array's length is its field 0. Only null is an array and no object.
        let mut lengths = [Element::Word, Element::Byte].into_iter().filter(|_| offset == 0);
        let length = lengths.find_map(|element| self.state.recall(Fact::Length(element, object)));
        let is_indexed =
            |&(fact, _): &(Fact, Word)| matches!(fact, Fact::Below(_, of) if Some(of) == length);
        if let Some(length) = length.filter(|_| self.state.facts.iter().any(is_indexed)) {
            return length;
        }
        let address = self.field_address(object, offset);
        length.or(self.state.recall(Fact::Field(object, offset))).unwrap_or_else(|| {
            let word = self.load(address);
            self.define(Fact::Field(object, offset), word)
        })
    }

    pub(super) fn set_field(&mut self, object: Word, offset: u16, word: Word) {
        let address = self.field_address(object, offset);
        self.commit();
        self.store(address, word);
        self.note_store(object, Part::Field(offset));
        self.forget_region(Region::of_field(object, offset));
        self.state.learn(Fact::Field(object, offset), word);
    }

    /// How many words the elements take, as 64 bits.
    fn extent(&mut self, element: Element, length: Word) -> Value {
        let length = self.wide(length);
        if element == Element::Word {
            return length;
        }
        let rounded = self.cursor.ins().iadd_imm(length, 3);
        self.cursor.ins().ushr_imm(rounded, 2)
    }

    /// Exits unless the `extent` words after `pointer` lie within the heap.
    fn require_room(&mut self, pointer: Word, extent: Value) {
        let pointer = self.wide(pointer);
        let last = self.cursor.ins().iadd(pointer, extent);
        let heap_words = self.compiler.layout.heap_words as i64;
        let is_outside =
            self.cursor.ins().icmp_imm(IntCC::UnsignedGreaterThanOrEqual, last, heap_words);
        self.exit_if(is_outside);
    }

    /// The length of an array, after checking that all of it lies within the heap. That of null is 0.
    pub(super) fn length(&mut self, element: Element, array: Word) -> Word {
        if let Some(known) = self.state.recall(Fact::Length(element, array)) {
            return known;
        }
        if !self.state.knows(Fact::Object(array)) {
            self.require_below(array, self.heap_without(0));
        }
        let address = self.word_address(array, 0);
        let mut length =
            self.state.recall(Fact::Field(array, 0)).unwrap_or_else(|| self.load(address));
        let constant = self.job.constants.iter().find(|known| array == known.value.into());
        let expected = constant.and_then(|known| known.length).filter(|&length| {
            let words = Region { element, array, length: length.into() }.words();
            words.is_some_and(|words| {
                u64::from(array.addend as u32) + u64::from(words)
                    < self.compiler.layout.heap_words as u64
            })
        });
        if let Some(expected) = expected {
            let has_changed = self.compare(IntCC::NotEqual, length, expected.into());
            self.exit_if(has_changed);
            length = expected.into();
        } else {
            let extent = self.extent(element, length);
            self.require_room(array, extent);
        }
        self.state.learn(Fact::Length(element, array), length)
    }

    fn is_apart(&self, region: Region, place: Place) -> bool {
        region.surely_misses(place) || self.state.knows(Fact::Apart(region, place))
    }

    /// Exits if a store to the region could change the word at `place`.
    pub(super) fn require_apart(&mut self, region: Region, place: Place) {
        if !self.is_apart(region, place) {
            let [pointer, index, first] =
                [place.0, place.1, region.array.plus(1)].map(|word| self.value(word));
            let word =
                if place.1 == 0.into() { pointer } else { self.cursor.ins().iadd(pointer, index) };
            let distance = self.cursor.ins().isub(word, first);
            let (distance, extent) =
                (self.wide(distance.into()), self.extent(region.element, region.length));
            let is_covered = self.cursor.ins().icmp(IntCC::UnsignedLessThan, distance, extent);
            self.exit_if(is_covered);
            self.state.is_news(Fact::Apart(region, place));
        }
    }

    /// Forgets all that a store to the region may have changed.
    fn forget_region(&mut self, region: Region) {
        let survives = |&(fact, _): &(Fact, Word)| {
            !fact.reads_heap() || fact.place().is_some_and(|place| self.is_apart(region, place))
        };
        self.state.facts = self.state.facts.iter().copied().filter(survives).collect();
    }

    pub(super) fn first_element(&mut self, array: Word) -> (Value, i32) {
        if let Some(Word { value: Some(address), .. }) = self.state.recall(Fact::Address(array)) {
            return (address, 4);
        }
        let (address, offset) = self.word_address(array, 1);
        if array.value.is_some() {
            self.state.learn(Fact::Address(array), address.into());
        }
        (address, offset)
    }

    fn element_address(&mut self, element: Element, array: Word, index: Word) -> (Value, i32) {
        let length = self.length(element, array);
        self.require_below(index, length);
        let (first, offset) = self.first_element(array);
        let near = index.as_constant().filter(|_| element == Element::Word);
        if let Some(offset) = near.and_then(|index| index.checked_mul(4)?.checked_add(offset)) {
            return (first, offset);
        }
        let index = self.wide(index);
        let bytes = match element {
            Element::Word => self.cursor.ins().ishl_imm(index, 2),
            // Byte 0 of a word is its highest.
            Element::Byte if cfg!(target_endian = "little") => self.cursor.ins().bxor_imm(index, 3),
            Element::Byte => index,
        };
        (self.cursor.ins().iadd(first, bytes), offset)
    }

    pub(super) fn element(&mut self, element: Element, array: Word, index: Word) -> Word {
        self.note_array(element, array);
        // A store may have spared the element and changed the length, so even a known one is checked.
        let length = self.length(element, array);
        self.require_below(index, length);
        let fact = Fact::Element(element, array, index);
        self.state.recall(fact).unwrap_or_else(|| {
            let (base, offset) = self.element_address(element, array, index);
            let word = match element {
                Element::Word => self.load((base, offset)),
                Element::Byte => self.cursor.ins().sload8(I32, TRUSTED, base, offset).into(),
            };
            self.define(fact, word)
        })
    }

    pub(super) fn set_element(&mut self, element: Element, array: Word, index: Word, word: Word) {
        self.note_array(element, array);
        self.note_store(array, Part::Elements(element));
        let (base, offset) = self.element_address(element, array, index);
        let (length, value) = (self.length(element, array), self.value(word));
        self.commit();
        match element {
            Element::Word => self.cursor.ins().store(TRUSTED, value, base, offset),
            Element::Byte => self.cursor.ins().istore8(TRUSTED, value, base, offset),
        };
        self.forget_region(Region { element, array, length });
        if element == Element::Word {
            self.state.learn(Fact::Element(element, array, index), word);
        }
    }

    pub(super) fn new_object(&mut self, words: u16) -> Word {
        let address = shared!(self, free);
        let free = self.load(address);
        let last_field = self.compiler.survey.last_field;
        self.require_below(free, self.heap_without(words.max(last_field).into()));
        self.commit();
        self.store(address, free.plus(words.into()));
        let object = free.plus(-(self.compiler.layout.field_shift as i32));
        self.state.is_news(Fact::Object(object));
        object
    }

    pub(super) fn new_array(&mut self, element: Element, length: Word) -> Word {
        let address = shared!(self, free);
        let array = self.load(address);
        self.require_below(length, i32::MIN.into());
        let extent = self.extent(element, length);
        self.require_room(array, extent);
        self.commit();
        let extent = self.cursor.ins().ireduce(I32, extent);
        let free = self.arithmetic(Operator::Add, array, extent.into()).plus(1);
        self.store(address, free);
        let first = self.word_address(array, 0);
        self.store(first, length);
        self.note_other_store();
        self.state.forget(Fact::reads_heap);
        self.state.learn(Fact::Length(element, array), length);
        array
    }
}
