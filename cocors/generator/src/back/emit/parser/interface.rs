//! What the parser's user sees: the struct, and the ways to make and to run it.

use proc_macro2::TokenStream;
use quote::quote;

use super::calls::{Signature, first_value, invocation, signature};
use super::context::{Context, Trait};
use super::statements::{settle, step};
use crate::back::emit::names::Namespace;
use crate::middle::code::Initial;
use crate::middle::plan::StepKind;

pub fn definition(cx: &mut Context) -> TokenStream {
    let (generics, _) = cx.parser_type();
    let (names, types): (Vec<_>, Vec<_>) = (cx.code.fields.iter())
        .map(|field| (cx.splices.after(&[field.lead], field.name), cx.splices.code(field.ty)))
        .unzip();
    let (runtime, state, kind_type) = (&cx.names.runtime, &cx.names.state, &cx.sets.kind_type);
    let kind = if kind_type == "Kind" { quote!(Kind) } else { quote!(Kind as #kind_type) };
    let traits = cx.names.imports_traits.then(|| quote!(helpers::*,));
    let imported = cx.imported();
    let doc = format!(" The parser for `{}`.", cx.grammar[cx.grammar.start].name);
    quote! {
        // Globs, so that the grammar's own items can have the same names.
        #[allow(unused_imports)]
        pub use self::#runtime::exports::*;
        #[allow(unused_imports)]
        use self::#runtime::{#traits #(#imported,)* Places as _};
        #[allow(unused_imports)]
        pub use super::scanner::#kind;

        #[doc = #doc]
        #[allow(dead_code, non_snake_case, private_interfaces, clippy::type_complexity)]
        pub struct Parser #generics {
            /// The last token that was read.
            pub t: #runtime::Token<'src>,
            /// The next token.
            pub la: #runtime::Token<'src>,
            #(#names: #types,)*
            #state: #runtime::State<'src>,
        }
    }
}

pub fn constructors_and_entries(cx: &mut Context) -> TokenStream {
    let constructors = constructors(cx);
    let entries = (0..cx.plan.entries.len()).map(|index| entry(cx, index));
    quote!(#constructors #(#entries)*)
}

fn constructors(cx: &mut Context) -> TokenStream {
    let code = cx.code;
    let (given, own): (Vec<_>, Vec<_>) =
        code.fields.iter().partition(|field| field.initial == Initial::Parameter);
    let (arguments, types): (Vec<_>, Vec<_>) =
        given.iter().map(|field| (cx.splices.code(field.name), cx.splices.code(field.ty))).unzip();
    // The first values of fields can name `text` and the parameters, so those are moved last.
    let mut locals = Namespace::of(given.iter().map(|field| cx.source.slice(field.name)));
    let (text, scanner, state) =
        (locals.fresh("text"), locals.fresh("scanner"), cx.variable("state"));
    let fields = own.iter().map(|field| {
        let name = cx.splices.after(&field.conditions, field.name);
        let value = first_value(
            cx,
            if let Initial::Given(span) = field.initial { Some(span) } else { None },
        );
        quote!(#name: #value)
    });
    let fields: Vec<_> = fields.collect();
    let (runtime, field) = (&cx.names.runtime, &cx.names.state);
    let [with_scanner, with_state] =
        ["with_scanner", "from_runtime_state"].map(|name| cx.names.methods.fresh(name));
    let (scanner_bound, scanner_doc) = match cx.grammar.needs_hand_written_scanner() {
        true => (quote!(+ 'src), None),
        false => (quote!(), Some(quote!(#[doc = " It is run to the end of the input at once."]))),
    };
    let tokens = quote!(#runtime::Token::default());
    quote! {
        /// A parser for `text`.
        pub fn new(#text: &'src str, #(#arguments: #types),*) -> Self {
            Self::#with_state(#text, #runtime::state(#text), #(#arguments),*)
        }

        /// A parser for `text` that takes its tokens from a hand-written scanner.
        #scanner_doc
        pub fn #with_scanner(#text: &'src str, #scanner: impl #runtime::Scan<'src> #scanner_bound, #(#arguments: #types),*) -> Self {
            Self::#with_state(#text, #runtime::state_with(#text, #scanner), #(#arguments),*)
        }

        fn #with_state(#[allow(unused_variables)] #text: &'src str, #state: #runtime::State<'src>, #(#arguments: #types),*) -> Self {
            Self { t: #tokens, la: #tokens, #(#fields,)* #(#arguments,)* #field: #state }
        }
    }
}

fn entry(cx: &mut Context, index: usize) -> TokenStream {
    cx.begin_method();
    let (entry, start) = (&cx.plan.entries[index], cx.plan.program.starts[index]);
    let Signature { arguments, argument_types, result_type, result, .. } =
        signature(cx, entry.production);
    let value = result.map(|_| cx.variable("result"));
    let steps = entry.steps.iter().map(|it| {
        let StepKind::Call(call) = &it.kind else { return step(cx, it) };
        let receiver = value.as_ref().map(|value| quote!(let #value =));
        let statement = invocation(cx, call, &arguments, |call| quote!(#receiver #call;));
        cx.take_note(it.note).into_iter().chain([statement]).collect()
    });
    let steps: TokenStream = steps.collect();
    let begin = cx.statement(Trait::Parse, "begin_input", &[]);
    let begin_tree =
        cx.grammar.has_tree().then(|| cx.statement(Trait::Building, "begin_tree", &[]));
    let check = match cx.repairs() {
        true => Some(cx.statement(Trait::Checks, "check_first", &[cx.site(start)])),
        false => settle(cx, start),
    };
    let finish = cx.helper(Trait::Parse, "finish_input", &[]);
    let value = value.map_or(quote!(()), |value| quote!(#value));
    let (runtime, [parse, partial]) = (&cx.names.runtime, &cx.names.entries[index]);
    let doc = format!(
        " Parses the whole text as `{}`, and gives its `out` attributes.",
        cx.grammar[entry.production].name
    );
    let partial_doc = format!(" Like `{parse}`, but gives the attributes whatever the errors.");
    let parameters = quote!(&mut self, #(#arguments: #argument_types),*);
    let tree = cx.names.tree_entries.get(index).zip(cx.shape.rule_of(entry.production)).map(|(name, rule)| {
        let rule = &cx.names.rules[usize::from(rule.0)];
        let tree = cx.helper(Trait::Building, "finish_tree", &[quote!(#runtime::Rule::#rule)]);
        let (errors, doc) = (cx.unused_word("errors".into()), format!(" Like `{partial}`, but gives the syntax tree in place of the attributes."));
        quote! {
            #[doc = #doc]
            pub fn #name(#parameters) -> (#runtime::Tree<'src>, #runtime::Vec<#runtime::Error>) {
                let #errors = self.#partial(#(#arguments),*).1;
                (#tree, #errors)
            }
        }
    });
    quote! {
        #[doc = #doc]
        ///
        /// # Errors
        ///
        /// The syntax errors in the text, and those that actions reported.
        pub fn #parse(#parameters) -> ::core::result::Result<#result_type, #runtime::Errors> {
            #runtime::verdict(self.#partial(#(#arguments),*))
        }

        #[doc = #partial_doc]
        pub fn #partial(#parameters) -> (#result_type, #runtime::Vec<#runtime::Error>) {
            #begin
            #begin_tree
            #check
            #steps
            (#value, #finish)
        }

        #tree
    }
}
