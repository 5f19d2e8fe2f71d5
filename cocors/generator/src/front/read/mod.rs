//! Reads the text of a grammar into its [`syntax`](crate::front::syntax), with nom.
//!
//! This module reads the sections. After a fault it goes on at the next declaration,
//! so that one run finds the faults of all of them.

mod explain;
mod fault;
pub mod host_text;
mod items;
mod layout;
mod lexical;
mod productions;
mod scanner_spec;

use cocors_kit::{Diagnostic, Report, Severity, Source, Span};
use nom::branch::alt;
use nom::combinator::{eof, fail};
use nom::sequence::preceded;
use nom::{Err, Parser};

pub use self::explain::OLD_COMMENT;
use self::fault::{Fault, Parsed, Problem};
use self::host_text::{Piece, declarations, parameters, pieces};
pub use self::items::Item;
use self::items::{items, items_of_declaration, starts_declaration};
pub use self::layout::{Declaration, Kind, Layout, salvage};
use self::lexical::{
    FULL_STOP, any_at_word, between, expect, full_stop, name, skip_trivia, trivia, word,
};
pub use self::lexical::{KEYWORDS, is_name, is_word_char};
use crate::front::syntax::{Case, File, TokenDecl};
use crate::limits;

const SECTIONS: [&str; 7] =
    ["IGNORECASE", "CHARACTERS", "TOKENS", "PRAGMAS", "COMMENTS", "IGNORE", "PRODUCTIONS"];

/// The grammar as written, unless it has syntax errors.
pub fn read<'a>(source: &'a Source, report: &mut Report) -> Option<File<'a>> {
    if source.text().len() > limits::GRAMMAR_BYTES {
        let message = format!("the grammar is larger than {} MiB", limits::GRAMMAR_BYTES >> 20);
        report.add(Diagnostic::error(Span::default(), message));
        return None;
    }
    let mut reader = Reader::new(source, report, AfterLoss::Stop);
    reader.grammar()?;
    (!reader.report.has(Severity::Error)).then_some(reader.file)
}

/// A part of a grammar.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Section {
    Head,
    Characters,
    Tokens,
    Pragmas,
    /// `COMMENTS`, `IGNORE` and `IGNORECASE`.
    Skipped,
    Productions,
    End,
}

impl Section {
    fn titled(word: &str) -> Option<Self> {
        Some(match word {
            "CHARACTERS" => Self::Characters,
            "TOKENS" => Self::Tokens,
            "PRAGMAS" => Self::Pragmas,
            "COMMENTS" | "IGNORE" | "IGNORECASE" => Self::Skipped,
            "PRODUCTIONS" => Self::Productions,
            "END" => Self::End,
            _ => return None,
        })
    }
}

/// What to do where the reader has lost its place: at unclosed host code, or at text that starts
/// no declaration.
#[derive(Clone, Copy, PartialEq, Eq)]
enum AfterLoss {
    /// More errors would mostly be false ones.
    Stop,
    /// An editor wants the names in the rest of the text.
    Guess,
}

