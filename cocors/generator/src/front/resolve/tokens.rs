//! The table of tokens and pragmas.

use std::collections::HashMap;

use cocors_kit::{Diagnostic, Span};

use super::characters::Characters;
use super::context::Context;
use super::fragments::Fragments;
use super::modes::Modes;
use super::patterns;
use crate::front::syntax::{
    Bracket, Case, END_TOKEN, File, Literal, Role, Suffix, Symbol, TokenDecl, TokenExpr,
    TokenFactor, TokenTerm,
};
use crate::middle::charset::fold;
use crate::middle::grammar::{
    Condition, Definition, ModeId, Reservation, Token, TokenId, indistinguishable,
};

/// What the definitions of tokens can name.
pub struct Parts<'a, 'c> {
    pub characters: &'c Characters<'a>,
    pub fragments: Fragments<'a, 'c>,
    pub modes: Modes<'a>,
}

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
    by_text: HashMap<(ModeId, String), Entry>,
}

impl<'a> Tokens<'a> {
    pub fn declare(file: &File<'a>, parts: &mut Parts<'a, '_>, cx: &mut Context) -> Self {
        let end = Token::new(Some(END_TOKEN.into()), Span::default(), Definition::End);
        let mut table = Self {
            case: parts.characters.case,
            tokens: vec![end],
            pragmas: Vec::new(),
            by_name: HashMap::from([(END_TOKEN, Entry::Token(TokenId::EOF))]),
            by_text: HashMap::new(),
        };
        // Under a mode, `@soft` speaks of that mode's tokens, which may be declared after it.
        let (soft_in_modes, others): (Vec<_>, Vec<_>) = file.tokens.iter().partition(|decl| {
            decl.reservation != Reservation::Reserved
                && parts.modes.under(decl.mode) != ModeId::MAIN
        });
        others
            .into_iter()
            .chain(soft_in_modes)
            .for_each(|decl| table.declare_token(decl, parts, cx));
        for decl in &file.pragmas {
            let entry = Entry::Pragma(cx.source.span_of(decl.symbol.text()));
            let Some(pragma) = table.define(decl, entry, parts, cx) else { continue };
            let action = decl.action.map(|code| cx.host.action(code));
            table.pragmas.push(Token { action, ..pragma });
        }
        table
    }

    fn declare_token(&mut self, decl: &TokenDecl<'a>, parts: &mut Parts<'a, '_>, cx: &mut Context) {
        if let (Reservation::Soft { .. }, Symbol::Literal(literal)) =
            (decl.reservation, &decl.symbol)
        {
            if let Some(Entry::Token(keyword)) =
                self.soft(literal, parts.modes.under(decl.mode), cx)
            {
                self.tokens[keyword.0].reservation = decl.reservation;
            }
            return;
        }
        if let Some(action) = decl.action {
            let help = "put the action after the token's use in a production, or declare a pragma";
            cx.error(action, "a token cannot have an action", help);
        }
        let token = self.define(decl, Entry::Token(TokenId(self.tokens.len())), parts, cx);
        self.tokens.extend(token);
    }

    /// The token that `@soft` means by a string.
    fn soft(&mut self, literal: &Literal, mode: ModeId, cx: &mut Context) -> Option<Entry> {
        let own = literal.to_text().and_then(|text| self.by_text.get(&self.key(mode, &text)));
        let own = own.copied();
        if own.is_none() && mode != ModeId::MAIN {
            let written = literal.text;
            let message =
                format!("this mode has no token {written}, so `@soft` applies to that of `main`");
            let help = format!(
                "declare it in this mode with `name = {written}.`, or move `@soft` before the first `@mode`"
            );
            cx.report.add(Diagnostic::warning(cx.source.span_of(written), message).help(help));
        }
        own.or_else(|| self.literal(literal, cx))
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
        Some(*self.by_text.entry(self.key(ModeId::MAIN, &text)).or_insert_with(|| {
            let span = cx.source.span_of(literal.text);
            self.tokens.push(Token::new(None, span, Definition::Literal(text)));
            Entry::Token(TokenId(self.tokens.len() - 1))
        }))
    }

