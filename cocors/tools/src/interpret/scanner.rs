//! Scans by walking the automaton. All else is done by the runtime of generated scanners.

use cocors_generator::Model;
use cocors_generator::middle::automaton::{Automaton, Dfa, End, Split, StateId, extent};
use cocors_generator::middle::grammar::{Case, Grammar, ModeId, Recovery, Switch, TokenId};
use cocors_runtime::parser::SetLayout;
use cocors_runtime::scanner::broken::Extent;
use cocors_runtime::scanner::comments::Comment;
use cocors_runtime::scanner::gaps::{Crossing, Gaps};
use cocors_runtime::scanner::input::{Input, Match, NO_MATCH};
use cocors_runtime::scanner::layout::{Layout, LayoutRules};
use cocors_runtime::scanner::modes::{ModeRules, Modes};
use cocors_runtime::scanner::rescan::Rescan;
use cocors_runtime::scanner::until::Until;
use cocors_runtime::scanner::{INVALID, Kind, Scan, Token, TokenFault};

#[derive(Clone)]
pub struct Scanner<'a> {
    grammar: &'a Grammar,
    automaton: &'a Automaton,
    input: Input<'a>,
    /// The end of the last comment, whose line ends count as tokens unless they are ignored.
    comment_end: usize,
    modes: Modes<ModeId>,
    extent: Extent,
    until: Until,
    rescan: Rescan,
    /// Without a `@line_end`, it only has the last token.
    gaps: Gaps,
}

impl<'a> Scan<'a> for Scanner<'a> {
    fn scan(&mut self) -> Token<'a> {
        let in_gap = match self.automaton.layout {
            Some(_) => self.token_in_any_gap(self.input.pos),
            None => self.skip_gap(),
        };
        let found = in_gap.unwrap_or_else(|| self.next_match());
        self.input.take(found)
    }

    fn unclosed_comment(&self) -> Option<usize> {
        self.input.unclosed
    }

    fn explanation(&self) -> Option<String> {
        self.input.explanation.clone()
    }

    fn fault_of(&self, invalid: Token<'_>) -> Option<TokenFault> {
        self.gaps.fault_of(invalid).or_else(|| self.modes.faults.get(&invalid.pos).cloned())
    }
}

impl SetLayout for Scanner<'_> {
    fn set_layout(&mut self, layout: Layout) {
        self.gaps.layout = layout;
    }
}

impl<'a> Crossing<'a> for Scanner<'a> {
    fn rules(&self) -> &'a LayoutRules {
        self.automaton.layout.as_ref().expect("only a grammar with a `@line_end` asks")
    }

    fn parts(&mut self) -> (&mut Input<'a>, &mut Gaps) {
        (&mut self.input, &mut self.gaps)
    }

    fn skip_gap(&mut self) -> Option<Match> {
        Some(match self.skip()? {
            (INVALID, end) => (Kind(self.grammar.invalid.0), end),
            line_end => self.completed(line_end),
        })
    }

    fn next_match(&mut self) -> Match {
        let found = self.longest_token();
        self.completed(found)
    }
}

impl<'a> Scanner<'a> {
    pub fn new(model: &'a Model, text: &'a str) -> Self {
        Self::with_recovery(model, model.grammar.directives.recovery, text)
    }

    /// The scanner that the grammar would have with this `recovery`.
    pub fn with_recovery(model: &'a Model, recovery: Recovery, text: &'a str) -> Self {
        let Model { grammar, automaton, .. } = model;
        Self {
            grammar,
            automaton,
            input: Input::new(text),
            comment_end: 0,
            modes: Modes::default(),
            extent: extent(grammar, recovery),
            until: Until::new(grammar.case == Case::Ignored),
            rescan: Rescan::new(automaton.looping_states),
            gaps: Gaps::default(),
        }
    }

    /// Changes the mode as the token says, and takes note of it.
    fn completed(&mut self, mut found: Match) -> Match {
        for switch in
            self.grammar.tokens.get(found.0.0).into_iter().flat_map(|token| &token.switches)
        {
            match *switch {
                Switch::Push(mode) => found = self.modes.push(mode, found, &mut self.input),
                Switch::Pop => self.modes.pop(),
            }
        }
        if found.0 == INVALID {
            found.0 = Kind(self.grammar.invalid.0);
        }
        match &self.automaton.layout {
            _ if self.grammar.is_pragma(TokenId(found.0.0)) => {}
            Some(rules) => self.gaps.layout.pass(found.0, rules),
            None => self.gaps.layout.last = found.0,
        }
        found
    }

