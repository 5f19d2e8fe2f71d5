//! Translates the definition of a token class into [`Pattern`]s.
//!
//! Each `CONTEXT` and `@until` gives a pattern of its own, and all other alternatives share one.
//! So `"a" ("b" | "c" CONTEXT("d"))` gives `ab`, and `ac` before `d`.

use cocors_kit::Diagnostic;

use super::characters::Characters;
use super::context::Context;
use super::delimiters;
use crate::front::syntax::{
    Bracket, Ending, EndingKind, Symbol, TokenExpr, TokenFactor, TokenTerm,
};
use crate::limits;
use crate::middle::charset::CharSet;
use crate::middle::grammar::{Definition, Members, Pattern, Regex, Tail, Until};

/// `expr` must have its fragments expanded.
pub fn class(
    name: &str,
    expr: &TokenExpr,
    characters: &Characters,
    cx: &mut Context,
) -> Option<Definition> {
    let Translated { plain, ended } = Translator { characters, cx }.expr(expr)?;
    let plain = Pattern { head: plain, tail: Tail::None };
    let patterns: Vec<_> =
        std::iter::once(plain).chain(ended.into_iter().map(|(_, pattern)| pattern)).collect();
    let can_be_empty = |pattern: &Pattern| match pattern.tail {
        Tail::Until(_) => pattern.whole().matches_empty(),
        _ => pattern.head.matches_empty(),
    };
    if patterns.iter().any(can_be_empty) {
        let help = "make at least one character required, as in `digit {digit}`";
        cx.error(name, format!("the token `{name}` can be empty"), help);
        return None;
    }
    let members = if lists_texts(expr) { Members::Listed } else { Members::Described };
    Some(Definition::Class(patterns, members))
}

fn lists_texts(expr: &TokenExpr) -> bool {
    expr.iter().flat_map(|term| &term.factors).all(|factor| match factor {
        TokenFactor::Symbol(symbol) => matches!(symbol, Symbol::Literal(_)),
        TokenFactor::Bracketed(bracket, inner) => *bracket != Bracket::Loop && lists_texts(inner),
        TokenFactor::Tag(_) => false,
    })
}

struct Translated<'e> {
    /// The texts that have no ending.
    plain: Regex,
    ended: Vec<(&'e Ending<'e>, Pattern)>,
}

impl From<Regex> for Translated<'_> {
    fn from(plain: Regex) -> Self {
        Self { plain, ended: Vec::new() }
    }
}

/// Its methods give `None` after an error.
struct Translator<'t, 'a, 'r> {
    characters: &'t Characters<'t>,
    cx: &'t mut Context<'a, 'r>,
}

impl<'e> Translator<'_, '_, '_> {
    fn error<T>(&mut self, at: &str, message: impl Into<String>, help: &str) -> Option<T> {
        self.cx.error(at, message, help);
        None
    }

    fn misplaced<T>(&mut self, ending: &Ending) -> Option<T> {
        let (word, help) = match ending.kind {
            EndingKind::Context => (
                "CONTEXT",
                "it says what follows the token, so move it to the end, outside any `{ }`",
            ),
            EndingKind::Until => {
                ("`@until`", "the token ends with its closer, so nothing can follow")
            }
        };
        self.error(ending.keyword, format!("{word} can only stand where a token ends"), help)
    }

    /// For a part with which the token cannot end.
    fn plain(&mut self, part: Translated) -> Option<Regex> {
        part.ended.first().map_or(Some(part.plain), |(ending, _)| self.misplaced(ending))
    }

