//! The compiler's own scanner, and its twin in logos.

use logos::{FilterResult, Lexer, Logos};

mod scanner {
    include!(concat!(env!("OUT_DIR"), "/microjava_scanner.rs"));
}

use self::scanner::Kind;

/// Depends on every token's kind, place and length.
#[derive(Default, PartialEq)]
pub struct Checksum(usize);

impl Checksum {
    fn add(&mut self, kind: Kind, pos: usize, text: &str) {
        self.0 = self.0.rotate_left(1) ^ (kind as usize + pos + text.len());
    }
}

pub fn with_cocors(text: &str) -> Checksum {
    let (mut scanner, mut sum) = (scanner::Scanner::new(text), Checksum::default());
    loop {
        match scanner.scan() {
            token if token.kind == Kind::Eof => return sum,
            token => sum.add(token.kind, token.pos, token.val),
        }
    }
}

pub fn with_logos(text: &str) -> Checksum {
    let (mut lexer, mut sum) = (Token::lexer(text), Checksum::default());
    while let Some(token) = lexer.next() {
        sum.add(
            token.map_or(Kind::Invalid, |token| KINDS[token as usize]),
            lexer.span().start,
            lexer.slice(),
        );
    }
    sum
}

/// Comments nest, which takes a callback in logos.
fn block_comment(lexer: &mut Lexer<Token>) -> FilterResult<(), ()> {
    let (rest, mut at, mut depth) = (lexer.remainder().as_bytes(), 0, 1);
    while depth > 0 {
        match rest[at..] {
            [b'*', b'/', ..] => (at, depth) = (at + 2, depth - 1),
            [b'/', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [_, ..] => at += 1,
            [] => return FilterResult::Error(()),
        }
    }
    lexer.bump(at);
    FilterResult::Skip
}

macro_rules! tokens {
    ($($literal:literal $name:ident)*) => {
        #[derive(Logos, Clone, Copy)]
        #[logos(skip r"[ \t\r\n\f]+", skip(r"//[^\n]*", allow_greedy = true))]
        enum Token {
            #[regex("[a-zA-Z][a-zA-Z0-9_]*")]
            Ident,
            #[regex("[0-9]+")]
            Number,
            #[regex(r"'[^'\r\n]*'")]
            CharConst,
            #[token("/*", block_comment)]
            Comment,
            $(#[token($literal)] $name,)*
        }

        const KINDS: &[Kind] = &[Kind::Ident, Kind::Number, Kind::CharConst, Kind::Invalid, $(Kind::$name),*];
    };
}

tokens! {
    "class" Class "else" Else "final" Final "if" If "new" New "print" Print "read" Read
    "program" Program "extends" Extends "break" Break "return" Return "void" Void "while" While
    "const" Const "true" True "false" False "enum" Enum "abstract" Abstract "continue" Continue
    "do" Do "for" For "switch" Switch "case" Case "?" Question ":" Colon
    "+" Plus "-" Minus "*" Star "/" Slash "%" Percent "++" PlusPlus "--" MinusMinus
    "=" Eq "+=" PlusEq "-=" MinusEq "*=" StarEq "/=" SlashEq "%=" PercentEq
    "==" EqEq "!=" BangEq "<" Lt "<=" LtEq ">" Gt ">=" GtEq "&&" AmpAmp "||" PipePipe
    "(" LParen ")" RParen "[" LBracket "]" RBracket "{" LBrace "}" RBrace ";" Semicolon "," Comma "." Dot
}
