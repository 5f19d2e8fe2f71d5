//! One method for each production, following the [`Plan`](crate::middle::plan::Plan).

use std::collections::HashMap;

use cocors_kit::{Source, Span};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::names::Namespace;
use super::splice::Splices;
use super::token_sets::TokenSets;
use crate::front::read::host_text::{Piece, pieces};
use crate::middle::code::{Actual, Direction, Formal};
use crate::middle::grammar::{Call, Grammar, NodeKind, ProductionId, visit};
use crate::middle::plan::{Arm, Mode, Progress, Recursion, Step, Test};
use crate::middle::token_set::TokenSet;

const MAX_DOC_LENGTH: usize = 400;

pub struct Productions<'a> {
    pub source: &'a Source,
    pub grammar: &'a Grammar,
    pub mode: Mode,
    pub splices: Splices<'a>,
    pub sets: TokenSets<'a>,
    /// The frame's members, by the names that it gives them.
    pub members: HashMap<&'static str, Ident>,
    /// Indexed by production.
    pub methods: Vec<Ident>,
    /// Every word of the grammar, none of which a generated variable may hide.
    pub words: &'a Namespace,
    /// `Default::default()`, in full if the grammar has its own `Default`.
    pub default: TokenStream,
    pub current: ProductionId,
    /// How many variables the current method has declared for itself.
    pub variables: usize,
}

/// A production's attributes as parts of a method.
pub struct Signature {
    pub parameters: Vec<TokenStream>,
    pub arguments: Vec<Ident>,
    pub result_type: TokenStream,
    declarations: TokenStream,
    /// `None` for `()`.
    result: Option<TokenStream>,
}

