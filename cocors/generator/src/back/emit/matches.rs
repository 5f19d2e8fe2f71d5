//! The scanner's automata, and what turns their final states into tokens: the comparison with
//! keywords, giving back a context, the search for a closer, and the change of mode.

use std::collections::HashMap;

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::names::snake_case;
use super::runs::{byte, character, pattern};
use super::states::{Methods, NoToken};
use super::{failures, number};
use crate::middle::automaton::{Accept, Automaton, Closing, Dfa, End, Split};
use crate::middle::charset::CharSet;
use crate::middle::grammar::{Case, Grammar, ModeId, Switch, TokenId};

pub struct Matches<'a> {
    pub grammar: &'a Grammar,
    pub automaton: &'a Automaton,
    /// The variants of `Kind` and of `Mode`.
    pub kinds: &'a [Ident],
    pub modes: &'a [Ident],
    pub methods: Methods,
    pub has_keyword_table: bool,
}

impl Matches<'_> {
    /// An expression for the longest `Match` in the current mode.
    pub fn longest(&mut self) -> TokenStream {
        let (automaton, kinds) = (self.automaton, self.kinds);
        let contexts: Vec<_> =
            automaton.contexts.iter().map(|split| self.split(split, quote!(pos))).collect();
        let keywords: HashMap<_, _> =
            automaton.keywords.keys().map(|&class| (class, self.keyword_method(class))).collect();
        let accept = |Accept { token, end }| {
            let kind = &kinds[token.0];
            let end = match end {
                End::Here | End::Comment => &quote!(pos),
                End::Context(context) => &contexts[context.0],
                End::Closer(until) => {
                    let until = number(until.0);
                    return quote!(self.until.open(#until, (Kind::#kind, pos)));
                }
            };
            keywords
                .get(&token)
                .map_or(quote!((Kind::#kind, #end)), |method| quote!(self.#method(#end)))
        };
        let no_token = failures::no_token(self.grammar, automaton);
        let (grammar, last) = (self.grammar, self.last_token());
        let mut start = |dfa, name: &str| {
            let start = self.methods.add(dfa, name, kinds, &accept, no_token);
            quote!(self.#start(self.input.pos))
        };
        let mut in_mode = |mode: ModeId, name: &str| {
            let plain = start(&automaton.modes[mode.0], name);
            let arms = automaton.conditionals.iter().filter(|it| it.mode == mode).map(|it| {
                let ascii = it.firsts.intersection(&CharSet::ascii());
                let others = (ascii != it.firsts).then(|| quote!(0x80..));
                let bytes =
                    (!ascii.is_empty()).then(|| pattern(&ascii, byte)).into_iter().chain(others);
                let not_after =
                    (0..=grammar.invalid.0).map(TokenId).filter(|&id| !it.after.contains(id));
                let test = |tokens: Vec<TokenId>| {
                    let kinds = tokens.iter().map(|token| &kinds[token.0]);
                    quote!(matches!(#last, #(Kind::#kinds)|*))
                };
                let guard = match not_after.collect::<Vec<_>>() {
                    none if none.is_empty() => None,
                    few if few.len() < it.after.len() => Some(test(few)).map(|it| quote!(if !#it)),
                    _ => Some(test(it.after.iter().collect())).map(|it| quote!(if #it)),
                };
                let start = start(&it.dfa, &format!("{name}_in_context"));
                quote!(Some(#(#bytes)|*) #guard => #start,)
            });
            match &arms.collect::<Vec<_>>()[..] {
                [] => plain,
                arms => {
                    quote!(match self.input.text.as_bytes().get(self.input.pos) { #(#arms)* _ => #plain })
                }
            }
        };
        if automaton.modes.len() == 1 {
            return in_mode(ModeId::MAIN, "start");
        }
        let arms = self.modes.iter().enumerate().map(|(index, mode)| {
            let start = in_mode(ModeId(index), &format!("start_{}", snake_case(&mode.to_string())));
            quote!(Mode::#mode => #start,)
        });
        quote!(match self.modes.current { #(#arms)* })
    }

    /// The field with the kind of the last token, if the scanner needs one.
    pub fn last_token(&self) -> Option<TokenStream> {
        match self.automaton.layout {
            Some(_) => Some(quote!(self.gaps.layout.last)),
            None => (!self.automaton.conditionals.is_empty()).then(|| quote!(self.last)),
        }
    }

    /// The method that starts an automaton whose matches need no more work.
    pub fn plain(&mut self, dfa: &Dfa, name: &str) -> Ident {
        let accept = |accept: Accept| {
            let kind = &self.kinds[accept.token.0];
            quote!((Kind::#kind, pos))
        };
        self.methods.add(dfa, name, self.kinds, &accept, NoToken::OfInput)
    }

    /// An expression for a place between the start of the token and `end`.
    fn split(&mut self, split: &Split, end: TokenStream) -> TokenStream {
        match *split {
            Split::FromEnd(0) => end,
            Split::FromEnd(bytes) => {
                let bytes = number(bytes);
                quote!(#end - #bytes)
            }
            Split::FromStart(0) => quote!(self.input.pos),
            Split::FromStart(bytes) => {
                let bytes = number(bytes);
                quote!(self.input.pos + #bytes)
            }
            Split::Search { ref head, ref tail } => {
                let (head, tail) = (self.plain(head, "start_head"), self.plain(tail, "start_tail"));
                let run = |start| quote!(|input| { let pos = input.pos; Self::reading(input).#start(pos) });
                let (head, tail) = (run(head), run(tail));
                quote!(self.input.split(#end, #head, #tail))
            }
        }
    }

    /// Statements that extend `found` to its closer, if it is an opener.
    pub fn close(&mut self) -> Option<TokenStream> {
        let closings = &self.automaton.closings;
        let arms: Vec<_> = closings
            .iter()
            .enumerate()
            .map(|(index, closing)| {
                let (index, method) = (number(index), self.close_method(closing));
                quote!(Some(#index) => self.#method(found),)
            })
            .collect();
        (!arms.is_empty())
            .then(|| quote!(found = match self.until.opened.take() { #(#arms)* _ => found };))
    }

    fn close_method(&mut self, closing: &Closing) -> Ident {
        let name = self.method_name("close", closing.token);
        let tag_end = self.split(&closing.tag_end, quote!(opener.1));
        let tag_start = self.split(&closing.tag_start, quote!(tag_end));
        let closers = closing.closers.iter().map(|pieces| quote!(&[#(#pieces),*]));
        self.methods.code.extend(quote! {
            fn #name(&mut self, opener: Match) -> Match {
                let tag_end = #tag_end;
                let tag_start = #tag_start;
                let closers: &[&[&str]] = &[#(#closers),*];
                self.until.close(opener, tag_start..tag_end, closers, &mut self.input)
            }
        });
        name
    }

    /// Statements that change the mode as the token `found` says.
    pub fn switch(&self) -> Option<TokenStream> {
        let step = |switch: &Switch| match *switch {
            Switch::Pop => quote!(self.modes.pop();),
            Switch::Push(ModeId(mode)) => {
                let mode = &self.modes[mode];
                quote!(found = self.modes.push(Mode::#mode, found, &mut self.input);)
            }
        };
        let tokens = self.grammar.tokens.iter().zip(self.kinds);
        let arms = tokens.filter(|(token, _)| !token.switches.is_empty()).map(|(token, kind)| {
            let steps = token.switches.iter().map(step);
            quote!(Kind::#kind => { #(#steps)* })
        });
        let arms: Vec<_> = arms.collect();
        (self.modes.len() > 1 && !arms.is_empty())
            .then(|| quote!(match found.0 { #(#arms)* _ => {} }))
    }

    fn method_name(&mut self, start: &str, token: TokenId) -> Ident {
        let token = snake_case(&self.kinds[token.0].to_string());
        self.methods.names.fresh(&format!("{start}_{token}"))
    }

    /// rustc turns a match on bytes into a switch on the length and then on each byte.
    fn keyword_method(&mut self, class: TokenId) -> Ident {
        let (name, keywords) =
            (self.method_name("keyword_or", class), &self.automaton.keywords[&class]);
        let patterns = keywords.iter().map(|(text, _)| self.keyword_pattern(text));
        let (kinds, class) =
            (keywords.iter().map(|(_, token)| &self.kinds[token.0]), &self.kinds[class.0]);
        let by_text = quote! {
            let kind = match &self.input.text.as_bytes()[self.input.pos..end] {
                #(#patterns => Kind::#kinds,)*
                _ => Kind::#class,
            };
            (kind, end)
        };
        let is_exact = self.grammar.case == Case::Sensitive;
        let method = match is_exact.then(|| super::keywords::table(keywords, self.kinds)).flatten()
        {
            None => quote!(#[inline] fn #name(&self, end: usize) -> Match { #by_text }),
            Some(table) => {
                self.has_keyword_table = true;
                let slow = quote::format_ident!("whole_{name}");
                quote! {
                    #[inline]
                    fn #name(&self, end: usize) -> Match {
                        #table
                        let rest = &self.input.text.as_bytes()[self.input.pos..];
                        let kind = KEYWORDS.kind(rest, end - self.input.pos, Kind::#class);
                        kind.map_or_else(|| self.#slow(end), |kind| (kind, end))
                    }

                    #[inline(never)]
                    fn #slow(&self, end: usize) -> Match { #by_text }
                }
            }
        };
        self.methods.code.extend(method);
        name
    }

    fn keyword_pattern(&self, text: &str) -> TokenStream {
        let cases = text.chars().map(|c| self.grammar.folding.widen(CharSet::single(c.into())));
        match self.grammar.case {
            Case::Sensitive => {
                let bytes = Literal::byte_string(text.as_bytes());
                quote!(#bytes)
            }
            Case::Ignored if text.is_ascii() => {
                let letters = cases.map(|set| pattern(&set, byte));
                quote!([#(#letters),*])
            }
            Case::Ignored => {
                let letters = cases.map(|set| pattern(&set, character));
                quote! {
                    _ if {
                        let mut chars = self.input.text[self.input.pos..end].chars();
                        #(matches!(chars.next(), Some(#letters)) &&)* chars.next().is_none()
                    }
                }
            }
        }
    }
}
