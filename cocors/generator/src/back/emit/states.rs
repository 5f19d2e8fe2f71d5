//! Writes an automaton as methods of the scanner, following its [`Layout`].

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::layout::{Function, Layout, beyond_ascii};
use super::number;
use super::runs::{Runs, byte, pattern};
use crate::middle::automaton::{Accept, Dfa, StateId};

pub struct States<'a> {
    pub dfa: &'a Dfa,
    pub layout: &'a Layout,
    /// Starts the name of each function.
    pub prefix: &'a str,
    /// The `Match` for a token whose text, with its context, ends at `pos`.
    pub accept: &'a dyn Fn(Accept) -> TokenStream,
    pub runs: &'a mut Runs,
}

/// The function being written.
struct Frame {
    function: usize,
    /// Whether its code has mentioned `last`, the most recent token that the automaton passed.
    uses_last: bool,
}

pub fn character(code: u32) -> Literal {
    Literal::character(char::from_u32(code).unwrap_or_default())
}

impl States<'_> {
    /// The automaton starts with the method `{prefix}_0(pos)`.
    pub fn methods(&mut self) -> TokenStream {
        (0..self.layout.functions.len()).map(|function| self.method(function)).collect()
    }

    fn name(&self, function: &Function) -> Ident {
        format_ident!("{}_{}", self.prefix, function.heads[0].0)
    }

    fn is_final(&self, state: StateId) -> bool {
        self.dfa.states[state.0].accept.is_some()
    }

    fn needs_last(&self, state: StateId) -> bool {
        self.layout.after_final[state.0] && !self.is_final(state)
    }

    /// The start is never called with more than a position.
    fn takes_last(&self, function: &Function) -> bool {
        function.heads[0] != StateId::START
            && function.heads.iter().any(|&head| self.needs_last(head))
    }

    fn takes_state(function: &Function) -> bool {
        function.heads[0] != StateId::START && function.heads.len() > 1
    }

    fn method(&mut self, index: usize) -> TokenStream {
        let (function, mut frame) =
            (&self.layout.functions[index], Frame { function: index, uses_last: false });
        let states: Vec<_> =
            function.heads.iter().map(|&head| self.state(head, &mut frame)).collect();
        let mut body = match &states[..] {
            [] => quote!(),
            [only] if function.is_loop => quote!(loop { break { #only }; }),
            [only] => only.clone(),
            [others @ .., last] => {
                let numbers = function.heads.iter().map(|head| number(head.0));
                quote!(loop { break match state { #(#numbers => { #others })* _ => { #last } }; })
            }
        };
        let mut parameters = vec![quote!(mut pos: usize)];
        if Self::takes_state(function) {
            parameters.push(quote!(mut state: usize));
        } else if function.heads.len() > 1 {
            body = quote!(let mut state = 0; #body);
        }
        if self.takes_last(function) {
            parameters.push(quote!(mut last: Match));
        } else if frame.uses_last {
            body = quote!(let mut last = NO_MATCH; #body);
        }
        let name = self.name(function);
        let inline = if index == 0 || self.layout.inlines_all {
            quote!(#[inline(always)])
        } else {
            quote!(#[inline])
        };
        quote! {
            #inline
            fn #name(&mut self, #(#parameters),*) -> Match {
                let bytes = self.text.as_bytes();
                #body
            }
        }
    }

    /// Statements that go on from `state` at `pos`, and end in the `Match`.
    fn state(&mut self, state: StateId, frame: &mut Frame) -> TokenStream {
        let transitions = &self.layout.transitions[state.0];
        let (start, stuck) = (self.state_start(state), self.stuck(state, frame));
        if transitions.targets().next().is_none() {
            return quote!(#start #stuck);
        }
        let passes_token =
            self.is_final(state) && transitions.targets().any(|to| !self.is_final(to));
        let remember = passes_token.then(|| quote!(last = #stuck;));
        frame.uses_last |= passes_token;

        let mut arms = Vec::new();
        for (set, to) in &transitions.ascii {
            let (bytes, next) = (pattern(set, byte), self.go_to(*to, frame));
            arms.push(quote!(Some(#bytes) => { pos += 1; #next }));
        }
        match &transitions.others[..] {
            [] => {}
            [(set, to)] if *set == beyond_ascii() => {
                let next = self.go_to(*to, frame);
                arms.push(quote!(Some(0x80..) => { pos += self.char_at(pos).len_utf8(); #next }));
            }
            others => {
                let sets = others.iter().map(|(set, _)| pattern(set, character));
                let nexts: Vec<_> = others.iter().map(|(_, to)| self.go_to(*to, frame)).collect();
                arms.push(quote! {
                    Some(0x80..) => match self.char_at(pos) {
                        #(c @ (#sets) => { pos += c.len_utf8(); #nexts })*
                        _ => #stuck,
                    },
                });
            }
        }
        quote!(#start #remember match bytes.get(pos) { #(#arms)* _ => #stuck, })
    }

    /// Skips the state's run, or in text that is being read again, checks for a dead end.
    fn state_start(&mut self, state: StateId) -> TokenStream {
        let run = &self.layout.transitions[state.0].run;
        let skip = (!run.is_empty()).then(|| self.runs.skip(run)).map(|end| quote!(pos = #end;));
        let Some(index) =
            self.layout.looping.iter().position(|&looping| looping == state).map(number)
        else {
            return quote!(#skip);
        };
        let skip = skip.map(|skip| quote!(if pos >= self.rescan.end { #skip }));
        quote! {
            if pos < self.rescan.end && last.0 != INVALID && self.rescan.is_revisit(#index, pos) {
                return last;
            }
            #skip
        }
    }

    /// The `Match` if no transition applies.
    fn stuck(&self, state: StateId, frame: &mut Frame) -> TokenStream {
        frame.uses_last |= self.needs_last(state);
        match self.dfa.states[state.0].accept {
            Some(accept) => (self.accept)(accept),
            None if !self.needs_last(state) => quote!(self.no_token(pos)),
            None if self.layout.looping.is_empty() => quote!(self.back_up(last, pos)),
            None => quote!(self.back_up_far(last, pos)),
        }
    }

    fn go_to(&mut self, state: StateId, frame: &mut Frame) -> TokenStream {
        let Some(index) = self.layout.function_of[state.0] else {
            return self.state(state, frame);
        };
        let (function, target) = (&self.layout.functions[index], number(state.0));
        if index == frame.function {
            let select = (function.heads.len() > 1).then(|| quote!(state = #target;));
            return quote!(#select continue;);
        }
        let select = Self::takes_state(function).then(|| quote!(, #target));
        let last = self.takes_last(function).then(|| quote!(, last));
        frame.uses_last |= last.is_some();
        let name = self.name(function);
        quote!(self.#name(pos #select #last))
    }
}
