//! Connects a scanner that has a `@line_end` to the runtime's `gaps`.

use cocors_runtime::scanner::Kind;
use cocors_runtime::scanner::layout::{BlockTokens, LayoutRules, Start};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::runs::byte;

/// The rules as a static, and the scanner's side of the trait `Crossing`.
pub fn connection(rules: &LayoutRules, kinds: &[Ident]) -> TokenStream {
    let kind = |kind: Kind| &kinds[kind.0];
    let line_end = kind(rules.line_end);
    let blocks = rules.blocks.map_or(quote!(None), |BlockTokens { indent, dedent }| {
        let (indent, dedent) = (kind(indent), kind(dedent));
        quote!(Some(BlockTokens { indent: Kind::#indent, dedent: Kind::#dedent }))
    });
    let nesting = rules.nesting.iter().map(|&step| Literal::i32_unsuffixed(step));
    let ends_line = rules.ends_line.iter();
    let beyond_ascii = (rules.starts[0x80] != Start::Token)
        .then(|| quote!(let mut byte = 0x80; while byte < 256 { starts[byte] = Start::Other; byte += 1; }));
    let starts =
        (0..0x80).zip(rules.starts).filter(|it| it.1 != Start::Token).map(|(code, start)| {
            let (index, start) = (byte(code), format_ident!("{start:?}"));
            quote!(starts[#index as usize] = Start::#start;)
        });
    quote! {
        #[inline(always)]
        const fn number(kind: Kind) -> usize { kind as usize }

        impl Scanner<'_> {
            /// For a parser that has repaired its input.
            pub(crate) fn go_on_with(&mut self, layout: Layout) { self.gaps.layout = layout; }
        }

        pub static LAYOUT: LayoutRules = LayoutRules {
            line_end: Kind::#line_end,
            blocks: #blocks,
            invalid: INVALID,
            nesting: alloc::borrow::Cow::Borrowed(&[#(#nesting),*]),
            ends_line: alloc::borrow::Cow::Borrowed(&[#(#ends_line),*]),
            starts: {
                let mut starts = [Start::Token; 256];
                #(#starts)*
                #beyond_ascii
                starts
            },
        };

        impl<'src> Crossing<'src> for Scanner<'src> {
            #[inline(always)]
            fn rules(&self) -> &'src LayoutRules { &LAYOUT }

            #[inline(always)]
            fn parts(&mut self) -> (&mut Input<'src>, &mut Gaps) { (&mut self.input, &mut self.gaps) }

            #[inline]
            fn skip_gap(&mut self) -> Option<Match> { self.skip_to_token() }

            fn next_match(&mut self) -> Match { self.scan_token() }
        }
    }
}
