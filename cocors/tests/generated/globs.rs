#[derive(Debug, Default, PartialEq)]
struct TokenSet;

#[derive(Debug, Default, PartialEq)]
struct State<'src>(&'src str, usize, TokenSet);

fn main() {
    assert_eq!(parser::Parser::new("a b").parse(), Ok(State("b", 1, TokenSet)));
}
