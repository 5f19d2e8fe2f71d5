//! Checks the Rust in a grammar with syn, and finds its parts.

use std::collections::HashSet;

use proc_macro2::{Ident, TokenStream};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Expr, ImplItem, Item, Stmt, Token, UseTree};

use super::{Action, Actual, Direction, Field, Formal, Method};
use crate::diagnostic::Diagnostic;
use crate::frames::wording::look_alike;
use crate::limits;
use crate::read::host_text::{Piece, pieces};
use crate::source::{Source, Span};

type Checked<T> = Result<T, Box<Diagnostic>>;
pub type Parse<T> = fn(&Fragment) -> Checked<T>;

/// A piece of Rust at its place in the grammar.
pub struct Fragment<'a> {
    source: &'a Source,
    code: &'a str,
    span: Span,
}

impl<'a> Fragment<'a> {
    pub fn new(source: &'a Source, code: &'a str) -> Self {
        Self { source, code, span: source.span_of(code) }
    }

    fn parse<T>(
        &self,
        what: &str,
        parser: impl FnOnce(ParseStream) -> syn::Result<T>,
    ) -> Checked<T> {
        let fault =
            |span, cause: &str| Diagnostic::error(span, format!("invalid Rust in {what}: {cause}"));
        self.check_shape().map_err(|(text, cause)| fault(self.source.span_of(text), &cause))?;
        let tokens: TokenStream = (self.code.parse()).map_err(|error: proc_macro2::LexError| {
            fault(self.place(error.span()), "not a Rust token")
        })?;
        parser.parse2(tokens).map_err(|error| {
            let mut span = self.place(error.span());
            // syn gives an empty span where the input ended too soon.
            if span.is_empty() {
                let end = self.span.start + self.code.trim_end().len();
                span = Span { start: end, end };
            }
            let cause = error.to_string();
            // Some of its messages list every token that could start an expression or a type.
            let cause = cause
                .split_once(" one of: `for`")
                .map_or(cause.clone(), |(start, _)| format!("{start} a type"));
            Box::new(fault(span, &cause))
        })
    }

    /// Finds what syn would report badly or not survive: stray brackets and characters, and
    /// code that makes it recurse without bound.
    fn check_shape(&self) -> Result<(), (&'a str, String)> {
        // Each open bracket, with the tokens of the statement that led up to it.
        let mut open: Vec<(&str, usize)> = Vec::new();
        let (mut tokens, mut previous) = (0, "");
        for (text, piece) in pieces(self.code) {
            match piece {
                Piece::Sign('(' | '[' | '{') => {
                    tokens += 1;
                    open.push((text, tokens));
                }
                Piece::Sign(')' | ']' | '}') => match (open.pop(), text) {
                    (Some(("(", before)), ")")
                    | (Some(("[", before)), "]")
                    | (Some(("{", before)), "}") => {
                        tokens = before;
                    }
                    (Some((opener, _)), _) => {
                        return Err((text, format!("`{text}` does not close `{opener}`")));
                    }
                    (None, _) => return Err((text, format!("`{text}` closes nothing"))),
                },
                _ if matches!(
                    (previous, text),
                    (_, ";") | ("=", ">") | ("}", "fn" | "pub" | "impl")
                ) =>
                {
                    tokens = open.last().map_or(0, |bracket| bracket.1);
                }
                Piece::Comment | Piece::Quoted => continue,
                Piece::Word => tokens += usize::from(!text.starts_with(char::is_numeric)),
                Piece::Blank | Piece::Sign(_) => {
                    if let Some(advice) = text.chars().find_map(look_alike) {
                        return Err((text, advice));
                    }
                    if piece == Piece::Blank {
                        continue;
                    }
                    tokens += usize::from(text != ",");
                }
            }
            if open.len() > limits::NESTING {
                return Err((
                    text,
                    format!("brackets are nested more than {} deep", limits::NESTING),
                ));
            }
            if tokens > limits::STATEMENT_TOKENS {
                return Err((
                    text,
                    format!("a statement has more than {} tokens", limits::STATEMENT_TOKENS),
                ));
            }
            previous = text;
        }
        open.pop()
            .map_or(Ok(()), |(opener, _)| Err((opener, format!("`{opener}` is never closed"))))
    }

