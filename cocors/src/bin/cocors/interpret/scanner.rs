//! Scans by walking the automaton.

use std::collections::HashSet;

use cocors_generator::Model;
use cocors_generator::back::frames::scanner::{Kind, Scan, Token};
use cocors_generator::middle::automaton::{Accept, Context, Dfa, StateId};
use cocors_generator::middle::grammar::{Case, Comment, Nesting, TokenId};

pub struct Scanner<'a> {
    model: &'a Model,
    text: &'a str,
    pos: usize,
    /// The end of the last comment, whose line ends count as tokens unless they are ignored.
    comment_end: usize,
    /// States, each with a position from which it leads to no token.
    dead_ends: HashSet<(StateId, usize)>,
    unclosed_comment: Option<usize>,
}

/// The states that `dfa` passes on `text[start..]`, each with the position that it has reached.
fn walk<'a>(
    dfa: &'a Dfa,
    text: &'a str,
    start: usize,
) -> impl Iterator<Item = (StateId, usize)> + 'a {
    std::iter::successors(Some((StateId::START, start)), |&(state, pos)| {
        let c = text[pos..].chars().next()?;
        Some((dfa.step(state, c)?, pos + c.len_utf8()))
    })
}

impl<'a> Scan<'a> for Scanner<'a> {
    fn scan(&mut self) -> Token<'a> {
        self.next_token()
    }

    fn unclosed_comment(&self) -> Option<usize> {
        self.unclosed_comment
    }
}

impl<'a> Scanner<'a> {
    pub fn new(model: &'a Model, text: &'a str) -> Self {
        Self {
            model,
            text,
            pos: 0,
            comment_end: 0,
            dead_ends: HashSet::new(),
            unclosed_comment: None,
        }
    }

    fn next_token(&mut self) -> Token<'a> {
        let grammar = &self.model.grammar;
        loop {
            let line_end =
                self.text.get(self.pos..self.comment_end).and_then(|comment| comment.find('\n'));
            if let Some(offset) = line_end.filter(|_| !grammar.ignored.contains('\n')) {
                self.pos += offset;
                return self.take(self.model.automaton.line_end(grammar), self.pos + 1);
            }
            let rest = self.text[self.pos.max(self.comment_end)..]
                .trim_start_matches(|c| grammar.ignored.contains(c));
            self.pos = self.text.len() - rest.len();
            let Some(comment) =
                grammar.comments.iter().find(|comment| self.stands_at(self.pos, &comment.open))
            else {
                return self.longest_token();
            };
            let Some(end) = self.end_of(comment) else {
                self.unclosed_comment = Some(self.pos);
                return self.take(grammar.invalid, self.text.len());
            };
            self.comment_end = end;
        }
    }

    fn take(&mut self, kind: TokenId, end: usize) -> Token<'a> {
        let pos = std::mem::replace(&mut self.pos, end);
        Token { kind: Kind(kind.0), val: &self.text[pos..end], pos }
    }

    fn stands_at(&self, pos: usize, delimiter: &str) -> bool {
        let ignore_case = self.model.grammar.case == Case::Ignored;
        let found = self.text.get(pos..pos + delimiter.len());
        found.is_some_and(|found| {
            found == delimiter || ignore_case && found.eq_ignore_ascii_case(delimiter)
        })
    }

    fn end_of(&self, comment: &Comment) -> Option<usize> {
        let (mut pos, mut depth) = (self.pos + comment.open.len(), 1_usize);
        while depth > 0 {
            if self.stands_at(pos, &comment.close) {
                (pos, depth) = (pos + comment.close.len(), depth - 1);
            } else if comment.nesting == Nesting::Nested && self.stands_at(pos, &comment.open) {
                (pos, depth) = (pos + comment.open.len(), depth + 1);
            } else if pos < self.text.len() {
                pos += 1;
            } else {
                let ends_with_line = matches!(&*comment.close, "\n" | "\r\n" | "\r");
                return (ends_with_line && !self.text[self.pos..].contains('\n')).then_some(pos);
            }
        }
        Some(pos)
    }

    fn longest_token(&mut self) -> Token<'a> {
        const WORTH_NOTING: usize = 64;
        let Model { grammar, automaton, .. } = self.model;
        let (mut longest, mut stuck) = (None, self.pos);
        for (state, pos) in walk(&automaton.dfa, self.text, self.pos) {
            if longest.is_some() && self.dead_ends.contains(&(state, pos)) {
                break;
            }
            stuck = pos;
            longest = automaton.dfa.states[state.0].accept.map(|accept| (accept, pos)).or(longest);
        }
        let Some((accept, end)) = longest else {
            return match self.text[self.pos..].chars().next() {
                Some(first) => self.take(grammar.invalid, stuck.max(self.pos + first.len_utf8())),
                None => self.take(TokenId::EOF, stuck),
            };
        };
        if stuck > end + WORTH_NOTING {
            self.dead_ends.extend(
                walk(&automaton.dfa, &self.text[..stuck], self.pos).filter(|&(_, pos)| pos > end),
            );
        }
        let end = self.without_context(accept, end);
        self.take(automaton.classify(accept.token, &self.text[self.pos..end], grammar), end)
    }

    fn without_context(&self, accept: Accept, end: usize) -> usize {
        match accept.context.map(|context| &self.model.automaton.contexts[context.0]) {
            None => end,
            Some(Context::Bytes(bytes)) => end - bytes,
            Some(Context::Variable { head, context }) => {
                let heads = walk(head, &self.text[..end], self.pos)
                    .filter(|(state, _)| head.states[state.0].accept.is_some());
                let splits: Vec<_> = heads.map(|(_, pos)| pos).collect();
                splits
                    .into_iter()
                    .rfind(|&split| context.accepts(&self.text[split..end]).is_some())
                    .unwrap_or(end)
            }
        }
    }
}
