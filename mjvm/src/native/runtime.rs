//! Loads machine code, enters it, and serves its calls. All of the crate's `unsafe` is here.
//!
//! Its soundness rests on what [`emit`](super::emit) promises of the code that it writes:
//!
//! - It touches only the heap, the static data, the [`Shared`] words and the table of methods,
//!   at the addresses in a [`Layout`], and checks each heap index against the heap's size.
//! - It calls only the helpers below and the functions in that table.
//! - A function that calls another first compares the stack pointer with [`Shared::floor`].
//! - It has no instruction that can trap: a divisor is tested for 0, and `sdiv` never gets -1.

use std::any::Any;
use std::cell::Cell;
use std::mem::{ManuallyDrop, transmute};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr;

use corosensei::stack::{DefaultStack, Stack};
use cranelift_codegen::ir::Signature;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{Module, ModuleReloc, default_libcall_names};

use super::compiler::MachineCode;
use crate::fast::cpu::{Exit, Machine, Step, WINDOW};

/// Machine code runs on a stack of its own, as the size of the caller's is unknown.
const STACK_BYTES: usize = 10 << 20;
/// The stack below the floor: for two frames, and for the helpers with the caller's I/O.
const RESERVE_BYTES: usize = 2 << 20;
pub(super) const MAX_FRAME_BYTES: u32 = 64 << 10;
/// A call pushes at least its return address and the frame pointer.
const MIN_FRAME_BYTES: usize = 16;
/// The room for one run's machine code on Windows.
const ARENA_BYTES: usize = 32 << 20;

/// Further arguments are passed in [`Shared::scratch`].
pub(super) const MAX_ARGUMENTS: usize = 6;
pub(super) const SCRATCH_WORDS: usize = 1024;
/// Functions and helpers return a word without its sign, or this when they did not finish.
pub(super) const EXITED: i64 = -1;

/// What machine code and the VM tell each other.
#[repr(C)]
pub(super) struct Shared {
    /// The address of the heap. Loading it keeps it in a register, unlike a constant.
    pub heap: Cell<usize>,
    /// The address of the [`Host`], for the helpers.
    pub host: Cell<usize>,
    /// No call is made once the stack pointer is below this.
    pub floor: Cell<usize>,
    pub steps_left: Cell<u64>,
    /// The first word of the heap that is not allocated.
    pub free: Cell<u32>,
    /// While the code makes its way to a loop at which the VM enters it: the loop's number.
    pub sought_loop: Cell<u32>,
    /// On entry, a copy of the frame. On exit, the live values.
    pub scratch: [Cell<i32>; SCRATCH_WORDS],
}

/// The addresses and sizes that are built into machine code. They hold for one run.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub shared: usize,
    /// For each method the address of its function, or 0.
    pub methods: usize,
    pub heap_words: usize,
    /// The distance in bytes from the heap to global 0.
    pub globals: i32,
    pub field_shift: usize,
}

/// Machine code that is ready to run.
#[derive(Clone, Copy)]
pub(super) struct Loaded {
    address: *const u8,
    arguments: usize,
}

/// How a stay in machine code ended.
pub(super) enum Stay {
    Returned(i32),
    /// [`Runtime::saved`] has the state of each call.
    Exited,
    /// The same, but input or output failed at the innermost.
    Failed(Exit),
    /// It exited on the way to the loop, so nothing has changed.
    TurnedBack,
}

pub(super) struct Runtime {
    module: ManuallyDrop<JITModule>,
    stack: DefaultStack,
    shared: Box<Shared>,
    methods: Box<[Cell<usize>]>,
    layout: Layout,
    /// The most words of the VM's stack that any one function stands for.
    reach: usize,
    /// For each call that exited, innermost first: its values, its exit and its function.
    pub saved: Vec<i32>,
}

