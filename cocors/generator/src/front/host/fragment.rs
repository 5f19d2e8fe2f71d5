//! Parses a piece of a grammar with syn, and leads what syn says back to its place.

use cocors_kit::{Diagnostic, Source, Span};
use proc_macro2::{Ident, TokenStream};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Expr, Token};

use crate::front::read::OLD_COMMENT;
use crate::front::read::host_text::{Piece, pieces};
use crate::limits;
use crate::wording::look_alike;

pub type Checked<T> = Result<T, Box<Diagnostic>>;

type Value = (Span, Expr);

/// A piece of Rust at its place in the grammar.
pub struct Fragment<'a> {
    pub source: &'a Source,
    code: &'a str,
    pub span: Span,
}

impl<'a> Fragment<'a> {
    pub fn new(source: &'a Source, code: &'a str) -> Self {
        Self { source, code, span: source.span_of(code) }
    }

    pub fn parse<T>(
        &self,
        what: &str,
        parser: impl FnOnce(ParseStream) -> syn::Result<T>,
    ) -> Checked<T> {
        let fault = |span, cause: &str| match self.old_comment() {
            Some(opener) => Diagnostic::error(self.source.span_of(opener), OLD_COMMENT),
            None => Diagnostic::error(span, format!("invalid Rust in {what}: {cause}")),
        };
        self.check_shape().map_err(|(text, cause)| fault(self.source.span_of(text), &cause))?;
        let tokens: TokenStream = (self.code.parse()).map_err(|error: proc_macro2::LexError| {
            fault(self.place(error.span()), "not a Rust token")
        })?;
        parser.parse2(tokens).map_err(|error| {
            let mut span = self.place(error.span());
            // syn gives an empty span where the input ended too soon.
            if span.is_empty() {
                let end = self.span.start + self.code.trim_end().len();
                span = Span { start: end, end };
            }
            let cause = error.to_string();
            // Some of its messages list every token that could start an expression or a type.
            let cause = cause
                .split_once(" one of: `for`")
                .map_or(cause.clone(), |(start, _)| format!("{start} a type"));
            Box::new(fault(span, &cause))
        })
    }

    /// The opener of a `(* ... *)` with which a line of the code starts.
    pub fn old_comment(&self) -> Option<&'a str> {
        let line = self.code.lines().map(str::trim_start).find(|line| line.starts_with("(*"))?;
        self.code.contains("*)").then(|| &line[..2])
    }

    /// Finds what syn would report badly or not survive: stray brackets and characters, and
    /// code that makes it recurse without bound.
    fn check_shape(&self) -> Result<(), (&'a str, String)> {
        // Each open bracket, with the tokens of the statement that led up to it.
        let mut open: Vec<(&str, usize)> = Vec::new();
        let (mut tokens, mut previous) = (0, "");
        for (text, piece) in pieces(self.code) {
            match piece {
                Piece::Sign('(' | '[' | '{') => {
                    tokens += 1;
                    open.push((text, tokens));
                }
                Piece::Sign(')' | ']' | '}') => match (open.pop(), text) {
                    (Some(("(", before)), ")")
                    | (Some(("[", before)), "]")
                    | (Some(("{", before)), "}") => {
                        tokens = before;
                    }
                    (Some((opener, _)), _) => {
                        return Err((text, format!("`{text}` does not close `{opener}`")));
                    }
                    (None, _) => return Err((text, format!("`{text}` closes nothing"))),
                },
                _ if matches!(
                    (previous, text),
                    (_, ";") | ("=", ">") | ("}", "fn" | "pub" | "impl")
                ) =>
                {
                    tokens = open.last().map_or(0, |bracket| bracket.1);
                }
                Piece::Comment | Piece::Quoted => continue,
                Piece::Word => tokens += usize::from(!text.starts_with(char::is_numeric)),
                Piece::Blank | Piece::Sign(_) => {
                    if let Some(advice) = text.chars().find_map(look_alike) {
                        return Err((text, advice));
                    }
                    if piece == Piece::Blank {
                        continue;
                    }
                    tokens += usize::from(text != ",");
                }
            }
            if open.len() > limits::NESTING {
                return Err((
                    text,
                    format!("brackets are nested more than {} deep", limits::NESTING),
                ));
            }
            if tokens > limits::STATEMENT_TOKENS {
                return Err((
                    text,
                    format!("a statement has more than {} tokens", limits::STATEMENT_TOKENS),
                ));
            }
            previous = text;
        }
        open.pop()
            .map_or(Ok(()), |(opener, _)| Err((opener, format!("`{opener}` is never closed"))))
    }

    pub fn place(&self, span: proc_macro2::Span) -> Span {
        let range = span.byte_range();
        let within = |offset: usize| {
            (0..=offset).rev().find(|&at| self.code.is_char_boundary(at)).unwrap_or(0)
        };
        Span {
            start: self.span.start + within(range.start),
            end: self.span.start + within(range.end),
        }
    }

    /// Runs `parser`, and adds the span of the tokens that it took.
    pub fn spanned<T>(
        &self,
        input: ParseStream,
        parser: impl FnOnce(ParseStream) -> syn::Result<T>,
    ) -> syn::Result<(Span, T)> {
        let mut cursor = input.cursor();
        let start = if cursor.eof() { self.span.end } else { self.place(cursor.span()).start };
        let value = parser(input)?;
        let mut last = None;
        while let (true, Some((token, next))) = (cursor < input.cursor(), cursor.token_tree()) {
            (last, cursor) = (Some(token.span()), next);
        }
        Ok((Span { start, end: last.map_or(start, |last| self.place(last).end) }, value))
    }

    pub fn span<T: syn::parse::Parse>(&self, input: ParseStream) -> syn::Result<Span> {
        Ok(self.spanned(input, T::parse)?.0)
    }

    /// Keywords are names here too; the emitter writes them as raw identifiers.
    pub fn name(&self, input: ParseStream) -> syn::Result<Span> {
        let name = input
            .call(Ident::parse_any)
            .map_err(|error| syn::Error::new(error.span(), "expected a name"))?;
        if ["self", "Self", "super", "crate", "true", "false"]
            .iter()
            .any(|reserved| name == reserved)
        {
            return Err(syn::Error::new(
                name.span(),
                format!("Rust allows no variable named `{name}`"),
            ));
        }
        Ok(self.place(name.span()))
    }

    /// `name: Type [= value]`
    pub fn variable(&self, input: ParseStream) -> syn::Result<(Span, Span, Option<Value>)> {
        let name = self.name(input)?;
        input
            .parse::<Token![:]>()
            .map_err(|error| syn::Error::new(error.span(), "expected `name: Type`"))?;
        let ty = self.span::<syn::Type>(input)?;
        let initial =
            input.parse::<Option<Token![=]>>()?.map(|_| self.spanned(input, |input| input.parse()));
        Ok((name, ty, initial.transpose()?))
    }

    pub fn list<T>(
        &self,
        what: &str,
        mut item: impl FnMut(ParseStream) -> syn::Result<T>,
    ) -> Checked<Vec<T>> {
        self.parse(what, |input| {
            let mut items = Vec::new();
            while !input.is_empty() {
                items.push(item(input)?);
                if !input.is_empty() {
                    input.parse::<Token![,]>()?;
                }
            }
            Ok(items)
        })
    }
}
