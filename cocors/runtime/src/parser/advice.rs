//! Tells the user what a repair was: in words, and as an edit of the text.

use super::*;

/// An edit as the user is to make it.
pub struct Mend<'src> {
    /// The token before which, or in whose place, it is made.
    pub token: Token<'src>,
    /// The bytes that it removes. For a mere insertion, the empty range at its place.
    pub span: Range<usize>,
    pub deleted: usize,
    pub insert: Vec<Kind>,
    /// The token that the scanner could not finish, if that is the last to be deleted.
    pub broken: Option<Token<'src>>,
    /// Whether it gives a line the `;` or `,` that it lacks.
    pub is_separator: bool,
    // Only with layout:
    pub lines: LineMend,
}

impl<'src> Mend<'src> {
    pub fn new(edit: &Edit, stretch: &mut Stretch<'_, 'src>, tables: &Tables<'_>) -> Self {
        let (token, end) = (stretch.tokens[edit.at], stretch.end_before(edit.at + edit.delete));
        let start = if edit.delete > 0 || end == 0 { token.pos } else { end };
        let broken = stretch.broken_token(edit.at).filter(|it| it.0 + 1 == edit.at + edit.delete);
        let next = stretch.symbols[edit.at];
        let mut mend = Self {
            token,
            span: start..end.max(start),
            deleted: edit.delete,
            insert: edit.insert.clone(),
            broken: broken.map(|(index, _)| stretch.tokens[index]),
            is_separator: edit.delete == 0
                && matches!(edit.insert[..], [kind] if is_separator(tables, kind, next)),
            // Only with layout:
            lines: LineMend::default(),
        };
        // Only with layout:
        if let Some(rules) = tables.layout {
            mend.keep_lines(edit, stretch, rules);
        }
        mend
    }

    /// The keyword, if it mends a misspelt one.
    pub fn keyword(&self, tables: &Tables<'_>) -> Option<Kind> {
        keywords_like(tables, self.token)
            .find(|&keyword| self.deleted == 1 && self.insert == [keyword])
    }
}

impl<'src, P: Parse<'src>> Advice<'src> for P {}

pub trait Advice<'src>: Parse<'src> {
    /// Adds the edit to the error's advice, if it is a single one. `found` is the token at fault.
    fn explain_edit(
        &self,
        error: &mut Error,
        expected: &Expected<'_>,
        found: Token<'src>,
        mend: &Mend<'src>,
    ) {
        let (tables, state, is_here) = (self.tables(), self.view(), mend.token.pos == found.pos);
        // Only with layout:
        if let Some(shift) = mend.lines.shift {
            let (line, _) = state.lines.locate(state.text, mend.token.pos);
            let which =
                if line == error.line { "this line".into() } else { format!("line {line}") };
            return advise(error, &format!("{which} {}", shift_advice(shift)));
        }
        // A name or a number is a whole expression, but a bracket is only the start of one.
        // Nor does anyone call the bracket of a call an operator.
        let is_operator = |kind| {
            expected.is_among_operators(kind) && !tables.sample_of(kind).ends_with(['(', '[', '{'])
        };
        let name = |kind| match !is_here || tables.is_literal(kind) && !is_operator(kind) {
            true => (tables.describe)(kind),
            false => expected.name(kind),
        };
        let Token { kind, val, pos } = mend.token;
        let mut shown = if val.is_empty() { (tables.describe)(kind) } else { quoted(val) };
        if !is_here {
            let (line, col) = state.lines.locate(state.text, pos);
            let bare = ["the ", "a ", "an "].iter().find_map(|article| shown.strip_prefix(article));
            shown = format!("the {} at {line}:{col}", bare.unwrap_or(&shown));
        }
        let advice = match (&mend.insert[..], mend.deleted) {
            _ if found.kind == tables.invalid || error.advice.is_some() => return,
            (&[kind], 0) => format!("missing {} before {shown}", name(kind)),
            (&[kind], 1) => format!("replace {shown} with {}", name(kind)),
            ([], 1) => format!("remove {shown}"),
            _ => return,
        };
        // Where nothing else could have come, what is missing says it all.
        if is_here && mend.deleted == 0 && expected.names() == [name(mend.insert[0])] {
            (error.message, error.problem, error.wanted) = (advice.clone(), advice, None);
        } else {
            advise(error, &advice);
        }
    }