impl Runtime {
    pub fn new(machine: &mut Machine, isa: OwnedTargetIsa) -> Option<Self> {
        let stack = DefaultStack::new(STACK_BYTES).ok()?;
        let heap = machine.heap.0.as_mut_ptr().addr();
        let shared = Box::new(Shared {
            heap: Cell::new(heap),
            host: Cell::new(0),
            floor: Cell::new(0),
            steps_left: Cell::new(0),
            free: Cell::new(0),
            sought_loop: Cell::new(0),
            scratch: [const { Cell::new(0) }; SCRATCH_WORDS],
        });
        let methods: Box<[_]> = vec![Cell::new(0); machine.code.routines.len()].into();
        let globals = machine.globals.as_ptr().addr().wrapping_sub(heap) as isize;
        let layout = Layout {
            shared: ptr::from_ref(&*shared).addr(),
            methods: methods.as_ptr().addr(),
            heap_words: machine.heap.0.len(),
            globals: i32::try_from(globals).ok().filter(|&at| at <= -4 * WINDOW as i32)?,
            field_shift: machine.allocator.field_shift,
        };
        let mut builder = JITBuilder::with_isa(isa, default_libcall_names());
        // Cranelift's usual memory is never given back on Windows. Its arena is, but that panics
        // where executable memory is refused, so the other systems do without it.
        if cfg!(windows) {
            builder
                .memory_provider(Box::new(ArenaMemoryProvider::new_with_size(ARENA_BYTES).ok()?));
        }
        let module = ManuallyDrop::new(JITModule::new(builder));
        Some(Runtime { module, stack, shared, methods, layout, reach: 1, saved: Vec::new() })
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    pub fn stack(&mut self) -> &mut DefaultStack {
        &mut self.stack
    }

    /// Copies the code to executable memory, unless the system refuses.
    pub fn load(&mut self, code: &MachineCode) -> Option<Loaded> {
        let signature = Signature::new(self.module.isa().default_call_conv());
        let id = self.module.declare_anonymous_function(&signature).ok()?;
        let to_itself =
            |&(offset, kind, addend)| ModuleReloc { offset, kind, name: id.into(), addend };
        let calls: Vec<_> = code.calls_of_itself.iter().map(to_itself).collect();
        self.module.define_function_bytes(id, code.alignment.into(), &code.bytes, &calls).ok()?;
        self.module.finalize_definitions().ok()?;
        let address = self.module.get_finalized_function(id);
        if let Some(method) = code.method {
            self.methods[method].set(address.expose_provenance());
        }
        self.reach = self.reach.max(code.reach);
        Some(Loaded { address, arguments: code.arguments })
    }

    /// Keeps machine code from calling any function loaded so far.
    pub fn forget_methods(&mut self) {
        self.methods.iter().for_each(|method| method.set(0));
    }

    /// Runs `function`, which this runtime loaded, on the current frame of the machine that it
    /// was made for: from the start if `sought_loop` is 0.
    pub fn enter(&mut self, machine: &mut Machine, function: Loaded, sought_loop: u32) -> Stay {
        let (shared, frame) = (&*self.shared, machine.frame as usize);
        // Machine code does not count the VM's stack. It gets no more native stack than that
        // many calls would fill, so it exits before the VM's limit, where the fast engine counts.
        let room = machine.stack_limit.saturating_sub(frame);
        let Some(calls) = (room / self.reach).checked_sub(2) else { return Stay::TurnedBack };
        let lowest = self.stack.limit().get() + RESERVE_BYTES;

        let registers = &machine.stack[frame..][..self.reach.min(SCRATCH_WORDS)];
        shared.scratch.iter().zip(registers).for_each(|(copy, register)| copy.set(register.get()));
        shared.steps_left.set(machine.steps_left.unwrap_or(0));
        shared.free.set(machine.allocator.free as u32);
        shared.sought_loop.set(sought_loop);
        assert_eq!(machine.heap.0.as_mut_ptr().expose_provenance(), shared.heap.get());
        machine.globals.as_ptr().expose_provenance();
        self.methods.as_ptr().expose_provenance();
        ptr::from_ref(shared).expose_provenance();

        self.saved.clear();
        let mut host = Host { machine, shared, saved: &mut self.saved, failure: None, panic: None };
        shared.host.set((&raw mut host).expose_provenance());
        let result = corosensei::on_stack(&mut self.stack, || {
            let marker = 0u8;
            let top = (&raw const marker).addr();
            shared.floor.set(top.saturating_sub(calls * MIN_FRAME_BYTES).max(lowest));
            call(function, std::array::from_fn(|index| shared.scratch[index].get()))
        });

        let Host { machine, failure, panic, .. } = host;
        if let Some(panic) = panic {
            resume_unwind(panic);
        }
        machine.steps_left = machine.steps_left.map(|_| shared.steps_left.get());
        machine.allocator.free = shared.free.get() as usize;
        match failure {
            _ if shared.sought_loop.get() != 0 => Stay::TurnedBack,
            Some(exit) => Stay::Failed(exit),
            None if result == EXITED => Stay::Exited,
            None => Stay::Returned(result as i32),
        }
    }
}

impl Drop for Runtime {
    fn drop(&mut self) {
        // SAFETY: The module is not used again. Its code runs only within `enter`, which borrows
        // the runtime, so none is running and none will.
        unsafe { ManuallyDrop::take(&mut self.module).free_memory() }
    }
}

fn call(Loaded { address, arguments }: Loaded, [a, b, c, d, e, f]: [i32; MAX_ARGUMENTS]) -> i64 {
    macro_rules! with {
        ($($argument:ident: $type:ty),*) => {
            // SAFETY: The address is that of a finalised function with the platform's C calling
            // convention and this many arguments. It keeps the promises at the top of this
            // file, and `enter` has just exposed the memory that they name, which is alive and
            // which no Rust code uses until it returns.
            unsafe { transmute::<*const u8, extern "C" fn($($type),*) -> i64>(address)($($argument),*) }
        };
    }
    match arguments {
        0 => with!(),
        1 => with!(a: i32),
        2 => with!(a: i32, b: i32),
        3 => with!(a: i32, b: i32, c: i32),
        4 => with!(a: i32, b: i32, c: i32, d: i32),
        5 => with!(a: i32, b: i32, c: i32, d: i32, e: i32),
        _ => with!(a: i32, b: i32, c: i32, d: i32, e: i32, f: i32),
    }
}

/// What the helpers work on. Machine code passes each the address in [`Shared::host`], where
/// the host lies unused until the code returns, so the reference that a helper gets is unique.
pub(super) struct Host<'a, 'run, 'io> {
    machine: &'a mut Machine<'run, 'io>,
    shared: &'a Shared,
    saved: &'a mut Vec<i32>,
    failure: Option<Exit>,
    panic: Option<Box<dyn Any + Send>>,
}

