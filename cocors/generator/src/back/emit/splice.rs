//! Carries the grammar's own Rust into generated code as text.
//!
//! A token stream has no comments or layout. So the emitter quotes a placeholder for each piece
//! of the grammar, has prettyplease format the result, and then puts the text in its place.

use std::collections::HashSet;

use cocors_kit::{Source, Span};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::names::needs_raw_prefix;
use crate::front::read::host_text::{Piece, pieces};
use crate::middle::code::Action;
use crate::middle::grammar::{Definition, Grammar};

/// Generated text, and where its parts come from in the grammar.
#[derive(Debug, Default)]
pub struct Text {
    pub text: String,
    /// Each stretch that was copied: its offset here, and its span in the grammar.
    pub copied: Vec<(usize, Span)>,
}

enum Part {
    Copy(Span),
    Fixed(&'static str),
    /// A comment line that gives this offset's line in the grammar.
    Marker(usize),
}

pub struct Splices<'s> {
    source: &'s Source,
    prefix: String,
    parts: Vec<Vec<Part>>,
}

impl<'s> Splices<'s> {
    pub fn new(source: &'s Source, grammar: &Grammar) -> Self {
        let literals = grammar.tokens.iter().filter_map(|token| match &token.definition {
            Definition::Literal(text) => Some(text.as_str()),
            _ => None,
        });
        // Names and literals are quoted in the code, and must not be taken for placeholders.
        let quoted = literals.chain([source.text()]).collect::<Vec<_>>().join(" ").to_lowercase();
        let in_use: HashSet<_> = quoted.split('q').collect();
        let unused =
            (0_usize..).find(|number| !in_use.contains(&*number.to_string())).unwrap_or_default();
        Self { source, prefix: format!("_q{unused}q"), parts: Vec::new() }
    }

    fn placeholder(&mut self, parts: Vec<Part>) -> Ident {
        self.parts.push(parts);
        format_ident!("{}{}", self.prefix, self.parts.len() - 1)
    }

    /// An expression, a type or a name.
    pub fn code(&mut self, span: Span) -> Ident {
        self.prefixed(Span::default(), span)
    }

    /// A name after its attributes and visibility.
    pub fn prefixed(&mut self, lead: Span, span: Span) -> Ident {
        let gap = if lead.is_empty() {
            ""
        } else if self.source.slice(lead).contains("//") {
            "\n    "
        } else {
            " "
        };
        let raw = if needs_raw_prefix(self.source.slice(span)) { "r#" } else { "" };
        self.placeholder(vec![
            Part::Copy(lead),
            Part::Fixed(gap),
            Part::Fixed(raw),
            Part::Copy(span),
        ])
    }

    pub fn action(&mut self, action: &Action) -> TokenStream {
        let Span { start, end } = action.span;
        let split = action.missing_semicolon.unwrap_or(end);
        let placeholder = self.placeholder(vec![
            Part::Marker(start),
            Part::Copy(Span { start, end: split }),
            Part::Fixed(if action.missing_semicolon.is_some() { ";" } else { "" }),
            Part::Copy(Span { start: split, end }),
        ]);
        quote!(#placeholder;)
    }

    /// Appends items of the grammar on lines of their own.
    pub fn append_items(&self, span: Span, indent: &str, out: &mut Text) {
        out.text += indent;
        self.write(&[Part::Marker(span.start), Part::Copy(span)], indent, out);
        out.text.push('\n');
    }

    /// Appends formatted code, with the grammar's text for each placeholder.
    pub fn append(&self, formatted: &str, out: &mut Text) {
        for line in formatted.split_inclusive('\n') {
            let indent = &line[..line.len() - line.trim_start_matches(' ').len()];
            let mut rest = line;
            while let Some((before, after)) = rest.split_once(&self.prefix) {
                rest = after.trim_start_matches(|c: char| c.is_ascii_digit());
                out.text += before;
                let Ok(index) = after[..after.len() - rest.len()].parse::<usize>() else {
                    continue;
                };
                self.write(&self.parts[index], indent, out);
                if let [Part::Marker(_), ..] = self.parts[index][..] {
                    // The action has its own semicolon, and may end in a line comment.
                    rest = rest.strip_prefix(';').unwrap_or(rest);
                    out.text += if rest == "\n" { "" } else { "\n" };
                }
            }
            out.text += rest;
        }
    }

    fn write(&self, parts: &[Part], indent: &str, out: &mut Text) {
        for part in parts {
            match *part {
                Part::Copy(span) if span.is_empty() => {}
                Part::Copy(span) => self.copy(span, indent, out),
                Part::Fixed(text) => out.text += text,
                Part::Marker(at) => {
                    let file = self.source.file_name();
                    out.text +=
                        &format!("// {}:{}\n{indent}", file.escape_debug(), self.source.line(at));
                }
            }
        }
    }

    /// Moves the later lines to the new indentation, unless that would change a string.
    fn copy(&self, span: Span, indent: &str, out: &mut Text) {
        let code = self.source.slice(span);
        let movable = code.contains('\n')
            && !pieces(code).any(|(text, piece)| piece == Piece::Quoted && text.contains('\n'));
        let margin = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
        let later_lines = code.lines().skip(1).filter(|line| !line.trim().is_empty());
        let old_margin = later_lines
            .map(margin)
            .min()
            .unwrap_or(0)
            .min(span.start - self.source.line_span(span.start).start);
        let mut start = span.start;
        for line in code.split_inclusive('\n') {
            let mut part = Span { start, end: start + line.len() };
            if movable && start > span.start {
                part.start += margin(line).min(old_margin);
                out.text += if line.trim().is_empty() { "" } else { indent };
            }
            out.copied.push((out.text.len(), part));
            out.text += self.source.slice(part);
            start = part.end;
        }
    }
}
