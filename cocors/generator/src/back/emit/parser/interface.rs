//! What the parser's user and its actions see: the struct, and the ways to make and to run it.

use proc_macro2::TokenStream;
use quote::quote;

use super::calls::{Signature, first_value, invocation, recorded, signature};
use super::context::{Context, Trait};
use super::steps::{settle, step};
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
    let doc = format!(" The parser for `{}`.", cx.grammar[cx.grammar.start].name);
    quote! {
        // Globs, so that the grammar's own items can have the same names.
        #[allow(unused_imports)]
        pub use self::#runtime::exports::*;
        #[allow(unused_imports)]
        use self::#runtime::{#traits Places as _};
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
    let (entry, start) = (&cx.plan.entries[index], cx.plan.machine.starts[index]);
    let Signature { arguments, argument_types, result_type, result, .. } =
        signature(cx, entry.production);
    let value = result.map(|_| cx.variable("result"));
    let steps = entry.steps.iter().map(|it| {
        let StepKind::Call(call) = &it.kind else { return step(cx, it) };
        let (note, invocation) = (cx.take_note(it.note), invocation(cx, call, &arguments));
        let statement =
            value.as_ref().map_or(quote!(#invocation;), |value| quote!(let #value = #invocation;));
        note.into_iter().chain([recorded(cx, call, statement)]).collect()
    });
    let steps: TokenStream = steps.collect();
    let begin = cx.statement(Trait::Parse, "begin_input", &[]);
    let check = match cx.repairs() {
        true => cx.statement(Trait::Repairing, "check_next", &[cx.site(start)]),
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
    let allow = quote!(#[allow(non_snake_case, private_interfaces, clippy::ptr_arg, clippy::too_many_arguments, clippy::type_complexity)]);
    quote! {
        #[doc = #doc]
        ///
        /// # Errors
        ///
        /// The syntax errors in the text, and those that actions reported.
        #allow
        pub fn #parse(#parameters) -> ::core::result::Result<#result_type, #runtime::Errors> {
            #runtime::verdict(self.#partial(#(#arguments),*))
        }

        #[doc = #partial_doc]
        #allow
        pub fn #partial(#parameters) -> (#result_type, #runtime::Vec<#runtime::Error>) {
            #begin
            #check
            #steps
            (#value, #finish)
        }
    }
}

/// Inherent methods, so that they can be called without importing a trait.
pub fn helpers(cx: &mut Context) -> TokenStream {
    let [
        set_max_depth,
        set_max_stack,
        set_max_errors,
        peek,
        advance,
        sem_err,
        sem_err_at,
        syn_err,
        recovering,
        error_count,
    ] = [
        "set_max_depth",
        "set_max_stack",
        "set_max_errors",
        "peek",
        "advance",
        "sem_err",
        "sem_err_at",
        "syn_err",
        "recovering",
        "error_count",
    ]
    .map(|name| cx.names.methods.fresh(name));
    let inline = super::inlining::always();
    let expect = cx.names.methods.fresh("expect");
    // A constant of the grammar would turn a parameter of its name into a pattern.
    let [levels, bytes, errors, n, span, text, kind] =
        ["levels", "bytes", "errors", "n", "span", "message", "kind"]
            .map(|name| cx.unused_word(name.into()));
    let (runtime, state) = (&cx.names.runtime, &cx.names.state);
    let expect = (!cx.repairs()).then(|| quote! {
        /// Takes `la` if it is of this kind, and else reports it.
        #inline pub(crate) fn #expect(&mut self, #kind: #runtime::Kind) { #runtime::Marks::expect(self, #kind); }
    });
    let (parse, message) =
        (quote!(#runtime::Parse), quote!(#text: impl ::core::convert::Into<#runtime::String>));
    quote! {
        /// Sets how deeply recursive productions may nest. The default is 2,000.
        pub fn #set_max_depth(&mut self, #levels: usize) { self.#state.depth.max_levels = #levels; }

        /// Sets how much stack the parser may use. The default is 1.5 MiB, and half that on
        /// Windows and WebAssembly.
        pub fn #set_max_stack(&mut self, #bytes: usize) { self.#state.depth.max_stack = #bytes; }

        /// Sets how many errors the parser reports. The default is 1,000.
        pub fn #set_max_errors(&mut self, #errors: usize) { self.#state.max_errors = #errors; }

        /// The `n`-th token after `la`, not counting pragmas.
        pub(crate) fn #peek(&mut self, #n: usize) -> #runtime::Token<'src> { #parse::token_ahead(self, #n) }

        /// Makes `la` the last token, and reads the next.
        pub(crate) fn #advance(&mut self) { #parse::take_whole_token(self); }

        #expect

        /// Reports an error at `t`, unless another lies within the last two tokens.
        pub(crate) fn #sem_err(&mut self, #message) { #parse::error_at_t(self, #text.into()); }

        /// Reports an error at some bytes of the input, unless the parser is `recovering`.
        pub(crate) fn #sem_err_at(&mut self, #span: ::core::ops::Range<usize>, #message) {
            if !#parse::is_recovering(self) { #parse::semantic_error(self, #span, #text.into()); }
        }

        /// Reports a syntax error at `la`, unless another error lies within the last two tokens.
        pub(crate) fn #syn_err(&mut self, #message) { #parse::own_syntax_error(self, #text.into()); }

        /// Whether a syntax error lies within the last two tokens, or the parser has stopped.
        pub(crate) fn #recovering(&self) -> bool { #parse::is_recovering(self) }

        /// How many errors have been reported so far.
        pub(crate) fn #error_count(&self) -> usize { self.#state.errors.len() }
    }
}
