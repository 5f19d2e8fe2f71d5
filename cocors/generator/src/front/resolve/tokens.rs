//! The table of tokens and pragmas.

use std::collections::HashMap;

use cocors_kit::Span;

use super::characters::Characters;
use super::context::Context;
use crate::front::syntax::{
    Bracket, Case, File, Literal, Symbol, TokenDecl, TokenExpr, TokenFactor, TokenTerm,
};
use crate::middle::charset::{CharSet, fold};
use crate::middle::grammar::{
    Definition, Members, Pattern, Regex, Reservation, Token, TokenId, indistinguishable,
};

/// Pragmas are numbered last, so they have no [`TokenId`] until all literals are known.
#[derive(Debug, Clone, Copy)]
pub enum Entry {
    Token(TokenId),
    Pragma(Span),
}

pub struct Tokens<'a> {
    case: Case,
    tokens: Vec<Token>,
    pragmas: Vec<Token>,
    by_name: HashMap<&'a str, Entry>,
    by_text: HashMap<String, Entry>,
}

impl<'a> Tokens<'a> {
    pub fn declare(file: &File<'a>, characters: &Characters, cx: &mut Context) -> Self {
        let end = Token::new(Some("EOF".into()), Span::default(), Definition::End);
        let mut table = Self {
            case: characters.case,
            tokens: vec![end],
            pragmas: Vec::new(),
            by_name: HashMap::from([("EOF", Entry::Token(TokenId::EOF))]),
            by_text: HashMap::new(),
        };
        for decl in &file.tokens {
            if let (Reservation::Soft { .. }, Symbol::Literal(literal)) =
                (decl.reservation, &decl.symbol)
            {
                if let Some(Entry::Token(keyword)) = table.literal(literal, cx) {
                    table.tokens[keyword.0].reservation = decl.reservation;
                }
                continue;
            }
            if let Some(action) = decl.action {
                let help =
                    "put the action after the token's use in a production, or declare a pragma";
                cx.error(action, "a token cannot have an action", help);
            }
            let token =
                table.define(decl, Entry::Token(TokenId(table.tokens.len())), characters, cx);
            table.tokens.push(token);
        }
        for decl in &file.pragmas {
            let entry = Entry::Pragma(cx.source.span_of(decl.symbol.text()));
            let pragma = table.define(decl, entry, characters, cx);
            table
                .pragmas
                .push(Token { action: decl.action.map(|code| cx.host.action(code)), ..pragma });
        }
        table
    }

    pub fn named(&self, name: &str) -> Option<Entry> {
        self.by_name.get(name).copied()
    }

    pub fn names(&self) -> impl Iterator<Item = &'a str> {
        self.by_name.keys().copied()
    }

    pub fn span(&self, entry: Entry) -> Span {
        match entry {
            Entry::Token(token) => self.tokens[token.0].span,
            Entry::Pragma(span) => span,
        }
    }

    /// The token for a string in a production, which its first use declares.
    pub fn literal(&mut self, literal: &Literal, cx: &mut Context) -> Option<Entry> {
        let text = literal_text(literal, cx)?;
        Some(*self.by_text.entry(self.key(&text)).or_insert_with(|| {
            let span = cx.source.span_of(literal.text);
            self.tokens.push(Token::new(None, span, Definition::Literal(text)));
            Entry::Token(TokenId(self.tokens.len() - 1))
        }))
    }

    /// All tokens in their final order, and the invalid one among them.
    pub fn finish(mut self) -> (Vec<Token>, TokenId) {
        let invalid = TokenId(self.tokens.len());
        self.tokens.push(Token::new(None, Span::default(), Definition::Invalid));
        self.tokens.append(&mut self.pragmas);
        (self.tokens, invalid)
    }

    fn key(&self, text: &str) -> String {
        match self.case {
            Case::Sensitive => text.into(),
            Case::Ignored => text.chars().map(fold).collect(),
        }
    }

    fn define(
        &mut self,
        decl: &TokenDecl<'a>,
        entry: Entry,
        characters: &Characters,
        cx: &mut Context,
    ) -> Token {
        let written = decl.symbol.text();
        let name = matches!(decl.symbol, Symbol::Name(_)).then(|| written.to_owned());
        match self.named(written) {
            Some(Entry::Token(TokenId::EOF)) => {
                cx.error(written, "`EOF` is predeclared", "choose another name")
            }
            Some(first) => {
                let message = format!("the token `{written}` is declared twice");
                cx.declared_twice(
                    written,
                    self.span(first),
                    message,
                    "rename one, or join them with `|`",
                );
            }
            None if name.is_some() => drop(self.by_name.insert(written, entry)),
            None => {}
        }
        let definition = match (&decl.symbol, &decl.definition) {
            (Symbol::Name(_), None) => None,
            (Symbol::Literal(literal), None) => self.define_literal(written, literal, entry, cx),
            (Symbol::Literal(_), Some(_)) => {
                cx.error(
                    written,
                    "a literal cannot have a definition",
                    "give the token a name instead",
                );
                None
            }
            (Symbol::Name(_), Some(expr)) => match sole_literal(expr) {
                Some(literal) => self.define_literal(written, literal, entry, cx),
                None => define_class(written, expr, characters, cx),
            },
        };
        // A faulty token is left out of the automaton, like one that has no definition.
        let definition = definition.unwrap_or(Definition::External);
        let alias = decl.alias.as_ref().and_then(|alias| cx.alias(alias));
        Token { alias, ..Token::new(name, cx.source.span_of(written), definition) }
    }

    fn define_literal(
        &mut self,
        name: &str,
        literal: &Literal,
        entry: Entry,
        cx: &mut Context,
    ) -> Option<Definition> {
        let text = literal_text(literal, cx)?;
        let Some(&first) = self.by_text.get(&self.key(&text)) else {
            self.by_text.insert(self.key(&text), entry);
            return Some(Definition::Literal(text));
        };
        let first = self.span(first);
        cx.report.add(indistinguishable(
            (cx.source.slice(first), first),
            (name, cx.source.span_of(name)),
            &text,
        ));
        None
    }
}

