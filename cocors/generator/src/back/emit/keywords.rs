//! Finds the table with which a scanner tells the keywords of a class from its other texts.

use std::collections::HashSet;

use cocors_runtime::scanner::keywords::{slot_of, start_of};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::number;
use crate::middle::grammar::TokenId;

/// Fewer keywords are compared as quickly, and for more no factor would be found.
const COUNTS: std::ops::RangeInclusive<usize> = 4..=96;
const FACTORS_TRIED: usize = 2_000;

/// A static named `KEYWORDS`.
pub fn table(keywords: &[(String, TokenId)], kinds: &[Ident]) -> Option<TokenStream> {
    let keys: HashSet<_> =
        keywords.iter().map(|(text, _)| (start_of(text.as_bytes()), text.len())).collect();
    let least = COUNTS.contains(&keys.len()).then(|| keys.len().next_power_of_two())?;
    // Any odd numbers will do, as long as they are the same on every run.
    let factors =
        std::iter::successors(Some(1_u64), |last| Some(last.wrapping_mul(0x9E37_79B9_7F4A_7C15)));
    let (factor, slots) = [2, 4, 8].into_iter().find_map(|spread| {
        let separates = |&factor: &u64| {
            let mut taken = vec![false; least * spread];
            keys.iter().all(|&(start, length)| {
                !std::mem::replace(&mut taken[slot_of(start, length, factor, least * spread)], true)
            })
        };
        Some((factors.clone().take(FACTORS_TRIED).find(separates)?, least * spread))
    })?;
    let (factor, slots) = (Literal::u64_unsuffixed(factor), number(slots));
    let texts = keywords.iter().map(|(text, _)| Literal::byte_string(text.as_bytes()));
    let kinds = keywords.iter().map(|(_, token)| &kinds[token.0]);
    Some(
        quote!(static KEYWORDS: Keywords<#slots> = Keywords::new(#factor, &[#((#texts, Kind::#kinds)),*]);),
    )
}
