//! Features that a course had for a single year. The parser cannot follow a program that uses one,
//! so the report names the feature and ends there.

use std::collections::HashMap;

use super::text::Text;
use crate::diagnostic::Diagnostic;
use crate::scanner::Kind;
use crate::symtab::Tab;

/// A feature: its name, the course that had it, and what to write instead.
struct Unsupported(&'static str, Course, &'static str);

#[derive(Debug)]
enum Course {
    Belgrade,
    Linz,
}

/// Finds the first such feature in a construct that has an error at one of `places`. Gives the offset
/// of that construct, and the message that stands for everything from there on.
pub(super) fn first(
    text: &Text<'_>,
    tab: &Tab<'_>,
    places: impl Iterator<Item = usize>,
) -> Option<(usize, Diagnostic)> {
    /// How many tokens to each side of an error are searched.
    const REACH: usize = 200;
    let mut declared = HashMap::new();
    for obj in tab.all() {
        declared.entry((obj.name, obj.kind.noun())).or_insert(obj.span.start);
    }
    let found = places.filter_map(|place| {
        let at = text.token_at(place);
        let start = text.construct_start(at);
        let mut indexes =
            start.max(at.saturating_sub(REACH))..=text.construct_end(at).min(at + REACH);
        indexes.find_map(|index| Some((start, index, recognise(text, &declared, index)?)))
    });
    let (start, index, Unsupported(name, course, instead)) = found.min_by_key(|found| found.1)?;
    let message = format!("mjc does not have {name}, a feature of one year's {course:?} course");
    let help = format!("{instead}; the rest of the program is not checked");
    Some((text.tokens[start].pos, Diagnostic::error(text.tokens[index], message).help(help)))
}

/// `declared` tells where a name is first declared as each kind of thing. Only what comes before
/// `at` counts, since the repair of the feature itself may declare anything.
fn recognise(
    text: &Text<'_>,
    declared: &HashMap<(&str, &str), usize>,
    at: usize,
) -> Option<Unsupported> {
    use Course::{Belgrade, Linz};
    let token = text.tokens.get(at)?;
    let before = at.checked_sub(1).map_or("", |index| text.tokens[index].val);
    let is_first = at == text.construct_start(at) || matches!(before, ")" | "else" | ":");
    // The tokens that follow, where `name` stands for any name.
    let then = |pattern: &str| {
        pattern.split(' ').zip(at + 1..).all(|(part, index)| match part {
            "name" => text.is_name(index),
            _ => text.tokens.get(index).is_some_and(|token| token.val == part),
        })
    };
    let is_doubled = || text.source[token.span().end..].starts_with(token.val);
    let is_a = |noun| declared.get(&(token.val, noun)).is_some_and(|&first| first < token.pos);
    let is_free = || !["type", "constant", "variable", "field"].into_iter().any(is_a);
    let is_unknown = || is_free() && !is_a("method");
    let is_lambda = || before == "." && then("( name = >");
    let opens_body = || then("name {") || then("name extends name {");

    let feature = |name, course, instead| Some(Unsupported(name, course, instead));
    match token.val {
        "namespace" if opens_body() => feature("`namespace`", Belgrade, NO_NAMESPACE),
        ":" if is_doubled() => feature("`namespace` and `::`", Belgrade, NO_NAMESPACE),
        "static"
            if !is_a("type") && (then("{") || then("name") || then("void") || then("final")) =>
        {
            feature("`static`", Belgrade, "use the program's own variables and methods")
        }
        "interface" | "implements" if opens_body() || then("name , name") && is_free() => {
            feature("`interface`", Belgrade, "use an `abstract class`")
        }
        "record" if opens_body() => feature("`record`", Belgrade, "use a `class`"),
        "singleton" if opens_body() => {
            feature("`singleton`", Linz, "use a class and one global variable")
        }
        "set" | "union" if (then("name") || then("[ ]")) && is_free() => {
            feature("the type `set`", Belgrade, "keep the elements in an array")
        }
        "map" if is_lambda() || (then("name") || is_first && then("<")) && is_free() => {
            feature("`map`", Belgrade, USE_FOR)
        }
        "foreach" if is_lambda() || then("(") && is_unknown() => {
            feature("`foreach`", Belgrade, USE_FOR)
        }
        "for" if then("( name :") || then("( name name :") => {
            feature("`foreach`", Belgrade, USE_FOR)
        }
        "super" if (then(".") || then("(")) && is_unknown() => {
            feature("`super`", Belgrade, "give the base class's method a name of its own")
        }
        "default" if then(":") && is_first => {
            feature("`default` in a `switch`", Belgrade, "test for the other values with `if`")
        }
        "switch"
            if !is_first && then("(") && text.kind(text.closer(at + 1)? + 1) == Kind::LBrace =>
        {
            feature("`switch` as an expression", Belgrade, "assign to a variable in each case")
        }
        "new" if then("name (") && !then("name ( )") && text.closer(at + 2).is_some() => {
            feature("constructors", Belgrade, NO_CONSTRUCTOR)
        }
        "new" if then("name [") && text.kind(text.closer(at + 2)? + 1) == Kind::LBracket => {
            feature("two-dimensional arrays", Belgrade, ONE_DIMENSION)
        }
        "[" if then("] [ ]") || then(", ]") && !is_first => {
            feature("two-dimensional arrays", Belgrade, ONE_DIMENSION)
        }
        "[" if is_first && unpacks(text, at) => {
            feature("unpacking, `[a, b] = array`", Belgrade, "assign the elements one by one")
        }
        "=" | "]" if then("{") && is_list(text, at + 1) => {
            feature("array initialisers", Belgrade, "make the array with `new`, and then fill it")
        }
        "?" if is_doubled() => feature("the operator `??`", Belgrade, "write `x != 0 ? x : y`"),
        "*" if is_doubled() => feature("the power operator `**`", Linz, "multiply in a loop"),
        "~" if before == "[" => {
            feature("indexes from the end, `a[~i]`", Linz, "count back from `len(a)`")
        }
        _ if !is_first || !text.is_name(at) => None,
        _ if then(": while") || then(": for") || then(": do") => {
            feature("labelled loops", Linz, "leave the outer loop by a flag or with `return`")
        }
        _ if then("(") && is_a("type") && !matches!(token.val, "int" | "char" | "bool") => {
            feature("constructors", Belgrade, NO_CONSTRUCTOR)
        }
        _ => None,
    }
}

const NO_NAMESPACE: &str = "declare the names in the program itself";
const NO_CONSTRUCTOR: &str = "write `new C`, and then call a method that sets the fields";
const ONE_DIMENSION: &str = "put the inner array in a class, and make an array of that class";
const USE_FOR: &str = "go over the indexes with `for`";

/// Whether `[a, b] =` starts at `open`.
fn unpacks(text: &Text<'_>, open: usize) -> bool {
    text.closer(open).is_some_and(|close| {
        text.kind(close + 1) == Kind::Eq
            && (open..close).any(|index| text.kind(index) == Kind::Comma)
    })
}

/// Whether the `{` at `open` is closed with no statement or block in between.
fn is_list(text: &Text<'_>, open: usize) -> bool {
    text.kind(text.construct_end(open + 1)) == Kind::RBrace || text.kind(open + 1) == Kind::LBrace
}
