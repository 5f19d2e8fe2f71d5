//! Tests of the next token, and the constants for the sets that they need.

use std::collections::HashMap;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use crate::back::emit::names::{self, Namespace, snake_case};
use crate::middle::analyse::Sets;
use crate::middle::grammar::{Grammar, TokenId};
use crate::middle::token_set::TokenSet;

/// A longer list of tokens gets a name, and is tested as a bit mask.
const MAX_IN_PATTERN: usize = 6;
/// A longer set is written as bits, so that the code for a huge grammar stays linear.
const MAX_LISTED: usize = 48;
/// So many tokens are named in the name of a set.
const MAX_NAMED: usize = 3;

pub struct TokenSets<'g> {
    grammar: &'g Grammar,
    /// The name under which the parser's module knows `Kind`.
    pub kind_type: Ident,
    runtime: Ident,
    kinds: Vec<Ident>,
    taken: Namespace,
    /// The FIRST and FOLLOW sets, to name constants after.
    known: HashMap<&'g TokenSet, (&'static str, &'g str)>,
    names: HashMap<TokenSet, Ident>,
    pub constants: Vec<TokenStream>,
}

impl<'g> TokenSets<'g> {
    pub fn new(
        grammar: &'g Grammar,
        sets: &'g Sets,
        kind_type: Ident,
        runtime: &Ident,
        taken: Namespace,
    ) -> Self {
        // Of equal sets the last stays, so the outermost production goes last.
        let named = |sets: &'g [TokenSet], word| {
            sets.iter()
                .zip(&grammar.productions)
                .rev()
                .map(move |(set, it)| (set, (word, it.name.as_str())))
        };
        Self {
            grammar,
            kind_type,
            runtime: runtime.clone(),
            kinds: names::kinds(grammar),
            taken,
            known: named(&sets.follow, "follow").chain(named(&sets.first, "first")).collect(),
            names: HashMap::new(),
            constants: Vec::new(),
        }
    }

    /// Whether no set has needed a constant.
    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    pub fn variant(&self, token: TokenId) -> &Ident {
        &self.kinds[token.0]
    }

    pub fn kind(&self, token: TokenId) -> TokenStream {
        let (kind_type, name) = (&self.kind_type, self.variant(token));
        quote!(#kind_type::#name)
    }

    /// `first_expr`, `plus_or_minus`, `any_but_semicolon`, or `lt_le_gt_and_5_more`.
    fn describe(&self, set: &TokenSet) -> String {
        let list = |set: &TokenSet| {
            let named = set
                .iter()
                .take(MAX_NAMED)
                .map(|token| snake_case(&self.variant(token).to_string()));
            match set.len().saturating_sub(MAX_NAMED) {
                0 => named.collect::<Vec<_>>().join("_or_"),
                more => format!("{}_and_{more}_more", named.collect::<Vec<_>>().join("_")),
            }
        };
        match (self.known.get(set), self.grammar.any_token().minus(set)) {
            _ if set.is_empty() => "no_token".into(),
            (Some((word, production)), _) => format!("{word}_{}", snake_case(production)),
            (None, others) if others.is_empty() => "any_token".into(),
            (None, others) if others.len() < set.len() && set.contains(self.grammar.invalid) => {
                format!("any_but_{}", list(&others))
            }
            _ => list(set),
        }
    }

    pub fn constant(&mut self, set: &TokenSet) -> TokenStream {
        if let Some(name) = self.names.get(set) {
            return quote!(#name);
        }
        let (name, runtime) = (self.taken.fresh(&self.describe(set).to_uppercase()), &self.runtime);
        let words = if set.len() <= MAX_LISTED {
            let kinds = set.iter().map(|token| self.kind(token));
            quote!(#runtime::bits(&[#(#kinds),*]))
        } else {
            let words = set.words().iter().copied().map(Literal::u64_unsuffixed);
            quote!([#(#words),*])
        };
        self.constants.push(quote!(const #name: #runtime::TokenSet<'static> = #runtime::TokenSet { words: &#words };));
        self.names.insert(set.clone(), name.clone());
        quote!(#name)
    }

    /// The head of a match arm for the set, which may have a further `condition`.
    pub fn arm(&mut self, set: &TokenSet, condition: Option<&TokenStream>) -> TokenStream {
        let condition = condition.into_iter();
        if !(1..=MAX_IN_PATTERN).contains(&set.len()) {
            let test = self.test(set);
            return quote!(_ if #test #(&& #condition)*);
        }
        let kinds = set.iter().map(|token| self.kind(token));
        quote!(#(#kinds)|* #(if #condition)*)
    }

    /// Whether the next token is in the set.
    pub fn test(&mut self, set: &TokenSet) -> TokenStream {
        if !(1..=MAX_IN_PATTERN).contains(&set.len()) {
            let name = self.constant(set);
            return quote!(#name.contains(self.la.kind));
        }
        let kinds = self.arm(set, None);
        if set.len() == 1 {
            quote!(self.la.kind == #kinds)
        } else {
            quote!(matches!(self.la.kind, #kinds))
        }
    }
}
