//! JSON values, and how they are written.

use std::borrow::Cow;
use std::fmt::{self, Write};

use crate::escapes::write_quoted;

/// A JSON value. `Display` writes it without blanks.
#[derive(Debug, Clone, Default, PartialEq)]
pub enum Value<'src> {
    /// `null`.
    #[default]
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// The nearest `f64`.
    Number(f64),
    /// With its escapes replaced.
    String(Cow<'src, str>),
    /// The elements in order.
    Array(Vec<Value<'src>>),
    /// The members in order, also those whose names repeat.
    Object(Vec<(Cow<'src, str>, Value<'src>)>),
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Bool(truth) => write!(f, "{truth}"),
            Self::Number(n) if *n == 0.0 || (1e-6..1e21).contains(&n.abs()) => write!(f, "{n}"),
            Self::Number(n) if n.is_finite() => write!(f, "{n:e}"),
            // JSON has no way to write infinity or NaN.
            Self::Null | Self::Number(_) => f.write_str("null"),
            Self::String(text) => write_quoted(f, text),
            Self::Array(elements) => write_list(f, ('[', ']'), elements, |f, value| value.fmt(f)),
            Self::Object(members) => write_list(f, ('{', '}'), members, |f, (name, value)| {
                write_quoted(f, name)?;
                f.write_char(':')?;
                value.fmt(f)
            }),
        }
    }
}

fn write_list<T>(
    f: &mut fmt::Formatter<'_>,
    (open, close): (char, char),
    items: &[T],
    write_item: impl Fn(&mut fmt::Formatter<'_>, &T) -> fmt::Result,
) -> fmt::Result {
    f.write_char(open)?;
    for (index, item) in items.iter().enumerate() {
        if index > 0 {
            f.write_char(',')?;
        }
        write_item(f, item)?;
    }
    f.write_char(close)
}
