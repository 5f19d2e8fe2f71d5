//! The enum `Rule`, and the module `syntax` with a typed view for each kind of node.
//!
//! The views' own names may be any, even `Option` or `Node`. So all else is named by its path.

use cocors_kit::{Diagnostic, Report, Source};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};

use super::context::Context;
use crate::back::emit::kinds::code_span;
use crate::back::emit::names::{Namespace, camel_case, needs_raw_prefix, snake_case};
use crate::back::emit::{format, indented, number};
use crate::middle::grammar::Grammar;
use crate::middle::tree::{Count, Member, MemberType, Shape, View};

/// A longer production is not quoted in full.
const MAX_DOC_LENGTH: usize = 2_000;

/// The name of each view, which is also that of its variant of `Rule`.
fn type_names(shape: &Shape) -> Vec<Ident> {
    let mut taken = Namespace::of(["Self"]);
    let name = |view: &View| match camel_case(&view.name.text) {
        name if name.starts_with(|c: char| c.is_ascii_alphabetic()) => taken.fresh(&name),
        name => taken.fresh(&format!("Node{name}")),
    };
    shape.views.iter().map(name).collect()
}

pub fn rule_names(shape: &Shape, grammar: &Grammar) -> Vec<Ident> {
    let names = if grammar.has_tree() { type_names(shape) } else { Vec::new() };
    names
        .into_iter()
        .zip(&shape.views)
        .filter(|(_, view)| view.rule.is_some())
        .map(|(name, _)| name)
        .collect()
}

/// A name that every view has, or that Rust allows in no form, gets a `_` after it.
fn method_name(member: &Member) -> String {
    match snake_case(&member.name.text) {
        name if ["cast", "node", "self", "super", "crate", "true", "false"].contains(&&*name) => {
            name + "_"
        }
        name if name.starts_with(|c: char| c.is_ascii_digit()) => format!("_{name}"),
        name => name,
    }
}

/// Users call a label's method by its name, so it cannot give way to another.
pub fn check_views(shape: &Shape, report: &mut Report) {
    for view in &shape.views {
        for (index, second) in view.members.iter().enumerate() {
            let clashes = |first: &&Member| {
                (first.is_labelled || second.is_labelled)
                    && method_name(first) == method_name(second)
            };
            if let Some(first) = view.members[..index].iter().find(clashes) {
                let message = format!(
                    "the view of `{}` would have two methods `{}`",
                    view.name.text,
                    method_name(second)
                );
                let error = Diagnostic::error(second.name.span, message)
                    .related(first.name.span, "the other is for this");
                report.add(error.help("choose another label, or give both parts the same one"));
            }
        }
    }
}

/// The grammar's own names win over the generated ones. Without these, a tree is of little use.
pub fn hidden_tree(grammar: &Grammar, source: &Source) -> Vec<Diagnostic> {
    let items = grammar.code.module_names.iter().copied();
    let items = items.filter(|&name| matches!(source.slice(name), "syntax" | "Rule"));
    let methods = grammar.code.methods.iter().filter_map(|method| method.name);
    let methods = methods.filter(|&name| source.slice(name) == "syntax_tree");
    let warning = |name| {
        let message = format!("this hides the `{}` that `$tree` gives", source.slice(name));
        Diagnostic::warning(name, message).help("choose another name")
    };
    items.chain(methods).filter(|_| grammar.has_tree()).map(warning).collect()
}

