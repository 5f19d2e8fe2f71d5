//! The scanner's code for where no token fits. Valid input comes here only at its end.

use cocors_runtime::scanner::broken::{Extent, Unfinished};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::matches::Matches;
use super::number;
use super::states::NoToken;
use crate::middle::automaton::{Automaton, extent};
use crate::middle::grammar::Grammar;

pub struct Code {
    /// The scanner's own `no_token`, where that of its input will not do.
    pub no_token: Option<TokenStream>,
    /// Its method for the trait `Scan`.
    pub fault_of: Option<TokenStream>,
    pub tables: TokenStream,
}

pub fn has_tables(automaton: &Automaton) -> bool {
    automaton.failures.modes.iter().any(|mode| !mode.unfinished.is_empty())
}

pub fn no_token(grammar: &Grammar, automaton: &Automaton) -> NoToken {
    let extends = extent(grammar, grammar.directives.recovery) == Extent::AsMeant;
    match grammar.modes.len() > 1 || extends && has_tables(automaton) {
        true => NoToken::OfScanner,
        false => NoToken::OfInput,
    }
}

pub fn code(matches: &Matches) -> Code {
    let (no_token, fault, tables) = of_tokens(matches);
    let has_blocks = matches.automaton.layout.as_ref().is_some_and(|it| it.blocks.is_some());
    let fault = match (has_blocks, fault) {
        (true, Some(fault)) => Some(quote!(self.gaps.fault_of(invalid).or_else(|| #fault))),
        (true, None) => Some(quote!(self.gaps.fault_of(invalid))),
        (false, fault) => fault,
    };
    let method =
        |fault| quote!(fn fault_of(&self, invalid: Token<'_>) -> Option<TokenFault> { #fault });
    Code { no_token, fault_of: fault.map(method), tables }
}

/// `no_token`, the body of `fault_of`, and the tables, for texts that are no token.
fn of_tokens(matches: &Matches) -> (Option<TokenStream>, Option<TokenStream>, TokenStream) {
    let &Matches { grammar, automaton, kinds, .. } = matches;
    let (found, fault, tables) = match &automaton.failures.modes[..] {
        [only] if only.unfinished.is_empty() => return Default::default(),
        [only] => (
            quote!(as_meant(&UNFINISHED, self.input.text, self.input.pos, found)),
            quote!(broken_token(&UNFINISHED, self.input.text, invalid.span())),
            table(&format_ident!("UNFINISHED"), &only.unfinished, kinds),
        ),
        _ => with_modes(matches),
    };
    let no_token = (no_token(grammar, automaton) == NoToken::OfScanner).then(|| {
        quote! {
            #[cold]
            fn no_token(&mut self, pos: usize) -> Match {
                let found = self.input.no_token(pos);
                #found
            }
        }
    });
    (no_token, Some(fault), tables)
}

/// The end of `no_token`, the body of `fault_of`, and the tables.
fn with_modes(matches: &Matches) -> (TokenStream, TokenStream, TokenStream) {
    let &Matches { grammar, automaton: Automaton { failures, .. }, kinds, modes, .. } = matches;
    let (mut arms, mut tables) = (Vec::new(), TokenStream::new());
    for (index, (mode, variant)) in failures.modes.iter().zip(modes).enumerate() {
        let (name, is_within_line) = (format_ident!("UNFINISHED_{index}"), mode.is_within_line);
        arms.push(quote!(Mode::#variant => (&#name[..], #is_within_line),));
        tables.extend(table(&name, &mode.unfinished, kinds));
    }
    let extent = match extent(grammar, grammar.directives.recovery) {
        Extent::AsRead => quote!(Extent::AsRead),
        Extent::AsMeant => quote!(Extent::AsMeant),
    };
    let openers = failures.openers.iter().map(|token| &kinds[token.0]);
    let found = quote! {
        let (unfinished, is_within_line) = match self.modes.current { #(#arms)* };
        let openers = &[#(Kind::#openers),*];
        let rules = ModeRules { unfinished, extent: #extent, is_within_line, openers };
        self.modes.unmatched(found, rules, &mut self.input)
    };
    (found, quote!(self.modes.faults.get(&invalid.pos).cloned()), tables)
}

fn table(name: &Ident, states: &[Unfinished], kinds: &[Ident]) -> TokenStream {
    let optional = |value: Option<TokenStream>| value.map_or(quote!(None), |it| quote!(Some(#it)));
    let rows = states.iter().map(|Unfinished { edges, class, closer }| {
        let edges = edges.iter().map(|&(first, last, next)| {
            let next = optional(next.map(number).map(|next| quote!(#next)));
            quote!((#first, #last, #next))
        });
        let class = optional(class.as_ref().map(|(kind, name)| {
            let kind = &kinds[kind.0];
            quote!((Kind::#kind, Cow::Borrowed(#name)))
        }));
        let closer = optional(closer.map(|closer| quote!(#closer)));
        quote!(Unfinished { edges: Cow::Borrowed(&[#(#edges),*]), class: #class, closer: #closer })
    });
    let (count, import) = (
        number(states.len()),
        quote!(
            use alloc::borrow::Cow;
        ),
    );
    quote!(static #name: [Unfinished; #count] = { #import [#(#rows),*] };)
}
