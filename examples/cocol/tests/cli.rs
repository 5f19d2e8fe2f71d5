use example_support::testing::Example;

const COCOL: Example = Example(env!("CARGO_BIN_EXE_cocol"));
const SAMPLE: &str = include_str!("../Cocol.atg");

#[test]
fn prints_its_own_outline() {
    let outline = COCOL.output(&[], SAMPLE);
    assert!(outline.contains("\nExpression = Term { \"|\" Term } .\n"));
    assert_eq!(COCOL.output(&[], &outline), outline);
}

#[test]
fn places_errors() {
    COCOL.rejects("COMPILER G PRODUCTIONS\nG = ('a'. END G.", "2:9", "`)`");
    COCOL.rejects("COMPILER G PRODUCTIONS\nG = '\\q'. END G.", "2:5", "unknown escape");
    COCOL.finds_too_deep("COMPILER G PRODUCTIONS G = ".to_owned() + &"(".repeat(200_000));
}

#[test]
fn follows_the_conventions() {
    COCOL.follows_the_conventions(SAMPLE);
}
