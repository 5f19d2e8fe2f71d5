//! Code that skips a run of bytes from one set: blanks, or the body of a name or a string.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::number;
use crate::middle::charset::{CharRange, CharSet};

/// With more ranges than this, a table is faster than testing a whole word.
const MAX_WORD_TESTS: usize = 4;

/// The byte classes that need a table. Eight share one.
#[derive(Default)]
pub struct Runs {
    classes: Vec<CharSet>,
}

pub fn byte(code: u32) -> Literal {
    Literal::byte_character(code as u8)
}

/// `a | b..=c` for a set of characters, each written by `literal`.
pub fn pattern(set: &CharSet, literal: fn(u32) -> Literal) -> TokenStream {
    let ranges = set.ranges().iter().map(|&CharRange { first, last }| {
        let (from, to) = (literal(first), literal(last));
        if first == last { quote!(#from) } else { quote!(#from..=#to) }
    });
    quote!(#(#ranges)|*)
}

impl Runs {
    /// An expression for the end of the run at `pos`. Beyond ASCII, `set` must hold all or nothing.
    pub fn skip(&mut self, set: &CharSet) -> TokenStream {
        let (members, stops) = (set.intersection(&CharSet::ascii()), CharSet::ascii().minus(set));
        let stops_beyond_ascii = (!set.contains(0x80_u32)).then(|| quote!(word));
        let test = if stops.ranges().len() <= members.ranges().len().min(MAX_WORD_TESTS) {
            let tests: Vec<_> =
                stops.ranges().iter().map(stop_test).chain(stops_beyond_ascii).collect();
            if tests.is_empty() {
                return quote!(bytes.len());
            }
            quote!(#(#tests)|*)
        } else if members.ranges().len() <= MAX_WORD_TESTS {
            let beyond_ascii = stops_beyond_ascii.is_none().then(|| quote!(word));
            match &members.ranges().iter().map(range_test).chain(beyond_ascii).collect::<Vec<_>>()[..]
            {
                [test] => quote!(!#test),
                tests => quote!(!(#(#tests)|*)),
            }
        } else {
            let class = self.class(set);
            return quote!(#class.skip(bytes, pos));
        };
        quote!(find(bytes, pos, |word| #test))
    }

    /// An expression for the `ByteClass` of `set`.
    pub fn class(&mut self, set: &CharSet) -> TokenStream {
        let index = self.classes.iter().position(|class| class == set).unwrap_or_else(|| {
            self.classes.push(set.clone());
            self.classes.len() - 1
        });
        let (table, bit) = (format_ident!("CLASSES_{}", index / 8), number(1 << (index % 8)));
        quote!(ByteClass(&#table, #bit))
    }

    pub fn tables(&self) -> TokenStream {
        let tables = self.classes.chunks(8).enumerate().map(|(index, classes)| {
            let bits = (0..256_u32).map(|byte| {
                number(
                    classes
                        .iter()
                        .rfold(0, |bits, class| bits << 1 | usize::from(class.contains(byte))),
                )
            });
            let name = format_ident!("CLASSES_{index}");
            quote!(static #name: [u8; 256] = [#(#bits),*];)
        });
        tables.collect()
    }
}

fn range_test(range: &CharRange) -> TokenStream {
    let (first, last) = (byte(range.first), byte(range.last));
    quote!(within(word, #first, #last))
}

/// Only the first stop matters, which allows cheaper tests.
fn stop_test(range: &CharRange) -> TokenStream {
    let (first, limit) = (byte(range.first), byte(range.last + 1));
    match *range {
        CharRange { first: low, last: high } if low == high => quote!(equal(word, #first)),
        CharRange { first: 0, last: ..0x7F } => quote!(below(word, #limit)),
        _ => range_test(range),
    }
}
