use parser::{ErrorKind, Parser};
use scanner::Kind;

fn errors(text: &str) -> Vec<String> {
    Parser::new(text).parse().unwrap_err().iter().map(ToString::to_string).collect()
}

fn main() {
    assert_eq!(errors("{ é = pink; }"), ["1:7: expected `red`, `green` or `blue`, found ident `pink`"]);
    assert_eq!(errors("\u{FEFF}{ ?"), ["1:3: expected ident, `}`, `call`, `bad` or `twice`, found `?`, which is not a valid token"]);
    assert_eq!(errors("{\r\n a red;\r\n b = red"), ["2:4: expected `=`, found `red`", "3:9: expected `;`, found end of input"]);
    assert_eq!(errors("{ call(red green, blue); }"), ["1:12: expected `,` or `)`, found `green`"]);
    assert_eq!(errors("{ a = red red red; bad }"), ["1:11: expected `;`, found `red`", "1:20: first"]);
    assert_eq!(errors("{ twice }"), ["1:2: one", "1:1: two"]);
    assert_eq!(errors("{ /* /* */\n}"), ["1:3: this comment is never closed"]);
    assert!(errors("{ a\u{A0}= red; }")[0].ends_with("U+00A0 is a no-break space; type an ordinary space instead"));

    let missing = Parser::new("{ a = red;").parse().unwrap_err();
    assert!(matches!(&missing[0].kind, ErrorKind::Syntax { expected, .. } if expected.last() == Some(&Kind::RBrace)));

    let all = Parser::new("{} }").parse().unwrap_err();
    assert_eq!((all[0].span.clone(), &all[0].kind), (3..4, &ErrorKind::Syntax { expected: vec![Kind::Eof], found: Kind::RBrace }));
    let boxed: Box<dyn std::error::Error + Send + Sync> = all.into();
    assert_eq!(boxed.to_string(), "1:4: expected end of input, found `}`");
}
