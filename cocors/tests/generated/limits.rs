use parser::{ErrorKind, Parser};

fn nested(levels: usize) -> String {
    "(".repeat(levels) + &")".repeat(levels)
}

fn stops_at_a_limit(parser: &mut Parser) {
    assert_eq!(parser.parse().unwrap_err().iter().map(|error| &error.kind).collect::<Vec<_>>(), [&ErrorKind::Limit]);
}

fn on_a_small_stack() {
    assert_eq!(Parser::new(&nested(2_000)).parse(), Ok(()));
    stops_at_a_limit(&mut Parser::new(&nested(2_001)));
    stops_at_a_limit(&mut Parser::new(&nested(200_000)));
    stops_at_a_limit(&mut Parser::new(&format!("heavy {}", nested(1_000))));
}

fn main() {
    std::thread::Builder::new().stack_size(2 << 20).spawn(on_a_small_stack).unwrap().join().unwrap();
    let text = nested(3_000);
    let mut parser = Parser::new(&text);
    parser.set_max_depth(3_000);
    assert_eq!(parser.parse(), Ok(()));

    // Loops end although their rounds read nothing.
    assert_eq!(Parser::new("empty x x .").parse(), Ok(()));
    assert_eq!(Parser::new("end").parse(), Ok(()));
    assert_eq!(Parser::new("stuck x ?").parse().unwrap_err().len(), 1);

    let errors = Parser::new(&format!("list {}", "x ; x ; ? ".repeat(5_000))).parse().unwrap_err();
    assert_eq!((errors.len(), &errors[1_000].kind), (1_001, &ErrorKind::Limit));

    // Every `a` could start a `long`. Reading on to the end for each would take hours.
    assert_eq!(Parser::new(&"a".repeat(1_000_000)).parse(), Ok(()));
}
