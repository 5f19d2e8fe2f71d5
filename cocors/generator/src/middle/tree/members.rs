//! Works out what each kind of node holds, and how often.
//!
//! Parts in a sequence add up, of alternatives the greater count stands, and a loop makes many.
//! So `Names = name { "," name }.` holds many names, and `A = name | "-" name.` at most one.

use std::collections::{BTreeSet, HashMap};

use cocors_kit::{Diagnostic, Report, Span};
use cocors_runtime::parser::Label;

use super::{Makes, Shape, ViewId};
use crate::middle::grammar::{Branch, Grammar, Name, Node, NodeKind, ProductionId, TokenId, visit};
use crate::middle::token_set::TokenSet;

/// What a method of a view gives.
#[derive(Debug, Clone, PartialEq)]
pub struct Member {
    /// Its label, or else its production or token class.
    pub name: Name,
    pub is_labelled: bool,
    pub label: Label,
    pub kind: MemberType,
    pub count: Count,
}

#[derive(Debug, Clone, PartialEq)]
pub enum MemberType {
    View(ViewId),
    /// Empty for any token.
    Tokens(TokenSet),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Count {
    AtMostOne,
    Many,
}

pub fn add(shape: &mut Shape, grammar: &Grammar, report: &mut Report) {
    let (inlined, visited, knows_symbols) = Default::default();
    let mut collector = Collector { shape, grammar, report, inlined, visited, knows_symbols };
    collector.settle_inlined();
    let mut all = vec![Vec::new(); shape.views.len()];
    for id in grammar.production_ids() {
        let (operands, operators) = grammar[id].operands_and_operators();
        if let Makes::OwnNode(view) = shape.makes[id.0] {
            let own = collector.sequence(operands);
            collector.merge(&mut all[view.0], own, Count::AtMostOne);
            for operator in operators {
                let own = match shape.view_of_branch(operator) {
                    Some(_) => collector.branch(operator),
                    None => collector.with_left_operand(id, operator),
                };
                collector.merge(&mut all[view.0], own, Count::AtMostOne);
            }
        }
        visit(&grammar[id].body, &mut |node| {
            for (branch, view) in
                node.branches().iter().filter_map(|it| Some((it, shape.view_of_branch(it)?)))
            {
                let own = collector.with_left_operand(id, branch);
                collector.merge(&mut all[view.0], own, Count::AtMostOne);
            }
        });
    }
    shape.views.iter_mut().zip(all).for_each(|(view, members)| view.members = members);
    add_hidden_labels(shape);
}

struct Collector<'a> {
    shape: &'a Shape,
    grammar: &'a Grammar,
    report: &'a mut Report,
    /// The parts of each `@inline` production, as far as they are known.
    inlined: HashMap<ProductionId, Vec<Member>>,
    /// Those that this round has come to.
    visited: BTreeSet<ProductionId>,
    /// Whether all their parts without labels are known. Only then is it clear which have none.
    knows_symbols: bool,
}

