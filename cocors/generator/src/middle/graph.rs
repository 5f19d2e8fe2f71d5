//! Directed graphs over `0..n`. Nothing here recurses, as a path may be as long as the grammar.

use std::collections::{HashMap, VecDeque};

/// The successors of each vertex.
#[derive(Debug)]
pub struct Graph(pub Vec<Vec<usize>>);

enum Event {
    Enter(usize),
    Leave(usize),
}

impl Graph {
    pub fn reversed(&self) -> Self {
        let mut predecessors = vec![Vec::new(); self.0.len()];
        for (from, successors) in self.0.iter().enumerate() {
            successors.iter().for_each(|&to| predecessors[to].push(from));
        }
        Self(predecessors)
    }

    /// Depth-first from `root`, passing over what is already `seen`.
    fn search(&self, root: usize, seen: &mut [bool], mut visit: impl FnMut(Event)) {
        let mut pending = vec![Event::Enter(root)];
        while let Some(event) = pending.pop() {
            if let Event::Enter(vertex) = event {
                if std::mem::replace(&mut seen[vertex], true) {
                    continue;
                }
                pending.push(Event::Leave(vertex));
                pending.extend(self.0[vertex].iter().rev().map(|&next| Event::Enter(next)));
            }
            visit(event);
        }
    }

    /// For each vertex, whether it is one of the roots or a path leads to it from one.
    pub fn reachable(&self, roots: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut seen = vec![false; self.0.len()];
        roots.into_iter().for_each(|root| self.search(root, &mut seen, drop));
        seen
    }

    /// The strongly connected components, each after all that it leads to (Kosaraju's algorithm).
    pub fn components(&self) -> Vec<Vec<usize>> {
        let (reversed, mut finished) = (self.reversed(), Vec::new());
        let mut seen = vec![false; self.0.len()];
        for root in 0..self.0.len() {
            reversed.search(root, &mut seen, |event| {
                if let Event::Leave(vertex) = event {
                    finished.push(vertex);
                }
            });
        }
        seen.fill(false);
        let mut components = Vec::new();
        for &root in finished.iter().rev() {
            let mut component = Vec::new();
            self.search(root, &mut seen, |event| {
                if let Event::Enter(vertex) = event {
                    component.push(vertex);
                }
            });
            component.sort_unstable();
            components.extend((!component.is_empty()).then_some(component));
        }
        components
    }

    pub fn is_cyclic(&self, component: &[usize]) -> bool {
        component.len() > 1 || self.0[component[0]].contains(&component[0])
    }

    /// A shortest cycle through the first vertex of a component, starting with it.
    pub fn cycle(&self, component: &[usize]) -> Option<Vec<usize>> {
        let start = component[0];
        let (mut came_from, mut queue) = (HashMap::new(), VecDeque::from([start]));
        while let Some(vertex) = queue.pop_front() {
            for &next in self.0[vertex].iter().filter(|next| component.binary_search(next).is_ok())
            {
                if next == start {
                    let back = std::iter::successors(Some(vertex), |at| came_from.get(at).copied());
                    return Some(back.collect::<Vec<_>>().into_iter().rev().collect());
                }
                came_from.entry(next).or_insert_with(|| {
                    queue.push_back(next);
                    vertex
                });
            }
        }
        None
    }

    /// Marks at least one vertex of every cycle: the first that a search from `root` meets.
    pub fn cycle_entries(&self, root: usize) -> Vec<bool> {
        let none = vec![false; self.0.len()];
        let (mut seen, mut on_path, mut entries) = (none.clone(), none.clone(), none);
        for root in std::iter::once(root).chain(0..self.0.len()) {
            self.search(root, &mut seen, |event| match event {
                Event::Enter(vertex) => {
                    on_path[vertex] = true;
                    self.0[vertex].iter().for_each(|&next| entries[next] |= on_path[next]);
                }
                Event::Leave(vertex) => on_path[vertex] = false,
            });
        }
        entries
    }
}
