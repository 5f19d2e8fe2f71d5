//! Productions, and the attributes that pass between them.

use std::collections::HashMap;

use super::Context;
use super::characters::Characters;
use super::tokens::{Entry, Tokens};
use crate::diagnostic::{Diagnostic, counted};
use crate::grammar::{AnyId, Branch, Call, Node, NodeKind, Production, ProductionId, TokenId};
use crate::host::{Actual, Direction, Formal, Language};
use crate::source::Span;
use crate::syntax::{self, Bracket, Conflicts, Expression, Factor, FactorKind, File, Symbol};

/// The left side of a production.
struct Head<'p, 'a> {
    written: &'p syntax::Production<'a>,
    /// `None` where they could not be read.
    formals: Option<Vec<Formal>>,
}

struct Resolver<'p, 'a, 'r> {
    characters: &'p Characters<'a>,
    tokens: &'p mut Tokens<'a>,
    cx: &'p mut Context<'a, 'r>,
    heads: Vec<Head<'p, 'a>>,
    ids: HashMap<&'a str, ProductionId>,
    any_count: usize,
}

/// The productions, and the number of `ANY`s in them.
pub fn resolve<'a>(
    file: &File<'a>,
    characters: &Characters<'a>,
    tokens: &mut Tokens<'a>,
    cx: &mut Context<'a, '_>,
) -> (Vec<Production>, usize) {
    let mut resolver =
        Resolver { characters, tokens, cx, heads: Vec::new(), ids: HashMap::new(), any_count: 0 };
    file.productions.iter().for_each(|production| resolver.declare(production));
    let productions = (0..resolver.heads.len()).map(|index| resolver.production(index)).collect();
    (productions, resolver.any_count)
}

