//! Trying a grammar on a text, as `cocors tokens` and `cocors parse` do.

use cocors_generator::Model;
use cocors_generator::middle::grammar::{Definition, TokenId};
use cocors_generator::wording::{UNCLOSED_COMMENT, look_alike, quoted};
use cocors_kit::{Diagnostic, Report, Severity, Span};
use cocors_runtime::parser::{Error, ErrorKind, Kind, Scan, describe_token};

use crate::interpret::{self, Ambiguity, Scanner, Visitor};

/// A note on the grammar, if it has tokens that no trial can find.
pub fn missing_scanner(model: &Model) -> Option<Diagnostic> {
    let mut tokens = model.grammar.tokens.iter();
    let token = tokens.find(|token| matches!(token.definition, Definition::External))?;
    let text =
        "tokens without a definition are never found here, as they need a hand-written scanner";
    Some(Diagnostic::new(Severity::Note, token.span, text))
}

/// A token of the text.
#[derive(Debug)]
pub struct Scanned {
    pub token: TokenId,
    pub span: Span,
    /// Lines and columns count characters from 1.
    pub line: usize,
    pub column: usize,
    /// `ident "x"`, or just `"while"` for a literal without a name.
    pub description: String,
}

/// The tokens of a text, one by one.
pub struct Tokens<'a> {
    model: &'a Model,
    text: &'a str,
    scanner: Scanner<'a>,
    /// Where the last token starts. Places are counted on from there, since a line can be very long.
    start: usize,
    line: usize,
    column: usize,
    report: Report,
}

impl<'a> Tokens<'a> {
    pub fn new(model: &'a Model, text: &'a str) -> Self {
        let (scanner, report) = (Scanner::new(model, text), Report::default());
        Self { model, text, scanner, start: 0, line: 1, column: 1, report }
    }

    /// Those of the tokens so far.
    pub fn errors(mut self) -> Vec<Diagnostic> {
        if let Some(start) = self.scanner.unclosed_comment() {
            let message = self.scanner.explanation().unwrap_or(UNCLOSED_COMMENT.into());
            self.report.add(Diagnostic::error(start..self.text.len(), message));
        }
        self.report.finish()
    }
}

impl Iterator for Tokens<'_> {
    type Item = Scanned;

    fn next(&mut self) -> Option<Scanned> {
        let token = Some(self.scanner.scan()).filter(|token| token.kind != Kind::Eof)?;
        let (id, span, grammar) = (TokenId(token.kind.0), token.span().into(), &self.model.grammar);
        for c in self.text[self.start..token.pos].chars() {
            self.line += usize::from(c == '\n');
            self.column = if c == '\n' { 1 } else { self.column + 1 };
        }
        self.start = token.pos;
        if id == grammar.invalid && self.scanner.unclosed_comment().is_none() {
            let mut error = match self.scanner.fault_of(token) {
                Some(fault) => Diagnostic::error(fault.span, fault.words),
                None => {
                    Diagnostic::error(span, format!("{} is not a valid token", quoted(token.val)))
                }
            };
            error.help = token.val.chars().find_map(look_alike);
            self.report.add(error);
        }
        let description = describe_token(&grammar[id].spelling(), token.val);
        Some(Scanned { token: id, span, line: self.line, column: self.column, description })
    }
}

/// What a parse has found.
#[derive(Debug)]
pub struct Verdict {
    /// In the text.
    pub errors: Vec<Diagnostic>,
    /// In the text too: where it has a second reading.
    pub ambiguities: Vec<Diagnostic>,
    /// In the grammar: the resolvers that the parser has had to guess at.
    pub notes: Vec<Diagnostic>,
}

/// Parses `text` as the generated parser would, and shows `visitor` its tree.
pub fn parse(model: &Model, text: &str, visitor: Visitor) -> Verdict {
    let recovery = model.grammar.directives.recovery;
    let outcome = interpret::parse(model, recovery, text, Scanner::new(model, text), visitor);
    let note = |&resolver: &Span| {
        Diagnostic::new(Severity::Note, resolver, "this resolver cannot be run here")
            .help("later tokens have decided in its place, and it counted as true where they allow both ways")
    };
    let ambiguity = |&Ambiguity { token, alternative }: &Ambiguity| {
        let mut productions = model.grammar.productions.iter();
        let name =
            productions.rfind(|it| it.span.start <= alternative.start).map_or("", |it| &it.name);
        Diagnostic::new(
            Severity::Note,
            token,
            format!("from here on, the text has two readings in `{name}`"),
        )
        .help("the first alternative wins, and an option or a loop is entered")
    };
    Verdict {
        ambiguities: outcome.ambiguities.iter().map(ambiguity).collect(),
        errors: outcome.errors.iter().map(|error| explain(error, model, text)).collect(),
        notes: outcome.resolvers_met.iter().map(note).collect(),
    }
}

/// A new grammar's first input mostly ends with a line break, which it does not skip yet.
fn explain(error: &Error, model: &Model, text: &str) -> Diagnostic {
    let (grammar, diagnostic) = (&model.grammar, interpret::diagnostic(error));
    let ErrorKind::Syntax { found, .. } = error.kind else { return diagnostic };
    match text.get(error.span.clone()).map(str::parse) {
        Some(Ok(blank @ ('\t' | '\r' | '\n')))
            if found.0 == grammar.invalid.0 && !grammar.ignored.contains(blank) =>
        {
            diagnostic.help(
                r"to skip line ends and tabs, put `IGNORE '\t' + '\r' + '\n'` before PRODUCTIONS",
            )
        }
        _ => diagnostic,
    }
}
