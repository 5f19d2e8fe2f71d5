use example_support::testing::Example;

const JSON: Example = Example(env!("CARGO_BIN_EXE_json"));
const SAMPLE: &str = include_str!("../sample.json");

#[test]
fn prints_the_value_without_blanks() {
    let compact = r#"{"name":"café 🦀","sizes":[1,2.5,-300],"open":true,"owner":null}"#;
    assert_eq!(JSON.output(&[], SAMPLE), format!("{compact}\n"));
    assert_eq!(JSON.output(&["--check"], SAMPLE), "");
}

#[test]
fn places_errors() {
    JSON.rejects("{\n  \"a\": 1,\n}", "3:1", "expected a string");
    JSON.rejects(r#"["é\ud83e"]"#, "1:4", "half of a surrogate pair");
    JSON.rejects("[1e999]", "1:2", "too large");
    JSON.rejects("[“a”]", "1:2", "typographic quote");
}

#[test]
fn a_missing_string_or_number_gets_one_error() {
    let text = r#"[{: 1}, true, false, null, {"a": }, true, false, null, {"b": 1, }]"#;
    let errors = JSON.errors(&[], text);
    let places: Vec<_> = errors.iter().filter_map(|error| error.split(": ").next()).collect();
    assert_eq!(places, ["1:3", "1:34", "1:65"]);
}

#[test]
fn follows_the_conventions() {
    JSON.follows_the_conventions(SAMPLE);
    JSON.survives_any_missing_word(&[], SAMPLE);
}
