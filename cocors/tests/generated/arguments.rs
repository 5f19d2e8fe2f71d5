fn main() {
    assert_eq!(parser::Parser::new("word").parse(true), Ok([4, 6, 7]));
}
