//! Moves loads, checks and arithmetic from a loop to before it.
//!
//! The first pass notes each thing that a loop uses as an [`Origin`]: a recipe in terms of what
//! the loop does not change. The second follows the recipes before the loop, which then *holds*
//! the resulting facts. In `while (..) { rows[i].cell[j] = 0; j++; }`, those are `rows[i]`, its
//! `cell`, and both lengths, so that only the test of `j` and the store are left.
//!
//! A forged pointer can overwrite any word of the heap, even a length. So words of the heap are
//! held only if every store in the loop has an origin too, and checks before the loop show that
//! none can reach them.

use std::collections::HashMap;

use super::Emitter;
use super::loops::{LoopName, OpenLoop};
use super::memory::Region;
use super::state::{Fact, Word};
use crate::fast::code::Global;
use crate::{Element, Operator};

/// More would not fit the processor's registers, and each store needs a check for each held word.
const MAX_GLOBALS: usize = 10;
const MAX_RESULTS: usize = 6;
const MAX_ARRAYS: usize = 10;
const MAX_STORES: usize = 8;
const MAX_ORIGIN_DEPTH: usize = 5;

/// What one pass learns for the next.
#[derive(Default)]
pub(super) struct Notes {
    pub loops: HashMap<LoopName, Uses>,
    /// Whether the function has a call that is not inlined.
    pub has_call: bool,
    /// Whether it divides two numbers after taking their remainder.
    pub divides_twice: bool,
}

/// What a loop does, with its inner loops and inlined calls.
#[derive(Default)]
pub(super) struct Uses {
    globals: Vec<Global>,
    pub changed_globals: Vec<Global>,
    /// Arithmetic, but not that of inner loops.
    results: Vec<Origin>,
    arrays: Vec<(Origin, Element)>,
    stores: Vec<(Origin, Part)>,
    has_other_store: bool,
    /// Whether it has a call, or anything else after which nothing is known.
    pub forgets: bool,
}

#[derive(Clone, PartialEq, Eq)]
enum Origin {
    Constant(i32),
    Slot(usize),
    Global(Global),
    Result(Operator, Box<[Origin; 2]>),
    Field(Box<Origin>, u16),
    /// Of an array of words, at an index.
    Element(Box<[Origin; 2]>),
}

/// What a store changes, given its pointer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Field(u16),
    Elements(Element),
}

fn add_once<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}

impl Uses {
    /// Whether the loop seems to leave it alone. Only with `may_load` can it come from the heap.
    fn keeps(&self, origin: &Origin, may_load: bool) -> bool {
        let keeps_all =
            |origins: &[Origin; 2]| origins.iter().all(|part| self.keeps(part, may_load));
        match origin {
            Origin::Constant(_) | Origin::Slot(_) => true,
            Origin::Global(global) => !self.changed_globals.contains(global),
            Origin::Result(_, operands) => keeps_all(operands),
            Origin::Field(object, offset) => {
                may_load
                    && self.keeps(object, may_load)
                    && self.stores.iter().all(|&(_, part)| part != Part::Field(*offset))
            }
            Origin::Element(operands) => {
                may_load
                    && keeps_all(operands)
                    && self.stores.iter().all(|(array, _)| *array != operands[0])
            }
        }
    }
}

