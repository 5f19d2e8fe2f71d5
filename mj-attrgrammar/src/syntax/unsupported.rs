//! Features that a course had in an earlier year. The parser cannot follow a program that uses one,
//! so the report names the feature and ends there.

use std::collections::HashMap;

use super::text::Text;
use crate::diagnostic::Diagnostic;
use crate::edition::{self, Course};
use crate::scanner::Kind;
use crate::symtab::Tab;

/// A feature: its name, the course that had it, and what to write instead.
struct Unsupported(&'static str, Course, &'static str);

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
    let is_goto = |index: usize| text.tokens[index].val == "goto" && text.is_name(index + 1);
    let has_goto = (0..text.tokens.len()).any(is_goto);
    let program = Program { declared, has_goto };
    let found = places.filter_map(|place| {
        let at = text.token_at(place);
        let start = text.construct_start(at);
        let mut indexes =
            start.max(at.saturating_sub(REACH))..=text.construct_end(at).min(at + REACH);
        indexes.find_map(|index| Some((start, index, recognise(text, &program, index)?)))
    });
    let (start, index, Unsupported(name, course, instead)) = found.min_by_key(|found| found.1)?;
    let message = edition::not_in_mjc(name, course);
    let help = format!("{instead}; the rest of the program is not checked");
    Some((text.tokens[start].pos, Diagnostic::error(text.tokens[index], message).help(help)))
}

/// What is known of the whole program.
struct Program<'src> {
    /// Where a name is first declared as each kind of thing.
    declared: HashMap<(&'src str, &'static str), usize>,
    has_goto: bool,
}

/// Only declarations before `at` count, since the repair of the feature itself may declare anything.
fn recognise(text: &Text<'_>, program: &Program<'_>, at: usize) -> Option<Unsupported> {
    let Program { declared, has_goto } = program;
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
    let is_lambda = || before == "." && then("( name =>");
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
        "implements" if opens_body() || then("name , name") && is_free() => {
            feature("`implements`", Belgrade, "a class takes on one interface, with `extends`")
        }
        "record" if opens_body() => feature("`record`", Belgrade, "use a `class`"),
        "singleton" if opens_body() => {
            feature("`singleton`", Linz, "use a class and one global variable")
        }
        "range" if then("(") && is_unknown() => feature("`range(n)`", Belgrade, FILL),
        "[" if then("for")
            && text.kind(at + 2) != Kind::RBracket
            && !text.is_name(at.max(1) - 1) =>
        {
            feature("list comprehensions, `[for e in a if c]`", Belgrade, FILL)
        }
        "," if separates_steps(text, at) => feature(
            "lists in a `for`",
            Belgrade,
            "move the other statements before the loop, or to the end of its body",
        ),
        "goto" if is_first && then("name ;") && is_free() => feature("`goto`", Belgrade, NO_GOTO),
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
            feature("array initialisers", Belgrade, FILL)
        }
        "?" if is_doubled() => feature("the operator `??`", Belgrade, "write `x != 0 ? x : y`"),
        "*" if is_doubled() => feature("the power operator `**`", Linz, "multiply in a loop"),
        _ if !is_first || !text.is_name(at) => None,
        _ if *has_goto && then(":") && before != "case" => {
            feature("`goto` and its labels", Belgrade, NO_GOTO)
        }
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
const FILL: &str = "make the array with `new`, and then fill it";
const NO_GOTO: &str = "use a loop, with `break` or `continue`";
const USE_FOR: &str = "go over the indexes with `for`";

/// Whether the comma at `at` stands directly in the parentheses of a `for` that has both its `;`.
fn separates_steps(text: &Text<'_>, at: usize) -> bool {
    const LONGEST: usize = 200;
    // The first parenthesis or bracket among `indexes` that is not paired there.
    let unpaired = |indexes: &mut dyn Iterator<Item = usize>, outward: i32| {
        let mut depth = 0;
        indexes.take(LONGEST).find(|&index| {
            depth += i32::from(matches!(text.kind(index), Kind::LParen | Kind::LBracket));
            depth -= i32::from(matches!(text.kind(index), Kind::RParen | Kind::RBracket));
            depth == outward
        })
    };
    let (Some(open), Some(close)) = (unpaired(&mut (1..at).rev(), 1), unpaired(&mut (at..), -1))
    else {
        return false;
    };
    text.kind(open - 1) == Kind::For
        && !text.starts_declaration(open + 1)
        && (open..close).filter(|&index| text.kind(index) == Kind::Semicolon).count() == 2
}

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
