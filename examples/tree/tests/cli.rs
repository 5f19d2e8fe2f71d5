use example_support::testing::Example;

const TREE: Example = Example(env!("CARGO_BIN_EXE_tree-builder"));
const SAMPLE: &str = include_str!("../sample.txt");

#[test]
fn draws_the_labs_tree() {
    let drawing = "\
London
├─ left: Brussels
└─ right: Paris
   ├─ left: Madrid
   └─ right: Rome
      └─ right: Vienna
";
    assert_eq!(TREE.output(&[], SAMPLE), drawing);
}

#[test]
fn empty_subtrees_are_not_drawn() {
    assert_eq!(TREE.output(&[], "()"), "");
    assert_eq!(TREE.output(&[], "(A()())"), "A\n");
    assert_eq!(TREE.output(&[], "(A(B(C))())"), "A\n└─ left: B\n   └─ left: C\n");
    assert_eq!(TREE.output(&[], "(A(B(C))(D))"), "A\n├─ left: B\n│  └─ left: C\n└─ right: D\n");
}

#[test]
fn names_may_have_accents_and_digits() {
    assert_eq!(TREE.output(&[], "(Łódź () (n_2))"), "Łódź\n└─ right: n_2\n");
    assert_eq!(TREE.output(&[], "(𠮷野 (Huế) (ལྷ་ས))"), "𠮷野\n├─ left: Huế\n└─ right: ལྷ་ས\n");
    let legacy = TREE.run(&["-"], b"(Z\xFCrich)").success().stdout_eq("Zürich\n");
    legacy.stderr_eq(
        "<stdin>:1:3: warning: this byte is not UTF-8, so it is read as Windows-1252: `ü`\n",
    );
    TREE.run(&["-"], b"(Z\xFCrich (K\xC3\xB6ln))").stdout_eq("Zürich\n└─ left: Köln\n");
}

#[test]
fn places_errors() {
    TREE.rejects("", "1:1", "expected `(`");
    TREE.rejects("((A))", "1:2", "found `(`");
    TREE.rejects("(New York)", "1:6", "`York`");
    TREE.rejects("(A\n (B)\n (C)\n (D))", "4:2", "expected `)`");
    TREE.rejects("(A (B)", "1:7", "end of input");
    TREE.rejects("(A) (B)", "1:5", "expected end of input");
    TREE.rejects("(A\u{A0}(B))", "1:3", "no-break space");
}

#[test]
fn nests_deeply_and_refuses_to_overflow_the_stack() {
    let nested = |depth| "(A".repeat(depth) + &")".repeat(depth);
    assert_eq!(TREE.output(&[], nested(1_000)).lines().count(), 1_000);
    TREE.finds_too_deep(nested(200_000));
}

#[test]
fn follows_the_conventions() {
    TREE.follows_the_conventions(SAMPLE);
    TREE.survives_any_missing_word(&[], SAMPLE);
}
