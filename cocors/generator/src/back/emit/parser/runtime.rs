//! The module `runtime`: the parts of the runtime that this grammar needs, and what they expect
//! around them.

use std::collections::HashSet;

use cocors_runtime::sources::{self, Module};
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

use super::context::Context;
use super::inlining::{self, Size};
use super::methods::pragma_actions;
use super::{tables, views};
use crate::back::emit::{format, indented, number};
use crate::back::excerpt::{Excerpt, Feature, words};
use crate::middle::grammar::Library;
use crate::middle::plan::StepKind;
use crate::middle::plan::ops::Op;

/// What the parser's users can call in the runtime, whether or not the grammar does.
const INTERFACE: &str = "source line_col span_from root node_at rule label span text parent children descendants tokens leaves kind";

/// Gives the runtime access to the parser.
pub fn connection(cx: &mut Context) -> TokenStream {
    let (generics, parser) = cx.parser_type();
    let (runtime, state, pragma) = (&cx.names.runtime, &cx.names.state, &cx.names.run_pragma);
    let (token, state_type) = (quote!(#runtime::Token<'src>), quote!(#runtime::State<'src>));
    let run_pragma = (!pragma_actions(cx).is_empty())
        .then(|| quote!(fn run_pragma(&mut self) { self.#pragma(); }));
    let take_token = (cx.inlining.size == Size::Small).then(|| {
        let inline = inlining::always();
        quote! {
            #inline
            fn take_token(&mut self) -> &mut Self { #runtime::Parse::take_token_here(self); self }
        }
    });
    quote! {
        impl #generics #runtime::Parse<'src> for #parser {
            #[inline(always)]
            fn parts(&mut self) -> (&mut #token, &mut #token, &mut #state_type) {
                (&mut self.t, &mut self.la, &mut self.#state)
            }

            #[inline(always)]
            fn view(&self) -> &#state_type { &self.#state }

            #[inline(always)]
            fn tables(&self) -> &'src #runtime::Tables<'src> { #runtime::TABLES }

            #take_token
            #run_pragma
        }
    }
}

/// `parser` is the text of the file so far.
pub fn module(cx: &Context, parser: &str) -> String {
    let mut users: HashSet<_> = words(parser).chain(words(INTERFACE)).collect();
    let features = features(cx, &users);
    let modules = modules(&features);
    let mut content = format(surroundings(cx, &modules)) + "\n" + &tables::tables(cx, &features);
    content += &views::rule_and_views(cx);
    let mut excerpt = Excerpt::new(modules.into_iter(), &features);
    if cx.inlining.size == Size::Huge {
        excerpt.keep_out_of_line(&users);
    }
    users.extend(words(&content));
    excerpt.keep_named_by(&users);
    content.extend(excerpt.modules().map(|(_, text)| format!("\n{text}")));
    // The runtime is linted as a whole in its own crate. A part of it may leave things unused.
    format!(
        "#[allow(unused, clippy::all)]\nmod {} {{\n{}}}\n",
        cx.names.runtime,
        indented(&content)
    )
}

fn features(cx: &Context, users: &HashSet<&str>) -> Vec<Feature> {
    let (grammar, program) = (cx.grammar, &cx.plan.program);
    let has_op = |test: fn(&Op) -> bool| program.ops.iter().any(test);
    let all = [
        (Feature::Ahead, !program.patterns.is_empty()),
        (Feature::Aliases, !program.aliases.is_empty()),
        (Feature::Any, grammar.any_count > 0),
        (Feature::Comments, !grammar.comments.is_empty()),
        (Feature::Tree, grammar.has_tree()),
        (Feature::FirstValues, users.contains("first_value")),
        (
            Feature::Forks,
            has_op(|op| matches!(op, Op::Resolver(..) | Op::Ahead(..) | Op::Fork(..))),
        ),
        (Feature::HandWrittenScanner, grammar.needs_hand_written_scanner()),
        (Feature::Layout, repairs_layout(cx)),
        (Feature::Operators, has_op(|op| matches!(op, Op::Level(..) | Op::Refuse))),
        (Feature::Pragmas, grammar.token_ids().any(|token| grammar.is_pragma(token))),
        (Feature::Predictions, cx.predicts()),
        (
            Feature::SoftNames,
            grammar.has_any_lookahead() && grammar.soft_keywords().next().is_some(),
        ),
        (Feature::Repair, cx.repairs()),
        (Feature::Resolvers, has_op(|op| matches!(op, Op::Resolver(..)))),
        (Feature::Soft, cx.has_soft_keywords),
        (Feature::WatchedLoops, has_op(|op| matches!(op, Op::Round(..)))),
        (Feature::Weak, cx.plan.has_step(|step| matches!(step, StepKind::SeparatedLoop { .. }))),
    ];
    all.into_iter().filter_map(|(feature, is_used)| is_used.then_some(feature)).collect()
}

/// A repair cannot change what a hand-written scanner gives.
fn repairs_layout(cx: &Context) -> bool {
    cx.repairs() && cx.automaton.layout.is_some() && !cx.grammar.needs_hand_written_scanner()
}

fn modules(features: &[Feature]) -> Vec<Module> {
    let has = |feature| features.contains(&feature);
    let looks_ahead = has(Feature::Ahead) || has(Feature::Soft) || has(Feature::Repair);
    let lookahead = if looks_ahead { sources::LOOKAHEAD } else { &[] };
    let tree = if has(Feature::Tree) { sources::TREE } else { &[] };
    let recovery = if has(Feature::Repair) { sources::REPAIR } else { sources::MARKS };
    let prediction = if has(Feature::Predictions) { sources::PREDICTION } else { &[] };
    let layout = if has(Feature::Layout) { sources::LAYOUT } else { &[] };
    [sources::PARSER, lookahead, prediction, tree, recovery, layout].concat()
}

/// What the runtime's `parser/mod.rs` has stand-ins for.
fn surroundings(cx: &Context, modules: &[Module]) -> TokenStream {
    let names = modules.iter().map(|module| format_ident!("{}", module.name));
    let once = match cx.grammar.directives.library {
        Library::Std => quote!(std::sync::OnceLock),
        Library::CoreAndAlloc => quote!(core::cell::OnceCell),
    };
    let (recovery, repair) = match cx.repairs() {
        true => (quote!(Checks), Some(quote!(Repair,))),
        false => (quote!(Marks), None),
    };
    let looks_ahead = modules.iter().any(|module| module.name == "lookahead");
    let lookahead = looks_ahead.then(|| quote!(Lookahead as _,));
    let prediction = cx.predicts().then(|| quote!(Predicting as _,));
    let (notes, words) =
        (number(cx.plan.program.notes.len()), number(cx.grammar.tokens.len().div_ceil(64)));
    let bits = (!cx.sets.is_empty()).then(|| {
        quote! {
            pub const fn bits(mut kinds: &[Kind]) -> [u64; #words] {
                let mut words = [0; #words];
                while let [kind, rest @ ..] = kinds {
                    words[number(*kind) / 64] |= 1 << (number(*kind) % 64);
                    kinds = rest;
                }
                words
            }
        }
    });
    let building = cx.grammar.has_tree().then(|| quote!(Building as _,));
    let tree = cx.grammar.has_tree().then(|| quote!(Leaf, LeafKind, Node, Rule, Tree, syntax));
    let comments = (cx.grammar.has_tree() && !cx.grammar.comments.is_empty()).then(|| {
        quote!(
            use super::super::scanner::{COMMENTS, Comment};
        )
    });
    let layout = repairs_layout(cx).then(|| {
        quote!(
            use super::super::scanner::layout::*;
        )
    });
    let source = token_source(cx, &quote!([0; #notes]));
    quote! {
        extern crate alloc;
        pub use alloc::{string::String, vec::Vec};
        use alloc::collections::{BTreeMap, BTreeSet, BinaryHeap, VecDeque};
        use alloc::{borrow::ToOwned, boxed::Box, format, string::ToString, vec};
        use core::ops::Range;
        use #once as Once;
        use super::super::scanner::{INVALID, Scanner};
        pub use super::super::scanner::{Kind, Scan, Token, TokenFault};
        #comments
        #layout
        pub use self::{#(#names::*),*};

        /// All that the parser's users see of this module, so that the rest clashes with no glob.
        pub mod exports {
            pub use super::{Error, ErrorKind, Errors, Token, #repair #tree};
        }

        pub mod helpers {
            pub use super::{Parse as _, Calls as _, Reporting as _, #recovery as _, #lookahead #prediction #building};
        }

        pub type Notes = [u32; #notes];

        #[inline(always)]
        const fn number(kind: Kind) -> usize { kind as usize }

        #bits
        #source
    }
}

/// The type of the parser's scanner, and how a state starts with the generated or another one.
fn token_source(cx: &Context, notes: &TokenStream) -> TokenStream {
    if cx.grammar.needs_hand_written_scanner() {
        return quote! {
            pub type Tokens<'src> = Box<dyn Scan<'src> + 'src>;

            pub fn state(text: &str) -> State<'_> { state_with(text, Scanner::new(text)) }

            pub fn state_with<'src>(text: &'src str, scanner: impl Scan<'src> + 'src) -> State<'src> {
                State::new(text, Box::new(scanner), #notes, INVALID)
            }
        };
    }
    let duplicate = cx.repairs().then(|| {
        quote!(
            fn duplicate(&self) -> Option<Self> {
                Some(self.clone())
            }
        )
    });
    let set_layout = repairs_layout(cx).then(|| {
        quote!(
            fn set_layout(&mut self, layout: Layout) {
                self.go_on_with(layout);
            }
        )
    });
    quote! {
        pub type Tokens<'src> = Scanner<'src>;

        impl<'src> Source<'src> for Scanner<'src> {
            const HAS_FAST_PATH: bool = true;
            fn scanner(&mut self) -> &mut (dyn Scan<'src> + '_) { self }
            #[inline(always)]
            fn next(&mut self) -> Token<'src> { self.scan_for_parser() }
            #[inline(always)]
            fn end(&self) -> usize { self.offset() }
            fn fault(&self, invalid: Token<'_>) -> Option<TokenFault> { Scan::fault_of(self, invalid) }
            fn restart(&mut self, text: &'src str) { *self = Scanner::new(text); }
            #duplicate
            #set_layout
        }

        pub fn state(text: &str) -> State<'_> { State::new(text, Scanner::new(text), #notes, INVALID) }

        pub fn state_with<'src>(text: &'src str, scanner: impl Scan<'src>) -> State<'src> {
            let mut state = state(text);
            state.queue.fill_from(scanner, text.len());
            state
        }
    }
}
