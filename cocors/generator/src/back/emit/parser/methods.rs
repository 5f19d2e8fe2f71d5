//! One method for each production.

use proc_macro2::TokenStream;
use quote::quote;

use super::calls::{Signature, case_lint, signature};
use super::context::{Context, Trait};
use super::inlining;
use super::steps::{level_variable, steps};
use crate::back::emit::names::snake_case;
use crate::middle::code::{Action, Actual, Leaving};
use crate::middle::grammar::{ProductionId, TokenId};
use crate::middle::plan::{Mode, Recursion, Step, StepKind, actions_in};

const MAX_DOC_LENGTH: usize = 400;
/// With more parameters than this, clippy complains.
const MAX_PARAMETERS: usize = 6;

pub fn production(cx: &mut Context, id: ProductionId) -> TokenStream {
    cx.begin_method();
    let (production, plan) = (&cx.grammar[id], &cx.plan.bodies[id.0]);
    let Signature { mut arguments, argument_types, result_type, declarations, result } =
        signature(cx, id);
    let case = case_lint(cx, production.formals.iter().map(|formal| formal.name));
    let mut types: Vec<_> = argument_types.iter().map(|ty| quote!(#ty)).collect();
    let mut parameters: Vec<_> = (arguments.iter().zip(&types))
        .map(|(name, ty)| quote!(#[allow(unused_mut, clippy::ptr_arg #case)] mut #name: #ty))
        .collect();
    if production.has_levels() {
        let level = level_variable(cx);
        parameters.push(quote!(#level: usize));
        arguments.push(level);
        types.push(quote!(usize));
    }

    let (mut body, actions) = (steps(cx, plan), actions_in(plan));
    if result.is_some() && actions.iter().any(|action| action.leaving == Leaving::ByReturn) {
        let runtime = &cx.names.runtime;
        body = quote!(#runtime::leavable(|| { #body }););
    } else if result.is_some() && plan.iter().any(declares) {
        // Its variables may have the names of the results.
        body = quote!({ #body });
    }

    let doc = match cx.grammar.show(&production.body) {
        shown if shown.len() > MAX_DOC_LENGTH || shown.contains('`') => {
            format!(" `{}`", production.name)
        }
        shown => format!(" `{} = {shown}.`", production.name),
    };
    let unused = (!cx.is_reachable[id.0]).then(|| quote!(#[allow(dead_code)]));
    let many =
        (parameters.len() > MAX_PARAMETERS).then(|| quote!(#[allow(clippy::too_many_arguments)]));
    let (name, arrow) =
        (cx.names.productions[id.0].clone(), result.as_ref().map(|_| quote!(-> #result_type)));
    let definition = quote!((&mut self, #(#parameters),*) #arrow { #declarations #body #result });
    let inline = inlining::always();
    if cx.plan.recursion[id.0] == Recursion::Uncounted {
        let inline = cx.inlining.productions[id.0].then_some(inline);
        return quote!(#[doc = #doc] #inline #unused #many fn #name #definition);
    }

    // The body is a method of its own, so that no `return` can skip the end of the count, and
    // so that its variables take no stack until it is known that there is some left.
    let nested = cx.names.methods.fresh(&format!("nested_{}", snake_case(&production.name)));
    let apart = (!actions.is_empty()).then(|| quote!(#[inline(never)]));
    let (outer, call) = (cx.variable("outer"), quote!(self.#nested(#(#arguments),*)));
    let enter = cx.helper(Trait::Parse, "enter_level", &[]);
    let leave = cx.statement(Trait::Parse, "leave_level", &[quote!(#outer)]);
    let value = result.as_ref().map(|_| cx.variable("result"));
    let call = value.as_ref().map_or(quote!(#call;), |value| quote!(let #value = #call;));
    quote! {
        #inline
        #unused #many
        fn #name(&mut self, #(#[allow(clippy::ptr_arg #case)] #arguments: #types),*) #arrow {
            let ::core::option::Option::Some(#outer) = #enter else { #declarations return #result; };
            #call
            #leave
            #value
        }

        #[doc = #doc]
        #apart #many
        fn #nested #definition
    }
}

fn declares(step: &Step) -> bool {
    match &step.kind {
        StepKind::Action(action) => action.declares,
        StepKind::Call(call) => call.actuals.iter().any(|it| matches!(it, Actual::OutLet(_))),
        _ => false,
    }
}

pub fn pragma_actions(cx: &Context) -> Vec<(TokenId, Action)> {
    let actions =
        cx.grammar.token_ids().filter_map(|token| Some((token, cx.grammar[token].action?)));
    actions.filter(|(_, action)| cx.mode == Mode::Translator && !action.span.is_empty()).collect()
}

pub fn pragmas(cx: &mut Context) -> TokenStream {
    let (kinds, actions): (Vec<_>, Vec<_>) = (pragma_actions(cx).iter())
        .map(|(token, action)| (cx.sets.kind(*token), cx.splices.action(action)))
        .unzip();
    let body = match (&kinds[..], &actions[..]) {
        ([], _) => return TokenStream::new(),
        ([kind], [action]) => quote!(if self.la.kind != #kind { return; } #action),
        _ => quote!(match self.la.kind { #(#kinds => { #actions })* _ => {} }),
    };
    let name = &cx.names.run_pragma;
    quote! {
        /// Runs the action of the pragma in `la`.
        #[allow(clippy::collapsible_match)]
        fn #name(&mut self) { #body }
    }
}
