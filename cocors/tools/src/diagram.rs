//! `cocors diagram`: one page of railroad diagrams that needs no other file.

use railroad::svg::encode_minimal as escape;
use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, NonTerminal, Optional, Repeat, Sequence,
};
use railroad::{SimpleEnd, SimpleStart, Stack, Terminal};

use cocors_generator::Model;
use cocors_generator::middle::analyse::{caller_graph, conflicts, reading_ahead};
use cocors_generator::middle::grammar::{Branch, Grammar, Node, NodeKind, Operator, ProductionId};
use cocors_generator::middle::token_set::TokenSet;

type Shape = Box<dyn railroad::Node>;

/// A production that is wider than this, in pixels, goes on in another row.
const ROW_WIDTH: i64 = 900;

const HEAD: &str = "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n";

/// Whether `text` is what [`page`] has made of some grammar.
pub fn is_page(text: &str) -> bool {
    text.starts_with(HEAD) && text.contains("svg.railroad")
}

pub fn page(model: &Model) -> String {
    let grammar = &model.grammar;
    let callers = caller_graph(grammar);
    let sections: String =
        grammar.production_ids().map(|id| section(model, id, &callers.0[id.0])).collect();
    let (title, index) =
        (escape(&grammar[grammar.start].name), links(grammar, 0..grammar.productions.len()));
    let (diagram_style, page_style) = (railroad::DEFAULT_CSS, include_str!("diagram.css"));
    format!(
        "{HEAD}<title>{title}</title>\n\
         <style>\n{diagram_style}\n{page_style}</style>\n<h1>{title}</h1>\n<nav>{index}</nav>\n{sections}</html>\n"
    )
}

fn links(grammar: &Grammar, productions: impl Iterator<Item = usize>) -> String {
    let link = |index: usize| {
        format!("<a href=\"#{0}\">{0}</a> ", escape(&grammar.productions[index].name))
    };
    productions.map(link).collect()
}

fn section(model: &Model, id: ProductionId, callers: &[usize]) -> String {
    let Model { grammar, sets, .. } = model;
    let (settled, mut conflicts) = (reading_ahead(grammar, sets, id), conflicts(grammar, sets, id));
    conflicts.retain(|it| !it.is_settled_by_lookahead(grammar));
    let remarks = conflicts.iter().map(|conflict| (conflict.node, "LL(1) conflict"));
    let remarks = remarks.chain(settled.iter().map(|conflict| (conflict.node, "reads ahead")));
    let drawing = Drawing { grammar, remarks: remarks.collect() };
    let tokens = |set: &TokenSet| -> String {
        set.iter()
            .map(|token| format!("<code>{}</code> ", escape(&grammar[token].spelling())))
            .collect()
    };
    let deletable = if sets.deletable[id.0] { "<em>can be empty</em>" } else { "" };
    let alias = grammar[id].alias.as_deref().unwrap_or_default();
    let entry = if grammar[id].is_entry { "can read a whole text" } else { "" };
    let mut facts = vec![
        ("@as", escape(alias).to_string()),
        ("@entry", entry.into()),
        ("@inline", grammar[id].inline.map_or("", |_| "makes no node").into()),
        ("FIRST", tokens(&sets.first[id.0]) + deletable),
        ("FOLLOW", tokens(&sets.follow[id.0])),
        ("Used by", links(grammar, callers.iter().copied())),
    ];
    let marked = |summary: String| ("Conflict", format!("<mark>{}</mark>", escape(&summary)));
    facts.extend(conflicts.iter().map(|conflict| marked(conflict.summary(grammar))));
    facts
        .extend(settled.iter().map(|it| ("Reads ahead", escape(&it.summary(grammar)).to_string())));
    let facts = facts.iter().filter(|(_, text)| !text.is_empty());
    let facts: String =
        facts.map(|(term, text)| format!("<dt>{term}</dt><dd>{text}</dd>\n")).collect();
    let (name, diagram) = (escape(&grammar[id].name), drawing.production(&grammar[id].body));
    let width = railroad::Node::width(&diagram);
    format!(
        "<section id=\"{name}\">\n<h2>{name}</h2>\n<figure style=\"max-width: {width}px\">\n{diagram}</figure>\n\
         <dl>\n{facts}</dl>\n</section>\n"
    )
}

struct Drawing<'g> {
    grammar: &'g Grammar,
    /// The decisions that one token does not settle.
    remarks: Vec<(&'g Node, &'static str)>,
}

impl Drawing<'_> {
    fn production(&self, body: &[Node]) -> Diagram<Sequence<Shape>> {
        let (mut rows, mut row, mut width) = (Vec::new(), Vec::new(), 0);
        for shape in body.iter().filter_map(|node| self.node(node)) {
            if width > 0 && width + shape.width() > ROW_WIDTH {
                rows.push(std::mem::take(&mut row));
                width = 0;
            }
            width += shape.width();
            row.push(shape);
        }
        rows.push(row);
        let rows = Stack::new(rows.into_iter().map(Sequence::new).collect());
        Diagram::new(Sequence::new(vec![
            Box::new(SimpleStart) as Shape,
            Box::new(rows),
            Box::new(SimpleEnd),
        ]))
    }

    /// An operator's branch starts with its fixity, and with its level, counted from the loosest.
    fn branch(&self, branch: &Branch) -> Shape {
        let level = |Operator { fixity, level }| format!("{} {}", fixity.word(), level.0);
        let node = branch.node.as_ref().map(|name| format!("@node({})", name.text));
        let marks = branch.operator.map(level).into_iter().chain(node);
        let marks = marks.map(|mark| Box::new(Comment::new(mark)) as Shape);
        let shapes = branch.nodes.iter().filter_map(|node| self.node(node));
        Box::new(marks.chain(shapes).collect::<Sequence<_>>())
    }

    fn node(&self, node: &Node) -> Option<Shape> {
        let text = || self.grammar.show(std::slice::from_ref(node));
        let shape: Shape = match &node.kind {
            NodeKind::Token(_) | NodeKind::Weak(_) | NodeKind::Any(_) => {
                Box::new(Terminal::new(text()))
            }
            NodeKind::Sync | NodeKind::Resolver(_) => Box::new(Comment::new(text())),
            NodeKind::Call(call) => {
                let target = format!("#{}", self.grammar[call.production].name);
                Box::new(Link::new(NonTerminal::new(text()), target))
            }
            NodeKind::Choice(branches) => {
                Box::new(Choice::new(branches.iter().map(|b| self.branch(b)).collect()))
            }
            NodeKind::Option(branch) => Box::new(Optional::new(self.branch(branch))),
            NodeKind::Loop(branch) => {
                Box::new(Optional::new(Repeat::new(self.branch(branch), Empty)))
            }
            NodeKind::Action(_) | NodeKind::Undefined => return None,
        };
        if let Some(&(_, remark)) = self.remarks.iter().find(|it| std::ptr::eq(it.0, node)) {
            return Some(Box::new(LabeledBox::new(shape, Comment::new(remark.into()))));
        }
        Some(shape)
    }
}
