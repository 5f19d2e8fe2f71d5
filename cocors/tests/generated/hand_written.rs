use scanner::{Kind, Scan, Scanner, Token};

struct Indentation<'src> {
    text: &'src str,
    words: Scanner<'src>,
    level: usize,
}

impl<'src> Scan<'src> for Indentation<'src> {
    fn scan(&mut self) -> Token<'src> {
        let next = self.words.clone().scan();
        let level = self.text[..next.pos].rsplit('\n').next().map_or(0, str::len);
        let (kind, level) = match level.cmp(&self.level) {
            std::cmp::Ordering::Equal => return self.words.scan(),
            std::cmp::Ordering::Greater => (Kind::Indent, self.level + 1),
            std::cmp::Ordering::Less => (Kind::Dedent, self.level - 1),
        };
        self.level = level;
        Token { kind, val: "", pos: next.pos }
    }
}

fn main() {
    let text = "a\n b\n  c\nd\n";
    let scanner = Indentation { text, words: Scanner::new(text), level: 0 };
    assert_eq!(parser::Parser::with_scanner(text, scanner).parse().unwrap(), "a(b(c))d");
}
