//! Tells the user what a repair was: in words, and as an edit of the text.

use super::*;

impl<'src, P: Parse<'src>> Advice<'src> for P {}

pub trait Advice<'src>: Parse<'src> {
    /// Adds the edit to the error's advice, if it is a single one.
    fn explain_edit(
        &self,
        error: &mut Error,
        expected: &Expected<'_>,
        found: Token<'src>,
        edit: &Edit,
    ) {
        let tables = self.tables();
        // A name or a number is a whole expression, but a bracket is only the start of one.
        let name = |kind| match tables.is_literal(kind) && !expected.is_among_operators(kind) {
            true => (tables.describe)(kind),
            false => expected.name(kind),
        };
        let shown =
            if found.val.is_empty() { (tables.describe)(found.kind) } else { quoted(found.val) };
        let advice = match (&edit.insert[..], edit.delete) {
            _ if found.kind == tables.invalid || error.advice.is_some() => return,
            (&[kind], 0) => format!("missing {} before {shown}", name(kind)),
            (&[kind], 1) => format!("replace {shown} with {}", name(kind)),
            ([], 1) => format!("remove {shown}"),
            _ => return,
        };
        // Where nothing else could have come, what is missing says it all.
        if edit.delete == 0 && expected.names() == [name(edit.insert[0])] {
            (error.message, error.problem, error.wanted) = (advice.clone(), advice, None);
        } else {
            advise(error, &advice);
        }
    }

    fn repair_of(&self, edit: &Edit, span: Range<usize>) -> Repair {
        let (tables, text) = (self.tables(), self.view().text);
        let (mut replacement, mut last) =
            (String::new(), text.get(..span.start).and_then(|before| before.chars().next_back()));
        let samples = edit.insert.iter().map(|&kind| tables.sample_of(kind));
        for sample in samples {
            replacement += gap(last, sample);
            replacement += sample;
            last = sample.chars().next_back().or(last);
        }
        replacement += gap(last, text.get(span.end..).unwrap_or_default());
        Repair { span, kinds: edit.insert.clone(), text: replacement }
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
