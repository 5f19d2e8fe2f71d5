//! Thompson's construction, over an alphabet of character classes.

use std::collections::HashMap;

use super::budget::{Budget, TooLarge};
use super::dfa::{Accept, Rule};
use crate::middle::charset::{CharRange, CharSet};
use crate::middle::grammar::Regex;

/// Characters that no pattern tells apart. Indexes [`Alphabet::classes`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClassId(pub usize);

#[derive(Debug, Clone, Copy)]
pub struct SetId(usize);

pub enum Kind {
    /// Reads a character of the set.
    Read(SetId, usize),
    /// Goes on to all of these states without reading.
    Split(Vec<usize>),
    Final,
}

pub struct State {
    /// What the pattern accepts that this state belongs to.
    pub rule: Accept,
    pub kind: Kind,
}

#[derive(Default)]
pub struct Nfa {
    pub states: Vec<State>,
    pub starts: Vec<usize>,
    sets: HashMap<CharSet, SetId>,
}

pub struct Alphabet {
    pub classes: Vec<CharSet>,
    /// For each `SetId`, the classes that make it up.
    members: Vec<Vec<ClassId>>,
}

impl Alphabet {
    pub fn classes_of(&self, set: SetId) -> &[ClassId] {
        &self.members[set.0]
    }
}

impl Nfa {
    pub fn new(rules: &[Rule]) -> Self {
        let mut nfa = Self::default();
        for (accept, regex) in rules {
            let end = nfa.add(*accept, Kind::Final);
            let start = nfa.compile(*accept, regex, end);
            nfa.starts.push(start);
        }
        nfa
    }

    fn add(&mut self, rule: Accept, kind: Kind) -> usize {
        self.states.push(State { rule, kind });
        self.states.len() - 1
    }

    /// The state that reads `regex` and then goes on to `next`.
    fn compile(&mut self, rule: Accept, regex: &Regex, next: usize) -> usize {
        let kind = match regex {
            Regex::Set(set) => {
                let fresh = SetId(self.sets.len());
                Kind::Read(*self.sets.entry(set.clone()).or_insert(fresh), next)
            }
            Regex::Sequence(parts) => {
                return parts.iter().rfold(next, |next, part| self.compile(rule, part, next));
            }
            Regex::Choice(parts) => {
                Kind::Split(parts.iter().map(|part| self.compile(rule, part, next)).collect())
            }
            Regex::Option(inner) => Kind::Split(vec![self.compile(rule, inner, next), next]),
            Regex::Loop(inner) => {
                let again = self.add(rule, Kind::Split(Vec::new()));
                self.states[again].kind = Kind::Split(vec![self.compile(rule, inner, again), next]);
                return again;
            }
        };
        self.add(rule, kind)
    }

    /// Cuts the characters at every end of a range, and joins the pieces that lie in the same sets.
    pub fn alphabet(&self, budget: &mut Budget) -> Result<Alphabet, TooLarge> {
        let mut sets: Vec<_> =
            self.sets.iter().map(|(set, id)| (id.0, set.scalar_values())).collect();
        sets.sort_by_key(|(id, _)| *id);
        let ranges = sets.iter().flat_map(|(_, set)| set.ranges());
        let mut cuts: Vec<_> = ranges.flat_map(|range| [range.first, range.last + 1]).collect();
        cuts.sort_unstable();
        cuts.dedup();

        let mut sets_of_piece = vec![Vec::new(); cuts.len()];
        for (id, set) in &sets {
            for range in set.ranges() {
                let pieces = cuts.partition_point(|&cut| cut < range.first)
                    ..cuts.partition_point(|&cut| cut <= range.last);
                budget.spend(pieces.len()).ok_or(TooLarge(self.states[0].rule.token))?;
                sets_of_piece[pieces].iter_mut().for_each(|sets| sets.push(*id));
            }
        }

        let (mut classes, mut members) = (Vec::<Vec<_>>::new(), vec![Vec::new(); sets.len()]);
        let mut class_of_sets = HashMap::new();
        for (piece, sets) in sets_of_piece.iter().enumerate().filter(|(_, sets)| !sets.is_empty()) {
            let class = *class_of_sets.entry(sets).or_insert_with(|| {
                sets.iter().for_each(|&set| members[set].push(ClassId(classes.len())));
                classes.push(Vec::new());
                classes.len() - 1
            });
            classes[class].push(CharRange { first: cuts[piece], last: cuts[piece + 1] - 1 });
        }
        Ok(Alphabet { classes: classes.into_iter().map(CharSet::from_iter).collect(), members })
    }
}