/// One item as it is, and any other number as a tuple.
fn tuple(items: &[impl quote::ToTokens]) -> TokenStream {
    if let [only] = items { quote!(#only) } else { quote!((#(#items),*)) }
}

impl Productions<'_> {
    pub fn variable(&mut self, purpose: &str) -> Ident {
        loop {
            self.variables += 1;
            let name = format!("{purpose}_{}", self.variables);
            if !self.words.has(&name) {
                return format_ident!("{name}");
            }
        }
    }

    pub fn signature(&mut self, production: ProductionId) -> Signature {
        let formals =
            if self.mode == Mode::Translator { &self.grammar[production].formals[..] } else { &[] };
        let (inputs, outputs): (Vec<&Formal>, Vec<_>) =
            formals.iter().partition(|formal| formal.direction == Direction::In);
        let mut quote_one = |formal: &Formal| {
            let name = match self.source.slice(formal.name) {
                "_" => self.variable("_unused"),
                _ => self.splices.code(formal.name),
            };
            (name, self.splices.code(formal.ty))
        };
        let mut quote_all = |formals: &[&Formal]| -> (Vec<_>, Vec<_>) {
            formals.iter().map(|formal| quote_one(formal)).unzip()
        };
        let ((arguments, argument_types), (names, types)) =
            (quote_all(&inputs), quote_all(&outputs));
        let initials: Vec<_> = outputs
            .iter()
            .map(|formal| self.initial(formal.initial.map(|code| code.span)))
            .collect();
        Signature {
            parameters: arguments
                .iter()
                .zip(argument_types)
                .map(|(name, ty)| quote!(mut #name: #ty))
                .collect(),
            arguments,
            result_type: tuple(&types),
            declarations: quote!(#(let mut #names: #types = #initials;)*),
            result: (!names.is_empty()).then(|| tuple(&names)),
        }
    }

    pub fn initial(&mut self, value: Option<Span>) -> TokenStream {
        value
            .map(|span| self.splices.code(span))
            .map_or(self.default.clone(), |value| quote!(#value))
    }

    pub fn method(
        &mut self,
        id: ProductionId,
        steps: &[Step],
        recursion: Recursion,
    ) -> TokenStream {
        (self.current, self.variables) = (id, 0);
        let production = &self.grammar[id];
        let Signature { parameters, result_type, declarations, result, .. } = self.signature(id);
        let mut body = self.steps(steps);
        let mut can_leave = false;
        visit(&production.body, &mut |node| {
            can_leave |= matches!(node.kind, NodeKind::Action(action) if action.can_leave)
        });
        if can_leave && self.mode == Mode::Translator {
            // In a closure, `return;` skips neither the results nor the end of the depth count.
            body = quote!((|| { #body })(););
        } else if result.is_some()
            && recursion == Recursion::Uncounted
            && self.may_hide_results(steps)
        {
            body = quote!({ #body });
        }
        if recursion == Recursion::Counted {
            let (enter, leave) = (&self.members["enter"], &self.members["leave"]);
            body = quote!(if self.#enter() { #body self.#leave(); });
        }
        let doc = match self.grammar.show(&production.body) {
            shown if shown.len() > MAX_DOC_LENGTH || shown.contains('`') => {
                format!(" `{}`", production.name)
            }
            shown => format!(" `{} = {shown}.`", production.name),
        };
        let (name, arrow) = (&self.methods[id.0], result.as_ref().map(|_| quote!(-> #result_type)));
        quote! {
            #[doc = #doc]
            fn #name(&mut self, #(#parameters),*) #arrow {
                #declarations
                #body
                #result
            }
        }
    }

    fn steps(&mut self, steps: &[Step]) -> TokenStream {
        steps.iter().map(|step| self.step(step)).collect()
    }

    fn set(&mut self, set: &TokenSet) -> TokenStream {
        let name = self.sets.constant(set, &self.grammar[self.current].name);
        quote!(&#name)
    }

    fn helper(&self, name: &str, arguments: &[TokenStream]) -> TokenStream {
        let name = &self.members[name];
        quote!(self.#name(#(#arguments),*))
    }

    pub fn step(&mut self, step: &Step) -> TokenStream {
        let (helper, arguments) = match step {
            Step::Advance => ("advance", vec![]),
            Step::Expect(token) => ("expect", vec![self.sets.kind(*token)]),
            Step::ExpectAfterLoop { token, repeat } => {
                ("expect_after_loop", vec![self.sets.kind(*token), self.set(repeat)])
            }
            Step::ExpectWeak { token, resume } => {
                ("expect_weak", vec![self.sets.kind(*token), self.set(resume)])
            }
            Step::ExpectAny(tokens) => ("expect_any", vec![self.set(tokens)]),
            Step::Sync(tokens) => ("sync", vec![self.set(tokens)]),
            Step::Call(call) => return self.call(call),
            Step::Action(action) => return self.splices.action(action),
            Step::Choice { arms, expected } => return self.choice(arms, expected.as_ref()),
            Step::Option(arm) => {
                let (test, body) = (self.test(&arm.test), self.steps(&arm.steps));
                return quote!(if #test { #body });
            }
            Step::Loop(arm, progress) => {
                let test = self.test(&arm.test);
                return self.repeat(&test, &arm.steps, *progress);
            }
            Step::SeparatedLoop { separator, item, exit, steps, progress } => {
                let arguments = [self.sets.kind(*separator), self.set(item), self.set(exit)];
                return self.repeat(&self.helper("weak_separator", &arguments), steps, *progress);
            }
        };
        let call = self.helper(helper, &arguments);
        quote!(#call;)
    }

    fn test(&mut self, test: &Test) -> TokenStream {
        match test {
            Test::Tokens(tokens) | Test::TokensForResolver(tokens, _) => {
                self.sets.test(tokens, &self.grammar[self.current].name)
            }
            Test::Resolver(condition) => {
                let code = self.splices.code(*condition);
                // A struct literal would be taken for the block after `if`.
                if self.source.slice(*condition).contains('{') {
                    quote!((#code))
                } else {
                    quote!(#code)
                }
            }
        }
    }

    fn repeat(&mut self, test: &TokenStream, steps: &[Step], progress: Progress) -> TokenStream {
        let body = self.steps(steps);
        if progress == Progress::Certain {
            return quote!(while #test { #body });
        }
        let mark = self.variable("read");
        let (start, stalled) =
            (self.helper("tokens_read", &[]), self.helper("stalled", &[quote!(&mut #mark)]));
        quote! {
            let mut #mark = #start;
            while #test {
                #body
                if #stalled { break; }
            }
        }
    }

    fn choice(&mut self, arms: &[Arm], expected: Option<&TokenSet>) -> TokenStream {
        let mut bodies: Vec<_> = arms.iter().map(|arm| self.steps(&arm.steps)).collect();
        let otherwise = match expected {
            Some(expected) => {
                let expected = self.set(expected);
                let error = self.helper("unexpected", &[expected]);
                quote!(#error;)
            }
            None => bodies.pop().unwrap_or_default(),
        };
        let arms = &arms[..bodies.len()];
        let token_sets: Option<Vec<_>> = arms.iter().map(|arm| arm.test.tokens()).collect();
        // A resolver borrows the parser, which the guard of a match on `self.la` cannot.
        let Some(token_sets) = token_sets.filter(|sets| sets.len() > 1) else {
            let tests: Vec<_> = arms.iter().map(|arm| self.test(&arm.test)).collect();
            return quote!(#(if #tests { #bodies } else)* { #otherwise });
        };
        let heads =
            token_sets.into_iter().map(|set| self.sets.arm(set, &self.grammar[self.current].name));
        quote!(match self.la.kind { #(#heads => { #bodies })* _ => { #otherwise } })
    }

    fn call(&mut self, call: &Call) -> TokenStream {
        let actuals = if self.mode == Mode::Translator { &call.actuals[..] } else { &[] };
        let (inputs, outputs): (Vec<Actual>, Vec<_>) =
            actuals.iter().partition(|actual| actual.direction() == Direction::In);
        let (prepare, arguments) = self.arguments(&inputs);
        let method = &self.methods[call.production.0];
        let call = quote!(self.#method(#(#arguments),*));
        let mut targets: Vec<_> = outputs
            .iter()
            .map(|output| self.splices.code(output.code().span))
            .map(|code| quote!(#code))
            .collect();
        if outputs.is_empty() {
            return quote!(#prepare #call;);
        }
        if outputs.iter().all(|output| matches!(output, Actual::Out(_))) {
            let places = tuple(&targets);
            return quote!(#prepare #places = #call;);
        }
        let mut stores = TokenStream::new();
        for (output, target) in outputs.iter().zip(&mut targets) {
            if let Actual::Out(_) = output {
                let temporary = self.variable("out");
                stores.extend(quote!(#target = #temporary;));
                *target = quote!(#temporary);
            } else if self.source.slice(output.code().span) != "_" {
                *target = quote!(mut #target);
            }
        }
        let pattern = tuple(&targets);
        quote!(#prepare let #pattern = #call; #stores)
    }

    /// An argument that calls a method of the parser must be evaluated before the call borrows
    /// the parser, and so must those before it, to keep their order.
    fn arguments(&mut self, inputs: &[Actual]) -> (TokenStream, Vec<Ident>) {
        let words = |input: &Actual| -> Vec<_> {
            pieces(self.source.slice(input.code().span))
                .filter(|piece| piece.1 != Piece::Blank)
                .map(|piece| piece.0)
                .collect()
        };
        let words: Vec<_> = inputs.iter().map(words).collect();
        let early =
            words.iter().rposition(|words| may_change_parser(words)).map_or(0, |last| last + 1);
        let (mut prepare, mut arguments) = (TokenStream::new(), Vec::new());
        for (index, input) in inputs.iter().enumerate() {
            let mut argument = self.splices.code(input.code().span);
            // A lone variable stays, since `let` would move a reference that a call only reborrows.
            // So does a closure, which takes the types of its parameters from the call.
            if index < early && !matches!(words[index][..], [_] | ["|" | "move", ..]) {
                let temporary = self.variable("argument");
                prepare.extend(quote!(let #temporary = #argument;));
                argument = temporary;
            }
            arguments.push(argument);
        }
        (prepare, arguments)
    }

    /// Whether a `let` at the top of the body has the name of an `out`, and so would be returned
    /// in its place.
    fn may_hide_results(&self, steps: &[Step]) -> bool {
        let formals = &self.grammar[self.current].formals;
        let is_formal =
            |word: &str| formals.iter().any(|formal| self.source.slice(formal.name) == word);
        steps.iter().any(|step| match step {
            Step::Action(action) => {
                let mut words = pieces(self.source.slice(action.span)).map(|piece| piece.0);
                let mut in_pattern = false;
                words.any(|word| {
                    in_pattern = word == "let" || in_pattern && word != "=";
                    in_pattern && is_formal(word)
                })
            }
            Step::Call(call) => call
                .actuals
                .iter()
                .any(|a| matches!(a, Actual::OutLet(name) if is_formal(self.source.slice(*name)))),
            _ => false,
        })
    }
}

/// Whether an expression may call something that changes the parser. Reading `t` or `la` does not.
fn may_change_parser(words: &[&str]) -> bool {
    let uses_parser =
        |at: usize| words[at] == "self" && !matches!(words[at + 1..], [".", "t" | "la", ..]);
    words.contains(&"(") && (0..words.len()).any(uses_parser)
}
