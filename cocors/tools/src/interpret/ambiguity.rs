//! Tells whether a text really has two readings at a fork. A race stops as soon as it knows which
//! side wins, whereas this follows each side by itself until one fails or both are in one state.

use cocors_runtime::parser::{Fingerprints, Machine, Op, Parse, Site, Symbol};

/// The ops that all such checks of one text may run. Past that, nothing more is noted.
pub const BUDGET: usize = 5_000_000;

/// Whether both sides of the `fork` before `la` can read the same tokens into the same state.
pub fn has_two_readings<'a>(parser: &mut impl Parse<'a>, fork: Site, budget: &mut usize) -> bool {
    let tables = parser.tables();
    let (Op::Fork(_, _, rivals), Some(fork)) =
        (tables.op(fork), tables.forks.iter().find(|it| it.site == fork))
    else {
        return false;
    };
    let (mut machine, mut fingerprints) = (Machine::new(tables, &[]), Fingerprints::default());
    let calls = &parser.view().calls;
    let mut sides =
        [fork.alternative, rivals].map(|site| vec![machine.stacks.thread_within(calls, site)]);
    let (text, mut end, mut verdict) = (parser.view().text, parser.view().t_end, false);
    machine.work = calls.len();
    for offset in 0.. {
        let token = parser.token_ahead(offset);
        let symbol = [Symbol::after(end, token, text)];
        end = token.span().end;
        if machine.work > *budget || !sides.iter_mut().all(|side| machine.advance(side, &symbol)) {
            break;
        }
        let [first, second] = &sides;
        verdict = fingerprints.of(&machine, first) == fingerprints.of(&machine, second);
        if verdict {
            break;
        }
    }
    *budget = budget.saturating_sub(machine.work);
    verdict
}
