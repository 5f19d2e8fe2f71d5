//! What the caller chooses for a run.

use crate::heap;

/// Which engine runs a program. They differ only in speed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Runs register code, and leaves to the stack engine a program that does not verify.
    Fast,
    /// Runs one instruction at a time, as the definition describes.
    Stack,
    /// Starts as [`Engine::Fast`], and compiles what proves hot to machine code, on a second
    /// thread. It stays the fast engine without the `native` feature, on a processor that
    /// Cranelift does not serve, and where the system refuses executable memory.
    #[default]
    Native,
    /// For testing the native engine: after this many register instructions, it compiles
    /// whatever it meets, and enters machine code wherever it can.
    #[doc(hidden)]
    NativeAfter(u32),
}

/// Bounds on a run. Memory is reserved at the start, and touched only when it is used. If the
/// system refuses so much, the run makes do with less.
///
/// ```
/// let mut limits = mjvm::Limits::default();
/// limits.max_steps = Some(1_000_000);
/// assert_eq!(limits.heap_bytes, 512 << 20);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Room for objects and arrays; 512 MiB by default.
    pub heap_bytes: usize,
    /// Room for the method stack and the expression stack together; 128 MiB by default, which
    /// holds 100,000 of the largest frames.
    pub stack_bytes: usize,
    /// The most instructions to execute; no limit by default.
    pub max_steps: Option<u64>,
    /// Output is written once this much has gathered; 16 KiB by default. With 0, which suits a
    /// terminal, each `print` shows at once, even if the program then loops forever.
    /// [`Program::run_promptly`](crate::Program::run_promptly) has a buffer of its own instead.
    pub output_buffer_bytes: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Limits {
            heap_bytes: 512 << 20,
            stack_bytes: 128 << 20,
            max_steps: None,
            output_buffer_bytes: 16 << 10,
        }
    }
}

impl Limits {
    /// Pointers and frame links are positive words, so larger limits count as this one.
    const MAX_WORDS: usize = 1 << 30;

    /// Reads a size as the commands take it: `400000`, `64K`, `16M` or `1G`.
    ///
    /// # Errors
    ///
    /// What is wrong with any other text, or with a size over 4 GiB.
    pub fn parse_size(text: &str) -> Result<usize, &'static str> {
        const MAX_SIZE: u64 = 4 << 30;
        const FORM: &str = "expected a number of bytes, such as 400000, 64K, 16M or 1G";
        let (digits, unit) =
            text.split_at(text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len()));
        let unit: u64 = match unit.trim().to_ascii_uppercase().as_str() {
            "" | "B" => 1,
            "K" | "KB" | "KIB" => 1 << 10,
            "M" | "MB" | "MIB" => 1 << 20,
            "G" | "GB" | "GIB" => 1 << 30,
            _ => return Err(FORM),
        };
        let bytes = digits.parse::<u64>().map_err(|_| FORM)?.saturating_mul(unit);
        usize::try_from(bytes).ok().filter(|_| bytes <= MAX_SIZE).ok_or("the most is 4G")
    }

    /// These limits, or smaller ones if the system will not reserve so much, as under `ulimit -v`.
    pub(crate) fn granted(&self) -> Limits {
        /// For static data, buffers and translated code.
        const OTHER_BYTES: usize = 2 << 20;
        /// Lists of calls grow with the stack, and can take a few times its size.
        const STACK_SHARES: usize = 4;
        let mut limits = *self;
        let fits = |limits: &Limits| {
            let [heap, stack] =
                [limits.heap_words(), limits.stack_words()].map(|words| words.saturating_mul(4));
            let blocks = [heap, stack.saturating_mul(STACK_SHARES), OTHER_BYTES];
            // Asking once is quicker, but a system may refuse one block and grant its parts.
            heap::is_available(&[blocks.into_iter().fold(0, usize::saturating_add)])
                || heap::is_available(&blocks)
        };
        while limits.heap_words() + limits.stack_words() > 0 && !fits(&limits) {
            if limits.heap_words().div_ceil(STACK_SHARES) > limits.stack_words() {
                limits.heap_bytes = limits.heap_words() * 2;
            } else {
                limits.stack_bytes = limits.stack_words() * 2;
            }
        }
        limits
    }

    pub(crate) fn heap_words(&self) -> usize {
        (self.heap_bytes / 4).min(Self::MAX_WORDS)
    }

    pub(crate) fn stack_words(&self) -> usize {
        (self.stack_bytes / 4).min(Self::MAX_WORDS)
    }
}
