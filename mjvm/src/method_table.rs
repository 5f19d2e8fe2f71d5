//! Method tables. One lies in the static data: for each method its name, -1 and its address; then -2.

use crate::{Address, MethodName};

/// Finds `name` in the table at index `table`. Also returns the index just past the entry.
pub(crate) fn look_up(data: &[i32], table: i32, name: &MethodName) -> Option<(Address, usize)> {
    let mut entry = usize::try_from(table).ok()?;
    while *data.get(entry)? != MethodName::END_OF_TABLE {
        let end = entry
            + data[entry..]
                .iter()
                .position(|&word| word == MethodName::END)?;
        let address = Address(*data.get(end + 1)? as u32);
        if data[entry..end] == *name.words() {
            return Some((address, end + 2));
        }
        entry = end + 2;
    }
    None
}
