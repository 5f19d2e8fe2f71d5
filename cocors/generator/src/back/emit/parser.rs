//! `parser.rs`: the grammar's own items, the `Parser` with its productions, and the runtime.

use std::collections::HashMap;

use cocors_kit::{Diagnostic, Source, Span};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::names::{Namespace, snake_case};
use super::productions::{Productions, Signature};
use super::splice::{Splices, Text};
use super::token_sets::TokenSets;
use super::{format, indented, number};
use crate::back::frames;
use crate::middle::analyse::Sets;
use crate::middle::code::HostCode;
use crate::middle::grammar::Grammar;
use crate::middle::plan::{Mode, Plan};

/// The lints that follow from the shape of a grammar rather than from what its actions say.
const ALLOWED_IN_PRODUCTIONS: &str = "\
#[allow(dead_code, non_snake_case, private_interfaces, unreachable_code, unreachable_patterns)]
#[allow(unknown_lints, unused_assignments, unused_mut, unused_parens, while_true)]
#[allow(clippy::collapsible_else_if, clippy::collapsible_if, clippy::collapsible_match)]
#[allow(clippy::field_reassign_with_default, clippy::if_same_then_else, clippy::ifs_same_cond)]
#[allow(clippy::let_and_return, clippy::needless_else, clippy::needless_return, clippy::ptr_arg)]
#[allow(clippy::redundant_closure_call, clippy::too_many_arguments, clippy::type_complexity)]
#[allow(clippy::vec_init_then_push, clippy::only_used_in_recursion, clippy::needless_ifs)]
";

/// Errors for the few names that belong to the parser's interface and cannot give way.
pub fn reserved_names(code: &HostCode, source: &Source) -> Vec<Diagnostic> {
    let fields = code
        .fields
        .iter()
        .map(|field| field.name)
        .filter(|&name| matches!(source.slice(name), "t" | "la"));
    let methods = code.methods.iter().filter_map(|method| method.name);
    let methods =
        methods.filter(|&name| matches!(source.slice(name), "new" | "parse" | "with_scanner"));
    let error = |name: Span| {
        Diagnostic::error(name, format!("every parser already has `{}`", source.slice(name)))
            .help("choose another name")
    };
    let types = code.module_names.iter().copied().filter(|&name| source.slice(name) == "Parser");
    types.chain(fields).chain(methods).map(error).collect()
}

pub fn parser(source: &Source, grammar: &Grammar, sets: &Sets, mode: Mode, header: &str) -> Text {
    let no_code = HostCode::default();
    let code = if mode == Mode::Translator { &grammar.code } else { &no_code };
    let words = Namespace::of(source.text().split(|c: char| !c.is_alphanumeric() && c != '_'));
    let mut module = Namespace::of(code.module_names.iter().map(|&name| source.slice(name)));
    let default = if module.has("Default") {
        quote!(std::default::Default::default())
    } else {
        quote!(Default::default())
    };
    let (runtime, kind_type) = (module.fresh("runtime"), module.fresh("Kind"));

    // A field and a method may share a name, so a field `peek` leaves the method `peek` alone.
    let mut fields = Namespace::of(code.fields.iter().map(|field| source.slice(field.name)));
    let own_methods = code.methods.iter().filter_map(|method| method.name);
    let mut taken = Namespace::of(own_methods.map(|name| source.slice(name)));
    let frame_names =
        frames::PARSER.split('$').skip(1).map(|rest| &rest[..rest.len() - after_name(rest).len()]);
    let mut members = HashMap::from([("state", fields.fresh("state"))]);
    for name in frame_names {
        members.entry(name).or_insert_with(|| taken.fresh(name));
    }
    let method_name = |production: &crate::middle::grammar::Production| {
        taken.fresh(&format!("parse_{}", snake_case(&production.name)))
    };
    let productions = Productions {
        source,
        grammar,
        mode,
        splices: Splices::new(source, grammar),
        sets: TokenSets::new(grammar, sets, kind_type, &runtime, words.clone()),
        members,
        methods: grammar.productions.iter().map(method_name).collect(),
        words: &words,
        default,
        current: grammar.start,
        variables: 0,
    };
    let out = Text { text: header.into(), copied: Vec::new() };
    File { code, runtime, productions, out }.write(sets)
}

