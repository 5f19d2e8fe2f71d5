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
    // Only with @as:
    /// It starts `depth` named productions inside one another, of which `alias` is the outermost.
    Starts {
        depth: usize,
        alias: usize,
    },
    Refused,
}

impl Verdict {
    /// For the token that the machine has just tried.
    fn of_step(machine: &Machine<'_>) -> Self {
        let failure = if machine.has_refused { Self::Refused } else { Self::Wrong };
        machine.arrived.iter().map(|&path| Self::of(path, machine)).max().unwrap_or(failure)
    }

    fn of(path: Path, machine: &Machine<'_>) -> Self {
        // Only with @as:
        if let Some((depth, alias)) =
            machine.aliases(path).enumerate().last().filter(|_| !path.is_name)
        {
            return Self::Starts { depth, alias: alias.0 as usize };
        }
        match path {
            Path { is_any: true, .. } => Self::Anything,
            Path { is_name: true, .. } => Self::Wrong,
            Path { is_operator: true, .. } => Self::Operator,
            _ => Self::Fits,
        }
    }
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

    pub fn add_all(&mut self, other: &Self) {
        self.verdicts
            .iter_mut()
            .zip(&other.verdicts)
            .for_each(|(own, other)| *own = *other.max(own));
    }

    /// The token that was found is never listed, even if a resolver might have taken it.
    pub fn remove(&mut self, kind: Kind) {
        if let Some(verdict) = self.verdicts.get_mut(number(kind)) {
            *verdict = Verdict::Refused;
        }
    }

    /// Adds what the threads can read next.
    pub fn add_from(&mut self, machine: &mut Machine<'_>, threads: &[Thread]) {
        for (&kind, verdict) in self.tables.kinds.iter().zip(&mut self.verdicts) {
            machine.step_as(kind, threads, &[Symbol::made_up(kind)]);
            *verdict = Verdict::of_step(machine).max(*verdict);
        }
    }

    // Only with $recovery=auto:
    /// Adds what `start` can read after `prefix`, where an `@ahead` may see that token too.
    /// It would stand after this `gap`.
    pub fn add_after(
        &mut self,
        machine: &mut Machine<'_>,
        start: Thread,
        prefix: &[Symbol],
        gap: Gap,
    ) {
        let (certain, mut threads) =
            (prefix.len().saturating_sub(self.tables.longest_look()), vec![start]);
        _ = machine.run(&mut threads, prefix, certain);
        for (&kind, verdict) in self.tables.kinds.iter().zip(&mut self.verdicts) {
            let tried = [Symbol { gap, ..Symbol::made_up(kind) }];
            let (input, mut threads) = ([&prefix[certain..], &tried].concat(), threads.clone());
            if machine.run(&mut threads, &input, input.len() - 1).is_ok() {
                machine.step_as(kind, &threads, &tried);
                *verdict = Verdict::of_step(machine).max(*verdict);
            }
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
            // Only with @as:
            Verdict::Starts { alias, .. } => self.tables.aliases[alias].into(),
            // Only with operators:
            _ if self.is_among_operators(kind) => "an operator".into(),
            _ => (self.tables.describe)(kind),
        }
    }

    /// What a message lists.
    pub fn names(&self) -> Vec<String> {
        let mut kinds = self.kinds();
        let any = kinds.contains(&self.tables.invalid).then(|| "other text".into());
        kinds.retain(|&kind| self.verdicts[number(kind)] != Verdict::Anything);
        kinds.sort_by_key(|&kind| kind == Kind::Eof);
        let (names, mut seen) = (kinds.iter().map(|&kind| self.name(kind)), BTreeSet::new());
        names.filter(|name| seen.insert(name.clone())).chain(any).collect()
    }

    /// How a message names the token that came instead: a literal as it is, a class with its text.
    pub fn name_found(&self, found: Token<'_>) -> String {
        let (name, text) = ((self.tables.describe)(found.kind), quoted(found.val));
        if found.kind == self.tables.invalid {
            return match found.val.chars().find_map(look_alike) {
                Some(explanation) => format!("{text}: {explanation}"),
                None => format!("{text}, which is not a valid token"),
            };
        }
        if found.val.is_empty() || name.starts_with('`') {
            return name;
        }
        let bare = ["a ", "an "].iter().find_map(|article| name.strip_prefix(article));
        format!("{} {text}", bare.unwrap_or(&name))
    }
}
