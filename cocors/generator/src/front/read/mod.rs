//! Reads the text of a grammar into its [`syntax`](crate::front::syntax), with nom.
//!
//! This module reads the sections. After a fault it goes on at the next declaration,
//! so that one run finds the faults of all of them.

mod explain;
mod fault;
pub mod host_text;
mod lexical;
mod productions;
mod scanner_spec;

use cocors_kit::{Diagnostic, Report, Severity, Source, Span};
use nom::branch::alt;
use nom::character::complete::anychar;
use nom::combinator::{eof, opt, peek, recognize, value};
use nom::multi::{many_m_n, many1_count};
use nom::sequence::{preceded, terminated};
use nom::{Err, Parser};

pub use self::explain::OLD_COMMENT;
use self::fault::{Fault, Parsed, Problem};
use self::host_text::{
    Piece, action, attributes, declarations, parameters, pieces, resolver, when,
};
use self::lexical::{
    FULL_STOP, alias, any_at_word, expect, full_stop, keyword, literal, name, sign, skip_trivia,
    trivia, word,
};
use crate::front::syntax::{Case, File, TokenDecl};
use crate::limits;

const DECLARATION_WORDS: [&str; 3] = ["@fragment", "@mode", "@soft"];
const SECTIONS: [&str; 7] =
    ["IGNORECASE", "CHARACTERS", "TOKENS", "PRAGMAS", "COMMENTS", "IGNORE", "PRODUCTIONS"];

/// The grammar as written, unless it has syntax errors.
pub fn read<'a>(source: &'a Source, report: &mut Report) -> Option<File<'a>> {
    if source.text().len() > limits::GRAMMAR_BYTES {
        let message = format!("the grammar is larger than {} MiB", limits::GRAMMAR_BYTES >> 20);
        report.add(Diagnostic::error(Span::default(), message));
        return None;
    }
    let mut reader = Reader { source, report, file: File::default(), rest: source.text() };
    reader.sections()?;
    (!reader.report.has(Severity::Error)).then_some(reader.file)
}

/// Its methods give `None` when a fault has been reported and reading cannot go on.
struct Reader<'a, 'r> {
    source: &'a Source,
    report: &'r mut Report,
    file: File<'a>,
    rest: &'a str,
}

