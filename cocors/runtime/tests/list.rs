//! The runtime under a parser that is written by hand as cocors would write it, for
//! `List = "(" id { "," id } ")".` Each character of the input is a token, and `#` is a pragma.

use cocors_runtime::parser::*;

const SPELLINGS: [&str; 7] = ["", "x", "(", ",", ")", "?", "#"];
const ID: Kind = Kind(1);
const OPEN: Kind = Kind(2);
const COMMA: Kind = Kind(3);
const CLOSE: Kind = Kind(4);
const INVALID: Kind = Kind(5);
const FAIL: Site = Site(6);

const MARKS: Tables<'static> = Tables {
    kinds: &[Kind::Eof, ID, OPEN, COMMA, CLOSE, INVALID, Kind(6)],
    invalid: INVALID,
    describe: &|kind| ["end of input", "a name", "`(`", "`,`", "`)`", "?", "#"][kind.0].into(),
    layout: None,
    stored: Stored::Whole,
    ops: &[
        Op::Token(2, Site(1), FAIL),
        Op::Token(1, Site(2), FAIL),
        Op::Token(3, Site(1), Site(3)),
        Op::Token(4, Site(4), FAIL),
        Op::Token(0, Site(5), FAIL),
        Op::Accept,
        Op::Fail,
    ],
    sets: &[0, 1 << 2, 1 << 1, 1 << 3 | 1 << 4, 1 << 4, 1],
    notes: &[Site(2)],
    aliases: &[],
    sync: TokenSet { words: &[] },
    soft_keywords: &[],
    patterns: &[],
    decisions: &[],
    forks: &[],
    shortcuts: &[],
    unreserved: TokenSet { words: &[] },
    tree: TreeTables {
        kinds: &[],
        invalid: INVALID,
        spellings: &[],
        rules: &[],
        labels: &[],
        comments: &[],
    },
    rests: &[],
    samples: &[],
};

const REPAIRS: Tables<'static> = {
    use Sample::{Class, Literal};
    const RESTS: &[Rest] =
        &[rest(1, 0, 0), rest(2, 0, 1), rest(3, 0, 3), rest(4, 0, 3), rest(5, 0, 4), rest(5, 0, 5)];
    let samples =
        &[Class(""), Class("x"), Literal("("), Literal(","), Literal(")"), Class(""), Class("")];
    Tables { rests: RESTS, samples, ..MARKS }
};

#[derive(Clone)]
struct Scanner(&'static str, usize);

impl SetLayout for Scanner {}

impl Scan<'static> for Scanner {
    fn scan(&mut self) -> Token<'static> {
        let pos = self.0.len() - self.0[self.1..].trim_start().len();
        self.1 = self.0.len().min(pos + 1);
        let val = &self.0[pos..self.1];
        Token { kind: SPELLINGS.iter().position(|&it| it == val).map_or(INVALID, Kind), val, pos }
    }
}

struct Parser {
    t: Token<'static>,
    la: Token<'static>,
    state: State<'static>,
    tables: &'static Tables<'static>,
    pragmas: Vec<usize>,
}

impl Parse<'static> for Parser {
    fn parts(&mut self) -> (&mut Token<'static>, &mut Token<'static>, &mut State<'static>) {
        (&mut self.t, &mut self.la, &mut self.state)
    }

    fn view(&self) -> &State<'static> {
        &self.state
    }

    fn tables(&self) -> &'static Tables<'static> {
        self.tables
    }

    fn run_pragma(&mut self) {
        self.pragmas.push(self.la.pos);
    }
}

fn begin(text: &'static str, tables: &'static Tables<'static>) -> Parser {
    let state = State::new(text, Box::new(Scanner(text, 0)), vec![0], INVALID);
    let (t, la, pragmas) = Default::default();
    let mut parser = Parser { t, la, state, tables, pragmas };
    parser.begin_input();
    parser
}

fn with_marks(text: &'static str) -> Vec<Error> {
    let mut parser = begin(text, &MARKS);
    let opener = parser.expect_opener(OPEN);
    parser.expect_token(ID);
    while parser.la.kind == COMMA {
        parser.take_token().expect_token(ID);
    }
    parser.take_note(Note(0));
    parser.expect_closer(CLOSE, opener).expect_token(Kind::Eof).finish_input()
}

fn with_repairs(text: &'static str) -> Vec<Error> {
    let mut parser = begin(text, &REPAIRS);
    parser.check_first(Site(0));
    let opener = parser.expect_opener_at(OPEN, Site(0));
    parser.expect_at(ID, Site(1));
    while parser.la.kind == COMMA {
        parser.take_to(Site(1)).expect_at(ID, Site(1));
    }
    parser.expect_closer_at(CLOSE, opener, Site(3)).expect_at(Kind::Eof, Site(4)).finish_input()
}

#[test]
fn a_valid_text_has_no_errors() {
    assert_eq!((with_marks("(x, #x)"), with_repairs("(x, #x)")), (vec![], vec![]));
}

#[test]
fn an_error_lists_what_a_loop_would_have_taken_and_names_the_opener() {
    let error = &with_marks("(x,\n x x)")[0];
    assert_eq!((error.line, error.col), (2, 4));
    assert_eq!(error.kind, ErrorKind::Syntax { expected: vec![COMMA, CLOSE], found: ID });
    assert_eq!(error.problem, "expected `,` or `)`, found name `x`");
    assert_eq!(error.wanted.as_deref(), Some("`,` or `)`"));
    assert_eq!(error.advice.as_deref(), Some("the `(` on line 1 is still open"));
    assert_eq!(error.message, format!("{}; the `(` on line 1 is still open", error.problem));
}

#[test]
fn a_repair_gives_a_valid_text() {
    for (text, repaired) in
        [("(x x, x)", "(x, x, x)"), ("(x,, x)", "(x, x)"), ("(x, x", "(x, x)"), ("", "(x)")]
    {
        let [Error { repair: Some(repair), .. }] = &with_repairs(text)[..] else {
            panic!("{text}")
        };
        let (before, after) = (&text[..repair.span.start], &text[repair.span.end..]);
        assert_eq!(format!("{before}{}{after}", repair.text), repaired);
    }
}

#[test]
fn pragmas_run_in_their_place_however_far_the_parser_has_peeked() {
    let mut parser = begin("(#x##)", &MARKS);
    assert_eq!([1, 2, 3, 9].map(|n| parser.token_ahead(n).kind), [ID, CLOSE, Kind::Eof, Kind::Eof]);
    assert_eq!(parser.pragmas, []);
    assert_eq!(parser.take_token().pragmas, [1]);
    assert_eq!(parser.take_token().pragmas, [1, 3, 4]);
}

#[test]
fn nesting_past_the_limit_stops_the_input() {
    let mut parser = begin("(((", &MARKS);
    parser.state.depth.max_levels = 2;
    assert_eq!([(); 3].map(|()| parser.enter_level().is_some()), [true, true, false]);
    assert_eq!(parser.la.kind, Kind::Eof);
    assert!(matches!(parser.finish_input()[..], [Error { kind: ErrorKind::Limit, .. }]));
}

#[test]
fn lines_end_in_any_of_three_ways_and_columns_count_characters() {
    let text = format!("a\r\nb\rc\n{}x", "é".repeat(300));
    let lines = Lines::default();
    assert_eq!(
        [3, 5, text.len() - 1].map(|pos| lines.locate(&text, pos)),
        [(2, 1), (3, 1), (4, 301)]
    );
}
