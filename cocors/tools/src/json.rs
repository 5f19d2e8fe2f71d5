//! `cocors parse --json`: a text's tree and errors, for programs in other languages.
//!
//! It is written as the tree is walked, so no depth is too great for it.

use std::fmt::{self, Display, Formatter, Write};

use cocors_generator::Model;
use cocors_kit::{Diagnostic, LineIndex, Span};
use cocors_runtime::parser::{Event, Leaf, LeafKind, Tree, walk};

use crate::trial::{self, Verdict};

/// Parses `text`, and hands `write` the pieces of one object, `{"tree": ..., "errors": [...]}`.
pub fn parse(model: &Model, text: &str, write: &mut dyn FnMut(&dyn Display)) -> Verdict {
    write(&r#"{"tree":"#);
    let verdict = trial::parse(model, text, &mut |tree| write(&Nodes { model, tree }));
    write(&format_args!(r#","errors":[{}]}}"#, Errors { errors: &verdict.errors, text }));
    verdict
}

struct Nodes<'a> {
    model: &'a Model,
    tree: &'a Tree<'a>,
}

impl Display for Nodes<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let mut out = Writer { f, model: self.model, comma: "" };
        // A walk has only the tokens. What lies between two goes to the innermost node around both.
        let (mut leaves, mut depth) = (self.tree.leaves().peekable(), 0);
        let is_between = |leaf: &Leaf| {
            matches!(leaf.kind(), LeafKind::Blanks | LeafKind::Comment | LeafKind::Pragma(_))
        };
        for event in walk(self.tree) {
            match event {
                Event::Enter(node) => {
                    let span = Span::from(node.span());
                    let is_before = |leaf: &Leaf| depth > 0 && leaf.span().end <= span.start;
                    while let Some(leaf) = leaves.next_if(|it| is_between(it) && is_before(it)) {
                        out.leaf(leaf, None)?;
                    }
                    out.open("node", node.label(), span)?;
                    let rule = &self.model.shape.rules[usize::from(node.rule().0)];
                    write!(out.f, r#","rule":{},"children":["#, Quoted(rule))?;
                    (depth, out.comma) = (depth + 1, "");
                }
                Event::Token(_, label) => {
                    while let Some(leaf) = leaves.next_if(is_between) {
                        out.leaf(leaf, None)?;
                    }
                    leaves.next().map_or(Ok(()), |token| out.leaf(token, label))?;
                }
                Event::Leave => {
                    depth -= 1;
                    if depth == 0 {
                        leaves.try_for_each(|leaf| out.leaf(leaf, None))?;
                    }
                    out.f.write_str("]}")?;
                    out.comma = ",";
                }
            }
        }
        Ok(())
    }
}

struct Writer<'a, 'f> {
    f: &'a mut Formatter<'f>,
    model: &'a Model,
    /// What the next object needs before it.
    comma: &'static str,
}

impl Writer<'_, '_> {
    /// Starts an object with what nodes and leaves have in common.
    fn open(&mut self, kind: &str, label: Option<&str>, Span { start, end }: Span) -> fmt::Result {
        let comma = std::mem::replace(&mut self.comma, ",");
        write!(self.f, r#"{comma}{{"kind":"{kind}","span":[{start},{end}]"#)?;
        label.map_or(Ok(()), |label| write!(self.f, r#","label":{}"#, Quoted(label)))
    }

    fn leaf(&mut self, leaf: Leaf, label: Option<&str>) -> fmt::Result {
        let (kind, token) = match leaf.kind() {
            LeafKind::Token(token) => ("token", Some(token)),
            LeafKind::Skipped(token) => ("skipped", Some(token)),
            LeafKind::Inserted(token) => ("inserted", Some(token)),
            LeafKind::Pragma(token) => ("pragma", Some(token)),
            LeafKind::Comment => ("comment", None),
            _ => ("blanks", None),
        };
        self.open(kind, label, leaf.span().into())?;
        if let Some(token) = token {
            let spelling = self.model.grammar.tokens[token.0].spelling();
            write!(self.f, r#","token":{}"#, Quoted(&spelling))?;
        }
        write!(self.f, r#","text":{}}}"#, Quoted(leaf.text()))
    }
}

struct Errors<'a> {
    errors: &'a [Diagnostic],
    text: &'a str,
}

impl Display for Errors<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let lines = LineIndex::new(self.text);
        for (index, error) in self.errors.iter().enumerate() {
            let (Span { start, end }, comma) = (error.place.span, if index > 0 { "," } else { "" });
            let (line, col) = (lines.line(start), lines.column(self.text, start));
            write!(f, r#"{comma}{{"line":{line},"col":{col},"span":[{start},{end}]"#)?;
            write!(f, r#","message":{}"#, Quoted(&error.message))?;
            if let Some(fix) = &error.fix {
                let (Span { start, end }, text) = (fix.span, Quoted(&fix.replacement));
                write!(f, r#","repair":{{"span":[{start},{end}],"text":{text}}}"#)?;
            }
            f.write_char('}')?;
        }
        Ok(())
    }
}

struct Quoted<'a>(&'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_char('"')?;
        self.0.chars().try_for_each(|c| match c {
            '"' | '\\' => write!(f, "\\{c}"),
            '\n' => f.write_str("\\n"),
            _ if c.is_control() => write!(f, "\\u{:04x}", u32::from(c)),
            _ => f.write_char(c),
        })?;
        f.write_char('"')
    }
}
