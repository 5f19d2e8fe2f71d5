//! The enum of tokens.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::number;
use crate::middle::grammar::{Definition, Grammar};

pub fn kinds(grammar: &Grammar, names: &[Ident]) -> TokenStream {
    let docs = grammar.token_ids().map(|token| match grammar[token].definition {
        Definition::End => " The end of the input.".into(),
        Definition::Invalid => " Text that is no token.".into(),
        _ if grammar.is_pragma(token) => {
            format!(" The pragma {}.", code_span(&grammar[token].spelling()))
        }
        _ => format!(" {}", code_span(&grammar[token].spelling())),
    });
    let defaults = (0..names.len()).map(|index| (index == 0).then(|| quote!(#[default])));
    let spellings = grammar.tokens.iter().map(|token| token.spelling());
    let descriptions = grammar.tokens.iter().map(|token| token.description());
    let (count, invalid) = (number(names.len()), &names[grammar.invalid.0]);
    quote! {
        /// The kinds of token, numbered as in Coco/R.
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        // A narrower kind would be stored as a byte and loaded as a word, which stalls.
        #[repr(u32)]
        pub enum Kind {
            #(#[doc = #docs] #defaults #names,)*
        }

        /// The kind for text that is no token. Only pragmas come after it.
        pub const INVALID: Kind = Kind::#invalid;

        impl Kind {
            /// Every kind, in the order of their numbers.
            pub const ALL: &'static [Kind] = &[#(Kind::#names),*];

            /// How the grammar writes it: `ident`, `"while"`.
            pub fn name(self) -> &'static str {
                static NAMES: [&str; #count] = [#(#spellings),*];
                NAMES[self as usize]
            }

            /// How an error message names it.
            pub fn description(self) -> &'static str {
                static DESCRIPTIONS: [&str; #count] = [#(#descriptions),*];
                DESCRIPTIONS[self as usize]
            }
        }
    }
}

/// One line of `text` as code in a doc comment. The fence is longer than any run of backticks in
/// the text, so that nothing in it can become Markdown or HTML.
pub fn code_span(text: &str) -> String {
    let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let (fence, gap) = ("`".repeat(longest_run + 1), if longest_run > 0 { " " } else { "" });
    format!("{fence}{gap}{text}{gap}{fence}")
}
