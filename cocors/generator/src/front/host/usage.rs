//! What a piece of Rust does with the parser, read from its syntax tree.
//!
//! The parser makes a token's text only before code that may read it. Every doubt counts against
//! that: the parser then makes all tokens whole, which is slower and always right.

use std::collections::{HashMap, HashSet};

use cocors_kit::Span;
use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse::{ParseStream, discouraged::Speculative};
use syn::visit::{self, Visit};
use syn::{BinOp, Expr, ImplItem, Member, Stmt, Token};

use crate::middle::code::{Code, Form, Leaving, TextsRead, TokenAccess};

/// Macros that take expressions, and do nothing to the parser but evaluate those.
const PLAIN_MACROS: &str = "assert assert_eq assert_ne dbg debug_assert debug_assert_eq eprint \
    eprintln format format_args matches panic print println todo unimplemented unreachable vec \
    write writeln";

/// The members that `self.name` can mean.
#[derive(Default)]
pub struct Scope {
    fields: HashSet<String>,
    methods: HashMap<String, Usage>,
    pub access: TokenAccess,
}

#[derive(Default, Clone)]
struct Usage {
    texts: TextsRead,
    fields: Vec<String>,
    methods: Vec<String>,
    /// It changes a token, or passes the parser on.
    is_opaque: bool,
    names_token: bool,
    has_call: bool,
    leaving: Leaving,
    has_struct: bool,
}

impl Scope {
    pub fn declare(&mut self, item: &ImplItem) {
        match item {
            ImplItem::Fn(method) => {
                // With `#[cfg]`, several methods can have one name.
                let name = method.sig.ident.unraw().to_string();
                self.methods.entry(name).or_default().visit_block(&method.block);
            }
            ImplItem::Macro(_) => self.access = TokenAccess::Unknown,
            _ => {}
        }
    }

    /// Ends the declarations.
    pub fn close<'n>(&mut self, fields: impl Iterator<Item = &'n str>) {
        self.fields = fields.map(|name| name.trim_start_matches("r#").into()).collect();
    }

    /// What an action sees, and whether it can leave its production.
    pub fn statements(&mut self, statements: &[Stmt]) -> (TextsRead, Leaving) {
        let mut usage = Usage::default();
        statements.iter().for_each(|statement| usage.visit_stmt(statement));
        (self.texts_read(&usage), usage.leaving)
    }

    pub fn expression(&mut self, span: Span, expr: &Expr) -> Code {
        let mut usage = Usage::default();
        usage.visit_expr(expr);
        let form = Form {
            uses_parser: usage.is_opaque
                || !usage.methods.is_empty()
                || usage.has_call && !usage.fields.is_empty(),
            must_stay: matches!(expr, Expr::Closure(_)),
            has_struct: usage.has_struct,
            ignores_tokens: !usage.names_token && !usage.is_opaque && usage.methods.is_empty(),
        };
        Code { span, texts: self.texts_read(&usage), form }
    }

    pub fn assigns_to(&mut self, place: &Expr) {
        if holds_token(place) {
            self.access = TokenAccess::Unknown;
        }
    }

    /// What the code sees, together with all the methods that it leads to.
    fn texts_read(&mut self, usage: &Usage) -> TextsRead {
        let (mut texts, mut seen, mut pending) =
            (TextsRead::default(), HashSet::new(), vec![usage]);
        while let Some(usage) = pending.pop() {
            texts = texts | usage.texts;
            let mut is_opaque =
                usage.is_opaque || usage.fields.iter().any(|name| !self.fields.contains(name));
            for name in usage.methods.iter().filter(|&name| seen.insert(name)) {
                match (self.methods.get(name), name.as_str()) {
                    (Some(method), _) => pending.push(method),
                    // These make the tokens that they need, and `advance` leaves both whole.
                    (None, "advance" | "peek" | "sem_err" | "sem_err_at" | "syn_err") => {}
                    (None, "error_count" | "line_col" | "recovering" | "source" | "span_from") => {}
                    (None, _) => is_opaque = true,
                }
            }
            if is_opaque {
                self.access = TokenAccess::Unknown;
            } else if usage.names_token || !usage.methods.is_empty() {
                self.access = self.access.max(TokenAccess::Known);
            }
        }
        texts
    }
}

fn assigns(operator: BinOp) -> bool {
    let sign = operator.to_token_stream().to_string();
    sign.ends_with('=') && !["==", "!=", "<=", ">="].contains(&&*sign)
}

fn is_self(expr: &Expr) -> bool {
    matches!(expr, Expr::Path(path) if path.path.is_ident("self"))
}

/// The `name` of `base.name`.
fn member(expr: &Expr) -> Option<(&Expr, String)> {
    match expr {
        Expr::Field(syn::ExprField { base, member: Member::Named(name), .. }) => {
            Some((base, name.unraw().to_string()))
        }
        _ => None,
    }
}

fn is_token(expr: &Expr) -> bool {
    member(expr).is_some_and(|(base, name)| is_self(base) && matches!(&*name, "t" | "la"))
}

