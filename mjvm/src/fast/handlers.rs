//! What each register instruction does.

use super::code::Op::{self, *};
use super::cpu::{Cpu, Exit, Handler, Step};
use crate::Cause;

/// Reads like a `match` on the instruction, but makes a [`Handler`] of each arm.
macro_rules! handlers {
    ($op:expr, $cpu:ident: $($pattern:pat => $effect:expr,)*) => {
        match $op {$(
            #[allow(unused_variables)]
            $pattern => |slots, registers, machine| {
                let [slot, _, ..] = slots else {
                    return machine.stop(Exit::EndOfBurst, slots, registers);
                };
                let mut cpu = Cpu { next: &slots[1..], registers, machine };

                #[inline(always)]
                fn run(cpu: &mut Cpu, op: &Op) -> Step {
                    // A slot has the handler of its own instruction, so this always matches.
                    let $pattern = *op else { return Err(Exit::Unproven) };
                    let $cpu = cpu;
                    let _ = $effect;
                    Ok(())
                }
                match run(&mut cpu, &slot.op) {
                    Ok(()) => (cpu.next[0].handler)(cpu.next, cpu.registers, cpu.machine),
                    Err(exit) => cpu.machine.stop(exit, slots, registers),
                }
            },
        )*}
    };
}

/// `m` is the [`Cpu`]; `a`, `b`, `c` and `d` are registers or globals, and `k` is a constant.
pub(super) fn handler(op: Op) -> Handler {
    handlers! { op, m:
        Move(a, b) => m.set(a, m.get(b)),
        AssignPair(ref first, ref second) => (m.assign(first), m.assign(second)),
        Const(a, k) => m.set(a, k),
        Clear(a, b) => m.registers[a.0.into()..b.0.into()].iter().for_each(|local| local.set(0)),
        GetGlobal(a, b) => m.set(a, m.get(b)),
        SetGlobal(a, b) => m.set(a, m.get(b)),
        AddToGlobal(a, k) => m.add(a, k),
        SetTable(a, b) => (m.set(a, m.get(b)), m.machine.caches.forget()),

        Add(a, b, c) => m.set(a, m.get(b).wrapping_add(m.get(c))),
        Sub(a, b, c) => m.set(a, m.get(b).wrapping_sub(m.get(c))),
        Mul(a, b, c) => m.set(a, m.get(b).wrapping_mul(m.get(c))),
        Div(a, b, c) => m.set(a, m.get(b).wrapping_div(m.divisor(c)?)),
        Rem(a, b, c) => m.set(a, m.get(b).wrapping_rem(m.divisor(c)?)),
        Shl(a, b, c) => m.set(a, m.get(b).wrapping_shl(m.get(c) as u32)),
        Shr(a, b, c) => m.set(a, m.get(b).wrapping_shr(m.get(c) as u32)),
        AddK(a, b, k) => m.set(a, m.get(b).wrapping_add(k)),
        DivK(a, b, k) => m.set(a, k.quotient(m.get(b))),
        RemK(a, b, k) => m.set(a, k.remainder(m.get(b))),
        MulAdd(a, b, c, d) => m.set(a, m.get(b).wrapping_mul(m.get(c)).wrapping_add(m.get(d))),
        MulKAdd(a, b, k, d) => m.set(a, m.get(b).wrapping_mul(k).wrapping_add(m.get(d))),
        MulKAddK(a, b, k, term) => m.set(a, m.get(b).wrapping_mul(k).wrapping_add(term)),

        New(a, words) => { let x = m.new_object(words)?; m.set(a, x) },
        NewArray(a, b, element) => { let x = m.new_array(element, m.get(b))?; m.set(a, x) },
        Length(a, b) => { let x = m.length(b)?; m.set(a, x) },
        GetField(a, ref field) => { let x = *m.field(field)?; m.set(a, x) },
        SetField(ref field, b) => *m.field(field)? = m.get(b),
        SetFieldK(ref field, k) => *m.field(field)? = k,
        GetWord(a, ref at) => { let x = *m.word(at)?; m.set(a, x) },
        GetWordG(a, ref at) => { let x = *m.word(at)?; m.set(a, x) },
        GetByte(a, ref at) => { let x = i32::from(*m.byte(at)?); m.set(a, x) },
        GetByteG(a, ref at) => { let x = i32::from(*m.byte(at)?); m.set(a, x) },
        SetWord(ref at, b) => *m.word(at)? = m.get(b),
        SetWordG(ref at, b) => *m.word(at)? = m.get(b),
        SetByte(ref at, b) => *m.byte(at)? = m.get(b) as i8,
        SetByteG(ref at, b) => *m.byte(at)? = m.get(b) as i8,
        SetWordK(ref at, k) => *m.word(at)? = k,
        SetWordGK(ref at, k) => *m.word(at)? = k,
        SetByteK(ref at, k) => *m.byte(at)? = k as i8,
        SetByteGK(ref at, k) => *m.byte(at)? = k as i8,

        Jump(to) => m.jump(to)?,
        IfEq(to, a, b) => m.jump_if(to, m.get(a) == m.get(b))?,
        IfNe(to, a, b) => m.jump_if(to, m.get(a) != m.get(b))?,
        IfLt(to, a, b) => m.jump_if(to, m.get(a) < m.get(b))?,
        IfLe(to, a, b) => m.jump_if(to, m.get(a) <= m.get(b))?,
        IfIn(to, a, k) => m.jump_if(to, k.contains(m.get(a)))?,
        IfFieldIn(to, a, ref field, k) => {
            let x = *m.field(field)?;
            m.set(a, x);
            m.jump_if(to, k.contains(x))?
        },
        IfWordIn(to, a, ref at, k) => {
            let x = *m.word(at)?;
            m.set(a, x);
            m.jump_if(to, k.contains(x))?
        },
        IfWordGIn(to, a, ref at, k) => {
            let x = *m.word(at)?;
            m.set(a, x);
            m.jump_if(to, k.contains(x))?
        },
        IfByteIn(to, a, ref at, k) => {
            let x = i32::from(*m.byte(at)?);
            m.set(a, x);
            m.jump_if(to, k.contains(x))?
        },
        IfByteGIn(to, a, ref at, k) => {
            let x = i32::from(*m.byte(at)?);
            m.set(a, x);
            m.jump_if(to, k.contains(x))?
        },
        IfFieldIs(to, a, ref field, is, b) => {
            let x = *m.field(field)?;
            m.set(a, x);
            m.jump_if(to, is.holds(x, m.get(b)))?
        },
        IfWordIs(to, a, ref at, is, b) => {
            let x = *m.word(at)?;
            m.set(a, x);
            m.jump_if(to, is.holds(x, m.get(b)))?
        },
        IfWordGIs(to, a, ref at, is, b) => {
            let x = *m.word(at)?;
            m.set(a, x);
            m.jump_if(to, is.holds(x, m.get(b)))?
        },
        IfGlobalIs(to, a, c, is, b) => {
            let x = m.get(c);
            m.set(a, x);
            m.jump_if(to, is.holds(x, m.get(b)))?
        },
        AddIfIn(to, a, b, k) => m.jump_if(to, k.contains(m.add(a, m.get(b))))?,
        AddKIfIn(to, a, step, k) => m.jump_if(to, k.contains(m.add(a, step)))?,
        AddKIfLt(to, a, step, b) => m.jump_if(to, m.add(a, step) < m.get(b))?,
        AddKIfLe(to, a, step, b) => m.jump_if(to, m.add(a, step) <= m.get(b))?,
        AddKIfLtGlobal(to, a, step, b) => m.jump_if(to, m.add(a, step) < m.get(b))?,

        Call(ref callee, frame) => m.call(callee, frame)?,
        AssignAndCall(ref callee, frame, ref last) => (m.assign(last), m.call(callee, frame)?),
        CallVirtual(call, table) => m.call_virtual(call, m.get(table))?,
        CallMethod(call, ref field) => {
            let table = *m.field(field)?;
            m.call_virtual(call, table)?
        },
        Return(locals, a) => m.leave(locals, m.get(a))?,
        ReturnK(locals, k) => m.leave(locals, k)?,
        ReturnSum(locals, a, b) => m.leave(locals, m.get(a).wrapping_add(m.get(b)))?,
        Halt => Err::<(), _>(Exit::Halted)?,
        Trap(number) => Err::<(), _>(m.machine.fail(Cause::of_trap(number)))?,

        Read(a) => { let x = m.machine.read_number()?; m.set(a, x) },
        ReadByte(a) => { let x = m.machine.read_byte()?; m.set(a, x) },
        Print(a, b) => m.machine.print_number(m.get(a), m.get(b))?,
        PrintByte(a, b) => m.machine.print_byte(m.get(a), m.get(b))?,
        PrintK(a, k) => m.machine.print_number(m.get(a), k)?,
        PrintByteK(a, k) => m.machine.print_byte(m.get(a), k)?,

        Steps { first, count } => m.machine.count_steps(first, count)?,
    }
}
