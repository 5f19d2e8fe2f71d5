//! The sets against their definitions, and the reader against damaged text.

mod common;

use std::collections::BTreeSet;

use cocors::{Options, Severity, Source};
use common::random::{self, Ebnf, Symbol};
use common::{Scratch, fixtures, grammars_in};
use proptest::collection::vec;
use proptest::prelude::*;

/// The grammar in plain BNF, in which the textbook definitions apply as they stand.
#[derive(Default)]
struct Bnf {
    rules: Vec<(String, Vec<String>)>,
    deletable: BTreeSet<String>,
    first: BTreeSet<(String, String)>,
    follow: BTreeSet<(String, String)>,
}

impl Bnf {
    fn add(&mut self, name: String, expr: &Ebnf<Symbol>) {
        let mut part = |index: usize, expr: &Ebnf<Symbol>| {
            self.add(format!("{name}.{index}"), expr);
            format!("{name}.{index}")
        };
        let alternatives = match expr {
            Ebnf::Leaf(Symbol::Literal(text) | Symbol::Weak(text)) => {
                vec![vec![format!("{text:?}")]]
            }
            Ebnf::Leaf(Symbol::Keyword("SYNC")) => vec![vec![]],
            Ebnf::Leaf(symbol) => vec![vec![symbol.to_string()]],
            Ebnf::Sequence(parts) => {
                vec![parts.iter().enumerate().map(|(i, expr)| part(i, expr)).collect()]
            }
            Ebnf::Choice(parts) => {
                parts.iter().enumerate().map(|(i, expr)| vec![part(i, expr)]).collect()
            }
            Ebnf::Option(inner) => vec![vec![], vec![part(0, inner)]],
            Ebnf::Loop(inner) => vec![vec![], vec![part(0, inner), name.clone()]],
        };
        self.rules.extend(alternatives.into_iter().map(|symbols| (name.clone(), symbols)));
    }

    fn members(relation: &BTreeSet<(String, String)>, name: &str) -> Vec<String> {
        relation
            .range((name.into(), String::new())..)
            .take_while(|pair| pair.0 == name)
            .map(|pair| pair.1.clone())
            .collect()
    }

    /// The tokens that `symbols` can start with, and then `after` if they are deletable.
    fn starts(&self, symbols: &[String], after: Vec<String>) -> Vec<String> {
        match symbols {
            [] => after,
            [token, ..] if !token.starts_with('P') => vec![token.clone()],
            [name, rest @ ..] if self.deletable.contains(name) => {
                [Self::members(&self.first, name), self.starts(rest, after)].concat()
            }
            [name, ..] => Self::members(&self.first, name),
        }
    }

    fn solve(&mut self) {
        self.follow.insert(("P0".into(), "EOF".into()));
        let size = |bnf: &Self| bnf.deletable.len() + bnf.first.len() + bnf.follow.len();
        let mut before = 0;
        while std::mem::replace(&mut before, size(self)) < before {
            for (name, symbols) in self.rules.clone() {
                self.deletable.extend(
                    symbols
                        .iter()
                        .all(|symbol| self.deletable.contains(symbol))
                        .then(|| name.clone()),
                );
                self.first.extend(
                    self.starts(&symbols, Vec::new())
                        .into_iter()
                        .map(|token| (name.clone(), token)),
                );
                for (index, symbol) in symbols.iter().enumerate() {
                    let follow =
                        self.starts(&symbols[index + 1..], Self::members(&self.follow, &name));
                    self.follow.extend(follow.into_iter().map(|token| (symbol.clone(), token)));
                }
            }
        }
    }
}

