//! Tells a grammar written for another language from a Rust grammar with mistakes in it.

use std::collections::HashSet;

use cocors_kit::{Diagnostic, Source};

use super::fragment::Fragment;
use super::rust;
use super::usage::Scope;
use crate::front::read::host_text::{Piece, pieces};
use crate::front::syntax::{Expression, FactorKind, File};
use crate::middle::code::HostCode;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Preamble,
    Members,
    Formals,
    Action,
}

/// If the grammar's code is not meant as Rust, the error that says so.
pub fn foreign_code(file: &File, source: &Source) -> Option<Diagnostic> {
    let fragments = fragments(file);
    let (mut rust_votes, mut suspects, mut scripts) = (0, Vec::new(), HashSet::new());
    for (index, &(role, code)) in fragments.iter().enumerate() {
        let words: Vec<_> = pieces(code)
            .filter(|(_, piece)| !matches!(piece, Piece::Blank | Piece::Comment))
            .collect();
        if looks_like_script(role, &words) {
            scripts.insert(index);
        }
        if looks_like_rust(role, &words) {
            rust_votes += 1;
        } else if role == Role::Formals || looks_foreign(&words) {
            suspects.push(index);
        }
    }
    let fault = |index: usize| {
        let (role, code) = fragments[index];
        // A comment in the older style says nothing about the language, and has its own error.
        let has_old_comment = Fragment::new(source, code).old_comment().is_some();
        if has_old_comment { None } else { fault(role, code, source) }
    };
    // One fault more than the votes for Rust settles it, so the rest need not be parsed.
    let is_outvoted = suspects.iter().filter_map(|&index| fault(index)).nth(rust_votes).is_some();
    // Scripts have `let` or `self` too, and much of them passes for Rust, so a fifth is enough.
    let mut against =
        (0..fragments.len()).filter(|&at| scripts.contains(&at) || fault(at).is_some());
    let is_script = !scripts.is_empty() && against.nth(fragments.len() / 5).is_some();
    if !is_outvoted && !is_script {
        return None;
    }
    let first = suspects.into_iter().chain(0..fragments.len()).find_map(fault)?;
    Some(
        Diagnostic::error(first.place.span, "the actions of this grammar are not Rust")
            .label(first.message)
            .help("rewrite them in Rust, or pass `--recognizer` to generate a parser without them"),
    )
}

fn fault(role: Role, code: &str, source: &Source) -> Option<Box<Diagnostic>> {
    let fragment = Fragment::new(source, code);
    let (scope, found) = (&mut Scope::default(), &mut HostCode::default());
    match role {
        Role::Preamble => rust::preamble(&fragment, found).err(),
        Role::Members => rust::members(&fragment, scope, found).err(),
        Role::Formals => rust::formals(&fragment, scope).err(),
        Role::Action => rust::action(&fragment, scope).err(),
    }
}

/// Marks of JavaScript, TypeScript, Python and Pascal, which also have some of Rust's.
fn looks_like_script(role: Role, words: &[(&str, Piece)]) -> bool {
    let is_marked = |three: &[(&str, Piece)]| {
        !matches!(three[1].0, "as" | "in" | "if" | "else")
            && matches!(
                three,
                [("this", _), (".", _), _]
                    | [
                        ("var" | "VAR" | "function" | "def" | "import" | "new", _),
                        (_, Piece::Word),
                        _
                    ]
                    | [("const", _), (_, Piece::Word), ("=", _)]
                    | [("=" | "!", _), ("=", _), ("=", _)]
                    | [(_, Piece::Word), (":", _), ("=", _)]
                    | [_, ("=", _), ("null" | "undefined" | "True" | "False", _)]
            )
    };
    let is_single_quoted = |&(text, piece): &(&str, Piece)| {
        piece == Piece::Quoted
            && text.starts_with('\'')
            && !text.starts_with("'\\")
            && text.chars().count() > 3
    };
    words.windows(3).any(is_marked)
        || words.iter().any(is_single_quoted)
        || role == Role::Formals
            && words.iter().all(|word| word.0 != "[")
            && words.iter().any(|word| word.0 == ";")
}

fn looks_like_rust(role: Role, words: &[(&str, Piece)]) -> bool {
    let declares = matches!(role, Role::Formals | Role::Members);
    let texts: Vec<_> = words.iter().map(|word| word.0).collect();
    let typed_name = match texts[..] {
        ["out" | "pub" | "mut", _, ":", next, ..] | [_, ":", next, ..] => next != ":",
        _ => false,
    };
    declares && typed_name && !matches!(texts[0], "public" | "private" | "protected")
        || words.windows(2).any(|pair| {
            matches!(
                pair,
                [("let" | "fn" | "use" | "mut" | "impl" | "pub", _), (_, Piece::Word)]
                    | [("self", _), (".", _)]
            )
        })
        || words.windows(3).any(|call| {
            matches!(call, [(name, Piece::Word), ("!", _), ("(" | "[", _)] if *name != "return")
        })
}

/// Two names in a row (`int n`, `new Node`, `using System`), and other marks of the C family.
fn looks_foreign(words: &[(&str, Piece)]) -> bool {
    const BEFORE_A_NAME: [&str; 14] = [
        "if", "else", "match", "while", "for", "in", "as", "return", "struct", "enum", "type",
        "const", "static", "mod",
    ];
    let is_number = |text: &str| text.starts_with(char::is_numeric);
    // `Node *next` stands before any `=` or `(` of its statement, where `a * b` hardly does.
    let declares_pointer = words.split(|word| word.0 == ";").any(|statement| {
        let head = statement.split(|word| matches!(word.0, "=" | "(")).next().unwrap_or_default();
        head.windows(2).any(|pair| matches!(pair, [("*", _), (_, Piece::Word)]))
    });
    declares_pointer
        || words.windows(2).any(|pair| match *pair {
            [(first, _), _] if is_number(first) => false,
            [(first, Piece::Word), (second, Piece::Word)] => {
                !BEFORE_A_NAME.contains(&first) && !matches!(second, "as" | "in" | "if")
            }
            [("+", _), ("+", _)]
            | [("-", _), (">", _)]
            | [("if" | "for" | "switch", _), ("(", _)] => true,
            [(">" | "]", _), (_, Piece::Word)] => true,
            _ => false,
        })
}

fn fragments<'a>(file: &File<'a>) -> Vec<(Role, &'a str)> {
    let mut all: Vec<_> = file.preamble.iter().map(|&code| (Role::Preamble, code)).collect();
    all.extend(file.members.iter().map(|&code| (Role::Members, code)));
    all.extend(file.pragmas.iter().filter_map(|pragma| Some((Role::Action, pragma.action?))));
    for production in &file.productions {
        all.extend(production.formals.map(|code| (Role::Formals, code)));
        all.extend(production.locals.map(|code| (Role::Action, code)));
        add_actions(&production.body, &mut all);
        production.levels.iter().for_each(|level| add_actions(&level.operators, &mut all));
    }
    all
}

fn add_actions<'a>(expression: &Expression<'a>, all: &mut Vec<(Role, &'a str)>) {
    for factor in expression.iter().flat_map(|term| &term.factors) {
        match &factor.kind {
            FactorKind::Action(code) => all.push((Role::Action, code)),
            FactorKind::Bracketed(_, inner) => add_actions(inner, all),
            _ => {}
        }
    }
}
