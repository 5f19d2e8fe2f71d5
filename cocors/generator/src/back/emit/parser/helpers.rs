//! The parser's settings, and the methods for actions. They are inherent, so that they can be
//! called without importing a trait, and each gives way to a method of the grammar with its name.

use proc_macro2::TokenStream;
use quote::quote;

use super::context::Context;
use super::inlining;

pub fn helpers(cx: &mut Context) -> TokenStream {
    [settings(cx), for_tokens(cx), for_errors(cx)].into_iter().collect()
}

fn settings(cx: &mut Context) -> TokenStream {
    let [set_max_depth, set_max_stack, set_max_errors] =
        ["set_max_depth", "set_max_stack", "set_max_errors"].map(|it| cx.names.methods.fresh(it));
    // A constant of the grammar would turn a parameter of its name into a pattern.
    let [levels, bytes, errors] = ["levels", "bytes", "errors"].map(|it| cx.unused_word(it.into()));
    let state = &cx.names.state;
    quote! {
        /// Sets how deeply recursive productions may nest. The default is 2,000.
        pub fn #set_max_depth(&mut self, #levels: usize) { self.#state.depth.max_levels = #levels; }

        /// Sets how much stack the parser may use. The default is 1.5 MiB, and half that on
        /// Windows and WebAssembly.
        pub fn #set_max_stack(&mut self, #bytes: usize) { self.#state.depth.max_stack = #bytes; }

        /// Sets how many errors the parser reports. The default is 1,000.
        pub fn #set_max_errors(&mut self, #errors: usize) { self.#state.log.max_errors = #errors; }
    }
}

fn for_tokens(cx: &mut Context) -> TokenStream {
    let [peek, advance, expect] =
        ["peek", "advance", "expect"].map(|it| cx.names.methods.fresh(it));
    let [n, kind] = ["n", "kind"].map(|it| cx.unused_word(it.into()));
    let (runtime, inline) = (&cx.names.runtime, inlining::always());
    let expect = (!cx.repairs()).then(|| quote! {
        /// Takes `la` if it is of this kind, and else reports it.
        #inline pub(crate) fn #expect(&mut self, #kind: #runtime::Kind) { #runtime::Marks::expect_token(self, #kind); }
    });
    quote! {
        /// The `n`-th token after `la`, not counting pragmas.
        pub(crate) fn #peek(&mut self, #n: usize) -> #runtime::Token<'src> { #runtime::Parse::token_ahead(self, #n) }

        /// Makes `la` the last token, and reads the next.
        pub(crate) fn #advance(&mut self) { #runtime::Parse::take_slowly(self); }

        #expect
    }
}

fn for_errors(cx: &mut Context) -> TokenStream {
    let [sem_err, sem_err_at, syn_err, recovering, error_count] =
        ["sem_err", "sem_err_at", "syn_err", "recovering", "error_count"]
            .map(|it| cx.names.methods.fresh(it));
    let [span, text] = ["span", "message"].map(|it| cx.unused_word(it.into()));
    let (runtime, state) = (&cx.names.runtime, &cx.names.state);
    let (reporting, message) =
        (quote!(#runtime::Reporting), quote!(#text: impl ::core::convert::Into<#runtime::String>));
    quote! {
        /// Reports an error at `t`, unless another lies within the last two tokens.
        pub(crate) fn #sem_err(&mut self, #message) { #reporting::error_at_t(self, #text.into()); }

        /// Reports an error at some bytes of the input, unless the parser is `recovering`.
        pub(crate) fn #sem_err_at(&mut self, #span: ::core::ops::Range<usize>, #message) {
            if !#reporting::is_recovering(self) { #reporting::semantic_error(self, #span, #text.into()); }
        }

        /// Reports a syntax error at `la`, unless another error lies within the last two tokens.
        pub(crate) fn #syn_err(&mut self, #message) { #reporting::own_syntax_error(self, #text.into()); }

        /// Whether a syntax error lies within the last two tokens, or the parser has stopped.
        pub(crate) fn #recovering(&self) -> bool { #reporting::is_recovering(self) }

        /// How many errors have been reported so far.
        pub(crate) fn #error_count(&self) -> usize { self.#state.log.errors.len() }
    }
}