fn literal_text(literal: &Literal, cx: &mut Context) -> Option<String> {
    let text = literal.to_text();
    match text.as_deref() {
        Some("") => cx.error(
            literal.text,
            "a token cannot be empty",
            "for nothing at all, leave an alternative empty",
        ),
        None => cx.error(
            literal.text,
            "a token cannot hold half a surrogate pair",
            r"write it like `\u{1F600}`",
        ),
        Some(_) => return text,
    }
    None
}

fn sole_literal<'e, 'a>(expr: &'e TokenExpr<'a>) -> Option<&'e Literal<'a>> {
    let [TokenTerm { factors, context: None }] = &expr[..] else { return None };
    match &factors[..] {
        [TokenFactor::Symbol(Symbol::Literal(literal))] => Some(literal),
        [TokenFactor::Bracketed(Bracket::Group, inner)] => sole_literal(inner),
        _ => None,
    }
}

fn define_class(
    name: &str,
    expr: &TokenExpr,
    characters: &Characters,
    cx: &mut Context,
) -> Option<Definition> {
    let mut patterns = Vec::new();
    let plain = Translator { characters, cx }.expr(expr, Some(&mut patterns))?;
    patterns.insert(0, Pattern { head: plain, context: None });
    if patterns.iter().any(|pattern| pattern.head.matches_empty()) {
        let help = "make at least one character required, as in `digit {digit}`";
        cx.error(name, format!("the token `{name}` can be empty"), help);
        return None;
    }
    Some(Definition::Class(
        patterns,
        if lists_texts(expr) { Members::Listed } else { Members::Described },
    ))
}

fn lists_texts(expr: &TokenExpr) -> bool {
    expr.iter().flat_map(|term| &term.factors).all(|factor| match factor {
        TokenFactor::Symbol(symbol) => matches!(symbol, Symbol::Literal(_)),
        TokenFactor::Bracketed(bracket, inner) => *bracket != Bracket::Loop && lists_texts(inner),
    })
}

/// Translates token expressions. Each method returns the pattern for the texts that need no
/// context, and adds the others to `with_context`, which is `None` where the token does not end.
struct Translator<'t, 'a, 'r> {
    characters: &'t Characters<'t>,
    cx: &'t mut Context<'a, 'r>,
}

impl Translator<'_, '_, '_> {
    fn expr(
        &mut self,
        expr: &TokenExpr,
        mut with_context: Option<&mut Vec<Pattern>>,
    ) -> Option<Regex> {
        let terms: Vec<_> =
            expr.iter().map(|term| self.term(term, with_context.as_deref_mut())).collect();
        let terms: Vec<_> = terms.into_iter().collect::<Option<_>>()?;
        let matches_nothing =
            |regex: &Regex| matches!(regex, Regex::Choice(none) if none.is_empty());
        Some(Regex::Choice(terms.into_iter().filter(|term| !matches_nothing(term)).collect()))
    }

    fn term(&mut self, term: &TokenTerm, with_context: Option<&mut Vec<Pattern>>) -> Option<Regex> {
        let (mut parts, mut endings) = (Vec::new(), Vec::new());
        for (index, factor) in term.factors.iter().enumerate() {
            let ends_token =
                index + 1 == term.factors.len() && term.context.is_none() && with_context.is_some();
            parts.push(self.factor(factor, ends_token.then_some(&mut endings)));
        }
        let parts: Vec<_> = parts.into_iter().collect::<Option<_>>()?;
        match (&term.context, with_context) {
            (None, None) => {}
            (None, Some(patterns)) => {
                patterns.extend(endings.into_iter().map(|ending: Pattern| {
                    let head =
                        parts[..parts.len() - 1].iter().cloned().chain([ending.head]).collect();
                    Pattern { head: Regex::Sequence(head), ..ending }
                }))
            }
            (Some(context), Some(patterns)) => {
                let context = Some(self.expr(&context.expr, None)?);
                patterns.push(Pattern { head: Regex::Sequence(parts), context });
                return Some(Regex::Choice(Vec::new()));
            }
            (Some(context), None) => {
                let help =
                    "it says what follows the token, so move it to the end, outside any `{ }`";
                self.cx.error(context.keyword, "CONTEXT can only stand where a token ends", help);
                return None;
            }
        }
        Some(Regex::Sequence(parts))
    }

    fn factor(
        &mut self,
        factor: &TokenFactor,
        with_context: Option<&mut Vec<Pattern>>,
    ) -> Option<Regex> {
        Some(match factor {
            TokenFactor::Symbol(Symbol::Name(name)) => {
                Regex::Set(self.characters.named(name, self.cx)?)
            }
            TokenFactor::Symbol(Symbol::Literal(literal)) => {
                let letter =
                    |&code: &u32| Regex::Set(self.characters.folding.widen(CharSet::single(code)));
                Regex::Sequence(literal.code_points.iter().map(letter).collect())
            }
            TokenFactor::Bracketed(Bracket::Group, inner) => self.expr(inner, with_context)?,
            TokenFactor::Bracketed(Bracket::Option, inner) => {
                Regex::Option(self.expr(inner, with_context)?.into())
            }
            TokenFactor::Bracketed(Bracket::Loop, inner) => {
                Regex::Loop(self.expr(inner, None)?.into())
            }
        })
    }
}
