//! A logos scanner under a hand-written recogniser.

use logos::{Lexer, Logos};

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[ \t\r\n]+")]
enum Token {
    #[regex(r#""([^"\\\x00-\x1f]|\\(["\\/bfnrt]|u[0-9a-fA-F]{4}))*""#)]
    String,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("null")]
    Null,
    #[token("{")]
    LBrace,
    #[token("}")]
    RBrace,
    #[token("[")]
    LBracket,
    #[token("]")]
    RBracket,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
}

struct Recogniser<'a>(Lexer<'a, Token>);

pub fn recognise(text: &str) -> bool {
    let mut recogniser = Recogniser(Token::lexer(text));
    recogniser.next().and_then(|first| recogniser.value(first)).is_some()
        && recogniser.0.next().is_none()
}

impl Recogniser<'_> {
    fn next(&mut self) -> Option<Token> {
        self.0.next()?.ok()
    }

    fn value(&mut self, first: Token) -> Option<()> {
        match first {
            Token::String | Token::Number | Token::True | Token::False | Token::Null => Some(()),
            Token::LBracket => self.list(Token::RBracket, Self::value),
            Token::LBrace => self.list(Token::RBrace, Self::member),
            _ => None,
        }
    }

    fn member(&mut self, first: Token) -> Option<()> {
        (first == Token::String && self.next()? == Token::Colon).then_some(())?;
        self.next().and_then(|first| self.value(first))
    }

    fn list(&mut self, end: Token, item: impl Fn(&mut Self, Token) -> Option<()>) -> Option<()> {
        let mut first = self.next()?;
        if first == end {
            return Some(());
        }
        loop {
            item(self, first)?;
            match self.next()? {
                Token::Comma => first = self.next()?,
                other => return (other == end).then_some(()),
            }
        }
    }
}
