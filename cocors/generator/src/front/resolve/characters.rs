//! Character sets, and the blanks.

use std::collections::HashMap;

use cocors_kit::{Diagnostic, Span};

use super::context::Context;
use super::unicode;
use crate::front::syntax::{BasicSet, Case, File, Literal, Role, Set, SetOp, Symbol};
use crate::middle::charset::{CaseFolding, CharSet};
use crate::middle::grammar::Spaces;

pub struct Characters<'a> {
    pub case: Case,
    pub folding: CaseFolding,
    /// `None` stands for a set whose declaration has been reported as faulty.
    sets: HashMap<&'a str, (Span, Option<CharSet>)>,
    /// The tokens and fragments, for advice where one is taken for a set.
    other_names: HashMap<&'a str, Role>,
}

impl<'a> Characters<'a> {
    pub fn declare(file: &File<'a>, cx: &mut Context) -> Self {
        let case = if file.ignored.iter().any(|set| is_ignore_case(set, file)) {
            Case::Ignored
        } else {
            file.case
        };
        let folding = match case {
            Case::Sensitive => CaseFolding::default(),
            Case::Ignored => CaseFolding::ignoring_case(),
        };
        let others = file.tokens.iter().chain(&file.pragmas);
        let other_names = others.map(|decl| (decl.symbol.text(), decl.role)).collect();
        let mut characters = Self { case, folding, sets: HashMap::new(), other_names };
        for decl in &file.sets {
            let (name, set) = (decl.name, characters.evaluate(&decl.set, cx));
            if set.as_ref().is_some_and(CharSet::is_empty) {
                let help = "`+` and `-` apply from left to right, and a range goes upwards";
                cx.error(name, format!("the character set `{name}` is empty"), help);
            }
            match characters.sets.get(name) {
                Some(&(first, _)) => {
                    let message = format!("the character set `{name}` is declared twice");
                    cx.declared_twice(name, first, message, "rename one, or join them with `+`");
                }
                None => drop(characters.sets.insert(name, (cx.source.span_of(name), set))),
            }
        }
        characters
    }

    /// Where the set of this name is declared.
    pub fn declaration(&self, name: &str) -> Option<Span> {
        self.sets.get(name).map(|(span, _)| *span)
    }

    /// What a name is that is declared but is not a token, as advice on its use in a production.
    pub fn not_a_token(&self, name: &str) -> Option<String> {
        let what = match self.other_names.get(name) {
            Some(Role::Fragment) => "a fragment",
            _ => self.declaration(name).and(Some("a character set"))?,
        };
        Some(format!("`{name}` is {what}; declare a token for it under TOKENS"))
    }

    pub fn named(&self, name: &str, cx: &mut Context) -> Option<CharSet> {
        if let Some((_, set)) = self.sets.get(name) {
            return set.clone();
        }
        let message = format!("undefined character set `{name}`");
        match self.other_names.get(name) {
            Some(Role::Token) => {
                let help =
                    "tokens cannot be built from tokens; declare the shared part with `@fragment`";
                cx.error(name, message, format!("`{name}` is a token, and {help}"));
            }
            Some(Role::Fragment) => {
                let help = "only the tokens and fragments after it can use it";
                cx.error(name, message, format!("`{name}` is a fragment, and {help}"));
            }
            None => {
                let fragments = self.other_names.iter().filter(|other| *other.1 == Role::Fragment);
                let known = self.sets.keys().chain(fragments.map(|other| other.0)).copied();
                let help = "declare it under CHARACTERS, before its first use";
                cx.unknown(name, known, message, help);
            }
        }
        None
    }

    fn evaluate(&self, set: &Set, cx: &mut Context) -> Option<CharSet> {
        let steps: Option<Vec<_>> =
            set.iter().map(|(op, basic)| Some((*op, self.basic(basic, cx)?))).collect();
        // Each run of equal operators is applied at once, which keeps long Unicode tables linear.
        let apply = |set: CharSet, run: &[(SetOp, CharSet)]| {
            let operand = run.iter().flat_map(|step| step.1.ranges()).copied().collect();
            match run[0].0 {
                SetOp::Add => set.union(&operand),
                SetOp::Remove => set.minus(&operand),
            }
        };
        Some(steps?.chunk_by(|a, b| a.0 == b.0).fold(CharSet::default(), apply))
    }

    fn basic(&self, basic: &BasicSet, cx: &mut Context) -> Option<CharSet> {
        let set = match basic {
            BasicSet::Symbol(Symbol::Name(name)) => return self.named(name, cx),
            BasicSet::Unicode(name) => unicode::property(name, cx)?,
            BasicSet::Any => return Some(CharSet::any()),
            BasicSet::Symbol(Symbol::Literal(literal)) => {
                literal.code_points.iter().copied().collect()
            }
            BasicSet::Range(low, high) => {
                let (first, last) = (range_end(low, cx)?, range_end(high, cx)?);
                if first > last {
                    let span = Span {
                        start: cx.source.span_of(low.text).start,
                        ..cx.source.span_of(high.text)
                    };
                    let warning = Diagnostic::warning(span, "this range is empty");
                    let meant = format!("{}..{}", high.text, low.text);
                    cx.report.add(warning.help(format!("write `{meant}`")).fix(span, meant));
                }
                CharSet::range(first, last)
            }
        };
        Some(self.folding.widen(set))
    }

    pub fn ignored(&self, file: &File, spaces: Spaces, cx: &mut Context) -> CharSet {
        let declared = file.ignored.iter().filter(|set| !is_ignore_case(set, file));
        let sets = declared.filter_map(|set| self.evaluate(set, cx));
        let space = (spaces == Spaces::Skipped).then_some(u32::from(' '));
        sets.fold(space.into_iter().collect(), |all, set| all.union(&set))
    }
}

/// `IGNORE CASE`, the older spelling of `IGNORECASE`.
fn is_ignore_case(set: &Set, file: &File) -> bool {
    matches!(set[..], [(_, BasicSet::Symbol(Symbol::Name("CASE")))])
        && file.sets.iter().all(|decl| decl.name != "CASE")
}

fn range_end(literal: &Literal, cx: &mut Context) -> Option<u32> {
    let [code_point] = literal.code_points[..] else {
        cx.error(
            literal.text,
            "a range must go from one character to another",
            "write it like `'a'..'z'`",
        );
        return None;
    };
    Some(code_point)
}
