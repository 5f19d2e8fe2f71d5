use example_support::testing::Example;

const PHONEBOOK: Example = Example(env!("CARGO_BIN_EXE_phonebook"));
const SAMPLE: &str = include_str!("../sample.txt");

#[test]
fn dumps_the_labs_book() {
    let dump = "\
Boulder, John M.
  home   +44 (0)20 7815 1234
  office +44 (0)20 3465 234
Brown, Cynthia
  home   +44 (0)20 1234567
Douglas, Ann Louise
  office +44 (0)20 234 567
  mobile +43 (0)664 7865 234
";
    assert_eq!(PHONEBOOK.output(&[], SAMPLE), dump);
    assert_eq!(PHONEBOOK.output(&[], dump), dump);
    assert_eq!(PHONEBOOK.output(&[], "\n \n"), "");
}

#[test]
fn json_has_separate_fields() {
    let json = PHONEBOOK.output(&["--json"], "O'Neil, J. Zoë 1  02\nmobile +43 (0)664 3\nX, Y 4");
    let fields = r#"[
        {"family_name": "O'Neil", "first_names": ["J.", "Zoë"], "numbers": [
            {"kind": "home", "country_code": "+44", "city_code": "020", "digits": "1 02"},
            {"kind": "mobile", "country_code": "+43", "city_code": "0664", "digits": "3"}]},
        {"family_name": "X", "first_names": ["Y"], "numbers": [
            {"kind": "home", "country_code": "+44", "city_code": "020", "digits": "4"}]}]"#;
    assert_eq!(json_example::parse(&json).unwrap(), json_example::parse(fields).unwrap());
    assert_eq!(PHONEBOOK.output(&["--json"], ""), "[\n]\n");
}

#[test]
fn reads_names_of_every_shape() {
    for name in [
        "Müller-Lüdenscheidt, Anne-Marie",
        "O’Brien, D'Arcy",
        "van 't Hoff, J.-H.",
        "St. John, Zoe\u{308}",
        "Home, Office homer mobile-x",
        "Чехов, Антон П.",
        "Nguyễn, Thị",
        "𠮷田, ジョン・ポール",
    ] {
        let dump = PHONEBOOK.output(&[], format!("{name} 1"));
        assert_eq!(dump, format!("{name}\n  home   +44 (0)20 1\n"));
    }
    assert!(PHONEBOOK.output(&[], "Tolkien,J.R.R.1").starts_with("Tolkien, J. R. R.\n"));
}

#[test]
fn a_number_ends_with_its_line_or_where_something_else_starts() {
    let dump = "\
A, B
  home   +44 (0)161 1 02
  home   +44 (0)20 3
  office +44 (0)20 4
  home   +1 (0)5 6
de C, D
  home   +44 (0)20 7
";
    assert_eq!(PHONEBOOK.output(&[], "A, B\n\n0161 1\t02\n3 office 4 +1(0)5 6 de C, D 7"), dump);
}

#[test]
fn places_errors() {
    PHONEBOOK.rejects("Doe, Jo +44 20 555", "1:13", "missing `(0)`");
    PHONEBOOK.rejects("Doe Jo 555", "1:5", "missing `,`");
    PHONEBOOK.rejects("Doe, 555", "1:6", "missing a name");
    PHONEBOOK.rejects("home 555", "1:1", "found `home`");
    PHONEBOOK.rejects("Doe, Jo\nRoe, Al 555", "2:1", "a phone number");
    PHONEBOOK.rejects("Doe, Jo office\n555", "1:15", "expected digits");
    PHONEBOOK.rejects("Doe, Jo 020\r\n555", "1:12", "after the city code");
    PHONEBOOK.rejects("Doe, Jo 0 555", "1:9", "a city code needs digits");
    PHONEBOOK.rejects("Doe, Jo 555-0100", "1:12", "`-`");
    PHONEBOOK.rejects("Doe, Jo 555 CALL", "1:13", "`CALL`");
    PHONEBOOK.rejects("Doe, Jo 555\u{A0}0100", "1:12", "no-break space");
}

#[test]
fn each_faulty_line_gets_one_error() {
    let errors = PHONEBOOK.errors(&[], "A, B 1-2-3\nC, D\nE, F 4\n +44 20 5\nG H 6\n");
    let places: Vec<_> = errors.iter().filter_map(|error| error.split(": ").next()).collect();
    assert_eq!(places, ["1:7", "3:1", "4:6", "5:3"]);
}

#[test]
fn takes_long_books_and_long_names() {
    assert_eq!(PHONEBOOK.output(&[], "A, B 1\n".repeat(50_000)).lines().count(), 100_000);
    PHONEBOOK.rejects("a ".repeat(100_000), "1:3", "missing `,`");
}

#[test]
fn follows_the_conventions() {
    PHONEBOOK.follows_the_conventions(SAMPLE);
    PHONEBOOK.survives_any_missing_word(&[], SAMPLE);
}