pub fn rule_and_views(cx: &Context) -> String {
    if !cx.grammar.has_tree() {
        return String::new();
    }
    let (names, rules) = (type_names(cx.shape), &cx.names.rules);
    let docs = cx.shape.views.iter().filter(|view| view.rule.is_some()).map(doc);
    let rule = format(quote! {
        /// The kinds of node.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u16)]
        pub enum Rule { #(#docs #rules,)* }

        #[inline(always)]
        const fn rule_number(rule: Rule) -> usize { rule as usize }
    });
    let views = cx.shape.views.iter().zip(&names).map(|(view, name)| match view.variants[..] {
        [] => format(structure(cx, view, name, &names)),
        _ => format(enumeration(view, name, &names)),
    });
    let views = indented(&views.collect::<Vec<_>>().join("\n"));
    format!("\n{rule}\n/// A typed view for each kind of node.\npub mod syntax {{\n{views}}}\n")
}

fn doc(view: &View) -> TokenStream {
    let quote = |text: &String| match text.len() > MAX_DOC_LENGTH {
        true => format!(" {}", code_span(&view.name.text)),
        false => format!(" {}", code_span(text)),
    };
    let lines = view.definitions.iter().flat_map(|text| [String::new(), quote(text)]).skip(1);
    quote!(#(#[doc = #lines])*)
}

fn structure(cx: &Context, view: &View, name: &Ident, names: &[Ident]) -> TokenStream {
    let (doc, mut taken) = (doc(view), Namespace::default());
    // Labels choose first.
    let (labelled, others): (Vec<_>, Vec<_>) = view.members.iter().partition(|it| it.is_labelled);
    let methods = labelled.into_iter().chain(others).map(|member| {
        let name = taken.fresh(&method_name(member)).to_string();
        let name = if needs_raw_prefix(&name) {
            Ident::new_raw(&name, Span::call_site())
        } else {
            format_ident!("{name}")
        };
        method(cx, member, &name, names)
    });
    quote! {
        #doc
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub struct #name<'t> { node: super::Node<'t> }

        impl<'t> #name<'t> {
            /// This view of a node, if it is of that kind.
            #[inline]
            pub fn cast(node: super::Node<'t>) -> ::core::option::Option<Self> {
                (node.rule() == super::Rule::#name).then_some(Self { node })
            }

            /// The node behind the view.
            #[inline]
            pub fn node(self) -> super::Node<'t> { self.node }

            #(#methods)*
        }
    }
}

fn method(cx: &Context, member: &Member, name: &Ident, names: &[Ident]) -> TokenStream {
    let label = number(member.label.0.into());
    let (item, all) = match &member.kind {
        MemberType::View(view) => {
            let view = &names[view.0];
            (
                quote!(#view<'t>),
                quote!(super::labelled_nodes(self.node, super::Label(#label)).filter_map(#view::cast)),
            )
        }
        MemberType::Tokens(tokens) => {
            let kinds = tokens.iter().map(|token| cx.sets.variant(token));
            let filter = (!tokens.is_empty()).then(
                || quote!(.filter(|token| ::core::matches!(token.kind, #(super::Kind::#kinds)|*))),
            );
            (
                quote!(super::Token<'t>),
                quote!(super::labelled_tokens(self.node, super::Label(#label)) #filter),
            )
        }
    };
    let what = if member.is_labelled { "labelled" } else { "written" };
    let shown = code_span(&member.name.text);
    match member.count {
        Count::AtMostOne => {
            let doc = format!(" The part that is {what} {shown}, if it is there.");
            quote!(#[doc = #doc] pub fn #name(self) -> ::core::option::Option<#item> { #all.next() })
        }
        Count::Many => {
            let doc = format!(" The parts that are {what} {shown}, in their order.");
            quote!(#[doc = #doc] pub fn #name(self) -> impl ::core::iter::Iterator<Item = #item> { #all })
        }
    }
}

fn enumeration(view: &View, name: &Ident, names: &[Ident]) -> TokenStream {
    let (doc, variants) =
        (doc(view), view.variants.iter().map(|it| &names[it.0]).collect::<Vec<_>>());
    let docs = variants.iter().map(|variant| format!(" See [`{variant}`]."));
    quote! {
        #doc
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum #name<'t> { #(#[doc = #docs] #variants(#variants<'t>),)* }

        impl<'t> #name<'t> {
            /// This view of a node, if it is of one of those kinds.
            pub fn cast(node: super::Node<'t>) -> ::core::option::Option<Self> {
                #(if let ::core::option::Option::Some(view) = #variants::cast(node) {
                    return ::core::option::Option::Some(Self::#variants(view));
                })*
                ::core::option::Option::None
            }

            /// The node behind the view.
            pub fn node(self) -> super::Node<'t> {
                match self { #(Self::#variants(view) => view.node(),)* }
            }
        }
    }
}
