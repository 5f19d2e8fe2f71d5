use parser::{Parser, Sign};

fn main() {
    let mut parser = Parser::new("- a $x = 7 $y (1 250) [(2 3)] <(4 5)> b");
    assert_eq!(parser.parse(2), Ok((vec![14, 2, 200, 6, 4, 10, 0, 0, 0], Sign::Minus)));
    assert_eq!(parser.names["a"], 7);
    assert_eq!(parser.log, ["start", "$x after a", "$y after 7", "99", "raw \".)\" ", ")3", "two\n  lines"]);
    assert_eq!(Parser::new("").parse(1), Ok((vec![], Sign::Plus)));
}
