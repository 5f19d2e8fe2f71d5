//! The shape of a grammar's syntax trees: which kinds of node there are, and what each holds.
//!
//! `Statement = Assign | If.` makes no node, and its view is an enum. `If = "if" Expr then:Block.`
//! makes one, whose view has the members `expr` and `then`.

mod members;

use std::collections::HashMap;

use cocors_kit::{Diagnostic, Report, Span};
use cocors_runtime::parser::{Label, Rule};

pub use self::members::{Count, Member, MemberType};
use super::grammar::{Branch, Grammar, Name, Node, NodeKind, Production, ProductionId, visit};

/// Indexes [`Shape::views`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ViewId(pub usize);

/// What a call of a production adds to the tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Makes {
    OwnNode(ViewId),
    /// The node of one of its alternatives.
    Variant(ViewId),
    /// Its tokens and nodes, as parts of its caller's node.
    Parts,
}

#[derive(Debug)]
pub struct View {
    pub name: Name,
    /// `None` for an enum, unless it reads a whole text, which needs a root even after an error.
    pub rule: Option<Rule>,
    /// The productions and alternatives that make it, in EBNF.
    pub definitions: Vec<String>,
    /// Empty unless it is an enum.
    pub variants: Vec<ViewId>,
    pub members: Vec<Member>,
}

#[derive(Debug, Default)]
pub struct Shape {
    /// Indexed by production.
    pub makes: Vec<Makes>,
    pub views: Vec<View>,
    /// The name of each [`Rule`], and of each [`Label`].
    pub rules: Vec<String>,
    pub labels: Vec<String>,
    view_ids: HashMap<String, ViewId>,
    label_ids: HashMap<String, Label>,
    /// Labels without a name, for the calls of productions that a view could not tell from others.
    hidden_labels: HashMap<ProductionId, Label>,
    /// Without `$tree`, `cocors parse` gives each call a node, and marks and labels do nothing.
    heeds_marks: bool,
}

impl Shape {
    pub fn of(grammar: &Grammar, report: &mut Report) -> Self {
        let (heeds_marks, left) =
            (grammar.has_tree(), if grammar.has_tree() { "left" } else { "" });
        let label_ids = HashMap::from([("left".into(), Label::LEFT)]);
        let labels = vec![String::new(), left.into()];
        let mut shape = Self { heeds_marks, labels, label_ids, ..Self::default() };
        grammar.production_ids().for_each(|id| shape.add_production(grammar, id, report));
        if heeds_marks {
            grammar.productions.iter().for_each(|it| shape.add_marks(grammar, it, report));
            shape.add_variants(grammar);
            members::add(&mut shape, grammar, report);
        } else if let Some(span) = grammar.productions.iter().find_map(first_mark) {
            let warning = Diagnostic::warning(
                span,
                "labels, `@node` and `@inline` do nothing without `$tree`",
            );
            report.add(warning.help("put `$tree` at the top of the grammar").fix(0..0, "$tree\n"));
        }
        if heeds_marks && shape.rules.len().max(shape.labels.len()) >= usize::from(u16::MAX) {
            report.add(Diagnostic::error(
                Span::default(),
                "a tree can have at most 65,534 kinds of node, and as many labels",
            ));
        }
        shape
    }

    fn add_production(&mut self, grammar: &Grammar, id: ProductionId, report: &mut Report) {
        let production = &grammar[id];
        let name = Name { text: production.name.clone(), span: production.span };
        let is_entry = id == grammar.start || production.is_entry;
        if let Some(span) = production.inline.filter(|_| self.heeds_marks) {
            let (problem, help) = match (is_entry, production.has_levels()) {
                (false, false) => return self.makes.push(Makes::Parts),
                (true, _) => ("reads a whole text", "the tree needs a root, so remove `@inline`"),
                (_, true) => (
                    "has operators",
                    "each operand needs a node; to do without this production's own, give each alternative a `@node`",
                ),
            };
            report.add(
                Diagnostic::error(
                    span,
                    format!("`{}` {problem}, and cannot be `@inline`", name.text),
                )
                .help(help),
            );
        }
        let alternatives = alternatives(production);
        let is_enum = self.heeds_marks
            && alternatives.iter().all(|alternative| variant_of(alternative, grammar).is_some())
            && (alternatives.len() > 1 || !is_entry);
        let view = self.add_view(name, !is_enum || is_entry);
        let definition = || format!("{} = {}.", production.name, grammar.show(&production.body));
        self.views[view.0].definitions.extend(self.heeds_marks.then(definition));
        self.makes.push(if is_enum { Makes::Variant(view) } else { Makes::OwnNode(view) });
    }

    fn add_view(&mut self, name: Name, has_rule: bool) -> ViewId {
        let (id, rule) =
            (ViewId(self.views.len()), has_rule.then_some(Rule(self.rules.len() as u16)));
        self.rules.extend(has_rule.then(|| name.text.clone()));
        self.view_ids.insert(name.text.clone(), id);
        self.views.push(View {
            name,
            rule,
            definitions: Vec::new(),
            variants: Vec::new(),
            members: Vec::new(),
        });
        id
    }