    fn place(&self, span: proc_macro2::Span) -> Span {
        let range = span.byte_range();
        let within = |offset: usize| {
            (0..=offset).rev().find(|&at| self.code.is_char_boundary(at)).unwrap_or(0)
        };
        Span {
            start: self.span.start + within(range.start),
            end: self.span.start + within(range.end),
        }
    }

    /// Runs `parser`, and adds the span of the tokens that it took.
    fn spanned<T>(
        &self,
        input: ParseStream,
        parser: impl FnOnce(ParseStream) -> syn::Result<T>,
    ) -> syn::Result<(Span, T)> {
        let mut cursor = input.cursor();
        let start = if cursor.eof() { self.span.end } else { self.place(cursor.span()).start };
        let value = parser(input)?;
        let mut last = None;
        while let (true, Some((token, next))) = (cursor < input.cursor(), cursor.token_tree()) {
            (last, cursor) = (Some(token.span()), next);
        }
        Ok((Span { start, end: last.map_or(start, |last| self.place(last).end) }, value))
    }

    fn span<T: syn::parse::Parse>(&self, input: ParseStream) -> syn::Result<Span> {
        Ok(self.spanned(input, T::parse)?.0)
    }

    /// Keywords are names here too; the emitter writes them as raw identifiers.
    fn name(&self, input: ParseStream) -> syn::Result<Span> {
        let name = input
            .call(Ident::parse_any)
            .map_err(|error| syn::Error::new(error.span(), "expected a name"))?;
        if ["self", "Self", "super", "crate"].iter().any(|reserved| name == reserved) {
            return Err(syn::Error::new(
                name.span(),
                format!("Rust allows no variable named `{name}`"),
            ));
        }
        Ok(self.place(name.span()))
    }

    /// `name: Type [= value]`
    fn variable(&self, input: ParseStream) -> syn::Result<(Span, Span, Option<Span>)> {
        let name = self.name(input)?;
        input
            .parse::<Token![:]>()
            .map_err(|error| syn::Error::new(error.span(), "expected `name: Type`"))?;
        let ty = self.span::<syn::Type>(input)?;
        let initial = input.parse::<Option<Token![=]>>()?.map(|_| self.span::<Expr>(input));
        Ok((name, ty, initial.transpose()?))
    }

    fn list<T>(&self, what: &str, item: impl Fn(ParseStream) -> syn::Result<T>) -> Checked<Vec<T>> {
        self.parse(what, |input| {
            let mut items = Vec::new();
            while !input.is_empty() {
                items.push(item(input)?);
                if !input.is_empty() {
                    input.parse::<Token![,]>()?;
                }
            }
            Ok(items)
        })
    }
}

/// The names that the items declare or import.
pub fn preamble(fragment: &Fragment) -> Checked<Vec<Span>> {
    let file: syn::File = fragment.parse("the code before COMPILER", |input| input.parse())?;
    let mut names = Vec::new();
    for item in &file.items {
        match item {
            Item::Use(item) => add_imports(&item.tree, &mut names),
            Item::Const(syn::ItemConst { ident, .. })
            | Item::Enum(syn::ItemEnum { ident, .. })
            | Item::Mod(syn::ItemMod { ident, .. })
            | Item::Static(syn::ItemStatic { ident, .. })
            | Item::Struct(syn::ItemStruct { ident, .. })
            | Item::Trait(syn::ItemTrait { ident, .. })
            | Item::Type(syn::ItemType { ident, .. })
            | Item::Union(syn::ItemUnion { ident, .. }) => names.push(ident),
            _ => {}
        }
    }
    Ok(names.iter().map(|name| fragment.place(name.span())).collect())
}

fn add_imports<'t>(tree: &'t UseTree, names: &mut Vec<&'t Ident>) {
    match tree {
        UseTree::Path(path) => add_imports(&path.tree, names),
        UseTree::Name(name) => names.push(&name.ident),
        UseTree::Rename(rename) => names.push(&rename.rename),
        UseTree::Group(group) => group.items.iter().for_each(|tree| add_imports(tree, names)),
        UseTree::Glob(_) => {}
    }
}

