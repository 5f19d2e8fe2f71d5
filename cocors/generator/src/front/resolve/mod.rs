//! Turns the [`syntax`](crate::front::syntax) into a [`Grammar`]: looks up every name, numbers the
//! tokens, and has the host code parsed.

mod characters;
mod context;
mod delimiters;
mod directives;
mod fragments;
mod labels;
mod modes;
mod neighbours;
mod operators;
mod patterns;
mod productions;
mod signature;
mod tokens;
mod unicode;

use std::cmp::Reverse;

use cocors_kit::{Diagnostic, Report, Source};

use self::characters::Characters;
use self::context::Context;
use self::fragments::Fragments;
use self::modes::Modes;
use self::tokens::{Parts, Tokens};
use crate::front::host::Host;
use crate::front::syntax::File;
use crate::middle::grammar::{Grammar, ProductionId};

/// The grammar, faults and all, so that analysis can find more. `None` if it has no productions.
pub fn resolve<'a>(
    file: &File<'a>,
    source: &'a Source,
    host: &mut Host<'a>,
    report: &mut Report,
) -> Option<Grammar> {
    let cx = &mut Context { source, host, report };
    let directives = directives::resolve(&file.directives, source, cx.report);
    if file.end_name != file.name {
        let message = format!("`END {}` does not match `COMPILER {}`", file.end_name, file.name);
        let span = source.span_of(file.end_name);
        let error = Diagnostic::error(span, message).help(format!("write `END {}.`", file.name));
        cx.report.add(error.fix(span, file.name));
    }
    let mut code = cx.host.declarations(file);
    let characters = Characters::declare(file, cx);
    let (fragments, modes) = (Fragments::new(&characters), Modes::declare(file, cx));
    let mut parts = Parts { characters: &characters, fragments, modes };
    let mut tokens = Tokens::declare(file, &mut parts, cx);
    let (productions, any_count) = productions::resolve(file, &characters, &mut tokens, cx);
    let start = productions.iter().position(|production| production.name == file.name);
    if start.is_none() {
        let names = productions.iter().map(|production| production.name.as_str());
        let message = format!("missing production for the start symbol `{}`", file.name);
        cx.unknown(file.name, names, message, "the name after COMPILER is the start symbol");
    }
    // Where one opener begins another, the longer must be tried first.
    let comment = |decl| delimiters::comment(decl, &characters, &mut parts.fragments, cx);
    let mut comments: Vec<_> = file.comments.iter().rev().filter_map(comment).collect();
    comments.sort_by_key(|comment| Reverse(comment.open.len()));
    let ignored = characters.ignored(file, directives.spaces, cx);
    let brackets = neighbours::resolve(file, &mut tokens, cx);
    neighbours::check_layout(file, &ignored, cx);
    let (tokens, invalid) = tokens.finish();
    let modes = parts.modes.finish(&tokens, cx);
    parts.fragments.report_unused(cx);
    code.tokens = cx.host.token_access();
    (!productions.is_empty()).then(|| Grammar {
        code,
        directives,
        case: characters.case,
        folding: characters.folding,
        tokens,
        invalid,
        modes,
        comments,
        ignored,
        brackets,
        productions,
        start: ProductionId(start.unwrap_or(0)),
        any_count,
    })
}