impl Collector<'_> {
    fn with_left_operand(&mut self, production: ProductionId, branch: &Branch) -> Vec<Member> {
        let (mut members, own) = (Vec::new(), self.sequence(&branch.nodes));
        if let Makes::OwnNode(view) | Makes::Variant(view) = self.shape.makes[production.0]
            && branch.level_after_operand().is_some()
        {
            let name = Name { text: "left".into(), span: branch.span };
            if let Some(label) = own.iter().find(|it| it.label == Label::LEFT) {
                let error = Diagnostic::error(
                    label.name.span,
                    "in an operator, `left` is the left operand",
                );
                self.report.add(error.help("choose another label"));
                return own;
            }
            members.push(Member {
                name,
                is_labelled: true,
                label: Label::LEFT,
                kind: MemberType::View(view),
                count: Count::AtMostOne,
            });
        }
        self.merge(&mut members, own, Count::Many);
        members
    }

    fn sequence(&mut self, nodes: &[Node]) -> Vec<Member> {
        let mut members = Vec::new();
        for node in nodes {
            let own = self.node(node);
            self.merge(&mut members, own, Count::Many);
        }
        members
    }

    /// What a branch adds to the node around it.
    fn branch(&mut self, branch: &Branch) -> Vec<Member> {
        match (self.shape.view_of_branch(branch), &branch.node) {
            (Some(view), Some(name)) => {
                vec![unlabelled(&name.text, name.span, MemberType::View(view))]
            }
            _ => self.sequence(&branch.nodes),
        }
    }

    fn node(&mut self, node: &Node) -> Vec<Member> {
        let grammar = self.grammar;
        let class = |token: TokenId| {
            let name = grammar[token]
                .name
                .as_deref()
                .filter(|_| !grammar[token].is_literal() && token != TokenId::EOF);
            (name.is_some() || node.label.is_some()).then(|| {
                unlabelled(
                    name.unwrap_or_default(),
                    node.span,
                    MemberType::Tokens(TokenSet::of(token)),
                )
            })
        };
        let mut members = match &node.kind {
            NodeKind::Token(token) | NodeKind::Weak(token) => class(*token).into_iter().collect(),
            NodeKind::Any(_) if node.label.is_some() => {
                vec![unlabelled("", node.span, MemberType::Tokens(TokenSet::default()))]
            }
            NodeKind::Call(call) => match self.shape.makes[call.production.0] {
                Makes::OwnNode(view) | Makes::Variant(view) => vec![unlabelled(
                    &grammar[call.production].name,
                    node.span,
                    MemberType::View(view),
                )],
                Makes::Parts => self.inlined(call.production, node),
            },
            _ => {
                let mut members = Vec::new();
                for branch in node.branches() {
                    let own = self.branch(branch);
                    self.merge(&mut members, own, Count::AtMostOne);
                }
                if let NodeKind::Loop(_) = node.kind {
                    members.iter_mut().for_each(|member| member.count = Count::Many);
                }
                members
            }
        };
        let Some((name, label)) = node.label.as_ref().zip(self.shape.label_of(node)) else {
            return members;
        };
        for member in members.iter_mut().filter(|member| !member.is_labelled) {
            *member = Member { name: name.clone(), is_labelled: true, label, ..member.clone() };
        }
        let mut merged = Vec::new();
        self.merge(&mut merged, members, Count::Many);
        merged
    }

    fn inlined(&mut self, production: ProductionId, call: &Node) -> Vec<Member> {
        let mut members = self.parts_of(production);
        // As in `op:AddOp`, a label stands for the literals if there is nothing else.
        if call.label.is_some()
            && self.knows_symbols
            && members.iter().all(|member| member.is_labelled)
        {
            let is_single = |nodes: &[Node]| {
                matches!(
                    nodes.iter().filter(super::is_symbol).collect::<Vec<_>>()[..],
                    [Node { kind: NodeKind::Token(_), .. }]
                )
            };
            let is_one_token =
                super::alternatives(&self.grammar[production]).iter().all(|it| is_single(it.nodes));
            let count = if is_one_token { Count::AtMostOne } else { Count::Many };
            members.push(Member {
                count,
                ..unlabelled("", call.span, MemberType::Tokens(TokenSet::default()))
            });
        }
        members
    }

    /// A call that leads back into an `@inline` production gets what is known of it so far.
    fn parts_of(&mut self, production: ProductionId) -> Vec<Member> {
        if self.visited.insert(production) {
            let found = self.sequence(&self.grammar[production].body);
            let mut known = self.inlined.remove(&production).unwrap_or_default();
            self.merge(&mut known, found, Count::AtMostOne);
            self.inlined.insert(production, known);
        }
        self.inlined.get(&production).cloned().unwrap_or_default()
    }

    /// Goes through the `@inline` productions until nothing is added, as for FIRST sets. For
    /// `Names = name [ "," Names ].` the first round finds one name, and the second many.
    fn settle_inlined(&mut self) {
        // Each round would report the same faults.
        let report = std::mem::take(self.report);
        loop {
            let before = self.inlined.clone();
            for id in self.grammar.production_ids() {
                if self.shape.makes[id.0] == Makes::Parts {
                    self.parts_of(id);
                }
            }
            self.visited.clear();
            if self.inlined == before && std::mem::replace(&mut self.knows_symbols, true) {
                break;
            }
        }
        *self.report = report;
    }

    /// Adds members. One that is there already has at `least` this count from then on.
    fn merge(&mut self, members: &mut Vec<Member>, others: Vec<Member>, least: Count) {
        for other in others {
            let is_same = |it: &&mut Member| {
                it.label == other.label && (it.is_labelled || it.kind == other.kind)
            };
            let Some(member) = members.iter_mut().find(is_same) else {
                members.push(other);
                continue;
            };
            member.count = member.count.max(other.count).max(least);
            match (&mut member.kind, &other.kind) {
                (MemberType::Tokens(own), MemberType::Tokens(more))
                    if own.is_empty() || more.is_empty() =>
                {
                    *own = TokenSet::default()
                }
                (MemberType::Tokens(own), MemberType::Tokens(more)) => own.add(more),
                (MemberType::View(own), &MemberType::View(more))
                    if covers(*own, more, self.shape) => {}
                (MemberType::View(own), &MemberType::View(more))
                    if covers(more, *own, self.shape) =>
                {
                    *own = more
                }
                _ => self.report.add(clash(member, &other, self.shape)),
            }
        }
    }
}

