//! What the editor shows about the name or the word under the cursor.

use cocors_generator::front::host::Host;
use cocors_generator::front::read::read;
use cocors_generator::front::resolve::resolve;
use cocors_generator::middle::analyse::Sets;
use cocors_generator::middle::grammar::Grammar;
use cocors_generator::middle::token_set::TokenSet;
use cocors_kit::{Report, Source, Span};

use super::index::{Index, Kind};
use super::{Findings, words};

/// Markdown, and the text that it is about.
pub fn hover(findings: &Findings, source: &Source, offset: usize) -> Option<(String, Span)> {
    let index = findings.index(source);
    let Some(mention) = index.mention_at(offset) else {
        let item = index.items.iter().find(|item| item.span.range().contains(&offset))?;
        let mut words = source.slice(item.span).split('(');
        return Some((words::named(words.next()?.trim_end())?.meaning.into(), item.span));
    };
    let declared = index.declaration_of(mention, source)?;
    let is_production = declared.kind == Kind::Production;
    let shown = source.slice(if is_production { declared.head } else { declared.whole });
    let fence = fence(shown, 3);
    let mut text = format!("{fence}atg\n{shown}\n{fence}");
    if is_production {
        let name = source.slice(declared.name.span);
        let facts = match &findings.model {
            Some(model) => sets_of(name, &model.grammar, &model.sets),
            None => readable_part(index, source).and_then(|grammar| {
                let sets = sets_of(name, &grammar, &Sets::of(&grammar))?;
                Some(sets + "\n\n*The grammar has errors, so the sets may be incomplete.*")
            }),
        };
        text += &facts.unwrap_or_default();
    }
    Some((text, mention.span))
}

/// More backticks than `code` has in a row.
fn fence(code: &str, least: usize) -> String {
    let longest = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

fn sets_of(name: &str, grammar: &Grammar, sets: &Sets) -> Option<String> {
    let id = grammar.production_ids().find(|&id| grammar[id].name == name)?;
    let listed = |set: &TokenSet| {
        let tokens: Vec<_> = set.iter().map(|token| grammar[token].spelling()).collect();
        let (tokens, fence) = (tokens.join(" "), fence(&tokens.concat(), 1));
        if tokens.is_empty() { "none".into() } else { format!("{fence}{tokens}{fence}") }
    };
    let empty = if sets.deletable[id.0] { "; it can be empty" } else { "" };
    let (first, follow) = (listed(&sets.first[id.0]), listed(&sets.follow[id.0]));
    Some(format!("\n\nFIRST: {first}{empty}\n\nFOLLOW: {follow}"))
}

/// The grammar without the declarations that have syntax errors. Blanks take their place, so
/// that the index still fits the text.
fn readable_part(index: &Index, source: &Source) -> Option<Grammar> {
    const ATTEMPTS: usize = 8;
    let (name, last) = (index.mentions.first()?.span, index.declarations.last()?.whole);
    let mut text = format!("{}\nEND {}.", &source.text()[..last.end], source.slice(name));
    // Without its full stop, a production would have its error in the next.
    let productions = index.declarations.iter().filter(|found| found.kind == Kind::Production);
    let mut faulty: Vec<Span> =
        productions.map(|found| found.whole).filter(|&s| !source.slice(s).ends_with('.')).collect();
    for _ in 0..ATTEMPTS {
        for span in faulty {
            text.replace_range(span.range(), &" ".repeat(span.range().len()));
        }
        let (mended, mut report) =
            (Source::verbatim(String::new(), text.clone()), Report::default());
        if let Some(file) = read(&mended, &mut report) {
            return resolve(&file, &mended, &mut Host::of(&file, &mended), &mut report);
        }
        // An error is in a declaration, or in stray text between two.
        let around = |at: usize| {
            let next = index.declarations.partition_point(|found| found.whole.start <= at);
            let end = index.declarations.get(next).map_or(last.end, |found| found.whole.start);
            let whole = index.declarations[next.checked_sub(1)?].whole;
            Some(if at <= whole.end { whole } else { Span { start: at.min(end), end } })
        };
        faulty = report.finish().iter().filter_map(|error| around(error.span().start)).collect();
    }
    None
}