    /// Skips blanks and comments. It stops early, with a token, at a line end inside a comment and
    /// at a comment that is never closed.
    fn skip(&mut self) -> Option<Match> {
        let (grammar, text) = (self.grammar, self.input.text);
        loop {
            let line_end =
                text.get(self.input.pos..self.comment_end).and_then(|rest| rest.find('\n'));
            if let Some(offset) = line_end.filter(|_| !grammar.ignored.contains('\n')) {
                self.input.pos += offset;
                return Some((Kind(self.automaton.line_end(grammar).0), self.input.pos + 1));
            }
            self.input.pos = self.input.pos.max(self.comment_end);
            if self.modes.current != ModeId::MAIN {
                return None;
            }
            let rest = text[self.input.pos..].trim_start_matches(|c| grammar.ignored.contains(c));
            self.input.pos = text.len() - rest.len();
            match self.comment()?.end(text.as_bytes(), self.input.pos) {
                Some(end) => self.comment_end = end,
                None => return Some(self.input.give_up(None)),
            }
        }
    }

    /// The comment that opens here, unless a token has a longer opener.
    fn comment(&mut self) -> Option<Comment<'a>> {
        self.grammar.comments.iter().find_map(|declared| {
            let comment = super::tables::comment(declared, self.grammar);
            let wins = |openers| longest(openers, &self.input, &mut self.rescan).1 == End::Comment;
            let opens = comment.opens_at(self.input.text.as_bytes(), self.input.pos);
            (opens && self.automaton.rivals_of(declared).is_none_or(wins)).then_some(comment)
        })
    }

    fn longest_token(&mut self) -> Match {
        let (automaton, input) = (self.automaton, &mut self.input);
        let (mode, last) = (self.modes.current, TokenId(self.gaps.layout.last.0));
        let mut conditionals = automaton.conditionals.iter().filter(|it| it.mode == mode);
        let conditional = conditionals
            .find(|it| it.after.contains(last) && it.firsts.contains(input.char_at(input.pos)));
        let dfa = conditional.map_or(&automaton.modes[mode.0], |it| &it.dfa);
        let (found, end) = longest(dfa, input, &mut self.rescan);
        if found.0 == INVALID || found.0 == Kind::Eof {
            let mode = &automaton.failures.modes[self.modes.current.0];
            let openers: Vec<_> = automaton.failures.openers.iter().map(|it| Kind(it.0)).collect();
            let (unfinished, is_within_line) = (&mode.unfinished[..], mode.is_within_line);
            let rules =
                ModeRules { unfinished, extent: self.extent, is_within_line, openers: &openers };
            return self.modes.unmatched(found, rules, input);
        }
        let end = match end {
            End::Here | End::Comment => found.1,
            End::Context(context) => split(&automaton.contexts[context.0], input, found.1),
            End::Closer(until) => {
                let closing = &automaton.closings[until.0];
                let tag_end = split(&closing.tag_end, input, found.1);
                let tag = split(&closing.tag_start, input, tag_end)..tag_end;
                return self.until.close(found, tag, &closing.closers, input);
            }
        };
        let text = &input.text[input.pos..end];
        (Kind(automaton.classify(TokenId(found.0.0), text, self.grammar).0), end)
    }
}

/// The longest text that `dfa` accepts at the input's position, and where its token ends.
fn longest(dfa: &Dfa, input: &Input, rescan: &mut Rescan) -> (Match, End) {
    let (mut at, mut pos) = (StateId::START, input.pos);
    let (mut last, mut end) = (NO_MATCH, End::Here);
    loop {
        let state = &dfa.states[at.0];
        if let Some(accept) = state.accept {
            (last, end) = ((Kind(accept.token.0), pos), accept.end);
        }
        let looping = state.looping.filter(|_| pos < rescan.end && last.0 != INVALID);
        if looping.is_some_and(|number| rescan.is_revisit(number, pos)) {
            return (last, end);
        }
        let next = input.text[pos..].chars().next();
        match next.and_then(|c| Some((dfa.step(at, c)?, pos + c.len_utf8()))) {
            Some(step) => (at, pos) = step,
            None => return (rescan.backs_up(input.back_up(last, pos), pos), end),
        }
    }
}

fn split(split: &Split, input: &Input, end: usize) -> usize {
    let run = |dfa| move |part| longest(dfa, &part, &mut Rescan::default()).0;
    match split {
        Split::FromStart(bytes) => input.pos + bytes,
        Split::FromEnd(bytes) => end - bytes,
        Split::Search { head, tail } => input.split(end, run(head), run(tail)),
    }
}
