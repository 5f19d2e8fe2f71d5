use scanner::{Kind, Scanner, decode};

fn tokens(text: &str) -> String {
    let mut scanner = Scanner::new(text);
    let tokens = std::iter::repeat_with(|| scanner.scan()).take_while(|token| token.kind != Kind::Eof);
    tokens.map(|token| format!("{:?}({}) ", token.kind, token.val)).collect()
}

fn main() {
    assert_eq!(tokens("WhiLe whiles ZÄH ß😀"), "While(WhiLe) Ident(whiles) Zue4h(ZÄH) Ident(ß😀) ");
    assert_eq!(tokens("1..2 1. x  : y "), "Number(1) DotDot(..) Number(2) Real(1.) Label(x) Colon(:) Ident(y) ");
    assert_eq!(tokens("<!-- - --->< #| #| |# |# a # b\n"), "Lt(<) Ident(a) Eol(\n) ");
    assert_eq!(tokens("\"→\" \"open\n→\x07😀"), "String(\"→\") Invalid(\"open) Eol(\n) Invalid(→) U7U1f600(\x07😀) ");
    assert_eq!(parser::Parser::new("while # the last line").parse(), Ok(()));

    let saved: [&[u8]; 6] = [
        b"\xEF\xBB\xBFa\xE2\x82\xAC\nb",
        b"\xFF\xFEa\0\xAC\x20\n\0b\0",
        b"\xFE\xFF\0a\x20\xAC\0\n\0b",
        b"a\0\xAC\x20\n\0b\0",
        b"a\x80\rb",
        b"a\x80\nb\x1A",
    ];
    saved.iter().for_each(|bytes| assert_eq!(decode(bytes), "a€\nb"));
    assert_eq!(decode(b"a\r\nb"), "a\r\nb");
}
