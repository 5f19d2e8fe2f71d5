//! The dispatch loop.
//!
//! Registers and globals are 16-bit indexes into windows of 65,536 words, so safe Rust needs no
//! bounds check for them. What the loop uses most is in locals; the rest is behind [`Machine`].

use std::hint::black_box;
use std::ops::{Index, IndexMut};

use super::code::{CLEARED_BY_CALL, Code, Global, Op, Reg};
use super::engine::Exit;
use super::virtual_calls::Caches;
use crate::Cause;
use crate::console::Console;
use crate::heap::{Allocator, Heap};

pub(super) const WINDOW: usize = 1 << 16;

pub(super) struct Machine<'run, 'io> {
    pub code: &'run Code,
    pub console: &'run mut Console<'io>,
    pub allocator: Allocator,
    pub caches: Caches,
    pub data_words: usize,
    pub end_of_input: i32,
    pub steps_left: Option<u64>,
    /// The instruction at which the loop ended.
    pub current: usize,
    /// Where the current frame starts in the stack.
    pub frame: usize,
}

/// The words that a [`Reg`] or a [`Global`] can name.
struct Window<'words>(&'words mut [i32; WINDOW]);

impl<'words> Window<'words> {
    #[inline(always)]
    fn at(words: &'words mut [i32], start: usize) -> Self {
        Window(
            words[start..]
                .first_chunk_mut()
                .expect("a whole window is reserved"),
        )
    }
}

impl From<Reg> for usize {
    fn from(register: Reg) -> usize {
        register.0.into()
    }
}

impl From<Global> for usize {
    fn from(global: Global) -> usize {
        global.0.into()
    }
}

impl<Name: Into<usize>> Index<Name> for Window<'_> {
    type Output = i32;

    #[inline(always)]
    fn index(&self, name: Name) -> &i32 {
        &self.0[name.into()]
    }
}

impl<Name: Into<usize>> IndexMut<Name> for Window<'_> {
    #[inline(always)]
    fn index_mut(&mut self, name: Name) -> &mut i32 {
        &mut self.0[name.into()]
    }
}

