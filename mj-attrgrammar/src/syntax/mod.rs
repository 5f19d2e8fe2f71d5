//! One message for each mistake.
//!
//! The parser repairs each syntax error and goes on. Its repair need not be what the author meant,
//! so the messages that a wrong guess can explain are dropped here.

mod braces;
mod text;
mod unsupported;
mod wording;

use std::collections::HashSet;
use std::ops::Range;

use text::{Text, ends_construct};

use crate::MAX_ERRORS;
use crate::diagnostic::{Diagnostic, NO_MAIN, UNDECLARED};
use crate::parser::{Error, ErrorKind, Repair};
use crate::scanner::Kind;
use crate::sema::Sema;
use crate::span::Span;

/// Each patch costs one more pass over the text.
const MOST_PATCHES: usize = 8;

/// A syntax error, in terms of indexes into [`Text::tokens`].
struct Slip {
    error: Error,
    expected: Vec<Kind>,
    /// The token that does not fit.
    at: usize,
    /// The first token of its construct.
    start: usize,
    /// The tokens that the repair has skipped.
    skipped: Range<usize>,
    /// What the repair has added to the excess of `{` over `}`.
    braces_added: isize,
    /// The block of the method that it is in.
    body: Option<Span>,
}

impl Slip {
    fn all(text: &Text<'_>, errors: Vec<Error>, sema: &Sema<'_>) -> Vec<Slip> {
        let slip = |error: Error| {
            let (offset, at) = (error.span.start, text.token_at(error.span.start));
            let expected = match &error.kind {
                ErrorKind::Syntax { expected, .. } => expected.clone(),
                _ => Vec::new(),
            };
            let repair = error.repair.as_ref();
            let skipped = repair
                .map_or(at..at, |it| text.token_at(it.span.start)..text.token_at(it.span.end));
            let braces_added = braces::excess(repair.iter().flat_map(|r| r.kinds.clone()))
                - braces::excess(skipped.clone().map(|index| text.kind(index)));
            // A `}` that the repair has made up lies at the end of the token before.
            let before = at.checked_sub(1).map_or(0, |index| text.tokens[index].span().end);
            let inside = if braces_added < 0 { before } else { before + 1 }.min(offset + 1);
            let body = sema.bodies.get(sema.bodies.partition_point(|body| body.span.end < inside));
            let body = body.map(|body| body.span).filter(|body| body.start < before);
            let start = text.construct_start(at);
            Slip { error, expected, at, start, skipped, braces_added, body }
        };
        errors.into_iter().map(slip).collect()
    }

    fn inserted(&self) -> &[Kind] {
        self.error.repair.as_ref().map_or(&[], |repair| &repair.kinds)
    }

    /// Whether the parser has taken a name for a misspelt keyword, and says so in its own words.
    fn is_misspelling(&self, text: &Text<'_>) -> bool {
        let is_replaced = self.skipped == (self.at..self.at + 1) && self.inserted().len() == 1;
        is_replaced && text.is_name(self.at) && self.error.wanted.is_none()
    }

    /// A repair that lies before the error, if it can be made without moving any offset.
    fn patch(&self, text: &Text<'_>) -> Option<(Range<usize>, String)> {
        let Repair { span, text: new, .. } = self.error.repair.as_ref()?;
        let is_earlier = self.skipped.start < self.at || self.is_misspelling(text);
        // A sign can take the place of a blank.
        let is_sign = new.len() == 1 && !new.starts_with(char::is_alphanumeric);
        let has_blank = text.source[span.end..].starts_with(|c: char| c.is_ascii_whitespace());
        let room = span.start..span.end + usize::from(is_sign && has_blank);
        (is_earlier && new.len() <= room.len())
            .then(|| (room.clone(), format!("{new:0$}", room.len())))
    }

    fn is_only_a_brace(&self) -> bool {
        self.inserted().len() + self.skipped.len() == 1
    }

    /// Whether a line lacks only its final `;`.
    fn lacks_semicolon(&self, text: &Text<'_>) -> bool {
        self.skipped == (self.at..self.at)
            && self.inserted().starts_with(&[Kind::Semicolon])
            && text.line(self.at - 1) < text.line(self.at)
    }
}

