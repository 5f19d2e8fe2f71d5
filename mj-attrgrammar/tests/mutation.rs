//! Seeded damage to a valid program: the compiler never panics, its messages point into the
//! source, and whatever it still accepts behaves the same on both engines.

use fastrand::Rng;
use mj_attrgrammar::{Edition, Options, Tokens, Vm, compile, compile_with, decode};
use mjvm::{Engine, Limits, Program};

const SAMPLES: [&str; 3] =
    [include_str!("sample.mj"), include_str!("belgrade.mj"), include_str!("collections.mj")];

/// A sample cut into words, blanks and single other characters.
fn pieces(sample: &str) -> Vec<&[u8]> {
    sample
        .as_bytes()
        .chunk_by(|a, b| a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric())
        .collect()
}

fn mutant(rng: &mut Rng) -> Vec<u8> {
    let strangers: [&[u8]; 8] =
        [b"'", b"/*", b"\xff", b"\r", "’".as_bytes(), b"program", b"99999999999", b"\0"];
    let mut pieces = pieces(SAMPLES[rng.usize(..SAMPLES.len())]);
    for _ in 0..rng.usize(1..=3) {
        let (at, other) = (rng.usize(..pieces.len()), rng.usize(..pieces.len()));
        match rng.u8(..9) {
            0 | 1 => _ = pieces.remove(at),
            2 | 3 => pieces[at] = pieces[other],
            4 | 5 => pieces.insert(at, pieces[other]),
            6 => pieces.swap(at, other),
            7 => pieces.insert(at, strangers[other % strangers.len()]),
            _ => pieces.truncate(at.max(9)),
        }
    }
    pieces.concat()
}

#[test]
fn mutants_are_refused_cleanly_or_run_alike() {
    let mut limits = Limits::default();
    (limits.heap_bytes, limits.stack_bytes, limits.max_steps) = (1 << 16, 1 << 16, Some(10_000));
    let (mut accepted, mut refused) = (0, 0);
    for seed in 0..2_000 {
        let mut rng = Rng::with_seed(seed);
        let bytes = mutant(&mut rng);
        let source = decode(&bytes);
        assert!(Tokens::new(&source).to_string().lines().count() <= source.len());
        let mut options = Options::default();
        options.edition = Edition::ALL.get(rng.usize(..12)).copied();
        options.vm = Vm::ALL.get(rng.usize(..6)).copied();
        match compile_with(&source, &options) {
            Ok(compiled) => {
                accepted += 1;
                let program = Program::new(compiled.object().clone(), None);
                assert!(program.runs_on_fast_engine(), "seed {seed}");
                let [fast, stack] = [Engine::Fast, Engine::Stack].map(|engine| {
                    let mut output = Vec::new();
                    (program.run(&b""[..], &mut output, &limits, engine), output)
                });
                assert_eq!(fast, stack, "seed {seed}");
            }
            Err(rejected) => {
                refused += 1;
                for diagnostic in rejected.diagnostics {
                    assert!(source.get(diagnostic.span).is_some(), "seed {seed}");
                    assert!(!diagnostic.message.contains('\n'), "seed {seed}");
                    assert!(!diagnostic.message.starts_with([',', ' ']), "seed {seed}");
                }
            }
        }
    }
    assert!(accepted > 100 && refused > 100, "{accepted} accepted, {refused} refused");
}

#[test]
fn any_one_symbol_left_out_gets_one_message() {
    let mut noisy = Vec::new();
    let symbols = |sample: &'static str| {
        sample.match_indices(|c: char| c.is_ascii_punctuation()).map(move |found| (sample, found))
    };
    for (sample, (at, symbol)) in SAMPLES.into_iter().flat_map(symbols) {
        let source = format!("{} {}", &sample[..at], &sample[at + 1..]);
        if let Err(rejected) = compile(&source, None)
            && rejected.diagnostics.len() > 1
        {
            noisy.push(format!("`{symbol}` in line {}: {rejected}", sample[..=at].lines().count()));
        }
    }
    assert!(noisy.is_empty(), "{noisy:#?}");
}
