//! The sections of `trace.txt`.

use std::str::FromStr;

use cocors_generator::Model;
use cocors_generator::back::emit::kind_names;
use cocors_generator::middle::analyse::left_graph;
use cocors_generator::middle::automaton::{Accept, End};
use cocors_generator::middle::grammar::{
    Branch, Call, Definition, ModeId, Node, NodeKind, Reservation, Switch, TokenId, visit,
    visit_with_looks,
};
use cocors_generator::middle::token_set::TokenSet;
use cocors_kit::Source;

struct Section {
    letter: char,
    /// Coco/R's older name for the switch.
    digit: char,
    title: &'static str,
    lines: fn(&Tracer) -> Vec<String>,
}

const SECTIONS: [Section; 8] = [
    Section { letter: 'A', digit: '0', title: "Automaton", lines: |t| t.automaton() },
    Section {
        letter: 'F',
        digit: '1',
        title: "FIRST and FOLLOW sets",
        lines: |t| t.first_and_follow(),
    },
    Section { letter: 'G', digit: '2', title: "Syntax graph", lines: |t| t.graph() },
    Section {
        letter: 'I',
        digit: '3',
        title: "Computation of the FIRST sets",
        lines: |t| t.first_steps(),
    },
    Section { letter: 'J', digit: '4', title: "ANY and SYNC sets", lines: |t| t.any_and_sync() },
    Section { letter: 'P', digit: '7', title: "Statistics", lines: |t| t.statistics() },
    Section { letter: 'S', digit: '6', title: "Symbol table", lines: |t| t.symbols() },
    Section { letter: 'X', digit: '5', title: "Cross references", lines: |t| t.cross_references() },
];

impl Section {
    fn is_selected_by(&self, switch: char) -> bool {
        switch.to_ascii_uppercase() == self.letter || switch == self.digit
    }
}

#[derive(Clone, Default)]
pub struct Switches(String);

impl Switches {
    /// Adds those of the grammar's directives. As in Coco/R, unknown ones among them do nothing.
    pub fn and(self, more: &str) -> Self {
        Self(self.0 + more)
    }
}

impl FromStr for Switches {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text
            .chars()
            .find(|&switch| !SECTIONS.iter().any(|section| section.is_selected_by(switch)))
        {
            Some(unknown) => Err(format!("`{unknown}` is not one of A, F, G, I, J, P, S and X")),
            None => Ok(Self(text.into())),
        }
    }
}

/// `None` if no section is selected.
pub fn trace(switches: &Switches, model: &Model, source: &Source) -> Option<String> {
    let selected = SECTIONS
        .iter()
        .filter(|section| switches.0.chars().any(|switch| section.is_selected_by(switch)));
    let text = |Section { title, lines, .. }: &Section| {
        format!(
            "{title}\n{}\n{}\n",
            "=".repeat(title.len()),
            lines(&Tracer { model, source }).join("\n")
        )
    };
    Some(selected.map(text).collect::<Vec<_>>().join("\n")).filter(|text| !text.is_empty())
}

fn level(branch: &Branch) -> String {
    let shown = branch.operator.map(|it| format!(", {} on level {}", it.fixity.word(), it.level.0));
    shown.unwrap_or_default()
}

fn alias(alias: Option<&str>) -> String {
    alias.map(|alias| format!(", @as({alias:?})")).unwrap_or_default()
}

struct Tracer<'a> {
    model: &'a Model,
    source: &'a Source,
}

