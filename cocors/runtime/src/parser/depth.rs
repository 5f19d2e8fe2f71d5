//! Keeps recursion within the stack.

pub struct Depth {
    pub levels: usize,
    pub max_levels: usize,
    pub max_stack: usize,
    base: usize,
    /// The stack that was in use when the innermost level was entered.
    used: usize,
}

/// What `leave` must restore.
pub struct Outer(usize);

impl Default for Depth {
    fn default() -> Self {
        // Three quarters of the smallest stack that a thread has by default.
        let is_small = cfg!(any(windows, target_family = "wasm"));
        let max_stack = if is_small { 768 << 10 } else { 1536 << 10 };
        Self { levels: 0, max_levels: 2_000, max_stack, base: 0, used: usize::MAX }
    }
}

#[inline(always)]
fn stack_address() -> usize {
    let probe = 0_u8;
    core::ptr::from_ref(core::hint::black_box(&probe)) as usize
}

#[inline(never)]
fn address_in_a_call() -> usize {
    stack_address()
}

impl Depth {
    #[inline(always)]
    pub fn begin(&mut self) {
        self.base = stack_address();
        // AddressSanitizer moves variables off the stack, to a new place for each call, unless
        // `black_box` is inlined beside them. Then only the levels can be counted.
        let (first, second) = (address_in_a_call(), address_in_a_call());
        if first != second {
            self.max_stack = usize::MAX;
        }
    }

    /// Whether half of either limit is used up.
    pub fn is_half_used(&self) -> bool {
        self.levels > self.max_levels / 2 || self.levels > 0 && self.used > self.max_stack / 2
    }

    /// Counts a level, unless one as large as the last would no longer fit.
    #[inline(always)]
    pub fn enter(&mut self) -> Option<Outer> {
        let used = self.base.abs_diff(stack_address());
        let last_level = used.saturating_sub(self.used);
        if self.levels >= self.max_levels || used.wrapping_add(last_level) > self.max_stack {
            return None;
        }
        self.levels += 1;
        Some(Outer(core::mem::replace(&mut self.used, used)))
    }

    #[inline(always)]
    pub fn leave(&mut self, outer: Outer) {
        self.levels -= 1;
        self.used = outer.0;
    }
}