    /// Numbers the labels and the `@node`s of a production.
    fn add_marks(&mut self, grammar: &Grammar, production: &Production, report: &mut Report) {
        visit(&production.body, &mut |node| {
            if let Some(label) =
                node.label.as_ref().filter(|it| !self.label_ids.contains_key(&it.text))
            {
                self.label_ids.insert(label.text.clone(), Label(self.labels.len() as u16));
                self.labels.push(label.text.clone());
            }
            for (branch, name) in
                node.branches().iter().filter_map(|it| Some((it, it.node.as_ref()?)))
            {
                let known = self.view_ids.get(&name.text).copied();
                let view = known.unwrap_or_else(|| self.add_view(name.clone(), true));
                if self.makes.contains(&Makes::Variant(view)) {
                    let message =
                        format!("`{}` is an enum of nodes, and cannot be a node too", name.text);
                    let error = Diagnostic::error(name.span, message).related(
                        self.views[view.0].name.span,
                        "each of its alternatives is a node",
                    );
                    report.add(error.help("choose another name"));
                }
                let fixity =
                    branch.operator.map(|it| format!("{} ", it.fixity.word())).unwrap_or_default();
                self.views[view.0].definitions.push(format!(
                    "{} = ... {fixity}{} ...",
                    production.name,
                    grammar.show_branch(branch)
                ));
            }
        });
    }

    fn add_variants(&mut self, grammar: &Grammar) {
        for (production, makes) in grammar.productions.iter().zip(self.makes.clone()) {
            let Makes::Variant(view) = makes else { continue };
            for name in alternatives(production).iter().filter_map(|it| variant_of(it, grammar)) {
                let (variants, variant) =
                    (&mut self.views[view.0].variants, self.view_ids.get(name));
                variants
                    .extend(variant.filter(|it| !variants.contains(it) && **it != view).copied());
            }
        }
    }

    /// The kind of node that a production makes of its own, or as the root of a faulty text.
    pub fn rule_of(&self, production: ProductionId) -> Option<Rule> {
        match self.makes[production.0] {
            Makes::OwnNode(view) | Makes::Variant(view) => self.views[view.0].rule,
            Makes::Parts => None,
        }
    }

    pub fn rule_of_branch(&self, branch: &Branch) -> Option<Rule> {
        self.views[self.view_of_branch(branch)?.0].rule
    }

    fn view_of_branch(&self, branch: &Branch) -> Option<ViewId> {
        self.view_ids.get(&branch.node.as_ref().filter(|_| self.heeds_marks)?.text).copied()
    }

    pub fn label_of(&self, node: &Node) -> Option<Label> {
        match (&node.label, &node.kind) {
            (Some(label), _) => {
                self.label_ids.get(&label.text).copied().filter(|_| self.heeds_marks)
            }
            (None, NodeKind::Call(call)) => self.hidden_labels.get(&call.production).copied(),
            (None, _) => None,
        }
    }
}

/// An alternative of a production, an operator, or the whole body if it has no alternatives.
struct Alternative<'g> {
    node: Option<&'g Name>,
    nodes: &'g [Node],
    is_operator: bool,
}

fn is_symbol(node: &&Node) -> bool {
    !matches!(node.kind, NodeKind::Action(_) | NodeKind::Resolver(_) | NodeKind::Sync)
}

fn alternatives(production: &Production) -> Vec<Alternative<'_>> {
    let (operands, operators) = production.operands_and_operators();
    let symbols: Vec<_> = operands.iter().filter(is_symbol).collect();
    let (branches, whole) = match symbols[..] {
        [Node { kind: NodeKind::Choice(branches), .. }] => (&branches[..], None),
        _ => (&[][..], Some(Alternative { node: None, nodes: operands, is_operator: false })),
    };
    let branches = branches.iter().chain(operators);
    let branches = branches.map(|it| Alternative {
        node: it.node.as_ref(),
        nodes: &it.nodes,
        is_operator: it.operator.is_some(),
    });
    whole.into_iter().chain(branches).collect()
}

/// The name of the one node that an alternative makes, if it makes nothing else.
fn variant_of<'g>(alternative: &Alternative<'g>, grammar: &'g Grammar) -> Option<&'g str> {
    let symbols: Vec<_> = alternative.nodes.iter().filter(is_symbol).collect();
    match (alternative.node, &symbols[..]) {
        (Some(name), _) => Some(&name.text),
        (None, [Node { kind: NodeKind::Call(call), label: None, .. }])
            if !alternative.is_operator =>
        {
            let callee = &grammar[call.production];
            callee.inline.is_none().then_some(&callee.name)
        }
        _ => None,
    }
}

fn first_mark(production: &Production) -> Option<Span> {
    let mut first = production.inline;
    visit(&production.body, &mut |node| {
        let names = node.branches().iter().filter_map(|branch| branch.node.as_ref());
        first = first.or(node.label.iter().chain(names).next().map(|name| name.span));
    });
    first
}
