use parser::Parser;

const NAMES: &[&str] = &["zero", "one"];

/// With 0 for `calls`, the grammar allows `..` and `not`.
fn tree(text: &str, calls: usize) -> String {
    Parser::new(text, NAMES, calls).parse().unwrap_or_else(|errors| errors.to_string())
}

fn main() {
    for (text, expected) in [
        ("a + b + c ^ d ^ e", "((a + b) + (c ^ (d ^ e)))"),
        ("- a ^ - b + c", "((-(a ^ (-b))) + c)"),
        ("a ? b ? c : d : e ? f : g", "(a ? (b ? c : d) : (e ? f : g))"),
        ("a + not b > c ? d : e", "((a + (not (b > c))) ? d : e)"),
        ("a >> b > c >> 1", "((a >> b) > (c >> one))"),
        ("- a as b + c", "(((-a) as b) + c)"),
        ("a + if b then c + d", "(a + (if b (c + d)))"),
        ("as as as", "(as as as)"),
        ("show show", "show show"),
        ("show + a", "(show + a)"),
        ("a > > b", "1:5: expected name, index, `not`, `(`, `if` or `-`, found `>`"),
        ("(a\u{20}+ b", "1:7: expected an operator or `)`, found end of input; the `(` on line 1 is still open"),
    ] {
        assert_eq!(tree(text, 0), expected);
    }
    for text in ["a > b > c", "a .. b > c", "x ? y : a > b > c"] {
        assert!(tree(text, 0).ends_with("found `>`; these operators do not chain, so add parentheses"), "{text}");
    }
    // A soft keyword that `@when` turns down is a name.
    assert_eq!(tree("not + a", 1), "(not + a)");
    assert!(tree("a .. b", 1).starts_with("1:3: "));

    assert_eq!(Parser::new("1", NAMES, 0).parse_as_known(), Ok("one"));
    assert_eq!(Parser::new("a b", NAMES, 0).parse_partial_as_expr().0, "a");

    // A chain of `@left` operators takes no stack.
    let text = "a + ".repeat(10_000) + "a";
    let mut parser = Parser::new(&text, NAMES, 0);
    parser.set_max_depth(2);
    assert!(parser.parse().is_ok());
    assert_eq!(parser.calls, 10_001);
}
