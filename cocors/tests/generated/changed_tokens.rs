fn main() {
    let mut parser = parser::Parser::new("1 old 2 name 3 (");
    assert_eq!(parser.parse(), Ok(()));
    assert_eq!(parser.seen, ["new", "name"]);

    // A `return` that a macro hides leaves no level counted.
    assert_eq!(parser::Parser::new(&"4".repeat(5_000)).parse(), Ok(()));
}