/// The report for a faulty program. `parse` is what has given `sema` and `errors`.
pub fn report(
    source: &str,
    (sema, errors): (Sema<'_>, Vec<Error>),
    parse: impl Fn(&str) -> (Sema<'_>, Vec<Error>),
) -> Vec<Diagnostic> {
    let text = Text::new(source);
    let mut slips = Slip::all(&text, errors, &sema);
    let places = slips.iter().map(|slip| slip.error.span.start);
    let places = places.chain(sema.diagnostics.iter().map(|error| error.span.start));
    let unsupported = unsupported::first(&text, &sema.tab, places);
    let mut semantic = sema.diagnostics;

    reread(&text, &mut slips, &mut semantic, parse);
    let mut reported = sift(&text, &slips, semantic);
    if let Some((start, feature)) = unsupported {
        reported.retain(|earlier| earlier.span.start < start);
        reported.push(feature);
    }
    reported
}

/// A repair can lie before the error, as that of an unpaired brace mostly does. The actions have
/// then seen a misread text. So the repair is made in a copy, and what follows is read again.
fn reread(
    text: &Text<'_>,
    slips: &mut Vec<Slip>,
    semantic: &mut Vec<Diagnostic>,
    parse: impl Fn(&str) -> (Sema<'_>, Vec<Error>),
) {
    let (mut patched, mut index) = (text.source.to_owned(), 0);
    for _ in 0..MOST_PATCHES {
        let mut rest = slips.iter().enumerate().skip(index);
        let Some((next, (span, patch))) = rest.find_map(|(at, it)| Some((at, it.patch(text)?)))
        else {
            return;
        };
        patched.replace_range(span.clone(), &patch);
        let (sema, errors) = parse(&patched);
        index = next + 1;
        slips.truncate(index);
        slips.extend(
            Slip::all(text, errors, &sema).into_iter().filter(|it| it.error.span.start >= span.end),
        );
        *semantic = sema.diagnostics;
        // With so many errors left the text is no program, and each pass is slow.
        if slips.len() > MAX_ERRORS {
            return;
        }
    }
}

/// The messages that stand on their own.
fn sift(text: &Text<'_>, slips: &[Slip], semantic: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let excess = text.excess_braces();
    let mut damage = Damage::default();
    let mut misaligned = braces::first_misaligned_pair(text);
    let mut reported = Vec::new();
    // The braces that are still unpaired, and those that repairs have added with no such need.
    let (mut unpaired, mut guessed) = (excess, 0);
    for slip in slips {
        let offset = slip.error.span.start;
        if slip.expected.is_empty() || reported.len() > MAX_ERRORS {
            // A limit, or a comment without an end. Nothing is reported after it.
            reported.push(wording::describe(text, slip));
            damage.regions.push(text.line_start(slip.at.saturating_sub(1))..usize::MAX);
            break;
        }
        let takes_back_a_guess = slip.braces_added * guessed < 0 && slip.is_only_a_brace();
        let pairs_up = slip.braces_added * unpaired < 0 && !takes_back_a_guess;
        *if pairs_up { &mut unpaired } else { &mut guessed } += slip.braces_added;
        if !takes_back_a_guess && !damage.covers(offset, text.kind(slip.at)) {
            let diagnostic = wording::describe(text, slip);
            reported.push(if pairs_up {
                braces::explain(diagnostic, excess, misaligned.take())
            } else {
                diagnostic
            });
        }
        damage.add(text, slip);
    }
    damage.find_lost_names(text, &semantic);
    reported.extend(semantic.into_iter().filter(|diagnostic| !damage.explains(text, diagnostic)));
    reported
}

/// What the syntax errors so far can explain.
#[derive(Default)]
struct Damage<'src> {
    /// Ranges of bytes in which nothing else is reported.
    regions: Vec<Range<usize>>,
    /// Names in damaged declarations: they may be undeclared now, or have the wrong type.
    names: HashSet<&'src str>,
    /// The rest of each damaged method, where an `else` or a `break` may have lost its statement.
    tails: Vec<Range<usize>>,
    /// Where the names of damaged classes start.
    classes: Vec<usize>,
    /// Where declarations lack their names, as in `int , b;`.
    nameless: Vec<usize>,
}

impl<'src> Damage<'src> {
    fn add(&mut self, text: &Text<'src>, slip: &Slip) {
        let first = text.tokens[slip.start.min(text.construct_start(slip.skipped.start))];
        let found = text.tokens[slip.at];
        if slip.lacks_semicolon(text) {
            return self.regions.push(first.pos.max(text.line_start(slip.at - 1))..found.pos);
        }
        let last_skipped = slip.skipped.clone().next_back();
        // The whole line goes with a mistake, since a second message there would seldom be news.
        let last = text.end_after_line(last_skipped.unwrap_or(0).max(slip.at));
        let region = first.pos.min(text.line_start(slip.at))..text.tokens[last].span().end + 1;
        if self.regions.last().is_some_and(|known| known.end == region.end) {
            return;
        }
        self.regions.push(region);
        self.tails.extend(slip.body.map(|body| found.pos..body.end));
        if slip.body.is_none() && text.excess_braces() != 0 {
            // The class may have lost methods, which would be reported at its name.
            let class = (1..slip.at).rev().find(|&index| text.kind(index - 1) == Kind::Class);
            self.classes.extend(class.map(|name| text.tokens[name].pos));
        }
        if slip.body.is_none() || text.starts_declaration(slip.start) {
            // `int` and `char` are left out, unless as in `x int y;` one is declared by accident.
            let is_suspect = |&i: &usize| match text.tokens[i].val {
                "int" | "char" => i > slip.start && text.is_name(i - 1),
                _ => text.is_name(i),
            };
            self.names.extend((slip.start..=last).filter(is_suspect).map(|i| text.tokens[i].val));
            // Where a brace is lost, a statement only looks like the start of a declaration.
            let follows_type =
                slip.expected == [Kind::Ident, Kind::LBracket] && text.excess_braces() == 0;
            self.nameless.extend(follows_type.then_some(found.pos));
        }
    }

    /// The name that a declaration lacks is most likely the next one that is not declared.
    fn find_lost_names(&mut self, text: &Text<'src>, semantic: &[Diagnostic]) {
        for &place in &self.nameless {
            let later = semantic.iter().filter(|it| it.span.start > place);
            let undeclared = later.filter(|it| it.message.contains(UNDECLARED));
            let mut names = undeclared.map(|it| &text.source[it.span.clone()]);
            self.names.extend(names.find(|name| !self.names.contains(name)));
        }
    }

    fn covers(&self, offset: usize, kind: Kind) -> bool {
        let within = |ranges: &[Range<usize>]| ranges.iter().any(|range| range.contains(&offset));
        within(&self.regions)
            || matches!(kind, Kind::Else | Kind::Break | Kind::Continue | Kind::Case)
                && within(&self.tails)
    }

    fn explains(&self, text: &Text<'_>, diagnostic: &Diagnostic) -> bool {
        /// How many tokens to each side of a message can have a part in it.
        const REACH: usize = 40;
        let Range { start, end } = diagnostic.span;
        let at = text.token_at(start);
        let before = text.tokens[..at].iter().rev().take(REACH).take_while(|t| !ends_construct(t));
        let after = text.tokens[at..].iter().take(REACH).take_while(|t| !ends_construct(t));
        let is_suspect = |at: &Range<usize>| self.names.contains(&text.source[at.clone()]);
        self.covers(start, text.kind(at))
            || self.classes.contains(&start)
            || diagnostic.message == NO_MAIN && self.names.contains("main")
            || diagnostic
                .related
                .iter()
                .any(|(at, _)| is_suspect(at) && self.covers(at.start, Kind::Ident))
            || self.covers(end.saturating_sub(1), text.kind(at))
            || self.regions.first().is_some_and(|first| first.start < start)
                && before.chain(after).any(|token| self.names.contains(token.val))
    }
}
