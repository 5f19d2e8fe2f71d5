//! What the caller chooses for a run.

/// Which of the two engines runs a program. They differ only in speed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Runs register code, and leaves to the stack engine a program that does not verify.
    #[default]
    Fast,
    /// Runs one instruction at a time, as the definition describes.
    Stack,
}

/// Bounds on a run. Memory is reserved at the start, and touched only when it is used.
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

    pub(crate) fn heap_words(&self) -> usize {
        (self.heap_bytes / 4).min(Self::MAX_WORDS)
    }

    pub(crate) fn stack_words(&self) -> usize {
        (self.stack_bytes / 4).min(Self::MAX_WORDS)
    }
}
