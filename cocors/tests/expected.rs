//! On random grammars, the expected tokens meet their definition, and a repaired input parses.
//! `agreement.rs` holds generated code to the interpreter that is tried here.

mod common;

use std::collections::BTreeSet;

use cocors::{Severity, Source};
use common::Scratch;
use common::random::{self, Ebnf, LITERALS, Symbol, samples};
use proptest::collection::vec;
use proptest::prelude::*;

const END: &str = "end of input";
const AUTO: &str = "$recovery=auto\n";
const OPERATORS: &str = r#"Sum = "x" @left "+" Sum @prefix "-" Sum @right "^" Sum @postfix "!"."#;

/// All ways in which a text can go on, each as the stack of what is still to be read.
struct Ways<'g> {
    productions: &'g [Ebnf<Symbol>],
    sum: &'g Ebnf<Symbol>,
}

type Stack<'g> = Vec<&'g Ebnf<Symbol>>;

impl<'g> Ways<'g> {
    /// Each token that can come next, with the stack after it.
    fn next(&self, mut stack: Stack<'g>) -> Vec<(&'static str, Stack<'g>)> {
        let Some(top) = stack.pop() else { return vec![(END, stack)] };
        let with = |parts: &[&'g Ebnf<Symbol>]| self.next([&stack, parts].concat());
        match top {
            Ebnf::Leaf(Symbol::Literal(text) | Symbol::Weak(text)) => vec![(text, stack)],
            Ebnf::Leaf(Symbol::Production(index)) => with(&[&self.productions[*index]]),
            Ebnf::Leaf(Symbol::Keyword("Sum")) => with(&[self.sum]),
            Ebnf::Leaf(Symbol::Keyword(_)) => with(&[]),
            Ebnf::Sequence(parts) => with(&parts.iter().rev().collect::<Vec<_>>()),
            Ebnf::Choice(parts) => parts.iter().flat_map(|part| with(&[part])).collect(),
            Ebnf::Option(inner) => [with(&[]), with(&[inner])].concat(),
            Ebnf::Loop(inner) => [with(&[]), with(&[top, inner])].concat(),
        }
    }

    /// A text that is right as far as it goes, and the tokens that could come after it.
    fn walk(&self, choices: &[usize]) -> (Vec<&'static str>, BTreeSet<&'static str>) {
        let (mut text, mut next) = (Vec::new(), self.next(vec![&self.productions[0]]));
        for choice in choices {
            let (token, _) = next[choice % next.len()];
            if token != END {
                text.push(token);
                next = next
                    .into_iter()
                    .filter(|way| way.0 == token)
                    .flat_map(|way| self.next(way.1))
                    .collect();
            }
        }
        (text, next.into_iter().map(|way| way.0).collect())
    }
}

/// The language of [`OPERATORS`], which does not depend on the levels.
fn sum() -> Ebnf<Symbol> {
    let token = |text| Ebnf::Leaf(Symbol::Literal(text));
    let operand = Ebnf::Sequence(vec![Ebnf::Loop(token("-").into()), token("x")]);
    let infix = Ebnf::Sequence(vec![Ebnf::Choice(vec![token("+"), token("^")]), operand.clone()]);
    Ebnf::Sequence(vec![operand, Ebnf::Loop(Ebnf::Choice(vec![token("!"), infix]).into())])
}

fn parse(scratch: &Scratch, grammar: &str, text: &str) -> common::Ran {
    scratch.cocors_reading(&["parse", grammar, "-", "--message-format", "short"], text)
}

/// The tokens that a message lists, or the one that it says is missing.
fn listed(message: &str) -> BTreeSet<&str> {
    let list = match message.split_once("expected ") {
        Some((_, rest)) => rest.split(", found").next(),
        None => message.split_once("missing ").and_then(|(_, rest)| rest.split(" before").next()),
    };
    let list = list.unwrap_or_else(|| panic!("no list in {message:?}"));
    list.split('`').skip(1).step_by(2).chain(list.ends_with(END).then_some(END)).collect()
}

fn findings(grammar: &str) -> Vec<cocors::Diagnostic> {
    let mut all = cocors::check(&Source::new("G.atg", grammar));
    all.retain(|found| !found.message().contains("unreachable"));
    all
}

#[test]
fn the_first_error_lists_exactly_what_could_come() {
    let (scratch, sum) = (Scratch::new(), sum());
    let grammars = samples(random::productions(&["SYNC", "Sum"])).filter_map(|productions| {
        let grammar = random::grammar_with("", &productions, OPERATORS);
        let is_rich = productions[0].to_string().contains('P');
        (is_rich && findings(&grammar).is_empty()).then_some((productions, grammar))
    });
    let mut walks = samples(vec(any::<usize>(), 0..9));
    for (productions, grammar) in grammars.take(40) {
        scratch.write("Marks.atg", &grammar);
        scratch.write("Auto.atg", format!("{AUTO}{grammar}"));
        for (round, choices) in walks.by_ref().take(5).enumerate() {
            let (text, expected) = Ways { productions: &productions, sum: &sum }.walk(&choices);
            // A token of the grammar gets further than an invalid one before it is noticed.
            let mut wrong = LITERALS
                .iter()
                .filter(|it| !expected.contains(**it) && grammar.contains(&format!("{it:?}")));
            let text = format!("{} {}", text.join(" "), wrong.nth(round % 3).unwrap_or(&"?"));
            for name in ["Marks.atg", "Auto.atg"] {
                let said = parse(&scratch, name, &text).err;
                let first = said.lines().next().unwrap_or_default();
                assert!(
                    first.starts_with(&format!("<stdin>:1:{}:", text.len())),
                    "{said}\n{text}\n{grammar}"
                );
                assert_eq!(listed(first), expected, "in {name} for {text:?} and\n{grammar}");
            }
        }
    }
}

#[test]
fn a_repaired_input_parses() {
    let scratch = Scratch::new();
    let grammars = samples(random::productions(&["Sum", "Sum", "word", "Settled"]))
        .map(|productions| {
            format!(
                "{AUTO}{}",
                random::grammar_with(random::SOFT_WORDS, &productions, random::ADDITIONS)
            )
        })
        .filter(|grammar| findings(grammar).iter().all(|found| found.severity() == Severity::Note));
    let mut texts = samples(random::text());
    let mut repaired = 0;
    for grammar in grammars.take(40) {
        scratch.write("G.atg", &grammar);
        for text in texts.by_ref().take(6) {
            let first = parse(&scratch, "G.atg", &text);
            // The tree's leaves are the input as the parser has repaired it.
            let leaf = |line: &str| match line.trim() {
                "inserted word" => Some("w".to_owned()),
                line if line.starts_with("skipped") => None,
                line => Some(line.split_once('"')?.1.trim_end_matches('"').to_owned()),
            };
            let mended = first.out.lines().filter_map(leaf).collect::<Vec<_>>().join(" ");
            let second = parse(&scratch, "G.atg", &mended);
            assert_eq!(second.err, "", "for {text:?}, mended to {mended:?}, and\n{grammar}");
            repaired += usize::from(first.status == Some(1));
        }
    }
    assert!(repaired > 150, "only {repaired} inputs needed a repair");
}
