//! Writes a phone book as JSON.
//!
//! The grammar lets no quote, backslash or control character into a field, so none needs escapes.

use std::io::{self, Write};

use crate::book::{Entry, Number};

pub fn write(book: &[Entry], out: &mut dyn Write) -> io::Result<()> {
    write_array(book, "", out, |entry, out| {
        writeln!(out, "{{")?;
        writeln!(out, r#"    "family_name": "{}","#, entry.family_name)?;
        writeln!(out, r#"    "first_names": ["{}"],"#, entry.first_names.join(r#"", ""#))?;
        write!(out, r#"    "numbers": "#)?;
        write_array(&entry.numbers, "    ", out, write_number)?;
        write!(out, "  }}")
    })
}

fn write_number(number: &Number, out: &mut dyn Write) -> io::Result<()> {
    let Number { kind, country_code, city_code, digits } = number;
    write!(out, r#"{{"kind": "{}", "country_code": "{country_code}", "#, kind.name())?;
    write!(out, r#""city_code": "0{city_code}", "digits": "{digits}"}}"#)
}

fn write_array<T>(
    items: &[T],
    margin: &str,
    out: &mut dyn Write,
    write_item: impl Fn(&T, &mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    write!(out, "[")?;
    for (index, item) in items.iter().enumerate() {
        write!(out, "{}\n{margin}  ", if index > 0 { "," } else { "" })?;
        write_item(item, out)?;
    }
    writeln!(out, "\n{margin}]")
}