impl<'p, 'a> Resolver<'p, 'a, '_> {
    fn span(&self, text: &str) -> Span {
        self.cx.source.span_of(text)
    }

    fn declare(&mut self, written: &'p syntax::Production<'a>) {
        let name = written.name;
        if let Some(token) = self.tokens.named(name) {
            let message = format!("`{name}` is declared twice, as a token and as a production");
            self.cx.declared_twice(name, self.tokens.span(token), message, "rename one of them");
        } else if let Some(first) = self.ids.get(name) {
            let first = self.span(self.heads[first.0].written.name);
            let message = format!("`{name}` is declared twice: it has a repeated production");
            self.cx.declared_twice(name, first, message, "join the two right sides with `|`");
        } else {
            self.ids.insert(name, ProductionId(self.heads.len()));
            let formals =
                written.formals.map_or(Some(Vec::new()), |code| self.cx.host.formals(code));
            self.heads.push(Head { written, formals });
        }
    }

    fn production(&mut self, index: usize) -> Production {
        let written = self.heads[index].written;
        let mut body = Vec::new();
        if let Some(code) = written.locals {
            body.push(Node {
                span: self.span(code),
                kind: NodeKind::Action(self.cx.host.action(code)),
            });
        }
        body.extend(self.expression(&written.body, Conflicts::Reported));
        let formals = self.heads[index].formals.clone().unwrap_or_default();
        Production { name: written.name.into(), span: self.span(written.name), formals, body }
    }

    fn expression(&mut self, terms: &Expression, conflicts: Conflicts) -> Vec<Node> {
        let mut branches = Vec::new();
        for term in terms {
            let mut nodes = Vec::new();
            term.factors.iter().for_each(|factor| self.factor(factor, &mut nodes));
            let own = term.factors.first().map_or(conflicts, |first| first.conflicts);
            branches.push(Branch {
                span: self.span(term.text),
                conflicts: conflicts.max(own),
                nodes,
            });
        }
        match &mut branches[..] {
            [first, .., last] => {
                let span = Span { start: first.span.start, end: last.span.end };
                vec![Node { span, kind: NodeKind::Choice(branches) }]
            }
            _ => branches.into_iter().flat_map(|only| only.nodes).collect(),
        }
    }

    fn factor(&mut self, factor: &Factor, nodes: &mut Vec<Node>) {
        let (span, conflicts) = (self.span(factor.text), factor.conflicts);
        let kind = match &factor.kind {
            FactorKind::Bracketed(Bracket::Group, inner) => {
                return nodes.extend(self.expression(inner, conflicts));
            }
            FactorKind::Bracketed(bracket, inner) => {
                let branch =
                    Branch { span, conflicts, nodes: self.expression(inner, Conflicts::Reported) };
                if *bracket == Bracket::Loop {
                    NodeKind::Loop(branch)
                } else {
                    NodeKind::Option(branch)
                }
            }
            FactorKind::Symbol(symbol, actuals) => match self.production_id(symbol) {
                Some(production) => NodeKind::Call(self.call(production, span, *actuals)),
                None => self.token(symbol, *actuals).map_or(NodeKind::Undefined, NodeKind::Token),
            },
            FactorKind::Weak(symbol) if self.production_id(symbol).is_some() => {
                let message =
                    format!("only a token can be WEAK, and `{}` is a production", symbol.text());
                self.cx.error(
                    factor.text,
                    message,
                    "remove WEAK, or put SYNC before the production",
                );
                NodeKind::Undefined
            }
            FactorKind::Weak(symbol) => {
                self.token(symbol, None).map_or(NodeKind::Undefined, NodeKind::Weak)
            }
            FactorKind::Any => {
                self.any_count += 1;
                NodeKind::Any(AnyId(self.any_count - 1))
            }
            FactorKind::Sync => NodeKind::Sync,
            FactorKind::Action(code) => NodeKind::Action(self.cx.host.action(code)),
            FactorKind::Resolver(code) => NodeKind::Resolver(self.cx.host.resolver(code)),
        };
        nodes.push(Node { span, kind });
    }

    fn production_id(&self, symbol: &Symbol) -> Option<ProductionId> {
        self.ids.get(symbol.text()).copied()
    }

    fn token(&mut self, symbol: &Symbol, actuals: Option<&str>) -> Option<TokenId> {
        let text = symbol.text();
        let entry = match symbol {
            Symbol::Literal(literal) => self.tokens.literal(literal, self.cx)?,
            Symbol::Name(name) => self.tokens.named(name).or_else(|| self.undefined(name))?,
        };
        if let Some(actuals) = actuals {
            let help = "read its text in an action after it: `(. let text = self.t.val; .)`";
            self.cx.error(actuals, format!("the token `{text}` cannot have attributes"), help);
        }
        let Entry::Token(token) = entry else {
            let message = format!("the pragma `{text}` cannot be used in a production");
            self.cx.error(
                text,
                message,
                "the parser never sees a pragma; declare it under TOKENS instead",
            );
            return None;
        };
        Some(token)
    }

    fn undefined(&mut self, name: &str) -> Option<Entry> {
        let help = if self.characters.is_declared(name) {
            format!("`{name}` is a character set; declare a token for it under TOKENS")
        } else {
            let fallback = format!("add `{name} = ... .` under PRODUCTIONS or TOKENS");
            self.cx.suggest(name, self.ids.keys().copied().chain(self.tokens.names()), fallback)
        };
        self.cx.error(
            name,
            format!("`{name}` is undefined: there is no production or token of that name"),
            help,
        );
        None
    }

    fn call(&mut self, production: ProductionId, span: Span, actuals: Option<&str>) -> Call {
        let actuals = actuals.map_or(Some(Vec::new()), |code| self.cx.host.actuals(code));
        let head = &self.heads[production.0];
        if let (Some(formals), Some(actuals)) = (&head.formals, &actuals) {
            let declared = self.span(head.written.formals.unwrap_or(head.written.name));
            let signature = Signature {
                name: head.written.name,
                declared,
                formals,
                language: self.cx.host.language,
            };
            signature
                .mismatch(span, actuals)
                .into_iter()
                .for_each(|error| self.cx.report.add(error));
        }
        Call { production, actuals: actuals.unwrap_or_default() }
    }
}

struct Signature<'s> {
    name: &'s str,
    declared: Span,
    formals: &'s [Formal],
    language: Language,
}

impl Signature<'_> {
    fn mismatch(&self, call: Span, actuals: &[Actual]) -> Option<Diagnostic> {
        let Self { name, formals, .. } = *self;
        let has_default =
            |formal: &Formal| self.language == Language::Foreign && formal.initial.is_some();
        if !formals.get(actuals.len()..).is_some_and(|omitted| omitted.iter().all(has_default)) {
            let (wanted, given) = (counted(formals.len(), "attribute"), actuals.len());
            let error = Diagnostic::error(
                call,
                format!("`{name}` is declared with {wanted} but used with {given}"),
            );
            let help = "pass one attribute for each that is declared; `out _` discards a result";
            return Some(error.related(self.declared, "declared here").help(help));
        }
        let mut pairs = (1..).zip(formals.iter().zip(actuals));
        let (number, (formal, actual)) =
            pairs.find(|(_, (formal, actual))| formal.direction != actual.direction())?;
        let (problem, help) = match formal.direction {
            Direction::Out => {
                ("is declared `out` but used without `out`", "write `out place` or `out let name`")
            }
            Direction::In => {
                ("is an input but is used with `out`", "remove `out`, or add it to the declaration")
            }
        };
        let error =
            Diagnostic::error(actual.span(), format!("attribute {number} of `{name}` {problem}"));
        Some(error.related(formal.span, "declared here").help(help))
    }
}
