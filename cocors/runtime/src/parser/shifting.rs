//! The search's part in layout: each candidate reads the layout tokens that its own edits give,
//! and a line's indentation can be edited too.

use super::*;

/// So many open blocks, and so many lines ahead, suggest the indentation that was meant.
const NEAREST: usize = 4;

/// What a stretch knows of its lines.
#[derive(Default)]
pub struct Linings {
    /// For each token, the line that it or the next one with a text starts.
    lines: Vec<Option<Line>>,
    /// The lining before each token, up to that after the error. `None` before the anchor.
    unedited: Vec<Option<Lining>>,
}

impl<'src> Stretch<'_, 'src> {
    /// The first token is the parser's of this `number`.
    pub fn learn_lines(
        &mut self,
        anchor: &mut Anchor<'src>,
        number: usize,
        error: usize,
        rules: &LayoutRules,
    ) {
        anchor.advance(number, self.text, self.queue, rules);
        anchor.share_pragmas(number + self.next + 1, self.queue);
        let (first, mut lining) = (anchor.number - number, anchor.lining.clone());
        if first > error || self.symbol(first).is_none() {
            return;
        }
        let next = self.next_with_text(first, rules);
        self.linings.lines.resize(first, None);
        self.linings.lines.resize(next + 1, anchor.line);
        self.linings.unedited.resize(first, None);
        for at in first..=error + 1 {
            self.linings.unedited.push(Some(lining.clone()));
            if self.symbol(at).is_some() {
                lining.step(self.tokens[at], self.line(at, rules), self.text, rules, |_| true);
            }
        }
    }

    pub fn next_with_text(&mut self, mut index: usize, rules: &LayoutRules) -> usize {
        while self.symbol(index).is_some() && is_layout(self.tokens[index], self.text, rules) {
            index += 1;
        }
        index
    }

    pub fn line(&mut self, index: usize, rules: &LayoutRules) -> Option<Line> {
        while self.linings.lines.len() <= index {
            let first = self.linings.lines.len();
            let next = self.next_with_text(first, rules);
            let line =
                line_of(*self.tokens.get(next)?, self.end_before(first), self.text, self.queue);
            self.linings.lines.resize(next + 1, line);
        }
        self.linings.lines[index]
    }

    pub fn lining(&self, index: usize) -> Option<&Lining> {
        self.linings.unedited.get(index)?.as_ref()
    }

    /// Like `edited`, with the layout tokens that are due after the edit.
    pub fn laid_out(
        &mut self,
        range: Range<usize>,
        edit: &Edit,
        rules: &LayoutRules,
    ) -> Option<Vec<Symbol>> {
        let (mut lining, rest) = (self.lining(edit.at)?.clone(), edit.at + edit.delete);
        lining.edit(edit, self.line(edit.at, rules), rules);
        let mut symbols = self.symbols[range.start..edit.at].to_vec();
        symbols.extend(edit.insert.iter().map(|&kind| self.made_up(kind)));
        for index in rest..range.end {
            let Some(symbol) = self.symbol_after(edit, index) else { break };
            lining.step(self.tokens[index], self.line(index, rules), self.text, rules, |due| {
                symbols.push(due.map_or(symbol, Symbol::made_up));
                true
            });
        }
        Some(symbols)
    }

    /// Whether a line within brackets starts here that is no further indented than its block.
    /// A closer may well be missing before it, however far on the error shows.
    pub fn looks_like_a_statement(&mut self, index: usize, tables: &Tables<'_>) -> bool {
        let block = self.lining(index).filter(|it| it.layout.depth > 0).map(|it| it.layout.block);
        let line = block.and_then(|block| Some((self.line(index, tables.layout?)?, block.latest)));
        line.is_some_and(|(line, block)| !line.indentation.is_deeper_than(block))
    }
}

