//! The statements for the steps of a [`Plan`](crate::middle::plan::Plan), about one for each.
//!
//! ```text
//! Expect(id)                              self.expect_token(Kind::Id);
//! Loop [","]: Take(","), Call(Item)       while self.la.kind == Kind::Comma {
//!                                             self.take_token();
//!                                             self.parse_item();
//!                                         }
//! ```

use cocors_runtime::parser::{Label, Rule};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

use super::calls::call;
use super::context::{Context, Trait};
use super::decisions;
use crate::back::emit::number;
use crate::middle::code::TextsRead;
use crate::middle::plan::ops::Site;
use crate::middle::plan::{MarkId, Pair, Step, StepKind, TreeStep};

pub fn steps(cx: &mut Context, mut steps: &[Step]) -> TokenStream {
    let mut code = TokenStream::new();
    while let [first, rest @ ..] = steps {
        let (statements, rest) = match rest {
            [second, later @ ..] => match joined(cx, first, second) {
                Some(statements) => (statements, later),
                None => (step(cx, first), rest),
            },
            [] => (step(cx, first), rest),
        };
        code.extend(statements);
        steps = rest;
    }
    code
}

/// Two steps that read better as one statement.
fn joined(cx: &mut Context, first: &Step, second: &Step) -> Option<TokenStream> {
    match (&first.kind, &second.kind) {
        (&StepKind::Open(pair, Some(token)), StepKind::Expect(..) | StepKind::Take(_)) => {
            let (name, kind) = (opener_variable(cx, pair), cx.sets.kind(token));
            let opener = match cx.repairs() {
                true => cx.helper(Trait::Checks, "expect_opener_at", &[kind, cx.site(second.site)]),
                false => cx.helper(Trait::Marks, "expect_opener", &[kind]),
            };
            let settle = settle(cx, second.next);
            Some(quote!(let #name = #opener; #settle))
        }
        (kind, StepKind::Action(action))
            if kind.reads_a_token() && action.texts.t && !cx.has_whole_tokens() =>
        {
            let read = read(cx, first);
            let read = cx.helper_of(read, Trait::Parse, "keep_text", &[]);
            let others = cx.keep_texts(TextsRead { t: false, ..action.texts });
            let (settle, action) = (settle(cx, first.next), cx.splices.action(action));
            Some(quote!(#read; #settle #others #action))
        }
        _ => None,
    }
}

pub fn step(cx: &mut Context, step: &Step) -> TokenStream {
    match &step.kind {
        StepKind::Take(_)
        | StepKind::Expect(..)
        | StepKind::ExpectAny(_)
        | StepKind::ExpectWeak { .. }
        | StepKind::Sync(_) => {
            let (read, settle) = (read(cx, step), settle(cx, step.next));
            quote!(#read; #settle)
        }
        StepKind::Call(it) => {
            // After a `return`, `la` has been checked for another place than this.
            let is_needed = cx.repairs() && cx.can_leave[it.production.0];
            let check =
                is_needed.then(|| cx.statement(Trait::Checks, "check_next", &[cx.site(step.next)]));
            let (note, call) = (cx.take_note(step.note), call(cx, it));
            quote!(#note #call #check)
        }
        StepKind::Action(action) => {
            let (texts, action) = (cx.keep_texts(action.texts), cx.splices.action(action));
            quote!(#texts #action)
        }
        StepKind::Tree(step) => tree_step(cx, *step),
        StepKind::Reclassify(class, keywords) => {
            let class = cx.sets.kind(*class);
            match keywords.as_ref().map(|keywords| cx.sets.test(keywords)) {
                Some(test) => quote!(if #test { self.la.kind = #class; }),
                None => quote!(self.la.kind = #class;),
            }
        }
        StepKind::Open(pair, token) => {
            let opener = match token {
                Some(token) => cx.helper(Trait::Calls, "opener", &[cx.sets.kind(*token)]),
                None => cx.helper(Trait::Calls, "callers_opener", &[]),
            };
            let name = opener_variable(cx, *pair);
            quote!(let #name = #opener;)
        }
        StepKind::HandOver(pair) => {
            cx.statement(Trait::Calls, "hand_over", &[opener_variable(cx, *pair)])
        }
        StepKind::Choice(arms, otherwise) => decisions::choice(cx, step, arms, *otherwise),
        StepKind::Refuse => decisions::no_alternative(cx, step),
        StepKind::Loop(arms, progress) => decisions::repetition(cx, step, arms, *progress),
        StepKind::SeparatedLoop { separator, item, exit, steps: round, progress } => {
            let arguments = [
                cx.sets.kind(*separator),
                cx.sets.constant(item),
                cx.sets.constant(exit),
                cx.site(step.site),
            ];
            let test = cx.helper(Trait::Marks, "weak_separator", &arguments);
            let settle = settle(cx, round.first().map_or(step.site, |first| first.site));
            let (body, (start, watch)) = (steps(cx, round), decisions::watch(cx, *progress));
            let note = cx.take_note(step.note);
            quote!(#start while #test { #settle #body #watch } #note)
        }
    }
}

fn tree_step(cx: &Context, step: TreeStep) -> TokenStream {
    let variable = |mark: MarkId| match mark {
        MarkId(0) => cx.unused_word("start".into()).into_token_stream(),
        MarkId(index) => cx.unused_word(format!("mark_{index}")).into_token_stream(),
    };
    let rule = |rule: Rule| {
        let (path, name) = (cx.runtime_item("Rule"), &cx.names.rules[usize::from(rule.0)]);
        quote!(#path::#name)
    };
    let label = |label: Label| {
        let (path, index) = (cx.runtime_item("Label"), number(label.0.into()));
        quote!(#path(#index))
    };
    let (name, mark, argument) = match step {
        TreeStep::Mark(mark) => {
            let (variable, value) = (variable(mark), cx.helper(Trait::Building, "mark_tree", &[]));
            return quote!(let #variable = #value;);
        }
        TreeStep::Close(mark, kind) => ("close_node", mark, rule(kind)),
        TreeStep::CloseOperator(mark, kind) => ("close_operator", mark, rule(kind)),
        TreeStep::LabelNode(mark, name) => ("label_node", mark, label(name)),
        TreeStep::LabelToken(mark, name) => ("label_token", mark, label(name)),
        TreeStep::LabelParts(mark, name) => ("label_parts", mark, label(name)),
    };
    cx.statement(Trait::Building, name, &[variable(mark), argument])
}

/// The call for a step that reads a token. A repairing parser also says where it stands.
fn read(cx: &mut Context, step: &Step) -> TokenStream {
    let site = cx.site(step.site);
    let (owner, name, arguments) = match (&step.kind, cx.repairs()) {
        (&StepKind::Expect(token, closes), repairs) => {
            let mut arguments = vec![cx.sets.kind(token)];
            arguments.extend(closes.map(|pair| opener_variable(cx, pair)));
            arguments.extend(repairs.then_some(site));
            match (closes, repairs) {
                (None, false) => (Trait::Marks, "expect_token", arguments),
                (None, true) => (Trait::Checks, "expect_at", arguments),
                (Some(_), false) => (Trait::Marks, "expect_closer", arguments),
                (Some(_), true) => (Trait::Checks, "expect_closer_at", arguments),
            }
        }
        (StepKind::ExpectAny(tokens), false) => {
            (Trait::Marks, "expect_any", vec![cx.sets.constant(tokens), site])
        }
        (StepKind::ExpectAny(tokens), true) => {
            (Trait::Checks, "expect_any_at", vec![cx.sets.constant(tokens), site])
        }
        (StepKind::ExpectWeak { token, resume }, _) => {
            (Trait::Marks, "expect_weak", vec![cx.sets.kind(*token), cx.sets.constant(resume)])
        }
        (StepKind::Sync(safe), _) => (Trait::Marks, "sync_to", vec![cx.sets.constant(safe), site]),
        (_, false) => (Trait::Parse, "take_token", Vec::new()),
        (_, true) => (Trait::Checks, "take_to", vec![cx.site(step.next)]),
    };
    cx.helper(owner, name, &arguments)
}

/// Tells a soft keyword in `la` from its class. A repairing parser's check does that too.
pub fn settle(cx: &Context, site: Site) -> Option<TokenStream> {
    let is_needed = cx.has_soft_keywords && !cx.repairs();
    is_needed.then(|| cx.statement(Trait::Lookahead, "settle", &[cx.site(site)]))
}

/// The loosest level of operators that the current operand may hold.
pub fn level_variable(cx: &Context) -> Ident {
    cx.unused_word("min_level".into())
}

fn opener_variable(cx: &Context, pair: Pair) -> TokenStream {
    let name = match pair {
        Pair(0) => cx.unused_word("opener".into()),
        Pair(index) => cx.unused_word(format!("opener_{}", index + 1)),
    };
    quote!(#name)
}
