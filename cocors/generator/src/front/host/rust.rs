//! Finds the parts of each kind of Rust in a grammar.

use std::collections::HashSet;

use cocors_kit::Diagnostic;
use proc_macro2::Ident;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::spanned::Spanned;
use syn::{Expr, ImplItem, Item, Stmt, Token, UseTree};

use super::fragment::{Checked, Fragment};
use super::usage::Scope;
use crate::middle::code::{
    Action, Actual, Code, Direction, Field, Form, Formal, HostCode, Initial, Lifetime, Method,
};

pub fn preamble(fragment: &Fragment, code: &mut HostCode) -> Checked<()> {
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
            Item::Impl(item) if item.trait_.is_none() && is_parser(&item.self_ty) => {
                let methods = item.items.iter().filter_map(member_name);
                code.outside_methods.extend(methods.map(|name| fragment.place(name.span())));
            }
            _ => {}
        }
    }
    code.module_names.extend(names.iter().map(|name| fragment.place(name.span())));
    code.inner_attributes
        .extend(file.attrs.iter().map(|attribute| fragment.place(attribute.span())));
    Ok(())
}

fn is_parser(ty: &syn::Type) -> bool {
    matches!(ty, syn::Type::Path(ty) if ty.path.segments.iter().any(|part| part.ident == "Parser"))
}

fn member_name(item: &ImplItem) -> Option<&Ident> {
    match item {
        ImplItem::Fn(item) => Some(&item.sig.ident),
        ImplItem::Const(item) => Some(&item.ident),
        _ => None,
    }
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

pub fn lifetimes(fragment: &Fragment) -> Checked<Vec<Lifetime>> {
    fragment.list("the parser's lifetimes", |input| {
        if !input.peek(syn::Lifetime) {
            return Err(
                input.error("expected a lifetime such as `'a`; for a type, use `&'a dyn Trait`")
            );
        }
        let (declaration, parsed) =
            fragment.spanned(input, |input| input.parse::<syn::LifetimeParam>())?;
        if parsed.lifetime.ident == "src" {
            return Err(syn::Error::new(parsed.span(), "every parser already has `'src`"));
        }
        Ok(Lifetime { name: fragment.place(parsed.lifetime.span()), declaration })
    })
}

pub fn parameters(fragment: &Fragment) -> Checked<Vec<Field>> {
    fragment.list("the parser's parameters", |input| match field(fragment, input)? {
        field @ Field { initial: Initial::Default, .. } => {
            Ok(Field { initial: Initial::Parameter, ..field })
        }
        _ => Err(input.error("a parameter cannot have a first value; declare a field for that")),
    })
}

/// The attributes and the visibility of a member.
fn lead(input: ParseStream) -> syn::Result<Vec<syn::Attribute>> {
    let attributes = input.call(syn::Attribute::parse_outer)?;
    input.parse::<syn::Visibility>()?;
    Ok(attributes)
}

fn field(fragment: &Fragment, input: ParseStream) -> syn::Result<Field> {
    let (lead, attributes) = fragment.spanned(input, lead)?;
    let conditions = attributes.iter().filter(|attribute| attribute.path().is_ident("cfg"));
    let conditions = conditions.map(|condition| fragment.place(condition.span())).collect();
    let (name, ty, initial) = fragment.variable(input)?;
    let initial = initial.map_or(Initial::Default, |(span, _)| Initial::Given(span));
    Ok(Field { lead, conditions, name, ty, initial })
}

pub fn members(fragment: &Fragment, scope: &mut Scope, code: &mut HostCode) -> Checked<()> {
    fragment.parse("the parser's fields and methods", |input| {
        while !input.is_empty() {
            let ahead = input.fork();
            lead(&ahead)?;
            if ahead.peek2(Token![:]) && !ahead.peek2(Token![::]) {
                code.fields.push(field(fragment, input)?);
                input.parse::<Token![;]>()?;
                continue;
            }
            if ahead.peek(Token![let]) || ahead.peek(syn::Ident) && !ahead.peek2(Token![!]) {
                return Err(ahead.error("expected a field `name: Type;` or a `fn`"));
            }
            let (span, item) = fragment.spanned(input, |input| input.parse())?;
            scope.declare(&item);
            let name = member_name(&item).map(|name| fragment.place(name.span()));
            code.methods.push(Method { name, span });
        }
        Ok(())
    })
}

pub fn action(fragment: &Fragment, scope: &mut Scope) -> Checked<Action> {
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
    let (texts, leaving) = scope.statements(&statements);
    Ok(Action {
        span: fragment.span,
        texts,
        missing_semicolon: unfinished.then_some(span.end),
        leaving,
        declares: statements.iter().any(|statement| !matches!(statement, Stmt::Expr(..))),
    })
}

pub fn condition(fragment: &Fragment, scope: &mut Scope) -> Checked<Code> {
    let (span, expr) =
        fragment.parse("a resolver", |input| fragment.spanned(input, |input| input.parse()))?;
    Ok(scope.expression(span, &expr))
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

pub fn formals(fragment: &Fragment, scope: &mut Scope) -> Checked<Vec<Formal>> {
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
        let initial = initial.map(|(span, value)| scope.expression(span, &value));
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

pub fn actuals(fragment: &Fragment, scope: &mut Scope) -> Checked<Vec<Actual>> {
    fragment.list("attributes", |input| {
        let direction = direction(input)?;
        if direction == Direction::Out && input.parse::<Option<Token![let]>>()?.is_some() {
            input.parse::<Option<Token![mut]>>()?;
            return fragment.name(input).map(Actual::OutLet);
        }
        let code = if is_lone_word(input) {
            let span = fragment.spanned(input, Ident::parse_any)?.0;
            Code { form: Form { must_stay: true, ..Form::default() }, ..span.into() }
        } else {
            let (span, expr) = fragment.spanned(input, |input| input.parse())?;
            if direction == Direction::Out {
                scope.assigns_to(&expr);
            }
            scope.expression(span, &expr)
        };
        Ok(if direction == Direction::In { Actual::In(code) } else { Actual::Out(code) })
    })
}

/// An attribute that was named with a keyword can be passed on under that name.
fn is_lone_word(input: ParseStream) -> bool {
    let ahead = input.fork();
    ahead.call(Ident::parse_any).is_ok() && (ahead.is_empty() || ahead.peek(Token![,]))
}