    /// Whether it is the end of the input or a layout token.
    pub fn is_empty(&self, token: TokenId) -> bool {
        matches!(self.tokens[token.0].definition, Definition::End | Definition::Layout(_))
    }

    /// For the token or pragma that is declared at `span`.
    pub fn add_condition(&mut self, span: Span, condition: Condition) {
        if let Some(token) =
            self.tokens.iter_mut().chain(&mut self.pragmas).find(|it| it.span == span)
        {
            token.conditions.push(condition);
        }
    }

    /// All tokens in their final order, and the invalid one among them.
    pub fn finish(mut self) -> (Vec<Token>, TokenId) {
        let invalid = TokenId(self.tokens.len());
        self.tokens.push(Token::new(None, Span::default(), Definition::Invalid));
        self.tokens.append(&mut self.pragmas);
        (self.tokens, invalid)
    }

    fn key(&self, mode: ModeId, text: &str) -> (ModeId, String) {
        match self.case {
            Case::Sensitive => (mode, text.into()),
            Case::Ignored => (mode, text.chars().map(fold).collect()),
        }
    }

    /// `None` for a fragment.
    fn define(
        &mut self,
        decl: &TokenDecl<'a>,
        entry: Entry,
        parts: &mut Parts<'a, '_>,
        cx: &mut Context,
    ) -> Option<Token> {
        let written = decl.symbol.text();
        if let (Role::Fragment, Some(definition)) = (decl.role, &decl.definition) {
            parts.fragments.declare(written, definition, cx);
            return None;
        }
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
        // A faulty token is left out of the automaton, like one that has no definition.
        let definition = self.definition(decl, entry, parts, cx).unwrap_or(Definition::External);
        let switches = decl.suffixes.iter().filter_map(|(_, suffix)| match *suffix {
            Suffix::Switch(switch) => parts.modes.switch(switch, cx),
            _ => None,
        });
        Some(Token {
            switches: switches.collect(),
            mode: parts.modes.under(decl.mode),
            alias: decl.alias.as_ref().and_then(|alias| cx.alias(alias)),
            ..Token::new(name, cx.source.span_of(written), definition)
        })
    }

    fn definition(
        &mut self,
        decl: &TokenDecl<'a>,
        entry: Entry,
        parts: &mut Parts<'a, '_>,
        cx: &mut Context,
    ) -> Option<Definition> {
        let (name, mode) = (decl.symbol.text(), parts.modes.under(decl.mode));
        let text = match (&decl.symbol, &decl.definition) {
            (Symbol::Name(_), None) => return decl.layout.map(|it| Definition::Layout(it.0)),
            (Symbol::Name(_), Some(expr)) => {
                let expr = parts.fragments.expand(expr, cx)?;
                match sole_literal(&expr) {
                    Some(literal) => literal_text(literal, cx)?,
                    None => return patterns::class(name, &expr, parts.characters, cx),
                }
            }
            (Symbol::Literal(_), definition) if definition.is_some() || decl.layout.is_some() => {
                cx.error(
                    name,
                    "a literal cannot have a definition",
                    "give the token a name instead",
                );
                return None;
            }
            (Symbol::Literal(_), None)
                if mode != ModeId::MAIN && matches!(entry, Entry::Token(_)) =>
            {
                let help = format!(
                    "a string in a production means a token of `main`, so write `name = {name}.`"
                );
                cx.error(name, "a token of another mode needs a name", help);
                return None;
            }
            (Symbol::Literal(literal), _) => literal_text(literal, cx)?,
        };
        // Elsewhere the same text may be another token, which is what a string then means.
        if decl.has_condition() {
            return Some(Definition::Literal(text));
        }
        let Some(&first) = self.by_text.get(&self.key(mode, &text)) else {
            self.by_text.insert(self.key(mode, &text), entry);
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
    let [TokenTerm { factors, ending: None }] = &expr[..] else { return None };
    match &factors[..] {
        [TokenFactor::Symbol(Symbol::Literal(literal))] => Some(literal),
        [TokenFactor::Bracketed(Bracket::Group, inner)] => sole_literal(inner),
        _ => None,
    }
}