impl Tracer<'_> {
    fn set(&self, set: &TokenSet) -> String {
        let names: Vec<_> = set.iter().map(|token| self.model.grammar[token].spelling()).collect();
        if names.is_empty() { "(none)".into() } else { names.join(" ") }
    }

    fn automaton(&self) -> Vec<String> {
        let Model { grammar, automaton, .. } = self.model;
        let mut lines = Vec::new();
        let modes = grammar.modes.iter();
        let modes = modes.map(|it| (grammar.modes.len() > 1).then(|| format!("mode {}", it.name)));
        let conditionals = automaton.conditionals.iter().map(|it| {
            let (mode, after) = (&grammar.modes[it.mode.0].name, self.set(&it.after));
            Some(format!("mode {mode}, at {} after {after}", it.firsts))
        });
        for (heading, dfa) in modes.chain(conditionals).zip(automaton.of_tokens()) {
            lines.extend(heading);
            for (number, state) in dfa.states.iter().enumerate() {
                let result = state.accept.map(|accept| self.result(accept));
                lines.push(format!("state {number}{}", result.unwrap_or_default()));
                lines.extend(state.edges.iter().map(|(set, to)| format!("  {set} -> {}", to.0)));
            }
        }
        for (class, keywords) in &automaton.keywords {
            let literals = self.set(&keywords.iter().map(|keyword| keyword.1).collect());
            lines.push(format!("{} is then compared with {literals}", grammar[*class].spelling()));
        }
        lines
    }

    fn result(&self, Accept { token, end }: Accept) -> String {
        let more = match end {
            End::Here | End::Comment => String::new(),
            End::Context(_) => " and gives back its context".into(),
            End::Closer(until) => {
                let closers = self.model.automaton.closings[until.0].closers.iter().map(|closer| {
                    let pieces: Vec<_> = closer.iter().map(|piece| format!("{piece:?}")).collect();
                    pieces.join(" @tag ")
                });
                format!(" and reads on until {}", closers.collect::<Vec<_>>().join(" | "))
            }
        };
        format!(" accepts {}{more}{}", self.model.grammar[token].spelling(), self.switches(token))
    }

    fn switches(&self, token: TokenId) -> String {
        let grammar = &self.model.grammar;
        let show = |switch: &Switch| match switch {
            Switch::Push(mode) => format!(", @push({})", grammar.modes[mode.0].name),
            Switch::Pop => ", @pop".into(),
        };
        grammar[token].switches.iter().map(show).collect()
    }

    fn first_and_follow(&self) -> Vec<String> {
        let Model { grammar, sets, .. } = self.model;
        let entry = |index: usize| {
            let deletable = if sets.deletable[index] { " (deletable)" } else { "" };
            let (first, follow) = (self.set(&sets.first[index]), self.set(&sets.follow[index]));
            format!(
                "{}{deletable}\n  first:  {first}\n  follow: {follow}",
                grammar.productions[index].name
            )
        };
        (0..grammar.productions.len()).map(entry).collect()
    }

    fn graph(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for production in &self.model.grammar.productions {
            let mark = production.inline.map_or("", |_| "@inline ");
            lines.push(format!("{mark}{}", production.name));
            self.add_nodes(&production.body, "  ", &mut lines);
        }
        lines
    }

    fn add_nodes(&self, nodes: &[Node], indent: &str, lines: &mut Vec<String>) {
        for node in nodes {
            let text = match node.kind {
                NodeKind::Choice(_) => "choice".into(),
                NodeKind::Option(_) => "option".into(),
                NodeKind::Loop(_) if node.is_operator_loop() => "loop of operators".into(),
                NodeKind::Loop(_) => "loop".into(),
                NodeKind::Call(Call { production, operand: Some(level), .. }) => {
                    let name = &self.model.grammar[production].name;
                    let label =
                        node.label.as_ref().map_or(String::new(), |it| it.text.clone() + ":");
                    format!("{label}{name}, with operators from level {}", level.0.max(1))
                }
                NodeKind::Action(_) => "action".into(),
                _ => self.model.grammar.show(std::slice::from_ref(node)),
            };
            lines.push(format!("{indent}{text} (line {})", self.source.line(node.span.start)));
            let is_choice = matches!(node.kind, NodeKind::Choice(_));
            for branch in node.branches() {
                lines.extend(is_choice.then(|| format!("{indent}  alternative{}", level(branch))));
                let indent = format!("{indent}{}", if is_choice { "    " } else { "  " });
                lines
                    .extend(branch.node.iter().map(|name| format!("{indent}@node({})", name.text)));
                self.add_nodes(&branch.nodes, &indent, lines);
            }
        }
    }

    /// In the order of the computation: each production after those that it can start with.
    fn first_steps(&self) -> Vec<String> {
        let Model { grammar, sets, .. } = self.model;
        let left = left_graph(grammar, sets);
        let entry = |index: usize| {
            let mut own = sets.first[index].clone();
            let mut terms = Vec::new();
            for &callee in left.0[index].iter().collect::<std::collections::BTreeSet<_>>() {
                own.remove(&sets.first[callee]);
                terms.push(format!("first({})", grammar.productions[callee].name));
            }
            terms.extend((terms.is_empty() || !own.is_empty()).then(|| self.set(&own)));
            let result = if left.0[index].is_empty() {
                String::new()
            } else {
                format!("\n  = {}", self.set(&sets.first[index]))
            };
            format!("first({}) = {}{result}", grammar.productions[index].name, terms.join(" + "))
        };
        left.components().into_iter().flatten().map(entry).collect()
    }

    fn any_and_sync(&self) -> Vec<String> {
        let Model { grammar, sets, .. } = self.model;
        let mut lines = Vec::new();
        for production in grammar.production_ids().rev() {
            sets.walk(&grammar[production].body, &mut |node, after| {
                let (word, set) = match node.kind {
                    NodeKind::Any(any) => ("ANY", sets.any[any.0].clone()),
                    NodeKind::Sync => ("SYNC", sets.expected(after, production)),
                    _ => return,
                };
                let (name, line) = (&grammar[production].name, self.source.line(node.span.start));
                lines.push(format!("{word} in {name} (line {line}): {}", self.set(&set)));
            });
        }
        lines.reverse();
        lines.push(format!("never skipped: {}", self.set(&sets.sync)));
        lines
    }

    fn statistics(&self) -> Vec<String> {
        let Model { grammar, automaton, .. } = self.model;
        let mut nodes = 0;
        grammar
            .productions
            .iter()
            .for_each(|production| visit(&production.body, &mut |_| nodes += 1));
        let counts = [
            ("tokens", grammar.invalid.0 - 1),
            ("pragmas", grammar.tokens.len() - grammar.invalid.0 - 1),
            ("productions", grammar.productions.len()),
            ("nodes", nodes),
            ("automaton states", automaton.of_tokens().map(|dfa| dfa.states.len()).sum()),
        ];
        counts.map(|(what, count)| format!("{what}: {count}")).into()
    }

    fn symbols(&self) -> Vec<String> {
        let grammar = &self.model.grammar;
        let tokens = grammar.token_ids().zip(kind_names(grammar)).map(|(token, kind)| {
            let what = match &grammar[token].definition {
                Definition::End | Definition::Invalid => "predeclared".into(),
                Definition::Layout(layout) => layout.word().into(),
                Definition::External => "hand-written".into(),
                Definition::Literal(text) => format!("literal {text:?}"),
                Definition::Class(..) => "class".into(),
            };
            let pragma = if grammar.is_pragma(token) { ", pragma" } else { "" };
            let mode = match grammar[token].mode {
                ModeId::MAIN => String::new(),
                mode => format!(", in mode {}", grammar.modes[mode.0].name),
            };
            let soft = match grammar[token].reservation {
                Reservation::Soft { class: Some(class) } => {
                    format!(", @soft, else {}", grammar[class].spelling())
                }
                _ => String::new(),
            };
            let (switches, alias) = (self.switches(token), alias(grammar[token].alias.as_deref()));
            format!(
                "{:>4}  {:<16} {:<24} {what}{pragma}{soft}{mode}{switches}{alias}",
                token.0,
                grammar[token].spelling(),
                format!("Kind::{kind}")
            )
        });
        let productions = grammar.productions.iter().map(|production| {
            let formals: Vec<_> =
                production.formals.iter().map(|formal| self.source.slice(formal.span)).collect();
            let head = format!("      {:<16} production {}", production.name, formals.join(", "));
            let entry = if production.is_entry { ", @entry" } else { "" };
            format!("{}{entry}{}", head.trim_end(), alias(production.alias.as_deref()))
        });
        tokens.chain(productions).collect()
    }

    fn cross_references(&self) -> Vec<String> {
        let grammar = &self.model.grammar;
        let declared = |name, at| (name, format!("({})", self.source.line(at)));
        let mut tokens: Vec<_> = grammar
            .tokens
            .iter()
            .map(|token| declared(token.spelling(), token.span.start))
            .collect();
        let mut productions: Vec<_> =
            grammar.productions.iter().map(|p| declared(p.name.clone(), p.span.start)).collect();
        tokens[0].1.clear();
        let mut nodes = Vec::new();
        for production in &grammar.productions {
            visit_with_looks(&production.body, &mut |node| nodes.push(node));
        }
        // Operators have been moved out of the order of the text.
        nodes.sort_by_key(|node| node.span);
        for node in nodes {
            let entry = match &node.kind {
                NodeKind::Token(token) | NodeKind::Weak(token) => &mut tokens[token.0],
                NodeKind::Call(call) => &mut productions[call.production.0],
                _ => continue,
            };
            entry.1 += &format!(" {}", self.source.line(node.span.start));
        }
        tokens.remove(grammar.invalid.0);
        let mut entries = [tokens, productions].concat();
        entries.retain(|(_, lines)| !lines.is_empty());
        entries.sort();
        let entries = entries.iter().map(|(name, lines)| format!("{name:<16} {lines}"));
        std::iter::once("The line of the declaration is in parentheses.".into())
            .chain(entries)
            .collect()
    }
}
