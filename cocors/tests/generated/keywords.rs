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
    assert_eq!(parser::Parser::new(&keywords.join(" ")).parse(), Ok(()));
}