    /// The error for a `name` that was meant to be the `keyword`.
    fn misspelling(&self, name: Token<'src>, keyword: Kind, expected: &mut Expected<'_>) -> Error {
        expected.remove(name.kind);
        let (wrong, right) = (quoted(name.val), (self.tables().describe)(keyword));
        let kind = ErrorKind::Syntax { expected: expected.kinds(), found: name.kind };
        let mut error =
            self.view().error(name.span(), format!("{wrong} seems to be a misspelt {right}"), kind);
        advise(&mut error, &format!("replace {wrong} with {right}"));
        error
    }

    fn repair_of(&self, mend: &Mend<'src>) -> Repair {
        let (tables, text, span) = (self.tables(), self.view().text, mend.span.clone());
        let mut samples: Vec<_> = mend.insert.iter().map(|&kind| tables.sample_of(kind)).collect();
        // Only with layout:
        if let Some(rules) = tables.layout {
            let line_ends =
                samples.iter_mut().zip(&mend.insert).filter(|it| *it.1 == rules.line_end);
            line_ends.for_each(|(sample, _)| *sample = &mend.lines.line_break);
            if let Some(text) = mend.lines.text.clone() {
                return Repair { span, kinds: Vec::new(), text };
            }
        }
        // A string that lacks its closer keeps its text, less what is inserted after it.
        let closed = mend.broken.filter(|&broken| broken == mend.token).and_then(|broken| {
            let fault = self.view().queue.fault(broken).filter(|it| it.span.start == broken.pos)?;
            let (class, after) =
                samples.split_first().filter(|_| fault.class == mend.insert.first().copied())?;
            let closer = class.chars().next_back().filter(|&last| broken.val.starts_with(last))?;
            let strip = |rest: &'src str, sample: &&str| {
                rest[1..].trim_end().strip_suffix(*sample).map_or(rest, |kept| &rest[..=kept.len()])
            };
            closer.is_ascii().then(|| {
                format!("{}{closer}", after.iter().rev().fold(broken.val, strip).trim_end())
            })
        });
        if let Some(closed) = &closed {
            samples[0] = closed;
        }
        let (mut replacement, mut last) =
            (String::new(), text.get(..span.start).and_then(|before| before.chars().next_back()));
        for sample in samples {
            replacement += gap(last, sample);
            replacement += sample;
            last = sample.chars().next_back().or(last);
        }
        replacement += gap(last, text.get(span.end..).unwrap_or_default());
        Repair { span, kinds: mend.insert.clone(), text: replacement }
    }

    /// A repair that gets no error of its own is part of the one before, unless that lies far back.
    fn join_last_repair(&mut self, next: Repair) {
        const LONGEST: usize = 1_000;
        let State { text, log: Log { errors, is_closed: false, .. }, .. } = self.own_state() else {
            return;
        };
        let Some(last) =
            errors.iter_mut().rev().take(LONGEST).find_map(|error| error.repair.as_mut())
        else {
            return;
        };
        let Some(between) = text
            .get(last.span.end..next.span.start)
            .filter(|_| next.span.end.abs_diff(last.span.start) <= LONGEST)
        else {
            return;
        };
        last.text += between;
        last.text += &next.text;
        last.kinds.extend(next.kinds);
        last.span.end = next.span.end;
    }
}

/// A blank, if `next` might otherwise be scanned as one token with what ends in `last`.
fn gap(last: Option<char>, next: &str) -> &'static str {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let is_sign = |c: char| c.is_ascii_punctuation() && !"(){},;\"'_".contains(c);
    let joins = |a: char, b: char| {
        is_word(a) && is_word(b)
            || is_sign(a) && is_sign(b)
            || a == '.' && b.is_numeric()
            || a.is_numeric() && b == '.'
    };
    if last.zip(next.chars().next()).is_some_and(|(a, b)| joins(a, b)) { " " } else { "" }
}
