//! Tests of the next token, and the constants for the sets that they need.

use std::collections::HashMap;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, quote};

use super::names::{Namespace, snake_case};
use crate::middle::analyse::Sets;
use crate::middle::grammar::{Grammar, TokenId};
use crate::middle::token_set::TokenSet;

/// A longer list of tokens gets a name, and is tested as a bit mask.
const MAX_IN_PATTERN: usize = 6;
/// A longer set is written as bits, so that the code for a huge grammar stays linear.
const MAX_LISTED: usize = 48;

pub struct TokenSets<'g> {
    grammar: &'g Grammar,
    /// The name under which the parser's module knows `Kind`.
    pub kind_type: Ident,
    set_type: TokenStream,
    kinds: Vec<Ident>,
    taken: Namespace,
    /// A production for each FIRST set, to name the constant after.
    first_of: HashMap<&'g TokenSet, &'g str>,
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
        let productions = grammar.productions.iter().map(|production| production.name.as_str());
        Self {
            grammar,
            kind_type,
            set_type: quote!(#runtime::TokenSet),
            kinds: super::names::kinds(grammar),
            taken,
            first_of: sets.first.iter().zip(productions).collect(),
            names: HashMap::new(),
            constants: Vec::new(),
        }
    }

    pub fn words(&self) -> usize {
        self.grammar.tokens.len().div_ceil(64)
    }

    pub fn kind(&self, token: TokenId) -> TokenStream {
        let (kind_type, name) = (&self.kind_type, &self.kinds[token.0]);
        quote!(#kind_type::#name)
    }

    /// An expression that builds the set, where its type and `Kind` have these names.
    pub fn value(
        &self,
        set: &TokenSet,
        set_type: &TokenStream,
        kind_type: &impl ToTokens,
    ) -> TokenStream {
        if set.len() <= MAX_LISTED {
            let kinds = set.iter().map(|token| &self.kinds[token.0]);
            return quote!(#set_type::of(&[#(#kind_type::#kinds),*]));
        }
        let words = set.words().iter().copied().chain(std::iter::repeat(0)).take(self.words());
        let words = words.map(Literal::u64_unsuffixed);
        quote!(#set_type([#(#words),*]))
    }

    /// The constant for the set. A new one is named after the `production` that first needs it.
    pub fn constant(&mut self, set: &TokenSet, production: &str) -> Ident {
        if let Some(name) = self.names.get(set) {
            return name.clone();
        }
        let wanted = match self.first_of.get(set) {
            Some(owner) => format!("first_{}", snake_case(owner)),
            None => format!("in_{}", snake_case(production)),
        };
        let (name, set_type, value) = (
            self.taken.fresh(&wanted.to_uppercase()),
            &self.set_type,
            self.value(set, &self.set_type, &self.kind_type),
        );
        self.constants.push(quote!(const #name: #set_type = #value;));
        self.names.insert(set.clone(), name.clone());
        name
    }

    /// The head of a match arm for the set.
    pub fn arm(&mut self, set: &TokenSet, production: &str) -> TokenStream {
        if set.len() > MAX_IN_PATTERN {
            let test = self.test(set, production);
            return quote!(_ if #test);
        }
        let kinds = set.iter().map(|token| self.kind(token));
        quote!(#(#kinds)|*)
    }

    /// Whether the next token is in the set.
    pub fn test(&mut self, set: &TokenSet, production: &str) -> TokenStream {
        if !(1..=MAX_IN_PATTERN).contains(&set.len()) {
            let name = self.constant(set, production);
            return quote!(#name.contains(self.la.kind));
        }
        let kinds = self.arm(set, production);
        if set.len() == 1 {
            quote!(self.la.kind == #kinds)
        } else {
            quote!(matches!(self.la.kind, #kinds))
        }
    }
}
