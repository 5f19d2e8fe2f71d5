use scanner::{Kind, Scanner};

fn main() {
    let keywords = ["a", "if", "if\0", "été", "function", "procedure", "procedura", "procedures"];
    let names = ["b", "a\0", "i", "if\0\0", "ét", "functio", "functions", "procedur", "proceduro"];
    // Near the end of the input, eight bytes cannot be read at once.
    for after in ["", " and eight more"] {
        let kind = |word: &str| Scanner::new(&format!("{word}{after}")).scan().kind;
        assert_eq!(keywords.map(kind), Kind::ALL[2..10]);
        assert_eq!(names.map(kind), [Kind::Name; 9]);
    }
    // No action asks for `t`, so the parser has not stored it on its way.
    let mut stopped = parser::Parser::new("if function b a");
    assert!(stopped.parse().is_err());
    assert_eq!((stopped.t.val, stopped.la.val), ("function", "b"));
    assert_eq!(parser::Parser::new(&keywords.join(" ")).parse(), Ok(()));
}