/// Whether a place takes in a token, or a part of one other than its kind.
fn holds_token(place: &Expr) -> bool {
    match place {
        _ if is_token(place) => true,
        Expr::Field(_) => {
            member(place).is_some_and(|(base, name)| name != "kind" && holds_token(base))
        }
        Expr::Paren(inner) => holds_token(&inner.expr),
        Expr::Tuple(syn::ExprTuple { elems, .. })
        | Expr::Array(syn::ExprArray { elems, .. })
        | Expr::Call(syn::ExprCall { args: elems, .. }) => elems.iter().any(holds_token),
        Expr::Struct(pattern) => pattern.fields.iter().any(|field| holds_token(&field.expr)),
        _ => false,
    }
}

impl<'ast> Visit<'ast> for Usage {
    fn visit_expr(&mut self, expr: &'ast Expr) {
        self.names_token |= is_token(expr) || member(expr).is_some_and(|(base, _)| is_token(base));
        match member(expr) {
            Some((base, name)) if is_token(base) && matches!(&*name, "kind" | "pos") => return,
            Some((base, name)) if is_self(base) => {
                return match &*name {
                    "t" => self.texts.t = true,
                    "la" => self.texts.la = true,
                    _ => self.fields.push(name),
                };
            }
            _ => {}
        }
        match expr {
            Expr::MethodCall(call) if is_self(&call.receiver) => {
                self.methods.push(call.method.unraw().to_string());
                return call.args.iter().for_each(|argument| self.visit_expr(argument));
            }
            Expr::MethodCall(call) => {
                let only_reads = ["span", "into", "clone"].iter().any(|name| call.method == name);
                self.is_opaque |= is_token(&call.receiver) && !only_reads;
                let changes =
                    call.method == "clone_from" || call.method.to_string().ends_with("_assign");
                self.is_opaque |= changes && holds_token(&call.receiver);
                self.has_call = true;
            }
            Expr::Call(_) => self.has_call = true,
            Expr::Assign(assignment) => self.is_opaque |= holds_token(&assignment.left),
            Expr::Binary(update) if assigns(update.op) => {
                self.is_opaque |= holds_token(&update.left);
            }
            Expr::Reference(borrow) => {
                self.is_opaque |= borrow.mutability.is_some() && holds_token(&borrow.expr);
            }
            Expr::Return(_) => self.leaving = Leaving::ByReturn,
            Expr::Closure(_) | Expr::Async(_) => {
                return self.apart(|this| visit::visit_expr(this, expr));
            }
            // A format string can name the parser.
            Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }) => {
                self.is_opaque |= text.value().contains("{self")
            }
            Expr::Struct(_) => self.has_struct = true,
            Expr::Verbatim(tokens) => self.unparsed(tokens.clone()),
            _ => self.is_opaque |= is_self(expr),
        }
        visit::visit_expr(self, expr);
    }

    fn visit_item_fn(&mut self, function: &'ast syn::ItemFn) {
        self.apart(|this| visit::visit_item_fn(this, function));
    }

    fn visit_pat_ident(&mut self, binding: &'ast syn::PatIdent) {
        self.is_opaque |= binding.by_ref.is_some() && binding.mutability.is_some();
        visit::visit_pat_ident(self, binding);
    }

    fn visit_macro(&mut self, call: &'ast syn::Macro) {
        let name = call.path.segments.last().map(|last| last.ident.to_string());
        let is_plain = PLAIN_MACROS.split(' ').any(|plain| name.as_deref() == Some(plain));
        if !is_plain || call.parse_body_with(|input: ParseStream| self.arguments(input)).is_err() {
            (self.is_opaque, self.leaving) = (true, self.leaving.max(Leaving::Perhaps));
            self.unparsed(call.tokens.clone());
        }
    }
}

impl Usage {
    /// Visits a function or a closure, whose `return`s are its own.
    fn apart(&mut self, visit: impl FnOnce(&mut Self)) {
        let leaving = self.leaving;
        visit(self);
        self.leaving = leaving;
    }

    /// Visits a macro's arguments as far as they are expressions, which a pattern may not be.
    fn arguments(&mut self, input: ParseStream) -> syn::Result<()> {
        loop {
            let ahead = input.fork();
            let Ok(argument) = ahead.parse::<Expr>() else { break };
            input.advance_to(&ahead);
            self.visit_expr(&argument);
            if input.parse::<Option<Token![,]>>()?.is_none() {
                break;
            }
        }
        input.parse().map(|rest| self.unparsed(rest))
    }

    fn unparsed(&mut self, tokens: TokenStream) {
        for token in tokens {
            match token {
                TokenTree::Group(group) => self.unparsed(group.stream()),
                TokenTree::Ident(word) => {
                    self.is_opaque |= word == "self";
                    if word == "return" {
                        self.leaving = Leaving::ByReturn;
                    }
                }
                _ => {}
            }
        }
    }
}
