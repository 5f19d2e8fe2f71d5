//! The scanner's modes.

use std::collections::HashMap;

use cocors_kit::{Diagnostic, Span};

use super::context::Context;
use crate::front::syntax::{File, MAIN_MODE};
use crate::middle::grammar::{ModeId, ScanMode, Switch, Token};
use crate::middle::graph::Graph;

pub struct Modes<'a> {
    modes: Vec<ScanMode>,
    ids: HashMap<&'a str, ModeId>,
}

impl<'a> Modes<'a> {
    /// A name may come more than once, as under TOKENS and again under PRAGMAS.
    pub fn declare(file: &File<'a>, cx: &Context) -> Self {
        let mut modes = vec![ScanMode { name: MAIN_MODE.into(), span: Span::default() }];
        let mut ids = HashMap::from([(MAIN_MODE, ModeId::MAIN)]);
        for &name in &file.modes {
            ids.entry(name).or_insert_with(|| {
                modes.push(ScanMode { name: name.into(), span: cx.source.span_of(name) });
                ModeId(modes.len() - 1)
            });
        }
        Self { modes, ids }
    }

    /// The mode of a token that stands under this `@mode`.
    pub fn under(&self, heading: Option<&str>) -> ModeId {
        self.ids[heading.unwrap_or(MAIN_MODE)]
    }

    pub fn switch(&self, switch: Switch<&str>, cx: &mut Context) -> Option<Switch> {
        let Switch::Push(name) = switch else { return Some(Switch::Pop) };
        // With only `main`, the scanner needs no stack.
        if name == MAIN_MODE && self.modes.len() == 1 {
            return None;
        }
        let mode = self.ids.get(name);
        if mode.is_none() {
            let help = format!("write `@mode {name}` under TOKENS, and its tokens after that");
            cx.unknown(name, self.ids.keys().copied(), format!("unknown mode `{name}`"), &help);
        }
        mode.copied().map(Switch::Push)
    }

    /// The modes, after reporting those that are of no use.
    pub fn finish(self, tokens: &[Token], cx: &mut Context) -> Vec<ScanMode> {
        let mut pushes = Graph(vec![Vec::new(); self.modes.len()]);
        let mut has_tokens = vec![false; self.modes.len()];
        for token in tokens {
            has_tokens[token.mode.0] = true;
            for switch in &token.switches {
                if let Switch::Push(mode) = switch {
                    pushes.0[token.mode.0].push(mode.0);
                }
            }
        }
        let entered = pushes.reachable([ModeId::MAIN.0]);
        for (index, ScanMode { name, span }) in self.modes.iter().enumerate() {
            if !has_tokens[index] {
                let error = Diagnostic::error(*span, format!("the mode `{name}` has no tokens"));
                cx.report.add(error.help("a mode has only the tokens that follow its `@mode`"));
            } else if !entered[index] {
                let message = format!("the mode `{name}` is never entered");
                let help = format!("end the definition of a token of `main` with `@push({name})`");
                cx.report.add(Diagnostic::warning(*span, message).help(help));
            }
        }
        self.modes
    }
}
