//! Character sets, and what is made of them alone: blanks and comment delimiters.

use std::collections::{HashMap, HashSet};

use cocors_kit::{Diagnostic, Span};

use super::context::Context;
use crate::front::syntax::{
    BasicSet, Bracket, Case, CommentDecl, Delimiter, File, Literal, Set, SetOp, Symbol, TokenExpr,
    TokenFactor,
};
use crate::middle::charset::{CaseFolding, CharSet};
use crate::middle::grammar::Comment;

pub struct Characters<'a> {
    pub case: Case,
    pub folding: CaseFolding,
    /// `None` stands for a set whose declaration has been reported as faulty.
    sets: HashMap<&'a str, (Span, Option<CharSet>)>,
    token_names: HashSet<&'a str>,
}

impl<'a> Characters<'a> {
    pub fn declare(file: &File<'a>, cx: &mut Context) -> Self {
        let case = if file.ignored.iter().any(|set| is_ignore_case(set, file)) {
            Case::Ignored
        } else {
            file.case
        };
        let folding = match case {
            Case::Sensitive => CaseFolding::default(),
            Case::Ignored => CaseFolding::ignoring_case(),
        };
        let token_names = file.tokens.iter().map(|decl| decl.symbol.text()).collect();
        let mut characters = Self { case, folding, sets: HashMap::new(), token_names };
        for decl in &file.sets {
            let (name, set) = (decl.name, characters.evaluate(&decl.set, cx));
            if set.as_ref().is_some_and(CharSet::is_empty) {
                let help = "`+` and `-` apply from left to right, and a range goes upwards";
                cx.error(name, format!("the character set `{name}` is empty"), help);
            }
            match characters.sets.get(name) {
                Some(&(first, _)) => {
                    let message = format!("the character set `{name}` is declared twice");
                    cx.declared_twice(name, first, message, "rename one, or join them with `+`");
                }
                None => drop(characters.sets.insert(name, (cx.source.span_of(name), set))),
            }
        }
        characters
    }

    pub fn is_declared(&self, name: &str) -> bool {
        self.sets.contains_key(name)
    }

    pub fn named(&self, name: &str, cx: &mut Context) -> Option<CharSet> {
        if let Some((_, set)) = self.sets.get(name) {
            return set.clone();
        }
        let help = if self.token_names.contains(name) {
            format!(
                "`{name}` is a token, and tokens cannot be built from tokens: spell it out here"
            )
        } else {
            cx.suggest(
                name,
                self.sets.keys().copied(),
                "declare it under CHARACTERS, before its first use".into(),
            )
        };
        cx.error(name, format!("undefined character set `{name}`"), help);
        None
    }

    fn evaluate(&self, set: &Set, cx: &mut Context) -> Option<CharSet> {
        let steps: Option<Vec<_>> =
            set.iter().map(|(op, basic)| Some((*op, self.basic(basic, cx)?))).collect();
        // Each run of equal operators is applied at once, which keeps long Unicode tables linear.
        let apply = |set: CharSet, run: &[(SetOp, CharSet)]| {
            let operand = run.iter().flat_map(|step| step.1.ranges()).copied().collect();
            match run[0].0 {
                SetOp::Add => set.union(&operand),
                SetOp::Remove => set.minus(&operand),
            }
        };
        Some(steps?.chunk_by(|a, b| a.0 == b.0).fold(CharSet::default(), apply))
    }

    fn basic(&self, basic: &BasicSet, cx: &mut Context) -> Option<CharSet> {
        let set = match basic {
            BasicSet::Symbol(Symbol::Name(name)) => return self.named(name, cx),
            BasicSet::Any => return Some(CharSet::any()),
            BasicSet::Symbol(Symbol::Literal(literal)) => {
                literal.code_points.iter().copied().collect()
            }
            BasicSet::Range(low, high) => {
                let (first, last) = (range_end(low, cx)?, range_end(high, cx)?);
                if first > last {
                    let span = Span {
                        start: cx.source.span_of(low.text).start,
                        ..cx.source.span_of(high.text)
                    };
                    let warning = Diagnostic::warning(span, "this range is empty");
                    cx.report.add(warning.help(format!("write `{}..{}`", high.text, low.text)));
                }
                CharSet::range(first, last)
            }
        };
        Some(self.folding.widen(set))
    }

    pub fn ignored(&self, file: &File, cx: &mut Context) -> CharSet {
        let declared = file.ignored.iter().filter(|set| !is_ignore_case(set, file));
        let sets = declared.filter_map(|set| self.evaluate(set, cx));
        sets.fold(CharSet::single(' '.into()), |all, set| all.union(&set))
    }

    pub fn comment(&self, decl: &CommentDecl, cx: &mut Context) -> Option<Comment> {
        let (open, close) = (self.delimiter(&decl.open, cx), self.delimiter(&decl.close, cx));
        let span = Span {
            start: cx.source.span_of(decl.open.text).start,
            ..cx.source.span_of(decl.close.text)
        };
        Some(Comment { span, open: open?, close: close?, nesting: decl.nesting })
    }

    fn delimiter(&self, delimiter: &Delimiter, cx: &mut Context) -> Option<String> {
        let text = self.fixed_text(&delimiter.expr, cx).filter(|text| !text.is_empty());
        if text.is_none() {
            let help = "write a string, or sets of one character each; for more, declare the comment as a pragma";
            cx.error(
                delimiter.text,
                "a comment's delimiter must be a fixed text that is not empty",
                help,
            );
        }
        text
    }

    fn fixed_text(&self, expr: &TokenExpr, cx: &mut Context) -> Option<String> {
        let [term] = &expr[..] else { return None };
        let parts = term.factors.iter().map(|factor| match factor {
            TokenFactor::Symbol(Symbol::Literal(literal)) => literal.to_text(),
            // An undefined set has its own error, so any text will do for it.
            TokenFactor::Symbol(Symbol::Name(name)) => {
                self.named(name, cx).map_or(Some("?".into()), |set| {
                    let c = set.chars().next()?;
                    (set == self.folding.widen(CharSet::single(c.into()))).then(|| c.into())
                })
            }
            TokenFactor::Bracketed(Bracket::Group, inner) => self.fixed_text(inner, cx),
            TokenFactor::Bracketed(..) => None,
        });
        parts.collect::<Option<_>>().filter(|_| term.context.is_none())
    }
}

/// `IGNORE CASE`, the older spelling of `IGNORECASE`.
fn is_ignore_case(set: &Set, file: &File) -> bool {
    matches!(set[..], [(_, BasicSet::Symbol(Symbol::Name("CASE")))])
        && file.sets.iter().all(|decl| decl.name != "CASE")
}

fn range_end(literal: &Literal, cx: &mut Context) -> Option<u32> {
    let [code_point] = literal.code_points[..] else {
        cx.error(
            literal.text,
            "a range must go from one character to another",
            "write it like `'a'..'z'`",
        );
        return None;
    };
    Some(code_point)
}
