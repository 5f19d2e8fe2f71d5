//! `$name=value`, and the letters that ask for traces.

use cocors_kit::{Diagnostic, Report, Severity, Source, Span, closest};

use crate::middle::grammar::{
    Directives, Library, Lookahead, Output, Recovery, Spaces, TrailingInput,
};

pub fn resolve(written: &[&str], source: &Source, report: &mut Report) -> Directives {
    let mut found = Directives::default();
    for &directive in written {
        let span = source.span_of(directive);
        match directive[1..].split_once('=') {
            None if directive == "$no_std" => found.library = Library::CoreAndAlloc,
            None if directive == "$tree" => found.output = Output::Tree,
            // As in Coco/R, letters that name no trace do nothing.
            None if meant(directive).is_none() => found.trace_switches += &directive[1..],
            Some(("checkEOF", "true")) => found.trailing_input = TrailingInput::Refused,
            Some(("checkEOF", "false")) => found.trailing_input = TrailingInput::Allowed,
            Some(("skipSpaces", "true")) => found.spaces = Spaces::Skipped,
            Some(("skipSpaces", "false")) => found.spaces = Spaces::Kept,
            Some(("recovery", "auto")) => found.recovery = Recovery::Auto,
            Some(("lookahead", "auto")) => found.lookahead = Lookahead::Auto,
            Some((name @ ("namespace" | "package"), _)) => report.add(
                Diagnostic::new(Severity::Note, span, format!("`${name}` has no effect"))
                    .help("in Rust, the `mod` declarations of the two files name their modules"),
            ),
            _ => report.add(unknown(directive, span)),
        }
    }
    found
}

/// The directive that this one is a slip for.
fn meant(directive: &str) -> Option<&'static str> {
    const KNOWN: [&str; 8] = [
        "$tree",
        "$lookahead=auto",
        "$recovery=auto",
        "$no_std",
        "$skipSpaces=false",
        "$skipSpaces=true",
        "$checkEOF=false",
        "$checkEOF=true",
    ];
    fn name(directive: &str) -> &str {
        directive.split_once('=').map_or(directive, |(name, _)| name)
    }
    closest(directive, KNOWN.into_iter()).or_else(|| {
        let nearest = closest(name(directive), KNOWN.into_iter().map(name));
        let nearest = nearest.unwrap_or(name(directive));
        KNOWN.into_iter().find(|known| name(known) == nearest)
    })
}

fn unknown(directive: &str, span: Span) -> Diagnostic {
    let warning = Diagnostic::warning(span, format!("unknown directive `{directive}` is ignored"));
    let joined = directive.replace([' ', '\t'], "");
    if joined != directive {
        warning.help(format!("a directive has no blanks: write `{joined}`")).fix(span, joined)
    } else if let Some(meant) = meant(directive) {
        warning.help(format!("did you mean `{meant}`?")).fix(span, meant)
    } else {
        warning.help(
            "the directives are `$recovery=auto`, `$lookahead=auto`, `$tree`, `$no_std`, `$skipSpaces=false`, `$checkEOF=false`, `$namespace=`, `$package=` and traces such as `$AF`",
        )
    }
}
