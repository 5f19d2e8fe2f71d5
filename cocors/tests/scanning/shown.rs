//! The additions to tokens in the outline and the traces.

use cocors::Source;

use crate::common::Scratch;

/// In the outline's own form.
const GRAMMAR: &str = r#"COMPILER G
CHARACTERS
l = @unicode ( Letter ) - 'x' .
TOKENS
@fragment word = l { l } .
here = "<" @tag ( word ) @until ( "/" @tag ">" ) @push ( Text ) .
@mode Text
text = word @pop @push ( main ) .
PRAGMAS
@mode Text
gap = " " .
PRODUCTIONS
G = here text .
END G .
"#;

#[test]
fn in_the_outline() {
    assert_eq!(cocors::outline(&Source::new("G.atg", GRAMMAR)).unwrap(), GRAMMAR);
}

#[test]
fn in_the_traces() {
    let scratch = Scratch::with_grammar(GRAMMAR);
    scratch.cocors(&["check", "G.atg", "-trace", "AS"]).success();
    let trace = scratch.read("trace.txt");
    for words in [
        "accepts here and reads on until \"/\" @tag \">\", @push(Text)\n",
        "mode Text\nstate 0\n",
        " more ranges -> ",
        "class, in mode Text, @pop, @push(main)\n",
    ] {
        assert!(trace.contains(words), "no {words:?} in {trace}");
    }
}