pub(super) type Helper = extern "C" fn(&mut Host, i32, i32) -> i64;

impl Host<'_, '_, '_> {
    /// A panic in the caller's reader or writer cannot unwind through machine code, so it waits.
    #[inline(always)]
    fn serve(&mut self, work: impl FnOnce(&mut Machine) -> Step<i32>) -> i64 {
        match catch_unwind(AssertUnwindSafe(|| work(self.machine))) {
            Ok(Ok(word)) => return i64::from(word as u32),
            Ok(Err(exit)) => self.failure = Some(exit),
            Err(panic) => self.panic = Some(panic),
        }
        EXITED
    }
}

pub(super) extern "C" fn read_number(host: &mut Host, _: i32, _: i32) -> i64 {
    host.serve(|machine| machine.read_number())
}

pub(super) extern "C" fn read_byte(host: &mut Host, _: i32, _: i32) -> i64 {
    host.serve(|machine| machine.read_byte())
}

pub(super) extern "C" fn print_number(host: &mut Host, number: i32, width: i32) -> i64 {
    host.serve(|machine| machine.print_number(number, width).map(|()| 0))
}

pub(super) extern "C" fn print_byte(host: &mut Host, byte: i32, width: i32) -> i64 {
    host.serve(|machine| machine.print_byte(byte, width).map(|()| 0))
}

/// Keeps what an exit left in the scratch words. `exit` is its number times [`SCRATCH_WORDS`],
/// plus the number of words.
pub(super) extern "C" fn save(host: &mut Host, function: i32, exit: i32) -> i64 {
    let words = &host.shared.scratch[..exit as usize % SCRATCH_WORDS];
    host.saved.extend(words.iter().map(Cell::get));
    host.saved.extend([exit / SCRATCH_WORDS as i32, function]);
    EXITED
}