fn after_name(text: &str) -> &str {
    text.trim_start_matches(|c: char| c.is_ascii_lowercase() || c == '_')
}

struct File<'a> {
    code: &'a HostCode,
    runtime: Ident,
    productions: Productions<'a>,
    out: Text,
}

impl File<'_> {
    fn write(mut self, sets: &Sets) -> Text {
        let grammar = self.productions.grammar;
        for &span in &self.code.preamble {
            self.productions.splices.append_items(span, "", &mut self.out);
            self.out.text.push('\n');
        }
        let definition = self.definition();
        self.append(definition);

        let plan = Plan::new(grammar, sets, self.productions.mode);
        self.out.text += ALLOWED_IN_PRODUCTIONS;
        self.out.text += "impl<'src> Parser<'src> {\n";
        let entry_points = self.entry_points(&plan);
        self.append_methods(entry_points);
        for id in grammar.production_ids() {
            let method = self.productions.method(id, &plan.bodies[id.0], plan.recursion[id.0]);
            self.append_methods(method);
        }
        let pragmas = self.pragmas();
        self.append_methods(pragmas);
        self.out.text.pop();
        self.out.text += "}\n\n";
        self.own_methods();
        for constant in std::mem::take(&mut self.productions.sets.constants) {
            self.append(constant);
        }
        self.runtime(sets);
        self.out
    }

    fn append(&mut self, items: TokenStream) {
        self.productions.splices.append(&format(items), &mut self.out);
        self.out.text.push('\n');
    }

    /// Formatting a few methods at a time keeps the syntax trees small for a large grammar.
    fn append_methods(&mut self, methods: TokenStream) {
        let formatted = format(quote!(impl Parser { #methods }));
        let inside =
            formatted.trim_start_matches("impl Parser {\n").strip_suffix("}\n").unwrap_or_default();
        self.productions.splices.append(inside, &mut self.out);
        self.out.text.push('\n');
    }

    fn definition(&mut self) -> TokenStream {
        let (runtime, kind_type, state) =
            (&self.runtime, &self.productions.sets.kind_type, &self.productions.members["state"]);
        let kind_import =
            if kind_type == "Kind" { quote!(Kind) } else { quote!(Kind as #kind_type) };
        let splices = &mut self.productions.splices;
        let (names, types): (Vec<_>, Vec<_>) = self
            .code
            .fields
            .iter()
            .map(|field| (splices.prefixed(field.lead, field.name), splices.code(field.ty)))
            .unzip();
        let doc = format!(
            " The parser for `{}`.",
            self.productions.grammar[self.productions.grammar.start].name
        );
        quote! {
            // A glob, so that the grammar's own items can have the same names.
            #[allow(unused_imports)]
            pub use self::#runtime::exports::*;
            pub use super::scanner::#kind_import;

            #[doc = #doc]
            #[allow(dead_code, non_snake_case, private_interfaces, clippy::type_complexity)]
            pub struct Parser<'src> {
                /// The last token that was read.
                pub t: #runtime::Token<'src>,
                /// The next token.
                pub la: #runtime::Token<'src>,
                #(#names: #types,)*
                #state: #runtime::State<'src>,
            }
        }
    }

    fn entry_points(&mut self, plan: &Plan) -> TokenStream {
        let (runtime, emitter) = (&self.runtime, &mut self.productions);
        let grammar = emitter.grammar;
        let (names, values): (Vec<_>, Vec<_>) = self
            .code
            .fields
            .iter()
            .map(|field| {
                (
                    emitter.splices.code(field.name),
                    emitter.initial(match field.initial {
                        crate::middle::code::Initial::Given(span) => Some(span),
                        _ => None,
                    }),
                )
            })
            .unzip();
        let Signature { parameters, arguments, result_type, .. } = emitter.signature(grammar.start);
        let (result, end) =
            (emitter.variable("result"), plan.end.as_ref().map(|end| emitter.step(end)));
        let [state, begin, finish] =
            ["state", "begin", "finish"].map(|name| &emitter.members[name]);
        let (default, start) = (&emitter.default, &emitter.methods[grammar.start.0]);
        let build = |scanner| quote!(Self { t: #default, la: #default, #(#names: #values,)* #state: #runtime::State::new(text, #scanner) });
        let generated_scanner = quote!(super::scanner::Scanner::new(text));
        let (new, with_scanner) = if grammar.needs_hand_written_scanner() {
            let build = build(quote!(std::boxed::Box::new(scanner)));
            let with_scanner = quote! {
                /// A parser for `text` that takes its tokens from a hand-written scanner.
                pub fn with_scanner(text: &'src str, scanner: impl super::scanner::Scan<'src> + 'src) -> Self { #build }
            };
            (quote!(Self::with_scanner(text, #generated_scanner)), Some(with_scanner))
        } else {
            (build(generated_scanner), None)
        };
        let call = quote!(self.#start(#(#arguments),*));
        let run = match result_type.to_string().as_str() {
            "()" => quote!(#call; #end self.#finish(())),
            _ => quote!(let #result = #call; #end self.#finish(#result)),
        };
        quote! {
            /// A parser for `text`.
            pub fn new(text: &'src str) -> Self { #new }

            #with_scanner

            /// Parses the whole text, and gives the start symbol's `out` attributes.
            ///
            /// # Errors
            ///
            /// The syntax errors in the text, and those that actions reported.
            pub fn parse(&mut self, #(#parameters),*) -> std::result::Result<#result_type, #runtime::Errors> {
                self.#begin();
                #run
            }
        }
    }

    fn pragmas(&mut self) -> TokenStream {
        let emitter = &mut self.productions;
        let grammar = emitter.grammar;
        let actions = grammar.token_ids().filter_map(|token| Some((token, grammar[token].action?)));
        let actions = actions
            .filter(|(_, action)| emitter.mode == Mode::Translator && !action.span.is_empty());
        let (kinds, actions): (Vec<_>, Vec<_>) = actions
            .map(|(token, action)| (emitter.sets.kind(token), emitter.splices.action(&action)))
            .unzip();
        let name = &emitter.members["run_pragma"];
        quote! {
            /// Runs the action of the pragma in `la`.
            fn #name(&mut self) { #(if self.la.kind == #kinds { #actions })else* }
        }
    }

    fn own_methods(&mut self) {
        if self.code.methods.is_empty() {
            return;
        }
        self.out.text += "#[allow(clippy::needless_lifetimes)]\nimpl<'src> Parser<'src> {\n";
        for (index, method) in self.code.methods.iter().enumerate() {
            self.out.text += if index == 0 { "" } else { "\n" };
            self.productions.splices.append_items(method.span, "    ", &mut self.out);
        }
        self.out.text += "}\n\n";
    }

    fn runtime(&mut self, sets: &Sets) {
        let emitter = &self.productions;
        let grammar = emitter.grammar;
        let source = match grammar.needs_hand_written_scanner() {
            true => quote!(Box<dyn Scan<'src> + 'src>),
            false => quote!(super::super::scanner::Scanner<'src>),
        };
        let (words, has_pragmas) =
            (number(emitter.sets.words()), grammar.tokens.len() > grammar.invalid.0 + 1);
        let sync = emitter.sets.value(&sets.sync, &quote!(TokenSet), &quote!(Kind));
        let settings = format(quote! {
            use std::collections::VecDeque;
            use std::fmt;
            use std::ops::Range;
            use super::super::scanner::{INVALID, Scan};
            pub use super::super::scanner::{Kind, Token};

            /// All that actions see of this module, so that the rest clashes with no glob of theirs.
            pub mod exports {
                #[allow(unused_imports)]
                pub use super::{Error, ErrorKind, Errors, Token};
            }

            type Source<'src> = #source;
            const HAS_PRAGMAS: bool = #has_pragmas;
            const SET_WORDS: usize = #words;
            /// The tokens that some `SYNC` waits for. Recovery never skips them.
            const SYNC_TOKENS: TokenSet = #sync;
        });
        let mut frame = frames::PARSER.split('$');
        let start = frame.next().unwrap_or_default().to_owned();
        let parser = frame.fold(start, |text, rest| {
            let name = &rest[..rest.len() - after_name(rest).len()];
            text + &emitter.members[name].to_string() + after_name(rest)
        });
        let wording =
            format!("mod wording {{\n{}}}\n\nuse self::wording::*;\n", indented(frames::WORDING));
        let content =
            [&settings, frames::ERRORS, &parser, &wording].join("\n").replace("\r\n", "\n");
        self.out.text +=
            &format!("#[allow(dead_code)]\nmod {} {{\n{}}}\n", self.runtime, indented(&content));
    }
}
