fn parse(text: &str) -> String {
    let mut parser = parser::Parser::new(text);
    parser.strict = true;
    parser.parse().map_or_else(|errors| errors.to_string(), |all| all.join("; "))
}

fn main() {
    for (text, expected) in [
        ("match (a)(b): c; match (a)(b); match match: match", "match a(); match()(); match match"),
        ("(a) => b + c; (a) + b; (a, let) => (b) => c", "(fn (b + c)); (a + b); (fn (fn c))"),
        // Later tokens tell which operator comes, and its level which operand takes it.
        ("a > b >> c + d in e", "((a > (b >> (c + d))) in e)"),
        ("a >> b > c", "((a >> b) > c)"),
        ("for a + b in c do for a in b in c do", "for (a + b) c; for (a in b) c"),
        ("if a if b c; else d; if a if b c; else d; else e;", "if(if(c, d)); if(if(c, d), e)"),
        ("return\na\nreturn a\n(b)", "return ; a; return a; b"),
        ("let a", "let"),
    ] {
        assert_eq!(parse(text), expected);
    }
    assert!(parse("throw\na").ends_with("no line break may stand before it"), "{}", parse("throw\na"));
    assert!(parse("a b").starts_with("1:3: ") && parse("a b").contains("it could start a new line"), "{}", parse("a b"));
    assert!(parse("(a, b) c").starts_with("1:8: missing `=>` before `c`"), "{}", parse("(a, b) c"));
    assert!(parse("retrun a;").starts_with("1:1: `retrun` seems to be a misspelt `return`"), "{}", parse("retrun a;"));
    assert!(parse("a > b >> c > d").starts_with("1:12: ") && parse("a > b > c").contains("do not chain"), "{}", parse("a > b > c"));
    // Where any name could come, the soft keywords are not listed.
    assert!(!parse("a + ;").contains("match"));
}
