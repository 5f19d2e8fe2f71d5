//! Lowers `@fragment`: each use becomes a copy of the definition, in parentheses.

use std::collections::{BTreeSet, HashMap};

use cocors_kit::{Diagnostic, Severity};

use super::characters::Characters;
use super::context::Context;
use crate::front::syntax::{Bracket, Symbol, TokenExpr, TokenFactor};
use crate::limits;

pub struct Fragments<'a, 'c> {
    characters: &'c Characters<'a>,
    /// `None` stands for a definition that has been reported as faulty.
    definitions: HashMap<&'a str, Option<TokenExpr<'a>>>,
    unused: BTreeSet<&'a str>,
    /// The size of all that has been expanded. Each fragment can double it.
    parts: usize,
}

impl<'a, 'c> Fragments<'a, 'c> {
    pub fn new(characters: &'c Characters<'a>) -> Self {
        Self { characters, definitions: HashMap::new(), unused: BTreeSet::new(), parts: 0 }
    }

    pub fn declare(&mut self, name: &'a str, definition: &TokenExpr<'a>, cx: &mut Context) {
        let earlier = self.definitions.get_key_value(name).map(|(name, _)| cx.source.span_of(name));
        if let Some(first) = earlier.or(self.characters.declaration(name)) {
            let message = format!("`{name}` is declared twice");
            return cx.declared_twice(name, first, message, "give the fragment another name");
        }
        let is_sound = self.expand(definition, cx).is_some();
        self.definitions.insert(name, is_sound.then(|| definition.clone()));
        self.unused.insert(name);
    }

    pub fn report_unused(&self, cx: &mut Context) {
        // An error may be all that keeps a fragment from being used.
        if cx.report.has(Severity::Error) {
            return;
        }
        for name in &self.unused {
            let message = format!("the fragment `{name}` is never used");
            let warning = Diagnostic::warning(cx.source.span_of(name), message);
            cx.report.add(warning.help("use it in the definition of a later token, or remove it"));
        }
    }

    /// A copy of `expr` in which every name is that of a character set. `None` after an error.
    pub fn expand(&mut self, expr: &TokenExpr<'a>, cx: &mut Context) -> Option<TokenExpr<'a>> {
        let mut copy = expr.clone();
        self.substitute(&mut copy, 0, cx).and(Some(copy))
    }

    fn substitute(
        &mut self,
        expr: &mut TokenExpr<'a>,
        depth: usize,
        cx: &mut Context,
    ) -> Option<()> {
        // Going on after a fault finds the others.
        let mut result = Some(());
        for term in expr {
            for factor in &mut term.factors {
                result = result.and(self.factor(factor, depth, cx));
            }
            if let Some(ending) = &mut term.ending {
                result = result.and(self.substitute(&mut ending.expr, depth + 1, cx));
            }
        }
        result
    }

    fn factor(
        &mut self,
        factor: &mut TokenFactor<'a>,
        depth: usize,
        cx: &mut Context,
    ) -> Option<()> {
        self.parts += 1;
        match factor {
            &mut TokenFactor::Symbol(Symbol::Name(name)) => {
                let Some(definition) = self.definitions.get(name) else {
                    return self.characters.named(name, cx).map(drop);
                };
                self.unused.remove(name);
                let copy = definition.clone()?;
                if self.parts > limits::TOKEN_PARTS || depth > limits::NESTING {
                    // Now they count as faulty, and cause no more errors.
                    self.definitions.values_mut().for_each(|definition| *definition = None);
                    too_large(name, cx);
                    return None;
                }
                *factor = TokenFactor::Bracketed(Bracket::Group, copy);
                return self.factor(factor, depth, cx);
            }
            TokenFactor::Symbol(Symbol::Literal(literal)) => {
                self.parts += literal.code_points.len()
            }
            TokenFactor::Bracketed(_, inner) => return self.substitute(inner, depth + 1, cx),
            TokenFactor::Tag(_) => {}
        }
        Some(())
    }
}

fn too_large(name: &str, cx: &mut Context) {
    let (parts, depth) = (limits::TOKEN_PARTS, limits::NESTING);
    let message = format!("`{name}` makes the tokens too large");
    let help = format!(
        "each use of a fragment is a copy, and the limits are {parts} parts and a nesting of {depth}"
    );
    cx.error(name, message, help);
}
