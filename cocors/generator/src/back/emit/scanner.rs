//! `scanner.rs`: the kinds of token, the `Scanner`, and the parts of the runtime that it needs.

use cocors_runtime::sources::{self, Module};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::matches::Matches;
use super::names::{self, Namespace, camel_case};
use super::skips::{self, line_ends_are_tokens};
use super::states::Methods;
use super::{failures, format, gaps, indented, kinds, number};
use crate::back::excerpt::{Excerpt, words};
use crate::middle::automaton::{Automaton, Split};
use crate::middle::grammar::{Case, Grammar};

/// Code written for any automaton cannot be as tidy as code written for one.
const MODULE_START: &str = "\
#[allow(unused_imports)]
pub use self::generated::{INVALID, Kind, Scan, Scanner, Token, TokenFault, decode};

#[allow(dead_code, unreachable_patterns, unreachable_pub, unused_assignments, unused_imports)]
#[allow(unused_mut, unused_parens, unused_variables)]
#[allow(clippy::enum_variant_names, clippy::manual_is_ascii_check, clippy::manual_range_patterns)]
#[allow(clippy::let_and_return, clippy::single_match, clippy::upper_case_acronyms)]
mod generated {
    extern crate alloc;

";

/// A tree tells comments from blanks.
const FOR_TREES: &str =
    "#[allow(unused_imports)]\npub(crate) use self::generated::{COMMENTS, Comment};\n\n";

const LAYOUT_EXPORTS: &str = "
/// What the parser needs to repair lines.
#[allow(unused_imports)]
pub(crate) mod layout {
    pub(crate) use super::generated::{Block, BlockTokens, Indentation, LAYOUT, Layout, LayoutRules};
}
";

/// What the scanner's users can call in the runtime, whether or not the automaton does.
const INTERFACE: [&str; 4] = ["decode", "span", "fault_of", "pass"];

pub fn scanner(grammar: &Grammar, automaton: &Automaton) -> String {
    let (kinds, modes) = (names::kinds(grammar), mode_names(grammar));
    let mut matches = Matches {
        grammar,
        automaton,
        kinds: &kinds,
        modes: &modes,
        methods: Methods::default(),
        has_keyword_table: false,
    };
    let scanner = scanner_type(&mut matches);
    let mut parts = vec![format(kinds::kinds(grammar, &kinds)), format(scanner)];
    let needed = sources::SCANNER.iter().copied().filter(|module| is_needed(module, &matches));
    let decoder = Module { name: "encodings", text: cocors_kit::DECODE_SOURCE };
    let mut excerpt = Excerpt::new(needed.chain([decoder]), &[]);
    excerpt.keep_named_by(&parts.iter().flat_map(|part| words(part)).chain(INTERFACE).collect());
    parts.extend(excerpt.modules().map(|(name, text)| {
        let visibility =
            if matches!(name, "token" | "encodings" | "comments" | "layout") { "pub " } else { "" };
        format!("{visibility}use self::{name}::*;\n{text}")
    }));
    let mut for_trees = "";
    if grammar.has_tree() && !grammar.comments.is_empty() {
        for_trees = FOR_TREES;
        let comments =
            (0..grammar.comments.len()).map(|index| quote::format_ident!("COMMENT_{index}"));
        parts.push(format(quote!(pub(crate) const COMMENTS: &[Comment<'_>] = &[#(#comments),*];)));
    }
    let layout = if automaton.layout.is_some() { LAYOUT_EXPORTS } else { "" };
    format!("{for_trees}{MODULE_START}{}}}\n{layout}", indented(&parts.join("\n")))
}

fn is_needed(module: &Module, matches: &Matches) -> bool {
    let Matches { grammar, automaton, .. } = matches;
    let tags = automaton.closings.iter().flat_map(|closing| [&closing.tag_start, &closing.tag_end]);
    match module.name {
        "broken" => {
            failures::has_tables(automaton)
                || grammar.modes.len() > 1
                || !automaton.closings.is_empty()
        }
        "comments" => !grammar.comments.is_empty(),
        "keywords" => matches.has_keyword_table,
        "layout" | "gaps" => automaton.layout.is_some(),
        "modes" => grammar.modes.len() > 1,
        "until" => !automaton.closings.is_empty(),
        "split" => tags.chain(&automaton.contexts).any(|it| matches!(it, Split::Search { .. })),
        "rescan" => automaton.looping_states > 0,
        "char_table" => matches.methods.runs.has_char_tables(),
        _ => true,
    }
}

fn mode_names(grammar: &Grammar) -> Vec<Ident> {
    let mut taken = Namespace::of(["Self"]);
    let name = |name: String| match name.starts_with(char::is_alphabetic) {
        true => taken.fresh(&name),
        false => taken.fresh(&format!("Mode{name}")),
    };
    grammar.modes.iter().map(|mode| camel_case(&mode.name)).map(name).collect()
}

/// The parts of `Scanner` that only some grammars need.
#[derive(Default)]
struct Extras {
    fields: TokenStream,
    /// Their first values.
    values: TokenStream,
    /// What `seek` does to them before it moves to `offset`.
    resets: TokenStream,
    types: TokenStream,
}

fn extras(&Matches { grammar, automaton, kinds, modes, .. }: &Matches) -> Extras {
    let mut extras = Extras::default();
    if line_ends_are_tokens(grammar) {
        extras.fields.extend(quote! {
            /// The end of the last comment, whose line ends count as tokens.
            comment_end: usize,
        });
        extras.values.extend(quote!(comment_end: 0,));
        extras.resets.extend(quote!(self.comment_end = 0;));
    }
    if modes.len() > 1 {
        extras.fields.extend(quote!(modes: Modes<Mode>,));
        extras.values.extend(quote!(modes: Modes::default(),));
        extras.types = quote! {
            #[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
            enum Mode { #[default] #(#modes),* }
        };
    }
    if let Some(rules) = &automaton.layout {
        extras.fields.extend(quote!(gaps: Gaps,));
        extras.values.extend(quote!(gaps: Gaps::default(),));
        extras.resets.extend(quote!(self.gaps.forget_place();));
        extras.types.extend(gaps::connection(rules, kinds));
    } else if !automaton.conditionals.is_empty() {
        extras.fields.extend(quote! {
            /// The last token, or `Eof` before the first.
            last: Kind,
        });
        extras.values.extend(quote!(last: Kind::Eof,));
    }
    if !automaton.closings.is_empty() {
        let ignore_case = grammar.case == Case::Ignored;
        extras.fields.extend(quote!(until: Until,));
        extras.values.extend(quote!(until: Until::new(#ignore_case),));
    }
    if automaton.looping_states > 0 {
        let states = number(automaton.looping_states);
        extras.fields.extend(quote!(rescan: Rescan,));
        extras.values.extend(quote!(rescan: Rescan::new(#states),));
        extras.resets.extend(quote!(if offset < self.input.pos {
            self.rescan.forget();
        }));
    }
    extras
}

fn scanner_type(matches: &mut Matches) -> TokenStream {
    let Extras { fields, values, resets, types } = extras(matches);
    let (scan, constants) = (skips::scan_methods(matches), skips::constants(matches));
    let (states, tables) = (&matches.methods.code, matches.methods.runs.tables());
    let failures::Code { no_token, fault_of, tables: unfinished } = failures::code(matches);
    let find = skips::find_next(matches);
    let state_names = &matches.methods.constants;
    quote! {
        /// Splits a text into tokens.
        #[derive(Debug, Clone, Default)]
        pub struct Scanner<'src> { input: Input<'src>, #fields }

        #types

        impl<'src> Scanner<'src> {
            /// Starts at the beginning of `text`, after its byte-order mark if it has one.
            pub fn new(text: &'src str) -> Self {
                Self::reading(Input::new(text))
            }

            #[inline]
            fn reading(input: Input<'src>) -> Self {
                Self { input, #values }
            }

            /// The next token or pragma. After the last, `Kind::Eof` again and again.
            #[inline]
            pub fn scan(&mut self) -> Token<'src> {
                #find
                self.input.take(found)
            }

            /// Where the last token ended.
            #[inline(always)]
            pub fn offset(&self) -> usize {
                self.input.pos
            }

            /// Goes on at the first character from the byte `offset` on, or at the end of the text.
            /// The mode stays as it is.
            pub fn seek(&mut self, offset: usize) {
                if offset != self.input.pos {
                    #resets
                    self.input = Input::at(self.input.text, offset);
                }
            }

            #scan
            #states
            #no_token
        }

        impl<'src> Scan<'src> for Scanner<'src> {
            fn scan(&mut self) -> Token<'src> {
                Scanner::scan(self)
            }

            fn unclosed_comment(&self) -> Option<usize> {
                self.input.unclosed
            }

            fn explanation(&self) -> Option<alloc::string::String> {
                self.input.explanation.clone()
            }

            #fault_of
        }

        #state_names
        #constants
        #tables
        #unfinished
    }
}
