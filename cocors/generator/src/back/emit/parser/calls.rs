//! Attributes, as the parameters and results of methods.

use cocors_kit::Span;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::context::{Context, Trait};
use super::inlining::Size;
use crate::back::emit::number;
use crate::middle::code::{Actual, Direction, Formal, TextsRead};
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
        let texts = formal.initial.map(|code| cx.keep_texts(code.texts));
        let value = first_value(cx, formal.initial.map(|code| code.span));
        let case = case_lint(cx, [formal.name].into_iter());
        quote!(#texts #[allow(unused_mut, unused_assignments #case)] let mut #name: #ty = #value;)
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

/// `self.name(arguments)`. In a huge parser it goes through a pointer, which the optimiser removes
/// only after rustc has searched each method's callees for cycles. That search is quadratic.
pub fn method_call(cx: &Context, name: &Ident, arguments: &[TokenStream]) -> TokenStream {
    let types = arguments.iter().map(|_| quote!(_));
    match cx.inlining.size {
        Size::Huge => {
            let pointer = quote!(::core::convert::identity::<fn(_ #(, #types)*) -> _>(Self::#name));
            quote!(#pointer(self #(, #arguments)*))
        }
        Size::Small | Size::Medium => quote!(self.#name(#(#arguments),*)),
    }
}

/// The statement that `store` makes of a call's value. If the machine may need to know of the call,
/// it is on the parser's list meanwhile.
pub fn invocation(
    cx: &Context,
    call: &Call,
    arguments: &[Ident],
    store: impl FnOnce(TokenStream) -> TokenStream,
) -> TokenStream {
    let index = call.production.0;
    let method = cx.names.guards[index].as_ref().unwrap_or(&cx.names.productions[index]);
    let level = cx.grammar[call.production]
        .has_levels()
        .then(|| number(call.operand.unwrap_or_default().0));
    let all = arguments.iter().map(|name| quote!(#name)).chain(level.iter().map(|it| quote!(#it)));
    let direct = method_call(cx, method, &all.collect::<Vec<_>>());
    let Some(resume) = call.resume.map(|resume| cx.site(resume)) else { return store(direct) };
    // An argument may borrow from the parser or from a variable, and so cannot go into a closure.
    if !arguments.is_empty() || cx.inlining.size == Size::Huge {
        let (caller, statement) = (cx.unused_word("caller".into()), store(direct));
        let push = cx.helper(Trait::Calls, "push_call", &[resume]);
        let pop = cx.statement(Trait::Calls, "pop_call", &[quote!(#caller)]);
        return quote!(let #caller = #push; #statement #pop);
    }
    let this = cx.unused_word("this".into());
    let production =
        level.map_or(quote!(Self::#method), |level| quote!(|#this| #this.#method(#level)));
    store(cx.helper(Trait::Calls, "call_at", &[resume, production]))
}

pub fn call(cx: &mut Context, call: &Call) -> TokenStream {
    let (inputs, outputs): (Vec<Actual>, Vec<_>) =
        call.actuals.iter().partition(|actual| actual.direction() == Direction::In);
    let (prepare, arguments) = arguments(cx, &inputs);
    let (receiver, stores) = results(cx, &outputs);
    let statement = invocation(cx, call, &arguments, |value| quote!(#receiver #value;));
    quote!(#prepare #statement #stores)
}

/// What goes before the call's value, such as `let mut n =`, and the statements after the call.
fn results(cx: &mut Context, outputs: &[Actual]) -> (TokenStream, TokenStream) {
    let places = outputs.iter().map(|output| cx.splices.code(output.code().span));
    let mut targets: Vec<_> = places.map(|place| quote!(#place)).collect();
    let texts = texts_read_by(outputs);
    if texts == TextsRead::default() && outputs.iter().all(|it| matches!(it, Actual::Out(_))) {
        let places = tuple(&targets);
        return (if outputs.is_empty() { quote!() } else { quote!(#places =) }, quote!());
    }
    // One statement cannot both declare and assign, so the places get their values afterwards.
    let mut stores = cx.keep_texts(texts);
    for (output, target) in outputs.iter().zip(&mut targets) {
        if let Actual::Out(_) = output {
            let temporary = cx.variable("out");
            stores.extend(quote!(#target = #temporary;));
            *target = quote!(#temporary);
        } else if cx.source.slice(output.code().span) != "_" {
            *target = quote!(mut #target);
        }
    }
    let (pattern, case) = (tuple(&targets), case_lint(cx, outputs.iter().map(|it| it.code().span)));
    (quote!(#[allow(unused_mut #case)] let #pattern =), stores)
}

fn texts_read_by(actuals: &[Actual]) -> TextsRead {
    actuals.iter().fold(TextsRead::default(), |texts, actual| texts | actual.code().texts)
}

/// An argument that calls a method of the parser must be evaluated before the call borrows the
/// parser, and so must those before it, to keep their order.
fn arguments(cx: &mut Context, inputs: &[Actual]) -> (TokenStream, Vec<Ident>) {
    let early =
        inputs.iter().rposition(|input| input.code().form.uses_parser).map_or(0, |last| last + 1);
    let (mut prepare, mut arguments) = (cx.keep_texts(texts_read_by(inputs)), Vec::new());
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