fn unlabelled(name: &str, span: Span, kind: MemberType) -> Member {
    Member {
        name: Name { text: name.into(), span },
        is_labelled: false,
        label: Label::NONE,
        kind,
        count: Count::AtMostOne,
    }
}

fn clash(first: &Member, second: &Member, shape: &Shape) -> Diagnostic {
    let [one, other] = [first, second].map(|member| match member.kind {
        MemberType::View(view) => format!("a node of `{}`", shape.views[view.0].name.text),
        MemberType::Tokens(_) => "a token".into(),
    });
    let error = Diagnostic::error(
        second.name.span,
        format!("in one kind of node, `{}` stands for both {one} and {other}", first.name.text),
    );
    let error = if first.name.span == second.name.span {
        error
    } else {
        error.related(first.name.span, format!("here it is {one}"))
    };
    error.help("a view's method has one type, so use two labels or two `@node`s, or label a production that has both as its alternatives")
}

/// In `If = "if" Block Statement.` the statement can be a block too. Then the kind of a node does not
/// tell which part it is, and so the calls of such productions get a label without a name.
fn add_hidden_labels(shape: &mut Shape) {
    let kinds: Vec<_> = (0..shape.views.len()).map(|view| kinds_of(ViewId(view), shape)).collect();
    let mut confusable = BTreeSet::new();
    for view in &shape.views {
        let unlabelled = view.members.iter().filter(|member| !member.is_labelled);
        let parts: Vec<_> = unlabelled
            .filter_map(|it| if let MemberType::View(view) = it.kind { Some(view) } else { None })
            .collect();
        let overlaps = |&part: &ViewId| {
            parts.iter().any(|&other| other != part && !kinds[other.0].is_disjoint(&kinds[part.0]))
        };
        // It is enough to mark the enums, since two other views never share a kind.
        confusable.extend(
            parts
                .iter()
                .copied()
                .filter(|part| !shape.views[part.0].variants.is_empty())
                .filter(overlaps),
        );
    }
    // An enum passes on the node of its variant, so it must put its own label over the variant's.
    let views = (0..shape.views.len()).map(ViewId);
    for view in views.filter(|view| !kinds[view.0].is_disjoint(&confusable)) {
        let label = Label(shape.labels.len() as u16);
        shape.labels.push(String::new());
        let production = shape.makes.iter().position(|&makes| makes == Makes::Variant(view));
        shape.hidden_labels.extend(production.map(|index| (ProductionId(index), label)));
        let members = shape.views.iter_mut().flat_map(|view| &mut view.members);
        members
            .filter(|it| !it.is_labelled && it.kind == MemberType::View(view))
            .for_each(|it| it.label = label);
    }
}

/// Whether every node that has the view `narrow` has the view `wide` too, which then does for both.
fn covers(wide: ViewId, narrow: ViewId, shape: &Shape) -> bool {
    wide == narrow || {
        let (kinds, mut needed) = (kinds_of(wide, shape), kinds_of(narrow, shape));
        needed.retain(|view| shape.views[view.0].variants.is_empty());
        needed.is_subset(&kinds)
    }
}

/// The view, and for an enum all that it leads to.
fn kinds_of(view: ViewId, shape: &Shape) -> BTreeSet<ViewId> {
    let (mut kinds, mut pending) = (BTreeSet::new(), vec![view]);
    while let Some(view) = pending.pop() {
        if kinds.insert(view) {
            pending.extend(&shape.views[view.0].variants);
        }
    }
    kinds
}