impl Emitter<'_> {
    fn origin(&self, word: Word, open: &OpenLoop, depth: usize) -> Option<Origin> {
        let Some(value) = word.value else { return Some(Origin::Constant(word.addend)) };
        let plus = |origin, addend| match addend {
            0 => origin,
            _ => Origin::Result(Operator::Add, Box::new([origin, Origin::Constant(addend)])),
        };
        if let Some(&(slot, held)) =
            open.invariants.iter().find(|(_, held)| held.value == word.value)
        {
            return Some(plus(Origin::Slot(slot), word.addend.wrapping_sub(held.addend)));
        }
        let of = |part| self.origin(part, open, depth.checked_sub(1)?);
        let origin = match *self.definitions.get(&value)? {
            Fact::Global(global) => Origin::Global(global),
            // The divisor's check might fail, where the loop would never have divided.
            Fact::Result(Operator::Div | Operator::Rem, _, divisor)
                if matches!(divisor.as_constant(), None | Some(0)) =>
            {
                return None;
            }
            Fact::Result(operator, left, right) => {
                Origin::Result(operator, Box::new([of(left)?, of(right)?]))
            }
            Fact::Field(object, offset) => Origin::Field(Box::new(of(object)?), offset),
            Fact::Element(Element::Word, array, index) => {
                Origin::Element(Box::new([of(array)?, of(index)?]))
            }
            _ => return None,
        };
        Some(plus(origin, word.addend))
    }

    /// Records something in the `count` innermost open loops, given the origin of `word` in each.
    fn note(&mut self, count: usize, word: Word, record: impl Fn(&mut Uses, Option<Origin>)) {
        for open in self.loops.iter().rev().take(count).filter(|_| self.foreseen.is_none()) {
            let origin = self.origin(word, open, MAX_ORIGIN_DEPTH);
            record(self.notes.loops.entry(open.name.clone()).or_default(), origin);
        }
    }

    fn note_in_all(&mut self, record: impl Fn(&mut Uses)) {
        self.note(usize::MAX, 0.into(), |uses, _| record(uses));
    }

    pub(super) fn note_global(&mut self, global: Global) {
        self.note_in_all(|uses| add_once(&mut uses.globals, global));
    }

    pub(super) fn note_changed_global(&mut self, global: Global) {
        self.note_in_all(|uses| add_once(&mut uses.changed_globals, global));
    }

    pub(super) fn note_other_store(&mut self) {
        self.note_in_all(|uses| uses.has_other_store = true);
    }

    pub(super) fn note_forgetting(&mut self) {
        self.note_in_all(|uses| uses.forgets = true);
    }

    pub(super) fn note_result(&mut self, result: Word) {
        self.note(1, result, |uses, origin| {
            origin.into_iter().for_each(|origin| add_once(&mut uses.results, origin))
        });
    }

    pub(super) fn note_array(&mut self, element: Element, array: Word) {
        self.note(usize::MAX, array, |uses, origin| {
            origin.into_iter().for_each(|origin| add_once(&mut uses.arrays, (origin, element)));
        });
    }

    pub(super) fn note_store(&mut self, pointer: Word, part: Part) {
        self.note(usize::MAX, pointer, |uses, origin| match origin {
            Some(origin) => add_once(&mut uses.stores, (origin, part)),
            None => uses.has_other_store = true,
        });
    }

    fn follow(&mut self, origin: &Origin) -> Option<Word> {
        Some(match origin {
            Origin::Constant(constant) => (*constant).into(),
            Origin::Slot(slot) => self.state.slot(*slot)?,
            Origin::Global(global) => self.global(*global),
            Origin::Result(operator, operands) => {
                let (left, right) = (self.follow(&operands[0])?, self.follow(&operands[1])?);
                self.arithmetic(*operator, left, right)
            }
            Origin::Field(object, offset) => {
                let object = self.follow(object)?;
                self.field(object, *offset)
            }
            Origin::Element(operands) => {
                let (array, index) = (self.follow(&operands[0])?, self.follow(&operands[1])?);
                self.element(Element::Word, array, index)
            }
        })
    }

    /// Learns, just before a loop, the facts that it is to hold.
    pub(super) fn hoist(&mut self, uses: &Uses) -> Option<()> {
        for &global in uses.globals.iter().take(MAX_GLOBALS) {
            self.global(global);
        }
        for result in
            uses.results.iter().filter(|result| uses.keeps(result, false)).take(MAX_RESULTS)
        {
            let word = self.follow(result)?;
            self.value(word);
        }

        let knows_stores = !uses.has_other_store
            && uses.stores.iter().all(|(pointer, _)| uses.keeps(pointer, true));
        if self.job.is_cautious
            || !knows_stores
            || uses.stores.len() > MAX_STORES
            || uses.arrays.is_empty()
        {
            return Some(());
        }
        for (array, element) in
            uses.arrays.iter().filter(|(array, _)| uses.keeps(array, true)).take(MAX_ARRAYS)
        {
            let array = self.follow(array)?;
            self.length(*element, array);
            self.first_element(array);
        }
        let mut regions = Vec::new();
        for (pointer, part) in &uses.stores {
            let pointer = self.follow(pointer)?;
            regions.push(match *part {
                Part::Field(offset) => Region::of_field(pointer, offset),
                Part::Elements(element) => {
                    Region { element, array: pointer, length: self.length(element, pointer) }
                }
            });
        }
        for place in self.state.facts.clone().into_iter().filter_map(|(fact, _)| fact.place()) {
            regions.iter().for_each(|&region| self.require_apart(region, place));
        }
        Some(())
    }
}