impl Search<'_, '_, '_> {
    /// Gives a first edit its lining, and says whether the user could make the edit as it is meant.
    /// No text stands between a line end and the indent or the dedents after it.
    pub fn suits_lines(&mut self, candidate: &mut Candidate) -> bool {
        let (Some(rules), edit) = (self.machine.tables.layout, &candidate.edit) else {
            return true;
        };
        if candidate.first.is_none() {
            candidate.lining = self.stretch.lining(edit.at).cloned();
        }
        let Some(lining) =
            candidate.lining.as_ref().filter(|_| edit.delete + edit.insert.len() > 0)
        else {
            return true;
        };
        // An opener that was made up was a bad guess if the lines that it has joined need mending.
        let before = self.stretch.tokens[edit.at.saturating_sub(1)];
        if lining.layout.depth > 0 && is_layout(before, self.stretch.text, rules) {
            return false;
        }
        let line = self.stretch.line(edit.at, rules);
        let due = line.and_then(|line| lining.clone().next_due(line, rules));
        let mut deleted = self.stretch.tokens[edit.at..edit.at + edit.delete].iter();
        let is_in_place =
            due.is_none() || edit.delete == 0 && (due == Some(rules.line_end) || self.is_unseen);
        is_in_place
            && !deleted.any(|&it| is_layout(it, self.stretch.text, rules))
            && lining.clone().edit(edit, line, rules)
    }

    /// The candidate's lining after its newest edit.
    pub fn lining_after(&mut self, candidate: &Candidate) -> Option<Lining> {
        let (rules, mut lining) = (self.machine.tables.layout?, candidate.lining.clone()?);
        lining.edit(&candidate.edit, self.stretch.line(candidate.edit.at, rules), rules);
        Some(lining)
    }

    /// Moves the threads over what stands in the place of the `symbol` at `index`.
    pub fn read_lined(
        &mut self,
        threads: &mut Vec<Thread>,
        lining: &mut Lining,
        symbol: Symbol,
        index: usize,
    ) -> bool {
        let Some(rules) = self.machine.tables.layout else { return false };
        let (token, line) = (self.stretch.tokens[index], self.stretch.line(index, rules));
        self.machine.work += 1;
        lining.step(token, line, self.stretch.text, rules, |due| {
            self.machine.advance(threads, &[due.map_or(symbol, Symbol::made_up)])
        })
    }

    /// Adds a candidate for each other indentation that may have been meant for the line that
    /// starts where this one stands.
    pub fn shift_line(&mut self, candidate: &Candidate) -> Option<()> {
        let (rules, at) = (self.machine.tables.layout?, candidate.edit.at);
        let layout = &candidate.lining.as_ref()?.layout;
        let is_at_start = layout.minds_indentation(false, rules);
        let line = self.stretch.line(at, rules).filter(|it| is_at_start && !it.is_end)?.indentation;
        let block = layout.block;
        let [short, long] = [Price::SHIFT, Price::LONG_SHIFT].map(|it| it + candidate.surcharge);
        let open = [&block].into_iter().chain(layout.outer.iter().rev()).take(NEAREST);
        let mut shifts = Vec::new();
        for to in open.map(|block| block.own) {
            shifts.extend([(to, Scope::Line, short), (to, Scope::Lines, long)]);
        }
        if layout.outer.last().is_some_and(|it| line.is_deeper_than(it.latest)) {
            // A slip in a block's first line can move that line, and so is the same mistake.
            let first = candidate.first.as_ref().and_then(|(edit, _)| self.stretch.lining(edit.at));
            let is_same = first.is_some_and(|it| it.is_in_first_line && it.layout.block == block);
            let price =
                if is_same && line < block.own { Price::default() } else { long + Price(1) };
            shifts.push((block.own, Scope::Block, price));
        }
        // A block that the line opens is as deep as a later line, or else 4 spaces or 1 deeper.
        let first = self.stretch.next_with_text(at, rules) + 1;
        let later = (first..first + HORIZON).filter_map(|index| self.stretch.line(index, rules));
        let mut deeper: Vec<_> = later
            .map(|it| it.indentation)
            .take_while(|it| it.is_deeper_than(block.latest))
            .collect();
        deeper.sort();
        deeper.dedup();
        deeper.truncate(NEAREST);
        deeper.extend([4, 1].map(|spaces| further(block.latest, spaces)));
        shifts.extend((0..).zip(deeper).map(|(rank, to)| (to, Scope::Line, short + Price(rank))));

        for (to, scope, price) in shifts.into_iter().filter(|shift| shift.0 != line) {
            let opens = to.is_deeper_than(block.latest);
            let distance = if opens { 0 } else { to.columns.abs_diff(line.columns).min(8) };
            self.add(Candidate {
                price: candidate.price + price + Price(distance as u32),
                edit: Edit { at, shift: Some(Shift { to, scope }), ..Edit::default() },
                surcharge: Price::default(),
                ..candidate.clone()
            });
        }
        Some(())
    }
}