    fn expr(&mut self, expr: &'e TokenExpr) -> Option<Translated<'e>> {
        let terms: Vec<_> = expr.iter().map(|term| self.term(term)).collect();
        let (mut choices, mut ended) = (Vec::new(), Vec::new());
        for term in terms {
            let mut term = term?;
            ended.append(&mut term.ended);
            let matches_nothing = matches!(&term.plain, Regex::Choice(none) if none.is_empty());
            choices.extend((!matches_nothing).then_some(term.plain));
        }
        Some(Translated { plain: Regex::Choice(choices), ended })
    }

    fn term(&mut self, term: &'e TokenTerm) -> Option<Translated<'e>> {
        let Some(ending) = &term.ending else { return self.sequence(&term.factors) };
        let pattern = match ending.kind {
            EndingKind::Context => {
                let (head, context) = (self.plain_sequence(&term.factors), self.expr(&ending.expr));
                Pattern { head: head?, tail: Tail::Context(self.plain(context?)?) }
            }
            EndingKind::Until => self.until(&term.factors, ending)?,
        };
        Some(Translated { plain: Regex::Choice(Vec::new()), ended: vec![(ending, pattern)] })
    }

    fn plain_sequence(&mut self, factors: &[TokenFactor]) -> Option<Regex> {
        self.sequence(factors).and_then(|sequence| self.plain(sequence))
    }

    fn sequence(&mut self, factors: &'e [TokenFactor]) -> Option<Translated<'e>> {
        let parts: Vec<_> = factors.iter().map(|factor| self.factor(factor)).collect();
        let parts: Vec<_> = parts.into_iter().collect::<Option<_>>()?;
        let last_required = parts.iter().rposition(|part| !part.plain.matches_empty());
        let (mut before, mut ended) = (Vec::new(), Vec::new());
        for (index, part) in parts.into_iter().enumerate() {
            for (ending, pattern) in part.ended {
                // What can be empty may follow a context: the token then ends without it.
                let ends_token = match ending.kind {
                    EndingKind::Context => Some(index) >= last_required,
                    EndingKind::Until => index + 1 == factors.len(),
                };
                if !ends_token {
                    return self.misplaced(ending);
                }
                let head = Regex::Sequence(before.iter().cloned().chain([pattern.head]).collect());
                ended.push((ending, Pattern { head, ..pattern }));
            }
            before.push(part.plain);
        }
        Some(Translated { plain: Regex::Sequence(before), ended })
    }

    fn factor(&mut self, factor: &'e TokenFactor) -> Option<Translated<'e>> {
        Some(match factor {
            TokenFactor::Symbol(Symbol::Name(name)) => {
                Regex::Set(self.characters.named(name, self.cx)?).into()
            }
            TokenFactor::Symbol(Symbol::Literal(literal)) => {
                let letter =
                    |&code: &u32| Regex::Set(self.characters.folding.widen(CharSet::single(code)));
                Regex::Sequence(literal.code_points.iter().map(letter).collect()).into()
            }
            TokenFactor::Bracketed(bracket, inner) => {
                let inner = self.expr(inner)?;
                match bracket {
                    Bracket::Group => inner,
                    Bracket::Option => {
                        Translated { plain: Regex::Option(inner.plain.into()), ..inner }
                    }
                    Bracket::Loop => Regex::Loop(self.plain(inner)?.into()).into(),
                }
            }
            TokenFactor::Tag(word) => {
                let help = r#"an opener has one `@tag(...)`, outside brackets: `"[" @tag({'='}) "[" @until("]" @tag "]")`"#;
                return self.error(word, "`@tag` cannot stand here", help);
            }
        })
    }

    fn until(&mut self, opener: &[TokenFactor], ending: &Ending) -> Option<Pattern> {
        let at = opener.iter().position(|factor| matches!(factor, TokenFactor::Tag(_)));
        let (before, rest) = opener.split_at(at.unwrap_or(opener.len()));
        let (word, tag, after) = match rest {
            [TokenFactor::Tag(word), TokenFactor::Bracketed(Bracket::Group, _), after @ ..] => {
                (Some(word), &rest[1..2], after)
            }
            [TokenFactor::Tag(word), ..] => {
                let help = "in the opener, say what it matches: `@tag({'='})`";
                return self.error(word, "this `@tag` has no parentheses", help);
            }
            _ => (None, rest, rest),
        };
        let [head, tag, after] = [before, tag, after].map(|part| self.plain_sequence(part));
        let (head, tag, after) = (head?, tag?, after?);

        let Some(closers) = delimiters::texts(&ending.expr, self.characters, self.cx) else {
            let message =
                format!("a closer must be a fixed text, or one of at most {}", limits::CLOSERS);
            let help = "build it from strings, `@tag`, `|` and `[ ]`, without `{ }` or large sets";
            return self.error(ending.keyword, message, help);
        };
        let can_be_empty = |closer: &Vec<String>| {
            closer.iter().all(String::is_empty) && (closer.len() == 1 || tag.matches_empty())
        };
        match (word, closers.iter().any(|closer| closer.len() > 1)) {
            (Some(word), false) => {
                let help = "write `@tag` in the `@until(...)` too, or remove it here";
                self.error(word, "the closer does not repeat this tag", help)
            }
            (None, true) => {
                let help = "mark a part of the opener with `@tag(...)`";
                self.error(ending.keyword, "the closer repeats a tag that the opener lacks", help)
            }
            _ if closers.iter().any(can_be_empty) => {
                let help = "make at least one character required";
                self.error(ending.keyword, "the closer can be empty", help)
            }
            _ => {
                if closers
                    .iter()
                    .all(|closer| matches!(&closer[..], [text] if text == "\n" || text == "\r\n"))
                {
                    let message = "this token is never closed on a last line that has no line end";
                    let help = r"write `{other}` instead, with the set `other = ANY - '\n'.`";
                    let warning =
                        Diagnostic::warning(self.cx.source.span_of(ending.keyword), message);
                    self.cx.report.add(warning.help(help));
                }
                Some(Pattern { head, tail: Tail::Until(Until { tag, after, closers }) })
            }
        }
    }
}