pub fn members(fragment: &Fragment) -> Checked<(Vec<Field>, Vec<Method>)> {
    let lead = |input: ParseStream| {
        input.call(syn::Attribute::parse_outer)?;
        input.parse::<syn::Visibility>()
    };
    fragment.parse("the parser's fields and methods", |input| {
        let (mut fields, mut methods) = (Vec::new(), Vec::new());
        while !input.is_empty() {
            let ahead = input.fork();
            lead(&ahead)?;
            if ahead.peek2(Token![:]) && !ahead.peek2(Token![::]) {
                let (lead, _) = fragment.spanned(input, lead)?;
                let (name, ty, initial) = fragment.variable(input)?;
                input.parse::<Token![;]>()?;
                fields.push(Field { lead, name, ty, initial });
                continue;
            }
            if ahead.peek(Token![let]) || ahead.peek(syn::Ident) && !ahead.peek2(Token![!]) {
                return Err(ahead.error("expected a field `name: Type;` or a `fn`"));
            }
            let (span, item) = fragment.spanned(input, |input| input.parse())?;
            let name = match item {
                ImplItem::Fn(item) => Some(item.sig.ident),
                ImplItem::Const(item) => Some(item.ident),
                _ => None,
            };
            methods.push(Method { name: name.map(|name| fragment.place(name.span())), span });
        }
        Ok((fields, methods))
    })
}

pub fn action(fragment: &Fragment) -> Checked<Action> {
    let (span, statements) =
        fragment.parse("an action", |input| fragment.spanned(input, syn::Block::parse_within))?;
    let unfinished = match statements.last() {
        Some(Stmt::Expr(expr, None)) => !matches!(
            expr,
            Expr::If(_)
                | Expr::Match(_)
                | Expr::Block(_)
                | Expr::While(_)
                | Expr::ForLoop(_)
                | Expr::Loop(_)
        ),
        Some(Stmt::Macro(statement)) => statement.semi_token.is_none(),
        _ => false,
    };
    let can_leave = pieces(fragment.code).any(|piece| piece == ("return", Piece::Word));
    Ok(Action { span: fragment.span, missing_semicolon: unfinished.then_some(span.end), can_leave })
}

pub fn condition(fragment: &Fragment) -> Checked<Span> {
    fragment.parse("a resolver", |input| fragment.span::<Expr>(input))
}

/// Takes `out`, or its old spelling `^`, unless `out` is a variable's name here.
fn direction(input: ParseStream) -> syn::Result<Direction> {
    let is_out = input.cursor().ident().is_some_and(|(word, _)| word == "out")
        && (input.peek2(Ident::peek_any)
            || input.peek2(Token![*])
            || input.peek2(syn::token::Paren));
    if is_out || input.peek(Token![^]) {
        input.parse::<proc_macro2::TokenTree>()?;
        return Ok(Direction::Out);
    }
    Ok(Direction::In)
}

pub fn formals(fragment: &Fragment) -> Checked<Vec<Formal>> {
    let formals = fragment.list("formal attributes", |input| {
        let start = input.span();
        let (span, (direction, (name, ty, initial))) = fragment.spanned(input, |input| {
            let direction = direction(input)?;
            input.parse::<Option<Token![mut]>>()?;
            Ok((direction, fragment.variable(input)?))
        })?;
        if direction == Direction::In && initial.is_some() {
            return Err(syn::Error::new(start, "only an `out` attribute can have a first value"));
        }
        Ok(Formal { span, direction, name, ty, initial })
    })?;
    // Rust would let an `out` hide an input of the same name without a word.
    let mut seen = HashSet::new();
    for formal in &formals {
        let name = fragment.source.slice(formal.name);
        if name != "_" && !seen.insert(name) {
            let message = format!("the attribute `{name}` is declared twice");
            return Err(Box::new(
                Diagnostic::error(formal.name, message).help("rename one of them"),
            ));
        }
    }
    Ok(formals)
}

pub fn actuals(fragment: &Fragment) -> Checked<Vec<Actual>> {
    // An attribute that was named with a keyword can be passed on under that name.
    let expr = |input: ParseStream| {
        let ahead = input.fork();
        let lone_word =
            ahead.call(Ident::parse_any).is_ok() && (ahead.is_empty() || ahead.peek(Token![,]));
        if lone_word {
            Ok(fragment.spanned(input, Ident::parse_any)?.0)
        } else {
            fragment.span::<Expr>(input)
        }
    };
    fragment.list("attributes", |input| match direction(input)? {
        Direction::In => expr(input).map(Actual::In),
        Direction::Out if input.parse::<Option<Token![let]>>()?.is_some() => {
            input.parse::<Option<Token![mut]>>()?;
            fragment.name(input).map(Actual::OutLet)
        }
        Direction::Out => expr(input).map(Actual::Out),
    })
}
