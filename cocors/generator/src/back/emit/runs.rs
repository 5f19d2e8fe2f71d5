//! Code that tests for the members of a set, and that skips a run of them: blanks, or the body of
//! a name or a string.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::kinds::code_span;
use super::names::Namespace;
use super::number;
use crate::middle::charset::{CharRange, CharSet};

/// With more ranges than this, a table is faster than testing a whole word.
const MAX_WORD_TESTS: usize = 4;
/// With more ranges than this, a table is faster than a pattern, and soon shorter.
const MAX_PATTERN_RANGES: usize = 16;

/// The sets that need a table, each named after its first use.
#[derive(Default)]
pub struct Runs {
    names: Namespace,
    /// Eight share one table.
    byte_classes: Vec<(CharSet, Ident)>,
    char_tables: Vec<(CharSet, Ident)>,
}

pub fn byte(code: u32) -> Literal {
    Literal::byte_character(code as u8)
}

pub fn character(code: u32) -> Literal {
    Literal::character(char::from_u32(code).unwrap_or_default())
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
    pub fn skip(&mut self, set: &CharSet, user: &str) -> TokenStream {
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
            let class = self.class(set, user);
            return quote!(#class.skip(bytes, pos));
        };
        quote!(find(bytes, pos, |word| #test))
    }

    /// The `ByteClass` of `set`.
    pub fn class(&mut self, set: &CharSet, user: &str) -> Ident {
        name_in(&mut self.byte_classes, set, || {
            self.names.fresh(&format!("{user}_bytes").to_uppercase())
        })
    }

    /// A pattern that matches the characters of `set` and calls them `c`.
    pub fn characters(&mut self, set: &CharSet, user: &str) -> TokenStream {
        if set.ranges().len() <= MAX_PATTERN_RANGES {
            let pattern = pattern(set, character);
            return quote!(c @ (#pattern));
        }
        let fresh = || self.names.fresh(&format!("{user}_chars").to_uppercase());
        let table = name_in(&mut self.char_tables, set, fresh);
        quote!(c if #table.contains(c))
    }

    pub fn has_char_tables(&self) -> bool {
        !self.char_tables.is_empty()
    }

    pub fn tables(&self) -> TokenStream {
        let byte_tables = self.byte_classes.chunks(8).enumerate().map(byte_table);
        byte_tables.chain(self.char_tables.iter().map(char_table)).collect()
    }
}

fn name_in(
    known: &mut Vec<(CharSet, Ident)>,
    set: &CharSet,
    fresh: impl FnOnce() -> Ident,
) -> Ident {
    let index = known.iter().position(|(other, _)| other == set).unwrap_or_else(|| {
        known.push((set.clone(), fresh()));
        known.len() - 1
    });
    known[index].1.clone()
}

fn doc(set: &CharSet) -> String {
    format!(" {}", code_span(&set.to_string()))
}

fn byte_table((index, classes): (usize, &[(CharSet, Ident)])) -> TokenStream {
    let table = format_ident!("BYTE_CLASSES_{index}");
    let constants = classes.iter().enumerate().map(|(bit, (set, name))| {
        let (doc, mask) = (doc(set), number(1 << bit));
        quote!(#[doc = #doc] const #name: ByteClass = ByteClass(&#table, #mask);)
    });
    let bits = (0..256_u32).map(|byte| {
        number(
            classes.iter().rfold(0, |bits, (set, _)| bits << 1 | usize::from(set.contains(byte))),
        )
    });
    quote!(#(#constants)* static #table: [u8; 256] = [#(#bits),*];)
}

fn char_table((set, name): &(CharSet, Ident)) -> TokenStream {
    let last = set.ranges().last().map_or(0, |range| range.last as usize);
    let mut all_pages = vec![[0_u64; 8]; last / 512 + 1];
    for code in set.chars().map(|c| c as usize) {
        all_pages[code / 512][code / 64 % 8] |= 1 << (code % 64);
    }
    let mut pages = all_pages.clone();
    pages.sort_unstable();
    pages.dedup();
    let index = all_pages.iter().map(|page| number(pages.partition_point(|other| other < page)));
    let words = pages.iter().map(|page| page.map(Literal::u64_unsuffixed));
    let (doc, pages) = (doc(set), words.map(|words| quote!([#(#words),*])));
    quote! {
        #[doc = #doc]
        static #name: CharTable = CharTable { index: &[#(#index),*], pages: &[#(#pages),*] };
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
