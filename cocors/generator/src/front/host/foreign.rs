//! Attribute lists in Java, C#, C++, Pascal and their like.

use cocors_kit::Source;
use nom::Offset;

use crate::front::read::host_text::{Piece, opens_generics, pieces};
use crate::middle::code::{Actual, Direction, Formal};

pub fn formals(code: &str, source: &Source) -> Option<Vec<Formal>> {
    let formal = |text: &str| {
        let span = source.span_of(text);
        let initial = text.split_once('=').map(|(_, default)| source.span_of(default).into());
        // A list of any length cannot be held against a number of arguments.
        let variadic = text.starts_with("params ") || text.contains("...");
        (!variadic).then(|| Formal {
            span,
            direction: direction(text),
            name: span,
            ty: span,
            initial,
        })
    };
    split(code)?.into_iter().map(formal).collect()
}

pub fn actuals(code: &str, source: &Source) -> Option<Vec<Actual>> {
    let actual = |text: &str| {
        // A named argument may stand anywhere in the list.
        let after_name = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
        let named = after_name.starts_with(':') && !after_name.starts_with("::");
        (!named).then(|| match direction(text) {
            Direction::In => Actual::In(source.span_of(text).into()),
            Direction::Out => Actual::Out(source.span_of(text).into()),
        })
    };
    split(code)?.into_iter().map(actual).collect()
}

fn direction(text: &str) -> Direction {
    match pieces(text).find(|(_, piece)| !matches!(piece, Piece::Blank | Piece::Comment)) {
        Some(("out" | "^", _)) if text != "out" => Direction::Out,
        _ => Direction::In,
    }
}

/// Splits at the commas and semicolons outside brackets. `None` if a `<` leaves in doubt which those are.
fn split(code: &str) -> Option<Vec<&str>> {
    let (mut parts, mut start, mut brackets, mut angles) = (Vec::new(), 0, 0_isize, 0_usize);
    for (text, piece) in pieces(code) {
        let at = code.offset(text);
        match piece {
            Piece::Sign('(' | '[' | '{') => brackets += 1,
            Piece::Sign(')' | ']' | '}') => brackets -= 1,
            _ if brackets > 0 => {}
            Piece::Sign('<') if opens_generics(&code[..at], &code[at + 1..]) => angles += 1,
            Piece::Sign('>') => angles = angles.saturating_sub(1),
            Piece::Sign(',' | ';') if angles == 0 => {
                parts.push(code[start..at].trim());
                start = at + 1;
            }
            _ => {}
        }
    }
    parts.extend(Some(code[start..].trim()).filter(|last| !last.is_empty()));
    (angles == 0).then_some(parts)
}
