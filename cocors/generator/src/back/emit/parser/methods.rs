//! One method for each production, and a guard for those that count towards the nesting limit.

use proc_macro2::TokenStream;
use quote::quote;

use super::calls::{Signature, case_lint, method_call, signature};
use super::context::{Context, Trait};
use super::inlining;
use super::statements::{level_variable, step, steps};
use crate::middle::code::{Action, Actual, Leaving};
use crate::middle::grammar::{ProductionId, TokenId};
use crate::middle::plan::{MarkId, Mode, Step, StepKind, TreeStep, actions_in};

const MAX_DOC_LENGTH: usize = 400;
/// With more parameters than this, clippy complains.
const MAX_PARAMETERS: usize = 6;

pub fn production(cx: &mut Context, id: ProductionId) -> TokenStream {
    cx.begin_method();
    let (production, plan) = (&cx.grammar[id], &cx.plan.bodies[id.0]);
    let signature = signature(cx, id);
    let head = head(cx, id, &signature, quote!(mut));
    let Signature { declarations, result, .. } = signature;

    let actions = actions_in(plan);
    let returns = actions.iter().any(|action| action.leaving == Leaving::ByReturn);
    // A `return` in an action must skip neither the results nor the end of the production's node.
    let (start, inner, end) = match &plan[..] {
        [
            first @ Step { kind: StepKind::Tree(TreeStep::Mark(MarkId(0))), .. },
            inner @ ..,
            last @ Step { kind: StepKind::Tree(TreeStep::Close(MarkId(0), _)), .. },
        ] if returns => (step(cx, first), inner, step(cx, last)),
        all => (quote!(), all, quote!()),
    };
    let mut body = steps(cx, inner);
    if returns && (result.is_some() || !end.is_empty()) {
        let runtime = &cx.names.runtime;
        body = quote!(#start #runtime::leavable(|| { #body }); #end);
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
    let inline = match cx.names.guards[id.0] {
        // The variables of its actions must take no stack until its guard has found some left.
        Some(_) => (!actions.is_empty()).then(|| quote!(#[inline(never)])),
        None => cx.inlining.productions[id.0].then(inlining::always),
    };
    let (name, many) = (&cx.names.productions[id.0], many_parameters(&head));
    let Head { parameters, arrow, .. } = head;
    quote! {
        #[doc = #doc]
        #inline #many
        fn #name(&mut self, #(#parameters),*) #arrow { #declarations #body #result }
    }
}

/// A method of its own, so that no `return` in an action can skip the end of the count.
pub fn guard(cx: &mut Context, id: ProductionId) -> TokenStream {
    let Some(name) = cx.names.guards[id.0].clone() else { return TokenStream::new() };
    cx.begin_method();
    let signature = signature(cx, id);
    let head = head(cx, id, &signature, quote!());
    let (many, inline) = (many_parameters(&head), inlining::always());
    let (Signature { declarations, result, .. }, Head { parameters, arguments, arrow }) =
        (signature, head);
    let (outer, call) =
        (cx.variable("outer"), method_call(cx, &cx.names.productions[id.0], &arguments));
    let enter = cx.helper(Trait::Calls, "enter_level", &[]);
    let leave = cx.statement(Trait::Calls, "leave_level", &[quote!(#outer)]);
    let value = result.as_ref().map(|_| cx.variable("result"));
    let call = value.as_ref().map_or(quote!(#call;), |value| quote!(let #value = #call;));
    let doc = format!(" Reads `{}`, unless that would nest too deeply.", cx.grammar[id].name);
    quote! {
        #[doc = #doc]
        #inline #many
        fn #name(&mut self, #(#parameters),*) #arrow {
            let ::core::option::Option::Some(#outer) = #enter else { #declarations return #result; };
            #call
            #leave
            #value
        }
    }
}

struct Head {
    /// The inherited attributes, and then the level for a production with operators.
    parameters: Vec<TokenStream>,
    arguments: Vec<TokenStream>,
    arrow: Option<TokenStream>,
}

fn head(cx: &Context, id: ProductionId, signature: &Signature, binding: TokenStream) -> Head {
    let (production, result_type) = (&cx.grammar[id], &signature.result_type);
    let case = case_lint(cx, production.formals.iter().map(|formal| formal.name));
    let mut arguments: Vec<_> = signature.arguments.iter().map(|name| quote!(#name)).collect();
    let mut parameters: Vec<_> = (arguments.iter().zip(&signature.argument_types))
        .map(|(name, ty)| quote!(#[allow(unused_mut, clippy::ptr_arg #case)] #binding #name: #ty))
        .collect();
    if production.has_levels() {
        let level = level_variable(cx);
        parameters.push(quote!(#level: usize));
        arguments.push(quote!(#level));
    }
    Head {
        parameters,
        arguments,
        arrow: signature.result.as_ref().map(|_| quote!(-> #result_type)),
    }
}

fn many_parameters(head: &Head) -> Option<TokenStream> {
    (head.parameters.len() > MAX_PARAMETERS).then(|| quote!(#[allow(clippy::too_many_arguments)]))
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
