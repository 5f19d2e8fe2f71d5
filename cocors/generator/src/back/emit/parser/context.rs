//! What all parts of the parser's emitter share, above all the names that they have chosen.

use cocors_kit::{Source, Span};
use cocors_runtime::sources;
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::inlining::Inlining;
use super::splice::Splices;
use super::token_sets::TokenSets;
use super::views;
use crate::back::emit::names::{Namespace, snake_case};
use crate::back::excerpt::defined_names;
use crate::middle::analyse::Sets;
use crate::middle::automaton::Automaton;
use crate::middle::code::{HostCode, Leaving, TextsRead, TokenAccess};
use crate::middle::grammar::{Grammar, Recovery};
use crate::middle::plan::ops::{Note, Site};
use crate::middle::plan::{Entry, Mode, Plan, Recursion, Step, actions_in};
use crate::middle::tree::Shape;

pub struct Context<'a> {
    pub source: &'a Source,
    pub grammar: &'a Grammar,
    pub analysis: &'a Sets,
    pub automaton: &'a Automaton,
    pub shape: &'a Shape,
    /// Empty for a recognizer.
    pub code: &'a HostCode,
    pub mode: Mode,
    pub plan: &'a Plan<'a>,
    pub splices: Splices<'a>,
    pub sets: TokenSets<'a>,
    pub names: Names,
    pub inlining: Inlining,
    pub has_soft_keywords: bool,
    /// For each production, whether an action may leave it early.
    pub can_leave: Vec<bool>,
    /// Every word of the grammar, none of which a generated variable may hide.
    words: Namespace,
    /// How many variables the current method has declared for itself.
    variables: usize,
}

/// Generated names, each of which has given way to any of the grammar's own.
pub struct Names {
    pub runtime: Ident,
    pub state: Ident,
    /// Whether the runtime's traits are in scope. They are not if one of their methods could be
    /// taken for one of the grammar's own, or the other way round.
    pub imports_traits: bool,
    /// The methods that the grammar declares, and those that have been generated so far.
    pub methods: Namespace,
    /// `parse` and `parse_partial`, for each entry.
    pub entries: Vec<[Ident; 2]>,
    /// Under `$tree`, `syntax_tree` for each entry.
    pub tree_entries: Vec<Ident>,
    /// The variants of `Rule`.
    pub rules: Vec<Ident>,
    /// Indexed by production.
    pub productions: Vec<Ident>,
    /// For each production that counts towards the nesting limit, the method that counts it.
    pub guards: Vec<Option<Ident>>,
    pub run_pragma: Ident,
}

