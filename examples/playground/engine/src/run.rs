//! A run on the VM's stepper. The page drives it in short stretches, so that it can always stop.

use mjvm::{
    Block, Contents, CourseLimits, Finding, Limits, ObjectFile, Program, Stepper, ValueKind,
};
use serde_json::{Value, json};
use wasm_bindgen::prelude::{JsError, wasm_bindgen};

/// WebAssembly clears all memory that it reserves, so the VM's own limits are too large.
const HEAP_BYTES: usize = 8 << 20;
const STACK_BYTES: usize = 1 << 20;
/// How many frames, blocks, and words of one list are shown.
const SHOWN: usize = 100;
const SHOWN_OUTPUT_BYTES: usize = 64 << 10;

#[wasm_bindgen]
pub struct Run(Stepper);

#[wasm_bindgen]
impl Run {
    #[wasm_bindgen(constructor)]
    pub fn new(bytes: &[u8], edition: &str, input: &str, check: bool) -> Result<Run, JsError> {
        let program = Program::new(ObjectFile::from_bytes(bytes)?, edition.parse().ok());
        let mut limits = Limits::default();
        (limits.heap_bytes, limits.stack_bytes) = (HEAP_BYTES, STACK_BYTES);
        let checks = check.then(|| CourseLimits::of(program.edition()));
        Ok(Run(Stepper::new(&program, input.as_bytes(), &limits, checks)?))
    }

    /// Runs until `until` instructions have been executed, and returns the count at the last stop
    /// on the way. With `halt`, it goes no further than the first.
    ///
    /// `groups` has a number for each address, such as its line, or 0. A stop is where control
    /// enters a group, or jumps back within it.
    pub fn advance(&mut self, until: f64, groups: &[u32], halt: bool) -> Option<f64> {
        let group = |pc: mjvm::Address| groups.get(pc.0 as usize).copied().unwrap_or(0);
        let (stepper, mut stop) = (&mut self.0, None);
        while stepper.steps() < until as u64 && !(halt && stop.is_some()) {
            let from = stepper.pc();
            if !stepper.step() {
                break;
            }
            let to = stepper.pc();
            if group(to) != 0 && (group(to) != group(from) || to <= from) {
                stop = Some(stepper.steps() as f64);
            }
        }
        stop
    }

    pub fn machine(&self) -> String {
        let stepper = &self.0;
        let frames = stepper.frames();
        let shown = frames.iter().rev().take(SHOWN);
        let shown = shown.map(|it| json!({ "method": it.method.0, "locals": words(&it.locals) }));
        let output = stepper.output();
        let output = &output[output.len().saturating_sub(SHOWN_OUTPUT_BYTES)..];
        json!({
            "steps": stepper.steps(),
            "pc": stepper.pc().0,
            "ended": stepper.ending().is_some(),
            "faults": self.faults(),
            "output": String::from_utf8_lossy(output),
            "stack": words(stepper.stack()),
            "depth": frames.len(),
            "frames": shown.collect::<Value>(),
            "globals": words(&stepper.globals()),
            "heap": stepper.heap().take(SHOWN).map(block).collect::<Value>(),
        })
        .to_string()
    }

    /// What `--check` knows without a run, and then what has ended this run, if that is another.
    fn faults(&self) -> Value {
        let stepper = &self.0;
        let report = |finding: &Finding| (finding.address(), finding.report(stepper.program()));
        let ending = match (stepper.finding(), stepper.ending()) {
            (Some(finding), _) => Some(report(finding)),
            (_, Some(Err(error))) => Some((error.address, vec![error.to_string()])),
            _ => None,
        };
        let mut all: Vec<_> = stepper.known_fault().map(report).into_iter().chain(ending).collect();
        all.dedup();
        all.iter().map(|(at, lines)| json!({ "address": at.0, "text": lines.join("\n") })).collect()
    }
}

fn block(Block { id, contents, .. }: Block) -> Value {
    let (shape, words) = match &contents {
        Contents::Fields(fields) => ("object".into(), words(fields)),
        Contents::Words(elements) => (format!("array of {}", elements.len()), words(elements)),
        Contents::Bytes(bytes) => {
            let characters = bytes.iter().map(|&byte| format!("{:?}", char::from(byte)));
            (format!("byte array of {}", bytes.len()), shortened(characters))
        }
    };
    json!({ "title": format!("#{} {shape}", id.0), "words": words })
}

fn words(values: &[mjvm::Value]) -> Vec<String> {
    shortened(values.iter().map(|value| match value.kind {
        ValueKind::Pointer(block) => format!("→#{}", block.0),
        _ => value.word.to_string(),
    }))
}

fn shortened(mut all: impl Iterator<Item = String>) -> Vec<String> {
    let mut shown: Vec<_> = all.by_ref().take(SHOWN).collect();
    shown.extend(all.next().map(|_| "…".into()));
    shown
}
