//! One quick pass over the whole program.
//!
//! What it says of how often code runs is a guess, since a forged method table can call
//! anything. The guess steers what is compiled and how, and is never trusted.

use std::collections::HashMap;
use std::ops::Range;

use crate::fast::code::{Code, Global, Op};

/// At most this many globals are compiled as constants, as each entry to machine code checks them.
const MAX_SET_ONCE: usize = 64;

pub(super) struct Survey {
    /// In the order of [`Code::routines`].
    pub methods: Vec<Outline>,
    /// For each instruction, whether a backward jump spans it.
    in_loop: Vec<bool>,
    /// The globals that one instruction sets, which runs once.
    pub set_once: Vec<Global>,
    /// The largest offset of any field.
    pub last_field: u16,
}

pub(super) struct Outline {
    pub ops: Range<usize>,
    /// Its instructions, without those that count steps.
    pub size: usize,
    pub has_loop: bool,
    /// Whether the only call of it runs once.
    pub runs_once: bool,
}

impl Survey {
    pub fn new(code: &Code) -> Self {
        let mut in_loop = vec![false; code.ops.len()];
        let mut calls = vec![Vec::new(); code.routines.len()];
        let mut stores: HashMap<u16, Vec<usize>> = HashMap::new();
        let (mut loop_start, mut last_field) = (usize::MAX, 0);
        for (index, mut op) in code.ops.iter().copied().enumerate().rev() {
            match op {
                Op::Call(callee, _) | Op::AssignAndCall(callee, ..) => {
                    calls[code.routine_number(callee.entry.0 as usize)].push(index);
                }
                Op::SetGlobal(global, _) | Op::AddToGlobal(global, _) => {
                    stores.entry(global.0).or_default().push(index);
                }
                _ => {
                    loop_start = op.target().map_or(loop_start, |to| loop_start.min(to.0 as usize))
                }
            }
            if let Op::GetField(_, field)
            | Op::SetField(field, _)
            | Op::SetFieldK(field, _)
            | Op::IfFieldIn(_, _, field, _)
            | Op::IfFieldIs(_, _, field, ..)
            | Op::CallMethod(_, field) = op
            {
                last_field = last_field.max(field.offset);
            }
            in_loop[index] = loop_start <= index;
        }

        let starts = code.routines.iter().map(|routine| routine.callee.entry.0 as usize);
        let ends = starts.clone().skip(1).chain([code.ops.len()]);
        let outline = |(start, end)| Outline {
            ops: start..end,
            size: code.ops[start..end].iter().filter(|op| !matches!(op, Op::Steps { .. })).count(),
            has_loop: in_loop[start..end].contains(&true),
            runs_once: start == 0,
        };
        let methods = starts.zip(ends).map(outline).collect();
        let mut survey = Survey { methods, in_loop, set_once: Vec::new(), last_field };

        // The verifier numbers a method when it meets a call of it, so callers come first.
        for (method, calls) in calls.iter().enumerate().skip(1) {
            survey.methods[method].runs_once =
                matches!(calls[..], [call] if survey.runs_once(code, call));
        }
        stores.retain(|_, stores| matches!(stores[..], [store] if survey.runs_once(code, store)));
        survey.set_once = stores.into_keys().map(Global).collect();
        survey.set_once.sort_unstable_by_key(|global| global.0);
        survey.set_once.truncate(MAX_SET_ONCE);
        survey
    }

    pub fn runs_once(&self, code: &Code, index: usize) -> bool {
        !self.in_loop[index] && self.methods[code.routine_number(index)].runs_once
    }
}
