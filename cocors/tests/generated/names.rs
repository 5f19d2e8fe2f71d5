use scanner::Kind;

fn main() {
    let mut parser = parser::Parser::new("get Get GET eof invalid all _q0q0 ö + plus Plus 1 ` → fn other");
    assert_eq!(parser.parse(), Ok(4));
    assert!(parser.r#type.is_some());
    let kinds = [Kind::Eof, Kind::Self2, Kind::Eof2, Kind::Invalid, Kind::All, Kind::Token];
    assert_eq!(kinds.map(|kind| kind as usize), [0, 1, 2, 3, 4, 5]);
    assert_eq!(scanner::Scanner::new("?").scan().kind, scanner::INVALID);
}
