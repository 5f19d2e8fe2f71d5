//! Prints a tree as Lua, with each operation in parentheses.
//!
//! Nothing else gets any: they would cut `f()` and `...` down to one value. Statements and
//! functions keep their lines, as even stripped bytecode records where a function starts and ends.

use cocors_kit::LineIndex;

use crate::tree::*;

/// Lua that compiles to the same bytecode as `text`, of which `chunk` is the tree.
pub fn unparse(chunk: Block<'_>, text: &str) -> String {
    let mut printer = Printer { text, lines: LineIndex::new(text), line: 1, out: String::new() };
    printer.block(chunk, "").out.trim_end().to_owned() + "\n"
}

struct Printer<'t> {
    text: &'t str,
    lines: LineIndex,
    /// The line that `out` has reached.
    line: usize,
    out: String,
}

impl Printer<'_> {
    fn put(&mut self, piece: &str) -> &mut Self {
        self.line += piece.matches('\n').count();
        self.out += piece;
        self
    }

    fn token(&mut self, span: Span) -> &mut Self {
        self.put(span.of(self.text))
    }

    fn go_to_line_of(&mut self, offset: usize) -> &mut Self {
        let missing = self.lines.line(offset).saturating_sub(self.line);
        if missing > 0 {
            self.out.truncate(self.out.trim_end_matches(' ').len());
        }
        self.put(&"\n".repeat(missing))
    }

    fn list<T: Copy>(&mut self, items: &[T], print: fn(&mut Self, T) -> &mut Self) -> &mut Self {
        for (index, &item) in items.iter().enumerate() {
            print(self.put(if index > 0 { ", " } else { "" }), item);
        }
        self
    }

    fn block(&mut self, block: Block<'_>, closer: &str) -> &mut Self {
        for statement in block {
            // Without the `;`, a next statement that starts with `(` could read as a call.
            self.go_to_line_of(statement.span.start()).statement(statement.kind).put("; ");
        }
        self.put(closer)
    }

    fn statement(&mut self, kind: StatementKind<'_>) -> &mut Self {
        match kind {
            StatementKind::Empty => self,
            StatementKind::Call(call) => self.expr(call),
            StatementKind::Assign { targets, values } => {
                self.list(targets, Self::expr).put(" = ").list(values, Self::expr)
            }
            StatementKind::Local { locals, values } => {
                self.put("local ").list(locals, Self::local);
                self.put(if values.is_empty() { "" } else { " = " }).list(values, Self::expr)
            }
            StatementKind::LocalFunction { name, body } => {
                self.put("local function ").token(name).function(body)
            }
            StatementKind::Function { target, body } => {
                self.put("function ").expr(target).function(body)
            }
            StatementKind::Do(body) => self.put("do ").block(body, "end"),
            StatementKind::If { branches, otherwise } => {
                for (index, branch) in branches.iter().enumerate() {
                    self.put(if index > 0 { "elseif " } else { "if " }).expr(branch.condition);
                    self.put(" then ").block(branch.body, "");
                }
                match otherwise {
                    Some(body) => self.put("else ").block(body, "end"),
                    None => self.put("end"),
                }
            }
            StatementKind::While { condition, body } => {
                self.put("while ").expr(condition).put(" do ").block(body, "end")
            }
            StatementKind::Repeat { body, condition } => {
                self.put("repeat ").block(body, "until ").expr(condition)
            }
            StatementKind::For { head, body } => {
                self.put("for ").for_head(head).put(" do ").block(body, "end")
            }
            StatementKind::Return(values) => self.put("return ").list(values, Self::expr),
            StatementKind::Break => self.put("break"),
            StatementKind::Goto(label) => self.put("goto ").token(label),
            StatementKind::Label(label) => self.put("::").token(label).put("::"),
        }
    }

    fn for_head(&mut self, head: &ForHead<'_>) -> &mut Self {
        match *head {
            ForHead::Numeric { name, from, to, step } => {
                let bounds: Vec<_> = [from, to].into_iter().chain(step).collect();
                self.token(name).put(" = ").list(&bounds, Self::expr)
            }
            ForHead::Generic { names, values } => {
                self.list(names, Self::token).put(" in ").list(values, Self::expr)
            }
        }
    }

    fn local(&mut self, local: Local) -> &mut Self {
        match local.attribute {
            Some(attribute) => self.token(local.name).put(" <").put(attribute.word()).put(">"),
            None => self.token(local.name),
        }
    }

    fn function(&mut self, function: &Function<'_>) -> &mut Self {
        self.go_to_line_of(function.span.start()).put("(").list(function.parameters, Self::token);
        if function.is_vararg {
            self.put(if function.parameters.is_empty() { "..." } else { ", ..." });
        }
        self.put(") ").block(function.block, "").go_to_line_of(function.span.end()).put("end")
    }

    fn expr(&mut self, expr: &Expr<'_>) -> &mut Self {
        let edge: Vec<_> = expr.left_edge().collect();
        let operations = edge.iter().filter(|expr| matches!(expr.kind, ExprKind::Binary(..)));
        self.put(&"(".repeat(operations.count()));
        edge.into_iter().rfold(self, Self::rest_of)
    }

    /// What follows the part of `expr` that is on the left edge.
    fn rest_of(&mut self, expr: &Expr<'_>) -> &mut Self {
        match expr.kind {
            ExprKind::Nil => self.put("nil"),
            ExprKind::True => self.put("true"),
            ExprKind::False => self.put("false"),
            ExprKind::Varargs => self.put("..."),
            ExprKind::Number | ExprKind::String | ExprKind::Name => self.token(expr.span),
            ExprKind::Function(function) => self.put("function").function(function),
            ExprKind::Table(fields) => self.put("{").list(fields, Self::field).put("}"),
            ExprKind::Parenthesised(inner) => self.put("(").expr(inner).put(")"),
            ExprKind::Unary(op, operand) => {
                self.put("(").put(op.symbol()).put(" ").expr(operand).put(")")
            }
            ExprKind::Binary(_, op, right) => {
                self.put(" ").put(op.symbol()).put(" ").expr(right).put(")")
            }
            ExprKind::Field(_, name) => self.put(".").token(name),
            ExprKind::Method(_, name) => self.put(":").token(name),
            ExprKind::Index(_, key) => self.key(key),
            ExprKind::Call(_, arguments) => self.put("(").list(arguments, Self::expr).put(")"),
        }
    }

    /// The blanks keep a key such as `[[x]]` apart from the brackets.
    fn key(&mut self, key: &Expr<'_>) -> &mut Self {
        self.put("[ ").expr(key).put(" ]")
    }

    fn field(&mut self, field: Field<'_>) -> &mut Self {
        match field.key {
            Key::Next => self.expr(field.value),
            Key::Name(name) => self.token(name).put(" = ").expr(field.value),
            Key::Index(key) => self.key(key).put(" = ").expr(field.value),
        }
    }
}