/// Its methods give `None` when a fault has been reported and reading cannot go on.
struct Reader<'a, 'r> {
    source: &'a Source,
    report: &'r mut Report,
    after_loss: AfterLoss,
    file: File<'a>,
    rest: &'a str,
    /// The sections so far, each with its title.
    sections: Vec<(&'a str, Section)>,
    /// The text of each declaration so far, be it sound or broken.
    declared: Vec<(&'a str, Section)>,
    /// The `@mode` that tokens stand under.
    mode: Option<&'a str>,
}

impl<'a, 'r> Reader<'a, 'r> {
    fn new(source: &'a Source, report: &'r mut Report, after_loss: AfterLoss) -> Self {
        let (file, sections, declared, mode) = Default::default();
        let rest = source.text();
        Self { source, report, after_loss, file, rest, sections, declared, mode }
    }

    fn grammar(&mut self) -> Option<()> {
        self.preamble()?;
        self.heading()?;
        self.members()?;
        let body = self.rest;
        self.declarations()?;
        if self.section() != Section::End {
            let is_last = self.section() == Section::Productions;
            let missing = if is_last { "a production or `END`" } else { "`PRODUCTIONS`" };
            return self.take(expect(missing, fail()));
        }
        self.file.end_name = self.take(expect("the grammar's name", name))?;
        self.take(full_stop)?;
        self.warn_of_guesses(body);
        self.take(expect("the end of the file", eof)).map(drop)
    }

    fn preamble(&mut self) -> Option<()> {
        self.file.preamble = self.host_code(&["COMPILER"])?;
        Some(())
    }

    /// `COMPILER Name<'a>(parameters)`
    fn heading(&mut self) -> Option<()> {
        if self.rest.is_empty() {
            let error = Diagnostic::error(Span::default(), "this is not a Cocol/R grammar");
            self.report.add(error.help("a grammar starts with `COMPILER` and its name"));
            return None;
        }
        self.file.name = self.take(preceded(word, expect("the grammar's name", name)))?;
        (self.file.lifetimes, self.file.parameters) = self.accept(parameters(self.rest))?;
        Some(())
    }

    fn members(&mut self) -> Option<()> {
        self.file.members = self.host_code(&SECTIONS)?;
        Some(())
    }

    fn section(&self) -> Section {
        self.sections.last().map_or(Section::Head, |&(_, section)| section)
    }

    /// Reads sections and their declarations, up to `END` or to something that is neither.
    fn declarations(&mut self) -> Option<()> {
        while self.section() != Section::End {
            self.skip_remarks();
            if self.title() {
                continue;
            }
            // No section starts with `@`, so this one is not over yet.
            let goes_on = |rest: &str, after_loss| match after_loss {
                AfterLoss::Stop => any_at_word(rest).is_ok_and(|(_, word)| word != "@mode"),
                AfterLoss::Guess => !rest.is_empty(),
            };
            let next = match self.declaration() {
                Ok((rest, ())) => rest,
                Err(Err::Failure(fault)) => self.recover(&fault)?,
                Err(_) if goes_on(self.rest, self.after_loss) => {
                    let problem = Problem::Expected("a declaration of this section");
                    self.recover(&Fault { at: self.rest, problem })?
                }
                Err(_) => break,
            };
            self.declared.push((between(self.rest, next), self.section()));
            self.rest = next;
        }
        Some(())
    }

    /// Enters the section that starts here, and says whether it has read a word. The scanner's
    /// sections may come in any order, and more than once.
    fn title(&mut self) -> bool {
        let Ok((after, title)) = word(self.rest) else { return false };
        let Some(section) = Section::titled(title) else { return false };
        let is_in_order = (self.section() == Section::Productions) == (section == Section::End);
        if !is_in_order && self.after_loss == AfterLoss::Stop {
            return false;
        }
        self.sections.push((title, section));
        self.mode = None;
        match title {
            // These two are the start of a declaration as well.
            "COMMENTS" | "IGNORE" => return false,
            "IGNORECASE" => self.file.case = Case::Ignored,
            _ => {}
        }
        self.rest = after;
        true
    }

    /// Adds the declaration at `self.rest` to the file.
    fn declaration(&mut self) -> Parsed<'a, ()> {
        use scanner_spec::{comment_decl, ignore_decl, pragma_decls, set_decl, token_decls};
        let (section, input, mode) = (self.section(), self.rest, self.mode);
        let file = &mut self.file;
        let in_mode = |decl| TokenDecl { mode, ..decl };
        let heading = scanner_spec::mode.map(|name| {
            self.mode = Some(name);
            file.modes.push(name);
        });
        match section {
            Section::Characters => set_decl.map(|decl| file.sets.push(decl)).parse(input),
            Section::Tokens => {
                let add = |decls: Vec<_>| file.tokens.extend(decls.into_iter().map(in_mode));
                alt((token_decls.map(add), heading)).parse(input)
            }
            Section::Pragmas => {
                let add = |decls: Vec<_>| file.pragmas.extend(decls.into_iter().map(in_mode));
                alt((pragma_decls.map(add), heading)).parse(input)
            }
            Section::Skipped => {
                let comment = comment_decl.map(|decl| file.comments.push(decl));
                alt((comment, ignore_decl.map(|set| file.ignored.push(set)))).parse(input)
            }
            Section::Productions => {
                productions::production.map(|decl| file.productions.push(decl)).parse(input)
            }
            Section::Head | Section::End => fail().parse(input),
        }
    }

    /// A character whose encoding was guessed matters only in a literal.
    fn warn_of_guesses(&mut self, body: &'a str) {
        if !self.source.guessed(0..self.source.text().len()) {
            return;
        }
        let mut literals = Vec::new();
        let mut code = [&self.file.preamble[..], &self.file.members].concat();
        for (text, item) in items(body) {
            match item {
                Item::Code | Item::Attributes => code.push(text),
                Item::Literal | Item::Constant => literals.push(text),
                _ => {}
            }
        }
        let strings =
            code.into_iter().flat_map(pieces).filter(|(_, piece)| *piece == Piece::Quoted);
        literals.extend(strings.map(|(text, _)| text));
        let warnings =
            literals.iter().filter_map(|text| self.source.guess_warning(self.source.span_of(text)));
        warnings.for_each(|warning| self.report.add(warning));
    }

    fn host_code(&mut self, ends: &[&str]) -> Option<Vec<&'a str>> {
        let rest = self.rest;
        let Some(found) = self.accept(declarations(rest, ends)) else {
            // The best guess at its end is the first line that starts with one.
            let after = |(at, _): (usize, _)| rest[at + 1..].trim_start_matches([' ', '\t']);
            let mut lines = rest.match_indices('\n').map(after);
            let end = lines.find(|line| ends.iter().any(|end| line.starts_with(end)));
            self.rest = end.unwrap_or(&rest[rest.len()..]);
            return None;
        };
        self.file.directives.extend(found.directives);
        Some(found.code)
    }

    fn take<T>(
        &mut self,
        parser: impl Parser<&'a str, Output = T, Error = Fault<'a>>,
    ) -> Option<T> {
        self.skip_remarks();
        let result = preceded(trivia, parser).parse(self.rest);
        self.accept(result)
    }

    /// An unclosed comment stays, for the next parser to report.
    fn skip_remarks(&mut self) {
        let Ok((rest, remarks)) = trivia(self.rest) else { return };
        self.file.directives.extend(remarks.into_iter().filter(|remark| remark.starts_with('$')));
        self.rest = rest;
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

    /// Reports a fault in the declaration at `self.rest`, and finds where the next one starts.
    fn recover(&mut self, fault: &Fault<'a>) -> Option<&'a str> {
        let next = self.next_declaration();
        if self.after_loss == AfterLoss::Guess {
            return next.or(Some(&self.rest[self.rest.len()..]));
        }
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
        next.filter(|_| !self.report.is_full(Severity::Error))
    }

    /// Where the declaration after the faulty one at `self.rest` starts, if that can be told.
    fn next_declaration(&self) -> Option<&'a str> {
        let guesses = self.after_loss == AfterLoss::Guess;
        for (text, item, rest) in items_of_declaration(self.rest) {
            if item == Item::Unclosed {
                return None;
            }
            // The next may be a token that is only a name.
            let has_ended = guesses && text == "." && self.section() == Section::Tokens;
            if has_ended || starts_declaration(rest) {
                return Some(rest);
            }
        }
        None
    }
}
