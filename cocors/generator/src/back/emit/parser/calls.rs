//! Attributes, as the parameters and results of methods.

use cocors_kit::Span;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::context::{Context, Trait};
use crate::back::emit::number;
use crate::middle::code::{Actual, Direction, Formal, Sight};
use crate::middle::grammar::ProductionId;
use crate::middle::plan::{Call, Mode};

/// A production's attributes as parts of a method.
pub struct Signature {
    pub arguments: Vec<Ident>,
    pub argument_types: Vec<Ident>,
    pub result_type: TokenStream,
    /// Declares the `out`s with their first values.
    pub declarations: TokenStream,
    /// `None` for `()`.
    pub result: Option<TokenStream>,
}

/// One item as it is, and any other number as a tuple.
fn tuple(items: &[impl quote::ToTokens]) -> TokenStream {
    if let [only] = items { quote!(#only) } else { quote!((#(#items),*)) }
}

/// The lint to allow where attributes are named as in Java. It is for actions, not for them.
pub fn case_lint(cx: &Context, mut names: impl Iterator<Item = Span>) -> Option<TokenStream> {
    let is_camel = |name| {
        cx.source.slice(name).contains(char::is_uppercase) || cx.source.slice(name).contains("__")
    };
    names.any(is_camel).then(|| quote!(, non_snake_case))
}

pub fn signature(cx: &mut Context, production: ProductionId) -> Signature {
    let grammar = cx.grammar;
    let formals = if cx.mode == Mode::Translator { &grammar[production].formals[..] } else { &[] };
    let (inputs, outputs): (Vec<&Formal>, Vec<_>) =
        formals.iter().partition(|formal| formal.direction == Direction::In);
    let mut quote_all = |formals: &[&Formal]| -> (Vec<_>, Vec<_>) {
        let quote_one = |formal: &&Formal| match cx.source.slice(formal.name) {
            "_" => (cx.variable("_unused"), cx.splices.code(formal.ty)),
            _ => (cx.splices.code(formal.name), cx.splices.code(formal.ty)),
        };
        formals.iter().map(quote_one).unzip()
    };
    let ((arguments, argument_types), (names, types)) = (quote_all(&inputs), quote_all(&outputs));
    let declarations = outputs.iter().zip(&names).zip(&types).map(|((formal, name), ty)| {
        let make = formal.initial.map(|code| cx.make(code.sight));
        let value = first_value(cx, formal.initial.map(|code| code.span));
        let case = case_lint(cx, [formal.name].into_iter());
        quote!(#make #[allow(unused_mut, unused_assignments #case)] let mut #name: #ty = #value;)
    });
    Signature {
        declarations: declarations.collect(),
        arguments,
        argument_types,
        result_type: tuple(&types),
        result: (!names.is_empty()).then(|| tuple(&names)),
    }
}

pub fn first_value(cx: &mut Context, given: Option<Span>) -> TokenStream {
    let runtime = cx.names.runtime.clone();
    given
        .map(|span| cx.splices.code(span))
        .map_or(quote!(#runtime::first_value()), |value| quote!(#value))
}

/// The call itself, which ends its arguments with the level for a production that has operators.
pub fn invocation(cx: &Context, call: &Call, arguments: &[Ident]) -> TokenStream {
    let method = &cx.names.productions[call.production.0];
    let level = cx.grammar[call.production].has_levels().then(|| number(call.level.0)).into_iter();
    quote!(self.#method(#(#arguments,)* #(#level)*))
}

/// Keeps a call on the stack while `statement` makes it, if the machine may need to know.
pub fn recorded(cx: &Context, call: &Call, statement: TokenStream) -> TokenStream {
    let Some(resume) = call.resume else { return statement };
    let outer = cx.unused_word("outer_call".into());
    let push = cx.helper(Trait::Parse, "push_call", &[cx.site(resume)]);
    let pop = cx.statement(Trait::Parse, "pop_call", &[quote!(#outer)]);
    quote!(let #outer = #push; #statement #pop)
}

pub fn call(cx: &mut Context, call: &Call) -> TokenStream {
    let (inputs, outputs): (Vec<Actual>, Vec<_>) =
        call.actuals.iter().partition(|actual| actual.direction() == Direction::In);
    let (prepare, arguments) = arguments(cx, &inputs);
    let invocation = invocation(cx, call, &arguments);
    let places = outputs.iter().map(|output| cx.splices.code(output.code().span));
    let mut targets: Vec<_> = places.map(|place| quote!(#place)).collect();
    let (mut stores, sight) = (TokenStream::new(), sight_of(&outputs));
    let statement = if outputs.is_empty() {
        quote!(#invocation;)
    } else if sight == Sight::default() && outputs.iter().all(|it| matches!(it, Actual::Out(_))) {
        let places = tuple(&targets);
        quote!(#places = #invocation;)
    } else {
        for (output, target) in outputs.iter().zip(&mut targets) {
            if let Actual::Out(_) = output {
                let temporary = cx.variable("out");
                stores.extend(quote!(#target = #temporary;));
                *target = quote!(#temporary);
            } else if cx.source.slice(output.code().span) != "_" {
                *target = quote!(mut #target);
            }
        }
        let pattern = tuple(&targets);
        let case = case_lint(cx, outputs.iter().map(|output| output.code().span));
        quote!(#[allow(unused_mut #case)] let #pattern = #invocation;)
    };
    let (statement, make) = (recorded(cx, call, statement), cx.make(sight));
    quote!(#prepare #statement #make #stores)
}

fn sight_of(actuals: &[Actual]) -> Sight {
    actuals.iter().fold(Sight::default(), |sight, actual| sight | actual.code().sight)
}

/// An argument that calls a method of the parser must be evaluated before the call borrows the
/// parser, and so must those before it, to keep their order.
fn arguments(cx: &mut Context, inputs: &[Actual]) -> (TokenStream, Vec<Ident>) {
    let early =
        inputs.iter().rposition(|input| input.code().form.uses_parser).map_or(0, |last| last + 1);
    let (mut prepare, mut arguments) = (cx.make(sight_of(inputs)), Vec::new());
    for (index, input) in inputs.iter().enumerate() {
        let mut argument = cx.splices.code(input.code().span);
        // A `let` would move a reference that a call only reborrows, and hide from a closure the
        // types of its parameters.
        if index < early && !input.code().form.must_stay {
            let temporary = cx.variable("argument");
            prepare.extend(quote!(let #temporary = #argument;));
            argument = temporary;
        }
        arguments.push(argument);
    }
    (prepare, arguments)
}
