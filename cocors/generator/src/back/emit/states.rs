//! Writes an automaton as methods of the scanner, following its [`Layout`].

use std::collections::{HashMap, VecDeque};

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::kinds::code_span;
use super::layout::{Function, Layout};
use super::names::{Namespace, snake_case};
use super::number;
use super::runs::{Runs, byte, pattern};
use crate::middle::automaton::{Accept, Dfa, End, StateId};
use crate::middle::charset::CharSet;

/// The methods of all automata of a scanner.
#[derive(Default)]
pub struct Methods {
    pub code: TokenStream,
    pub names: Namespace,
    pub runs: Runs,
    /// Names the states that share a function, and so are told apart by a number.
    pub constants: TokenStream,
}

/// The `Match` for a final state that has been reached at `pos`.
type Accepting<'a> = &'a dyn Fn(Accept) -> TokenStream;

/// Whose method `no_token` an automaton ends in where no token fits.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NoToken {
    OfInput,
    OfScanner,
}

impl Methods {
    /// Adds an automaton, and gives the method that starts it at a position. That is called
    /// `start`, and the others are named after the token that they are in, of those in `kinds`.
    pub fn add(
        &mut self,
        dfa: &Dfa,
        start: &str,
        kinds: &[Ident],
        accept: Accepting,
        no_token: NoToken,
    ) -> Ident {
        let (layout, tokens) = (Layout::new(dfa), nearest_tokens(dfa, kinds));
        let mut name = |function: &Function| match function.heads[0] {
            StateId::START => self.names.fresh(start),
            head => self.names.fresh(&format!("in_{}", tokens[head.0])),
        };
        let names: Vec<_> = layout.functions.iter().map(&mut name).collect();
        let docs: Vec<_> = dfa.shortest_texts().iter().map(|text| doc(text.as_deref())).collect();
        let mut constants = HashMap::new();
        for function in layout.functions.iter().filter(|function| function.heads.len() > 1) {
            for &head in &function.heads {
                let name = self.names.fresh(&format!("IN_{}", tokens[head.0].to_uppercase()));
                let (doc, value) = (&docs[head.0], number(head.0));
                self.constants.extend(quote!(#doc const #name: usize = #value;));
                constants.insert(head, name);
            }
        }
        let takes_notes = dfa.states.iter().any(|state| state.looping.is_some());
        let mut states = States {
            dfa,
            layout: &layout,
            names: &names,
            tokens,
            docs,
            constants,
            takes_notes,
            accept,
            no_token,
            runs: &mut self.runs,
        };
        self.code.extend((0..names.len()).map(|function| states.method(function)));
        names[0].clone()
    }
}

/// The comment on a state, with the shortest text that leads there.
fn doc(text: Option<&str>) -> Option<TokenStream> {
    let text = text.filter(|text| (1..40).contains(&text.len()))?;
    let doc = format!(" After a text like {}.", code_span(&format!("{text:?}")));
    Some(quote!(#[doc = #doc]))
}

/// For each state, the name of the token that the fewest further characters complete.
fn nearest_tokens(dfa: &Dfa, kinds: &[Ident]) -> Vec<String> {
    let mut nearest: Vec<_> = dfa.states.iter().map(|state| state.accept).collect();
    let mut queue: VecDeque<_> = (0..nearest.len()).filter(|&at| nearest[at].is_some()).collect();
    let predecessors = dfa.graph().reversed();
    while let Some(state) = queue.pop_front() {
        for &before in &predecessors.0[state] {
            if nearest[before].is_none() {
                nearest[before] = nearest[state];
                queue.push_back(before);
            }
        }
    }
    let name = |accept: Option<Accept>| match accept {
        Some(Accept { end: End::Comment, .. }) => "comment".into(),
        Some(Accept { token, .. }) => snake_case(&kinds[token.0].to_string()),
        None => "nothing".into(),
    };
    nearest.into_iter().map(name).collect()
}

struct States<'a> {
    dfa: &'a Dfa,
    layout: &'a Layout,
    /// The name of each function.
    names: &'a [Ident],
    /// For each state, the token that it is in, and its comment.
    tokens: Vec<String>,
    docs: Vec<Option<TokenStream>>,
    constants: HashMap<StateId, Ident>,
    /// Whether the automaton has looping states.
    takes_notes: bool,
    accept: Accepting<'a>,
    no_token: NoToken,
    runs: &'a mut Runs,
}

/// The function being written.
struct Draft {
    function: usize,
    /// Whether its code has mentioned `last`, the most recent token that the automaton passed.
    uses_last: bool,
}

impl States<'_> {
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
        let (function, mut draft) =
            (&self.layout.functions[index], Draft { function: index, uses_last: false });
        let states: Vec<_> =
            function.heads.iter().map(|&head| self.state(head, &mut draft)).collect();
        let mut body = match &states[..] {
            [] => quote!(),
            [only] if function.is_loop => quote!(loop { break { #only }; }),
            [only] => only.clone(),
            [others @ .., last] => {
                let names = function.heads.iter().map(|head| &self.constants[head]);
                quote!(loop { break match state { #(#names => { #others })* _ => { #last } }; })
            }
        };
        let mut parameters = vec![quote!(mut pos: usize)];
        if Self::takes_state(function) {
            parameters.push(quote!(mut state: usize));
        } else if function.heads.len() > 1 {
            let start = &self.constants[&StateId::START];
            body = quote!(let mut state = #start; #body);
        }
        if self.takes_last(function) {
            parameters.push(quote!(mut last: Match));
        } else if draft.uses_last {
            body = quote!(let mut last = NO_MATCH; #body);
        }
        let name = &self.names[index];
        let doc = &self.docs[function.heads[0].0];
        let inline = if index == 0 || self.layout.inlines_all {
            quote!(#[inline(always)])
        } else {
            quote!(#[inline])
        };
        quote! {
            #doc
            #inline
            fn #name(&mut self, #(#parameters),*) -> Match {
                let bytes = self.input.text.as_bytes();
                #body
            }
        }
    }

    /// Statements that go on from `state` at `pos`, and end in the `Match`.
    fn state(&mut self, state: StateId, draft: &mut Draft) -> TokenStream {
        let transitions = &self.layout.transitions[state.0];
        let (start, stuck) = (self.state_start(state), self.stuck(state, draft));
        if transitions.targets().next().is_none() {
            return quote!(#start #stuck);
        }
        let passes_token =
            self.is_final(state) && transitions.targets().any(|to| !self.is_final(to));
        let remember = passes_token.then(|| quote!(last = #stuck;));
        draft.uses_last |= passes_token;
        // A name is then looked up among the keywords only once.
        let stuck = if passes_token { quote!(last) } else { stuck };

        let mut arms = Vec::new();
        for (set, to) in &transitions.ascii {
            let (bytes, next) = (pattern(set, byte), self.go_to(*to, draft));
            arms.push(quote!(Some(#bytes) => { pos += 1; #next }));
        }
        match &transitions.others[..] {
            [] => {}
            [(set, to)] if *set == CharSet::beyond_ascii() => {
                let next = self.go_to(*to, draft);
                arms.push(
                    quote!(Some(0x80..) => { pos += self.input.char_at(pos).len_utf8(); #next }),
                );
            }
            others => {
                let test = |(set, to): &(_, StateId)| self.runs.characters(set, &self.tokens[to.0]);
                let sets: Vec<_> = others.iter().map(test).collect();
                let nexts: Vec<_> = others.iter().map(|(_, to)| self.go_to(*to, draft)).collect();
                arms.push(quote! {
                    Some(0x80..) => match self.input.char_at(pos) {
                        #(#sets => { pos += c.len_utf8(); #nexts })*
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
        let end = (!run.is_empty()).then(|| self.runs.skip(run, &self.tokens[state.0]));
        let skip = end.map(|end| quote!(pos = #end;));
        let Some(index) = self.dfa.states[state.0].looping.map(number) else {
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
    fn stuck(&self, state: StateId, draft: &mut Draft) -> TokenStream {
        draft.uses_last |= self.needs_last(state);
        match self.dfa.states[state.0].accept {
            Some(accept) => (self.accept)(accept),
            None if self.no_token == NoToken::OfScanner => {
                let last = match self.takes_notes {
                    _ if !self.needs_last(state) => return quote!(self.no_token(pos)),
                    true => quote!(self.rescan.backs_up(last, pos)),
                    false => quote!(last),
                };
                quote!(if last.0 == INVALID { self.no_token(pos) } else { #last })
            }
            None if !self.needs_last(state) => quote!(self.input.no_token(pos)),
            None if !self.takes_notes => quote!(self.input.back_up(last, pos)),
            None => quote!(self.rescan.backs_up(self.input.back_up(last, pos), pos)),
        }
    }

    fn go_to(&mut self, state: StateId, draft: &mut Draft) -> TokenStream {
        let Some(index) = self.layout.function_of[state.0] else {
            return self.state(state, draft);
        };
        let (function, target) = (&self.layout.functions[index], self.constants.get(&state));
        if index == draft.function {
            let select = (function.heads.len() > 1).then(|| quote!(state = #target;));
            return quote!(#select continue;);
        }
        let select = Self::takes_state(function).then(|| quote!(, #target));
        let last = self.takes_last(function).then(|| quote!(, last));
        draft.uses_last |= last.is_some();
        let name = &self.names[index];
        quote!(self.#name(pos #select #last))
    }
}
