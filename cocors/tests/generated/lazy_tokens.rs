use parser::Parser;
use scanner::{INVALID, Kind, Scan, Scanner, Token};

fn seen(text: &str) -> Vec<String> {
    let mut parser = Parser::new(text);
    _ = parser.parse();
    parser.seen
}

/// Passes over everything from `#` to the next one, and has its own words for one left open.
struct Hashes<'src>(&'src str, Scanner<'src>);

impl<'src> Scan<'src> for Hashes<'src> {
    fn scan(&mut self) -> Token<'src> {
        let token = self.1.scan();
        match self.0[token.span().end..].find('#') {
            Some(length) if token.val == "#" => self.1.seek(token.pos + length + 2),
            _ => return token,
        }
        self.scan()
    }

    fn explanation(&self) -> Option<String> {
        Some("a lone hash".into())
    }
}

fn is_send_and_sync(_: &(impl Send + Sync)) {}

/// The parser is dropped after the text, which a boxed scanner inside it would forbid.
fn as_a_tail_expression() -> bool {
    let text = String::from("1 a b");
    Parser::new(&text).parse().is_ok()
}

fn main() {
    assert_eq!(seen("1 a b 2 c 3 d e 4 x x 5 f g h"), ["b/2", "c", "e", "mine", "g/hh"]);
    assert_eq!(seen("1 a $p b"), ["a/$p", "b/"]);
    // After an error, `t` is still the last token that was read.
    assert_eq!(seen("6 abc ?"), ["abc"]);
    assert!(as_a_tail_expression());

    let text = "1 a # 2 ? # b";
    let mut parser = Parser::with_scanner(text, Hashes(text, Scanner::new(text)));
    is_send_and_sync(&parser);
    assert_eq!((parser.parse(), parser.present, parser.la.kind), (Ok(()), 7, Kind::Eof));
    assert_eq!(parser.seen, ["b/"]);
    let text = "1 a #";
    let errors = Parser::with_scanner(text, Hashes(text, Scanner::new(text))).parse().unwrap_err();
    assert_eq!(errors.to_string(), "1:5: a lone hash");
    assert!(matches!(errors[0].kind, parser::ErrorKind::Syntax { found: INVALID, .. }));
}
