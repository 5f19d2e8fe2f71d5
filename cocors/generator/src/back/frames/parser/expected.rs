//! The tokens that could come next, found by trying each on the machine.

use super::*;

pub struct Expected<'a> {
    tables: &'a Tables<'a>,
    /// By the token's number.
    verdicts: Vec<Verdict>,
}

/// Of several for one token, the greatest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Wrong,
    /// Only an `ANY` takes it.
    Anything,
    Fits,
    Operator,
    /// It starts `depth` named productions inside one another, of which `alias` is the outermost.
    Starts {
        depth: usize,
        alias: usize,
    },
    Refused,
}

impl<'a> Expected<'a> {
    pub fn nothing(tables: &'a Tables<'a>) -> Self {
        Self { tables, verdicts: vec![Verdict::Wrong; number(tables.invalid) + 1] }
    }

    pub fn add(&mut self, kind: Kind) {
        if let Some(verdict) = self.verdicts.get_mut(number(kind)) {
            *verdict = Verdict::Fits.max(*verdict);
        }
    }

    /// The token that was found is never listed, even if a resolver might have taken it.
    pub fn remove(&mut self, kind: Kind) {
        if let Some(verdict) = self.verdicts.get_mut(number(kind)) {
            *verdict = Verdict::Refused;
        }
    }

    /// Adds what `start` can read after the tokens of `prefix`.
    pub fn add_from(&mut self, machine: &mut Machine<'_>, start: Thread, prefix: &[Token<'_>]) {
        let (mut paths, pos) = (Vec::new(), prefix.last().map_or(0, |last| last.span().end));
        for (&kind, verdict) in self.tables.kinds.iter().zip(&mut self.verdicts) {
            let tried = [Token { kind, val: "", pos }];
            let (input, mut threads) = (Input(prefix, &tried), vec![start]);
            if machine.run(&mut threads, input, 0..prefix.len()).is_err() {
                continue;
            }
            machine.step_as(kind, &threads, input, prefix.len(), &mut paths);
            let judge = |&path: &Path| match machine.aliases(path).enumerate().last() {
                Some((depth, alias)) => Verdict::Starts { depth, alias: alias.0 as usize },
                None if path.is_any => Verdict::Anything,
                None if path.is_operator => Verdict::Operator,
                None => Verdict::Fits,
            };
            let failure = if machine.has_refused { Verdict::Refused } else { Verdict::Wrong };
            *verdict = paths.iter().map(judge).max().unwrap_or(failure).max(*verdict);
        }
    }

    pub fn kinds(&self) -> Vec<Kind> {
        let all = self.tables.kinds.iter().zip(&self.verdicts);
        all.filter(|(_, verdict)| !matches!(verdict, Verdict::Wrong | Verdict::Refused))
            .map(|(&kind, _)| kind)
            .collect()
    }

    /// Whether it is one of too many operators to list.
    pub fn is_among_operators(&self, kind: Kind) -> bool {
        const MOST_LISTED: usize = 3;
        let is_operator = |verdict: &&Verdict| **verdict == Verdict::Operator;
        is_operator(&&self.verdicts[number(kind)])
            && self.verdicts.iter().filter(is_operator).nth(MOST_LISTED).is_some()
    }

    /// How a message names a token here: by the production that it starts, if that has a name.
    pub fn name(&self, kind: Kind) -> String {
        match self.verdicts[number(kind)] {
            Verdict::Starts { alias, .. } => self.tables.aliases[alias].into(),
            _ if self.is_among_operators(kind) => "an operator".into(),
            _ => (self.tables.describe)(kind),
        }
    }

    /// What a message lists.
    pub fn names(&self) -> Vec<String> {
        let mut kinds = self.kinds();
        let has_any = kinds.contains(&self.tables.invalid);
        kinds.retain(|&kind| self.verdicts[number(kind)] != Verdict::Anything);
        kinds.sort_by_key(|&kind| kind == Kind::Eof);
        let mut seen = BTreeSet::new();
        let any = has_any.then(|| "other text".into());
        kinds
            .iter()
            .map(|&kind| self.name(kind))
            .filter(|name| seen.insert(name.clone()))
            .chain(any)
            .collect()
    }

    pub fn message(&self, found: Token<'_>) -> String {
        let name = (self.tables.describe)(found.kind);
        let bare = ["a ", "an "].iter().find_map(|article| name.strip_prefix(article));
        let found = match found.kind {
            kind if kind == self.tables.invalid => Found::Invalid(found.val),
            _ if found.val.is_empty() || name.starts_with('`') => Found::Fixed(&name),
            _ => Found::Class { name: bare.unwrap_or(&name), text: found.val },
        };
        syntax_message(&self.names(), &found)
    }
}

pub const CHAIN_ADVICE: &str = "; these operators do not chain, so add parentheses";

/// What to add to the message if the last of `tokens` is an operator that does not chain.
pub fn chain_advice(
    machine: &mut Machine<'_>,
    start: Thread,
    tokens: &[Token<'_>],
) -> &'static str {
    _ = machine.run(&mut vec![start], Input(tokens, &[]), 0..tokens.len());
    if machine.has_refused { CHAIN_ADVICE } else { "" }
}
