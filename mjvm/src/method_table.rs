//! Method tables. One lies in the static data: for each method its name, -1 and its address; then -2.

use std::cell::Cell;
use std::ops::Range;

use crate::{Address, MethodName};

/// Finds `name` in the table at index `table`. Also returns the index just past the entry.
pub(crate) fn look_up(
    data: &[Cell<i32>],
    table: i32,
    name: &MethodName,
) -> Option<(Address, usize)> {
    let mut entry = usize::try_from(table).ok()?;
    while data.get(entry)?.get() != MethodName::END_OF_TABLE {
        let end = entry + data[entry..].iter().position(|word| word.get() == MethodName::END)?;
        let address = Address(data.get(end + 1)?.get() as u32);
        if data[entry..end].iter().map(Cell::get).eq(name.words().iter().copied()) {
            return Some((address, end + 2));
        }
        entry = end + 2;
    }
    None
}

/// A method as start-up code enters it in a table.
pub(crate) struct Entry {
    pub name: MethodName,
    pub method: Address,
    /// The static data that the entry takes.
    pub words: Range<usize>,
}

/// Recognises table entries in the constants that code stores to consecutive globals.
#[derive(Default)]
pub(crate) struct Recogniser {
    next_global: usize,
    words: Vec<i32>,
}

impl Recogniser {
    pub fn store(&mut self, global: u16, value: i32) -> Option<Entry> {
        if usize::from(global) != self.next_global || value == MethodName::END_OF_TABLE {
            self.words.clear();
        }
        self.next_global = usize::from(global) + 1;
        if let Some((&MethodName::END, name)) = self.words.split_last() {
            let entry = Entry {
                name: MethodName(name.into()),
                method: Address(value as u32),
                words: self.next_global - (name.len() + 2)..self.next_global,
            };
            self.words.clear();
            return Some(entry);
        }
        if value != MethodName::END_OF_TABLE {
            self.words.push(value);
        }
        None
    }
}
