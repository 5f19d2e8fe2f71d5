//! Carries the grammar's own Rust into generated code as text.
//!
//! A token stream has no comments or layout. So the emitter quotes a placeholder for each piece
//! of the grammar, has prettyplease format the result, and then puts the text in its place. Each
//! line with such text ends in a comment like `// G.atg:12`, which rustc's excerpts then show.

use std::collections::HashSet;

use cocors_kit::{Source, Span};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{format_ident, quote};

use crate::back::emit::names::needs_raw_prefix;
use crate::middle::code::Action;
use crate::middle::grammar::Grammar;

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
    /// Ends an action, which has its own semicolon, and may end in a line comment.
    EndOfAction,
}

pub struct Splices<'s> {
    source: &'s Source,
    prefix: String,
    parts: Vec<Vec<Part>>,
}

impl<'s> Splices<'s> {
    pub fn new(source: &'s Source, grammar: &Grammar) -> Self {
        // Names and literals are quoted in the code, and must not be taken for placeholders.
        let spellings = grammar.tokens.iter().map(|token| token.spelling());
        let quoted = (spellings.collect::<String>() + source.text()).to_lowercase();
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
        self.after(&[], span)
    }

    /// A name after attributes or a visibility.
    pub fn after(&mut self, leads: &[Span], span: Span) -> Ident {
        let leads = leads.iter().filter(|lead| !lead.is_empty()).flat_map(|&lead| {
            let has_comment = self.source.slice(lead).contains("//");
            [Part::Copy(lead), Part::Fixed(if has_comment { "\n    " } else { " " })]
        });
        let raw = if needs_raw_prefix(self.source.slice(span)) { "r#" } else { "" };
        let parts = leads.chain([Part::Fixed(raw), Part::Copy(span)]).collect();
        self.placeholder(parts)
    }

    pub fn action(&mut self, action: &Action) -> TokenStream {
        let Span { start, end } = action.span;
        let split = action.missing_semicolon.unwrap_or(end);
        let placeholder = self.placeholder(vec![
            Part::Copy(Span { start, end: split }),
            Part::Fixed(if action.missing_semicolon.is_some() { ";" } else { "" }),
            Part::Copy(Span { start: split, end }),
            Part::EndOfAction,
        ]);
        quote!(#placeholder;)
    }

    /// Appends items of the grammar on lines of their own.
    pub fn append_items(&self, span: Span, indent: &str, out: &mut Text) {
        out.text += indent;
        self.copy(span, indent, out);
        self.end_line(out);
    }

    /// Appends formatted code, with the grammar's text for each placeholder.
    pub fn append(&self, formatted: &str, out: &mut Text) {
        for line in formatted.split_inclusive('\n') {
            let indent = &line[..line.len() - line.trim_start_matches(' ').len()];
            let mut rest = line.trim_end_matches('\n');
            while let Some((before, after)) = rest.split_once(&self.prefix) {
                rest = after.trim_start_matches(|c: char| c.is_ascii_digit());
                out.text += before;
                let Ok(index) = after[..after.len() - rest.len()].parse::<usize>() else {
                    continue;
                };
                for part in &self.parts[index] {
                    match *part {
                        Part::Copy(span) => self.copy(span, indent, out),
                        Part::Fixed(text) => out.text += text,
                        Part::EndOfAction => {
                            rest = rest.strip_prefix(';').unwrap_or(rest);
                            if !rest.is_empty() {
                                self.end_line(out);
                            }
                        }
                    }
                }
            }
            out.text += rest;
            if line.ends_with('\n') {
                self.end_line(out);
            }
        }
    }

    fn end_line(&self, out: &mut Text) {
        let start = out.text.rfind('\n').map_or(0, |end| end + 1);
        let on_line = out.copied.iter().rev().take_while(|(offset, _)| *offset >= start);
        let line = out.text[start..].trim_start();
        if let Some((_, span)) =
            on_line.last().filter(|_| !line.is_empty() && !line.starts_with("//"))
        {
            let file = self.source.file_name().escape_debug();
            out.text += &format!(" // {file}:{}", self.source.line(span.start));
        }
        out.text.push('\n');
    }

    /// Moves the later lines to the new indentation and marks them, unless that would change a string.
    fn copy(&self, span: Span, indent: &str, out: &mut Text) {
        let code = self.source.slice(span);
        let movable = code.contains('\n') && !code.parse().is_ok_and(has_literal_over_lines);
        let margin = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
        let later_lines = code.lines().skip(1).filter(|line| !line.trim().is_empty());
        let column = span.start - self.source.line_span(span.start).start;
        let old_margin = later_lines.map(margin).min().unwrap_or(0).min(column);
        let mut start = span.start;
        for line in code.split_inclusive('\n') {
            let mut part = Span { start, end: start + line.trim_end_matches('\n').len() };
            if movable && start > span.start {
                part.start += margin(line).min(old_margin);
                out.text += if line.trim().is_empty() { "" } else { indent };
            }
            out.copied.push((out.text.len(), part));
            out.text += self.source.slice(part);
            match line.ends_with('\n') {
                true if movable => self.end_line(out),
                true => out.text.push('\n'),
                false => {}
            }
            start += line.len();
        }
    }
}

fn has_literal_over_lines(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => has_literal_over_lines(group.stream()),
        TokenTree::Literal(literal) => literal.span().start().line != literal.span().end().line,
        _ => false,
    })
}
