//! Shows names that come from outside without letting them steer the terminal.

use std::ffi::OsStr;

/// The name with control characters, and those that reorder text, written as escapes.
pub fn printable(name: impl AsRef<OsStr>) -> String {
    let mut text = String::new();
    for c in name.as_ref().to_string_lossy().chars() {
        if c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}') {
            text.extend(c.escape_default());
        } else {
            text.push(c);
        }
    }
    text
}
