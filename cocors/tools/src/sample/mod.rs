//! Random valid texts, as `cocors sample` writes them.
//!
//! Expanding productions at random is not enough, since the parser may read the result in another
//! way: a name is a keyword, two tokens run together, or a conflict is settled for the other
//! alternative. Nor is trying again enough, since a long text is almost sure to have some such
//! fault. So a text starts small and grows, and the interpreter checks each step:
//!
//! ```text
//! a = 1 ;    →    a = 1 < b ;    →    a = 1 < b < c ;  (refused)    →    a = 1 < b ; f ( ) ;
//! ```

mod derive;
mod spell;
mod write;

use std::collections::BTreeSet;

use cocors_generator::Model;
use cocors_generator::middle::grammar::Recovery;
use cocors_generator::middle::plan::{Mode, Plan};
use cocors_kit::{Diagnostic, Severity, Span};
use cocors_runtime::parser::LeafKind;
use fastrand::Rng;

use self::derive::{Derivation, Deriver};
use crate::interpret::{self, Scanner};

/// The most tokens that a text can have.
pub const MAX_SIZE: usize = 100_000;

/// How many steps in a row may fail before the search ends.
const PATIENCE: usize = 300;

pub struct Sample {
    pub text: String,
    /// On the grammar: what the text could not take into account.
    pub remarks: Vec<Diagnostic>,
}

/// A valid text of `size` tokens, or as near to that as the search comes.
///
/// # Errors
///
/// Says, with a place in the grammar, why no text was found.
pub fn sample(model: &Model, seed: u64, size: usize) -> Result<Sample, Box<Diagnostic>> {
    let mut deriver = Deriver::new(model, Rng::with_seed(seed))?;
    let plan =
        Plan::new(&model.grammar, &model.sets, &model.shape, Mode::Interpreter, Recovery::Marks);
    let check = |derivation| check(model, &plan, derivation);
    let size = size.min(MAX_SIZE);

    // The shortest texts may all be invalid, so later tries may be longer.
    let mut best = (0..PATIENCE)
        .find_map(|tries| check(deriver.start(tries / 10)))
        .ok_or_else(|| nothing_found(model))?;

    // Each step reads the whole text, so it makes as many changes as tend to succeed together.
    let (mut changes, mut failures) = (1, 0);
    while best.derivation.size() < size && failures < PATIENCE {
        let room = size - best.derivation.size();
        match deriver.grow(&best.derivation, changes, room).and_then(check) {
            Some(longer) => (best, changes, failures) = (longer, room.min(2 * changes), 0),
            None => (changes, failures) = (changes.div_ceil(2), failures + 1),
        }
    }

    let guessed = best.resolvers_met.iter().map(|&resolver| {
        Diagnostic::warning(resolver, "this resolver cannot be run here")
            .help("the generated parser may decide otherwise, and refuse the text")
    });
    let left_out = deriver.external_token().map(|token| {
        let text = "tokens without a definition need a hand-written scanner, so the text has none";
        Diagnostic::new(Severity::Note, token.span, text)
    });
    Ok(Sample { text: best.text, remarks: guessed.chain(left_out).collect() })
}

struct Checked<'g> {
    derivation: Derivation<'g>,
    text: String,
    resolvers_met: BTreeSet<Span>,
}

/// Counting the tokens finds those that a comment has swallowed, or that have run together.
fn check<'g>(model: &Model, plan: &Plan, derivation: Derivation<'g>) -> Option<Checked<'g>> {
    let (text, mut tokens) = (write::text(model, &derivation), 0);
    let scanner = Scanner::with_recovery(model, plan.recovery, &text);
    let outcome = interpret::run(model, plan, &text, scanner, &mut |tree| {
        let written = tree.leaves().filter(|leaf| !leaf.text().is_empty());
        tokens = written.filter(|leaf| matches!(leaf.kind(), LeafKind::Token(_))).count();
    });
    let is_valid = outcome.errors.is_empty() && tokens == derivation.size();
    is_valid.then_some(Checked { derivation, text, resolvers_met: outcome.resolvers_met })
}

fn nothing_found(model: &Model) -> Diagnostic {
    let message = format!("no valid text was found in {PATIENCE} tries");
    Diagnostic::error(model.grammar[model.grammar.start].span, message).help(
        "the parser refuses the short texts that the productions give; look for a conflict, a resolver that never holds, or tokens that run together",
    )
}
