//! The constant `TABLES`, with all that the runtime knows of the grammar.

use std::fmt::Debug;

use proc_macro2::TokenStream;
use quote::quote;

use super::context::Context;
use super::inlining::Size;
use crate::back::emit::format;
use crate::back::excerpt::Feature;
use crate::middle::code::TokenAccess;
use crate::middle::grammar::TrailingInput;
use crate::middle::plan::ops::{Look, Rest};
use crate::middle::token_set::TokenSet;

pub fn tables(cx: &Context, features: &[Feature]) -> String {
    let (grammar, program) = (cx.grammar, &cx.plan.program);
    let optional = features.iter().map(|feature| match feature {
        Feature::Aliases => {
            let aliases = &program.aliases;
            quote!(aliases: &[#(#aliases),*],)
        }
        Feature::Weak => {
            let words = constant(&cx.analysis.sync.words());
            quote!(sync: TokenSet { words: &#words },)
        }
        Feature::Soft => {
            let pairs = grammar.soft_keywords().map(|(keyword, class)| {
                let [keyword, class] = [keyword, class].map(|token| cx.sets.variant(token));
                quote!((Kind::#keyword, Kind::#class))
            });
            quote!(soft_keywords: &[#(#pairs),*],)
        }
        Feature::Ahead => {
            let look = |&Look { tokens, spacing, note }: &Look| {
                let [tokens, spacing, note] =
                    [constant(&tokens), constant(&spacing), constant(&note)];
                quote!(Look { tokens: #tokens, spacing: Spacing::#spacing, note: #note })
            };
            let patterns =
                program.patterns.iter().map(|looks| looks.iter().map(look).collect::<Vec<_>>());
            quote!(patterns: &[#(&[#(#patterns),*]),*],)
        }
        Feature::Layout => quote!(layout: Some(&LAYOUT),),
        Feature::Predictions => quote!(decisions: DECISIONS, forks: FORKS, shortcuts: SHORTCUTS,),
        Feature::Tree => {
            let (spellings, rules, labels) =
                (grammar.tokens.iter().map(|it| it.spelling()), &cx.shape.rules, &cx.shape.labels);
            let comments = (!grammar.comments.is_empty()).then(|| quote!(comments: COMMENTS,));
            quote! {
                tree: TreeTables {
                    kinds: Kind::ALL,
                    invalid: INVALID,
                    spellings: &[#(#spellings),*],
                    rules: &[#(#rules),*],
                    labels: &[#(#labels),*],
                    #comments
                },
            }
        }
        Feature::SoftNames => {
            let keywords: TokenSet = grammar.soft_keywords().map(|(keyword, _)| keyword).collect();
            let words = constant(&keywords.words());
            quote!(unreserved: TokenSet { words: &#words },)
        }
        Feature::Repair => {
            let texts = cx.automaton.samples(grammar).into_iter().map(Option::unwrap_or_default);
            let samples =
                texts.zip(&grammar.tokens).map(|(text, token)| match token.is_literal() {
                    true => quote!(Sample::Literal(#text)),
                    false => quote!(Sample::Class(#text)),
                });
            quote!(samples: &[#(#samples),*],)
        }
        _ => quote!(),
    });
    let (stored, rests) = (stored(cx), (!program.rests.is_empty()).then(|| quote!(rests: RESTS,)));
    let head = format(quote! {
        /// A constant and not a static, so that the compiler can look into it.
        pub const TABLES: &Tables<'static> = &Tables {
            kinds: Kind::ALL,
            invalid: INVALID,
            describe: &|kind| kind.description().into(),
            stored: Stored::#stored,
            ops: OPS,
            sets: SETS,
            notes: NOTES,
            #rests
            #(#optional)*
        };
    });
    head + &long_tables(cx)
}

/// The tables are plain data, whose `Debug` form is the expression that builds them.
fn constant(value: &impl Debug) -> TokenStream {
    format!("{value:?}").parse().expect("the `Debug` form of a table is Rust")
}

fn stored(cx: &Context) -> TokenStream {
    // The watch on a loop looks at `t`, and so may the user of a parser that stops midway.
    let needs_t = cx.code.tokens != TokenAccess::None
        || cx.grammar.directives.trailing_input == TrailingInput::Allowed
        || cx.plan.has_step(|step| step.is_watched_loop());
    match (cx.has_whole_tokens(), needs_t) {
        (true, _) => quote!(Whole),
        (false, true) => quote!(Places),
        (false, false) => quote!(NextOnly),
    }
}

/// These are most of a large parser, and would take long to format as syntax trees. Each row
/// starts with the index of its first item, so that a reader can look a site up.
fn long_tables(cx: &Context) -> String {
    fn rows<T>(items: &[T], per_row: usize, show: impl Fn(&T) -> String) -> String {
        let row = |(index, items): (usize, &[T])| {
            let items: Vec<_> = items.iter().map(&show).collect();
            format!("    /* {} */ {},\n", index * per_row, items.join(", "))
        };
        items.chunks(per_row).enumerate().map(row).collect()
    }
    let program = &cx.plan.program;
    let rest = |it: &Rest| format!("rest({}, {}, {})", it.first.0, it.passes.0, it.way_out.0);
    let mut tables = vec![
        ("OPS: &[Op]", rows(&program.ops, 2, |op| format!("Op::{op:?}"))),
        ("SETS: &[u64]", rows(&program.set_words(cx.grammar), 4, |word| format!("{word:#x}"))),
        ("NOTES: &[Site]", rows(&program.notes, 8, |site| format!("{site:?}"))),
    ];
    if cx.predicts() {
        tables.push(("DECISIONS: &[Contest]", rows(&program.decisions, 1, |it| format!("{it:?}"))));
        tables.push(("FORKS: &[Fork]", rows(&program.forks, 1, |it| format!("{it:?}"))));
        tables
            .push(("SHORTCUTS: &[Shortcut]", rows(&program.shortcuts, 1, |it| format!("{it:?}"))));
    }
    tables.extend(
        (!program.rests.is_empty()).then(|| ("RESTS: &[Rest]", rows(&program.rests, 4, rest))),
    );
    // The compiler copies a constant into each unit that it builds.
    let item = if cx.inlining.size == Size::Small { "const" } else { "static" };
    tables.iter().map(|(head, rows)| format!("\n{item} {head} = &[\n{rows}];\n")).collect()
}
