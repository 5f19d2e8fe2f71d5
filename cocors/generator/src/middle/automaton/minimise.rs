//! Hopcroft's algorithm. The states start in one block for each result, and a block is split
//! wherever its states differ in the characters that lead into some other block.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::dfa::{Dfa, State, StateId};
use crate::middle::charset::{CharRange, CharSet};

pub fn minimise(dfa: &Dfa) -> Dfa {
    let mut incoming = vec![Vec::new(); dfa.states.len()];
    let mut by_result: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
    for (from, state) in dfa.states.iter().enumerate() {
        by_result.entry(state.accept).or_default().insert(from);
        state.edges.iter().for_each(|(set, to)| incoming[to.0].push((from, set)));
    }
    let mut partition = Partition { block_of: vec![0; dfa.states.len()], ..Partition::default() };
    by_result.into_values().for_each(|states| partition.add(states));

    while let Some(splitter) = partition.pending.pop_first() {
        let mut entering: BTreeMap<usize, Vec<CharRange>> = BTreeMap::new();
        for &(from, set) in partition.blocks[splitter].iter().flat_map(|&state| &incoming[state]) {
            entering.entry(from).or_default().extend(set.ranges());
        }
        let mut parts: BTreeMap<usize, BTreeMap<CharSet, BTreeSet<usize>>> = BTreeMap::new();
        for (from, ranges) in entering {
            let block = parts.entry(partition.block_of[from]).or_default();
            block.entry(ranges.into_iter().collect()).or_default().insert(from);
        }
        parts
            .into_iter()
            .for_each(|(block, parts)| partition.split(block, parts.into_values().collect()));
    }
    partition.quotient(dfa)
}

#[derive(Default)]
struct Partition {
    blocks: Vec<BTreeSet<usize>>,
    block_of: Vec<usize>,
    /// The blocks that have not yet been used to split others.
    pending: BTreeSet<usize>,
}

impl Partition {
    fn add(&mut self, states: BTreeSet<usize>) {
        states.iter().for_each(|&state| self.block_of[state] = self.blocks.len());
        self.pending.insert(self.blocks.len());
        self.blocks.push(states);
    }

    /// The largest part keeps the block's number, and so need not be used again if the block
    /// has been. That is what makes the algorithm n log n.
    fn split(&mut self, block: usize, mut parts: Vec<BTreeSet<usize>>) {
        let mut rest = std::mem::take(&mut self.blocks[block]);
        for state in parts.iter().flatten() {
            rest.remove(state);
        }
        parts.extend((!rest.is_empty()).then_some(rest));
        parts.sort_by_key(BTreeSet::len);
        self.blocks[block] = parts.pop().unwrap_or_default();
        parts.into_iter().for_each(|part| self.add(part));
    }

    /// One state for each block, numbered in breadth-first order.
    fn quotient(&self, dfa: &Dfa) -> Dfa {
        let mut ids = HashMap::from([(self.block_of[StateId::START.0], StateId::START)]);
        let (mut representatives, mut states) = (vec![StateId::START], Vec::new());
        while let Some(representative) = representatives.get(states.len()) {
            let original = &dfa.states[representative.0];
            let mut edges: BTreeMap<StateId, Vec<CharRange>> = BTreeMap::new();
            for (set, to) in &original.edges {
                let id = *ids.entry(self.block_of[to.0]).or_insert_with(|| {
                    representatives.push(*to);
                    StateId(representatives.len() - 1)
                });
                edges.entry(id).or_default().extend(set.ranges());
            }
            let mut edges: Vec<(CharSet, _)> =
                edges.into_iter().map(|(to, ranges)| (ranges.into_iter().collect(), to)).collect();
            edges.sort();
            states.push(State { accept: original.accept, edges, looping: None });
        }
        Dfa { states }
    }
}

#[cfg(test)]
mod tests {
    use crate::model::{Model, Purpose, Warnings};
    use cocors_kit::Source;

    fn states(tokens: &str) -> usize {
        let text =
            format!("COMPILER G CHARACTERS c = \"ab\". TOKENS {tokens} PRODUCTIONS G = t. END G.");
        let (model, _) =
            Model::build(&Source::new("G.atg", text), Purpose::Analyse, Warnings::Denied);
        model.unwrap().automaton.modes[0].states.len()
    }

    #[test]
    fn reaches_the_known_minimum() {
        assert_eq!(states("t = {c} 'a' 'b' 'b'."), 4);
        assert_eq!(states("t = 'a' {'a'} | 'a' 'a' {'a'} | 'a' {'a' 'a'}."), 2);
        assert_eq!(states("t = 'x' 'a' 'z' | 'x' 'b' 'z' | 'y' c 'z'."), 4);
        assert_eq!(states("t = {c} 'a' c c c c."), 32);
    }

    #[test]
    fn keeps_different_tokens_apart() {
        assert_eq!(states("t = 'x' c. u = 'y' c."), 5);
    }
}
