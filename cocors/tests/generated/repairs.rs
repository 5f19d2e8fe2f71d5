use parser::{ErrorKind, Parser};
use scanner::Kind;

fn errors(text: &str) -> Vec<String> {
    Parser::new(text).parse().unwrap_err().iter().map(ToString::to_string).collect()
}

/// The text after all its repairs, which must parse.
fn mended(text: &str) -> String {
    let mut text = text.to_owned();
    for error in Parser::new(&text.clone()).parse().unwrap_err().iter().rev() {
        let repair = error.repair.as_ref().unwrap();
        text.replace_range(repair.span.clone(), &repair.text);
    }
    assert!(Parser::new(&text).parse().is_ok(), "{text}");
    text
}

fn messages() {
    assert_eq!(errors("f(a b);"), ["1:5: expected `)`, `,` or an operator, found name `b`; missing `,` before `b`"]);
    assert!(errors("a = 2 2;")[0].ends_with("missing an operator before `2`"));
    assert!(!errors("a then b = 1;").concat().contains("still open"));
    assert_eq!(errors("a = ;"), ["1:5: missing an expression before `;`"]);
    assert_eq!(errors("a = = 1;"), ["1:5: expected an expression, found `=`; remove `=`"]);
    assert_eq!(errors("let 5;"), ["1:5: expected a name, found number `5`; replace `5` with a name"]);
    assert_eq!(errors("a = 1 < 2 < 3;"), ["1:11: expected `;`, `+`, `-` or `*`, found `<`; these operators do not chain, so add parentheses"]);
    assert!(errors("\nif a then\n b = 1;")[0].ends_with("missing `end` before end of input; the `if` on line 2 is still open"));
    assert!(errors("function\nf\n()\n b = 1;")[0].ends_with("the `function` on line 1 is still open"));
    assert_eq!(errors("a = (1 /* 2);"), ["1:8: this comment is never closed"]);
    // Where `@when` or a `return` turns a token down, no loop may have been left for it.
    for declined in ["break;", "next;", "stop !", "quit !"] {
        assert_eq!(errors(&format!("{declined} a = 1; b = 2; c = ; d = 3;")).len(), 2, "{declined}");
    }

    let all = Parser::new("f(1 2); a = ;").parse().unwrap_err();
    assert_eq!(all[0].repair.as_ref().unwrap().kinds, [Kind::Comma]);
    let expected = vec![Kind::Name, Kind::Number, Kind::LParen, Kind::LBracket];
    assert_eq!(all[1].kind, ErrorKind::Syntax { expected, found: Kind::Semicolon });
}

fn repairs() {
    assert_eq!(mended("f(a b); if a b = 1; end"), "f(a, b); if a then b = 1; end");
    assert_eq!(mended("raw"), "raw a;");
    assert_eq!(mended("f(a,, b);"), "f(a, b);");
    assert_eq!(mended("a = 1 + * 2 - (3 * (4 + 5);"), "a = 1 +  2 - (3 * (4 + 5));");
    // The mistake lies among the tokens of an `@ahead`, which must not leave the loop for it.
    assert_eq!(mended("a = [1, ) 2, 3, 4,];"), "a = [1,  2, 3, 4,];");
    // The later edits get no errors of their own, and are part of the first.
    assert_eq!(errors("a = 1 ? ? ? ? ? ? + ? 2; b = 3;").len(), 1);
    assert_eq!(mended("a = 1 ? ? ? ? ? ? + ? 2; b = 3;"), "a = 1  +  2; b = 3;");
    // Opening a text that takes anything would hide the second mistake.
    assert_eq!(errors("a = 1; ; b = 2; c = 3; d = = 4; e = 5;").len(), 2);
    assert!(errors("# a")[0].starts_with("1:4: expected `#` or other text, found end of input"));
    // No few edits mend this, so the parser skips to what a caller can use.
    assert_eq!(mended("if a then b = (((((( = = = = = = end c = 1;"), "if a then b = (((((( a)))))); end c = 1;");
}

fn actions_run_once_on_the_repaired_input() {
    let mut parser = Parser::new("a = 1\n b(1, 2, = $x 3); let; c();");
    let (spans, errors) = parser.parse_partial();
    assert_eq!(spans, [("a = 1", (1, 1)), ("b(1, 2, = $x 3);", (2, 2)), ("let;", (2, 19)), ("c();", (2, 24))]);
    assert_eq!((parser.log, errors.len()), (vec!["a", "b", "$x", "", "c"], 3));
}

fn it_reads_to_the_end() {
    let text = "a = = 1; b = 2; c = 3;\n".repeat(30) + "z();";
    let mut parser = Parser::new(&text);
    parser.set_max_errors(10);
    let (spans, errors) = parser.parse_partial();
    assert_eq!((spans.len(), errors.len(), &errors[10].kind), (91, 11, &ErrorKind::Limit));

    // Each mistake here leaves a statement open, far more of them than may nest.
    let text = "if a then b = = 1; ".repeat(400);
    let mut parser = Parser::new(&text);
    parser.set_max_depth(200);
    assert!(parser.parse().unwrap_err().iter().all(|error| error.kind != ErrorKind::Limit));

    let words = ["a", "1", "(", ")", "[", "]", ",", ";", "=", "<", "+", "if", "then", "end", "break", "?"];
    let random = std::iter::successors(Some(1_u32), |n| Some(n.wrapping_mul(1_664_525).wrapping_add(1_013_904_223)));
    let noise: Vec<_> = random.take(600).map(|n| words[(n >> 28) as usize]).collect();
    let text = noise.join(" ") + " $z";
    let mut parser = Parser::new(&text);
    assert!(parser.parse().unwrap_err().iter().all(|error| error.kind != ErrorKind::Limit));
    assert!(parser.log.contains(&"$z"));
}

fn main() {
    messages();
    repairs();
    actions_run_once_on_the_repaired_input();
    it_reads_to_the_end();
}
