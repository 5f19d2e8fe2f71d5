//! Sets up the search for one error, within a budget of work for all of them.

use super::*;

/// The ops that all searches together may run, and how many each token of the input adds.
const BUDGET: usize = 70_000_000;
const BUDGET_PER_TOKEN: usize = 40;
/// One search gets these shares of what is left, but no less than it takes to be of use.
const NEAR_SHARE: usize = 200;
const FAR_SHARE: usize = 12;
const LEAST_WORK: usize = 25_000;
/// The most tokens that are made up to end a misread construct, and to start the right one.
const LONGEST_BRIDGE: usize = 24;

/// What a search has found.
pub struct Remedy<'src> {
    /// What the user is told.
    pub mend: Mend<'src>,
    /// What could have come where it is made, if the parser is past that place.
    pub expected: Option<Expected<'src>>,
    /// What the parser does, which differs in that case. Its `at` counts from `la`.
    pub edit: Option<Edit>,
}

pub fn work_left(state: &State<'_>) -> Option<usize> {
    let budget = BUDGET + state.tokens_read.saturating_mul(BUDGET_PER_TOKEN);
    budget.checked_sub(state.repairs.work).filter(|&left| left >= LEAST_WORK)
}

pub fn find_remedy<'src>(
    tables: &'src Tables<'src>,
    state: &mut State<'src>,
    la: Token<'src>,
    site: Site,
    cause: Cause,
    is_silent: bool,
) -> Option<Remedy<'src>> {
    let left = work_left(state).filter(|_| !is_deep_in_noise(state))?;
    let budget = Budget { near: (left / NEAR_SHARE).max(LEAST_WORK), far: left / FAR_SHARE };
    let mut machine = Machine::new(tables, &[]);
    let trail =
        state.repairs.trail.take().filter(|_| !is_silent && !matches!(cause, Cause::HostCode(_)));
    let past = trail.and_then(|trail| trail.catch_up(state, &mut machine));
    let past = past.unwrap_or(Past { threads: Vec::new(), start: state.t_end, tokens: Vec::new() });
    // No edit touches the tokens of the last one.
    let first_editable =
        (state.repairs.inserted.end + past.tokens.len()).saturating_sub(state.tokens_read);
    let start = machine.stacks.thread_within(&state.calls, site);
    let mut stretch = Stretch::new(state.text, &past, la, &mut state.queue);
    let (next, error) = (stretch.next, stretch.next + cause.offset());
    stretch.symbols[next].is_declined = matches!(cause, Cause::HostCode(_));
    // Only with layout:
    if let (Some(anchor), Some(rules)) = (&mut state.repairs.anchor, tables.layout) {
        stretch.learn_lines(anchor, state.tokens_read - next, error, rules);
    }

    let mut search = Search::new(&mut machine, &mut stretch, start, error, budget);
    // Only with layout:
    search.is_unseen = is_silent;
    search.propose_ahead(first_editable.min(error));
    search.propose_earlier(&past.threads, first_editable);
    let remedy = search.best_edit().map(|Found { edit, reach }| {
        let mend = Mend::new(&edit, &mut stretch, tables);
        if edit.at >= next {
            return Remedy {
                mend,
                expected: None,
                edit: Some(Edit { at: edit.at - next, ..edit }),
            };
        }
        state.repairs.sound_until = stretch.tokens.get(reach).map_or(usize::MAX, |it| it.pos);
        let (mut expected, mut threads) = (Expected::nothing(tables), past.threads.clone());
        _ = stretch.symbols[..edit.at].chunks(1).all(|it| machine.advance(&mut threads, it));
        expected.add_from(&mut machine, &threads);

        let mut way = WayOut::new(tables, &state.calls, site);
        while way.kinds.len() < LONGEST_BRIDGE && way.next().is_some() {}
        let right =
            stretch.edited(next.saturating_sub(LONGEST_BRIDGE).min(edit.at)..next, &edit, tables);
        let mut search = Search::new(&mut machine, &mut stretch, start, error, budget);
        // Only with layout:
        search.is_unseen = true;
        // The next line may lack its separator too. An edit that hides this is no better for that.
        if mend.is_separator {
            search.goal = reach;
        }
        search.propose_ahead(error);
        search.propose_bridges(&way.kinds, &right[right.len().saturating_sub(LONGEST_BRIDGE)..]);
        let edit = search.best_edit().map(|found| Edit { at: found.edit.at - next, ..found.edit });
        Remedy { mend, expected: Some(expected), edit }
    });
    state.repairs.work += machine.work + stretch.tokens.len() + state.calls.len();
    remedy
}
