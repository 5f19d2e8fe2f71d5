//! Finds the shortest way from each site to the end of its production. A repair takes it when no
//! small edit helps. After the `if` of `"if" Expr "then" { Statement } "end"`, it is a number,
//! `then` and `end`.

use super::ops::{Op, Site};

/// Tokens alone may not get past a resolver, so any way round it counts as shorter.
const GUARD_LENGTH: u64 = 1 << 16;

#[derive(Clone, Copy)]
struct Way {
    /// In tokens.
    length: u64,
    /// The first op on it that reads, calls or returns.
    first: Site,
}

impl Way {
    fn plus(self, tokens: u64) -> Self {
        Self { length: self.length.saturating_add(tokens), ..self }
    }

    fn or_shorter(self, other: Self) -> Self {
        if other.length < self.length { other } else { self }
    }
}

/// For each site, the first op of its way. The ways are improved until none gets shorter.
pub fn ways_out(ops: &[Op]) -> Vec<Site> {
    let mut ways = vec![Way { length: u64::MAX, first: Site::default() }; ops.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (index, &op) in ops.iter().enumerate() {
            let from = |site: Site| ways[site.0 as usize];
            let here = Way { length: 0, first: Site(index as u32) };
            let reading = |next| here.plus(1).plus(from(next).length);
            let way = match op {
                Op::Token(_, then, otherwise) => from(otherwise).or_shorter(reading(then)),
                Op::Any(_, next) => reading(next),
                Op::Test(_, then, otherwise) | Op::Fork(_, then, otherwise) => {
                    from(otherwise).or_shorter(from(then))
                }
                Op::Resolver(_, then, otherwise) | Op::Ahead(_, then, otherwise) => {
                    from(otherwise).or_shorter(from(then).plus(GUARD_LENGTH))
                }
                Op::Level(_, _, next) | Op::Round(_, next) | Op::Resume(_, _, next) => from(next),
                Op::Call(start, resume) => here.plus(from(start).length).plus(from(resume).length),
                Op::Return | Op::Accept => here,
                Op::Refuse | Op::Fail => continue,
            };
            if way.length < ways[index].length {
                (ways[index], changed) = (way, true);
            }
        }
    }
    ways.into_iter().map(|way| way.first).collect()
}