/// The expected sets are those that Coco/R's trace shows for the same productions.
#[test]
fn an_any_yields_to_its_rivals() {
    let any_sets = |body: &str| -> Vec<String> {
        let scratch = Scratch::with_grammar(&random::grammar("TOKENS 'a' 'b' 'c'", &[body]));
        scratch.cocors(&["check", "G.atg", "-trace", "J"]).success();
        let trace = scratch.read("trace.txt").replace('"', "");
        let sets = trace.lines().filter(|line| line.starts_with("ANY in"));
        sets.map(|line| line.split_once(": ").unwrap().1.into()).collect()
    };
    assert_eq!(any_sets("{ 'a' | ANY } 'b'"), ["c ???"]);
    assert_eq!(any_sets("['a'] ['b'] ANY"), ["c ???"]);
    assert_eq!(any_sets("ANY | ANY"), ["(none)", "a b c ???"]);
    assert_eq!(any_sets("[ ANY ['a'] ] ANY"), ["a", "b c ???"]);
}

fn is_valid(grammar: &str) -> bool {
    cocors::check(&Source::new("G.atg", grammar))
        .iter()
        .all(|found| found.severity() != Severity::Error)
}

fn damaged_grammar() -> impl Strategy<Value = Vec<u8>> {
    let paths = [grammars_in(&fixtures("faulty")), grammars_in(&fixtures("generated"))].concat();
    let texts: Vec<_> = paths.iter().map(|path| std::fs::read(path).unwrap()).collect();
    let pieces = [
        "", "(", ")", "{", "]", "<", ">", "(.", ".)", ".", "|", "\"", "'", "\\", "/*", "é",
        " ANY ", " out ", "\0",
    ];
    let edit = (any::<prop::sample::Index>(), 0..6_usize, prop::sample::select(pieces.to_vec()));
    (prop::sample::select(texts), vec(edit, 1..4)).prop_map(|(mut text, edits)| {
        for (place, removed, inserted) in edits {
            let start = place.index(text.len() + 1);
            text.splice(start..text.len().min(start + removed), inserted.bytes());
        }
        text
    })
}

proptest! {
    #![proptest_config(random::seeded(150))]

    #[test]
    fn the_sets_meet_their_definitions(productions in random::productions(&["SYNC", "EOF"])) {
        let grammar = random::grammar("", &productions);
        prop_assume!(is_valid(&grammar));
        let mut bnf = Bnf::default();
        productions.iter().enumerate().for_each(|(index, body)| bnf.add(format!("P{index}"), body));
        bnf.solve();

        let scratch = Scratch::with_grammar(&grammar);
        scratch.cocors(&["check", "G.atg", "-trace", "F"]).success();
        let trace = scratch.read("trace.txt");
        let lines: Vec<_> = trace.lines().skip(2).collect();
        prop_assert_eq!(lines.len(), 3 * productions.len());
        for entry in lines.chunks(3) {
            let name = &entry[0][..2];
            let set = |line: &str| -> Vec<String> {
                let tokens = line.split_whitespace().skip(1).filter(|&token| token != "(none)");
                tokens.map(String::from).collect::<BTreeSet<_>>().into_iter().collect()
            };
            prop_assert_eq!(entry[0].ends_with("(deletable)"), bnf.deletable.contains(name));
            prop_assert_eq!(set(entry[1]), Bnf::members(&bnf.first, name));
            prop_assert_eq!(set(entry[2]), Bnf::members(&bnf.follow, name));
        }
    }
}

proptest! {
    #![proptest_config(random::seeded(1000))]

    #[test]
    fn damaged_grammars_give_code_or_a_located_error(bytes in damaged_grammar()) {
        let source = Source::new("G.atg", bytes);
        let generated = cocors::generate(&source, &Options::default());
        let has_error = generated.diagnostics.iter().any(|found| found.severity() == Severity::Error);
        prop_assert_eq!(generated.code.is_none(), has_error);
        for diagnostic in &generated.diagnostics {
            prop_assert!(source.text().get(diagnostic.span()).is_some());
            prop_assert_eq!(diagnostic.to_line(&source).lines().count(), 1);
        }
    }
}
