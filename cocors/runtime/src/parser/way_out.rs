//! The shortest way from a site out of all open calls: the tokens that it needs, and the sites
//! on it at which a token of the input could be used instead.

use super::*;

pub struct Stop {
    /// The tokens that could be used here.
    pub takes: Set,
    /// How many of the way's tokens lead here, and how many of the parser's calls are still open.
    pub inserted: usize,
    pub open: usize,
}

pub struct WayOut<'a> {
    tables: &'a Tables<'a>,
    calls: &'a [Site],
    own_calls: Vec<Site>,
    site: Option<Site>,
    pub kinds: Vec<Kind>,
}

impl<'a> WayOut<'a> {
    pub fn new(tables: &'a Tables<'a>, calls: &'a [Site], site: Site) -> Self {
        Self { tables, calls, own_calls: Vec::new(), site: Some(site), kinds: Vec::new() }
    }

    fn after(&mut self, site: Site) -> Option<Site> {
        let tables = self.tables;
        let (kind, next) = match tables.op(tables.rest_at(site).way_out) {
            Op::Token(token @ 1.., next, _) => (tables.kinds.get(token as usize), next),
            Op::Any(set, next) => {
                (tables.kinds[1..].iter().find(|&&kind| tables.set(set).contains(kind)), next)
            }
            Op::Call(start, resume) => {
                self.own_calls.push(resume);
                (None, start)
            }
            Op::Return => {
                (None, self.own_calls.pop().or_else(|| self.calls.split_off_last().copied())?)
            }
            _ => return None,
        };
        self.kinds.extend(kind);
        Some(next)
    }
}

impl Iterator for WayOut<'_> {
    type Item = Stop;

    fn next(&mut self) -> Option<Self::Item> {
        let site = self.site?;
        let takes = self.tables.rest_at(site).first;
        let stop = Stop { takes, inserted: self.kinds.len(), open: self.calls.len() };
        self.site = self.after(site);
        Some(stop)
    }
}