impl<'a> Context<'a> {
    pub fn new(
        source: &'a Source,
        grammar: &'a Grammar,
        (sets, automaton, shape): (&'a Sets, &'a Automaton, &'a Shape),
        code: &'a HostCode,
        mode: Mode,
        plan: &'a Plan<'a>,
    ) -> Self {
        let named = |spans: &mut dyn Iterator<Item = Span>| {
            Namespace::of(spans.map(|name| source.slice(name)))
        };
        let words = Namespace::of(source.text().split(|c: char| !c.is_alphanumeric() && c != '_'));
        let mut module = named(&mut code.module_names.iter().copied());
        let declared = code.methods.iter().filter_map(|method| method.name);
        let mut methods = named(&mut declared.chain(code.outside_methods.iter().copied()));
        let mut runtimes = sources::of_parsers().flat_map(defined_names);
        let imports_traits =
            code.tokens != TokenAccess::Unknown && !runtimes.any(|name| methods.has(name));
        let suffix = |index: usize, entry: &Entry| match index {
            0 => String::new(),
            _ => format!("_as_{}", snake_case(&grammar[entry.production].name)),
        };
        let entries = plan.entries.iter().enumerate().map(|(index, entry)| {
            let suffix = suffix(index, entry);
            ["parse", "parse_partial"].map(|verb| methods.fresh(&format!("{verb}{suffix}")))
        });
        let entries: Vec<_> = entries.collect();
        let for_trees = plan.entries.iter().enumerate().filter(|_| grammar.has_tree());
        let tree_entries = for_trees
            .map(|(index, entry)| methods.fresh(&format!("syntax_tree{}", suffix(index, entry))))
            .collect();
        let productions =
            grammar.productions.iter().map(|it| format!("parse_{}", snake_case(&it.name)));
        let guards = grammar.productions.iter().zip(&plan.recursion).map(|(it, &recursion)| {
            (recursion == Recursion::Counted).then(|| format!("nested_{}", snake_case(&it.name)))
        });
        let names = Names {
            runtime: module.fresh("runtime"),
            // A field and a method may share a name, so a field `peek` leaves the method alone.
            state: named(&mut code.fields.iter().map(|field| field.name)).fresh("state"),
            productions: productions.map(|name| methods.fresh(&name)).collect(),
            guards: guards.map(|name| Some(methods.fresh(&name?))).collect(),
            run_pragma: methods.fresh("pragma_action"),
            entries,
            tree_entries,
            rules: views::rule_names(shape, grammar),
            imports_traits,
            methods,
        };
        Self {
            source,
            grammar,
            analysis: sets,
            automaton,
            shape,
            code,
            mode,
            plan,
            splices: Splices::new(source, grammar),
            sets: TokenSets::new(
                grammar,
                sets,
                module.fresh("Kind"),
                &names.runtime,
                words.clone(),
            ),
            names,
            has_soft_keywords: grammar.settled_keywords().next().is_some(),
            inlining: Inlining::of(grammar, plan),
            can_leave: plan.bodies.iter().map(|body| can_leave(body)).collect(),
            words,
            variables: 0,
        }
    }

    pub fn repairs(&self) -> bool {
        self.plan.recovery == Recovery::Auto
    }

    pub fn predicts(&self) -> bool {
        !self.plan.program.decisions.is_empty()
    }

    /// Whether tokens get their texts at once, rather than before the code that reads them.
    pub fn has_whole_tokens(&self) -> bool {
        self.code.tokens == TokenAccess::Unknown || self.grammar.needs_hand_written_scanner()
    }

    /// `<'src, 'a: 'src>` and `Parser<'src, 'a>`.
    pub fn parser_type(&mut self) -> (TokenStream, TokenStream) {
        let (declarations, names): (Vec<_>, Vec<_>) = (self.code.lifetimes.iter())
            .map(|it| (self.splices.code(it.declaration), self.splices.code(it.name)))
            .unzip();
        (quote!(<'src #(, #declarations)*>), quote!(Parser<'src #(, #names)*>))
    }

    pub fn begin_method(&mut self) {
        self.variables = 0;
    }

    pub fn variable(&mut self, purpose: &str) -> Ident {
        loop {
            self.variables += 1;
            let name = format!("{purpose}_{}", self.variables);
            if !self.words.has(&name) {
                return format_ident!("{name}");
            }
        }
    }

    /// A variable that needs no number, unless the grammar has that word.
    pub fn unused_word(&self, mut name: String) -> Ident {
        while self.words.has(&name) {
            name.push('_');
        }
        format_ident!("{name}")
    }

    /// A call of a method of one of the runtime's traits.
    pub fn helper(&self, owner: Trait, name: &str, arguments: &[TokenStream]) -> TokenStream {
        self.helper_of(quote!(self), owner, name, arguments)
    }

    /// The same, with any expression for the parser.
    pub fn helper_of(
        &self,
        parser: TokenStream,
        owner: Trait,
        name: &str,
        arguments: &[TokenStream],
    ) -> TokenStream {
        let [owner, method] = [&format!("{owner:?}"), name].map(|name| format_ident!("{name}"));
        let runtime = &self.names.runtime;
        match self.names.imports_traits {
            false => quote!(#runtime::#owner::#method(#parser #(, #arguments)*)),
            true => quote!(#parser.#method(#(#arguments),*)),
        }
    }

    pub fn statement(&self, owner: Trait, name: &str, arguments: &[TokenStream]) -> TokenStream {
        let call = self.helper(owner, name, arguments);
        quote!(#call;)
    }

    /// Makes the texts of the tokens that some code is about to read.
    pub fn keep_texts(&self, texts: TextsRead) -> TokenStream {
        let keepers = [(texts.t, "keep_text"), (texts.la, "keep_next_text")];
        let needed =
            keepers.into_iter().filter(|&(is_read, _)| is_read && !self.has_whole_tokens());
        needed.map(|(_, keeper)| self.statement(Trait::Parse, keeper, &[])).collect()
    }

    /// The names that productions use without their path: those that are no word of the grammar.
    pub fn imported(&self) -> impl Iterator<Item = Ident> {
        let free = ["Note", "Site"]
            .into_iter()
            .chain(self.predicts().then_some("Decision"))
            .chain(self.grammar.has_tree().then_some("Label"))
            .filter(|name| !self.words.has(name));
        free.map(|name| format_ident!("{name}"))
    }

    /// The path to one of those.
    pub fn runtime_item(&self, name: &str) -> TokenStream {
        let (runtime, item) = (&self.names.runtime, format_ident!("{name}"));
        if self.words.has(name) { quote!(#runtime::#item) } else { quote!(#item) }
    }

    pub fn site(&self, site: Site) -> TokenStream {
        let (path, number) = (self.runtime_item("Site"), Literal::u32_unsuffixed(site.0));
        quote!(#path(#number))
    }

    pub fn take_note(&self, note: Option<Note>) -> Option<TokenStream> {
        let (path, number) = (self.runtime_item("Note"), Literal::u32_unsuffixed(note?.0));
        Some(self.statement(Trait::Reporting, "take_note", &[quote!(#path(#number))]))
    }
}

fn can_leave(body: &[Step]) -> bool {
    actions_in(body).iter().any(|action| action.leaving != Leaving::Never)
}

/// The traits of the runtime.
#[derive(Debug, Clone, Copy)]
pub enum Trait {
    Parse,
    Calls,
    Reporting,
    Lookahead,
    Predicting,
    Building,
    Marks,
    Checks,
}
