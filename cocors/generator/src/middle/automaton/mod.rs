//! Turns the token definitions into a minimal deterministic automaton for each mode.
//!
//! Tokens become `rules`, those become an `nfa`, the `subset` construction makes that
//! deterministic, and `minimise` merges its equivalent states. Edges carry sets of characters, so
//! the automaton stays small for Unicode; the emitter tests single bytes wherever that is enough.
//!
//! A literal that a token class matches, such as a keyword, gets no states of its own. The
//! scanner reads the class and then compares the text.

mod budget;
mod dfa;
mod lint;
mod minimise;
mod neighbours;
mod nfa;
mod rules;
mod samples;
mod subset;
mod unfinished;

use cocors_kit::{Diagnostic, Report};
use cocors_runtime::scanner::layout::LayoutRules;

use self::budget::TooLarge;
pub use self::dfa::{Accept, Dfa, End, StateId, UntilId};
pub use self::neighbours::{Conditional, predecessors};
use self::rules::{Builder, Keywords};
pub use self::rules::{Closing, Split};
pub use self::unfinished::{Failures, extent};
use crate::limits;
use crate::middle::grammar::{Comment, Grammar, ModeId, Reservation, Token, TokenId};

/// Each takes a bit for every byte that is read again.
const MAX_LOOPING_STATES: usize = 32;

#[derive(Debug)]
pub struct Automaton {
    /// Indexed by `ModeId`.
    pub modes: Vec<Dfa>,
    pub conditionals: Vec<Conditional>,
    pub layout: Option<LayoutRules>,
    /// Finds the longest opener where one of a comment begins one of an `@until`.
    pub openers: Option<Dfa>,
    pub keywords: Keywords,
    /// Indexed by `ContextId`.
    pub contexts: Vec<Split>,
    /// Indexed by `UntilId`.
    pub closings: Vec<Closing>,
    /// How many states have a number in `looping`.
    pub looping_states: usize,
    pub failures: Failures,
}

impl Automaton {
    /// `None` if it would be too large.
    pub fn build(grammar: &Grammar, report: &mut Report) -> Option<Self> {
        let result = Self::try_build(grammar, report);
        result.map_err(|TooLarge(culprit)| report.add(too_large(grammar, culprit))).ok()
    }

    fn try_build(grammar: &Grammar, report: &mut Report) -> Result<Self, TooLarge> {
        let mut tokens = vec![Vec::new(); grammar.modes.len()];
        grammar.token_ids().for_each(|token| tokens[grammar[token].mode.0].push(token));
        let (mut builder, mut modes, mut openers) = (Builder::new(grammar), Vec::new(), None);
        lint::comments(grammar, report);
        let mut conditionals = Vec::new();
        for (mode, all) in (0..).map(ModeId).zip(tokens) {
            let classes = builder.classes(&all)?;
            let tokens: Vec<_> =
                all.iter().copied().filter(|&it| !grammar[it].is_conditional()).collect();
            let rules = builder.with_literals(&tokens, &classes)?;
            let dfa = builder.mode(&rules, report)?;
            if mode == ModeId::MAIN {
                openers = builder.openers(&rules)?;
            }
            lint::tokens_needing_carriage_return(grammar, &dfa, report);
            lint::hidden_tokens(grammar, &tokens, rules, &dfa, report);
            modes.push(dfa);
            conditionals.extend(builder.conditionals(&all, &classes, report)?);
        }
        let Builder { keywords, contexts, closings, .. } = builder;
        let failures = Failures::of(grammar, &modes);
        let of_main = conditionals.iter().filter(|it| it.mode == ModeId::MAIN).map(|it| &it.dfa);
        let layout = neighbours::layout_rules(grammar, &keywords, modes[..1].iter().chain(of_main));
        let mut automaton = Self {
            modes,
            conditionals,
            layout,
            openers,
            keywords,
            contexts,
            closings,
            looping_states: 0,
            failures,
        };
        if grammar.comments.iter().all(|comment| automaton.rivals_of(comment).is_none()) {
            automaton.openers = None;
        }
        automaton.number_looping_states();
        lint::overlapped_closers(grammar, &automaton, report);
        Ok(automaton)
    }

    fn number_looping_states(&mut self) {
        let conditionals = self.conditionals.iter_mut().map(|it| &mut it.dfa);
        for dfa in self.modes.iter_mut().chain(conditionals).chain(&mut self.openers) {
            for state in dfa.looping_states().iter().take(MAX_LOOPING_STATES - self.looping_states)
            {
                dfa.states[state.0].looping = Some(self.looping_states);
                self.looping_states += 1;
            }
        }
    }

    /// All automata that find tokens.
    pub fn of_tokens(&self) -> impl Iterator<Item = &Dfa> {
        self.modes.iter().chain(self.conditionals.iter().map(|it| &it.dfa))
    }

    pub fn main(&self) -> &Dfa {
        &self.modes[ModeId::MAIN.0]
    }

    /// The automaton of the openers, if a longer one begins with that of this comment.
    pub fn rivals_of(&self, comment: &Comment) -> Option<&Dfa> {
        let goes_on = |dfa: &&Dfa| dfa.after(&comment.open).is_some_and(|at| !at.edges.is_empty());
        self.openers.as_ref().filter(goes_on)
    }

    /// Gives each soft keyword the class that matches it.
    pub fn classify_soft_keywords(&self, grammar: &mut Grammar, report: &mut Report) {
        for (&class, keywords) in &self.keywords {
            if class >= grammar.invalid || grammar[class].is_conditional() {
                continue;
            }
            for (_, keyword) in keywords {
                if let Reservation::Soft { class: known } =
                    &mut grammar.tokens[keyword.0].reservation
                {
                    *known = Some(class);
                }
            }
        }
        let has_no_class = |token: &&Token| token.reservation == Reservation::Soft { class: None };
        for token in grammar.tokens.iter().filter(has_no_class) {
            let message = format!("no token class matches the soft keyword {}", token.spelling());
            let help = "elsewhere a soft keyword counts as a class such as `name = letter {letter}.`; declare one, or remove `@soft`";
            report.add(Diagnostic::error(token.span, message).help(help));
        }
    }

    /// The literal of this `class` that is spelt `text`, or else the class.
    pub fn classify(&self, class: TokenId, text: &str, grammar: &Grammar) -> TokenId {
        let mut keywords = self.keywords.get(&class).into_iter().flatten();
        keywords
            .find(|(keyword, _)| grammar.same_text(keyword, text))
            .map_or(class, |keyword| keyword.1)
    }

    /// The token for a line end inside a comment.
    pub fn line_end(&self, grammar: &Grammar) -> TokenId {
        let accept = self.main().accepts("\n").filter(|accept| accept.end == End::Here);
        accept.map_or(grammar.invalid, |accept| self.classify(accept.token, "\n", grammar))
    }
}

fn too_large(grammar: &Grammar, culprit: TokenId) -> Diagnostic {
    let (name, limit) = (grammar[culprit].spelling(), limits::STATES);
    let message = format!(
        "the scanner's automaton is too large: it outgrows its limit of {limit} states at `{name}`"
    );
    Diagnostic::error(grammar[culprit].span, message)
        .help("a loop followed by characters that it can also match multiplies the states; check those in an action")
}