impl<'a> Reader<'a, '_> {
    fn sections(&mut self) -> Option<()> {
        self.file.preamble = self.host_code(&["COMPILER"])?;
        if self.rest.is_empty() {
            let error = Diagnostic::error(Span::default(), "this is not a Cocol/R grammar");
            self.report.add(error.help("a grammar starts with `COMPILER` and its name"));
            return None;
        }
        self.file.name = self.take(preceded(word, expect("the grammar's name", name)))?;
        (self.file.lifetimes, self.file.parameters) = self.accept(parameters(self.rest))?;
        self.file.members = self.host_code(&SECTIONS)?;
        let grammar = self.rest;
        self.scanner_sections()?;
        self.take(expect("`PRODUCTIONS`", keyword("PRODUCTIONS")))?;
        self.file.productions = self.list(productions::production)?;
        self.take(expect("a production or `END`", keyword("END")))?;
        self.file.end_name = self.take(expect("the grammar's name", name))?;
        self.take(full_stop)?;
        self.warn_of_guesses(grammar);
        self.take(expect("the end of the file", eof)).map(drop)
    }

    /// They may come in any order, and more than once.
    fn scanner_sections(&mut self) -> Option<()> {
        loop {
            self.skip_remarks()?;
            let Ok((after, title)) = word(self.rest) else { return Some(()) };
            match title {
                "IGNORECASE" => (self.rest, self.file.case) = (after, Case::Ignored),
                "CHARACTERS" => {
                    self.rest = after;
                    let sets = self.list(scanner_spec::set_decl)?;
                    self.file.sets.extend(sets);
                }
                "TOKENS" => {
                    self.rest = after;
                    let tokens = self.modes(scanner_spec::token_decls)?;
                    self.file.tokens.extend(tokens);
                }
                "PRAGMAS" => {
                    self.rest = after;
                    let pragmas = self.modes(scanner_spec::pragma_decls)?;
                    self.file.pragmas.extend(pragmas);
                }
                "COMMENTS" => {
                    let comments = self.list(scanner_spec::comment_decl)?;
                    self.file.comments.extend(comments);
                }
                "IGNORE" => {
                    let ignored = self.list(scanner_spec::ignore_decl)?;
                    self.file.ignored.extend(ignored);
                }
                _ => return Some(()),
            }
        }
    }

    /// A character whose encoding was guessed matters only in a literal.
    fn warn_of_guesses(&mut self, mut grammar: &'a str) {
        if !self.source.guessed(0..self.source.text().len()) {
            return;
        }
        let mut literals = Vec::new();
        let mut code = [&self.file.preamble[..], &self.file.members].concat();
        while let Ok((rest, item)) = item(grammar) {
            match item {
                Item::HostCode(text) => code.push(text),
                Item::Literal(text) => literals.push(text),
                Item::Other => {}
            }
            grammar = rest;
        }
        let strings =
            code.into_iter().flat_map(pieces).filter(|(_, piece)| *piece == Piece::Quoted);
        literals.extend(strings.map(|(text, _)| text));
        let warnings =
            literals.iter().filter_map(|text| self.source.guess_warning(self.source.span_of(text)));
        warnings.for_each(|warning| self.report.add(warning));
    }

    /// Declarations, each with the `@mode` that it stands under.
    fn modes(
        &mut self,
        item: fn(&'a str) -> Parsed<'a, Vec<TokenDecl<'a>>>,
    ) -> Option<Vec<TokenDecl<'a>>> {
        let (mut decls, mut mode) = (Vec::new(), None);
        loop {
            let found = self.list(item)?.into_iter().flatten();
            decls.extend(found.map(|decl| TokenDecl { mode, ..decl }));
            mode = self.take(opt(scanner_spec::mode))?;
            let Some(name) = mode else { return Some(decls) };
            self.file.modes.push(name);
        }
    }

    fn host_code(&mut self, ends: &[&str]) -> Option<Vec<&'a str>> {
        let result = declarations(self.rest, ends);
        let found = self.accept(result)?;
        self.file.directives.extend(found.directives);
        Some(found.code)
    }

    fn list<T>(&mut self, item: fn(&'a str) -> Parsed<'a, T>) -> Option<Vec<T>> {
        let mut items = Vec::new();
        loop {
            self.skip_remarks()?;
            match item(self.rest) {
                Ok((rest, item)) => {
                    items.push(item);
                    self.rest = rest;
                }
                Err(Err::Failure(fault)) => self.recover(&fault)?,
                // No section starts with `@`, so this one is not over yet.
                Err(_) if any_at_word(self.rest).is_ok_and(|(_, word)| word != "@mode") => {
                    let problem = Problem::Expected("a declaration of this section");
                    self.recover(&Fault { at: self.rest, problem })?;
                }
                Err(_) => return Some(items),
            }
        }
    }

    fn take<T>(
        &mut self,
        mut parser: impl Parser<&'a str, Output = T, Error = Fault<'a>>,
    ) -> Option<T> {
        self.skip_remarks()?;
        let result = parser.parse(self.rest);
        self.accept(result)
    }

    fn skip_remarks(&mut self) -> Option<()> {
        let remarks = self.accept(trivia(self.rest))?;
        self.file.directives.extend(remarks.into_iter().filter(|remark| remark.starts_with('$')));
        Some(())
    }

    fn accept<T>(&mut self, result: Parsed<'a, T>) -> Option<T> {
        match result {
            Ok((rest, value)) => {
                self.rest = rest;
                return Some(value);
            }
            Err(Err::Error(fault) | Err::Failure(fault)) => {
                self.report.add(fault.to_diagnostic(self.source));
            }
            Err(Err::Incomplete(_)) => unreachable!("only nom's complete parsers are used"),
        }
        None
    }

    /// Reports a fault in the declaration at `self.rest`, and moves to the next declaration.
    fn recover(&mut self, fault: &Fault<'a>) -> Option<()> {
        let next = next_declaration(self.rest);
        // Without its full stop a declaration runs on into the next, where the fault then shows.
        let ran_on = |next: &&str| skip_trivia(next).len() >= fault.at.len();
        self.report.add(match next.filter(ran_on) {
            Some(next) if fault.problem == Problem::Expected(FULL_STOP) => {
                let end = self.source.span_of(&next[..0]);
                let error = Diagnostic::error(end, "missing `.` at the end of a declaration");
                error.label("add `.` here").fix(end, ".")
            }
            _ => fault.to_diagnostic(self.source),
        });
        self.rest = next.filter(|_| !self.report.is_full(Severity::Error))?;
        Some(())
    }
}

/// What a grammar is made of, where its syntax does not matter.
#[derive(Clone)]
enum Item<'a> {
    HostCode(&'a str),
    Literal(&'a str),
    Other,
}

fn item(input: &str) -> Parsed<'_, Item<'_>> {
    let item = alt((
        alt((action, attributes, resolver, when)).map(Item::HostCode),
        literal.map(|literal| Item::Literal(literal.text)),
        value(Item::Other, alt((any_at_word, word, recognize(anychar)))),
    ));
    preceded(trivia, item).parse(input)
}

/// Where the declaration after the one at `input` starts, if that can be told.
fn next_declaration(input: &str) -> Option<&str> {
    // The name after a mark belongs to this declaration.
    let marks = many1_count(alt((recognize(alias), any_at_word)));
    let mut rest = terminated(marks, peek(name)).parse(input).map_or(input, |(rest, _)| rest);
    loop {
        rest = match item(rest) {
            Ok((after, _)) => after,
            // A faulty string ends with its line. Nothing is known after unclosed host code.
            Err(_) if skip_trivia(rest).starts_with(['"', '\'']) => {
                skip_trivia(rest).trim_start_matches(|c| c != '\n')
            }
            Err(_) => return None,
        };
        let at_section =
            word(rest).is_ok_and(|(_, word)| word == "END" || SECTIONS.contains(&word));
        let at_word = any_at_word(rest).is_ok_and(|(_, word)| DECLARATION_WORDS.contains(&word));
        // With no name and `=` after it, an `@as` is misplaced in this declaration.
        let marks = many_m_n(0, 2, productions::mark);
        let mut left_side = (marks, name, opt(attributes), opt(action), sign("="));
        if at_section || at_word || left_side.parse(rest).is_ok() {
            return Some(rest);
        }
    }
}
