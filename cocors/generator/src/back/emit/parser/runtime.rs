//! The module `runtime`: the frames that this grammar needs, and its tables.

use proc_macro2::TokenStream;
use quote::quote;

use super::context::Context;
use super::inlining;
use super::methods::pragma_actions;
use crate::back::emit::{format, indented, number};
use crate::back::frames::{self, Frame};
use crate::middle::analyse::Sets;
use crate::middle::automaton::Automaton;
use crate::middle::code::TokenAccess;
use crate::middle::grammar::{Library, TrailingInput};
use crate::middle::plan::{Progress, StepKind, visit_steps};

/// Gives the runtime access to the parser.
pub fn connection(cx: &mut Context) -> TokenStream {
    let (generics, parser) = cx.parser_type();
    let (runtime, state, pragma) = (&cx.names.runtime, &cx.names.state, &cx.names.run_pragma);
    let (token, state_type) = (quote!(#runtime::Token<'src>), quote!(#runtime::State<'src>));
    let run_pragma = (!pragma_actions(cx).is_empty())
        .then(|| quote!(fn run_pragma(&mut self) { self.#pragma(); }));
    let take_token = cx.inlining.tokens.then(|| {
        let inline = inlining::always();
        quote!(#inline fn take_token(&mut self) { #runtime::Parse::take_token_here(self); })
    });
    quote! {
        impl #generics #runtime::Parse<'src> for #parser {
            #[inline(always)]
            fn parts(&mut self) -> (&mut #token, &mut #token, &mut #state_type) {
                (&mut self.t, &mut self.la, &mut self.#state)
            }

            #[inline(always)]
            fn view(&self) -> (&#token, &#state_type) { (&self.t, &self.#state) }

            #[inline(always)]
            fn tables(&self) -> &'src #runtime::Tables<'src> { #runtime::TABLES }

            #take_token
            #run_pragma
        }
    }
}

pub fn module(cx: &Context, sets: &Sets, automaton: &Automaton) -> String {
    let looks_ahead = cx.repairs() || cx.has_soft_keywords || !cx.plan.machine.patterns.is_empty();
    let lookahead = if looks_ahead { frames::LOOKAHEAD } else { &[] };
    let recovery = if cx.repairs() { frames::REPAIR } else { frames::MARKS };
    let needed = [frames::SHARED, frames::COMMON, lookahead, recovery].concat();
    let mut content = format(surroundings(cx, &needed, looks_ahead))
        + "\n"
        + &format(tables(cx, sets, automaton))
        + &long_tables(cx);
    for Frame { name, text } in needed {
        content += &format!("\nmod {name} {{\n{}}}\n", indented(&text.replace("\r\n", "\n")));
    }
    format!(
        "#[allow(dead_code, unused_imports)]\nmod {} {{\n{}}}\n",
        cx.names.runtime,
        indented(&content)
    )
}

/// What the frames expect around them. `frames/parser/mod.rs` has the same for the interpreter.
fn surroundings(cx: &Context, frames: &[Frame], looks_ahead: bool) -> TokenStream {
    let modules = frames.iter().map(|frame| quote::format_ident!("{}", frame.name));
    let once = match cx.grammar.directives.library {
        Library::Std => quote!(std::sync::OnceLock),
        Library::CoreAndAlloc => quote!(core::cell::OnceCell),
    };
    let (recovery, repair) = if cx.repairs() {
        (quote!(Repairing), Some(quote!(Repair)))
    } else {
        (quote!(Marks), None)
    };
    let lookahead = looks_ahead.then(|| quote!(Lookahead as _));
    let (notes, words) =
        (number(cx.plan.machine.notes.len()), number(cx.grammar.tokens.len().div_ceil(64)));
    let scanner = if cx.grammar.needs_hand_written_scanner() {
        quote! {
            pub type Tokens<'src> = Box<dyn Scan<'src> + 'src>;

            pub fn state(text: &str) -> State<'_> { state_with(text, Scanner::new(text)) }

            pub fn state_with<'src>(text: &'src str, scanner: impl Scan<'src> + 'src) -> State<'src> {
                State::new(text, Box::new(scanner), [0; #notes], INVALID)
            }
        }
    } else {
        quote! {
            pub type Tokens<'src> = Scanner<'src>;

            impl<'src> Source<'src> for Scanner<'src> {
                const IS_DIRECT: bool = true;
                fn scanner(&mut self) -> &mut (dyn Scan<'src> + '_) { self }
                #[inline(always)]
                fn next(&mut self) -> Token<'src> { self.scan_for_parser() }
                #[inline(always)]
                fn end(&self) -> usize { self.offset() }
                fn restart(&mut self, text: &'src str) { *self = Scanner::new(text); }
            }

            pub fn state(text: &str) -> State<'_> { State::new(text, Scanner::new(text), [0; #notes], INVALID) }

            pub fn state_with<'src>(text: &'src str, scanner: impl Scan<'src>) -> State<'src> {
                state(text).filled_by(scanner)
            }
        }
    };
    quote! {
        extern crate alloc;
        pub use alloc::{string::String, vec::Vec};
        use alloc::collections::{BTreeMap, BTreeSet, VecDeque};
        use alloc::{borrow::ToOwned, boxed::Box, format, string::ToString, vec};
        use core::ops::Range;
        use #once as Once;
        use super::super::scanner::{INVALID, Scanner};
        pub use super::super::scanner::{Kind, Scan, Token};
        pub use self::{#(#modules::*),*};

        /// All that the parser's users see of this module, so that the rest clashes with no glob.
        pub mod exports {
            pub use super::{Error, ErrorKind, Errors, Token, #repair};
        }

        pub mod helpers {
            pub use super::{Parse as _, #recovery as _, #lookahead};
        }

        pub type Notes = [u32; #notes];

        #[inline(always)]
        const fn number(kind: Kind) -> usize { kind as usize }

        pub const fn bits(mut kinds: &[Kind]) -> [u64; #words] {
            let mut words = [0; #words];
            while let [kind, rest @ ..] = kinds {
                words[number(*kind) / 64] |= 1 << (number(*kind) % 64);
                kinds = rest;
            }
            words
        }

        #scanner
    }
}

/// The tables are plain data, whose `Debug` form is the expression that builds them.
fn constant(value: &impl std::fmt::Debug) -> TokenStream {
    format!("{value:?}").parse().expect("the `Debug` form of a table is Rust")
}

fn stored(cx: &Context) -> TokenStream {
    // The watch on a loop looks at `t`, and so may the user of a parser that stops midway.
    let mut needs_t = cx.code.tokens != TokenAccess::None
        || cx.grammar.directives.trailing_input == TrailingInput::Allowed;
    for body in &cx.plan.bodies {
        visit_steps(body, &mut |step| {
            needs_t |= matches!(
                step.kind,
                StepKind::Loop(_, Progress::Watched)
                    | StepKind::SeparatedLoop { progress: Progress::Watched, .. }
            );
        });
    }
    match (cx.has_whole_tokens(), needs_t) {
        (true, _) => quote!(Whole),
        (false, true) => quote!(Places),
        (false, false) => quote!(NextOnly),
    }
}

fn tables(cx: &Context, sets: &Sets, automaton: &Automaton) -> TokenStream {
    let (grammar, machine) = (cx.grammar, &cx.plan.machine);
    let sync = constant(&sets.sync.words());
    let soft = grammar.soft_keywords().map(|(keyword, class)| {
        let [keyword, class] = [keyword, class].map(|token| cx.sets.variant(token));
        quote!((Kind::#keyword, Kind::#class))
    });
    let (patterns, aliases) = (machine.patterns.iter().map(constant), &machine.aliases);
    let samples = if cx.repairs() { automaton.samples(grammar) } else { Vec::new() };
    let samples = samples.into_iter().zip(&grammar.tokens).map(|(text, token)| {
        let (text, is_literal) = (text.unwrap_or_default(), token.is_literal());
        quote!((#text, #is_literal))
    });
    let stored = stored(cx);
    quote! {
        /// A constant and not a static, so that the compiler can look into it.
        pub const TABLES: &Tables<'static> = &Tables {
            kinds: Kind::ALL,
            invalid: INVALID,
            describe: &|kind| kind.description().into(),
            stored: Stored::#stored,
            sync: TokenSet { words: &#sync },
            soft_keywords: &[#(#soft),*],
            ops: OPS,
            sets: SETS,
            patterns: &[#(&#patterns),*],
            notes: NOTES,
            aliases: &[#(#aliases),*],
            outlooks: OUTLOOKS,
            samples: &[#(#samples),*],
        };
    }
}

/// These are most of a large parser, and would take long to format as syntax trees.
fn long_tables(cx: &Context) -> String {
    fn rows(items: &[impl std::fmt::Debug], prefix: &str, per_row: usize) -> String {
        let row = |items: &[_]| {
            items.iter().map(|item| format!(" {prefix}{item:?},")).collect::<String>()
        };
        items.chunks(per_row).map(|items| format!("   {}\n", row(items))).collect()
    }
    let machine = &cx.plan.machine;
    // The compiler copies a constant into each unit that it builds.
    let item = if cx.inlining.tokens { "const" } else { "static" };
    let tables = [
        ("OPS: &[Op]", rows(&machine.ops, "Op::", 2)),
        ("SETS: &[u64]", rows(&machine.set_words(cx.grammar), "", 4)),
        ("NOTES: &[Site]", rows(&machine.notes, "", 8)),
        ("OUTLOOKS: &[Outlook]", rows(&machine.outlooks, "", 2)),
    ];
    tables.map(|(head, rows)| format!("\n{item} {head} = &[\n{rows}];\n")).concat()
}
