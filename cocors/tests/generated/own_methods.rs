use parser::*;

impl Parser<'_> {
    fn take_token(&mut self) {
        assert_eq!(self.t.val, "!");
    }
}

fn main() {
    let mut parser = Parser::new("(a a !)");
    assert!(matches!(parser.parse(), Ok((Kind::A, Amount::Some))));
    assert_eq!(parser.line_col(1), (0, 0));
}