/// Runs the code from its start. `stack` has a window's room beyond its limit.
#[inline(never)]
pub(super) fn dispatch(
    m: &mut Machine,
    stack: &mut [i32],
    data: &mut [i32],
    mut heap: Heap,
) -> Exit {
    let ops = &m.code.ops[..];
    let stack_limit = stack.len() - WINDOW;
    let mut next = ops.iter();
    let mut r = Window::at(stack, 0);
    let mut g = Window::at(data, 0);

    let exit = 'run: loop {
        macro_rules! attempt {
            ($result:expr) => {
                match $result {
                    Ok(value) => value,
                    Err(error) => break 'run Exit::from(error),
                }
            };
        }
        macro_rules! field {
            ($field:expr) => {{
                let object = r[$field.object];
                match heap.field(object, $field.offset.into()) {
                    Some(word) => word,
                    None => break 'run Heap::reference_fault(object).into(),
                }
            }};
        }
        /// A `word` or `byte` of an array that is in the window `r` or `g`.
        macro_rules! element {
            ($size:ident, $window:ident, $at:expr) => {{
                let (array, index) = (
                    $window[$at.array],
                    r[$at.index].wrapping_add($at.offset.into()),
                );
                match heap.$size(array, index) {
                    Some(element) => element,
                    None => break 'run heap.element_fault(array, index).into(),
                }
            }};
        }
        macro_rules! jump_if {
            ($condition:expr, $target:expr) => {
                if $condition {
                    // Keeps this a branch, which is predicted; a conditional move would wait.
                    black_box(());
                    next = ops[$target.0 as usize..].iter();
                }
            };
        }
        /// Sets a register and jumps if the new value is in the interval.
        macro_rules! set_and_test {
            ($target:expr, $register:expr, $value:expr, $interval:expr) => {{
                let value = i32::from($value);
                r[$register] = value;
                jump_if!($interval.contains(value), $target)
            }};
        }
        macro_rules! call {
            ($callee:expr, $start:expr) => {{
                let (caller, locals) = (m.frame, usize::from($callee.locals));
                let frame = caller + usize::from($start);
                // The same words as the stack engine counts, as the start-up code has one extra.
                if frame + locals >= stack_limit {
                    break 'run Exit::Overflow($callee);
                }
                m.frame = frame;
                r = Window::at(stack, frame);
                r.0[$callee.params.into()..][..CLEARED_BY_CALL.into()].fill(0);
                r[locals] = (ops.len() - next.len()) as i32;
                r[locals + 1] = caller as i32;
                next = ops[$callee.entry.0 as usize..].iter();
            }};
        }
        macro_rules! leave {
            ($link:expr, $result:expr) => {{
                let link = usize::from($link.0 as u8);
                next = ops[r[link] as u32 as usize..].iter();
                m.frame = r[link + 1] as u32 as usize;
                r[Reg(0)] = $result;
                r = Window::at(stack, m.frame);
            }};
        }

        let Some(op) = next.next() else {
            unreachable!("code ends in a jump or a return")
        };
        match *op {
            Op::Move(a, b) => r[a] = r[b],
            Op::MovePair(a, b, c, d) => {
                r[a] = r[b];
                r[c] = r[d];
            }
            Op::Const(a, k) => r[a] = k,
            Op::Clear(from, to) => r.0[from.into()..to.into()].fill(0),
            Op::GetGlobal(a, b) => r[a] = g[b],
            Op::SetGlobal(a, b) => g[a] = r[b],
            Op::AddToGlobal(a, k) => g[a] = g[a].wrapping_add(k),
            Op::SetTable(a, b) => {
                g[a] = r[b];
                m.caches.forget();
            }

            Op::Add(a, b, c) => r[a] = r[b].wrapping_add(r[c]),
            Op::Sub(a, b, c) => r[a] = r[b].wrapping_sub(r[c]),
            Op::Mul(a, b, c) => r[a] = r[b].wrapping_mul(r[c]),
            Op::Div(_, _, c) | Op::Rem(_, _, c) if r[c] == 0 => break Cause::DivisionByZero.into(),
            Op::Div(a, b, c) => r[a] = r[b].wrapping_div(r[c]),
            Op::Rem(a, b, c) => r[a] = r[b].wrapping_rem(r[c]),
            Op::Shl(a, b, c) => r[a] = r[b].wrapping_shl(r[c] as u32),
            Op::Shr(a, b, c) => r[a] = r[b].wrapping_shr(r[c] as u32),
            Op::AddK(a, b, k) => r[a] = r[b].wrapping_add(k),
            Op::DivK(a, b, divisor) => r[a] = divisor.quotient(r[b]),
            Op::RemK(a, b, divisor) => r[a] = divisor.remainder(r[b]),
            Op::MulAdd(a, b, c, d) => r[a] = r[b].wrapping_mul(r[c]).wrapping_add(r[d]),
            Op::MulKAdd(a, b, k, d) => r[a] = r[b].wrapping_mul(k).wrapping_add(r[d]),
            Op::MulKAddK(a, b, k, term) => r[a] = r[b].wrapping_mul(k).wrapping_add(term),

            Op::New(a, words) => r[a] = attempt!(m.allocator.object(&heap, words)),
            Op::NewArray(a, b, size) => r[a] = attempt!(m.allocator.array(&mut heap, size, r[b])),
            Op::Length(a, b) => {
                r[a] = attempt!(heap.length(r[b]).ok_or_else(|| Heap::reference_fault(r[b])));
            }
            Op::GetField(a, field) => r[a] = *field!(field),
            Op::SetField(field, b) => *field!(field) = r[b],
            Op::SetFieldK(field, k) => *field!(field) = k,
            Op::GetWord(a, at) => r[a] = *element!(word, r, at),
            Op::GetWordG(a, at) => r[a] = *element!(word, g, at),
            Op::GetByte(a, at) => r[a] = (*element!(byte, r, at)).into(),
            Op::GetByteG(a, at) => r[a] = (*element!(byte, g, at)).into(),
            Op::SetWord(at, b) => *element!(word, r, at) = r[b],
            Op::SetWordG(at, b) => *element!(word, g, at) = r[b],
            Op::SetByte(at, b) => *element!(byte, r, at) = r[b] as i8,
            Op::SetByteG(at, b) => *element!(byte, g, at) = r[b] as i8,
            Op::SetWordK(at, k) => *element!(word, r, at) = k,
            Op::SetWordGK(at, k) => *element!(word, g, at) = k,
            Op::SetByteK(at, k) => *element!(byte, r, at) = k as i8,
            Op::SetByteGK(at, k) => *element!(byte, g, at) = k as i8,

            Op::Jump(to) => next = ops[to.0 as usize..].iter(),
            Op::IfEq(to, a, b) => jump_if!(r[a] == r[b], to),
            Op::IfNe(to, a, b) => jump_if!(r[a] != r[b], to),
            Op::IfLt(to, a, b) => jump_if!(r[a] < r[b], to),
            Op::IfLe(to, a, b) => jump_if!(r[a] <= r[b], to),
            Op::IfIn(to, a, test) => jump_if!(test.contains(r[a]), to),
            Op::IfFieldIn(to, a, field, test) => set_and_test!(to, a, *field!(field), test),
            Op::IfWordIn(to, a, at, test) => set_and_test!(to, a, *element!(word, r, at), test),
            Op::IfWordGIn(to, a, at, test) => set_and_test!(to, a, *element!(word, g, at), test),
            Op::IfByteIn(to, a, at, test) => set_and_test!(to, a, *element!(byte, r, at), test),
            Op::IfByteGIn(to, a, at, test) => set_and_test!(to, a, *element!(byte, g, at), test),
            Op::AddIfIn(to, a, b, test) => set_and_test!(to, a, r[a].wrapping_add(r[b]), test),
            Op::AddKIfIn(to, a, k, test) => set_and_test!(to, a, r[a].wrapping_add(k), test),
            Op::AddKIfLt(to, a, k, b) => {
                r[a] = r[a].wrapping_add(k);
                jump_if!(r[a] < r[b], to);
            }
            Op::AddKIfLe(to, a, k, b) => {
                r[a] = r[a].wrapping_add(k);
                jump_if!(r[a] <= r[b], to);
            }
            Op::AddKIfLtGlobal(to, a, k, b) => {
                r[a] = r[a].wrapping_add(k);
                jump_if!(r[a] < g[b], to);
            }

            Op::Call(callee, start) => call!(callee, start),
            Op::CallVirtual(call, table) => {
                let (call, table) = (call as usize, r[table]);
                let binding = match m.caches.get(call, table) {
                    Some(binding) => binding,
                    None => {
                        let found = m.caches.resolve(m.code, &data[..m.data_words], call, table);
                        g = Window::at(data, 0);
                        attempt!(found)
                    }
                };
                call!(binding.callee, binding.frame);
            }
            Op::Return(link, result) => leave!(link, r[result]),
            Op::ReturnK(link, k) => leave!(link, k),
            Op::Halt => break Exit::Halted,
            Op::Trap(number) => break Cause::of_trap(number).into(),

            Op::Read(_) | Op::ReadByte(_) if m.console.recording_is_full() => break Exit::Unproven,
            Op::Read(a) => r[a] = attempt!(m.console.read_number()),
            Op::ReadByte(a) => {
                r[a] = attempt!(m.console.read_byte()).map_or(m.end_of_input, i32::from)
            }
            Op::Print(a, width) => attempt!(m.console.print_number(r[a], r[width])),
            Op::PrintByte(a, width) => attempt!(m.console.print_byte(r[a], r[width])),
            Op::PrintK(a, width) => attempt!(m.console.print_number(r[a], width)),
            Op::PrintByteK(a, width) => attempt!(m.console.print_byte(r[a], width)),

            Op::Steps { first, count } => match &mut m.steps_left {
                Some(left) if *left >= count.into() => *left -= u64::from(count),
                Some(left) => {
                    break Exit::OutOfSteps(m.code.trail[first as usize + *left as usize]);
                }
                None => {}
            },
        }
    };
    m.current = ops.len() - next.len() - 1;
    exit
}
