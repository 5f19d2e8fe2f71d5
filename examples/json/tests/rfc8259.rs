use std::borrow::Cow;

use json_example::{Value, parse, unescape};

#[test]
fn reads_numbers() {
    for (text, number) in [
        ("0", 0.0),
        ("-0", -0.0),
        ("-12.5", -12.5),
        ("1E+2", 100.0),
        ("25e-2", 0.25),
        ("1e-999", 0.0),
        ("9007199254740993", 9_007_199_254_740_992.0),
        ("1.7976931348623157e308", f64::MAX),
    ] {
        assert!(matches!(parse(text), Ok(Value::Number(n)) if n.to_bits() == number.to_bits()));
    }
}

#[test]
fn replaces_every_escape_and_borrows_without_one() {
    let escaped = r#""\"\\\/\b\f\n\r\t\u0000\u00E9\uD834\udd1e\\u0041""#;
    assert_eq!(parse(escaped), Ok(Value::String("\"\\/\u{8}\u{c}\n\r\t\0é𝄞\\u0041".into())));
    assert!(matches!(parse("\"é\u{7f}𝄞\""), Ok(Value::String(Cow::Borrowed("é\u{7f}𝄞")))));
    assert!(matches!(unescape("plain"), Ok(Cow::Borrowed("plain"))));
}

#[test]
fn unescape_refuses_what_is_no_character() {
    for text in [r"\", r"\x", r"\é", r"\u12", r"\u+123", r"\udd1e", r"\ud834\u0041", r"\ud834\n"] {
        assert!(unescape(text).is_err(), "{text}");
    }
}

#[test]
fn writes_back_what_it_reads() {
    let text = r#"{"a":[[],{},[1,[2,3],4]],"":{"b":"\"\\\n\u0001"},"a":[1e300,false,null]}"#;
    assert_eq!(parse(text).unwrap().to_string(), text);
}

#[test]
fn rejects_what_the_rfc_does() {
    let numbers = ["01", "-", "+1", "1.", ".5", "1e", "0x1", "NaN", "- 1"];
    let strings = ["\"a", "'a'", "\"\t\"", "\"\n\"", r#""\a""#, r#""\u12""#];
    let lists = ["[1,]", "[,]", "[1 2]", "[", "]", "{1:2}", r#"{"a"}"#, r#"{"a":1,}"#];
    let others = ["", "True", "nul", "1 2", "/**/1", "\u{c}1", "[]\0"];
    for text in [&numbers[..], &strings, &lists, &others].concat() {
        assert!(parse(text).is_err(), "{text:?}");
    }
}

#[test]
fn nests_deeply_and_refuses_to_overflow_the_stack() {
    let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
    assert_eq!(parse(&nested(1_000)).unwrap().to_string(), nested(1_000));
    let errors = parse(&nested(200_000)).unwrap_err();
    assert!(matches!(&errors[..], [only] if only.message.contains("nested too deeply")));
}
