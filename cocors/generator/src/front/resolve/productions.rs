//! Productions, and the attributes that pass between them.

use std::collections::HashMap;

use cocors_kit::{Diagnostic, Span};

use super::characters::Characters;
use super::context::Context;
use super::signature::Signature;
use super::tokens::{Entry, Tokens};
use super::{labels, operators};
use crate::front::syntax::{
    self, Bracket, Conflicts, Expression, Factor, FactorKind, File, Mark, Symbol,
};
use crate::middle::code::Formal;
use crate::middle::grammar::{
    AnyId, Branch, Call, Level, Look, Name, Node, NodeKind, Operator, Production, ProductionId,
    Resolver, TokenId,
};

/// The left side of a production.
struct Head<'p, 'a> {
    written: &'p syntax::Production<'a>,
    /// `None` where they could not be read.
    formals: Option<Vec<Formal>>,
}

struct Lowering<'p, 'a, 'r> {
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
    let mut lowering =
        Lowering { characters, tokens, cx, heads: Vec::new(), ids: HashMap::new(), any_count: 0 };
    file.productions.iter().for_each(|production| lowering.declare(production));
    let productions = (0..lowering.heads.len()).map(|index| lowering.production(index)).collect();
    (productions, lowering.any_count)
}

impl<'p, 'a> Lowering<'p, 'a, '_> {
    fn span(&self, text: &str) -> Span {
        self.cx.source.span_of(text)
    }

    fn name(&self, text: &str) -> Name {
        Name { text: text.into(), span: self.span(text) }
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
            body.push(Node::new(self.span(code), NodeKind::Action(self.cx.host.action(code))));
        }
        let mut branches = self.branches(&written.body, Conflicts::Reported);
        for (level, written) in (1..).map(Level).zip(&written.levels) {
            let operator = Some(Operator { fixity: written.fixity, level });
            let operators = self.branches(&written.operators, Conflicts::Reported);
            branches.extend(operators.into_iter().map(|branch| Branch { operator, ..branch }));
        }
        let (operands, operators) = match written.levels[..] {
            [] => (branches, None),
            _ => operators::lower(ProductionId(index), written.name, branches, self.cx),
        };
        body.extend(choice(operands).into_iter().chain(operators));
        let (mut alias, mut first_alias, mut is_entry, mut inline) = (None, None, false, None);
        for mark in &written.marks {
            match mark {
                Mark::As(literal) => match first_alias {
                    None => {
                        (alias, first_alias) =
                            (self.cx.alias(literal), Some(self.span(literal.text)))
                    }
                    Some(first) => {
                        let message = format!("`{}` has more than one `@as`", written.name);
                        self.cx.declared_twice(literal.text, first, message, "remove one of them");
                    }
                },
                Mark::Entry => is_entry = true,
                Mark::Inline(word) => inline = Some(self.span(word)),
            }
        }
        let formals = self.heads[index].formals.clone().unwrap_or_default();
        Production {
            name: written.name.into(),
            span: self.span(written.name),
            alias,
            is_entry,
            inline,
            formals,
            body,
        }
    }

    fn expression(&mut self, terms: &Expression, conflicts: Conflicts) -> Vec<Node> {
        choice(self.branches(terms, conflicts))
    }

    fn branches(&mut self, terms: &Expression, conflicts: Conflicts) -> Vec<Branch> {
        let mut branches = Vec::new();
        for term in terms {
            let mut nodes = Vec::new();
            let mut node = None;
            for factor in &term.factors {
                let first = nodes.len();
                self.factor(factor, &mut nodes);
                if let FactorKind::Node(name) = factor.kind {
                    node = Some(self.name(name));
                }
                if let Some(label) = factor.label {
                    labels::attach(&self.name(label), &mut nodes[first..], self.cx);
                }
            }
            let own = term.factors.first().map_or(conflicts, |first| first.conflicts);
            branches.push(Branch {
                span: self.span(term.text),
                conflicts: conflicts.max(own),
                operator: None,
                node,
                nodes,
            });
        }
        branches
    }

    fn factor(&mut self, factor: &Factor, nodes: &mut Vec<Node>) {
        let (span, conflicts) = (self.span(factor.text), factor.conflicts);
        let kind = match &factor.kind {
            FactorKind::Bracketed(Bracket::Group, inner) => {
                return nodes.extend(self.expression(inner, conflicts));
            }
            FactorKind::Bracketed(bracket, inner) => {
                let mut inner = self.branches(inner, Conflicts::Reported);
                let node = if let [only] = &mut inner[..] { only.node.take() } else { None };
                let branch = Branch { span, conflicts, operator: None, node, nodes: choice(inner) };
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
                let error = Diagnostic::error(span, message)
                    .help("remove WEAK, or put SYNC before the production");
                self.cx.report.add(error.fix(span, symbol.text()));
                NodeKind::Undefined
            }
            FactorKind::Weak(symbol) => {
                self.token(symbol, None).map_or(NodeKind::Undefined, NodeKind::Weak)
            }
            FactorKind::Any => {
                self.any_count += 1;
                NodeKind::Any(AnyId(self.any_count - 1))
            }
            FactorKind::Node(_) => return,
            FactorKind::Sync => NodeKind::Sync,
            FactorKind::Action(code) => NodeKind::Action(self.cx.host.action(code)),
            FactorKind::Resolver(code) => {
                NodeKind::Resolver(Resolver::If(self.cx.host.resolver(code)))
            }
            FactorKind::When(code) => {
                NodeKind::Resolver(Resolver::When(self.cx.host.resolver(code)))
            }
            FactorKind::Ahead(looks) => NodeKind::Resolver(Resolver::Ahead(
                looks.iter().map(|look| self.look(look)).collect(),
            )),
        };
        nodes.push(Node::new(span, kind));
    }

    fn look(&mut self, look: &syntax::Look) -> Look {
        let symbols = look.symbols.iter().map(|symbol| {
            let kind = match self.production_id(symbol) {
                Some(production) => {
                    NodeKind::Call(Call { production, actuals: Vec::new(), operand: None })
                }
                None => self.token(symbol, None).map_or(NodeKind::Undefined, NodeKind::Token),
            };
            Node::new(self.span(symbol.text()), kind)
        });
        Look { symbols: symbols.collect(), gap: look.gap }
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
        let message =
            format!("`{name}` is undefined: there is no production or token of that name");
        if let Some(help) = self.characters.not_a_token(name) {
            self.cx.error(name, message, help);
        } else {
            let known = self.ids.keys().copied().chain(self.tokens.names());
            let fallback = format!("add `{name} = ... .` under PRODUCTIONS or TOKENS");
            self.cx.unknown(name, known, message, &fallback);
        }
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
        Call { production, actuals: actuals.unwrap_or_default(), operand: None }
    }
}

/// A single alternative needs no choice, unless it has a `@node`, or `@when` or a line break can turn it down.
fn choice(branches: Vec<Branch>) -> Vec<Node> {
    let is_plain = |only: &Branch| match only.resolver() {
        Some((Resolver::When(_), _)) => false,
        Some((Resolver::Ahead(looks), _)) => !looks[0].is_about_lines(),
        _ => true,
    };
    match &branches[..] {
        [only] if is_plain(only) && only.node.is_none() => {
            branches.into_iter().flat_map(|only| only.nodes).collect()
        }
        _ => vec![Node::choice(branches)],
    }
}
