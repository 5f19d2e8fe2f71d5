//! Prints a tree, one node a line.

use std::io::{self, Write};

use cocors_kit::LineIndex;

use crate::tree::*;

/// Deeper nodes show their depth as a number. Else a long chain's outline would be quadratic.
const MAX_INDENTED: usize = 40;

/// Writes each node with its first and last `line:column`, and its children indented below it.
///
/// # Errors
///
/// Those of `out`.
pub fn outline(chunk: Block<'_>, text: &str, out: &mut dyn Write) -> io::Result<()> {
    let inner_bytes = (0..text.len()).filter(|&at| !text.is_char_boundary(at)).collect();
    let mut outline =
        Outline { text, lines: LineIndex::new(text), inner_bytes, out, result: Ok(()) };
    chunk.iter().for_each(|statement| outline.statement(0, statement));
    outline.result
}

struct Outline<'t> {
    text: &'t str,
    lines: LineIndex,
    /// The offsets of the bytes that start no character.
    inner_bytes: Vec<usize>,
    out: &'t mut dyn Write,
    /// After a failure to write, nothing more is written.
    result: io::Result<()>,
}

impl Outline<'_> {
    /// Counting the characters of the line for each node would be quadratic in minified code.
    fn place(&self, at: usize) -> (usize, usize) {
        let chars_before = |at| at - self.inner_bytes.partition_point(|&inner| inner < at);
        let line = self.lines.line(at);
        (line, chars_before(at) - chars_before(self.lines.span(self.text, line).start) + 1)
    }

    fn line(&mut self, depth: usize, label: &str, span: Option<Span>) {
        if self.result.is_ok() {
            self.result = self.write_line(depth, label, span);
        }
    }

    fn write_line(&mut self, depth: usize, label: &str, span: Option<Span>) -> io::Result<()> {
        self.out.write_all(&[b' '; 2 * MAX_INDENTED][..2 * depth.min(MAX_INDENTED)])?;
        if depth > MAX_INDENTED {
            write!(self.out, "[{depth}] ")?;
        }
        let Some(span) = span else { return writeln!(self.out, "{label}") };
        let (first, last) = (self.place(span.start()), self.place(span.end() - 1));
        writeln!(self.out, "{label} {}:{}-{}:{}", first.0, first.1, last.0, last.1)
    }

    /// A node that shows its text.
    fn token(&mut self, depth: usize, label: &str, span: Span) {
        let label = format!("{label} {}", cocors_kit::printable(span.of(self.text)));
        self.line(depth, &label, Some(span));
    }

    fn block(&mut self, depth: usize, label: &str, block: Block<'_>) {
        self.line(depth, label, None);
        block.iter().for_each(|statement| self.statement(depth + 1, statement));
    }

    fn list(&mut self, depth: usize, label: &str, exprs: Exprs<'_>) {
        if !exprs.is_empty() {
            self.line(depth, label, None);
        }
        exprs.iter().for_each(|expr| self.expr(depth + 1, expr));
    }

    fn statement(&mut self, depth: usize, statement: &Statement<'_>) {
        let label = match statement.kind {
            StatementKind::Call(call) => return self.expr(depth, call),
            StatementKind::Empty => "Empty",
            StatementKind::Assign { .. } => "Assign",
            StatementKind::Local { .. } => "Local",
            StatementKind::LocalFunction { .. } => "LocalFunction",
            StatementKind::Function { .. } => "Function",
            StatementKind::Do(_) => "Do",
            StatementKind::If { .. } => "If",
            StatementKind::While { .. } => "While",
            StatementKind::Repeat { .. } => "Repeat",
            StatementKind::For { .. } => "For",
            StatementKind::Return(_) => "Return",
            StatementKind::Break => "Break",
            StatementKind::Goto(_) => "Goto",
            StatementKind::Label(_) => "Label",
        };
        self.line(depth, label, Some(statement.span));
        self.statement_parts(depth + 1, statement.kind);
    }

    fn statement_parts(&mut self, depth: usize, kind: StatementKind<'_>) {
        match kind {
            StatementKind::Empty | StatementKind::Break | StatementKind::Call(_) => {}
            StatementKind::Assign { targets, values } => {
                self.list(depth, "targets", targets);
                self.list(depth, "values", values);
            }
            StatementKind::Local { locals, values } => {
                for Local { name, attribute } in locals {
                    let attribute = attribute.map(|attribute| format!(" <{}>", attribute.word()));
                    self.token(depth, &format!("Variable{}", attribute.unwrap_or_default()), *name);
                }
                self.list(depth, "values", values);
            }
            StatementKind::LocalFunction { name, body } => {
                self.token(depth, "Variable", name);
                self.function(depth, body);
            }
            StatementKind::Function { target, body } => {
                self.expr(depth, target);
                self.function(depth, body);
            }
            StatementKind::Do(body) => self.block(depth, "body", body),
            StatementKind::If { branches, otherwise } => {
                for branch in branches {
                    self.expr(depth, branch.condition);
                    self.block(depth, "then", branch.body);
                }
                otherwise.into_iter().for_each(|body| self.block(depth, "else", body));
            }
            StatementKind::While { condition, body } => {
                self.expr(depth, condition);
                self.block(depth, "body", body);
            }
            StatementKind::Repeat { body, condition } => {
                self.block(depth, "body", body);
                self.expr(depth, condition);
            }
            StatementKind::For { head: &ForHead::Numeric { name, from, to, step }, body } => {
                self.token(depth, "Variable", name);
                self.list(depth, "from", &[from]);
                self.list(depth, "to", &[to]);
                self.list(depth, "step", step.as_slice());
                self.block(depth, "body", body);
            }
            StatementKind::For { head: &ForHead::Generic { names, values }, body } => {
                names.iter().for_each(|&name| self.token(depth, "Variable", name));
                self.list(depth, "in", values);
                self.block(depth, "body", body);
            }
            StatementKind::Return(values) => {
                values.iter().for_each(|value| self.expr(depth, value))
            }
            StatementKind::Goto(name) | StatementKind::Label(name) => {
                self.token(depth, "Name", name)
            }
        }
    }

    fn function(&mut self, depth: usize, function: &Function<'_>) {
        function.parameters.iter().for_each(|&name| self.token(depth, "Parameter", name));
        if function.is_vararg {
            self.line(depth, "Parameter ...", None);
        }
        self.block(depth, "body", function.block);
    }

    fn expr(&mut self, depth: usize, expr: &Expr<'_>) {
        let edge: Vec<_> = (depth..).zip(expr.left_edge()).collect();
        edge.iter().for_each(|&(depth, expr)| self.heading(depth, expr));
        edge.iter().rev().for_each(|&(depth, expr)| self.later_children(depth + 1, expr.kind));
    }

    fn heading(&mut self, depth: usize, expr: &Expr<'_>) {
        let label = match expr.kind {
            ExprKind::Number => return self.token(depth, "Number", expr.span),
            ExprKind::String => return self.token(depth, "String", expr.span),
            ExprKind::Name => return self.token(depth, "Name", expr.span),
            ExprKind::Nil => "Nil",
            ExprKind::True => "True",
            ExprKind::False => "False",
            ExprKind::Varargs => "Varargs",
            ExprKind::Function(_) => "Closure",
            ExprKind::Table(_) => "Table",
            ExprKind::Parenthesised(_) => "Parenthesised",
            ExprKind::Unary(op, _) => &format!("Unary {}", op.symbol()),
            ExprKind::Binary(_, op, _) => &format!("Binary {}", op.symbol()),
            ExprKind::Field(_, name) => &format!("Field {}", name.of(self.text)),
            ExprKind::Method(_, name) => &format!("Method {}", name.of(self.text)),
            ExprKind::Index(..) => "Index",
            ExprKind::Call(..) => "Call",
        };
        self.line(depth, label, Some(expr.span));
    }

    /// The children that are not on the left edge.
    fn later_children(&mut self, depth: usize, kind: ExprKind<'_>) {
        match kind {
            ExprKind::Parenthesised(child)
            | ExprKind::Unary(_, child)
            | ExprKind::Binary(_, _, child)
            | ExprKind::Index(_, child) => self.expr(depth, child),
            ExprKind::Call(_, arguments) => self.list(depth, "arguments", arguments),
            ExprKind::Function(function) => self.function(depth, function),
            ExprKind::Table(fields) => fields.iter().for_each(|field| self.field(depth, field)),
            _ => {}
        }
    }

    fn field(&mut self, depth: usize, field: &Field<'_>) {
        match field.key {
            Key::Next => self.expr(depth, field.value),
            Key::Name(name) => {
                self.token(depth, "Key", name);
                self.expr(depth + 1, field.value);
            }
            Key::Index(key) => self.list(depth, "key and value", &[key, field.value]),
        }
    }
}
