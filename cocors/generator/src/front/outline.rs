//! Prints a grammar's [`syntax`](crate::front::syntax) in a canonical form, without its host code.

use crate::front::syntax::{
    BasicSet, Bracket, Case, Expression, FactorKind, File, Gap, Literal, Look, MAIN_MODE, Mark,
    Nesting, Reservation, Role, Set, SetOp, Suffix, Switch, TokenDecl, TokenExpr, TokenFactor,
};

#[derive(Default)]
struct Outline<'a> {
    words: Vec<&'a str>,
    text: String,
}

pub fn outline(file: &File) -> String {
    let mut out = Outline::default();
    out.line(&["COMPILER", file.name]);
    if file.case == Case::Ignored {
        out.line(&["IGNORECASE"]);
    }
    out.line(&["CHARACTERS"]);
    for decl in &file.sets {
        out.words.extend([decl.name, "="]);
        out.set(&decl.set);
        out.line(&["."]);
    }
    out.tokens("TOKENS", &file.tokens);
    out.tokens("PRAGMAS", &file.pragmas);
    for comment in &file.comments {
        out.words.extend(["COMMENTS", "FROM"]);
        out.token_expr(&comment.open.expr);
        out.words.push("TO");
        out.token_expr(&comment.close.expr);
        out.line(if comment.nesting == Nesting::Nested { &["NESTED"] } else { &[] });
    }
    for set in &file.ignored {
        out.words.push("IGNORE");
        out.set(set);
        out.line(&[]);
    }
    out.line(&["PRODUCTIONS"]);
    for production in &file.productions {
        for mark in &production.marks {
            match mark {
                Mark::As(alias) => out.alias(alias),
                Mark::Inline(word) => out.words.push(word),
                Mark::Entry => out.words.push("@entry"),
            }
        }
        out.words.extend([production.name, "="]);
        out.expression(&production.body);
        for level in &production.levels {
            out.words.push(level.fixity.word());
            out.expression(&level.operators);
        }
        out.line(&["."]);
    }
    out.line(&["END", file.end_name, "."]);
    out.text
}

impl<'a> Outline<'a> {
    fn line(&mut self, last_words: &[&'a str]) {
        self.words.extend(last_words);
        self.text += &std::mem::take(&mut self.words).join(" ");
        self.text.push('\n');
    }

    fn alias(&mut self, alias: &Literal<'a>) {
        self.words.extend(["@as", "(", alias.text, ")"]);
    }

    fn look(&mut self, look: &Look<'a>) {
        self.words.extend((look.gap == Gap::Forbidden).then_some("@joined"));
        match &look.symbols[..] {
            [only] => self.words.push(only.text()),
            several => {
                for (index, symbol) in several.iter().enumerate() {
                    self.words.extend([if index == 0 { "(" } else { "|" }, symbol.text()]);
                }
                self.words.push(")");
            }
        }
    }

    fn set(&mut self, set: &Set<'a>) {
        for (index, (op, basic)) in set.iter().enumerate() {
            self.words.extend((index > 0).then_some(match op {
                SetOp::Add => "+",
                SetOp::Remove => "-",
            }));
            match basic {
                BasicSet::Symbol(symbol) => self.words.push(symbol.text()),
                BasicSet::Range(low, high) => self.words.extend([low.text, "..", high.text]),
                BasicSet::Unicode(name) => self.words.extend(["@unicode", "(", name, ")"]),
                BasicSet::Any => self.words.push("ANY"),
            }
        }
    }

    fn tokens(&mut self, title: &'a str, decls: &[TokenDecl<'a>]) {
        self.line(&[title]);
        let mut last_mode = MAIN_MODE;
        for decl in decls {
            let mode = decl.mode.unwrap_or(MAIN_MODE);
            if std::mem::replace(&mut last_mode, mode) != mode {
                self.line(&["@mode", mode]);
            }
            if decl.reservation != Reservation::Reserved {
                self.line(&["@soft", decl.symbol.text(), "."]);
                continue;
            }
            decl.alias.iter().for_each(|alias| self.alias(alias));
            self.words.extend((decl.role == Role::Fragment).then_some("@fragment"));
            self.words.push(decl.symbol.text());
            if decl.definition.is_some() || decl.layout.is_some() {
                self.words.push("=");
                decl.definition.iter().for_each(|definition| self.token_expr(definition));
                self.words.extend(decl.layout.map(|(_, word)| word));
                decl.suffixes.iter().for_each(|(word, suffix)| self.suffix(word, suffix));
                self.words.push(".");
            }
            self.line(&[]);
        }
    }

    fn suffix(&mut self, word: &'a str, suffix: &Suffix<'a>) {
        self.words.push(word);
        let choices: Vec<Vec<_>> = match suffix {
            Suffix::Switch(Switch::Pop) => return,
            Suffix::Switch(Switch::Push(mode)) => vec![vec![*mode]],
            Suffix::Condition(_, symbols) => symbols.iter().map(|it| vec![it.text()]).collect(),
            Suffix::Outside(pairs) => pairs.iter().map(|[a, b]| vec![a.text(), b.text()]).collect(),
        };
        self.bracketed(Bracket::Group, |out| out.words.extend(choices.join(&"|")));
    }

    fn bracketed(&mut self, bracket: Bracket, content: impl FnOnce(&mut Self)) {
        self.words.push(bracket.signs().0);
        content(self);
        self.words.push(bracket.signs().1);
    }

    fn token_expr(&mut self, expr: &TokenExpr<'a>) {
        for (index, term) in expr.iter().enumerate() {
            self.words.extend((index > 0).then_some("|"));
            for factor in &term.factors {
                match factor {
                    TokenFactor::Symbol(symbol) => self.words.push(symbol.text()),
                    TokenFactor::Tag(word) => self.words.push(word),
                    TokenFactor::Bracketed(bracket, inner) => {
                        self.bracketed(*bracket, |out| out.token_expr(inner));
                    }
                }
            }
            if let Some(ending) = &term.ending {
                self.words.push(ending.keyword);
                self.bracketed(Bracket::Group, |out| out.token_expr(&ending.expr));
            }
        }
    }

    fn expression(&mut self, expression: &Expression<'a>) {
        for (index, term) in expression.iter().enumerate() {
            self.words.extend((index > 0).then_some("|"));
            for factor in &term.factors {
                self.words.extend(factor.label.into_iter().flat_map(|label| [label, ":"]));
                match &factor.kind {
                    FactorKind::Node(name) => self.words.extend(["@node", "(", name, ")"]),
                    FactorKind::Symbol(symbol, _) => self.words.push(symbol.text()),
                    FactorKind::Weak(symbol) => self.words.extend(["WEAK", symbol.text()]),
                    FactorKind::Bracketed(bracket, inner) => {
                        self.bracketed(*bracket, |out| out.expression(inner));
                    }
                    FactorKind::Any | FactorKind::Sync => self.words.push(factor.text),
                    FactorKind::Ahead(looks) if looks[0].symbols.is_empty() => {
                        self.words.push(factor.text)
                    }
                    FactorKind::Ahead(looks) => {
                        self.words.push("@ahead");
                        self.bracketed(Bracket::Group, |out| {
                            looks.iter().for_each(|look| out.look(look))
                        });
                    }
                    FactorKind::Action(_) | FactorKind::Resolver(_) | FactorKind::When(_) => {}
                }
            }
        }
    }
}
