//! The fixed texts that open and close comments, and that close an `@until`.

use super::characters::Characters;
use super::context::Context;
use super::fragments::Fragments;
use crate::front::syntax::{Bracket, Case, CommentDecl, Delimiter, Symbol, TokenExpr, TokenFactor};
use crate::limits;
use crate::middle::charset::fold;
use crate::middle::grammar::{Closer, Comment};

pub fn comment<'a>(
    decl: &CommentDecl<'a>,
    characters: &Characters,
    fragments: &mut Fragments<'a, '_>,
    cx: &mut Context,
) -> Option<Comment> {
    let [open, close] = [&decl.open, &decl.close].map(|Delimiter { text, expr }| {
        let texts = texts(&fragments.expand(expr, cx)?, characters, cx);
        let only = texts.and_then(|texts| only_text(&texts, characters.case));
        if only.is_none() {
            let help = "write a string, or sets of one character each; for more, declare the comment as a pragma";
            cx.error(text, "a comment's delimiter must be a fixed text that is not empty", help);
        }
        only
    });
    let span = cx.source.span_of(decl.open.text).to(cx.source.span_of(decl.close.text));
    Some(Comment { span, open: open?, close: close?, nesting: decl.nesting })
}

fn only_text(texts: &[Closer], case: Case) -> Option<String> {
    let [first] = &texts.first()?[..] else { return None };
    let is_other_case = |other: &Closer| {
        case == Case::Ignored && other.concat().chars().map(fold).eq(first.chars().map(fold))
    };
    (!first.is_empty() && texts[1..].iter().all(is_other_case)).then(|| first.clone())
}

/// Every text that `expr` matches, unless they are too many. For example,
/// `"]" @tag ["!"]` gives `["]", "!"]` and `["]", ""]`.
pub fn texts(expr: &TokenExpr, characters: &Characters, cx: &mut Context) -> Option<Vec<Closer>> {
    let mut all = Vec::new();
    for term in expr {
        let mut starts = vec![vec![String::new()]];
        for factor in &term.factors {
            let ends = factor_texts(factor, characters, cx)?;
            if term.ending.is_some() || all.len() + starts.len() * ends.len() > limits::CLOSERS {
                return None;
            }
            let pairs = |start| std::iter::repeat_n(start, ends.len()).zip(&ends);
            starts = starts.into_iter().flat_map(pairs).map(join).collect();
        }
        all.append(&mut starts);
    }
    Some(all)
}

fn join((mut start, end): (Closer, &Closer)) -> Closer {
    let middle = start.pop().unwrap_or_default() + &end[0];
    start.push(middle);
    start.extend_from_slice(&end[1..]);
    start
}

fn factor_texts(
    factor: &TokenFactor,
    characters: &Characters,
    cx: &mut Context,
) -> Option<Vec<Closer>> {
    Some(match factor {
        TokenFactor::Symbol(Symbol::Literal(literal)) => vec![vec![literal.to_text()?]],
        TokenFactor::Symbol(Symbol::Name(name)) => {
            // Under IGNORECASE, the scanner takes an ASCII capital for its small letter as well.
            let is_needed =
                |c: &char| characters.case == Case::Sensitive || !c.is_ascii_lowercase();
            let set = characters.named(name, cx)?;
            set.chars()
                .filter(is_needed)
                .take(limits::CLOSERS + 1)
                .map(|c| vec![c.into()])
                .collect()
        }
        TokenFactor::Tag(_) => vec![vec![String::new(); 2]],
        TokenFactor::Bracketed(Bracket::Group, inner) => texts(inner, characters, cx)?,
        TokenFactor::Bracketed(Bracket::Option, inner) => {
            [texts(inner, characters, cx)?, vec![vec![String::new()]]].concat()
        }
        TokenFactor::Bracketed(Bracket::Loop, _) => return None,
    })
}
